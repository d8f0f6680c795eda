//! Values that are stored under a name or key with an implied unit.

use ruff_python_ast::Operator;
use unitcheck_units::{Base, known};

use super::is_open;
use crate::declare::implied::{WORDS, comments, names};
use crate::infer::state::{Body, Place};
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::syntax::*;
use crate::value::{Clue, Quantity, Source, Value};

impl Walker<'_, '_> {
    /// Has `value` meet what `target` implies, and gives what the target then holds.
    pub fn implied_store(
        &mut self,
        target: ExprId,
        annotation: Option<ExprId>,
        place: &Place,
        value: Value,
    ) -> Value {
        let Body {
            resolver,
            module,
            tree,
            ..
        } = self.body;
        let source = Some(place.expr).filter(|_| place.is_whole_expression());
        let mut clues = match tree[target].kind {
            ExprKind::Name(name, _) | ExprKind::Attribute(_, name) => {
                resolver.binding_clues(module, &tree[name], tree[target].range, annotation, source)
            }
            _ => self.clues_of(target, None),
        };
        self.check_factor(target, &value);
        if source.is_some_and(|source| matches!(tree[source].kind, ExprKind::Or(_)))
            && clues.is_empty()
        {
            self.implied_fallback(&value);
        }
        if let ExprKind::Attribute(owner, name) = tree[target].kind
            && let Some(class) = self
                .body
                .function()
                .and_then(|method| tree.class_of(method))
                .filter(|_| self.is_self(owner) && clues.stated.is_none())
        {
            // A unit that only the parameter's name gave is not held against later values.
            let stated = resolver
                .attribute_clue(module.at(class), &tree[name])
                .and_then(|clues| clues.stated.clone());
            let is_converted_later = (self.rebuilt(target))
                .is_some_and(|places| places.start() > tree[place.expr].range.end());
            clues.stated = stated.filter(|clue| clue.source != Source::Name && !is_converted_later);
        }
        if !is_open(value.innermost()) && !value.holds_unit() && value.constant().is_none() {
            return value;
        }
        self.report_contradiction(&clues);
        // The remainder of one `divmod` goes to the next under the name of its quotient, and
        // `years, days = leap_seconds.T` takes a table apart.
        let splits = |part| tree.last_name(part) == Some("divmod");
        let is_only_unit =
            (clues.named.as_ref()).is_some_and(|it| names::is_only_unit(&it.subject));
        // The name of a function that gives several values speaks of one of them at most.
        let is_named_by_callee = matches!(tree[place.expr].kind, ExprKind::Call(..))
            && (value.as_quantity().and_then(|it| it.clue.as_deref())).is_some_and(|clue| {
                clue.source == Source::Name && tree.last_name(place.expr) == Some(&clue.subject)
            });
        let is_field = source.is_none()
            && (is_only_unit || is_named_by_callee || tree.contains(place.expr, splits));
        let value = match is_field {
            true => Value::Unknown,
            false => value,
        };
        let Some(clue) = clues.clue() else {
            // `flip[i] = flip[i] * 180 / pi` leaves the array in either unit.
            let is_element = matches!(tree[target].kind, ExprKind::Subscript(..));
            // `h_m_s[0] = now.hour` says nothing of the other items.
            let is_one_item = matches!(tree[target].kind, ExprKind::Subscript(_, index) if matches!(tree[index].kind, ExprKind::Number(_)));
            return match is_element
                && value.holds_unit()
                && (is_one_item || self.rebuilt(target).is_some())
            {
                true => Value::Opaque,
                false => value,
            };
        };
        // `seconds = float(text) / 3600` is named after what it was.
        let is_converted_away = || {
            let number = |expr| resolver.number(module.at(expr));
            let is_loose = is_only_unit || names::ends_in_homonym(&clue.subject);
            let is_named = is_loose && clue.source == Source::Name && !value.holds_unit();
            is_named && comments::converts_from(tree, place.expr, clue.unit.into(), &number)
        };
        if self.names_no_amount(target, clue, &value)
            || is_converted_away()
            || source.is_some_and(|source| self.is_rest_of_time(source, clue, &value))
            || self.has_rebuilt_part(&module.text[tree[target].range])
        {
            return Value::Opaque;
        }
        if value == Value::Unknown && self.is_formatted(place.expr) {
            return Value::NotNumber(None);
        }

        // `ONE_HOUR_S = 60 * ONE_MINUTE_S` is a multiple, and no conversion.
        if value
            .as_quantity()
            .is_some_and(|it| it.unit.same_as(clue.unit))
            && source.is_some_and(|source| self.is_product_of_constants(source))
        {
            return clue.clone().quantity().into();
        }

        let text = |expr: ExprId| &module.text[tree[expr].range];
        let is_rebuilt = tree.contains(place.expr, |part| text(part) == text(target))
            && clue.source != Source::Comment;
        if is_rebuilt
            || self
                .rebuilt(target)
                .is_some_and(|places| places.end() > tree[place.expr].range.end())
                && value.holds_unit()
        {
            // `lat_deg = degrees(lat_deg)` is the second step of a conversion.
            if is_rebuilt
                && !self.is_parameter(target)
                && matches!(tree[place.expr].kind, ExprKind::Call(_, given) if tree[given].len() == 1 && text(tree[given][0].value) == text(target))
                && tree
                    .last_name(place.expr)
                    .is_some_and(|name| names::converted_by(name).is_some())
            {
                let call = tree[place.expr].range;
                self.log
                    .take_back_findings(|finding| call.contains_range(finding.range));
            }
            return if value == Value::Unknown {
                Value::Opaque
            } else {
                value
            };
        }
        self.meet_clue(place, value, clue, Meeting::Declaration)
    }

