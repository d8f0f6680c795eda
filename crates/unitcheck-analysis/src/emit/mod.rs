//! Turns what inference found into edits, hints and coverage.

mod add_ignores;
pub mod annotate;
pub mod coverage;
pub mod definitions;
pub mod details;
mod factors;
pub mod fixes;
pub mod ignores;
mod labels;
mod line_ends;
mod render;
pub mod rewrite;
mod wrapping;

pub use render::Renderer;
