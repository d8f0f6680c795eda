//! What a name means where it stands in an annotation: a class, an alias or a type variable.

use ruff_python_ast::Operator;

use super::{Resolver, Style};
use crate::declare::signs::Sign;
use crate::declare::{Annotations, Target, form};
use crate::ids::In;
use crate::program::Module;
use crate::syntax::*;
use crate::value::{Mapping, Value, disagree, same_units};

impl<'p> Resolver<'p> {
    /// What a symbol means in an annotation.
    pub(super) fn alias(&self, symbol: In<SymbolId>) -> Value {
        let module = self.module(symbol.module);
        let read = || {
            if let Some(class) = self.class_of(symbol) {
                return self.instance(class);
            }
            let live = self.live_bindings(symbol);
            let meanings =
                live.iter()
                    .map(|binding| match (binding.kind, binding.kind.value()) {
                        (BindingKind::TypeParameter, _) => Value::TypeVariable(symbol),
                        (_, value) => value
                            .map_or(Value::Unknown, |value| self.aliased(module, symbol, value)),
                    });
            let last = live.iter().rev().find_map(|binding| binding.kind.value());
            // `else: Feet = float` is a stand-in for the run time, and contradicts nothing.
            let agree = |a: Value, b: Value| match last {
                _ if same_units(&a, &b) || a.holds_unit() && !b.is_informative() => a,
                _ if b.holds_unit() && !a.is_informative() => b,
                Some(last) if disagree(&a, &b) => Value::Unusable(module.at(last)),
                _ => Value::Opaque,
            };
            meanings.reduce(agree).unwrap_or_default()
        };
        self.ask(&self.of_symbol(symbol).alias, read)
            .cloned()
            .unwrap_or_default()
    }

    fn aliased(&self, module: &Module, symbol: In<SymbolId>, value: ExprId) -> Value {
        let (tree, mut annotations) =
            (&module.tree, Annotations::new(self, self.module(module.id)));
        let ExprKind::Call(callee, arguments) = tree[value].kind else {
            return annotations.read(value);
        };
        let name = tree.last_name(callee);
        match (name.and_then(Sign::named), tree.positional(arguments, 1)) {
            _ if name == Some("TypeVar") => Value::TypeVariable(symbol),
            (Some(Sign::AliasCall(_)), Some(base)) => annotations.read(base),
            (Some(Sign::RecordCall(_)), Some(fields)) => {
                let ExprKind::Dict(items) = tree[fields].kind else {
                    return Value::Unknown;
                };
                let entry =
                    |pair: &[ExprId]| Some((tree.text(pair[0])?.into(), annotations.read(pair[1])));
                let entries = tree[items].chunks_exact(2).filter_map(entry).collect();
                Mapping::dict(Value::NotNumber(None), Value::Unknown, entries, true)
            }
            _ => Value::Unknown,
        }
    }

    /// Whether an annotation, or the alias that it names, speaks of an array.
    pub fn is_array(&self, annotation: In<ExprId>) -> bool {
        self.spells(annotation, &["ndarray", "NDArray", "Series", "DataArray"])
    }

    /// Whether an annotation says that its numbers are Python's own, which no operator changes in place.
    pub fn is_scalar(&self, annotation: In<ExprId>) -> bool {
        self.spells(annotation, &["float", "int", "complex"]) && !self.is_array(annotation)
    }

    fn spells(&self, annotation: In<ExprId>, names: &[&str]) -> bool {
        let aliased = match self.definition(annotation.module, annotation.id) {
            Target::Symbol(In { module, id }) => {
                self.tree(module).only_value(id).map(|id| In { module, id })
            }
            _ => None,
        };
        [annotation]
            .into_iter()
            .chain(aliased)
            .any(|In { module, id }| {
                let module = self.module(module);
                let text = &module.text[module.tree[id].range];
                names.iter().any(|name| text.contains(name))
            })
    }

    /// What an annotation that names `class` declares.
    pub fn instance(&self, class: In<ClassId>) -> Value {
        let tree = self.tree(class.module);
        match (
            class.module.library_name(),
            tree[tree[class.id].name].as_str(),
        ) {
            (Some(_), "ndarray" | "Series" | "Expr" | "DataArray") => Value::Unknown,
            (Some(library), "DataFrame" | "LazyFrame" | "Dataset") => {
                Mapping::frame(library, Vec::new(), true)
            }
            _ if self.style(class) == Style::TypedDict => self.fields_as_dict(class),
            _ => Value::Instance(class),
        }
    }

    pub fn fields_as_dict(&self, class: In<ClassId>) -> Value {
        let fields = self.fields(class).iter();
        let entries = fields.map(|field| (field.name.clone(), field.declared.clone()));
        Mapping::dict(
            Value::NotNumber(None),
            Value::Unknown,
            entries.collect(),
            true,
        )
    }

    /// Whether the string `text` in an annotation names a type rather than a unit.
    pub(super) fn is_type(&self, target: &Target, text: &str) -> bool {
        match target {
            Target::Symbol(symbol) => self.live_bindings(*symbol).iter().any(|binding| {
                let tree = self.tree(symbol.module);
                match (
                    binding.kind,
                    binding.kind.value().map(|value| (value, tree[value].kind)),
                ) {
                    (
                        BindingKind::Class(_) | BindingKind::Alias(_) | BindingKind::TypeParameter,
                        _,
                    ) => true,
                    (_, Some((value, ExprKind::Call(..)))) => matches!(
                        tree.last_name(value),
                        Some(
                            "TypeVar"
                                | "NewType"
                                | "TypedDict"
                                | "NamedTuple"
                                | "namedtuple"
                                | "ParamSpec"
                        )
                    ),
                    (_, Some((value, ExprKind::Subscript(..)))) => {
                        tree.last_name(value)
                            .is_some_and(|name| name == "Literal" || form(name).is_some())
                            || self.alias(*symbol).is_informative()
                    }
                    (_, Some((_, ExprKind::Binary(_, Operator::BitOr, _)))) => true,
                    _ => false,
                }
            }),
            // Classes are capitalised, so `from elsewhere import km` hides no unit.
            Target::External(_) => text.contains('.') || text.starts_with(char::is_uppercase),
            Target::Builtin(name) => {
                form(name).is_some()
                    || [
                        "int", "float", "complex", "bool", "str", "bytes", "object", "type",
                        "range", "slice", "None",
                    ]
                    .contains(&name.as_str())
            }
            Target::Module(_) | Target::Unresolved => false,
        }
    }
}
