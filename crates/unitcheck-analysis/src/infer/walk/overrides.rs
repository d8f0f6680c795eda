//! A method that declares other units than the one that it replaces.

use crate::infer::state::Body;
use crate::messages::incompatible_override::{self, Disagreement};
use crate::report::Finding;
use crate::resolve::{Member, Signature};
use crate::syntax::*;
use crate::value::{Value, same_units};

/// These are called on the class that is named, never through its base.
const CONSTRUCTORS: [&str; 4] = ["__init__", "__new__", "__post_init__", "__init_subclass__"];

pub fn check(body: &Body, method: FunctionId, own: &Signature) -> Option<Finding> {
    let (tree, resolver) = (body.tree, body.resolver);
    let class = tree
        .class_of(method)
        .filter(|&class| !tree[tree[class].bases].is_empty())?;
    let name = tree[tree[method].name].as_str();
    let is_private = name.starts_with("__") && !name.ends_with("__");
    if !own.declares_units() || CONSTRUCTORS.contains(&name) || is_private {
        return None;
    }
    let base = match resolver.stated_member(body.module.at(class), name, 1)? {
        Member::Property { setter, .. } if tree.is_decorated(method, "setter") => setter?,
        Member::Method(base) | Member::Property { getter: base, .. } => base,
        _ => return None,
    };
    let (inherited, base_tree) = (resolver.signature(base), resolver.tree(base.module));
    let differ = |ours: &Value, theirs: &Value| {
        [ours, theirs]
            .iter()
            .all(|side| side.holds_unit() && !side.has_variables())
            && !same_units(ours, theirs)
    };
    let in_parameter = tree[method]
        .parameters
        .iter()
        .enumerate()
        .find_map(|(index, parameter)| {
            let is_twin = |&(position, other): &(usize, &Parameter)| match parameter.kind {
                ParameterKind::KeywordOnly => {
                    base_tree.name_of(other.symbol) == tree.name_of(parameter.symbol)
                }
                ParameterKind::Variadic | ParameterKind::Keywords => other.kind == parameter.kind,
                _ => {
                    position == index
                        && matches!(
                            other.kind,
                            ParameterKind::PositionalOnly | ParameterKind::Ordinary
                        )
                }
            };
            let (twin, _) = base_tree[base.id]
                .parameters
                .iter()
                .enumerate()
                .find(is_twin)?;
            let (ours, theirs) = (&own.parameters[index], &inherited.parameters[twin]);
            differ(ours, theirs).then(|| Disagreement {
                parameter: Some(tree.name_of(parameter.symbol)),
                ours,
                theirs,
            })
        });
    let in_result = || {
        differ(&own.returns, &inherited.returns).then_some(Disagreement {
            parameter: None,
            ours: &own.returns,
            theirs: &inherited.returns,
        })
    };
    let disagreement = in_parameter.or_else(in_result)?;
    Some(incompatible_override::finding(
        resolver.modules,
        body.module.at(method),
        base,
        &disagreement,
    ))
}
