//! The files beside a run whose converted code could read what the run declares.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use unitcheck_analysis::{FileId, Host, SourceKind};

use crate::{Discovery, Workspace};

const ROOT_FILES: [&str; 4] = ["pyproject.toml", "setup.py", "setup.cfg", ".git"];

/// Those of the projects that hold `files`, but for `files` themselves.
pub(super) fn find(
    workspace: &Arc<Workspace>,
    files: &[FileId],
    discovery: Discovery,
) -> Vec<FileId> {
    let folder = |&file: &FileId| Some(workspace.path(file).parent()?.to_owned());
    let folders: BTreeSet<PathBuf> = files.iter().filter_map(folder).collect();
    let mut roots: Vec<PathBuf> = folders
        .iter()
        .map(|folder| root(folder).to_owned())
        .collect();
    roots.sort();
    roots.dedup_by(|inner, outer| inner.starts_with(outer));
    let given: FxHashSet<&FileId> = files.iter().collect();
    let may_convert = |file: &FileId| {
        workspace.source(*file).is_ok_and(|source| {
            let mut signs = ["impunity", "unitcheck"].iter();
            source.kind == SourceKind::Sipy || signs.any(|sign| source.text.contains(sign))
        })
    };
    let found = roots
        .into_iter()
        .filter_map(|root| discovery.find(workspace, &[root]).ok());
    found
        .flat_map(|(files, _)| files)
        .filter(|file| !given.contains(file) && may_convert(file))
        .collect()
}

/// The project's folder, or else the one from which the modules in `folder` are imported.
fn root(folder: &Path) -> &Path {
    let holds = |folder: &Path, name: &str| folder.join(name).exists();
    let is_root = |folder: &&Path| ROOT_FILES.iter().any(|name| holds(folder, name));
    (folder.ancestors().find(is_root))
        .or_else(|| folder.ancestors().find(|one| !holds(one, "__init__.py")))
        .unwrap_or(folder)
}
