//! Declarations in the terms of Pint, astropy and isqx.

mod decorators;
mod isqx;
mod names;

use ruff_python_ast::Operator;
use unitcheck_units::known;

use super::{Annotations, Target};
use crate::ids::In;
use crate::syntax::*;
use crate::value::{Carried, Carrier, Evidence, Quantity, RegistryPart, Value};
pub use decorators::{Demand, Wrapper};
pub(super) use names::quantity_class;
pub use names::{converts_itself, is_library_path, is_quantity_class, named_object};

/// The most names that are followed to where a unit object comes from.
const MOST_RENAMINGS: u32 = 8;

impl Annotations<'_, '_> {
    /// The registry in `ureg.Quantity`, or in a name for that.
    pub(super) fn registry_of_class(&self, class: ExprId) -> Option<Carrier> {
        let name = self.module.tree.last_name(class)?;
        match (name.ends_with("Quantity") || name == "Q_").then(|| self.library_value(class))?? {
            Value::Registry(carrier, RegistryPart::Quantity) => Some(carrier),
            _ => None,
        }
    }

    /// `Quantity[item, ...]`, or `Annotated[Quantity, item, ...]`.
    pub(super) fn open_quantity(&self, carrier: Carrier, items: &[ExprId]) -> Value {
        let declared = items
            .iter()
            .find_map(|&item| self.declared_quantity(carrier, item));
        Value::carried_or_unknown(declared, carrier)
    }

    /// Any quantity of the dimension that `item` names, by a unit or in words.
    fn declared_quantity(&self, carrier: Carrier, item: ExprId) -> Option<Carried> {
        let Carried { carrier, unit, .. } = self.named_unit(carrier, item).or_else(|| {
            let unit = carrier
                .dialect
                .dimension_named(self.sure_text(carrier, item)?)?;
            Some(Carried::fixed(carrier, unit))
        })?;
        Some(Carried::open(carrier, unit, self.module.at(item)))
    }

    /// The unit that `item` is, or that it spells.
    fn named_unit(&self, carrier: Carrier, item: ExprId) -> Option<Carried> {
        let unit = match self.sure_text(carrier, item) {
            Some(text) => Carried::unit_object(carrier, carrier.dialect.unit(text)?),
            None => self.unit_object(item)?,
        };
        Some(Carried {
            is_size: false,
            ..unit
        })
    }

    fn sure_text(&self, carrier: Carrier, item: ExprId) -> Option<&str> {
        let literal = self.lookup.constant_text(self.module.id, item)?;
        let text = self.lookup.tree(literal.module).text(literal.id)?;
        self.lookup
            .has_usual_meaning(self.module.id, carrier, text)
            .then_some(text)
    }

    fn unit_object(&self, item: ExprId) -> Option<Carried> {
        let unit = self.library_value(item)?.as_unit_object()?;
        (unit.is_fixed() && unit.is_certain()).then_some(unit)
    }

    /// The plain numbers that a unit object among the metadata of `Annotated` declares.
    pub(super) fn plain_unit(&self, item: ExprId) -> Option<Value> {
        let at = self.module.at(item);
        let unit = isqx::unit(self.lookup, at).or_else(|| Some(self.unit_object(item)?.unit))?;
        // Only astropy's own objects keep these apart from kelvins.
        let unit = match unit.text() {
            scale @ ("deg_C" | "deg_F") => known(scale),
            _ => unit,
        };
        let declared = Quantity {
            origin: Some(at),
            evidence: Evidence::Declared,
            ..Quantity::new(unit)
        };
        (!unit.dimension().has_own_base()).then(|| declared.into())
    }

    /// The value of `expr`, if it starts from one of the libraries. Other code is not worth reading.
    fn library_value(&self, expr: ExprId) -> Option<Value> {
        let mut at = self.module.at(expr);
        for _ in 0..MOST_RENAMINGS {
            let first = self.first_name(at)?;
            at = match self.lookup.definition(at.module, first) {
                Target::External(path) if is_library_path(&path) => {
                    return Some(self.lookup.evaluate(self.module.at(expr)));
                }
                Target::Symbol(In { module, id }) => In {
                    module,
                    id: self.lookup.tree(module).only_value(id)?,
                },
                _ => return None,
            };
        }
        None
    }

    /// The dotted name with which a product of powers begins.
    fn first_name(&self, at: In<ExprId>) -> Option<ExprId> {
        let (tree, mut expr) = (self.lookup.tree(at.module), at.id);
        loop {
            expr = match tree[expr].kind {
                ExprKind::Binary(left, Operator::Mult | Operator::Div | Operator::Pow, _)
                | ExprKind::Call(left, _) => left,
                ExprKind::Attribute(owner, _)
                    if self.lookup.definition(at.module, expr) == Target::Unresolved =>
                {
                    owner
                }
                ExprKind::Name(..) | ExprKind::Attribute(..) => return Some(expr),
                _ => return None,
            };
        }
    }
}
