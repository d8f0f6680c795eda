//! Functions whose body is a conversion and nothing else.

use ruff_python_ast::{Operator, UnaryOp};
use unitcheck_units::Unit;

use super::Walker;
use crate::ids::In;
use crate::resolve::Resolver;
use crate::syntax::*;
use crate::value::Value;
use crate::value::numbers::tolerances;

/// A conversion is a short expression.
const DEEPEST: u32 = 8;

impl Walker<'_, '_> {
    /// Whether `source` passes `name` alone to a converter from `unit`.
    pub fn calls_converter(&self, source: ExprId, name: SymbolId, unit: Unit) -> bool {
        let (tree, resolver) = (self.body.tree, self.body.resolver);
        let ExprKind::Call(callee, arguments) = tree[source].kind else {
            return false;
        };
        matches!(tree[arguments], [only] if tree.is_name_of(only.value, name))
            && matches!(resolver.value_of(resolver.definition(self.body.module.id, callee)), Value::Function(function, None) if converts(resolver, function, unit) == Some(true))
    }
}

fn converts(resolver: &Resolver, function: In<FunctionId>, from: Unit) -> Option<bool> {
    let (module, signature) = (
        resolver.module(function.module),
        resolver.signature(function),
    );
    let (tree, definition) = (&module.tree, &module.tree[function.id]);
    let [Value::Quantity(taken)] = &signature.parameters[..] else {
        return None;
    };
    let conversion = from
        .conversion_to(signature.returns.as_quantity()?.unit)
        .filter(|_| taken.unit.same_as(from))?;
    let mut statements = tree[definition.body].iter();
    let (StmtKind::Return(Some(result)), None) = (statements.next()?.kind, statements.next())
    else {
        return None;
    };

    let formula = Formula { resolver, function };
    let gives = |exact: &dyn Fn(f64) -> f64| {
        [100.0, 1000.0, 10_000.0].into_iter().all(|given| {
            formula
                .at(result, given, 0)
                .is_some_and(|found| (found / exact(given) - 1.0).abs() <= tolerances::ROUNDED)
        })
    };
    let leaves_it_to_us = || {
        resolver.modes(module).converts(tree, definition.scope)
            || tree.last_name(result) == Some("convert")
    };
    Some(
        gives(&|given| given * conversion.factor + conversion.offset)
            || leaves_it_to_us() && gives(&|given| given),
    )
}

struct Formula<'r, 'p> {
    resolver: &'r Resolver<'p>,
    function: In<FunctionId>,
}

impl Formula<'_, '_> {
    /// The number that `expr` gives, as written, where the parameter is `given`.
    fn at(&self, expr: ExprId, given: f64, depth: u32) -> Option<f64> {
        let module = self.resolver.module(self.function.module);
        let tree = &module.tree;
        let part = |part| self.at(part, given, depth + 1);
        match tree[expr].kind {
            _ if depth > DEEPEST => None,
            ExprKind::Name(_, Some(symbol))
                if symbol == tree[self.function.id].parameters[0].symbol =>
            {
                Some(given)
            }
            ExprKind::Unary(UnaryOp::USub, inner) => Some(-part(inner)?),
            ExprKind::Binary(left, operator, right) => {
                let (left, right) = (part(left)?, part(right)?);
                match operator {
                    Operator::Add => Some(left + right),
                    Operator::Sub => Some(left - right),
                    Operator::Mult => Some(left * right),
                    Operator::Div => Some(left / right),
                    Operator::Pow => Some(left.powf(right)),
                    _ => None,
                }
            }
            ExprKind::Call(callee, arguments) => {
                let argument = part(tree.positional(arguments, 0)?)?;
                match tree.last_name(callee)? {
                    "convert" | "float" | "asarray" => Some(argument),
                    "radians" | "deg2rad" => Some(argument.to_radians()),
                    "degrees" | "rad2deg" => Some(argument.to_degrees()),
                    _ => None,
                }
            }
            _ => self.resolver.number(module.at(expr)),
        }
    }
}
