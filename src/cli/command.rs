//! The commands, and the flags that choose one.

use std::path::PathBuf;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use super::args::ScanFlags;

const EXAMPLES: &str = "\
To start:
  clonefind                 see on one screen which copies to fix first
  clonefind --show ID       look at one, with its code side by side
  clonefind --max-gap 30    also find copies that gained or lost statements
  clonefind --init          stop new copies at commit time
  clonefind --staged        see what your commit copies, and what it missed
  clonefind --upstream DIR  list the fixes that a fork or vendored copy lacks
  clonefind --similar F:12  find the functions most like that at line 12 of F";
const LAYOUT: &str =
    "{about-with-newline}\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";
const EXIT_STATUS: &str = "Exit status: 0 passed, 1 a finding fails the run, 2 error.\n\
    Flags may also stand in clonefind.toml. Those given here win; turn a switch off with --SWITCH=false.";

/// The flags with a heading that `-h` lists.
const COMMON: [&str; 5] = ["min_len", "mismatches", "since", "format", "exclude"];
/// Those without one that it leaves out.
const ADVANCED: [&str; 8] = ["init", "similar", "lsp", "mcp", "samples", "seed", "block", "engine"];
const MORE: &str = "Exit status: 0 passed, 1 a finding fails the run, 2 error.\n\
    With --help, all flags are listed.";

const NOT_FOR_SERVERS: [&str; 15] = [
    "trend",
    "similar",
    "upstream",
    "init",
    "staged",
    "since",
    "audit",
    "write_baseline",
    "max_percent",
    "format",
    "output",
    "also",
    "top",
    "show",
    "focus",
];

/// Finds copied code, even if it was renamed or edited, and says what to fix first
#[derive(Parser)]
#[command(name = "clonefind", version, args_conflicts_with_subcommands = true, args_override_self = true, before_help = EXAMPLES, after_help = EXIT_STATUS, help_template = LAYOUT)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Files and folders to scan [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Set the repository up: write clonefind.toml, and show how to add the hook
    #[arg(long, conflicts_with_all = ["staged", "since", "write_baseline", "max_percent", "format", "output", "also", "config", "no_config", "top", "show", "focus", "audit", "upstream", "trend"])]
    pub init: bool,
    /// List the functions most like the one at that line: ten, or --top N
    #[arg(long, value_name = "FILE:LINE", conflicts_with_all = ["init", "staged", "since", "audit", "upstream", "write_baseline", "max_percent", "also", "show", "focus", "trend"])]
    pub similar: Option<PathBuf>,
    /// Serve an editor on standard input and output, by the Language Server Protocol
    #[arg(long, conflicts_with = "mcp", conflicts_with_all = NOT_FOR_SERVERS)]
    pub lsp: bool,
    /// Serve a coding agent on standard input and output, by the Model Context Protocol
    #[arg(long, conflicts_with_all = NOT_FOR_SERVERS)]
    pub mcp: bool,
    /// Print the manual page, for those who make packages.
    #[arg(long, hide = true, exclusive = true)]
    pub man_page: bool,
    /// Some editors pass it to every language server.
    #[arg(long, hide = true, requires = "lsp")]
    stdio: bool,
    #[command(flatten)]
    pub flags: ScanFlags,
}

impl Arguments {
    /// `-h` gets one screen, and `--help` every flag.
    pub fn from_command_line() -> Arguments {
        let mut command = Arguments::command();
        if std::env::args_os().any(|argument| argument == "-h") {
            command = in_brief(command).mut_subcommands(in_brief);
        }
        Arguments::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit())
    }
}

fn in_brief(command: clap::Command) -> clap::Command {
    command.after_help(MORE).disable_help_subcommand(true).mut_args(|flag| {
        let name = flag.get_id().as_str();
        let is_rare = flag.get_help_heading().is_some() && !COMMON.contains(&name);
        let is_hidden = is_rare || ADVANCED.contains(&name);
        let is_format = name == "format";
        if is_hidden {
            flag.hide(true)
        } else {
            flag.help_heading(None).hide_possible_values(is_format)
        }
    })
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is one value in a run")]
pub(super) enum Command {
    /// What a git hook runs: fails on new duplication only
    Hook {
        /// Check what is being pushed, by the lines that git gives a pre-push hook
        #[arg(long, conflicts_with_all = ["staged", "since"])]
        push: bool,
        /// The files that the hook runner passes
        #[arg(value_name = "FILE", allow_hyphen_values = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        flags: ScanFlags,
    },
    /// Find where some code occurs, however it was renamed
    Search(super::search::Arguments),
    /// Show how two pieces of code differ
    Compare(super::compare::Arguments),
    /// Show a file's symbols as the matcher sees them
    Tokens(super::tokens::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}
