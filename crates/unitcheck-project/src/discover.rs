//! From the paths that the user gave to the files to check.

use std::collections::BTreeMap;
use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use ignore::{DirEntry, WalkBuilder};
use unitcheck_analysis::FileId;

use crate::imports::is_site_packages;
use crate::{Failure, SettingsError, Workspace, absolute, cause, source_kind};

const TOOL_FOLDERS: &[&str] = &[
    ".bzr",
    ".direnv",
    ".eggs",
    ".git",
    ".hg",
    ".ipynb_checkpoints",
    ".mypy_cache",
    ".nox",
    ".pixi",
    ".pyenv",
    ".pytest_cache",
    ".ruff_cache",
    ".svn",
    ".tox",
    ".venv",
    "__pycache__",
    "__pypackages__",
    "node_modules",
];

/// Skipped unless they are packages, as a `dist` for distances would be.
const BUILD_FOLDERS: &[&str] = &["_build", "dist", "venv"];

#[derive(Debug, thiserror::Error)]
pub enum DiscoverError {
    #[error("cannot check `{}`: {}", .0.display(), cause(.1))]
    Path(PathBuf, io::Error),
    #[error(transparent)]
    Settings(#[from] SettingsError),
}

#[derive(Clone, Copy, Debug)]
pub struct Discovery {
    pub respect_gitignore: bool,
    /// Whether exclusions hold even for a path that was named.
    pub force_exclude: bool,
}

/// Whether a folder is a virtual environment, a cache or the store of a version control system.
pub fn is_tool_folder(folder: &Path) -> bool {
    is_named(folder, TOOL_FOLDERS)
        || folder.join("pyvenv.cfg").exists()
        || folder.join("conda-meta").exists()
}

fn is_named(folder: &Path, names: &[&str]) -> bool {
    folder
        .file_name()
        .is_some_and(|name| names.iter().any(|&known| name == known))
}

fn is_skipped(folder: &Path) -> bool {
    is_tool_folder(folder)
        || is_site_packages(folder)
        || is_named(folder, BUILD_FOLDERS) && !folder.join("__init__.py").exists()
}

impl Discovery {
    /// The files, each once and in the order of their paths, and the folders that cannot be read.
    pub fn find(
        self,
        workspace: &Arc<Workspace>,
        paths: &[PathBuf],
    ) -> Result<(Vec<FileId>, Vec<Failure>), DiscoverError> {
        let (mut found, mut failures) = (Vec::new(), Vec::new());
        // One walk enters no link to a folder, so only a link to a file can give it twice.
        let mut may_have_aliases = paths.len() > 1;
        for given in paths {
            let path = absolute(given);
            let metadata = fs::metadata(given);
            let is_folder = metadata.as_ref().is_ok_and(|metadata| metadata.is_dir());
            if let Err(error) = metadata
                && (error.kind() == io::ErrorKind::NotFound || !path.is_symlink())
            {
                return Err(DiscoverError::Path(given.clone(), error));
            }
            if self.skips_named(workspace, &path, is_folder) {
                continue;
            }
            if is_folder {
                // Faulty settings are an error even where they leave no file to check.
                workspace.settings(&path.join("pyproject.toml"))?;
                may_have_aliases |= self.walk(workspace, &path, &mut found, &mut failures);
            } else {
                found.push(path);
            }
        }
        sort(&mut found);
        found.dedup();
        if may_have_aliases {
            found = without_aliases(found);
        }
        failures.sort();
        failures.dedup();
        let file = |path: PathBuf| {
            workspace.settings(&path)?;
            Ok(workspace.file(&path))
        };
        let files = found
            .into_iter()
            .map(file)
            .collect::<Result<_, SettingsError>>()?;
        Ok((files, failures))
    }

    /// Whether a path that the user named is passed over all the same.
    pub fn skips_named(self, workspace: &Workspace, path: &Path, is_folder: bool) -> bool {
        if !self.force_exclude {
            return false;
        }
        let current = absolute(Path::new("."));
        path.ancestors().enumerate().any(|(height, path)| {
            let is_folder = is_folder || height > 0;
            is_excluded(workspace, path, is_folder)
                || is_folder && !current.starts_with(path) && is_skipped(path)
        })
    }

