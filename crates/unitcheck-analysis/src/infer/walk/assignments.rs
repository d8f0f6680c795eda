//! Assignments: plain, chained, unpacking, annotated and augmented.

use ruff_python_ast::Operator;
use ruff_text_size::TextRange;

use super::Walker;
use super::stores::{Destination, Store};
use crate::infer::arithmetic::simplify::{meet_term, normalise};
use crate::infer::meet::{items_of, meet};
use crate::infer::state::{Action, Operand, PathStep, Place};
use crate::judge::{Meeting, Obstacle};
use crate::messages::vectors::wrong_unpacking;
use crate::report::{Finding, Rule};
use crate::resolve::with_literal;
use crate::syntax::*;
use crate::value::{Evidence, Layout, Loss, Quantity, Sequence, Sites, Sourced, Value};

impl Walker<'_, '_> {
    pub fn assign_all(&mut self, targets: Span<ExprId>, value: ExprId) {
        let tree = self.body.tree;
        let all = &tree[targets];
        if let [target] = *all {
            self.assign(target, value);
            return;
        }
        let is_simple = |&target: &ExprId| !matches!(tree[target].kind, ExprKind::Display(..));
        let (given, place) = (self.infer(value), Place::from(value));
        let before = self.log.position();
        for (index, &target) in all.iter().enumerate() {
            let place = if all.iter().all(is_simple) {
                place.then(PathStep::Copy(index, all.len()))
            } else {
                place.blocked(Obstacle::SharedByTargets)
            };
            self.bind(target, place, given.clone());
            self.note_second_name(target, value);
        }
        let owners = self
            .log
            .changes_since(before)
            .iter()
            .filter(|change| change.place.expr == value);
        for owner in owners.map(|change| change.owner).collect::<Vec<_>>() {
            self.log
                .change(place.clone(), Action::Unchain(targets), owner);
        }
    }

    /// Assigns to a target that unpacks nothing, and gives what `read` takes of the value.
    pub fn assign_one<T>(
        &mut self,
        target: ExprId,
        value: ExprId,
        read: impl FnOnce(&Value) -> T,
    ) -> T {
        let mut store = self.prepare(target);
        let mut held = self.assigned_value(target, &mut store, value);
        if self.takes_clues(&store) {
            held.value = self.implied_store(target, None, &value.into(), held.value);
        }
        let result = read(&held.value);
        self.store(target, store, held);
        self.note_second_name(target, value);
        result
    }

    fn assign(&mut self, target: ExprId, value: ExprId) {
        let tree = self.body.tree;
        let ExprKind::Display(_, targets) = tree[target].kind else {
            return self.assign_one(target, value, |_| ());
        };
        match tree[value].kind {
            ExprKind::Display(Collection::Tuple | Collection::List, values)
                if tree[values].len() == tree[targets].len()
                    && !tree[values]
                        .iter()
                        .chain(&tree[targets])
                        .any(|&one| tree.is_starred(one)) =>
            {
                // All values are evaluated before any target is bound.
                let given: Vec<_> = tree[values]
                    .iter()
                    .map(|&value| self.infer(value))
                    .collect();
                for ((&target, &value), given) in tree[targets].iter().zip(&tree[values]).zip(given)
                {
                    self.bind(target, value.into(), given);
                }
            }
            _ => {
                let given = self.infer(value);
                self.bind(target, value.into(), given);
            }
        }
    }

    fn assigned_value(&mut self, target: ExprId, store: &mut Store<'_>, value: ExprId) -> Sourced {
        let value = self.without_axes(target, value);
        if let Some(frame) = self.frame_reassigned(target, store, value) {
            return Sourced::at(frame, value);
        }
        let is_computed = matches!(
            self.body.tree[value].kind,
            ExprKind::Binary(..) | ExprKind::Call(..) | ExprKind::Subscript(..)
        );
        let element = self.enter_rebuilt(target, store, value);
        let value = element.unwrap_or(value);
        if element.is_none() && (!is_computed || !self.is_given_itself(target, store, value)) {
            return Sourced::at(
                self.check(value, &store.expected, Meeting::Declaration),
                value,
            );
        }
        let term = self.term(value);
        if self.takes_new_unit(target, store, &term.value, value) {
            let rebuilt = normalise(self, value, term);
            let evidence = store.expected.evidence().max(Evidence::Magnitude);
            store.expected = rebuilt.map_quantities(|one| {
                Quantity {
                    evidence,
                    ..Quantity::new(one.unit)
                }
                .at_most(one.certainty)
            });
            return Sourced {
                value: rebuilt,
                sites: Sites::fixed(value),
            };
        }
        match self.reassigned(store, &term.value, Some(value)) {
            Some(kept) => Sourced {
                value: kept,
                sites: Sites::fixed(value),
            },
            None => Sourced::at(
                meet_term(self, value, term, &store.expected, Meeting::Declaration),
                value,
            ),
        }
    }

