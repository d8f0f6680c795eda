//! The state of one body while it is walked.

pub mod env;
pub mod log;
