//! Oxc and tree-sitter give the same tokens, places and marks for a file that both parse.

use super::*;
use crate::syntax::reader::Reader;

fn difference(text: &Text, code: &Code) -> Option<Option<String>> {
    let reader =
        Reader { code, as_written: false, parsers: ParserChoice::TreeSitter, abridges: false };
    reader.oxc_walk(&code.text)?;
    let tree =
        crate::syntax::parse::parse(code.text.replace('&', "|").as_bytes(), code.language, false)
            .ok()?;
    let readings = [reader.tokens(text)?, tokenize(text, code, ParserChoice::All).unwrap()];
    (!tree.root_node().has_error()).then(|| first_difference(readings.each_ref()))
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
