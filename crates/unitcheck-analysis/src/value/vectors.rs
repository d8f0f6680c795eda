//! Arrays with a unit for each index.

use std::ops::Range;
use std::sync::Arc;

use super::{Doubt, Value};

/// Where the last run of a vector of unknown length ends.
pub const OPEN: u64 = u64::MAX;
/// What lies past this many runs is not followed.
const MOST_RUNS: usize = 512;

/// It is kept as runs of equal elements, so its length costs nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Vector {
    /// Each element with the index at which its run ends.
    runs: Vec<(u64, Value)>,
    pub layout: Layout,
}

/// The axis along which the units change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// The first, of however many.
    #[default]
    First,
    /// The first of two.
    Rows,
    /// The second of two.
    Columns,
}

impl Vector {
    pub fn of(items: impl IntoIterator<Item = Value>) -> Self {
        let mut vector = Self::default();
        items.into_iter().for_each(|item| vector.push(item, 1));
        vector
    }

    /// Any number of `element`.
    pub fn all(element: Value) -> Self {
        Self {
            runs: vec![(OPEN, element)],
            layout: Layout::First,
        }
    }

    pub fn laid_out(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    fn end(&self) -> u64 {
        self.runs.last().map_or(0, |&(end, _)| end)
    }

    pub fn length(&self) -> Option<u64> {
        Some(self.end()).filter(|&end| end != OPEN)
    }

    pub fn push(&mut self, element: Value, count: u64) {
        let (start, is_full) = (self.end(), self.runs.len() >= MOST_RUNS);
        let end = start.saturating_add(count);
        let element = if is_full { Value::Opaque } else { element };
        match self.runs.last_mut() {
            _ if end == start => {}
            Some(last) if last.1 == element => last.0 = end,
            _ => self.runs.push((end, element)),
        }
    }

    pub fn extend(&mut self, other: &Self) {
        for (indices, element) in other.runs() {
            self.push(element.clone(), indices.end - indices.start);
        }
    }

    pub fn repeated(&self, times: u64) -> Self {
        let (mut all, total) = (Self::default(), self.end().saturating_mul(times));
        if let [(_, only)] = &self.runs[..] {
            all.push(only.clone(), total);
        }
        while all.end() < total && all.runs.len() <= MOST_RUNS {
            all.extend(self);
        }
        all.push(Value::Opaque, total - all.end());
        all
    }

    pub fn runs(&self) -> impl Iterator<Item = (Range<u64>, &Value)> {
        let starts = [0].into_iter().chain(self.runs.iter().map(|&(end, _)| end));
        starts
            .zip(&self.runs)
            .map(|(start, (end, element))| (start..*end, element))
    }

    pub fn elements(&self) -> impl Iterator<Item = &Value> + Clone {
        self.runs.iter().map(|(_, element)| element)
    }

    pub fn item(&self, index: u64) -> Option<&Value> {
        self.runs
            .get(self.runs.partition_point(|&(end, _)| end <= index))
            .map(|(_, element)| element)
    }

    /// Each element, unless there are too many.
    pub fn items(&self) -> Option<Vec<Value>> {
        let length = self
            .length()
            .filter(|&length| length <= MOST_RUNS as u64 && self.layout != Layout::Columns)?;
        (0..length).map(|index| self.item(index).cloned()).collect()
    }

    /// Every `step`th element of `range`.
    pub fn slice(&self, range: Range<u64>, step: u64) -> Self {
        let before = |index: u64| {
            (index.clamp(range.start, range.end.max(range.start)) - range.start).div_ceil(step)
        };
        let mut part = Self::default().laid_out(self.layout);
        for (indices, element) in self.runs() {
            let is_endless = indices.end == OPEN && range.end == OPEN;
            part.push(
                element.clone(),
                if is_endless {
                    OPEN
                } else {
                    before(indices.end) - before(indices.start)
                },
            );
        }
        part
    }

    pub fn reversed(&self) -> Option<Self> {
        self.length()?;
        let (mut all, runs) = (
            Self::default().laid_out(self.layout),
            Vec::from_iter(self.runs()),
        );
        runs.into_iter()
            .rev()
            .for_each(|(indices, element)| all.push(element.clone(), indices.end - indices.start));
        Some(all)
    }

    /// The same with `part` in the place of `range`.
    pub fn spliced(&self, range: Range<u64>, part: &Self) -> Self {
        let range = range.start..range.end.min(self.end());
        let mut all = self.slice(0..range.start, 1);
        all.extend(&part.slice(
            0..if range.end == OPEN {
                OPEN
            } else {
                range.end.saturating_sub(range.start)
            },
            1,
        ));
        all.extend(&self.slice(all.end()..OPEN, 1));
        all
    }

    /// The runs over which neither changes, as far as both reach.
    pub fn zip<'v>(&'v self, other: &'v Self) -> Vec<(Range<u64>, &'v Value, &'v Value)> {
        let mut ends: Vec<u64> = self
            .runs
            .iter()
            .chain(&other.runs)
            .map(|&(end, _)| end)
            .collect();
        ends.sort_unstable();
        ends.dedup();
        let starts = [0].into_iter().chain(ends.iter().copied());
        starts
            .zip(&ends)
            .map_while(|(start, &end)| Some((start..end, self.item(start)?, other.item(start)?)))
            .collect()
    }

    /// The vector that has each of these values over its indices, which follow each other from zero.
    pub fn from_runs(runs: impl IntoIterator<Item = (Range<u64>, Value)>, layout: Layout) -> Self {
        let mut all = Self::default().laid_out(layout);
        runs.into_iter()
            .for_each(|(indices, element)| all.push(element, indices.end - indices.start));
        all
    }

    pub fn map(&self, mut change: impl FnMut(&Value) -> Value) -> Self {
        Self::from_runs(
            self.runs()
                .map(|(indices, element)| (indices, change(element))),
            self.layout,
        )
    }

    /// What any one element is.
    pub fn element(&self) -> Value {
        let any = Value::any_of(self.elements().cloned());
        if self.elements().any(|element| *element == Value::Unknown) {
            any.doubted(Doubt::UnknownItem)
        } else {
            any
        }
    }

    /// The same, if all elements agree.
    pub fn uniform(&self) -> Option<Value> {
        Some(self.element()).filter(|element| !matches!(element, Value::Join(_) | Value::Opaque))
    }

    pub(super) fn size(&self) -> u32 {
        self.runs.len() as u32
    }
}

impl From<Vector> for Value {
    fn from(vector: Vector) -> Self {
        let says_something =
            |element: &Value| element.holds_unit() || matches!(element, Value::Unusable(_));
        if vector.elements().any(says_something) {
            Self::Vector(Arc::new(vector))
        } else {
            vector.element()
        }
    }
}

impl Value {
    pub fn as_vector(&self) -> Option<&Vector> {
        match self {
            Self::Vector(vector) => Some(vector),
            _ => None,
        }
    }

    /// A vector, or a list of known length as the vector that NumPy makes of it.
    pub fn to_vector(&self) -> Option<Vector> {
        match self {
            Self::Vector(vector) => Some(Vector::clone(vector)),
            Self::Sequence(list) => {
                let is_number = |item: &Value| {
                    !matches!(
                        item.innermost(),
                        Self::Vector(_) | Self::Mapping(_) | Self::NotNumber(_)
                    )
                };
                let items = list
                    .items
                    .as_ref()
                    .filter(|items| items.iter().all(is_number))?;
                Some(Vector::of(
                    items.iter().map(|item| item.innermost().clone()),
                ))
            }
            _ => None,
        }
    }
}
