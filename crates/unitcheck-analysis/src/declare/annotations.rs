//! Reads a type annotation into the value that it declares.

use ruff_python_ast::Operator;

use super::metadata::with_unit;
use super::quantities::{converts_itself, is_quantity_class, quantity_class};
use super::{Lookup, Strictness, Target};
use crate::ids::In;
use crate::program::Module;
use crate::report::Finding;
use crate::syntax::*;
use crate::value::{Bare, Fit, Layout, Mapping, Sequence, Value, Vector, disagree, same_units};

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Annotated,
    Union,
    Optional,
    /// Means its first argument.
    Wrapper,
    Collection(Collection),
    Coroutine,
    Callable,
}

impl Form {
    /// Whether a value of this type is one of its first argument, unless it is None.
    pub fn wraps_first(self) -> bool {
        matches!(self, Self::Annotated | Self::Optional | Self::Wrapper)
    }

    pub fn collection(self) -> Option<Collection> {
        match self {
            Self::Collection(kind) => Some(kind),
            _ => None,
        }
    }
}

pub fn form(name: &str) -> Option<Form> {
    Some(match name {
        "Annotated" => Form::Annotated,
        "Union" => Form::Union,
        "Optional" => Form::Optional,
        "Final" | "ClassVar" | "Required" | "NotRequired" | "ReadOnly" | "InitVar" | "NDArray"
        | "Series" => Form::Wrapper,
        "list" | "List" | "Sequence" | "MutableSequence" | "Collection" | "deque" | "Deque" => {
            Form::Collection(Collection::List)
        }
        "tuple" | "Tuple" => Form::Collection(Collection::Tuple),
        "set" | "frozenset" | "Set" | "FrozenSet" | "AbstractSet" | "MutableSet" => {
            Form::Collection(Collection::Set)
        }
        "dict" | "Dict" | "Mapping" | "MutableMapping" | "defaultdict" | "DefaultDict"
        | "OrderedDict" => Form::Collection(Collection::Dict),
        "Iterable" | "Iterator" | "Generator" | "AsyncIterable" | "AsyncIterator"
        | "AsyncGenerator" => Form::Collection(Collection::Iterator),
        "Awaitable" | "Future" | "Task" => Form::Collection(Collection::Awaitable),
        "Coroutine" => Form::Coroutine,
        "Callable" => Form::Callable,
        _ => return None,
    })
}

/// Whether `name[...]` may hold a unit, for the capitalised names of `typing`.
pub fn is_generic_type(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && form(name).is_some()
}

pub struct Annotations<'r, 'p> {
    pub(super) lookup: &'r dyn Lookup<'p>,
    pub(super) module: &'p Module,
    pub findings: Vec<Finding>,
    /// What the type variables of a generic class stand for.
    pub bound: Vec<(In<SymbolId>, Value)>,
}

impl<'r, 'p> Annotations<'r, 'p> {
    pub fn new(lookup: &'r dyn Lookup<'p>, module: &'p Module) -> Self {
        Self {
            lookup,
            module,
            findings: Vec::new(),
            bound: Vec::new(),
        }
    }

    /// What `name: annotation = value` declares; the value may be `field(metadata={"unit": ...})`.
    pub fn declaration(&mut self, annotation: Option<ExprId>, value: Option<ExprId>) -> Value {
        let declared = annotation.map_or(Value::Unknown, |annotation| self.read(annotation));
        match value.and_then(|value| self.field_unit(value)) {
            Some(unit) if !declared.holds_unit() => {
                let is_array = |annotation| self.lookup.is_array(self.module.at(annotation));
                match self.with_metadata(declared.clone(), annotation, &[unit]) {
                    // A type that is not known may as well be a list of pairs.
                    Value::Vector(_) if !annotation.is_some_and(is_array) => declared,
                    with_unit => with_unit,
                }
            }
            _ => declared,
        }
    }

    pub fn read(&mut self, expr: ExprId) -> Value {
        let value = self.read_unbound(expr);
        let Value::TypeVariable(variable) = value else {
            return value;
        };
        let argument = self.bound.iter().find(|(bound, _)| *bound == variable);
        argument.map_or(value, |(_, argument)| argument.clone())
    }

    fn read_unbound(&mut self, expr: ExprId) -> Value {
        if let ExprKind::Name(_, Some(symbol)) = self.module.tree[expr].kind {
            if let Some(known) = self.lookup.known_annotation(self.module.at(symbol)) {
                return known.clone();
            }
            if let Some(value) = self.alias_before(symbol, expr) {
                // Its mistakes are reported where it is defined.
                return Annotations::new(self.lookup, self.module).read(value);
            }
            let value = self.named(self.lookup.definition(self.module.id, expr));
            if self.module.tree[symbol].bindings.len() == 1 {
                self.lookup
                    .remember_annotation(self.module.at(symbol), &value);
            }
            return value;
        }
        with_stack(|| match self.module.tree[expr].kind {
            ExprKind::None => Value::None,
            ExprKind::Text(text, quoted) => self.string(expr, text, quoted),
            ExprKind::Name(..) | ExprKind::Attribute(..) => {
                self.named(self.lookup.definition(self.module.id, expr))
            }
            ExprKind::Subscript(base, index) => {
                self.subscript(expr, base, self.module.tree.items(&index))
            }
            ExprKind::Binary(left, Operator::BitOr, right) => self.union(expr, &[left, right]),
            _ => Value::Unknown,
        })
    }

