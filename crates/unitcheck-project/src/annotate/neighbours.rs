//! The files beside a run whose converted code could read what the run declares.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use rustc_hash::FxHashSet;
use unitcheck_analysis::{FileId, Host, SourceKind};

use crate::{Workspace, is_tool_folder, source_kind};

const ROOT_FILES: [&str; 4] = ["pyproject.toml", "setup.py", "setup.cfg", ".git"];

/// Those of the projects that hold `files`, but for `files` themselves. Excluded code runs like any
/// other, so no setting counts here.
pub(super) fn find(workspace: &Workspace, files: &[FileId]) -> Vec<FileId> {
    let folder = |&file: &FileId| Some(workspace.path(file).parent()?.to_owned());
    let folders: BTreeSet<PathBuf> = files.iter().filter_map(folder).collect();
    let mut roots: Vec<PathBuf> = folders.iter().map(|one| root(one).to_owned()).collect();
    roots.sort();
    roots.dedup_by(|inner, outer| inner.starts_with(outer));
    let given: FxHashSet<&FileId> = files.iter().collect();
    let may_convert = |file: &FileId| {
        workspace.source(*file).is_ok_and(|source| {
            let mut signs = ["impunity", "unitcheck"].iter();
            source.kind == SourceKind::Sipy || signs.any(|sign| source.text.contains(sign))
        })
    };
    (sources(roots).iter())
        .map(|path| workspace.file(path))
        .filter(|file| !given.contains(file) && may_convert(file))
        .collect()
}

/// The project's folder, or else the outermost from which the modules in `folder` are likely imported.
fn root(folder: &Path) -> &Path {
    let holds = |folder: &Path, name: &str| folder.join(name).exists();
    let is_root = |folder: &&Path| ROOT_FILES.iter().any(|name| holds(folder, name));
    folder.ancestors().find(is_root).unwrap_or_else(|| {
        let outside = folder.ancestors().find(|one| !holds(one, "__init__.py"));
        let outside = outside.unwrap_or(folder);
        let here = env::current_dir()
            .ok()
            .filter(|here| here.parent().is_some());
        let current = outside
            .ancestors()
            .find(|one| Some(*one) == here.as_deref());
        current.unwrap_or(outside)
    })
}

fn sources(mut folders: Vec<PathBuf>) -> BTreeSet<PathBuf> {
    let mut found = BTreeSet::new();
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let path = entry.path();
            if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                found.extend((source_kind(&path).is_some() && path.is_file()).then_some(path));
            } else if !is_tool_folder(&path) && !path.ends_with("site-packages") {
                folders.push(path);
            }
        }
    }
    found
}
