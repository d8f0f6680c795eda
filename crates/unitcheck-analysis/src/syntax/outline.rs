//! What is kept of a module that declares no unit.

use super::ImportPath;

/// All that matters of a module that declares no unit: units may still reach it by import.
#[derive(Default)]
pub struct Outline {
    pub imports: Vec<ImportPath>,
    /// Those inside functions.
    pub local_imports: Vec<ImportPath>,
}
