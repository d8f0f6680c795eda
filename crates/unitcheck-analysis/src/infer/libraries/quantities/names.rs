//! Names whose quantity is changed where it stands, or whose unit the code has tested.

use crate::declare::Target;
use crate::ids::In;
use crate::infer::calls::arguments::Given;
use crate::infer::state::Operand;
use crate::infer::walk::Walker;
use crate::syntax::*;
use crate::value::{Carried, Doubt, Evidence, Quantity, Value};

const TESTS: [&str; 4] = ["check", "is_equivalent", "is_compatible_with", "is_unity"];
/// Functions and methods whose result tells what a quantity is.
const TELLING: [&str; 5] = ["str", "getattr", "to_string", "type", "get_physical_type"];
const TESTED: [&str; 7] = [
    "unit",
    "units",
    "u",
    "dimensionality",
    "dimensionless",
    "unitless",
    "physical_type",
];

impl<'p> Walker<'_, 'p> {
    /// `receiver` is `new` from here on. Gives what such a method returns.
    pub(super) fn change_in_place(&mut self, receiver: &Operand, new: Value) -> Value {
        self.note_augmented(&receiver.value, &new);
        match self
            .container_slot(receiver.place.expr)
            .filter(|&slot| self.cursor.env.get(slot).is_some())
        {
            Some(slot) => self.cursor.env.update(slot, new),
            None => self.forget_quantity(receiver.place.expr),
        }
        Value::None
    }

    /// After `target *= ...` and its like, which may have changed the object that held `old`.
    #[cold]
    pub fn note_augmented(&mut self, old: &Value, new: &Value) {
        let Some(old) = old.as_carried().filter(|old| !old.is_unit) else {
            return;
        };
        match new.as_carried() {
            Some(new) if new.has_unit_of(old) => {}
            new => self.forget_aliases(
                old,
                new.is_some_and(|new| new.dimension() == old.dimension()),
            ),
        }
    }

    /// Something unknown is converted in place, and may be any quantity that a name holds.
    #[cold]
    pub fn forget_all_units(&mut self) {
        let forget = |held: Carried| if held.is_unit { held } else { held.untracked() }.into();
        self.cursor
            .env
            .change_all(|value| value.map_carried(forget));
    }

    /// Every name that could hold the same object as `old` may be in another unit now.
    pub(super) fn forget_aliases(&mut self, old: Carried, keeps_dimension: bool) {
        let forget = |held: Carried| {
            let may_be_it = !held.is_unit
                && held.dimension() == old.dimension()
                && (!held.is_fixed() || !old.is_fixed() || held.has_unit_of(old));
            match (may_be_it, keeps_dimension) {
                (false, _) => held.into(),
                (true, true) => held.untracked().into(),
                (true, false) => Value::SelfConverting(Some(held.carrier)),
            }
        };
        // The magnitude of an array is a view of its numbers.
        let doubt = |held: &Quantity| {
            let may_be_view = held.evidence == Evidence::Magnitude
                && held.numbers.is_empty()
                && held.unit.same_as(old.unit);
            if may_be_view {
                held.clone().doubted(Doubt::ChangedInPlace)
            } else {
                held.clone()
            }
        };
        self.cursor
            .env
            .change_all(|value| value.map_carried(forget).map_quantities(doubt));
        self.cursor.changed.push(old);
    }

    /// What reading `expr` gives, if code that this walk does not follow may have changed it.
    #[cold]
    pub fn as_read_here(&self, expr: ExprId, value: Value) -> Value {
        let (tree, Some(quantity)) = (self.body.tree, value.as_carried()) else {
            return value;
        };
        let is_changed = |old: &Carried| old.has_unit_of(quantity) && !quantity.is_unit;
        let (ExprKind::Name(name, _) | ExprKind::Attribute(_, name)) = tree[expr].kind else {
            let may_be_kept = matches!(tree[expr].kind, ExprKind::Call(callee, _) if self.may_keep_result(callee))
                && self
                    .body
                    .resolver
                    .may_be_changed(self.body.module.id, quantity, None);
            return if may_be_kept {
                value.untracked()
            } else {
                value
            };
        };
        if self.container_slot(expr).is_some_and(|slot| {
            self.cursor
                .env
                .get(slot)
                .is_some_and(|state| state.held.value == value)
        }) {
            return if self.cursor.lent.contains(&name) {
                value.untracked()
            } else {
                value
            };
        }
        if !quantity.is_unit && self.cursor.tested.contains(&name)
            || self.cursor.changed.iter().any(is_changed)
        {
            return Value::SelfConverting(Some(quantity.carrier));
        }
        let (resolver, module) = (self.body.resolver, self.body.module.id);
        let is_global =
            quantity.is_fixed() && matches!(resolver.definition(module, expr), Target::Symbol(_));
        if is_global && resolver.may_be_changed(module, quantity, Some(&tree[name])) {
            value.untracked()
        } else {
            value
        }
    }

    /// Whether a function may give the same object each time: it is cached, or returns a global.
    fn may_keep_result(&self, callee: ExprId) -> bool {
        let resolver = self.body.resolver;
        let Value::Function(function, _) =
            resolver.value_of(resolver.definition(self.body.module.id, callee))
        else {
            return false;
        };
        let tree = resolver.tree(function.module);
        let returns_global = |statement: &Stmt| {
            matches!(statement.kind, StmtKind::Return(Some(result))
                if matches!(tree[result].kind, ExprKind::Name(_, Some(symbol)) if tree[symbol].scope == MODULE_SCOPE))
        };
        ["cache", "lru_cache"]
            .iter()
            .any(|name| tree.is_decorated(function.id, name))
            || tree[tree[function.id].body].iter().any(returns_global)
    }

    /// Whether code outside the class multiplies this attribute, and so may give it another dimension.
    pub fn is_scaled_outside(&self, class: In<ClassId>, name: &str) -> bool {
        let resolver = self.body.resolver;
        [self.body.module, resolver.module(class.module)]
            .into_iter()
            .any(|module| {
                let scaled = resolver.guards(module).zip(module.tree.name_id(name));
                scaled.is_some_and(|(guards, name)| guards.scales_attribute(name))
            })
    }

    /// Whether a method that assigns this attribute converts anything, and so may have fixed its unit.
    pub fn may_convert_field(&self, class: In<ClassId>, name: &str) -> bool {
        self.body.resolver.ancestors(class).iter().any(|ancestor| {
            let module = self.body.resolver.module(ancestor.module);
            let mut stores = module.tree[ancestor.id]
                .stores
                .iter()
                .filter(|store| module.tree[store.name] == name);
            stores.any(|store| {
                [".to(", ".to_base_units(", ".si", "<<", "Quantity("]
                    .iter()
                    .any(|word| module.text[module.tree[store.method].range].contains(word))
            })
        })
    }

    /// A function inside this body may convert the body's quantities whenever it is called.
    pub fn note_lent(&mut self, function: FunctionId) {
        let tree = self.body.tree;
        for expr in &tree[tree[function].exprs] {
            if let ExprKind::Attribute(owner, method) = expr.kind
                && let ExprKind::Name(name, _) = tree[owner].kind
                && tree[method].starts_with("ito")
            {
                self.cursor.lent.push(name);
            }
        }
    }

    pub(super) fn note_unit_test(&mut self, receiver: &Operand, method: &str, arguments: &[Given]) {
        if TESTS.contains(&method) {
            self.forget_quantity(receiver.place.expr);
            arguments
                .iter()
                .for_each(|argument| self.note_compared(argument.place.expr));
        }
    }

    /// `expr` is tested. If it is the unit of something, the code goes on by what it finds.
    #[cold]
    pub fn note_compared(&mut self, expr: ExprId) {
        let tree = self.body.tree;
        match tree[expr].kind {
            ExprKind::Name(_, Some(symbol)) => {
                let is_attribute =
                    |value: &ExprId| matches!(tree[*value].kind, ExprKind::Attribute(..));
                tree.only_value(symbol)
                    .filter(is_attribute)
                    .into_iter()
                    .for_each(|value| self.note_compared(value));
            }
            ExprKind::Attribute(_, name) if TESTED.contains(&tree[name].as_str()) => {
                self.forget_quantity(expr)
            }
            ExprKind::Call(callee, arguments)
                if tree
                    .last_name(callee)
                    .is_some_and(|name| TELLING.contains(&name)) =>
            {
                if let ExprKind::Attribute(owner, _) = tree[callee].kind {
                    self.forget_quantity(owner);
                }
                if let Some(first) = tree.positional(arguments, 0) {
                    self.forget_quantity(first);
                }
            }
            _ => {}
        }
    }

    /// Nothing is known any more of the quantity that `expr` is, or is a part or the unit of.
    #[cold]
    pub fn forget_quantity(&mut self, mut expr: ExprId) {
        let tree = self.body.tree;
        let name = loop {
            match tree[expr].kind {
                ExprKind::Attribute(owner, name) if TESTED.contains(&tree[name].as_str()) => {
                    expr = owner
                }
                ExprKind::Subscript(owner, _) => expr = owner,
                ExprKind::Name(name, _) | ExprKind::Attribute(_, name) => break name,
                _ => return,
            }
        };
        match self
            .container_slot(expr)
            .and_then(|slot| Some((slot, self.cursor.env.get(slot)?.held.value.clone())))
        {
            Some((slot, held)) => {
                let unknown = held.without_quantities();
                if unknown != held {
                    self.cursor.env.update(slot, unknown);
                }
            }
            None if !self.cursor.tested.contains(&name) => self.cursor.tested.push(name),
            None => {}
        }
    }
}
