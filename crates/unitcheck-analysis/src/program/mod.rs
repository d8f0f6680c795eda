//! The modules of one run.

mod host;
mod module;
mod screen;
mod table;

pub use host::{Host, Source, SourceKind, Turn};
pub use module::Module;
pub use screen::Screen;
pub use table::PerModule;

use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use ruff_python_ast::Stmt;
use ruff_python_ast::token::Token;
use ruff_text_size::TextRange;
use rustc_hash::FxHashMap;

use crate::ids::{FileId, LIBRARIES, ModuleId};
use crate::sipy;
use crate::syntax::{self, Mentions, Outline, ParsedModule, Syntax, wide_hash};

/// Reads each module once, when it is first needed.
pub struct Modules {
    pub host: Arc<dyn Host>,
    screen: Box<dyn Screen>,
    slots: PerModule<Slot>,
}

#[derive(Default)]
struct Slot {
    module: OnceLock<Box<Module>>,
    /// None for a module that may declare a unit.
    outline: OnceLock<Option<Outline>>,
    mentions: OnceLock<Option<Mentions>>,
    /// A hash of the text that was recognised. The file may change before it is read again.
    recognised: OnceLock<u64>,
    is_empty: OnceLock<bool>,
    installed_package: OnceLock<Option<Arc<str>>>,
    submodules: RwLock<FxHashMap<Box<str>, Option<FileId>>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Need {
    Outline,
    Tree,
    Both,
}

impl Modules {
    pub fn new(host: Arc<dyn Host>, screen: Box<dyn Screen>) -> Self {
        Self {
            host,
            screen,
            slots: PerModule::default(),
        }
    }

