//! Recursion over the input, which moves to a new stack segment where this one runs short.

/// Enough for [`LEVELS_PER_CHECK`] levels in a debug build, whose frames are the largest.
const RED_ZONE: usize = 512 << 10;
const SEGMENT: usize = 4 << 20;
const LEVELS_PER_CHECK: u32 = 8;

/// Runs one level of a recursion.
#[inline]
pub fn with_stack<T>(run: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, run)
}

/// Counts the levels of a recursion that is too hot to look at the stack on each.
#[derive(Clone, Copy, Default)]
pub struct Depth(u32);

impl Depth {
    pub fn descend(&mut self) -> Self {
        self.0 += 1;
        *self
    }

    pub fn ascend(&mut self) {
        self.0 -= 1;
    }

    #[inline]
    pub fn run<T>(self, level: impl FnOnce() -> T) -> T {
        if self.0.is_multiple_of(LEVELS_PER_CHECK) {
            checked(level)
        } else {
            level()
        }
    }
}

#[cold]
fn checked<T>(level: impl FnOnce() -> T) -> T {
    with_stack(level)
}
