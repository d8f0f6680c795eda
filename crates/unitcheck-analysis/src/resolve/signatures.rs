//! What a function takes and gives: as declared, and as inferred from its body.

use super::Resolver;
use crate::declare::Annotations;
use crate::declare::quantities::Wrapper;
use crate::ids::{In, ModuleId};
use crate::program::SourceKind;
use crate::report::Finding;
use crate::syntax::*;
use crate::value::{Mapping, Sequence, Value, same_units};

#[derive(Clone, Debug, Default)]
pub struct Signature {
    /// For `*args` and `**kwargs`, what each one is.
    pub parameters: Vec<Value>,
    pub returns: Value,
    /// Mistakes in its unit strings.
    pub findings: Vec<Finding>,
    /// It has unit variables to solve at each call.
    pub generic: bool,
    pub inferred: bool,
    /// Inferred from code that may not run, so an argument that does not fit is no fault.
    pub lenient: bool,
    /// Its inferred result has a unit from a parameter.
    pub hands_back: bool,
    /// How often its body adds two values of one variable, which cannot both be readings.
    pub additions: u32,
    /// Its body takes these for pure numbers if their dimensions cancel, as in `1 + rate`.
    pub pure_if_cancelled: Box<[unitcheck_units::Unit]>,
    /// Its result depends on the size of these.
    pub lost: Box<[unitcheck_units::Unit]>,
    /// The parameters that its body indexes or iterates.
    pub tables: Box<[usize]>,
    /// Its `@overload`s, where they declare different units.
    pub overloads: Box<[In<FunctionId>]>,
    /// What callers get in its stead. The rest is then as the body sees it.
    pub wrapper: Option<Box<Wrapper>>,
}

impl Signature {
    pub fn declares_units(&self) -> bool {
        let declares = |value: &Value| {
            value.holds_unit() || matches!(value, Value::Opaque | Value::Unusable(_))
        };
        self.parameters.iter().chain([&self.returns]).any(declares)
    }

    /// A result such as `"[speed]"` that no parameter fixes only states a dimension.
    pub fn returns_free_variable(&self) -> bool {
        self.generic
            && self.returns.any_quantity(&mut |result| {
                result
                    .unit
                    .parts()
                    .iter()
                    .any(|&(part, _)| part.variable_bound().is_some() && !self.fixes(part))
            })
    }

    pub fn fixes(&self, variable: unitcheck_units::Unit) -> bool {
        self.parameters.iter().any(|parameter| {
            parameter.any_quantity(&mut |given| {
                given.unit.parts().iter().any(|&(part, _)| part == variable)
            })
        })
    }
}

/// Decorators that leave a function's arguments and result alone.
const TRANSPARENT: &[&str] = &[
    "impunity",
    "staticmethod",
    "classmethod",
    "property",
    "cached_property",
    "setter",
    "cache",
    "lru_cache",
    "wraps",
    "override",
    "final",
    "jit",
    "njit",
    "vectorize",
    "vmap",
    "contextmanager",
];

fn is_transparent(tree: &Tree, decorator: ExprId) -> bool {
    tree.last_name(decorator)
        .is_some_and(|name| TRANSPARENT.contains(&name))
}

/// Any other decorator may convert the quantities that pass through it.
fn keeps_quantities(tree: &Tree, decorator: ExprId) -> bool {
    let is_pints =
        matches!(tree[decorator].kind, ExprKind::Call(_, arguments) if tree[arguments].len() > 1);
    match tree.last_name(decorator) {
        Some("wraps") => !is_pints,
        name => {
            is_transparent(tree, decorator) || matches!(name, Some("abstractmethod" | "overload"))
        }
    }
}

impl<'p> Resolver<'p> {
    /// Whether its body is given the very arguments that it is called with.
    pub fn is_called_directly(&self, function: In<FunctionId>) -> bool {
        let tree = self.tree(function.module);
        tree[tree[function.id].decorators]
            .iter()
            .all(|&one| keeps_quantities(tree, one))
    }

