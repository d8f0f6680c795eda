//! Whether a value is a plain number, or an array or list of them.

use ruff_python_ast::{Operator, UnaryOp};

use crate::declare::implied::prose;
use crate::declare::{Target, form};
use crate::ids::In;
use crate::program::Module;
use crate::resolve::Resolver;
use crate::syntax::*;
use crate::value::Value;

const NUMERIC_TYPES: &[&str] = &[
    "Any",
    "Array",
    "ArrayLike",
    "DataArray",
    "Decimal",
    "Fraction",
    "Integral",
    "NDArray",
    "Number",
    "Real",
    "Series",
    "SupportsFloat",
    "Tensor",
    "complex",
    "float",
    "float32",
    "float64",
    "floating",
    "int",
    "int32",
    "int64",
    "integer",
    "ndarray",
    "number",
];

/// Parts of the words by which docstrings call a type numeric.
const NUMERIC_WORDS: &[&str] = &[
    "array", "double", "float", "int", "list", "num", "real", "scalar", "sequence", "series",
    "tensor",
];

/// What only text, a time span, a mapping or a quantity object has.
const FOREIGN_ATTRIBUTES: &[&str] = &[
    "days",
    "decode",
    "encode",
    "endswith",
    "get",
    "items",
    "keys",
    "lower",
    "m_as",
    "magnitude",
    "seconds",
    "split",
    "startswith",
    "strftime",
    "strip",
    "timestamp",
    "to",
    "to_value",
    "total_seconds",
    "unit",
    "units",
    "upper",
    "value",
];

const FOREIGN_TYPES: &[&str] = &[
    "Quantity",
    "Timedelta",
    "Timestamp",
    "bytearray",
    "bytes",
    "datetime",
    "dict",
    "str",
    "timedelta",
];

/// How many aliases a type is followed through.
const MOST_ALIASES: usize = 8;

pub fn is_numeric_type(resolver: &Resolver, annotation: In<ExprId>) -> bool {
    let mut waiting = vec![(annotation, 0)];
    let mut has_number = false;
    while let Some((In { module, id }, aliases)) = waiting.pop() {
        let tree = resolver.tree(module);
        let mut look_at = |id| waiting.push((In { module, id }, aliases));
        let name = tree.last_name(id).unwrap_or_default();
        match tree[id].kind {
            ExprKind::None | ExprKind::Ellipsis => {}
            ExprKind::Text(_, Some(quoted)) => look_at(quoted),
            ExprKind::Binary(left, Operator::BitOr, right) => {
                [left, right].into_iter().for_each(look_at);
            }
            ExprKind::Subscript(base, _) if NUMERIC_TYPES.contains(&name) => look_at(base),
            ExprKind::Subscript(_, index) if name == "Annotated" => {
                tree.items(&index).iter().take(1).copied().for_each(look_at);
            }
            ExprKind::Subscript(_, index) if holds_its_arguments(name) => {
                let items = tree.items(&index);
                // The items of a pair may well have two units.
                let is_record = name.eq_ignore_ascii_case("tuple")
                    && !matches!(items, [_, last] if matches!(tree[*last].kind, ExprKind::Ellipsis));
                if is_record {
                    return false;
                }
                items.iter().copied().for_each(look_at);
            }
            ExprKind::Call(_, arguments) if name == "NewType" && aliases > 0 => {
                tree.positional(arguments, 1).into_iter().for_each(look_at);
            }
            ExprKind::Name(..) | ExprKind::Attribute(..) => {
                let target = resolver.definition(module, id);
                let is_own = |symbol: In<SymbolId>| {
                    let file = symbol.module.file();
                    file.is_some_and(|file| resolver.modules.installed_package(file).is_none())
                };
                match target {
                    Target::Symbol(symbol) if is_own(symbol) || !NUMERIC_TYPES.contains(&name) => {
                        let aliased = resolver.tree(symbol.module).only_value(symbol.id);
                        let Some(id) = aliased.filter(|_| aliases < MOST_ALIASES) else {
                            return false;
                        };
                        let module = symbol.module;
                        waiting.push((In { module, id }, aliases + 1));
                    }
                    Target::Builtin(path) | Target::External(path)
                        if (path.rsplit('.').take(1)).any(|last| NUMERIC_TYPES.contains(&last)) =>
                    {
                        has_number = true;
                    }
                    _ if NUMERIC_TYPES.contains(&name) => has_number = true,
                    _ => return false,
                }
            }
            _ => return false,
        }
    }
    has_number
}