    /// Whether the name tells what kind of thing `value` is, and not its unit: `u["kcal"] = 4.184 * u["kJ"]`
    /// is the size of a unit, and the list `uncovered_days` holds days in any form.
    fn names_no_amount(&self, target: ExprId, clue: &Clue, value: &Value) -> bool {
        let is_symbol =
            |clue: &Clue| clue.source == Source::Name && names::is_symbol(&clue.subject);
        let is_size = matches!(self.body.tree[target].kind, ExprKind::Subscript(..))
            && is_symbol(clue)
            && value.as_quantity().is_some_and(|size| {
                size.numbers.has_factors() && size.clue.as_deref().is_some_and(is_symbol)
            });
        let is_calendar = clue.source == Source::Name
            && (["min", "h", "day", "week", "year"].iter())
                .any(|span| clue.unit.same_as(known(span)))
            && !names::is_duration(&clue.subject);
        is_size || is_calendar && value.as_sequence().is_some()
    }

    /// `hours_part = seconds % 86400` is named after what it will give.
    fn is_rest_of_time(&self, source: ExprId, clue: &Clue, value: &Value) -> bool {
        let is_larger = |rest: &Quantity| {
            rest.unit
                .conversion_to(clue.unit)
                .is_some_and(|it| it.factor < 1.0)
        };
        matches!(
            self.body.tree[source].kind,
            ExprKind::Binary(_, Operator::Mod, _)
        ) && clue.unit.dimension().is(Base::Time)
            && value.as_quantity().is_some_and(is_larger)
    }

    fn is_product_of_constants(&self, expr: ExprId) -> bool {
        let Body {
            resolver,
            module,
            tree,
            ..
        } = self.body;
        let is_variable = |part: ExprId| match tree[part].kind {
            ExprKind::Binary(_, Operator::Mult, _) => false,
            ExprKind::Name(name, _) if tree[name].contains(char::is_lowercase) => true,
            ExprKind::Name(..) => false,
            _ => resolver.number(module.at(part)).is_none(),
        };
        !tree.contains(expr, is_variable)
    }

    pub(super) fn is_parameter(&self, name: ExprId) -> bool {
        let tree = self.body.tree;
        matches!(tree[name].kind, ExprKind::Name(_, Some(symbol)) if tree[symbol].is_parameter())
    }

    /// Whether each item is turned into text, as by `column.apply(str)` or `column.str.rjust(2).values`.
    fn is_formatted(&self, mut value: ExprId) -> bool {
        let tree = self.body.tree;
        if let ExprKind::Attribute(column, name) = tree[value].kind
            && tree[name] == "values"
        {
            value = column;
        }
        if tree
            .last_name(value)
            .is_some_and(|name| WORDS.lists("text_methods", name))
        {
            return true;
        }
        let ExprKind::Call(_, arguments) = tree[value].kind else {
            return false;
        };
        let mut result = tree.positional(arguments, 0);
        if let Some(ExprKind::Lambda(function)) = result.map(|first| tree[first].kind) {
            result = tree[function].lambda_body;
        }
        matches!(tree.last_name(value), Some("apply" | "map" | "astype"))
            && result.is_some_and(|result| {
                matches!(tree[result].kind, ExprKind::OtherText(_))
                    || matches!(tree.last_name(result), Some("str" | "format" | "zfill"))
            })
    }

    /// What `target` holds before `+=` or its like. A total that starts at zero is in the unit of its name.
    pub fn implied_total(&mut self, target: ExprId, operator: Operator, current: Value) -> Value {
        let Body {
            resolver,
            module,
            tree,
            ..
        } = self.body;
        let current = match self.slot_of_name(target) {
            Some(_) => current,
            None => self.infer(target),
        };
        let is_sum = matches!(operator, Operator::Add | Operator::Sub);
        match tree[target].kind {
            ExprKind::Name(name, _) | ExprKind::Attribute(_, name)
                if is_sum && current.constant() == Some(0.0) && self.rebuilt(target).is_none() =>
            {
                let named = resolver.named(module, &tree[name], tree[target].range);
                named.map_or(current, |clue| clue.quantity().into())
            }
            _ => current,
        }
    }
}
