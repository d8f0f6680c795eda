//! The file system as imports see it: cached listings, zip archives, and a record of what was read.

mod archive;
mod listing;
mod stamp;

use std::ffi::OsString;
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rustc_hash::{FxHashMap, FxHashSet};

use self::archive::Archive;
use self::listing::Listing;
use self::stamp::Stamp;
use crate::ReadError;

/// A notebook's outputs count, so this lies far above the analysis's limit on source text.
const MAX_FILE_MIB: u64 = 256;

/// Makes a path absolute and drops its `.` and `..`, resolving a link only where `..` leaves it.
pub fn absolute(path: &Path) -> PathBuf {
    let path = if path.as_os_str().is_empty() {
        Path::new(".")
    } else {
        path
    };
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut result = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir {
            if result.is_symlink() {
                result = result.canonicalize().unwrap_or(result);
            }
            result.pop();
        } else {
            result.push(component);
        }
    }
    result
}

/// What went wrong, to follow a colon: in lower case and without the system's error number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    let mut characters = text.split(" (os error").next().unwrap_or_default().chars();
    characters
        .next()
        .map(|first| first.to_ascii_lowercase())
        .into_iter()
        .chain(characters)
        .collect()
}

/// A lock that outlives a panic: what it guards is only ever added to, one whole entry at a time.
#[derive(Default)]
pub(crate) struct Shared<T>(RwLock<T>);

impl<T> Shared<T> {
    pub(crate) fn read(&self) -> RwLockReadGuard<'_, T> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn write(&self) -> RwLockWriteGuard<'_, T> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Something worked out once for each path. Its bytes are the key, since a `Path` is slow to hash.
pub(crate) type PathCache<V> = Shared<FxHashMap<OsString, V>>;

impl<V: Clone> PathCache<V> {
    pub(crate) fn get_or(&self, path: &Path, make: impl FnOnce() -> V) -> V {
        if let Some(value) = self.read().get(path.as_os_str()) {
            return value.clone();
        }
        let value = make();
        self.write().entry(path.into()).or_insert(value).clone()
    }

    /// However it was spelled.
    fn remove(&self, path: &Path) {
        self.write().retain(|known, _| Path::new(known) != path);
    }
}

#[derive(Default)]
pub(crate) struct Files {
    listings: PathCache<(Stamp, Arc<Listing>)>,
    archives: PathCache<Option<Arc<Archive>>>,
    probes: PathCache<bool>,
    read: PathCache<Stamp>,
    /// Files that count as present, whatever the disk says.
    unsaved: Shared<FxHashSet<PathBuf>>,
}

impl Files {
    /// Empty for a folder that cannot be listed.
    pub(crate) fn listing(&self, folder: &Path) -> Arc<Listing> {
        self.listings
            .get_or(folder, || (Stamp::of(folder), Arc::new(self.list(folder))))
            .1
    }

    fn list(&self, folder: &Path) -> Listing {
        let mut listing = Listing::default();
        if let Ok(entries) = fs::read_dir(folder) {
            for entry in entries.flatten() {
                let is_folder = entry
                    .file_type()
                    .is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && entry.path().is_dir());
                listing.add(&entry.file_name().to_string_lossy(), is_folder);
            }
        } else if let Some((archive, inner)) = self.archive_around(folder) {
            listing = archive.listing(inner);
        }
        for path in self
            .unsaved
            .read()
            .iter()
            .filter(|path| path.parent() == Some(folder))
        {
            listing.add(
                &path.file_name().unwrap_or_default().to_string_lossy(),
                false,
            );
        }
        listing
    }

    /// For folders above a project, which may be far too large to list.
    pub(crate) fn exists(&self, path: &Path) -> bool {
        self.probes.get_or(path, || self.probe(path))
    }

    fn probe(&self, path: &Path) -> bool {
        let archived = || {
            self.archive_around(path)
                .is_some_and(|(archive, inner)| archive.holds(inner))
        };
        let has_archives = !self.archives.read().is_empty();
        path.exists() || self.unsaved.read().contains(path) || has_archives && archived()
    }

