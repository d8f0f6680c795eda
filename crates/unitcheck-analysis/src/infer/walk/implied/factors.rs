//! Constants that are named as a conversion.

use crate::declare::implied::names;
use crate::infer::walk::Walker;
use crate::judge::implied::is_wrong_factor;
use crate::messages::implied_unit_mismatch;
use crate::syntax::*;
use crate::value::Value;
use crate::value::numbers::{error, tolerances};

impl Walker<'_, '_> {
    /// The value of a constant such as `FT_TO_M` against its name.
    pub(super) fn check_factor(&mut self, target: ExprId, value: &Value) {
        let (Some(number), Some(name)) = (value.constant(), self.body.tree.last_name(target))
        else {
            return;
        };
        let is_subscript = matches!(self.body.tree[target].kind, ExprKind::Subscript(..));
        let Some((from, to)) = names::from_and_to(name)
            .or_else(|| names::per(name))
            .filter(|_| !is_subscript)
        else {
            return;
        };
        let is_right_in_reverse = || {
            let mut pairs = from
                .units()
                .flat_map(|from| to.units().map(move |to| (from, to)));
            pairs.any(|(from, to)| {
                to.conversion_to(from)
                    .is_some_and(|back| error(number, back.factor) <= tolerances::ROUNDED)
            })
        };
        let mut verdicts = from
            .units()
            .flat_map(|from| to.units().map(move |to| is_wrong_factor(number, from, to)));
        if let Some(Some(right)) = verdicts.next()
            && verdicts.all(|verdict| verdict.is_some())
            && !(names::is_reversible(name) && is_right_in_reverse())
        {
            self.report(|body| {
                implied_unit_mismatch::wrong_factor(
                    name,
                    number,
                    (from.unit, to.unit),
                    right,
                    body.range(target),
                )
            });
        }
    }
}
