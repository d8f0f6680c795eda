//! Answers what reading a declaration asks.

use unitcheck_units::Unit;

use super::Resolver;
use crate::declare::{Lookup, Target};
use crate::ids::{ClassId, ExprId, In, ModuleId, SymbolId};
use crate::syntax::{MODULE_SCOPE, Tree};
use crate::value::{Carrier, Value};

impl<'p> Lookup<'p> for Resolver<'p> {
    fn tree(&self, module: ModuleId) -> &'p Tree {
        self.tree(module)
    }

    fn definition(&self, module: ModuleId, expr: ExprId) -> Target {
        self.definition(module, expr)
    }

    fn follow(&self, symbol: In<SymbolId>) -> Target {
        self.follow(symbol)
    }

    fn constant_text(&self, module: ModuleId, expr: ExprId) -> Option<In<ExprId>> {
        self.constant_text(module, expr)
    }

    fn alias(&self, symbol: In<SymbolId>) -> Value {
        self.alias(symbol)
    }

    fn is_type(&self, target: &Target, text: &str) -> bool {
        self.is_type(target, text)
    }

    fn is_numeric(&self, class: In<ClassId>) -> bool {
        self.is_numeric(class)
    }

    fn is_array(&self, annotation: In<ExprId>) -> bool {
        self.is_array(annotation)
    }

    fn defined_unit(&self, module: ModuleId, name: &str) -> Option<Unit> {
        self.defined_unit(module, name)
    }

    fn is_defined(&self, module: ModuleId, name: &str) -> bool {
        self.is_defined(module, name)
    }

    fn evaluate(&self, expr: In<ExprId>) -> Value {
        let frame = In {
            module: expr.module,
            id: MODULE_SCOPE,
        };
        self.shared.bodies.value_of(self, frame, expr.id)
    }

    fn has_usual_meaning(&self, module: ModuleId, carrier: Carrier, text: &str) -> bool {
        self.has_usual_meaning(module, carrier, text)
    }

    fn known_annotation(&self, name: In<SymbolId>) -> Option<&'p Value> {
        self.of_symbol(name).annotation.get()
    }

    fn remember_annotation(&self, name: In<SymbolId>, meaning: &Value) {
        if !self.is_in_cycle() {
            self.of_symbol(name)
                .annotation
                .get_or_init(|| Box::new(meaning.clone()));
        }
    }
}
