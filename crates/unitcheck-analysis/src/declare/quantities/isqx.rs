//! The unit expressions of isqx, which only ever stand in annotations.

use ruff_python_ast::{Operator, UnaryOp};
use unitcheck_units::{Base, Dialect, Exponent, Unit};

use crate::declare::{Lookup, Target};
use crate::ids::In;
use crate::syntax::*;

/// No unit takes more expressions than this, however its names refer to each other.
const MOST_STEPS: u32 = 200;

pub(super) fn unit(lookup: &dyn Lookup, at: In<ExprId>) -> Option<Unit> {
    Reader { lookup, steps: 0 }.unit(at)
}

enum Object {
    Unit(Unit),
    Kind,
    /// A prefix, or nothing that we know.
    Other(String),
}

struct Reader<'r, 'p> {
    lookup: &'r dyn Lookup<'p>,
    steps: u32,
}

impl Reader<'_, '_> {
    fn read(&mut self, at: In<ExprId>) -> Option<Object> {
        self.steps += 1;
        let (tree, part) = (self.lookup.tree(at.module), |id| In { id, ..at });
        let unit = match tree[at.id].kind {
            _ if self.steps > MOST_STEPS => None,
            ExprKind::Name(..) | ExprKind::Attribute(..) => return self.named(at),
            ExprKind::Binary(left, operator, right) => match (self.read(part(left))?, operator) {
                (Object::Unit(base), Operator::Pow) => base.pow(exponent(tree, right)?),
                (Object::Unit(first), Operator::Mult) => first.times(self.unit(part(right))?),
                (Object::Unit(first), Operator::Div) => first.over(self.unit(part(right))?),
                (Object::Other(prefix), Operator::Mult) => {
                    Dialect::Isqx.prefixed(&prefix, self.unit(part(right))?)
                }
                _ => None,
            },
            ExprKind::Subscript(tagged, _) => match self.read(part(tagged))? {
                Object::Unit(unit) => unless_temperature(unit),
                other => return Some(other),
            },
            ExprKind::Call(kind, arguments) => match self.read(part(kind))? {
                Object::Kind => {
                    unless_temperature(self.unit(part(tree.positional(arguments, 0)?))?)
                }
                _ => None,
            },
            _ => None,
        };
        unit.map(Object::Unit)
    }

    fn unit(&mut self, at: In<ExprId>) -> Option<Unit> {
        match self.read(at)? {
            Object::Unit(unit) => Some(unit),
            _ => None,
        }
    }

    fn named(&mut self, at: In<ExprId>) -> Option<Object> {
        match self.lookup.definition(at.module, at.id) {
            Target::External(path) => Some(match path.strip_prefix("isqx.")? {
                name if name == "QtyKind" || Dialect::Isqx.is_kind(name) => Object::Kind,
                name => Dialect::Isqx
                    .attribute(name)
                    .map_or_else(|| Object::Other(name.into()), Object::Unit),
            }),
            Target::Symbol(In { module, id }) => {
                let (tree, at) = (self.lookup.tree(module), |id| In { module, id });
                let value = tree.only_value(id)?;
                match tree[value].kind {
                    ExprKind::Call(class, _) if tree.last_name(class) == Some("QtyKind") => {
                        self.read(at(class))
                    }
                    _ => self.read(at(value)),
                }
            }
            _ => None,
        }
    }
}

/// With a kind or a tag it may be a difference.
fn unless_temperature(unit: Unit) -> Option<Unit> {
    (!unit.dimension().is(Base::Temperature)).then_some(unit)
}

/// `2`, `-1` or `Fraction(1, 2)`.
fn exponent(tree: &Tree, expr: ExprId) -> Option<Exponent> {
    let whole = |expr: ExprId| {
        let (sign, digits) = match tree[expr].kind {
            ExprKind::Unary(UnaryOp::USub, inner) => (-1, inner),
            _ => (1, expr),
        };
        match tree[digits].kind {
            ExprKind::Number(value) if value.fract() == 0.0 && value < 1e3 => {
                Some(sign * value as i32)
            }
            _ => None,
        }
    };
    match tree[expr].kind {
        ExprKind::Call(class, arguments) if tree.last_name(class) == Some("Fraction") => {
            let below = whole(tree.positional(arguments, 1)?).filter(|&below| below != 0)?;
            Some(Exponent::new(whole(tree.positional(arguments, 0)?)?, below))
        }
        _ => whole(expr).map(Exponent::from),
    }
}
