//! Values that are formatted into text in front of a unit.

use crate::declare::implied::{names, printed};
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::syntax::ExprId;
use crate::value::{Clue, Source};

impl Walker<'_, '_> {
    /// Has each value that `expr` formats meet the unit after it.
    pub fn meet_printed(&mut self, expr: ExprId) {
        if self.cursor.has_met_clues {
            return;
        }
        let module = self.body.module;
        for (part, (reading, range)) in printed::values(&module.text, self.body.tree, expr) {
            // What is wrong inside it has been said.
            self.cursor.has_met_clues = true;
            let value = self.infer(part);
            self.cursor.has_met_clues = false;
            let named = value.as_quantity().and_then(|it| it.clue.as_deref());
            // A rise in kelvins is as many degrees Celsius.
            let is_difference = reading.unit.has_offset()
                && named.is_some_and(|it| names::is_difference(&it.subject));
            let clue = Clue {
                source: Source::Text,
                subject: module.text[range].into(),
                unit: if is_difference {
                    reading.unit.difference()
                } else {
                    reading.unit
                },
                also: reading.also,
                at: module.at(range),
            };
            if value.as_quantity().is_some() {
                self.meet_clue(&part.into(), value, &clue, Meeting::Declaration);
            }
        }
    }
}
