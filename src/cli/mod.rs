//! Turns arguments and config into a run, and its result into an exit status.

mod args;
mod baseline;
mod command;
mod compare;
mod config;
mod console;
mod hints;
mod hook;
mod init;
mod output;
mod overwrite;
mod progress;
mod repeat;
mod runners;
mod scan;
mod search;
#[cfg(any(feature = "lsp", feature = "mcp"))]
mod serve;
mod similar;
mod tables;
mod tokens;

use std::process::ExitCode;

use clap::CommandFactory;

use crate::Error;
use command::{Arguments, Command};
pub(crate) use console::current_folder;
use console::tell;

/// What a command that ran to its end has to say.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Pass,
    Fail,
}

impl Verdict {
    fn pass_if(passes: bool) -> Verdict {
        if passes { Verdict::Pass } else { Verdict::Fail }
    }
}

/// The body of the `clonefind` program. It is not part of the library's interface.
pub fn run_command_line() -> ExitCode {
    match run(Arguments::from_command_line()) {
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
        None if arguments.man_page => {
            let page = clap_mangen::Man::new(Arguments::command());
            output::write_to(None, |out| page.render(out)).map(|()| Verdict::Pass)
        }
        None if arguments.init => init::run(&arguments.paths, arguments.flags),
        #[cfg(feature = "lsp")]
        None if arguments.lsp => serve::editor(&arguments.paths, arguments.flags),
        #[cfg(feature = "mcp")]
        None if arguments.mcp => serve::agent(&arguments.paths, arguments.flags),
        None if arguments.lsp || arguments.mcp => Err(Error::new(
            "this build lacks that server; build it with the Cargo features `lsp` and `mcp`",
        )),
        None => match &arguments.similar {
            Some(place) => similar::run(place, arguments.paths, arguments.flags),
            None => scan::run(arguments.paths, arguments.flags),
        },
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
