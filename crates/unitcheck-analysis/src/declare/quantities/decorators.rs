//! `@u.quantity_input`, `@ureg.check` and `@ureg.wraps`.

use crate::declare::{Annotations, Target};
use crate::ids::In;
use crate::syntax::*;
use crate::value::{Carried, Carrier, Quantity, RegistryPart, Sequence, Value};

/// What a library's decorator does around a function.
#[derive(Clone, Debug)]
pub struct Wrapper {
    /// For each parameter, what the decorator raises without.
    pub demands: Vec<Option<Demand>>,
    /// The same for what the body returns.
    pub result: Option<Demand>,
    /// What the caller gets.
    pub gives: Value,
    /// A plain number passes as being in the declared unit.
    pub takes_numbers: bool,
}

impl Wrapper {
    /// Another decorator stands around it, and may convert what goes in and out.
    pub fn hide(&mut self) {
        self.demands.fill(None);
        self.gives = Value::SelfConverting(None);
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Demand {
    pub quantity: Carried,
    pub at: In<ExprId>,
}

impl Annotations<'_, '_> {
    /// The wrapper that `decorator` puts around `function`. Its body then sees the new `parameters`,
    /// and has to give `returns`.
    pub fn wrapper(
        &mut self,
        function: FunctionId,
        decorator: ExprId,
        (parameters, returns): (&mut [Value], &mut Value),
    ) -> Option<Wrapper> {
        let tree = &self.module.tree;
        let (callee, arguments) = match tree[decorator].kind {
            ExprKind::Call(callee, arguments) => (callee, arguments),
            _ => (decorator, Span::default()),
        };
        let mut wrapper = Wrapper {
            demands: vec![None; parameters.len()],
            result: None,
            gives: Value::SelfConverting(None),
            takes_numbers: false,
        };
        if matches!(self.lookup.definition(self.module.id, callee), Target::External(path) if path.starts_with("astropy.units.") && path.ends_with(".quantity_input"))
        {
            self.quantity_input(function, arguments, &mut wrapper, (parameters, returns));
            return Some(wrapper);
        }
        let ExprKind::Attribute(owner, name) = tree[callee].kind else {
            return None;
        };
        let name = Some(tree[name].as_str()).filter(|name| ["check", "wraps"].contains(name))?;
        let Value::Registry(carrier, RegistryPart::Itself) = self.library_value(owner)? else {
            return None;
        };
        if name == "check" {
            self.check(carrier, arguments, &mut wrapper, parameters);
        } else {
            self.wraps(carrier, arguments, &mut wrapper, (parameters, returns));
        }
        Some(wrapper)
    }

    fn demand(&self, quantity: Option<Carried>, item: ExprId) -> Option<Demand> {
        Some(Demand {
            quantity: quantity?,
            at: self.module.at(item),
        })
    }

    fn quantity_input(
        &mut self,
        function: FunctionId,
        arguments: Span<Argument>,
        wrapper: &mut Wrapper,
        (parameters, returns): (&mut [Value], &mut Value),
    ) {
        let (tree, carrier) = (&self.module.tree, Carrier::ASTROPY);
        let has_equivalencies = tree.keyword(arguments, "equivalencies").is_some()
            || tree[arguments]
                .iter()
                .any(|one| one.passing == Passing::DoubleStar);
        // The decorator then sees the text of an annotation, and not what it means.
        let are_postponed = tree.imports.iter().any(|import| {
            import.path.module == "__future__"
                && import.path.member.as_deref() == Some("annotations")
        });
        for (index, parameter) in tree[function].parameters.iter().enumerate() {
            let keyword = tree.keyword(arguments, tree.name_of(parameter.symbol));
            let Some(item) = keyword.or(parameter.annotation) else {
                continue;
            };
            if keyword.is_some() {
                parameters[index] = Value::SelfConverting(None);
            }
            let declared = self.input(item, &mut parameters[index]);
            let is_single = !matches!(
                parameter.kind,
                ParameterKind::Variadic | ParameterKind::Keywords
            );
            if has_equivalencies && declared.is_some() {
                parameters[index] = Value::SelfConverting(Some(carrier));
            } else if is_single && (keyword.is_some() || !are_postponed) {
                wrapper.demands[index] = self.demand(declared, item);
            }
        }
        let Some(item) = tree[function].returns else {
            return;
        };
        let declared = self.input(item, returns);
        wrapper.gives = returns.untracked();
        if has_equivalencies && declared.is_some() {
            wrapper.gives = Value::SelfConverting(Some(carrier));
        } else if let Some(declared) = declared.filter(|_| !are_postponed) {
            wrapper.result = self.demand(Some(declared), item);
            // A physical type is checked, and has no unit to convert to.
            if tree.contains(item, |part| {
                self.named_unit(carrier, part)
                    .is_some_and(|named| named.unit == declared.unit)
            }) {
                wrapper.gives = Carried::fixed(carrier, declared.unit).into();
            }
        }
    }

    /// The quantity that `item` asks of a value, whose `declared` type follows suit.
    fn input(&mut self, item: ExprId, declared: &mut Value) -> Option<Carried> {
        let (tree, carrier) = (&self.module.tree, Carrier::ASTROPY);
        if let Value::Carried(quantity) = declared {
            return Some(*quantity);
        }
        // astropy reads a bare string by its own table, and never as plain numbers.
        if tree.text(item).is_some() && !matches!(declared, Value::Instance(_)) {
            self.findings
                .retain(|finding| finding.range != tree[item].range);
            *declared = Value::SelfConverting(None);
        }
        let quantity = self.declared_quantity(carrier, item)?;
        *declared = quantity.into();
        Some(quantity)
    }

    fn check(
        &self,
        carrier: Carrier,
        arguments: Span<Argument>,
        wrapper: &mut Wrapper,
        parameters: &mut [Value],
    ) {
        for (index, parameter) in parameters.iter_mut().enumerate() {
            let Some(item) = self
                .module
                .tree
                .positional(arguments, index)
                .filter(|&item| !self.is_none(item))
            else {
                continue;
            };
            let declared = self.declared_quantity(carrier, item);
            wrapper.demands[index] = self.demand(declared, item);
            // A plain number passes for a pure one.
            let declared = declared.filter(|quantity| !quantity.dimension().is_none());
            *parameter = declared.map_or(Value::SelfConverting(None), Value::Carried);
        }
    }

    fn wraps(
        &self,
        carrier: Carrier,
        arguments: Span<Argument>,
        wrapper: &mut Wrapper,
        (parameters, returns): (&mut [Value], &mut Value),
    ) {
        let tree = &self.module.tree;
        let argument = |index, name| {
            tree.positional(arguments, index)
                .or(tree.keyword(arguments, name))
        };
        let items = |item: ExprId| match tree[item].kind {
            ExprKind::Display(_, items) if !tree[items].iter().any(|&one| tree.is_starred(one)) => {
                Some(tree[items].to_vec())
            }
            _ => None,
        };
        let magnitude = |item: ExprId| {
            let unit = self
                .named_unit(carrier, item)
                .filter(|unit| !unit.unit.dimension().has_own_base());
            unit.map_or(Value::Unknown, |unit| {
                Quantity {
                    origin: Some(self.module.at(item)),
                    ..unit.as_plain()
                }
                .into()
            })
        };
        let attached = |item: ExprId| match self.named_unit(carrier, item) {
            Some(unit) => Carried {
                is_unit: false,
                ..unit
            }
            .into(),
            None => Value::SelfConverting(None),
        };
        wrapper.takes_numbers = argument(2, "strict")
            .is_some_and(|strict| &self.module.text[tree[strict].range] != "True");
        let taken = argument(1, "args").map(|all| items(all).unwrap_or_else(|| vec![all]));
        let taken = taken
            .filter(|all| all.len() == parameters.len())
            .unwrap_or_default();
        for (index, item) in taken
            .into_iter()
            .enumerate()
            .filter(|&(_, item)| !self.is_none(item))
        {
            wrapper.demands[index] = self.demand(self.named_unit(carrier, item), item);
            parameters[index] = magnitude(item);
        }
        match argument(0, "ret").filter(|&item| !self.is_none(item)) {
            None => wrapper.gives = returns.clone(),
            Some(item) => {
                let each = |read: &dyn Fn(ExprId) -> Value| match items(item) {
                    Some(all) => Sequence::tuple(all.into_iter().map(read).collect(), true),
                    None => read(item),
                };
                (*returns, wrapper.gives) = (each(&magnitude), each(&attached));
            }
        }
    }

    fn is_none(&self, item: ExprId) -> bool {
        matches!(self.module.tree[item].kind, ExprKind::None)
    }
}
