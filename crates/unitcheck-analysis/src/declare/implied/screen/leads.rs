//! The parts of a module in which implied units could disagree.

use ruff_text_size::TextSize;

use super::ends::Gathering;
use crate::syntax::{Ends, Mentions, NameHash, Part};

/// Enough for most names to be turned away without a search.
const BUCKETS: usize = 4096;

#[derive(Default)]
pub struct Leads {
    /// A place in the first line of each such function, in order.
    pub functions: Vec<TextSize>,
    pub is_outside_functions: bool,
}

impl Leads {
    /// `imported` has the names that other modules define with a unit. Where `is_declared`,
    /// a declaration may be the other end, so one word is enough.
    pub fn of<'m>(
        own: &Mentions,
        imported: impl Iterator<Item = &'m (NameHash, Ends)>,
        is_declared: bool,
    ) -> Self {
        let used = imported.filter(|(name, _)| own.foreign.binary_search(name).is_ok());
        let given: Vec<(NameHash, Ends)> = used.copied().collect();
        if given.is_empty() && !own.has_leads && !is_declared {
            return Self::default();
        }
        Self::with(own, given, is_declared)
    }

    /// `given` has those of the imported names that the module uses.
    pub(super) fn with(
        own: &Mentions,
        mut given: Vec<(NameHash, Ends)>,
        is_declared: bool,
    ) -> Self {
        for &(name, other) in &own.renamed {
            let same = given
                .iter()
                .filter(|(one, _)| *one == name)
                .map(|&(_, ends)| (other, ends));
            given.extend(same.collect::<Vec<_>>());
        }
        given.extend(&own.gives);
        given.sort_unstable_by_key(|&(name, ends)| (name, ends.given, ends.all));
        given.dedup();
        let mut known = [false; BUCKETS];
        for (name, _) in &given {
            known[*name as usize % BUCKETS] = true;
        }

        let is_lead = |parts: &[&Part]| {
            let ends = parts.iter().fold(own.options, |all, part| all | part.ends);
            let mut gathering = Gathering::of(ends);
            for part in parts.iter().filter(|_| !given.is_empty()) {
                let names = &own.names[part.names.start as usize..part.names.end as usize];
                for name in names.iter().filter(|&&name| known[name as usize % BUCKETS]) {
                    let first = given.partition_point(|(one, _)| one < name);
                    let same = given[first..].iter().take_while(|(one, _)| one == name);
                    same.for_each(|&(_, used)| gathering.add(used));
                }
            }
            gathering.may_disagree() || is_declared && gathering.ends.worded > 0
        };
        let parts = || own.parts.iter();
        let outside = Vec::from_iter(parts().filter(|part| part.function.is_none()));
        Self {
            functions: parts()
                .filter_map(|part| part.function.filter(|_| is_lead(&[part])))
                .collect(),
            is_outside_functions: is_lead(&outside),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.functions.is_empty() && !self.is_outside_functions
    }
}
