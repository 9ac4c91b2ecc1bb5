//! `clonefind tokens`.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;

use super::args::PlainFormat;
use super::console::current_folder;
use super::progress::ProgressDisplay;
use super::{Verdict, config, output};
use crate::Error;
use crate::corpus::Corpus;
use crate::corpus::{Workspace, load_file};
use crate::matching::Class;
use crate::report::{Describer, SCHEMA_VERSION, Streamed, Token, log_safe, write_json};
use crate::syntax::{Marks, Role};

#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// The file's language, if its name does not tell
    #[arg(long, value_name = "NAME")]
    lang: Option<String>,
    /// The encoding of a file that is not Unicode [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[arg(long, default_value = "text")]
    format: PlainFormat,
}

const MARK_NAMES: [(Marks, &str); 6] = [
    (Marks::DEFINITION_START, "definition-start"),
    (Marks::STATEMENT_START, "statement-start"),
    (Marks::STATEMENT_END, "statement-end"),
    (Marks::DEFINITION_END, "definition-end"),
    (Marks::SUPPRESSED, "suppressed"),
    (Marks::TEST, "test"),
];

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    token: Token<'a>,
    /// What the matcher sees, if that is not the text.
    #[serde(skip_serializing_if = "Option::is_none")]
    symbol: Option<&'a str>,
    class: &'static str,
    role: Role,
    marks: Vec<&'static str>,
}

#[derive(Serialize)]
struct Document<'a, Rows> {
    schema_version: u32,
    language: &'a str,
    tokens: Rows,
}

pub(super) fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    let (options, folder) =
        (&config::options_near(&arguments.file, arguments.encoding.clone())?, &current_folder());
    let language = config::language(arguments.lang.as_deref(), options)?;
    let workspace = Workspace { options, folder, progress: &ProgressDisplay::new(false) };
    let corpus = Corpus::in_order(vec![load_file(workspace, &arguments.file, language)?])?;
    let rows = || (0..corpus.symbols.len()).map(|position| row(&corpus, position));
    output::write_to(None, |out| match arguments.format {
        PlainFormat::Text => rows().try_for_each(|row| write_row(&row, out)),
        PlainFormat::Json => {
            let (language, tokens) = (corpus.files[0].language.name(), Streamed(rows));
            write_json(&Document { schema_version: SCHEMA_VERSION, language, tokens }, out)
        }
    })?;
    Ok(Verdict::Pass)
}

fn row(corpus: &Corpus, position: usize) -> Row<'_> {
    let class = match corpus.symbols[position].class() {
        Class::Static => "static",
        Class::Name => "name",
        Class::Number => "number",
        Class::String => "string",
    };
    let all = corpus.marks[position];
    let marks = MARK_NAMES.iter().filter_map(|&(mark, name)| all.intersects(mark).then_some(name));
    let token = Describer(corpus).token(position);
    let symbol = Some(corpus.text_at(position)).filter(|symbol| *symbol != token.text);
    Row { token, symbol, class, role: all.role(), marks: marks.collect() }
}

fn write_row(row: &Row, out: &mut dyn Write) -> io::Result<()> {
    let Token { text, start, .. } = row.token;
    let role = format!("{:?}", row.role).to_lowercase();
    let notes = [&[role.as_str()], &row.marks[..]].concat().join(" ");
    writeln!(out, "{}:{}\t{}\t{}\t{notes}", start.line, start.column, row.class, log_safe(text))
}
