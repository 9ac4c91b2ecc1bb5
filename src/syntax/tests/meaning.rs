//! Makes small edits to the layout of real code. Where tree-sitter then gives another tree, the symbols
//! have to differ too.

use super::*;
use crate::syntax::readers::tree_sitter::TreeSitter;

/// Nodes that only say how the code is written.
const LAYOUT: [&str; 20] = [
    "formal_parameters",
    "required_parameter",
    "tuple_pattern",
    "pattern_list",
    "hash_bang_line",
    "uninterpreted",
    "parenthesized_expression",
    "parenthesized_type",
    "parenthesized_pattern",
    "empty_statement",
    "comment",
    "line_comment",
    "block_comment",
    "multiline_comment",
    "line_continuation",
    "string_start",
    "string_end",
    "concatenated_string",
    "import_list",
    "shebang_line",
];
/// The grammars take these for names wherever that makes a text parse, and the languages do not.
const RESERVED: [&str; 6] = ["async", "await", "export", "let", "public", "static"];
const LANGUAGES: [&str; 9] = ["js", "ts", "py", "go", "kt", "scala", "swift", "rb", "dart"];

/// The named nodes with their nesting and text. `None` if it does not parse.
fn tree_of(source: &str, language: &'static Language) -> Option<Vec<String>> {
    fn describe(node: tree_sitter::Node, source: &str, out: &mut Vec<String>) {
        let kind = if node.kind() == "expression_list" { "tuple" } else { node.kind() };
        let is_docstring = kind == "expression_statement"
            && node.child(0).is_some_and(|child| child.kind() == "string");
        let counts = !LAYOUT.contains(&kind) && !node.is_extra();
        if is_docstring || node.is_extra() {
            return;
        }
        out.extend(counts.then(|| kind.to_owned()));
        out.extend(
            (counts && node.child_count() == 0)
                .then(|| source[node.byte_range()].split_whitespace().collect()),
        );
        node.named_children(&mut node.walk()).for_each(|child| describe(child, source, out));
        out.extend(counts.then(String::new));
    }
    let tree = TreeSitter::new(ParserChoice::All)
        .parse(source.as_bytes(), language.with_grammar())
        .filter(|tree| !tree.root_node().has_error())?;
    let mut out = Vec::new();
    describe(tree.root_node(), source, &mut out);
    out.iter().all(|text| !RESERVED.contains(&&**text)).then_some(out)
}

fn spelt(source: &str, language: &'static Language) -> Vec<String> {
    let tokens = tokens_of(source, language);
    tokens.symbols.iter().map(|symbol| tokens.spellings.get(symbol.id()).to_owned()).collect()
}

/// One edit at a token. Returns where it is too.
fn edited(
    source: &str,
    language: &Language,
    tokens: &[std::ops::Range<usize>],
    rng: &mut Rng,
) -> (String, usize) {
    let at = rng.usize(1..tokens.len());
    let (token, gap) = (tokens[at].clone(), tokens[at - 1].end..tokens[at].start);
    let line = &source[source[..gap.start].rfind('\n').map_or(0, |end| end + 1)..];
    let line_break =
        format!("\n{}", &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]);
    let mut text = source.to_owned();
    match (rng.u8(..6), &source[token.clone()]) {
        (0..=2, _) if source[gap.clone()].trim() == ";" => text.replace_range(gap, &line_break),
        (0..=3, ";" | ",") => text.replace_range(token.clone(), ""),
        (0..=3, "(") => {
            let mut open = 0;
            let closer = tokens[at..].iter().find(|&bytes| {
                open += i32::from(&source[bytes.clone()] == "(")
                    - i32::from(&source[bytes.clone()] == ")");
                open == 0
            });
            closer
                .into_iter()
                .chain([&token])
                .for_each(|bytes| text.replace_range(bytes.clone(), " "));
        }
        // The grammars would take two statements on one line, and a block without its head.
        (0, word)
            if word.starts_with(char::is_alphabetic)
                && gap.len() > 1
                && !language.data().layout.calls_without_parentheses => {}
        (1 | 2, "{" | "=>") => {}
        (1 | 2, _)
            if source[..gap.start]
                .ends_with(['{', '+', '-', '*', '/', '<', '>', '=', '&', '|']) => {}
        (0, _) => text.replace_range(gap, " "),
        (1, _) => text.replace_range(gap, &line_break),
        (2, _) => text.insert(gap.start, [';', ','][rng.usize(..2)]),
        _ => {
            text.insert(tokens[(at + rng.usize(..8)).min(tokens.len() - 1)].end, ')');
            text.insert(token.start, '(');
        }
    }
    (text, token.start)
}

/// How many edits gave another tree, and those of them that kept the symbols.
fn trials(source: &str, language: &'static Language, edits: usize) -> (usize, Vec<String>) {
    let (mut rng, mut changed, mut wrong) = (Rng::with_seed(source.len() as u64), 0, Vec::new());
    let (read, symbols) = (tokens_of(source, language), spelt(source, language));
    let places = (0..symbols.len()).map(|at| read.places.of(at));
    let tokens: Vec<_> = places
        .map(|(start, end)| start.offset as usize..end.offset as usize)
        .filter(|bytes| !bytes.is_empty())
        .collect();
    let Some(tree) = tree_of(source, language).filter(|_| tokens.len() > 1) else {
        return (0, wrong);
    };
    for _ in 0..edits {
        let (other, at) = edited(source, language, &tokens, &mut rng);
        if tree_of(&other, language).is_some_and(|own| own != tree) {
            changed += 1;
            let around = |text: &str| {
                String::from_utf8_lossy(
                    &text.as_bytes()[at.saturating_sub(30)..text.len().min(at + 50)],
                )
                .into_owned()
            };
            wrong.extend((spelt(&other, language) == symbols).then(|| {
                format!("{}: {:?} is {:?}", language.name(), around(source), around(&other))
            }));
        }
    }
    (changed, wrong)
}

fn assert_meaning_counts(folders: &[&str], edits: usize) {
    let of_file = |(path, extension, language): (std::path::PathBuf, String, &'static Language)| {
        let source = std::fs::read_to_string(path).ok().filter(|source| source.len() < 6000)?;
        LANGUAGES.contains(&&*extension).then(|| trials(&source, language, edits))
    };
    let (changed, wrong): (Vec<usize>, Vec<Vec<String>>) =
        source_files(folders).into_par_iter().filter_map(of_file).unzip();
    let (changed, wrong) = (changed.iter().sum::<usize>(), wrong.concat());
    println!("{changed} edits changed the tree, and {} of those no symbol", wrong.len());
    assert!(changed > 300 && wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn in_our_own_files() {
    assert_meaning_counts(&["tests/languages", "tests/cases", "tests/released"], rounds(150));
}

#[test]
#[ignore = "needs CLONEFIND_TREES, folders of real code with `:` between them"]
fn in_real_trees() {
    assert_meaning_counts(&real_trees(), rounds(50));
}
