//! Tests of the whole way from text to tokens, and what other modules' tests borrow from them.

mod lexer;
mod meaning;
mod parentheses;
mod readers;
mod recovery;

use fastrand::Rng;
use rayon::prelude::*;

use super::{Code, Language, Marks, ParserChoice, Text, Tokens, tokenize};

pub(crate) fn tokens_of(source: &str, language: &'static Language) -> Tokens {
    let text = Text::decode(source.into()).unwrap();
    tokenize(&text, &Code::whole(text.as_str(), language), ParserChoice::All)
}

/// `CLONEFIND_FUZZ` multiplies the rounds of every fuzz test.
pub(crate) fn rounds(quick: usize) -> usize {
    quick * std::env::var("CLONEFIND_FUZZ").map_or(1, |factor| factor.parse().unwrap())
}

const PIECES: [&str; 44] = [
    "\"",
    "'",
    "`",
    "\\",
    "\\\n",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "${",
    "#{",
    "<<A",
    "<<~'",
    "\nA\n",
    "/*",
    "*/",
    "//",
    "\n#if 0\n",
    "\n#else\n",
    "\n#endif\n",
    "\n#define ",
    ",",
    ";",
    ">",
    "> >",
    "=>",
    "&",
    "\n",
    "\r",
    "\n    ",
    "é",
    "😀",
    "\u{a0}",
    "1.",
    "0x",
    "<a>",
    "<script>",
    "</script>",
    "\\u00e9",
    "\\ud83d",
    " clonefind: off ",
    " clonefind: ok ",
];

/// A few cuts, repeats, stray bytes and pieces of syntax.
pub(crate) fn mutated(bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.usize(1..6) {
        let start = rng.usize(..=bytes.len());
        let range = start..bytes.len().min(start + [0, 1, 8, 60][rng.usize(..4)]);
        let replacement = match rng.u8(..8) {
            0 => Vec::new(),
            1 => bytes[range.clone()].repeat(rng.usize(2..5)),
            2 => vec![rng.u8(1..)],
            _ => PIECES[rng.usize(..PIECES.len())].into(),
        };
        bytes.splice(range, replacement);
    }
    bytes
}

/// Tokens are in order, lie in the file, and have balanced definitions.
pub(crate) fn assert_sound(tokens: &Tokens, length: usize, context: impl Fn() -> String) {
    let (mut read, mut depth) = (0, 0);
    for (index, marks) in tokens.marks.iter().enumerate() {
        let (start, end) = tokens.places.of(index);
        depth += i32::from(marks.intersects(Marks::DEFINITION_START))
            - i32::from(marks.intersects(Marks::DEFINITION_END));
        assert!(read <= start.offset && start <= end && depth >= 0, "{}", context());
        read = end.offset;
    }
    assert!(depth == 0 && read as usize <= length, "{}", context());
}

/// Each file in a known language, with its extension. Code in `testdata` is often wrong on purpose.
fn source_files(folders: &[&str]) -> Vec<(std::path::PathBuf, String, &'static Language)> {
    let walk = |folder| walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let files = folders
        .iter()
        .flat_map(|folder| walk(folder).filter_entry(|it| it.file_name() != "testdata"));
    let known = |file: walkdir::DirEntry| {
        let extension = file.path().extension()?.to_str()?.to_owned();
        let language =
            Language::for_extension(&extension).filter(|_| file.file_type().is_file())?;
        Some((file.into_path(), extension, language))
    };
    files.map(Result::unwrap).filter_map(known).collect()
}

fn real_trees() -> Vec<&'static str> {
    std::env::var("CLONEFIND_TREES").unwrap().leak().split(':').collect()
}

/// Whatever the bytes, tokens are in order, lie in the file, and have balanced definitions.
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
        let tokens = tokens.unwrap_or_else(|_| panic!("{}", context()));
        assert_sound(&tokens, bytes.len(), context);
        checked += 1;
    }
    assert!(checked > 2000, "{checked}");
}
