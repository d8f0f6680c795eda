//! The [`Host`] of the analysis: numbers modules, reads them and resolves their imports.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use unitcheck_analysis::{FileId, Host, Source, SourceKind, Turn};

use crate::files::{Files, Shared};
use crate::imports::{InterpreterImports, Module, ProjectImports, layout};
use crate::memory::Memory;
use crate::{Document, ProjectOptions, ReadError, Settings, SettingsError, absolute, source_kind};

/// The bytes of a file, its decoded text, and for a notebook the text of its cells.
const COPIES_TO_READ: usize = 5;

/// Keeps listings and settings, but the text only of files that were given to it in memory.
pub struct Workspace {
    files: Files,
    imports: Imports,
    modules: Shared<Modules>,
    overlays: Shared<FxHashMap<FileId, Overlay>>,
    pub(crate) memory: Memory,
}

enum Imports {
    Project(Box<ProjectImports>),
    Interpreter(Box<InterpreterImports>),
}

#[derive(Default)]
struct Modules {
    by_id: Vec<Arc<Module>>,
    ids: FxHashMap<Arc<Module>, FileId>,
}

#[derive(Clone)]
enum Overlay {
    Source(Source),
    Bytes(Arc<[u8]>),
}

impl Workspace {
    /// For the checker: imports are sought in the project, then in its environment.
    pub fn for_project(options: ProjectOptions) -> Self {
        Self::new(Imports::Project(Box::new(ProjectImports::new(options))))
    }

    /// For the decorator: imports are sought along `sys_path`, and no settings are read.
    pub fn for_interpreter(sys_path: &[PathBuf]) -> Self {
        Self::new(Imports::Interpreter(Box::new(InterpreterImports::new(
            sys_path,
        ))))
    }

    fn new(imports: Imports) -> Self {
        Self {
            files: Files::default(),
            imports,
            modules: Shared::default(),
            overlays: Shared::default(),
            memory: Memory::default(),
        }
    }

    /// The file need not exist, and may lie inside a zip archive.
    pub fn file(&self, path: &Path) -> FileId {
        self.intern(Module::File(absolute(path)))
    }

    /// A file that the interpreter has loaded as `dotted_name`. Its top-level package is then
    /// found even if it is not on `sys.path`.
    pub fn loaded_file(&self, path: &Path, dotted_name: &str) -> FileId {
        if let Imports::Interpreter(imports) = &self.imports {
            imports.note_loaded(&absolute(path), dotted_name);
        }
        self.file(path)
    }

    /// Absolute. For a namespace package, its first folder.
    pub fn path(&self, file: FileId) -> PathBuf {
        self.module(file).path().to_owned()
    }

    /// Text that stands for the file, such as an editor's.
    pub fn set_source(&self, file: FileId, source: Source) {
        self.set_overlay(file, Some(Overlay::Source(source)));
    }

    /// Contents that stand for the file and are decoded as its own would be.
    pub fn set_bytes(&self, file: FileId, bytes: &[u8]) {
        self.set_overlay(file, Some(Overlay::Bytes(bytes.into())));
    }

    /// Goes back to the file on disk.
    pub fn clear_overlay(&self, file: FileId) {
        self.set_overlay(file, None);
    }

    /// Reads and decodes the file anew. Text given by [`Workspace::set_source`] does not count.
    pub fn document(&self, file: FileId) -> Result<Document, ReadError> {
        let module = self.module(file);
        let overlay = self.overlays.read().get(&file).cloned();
        let bytes = match (overlay, &*module) {
            (Some(Overlay::Bytes(bytes)), _) => bytes.to_vec(),
            (_, Module::File(path)) => self.files.read(path)?,
            (_, Module::Namespace(_)) => return Document::decode(Vec::new(), SourceKind::Python),
        };
        Document::decode(
            bytes,
            source_kind(module.path()).unwrap_or(SourceKind::Python),
        )
    }

    /// The settings for the file at an absolute path; for an interpreter, the defaults.
    pub fn settings(&self, path: &Path) -> Result<Arc<Settings>, SettingsError> {
        match &self.imports {
            Imports::Project(imports) => {
                imports.settings(&self.files, path.parent().unwrap_or(path))
            }
            Imports::Interpreter(_) => Ok(Arc::default()),
        }
    }

    /// The files that were refused for want of memory since this was last asked, with the cause.
    pub fn take_refused(&self) -> Vec<(FileId, String)> {
        self.memory.take_refused()
    }

