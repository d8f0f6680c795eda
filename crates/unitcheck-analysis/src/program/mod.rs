//! The modules of one run, and the way in to check one of them.

mod host;
mod module;

pub use host::{FileId, Host, Source, SourceKind};
pub use module::{LIBRARIES, Module, ModuleId};

use std::sync::atomic::{AtomicBool, AtomicU8};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use ruff_text_size::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::declare::skim::skim;
use crate::report::Report;
use crate::resolve::{Publisher, screen};
use crate::syntax::{self, Outline, Reading, Syntax};
use crate::{emit, sipy};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Also give units, hints and coverage, and make the best of code that does not parse.
    pub details: bool,
    /// Also give `Report::rewritten`.
    pub rewrite: bool,
    /// Give only findings and fixes, and pass over a file that no declared unit can reach. It pays
    /// in runs of many files, once [`Program::prepare`] has seen them all.
    pub screen: bool,
    /// Check only the definition that starts here, as converted code (`true`) or plain code,
    /// whatever its decorators say.
    pub force: Option<(TextSize, bool)>,
}

/// Reads each module once, when it is first needed. Make a new one when a file has changed.
pub struct Program {
    pub(crate) host: Arc<dyn Host>,
    /// Chunk `n` holds 2^n slots, so that a slot never moves and reading one takes no lock.
    chunks: [OnceLock<Box<[Slot]>>; 33],
    pub(crate) publisher: Publisher,
    /// Some module is known to declare a unit.
    pub(crate) has_units: AtomicBool,
}

#[derive(Default)]
pub(crate) struct Slot {
    module: OnceLock<Box<Module>>,
    /// None for a module that may declare a unit.
    outline: OnceLock<Option<Outline>>,
    pub imported: OnceLock<Option<Arc<[FileId]>>>,
    is_empty: OnceLock<bool>,
    installed_package: OnceLock<Option<Arc<str>>>,
    submodules: RwLock<FxHashMap<Box<str>, Option<FileId>>>,
    pub is_claimed: AtomicBool,
    pub reach: AtomicU8,
}

#[derive(Clone, Copy, PartialEq)]
enum Need {
    Outline,
    Tree,
    Both,
}

impl Program {
    pub fn new(host: Arc<dyn Host>) -> Self {
        Self {
            host,
            chunks: [const { OnceLock::new() }; 33],
            publisher: Publisher::default(),
            has_units: AtomicBool::new(false),
        }
    }

    /// Parses `file` ahead of [`Program::check`], so that a run can do it in parallel.
    ///
    /// True if screening will not pass it over. It is then best checked at once, while its tree
    /// is in the processor's cache.
    pub fn prepare(&self, file: FileId) -> bool {
        self.outline(file.into()).is_none() || screen::look_ahead(self, file)
    }

    pub fn check(&self, file: FileId, options: Options) -> Report {
        let findings_only = !options.details && !options.rewrite;
        if options.screen && findings_only && !screen::units_can_reach(self, file) {
            return Report::default();
        }
        emit::check(self, self.module(file.into()), file, options)
    }

    #[inline]
    pub(crate) fn slot(&self, id: ModuleId) -> &Slot {
        let position = id.index() + 1;
        let chunk = position.ilog2() as usize;
        let fill = || (0..1_usize << chunk).map(|_| Slot::default()).collect();
        &self.chunks[chunk].get_or_init(fill)[position - (1 << chunk)]
    }

    #[inline]
    pub(crate) fn module(&self, id: ModuleId) -> &Module {
        match self.slot(id).module.get() {
            Some(module) => module,
            None => self.read_module(id),
        }
    }

    #[cold]
    fn read_module(&self, id: ModuleId) -> &Module {
        // A run will ask for the outline of its own files, which the same parse can give.
        if id
            .file()
            .is_some_and(|file| self.installed_package(file).is_none())
        {
            self.outline_with(id, Need::Both);
        }
        self.slot(id)
            .module
            .get_or_init(|| match self.read(id, Need::Tree) {
                (_, Some(module)) => module,
                (_, None) => unreachable!("a tree is built for those who need one"),
            })
    }

    /// Whether a module has no text, as a folder without `__init__.py` has none.
    pub(crate) fn is_empty(&self, file: FileId) -> bool {
        *self.slot(file.into()).is_empty.get_or_init(|| {
            self.host
                .source(file)
                .is_ok_and(|source| source.text.is_empty())
        })
    }

    pub(crate) fn installed_package(&self, file: FileId) -> Option<&str> {
        let known = &self.slot(file.into()).installed_package;
        known
            .get_or_init(|| self.host.installed_package(file))
            .as_deref()
    }

    pub(crate) fn submodule(&self, package: FileId, name: &str) -> Option<FileId> {
        let known = &self.slot(package.into()).submodules;
        if let Some(&found) = known
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(name)
        {
            return found;
        }
        let found = self.host.submodule(package, name);
        known
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(name.into(), found);
        found
    }

    /// For a file that has an outline: skimming an installed one finds no syntax error.
    pub(crate) fn is_sound_without_units(&self, file: FileId) -> bool {
        let parses = |source: Source| {
            matches!(
                syntax::read(&source.text, Some(&|_| false)),
                Reading::Outline(..)
            )
        };
        self.installed_package(file).is_none() || self.host.source(file).is_ok_and(parses)
    }

    pub(crate) fn outline(&self, id: ModuleId) -> Option<&Outline> {
        self.outline_with(id, Need::Outline)
    }

    fn outline_with(&self, id: ModuleId, need: Need) -> Option<&Outline> {
        let slot = self.slot(id);
        let read = || {
            let (outline, module) = self.read(id, need);
            if let Some(module) = module {
                slot.module.get_or_init(|| module);
            }
            outline
        };
        slot.outline.get_or_init(read).as_ref()
    }

    fn read(&self, id: ModuleId, need: Need) -> (Option<Outline>, Option<Box<Module>>) {
        let source = match id.file() {
            Some(file) => self.host.source(file),
            None => Ok(Source {
                text: LIBRARIES[id.index()].1.into(),
                kind: SourceKind::Stub,
            }),
        };
        let Source { text, kind } = match source {
            Ok(source) => source,
            Err(cause) => {
                let syntax = Syntax::failed(cause, TextRange::default());
                return (
                    None,
                    Some(Box::new(Module::new(
                        id,
                        "".into(),
                        SourceKind::Python,
                        syntax,
                    ))),
                );
            }
        };
        let outlined = id
            .file()
            .filter(|_| need != Need::Tree && kind != SourceKind::Sipy);
        if outlined.is_some_and(|file| self.installed_package(file).is_some())
            && let Some(outline) = skim(&text)
        {
            return (Some(outline), None);
        }
        let lowered = (kind == SourceKind::Sipy).then(|| sipy::lower(&text));
        let python = lowered
            .as_ref()
            .map_or_else(|| text.clone(), |new| new.text.as_str().into());
        let wants_tree = outlined.map(|file| {
            move |outline: &Outline| {
                need == Need::Both || screen::will_be_reached(self, file, outline)
            }
        });
        let (outline, syntax) =
            match syntax::read(&python, wants_tree.as_ref().map(|wants| wants as _)) {
                Reading::Outline(outline, syntax) => (Some(outline), syntax),
                Reading::Whole(syntax) => (None, Some(syntax)),
            };
        let module = syntax.map(|syntax| {
            Box::new(Module {
                sipy: lowered,
                ..Module::new(id, python, kind, *syntax)
            })
        });
        (outline, module)
    }
}
