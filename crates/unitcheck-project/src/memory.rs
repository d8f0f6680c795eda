//! The memory that the system still allows this process, under `ulimit -v` or `ulimit -d`.
//!
//! An allocation past such a limit would end the process, so work that may not fit is refused first.

use std::collections::BTreeMap;
use std::fs;
use std::sync::{Mutex, OnceLock, PoisonError};

use unitcheck_analysis::{FileId, Turn};

use crate::STACK_SIZE;
use crate::files::Shared;

/// The allocator asks for 32 MiB at a time, and for as much again to align them.
const RESERVE: usize = 64 << 20;
/// Its stack, and a heap of each of the two allocators.
const PER_THREAD: usize = STACK_SIZE + 2 * RESERVE;
// For each byte of source: its tree, and the most that parsing sound code takes on the way.
const KEPT_PER_BYTE: usize = 16;
const PEAK_PER_BYTE: usize = 250;

/// Each limit's line in `/proc/self/limits`, and the line of `/proc/self/status` that it bounds.
const LIMITS: [(&str, &str); 2] = [
    ("Max address space", "VmSize:"),
    ("Max data size", "VmData:"),
];

#[derive(Default)]
pub(crate) struct Memory {
    limits: OnceLock<Vec<(usize, &'static str)>>,
    turn: Mutex<()>,
    refused: Shared<BTreeMap<u32, String>>,
}

impl Memory {
    /// None if there is no limit, or no telling.
    pub fn free(&self) -> Option<usize> {
        let limits = self.limits.get_or_init(|| {
            let table = fs::read_to_string("/proc/self/limits").unwrap_or_default();
            let limit = |(name, used)| Some((number_after(&table, name)?, used));
            LIMITS.into_iter().filter_map(limit).collect()
        });
        limits.first()?;
        let status = fs::read("/proc/self/status").ok()?;
        let status = String::from_utf8_lossy(&status);
        let left = |&(limit, used): &(usize, &str)| {
            Some(limit.saturating_sub((number_after(&status, used)? << 10) + RESERVE))
        };
        limits.iter().filter_map(left).min()
    }

    /// Large files are parsed in turn. `needed` is given the bytes that are free.
    pub fn admit(&self, file: FileId, needed: &dyn Fn(usize) -> usize) -> Result<Turn<'_>, String> {
        let Some(free) = self.free() else {
            return Ok(None);
        };
        // What is set aside for each thread covers a small file.
        let bytes = needed(free);
        if bytes <= free.min(RESERVE) {
            return Ok(None);
        }
        let turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        self.check(file, || bytes)?;
        Ok(Some(turn))
    }

    /// Whether `file` fits at this moment.
    pub fn check(&self, file: FileId, needed: impl FnOnce() -> usize) -> Result<(), String> {
        let Some(free) = self.free() else {
            return Ok(());
        };
        let bytes = needed();
        if bytes <= free {
            return Ok(());
        }
        let cause = format!(
            "the file needs about {} MiB of memory, and the limit on this process leaves {} MiB",
            bytes.div_ceil(1 << 20),
            free >> 20
        );
        self.refused.write().insert(file.0, cause.clone());
        Err(cause)
    }

    pub fn take_refused(&self) -> Vec<(FileId, String)> {
        let refused = std::mem::take(&mut *self.refused.write()).into_iter();
        refused.map(|(file, cause)| (FileId(file), cause)).collect()
    }

    /// How many threads there is room for, if each may meet the largest of files of these sizes.
    pub fn most_threads(&self, sizes: impl Iterator<Item = usize>) -> Option<usize> {
        let free = self.free()?;
        let (all, largest) = sizes.fold((0_usize, 0), |(all, largest), size| {
            (all.saturating_add(size), size.max(largest))
        });
        let each = PER_THREAD.saturating_add(largest.saturating_mul(PEAK_PER_BYTE));
        Some(free.saturating_sub(all.saturating_mul(KEPT_PER_BYTE)) / each)
    }
}

/// None also for `unlimited`.
fn number_after(table: &str, name: &str) -> Option<usize> {
    let rest = table.lines().find_map(|line| line.strip_prefix(name))?;
    rest.split_whitespace().next()?.parse().ok()
}
