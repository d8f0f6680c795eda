//! Something for each module, which threads read without a lock.

use std::sync::OnceLock;

use crate::ids::ModuleId;

/// Chunk `n` holds 2^n entries, so that an entry never moves.
pub struct PerModule<T>([OnceLock<Box<[T]>>; 33]);

impl<T> Default for PerModule<T> {
    fn default() -> Self {
        Self([const { OnceLock::new() }; 33])
    }
}

impl<T: Default> PerModule<T> {
    #[inline]
    pub fn get(&self, id: ModuleId) -> &T {
        let position = id.index() + 1;
        let chunk = position.ilog2() as usize;
        let fill = || (0..1_usize << chunk).map(|_| T::default()).collect();
        &self.0[chunk].get_or_init(fill)[position - (1 << chunk)]
    }
}
