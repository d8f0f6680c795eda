//! A module as Python that runs without unitcheck, with every line where it was.

use ruff_text_size::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::render::Renderer;
use crate::declare::signs::opts_in;
use crate::infer::{Action, Change};
use crate::program::Module;
use crate::report::{Edit, apply_edits};
use crate::resolve::Resolver;
use crate::syntax::*;

pub fn module<'p>(
    resolver: &Resolver<'p>,
    module: &'p Module,
    renderer: &Renderer,
    changes: &[&Change],
) -> String {
    let (tree, text) = (&module.tree, &*module.text);
    let mut removals = Vec::new();

    let decorators = tree
        .functions
        .iter()
        .map(|one| one.decorators)
        .chain(tree.classes.iter().map(|one| one.decorators));
    for &decorator in decorators
        .flat_map(|all| &tree[all])
        .filter(|&&one| resolver.is_impunity(module, one))
    {
        let range = tree[decorator].range;
        let before = text[..range.start().to_usize()].trim_end_matches([' ', '\t']);
        removals.extend(
            before
                .strip_suffix('@')
                .map(|start| remove(text, TextRange::new(TextSize::of(start), range.end()), "")),
        );
    }
    for statement in &tree.stmts {
        if let StmtKind::Expr(call) = statement.kind
            && let ExprKind::Call(callee, _) = tree[call].kind
            && (resolver.marker(module, callee) == Some("define")
                || resolver.is_impunity(module, callee))
        {
            removals.push(remove_statement(text, statement.range));
        }
    }

    let mut gone: Vec<TextRange> = removals.iter().map(|edit| edit.range).collect();
    let is_inside = |gone: &[TextRange], range| gone.iter().any(|all| all.contains_range(range));
    let changes: Vec<&Change> = changes
        .iter()
        .copied()
        .filter(|change| !is_inside(&gone, tree[change.place.expr].range))
        .collect();
    for change in &changes {
        if let (Action::Unwrap(_), ExprKind::Call(callee, _)) =
            (change.action, tree[change.place.expr].kind)
        {
            gone.push(tree[callee].range);
        }
    }
    gone.sort_by_key(|range| range.start());
    removals.extend(unused_imports(resolver, module, &gone));

    let mut edits = renderer.conversions(&changes);
    edits.extend(removals);
    edits.sort_by_key(|edit| edit.range.start());
    apply_edits(text, &edits)
}

fn unused_imports(resolver: &Resolver, module: &Module, gone: &[TextRange]) -> Vec<Edit> {
    let (tree, text) = (&module.tree, &*module.text);
    let is_gone = |range: TextRange| {
        let before = &gone[..gone.partition_point(|all| all.start() <= range.start())];
        before.last().is_some_and(|all| all.contains_range(range))
    };
    let (mut used, mut unbound) = (FxHashSet::default(), FxHashSet::default());
    for expr in tree.exprs.iter().filter(|expr| !is_gone(expr.range)) {
        match expr.kind {
            ExprKind::Name(_, Some(symbol)) => drop(used.insert(symbol)),
            ExprKind::Name(name, None) => drop(unbound.insert(tree[name].as_str())),
            _ => {}
        }
    }
    let is_unused = |id: ImportId| {
        let import = &tree[id];
        let is_ours = || {
            opts_in(&import.path)
                || resolver
                    .import(module.at(id))
                    .path()
                    .is_some_and(|path| path.starts_with("unitcheck"))
        };
        match import.symbol {
            Some(symbol) => !used.contains(&symbol) && is_ours(),
            None => {
                opts_in(&import.path)
                    && ![
                        "convert",
                        "UnitError",
                        "UnitWarning",
                        "IncommensurableUnits",
                    ]
                    .iter()
                    .any(|name| unbound.contains(name))
            }
        }
    };

    let mut edits = Vec::new();
    for statement in &tree.stmts {
        let StmtKind::Import(first, end) = statement.kind else {
            continue;
        };
        let all: Vec<ImportId> = (first.0..end.0).map(ImportId).collect();
        let kept: Vec<&str> = all
            .iter()
            .filter(|&&id| !is_unused(id))
            .map(|&id| &text[tree[id].range])
            .collect();
        if kept.is_empty() {
            edits.push(remove_statement(text, statement.range));
        } else if kept.len() < all.len() {
            let names = tree[first].range.cover(tree[ImportId(end.0 - 1)].range);
            edits.push(remove(text, names, &kept.join(", ")));
        }
    }
    edits
}

/// Replaces `range` with `stand_in` and the line ends that it held.
fn remove(text: &str, mut range: TextRange, stand_in: &str) -> Edit {
    if stand_in.is_empty() && text[range.end().to_usize()..].starts_with(['\n', '\r']) {
        range = TextRange::new(
            TextSize::of(text[..range.start().to_usize()].trim_end_matches([' ', '\t'])),
            range.end(),
        );
    }
    let breaks = text[range].chars().filter(|c| ['\n', '\r'].contains(c));
    Edit {
        range,
        text: stand_in.chars().chain(breaks).collect(),
    }
}

/// Leaves `pass` wherever nothing at all might not parse.
fn remove_statement(text: &str, range: TextRange) -> Edit {
    let (before, after) = (
        &text[..range.start().to_usize()],
        text[range.end().to_usize()..].trim_start_matches([' ', '\t']),
    );
    let is_followed = after.starts_with(';');
    let mut edit = remove(
        text,
        range,
        if (before.is_empty() || before.ends_with(['\n', '\r'])) && !is_followed {
            ""
        } else {
            "pass"
        },
    );
    if is_followed {
        edit.text = edit
            .text
            .replace("\r\n", "\n")
            .replace(['\n', '\r'], " \\\n");
    }
    edit
}
