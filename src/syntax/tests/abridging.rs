//! Abridging changes no token, place or mark of a file that parses.

use rayon::prelude::*;

use super::*;
use crate::syntax::tokenize::Reader;

/// `None` for a file that does not parse whole, as then any change may move the parser's recovery.
fn difference(
    path: &std::path::Path,
    extension: &str,
    language: &'static Language,
) -> Option<Option<String>> {
    let text = Text::decode_source(std::fs::read(path).unwrap(), language, None)?;
    let code = Code::of(text.as_str(), language, extension, Edition::Current).ok()?;
    let [whole, abridged] =
        [false, true].map(|abridges| Reader { code: &code, edition: Edition::Current, abridges });
    whole.best_walk().ok().filter(|walked| walked.error_bytes == 0)?;
    let [whole, abridged] = [whole, abridged].map(|reader| reader.tokens(&text).unwrap());
    let describe = |tokens: &Tokens, at: usize| {
        let symbol = tokens.symbols.get(at)?;
        let marks = tokens.marks[at];
        Some((
            tokens.places.of(at),
            symbol.class(),
            tokens.spellings.get(symbol.id()).to_owned(),
            marks.role(),
            marks,
        ))
    };
    let both = (0..=whole.symbols.len()).map(|at| (describe(&whole, at), describe(&abridged, at)));
    let first = both.into_iter().find(|(whole, abridged)| whole != abridged);
    Some(
        first.map(|(whole, abridged)| {
            format!("{}: {whole:?}, abridged {abridged:?}", path.display())
        }),
    )
}

fn assert_same(folders: &[&str]) {
    let files = source_files(folders);
    let results: Vec<_> = files
        .par_iter()
        .filter_map(|(path, extension, language)| difference(path, extension, language))
        .collect();
    let differences: Vec<&str> = results.iter().flatten().map(String::as_str).collect();
    println!("{} files, {} parse, {} differ", files.len(), results.len(), differences.len());
    assert!(results.len() > 20 && differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn in_our_own_files() {
    assert_same(&["tests/languages", "tests/cases", "fixtures", "src", "benches"]);
}

#[test]
#[ignore = "needs CLONEFIND_TREES, folders of real code with `:` between them"]
fn in_real_trees() {
    assert_same(&std::env::var("CLONEFIND_TREES").unwrap().split(':').collect::<Vec<_>>());
}
