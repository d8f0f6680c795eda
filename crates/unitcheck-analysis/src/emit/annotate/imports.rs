//! Gives a module the names from `typing` that its new annotations need, and takes no name from it.

use std::collections::{BTreeMap, BTreeSet};

use ruff_text_size::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::declare::Target;
use crate::program::{Module, SourceKind};
use crate::report::Edit;
use crate::resolve::Resolver;
use crate::syntax::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TypingName {
    Annotated,
    Any,
    Optional,
}

impl TypingName {
    const ALL: [Self; 3] = [Self::Annotated, Self::Any, Self::Optional];

    fn text(self) -> &'static str {
        match self {
            Self::Annotated => "Annotated",
            Self::Any => "Any",
            Self::Optional => "Optional",
        }
    }
}

/// The names that a module of the run could lose to another's new import, through `import *`.
#[derive(Debug)]
pub struct Exports(Vec<TypingName>);

impl Exports {
    pub fn new(resolver: &Resolver, modules: &[&Module]) -> Self {
        let is_at_risk = |name: &TypingName| {
            modules.iter().any(|module| {
                module.tree.imports.iter().any(|one| one.symbol.is_none())
                    && means_another(resolver, module, name.text())
            })
        };
        Self(TypingName::ALL.into_iter().filter(is_at_risk).collect())
    }
}

/// Whether `name` is a member of `module` that does not come from `typing`.
fn means_another(resolver: &Resolver, module: &Module, name: &str) -> bool {
    match resolver.member(module.id, name) {
        Target::Unresolved => false,
        found => !found.path().is_some_and(|path| path.starts_with("typing")),
    }
}

#[derive(Debug, Default)]
pub struct Imports {
    /// Each spelling that is good from some offset on.
    present: Vec<(TypingName, String, TextSize)>,
    /// Those that the module can import without harm.
    free: Vec<TypingName>,
    /// What `typing` is imported as for the others.
    alias: String,
    /// The members of a `from typing import ...` that can take more.
    members: Vec<(String, TextRange)>,
    /// Where a new statement can go, in source order.
    anchors: Vec<Anchor>,
    line_end: &'static str,
}

#[derive(Debug)]
struct Anchor {
    at: TextSize,
    before: Neighbour,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Neighbour {
    Import,
    Definition,
    Other,
    /// A statement that follows a semicolon.
    InLine,
}

pub struct Plan {
    spellings: BTreeMap<TypingName, String>,
    pub edits: Vec<Edit>,
}

impl Plan {
    pub fn spell(&self, name: TypingName) -> String {
        self.spellings[&name].clone()
    }
}

impl Imports {
    /// An import that stands in one of the `unsteady` ranges may not last.
    pub fn new(
        resolver: &Resolver,
        module: &Module,
        exports: &Exports,
        unsteady: &[TextRange],
    ) -> Self {
        let (tree, text) = (&module.tree, &*module.text);
        let steady: Vec<&Stmt> = (tree[tree.body].iter())
            .filter(|one| !unsteady.iter().any(|all| all.contains(one.range.start())))
            .collect();
        let taken = taken_names(module);
        let is_taken = |name: &str| taken.contains(name) || means_another(resolver, module, name);
        // What lists the module's names passes over those with an underscore, as a rule.
        let lists_names = tree.exprs.iter().any(|expr| {
            matches!(expr.kind, ExprKind::Call(callee, arguments) if tree[arguments].is_empty()
                && matches!(tree.last_name(callee), Some("globals" | "dir")))
        }) && tree.exported.is_none();
        let is_free = |name: &TypingName| {
            let is_exposed = tree.exported.is_none() && exports.0.contains(name);
            !is_taken(name.text()) && !is_exposed && !lists_names
        };
        let mut alias = "_typing".to_owned();
        while tree.name_id(&alias).is_some() {
            alias.push('_');
        }
        let mut imports = Self {
            free: TypingName::ALL.into_iter().filter(is_free).collect(),
            alias,
            anchors: anchors(module, &steady),
            line_end: match text.find(['\n', '\r']).map(|at| &text[at..]) {
                Some(rest) if rest.starts_with("\r\n") => "\r\n",
                Some(rest) if rest.starts_with('\r') => "\r",
                _ => "\n",
            },
            ..Self::default()
        };
        for statement in steady {
            imports.note(tree, statement, &is_taken);
        }
        imports
    }

