//! Tells tests, examples and vendored code by their paths.

use std::path::Path;

use crate::syntax::Language;

/// In either case, and also after `-`, `_` or `.`, as in `integration-tests`.
const TEST_WORDS: &str =
    "test tests testdata testsuite unittests e2e bench benches benchmark benchmarks";
/// A migration repeats code on purpose, as it may never change again.
const TEST_FOLDERS: &str = "spec specs __tests__ __mocks__ mocks selftests regress testutil testutils fuzz jmh \
    cypress migrations db/migrate db/post_migrate alembic/versions";
/// What the name of a benchmark's file ends in, before the extension.
const BENCHMARK_ENDINGS: &str = "Benchmark Benchmarks _benchmark _bench .bench";

const EXAMPLE_WORDS: [&str; 7] =
    ["example", "examples", "sample", "samples", "demo", "demos", "docs"];

/// Other people's code, what new projects are made from, and what may not be edited. The whole name has to be one of these.
const FOREIGN_FOLDERS: &str = "deps vendor vendored _vendor third_party third-party thirdparty 3rdparty \
    external externals extern node_modules project_template app_template generated";

/// Whether a file is in a folder of examples, scaffolding or vendored code.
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

/// Benchmarks and migrations count as tests. `path` counts from the root.
pub(crate) fn is_test_path(path: &Path, language: &Language) -> bool {
    let [name, stem] =
        [path.file_name(), path.file_stem()].map(|it| it.unwrap_or_default().to_string_lossy());
    language.is_test_file(&name)
        || BENCHMARK_ENDINGS.split(' ').any(|ending| stem.ends_with(ending))
        || path.ancestors().skip(1).any(is_test_folder)
}

/// Also Kotlin's `jvmTest` and C#'s `Shop.UnitTests`.
fn is_test_folder(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let last_word = name.rsplit(['-', '_', '.']).next().unwrap_or(&name);
    let is_known = |known: &str| {
        name.eq_ignore_ascii_case(known) || (known.contains('/') && folder.ends_with(known))
    };
    TEST_WORDS.split(' ').any(|word| last_word.eq_ignore_ascii_case(word))
        || TEST_FOLDERS.split_whitespace().any(is_known)
        || name.ends_with("Test")
        || name.ends_with("Tests")
}
