//! Parameters.

use ruff_python_ast::Operator;
use ruff_text_size::{TextRange, TextSize};

use super::{Finder, is_declared};
use crate::emit::annotate::numbers::{is_other_literal, is_used_as_other};
use crate::emit::annotate::types::NewType;
use crate::emit::annotate::{Declaration, Reason, ValueKind};
use crate::syntax::*;
use crate::value::Value;

impl Finder<'_, '_> {
    pub(super) fn parameters(&mut self, function: FunctionId) {
        let (resolver, tree, here) = (self.resolver, self.tree, self.module.at(function));
        let has_receiver =
            tree.class_of(function).is_some() && !tree.is_decorated(function, "staticmethod");
        let (declared, summary) = (
            resolver.signature(here),
            resolver.summary(here, here.module),
        );
        let all = tree[function].parameters.iter().enumerate();
        for (index, parameter) in all.skip(usize::from(has_receiver)) {
            if is_declared(&declared.parameters[index]) || parameter.kind == ParameterKind::Keywords
            {
                continue;
            }
            let clues = &resolver.function_clues(here).parameters[index..=index];
            let inferred = match summary.parameters.get(index) {
                Some(value)
                    if value.holds_unit()
                        && !summary.lenient
                        && self.is_passed_on(function, parameter) =>
                {
                    value
                }
                _ => &Value::Unknown,
            };
            if let Some(unit) = self.unit(&clues[0], inferred) {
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
        if (parameter.default).is_some_and(|default| is_other_literal(tree, default))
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

    /// Whether it reaches a call as it came, and is scaled nowhere.
    fn is_passed_on(&self, function: FunctionId, parameter: &Parameter) -> bool {
        let tree = self.tree;
        let is_it = |expr: ExprId| matches!(tree[expr].kind, ExprKind::Name(_, Some(symbol)) if symbol == parameter.symbol);
        let body = || tree[tree[function].exprs].iter().map(|expr| expr.kind);
        let is_passed = |kind| matches!(kind, ExprKind::Call(_, arguments) if tree[arguments].iter().any(|one| is_it(one.value)));
        let is_scaled = |kind| {
            matches!(kind, ExprKind::Binary(left, operator, right)
                if !matches!(operator, Operator::Add | Operator::Sub) && (is_it(left) || is_it(right)))
        };
        tree[parameter.symbol].bindings.len() == 1
            && body().any(is_passed)
            && !body().any(is_scaled)
    }
}
