//! What the descriptions of fields and of command-line options say.

use rustc_hash::FxHashMap;

use super::clue;
use crate::declare::implied::docstrings::Stated;
use crate::declare::implied::{WORDS, prose};
use crate::program::Module;
use crate::resolve::Resolver;
use crate::syntax::*;
use crate::value::{Clue, Source};

impl<'p> Resolver<'p> {
    /// What the help of the option `--name` says, in a module that calls `add_argument`.
    pub fn option_clue(&self, module: &'p Module, name: &str) -> Option<&'p Clue> {
        let tree = &module.tree;
        tree.name_id("add_argument")?;
        let read = || {
            let calls = (0..tree.exprs.len() as u32).map(ExprId).filter(|&expr| {
                matches!(tree[expr].kind, ExprKind::Call(..))
                    && tree.last_name(expr) == Some("add_argument")
            });
            let mut all = FxHashMap::<String, Option<Clue>>::default();
            for (name, call) in calls.filter_map(|call| Some((option_name(tree, call)?, call))) {
                let found =
                    label(module, call).map(|found| clue(module, Source::Label, &name, found));
                // Two commands may give one option different units.
                all.entry(name)
                    .and_modify(|known| {
                        drop(known.take_if(|known| {
                            found.as_ref().is_none_or(|new| new.unit != known.unit)
                        }))
                    })
                    .or_insert(found);
            }
            // After `args.timeout *= 60` the help is no longer true.
            for statement in &tree.stmts {
                let target = match statement.kind {
                    StmtKind::Augment(target, ..) => target,
                    StmtKind::Assign(targets, value)
                        if matches!(tree[value].kind, ExprKind::Binary(..)) =>
                    {
                        tree[targets][0]
                    }
                    _ => continue,
                };
                if let ExprKind::Attribute(owner, name) = tree[target].kind
                    && tree
                        .last_name(owner)
                        .is_some_and(|it| WORDS.lists("parsed", it))
                {
                    all.remove(tree[name].as_str());
                }
            }
            Box::new(
                all.into_iter()
                    .filter_map(|(name, clue)| Some((name, clue?)))
                    .collect(),
            )
        };
        self.answers(module.id).options.get_or_init(read).get(name)
    }

    /// The help of `@click.option("--name", ...)`.
    pub(super) fn in_option(
        &self,
        module: &Module,
        function: &Function,
        name: &str,
    ) -> Option<Stated> {
        let tree = &module.tree;
        let mut options = tree[function.decorators]
            .iter()
            .filter(|&&one| tree.last_name(one) == Some("option"));
        label(
            module,
            *options.find(|&&one| option_name(tree, one).as_deref() == Some(name))?,
        )
    }
}

/// The unit in the description that a call such as `Field(...)` is given.
pub(super) fn label(module: &Module, call: ExprId) -> Option<Stated> {
    let tree = &module.tree;
    let ExprKind::Call(_, arguments) = tree[call].kind else {
        return None;
    };
    let text = tree[arguments]
        .iter()
        .find_map(|argument| match argument.passing {
            Passing::Keyword(name) if WORDS.lists("descriptions", &tree[name]) => {
                Some(argument.value)
            }
            _ => None,
        })?;
    let range = tree[text].range;
    let is_text = matches!(tree[text].kind, ExprKind::Text(..) | ExprKind::OtherText(_));
    let words = module.text[range].replace(['"', '\''], " ");
    Some((prose::stated(words.trim()).filter(|_| is_text)?, range))
}

/// The name under which the value of an option is passed on.
fn option_name(tree: &Tree, call: ExprId) -> Option<String> {
    let ExprKind::Call(_, arguments) = tree[call].kind else {
        return None;
    };
    let flags = (0..).map_while(|index| tree.text(tree.positional(arguments, index)?));
    let longest = || flags.max_by_key(|flag| (!flag.starts_with('-'), flag.len()));
    let name = tree
        .keyword(arguments, "dest")
        .and_then(|dest| tree.text(dest))
        .or_else(longest)?;
    Some(name.trim_start_matches('-').replace('-', "_"))
}