    fn archive_around<'p>(&self, path: &'p Path) -> Option<(Arc<Archive>, &'p Path)> {
        let file = path
            .ancestors()
            .find(|path| path.exists())
            .filter(|path| path.is_file())?;
        let archive = self.archives.get_or(file, || {
            self.read.write().insert(file.into(), Stamp::of(file));
            Archive::open(file).map(Arc::new)
        })?;
        Some((archive, path.strip_prefix(file).ok()?))
    }

    pub(crate) fn read(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        let metadata = fs::metadata(path);
        let stamp = Stamp::new(metadata.as_ref().ok());
        let bytes = match metadata {
            // Opening a named pipe would wait for ever.
            Ok(metadata) if !metadata.is_file() => {
                Err(io::Error::other("it is not a regular file"))
            }
            Ok(metadata) => {
                fs::File::open(path).and_then(|file| read_bounded(file, metadata.len()))
            }
            Err(error) => match self.archive_around(path) {
                Some((archive, inner)) => archive.read(inner),
                None => Err(error),
            },
        };
        self.read
            .get_or(path, || stamp.with_contents(bytes.as_deref().ok()));
        bytes.map_err(|error| ReadError::new(format!("the file cannot be read: {}", cause(&error))))
    }

    pub(crate) fn read_text(&self, path: &Path) -> Result<String, ReadError> {
        let bytes = self.read(path)?;
        Ok(String::from_utf8_lossy(&bytes)
            .trim_start_matches('\u{feff}')
            .to_owned())
    }

    /// Whether that changes which files seem to exist.
    pub(crate) fn set_unsaved(&self, path: &Path, unsaved: bool) -> bool {
        let changed = if unsaved {
            self.unsaved.write().insert(path.to_owned())
        } else {
            self.unsaved.write().remove(path)
        };
        if changed {
            self.probes.remove(path);
            self.listings.remove(path.parent().unwrap_or(path));
        }
        changed
    }

    pub(crate) fn paths_read(&self) -> Vec<PathBuf> {
        let mut paths: Vec<_> = self.read.read().keys().map(PathBuf::from).collect();
        paths.sort();
        paths.dedup();
        paths
    }

    pub(crate) fn file_changed(&self, path: &Path) -> bool {
        self.read
            .read()
            .get(path.as_os_str())
            .is_some_and(|stamp| stamp.file_changed(path))
    }

    /// Whether a file that was read has changed, or a module has come or gone where one was sought.
    pub(crate) fn changed(&self) -> bool {
        let edited = self
            .read
            .read()
            .iter()
            .any(|(path, stamp)| stamp.file_changed(path.as_ref()));
        edited
            || self
                .probes
                .read()
                .iter()
                .any(|(path, &found)| self.probe(path.as_ref()) != found)
            || self
                .listings
                .write()
                .iter_mut()
                .any(|(folder, (stamp, listing))| {
                    let folder = Path::new(folder);
                    let now = Stamp::of(folder);
                    let changed = !stamp.vouches_for(&now) && self.list(folder) != **listing;
                    if !changed {
                        *stamp = now;
                    }
                    changed
                })
    }

    pub(crate) fn forget(&self) {
        self.listings.write().clear();
        self.archives.write().clear();
        self.probes.write().clear();
        self.read.write().clear();
    }
}

/// `size` is what the file system or the archive claims, and is not trusted.
fn read_bounded(reader: impl Read, size: u64) -> io::Result<Vec<u8>> {
    let limit = MAX_FILE_MIB << 20;
    if size <= limit {
        let mut bytes = Vec::with_capacity(size as usize);
        if reader.take(limit + 1).read_to_end(&mut bytes)? as u64 <= limit {
            return Ok(bytes);
        }
    }
    Err(io::Error::other(format!(
        "it is larger than the limit of {MAX_FILE_MIB} MiB"
    )))
}
