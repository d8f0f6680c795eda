//! What inference knows of an expression. A declared type is such a value too.

pub mod angles;
pub mod bare_term;
mod carried;
mod clue;
pub mod coefficients;
mod containers;
mod doubt;
pub mod electronvolts;
mod join;
mod loss;
pub mod numbers;
mod quantity;
mod sites;
mod vectors;

use std::sync::Arc;

use ruff_python_ast::name::Name;
use unitcheck_units::Unit;

use crate::ids::{In, ModuleId};
use crate::syntax::{ClassId, Collection, ExprId, FunctionId, SymbolId};

pub use bare_term::BareTerm;
pub use carried::{Carried, Carrier, OpenMagnitude, RegistryPart, Sureness, Tracking};
pub use clue::{Clue, Source};
pub use containers::{Mapping, MappingKind, Sequence};
pub use doubt::{Doubt, Doubted};
pub use join::{Arm, Join, Sourced, disagree, same_units};
pub use loss::Loss;
pub use numbers::{Bare, Fit, HandStep, Mark, Number, Numbers, Purport, Share, Used};
pub use quantity::{Certainty, Evidence, Footing, Quantity, Role, Weighting};
pub use sites::Sites;
pub use vectors::{Layout, OPEN, Vector};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    /// Takes the unit of whatever it is added to or stored in.
    #[default]
    Unknown,
    /// Faulty, or of a unit that cannot be followed. Whatever it enters is opaque too.
    Opaque,
    None,
    /// A string or another value that is not a number; a short literal knows where it stands.
    NotNumber(Option<In<ExprId>>),
    Bare(Bare),
    Quantity(Quantity),
    /// One of several units, not settled until it meets another.
    Join(Arc<Join>),
    /// A `Decimal` of unknown unit.
    Decimal,
    /// A quantity or unit of Pint or astropy.
    Carried(Carried),
    /// What may be one, of unknown dimension. With a library, it is a quantity of that.
    SelfConverting(Option<Carrier>),
    OpenMagnitude(Box<OpenMagnitude>),
    /// A Pint registry, or a library's class of quantities or units.
    Registry(Carrier, RegistryPart),
    /// Declared in a unit that is misspelt, or too rare to count in a module that has not opted in;
    /// or, where it is no string that this points at, in more than one unit.
    Unusable(In<ExprId>),
    Sequence(Arc<Sequence>),
    Mapping(Arc<Mapping>),
    Vector(Arc<Vector>),
    Instance(In<ClassId>),
    /// `super()` in a method of this class.
    Super(In<ClassId>),
    Class(In<ClassId>),
    /// With the value that it is bound to, if it is a method.
    Function(In<FunctionId>, Option<Arc<Value>>),
    Callable(Arc<Callable>),
    Module(ModuleId),
    /// The dotted path of something whose source is not read.
    External(Name),
    TypeVariable(In<SymbolId>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Callable {
    pub parameters: Vec<Value>,
    pub returns: Value,
}

impl From<Quantity> for Value {
    fn from(quantity: Quantity) -> Self {
        Self::Quantity(quantity)
    }
}

impl Value {
    /// A number without a unit whose value is not known, such as an `int`.
    pub fn count() -> Self {
        Self::Bare(Bare::unvalued(Certainty::Lenient))
    }

    /// A bare number as a count, if it is `declared` an `int`.
    pub fn counted_as(self, declared: &Value) -> Value {
        match (&self, declared) {
            (Self::Bare(bare), Self::Bare(_)) => Self::Bare(bare.as_count()),
            _ => self,
        }
    }

    pub fn as_quantity(&self) -> Option<&Quantity> {
        match self {
            Self::Quantity(quantity) => Some(quantity),
            _ => None,
        }
    }

    pub fn as_sequence(&self) -> Option<&Sequence> {
        match self {
            Self::Sequence(sequence) => Some(sequence),
            _ => None,
        }
    }

    pub fn constant(&self) -> Option<f64> {
        match self {
            Self::Bare(bare) => bare.value,
            _ => None,
        }
    }

    pub fn any_quantity(&self, test: &mut impl FnMut(&Quantity) -> bool) -> bool {
        match self {
            Self::Quantity(quantity) => test(quantity),
            Self::Join(join) => join.arms.iter().any(|arm| test(&arm.quantity)),
            Self::Sequence(sequence) => sequence.parts().any(|part| part.any_quantity(test)),
            Self::Mapping(mapping) => mapping.parts().any(|part| part.any_quantity(test)),
            Self::Vector(vector) => vector.elements().any(|part| part.any_quantity(test)),
            Self::Callable(callable) => {
                let mut parts = callable.parameters.iter().chain([&callable.returns]);
                parts.any(|part| part.any_quantity(test))
            }
            _ => false,
        }
    }

    #[inline]
    pub fn holds_unit(&self) -> bool {
        matches!(self, Self::Quantity(_)) || self.any_quantity(&mut |_| true)
    }

    /// The first unit in it on which a number depends.
    pub fn loose_unit(&self) -> Option<Unit> {
        let mut found = None;
        self.any_quantity(&mut |one| {
            found = one.is_loose().then_some(one.unit);
            found.is_some()
        });
        found
    }

    /// The best evidence for any unit in it.
    pub fn evidence(&self) -> Evidence {
        let mut best = Evidence::Library;
        self.any_quantity(&mut |one| {
            if one.is_stated() {
                best = best.max(one.evidence);
            }
            one.is_declared()
        });
        best
    }

    #[inline]
    pub fn has_variables(&self) -> bool {
        match self {
            Self::Quantity(quantity) => quantity.unit.has_variables(),
            _ => self.any_quantity(&mut |quantity| quantity.unit.has_variables()),
        }
    }

    pub fn has_opaque_part(&self) -> bool {
        match self {
            // Items of several dimensions make `element` opaque, and are no fault.
            Self::Sequence(sequence) => match &sequence.items {
                Some(items) => items.iter().any(Self::has_opaque_part),
                None => sequence.element.has_opaque_part(),
            },
            Self::Mapping(mapping) if mapping.entries.is_empty() => mapping.value.has_opaque_part(),
            Self::Mapping(mapping) => mapping.entries.iter().any(|(_, one)| one.has_opaque_part()),
            Self::Vector(vector) => vector.elements().any(Self::has_opaque_part),
            other => matches!(other, Self::Opaque),
        }
    }

    /// Whether, as a declaration, it says more than `float` or `int` would.
    #[inline]
    pub fn is_informative(&self) -> bool {
        match self {
            Self::Unknown | Self::Bare(_) | Self::TypeVariable(_) | Self::Decimal => false,
            Self::Sequence(_) | Self::Mapping(_) | Self::Callable(_) => self.has_informative_part(),
            _ => true,
        }
    }

    fn has_informative_part(&self) -> bool {
        match self {
            Self::Sequence(sequence) => sequence.parts().any(Self::is_informative),
            Self::Mapping(mapping) => {
                mapping.kind != MappingKind::Dict || mapping.value_parts().any(Self::is_informative)
            }
            Self::Callable(callable) => callable.returns.is_informative() || self.holds_unit(),
            _ => false,
        }
    }

    /// The same containers, with `leaf` applied to everything else.
    pub fn map(&self, leaf: &mut impl FnMut(&Value) -> Value) -> Value {
        match self {
            Self::Sequence(sequence) => sequence.map(&mut |part| part.map(leaf)),
            Self::Mapping(mapping) => mapping.map(&mut |part| part.map(leaf)),
            Self::Vector(vector) => vector.map(leaf).into(),
            Self::Callable(callable) => Self::callable(
                callable
                    .parameters
                    .iter()
                    .map(|part| part.map(leaf))
                    .collect(),
                callable.returns.map(leaf),
            ),
            other => leaf(other),
        }
    }

    pub fn map_quantities(&self, change: impl Fn(&Quantity) -> Quantity) -> Value {
        self.map(&mut |part| match part {
            Self::Quantity(quantity) => change(quantity).into(),
            Self::Join(join) => {
                let mut join = Join::clone(join);
                join.arms
                    .iter_mut()
                    .for_each(|arm| arm.quantity = change(&arm.quantity));
                Self::Join(Arc::new(join))
            }
            other => other.clone(),
        })
    }

    pub fn callable(parameters: Vec<Value>, returns: Value) -> Value {
        let callable = Self::Callable(Arc::new(Callable {
            parameters,
            returns,
        }));
        if callable.size() > containers::LARGEST {
            Self::Unknown
        } else {
            callable
        }
    }

    /// The number of values in it, which is capped so that no program makes one grow without end.
    fn size(&self) -> u32 {
        match self {
            Self::Sequence(sequence) => sequence.size,
            Self::Mapping(mapping) => mapping.size,
            Self::Vector(vector) => vector.size(),
            Self::Callable(callable) => {
                callable.parameters.iter().map(Self::size).sum::<u32>()
                    + callable.returns.size()
                    + 1
            }
            Self::Function(_, Some(receiver)) => receiver.size() + 1,
            _ => 1,
        }
    }

    /// The value as code outside its function sees it: nothing in it can be edited from there.
    pub fn exported(&self) -> Value {
        self.map(&mut |part| match part {
            Self::Quantity(quantity) if quantity.role.is_unfinished() => Self::Opaque,
            Self::Join(join) => join.without_sites(),
            Self::Carried(quantity) => quantity.closed().into(),
            Self::OpenMagnitude(_) => Self::Unknown,
            other => other.clone(),
        })
    }

    pub fn or_none(self, optional: bool) -> Value {
        match self {
            Self::Quantity(quantity) => Quantity {
                optional,
                ..quantity
            }
            .into(),
            Self::Join(join) if join.optional != optional => Self::Join(Arc::new(Join {
                optional,
                ..Join::clone(&join)
            })),
            other => other,
        }
    }

    /// The numbers of nested lists, as a function on arrays sees them.
    pub fn innermost(&self) -> &Value {
        match self {
            Self::Sequence(sequence) if sequence.kind != Collection::Awaitable => {
                sequence.element.innermost()
            }
            other => other,
        }
    }
}
