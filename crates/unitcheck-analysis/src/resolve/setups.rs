//! What a module, and all that it imports, has done to the way Pint and astropy behave.

use std::sync::{Arc, OnceLock};

use ruff_python_ast::Operator;
use ruff_python_ast::name::Name;
use rustc_hash::FxHashSet;

use super::Resolver;
use super::guards::Guards;
use super::paths::files_of;
use crate::declare::Target;
use crate::ids::{FileId, In, ModuleId};
use crate::program::Module;
use crate::syntax::*;
use crate::value::{Carried, Carrier};

/// A module with none of these in its text sets nothing up, and need not be parsed to tell.
const WORDS: [&str; 14] = [
    ".context(",
    "preprocessors",
    "cds.enable",
    "UnitRegistry",
    "set_application_registry",
    ".define",
    "def_unit",
    "load_definitions",
    "enable_contexts",
    "_enabled_equivalencies",
    "default_system",
    "autoconvert_",
    "auto_reduce",
    ".ito",
];

/// Options of `UnitRegistry` that change no unit and no result.
const HARMLESS_OPTIONS: [&str; 7] = [
    "force_ndarray",
    "force_ndarray_like",
    "on_redefinition",
    "fmt_locale",
    "non_int_type",
    "cache_folder",
    "separate_format_defaults",
];

#[derive(Clone, PartialEq)]
enum Change {
    /// No unit of the registry can be relied on.
    Unknown,
    Defines(Name),
    MultipliesReadings,
    /// Contexts or equivalencies are on from here.
    Bridges,
    /// Some quantity is converted where it stands, and may be one that others hold.
    ConvertsInPlace,
    /// A name of another module is given a new value.
    Rebinds(Name),
}

/// Whose behaviour a change is to.
#[derive(Clone, Copy, PartialEq)]
enum Subject {
    Astropy,
    /// The registry that this call makes, or else any.
    Pint(Option<In<ExprId>>),
}

#[derive(Default)]
pub struct Setup(Vec<(Subject, Change)>);

impl Setup {
    fn changes(&self, carrier: Carrier) -> impl Iterator<Item = &Change> {
        let applies = move |subject: Subject| match subject {
            Subject::Astropy => !carrier.is_pint(),
            Subject::Pint(registry) => {
                carrier.is_pint()
                    && registry
                        .zip(carrier.registry)
                        .is_none_or(|(one, other)| one == other)
            }
        };
        self.0
            .iter()
            .filter(move |(subject, _)| applies(*subject))
            .map(|(_, change)| change)
    }
}

/// What is known of a file without its tree.
#[derive(Default)]
pub(super) struct Glance {
    /// Whether its text has one of the [`WORDS`], and whether it names one of the libraries.
    words: OnceLock<(bool, bool)>,
    imported: OnceLock<Arc<[FileId]>>,
}

impl<'p> Resolver<'p> {
    /// Whether the names in `text` mean to `reader` what they mean in a new registry.
    pub fn has_usual_meaning(&self, reader: ModuleId, carrier: Carrier, text: &str) -> bool {
        let mentions = |name: &str| {
            let mut words = text.split(|c: char| !c.is_alphabetic() && c != '_');
            // It may have a prefix, or be in the plural.
            words.any(|word| word.ends_with(name) || word.trim_end_matches('s').ends_with(name))
        };
        !self.is_changed(reader, carrier, |change| match change {
            Change::Defines(name) => mentions(name),
            other => *other == Change::Unknown,
        })
    }

    pub fn may_multiply_readings(&self, reader: ModuleId, carrier: Carrier) -> bool {
        carrier.registry.is_none()
            || self.is_changed(reader, carrier, |change| {
                *change == Change::MultipliesReadings
            })
    }

    /// Whether a context or an equivalency may be on in all of `reader`.
    pub fn may_bridge(&self, reader: ModuleId, carrier: Carrier) -> bool {
        self.is_changed(reader, carrier, |change| *change == Change::Bridges)
    }

    /// Whether a quantity that lives outside a body, perhaps under `name`, may have left the unit that it was made in.
    pub fn may_be_changed(&self, reader: ModuleId, held: Carried, name: Option<&str>) -> bool {
        self.is_changed(reader, held.carrier, |change| match change {
            Change::Rebinds(known) => Some(known.as_str()) == name,
            other => !held.is_unit && *other == Change::ConvertsInPlace,
        })
    }

    fn is_changed(
        &self,
        reader: ModuleId,
        carrier: Carrier,
        is_sought: impl Fn(&Change) -> bool,
    ) -> bool {
        let mut modules = [reader]
            .into_iter()
            .chain(carrier.registry.map(|call| call.module));
        modules.any(|module| {
            self.setup(module)
                .is_none_or(|setup| setup.changes(carrier).any(&is_sought))
        })
    }

