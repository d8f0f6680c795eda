//! Values that exist once for the life of the process, and memos of functions over them.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// Compares by address and hashes by content, so nothing depends on the order of interning.
pub(crate) struct Interned<T: 'static>(&'static (u64, T));

impl<T> Clone for Interned<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Interned<T> {}

impl<T> PartialEq for Interned<T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl<T> Eq for Interned<T> {}

impl<T> Hash for Interned<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.0);
    }
}

impl<T> Interned<T> {
    pub fn get(self) -> &'static T {
        &self.0.1
    }
}

impl<T> Deref for Interned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.get()
    }
}

/// A part of an interned value that follows from the rest, and so is neither compared nor hashed.
pub(crate) struct Cached<T>(OnceLock<T>);

impl<T> Cached<T> {
    pub fn new() -> Self {
        Self(OnceLock::new())
    }

    pub fn get_or_init(&self, work_out: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(work_out)
    }
}

impl<T> PartialEq for Cached<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Cached<T> {}

impl<T> Hash for Cached<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

pub(crate) struct Interner<T: 'static>(Mutex<FxHashMap<&'static T, Interned<T>>>);

impl<T: Hash + Eq> Interner<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(FxHashMap::with_hasher(FxBuildHasher)))
    }

    pub fn intern(&self, value: T) -> Interned<T> {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&found) = all.get(&value) {
            return found;
        }
        let interned = Interned(Box::leak(Box::new((FxBuildHasher.hash_one(&value), value))));
        all.insert(interned.get(), interned);
        interned
    }
}

/// Evaluates `$compute` once for each key on each thread, so that a hit takes no lock.
macro_rules! memoised {
    ($key:expr, $Key:ty => $Value:ty, $compute:expr) => {{
        thread_local! {
            static MEMO: std::cell::RefCell<rustc_hash::FxHashMap<$Key, $Value>> = const {
                std::cell::RefCell::new(rustc_hash::FxHashMap::with_hasher(
                    rustc_hash::FxBuildHasher,
                ))
            };
        }
        let key = $key;
        MEMO.with_borrow(|memo| memo.get(&key).copied())
            .unwrap_or_else(|| {
                let value = $compute;
                MEMO.with_borrow_mut(|memo| memo.insert(key, value));
                value
            })
    }};
}

pub(crate) use memoised;
