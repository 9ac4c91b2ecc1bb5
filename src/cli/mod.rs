//! Turns arguments and config into a run, and its result into an exit status.

mod args;
mod compare;
mod config;
mod hints;
mod hook;
mod init;
mod moment;
mod output;
mod progress;
mod scan;
mod search;
mod serve;
mod tokens;
mod verdict;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::Error;
use crate::report::log_safe;
use args::{Arguments, Command};
use verdict::Verdict;

/// The body of the `clonefind` program. It is not part of the library's interface.
pub fn run_command_line() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(Verdict::Pass) => ExitCode::SUCCESS,
        Ok(Verdict::Fail) => ExitCode::from(1),
        Err(error) => {
            tell("error", &error.to_string());
            ExitCode::from(2)
        }
    }
}

fn run(arguments: Arguments) -> Result<Verdict, Error> {
    match arguments.command {
        None if arguments.init => init::run(&arguments.paths, arguments.flags),
        None if arguments.lsp => serve::editor(&arguments.paths, arguments.flags),
        None if arguments.mcp => serve::agent(&arguments.paths, arguments.flags),
        None => scan::run(arguments.paths, arguments.flags),
        Some(Command::Hook { push, files, flags }) => hook::run(push, &files, flags),
        Some(Command::Search(arguments)) => search::run(arguments),
        Some(Command::Compare(arguments)) => compare::run(&arguments),
        Some(Command::Tokens(arguments)) => tokens::run(&arguments),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "clonefind", &mut script);
            output::write_to(None, |out| out.write_all(&script)).map(|()| Verdict::Pass)
        }
    }
}

/// The one place that asks. If the folder is gone, this is empty and only absolute paths work.
pub(crate) fn current_folder() -> PathBuf {
    dunce::canonicalize(".").unwrap_or_default()
}

/// Writes a line to standard error, where a failure has nowhere to be told.
fn tell(label: &str, message: &str) {
    writeln!(std::io::stderr(), "clonefind: {label}: {}", log_safe(message)).ok();
}
