//! What each name of a body holds at one point, with a trail to go back along.
//!
//! A branch costs as much as it assigns, however many names the body has.

use std::num::NonZeroU32;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::syntax::{ExprId, NameId, SymbolId};
use crate::value::{Sourced, Value, Vector};

#[derive(Clone, Debug, Default)]
pub struct Slot {
    pub held: Sourced,
    /// What a value must be converted to when it is stored here.
    pub declared: Option<Value>,
    /// An array that began as bare numbers and has its unit from what was stored in it.
    pub filled: bool,
    /// What a `filled` array was given at each index, as long as those are known.
    pub parts: Option<Arc<Vector>>,
    /// Names with the same mark hold one list, array or frame, so a change in place reaches all.
    pub object: Option<Object>,
    /// What it may be a view or a part of.
    pub viewed: Option<Root>,
}

/// The name or attribute that an array was taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Root {
    Name(SymbolId),
    Attribute(NameId),
}

/// Known by the expression from which it first got a second name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Object(NonZeroU32);

impl Object {
    pub fn first_name(self) -> ExprId {
        ExprId(self.0.get() - 1)
    }
}

impl From<ExprId> for Object {
    fn from(expr: ExprId) -> Self {
        Self(NonZeroU32::MIN.saturating_add(expr.0))
    }
}

impl Slot {
    pub fn joined_value(&self, other: &Self) -> Sourced {
        if self.filled || other.filled {
            self.held.clone().join_item(other.held.clone())
        } else {
            self.held.clone().join(other.held.clone())
        }
    }

    fn join(&self, other: &Self) -> Self {
        Self {
            held: self.joined_value(other),
            declared: self.declared.as_ref().or(other.declared.as_ref()).cloned(),
            filled: self.filled || other.filled,
            parts: (self.parts.clone()).filter(|parts| other.parts.as_ref() == Some(parts)),
            object: self.object.filter(|_| self.object == other.object),
            viewed: self.viewed.or(other.viewed),
        }
    }
}

/// The slots that one path has assigned.
pub type Changes = Vec<(u32, Rc<Slot>)>;

#[derive(Clone, Copy)]
pub struct Checkpoint(usize);

#[derive(Clone, Default)]
pub struct Env {
    /// Every branch keeps what it replaces and hands on what it assigns, so these are shared.
    slots: Vec<Option<Rc<Slot>>>,
    trail: Vec<(u32, Option<Rc<Slot>>)>,
    /// The number of branches that the present point is inside.
    pub depth: u32,
    pub reachable: bool,
    /// Slots that were read before anything was assigned to them.
    pub read_early: FxHashSet<u32>,
    /// If asked for: everything that each slot has held.
    pub history: Option<FxHashMap<u32, Sourced>>,
}

impl Env {
    pub fn reset(&mut self, size: usize) {
        self.slots.clear();
        self.slots.resize_with(size, || None);
        self.trail.clear();
        self.read_early.clear();
        self.history.iter_mut().for_each(FxHashMap::clear);
        (self.depth, self.reachable) = (0, true);
    }

    pub fn get(&self, slot: u32) -> Option<&Slot> {
        self.slots.get(slot as usize)?.as_deref()
    }

    pub fn read(&mut self, slot: u32) -> Option<Value> {
        let value = self.get(slot).map(|state| state.held.value.clone());
        if value.is_none() {
            self.read_early.insert(slot);
        }
        value
    }

    #[inline]
    pub fn set(&mut self, slot: u32, state: impl Into<Rc<Slot>>) {
        let state = state.into();
        if self.history.is_some() || self.slots.len() <= slot as usize {
            self.prepare(slot, &state.held.value);
        }
        let place = &mut self.slots[slot as usize];
        if self.depth > 0 {
            self.trail.push((slot, place.take()));
        }
        *place = Some(state);
    }

    #[cold]
    fn prepare(&mut self, slot: u32, value: &Value) {
        if let Some(history) = &mut self.history {
            let all = Sourced::from(value.clone()).after(history.remove(&slot));
            history.insert(slot, all);
        }
        if self.slots.len() <= slot as usize {
            self.slots.resize(slot as usize + 1, None);
        }
    }

    /// Adds what a slot holds to its history, which may begin `anew` with that.
    pub fn note_in_history(&mut self, slot: u32, anew: bool) {
        if let (Some(history), true) = (&mut self.history, anew) {
            history.remove(&slot);
        }
        if let Some(value) = self.get(slot).map(|state| state.held.value.clone()) {
            self.prepare(slot, &value);
        }
    }

    /// Replaces what a slot holds, and keeps the rest.
    pub fn update(&mut self, slot: u32, value: Value) {
        let mut state = self.get(slot).cloned().unwrap_or_default();
        state.held.value = value;
        self.change(slot, state);
    }

