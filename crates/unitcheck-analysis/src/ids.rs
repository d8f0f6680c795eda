//! What modules, and the things in their trees, are known by.

use std::num::NonZeroU32;

/// A module as the [`Host`] numbers it: densely, from zero. Output never depends on the number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(pub u32);

/// The dotted name and the text of each signature file, sorted by name.
pub const LIBRARIES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/libraries.rs"));

/// The signature files come first, then the host's files. Leaving out zero makes each value smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(NonZeroU32);

impl ModuleId {
    fn at(index: u32) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index))
    }

    pub fn library(name: &str) -> Option<Self> {
        LIBRARIES
            .binary_search_by_key(&name, |&(name, _)| name)
            .ok()
            .map(|index| Self::at(index as u32))
    }

    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    pub fn file(self) -> Option<FileId> {
        self.0
            .get()
            .checked_sub(LIBRARIES.len() as u32 + 1)
            .map(FileId)
    }

    pub fn library_name(self) -> Option<&'static str> {
        LIBRARIES.get(self.index()).map(|&(name, _)| name)
    }

    pub fn is_library(self) -> bool {
        self.file().is_none()
    }
}

impl From<FileId> for ModuleId {
    fn from(file: FileId) -> Self {
        Self::at(file.0 + LIBRARIES.len() as u32)
    }
}

/// Something in the tree of a given module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct In<T> {
    pub module: ModuleId,
    pub id: T,
}

macro_rules! tree_ids {
    ($($id:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);
    )*};
}

tree_ids!(
    ExprId, ScopeId, SymbolId, FunctionId, ClassId, ImportId, NameId
);
