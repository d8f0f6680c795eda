//! Units that are not declared but implied: by names, docstrings, comments and labels.

mod ascii_words;
pub mod comments;
pub mod docstrings;
pub mod names;
pub mod printed;
pub mod prose;
pub mod screen;
pub mod switches;
mod words;

pub use words::{Reading, WORDS};
