//! Tells tests, examples and vendored code by their paths.

use std::path::Path;

use crate::syntax::Language;

/// In either case, and also after `-`, `_` or `.`, as in `integration-tests`.
const TEST_WORDS: [&str; 6] = ["test", "tests", "testdata", "testsuite", "unittests", "e2e"];
const TEST_FOLDERS: [&str; 5] = ["spec", "specs", "__tests__", "__mocks__", "selftests"];

const EXAMPLE_WORDS: [&str; 11] = [
    "example",
    "examples",
    "sample",
    "samples",
    "demo",
    "demos",
    "bench",
    "benches",
    "benchmark",
    "benchmarks",
    "docs",
];

/// Other people's code, what new projects are made from, and what may not be edited. The whole name has to be one of these.
const FOREIGN_FOLDERS: &str = "deps vendor vendored _vendor third_party third-party thirdparty 3rdparty \
    external externals extern node_modules templates project_template app_template generated migrations";

/// Whether a file is in a folder of examples, benchmarks, templates or vendored code.
/// `com/example` is a package's name.
pub(crate) fn is_example_path(path: &str) -> bool {
    let folders: Vec<&str> = path.rsplit('/').skip(1).collect();
    folders.iter().enumerate().any(|(depth, name)| {
        let last_word = name.rsplit(['-', '_', '.']).next().unwrap_or(name);
        (EXAMPLE_WORDS.iter().any(|word| last_word.eq_ignore_ascii_case(word))
            || FOREIGN_FOLDERS.split(' ').any(|folder| name.eq_ignore_ascii_case(folder)))
            && !matches!(folders.get(depth + 1), Some(&("com" | "org" | "net")))
    })
}

/// `path` counts from the root.
pub(crate) fn is_test_path(path: &Path, language: &Language) -> bool {
    let mut names = path.iter().rev().map(|name| name.to_string_lossy());
    names.next().is_some_and(|file| language.is_test_file(&file))
        || names.any(|name| is_test_folder(&name))
}

/// Also Kotlin's `jvmTest` and C#'s `Shop.UnitTests`.
fn is_test_folder(name: &str) -> bool {
    let last_word = name.rsplit(['-', '_', '.']).next().unwrap_or(name);
    TEST_WORDS.iter().any(|word| last_word.eq_ignore_ascii_case(word))
        || TEST_FOLDERS.iter().any(|folder| name.eq_ignore_ascii_case(folder))
        || name.ends_with("Test")
        || name.ends_with("Tests")
}
