//! Where a unit is given up. `--strict` reports each place, and an inferred signature passes it on.

use ruff_text_size::TextRange;
use unitcheck_units::Unit;

use super::State;
use crate::ids::ExprId;
use crate::messages::unverified_unit;
use crate::value::{Certainty, Footing, Loss, Quantity, Value};

/// What one walk knows of the units that it may lose.
#[derive(Clone, Default)]
pub struct Losses {
    /// The operands of the expressions under way that have a loose unit and have met none yet.
    at_stake: Vec<(ExprId, Unit)>,
    count: u32,
    /// What is evaluated only goes into the text of an exception.
    pub is_muted: bool,
    /// While a signature is inferred: the lost units that hold a variable.
    pub of_parameters: Vec<Unit>,
}

/// The point at which an operation began.
#[derive(Clone, Copy)]
pub struct Watch {
    at_stake: usize,
    events: u32,
}

impl State<'_, '_> {
    /// Whether anyone will ask where units are lost.
    #[inline]
    pub fn minds_losses(&self) -> bool {
        self.body.strict || self.summary.unifier.is_some()
    }

    /// From here on, a result may depend on `unit`. `None` stands for one that is no longer known.
    fn give_up(&mut self, range: TextRange, unit: Option<Unit>, loss: Loss) {
        if !self.minds_losses() || self.losses.is_muted {
            return;
        }
        self.losses.count += 1;
        if self.body.strict {
            self.log
                .remark([unverified_unit::finding(range, unit, loss)]);
        } else if let Some(unit) =
            unit.filter(|unit| unit.has_variables() && !self.losses.of_parameters.contains(unit))
        {
            self.losses.of_parameters.push(unit);
        }
    }

    #[inline]
    pub fn lose(&mut self, at: ExprId, quantity: &Quantity, loss: Loss) {
        if self.minds_losses() && quantity.is_loose() {
            self.account_for(at);
            self.give_up(self.body.range(at), Some(quantity.unit), loss);
        }
    }

    /// The same for all that a value holds.
    #[inline]
    pub fn lose_all(&mut self, at: ExprId, value: &Value, loss: Loss) {
        if !self.minds_losses() {
            return;
        }
        value.any_quantity(&mut |one| {
            self.lose(at, one, loss);
            self.body.strict && one.is_loose()
        });
        if value.has_opaque_part() {
            self.lose_track(at);
        }
    }

    /// An opaque value is used. One that this body has reported on is not reported again.
    pub fn lose_track(&mut self, at: ExprId) {
        if self.events() == 0 {
            self.give_up(self.body.range(at), None, Loss::NotFollowed);
        }
    }

    /// A value is taken to be in its unit, which only holds if nothing unchecked went into it.
    #[inline]
    pub fn rely_on(&mut self, at: ExprId, quantity: &Quantity) {
        let loss = match () {
            () if !self.minds_losses() => return,
            () if quantity.footing == Footing::Blended && quantity.is_padded => Loss::Padded,
            () if quantity.footing == Footing::Blended => Loss::Joined,
            () if quantity.certainty == Certainty::Tentative => Loss::UnknownFactor,
            () => return,
        };
        self.lose(at, quantity, loss);
    }

    /// The same for a value that leaves the body.
    pub fn rely_on_all(&mut self, at: ExprId, value: &Value) {
        // The caller of an inferred signature gets all that the value carries.
        match value {
            _ if !self.body.strict => {}
            Value::Sequence(sequence) if sequence.items.is_some() => sequence
                .items
                .iter()
                .flatten()
                .for_each(|item| self.rely_on_all(at, item)),
            Value::Mapping(record) if !record.entries.is_empty() => record
                .entries
                .iter()
                .for_each(|(_, entry)| self.rely_on_all(at, entry)),
            _ => {
                value.any_quantity(&mut |one| {
                    self.rely_on(at, one);
                    false
                });
            }
        }
    }

    #[inline]
    pub fn put_at_stake(&mut self, expr: ExprId, value: &Value) {
        if self.minds_losses() {
            self.losses
                .at_stake
                .extend(value.loose_unit().map(|unit| (expr, unit)));
        }
    }

    /// The operand `expr` has been dealt with, whatever its operation goes on to give.
    #[inline]
    pub fn account_for(&mut self, expr: ExprId) {
        const SEARCHED: usize = 64;
        let mut latest = self.losses.at_stake.iter().enumerate().rev().take(SEARCHED);
        if let Some((index, _)) = latest.find(|(_, (operand, _))| *operand == expr) {
            self.losses.at_stake.remove(index);
        }
    }

    #[inline]
    pub fn watch(&self) -> Watch {
        Watch {
            at_stake: self.losses.at_stake.len(),
            events: self.events(),
        }
    }

    /// Ends an operation. If it gives nothing known, it has lost the units of its operands.
    #[inline]
    pub fn end_watch(&mut self, watch: Watch, result: &Value, loss: Loss) {
        if self.losses.at_stake.len() <= watch.at_stake {
            return;
        }
        let operands = self.losses.at_stake.split_off(watch.at_stake);
        let is_lost = match result.innermost() {
            // Items of different dimensions are still known one by one.
            Value::Opaque => result.has_opaque_part() && (!self.body.strict || self.events() == 0),
            Value::Unknown | Value::SelfConverting(_) | Value::Carried(_) | Value::Decimal => {
                !result.holds_unit()
            }
            _ => false,
        };
        if is_lost && (!self.body.strict || self.events() == watch.events) {
            let reported = if self.body.strict { 1 } else { operands.len() };
            for &(operand, unit) in &operands[..reported] {
                self.give_up(self.body.range(operand), Some(unit), loss);
            }
        }
    }

    fn events(&self) -> u32 {
        self.log.reports() + self.losses.count
    }
}
