//! What is known where two paths, or two items of a container, come together.

use std::sync::Arc;

use super::numbers::unit_after_factors;
use super::{
    Bare, Certainty, Evidence, Layout, Mapping, Quantity, Sequence, Share, Sites, Value, Vector,
};
use crate::syntax::{Collection, ExprId};
use crate::value::Source;

const MOST_ARMS: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub struct Join {
    /// The earliest first.
    pub arms: Vec<Arm>,
    pub optional: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub quantity: Quantity,
    pub sites: Sites,
}

impl Join {
    /// Whether its arms are different kinds of thing, which no conversion could settle.
    fn is_mixed(&self) -> bool {
        let dimension = |arm: &Arm| arm.quantity.unit.dimension();
        !self
            .arms
            .iter()
            .all(|arm| arm.quantity.unit.has_variables())
            && self
                .arms
                .iter()
                .any(|arm| dimension(arm) != dimension(&self.arms[0]))
    }

    pub fn without_sites(&self) -> Value {
        if self.is_mixed() {
            return Value::Opaque;
        }
        let arms = self.arms.iter().map(|arm| Arm {
            sites: Sites::default(),
            ..arm.clone()
        });
        Value::Join(Arc::new(Self {
            arms: arms.collect(),
            ..*self
        }))
    }
}

/// A value with the places where it could be converted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sourced {
    pub value: Value,
    pub sites: Sites,
}

impl From<Value> for Sourced {
    fn from(value: Value) -> Self {
        Self {
            value,
            sites: Sites::default(),
        }
    }
}

impl Sourced {
    pub fn at(value: Value, expr: ExprId) -> Self {
        Self {
            value,
            sites: Sites::at(expr),
        }
    }

    /// Either of two values, by the path that is taken.
    pub fn join(self, other: Self) -> Self {
        use Value as V;
        let has_unit = |value: &Value| matches!(value, V::Quantity(_) | V::Join(_));
        let value = match (&self.value, &other.value) {
            (V::Quantity(left), V::Quantity(right)) => match same_unit(left, right) {
                Some(both) => both.into(),
                None => return self.unsettled(other),
            },
            (left, right) if has_unit(left) && has_unit(right) => return self.unsettled(other),
            (left, right) if left == right => left.clone(),
            (V::Opaque, _) | (_, V::Opaque) => V::Opaque,
            (left, right) if left.is_carried() || right.is_carried() => left.either_carried(right),
            (V::OpenMagnitude(left), V::OpenMagnitude(right)) if left.scale == right.scale => {
                self.value.clone()
            }
            (_, V::None) => {
                return Self {
                    value: self.value.or_none(true),
                    ..self
                };
            }
            (V::None, _) => {
                return Self {
                    value: other.value.or_none(true),
                    ..other
                };
            }
            (left, V::Unknown | V::Bare(_)) if has_unit(left) => return self.beside(&other.value),
            (V::Unknown | V::Bare(_), right) if has_unit(right) => {
                return other.beside(&self.value);
            }
            (left, right) if has_unit(left) || has_unit(right) => V::Opaque,
            (left, right) => without_units(left, right),
        };
        Self {
            value,
            sites: self.sites.and(&other.sites),
        }
    }

    /// Either of two items of one container, which may well hold different kinds of thing.
    pub fn join_item(self, other: Self) -> Self {
        let is_padded = [&self, &other]
            .iter()
            .any(|side| matches!(side.value, Value::Bare(_) | Value::Unknown));
        let mut joined = self.join(other);
        if let (Value::Quantity(array), true) = (&mut joined.value, is_padded) {
            array.is_padded = true;
        }
        if matches!(&joined.value, Value::Join(join) if join.is_mixed()) {
            Value::Opaque.into()
        } else {
            joined
        }
    }

    /// Joined to what the earlier paths gave, if there were any.
    pub fn after(self, earlier: Option<Self>) -> Self {
        match earlier {
            Some(earlier) => earlier.join(self),
            None => self,
        }
    }

    /// Joined to the earlier items of its container, if there are any.
    pub fn after_items(self, earlier: Option<Self>) -> Self {
        match earlier {
            Some(earlier) => earlier.join_item(self),
            None => self,
        }
    }

