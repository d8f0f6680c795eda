//! Arrays with a unit for each index: how they are built, indexed and stored into.

mod axes;
mod building;
mod indexing;
mod joining;
mod results;
mod stores;

pub use building::returns_display;
pub use indexing::Selection;