    pub fn signature(&self, function: In<FunctionId>) -> &'p Signature {
        let read = || {
            let own = self.read_signature(function);
            if own.declares_units() || own.wrapper.is_some() {
                own
            } else {
                self.stub_signature(function, own)
            }
        };
        let unknown = || {
            let count = self.tree(function.module)[function.id].parameters.len();
            Box::new(Signature {
                parameters: vec![Value::Unknown; count],
                ..Signature::default()
            })
        };
        let answers = self.of_function(function);
        self.ask(&answers.signature, read)
            .unwrap_or_else(|| answers.blank.get_or_init(unknown))
    }

    fn read_signature(&self, function: In<FunctionId>) -> Signature {
        let module = self.module(function.module);
        let (tree, mut annotations) = (&module.tree, Annotations::new(self, module));
        let mut read = |annotation: Option<ExprId>| {
            let declared =
                annotation.map_or(Value::Unknown, |annotation| annotations.read(annotation));
            if matches!(declared, Value::Quantity(_)) {
                return declared;
            }
            let is_variable = |part: &Value| matches!(part, Value::TypeVariable(_));
            declared.map(&mut |part| {
                if is_variable(part) {
                    Value::Unknown
                } else {
                    part.clone()
                }
            })
        };
        let parameter =
            |parameter: &Parameter| match parameter.default.map(|value| tree[value].kind) {
                Some(ExprKind::None) => read(parameter.annotation).or_none(true),
                _ => read(parameter.annotation),
            };
        let mut parameters: Vec<Value> =
            tree[function.id].parameters.iter().map(parameter).collect();
        let mut returns = read(tree[function.id].returns);
        let (mut wrapper, mut is_wrapped_otherwise) = (None, false);
        // The innermost decides what the body is given.
        for &decorator in tree[tree[function.id].decorators]
            .iter()
            .rev()
            .filter(|&&one| !keeps_quantities(tree, one))
        {
            if wrapper.is_none() && !is_wrapped_otherwise {
                wrapper = annotations
                    .wrapper(function.id, decorator, (&mut parameters, &mut returns))
                    .map(Box::new);
                is_wrapped_otherwise = wrapper.is_none();
            } else if let Some(wrapper) = &mut wrapper {
                wrapper.hide();
            }
        }
        if is_wrapped_otherwise {
            for declared in parameters
                .iter_mut()
                .chain([&mut returns])
                .filter(|declared| declared.holds_carried())
            {
                *declared = declared.without_quantities();
            }
        }
        if returns.holds_carried() {
            returns = returns.untracked();
        }
        let generic = parameters
            .iter()
            .chain([&returns])
            .any(Value::has_variables);
        Signature {
            parameters,
            returns,
            generic,
            findings: annotations.findings,
            wrapper,
            ..Signature::default()
        }
    }

    /// The `@overload`s that stand beside `function`, or that it is one of.
    fn overloads(&self, function: In<FunctionId>) -> Vec<In<FunctionId>> {
        let symbol = self.tree(function.module)[function.id].symbol;
        symbol.map_or_else(Vec::new, |id| {
            self.overloads_of(In {
                module: function.module,
                id,
            })
        })
    }

    fn overloads_of(&self, symbol: In<SymbolId>) -> Vec<In<FunctionId>> {
        let tree = self.tree(symbol.module);
        let overloads = tree[symbol.id]
            .bindings
            .iter()
            .filter_map(|binding| match binding.kind {
                BindingKind::Function(id) if tree.is_decorated(id, "overload") => Some(In {
                    module: symbol.module,
                    id,
                }),
                _ => None,
            });
        overloads.collect()
    }

    /// The overloads among which a call of `function` has to choose.
    pub fn choices(&self, function: In<FunctionId>) -> Option<Vec<In<FunctionId>>> {
        let tree = self.tree(function.module);
        let is_overload = !tree[tree[function.id].decorators].is_empty()
            && tree.is_decorated(function.id, "overload");
        let choices = if is_overload {
            self.overloads(function)
        } else {
            self.signature(function).overloads.to_vec()
        };
        (choices.len() > 1
            && choices
                .iter()
                .any(|&one| self.signature(one).declares_units()))
        .then_some(choices)
    }

    /// `own`, with the units that its overloads or the module's stub give the function.
    fn stub_signature(&self, function: In<FunctionId>, mut own: Signature) -> Signature {
        let tree = self.tree(function.module);
        let Some(id) = tree[function.id]
            .symbol
            .filter(|_| !tree.is_decorated(function.id, "overload"))
        else {
            return own;
        };
        let symbol = In {
            module: function.module,
            id,
        };
        let (mut overloads, in_stub) = (self.overloads_of(symbol), self.in_stub(symbol));
        if let Some(twin) = in_stub.filter(|_| {
            !overloads
                .iter()
                .any(|&one| self.signature(one).declares_units())
        }) {
            overloads = self.overloads_of(twin);
        }
        let twin = match (&overloads[..], in_stub) {
            ([first, rest @ ..], _)
                if rest.iter().all(|&other| self.same_signature(*first, other)) =>
            {
                *first
            }
            ([_, ..], _) => {
                return Signature {
                    overloads: overloads.into(),
                    ..own
                };
            }
            ([], Some(twin)) => match self.symbol_value(twin, true) {
                Value::Function(twin, _) => twin,
                _ => return own,
            },
            ([], None) => return own,
        };
        let (stub, declared) = (self.tree(twin.module), self.signature(twin));
        for (parameter, value) in tree[function.id].parameters.iter().zip(&mut own.parameters) {
            let same_name =
                |other: &Parameter| stub.name_of(other.symbol) == tree.name_of(parameter.symbol);
            if let Some(index) = stub[twin.id].parameters.iter().position(same_name) {
                *value = declared.parameters[index].clone();
            }
        }
        Signature {
            returns: declared.returns.clone(),
            generic: declared.generic,
            ..own
        }
    }

    /// What the name of a parameter holds inside the function.
    pub fn parameter(&self, function: In<FunctionId>, symbol: SymbolId) -> Value {
        let parameters = &self.tree(function.module)[function.id].parameters;
        let index = parameters
            .iter()
            .position(|parameter| parameter.symbol == symbol);
        index.map_or(Value::Unknown, |index| {
            self.parameter_at(function, self.signature(function), index)
        })
    }

    pub fn parameter_at(
        &self,
        function: In<FunctionId>,
        signature: &Signature,
        index: usize,
    ) -> Value {
        let tree = self.tree(function.module);
        let declared = signature.parameters[index].clone();
        match (
            tree[function.id].parameters[index].kind,
            tree.class_of(function.id),
        ) {
            (ParameterKind::Variadic, _) => Sequence::with(Collection::Tuple, declared, None, true),
            (ParameterKind::Keywords, _) => {
                Mapping::dict(Value::NotNumber(None), declared, Vec::new(), true)
            }
            (_, Some(id)) if index == 0 && !tree.is_decorated(function.id, "staticmethod") => {
                let class = In {
                    module: function.module,
                    id,
                };
                let on_class = tree.is_decorated(function.id, "classmethod")
                    || tree[tree[function.id].name] == "__new__";
                if on_class {
                    Value::Class(class)
                } else {
                    Value::Instance(class)
                }
            }
            _ => declared,
        }
    }

    pub fn same_signature(&self, first: In<FunctionId>, second: In<FunctionId>) -> bool {
        let (first, second) = (self.signature(first), self.signature(second));
        first.declares_units()
            && first.returns.is_informative()
            && first.parameters.len() == second.parameters.len()
            && first
                .parameters
                .iter()
                .zip(&second.parameters)
                .all(|(a, b)| same_units(a, b))
            && same_units(&first.returns, &second.returns)
    }

    /// The signature that code in `caller` sees: as declared, and completed from the body.
    pub fn summary(&self, function: In<FunctionId>, caller: ModuleId) -> &'p Signature {
        let declared = self.signature(function);
        let is_complete =
            declared.returns.is_informative() && declared.declares_units() && !declared.generic;
        if is_complete || declared.wrapper.is_some() || !self.may_infer(function, caller) {
            return declared;
        }
        let infer = || self.shared.bodies.summarise(self, function, declared);
        self.ask(&self.of_function(function).summary, infer)
            .unwrap_or(declared)
    }

    fn may_infer(&self, function: In<FunctionId>, caller: ModuleId) -> bool {
        let module = self.module(function.module);
        let tree = &module.tree;

        module.kind != SourceKind::Stub
            && tree[tree[function.id].decorators]
                .iter()
                .all(|&one| is_transparent(tree, one))
            && self.may_read_bodies(function.module, caller)
    }

    /// Bodies in another installed package are read only where their module may declare a unit.
    pub fn may_read_bodies(&self, module: ModuleId, reader: ModuleId) -> bool {
        let package = |module: ModuleId| self.modules.installed_package(module.file()?);
        module == reader
            || package(module).is_none_or(|name| {
                Some(name) == package(reader) || self.modules.outline(module).is_none()
            })
    }
}