    /// Binds a value that has been evaluated already.
    pub fn bind(&mut self, target: ExprId, place: Place, value: Value) {
        match self.body.tree[target].kind {
            ExprKind::Display(_, targets) => {
                let targets = &self.body.tree[targets];
                let has_star = targets
                    .iter()
                    .any(|&target| self.body.tree.is_starred(target));
                let items = self.unpack(place.expr, &value, targets);
                for (index, (&target, item)) in targets.iter().zip(items).enumerate() {
                    let step = PathStep::Item(index, targets.len());
                    let place = if has_star {
                        place.blocked(Obstacle::Starred)
                    } else {
                        place.then(step)
                    };
                    with_stack(|| self.bind(target, place, item));
                }
            }
            ExprKind::Starred(rest) => self.bind(rest, place, value),
            _ => {
                let mut store = self.prepare(target);
                let is_own = self.is_given_itself(target, &store, place.expr);
                if let Some(value) = is_own
                    .then(|| self.reassigned(&mut store, &value, Some(place.expr)))
                    .flatten()
                {
                    return self.store(
                        target,
                        store,
                        Sourced {
                            value,
                            sites: Sites::fixed(place.expr),
                        },
                    );
                }
                let mut value = meet(self, &place, value, &store.expected, Meeting::Declaration);
                if self.takes_clues(&store) {
                    value = self.implied_store(target, None, &place, value);
                }
                let sites = if place.is_whole_expression() {
                    Sites::at(place.expr)
                } else {
                    Sites::fixed(place.expr)
                };
                self.store(target, store, Sourced { value, sites });
            }
        }
    }

    /// What each of `targets` gets from `value`.
    pub fn unpack(&mut self, at: ExprId, value: &Value, targets: &[ExprId]) -> Vec<Value> {
        let star = targets
            .iter()
            .position(|&target| self.body.tree.is_starred(target));
        let items = match value
            .as_vector()
            .filter(|vector| vector.layout != Layout::Columns && star.is_none())
        {
            Some(vector) => {
                let (range, count) = (self.body.range(at), targets.len() as u64);
                match vector.length().filter(|&length| length != count) {
                    None => vector.slice(0..count, 1).items(),
                    Some(length) => {
                        self.report(|_| wrong_unpacking(range, length, count));
                        Some(vec![Value::Opaque; targets.len()])
                    }
                }
            }
            None => items_of(self, value),
        };
        let element = if items.is_some() && value.as_vector().is_some() {
            Value::Unknown
        } else {
            self.element(at, value)
        };

        let item = |index: usize| match (&items, star) {
            (Some(items), None) if items.len() == targets.len() => items[index].clone(),
            (Some(items), Some(star)) if items.len() + 1 >= targets.len() => match index.cmp(&star)
            {
                std::cmp::Ordering::Less => items[index].clone(),
                std::cmp::Ordering::Greater => items[index + items.len() - targets.len()].clone(),
                std::cmp::Ordering::Equal => {
                    let rest = items[star..star + items.len() + 1 - targets.len()]
                        .iter()
                        .cloned();
                    Sequence::of(Collection::List, Value::any_of(rest))
                }
            },
            _ if star == Some(index) => Sequence::of(Collection::List, element.clone()),
            _ => element.clone(),
        };
        (0..targets.len()).map(item).collect()
    }

    pub fn declare(&mut self, target: ExprId, annotation: ExprId, value: Option<ExprId>) {
        let declared = self.annotation(Some(annotation), value);
        let mut store = match self
            .slot_of_name(target)
            .filter(|_| declared.is_informative())
        {
            Some(slot) => self.slot_store(slot, Value::Unknown),
            None => self.prepare(target),
        };
        if declared.is_informative() || !store.expected.is_informative() {
            store.expected = declared;
        }
        let mut held = match value {
            Some(value) => {
                let given = self.check(
                    self.default_of_field(value),
                    &store.expected,
                    Meeting::Declaration,
                );
                // What is not known is as the annotation says.
                let given =
                    if matches!(given, Value::SelfConverting(_)) && store.expected.is_carried() {
                        store.expected.clone()
                    } else {
                        given
                    };
                let is_constant = matches!(self.body.tree[value].kind, ExprKind::Number(_));
                Sourced::at(
                    if is_constant {
                        with_literal(given, self.body.tree[value].kind)
                    } else {
                        given
                    },
                    value,
                )
            }
            None if store.expected.is_informative() => store.expected.clone().into(),
            None => {
                if self.takes_clues(&store)
                    && let Some(name) = self.body.tree.last_name(target)
                {
                    let clues = self.body.resolver.binding_clues(
                        self.body.module,
                        name,
                        self.body.range(target),
                        Some(annotation),
                        None,
                    );
                    self.report_contradiction(&clues);
                }
                return;
            }
        };
        if let Some(value) = value.filter(|_| self.takes_clues(&store)) {
            held.value = self.implied_store(target, Some(annotation), &value.into(), held.value);
        }
        self.store(target, store, held);
        if let Some(value) = value {
            self.note_second_name(target, value);
        }
    }

