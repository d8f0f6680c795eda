//! Converted code, and all that it reads: a declaration there could add or change a conversion.

use ruff_text_size::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use super::places::Places;
use crate::declare::Target;
use crate::ids::{In, ModuleId};
use crate::program::{Module, SourceKind};
use crate::resolve::Resolver;
use crate::syntax::*;

#[derive(Debug, Default)]
pub struct Reading {
    pub code: Places,
    /// Units are inferred through bodies, so it holds what those read in turn.
    pub read: Places,
}

pub fn reading<'p>(resolver: &Resolver<'p>, modules: &[&'p Module]) -> Reading {
    let mut search = Search {
        resolver,
        modules,
        reading: Reading::default(),
        waiting: Vec::new(),
        symbols: FxHashSet::default(),
        attributes: FxHashSet::default(),
        in_order: FxHashMap::default(),
    };
    for module in modules {
        search.start_in(module);
    }
    while let Some(place) = search.waiting.pop() {
        search.follow(place);
    }
    search.reading
}

struct Search<'r, 'p> {
    resolver: &'r Resolver<'p>,
    modules: &'r [&'p Module],
    reading: Reading,
    waiting: Vec<In<TextRange>>,
    symbols: FxHashSet<In<SymbolId>>,
    attributes: FxHashSet<&'p str>,
    /// The expressions of a module, by where they start.
    in_order: FxHashMap<ModuleId, Vec<ExprId>>,
}

impl<'p> Search<'_, 'p> {
    fn start_in(&mut self, module: &'p Module) {
        let (tree, modes) = (&module.tree, self.resolver.modes(module));
        let functions = tree.functions.iter().map(|one| (one.scope, one.range));
        let classes = tree.classes.iter().map(|one| (one.scope, one.range));
        let whole = (module.kind == SourceKind::Sipy)
            .then(|| (MODULE_SCOPE, TextRange::up_to(TextSize::of(&*module.text))));
        for (scope, range) in whole.into_iter().chain(classes).chain(functions) {
            if modes.converts(tree, scope) {
                self.reading.code.add(module.at(range));
                self.read(module.at(range));
            }
        }
        if !module.opted_in && tree.name_id("impunity").is_none() {
            return;
        }
        // `impunity(other.function)` converts code that shows no sign of it.
        for expr in &tree.exprs {
            if let ExprKind::Call(callee, _) = expr.kind
                && self.resolver.is_impunity(module, callee)
            {
                self.read(module.at(expr.range));
            }
        }
    }

    fn read(&mut self, place: In<TextRange>) {
        if !place.module.is_library() && self.reading.read.add(place) {
            self.waiting.push(place);
        }
    }

    fn follow(&mut self, place: In<TextRange>) {
        let tree = self.resolver.tree(place.module);
        let start = |expr: &ExprId| tree[*expr].range.start();
        let all = self.in_order.entry(place.module).or_insert_with(|| {
            let mut all: Vec<ExprId> = (0..tree.exprs.len() as u32).map(ExprId).collect();
            all.sort_by_key(start);
            all
        });
        let [first, end] = [place.id.start(), place.id.end()]
            .map(|offset| all.partition_point(|expr| start(expr) < offset));
        let inside = all[first..end].to_vec();
        for expr in inside {
            let attribute = match tree[expr].kind {
                ExprKind::Name(..) => None,
                ExprKind::Attribute(_, name) => Some(tree[name].as_str()),
                _ => continue,
            };
            match (self.resolver.target(place.module, expr), attribute) {
                (Target::Symbol(symbol), _) => self.read_symbol(symbol),
                (Target::Unresolved, Some(name)) => self.read_attribute(name),
                _ => {}
            }
        }
    }

    fn read_symbol(&mut self, symbol: In<SymbolId>) {
        let module = self.resolver.module(symbol.module);
        // What an installed package reads is not in the run.
        let is_installed = |file| self.resolver.modules.installed_package(file).is_some();
        let is_outside = symbol.module.file().is_none_or(is_installed)
            && self.modules.iter().all(|one| one.id != symbol.module);
        if is_outside || !self.symbols.insert(symbol) {
            return;
        }
        let tree = &module.tree;
        let is_definition = tree[symbol.id]
            .bindings
            .iter()
            .all(|one| one.kind.is_definition());
        for binding in &tree[symbol.id].bindings {
            let range = match (binding.kind, tree[tree.frame_of(symbol.id)].kind) {
                (BindingKind::Function(function), _) => Some(tree[function].range),
                (BindingKind::Class(class), _) => Some(tree[class].range),
                (_, ScopeKind::Function(function)) => Some(tree[function].range),
                (_, ScopeKind::Class(class)) => statement_at(tree, tree[class].body, binding.at),
                _ => statement_at(tree, tree.body, binding.at),
            };
            if let Some(range) = range {
                self.read(module.at(range));
            }
        }
        if tree[symbol.id].scope == MODULE_SCOPE && !is_definition {
            for statement in fillers(tree, symbol.id) {
                self.read(module.at(statement));
            }
        }
    }

    /// The owner of an attribute may be of any class that has one of this name.
    fn read_attribute(&mut self, name: &'p str) {
        if !self.attributes.insert(name) {
            return;
        }
        for &module in self.modules {
            let tree = &module.tree;
            let Some(id) = tree.name_id(name) else {
                continue;
            };
            for class in &tree.classes {
                if let Some(member) = tree.symbol_in(class.scope, name) {
                    self.read_symbol(module.at(member));
                }
                for store in class.stores.iter().filter(|store| store.name == id) {
                    self.read(module.at(tree[store.method].range));
                }
            }
        }
    }
}

fn statement_at(tree: &Tree, body: Span<Stmt>, offset: TextSize) -> Option<TextRange> {
    let mut ranges = tree[body].iter().map(|statement| statement.range);
    ranges.find(|range| range.contains(offset))
}

/// The statements of a module's body that may put something into its variable `container`.
fn fillers(tree: &Tree, container: SymbolId) -> impl Iterator<Item = TextRange> {
    tree.exprs.iter().filter_map(move |expr| {
        let (ExprKind::Subscript(owner, _) | ExprKind::Attribute(owner, _)) = expr.kind else {
            return None;
        };
        if !tree.is_name_of(owner, container) {
            return None;
        }
        let statement = tree[tree.body]
            .iter()
            .find(|one| one.range.contains_range(expr.range))?;
        (!matches!(statement.kind, StmtKind::Function(_) | StmtKind::Class(_)))
            .then_some(statement.range)
    })
}
