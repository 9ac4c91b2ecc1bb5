//! Whatever the bytes, tokens are in order, lie in the file, and have balanced definitions.

use super::*;

#[test]
fn fuzzed_files_give_sound_tokens() {
    let files = source_files(&["tests/languages", "tests/cases"]);
    let mut checked = 0;
    for seed in 0..rounds(3000) {
        let mut rng = Rng::with_seed(seed as u64);
        let (path, extension, language) = &files[rng.usize(..files.len())];
        let original = std::fs::read(path).unwrap();
        let bytes = mutated(&original[..original.len().min(2000)], &mut rng);
        let context = || format!("seed {seed}, from {}", path.display());
        let Some(text) = Text::decode(bytes.clone()) else { continue };
        let Ok(code) = Code::of(text.as_str(), language, extension) else {
            continue;
        };
        let tokens = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            tokenize(
                &text,
                &code,
                if seed % 5 == 0 { ParserChoice::None } else { ParserChoice::All },
            )
        }));
        let tokens = tokens.unwrap_or_else(|_| panic!("{}", context())).unwrap();
        assert_sound(&tokens, bytes.len(), context);
        checked += 1;
    }
    assert!(checked > 2000, "{checked}");
}
