//! The questions that only walking a body can answer.

use rustc_hash::FxHashMap;

use super::{Resolver, Signature};
use crate::ids::{ClassId, ExprId, FunctionId, In, NameId, ScopeId};
use crate::syntax::Symbol;
use crate::value::Value;

/// What the slots of a body hold at its end, and at any time.
pub struct FrameValues {
    pub last: Vec<Value>,
    pub any: Vec<Value>,
}

/// An attribute that is not declared, and the method that gives it its unit.
#[derive(Clone)]
pub struct Attribute {
    pub value: Value,
    pub method: In<FunctionId>,
}

pub trait Bodies: Sync {
    /// `declared`, completed by what the body does with its parameters and what it returns.
    fn summarise(
        &self,
        resolver: &Resolver,
        function: In<FunctionId>,
        declared: &Signature,
    ) -> Signature;

    /// The undeclared attributes that a class's methods assign.
    fn attributes(&self, resolver: &Resolver, class: In<ClassId>) -> FxHashMap<NameId, Attribute>;

    fn frame_values(&self, resolver: &Resolver, frame: In<ScopeId>) -> FrameValues;

    /// The value of one expression of a module's or class's body.
    fn value_of(&self, resolver: &Resolver, frame: In<ScopeId>, expr: ExprId) -> Value;
}

/// A number that another function may replace is no constant, and a quantity may be any other.
pub fn unless_shared(value: Value, symbol: &Symbol) -> Value {
    if symbol.shared && matches!(value, Value::Bare(_) | Value::None) {
        Value::Unknown
    } else if symbol.shared && matches!(value, Value::NotNumber(_)) {
        Value::NotNumber(None)
    } else if symbol.shared && value.holds_carried() {
        value.without_quantities()
    } else {
        value
    }
}
