//! What is stored in the columns of a data frame, and frames that are put together.

use std::sync::Arc;

use crate::infer::calls::arguments::Given;
use crate::infer::meet::joins::as_number;
use crate::infer::meet::meet;
use crate::infer::state::{Operand, Place};
use crate::infer::walk::Walker;
use crate::infer::walk::in_place::{Extent, Location};
use crate::infer::walk::stores::{Destination, Store};
use crate::judge::{Meeting, Obstacle};
use crate::syntax::*;
use crate::value::{Mapping, MappingKind, Quantity, Sourced, Value};

pub fn as_frame(value: &Value) -> Option<&Arc<Mapping>> {
    match value {
        Value::Mapping(frame) if frame.kind != MappingKind::Dict => Some(frame),
        _ => None,
    }
}

/// The frame after something that cannot be followed has happened to the chosen columns.
pub fn forget(frame: &Mapping, is_chosen: impl Fn(&str) -> bool) -> Value {
    let mut after = frame.clone();
    for (name, column) in &mut after.entries {
        if is_chosen(name) {
            *column = Value::Opaque;
        }
    }
    after.finish()
}

pub fn position(arguments: &[Given], keyword: &str) -> Option<usize> {
    arguments
        .iter()
        .position(|argument| argument.keyword == Some(keyword))
}

