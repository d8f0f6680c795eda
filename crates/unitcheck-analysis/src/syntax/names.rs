//! The names and short strings of one module, each kept once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use ruff_python_ast::name::Name;
use rustc_hash::FxBuildHasher;

use super::{NameId, SymbolId};

#[derive(Debug, Default)]
pub struct Names {
    /// Each with its symbol in the module's scope.
    entries: Vec<(Name, Option<SymbolId>)>,
    ids: HashTable<NameId>,
}

fn hash(text: &str) -> u64 {
    FxBuildHasher.hash_one(text.as_bytes())
}

impl Names {
    pub fn with_capacity(count: usize) -> Self {
        Self {
            entries: Vec::with_capacity(count),
            ids: HashTable::with_capacity(count),
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn find(&self, text: &str) -> Option<NameId> {
        self.find_hashed(hash(text), text)
    }

    #[inline]
    fn find_hashed(&self, hash: u64, text: &str) -> Option<NameId> {
        self.ids.find(hash, |&id| self.text(id) == text).copied()
    }

    pub fn intern(&mut self, text: &str) -> NameId {
        let hashed = hash(text);
        self.find_hashed(hashed, text).unwrap_or_else(|| {
            let id = NameId(self.entries.len() as u32);
            self.entries.push((Name::new(text), None));
            let rehash = |id: &NameId| hash(&self.entries[id.0 as usize].0);
            self.ids.insert_unique(hashed, id, rehash);
            id
        })
    }

    pub fn text(&self, id: NameId) -> &Name {
        &self.entries[id.0 as usize].0
    }

    pub fn global(&self, id: NameId) -> Option<SymbolId> {
        self.entries[id.0 as usize].1
    }

    pub fn global_mut(&mut self, id: NameId) -> &mut Option<SymbolId> {
        &mut self.entries[id.0 as usize].1
    }

    pub fn tighten(&mut self) {
        super::lower::tighten(&mut self.entries);
    }
}