    /// Whether what the target implies counts: a declaration wins over it.
    fn takes_clues(&self, store: &Store) -> bool {
        self.body.implied && !store.expected.holds_unit()
    }

    /// The default in `field(default=...)`, or else the value itself.
    fn default_of_field(&self, value: ExprId) -> ExprId {
        match (
            self.body.tree[value].kind,
            self.body.tree[self.body.frame].kind,
        ) {
            (ExprKind::Call(_, arguments), ScopeKind::Class(_))
                if matches!(
                    self.body.tree.last_name(value),
                    Some("field" | "Field" | "ib")
                ) =>
            {
                self.body
                    .tree
                    .keyword(arguments, "default")
                    .unwrap_or(value)
            }
            _ => value,
        }
    }

    pub fn augment(&mut self, target: ExprId, operator: Operator, value: ExprId, range: TextRange) {
        let mut store = self.prepare(target);
        if self.body.implied {
            store.current = self.implied_total(target, operator, store.current);
        }
        // Taken now, since `value` may bind the name again.
        let mut earlier_sites = None;
        if let Destination::Slot(slot) = store.destination {
            self.cursor.env.read(slot);
            earlier_sites = self
                .cursor
                .env
                .get(slot)
                .map(|state| state.held.sites.clone());
        }
        if let (Value::Sequence(_), Operator::Add) = (&store.current, operator) {
            let list = store.current.clone();
            return self.extend(target, &list, value);
        }
        if let (Value::Sequence(_) | Value::Mapping(_), Operator::BitOr) =
            (&store.current, operator)
        {
            return self.update_with(target, &store.current, value);
        }
        let was_bare = !store.current.holds_unit();
        let left = Operand {
            value: store.current.clone(),
            place: Place::from(target).blocked(Obstacle::AugmentedTarget),
        };
        let watch = self.watch();
        let right = self.term_beside(&left.value, operator, value);
        let before = self.log.position();
        let result = match operator {
            Operator::LShift if left.value.is_carried() || right.value.is_carried() => {
                self.shifted(value, left, &right)
            }
            _ => self.operate(range, left, operator, right),
        };
        if store.current.is_carried() {
            self.note_augmented(&store.current, &result);
        }
        self.put_at_stake(target, &store.current);

        let viewed = self
            .slot_of_name(target)
            .and_then(|slot| self.cursor.env.get(slot)?.viewed);
        self.end_watch(watch, &result, Loss::NotFollowed);

        let operated = self.log.position();
        let place = match operator {
            Operator::Mult => value.into(),
            Operator::Div => Place::from(value).then(PathStep::Divisor),
            _ => Place::from(value).blocked(Obstacle::AugmentedResult),
        };

        let is_followed = !matches!(store.destination, Destination::Elsewhere);
        let kept = if is_followed {
            self.reassigned(&mut store, &result, None)
        } else {
            None
        };
        // A product in another unit is converted back, if the place has to keep its own.
        let is_restored = kept.is_none()
            && store
                .expected
                .as_quantity()
                .zip(result.as_quantity())
                .is_some_and(|(place, product)| !place.unit.same_as(product.unit));
        if matches!(operator, Operator::Mult | Operator::Div)
            && !is_restored
            && self.is_rescaled(&store.current, &result)
        {
            self.doubt_other_names(target);
        }
        let result = kept
            .unwrap_or_else(|| meet(self, &place, result, &store.expected, Meeting::Declaration));
        // A faulty statement is left as written.
        let is_mismatch = |finding: &Finding| finding.rule == Rule::IncommensurableUnits;
        if self.is_converting() && self.log.findings_since(operated).iter().any(is_mismatch) {
            self.log.take_back_changes_since(before);
        }
        let shared = self
            .shared_object(target)
            .filter(|&(_, object)| self.is_changed_in_place(target, object));
        let sites = match (earlier_sites, operator) {
            (_, Operator::Add | Operator::Sub | Operator::Mult) if was_bare => Sites::at(value),
            (Some(sites), Operator::Add | Operator::Sub) => sites,
            _ => Sites::fixed(value),
        };
        self.store(
            target,
            store,
            Sourced {
                value: result,
                sites,
            },
        );
        if let Some(slot) = self.slot_of_name(target) {
            self.cursor.env.keep_view(slot, viewed);
        }
        if let Some(shared) = shared {
            self.cursor.env.keep_object(shared);
        }
    }
}