fn holds_its_arguments(name: &str) -> bool {
    matches!(name, "Union" | "Optional")
        || (form(name).and_then(|form| form.collection())).is_some_and(|kind| {
            matches!(
                kind,
                Collection::List | Collection::Tuple | Collection::Iterator
            )
        })
}

/// Whether the type that a docstring gives is something else. A longer text is a description.
pub fn is_other_description(kind: &str) -> bool {
    let kind = kind.to_lowercase();
    let remarks = ["optional", "default", "none"]
        .iter()
        .filter_map(|word| kind.find(word));
    let before = &kind[..remarks.min().unwrap_or(kind.len())];
    let is_numeric = NUMERIC_WORDS.iter().any(|word| kind.contains(word));
    !is_numeric && (1..=3).contains(&prose::words(before).count()) && prose::stated(&kind).is_none()
}

/// Whether inference knows that `value` is something else.
pub fn is_other_value(value: &Value) -> bool {
    !matches!(
        value.innermost(),
        Value::Unknown
            | Value::Opaque
            | Value::None
            | Value::Bare(_)
            | Value::Quantity(_)
            | Value::Join(_)
            | Value::Decimal
            | Value::External(_)
    )
}

/// Whether `expr` is written as something else.
pub fn is_other_literal(tree: &Tree, expr: ExprId) -> bool {
    matches!(
        tree[expr].kind,
        ExprKind::OtherNumber
            | ExprKind::Text(..)
            | ExprKind::OtherText(_)
            | ExprKind::Dict(_)
            | ExprKind::Lambda(_)
            | ExprKind::Unary(UnaryOp::Not, _)
            | ExprKind::Compare(..)
    ) || matches!(tree[expr].kind, ExprKind::Call(..))
        && (tree.last_name(expr)).is_some_and(|name| FOREIGN_TYPES.contains(&name))
        || has_unit_object(tree, expr)
}

/// `3 * u.km`
fn has_unit_object(tree: &Tree, expr: ExprId) -> bool {
    let is_unit = |side: ExprId| {
        matches!(tree[side].kind, ExprKind::Attribute(owner, _)
            if matches!(tree.last_name(owner), Some("u" | "units" | "ureg" | "pq")))
    };
    matches!(tree[expr].kind, ExprKind::Binary(left, _, right) if is_unit(left) || is_unit(right))
}

/// Whether what a name without a type is given shows that it holds a number.
pub fn is_numeric_binding(tree: &Tree, expr: ExprId, value: &Value) -> bool {
    let is_known = matches!(value.innermost(), Value::Bare(_) | Value::Quantity(_));
    let is_written_so = match tree[expr].kind {
        ExprKind::Number(_) => true,

        ExprKind::Binary(_, operator, _) => matches!(operator, Operator::Div | Operator::FloorDiv),
        ExprKind::Call(..) => matches!(tree.last_name(expr), Some("float" | "int" | "round")),
        _ => false,
    };
    (is_known || is_written_so) && !is_other_value(value) && !is_other_literal(tree, expr)
}

/// Whether the body of `function` treats a parameter as something else.
pub fn is_used_as_other(module: &Module, function: FunctionId, parameter: SymbolId) -> bool {
    let tree = &module.tree;
    let is_it = |expr| tree.is_name_of(expr, parameter);
    let is_foreign =
        |class: &ExprId| (tree.last_name(*class)).is_some_and(|name| FOREIGN_TYPES.contains(&name));
    let mut body = tree[tree[function].exprs].iter();
    body.any(|expr| match expr.kind {
        ExprKind::Attribute(owner, name) => {
            is_it(owner) && FOREIGN_ATTRIBUTES.contains(&tree[name].as_str())
        }
        ExprKind::Subscript(owner, key) => is_it(owner) && tree.text(key).is_some(),
        ExprKind::Call(callee, arguments) => {
            let tests_it = tree.last_name(callee) == Some("isinstance")
                && tree.positional(arguments, 0).is_some_and(is_it);
            let classes = tree.positional(arguments, 1).filter(|_| tests_it);
            is_it(callee) || classes.is_some_and(|all| tree.items(&all).iter().any(is_foreign))
        }
        _ => false,
    })
}
