//! Turns what inference found into edits, hints and coverage.

pub mod coverage;
pub mod definitions;
pub mod details;
mod factors;
pub mod fixes;
pub mod ignores;
mod labels;
mod render;
pub mod rewrite;
mod wrapping;

pub use render::Renderer;
