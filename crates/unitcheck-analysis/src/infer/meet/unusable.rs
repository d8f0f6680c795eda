//! Declarations that give no unit, though they were meant to.

use crate::ids::{ExprId, In};
use crate::infer::state::{Body, State};
use crate::messages::ambiguous_unit;

/// Converted code has met such a declaration, and converts nothing there.
#[cold]
pub fn report_unusable(state: &mut State, expr: ExprId, declaration: In<ExprId>) {
    if !state.is_converting() {
        return;
    }
    let Body {
        resolver, module, ..
    } = state.body;
    let (modules, range) = (resolver.modules, state.body.range(expr));
    if resolver
        .tree(declaration.module)
        .text(declaration.id)
        .is_none()
    {
        let finding = || ambiguous_unit::undecided(modules, module.id, range, declaration);
        state.log.report_undecided(declaration, finding);
    } else if declaration.module != module.id {
        // One in this module has been reported where it stands.
        state
            .log
            .report(|| ambiguous_unit::unusable(modules, module.id, range, declaration));
    }
}
