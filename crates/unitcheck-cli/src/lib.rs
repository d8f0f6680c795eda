//! The command line: arguments, output formats and writing fixes.

mod args;
mod commands;
mod context;
mod interrupt;
mod outcome;
mod output;
mod progress;
mod rule_pages;
mod session;
mod terminal;
mod write;

use std::ffi::OsString;
use std::{env, panic, thread};

use clap::Parser;
use unitcheck_project::STACK_SIZE;

use crate::args::{Cli, Command};
pub use crate::context::Context;
pub use crate::outcome::Outcome;
use crate::outcome::Status;
use crate::terminal::Terminal;

/// `args` are those after the program's name.
pub fn run(args: Vec<OsString>, context: Context) -> Outcome {
    let cli = match Cli::try_parse_from(["unitcheck".into()].into_iter().chain(args)) {
        Ok(cli) => cli,
        Err(error) => {
            // A reader that has gone away is no reason to fail.
            let _ = error.print();
            return Outcome::Exit(error.exit_code() as u8);
        }
    };
    let terminal = Terminal::new(cli.color);
    let command = cli.command.unwrap_or(Command::Check(cli.check));
    let _interrupts = interrupt::Handler::install();

    // A panic is reported with the file that caused it; the default hook would only add noise.
    let hook = env::var_os("RUST_BACKTRACE").is_none().then(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(|_| {}));
        hook
    });
    let worker = thread::Builder::new()
        .stack_size(STACK_SIZE)
        .spawn(move || commands::run(command, context, terminal));
    let result = worker
        .map_err(|error| format!("cannot start a thread: {error}"))
        .and_then(|worker| {
            let bug = "stopped by a bug in unitcheck; set RUST_BACKTRACE=1 to see where";
            worker.join().unwrap_or_else(|_| Err(bug.into()))
        });
    if let Some(hook) = hook {
        panic::set_hook(hook);
    }
    result.unwrap_or_else(|message| {
        terminal.error(&message);
        Status::Failed.into()
    })
}
