//! What storing modules needs to know of units.

use ruff_python_ast::Stmt;
use ruff_python_ast::token::Token;

use super::Modules;
use crate::ids::FileId;
use crate::syntax::{ImportPath, Mentions, Outline};

/// Tells the modules that may declare a unit from those that need no tree.
pub trait Screen: Send + Sync {
    /// Whether this import opts a module in to every unit of the table.
    fn opts_in(&self, path: &ImportPath) -> bool;

    /// The outline of an installed module from a glance at its text, unless that shows a unit.
    fn skim(&self, text: &str) -> Option<Outline>;

    /// The tokens and outline of a module, where both can be had without parsing all of it.
    fn recognise(&self, text: &str) -> Option<(Vec<Token>, Outline)>;

    /// The outline of a parsed module, unless it may declare a unit.
    fn outline(&self, text: &str, body: &[Stmt]) -> Option<Outline>;

    /// Where a unit could be implied, if the run wants to know.
    fn survey(&self, text: &str, tokens: &[Token]) -> Option<Mentions>;

    /// Whether the tree of a module with this outline will be needed all the same.
    fn wants_tree(&self, modules: &Modules, file: FileId, outline: &Outline) -> bool;
}