    /// Applies `change` to what each slot holds.
    pub fn change_all(&mut self, change: impl Fn(&Value) -> Value) {
        for slot in 0..self.slots.len() as u32 {
            let Some(old) = self.get(slot) else { continue };
            let value = change(&old.held.value);
            if value != old.held.value {
                self.set(
                    slot,
                    Slot {
                        held: value.into(),
                        ..old.clone()
                    },
                );
            }
        }
    }

    pub fn mark_object(&mut self, slots: [u32; 2], object: Object) {
        for slot in slots {
            if let Some(state) = self.get(slot).filter(|state| state.object != Some(object)) {
                self.set(
                    slot,
                    Slot {
                        object: Some(object),
                        ..state.clone()
                    },
                );
            }
        }
    }

    /// Takes the assignment that `slot` just had for a change in place of `object`.
    pub fn keep_object(&mut self, (slot, object): (u32, Object)) {
        if let Some(state) = self.get(slot) {
            self.change(
                slot,
                Slot {
                    object: Some(object),
                    ..state.clone()
                },
            );
        }
    }

    /// Like [`Self::set`] for a change in place, which other names for the object see too.
    pub fn change(&mut self, slot: u32, state: Slot) {
        let slots = if state.object.is_some() {
            self.slots.len() as u32
        } else {
            0
        };
        for other in (0..slots).filter(|&other| other != slot) {
            if let Some(old) = self
                .get(other)
                .filter(|old| old.object == state.object && old.held.value != state.held.value)
            {
                let mut changed = Slot {
                    held: state.held.clone(),
                    ..old.clone()
                };
                changed.held.sites.editable = false;
                self.set(other, changed);
            }
        }
        self.set(slot, state);
    }

    /// Says what `slot`, which has just been assigned in place, is still a view of.
    pub fn keep_view(&mut self, slot: u32, viewed: Option<Root>) {
        if let Some(Some(state)) = self.slots.get_mut(slot as usize) {
            Rc::make_mut(state).viewed = viewed;
        }
    }

    /// The slots that may be views of `root`.
    pub fn views_of(&self, root: Root) -> Vec<u32> {
        (0..self.slots.len() as u32)
            .filter(|&slot| {
                self.get(slot)
                    .is_some_and(|state| state.viewed == Some(root))
            })
            .collect()
    }

    pub fn enter(&mut self) -> Checkpoint {
        self.depth += 1;
        self.checkpoint()
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.trail.len())
    }

    pub fn changes(&self, mark: Checkpoint) -> Changes {
        if self.trail.len() == mark.0 {
            return Changes::new();
        }
        let mut slots: SmallVec<[u32; 8]> =
            self.trail[mark.0..].iter().map(|&(slot, _)| slot).collect();
        slots.sort_unstable();
        slots.dedup();
        slots
            .into_iter()
            .filter_map(|slot| Some((slot, self.slots[slot as usize].clone()?)))
            .collect()
    }

    /// Everything that each slot assigned since `mark` has held since then, joined.
    pub fn everything_since(&self, mark: Checkpoint) -> Changes {
        let mut all = self.changes(mark);
        for (slot, old) in self.trail[mark.0..].iter().rev() {
            if let (Some(old), Ok(index)) =
                (old, all.binary_search_by_key(slot, |&(known, _)| known))
            {
                all[index].1 = old.join(&all[index].1).into();
            }
        }
        all
    }

    /// Goes back to `mark`, and gives the path that was walked if it reaches its end.
    pub fn leave(&mut self, mark: Checkpoint) -> Option<Changes> {
        let path = self.reachable.then(|| self.changes(mark));
        for (slot, old) in self.trail.drain(mark.0..).rev() {
            self.slots[slot as usize] = old;
        }
        (self.depth, self.reachable) = (self.depth - 1, true);
        path
    }

    /// What holds after any one of `paths` from here.
    pub fn joined(&self, paths: Vec<Changes>) -> Changes {
        let count = paths.len();
        let longer = |mut all: Changes, mut path: Changes| {
            if all.is_empty() {
                return path;
            }
            all.append(&mut path);
            all
        };
        let mut all = paths.into_iter().fold(Changes::new(), longer);
        all.sort_by_key(|&(slot, _)| slot);
        let mut joined = Changes::with_capacity(all.len());
        let mut all = all.into_iter().peekable();
        while let Some((slot, mut state)) = all.next() {
            let mut seen = 1;
            while let Some((_, other)) = all.next_if(|&(next, _)| next == slot) {
                (state, seen) = (state.join(&other).into(), seen + 1);
            }
            if let Some(before) = self.get(slot).filter(|_| seen < count) {
                state = before.join(&state).into();
            }
            joined.push((slot, state));
        }
        joined
    }

    pub fn merge(&mut self, paths: Vec<Changes>) {
        self.reachable = !paths.is_empty();
        if paths.iter().all(Changes::is_empty) {
            return;
        }
        for (slot, state) in self.joined(paths) {
            self.set(slot, state);
        }
    }
}