    pub fn guards(&self, module: &'p Module) -> Option<&'p Guards> {
        self.ask(&self.answers(module.id).guards, || {
            Guards::new(self, module)
        })
    }

    fn setup(&self, reader: ModuleId) -> Option<&'p Setup> {
        let gather = || {
            let mut all = Setup::default();
            let mut waiting = Vec::from_iter(reader.file());
            let mut seen = FxHashSet::from_iter(reader.file());
            while let Some(file) = waiting.pop() {
                let (has_words, names_library) = self.words_in(file);
                let is_own = self.modules.installed_package(file).is_none();
                if (has_words || names_library && is_own)
                    && let Some(own) = self.own_setup(self.module(file.into()))
                {
                    for change in &own.0 {
                        if !all.0.contains(change) {
                            all.0.push(change.clone());
                        }
                    }
                }
                // What other people's modules import is too much to read, unless they speak of units.
                let package = |file| self.modules.installed_package(file);
                if names_library || is_own || package(file) == reader.file().and_then(package) {
                    waiting.extend(
                        self.run_before(file)
                            .iter()
                            .filter(|&&next| seen.insert(next)),
                    );
                }
            }
            all
        };
        self.ask(&self.answers(reader).setup, gather)
    }

    fn words_in(&self, file: FileId) -> (bool, bool) {
        *self.shared.glances.get(file.into()).words.get_or_init(|| {
            let text = self
                .modules
                .host
                .source(file)
                .map_or_else(|_| "".into(), |source| source.text);
            let has = |word: &str| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
            (
                WORDS.into_iter().any(has),
                ["pint", "astropy"].into_iter().any(has),
            )
        })
    }

