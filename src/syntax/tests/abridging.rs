//! Abridging changes no token, place or mark of a file that parses.

use super::*;
use crate::syntax::reader::Reader;

/// `None` for a file that does not parse whole, as then any change may move the parser's recovery.
fn difference(text: &Text, code: &Code) -> Option<Option<String>> {
    let [whole, abridged] = [false, true].map(|abridges| Reader {
        code,
        as_written: false,
        parsers: ParserChoice::TreeSitter,
        abridges,
    });
    code.parts()
        .try_for_each(|part| whole.parse(part, false).ok()?.errors.is_empty().then_some(()))?;
    let [whole, abridged] = [whole, abridged].map(|reader| reader.tokens(text).unwrap());
    Some(first_difference([&whole, &abridged]))
}

#[test]
fn in_our_own_files() {
    assert_same(difference, &["tests/languages", "tests/cases", "fixtures", "src", "benches"]);
}

#[test]
#[ignore = "needs CLONEFIND_TREES, folders of real code with `:` between them"]
fn in_real_trees() {
    assert_same(difference, &real_trees());
}