    fn note(&mut self, tree: &Tree, statement: &Stmt, is_taken: &dyn Fn(&str) -> bool) {
        let StmtKind::Import(first, end) = statement.kind else {
            return;
        };
        let all = &tree.imports[first.0 as usize..end.0 as usize];
        for import in all.iter().filter(|import| is_typing(&import.path)) {
            let bound = import.symbol.map(|symbol| tree.name_of(symbol));
            let Some(bound) = bound.filter(|bound| !is_taken(bound)) else {
                continue;
            };
            for name in TypingName::ALL {
                let spelling = match import.path.member.as_deref() {
                    Some(member) if member == name.text() && bound == member => bound.to_owned(),
                    None if import.path.module == "typing" => format!("{bound}.{}", name.text()),
                    _ => continue,
                };
                self.present.push((name, spelling, statement.range.end()));
            }
        }
        if self.members.is_empty() {
            let member = |import: &Import| {
                let is_plain = import.path.level == 0 && import.path.module == "typing";
                let name = import.path.member.as_ref();
                let name = name.filter(|_| is_plain && import.symbol.is_some())?;
                Some((name.to_string(), import.range))
            };
            self.members = all.iter().filter_map(member).collect();
        }
    }

    /// Whether an import can stand before `offset`.
    pub fn reach(&self, offset: TextSize) -> bool {
        self.anchors.first().is_some_and(|first| first.at <= offset)
    }

    /// How to have `names` from the offset `first` on.
    pub fn plan(&self, names: BTreeSet<TypingName>, first: TextSize) -> Plan {
        let (mut spellings, mut new, mut needs_alias) = (BTreeMap::new(), Vec::new(), false);
        let list = self.members.last().filter(|(_, last)| last.end() <= first);
        for name in names {
            let is_free = self.free.contains(&name);
            let present = (self.present.iter())
                .filter(|(known, _, from)| *known == name && *from <= first)
                .map(|(_, spelling, _)| spelling)
                .min_by_key(|spelling| spelling.contains('.'))
                .filter(|spelling| !(spelling.contains('.') && is_free && list.is_some()));
            let spelling = match present {
                Some(spelling) => spelling.clone(),
                None if is_free => {
                    new.push(name.text());
                    name.text().to_owned()
                }
                None => {
                    needs_alias = true;
                    format!("{}.{}", self.alias, name.text())
                }
            };
            spellings.insert(name, spelling);
        }
        let (mut statements, mut members) = (Vec::new(), Vec::new());
        if needs_alias {
            statements.push(format!("import typing as {}", self.alias));
        }
        match list {
            Some((_, last)) => members.extend(new.iter().map(|name| self.member(name, *last))),
            None if new.is_empty() => {}
            None => statements.push(format!("from typing import {}", new.join(", "))),
        }
        let edits = self.statements(&statements, first).into_iter();
        Plan {
            spellings,
            edits: edits.chain(members).collect(),
        }
    }

    /// Keeps a sorted list sorted, where constants such as `TYPE_CHECKING` come first.
    fn member(&self, name: &str, last: TextRange) -> Edit {
        let is_later = |other: &str| other > name && other.contains(char::is_lowercase);
        match self.members.iter().find(|(other, _)| is_later(other)) {
            Some((_, next)) => insertion(next.start(), format!("{name}, ")),
            None => insertion(last.end(), format!(", {name}")),
        }
    }

