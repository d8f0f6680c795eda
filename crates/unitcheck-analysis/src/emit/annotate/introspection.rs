//! The definitions whose annotations the program itself may read.

use ruff_text_size::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::Reason;
use super::calls::receiver;
use super::places::Places;
use crate::declare::Target;
use crate::ids::In;
use crate::program::Module;
use crate::resolve::{Resolver, Style};
use crate::syntax::*;

/// Decorators that neither act on annotations nor change arguments and results.
const HARMLESS_DECORATORS: &[&str] = &[
    "abc.abstractmethod",
    "classmethod",
    "contextlib.asynccontextmanager",
    "contextlib.contextmanager",
    "functools.cache",
    "functools.cached_property",
    "functools.lru_cache",
    "functools.total_ordering",
    "functools.wraps",
    "property",
    "staticmethod",
    "typing.deprecated",
    "typing.final",
    "typing.override",
    "typing.runtime_checkable",
    "warnings.deprecated",
];

/// Packages that only call or keep the functions and classes that they are given.
const HARMLESS_PACKAGES: &[&str] = &[
    "asyncio",
    "atexit",
    "builtins",
    "collections",
    "concurrent",
    "copy",
    "functools",
    "itertools",
    "logging",
    "multiprocessing",
    "numpy",
    "operator",
    "pytest",
    "scipy",
    "signal",
    "threading",
    "timeit",
    "unittest",
    "warnings",
];

/// A module that imports one of these may give it any definition that it holds as a value.
const READING_PACKAGES: &[&str] = &[
    "beartype",
    "cyclopts",
    "defopt",
    "fastapi",
    "fire",
    "jsonargparse",
    "litestar",
    "typeguard",
    "typer",
    "tyro",
];

const READING_ATTRIBUTES: &[&str] = &["__annotations__", "__annotate__", "__dataclass_fields__"];
const READING_FUNCTIONS: &[&str] = &["get_type_hints", "get_annotations"];
/// These list fields, each of which has its annotation as `type`.
const FIELD_LISTS: &[&str] = &["fields", "fields_dict"];

/// How many calls a function is followed through.
const MOST_HANDS: usize = 4;

#[derive(Debug, Default)]
pub struct Introspection {
    definitions: Places,
    /// Of methods that are handed on from an owner of unknown class.
    methods: FxHashSet<String>,
    /// Some code reads the fields of whichever class it is given.
    reads_any_field: bool,
    /// Classes in which a new annotation may make a field.
    closed: FxHashSet<In<ClassId>>,
    /// Classes whose annotations an unknown base may act on.
    collected: FxHashSet<In<ClassId>>,
}

impl Introspection {
    pub fn new<'p>(resolver: &Resolver<'p>, modules: &[&'p Module]) -> Self {
        let mut found = Self::default();
        for module in modules {
            found.note_definitions(resolver, module);
            found.note_uses(resolver, module);
        }
        for module in modules {
            found.note_heirs(resolver, module);
            let tree = &module.tree;
            for id in (0..tree.functions.len() as u32).map(FunctionId) {
                let is_read_as_value = ["property", "cached_property", "setter"]
                    .iter()
                    .any(|name| tree.is_decorated(id, name));
                let name = tree[tree[id].name].as_str();
                if tree.class_of(id).is_some() && !is_read_as_value && found.methods.contains(name)
                {
                    found.definitions.add(module.at(tree[id].range));
                }
            }
        }
        found
    }

    pub fn reads(&self, place: In<TextRange>, is_in_class_body: bool) -> bool {
        is_in_class_body && self.reads_any_field || self.definitions.cover(place)
    }

    /// What forbids a declaration in the body of `class`, on a name with or without an annotation.
    pub fn in_class(&self, class: In<ClassId>, is_annotated: bool) -> Option<Reason> {
        match is_annotated {
            true => self
                .collected
                .contains(&class)
                .then_some(Reason::ReadAtRunTime),
            false => (self.collected.contains(&class) || self.closed.contains(&class))
                .then_some(Reason::NewField),
        }
    }