impl<'p> Walker<'_, 'p> {
    /// The strings of a list, or the one string.
    fn names(&self, value: &Value) -> Option<Vec<&'p str>> {
        match value.as_sequence() {
            Some(list) => list
                .items
                .as_ref()?
                .iter()
                .map(|one| self.text_of(one))
                .collect(),
            None => Some(vec![self.text_of(value)?]),
        }
    }

    /// The columns in `frame[["a", "b"]]` or `frame.loc[rows, ["a", "b"]]`.
    fn listed_columns(&self, index: ExprId, key: &Value) -> Option<Vec<&'p str>> {
        match (self.body.tree[index].kind, key.as_sequence()) {
            (ExprKind::Display(Collection::Tuple, _), Some(pair)) => {
                self.names(&pair.item(Some(-1.0)))
            }
            _ => self.names(key),
        }
        .filter(|names| !names.is_empty())
    }

    /// The columns of `frame[index]`, in the order that it lists them.
    pub fn selection(&self, frame: &Arc<Mapping>, index: ExprId, key: &Value) -> Value {
        let is_known = |names: &Vec<&str>| names.iter().any(|name| frame.entry(name).is_some());
        let Some(names) = self.listed_columns(index, key).filter(is_known) else {
            return Value::Mapping(frame.clone());
        };
        let column = |name: &str| (name.into(), frame.get(Some(name)));
        frame
            .with_entries(names.into_iter().map(column).collect())
            .finish()
    }

    pub fn frame_store(
        &self,
        frame: &Mapping,
        (owner, index): (ExprId, ExprId),
        key: &Value,
        current: Value,
    ) -> Store<'p> {
        let slot = self.container_slot(owner);
        match self.key_name(index, key) {
            Some(name) => Self::column_store(frame, slot, name, self.extent(owner, index)),
            None => Store {
                destination: Destination::Columns(slot, self.listed_columns(index, key)),
                expected: Value::Unknown,
                current,
            },
        }
    }

    /// `frame.name = ...`, which replaces a column but never adds one.
    pub fn frame_attribute_store(
        &mut self,
        frame: &Mapping,
        owner: ExprId,
        name: &'p str,
    ) -> Store<'p> {
        let slot = self.container_slot(owner);
        if frame.entry(name).is_some() {
            return Self::column_store(frame, slot, name, Extent::Whole);
        }
        let mut store = Store::elsewhere(Value::Unknown);
        if let (Some(slot), "columns") = (slot, name) {
            store.destination = Destination::Labels(slot);
        }
        store
    }

    fn column_store(
        frame: &Mapping,
        slot: Option<u32>,
        name: &'p str,
        extent: Extent,
    ) -> Store<'p> {
        let current = frame.entry(name).cloned().unwrap_or_default();
        let location = slot.map(|slot| Location {
            slot,
            column: Some(name),
        });
        let is_replaced = extent == Extent::Whole || current == Value::Unknown;
        match slot {
            _ if frame.declared && current.as_quantity().is_some() => {
                Self::within(Store::elsewhere(current), location, extent)
            }
            Some(slot) if is_replaced => Store {
                destination: Destination::Element(slot, Some(name)),
                expected: Value::Unknown,
                current,
            },
            _ => Self::within(Store::inferred(current), location, extent),
        }
    }

    /// A store in several columns at once, or in columns that are not known by name.
    pub fn store_in_columns(
        &mut self,
        target: ExprId,
        (slot, names): (Option<u32>, Option<Vec<&str>>),
        chosen: &Value,
        held: Sourced,
    ) {
        let source = held.sites.first().filter(|_| held.sites.editable);
        let is_derived = source.is_none_or(|source| {
            self.body.tree.contains(source, |part| {
                slot.is_some() && self.container_slot(part) == slot
            })
        });
        let is_kept = match (as_frame(chosen), &held.value) {
            (Some(chosen), Value::Mapping(given)) => {
                names.is_some() && chosen.entries == given.entries
            }
            (Some(chosen), Value::Quantity(_)) if names.is_some() && chosen.declared => {
                let place =
                    source.map_or(Place::from(target).blocked(Obstacle::Shared), Place::from);
                let value = held.value;
                self.fill(chosen, Operand { value, place })
            }
            (_, value) => !is_derived && !value.holds_unit() && *value != Value::Opaque,
        };
        if let Some(slot) = slot.filter(|_| !is_kept) {
            self.forget_columns(slot, |name| {
                names.as_ref().is_none_or(|names| names.contains(&name))
            });
        }
    }

    pub fn forget_columns(&mut self, slot: u32, is_chosen: impl Fn(&str) -> bool) {
        if let Some(frame) = self
            .cursor
            .env
            .get(slot)
            .and_then(|state| as_frame(&state.held.value))
        {
            let after = forget(frame, is_chosen);
            self.cursor.env.update(slot, after);
        }
    }

    /// One value for every column. False if a column of another dimension gets it too.
    fn fill(&mut self, frame: &Mapping, given: Operand) -> bool {
        let value = as_number(self, given.value, given.place.expr);
        let Some(dimension) = value.as_quantity().map(|one| one.unit.dimension()) else {
            return true;
        };
        let (mut alike, others): (Vec<&Quantity>, Vec<_>) = frame
            .entries
            .iter()
            .filter_map(|(_, column)| column.as_quantity())
            .partition(|column| column.unit.dimension() == dimension);
        alike.dedup_by(|one, other| one.unit.same_as(other.unit));
        let place = match alike.len() {
            1 => given.place,
            _ => given.place.blocked(Obstacle::SharedByColumns),
        };
        let reports = self.log.reports();
        for column in alike {
            if self.log.reports() == reports {
                meet(
                    self,
                    &place,
                    value.clone(),
                    &column.clone().into(),
                    Meeting::Declaration,
                );
            }
        }
        others.is_empty()
    }

    /// The least, the mean or the like of each row of `frame[["a", "b"]]`.
    pub fn along_rows(&mut self, frame: &Mapping, source: ExprId, adds: bool) -> Value {
        let is_listed = matches!(self.body.tree[source].kind, ExprKind::Subscript(_, key)
            if matches!(self.body.tree[key].kind, ExprKind::Display(Collection::List, _)));
        let columns = || frame.entries.iter().map(|(_, column)| column);
        let is_plain = |column: &Value| {
            column
                .as_quantity()
                .is_some_and(|one| !(adds && one.unit.has_offset()))
        };
        let Some(first) = columns()
            .next()
            .filter(|_| is_listed && columns().all(is_plain))
        else {
            return Value::Unknown;
        };
        let all = Value::any_of(columns().cloned());
        if all.as_quantity().is_some() {
            return all;
        }
        let (place, reports) = (
            Place::from(source).blocked(Obstacle::Column),
            self.log.reports(),
        );
        for column in columns().skip(1) {
            if self.log.reports() == reports {
                meet(self, &place, column.clone(), first, Meeting::Declaration);
            }
        }
        Value::Opaque
    }

    /// An argument whose numbers end up in the columns of `frame`, as that of `fillna` does.
    pub fn take_into(&mut self, frame: &Arc<Mapping>, argument: &Given<'p>) -> Value {
        let whole = Value::Mapping(frame.clone());
        if let (ExprKind::Dict(items), None) =
            (self.body.tree[argument.place.expr].kind, &argument.value)
        {
            self.dict(&self.body.tree[items], &whole, Meeting::Declaration);
            return whole;
        }
        let given = self.take_operand(argument);
        match &given.value {
            Value::Mapping(other) => self.stacked(frame, other, &given.place).finish(),
            _ => {
                self.fill(frame, given);
                whole
            }
        }
    }

    /// The rows of both frames under one set of columns.
    fn stacked(&mut self, frame: &Mapping, other: &Mapping, place: &Place) -> Mapping {
        let (mut both, place) = (frame.clone(), place.blocked(Obstacle::Column));
        for (name, given) in &other.entries {
            let column = match (frame.entry(name), given) {
                (None, _) => given.clone(),
                (Some(held @ Value::Quantity(first)), Value::Quantity(second))
                    if !first.unit.same_as(second.unit) =>
                {
                    // A table in long form holds all kinds of quantity in one column.
                    if first.unit.dimension() == second.unit.dimension() {
                        meet(self, &place, given.clone(), held, Meeting::Declaration);
                    }
                    Value::Opaque
                }
                (Some(held), _) => Value::any_of([held.clone(), given.clone()]),
            };
            both.set(name, column);
        }
        both
    }

    /// `concat` of pandas or polars.
    pub fn concat(&mut self, expr: ExprId, arguments: &[Given<'p>]) -> Value {
        let values = self.take_all(arguments);
        let option = |keyword| position(arguments, keyword).map(|index| &values[index]);
        let is_vertical = arguments.iter().skip(1).all(|one| one.keyword.is_some())
            && option("keys").is_none()
            && option("axis").is_none_or(|axis| axis.constant() == Some(0.0))
            && option("how").is_none_or(|how| {
                self.text_of(how)
                    .is_some_and(|how| how.starts_with("vertical") || how.starts_with("diagonal"))
            });
        let Some(parts) = values
            .first()
            .and_then(Value::as_sequence)
            .filter(|_| is_vertical)
        else {
            return Value::Unknown;
        };
        let frames: Vec<_> = parts.items.iter().flatten().filter_map(as_frame).collect();
        if let [first, rest @ ..] = &frames[..] {
            let place = &arguments[0].place;
            let stack = |all: Mapping, next: &&Arc<Mapping>| self.stacked(&all, next, place);
            return rest.iter().fold(Mapping::clone(first), stack).finish();
        }
        match &parts.element {
            series @ (Value::Quantity(_) | Value::Join(_) | Value::Opaque) => {
                as_number(self, series.clone(), expr)
            }
            element if as_frame(element).is_some() => element.clone(),
            _ => Value::Unknown,
        }
    }

    /// `pd.merge(left, right, ...)`.
    pub fn merge_function(&mut self, left: &Given<'p>, rest: &[Given<'p>]) -> Value {
        let value = self.take_operand(left).value;
        match as_frame(&value).filter(|_| left.is_positional()) {
            Some(frame) => self.merge_frames(frame, "merge", rest),
            None => {
                self.take_all(rest);
                Value::Unknown
            }
        }
    }

    /// `merge` and `join`. A name that both frames use, and that is no key, gets a suffix.
    pub fn merge_frames(&mut self, left: &Mapping, method: &str, arguments: &[Given<'p>]) -> Value {
        let values = self.take_all(arguments);
        let option = |keyword| position(arguments, keyword).map(|index| &values[index]);
        let text = |keyword, default| option(keyword).map_or(Some(default), |it| self.text_of(it));
        let suffixes = match (left.kind, method, option("suffixes")) {
            (MappingKind::Frame("polars"), ..) => Some("").zip(text("suffix", "_right")),
            (_, "join", _) => text("lsuffix", "").zip(text("rsuffix", "")),
            (_, _, None) => Some(("_x", "_y")),
            (_, _, Some(pair)) => self
                .names(pair)
                .and_then(|pair| pair.first().copied().zip(pair.get(1).copied())),
        };
        let is_plain = arguments.first().is_some_and(Given::is_positional)
            && arguments.iter().skip(1).all(|one| one.keyword.is_some());
        let keys = option("on").map_or(Some(Vec::new()), |on| self.names(on));
        let (Some((left_suffix, right_suffix)), Some(keys), true) = (suffixes, keys, is_plain)
        else {
            return Value::Unknown;
        };
        let is_natural = method == "merge"
            && ["on", "left_on", "left_index", "how"]
                .iter()
                .all(|&keyword| {
                    option(keyword)
                        .is_none_or(|it| keyword == "how" && self.text_of(it) != Some("cross"))
                });
        let nothing = left.with_entries(Vec::new());
        let right = as_frame(&values[0]).map_or(&nothing, |right| right);
        let is_key = |name: &str| {
            keys.contains(&name) || is_natural && left.entry(name).and(right.entry(name)).is_some()
        };
        let key_columns = |side: &Mapping| {
            let columns = side.entries.iter().filter(|(name, _)| is_key(name));
            side.with_entries(columns.cloned().collect())
        };
        let is_chosen = ["suffixes", "suffix", "lsuffix", "rsuffix"]
            .iter()
            .any(|&keyword| option(keyword).is_some());
        let mut all = self.stacked(&key_columns(left), &key_columns(right), &arguments[0].place);
        for (side, suffix, other, other_suffix) in [
            (left, left_suffix, right, right_suffix),
            (right, right_suffix, left, left_suffix),
        ] {
            for (name, column) in side.entries.iter().filter(|(name, _)| !is_key(name)) {
                if other.entry(name).is_some() {
                    all.set(&format!("{name}{suffix}"), column.clone());
                // The bare name may go to a column of the other frame that nobody declared.
                } else if !(is_chosen && other_suffix.is_empty()) {
                    all.set(name, column.clone());
                }
            }
        }
        all.finish()
    }
}