    /// What an alias that is bound several times in a row stands for where `at` is evaluated.
    fn alias_before(&self, symbol: SymbolId, at: ExprId) -> Option<ExprId> {
        let (tree, bindings) = (&self.module.tree, &self.module.tree[symbol].bindings);
        let is_plain = |binding: &Binding| {
            let value = binding.kind.value().filter(|_| !binding.conditional);
            value.is_some_and(|value| tree.last_name(value) == Some("Annotated"))
        };
        let values = bindings.iter().filter_map(|binding| binding.kind.value());
        let mut earlier = values.filter(|&value| tree[value].range.end() <= tree[at].range.start());
        (bindings.len() > 1 && bindings.iter().all(is_plain)).then(|| earlier.next_back())?
    }

    fn string(&mut self, expr: ExprId, text: NameId, quoted: Option<ExprId>) -> Value {
        let tree = &self.module.tree;
        let target = match quoted.map(|quoted| (quoted, tree[quoted].kind)) {
            Some((quoted, ExprKind::Subscript(..) | ExprKind::Binary(_, Operator::BitOr, _))) => {
                return self.read(quoted);
            }
            Some((quoted, _)) => self.lookup.definition(self.module.id, quoted),
            None => match tree.names.global(text) {
                Some(symbol) => self.lookup.follow(self.module.at(symbol)),
                None => Target::Builtin(tree[text].clone()),
            },
        };
        let is_lost_import = target == Target::Unresolved
            && tree[text].starts_with(char::is_uppercase)
            && quoted.is_some_and(|name| {
                matches!(tree[name].kind, ExprKind::Name(_, Some(symbol))
                if tree[symbol].bindings.iter().any(|binding| binding.kind.is_definition()))
            });
        if is_lost_import || self.lookup.is_type(&target, &tree[text]) {
            return self.named(target);
        }
        self.unit(self.module.at(expr), expr, Strictness::Bare)
            .unwrap_or_default()
    }

    fn named(&mut self, target: Target) -> Value {
        let path = match &target {
            Target::Symbol(symbol) => return self.lookup.alias(*symbol),
            Target::External(path) | Target::Builtin(path) => path.as_str(),
            Target::Module(_) | Target::Unresolved => return Value::Unknown,
        };
        let (package, name) = (path.split('.').next().unwrap_or_default(), last_part(path));
        match (package, name) {
            ("int" | "bool", _) => Value::count(),
            ("Zero", _) if self.module.id.is_library() => {
                Value::Bare(Bare::fitting(Fit::Proportional))
            }
            ("Blank", _) if self.module.id.is_library() => Value::Bare(Bare::fitting(Fit::Every)),
            ("numpy", _) if name.starts_with("int") || name.starts_with("uint") => Value::count(),
            (
                "str" | "bytes" | "bytearray" | "type" | "pathlib" | "uuid" | "enum" | "re" | "io",
                _,
            )
            | ("typing", "LiteralString" | "Text" | "AnyStr") => Value::NotNumber(None),
            ("decimal", "Decimal") => Value::Decimal,
            _ if converts_itself(path) => Value::SelfConverting(quantity_class(path)),
            _ => match self.form_of(&target) {
                Some(Form::Collection(kind)) => self.collection(kind, &[]),
                _ => Value::Unknown,
            },
        }
    }

    fn form_of(&self, target: &Target) -> Option<Form> {
        match target {
            Target::Builtin(name) => form(name),
            Target::External(path) => {
                let package = path.split('.').next().unwrap_or_default();
                let known = [
                    "typing",
                    "collections",
                    "dataclasses",
                    "numpy",
                    "asyncio",
                    "builtins",
                ];
                form(last_part(path)).filter(|_| known.contains(&package))
            }
            Target::Symbol(symbol) if symbol.module.is_library() => {
                form(self.lookup.tree(symbol.module).name_of(symbol.id))
            }
            _ => None,
        }
    }