    fn note_definitions<'p>(&mut self, resolver: &Resolver<'p>, module: &'p Module) {
        let tree = &module.tree;
        let is_compiled = (tree.imports.iter()).any(|import| package(&import.path) == "cython");
        if is_compiled {
            self.add_module(module);
        }
        for function in &tree.functions {
            let mut decorators = tree[function.decorators].iter();
            if !decorators.all(|&one| is_harmless_decorator(resolver, module, one)) {
                self.definitions.add(module.at(function.range));
            }
        }
        for id in (0..tree.classes.len() as u32).map(ClassId) {
            let (class, definition) = (module.at(id), &tree[id]);
            let is_known = |&decorator: &ExprId| {
                is_harmless_decorator(resolver, module, decorator)
                    || path_of(resolver, module, decorator).is_some_and(|path| {
                        path.ends_with(".dataclass") || path.starts_with("attrs.")
                    })
            };
            if !tree[definition.decorators].iter().all(is_known) || has_metaclass(module, id) {
                self.add_class(resolver, class);
            }
            let ancestors = resolver.ancestors(class);
            match resolver.style(class) {
                Style::Plain | Style::Record
                    if ancestors
                        .iter()
                        .any(|&one| may_collect_fields(resolver, one)) =>
                {
                    self.collected.extend(ancestors);
                }
                Style::Plain => {}
                Style::Record => self.closed.extend([class]),
                // pydantic takes fields from plain base classes too.
                _ => self.closed.extend(ancestors),
            }
        }
    }

    /// What reads a class through `self`, `cls` or a metaclass reads its subclasses as well.
    fn note_heirs<'p>(&mut self, resolver: &Resolver<'p>, module: &'p Module) {
        for id in (0..module.tree.classes.len() as u32).map(ClassId) {
            let reads_heirs = |ancestor: &In<ClassId>| {
                let module = resolver.module(ancestor.module);
                let text = &module.text[module.tree[ancestor.id].range];
                let mut words = READING_ATTRIBUTES.iter().chain(READING_FUNCTIONS);
                !ancestor.module.is_library()
                    && (has_metaclass(module, ancestor.id) || words.any(|word| text.contains(word)))
            };
            if resolver.ancestors(module.at(id)).iter().any(reads_heirs) {
                self.add_class(resolver, module.at(id));
            }
        }
    }

    fn note_uses<'p>(&mut self, resolver: &Resolver<'p>, module: &'p Module) {
        let tree = &module.tree;
        let mut imports = tree.imports.iter();
        let mut is_reader = imports.any(|one| READING_PACKAGES.contains(&package(&one.path)))
            || tree.name_id("annotation").is_some() && tree.name_id("signature").is_some();
        let takes_types = tree.name_id("type").is_some_and(|word| {
            let mut all = tree.exprs.iter();
            all.any(|expr| matches!(expr.kind, ExprKind::Attribute(_, name) if name == word))
        });
        for expr in &tree.exprs {
            let subject = match expr.kind {
                ExprKind::Name(name, None) if tree[name] == "__annotations__" => {
                    self.add_module(module);
                    None
                }
                ExprKind::Attribute(owner, name)
                    if READING_ATTRIBUTES.contains(&tree[name].as_str()) =>
                {
                    Some(owner)
                }
                ExprKind::Call(callee, arguments) => {
                    let name = tree.last_name(callee).unwrap_or_default();
                    let asks_by_name = (tree[arguments].iter())
                        .filter_map(|argument| tree.text(argument.value))
                        .any(|text| READING_ATTRIBUTES.contains(&text));
                    let lists_fields = FIELD_LISTS.contains(&name);
                    if !lists_fields || takes_types {
                        self.note_call(resolver, module, callee, arguments);
                    }
                    let reads = READING_FUNCTIONS.contains(&name) || lists_fields && takes_types;
                    tree.positional(arguments, 0)
                        .filter(|_| reads || asks_by_name)
                }
                _ => None,
            };
            if let Some(subject) = subject {
                is_reader = true;
                self.reads_any_field |= !self.add_named(resolver, module, subject);
            }
        }
        if is_reader {
            for held in held_in_containers(tree) {
                self.add_named(resolver, module, held);
            }
        }
    }

    fn note_call<'p>(
        &mut self,
        resolver: &Resolver<'p>,
        module: &'p Module,
        callee: ExprId,
        arguments: Span<Argument>,
    ) {
        let tree = &module.tree;
        for (index, argument) in tree[arguments].iter().enumerate() {
            for part in parts(tree, argument.value) {
                let is_definition = match resolver.definition(module.id, part) {
                    Target::Symbol(symbol) => (resolver.tree(symbol.module)[symbol.id].bindings)
                        .iter()
                        .any(|binding| binding.kind.is_definition()),
                    Target::Unresolved => matches!(tree[part].kind, ExprKind::Attribute(..)),
                    _ => false,
                };
                if is_definition && may_read(resolver, module, callee, arguments, index, MOST_HANDS)
                {
                    self.add_named(resolver, module, part);
                }
            }
        }
    }

    /// False unless `expr` names a function or a class.
    fn add_named(&mut self, resolver: &Resolver, module: &Module, expr: ExprId) -> bool {
        let tree = &module.tree;
        let symbol = match (resolver.definition(module.id, expr), tree[expr].kind) {
            (Target::Symbol(symbol), _) => symbol,
            (Target::Unresolved, ExprKind::Attribute(_, name)) => {
                self.methods.insert(tree[name].to_string());
                return false;
            }
            _ => return false,
        };
        let (home, mut is_found) = (resolver.module(symbol.module), false);
        for binding in &home.tree[symbol.id].bindings {
            match binding.kind {
                BindingKind::Function(id) => {
                    self.definitions.add(home.at(home.tree[id].range));
                }
                BindingKind::Class(id) => self.add_class(resolver, home.at(id)),
                _ => continue,
            }
            is_found = true;
        }
        is_found
    }

    fn add_class(&mut self, resolver: &Resolver, class: In<ClassId>) {
        for ancestor in resolver.ancestors(class) {
            let module = resolver.module(ancestor.module);
            self.definitions
                .add(module.at(module.tree[ancestor.id].range));
        }
    }

    fn add_module(&mut self, module: &Module) {
        let whole = TextRange::up_to(TextSize::of(&*module.text));
        self.definitions.add(module.at(whole));
    }
}