    /// On another path the value is `number`, which has no unit.
    fn beside(mut self, number: &Value) -> Self {
        // One path's use says nothing of the other's.
        if self.value.any_quantity(&mut |one| {
            one.clue
                .as_ref()
                .is_some_and(|clue| clue.source == Source::Use)
        }) {
            return Value::Unknown.into();
        }
        let fits = |unit| matches!(number, Value::Bare(bare) if bare.fits_others_like(unit));
        self.value = self.value.map_quantities(|one| {
            if fits(one.unit) {
                return one.clone();
            }
            let bare_term = match number {
                Value::Bare(bare) => one.bare_term_beside(bare, false),
                _ => one.bare_term,
            };
            Quantity {
                bare_term,
                ..one.clone().blended()
            }
        });
        if let Value::Quantity(quantity) = &mut self.value {
            quantity.parameter = None;
            quantity.is_on_one_path |= *number == Value::Unknown
                && quantity.evidence == Evidence::Library
                && !quantity.unit.has_variables();
        }
        self
    }

    fn unsettled(self, other: Self) -> Self {
        let (mut arms, mut optional) = (Vec::<Arm>::new(), false);
        for side in [self, other] {
            let side_arms = match side.value {
                Value::Quantity(quantity) => vec![Arm {
                    quantity,
                    sites: side.sites,
                }],
                Value::Join(join) => {
                    optional |= join.optional;
                    Arc::unwrap_or_clone(join).arms
                }
                _ => Vec::new(),
            };
            for arm in side_arms {
                optional |= arm.quantity.optional;
                let twin = arms.iter_mut().find_map(|kept| {
                    let distinct = kept.quantity.parameter != arm.quantity.parameter;
                    Some((
                        same_unit(&kept.quantity, &arm.quantity).filter(|_| !distinct)?,
                        kept,
                    ))
                });
                match twin {
                    Some((quantity, kept)) => {
                        *kept = Arm {
                            quantity,
                            sites: arm.sites.and(&kept.sites),
                        };
                    }
                    None => arms.push(arm),
                }
            }
        }
        if arms.len() > MOST_ARMS {
            return Value::Opaque.into();
        }
        arms.sort_by_key(|arm| arm.sites.first());
        Value::Join(Arc::new(Join { arms, optional })).into()
    }
}

impl Value {
    /// Any one of the items of a container, none of which can be edited.
    pub fn any_of(items: impl IntoIterator<Item = Value>) -> Value {
        let joined = items
            .into_iter()
            .map(Sourced::from)
            .reduce(Sourced::join_item);
        joined.map_or(Value::Unknown, |joined| joined.value)
    }
}

fn same_unit(left: &Quantity, right: &Quantity) -> Option<Quantity> {
    if !left.unit.same_as(right.unit) {
        return None;
    }
    let certainty = left.certainty.max(right.certainty);
    if left.numbers == right.numbers {
        return Some(left.merged(right, left.numbers.clone()).at_most(certainty));
    }
    let (left_done, right_done) = (unit_after_factors(left), unit_after_factors(right));
    if let (Some(left), Some(right)) = (&left_done, &right_done) {
        return same_unit(left, right);
    }
    // A scale that only one path has changed is a matter for the meeting that settles the join.
    if left.is_temperature() && (left_done.is_some() || right_done.is_some())
        || left.is_empirical() != right.is_empirical()
    {
        return None;
    }
    let (shared, left_rest, right_rest) = left.numbers.split(&right.numbers);
    let numbers = if left.is_empirical() {
        left.numbers.clone()
    } else {
        shared.with_unshared(&left_rest, &right_rest, Share::OneBranch)
    };
    Some(left.merged(right, numbers).at_most(certainty))
}

/// Joins do not look inside containers: what differs there cannot be converted.
fn inside(left: &Value, right: &Value) -> Value {
    if left == right {
        return left.clone();
    }
    match Sourced::from(left.clone()).join(right.clone().into()).value {
        Value::Join(join)
            if !matches!((left, right), (Value::Join(_), _) | (_, Value::Join(_))) =>
        {
            join.without_sites()
        }
        joined => joined,
    }
}