    fn subscript(&mut self, expr: ExprId, base: ExprId, arguments: &[ExprId]) -> Value {
        let target = self.lookup.definition(self.module.id, base);
        let Some((&first, rest)) = arguments.split_first() else {
            return Value::Unknown;
        };
        let layout = self.module.tree.last_name(base).and_then(layout);
        match self.form_of(&target) {
            Some(Form::Annotated) => {
                let inner = self.read(first);
                let carrier = match inner {
                    Value::SelfConverting(carrier) => carrier,
                    Value::Unknown => self.registry_of_class(first),
                    _ => None,
                };
                if let Some(carrier) = carrier {
                    return self.open_quantity(carrier, rest);
                }
                let tree = &self.module.tree;
                if inner == Value::Unknown
                    && tree.last_name(first).is_some_and(is_quantity_class)
                    && self.lookup.definition(self.module.id, first) == Target::Unresolved
                {
                    return Value::SelfConverting(None);
                }
                self.with_metadata(inner, Some(first), rest)
            }
            Some(Form::Union) => self.union(expr, arguments),
            Some(Form::Optional) => self.read(first).or_none(true),
            Some(Form::Wrapper) => self.read(first),
            Some(Form::Collection(Collection::Iterator)) if !rest.is_empty() => Sequence::sent(
                self.collection(Collection::Iterator, arguments),
                self.read(rest[0]),
            ),
            Some(Form::Collection(kind)) => self.collection(kind, arguments),
            Some(Form::Coroutine) => {
                self.collection(Collection::Awaitable, &arguments[rest.len()..])
            }
            Some(Form::Callable) => {
                let parameters = match self.module.tree[first].kind {
                    ExprKind::Display(_, items) => &self.module.tree[items],
                    _ => &[],
                };
                let parameters = parameters.iter().map(|&one| self.read(one)).collect();
                Value::callable(
                    parameters,
                    rest.first().map_or(Value::Unknown, |&r| self.read(r)),
                )
            }
            None if self.module.id.is_library()
                && self.module.tree.last_name(base) == Some("Whole") =>
            {
                self.read(first)
            }
            None if self.module.id.is_library() && layout.is_some() => {
                Vector::all(self.read(first))
                    .laid_out(layout.unwrap_or_default())
                    .into()
            }
            None if target.path() == Some("typing.Literal") => {
                let is_text = self.module.tree.text(first).is_some();
                if is_text {
                    Value::NotNumber(None)
                } else {
                    Value::Unknown
                }
            }
            None => match self.named(target) {
                Value::SelfConverting(Some(carrier)) => self.open_quantity(carrier, arguments),
                generic => self.specialise(generic, arguments),
            },
        }
    }

    /// `Feet[float]` or `Pair[Km]`.
    fn specialise(&mut self, generic: Value, arguments: &[ExprId]) -> Value {
        let mut variables = Vec::new();
        let specialised = generic.map(&mut |part| {
            let Value::TypeVariable(variable) = part else {
                return part.clone();
            };
            let index = variables
                .iter()
                .position(|seen| seen == variable)
                .unwrap_or_else(|| {
                    variables.push(*variable);
                    variables.len() - 1
                });
            arguments
                .get(index)
                .map_or(Value::Unknown, |&argument| self.read(argument))
        });
        match specialised {
            unit @ Value::Quantity(_) if variables.is_empty() => {
                let inner = self.read(arguments[0]);
                with_unit(&inner, &unit).or_none(self.is_optional(arguments[0]))
            }
            other => other,
        }
    }

    fn collection(&mut self, kind: Collection, arguments: &[ExprId]) -> Value {
        let tree = &self.module.tree;
        let is_open = arguments
            .last()
            .is_none_or(|&l| matches!(tree[l].kind, ExprKind::Ellipsis));
        let mut read = |index| {
            arguments
                .get(index)
                .map_or(Value::Unknown, |&one| self.read(one))
        };
        match kind {
            Collection::Dict => Mapping::dict(read(0), read(1), Vec::new(), true),
            Collection::Tuple if !is_open => {
                Sequence::tuple((0..arguments.len()).map(read).collect(), true)
            }
            _ => Sequence::with(kind, read(0), None, true),
        }
    }

    fn union(&mut self, expr: ExprId, members: &[ExprId]) -> Value {
        let members: Vec<Value> = members.iter().map(|&member| self.read(member)).collect();
        let is_optional = |member: &Value| {
            *member == Value::None
                || member
                    .as_quantity()
                    .is_some_and(|quantity| quantity.optional)
        };
        let optional = members.iter().any(is_optional);
        let either = |left: Value, right: Value| match (&left, &right) {
            _ if left.is_carried() || right.is_carried() => Value::any_of([left, right]),
            _ if left == right || left.holds_unit() && same_units(&left, &right) => left,
            (Value::Quantity(_), other) if same_units(&left, other.innermost()) => left,
            (other, Value::Quantity(_)) if same_units(&right, other.innermost()) => right,
            (Value::Quantity(_) | Value::Vector(_), Value::Unknown | Value::Bare(_)) => left,
            (Value::Unknown | Value::Bare(_), Value::Quantity(_) | Value::Vector(_)) => right,
            _ if disagree(&left, &right) => Value::Unusable(self.module.at(expr)),
            _ if left.holds_unit() || right.holds_unit() => Value::Opaque,
            _ => Value::Unknown,
        };
        let present = members.into_iter().filter(|member| *member != Value::None);
        present
            .reduce(either)
            .unwrap_or(Value::None)
            .or_none(optional)
    }
}

/// How a signature file marks a variable that may be a vector.
fn layout(name: &str) -> Option<Layout> {
    match name {
        "Each" => Some(Layout::First),
        "Rows" => Some(Layout::Rows),
        "Columns" => Some(Layout::Columns),
        _ => None,
    }
}

fn last_part(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}