/// Whether `callee` may read the annotations of its argument at `position`.
fn may_read(
    resolver: &Resolver,
    module: &Module,
    callee: ExprId,
    arguments: Span<Argument>,
    position: usize,
    hands: usize,
) -> bool {
    let name = module.tree.last_name(callee).unwrap_or_default();
    let is_harmless = |path: &str| {
        HARMLESS_PACKAGES.contains(&path.split('.').next().unwrap_or_default())
            || ["typing.cast", "typing.TypeVar"].contains(&path)
    };
    let is_safe = match resolver.definition(module.id, callee) {
        _ if name.starts_with("singledispatch") => false,
        Target::Builtin(_) => true,
        Target::External(path) => is_harmless(&path),
        Target::Symbol(symbol) => symbol
            .module
            .file()
            .is_none_or(|file| (resolver.modules.installed_package(file)).is_some_and(is_harmless)),
        // The assertions of `unittest`.
        _ => name.starts_with("assert"),
    };
    if is_safe {
        return false;
    }
    let taker = receiver(resolver, module.id, callee, arguments, position).filter(|_| hands > 0);
    taker.is_none_or(|(function, index)| {
        let home = resolver.module(function.module);
        let parameter = home.tree[function.id].parameters[index].symbol;
        !is_only_called(resolver, home, function.id, parameter, hands - 1)
    })
}

/// Whether a function does nothing with a parameter but call it, test it, or give it to such a one.
fn is_only_called(
    resolver: &Resolver,
    module: &Module,
    function: FunctionId,
    parameter: SymbolId,
    hands: usize,
) -> bool {
    let tree = &module.tree;
    let is_it = |kind| matches!(kind, ExprKind::Name(_, Some(symbol)) if symbol == parameter);
    let count = |expr: ExprId| usize::from(is_it(tree[expr].kind));
    let body = &tree[tree[function].exprs];
    let harmless = body.iter().map(|expr| match expr.kind {
        ExprKind::Compare(first, _) => count(first),
        ExprKind::Call(callee, arguments) => {
            let passed = tree[arguments].iter().enumerate().filter(|(index, one)| {
                count(one.value) > 0
                    && !may_read(resolver, module, callee, arguments, *index, hands)
            });
            count(callee) + passed.count()
        }
        _ => 0,
    });
    harmless.sum::<usize>() == body.iter().filter(|expr| is_it(expr.kind)).count()
}