    #[inline]
    pub fn module(&self, id: ModuleId) -> &Module {
        match self.slots.get(id).module.get() {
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
        self.slots
            .get(id)
            .module
            .get_or_init(|| match self.read(id, Need::Tree) {
                (_, Some(module)) => module,
                (_, None) => unreachable!("a tree is built for those who need one"),
            })
    }

    /// Builds the tree of a recognised module without these bodies, unless it has one already.
    pub fn read_without(&self, file: FileId, bodies: &[TextRange]) {
        let (id, slot) = (file.into(), self.slots.get(file.into()));
        if slot.module.get().is_none()
            && let Ok(Source { text, kind }) = self.host.source(file)
            && slot.recognised.get() == Some(&wide_hash(&text))
            && let Ok(_turn) = self.admit(id, &text)
            && let Some(syntax) = syntax::read_without(&text, bodies)
        {
            let module = Module::new(id, text, kind, syntax, &*self.screen);
            slot.module.get_or_init(|| Box::new(module));
        }
    }

    /// Whether a module has no text, as a folder without `__init__.py` has none.
    pub fn is_empty(&self, file: FileId) -> bool {
        *self.slots.get(file.into()).is_empty.get_or_init(|| {
            self.host
                .source(file)
                .is_ok_and(|source| source.text.is_empty())
        })
    }

    pub fn installed_package(&self, file: FileId) -> Option<&str> {
        let known = &self.slots.get(file.into()).installed_package;
        known
            .get_or_init(|| self.host.installed_package(file))
            .as_deref()
    }

    pub fn submodule(&self, package: FileId, name: &str) -> Option<FileId> {
        let known = &self.slots.get(package.into()).submodules;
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
    pub fn is_sound_without_units(&self, file: FileId) -> bool {
        let parses = |source: Source| {
            let Ok(_turn) = self.admit(file.into(), &source.text) else {
                return false;
            };
            let scan = |body: &[Stmt]| Some((self.screen.outline(&source.text, body)?, false));
            matches!(
                syntax::read(&source.text, false, &|_| {}, Some(&scan)),
                ParsedModule::Outline(..)
            )
        };
        self.installed_package(file).is_none() || self.host.source(file).is_ok_and(parses)
    }

    pub fn outline(&self, id: ModuleId) -> Option<&Outline> {
        self.outline_with(id, Need::Outline)
    }

    /// None unless the run is a large one, and the file is not an installed one.
    pub fn mentions(&self, file: FileId) -> Option<&Mentions> {
        self.outline(file.into());
        self.slots.get(file.into()).mentions.get()?.as_ref()
    }

    /// True if a module without a tree is known to have no such name, so that none need be built.
    pub fn lacks_name(&self, id: ModuleId, name: &str) -> bool {
        let slot = self.slots.get(id);
        slot.module.get().is_none()
            && slot
                .mentions
                .get()
                .and_then(Option::as_ref)
                .is_some_and(|all| all.lacks(name))
            && id.file().is_some_and(|file| self.host.stub(file).is_none())
    }

    fn outline_with(&self, id: ModuleId, need: Need) -> Option<&Outline> {
        let slot = self.slots.get(id);
        let read = || {
            let (outline, module) = self.read(id, need);
            if let Some(module) = module {
                slot.module.get_or_init(|| module);
            }
            outline
        };
        slot.outline.get_or_init(read).as_ref()
    }

    fn admit(&self, id: ModuleId, text: &str) -> Result<Turn<'_>, String> {
        let needed = |free| syntax::memory::needed(text, free);
        id.file()
            .map_or(Ok(None), |file| self.host.admit(file, &needed))
    }

    fn unread(&self, id: ModuleId, cause: String) -> Box<Module> {
        let syntax = Syntax::failed(cause, TextRange::default());
        let (text, kind) = ("".into(), SourceKind::Python);
        Box::new(Module::new(id, text, kind, syntax, &*self.screen))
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
            Err(cause) => return (None, Some(self.unread(id, cause))),
        };
        let outlined = id
            .file()
            .filter(|_| need != Need::Tree && kind != SourceKind::Sipy);
        if outlined.is_some_and(|file| self.installed_package(file).is_some())
            && let Some(outline) = self.screen.skim(&text)
        {
            return (Some(outline), None);
        }
        let _turn = match self.admit(id, &text) {
            Ok(turn) => turn,
            Err(cause) => return (None, Some(self.unread(id, cause))),
        };
        let lowered = (kind == SourceKind::Sipy).then(|| sipy::lower(&text));
        let python = lowered
            .as_ref()
            .map_or_else(|| text.clone(), |new| new.text.as_str().into());
        let Slot {
            mentions,
            recognised,
            ..
        } = self.slots.get(id);
        let survey = |tokens: &[Token]| {
            if id
                .file()
                .is_some_and(|file| self.installed_package(file).is_none())
            {
                mentions.get_or_init(|| self.screen.survey(&python, tokens));
            }
        };
        let wants_tree = |file, outline: &Outline| {
            need == Need::Both || self.screen.wants_tree(self, file, outline)
        };
        if let Some(file) = outlined.filter(|_| need == Need::Outline)
            && let Some((tokens, outline)) = self.screen.recognise(&python)
        {
            survey(&tokens);
            recognised.get_or_init(|| wide_hash(&python));
            if !wants_tree(file, &outline) {
                return (Some(outline), None);
            }
        }
        let is_recognised = recognised
            .get()
            .is_some_and(|&hash| hash == wide_hash(&python));
        let scan = |body: &[Stmt]| {
            let outline = self.screen.outline(&python, body)?;
            let has_leads = mentions
                .get()
                .and_then(Option::as_ref)
                .is_some_and(|it| it.has_leads);
            let is_wanted = wants_tree(outlined?, &outline) || has_leads;
            Some((outline, is_wanted))
        };
        let (outline, syntax) = match syntax::read(
            &python,
            is_recognised,
            &survey,
            outlined.map(|_| &scan as _),
        ) {
            ParsedModule::Outline(outline, syntax) => (Some(outline), syntax),
            ParsedModule::Whole(syntax) => (None, Some(syntax)),
        };
        let module = syntax.map(|syntax| {
            Box::new(Module {
                sipy: lowered,
                ..Module::new(id, python, kind, *syntax, &*self.screen)
            })
        });
        (outline, module)
    }
}
