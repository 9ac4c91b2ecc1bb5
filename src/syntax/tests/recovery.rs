//! A function keeps its tokens whatever stands before it, and nearly so without a parser.

use super::*;
use crate::syntax::{BlindSpot, Marks};

const BROKEN_LINES: [&str; 9] = [
    "q = \"open",
    "q = 'open",
    "q = `open",
    "q = \"\"\"open",
    "q = load(",
    "q = [1, 2,",
    "q = {",
    "q = load(a, \"b",
    "if (a",
];

/// Each language's sample, with the symbols of the function between the lines `FIRST` and `LAST`.
fn functions() -> impl Iterator<Item = (String, &'static Language)> {
    let files = source_files(&["tests/languages"]).into_iter();
    let files = files.filter(|(path, ..)| path.file_stem().is_some_and(|stem| stem == "function"));
    files.map(|(path, _, language)| (std::fs::read_to_string(path).unwrap(), language))
}

fn line_of(source: &str, marker: &str) -> u32 {
    1 + source.lines().position(|line| line.contains(marker)).unwrap() as u32
}

fn function_in(source: &str, tokens: &Tokens) -> Vec<String> {
    let lines = line_of(source, "FIRST")..=line_of(source, "LAST");
    let inside = (0..tokens.symbols.len()).filter(|&at| {
        let (start, end) = tokens.places.of(at);
        lines.contains(&start.line) && (start != end || start.line < *lines.end())
    });
    inside.map(|at| tokens.spellings.get(tokens.symbols[at].id()).to_owned()).collect()
}

#[test]
fn a_broken_line_does_not_cost_the_function_after_it() {
    let mut wrong = Vec::new();
    for (source, language) in functions() {
        let expected = function_in(&source, &tokens_of(&source, language));
        for broken in BROKEN_LINES {
            let mut lines: Vec<&str> = source.lines().collect();
            lines.insert(line_of(&source, "FIRST") as usize - 1, broken);
            let source = lines.join("\n") + "\n";
            let found = function_in(&source, &tokens_of(&source, language));
            if !found.starts_with(&expected) {
                wrong.push(format!("{}: {broken}", language.name()));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn the_lexer_alone_gives_a_function_the_symbols_that_its_parser_does() {
    let mut wrong = Vec::new();
    // Shell, Go and Java have no parser, and only a parser tells the text in JSX from code.
    let is_lexed = |(source, language): &(String, &Language)| {
        !["go", "java", "shell"].contains(&language.name()) && !source.contains("</")
    };
    for (source, language) in functions().filter(is_lexed) {
        let text = Text::decode(source.clone().into()).unwrap();
        let lexed = tokenize(&text, &Code::whole(&source, language), ParserChoice::None);
        assert_eq!(lexed.about.blind_spots, [(BlindSpot::Unparsed, 1)]);
        assert!(
            lexed.marks.iter().any(|marks| marks.intersects(Marks::DEFINITION_START)),
            "{source}"
        );
        let [lexed, parsed] =
            [lexed, tokens_of(&source, language)].map(|tokens| function_in(&source, &tokens));
        if lexed != parsed {
            wrong.push(format!(
                "{}: {:?}",
                language.name(),
                lexed.iter().zip(&parsed).find(|(a, b)| a != b)
            ));
        }
    }
    assert_eq!(wrong, [""; 0]);
}
