//! Statements and expressions.

pub mod assignments;
pub mod attributes;
pub mod displays;
pub mod expressions;
pub mod flow;
pub mod in_place;
pub mod reassignments;
pub mod statements;
pub mod stores;
pub mod summaries;
