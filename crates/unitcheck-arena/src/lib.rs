//! Quick allocation for a tree that is built, read once and dropped.
//!
//! The parser takes no allocator, so a crate such as `bumpalo` cannot serve it. [`WithArenas`] wraps
//! the global allocator instead. An arena counts its blocks and starts afresh only when all have
//! been freed, so one that outlives [`short_lived`] costs speed and nothing else.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{self, null_mut};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};

/// An arena is aligned to its size, so that the address of a block tells its arena.
const SIZE: usize = 8 << 20;
const ALIGNMENT: usize = 8;
/// A larger block is mostly a vector that will grow again.
const LARGEST_BLOCK: usize = 4 << 10;

/// Each has cache lines of its own.
#[repr(align(128))]
struct Arena {
    memory: AtomicPtr<u8>,
    is_taken: AtomicBool,
    given: AtomicUsize,
    /// Two threads that free at once may count as one. It is then too low for good, which is safe.
    freed: AtomicUsize,
}

static ARENAS: [Arena; 256] = [const {
    Arena {
        memory: AtomicPtr::new(null_mut()),
        is_taken: AtomicBool::new(true),
        given: AtomicUsize::new(0),
        freed: AtomicUsize::new(0),
    }
}; 256];

impl Arena {
    /// The only one that can hold `address`.
    #[inline]
    fn near(address: *mut u8) -> &'static Self {
        &ARENAS[address.addr() / SIZE % ARENAS.len()]
    }

    #[inline]
    fn holding(block: *mut u8) -> Option<&'static Self> {
        let arena = Self::near(block);
        let start = arena.memory.load(Relaxed).addr();
        (start != 0 && block.addr().wrapping_sub(start) < SIZE).then_some(arena)
    }

    fn take_if_empty(&self) -> bool {
        if self.is_taken.load(Relaxed) || self.is_taken.swap(true, Acquire) {
            return false;
        }
        let is_empty = self.freed.load(Acquire) == self.given.load(Relaxed);
        self.is_taken.store(is_empty, Release);
        is_empty
    }

    /// It comes taken, and lasts as long as the process.
    fn create() -> Option<&'static Self> {
        static ATTEMPTS: AtomicUsize = AtomicUsize::new(0);
        let layout = Layout::from_size_align(SIZE, SIZE).ok()?;
        if ATTEMPTS.fetch_add(1, Relaxed) >= MOST_ARENAS {
            return None;
        }
        // SAFETY: the size is not zero.
        let memory = unsafe { System.alloc(layout) };
        if memory.is_null() {
            return None;
        }
        let arena = Self::near(memory);
        if arena
            .memory
            .compare_exchange(null_mut(), memory, Release, Relaxed)
            .is_err()
        {
            // SAFETY: it was allocated above, and nothing refers to it.
            unsafe { System.dealloc(memory, layout) };
            return None;
        }
        Some(arena)
    }

    #[inline]
    fn count_freed(&self) {
        self.freed.store(self.freed.load(Acquire) + 1, Release);
    }
}

const MOST_ARENAS: usize = 64;

/// What this thread allocates from. It has no room outside [`Lease::fill`].
struct Cursor {
    next: Cell<*mut u8>,
    room: Cell<usize>,
    blocks: Cell<usize>,
    /// The arena that is likely to be in this processor's cache.
    last: Cell<Option<&'static Arena>>,
}

thread_local! {
    static CURSOR: Cursor = const {
        Cursor { next: Cell::new(null_mut()), room: Cell::new(0), blocks: Cell::new(0), last: Cell::new(None) }
    };
}

/// The sole right to allocate from an arena.
struct Lease(&'static Arena);

impl Lease {
    fn take() -> Option<Self> {
        CURSOR.with(|cursor| {
            // An outer call is filling its arena, and this one shares it.
            if !cursor.next.get().is_null() {
                return None;
            }
            let mut known = cursor.last.get().into_iter().chain(&ARENAS);
            let arena = known
                .find(|arena| arena.take_if_empty())
                .or_else(Arena::create)?;
            cursor.last.set(Some(arena));
            Some(Self(arena))
        })
    }

    fn fill<T>(&self, build: impl FnOnce() -> T) -> T {
        /// It also stops after a panic.
        struct Stop(&'static Arena);

        impl Drop for Stop {
            fn drop(&mut self) {
                CURSOR.with(|cursor| {
                    cursor.next.set(null_mut());
                    cursor.room.set(0);
                    self.0.given.fetch_add(cursor.blocks.take(), Relaxed);
                });
            }
        }

        let _stop = Stop(self.0);
        CURSOR.with(|cursor| {
            cursor.next.set(self.0.memory.load(Relaxed));
            cursor.room.set(SIZE);
        });
        build()
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.0.is_taken.store(false, Release);
    }
}

/// Builds a value in an arena, reads it and drops it.
pub fn short_lived<T, R>(build: impl FnOnce() -> T, read: impl FnOnce(&T) -> R) -> R {
    let lease = Lease::take();
    let value = match &lease {
        Some(lease) => lease.fill(build),
        None => build(),
    };
    read(&value)
}

/// Makes [`short_lived`] quick, as the global allocator. All else goes to the one inside.
pub struct WithArenas<A>(pub A);

// SAFETY: the blocks of an arena lie side by side inside it, at multiples of `ALIGNMENT`. Its memory
// is given out again only when every block has been counted as freed. All other blocks are `A`'s.
unsafe impl<A: GlobalAlloc> GlobalAlloc for WithArenas<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let size = layout.size().next_multiple_of(ALIGNMENT);
        CURSOR.with(|cursor| {
            let (block, room) = (cursor.next.get(), cursor.room.get());
            if size > room || size > LARGEST_BLOCK || layout.align() > ALIGNMENT {
                return unsafe { self.0.alloc(layout) };
            }
            cursor.next.set(block.wrapping_add(size));
            cursor.room.set(room - size);
            cursor.blocks.set(cursor.blocks.get() + 1);
            block
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { self.0.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match Arena::holding(block) {
            Some(arena) => arena.count_freed(),
            None => unsafe { self.0.dealloc(block, layout) },
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let Some(arena) = Arena::holding(block) else {
            return unsafe { self.0.realloc(block, layout, size) };
        };
        if size <= layout.size() {
            return block;
        }
        let moved = unsafe { self.alloc(Layout::from_size_align_unchecked(size, layout.align())) };
        if !moved.is_null() {
            unsafe { ptr::copy_nonoverlapping(block, moved, layout.size()) };
            arena.count_freed();
        }
        moved
    }
}
