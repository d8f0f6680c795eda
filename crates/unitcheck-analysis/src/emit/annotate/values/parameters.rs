//! Parameters.

use ruff_python_ast::Operator;
use ruff_text_size::{TextRange, TextSize};
use unitcheck_units::Unit;

use super::{Finder, is_declared};
use crate::emit::annotate::calls::receiver;
use crate::emit::annotate::numbers::{
    is_other_description, is_other_literal, is_other_value, is_used_as_other,
};
use crate::emit::annotate::types::NewType;
use crate::emit::annotate::{Declaration, Reason, ValueKind};
use crate::ids::In;
use crate::resolve::Resolver;
use crate::syntax::*;
use crate::value::Value;

/// Whole names that as often mean something else: a polynomial's degree, minutes, a lower bound.
const OTHER_WORDS: &[&str] = &["cm", "deg", "kg", "lb", "m2", "m3", "mm", "rad"];

/// How many calls a parameter is followed through in one round.
const MOST_CALLS: usize = 3;

impl Finder<'_, '_> {
    pub(super) fn parameters(&mut self, function: FunctionId) {
        let (resolver, tree, here) = (self.resolver, self.tree, self.module.at(function));
        let (declared, summary) = (
            resolver.signature(here),
            resolver.summary(here, here.module),
        );
        let all = tree[function].parameters.iter().enumerate();
        for (index, parameter) in all.skip(usize::from(tree.has_receiver(function))) {
            if is_declared(&declared.parameters[index]) || parameter.kind == ParameterKind::Keywords
            {
                continue;
            }
            let clues = &resolver.function_clues(here).parameters[index..=index];
            let inferred = match summary.parameters.get(index) {
                Some(value @ Value::Quantity(found))
                    if !summary.lenient
                        && is_passed_on(resolver, here, index, found.unit, MOST_CALLS) =>
                {
                    value
                }
                _ => &Value::Unknown,
            };
            if let Some(unit) = self.unit(&clues[0], inferred) {
                let name = tree.name_of(parameter.symbol);
                let is_unclear = clues[0].named.is_some()
                    && clues[0].stated.is_none()
                    && OTHER_WORDS.contains(&name)
                    && !tree[tree[function].name].contains(name);
                let unit = if is_unclear {
                    Err(Reason::TwoMeanings)
                } else {
                    unit
                };
                let declaration = self.parameter(function, parameter, unit);
                let site = self.site_in(function, ValueKind::Parameter, parameter.range);
                self.add(site, clues, declaration);
            }
        }
    }

    fn parameter(
        &self,
        function: FunctionId,
        parameter: &Parameter,
        unit: Result<String, Reason>,
    ) -> Result<Declaration, Reason> {
        let (tree, text) = (self.tree, &*self.module.text);
        let is_other = |default| {
            let named = self.resolver.definition(self.module.id, default);
            is_other_literal(tree, default)
                || parameter.annotation.is_none() && is_other_value(&self.resolver.value_of(named))
        };
        if parameter.default.is_some_and(is_other)
            || is_used_as_other(self.module, function, parameter.symbol)
        {
            return Err(Reason::NotNumber);
        }
        if self.is_typed_elsewhere(function) {
            return Err(Reason::TypedElsewhere);
        }
        let (unit, mut out) = (unit?, Declaration::default());
        if let Some(annotation) = parameter.annotation {
            self.writer.wrap(&mut out, annotation, &unit)?;
            return Ok(out);
        }
        let name = tree.name_of(parameter.symbol);
        let class = tree.class_of(function);
        let class = class.filter(|_| tree[tree[function].name] == "__init__");
        let documented = (self.docstring(tree[function].docstring).type_of(name))
            .or_else(|| self.docstring(tree[class?].docstring).type_of(name));
        if documented.is_some_and(is_other_description) {
            return Err(Reason::NotNumber);
        }
        let mut new = NewType::documented(documented);
        if let Some(default) = parameter.default {
            new = new.holding(tree, text, default);
        }
        let end = parameter.range.end();
        out.text(end, ": ");
        self.writer.write(&mut out, end, new, Some(&unit));
        // A default after an annotation has spaces around its sign.
        if let Some(default) = parameter.default
            && let Some(rest) =
                text[TextRange::new(end, tree[default].range.start())].strip_prefix('=')
        {
            out.text(end, " ");
            if !rest.starts_with(char::is_whitespace) {
                out.text(end + TextSize::of('='), " ");
            }
        }
        Ok(out)
    }
}

/// Whether a parameter goes as it came to one that is declared in `unit`, and is scaled nowhere.
fn is_passed_on(
    resolver: &Resolver,
    function: In<FunctionId>,
    index: usize,
    unit: Unit,
    calls: usize,
) -> bool {
    let tree = resolver.tree(function.module);
    let parameter = tree[function.id].parameters[index].symbol;
    let is_it = |expr| tree.is_name_of(expr, parameter);
    let is_scaled = |expr: &Expr| {
        matches!(expr.kind, ExprKind::Binary(left, operator, right)
            if !matches!(operator, Operator::Add | Operator::Sub) && (is_it(left) || is_it(right)))
    };
    let receiver = |expr: &Expr| {
        let ExprKind::Call(callee, arguments) = expr.kind else {
            return None;
        };
        let position = tree[arguments].iter().position(|one| is_it(one.value))?;
        receiver(resolver, function.module, callee, arguments, position)
    };
    let takes_unit = |(callee, index): (In<FunctionId>, usize)| match resolver
        .signature(callee)
        .parameters[index]
        .as_quantity()
    {
        Some(declared) => declared.unit.same_as(unit),
        None => calls > 0 && is_passed_on(resolver, callee, index, unit, calls - 1),
    };
    let body = &tree[tree[function.id].exprs];
    tree[parameter].bindings.len() == 1
        && !body.iter().any(is_scaled)
        && body.iter().filter_map(receiver).any(takes_unit)
}
