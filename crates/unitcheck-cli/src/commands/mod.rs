//! One module for each command.

mod annotate;
mod check;
mod convert;
mod coverage;
mod rewrite;
mod rule;
mod run;

use unitcheck_project::ProjectOptions;

use crate::args::Command;
use crate::context::Context;
use crate::outcome::{CommandResult, Outcome, Status};
use crate::terminal::Terminal;

pub(crate) fn run(
    command: Command,
    context: Context,
    terminal: Terminal,
) -> CommandResult<Outcome> {
    let status = match command {
        Command::Check(args) => check::check(&args, context, terminal)?,
        Command::Annotate(args) => annotate::annotate(&args, context, terminal)?,
        Command::Rewrite(args) => rewrite::rewrite(&args, context, terminal)?,
        Command::Run(args) => return run::run(args, context, terminal),
        Command::Rule { name } => rule::rule(name, terminal)?,
        Command::Convert { quantity, rest } => convert::convert(&quantity, &rest, terminal)?,
        Command::Coverage(args) => coverage::coverage(&args, context, terminal)?,
        Command::Server { .. } => {
            match (context.server)(ProjectOptions::from_process(context.interpreter_paths)) {
                Ok(()) => Status::Clean,
                Err(message) => {
                    terminal.error(&message);
                    Status::Errors
                }
            }
        }
    };
    Ok(status.into())
}
