//! Python source text in; findings, edits and the unit of each expression out.
//!
//! Nothing here touches a file: a [`Host`] supplies text and resolves imports.

mod check;
mod declare;
mod emit;
mod ids;
mod infer;
mod judge;
mod messages;
mod program;
mod report;
mod resolve;
pub mod sipy;
mod syntax;
mod value;

pub use check::{Options, Program};
pub use emit::annotate::{Declaration, Hazards, Proposal, Proposals, Reason, ValueKind};
pub use ids::FileId;
pub use program::{Host, Source, SourceKind, Turn};
pub use report::{
    Applicability, Coverage, Definition, Edit, Finding, Hint, HintKind, Label, Report, Rule,
    Severity, Suggestion, UnitAt, apply_edits,
};
pub use ruff_text_size::{TextRange, TextSize};
