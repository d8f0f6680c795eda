//! Infers units through one body: a module's, a class's or a function's.
//!
//! `state`, `meet` and `arithmetic` work on values alone. Only `walk`, `calls` and `libraries`,
//! which nest as expressions and calls do, can evaluate an expression.

mod arithmetic;
mod calls;
mod libraries;
mod meet;
mod state;
mod walk;

pub use state::{Action, Change, Outcome, Owner, PathStep, Purpose};
pub use walk::summaries::{attributes, frame_values, summarise, value_of};
pub use walk::{check, check_implied};
