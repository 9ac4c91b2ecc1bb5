//! Oxc and tree-sitter give the same tokens, places and marks for a file that both parse.

use super::*;
use crate::syntax::tokenize::Reader;

fn difference(
    path: &std::path::Path,
    extension: &str,
    language: &'static Language,
) -> Option<Option<String>> {
    let text = Text::decode_source(std::fs::read(path).unwrap(), language, None)?;
    let code = Code::of(text.as_str(), language, extension, Edition::Current).ok()?;
    let reader = Reader { code: &code, edition: Edition::Current, abridges: false };
    reader.oxc_walk()?;
    let tree =
        crate::syntax::parse::parse(code.text.replace('&', "|").as_bytes(), code.language).ok()?;
    let readings =
        [reader.tokens(&text).ok()?, tokenize(&text, &code, Edition::Current, true).unwrap()];
    (!tree.root_node().has_error()).then(|| {
        first_difference(readings.each_ref()).map(|what| format!("{}: {what}", path.display()))
    })
}

#[test]
fn in_our_own_files() {
    assert_same(difference, &["tests/languages", "tests/cases", "fixtures", "src"]);
}

#[test]
#[ignore = "needs CLONEFIND_TREES, folders of real code with `:` between them"]
fn in_real_trees() {
    assert_same(difference, &real_trees());
}