    /// The package of `file`, and what it imports.
    fn run_before(&self, file: FileId) -> &'p [FileId] {
        let modules = self.modules;
        self.shared
            .glances
            .get(file.into())
            .imported
            .get_or_init(|| {
                let mut files = match modules.outline(file.into()) {
                    Some(outline) => files_of(
                        modules,
                        file,
                        outline.imports.iter().chain(&outline.local_imports),
                    ),
                    None => files_of(
                        modules,
                        file,
                        self.tree(file.into())
                            .imports
                            .iter()
                            .map(|import| &import.path),
                    ),
                };
                files.extend(
                    [1, 2]
                        .into_iter()
                        .filter_map(|level| modules.host.package(file, level)),
                );
                files.into()
            })
    }

    fn own_setup(&self, module: &'p Module) -> Option<&'p Setup> {
        let read = || {
            let (tree, mut setup) = (&module.tree, Setup::default());
            for (index, expr) in tree.exprs.iter().enumerate() {
                if let ExprKind::Call(callee, arguments) = expr.kind {
                    self.read_call(
                        module,
                        (ExprId(index as u32), callee, arguments),
                        &mut setup,
                    );
                }
            }
            for target in tree
                .stmts
                .iter()
                .filter_map(|one| tree.assignment(one))
                .flat_map(|(targets, ..)| targets)
            {
                let ExprKind::Attribute(owner, name) = tree[*target].kind else {
                    continue;
                };
                if let Some(change) = option(&tree[name]) {
                    setup
                        .0
                        .push((Subject::Pint(self.registry_call(module, owner)), change));
                } else if matches!(self.definition(module.id, owner), Target::Module(_)) {
                    setup.0.extend(
                        [Subject::Astropy, Subject::Pint(None)]
                            .map(|subject| (subject, Change::Rebinds(tree[name].clone()))),
                    );
                }
            }
            if tree.stmts.iter().any(|one| matches!(one.kind, StmtKind::Augment(_, Operator::LShift, by) if !matches!(tree[by].kind, ExprKind::Number(_)))) {
 setup.0.push((Subject::Astropy, Change::ConvertsInPlace));
 }
            setup
        };
        self.ask(&self.answers(module.id).own_setup, read)
    }

    fn read_call(
        &self,
        module: &'p Module,
        (call, callee, arguments): (ExprId, ExprId, Span<Argument>),
        setup: &mut Setup,
    ) {
        let tree = &module.tree;
        let owner = match tree[callee].kind {
            ExprKind::Attribute(owner, _) => Some(owner),
            ExprKind::Name(..) => None,
            _ => return,
        };
        let registry = || Subject::Pint(owner.and_then(|owner| self.registry_call(module, owner)));
        let first = tree[arguments].first().map(|first| first.value);
        let ends_with_block = || {
            self.guards(module)
                .is_some_and(|guards| guards.ends_with_block(call))
        };
        match tree.last_name(callee).unwrap_or_default() {
            "UnitRegistry" => {
                let options =
                    tree[arguments]
                        .iter()
                        .filter_map(|argument| match argument.passing {
                            Passing::Keyword(name)
                                if HARMLESS_OPTIONS.contains(&tree[name].as_str()) =>
                            {
                                None
                            }
                            Passing::Keyword(name)
                                if tree[name] != "case_sensitive"
                                    && ["False", "'mks'", "\"mks\""]
                                        .contains(&&module.text[tree[argument.value].range]) =>
                            {
                                None
                            }
                            Passing::Keyword(name) => option(&tree[name]).or(Some(Change::Unknown)),
                            _ => Some(Change::Unknown),
                        });
                setup
                    .0
                    .extend(options.map(|change| (Subject::Pint(Some(module.at(call))), change)));
            }
            "define"
                if owner.is_some()
                    && self.marker(module, callee).is_none()
                    && tree[arguments].len() == 1 =>
            {
                let literal = first.and_then(|first| self.constant_text(module.id, first));
                match literal.and_then(|literal| self.tree(literal.module).text(literal.id)) {
                    Some(text) => setup.0.extend(
                        defined_names(text).map(|name| (registry(), Change::Defines(name.into()))),
                    ),
                    None => setup.0.push((registry(), Change::Unknown)),
                }
            }
            "def_unit" => {
                let names = first.iter().flat_map(|first| match tree[*first].kind {
                    ExprKind::Display(_, items) => &tree[items],
                    _ => std::slice::from_ref(first),
                });
                setup.0.extend(names.filter_map(|&name| {
                    Some((Subject::Astropy, Change::Defines(tree.text(name)?.into())))
                }));
            }
            // The units of the CDS take the place of astropy's own.
            "enable" if owner.and_then(|owner| tree.last_name(owner)) == Some("cds") => {
                setup.0.push((Subject::Astropy, Change::Unknown))
            }
            "load_definitions" => setup.0.push((registry(), Change::Unknown)),
            "enable_contexts" => setup.0.push((registry(), Change::Bridges)),
            "add_enabled_equivalencies" | "set_enabled_equivalencies" if !ends_with_block() => {
                setup.0.push((Subject::Astropy, Change::Bridges));
            }
            "ito" | "ito_base_units" | "ito_root_units" | "ito_reduced_units" | "ito_preferred" => {
                setup.0.push((Subject::Pint(None), Change::ConvertsInPlace))
            }
            "context"
                if first.is_some_and(|first| tree.text(first).is_some()) && !ends_with_block() =>
            {
                setup.0.push((registry(), Change::Bridges))
            }
            "append" | "insert" | "extend"
                if owner.and_then(|owner| tree.last_name(owner)) == Some("preprocessors") =>
            {
                setup.0.push((Subject::Pint(None), Change::Unknown))
            }
            // The project's own function may do anything to a registry.
            _ => {
                let registries = tree[arguments]
                    .iter()
                    .filter_map(|argument| self.registry_call(module, argument.value));
                let is_own = |_: &In<ExprId>| matches!(self.definition(module.id, callee), Target::Symbol(function) if !function.module.is_library());
                setup.0.extend(
                    registries
                        .filter(is_own)
                        .map(|call| (Subject::Pint(Some(call)), Change::Unknown)),
                );
            }
        }
    }

    /// The call of `UnitRegistry` that `expr` is a name for.
    fn registry_call(&self, module: &Module, expr: ExprId) -> Option<In<ExprId>> {
        let Target::Symbol(In { module, id }) = self.definition(module.id, expr) else {
            return None;
        };
        let tree = self.tree(module);
        let id = tree.only_value(id)?;
        matches!(tree[id].kind, ExprKind::Call(class, _) if tree.last_name(class) == Some("UnitRegistry")).then_some(In { module, id })
    }
}

fn option(name: &str) -> Option<Change> {
    match name {
        "autoconvert_offset_to_baseunit" => Some(Change::MultipliesReadings),
        "default_system" | "auto_reduce_dimensions" | "autoconvert_to_preferred" => {
            Some(Change::Unknown)
        }
        _ => None,
    }
}

/// The name and the aliases in each line such as `name = definition = alias = ...`.
fn defined_names(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.lines().flat_map(|line| line.split('=').enumerate());
    parts
        .filter(|(index, _)| *index != 1 || text.trim_start().starts_with("@alias"))
        .map(|(_, name)| name.trim().trim_end_matches('-'))
        .filter(|name| !name.is_empty() && *name != "_")
}