    /// Zero for what is not on the disk.
    pub(crate) fn size(&self, file: FileId) -> usize {
        let size = self.path(file).metadata().map_or(0, |found| found.len());
        size.try_into().unwrap_or(usize::MAX)
    }

    /// Every file that was read from disk since the last [`Workspace::refresh`], sorted.
    pub fn paths_read(&self) -> Vec<PathBuf> {
        self.files.paths_read()
    }

    /// Whether this file has changed on disk since it was first read.
    pub fn file_changed(&self, file: FileId) -> bool {
        self.files.file_changed(self.module(file).path())
    }

    /// Whether any file that was read has changed, or an import might now find another.
    pub fn changed(&self) -> bool {
        self.files.changed()
    }

    /// Forgets all that was learnt from the disk. Numbers and overlays stay.
    pub fn refresh(&self) {
        self.files.forget();
        match &self.imports {
            Imports::Project(imports) => imports.forget(),
            Imports::Interpreter(imports) => imports.forget(),
        }
    }

    fn set_overlay(&self, file: FileId, overlay: Option<Overlay>) {
        let path = self.path(file);
        let is_unsaved = overlay.is_some() && !path.exists();
        match overlay {
            Some(overlay) => self.overlays.write().insert(file, overlay),
            None => self.overlays.write().remove(&file),
        };
        // A new `__init__.py` moves the root of every module below it.
        if self.files.set_unsaved(&path, is_unsaved)
            && let Imports::Project(imports) = &self.imports
        {
            imports.forget();
        }
    }

    fn module(&self, file: FileId) -> Arc<Module> {
        self.modules.read().by_id[file.0 as usize].clone()
    }

    fn intern(&self, module: Module) -> FileId {
        if let Some(&file) = self.modules.read().ids.get(&module) {
            return file;
        }
        let Modules { by_id, ids } = &mut *self.modules.write();
        *ids.entry(Arc::new(module)).or_insert_with_key(|module| {
            by_id.push(module.clone());
            FileId(by_id.len() as u32 - 1)
        })
    }

    fn find_top_level(&self, from: &Module, name: &str) -> Option<Module> {
        match &self.imports {
            Imports::Project(imports) => imports.top_level(&self.files, from, name),
            Imports::Interpreter(imports) => imports.top_level(&self.files, name),
        }
    }

    /// A relative import names one folder of a namespace package; its dotted name finds them all.
    fn whole_namespace(&self, portion: &Module) -> Option<Module> {
        let folder = portion.folder();
        folder.ancestors().skip(1).find_map(|root| {
            let mut names = folder.strip_prefix(root).ok()?.iter();
            let top = self.find_top_level(portion, names.next()?.to_str()?)?;
            let found = names.try_fold(top, |package, name| layout::submodule(&self.files, &package, name.to_str()?))?;
            let is_whole = matches!(&found, Module::Namespace(all) if all.len() > 1 && all.iter().any(|one| one == folder));
            is_whole.then_some(found)
        })
    }
}

impl Host for Workspace {
    fn source(&self, file: FileId) -> Result<Source, String> {
        if let Some(Overlay::Source(source)) = self.overlays.read().get(&file) {
            return Ok(source.clone());
        }
        self.memory
            .check(file, || self.size(file).saturating_mul(COPIES_TO_READ))?;
        self.document(file)
            .map(|document| document.source())
            .map_err(|error| error.message)
    }

    fn top_level(&self, file: FileId, name: &str) -> Option<FileId> {
        Some(self.intern(self.find_top_level(&self.module(file), name)?))
    }

    fn submodule(&self, package: FileId, name: &str) -> Option<FileId> {
        let package = self.module(package);
        let found = layout::submodule(&self.files, &package, name).or_else(|| match &*package {
            Module::Namespace(folders) if folders.len() == 1 => {
                layout::submodule(&self.files, &self.whole_namespace(&package)?, name)
            }
            _ => None,
        });
        Some(self.intern(found?))
    }

    fn package(&self, file: FileId, level: u32) -> Option<FileId> {
        Some(self.intern(layout::package(&self.files, &self.module(file), level)?))
    }

    fn stub(&self, file: FileId) -> Option<FileId> {
        match &*self.module(file) {
            Module::File(path) => Some(self.intern(Module::File(layout::stub(&self.files, path)?))),
            Module::Namespace(_) => None,
        }
    }

    fn installed_package(&self, file: FileId) -> Option<Arc<str>> {
        layout::installed_package(self.module(file).path()).map(Arc::from)
    }

    fn admit(&self, file: FileId, needed: &dyn Fn(usize) -> usize) -> Result<Turn<'_>, String> {
        self.memory.admit(file, needed)
    }
}
