//! Whether any declared unit can reach a file, in it or through its imports.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::Resolver;
use super::declares::declares;
use super::paths::files_of;
use crate::ids::FileId;
use crate::program::{Modules, PerModule};
use crate::syntax::Outline;

const OUT_OF_REACH: u8 = 1;
const IN_REACH: u8 = 2;

/// What is known so far of the files that units reach.
#[derive(Default)]
pub struct Reach {
    files: PerModule<OfFile>,
    /// Some module is known to declare a unit.
    has_units: AtomicBool,
}

#[derive(Default)]
struct OfFile {
    imported: OnceLock<Option<Arc<[FileId]>>>,
    is_claimed: AtomicBool,
    reach: AtomicU8,
}

impl Reach {
    fn of(&self, file: FileId) -> &OfFile {
        self.files.get(file.into())
    }

    fn reaches(&self, file: FileId) -> bool {
        self.of(file).reach.load(Relaxed) == IN_REACH
    }

    /// Whether no other check will look into `file`. Ask once every file has been looked ahead of.
    pub fn is_left_alone(&self, file: FileId) -> bool {
        !self.has_units.load(Relaxed) && !self.of(file).is_claimed.load(Relaxed)
    }

    /// Whether a module that is being read imports one that units are known to reach. Building its
    /// tree now spares parsing it again.
    pub fn will_reach(&self, modules: &Modules, file: FileId, outline: &Outline) -> bool {
        self.has_units.load(Relaxed)
            && modules.installed_package(file).is_none()
            && files_of(modules, file, &outline.imports)
                .into_iter()
                .any(|next| self.reaches(next))
    }
}

pub fn units_can_reach(resolver: &Resolver, start: FileId) -> bool {
    let (modules, found) = (resolver.modules, &resolver.shared.reach);
    if modules.outline(start.into()).is_none() || !modules.is_sound_without_units(start) {
        return true;
    }
    let reach = |file: FileId| &found.of(file).reach;
    let mut seen = FxHashSet::from_iter([start]);
    let mut waiting = VecDeque::from([start]);
    while let Some(file) = waiting.pop_front() {
        let known = reach(file).load(Relaxed);
        if known == OUT_OF_REACH {
            continue;
        }
        let Some(next) = imported(resolver, file).filter(|_| known != IN_REACH) else {
            reach(start).store(IN_REACH, Relaxed);
            return true;
        };
        waiting.extend(next.iter().filter(|&&next| seen.insert(next)));
    }
    seen.into_iter()
        .for_each(|file| reach(file).store(OUT_OF_REACH, Relaxed));
    false
}

/// Reads what `file` imports, and the installed modules behind that, while other threads are busy
/// with other files. True if units turn out to reach it.
pub fn look_ahead(resolver: &Resolver, file: FileId) -> bool {
    let (modules, found) = (resolver.modules, &resolver.shared.reach);
    let direct = imported(resolver, file).unwrap_or_default();
    let mut waiting = direct.to_vec();
    while let Some(next) = waiting.pop() {
        if !found.of(next).is_claimed.swap(true, Relaxed) {
            let behind = imported(resolver, next).unwrap_or_default();
            waiting.extend(
                behind
                    .iter()
                    .filter(|&&one| modules.installed_package(one).is_some()),
            );
        }
    }
    let is_reached = direct.iter().any(|&next| found.reaches(next));
    if is_reached {
        found.of(file).reach.store(IN_REACH, Relaxed);
    }
    is_reached
}

/// The files that `file` imports, whether it declares units or not.
pub(super) fn directly_imported(resolver: &Resolver, file: FileId) -> Arc<[FileId]> {
    imported(resolver, file).unwrap_or_else(|| {
        let imports = &resolver.tree(file.into()).imports;
        files_of(
            resolver.modules,
            file,
            imports.iter().map(|import| &import.path),
        )
        .into()
    })
}

/// The files that units could come from, or None if `file` declares some itself.
fn imported(resolver: &Resolver, file: FileId) -> Option<Arc<[FileId]>> {
    let (modules, host) = (resolver.modules, &resolver.modules.host);
    let found = &resolver.shared.reach;
    let cached = &found.of(file).imported;
    if let Some(known) = cached.get() {
        return known.clone();
    }
    // A package may define units for all of its modules.
    let mut files: Vec<FileId> = [
        host.stub(file),
        host.package(file, 1),
        host.package(file, 2),
    ]
    .into_iter()
    .flatten()
    .collect();
    files.extend(match modules.outline(file.into()) {
        Some(outline) => {
            // No body of an installed module without units is read, nor what such a body imports.
            let is_read = modules.installed_package(file).is_none();
            files_of(
                modules,
                file,
                outline
                    .imports
                    .iter()
                    .chain(outline.local_imports.iter().filter(|_| is_read)),
            )
        }
        None if declares(resolver, modules.module(file.into())) => {
            found.of(file).reach.store(IN_REACH, Relaxed);
            found.has_units.store(true, Relaxed);
            return cached.get_or_init(|| None).clone();
        }
        None => files_of(
            modules,
            file,
            modules
                .module(file.into())
                .tree
                .imports
                .iter()
                .map(|import| &import.path),
        ),
    });
    files.sort_unstable_by_key(|file| file.0);
    files.dedup();
    cached.get_or_init(|| Some(files.into())).clone()
}
