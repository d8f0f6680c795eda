//! What a name holds when it is read from outside the body that binds it.

use ruff_python_ast::UnaryOp;
use smallvec::SmallVec;

use super::{Resolver, unless_shared};
use crate::declare::quantities::named_object;
use crate::declare::{Annotations, Target};
use crate::ids::{In, ModuleId};
use crate::program::SourceKind;
use crate::syntax::*;
use crate::value::{Quantity, Role, Sequence, Value, same_units};

impl<'p> Resolver<'p> {
    /// The bindings that may be the last to run, but for fallbacks such as `name = None`.
    pub fn live_bindings(&self, symbol: In<SymbolId>) -> SmallVec<[Binding; 2]> {
        let module = self.module(symbol.module);
        let all = &module.tree[symbol.id].bindings;
        let is_fallback = |binding: &Binding| {
            let value = binding.kind.value().filter(|_| binding.conditional);
            value.is_some_and(|value| matches!(module.tree[value].kind, ExprKind::None))
        };
        let first = all
            .iter()
            .rposition(|binding| !binding.conditional)
            .unwrap_or(0);
        all[first..]
            .iter()
            .filter(|binding| !is_fallback(binding))
            .copied()
            .collect()
    }

    pub fn class_of(&self, symbol: In<SymbolId>) -> Option<In<ClassId>> {
        self.live_bindings(symbol)
            .iter()
            .find_map(|binding| match binding.kind {
                BindingKind::Class(id) => Some(In {
                    module: symbol.module,
                    id,
                }),
                _ => None,
            })
    }

    /// The value of a string literal, or of a name bound once to one.
    pub fn constant_text(&self, module: ModuleId, expr: ExprId) -> Option<In<ExprId>> {
        let literal = match self.tree(module)[expr].kind {
            ExprKind::Text(..) => In { module, id: expr },
            _ => match self.definition(module, expr) {
                Target::Symbol(In { module, id }) => In {
                    module,
                    id: self.tree(module).only_value(id)?,
                },
                _ => return None,
            },
        };
        self.tree(literal.module).text(literal.id).map(|_| literal)
    }

    /// The value of a literal with or without a sign, or of a constant, whatever unit it declares.
    pub fn number(&self, expr: In<ExprId>) -> Option<f64> {
        let literal = |tree: &Tree, expr: ExprId| match tree[expr].kind {
            ExprKind::Number(value) => Some(value),
            ExprKind::Unary(UnaryOp::USub, inner) => match tree[inner].kind {
                ExprKind::Number(value) => Some(-value),
                _ => None,
            },
            _ => None,
        };
        literal(self.tree(expr.module), expr.id).or_else(|| {
            match self.definition(expr.module, expr.id) {
                Target::Symbol(symbol) => {
                    let tree = self.tree(symbol.module);
                    literal(tree, tree.only_value(symbol.id)?)
                        .or_else(|| self.symbol_value(symbol, true).constant())
                }
                _ => None,
            }
        })
    }

    pub fn value_of(&self, target: Target) -> Value {
        match target {
            Target::Symbol(symbol) => self.symbol_value(symbol, true),
            Target::Module(module) => Value::Module(module),
            Target::External(path) => named_object(&path).unwrap_or(Value::External(path)),
            Target::Builtin(name) => {
                let builtins = ModuleId::library("builtins").map(|module| self.module(module));
                let symbol =
                    builtins.and_then(|m| Some(m.at(m.tree.symbol_in(MODULE_SCOPE, &name)?)));
                match (symbol, name.as_str()) {
                    (Some(symbol), _) => self.symbol_value(symbol, true),
                    (None, "__unit__") => Value::External("unitcheck.assume".into()),
                    (None, "__convert__") => Value::External("unitcheck.convert".into()),
                    (None, _) => Value::External(name),
                }
            }
            Target::Unresolved => Value::Unknown,
        }
    }

    pub fn unbound_value(&self, module: ModuleId, name: NameId) -> Value {
        let builtin = &self.answers(module).unbound[name.0 as usize].builtin;
        builtin
            .get()
            .cloned()
            .unwrap_or_else(|| match self.unbound(module, name) {
                target @ Target::Builtin(_) => builtin
                    .get_or_init(|| Box::new(self.value_of(target)))
                    .clone(),
                starred => self.value_of(starred),
            })
    }

