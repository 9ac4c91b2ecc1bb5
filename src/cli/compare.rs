//! `clonefind compare`.

use std::path::PathBuf;

use super::args::PlainFormat;
use super::console::{current_folder, tell};
use super::progress::ProgressDisplay;
use super::{Verdict, config, output};
use crate::corpus::{FileLines, Workspace};
use crate::jobs::compare;
use crate::{Error, Literals};

const MANY_MISMATCHES: usize = 10;

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 whatever the distance, 2 error.")]
pub(super) struct Arguments {
    #[arg(value_name = "FILE[:FIRST-LAST]")]
    reference: PathBuf,
    #[arg(value_name = "FILE[:FIRST-LAST]")]
    copy: PathBuf,
    /// Also align around up to this many tokens that one side lacks
    #[arg(long, value_name = "TOKENS", default_value_t = 0)]
    max_gap: u32,
    /// Whether numbers and strings may be renamed too
    #[arg(long, default_value = "rename")]
    literals: Literals,
    /// The language of both files, if their names do not tell
    #[arg(long, value_name = "NAME")]
    lang: Option<String>,
    /// The encoding of a file that is not Unicode [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[arg(long, default_value = "text")]
    format: PlainFormat,
}

pub(super) fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    let folder = &current_folder();
    let [reference, copy] =
        [&arguments.reference, &arguments.copy].map(|side| FileLines::parse(side, folder));
    let mut options = config::options_near(&reference.path, arguments.encoding.clone())?;
    (options.settings.max_gap, options.settings.literals) = (arguments.max_gap, arguments.literals);
    options.settings.check()?;
    let language = config::language(arguments.lang.as_deref(), &options)?;
    let workspace = Workspace { options: &options, folder, progress: &ProgressDisplay::new(false) };
    let compared = compare(workspace, [&reference, &copy], language)?;
    let distance = compared.distance;
    output::write_answer(compared, arguments.format, None)?;
    if arguments.max_gap == 0 && distance >= MANY_MISMATCHES {
        let hint = "if one side has lines that the other lacks, --max-gap 30 aligns around them";
        tell("note", &format!("{distance} tokens differ; {hint}"));
    }
    Ok(Verdict::Pass)
}