fn without_units(left: &Value, right: &Value) -> Value {
    use Value as V;
    match (left, right) {
        (V::Bare(left), V::Bare(right)) if left.value.is_some() && left.value == right.value => {
            V::Bare(left.clone())
        }
        (V::Bare(left), V::Bare(right)) => {
            // One of them may be a conversion factor, and we no longer know which.
            let doubtful = left
                .factors()
                .hiding()
                .or(right.factors().hiding())
                .is_some();
            let least = if doubtful {
                Certainty::Tentative
            } else {
                Certainty::Lenient
            };
            V::Bare(Bare {
                doubt: left.lasting_doubt().or_else(|| right.lasting_doubt()),
                fit: left.fit.min(right.fit),
                has_unknown: left.has_unknown || right.has_unknown,
                ..Bare::unvalued(left.certainty.max(right.certainty).max(least))
            })
        }
        (V::NotNumber(_), V::NotNumber(_)) => V::NotNumber(None),
        (V::Sequence(left), V::Sequence(right)) => {
            let pairs = left.items.as_ref().zip(right.items.as_ref());
            let items = pairs
                .filter(|(left, right)| left.len() == right.len())
                .map(|(left, right)| left.iter().zip(right).map(|(a, b)| inside(a, b)).collect());
            let element = inside(&left.element, &right.element);
            Sequence::with(left.kind, element, items, left.declared && right.declared)
        }
        (V::Vector(left), V::Vector(right))
            if left.length() == right.length() && left.layout == right.layout =>
        {
            let runs = left
                .zip(right)
                .into_iter()
                .map(|(indices, a, b)| (indices, inside(a, b)));
            Vector::from_runs(runs, left.layout).into()
        }
        (V::Vector(_), V::Vector(_)) => V::Opaque,
        // Either may be the list, which cannot be multiplied.
        (V::Vector(vector), list @ V::Sequence(_)) | (list @ V::Sequence(_), V::Vector(vector)) => {
            let other = list.to_vector().and_then(|other| other.items());
            match vector.items().zip(other) {
                Some((own, other))
                    if own.len() == other.len() && vector.layout == Layout::First =>
                {
                    let items = Vec::from_iter(own.iter().zip(&other).map(|(a, b)| inside(a, b)));
                    let element = Value::any_of(items.iter().cloned());
                    Sequence::with(Collection::List, element, Some(items), false)
                }
                _ => V::Opaque,
            }
        }
        (known @ V::Vector(_), V::Unknown | V::Bare(_))
        | (V::Unknown | V::Bare(_), known @ V::Vector(_)) => known.clone(),
        (V::Mapping(left), V::Mapping(right)) if left.kind == right.kind => {
            let mut both = Mapping::clone(left);
            for (name, value) in &right.entries {
                both.set(
                    name,
                    left.entry(name)
                        .map_or_else(|| value.clone(), |a| inside(a, value)),
                );
            }
            both.key = inside(&left.key, &right.key);
            both.value = inside(&left.value, &right.value);
            both.declared &= right.declared;
            both.finish()
        }
        (known @ (V::Sequence(_) | V::Mapping(_) | V::Instance(_)), V::Unknown)
        | (V::Unknown, known @ (V::Sequence(_) | V::Mapping(_) | V::Instance(_))) => known.clone(),
        _ => V::Unknown,
    }
}

/// Whether two declarations that are not the same both speak of units.
pub fn disagree(left: &Value, right: &Value) -> bool {
    [left, right]
        .iter()
        .all(|side| side.holds_unit() || matches!(side, Value::Unusable(_)))
}

/// Whether two declarations mean the same, however they are spelled.
pub fn same_units(left: &Value, right: &Value) -> bool {
    let joined = Sourced::from(left.clone()).join(right.clone().into()).value;
    let mut followed = true;
    joined.map(&mut |part| {
        followed &= !matches!(part, Value::Opaque | Value::Join(_));
        Value::Unknown
    });
    followed && left.holds_unit() == right.holds_unit()
}