    /// What the annotations of a symbol say, where they all agree.
    pub fn declared(&self, symbol: In<SymbolId>) -> Value {
        let module = self.module(symbol.module);
        let bindings = &module.tree[symbol.id].bindings;
        if let [
            Binding {
                kind: BindingKind::Parameter(id),
                ..
            },
        ] = bindings[..]
        {
            return self.parameter(module.at(id), symbol.id);
        }
        let read = || {
            let mut agreed = Value::Unknown;
            for binding in bindings {
                let declared = match binding.kind {
                    BindingKind::Parameter(id) => self.parameter(module.at(id), symbol.id),
                    BindingKind::Declare { annotation, value } => {
                        Annotations::new(self, module).declaration(Some(annotation), value)
                    }
                    BindingKind::Assign(value) => {
                        Annotations::new(self, module).declaration(None, Some(value))
                    }
                    _ => continue,
                };
                if !agreed.is_informative() && declared != Value::Unknown
                    || module.kind == SourceKind::Notebook && declared.is_informative()
                {
                    agreed = declared;
                } else if declared.is_informative() && !same_units(&agreed, &declared) {
                    return Value::Opaque;
                }
            }
            match self.in_stub(symbol).filter(|_| !agreed.is_informative()) {
                Some(twin) => self.declared(twin),
                None => agreed,
            }
        };
        self.ask(&self.of_symbol(symbol).declared, read)
            .cloned()
            .unwrap_or_default()
    }

    /// The symbol of the same dotted name in the module's stub.
    pub fn in_stub(&self, symbol: In<SymbolId>) -> Option<In<SymbolId>> {
        let tree = self.tree(symbol.module);
        let (module, scope) = match tree[tree[symbol.id].scope].kind {
            ScopeKind::Module => (self.speaking_stub(symbol.module)?, MODULE_SCOPE),
            ScopeKind::Class(class) => {
                let twin = self.class_in_stub(In {
                    module: symbol.module,
                    id: class,
                })?;
                (twin.module, self.tree(twin.module)[twin.id].scope)
            }
            _ => return None,
        };
        Some(In {
            module,
            id: self
                .tree(module)
                .symbol_in(scope, tree.name_of(symbol.id))?,
        })
    }

    pub fn class_in_stub(&self, class: In<ClassId>) -> Option<In<ClassId>> {
        let tree = self.tree(class.module);
        let id = tree[class.id].symbol?;
        self.class_of(self.in_stub(In {
            module: class.module,
            id,
        })?)
    }

    /// What a symbol holds at any time, or with `finished` once the body that binds it has run.
    pub fn symbol_value(&self, symbol: In<SymbolId>, finished: bool) -> Value {
        if let Some(known) = self.of_symbol(symbol).value.get() {
            return known.clone();
        }
        let module = self.module(symbol.module);
        let tree = &module.tree;
        let bindings = &tree[symbol.id].bindings;
        if let [
            Binding {
                kind: BindingKind::Function(id),
                ..
            },
        ] = bindings[..]
        {
            return Value::Function(module.at(id), None);
        }
        if let [only] = bindings[..]
            && only.kind != BindingKind::Other
        {
            return self.once_bound_value(symbol);
        }
        let is_redefined = || {
            self.live_bindings(symbol)
                .iter()
                .any(|one| !one.kind.is_definition())
        };
        let is_imported = |binding: &Binding| matches!(binding.kind, BindingKind::Import(_));
        let values = bindings
            .iter()
            .filter(|one| !matches!(one.kind, BindingKind::Declare { value: None, .. }));
        if values.count() <= 1 && bindings.iter().all(|one| one.kind != BindingKind::Other)
            || !is_redefined()
            || self.live_bindings(symbol).iter().any(is_imported)
        {
            return self.once_bound_value(symbol);
        }
        let finished = finished || module.kind == SourceKind::Notebook;
        match self.frame_value(symbol, finished) {
            Some(value) if value != Value::Unknown => value,
            _ => self.declared(symbol),
        }
    }