    fn statements(&self, statements: &[String], first: TextSize) -> Option<Edit> {
        statements.first()?;
        let mut earlier = self.anchors.iter().filter(|anchor| anchor.at <= first);
        let import = earlier.clone().find(|one| one.before == Neighbour::Import);
        let anchor = import.or_else(|| earlier.next_back())?;
        let (separator, count) = match anchor.before {
            Neighbour::InLine => ("; ", 1),
            Neighbour::Import => (self.line_end, 1),
            Neighbour::Other => (self.line_end, 2),
            Neighbour::Definition => (self.line_end, 3),
        };
        let text = statements.join(separator) + &separator.repeat(count);
        Some(insertion(anchor.at, text))
    }
}

fn insertion(at: TextSize, text: String) -> Edit {
    let range = TextRange::empty(at);
    Edit { range, text }
}

fn is_typing(path: &ImportPath) -> bool {
    path.level == 0 && ["typing", "typing_extensions"].contains(&path.module.as_str())
}

/// Whether all that binds `symbol` imports this member of `typing`, or with none `typing` itself.
fn is_from_typing(tree: &Tree, symbol: SymbolId, member: Option<&str>) -> bool {
    let is_it = |binding: &Binding| {
        matches!(binding.kind, BindingKind::Import(id)
            if is_typing(&tree[id].path) && tree[id].path.member.as_deref() == member)
    };
    !tree[symbol].shared && tree[symbol].bindings.iter().all(is_it)
}

/// The names that mean something else than in `typing`, somewhere in the module.
fn taken_names(module: &Module) -> FxHashSet<&str> {
    let tree = &module.tree;
    let bound = (0..tree.symbols.len() as u32).map(SymbolId).filter(|&id| {
        !is_from_typing(tree, id, Some(tree.name_of(id))) && !is_from_typing(tree, id, None)
    });
    let is_open = |import: &Import| import.symbol.is_none() && is_typing(&import.path);
    let has_all_of_typing = tree.imports.iter().any(is_open);
    let unbound = tree.exprs.iter().filter_map(|expr| match expr.kind {
        ExprKind::Name(name, None) if !has_all_of_typing => Some(tree[name].as_str()),
        _ => None,
    });
    // The tree keeps no `del`.
    let deleted = (module.text.split(['\n', '\r', ';']))
        .filter_map(|line| line.trim_start().strip_prefix("del "))
        .flat_map(|names| names.split([',', ' ', '(', ')', '#']));
    let bound = bound.map(|id| tree.name_of(id));
    bound.chain(unbound).chain(deleted).collect()
}

/// In a file, the place after the docstring and `__future__`. In a notebook, that of each statement.
fn anchors(module: &Module, statements: &[&Stmt]) -> Vec<Anchor> {
    let (tree, text) = (&module.tree, &*module.text);
    let is_future = |statement: &&Stmt| matches!(statement.kind, StmtKind::Import(first, _) if tree[first].path.module == "__future__");
    let first = statements
        .iter()
        .rposition(is_future)
        .map_or(0, |at| at + 1);
    let is_notebook = module.kind == SourceKind::Notebook;
    let anchor = |statement: &&Stmt| {
        let start = statement.range.start();
        let before = text[..start.to_usize()].trim_end_matches([' ', '\t', '\x0c']);
        let is_joined = before.trim_end_matches(['\n', '\r']).ends_with("\\")
            && before
                .trim_end_matches(['\n', '\r', '\\', ' '])
                .ends_with(';');
        if is_joined || !before.is_empty() && !before.ends_with(['\n', '\r']) {
            let (at, before) = (start, Neighbour::InLine);
            return Anchor { at, before };
        }
        let neighbour = match statement.kind {
            StmtKind::Import(..) => Neighbour::Import,
            StmtKind::Function(_) | StmtKind::Class(_) => Neighbour::Definition,
            _ => Neighbour::Other,
        };
        Anchor {
            at: TextSize::of(if is_notebook {
                before
            } else {
                above_comments(before)
            }),
            before: neighbour,
        }
    };
    let count = if is_notebook { usize::MAX } else { 1 };
    statements[first..].iter().take(count).map(anchor).collect()
}

/// `before` without the comments that belong to the next statement. Those that open the file stay.
fn above_comments(before: &str) -> &str {
    let mut rest = before;
    loop {
        let line_end = if rest.ends_with("\r\n") { 2 } else { 1 };
        let lines = &rest[..rest.len().saturating_sub(line_end)];
        let start = lines.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        match &lines[start..] {
            // A line that ends in a quote may be the last of the docstring.
            line if line.starts_with('#') && !line.contains("\"\"\"") && !line.contains("'''") => {
                rest = &rest[..start];
            }
            // A coding line counts only among the first two.
            _ if rest.trim().is_empty() => return before,
            _ => return rest,
        }
    }
}
