//! `clonefind compare`.

use super::args::PlainFormat;
use super::{Verdict, config, output};
use crate::compare::compare;
use crate::excerpt::FileLines;
use crate::token::Language;
use crate::{Error, Literals};

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 whatever the distance, 2 error.")]
pub(super) struct Arguments {
    #[arg(value_name = "FILE[:FIRST-LAST]")]
    reference: FileLines,
    #[arg(value_name = "FILE[:FIRST-LAST]")]
    copy: FileLines,
    /// Also align around up to this many tokens that one side lacks
    #[arg(long, value_name = "TOKENS", default_value_t = 0)]
    max_gap: u32,
    /// Whether numbers and strings may be renamed too
    #[arg(long, default_value = "rename")]
    literals: Literals,
    /// The language of both files, if their names do not tell
    #[arg(long, value_name = "NAME")]
    lang: Option<String>,
    #[arg(long, default_value = "text")]
    format: PlainFormat,
}

pub(super) fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    let language = arguments.lang.as_deref().map(Language::named).transpose()?;
    let mut options = config::options_near(&arguments.reference.path)?;
    (options.settings.max_gap, options.settings.literals) = (arguments.max_gap, arguments.literals);
    options.settings.check()?;
    let compared = compare([&arguments.reference, &arguments.copy], language, &options)?;
    output::write_answer(&compared, arguments.format, None)?;
    Ok(Verdict::Pass)
}
