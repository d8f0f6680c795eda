use super::{label, revealed_unit};
use crate::ids::{FunctionId, In};
use crate::program::Modules;
use crate::report::{Finding, Rule};
use crate::value::Value;

/// What two methods declare for one parameter, or else for their result.
pub struct Disagreement<'a> {
    pub parameter: Option<&'a str>,
    pub ours: &'a Value,
    pub theirs: &'a Value,
}

pub fn finding(
    modules: &Modules,
    method: In<FunctionId>,
    base: In<FunctionId>,
    disagreement: &Disagreement,
) -> Finding {
    let (tree, base_tree) = (
        &modules.module(method.module).tree,
        &modules.module(base.module).tree,
    );
    let (name, range) = (&tree[tree[method.id].name], tree.name_range(method.id));
    let class = base_tree
        .class_of(base.id)
        .map_or("", |class| &base_tree[base_tree[class].name]);
    let spelled = |value| revealed_unit::notation(value).unwrap_or_default();
    let (ours, theirs) = (spelled(disagreement.ours), spelled(disagreement.theirs));
    let message = match disagreement.parameter {
        Some(parameter) => format!(
            "`{name}` takes `{parameter}` in `{ours}`, but the `{class}.{name}` that it overrides takes `{theirs}`"
        ),
        None => format!(
            "`{name}` gives `{ours}`, but the `{class}.{name}` that it overrides gives `{theirs}`"
        ),
    };
    let mut finding = Finding::new(Rule::IncompatibleOverride, message, range);
    disagreement.theirs.any_quantity(&mut |one| {
        finding.labels.extend(one.origin.and_then(|origin| {
            label(
                modules,
                method.module,
                origin,
                format!("`{}` is declared here", one.unit),
            )
        }));
        true
    });
    finding.with_help(format!("a call through `{class}` is checked and converted for `{theirs}`; declare that here too, and convert inside the method"))
}