/// The names and attributes that `expr` is or wraps.
fn parts(tree: &Tree, expr: ExprId) -> Vec<ExprId> {
    let (mut waiting, mut found) = (vec![expr], Vec::new());
    while let Some(expr) = waiting.pop() {
        match tree[expr].kind {
            ExprKind::Name(..) | ExprKind::Attribute(..) => found.push(expr),
            ExprKind::Display(..) | ExprKind::Dict(_) | ExprKind::Starred(_) => {
                tree.children(expr, |child| waiting.push(child));
            }
            ExprKind::Call(callee, arguments) if tree.last_name(callee) == Some("partial") => {
                waiting.extend(tree.positional(arguments, 0));
            }
            _ => {}
        }
    }
    found
}

fn held_in_containers(tree: &Tree) -> impl Iterator<Item = ExprId> {
    tree.exprs.iter().flat_map(|expr| match expr.kind {
        ExprKind::Display(_, items) | ExprKind::Dict(items) => tree[items].iter().copied(),
        _ => [].iter().copied(),
    })
}

fn is_harmless_decorator(resolver: &Resolver, module: &Module, decorator: ExprId) -> bool {
    let tree = &module.tree;
    let is_accessor = matches!(tree[decorator].kind, ExprKind::Attribute(_, name)
        if ["setter", "getter", "deleter"].contains(&tree[name].as_str()));
    is_accessor
        || resolver.is_impunity(module, decorator)
        || path_of(resolver, module, decorator)
            .is_some_and(|path| HARMLESS_DECORATORS.contains(&path.as_str()))
}

/// The dotted name of what `expr` names, calls or subscripts, if that is in no file.
fn path_of(resolver: &Resolver, module: &Module, mut expr: ExprId) -> Option<String> {
    if let ExprKind::Call(inner, _) | ExprKind::Subscript(inner, _) = module.tree[expr].kind {
        expr = inner;
    }
    match resolver.definition(module.id, expr) {
        Target::Builtin(path) | Target::External(path) => Some(path.to_string()),
        _ => None,
    }
}

/// Whether something that we cannot read takes part in making the subclasses of `class`.
fn may_collect_fields(resolver: &Resolver, class: In<ClassId>) -> bool {
    let module = resolver.module(class.module);
    let tree = &module.tree;
    let is_plain = |&base: &ExprId| {
        let generic = match tree[base].kind {
            ExprKind::Subscript(generic, _) => generic,
            _ => base,
        };
        match resolver.definition(module.id, generic) {
            Target::Builtin(name) => name != "NamedTuple" && name != "TypedDict",
            Target::External(path) => {
                ["abc.ABC", "typing.Generic", "typing.Protocol"].contains(&path.as_str())
            }
            Target::Symbol(symbol) => resolver.class_of(symbol).is_some(),
            Target::Module(_) | Target::Unresolved => false,
        }
    };
    let hook = tree.symbol_in(tree[class.id].scope, "__init_subclass__");
    hook.is_some() || !tree[tree[class.id].bases].iter().all(is_plain)
}

/// The tree keeps no keyword of a class, so its header is searched.
fn has_metaclass(module: &Module, class: ClassId) -> bool {
    let (tree, class) = (&module.tree, &module.tree[class]);
    let first = tree[class.body].first().map(|first| first.range);
    let docstring = Some(class.docstring).filter(|range| !range.is_empty());
    let end = (docstring.or(first)).map_or(class.range.end(), TextRange::start);
    let header = &module.text[TextRange::new(class.range.start(), end)];
    header.contains("metaclass") && !header.contains("ABCMeta")
}

fn package(path: &ImportPath) -> &str {
    let first = path.module.split('.').next();
    first.filter(|_| path.level == 0).unwrap_or_default()
}