    /// Tells whether it found a link.
    fn walk(
        self,
        workspace: &Arc<Workspace>,
        root: &Path,
        found: &mut Vec<PathBuf>,
        failures: &mut Vec<Failure>,
    ) -> bool {
        let honour_exclude = !is_excluded(workspace, root, true);
        let workspace = Arc::clone(workspace);
        let wanted = move |entry: &DirEntry| {
            let path = entry.path();
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            let of_interest = if is_folder {
                !is_skipped(path)
            } else {
                is_source(entry)
            };
            of_interest && !(honour_exclude && is_excluded(&workspace, path, is_folder))
        };
        let walk = WalkBuilder::new(root)
            .standard_filters(self.respect_gitignore)
            .hidden(false)
            // A `.gitignore` counts without a repository too, but never from above one.
            .require_git(root.ancestors().any(|folder| folder.join(".git").exists()))
            .filter_entry(wanted)
            .build();
        let mut has_link = false;
        for entry in walk {
            match entry {
                Ok(entry)
                    if entry.depth() > 0
                        && !entry.file_type().is_some_and(|kind| kind.is_dir()) =>
                {
                    has_link |= entry.path_is_symlink();
                    found.push(entry.into_path());
                }
                Ok(_) => {}
                Err(error) => failures.extend(Failure::of_walk(&error, root)),
            }
        }
        has_link
    }
}

/// Links to folders are not followed, and a link to nothing, such as an editor's lock, is no file.
fn is_source(entry: &DirEntry) -> bool {
    let leads_to_file = || match fs::metadata(entry.path()) {
        Ok(metadata) => !metadata.is_dir(),
        Err(error) => error.kind() != io::ErrorKind::NotFound,
    };
    // macOS leaves `._name.py` files of its own metadata on shared disks.
    let is_metadata = entry.file_name().as_encoded_bytes().starts_with(b"._");
    source_kind(entry.path()).is_some()
        && !is_metadata
        && (!entry.path_is_symlink() || leads_to_file())
}

fn is_excluded(workspace: &Workspace, path: &Path, is_folder: bool) -> bool {
    workspace
        .settings(path)
        .is_ok_and(|settings| settings.excludes(path, is_folder))
}

/// In the order of `Path`, which would split both paths for each comparison.
fn sort(paths: &mut [PathBuf]) {
    let key = |&byte: &u8| {
        if path::is_separator(byte.into()) {
            0
        } else {
            byte
        }
    };
    paths.sort_by_cached_key(|path| {
        Vec::from_iter(path.as_os_str().as_encoded_bytes().iter().map(key))
    });
}

/// Keeps one path of a file that links give several: its real one, or else the first.
fn without_aliases(paths: Vec<PathBuf>) -> Vec<PathBuf> {
    if paths.len() < 2 {
        return paths;
    }
    let mut by_real = BTreeMap::new();
    let mut folders = BTreeMap::new();
    for path in paths {
        let real = match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) if !path.is_symlink() => {
                let real = folders
                    .entry(folder.to_owned())
                    .or_insert_with(|| folder.canonicalize().ok());
                real.as_ref().map(|folder| folder.join(name))
            }
            _ => path.canonicalize().ok(),
        };
        let real = real.unwrap_or_else(|| path.clone());
        if path == real || !by_real.contains_key(&real) {
            by_real.insert(real, path);
        }
    }
    let mut paths: Vec<_> = by_real.into_values().collect();
    sort(&mut paths);
    paths
}

impl Failure {
    /// `None` for a fault in an ignore file, which Git passes over too.
    pub fn of_walk(error: &ignore::Error, path: &Path) -> Option<Self> {
        let message = match error {
            ignore::Error::WithPath { path, err } => return Self::of_walk(err, path),
            ignore::Error::WithDepth { err, .. } => return Self::of_walk(err, path),
            ignore::Error::Loop { child, .. } => {
                return Some(Self::new(child, "is a link to a folder that holds it"));
            }
            ignore::Error::Io(error) => {
                let inner = error
                    .get_ref()
                    .and_then(|inner| inner.source()?.downcast_ref());
                format!("cannot be read: {}", cause(inner.unwrap_or(error)))
            }
            _ => return None,
        };
        Some(Self::new(path, message))
    }
}
