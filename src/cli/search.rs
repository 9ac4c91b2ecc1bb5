//! `clonefind search`.

use std::num::{NonZeroU16, NonZeroUsize};
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::args::{InputFlags, PlainFormat, ScanFlags};
use super::console::{current_folder, tell};
use super::overwrite::Output;
use super::progress::ProgressDisplay;
use super::{Verdict, config, hints, output};
use crate::corpus::FileLines;
use crate::jobs::{Mode, PatternSource, Query};
use crate::matching::search::{Columns, Engine, Names};
use crate::{Error, Literals};

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 found, 1 not found, 2 error.")]
#[group(skip)]
pub(super) struct Arguments {
    /// Files and folders to search [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The code to look for, in which $_ matches any one token
    #[arg(long, value_name = "CODE", requires = "lang", allow_hyphen_values = true)]
    pattern: Option<String>,
    /// Take the pattern from a file, or from some of its lines
    #[arg(long, value_name = "FILE[:FIRST-LAST]", conflicts_with = "pattern")]
    pattern_file: Option<PathBuf>,
    /// The pattern's language
    #[arg(long, value_name = "NAME")]
    lang: Option<String>,
    /// The most tokens that may differ [default: 0, or any number with --best]
    #[arg(short = 'k', long, value_name = "N")]
    mismatches: Option<usize>,
    /// Allow no renaming of names or literals
    #[arg(long)]
    exact_names: bool,
    /// Whether numbers and strings may be renamed too
    #[arg(long, default_value = "rename", conflicts_with = "exact_names")]
    literals: Literals,
    /// List the N closest places, however far they are
    #[arg(long, value_name = "N", conflicts_with_all = ["block", "engine"], group = "random")]
    best: Option<NonZeroUsize>,
    /// Show how many tokens agree at every place, as a strip for each of the closest files
    #[arg(long, conflicts_with_all = ["best", "block"])]
    scores: bool,
    /// Estimate the scores from N random samples, at most 65535
    #[arg(long, value_name = "N", requires = "scores", group = "random")]
    samples: Option<NonZeroU16>,
    /// Seeds the random estimate behind --best and --samples
    #[arg(long, value_name = "N", default_value_t = 0, requires = "random")]
    seed: u64,
    /// Match the pattern's lines as a rectangle of tokens, its column counted from this end of a line
    #[arg(long, value_name = "END", num_args = 0..=1, require_equals = true, default_missing_value = "start")]
    block: Option<Edge>,
    /// The algorithm; all give the same matches
    #[arg(long, default_value = "auto", value_parser = engine_parser())]
    engine: Engine,
    #[arg(long, default_value = "text")]
    format: PlainFormat,
    /// Write the matches to a file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Edge {
    Start,
    End,
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(Engine::ALL.iter().map(|engine| engine.name()))
        .try_map(|name| name.parse::<Engine>())
}

pub(super) fn run(arguments: Arguments) -> Result<Verdict, Error> {
    if arguments.pattern.is_none() && arguments.pattern_file.is_none() {
        return Err(hints::missing_pattern(&arguments.paths));
    }
    let flags = ScanFlags { input: arguments.input, ..ScanFlags::default() };
    let configured = config::complete(flags, &arguments.paths)?;
    let mut options = configured.input_options(arguments.paths);
    let language = config::language(arguments.lang.as_deref(), &options)?;
    let pattern_file = arguments.pattern_file.unwrap_or_default();
    let pattern = match arguments.pattern.zip(language) {
        Some((code, language)) => PatternSource::Code(code, language),
        None => PatternSource::File(FileLines::parse(&pattern_file, &current_folder()), language),
    };
    let mode = match (arguments.best, arguments.block) {
        (Some(count), _) => Mode::Best { count: count.get(), seed: arguments.seed },
        (None, Some(Edge::Start)) => Mode::Block(Columns::FromStart),
        (None, Some(Edge::End)) => Mode::Block(Columns::FromEnd),
        (None, None) if arguments.scores => {
            Mode::Scores(arguments.samples.map(|samples| (samples, arguments.seed)))
        }
        (None, None) => Mode::Every,
    };
    let names = if arguments.exact_names { Names::Exact } else { Names::Renamed };
    let query = Query { pattern, k: arguments.mismatches, names, engine: arguments.engine, mode };

    options.settings.literals = arguments.literals;
    let file = arguments.output.as_deref();
    output::check(file.zip(Some(Output::Report)).into_iter())?;
    let progress = ProgressDisplay::begin(&configured.flags.input)?;
    let found =
        progress.show_while(&options, |workspace| crate::jobs::search(workspace, &query))?;
    found.scanned.warnings.iter().for_each(|warning| tell("warning", warning));
    output::write_answer(&found, arguments.format, file)?;
    progress.finish();
    Ok(Verdict::pass_if(found.has_answer()))
}