    fn once_bound_value(&self, symbol: In<SymbolId>) -> Value {
        let tree = self.tree(symbol.module);
        let is_assigned = tree[symbol.id]
            .bindings
            .iter()
            .any(|binding| binding.kind.value().is_some());
        // A local may be built from other locals, so its whole function is walked.
        if is_assigned
            && matches!(tree[tree.frame_of(symbol.id)].kind, ScopeKind::Function(_))
            && !self.declared(symbol).is_informative()
        {
            return self.frame_value(symbol, false).unwrap_or_default();
        }
        self.ask(&self.of_symbol(symbol).value, || self.bound_value(symbol))
            .cloned()
            .unwrap_or_default()
    }

    fn frame_value(&self, symbol: In<SymbolId>, finished: bool) -> Option<Value> {
        let module = self.module(symbol.module);
        let frame = module.tree.frame_of(symbol.id);
        let run = || self.shared.bodies.frame_values(self, module.at(frame));
        let values = self.ask(&self.answers(module.id).frames[frame.0 as usize], run)?;
        let values = if finished { &values.last } else { &values.any };
        let value = values.get(module.tree[symbol.id].slot as usize)?;
        Some(unless_shared(value.clone(), &module.tree[symbol.id]))
    }

    /// The value of a symbol that is bound once, or only by definitions.
    fn bound_value(&self, symbol: In<SymbolId>) -> Value {
        let module = self.module(symbol.module);
        let tree = &module.tree;
        match self.follow(symbol) {
            Target::Symbol(same) if same == symbol => {}
            imported => return self.value_of(imported),
        }
        let live = self.live_bindings(symbol);
        let definitions = live.iter().filter_map(|binding| match binding.kind {
            BindingKind::Function(id) => Some(Value::Function(module.at(id), None)),
            BindingKind::Class(id) => Some(Value::Class(module.at(id))),
            _ => None,
        });
        let agree = |first: Value, second: Value| match (&first, &second) {
            (Value::Function(a, _), Value::Function(b, _)) if self.same_signature(*a, *b) => first,
            _ => Value::Unknown,
        };
        if let Some(value) = definitions.reduce(agree) {
            return value;
        }

        let declared = self.declared(symbol);
        let value = tree[symbol.id]
            .bindings
            .iter()
            .find_map(|binding| binding.kind.value());
        let frame = tree.frame_of(symbol.id);
        let Some(value) = value else { return declared };
        // An annotation does not convert a quantity, so its value says more.
        if declared.is_informative() && !declared.is_carried() {
            return with_literal(declared, tree[value].kind);
        }
        let found = match tree[value].kind {
            // Later statements may fill it.
            ExprKind::Display(_, items) | ExprKind::Dict(items) if tree[items].is_empty() => None,
            _ => Some(self.shared.bodies.value_of(self, module.at(frame), value)),
        };
        match found {
            None | Some(Value::Unknown | Value::None) => declared,
            Some(Value::SelfConverting(_)) if declared.is_carried() => declared,
            // Any statement may put another quantity into it.
            Some(table)
                if table.holds_carried()
                    && table
                        .as_sequence()
                        .is_none_or(|list| list.kind != Collection::Tuple)
                    && matches!(table, Value::Sequence(_) | Value::Mapping(_)) =>
            {
                table.untracked()
            }
            Some(value) => unless_shared(value.counted_as(&declared), &tree[symbol.id]),
        }
    }
}

/// A declared value, with what its literal adds: that it is a list, or the freezing point.
pub fn with_literal(declared: Value, literal: ExprKind) -> Value {
    match (declared, literal) {
        (Value::Quantity(quantity), ExprKind::Number(273.15))
            if quantity.unit.same_as(unitcheck_units::known("K")) =>
        {
            Quantity {
                role: Role::Freezing,
                ..quantity
            }
            .into()
        }
        (
            each @ Value::Quantity(_),
            ExprKind::Display(kind, _) | ExprKind::Comprehension(kind, ..),
        ) if kind != Collection::Dict => Sequence::with(kind, each, None, true),
        (declared, _) => declared,
    }
}
