//! Tests of the whole way from text to tokens, and what other modules' tests borrow from them.

mod abridging;
mod fuzz;
mod meaning;
#[cfg(all(feature = "javascript", feature = "typescript"))]
mod oxc;
mod parentheses;
mod recovery;
#[cfg(all(feature = "go", feature = "python"))]
mod skimmers;

use fastrand::Rng;
use rayon::prelude::*;

use super::{Code, Language, Marks, ParserChoice, Text, Tokens, tokenize};

pub(crate) fn tokens_of(source: &str, language: &'static Language) -> Tokens {
    let text = Text::decode(source.into()).unwrap();
    tokenize(&text, &Code::whole(text.as_str(), language), ParserChoice::All).unwrap()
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

/// Where two readings of a file first differ in a token, its place or its marks.
fn first_difference(readings: [&Tokens; 2]) -> Option<String> {
    let describe = |tokens: &Tokens, at: usize| {
        let (symbol, marks) = (tokens.symbols.get(at)?, tokens.marks[at]);
        Some((
            tokens.places.of(at),
            symbol.class(),
            tokens.spellings.get(symbol.id()).to_owned(),
            marks.role(),
            marks,
        ))
    };
    let mut both =
        (0..=readings[0].symbols.len()).map(|at| readings.map(|tokens| describe(tokens, at)));
    both.find(|[a, b]| a != b).map(|[a, b]| format!("{a:?} against {b:?}"))
}

/// `None` for a file that says nothing, and else what differs in it.
type Difference = fn(&Text, &Code) -> Option<Option<String>>;

fn assert_same(difference: Difference, folders: &[&str]) {
    let files = source_files(folders);
    let of_file =
        |(path, extension, language): &(std::path::PathBuf, String, &'static Language)| {
            let text = Text::decode(std::fs::read(path).unwrap())?;
            let code = Code::of(text.as_str(), language, extension).ok()?;
            Some(difference(&text, &code)?.map(|what| format!("{}: {what}", path.display())))
        };
    let results: Vec<_> = files.par_iter().filter_map(of_file).collect();
    let differences: Vec<&str> = results.iter().flatten().map(String::as_str).collect();
    println!("{} files, {} parse, {} differ", files.len(), results.len(), differences.len());
    assert!(results.len() > 20 && differences.is_empty(), "{}", differences.join("\n"));
}

fn real_trees() -> Vec<&'static str> {
    std::env::var("CLONEFIND_TREES").unwrap().leak().split(':').collect()
}
