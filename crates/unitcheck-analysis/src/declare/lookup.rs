//! What reading a declaration needs to know of names.

use ruff_python_ast::name::Name;
use unitcheck_units::Unit;

use crate::ids::{ClassId, ExprId, In, ModuleId, SymbolId};
use crate::syntax::Tree;
use crate::value::{Carrier, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Symbol(In<SymbolId>),
    Module(ModuleId),
    /// A dotted path into code that is not read.
    External(Name),
    /// A name that nothing binds.
    Builtin(Name),
    Unresolved,
}

impl Target {
    pub fn path(&self) -> Option<&str> {
        match self {
            Self::External(path) => Some(path),
            _ => None,
        }
    }
}

pub trait Lookup<'p> {
    fn tree(&self, module: ModuleId) -> &'p Tree;

    /// What a name or a dotted name means, through imports and renamings.
    fn definition(&self, module: ModuleId, expr: ExprId) -> Target;

    /// A symbol, or what it was imported from.
    fn follow(&self, symbol: In<SymbolId>) -> Target;

    /// The string literal that `expr` is, or that it names.
    fn constant_text(&self, module: ModuleId, expr: ExprId) -> Option<In<ExprId>>;

    /// What a symbol means in an annotation.
    fn alias(&self, symbol: In<SymbolId>) -> Value;

    /// Whether the string `text` in an annotation names a type rather than a unit.
    fn is_type(&self, target: &Target, text: &str) -> bool;

    /// Whether a unit on this class can mean anything.
    fn is_numeric(&self, class: In<ClassId>) -> bool;

    /// Whether an annotation, or the alias that it names, speaks of an array.
    fn is_array(&self, annotation: In<ExprId>) -> bool;

    /// The unit that `define` has given this name.
    fn defined_unit(&self, module: ModuleId, name: &str) -> Option<Unit>;

    /// Whether any `define` has this name, even one that is faulty or contradicted.
    fn is_defined(&self, module: ModuleId, name: &str) -> bool;

    /// The value of an expression that names no local.
    fn evaluate(&self, expr: In<ExprId>) -> Value;
    /// Whether the names in `text` mean to `module` what they mean in a new registry.
    fn has_usual_meaning(&self, module: ModuleId, carrier: Carrier, text: &str) -> bool;
    /// What [`Self::remember_annotation`] was told of this name.
    fn known_annotation(&self, name: In<SymbolId>) -> Option<&'p Value>;

    fn remember_annotation(&self, name: In<SymbolId>, meaning: &Value);
}
