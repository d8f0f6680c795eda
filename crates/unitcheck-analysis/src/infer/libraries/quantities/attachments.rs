//! Plain numbers that are given a unit: `Quantity(x, unit)`, `x << unit` and `x * u.km / u.s`.

use ruff_python_ast::Operator;

use crate::ids::In;
use crate::infer::arithmetic::simplify::{Term, normalise};
use crate::infer::meet::magnitudes::warn;
use crate::infer::meet::meet;
use crate::infer::state::{Chain, Operand};
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::messages::unconverted_magnitude::Reliance;
use crate::report::Rule;
use crate::syntax::*;
use crate::value::{
    Bare, Carried, Certainty, Evidence, Loss, Quantity, Role, Sureness, Tracking, Value,
};

impl Walker<'_, '_> {
    /// `value` as a quantity in `target`: a quantity is converted, and numbers are taken as they are.
    pub(super) fn attach(
        &mut self,
        whole: ExprId,
        value: Operand,
        target: Carried,
        at: ExprId,
    ) -> Carried {
        if value.value.innermost().is_carried() {
            let source = Operand {
                value: value.value.innermost().clone(),
                ..value
            };
            return self.converted(whole, &source, target, at);
        }
        let has_pi = matches!(&value.value, Value::Bare(bare) if bare.factors().has_pi());
        let is_size = value.value.constant() == Some(1.0);
        self.meet_attached(whole, value, target);
        Carried {
            has_pi,
            is_size,
            ..target
        }
    }

    /// Numbers in another unit of that dimension meet `target`. In any other, they are cast to it.
    fn meet_attached(&mut self, whole: ExprId, numbers: Operand, target: Carried) {
        let (at, dimension) = (numbers.place.expr, target.unit.dimension());
        let mut is_of_dimension =
            |plain: &Quantity| plain.unit.dimension() == dimension || plain.unit.is_variable();
        match (numbers.value.innermost(), target.tracking) {
            _ if target.sureness == Sureness::Tentative => {}
            (Value::Quantity(plain), _) if self.has_open_zero(plain, at, target) => {}
            (Value::OpenMagnitude(magnitude), Tracking::Fixed | Tracking::Open(_))
                if magnitude.scale.unit.dimension() == dimension
                    && !magnitude.scale.has_unit_of(target) =>
            {
                let reliance = if target.is_fixed() {
                    Reliance::Unit(target.unit)
                } else {
                    Reliance::OtherOpen
                };
                let range = self.body.range(whole);
                warn(self, magnitude, reliance, range);
            }
            // A parameter that declares nothing may be a quantity itself.
            (plain, Tracking::Fixed)
                if plain.any_quantity(&mut is_of_dimension) && !plain.has_variables() =>
            {
                let expected = Quantity {
                    evidence: Evidence::Library,
                    ..target.as_plain()
                };
                meet(
                    self,
                    &numbers.place,
                    numbers.value,
                    &expected.into(),
                    Meeting::Declaration,
                );
                return;
            }
            _ => {}
        }
        self.lose_all(at, &numbers.value, Loss::NotFollowed);
    }

    /// In `Q_(20 + rise.m, "degC")` the bare number says where the scale begins, and not the magnitude.
    fn has_open_zero(&self, plain: &Quantity, at: ExprId, target: Carried) -> bool {
        let (tree, resolver) = (self.body.tree, self.body.resolver);
        let is_bare = |term| resolver.number(self.body.module.at(term)).is_some();
        let is_shifted = plain.role == Role::Shifted
            || matches!(tree[tree.through_name(at)].kind,
                ExprKind::Binary(left, Operator::Add | Operator::Sub, right) if is_bare(left) || is_bare(right));
        let gap = plain.unit.conversion_to(target.unit);
        is_shifted && plain.numbers.offset().is_none() && gap.is_some_and(|gap| gap.offset != 0.0)
    }

    /// `Quantity(d.value, u.m) * 1000` has its conversion after the unit.
    fn leave_to_factor(&mut self, attachment: ExprId, factor: &Value) {
        let tree = self.body.tree;
        if let (ExprKind::Call(_, arguments), Value::Bare(factor)) = (tree[attachment].kind, factor)
            && factor.factors().hiding().is_some()
            && let (Some(numbers), 2) = (tree.positional(arguments, 0), tree[arguments].len())
            && tree
                .last_name(attachment)
                .is_some_and(|name| name.starts_with('Q'))
        {
            let range = self.body.range(numbers);
            self.log
                .take_back_changes(|change| change.place.expr == numbers);
            self.log.take_back_findings(|finding| {
                finding.rule == Rule::MissingConversion && finding.range == range
            });
        }
    }

    /// astropy's `value << unit`.
    pub fn shifted(&mut self, whole: ExprId, value: Operand, unit: &Operand) -> Value {
        let carrier = unit
            .value
            .carrier()
            .or(value.value.carrier())
            .filter(|carrier| !carrier.is_pint());
        let Some(carrier) = carrier else {
            return Value::SelfConverting(None);
        };
        let target = self.unit_named(carrier, unit);
        Value::carried_or_unknown(
            target.map(|target| self.attach(whole, value, target, unit.place.expr)),
            carrier,
        )
    }

    /// A product with a quantity or a unit in it. `before` is the chain that its left operand is.
    #[cold]
    pub fn product_of_quantities(
        &mut self,
        (expr, operator): (ExprId, Operator),
        factors: [(ExprId, Term); 2],
        before: Option<Box<Chain>>,
        is_left_factor: bool,
    ) -> Value {
        let [left, right] = factors.map(|(at, term)| {
            let value = match normalise(self, at, term) {
                Value::Unknown if self.is_declared_number(at) => {
                    Value::Bare(Bare::unvalued(Certainty::Lenient))
                }
                value => value,
            };
            Operand {
                value,
                place: at.into(),
            }
        });
        self.leave_to_factor(left.place.expr, &right.value);
        self.leave_to_factor(right.place.expr, &left.value);
        let is_unit = |operand: &Operand| operand.value.as_unit_object().is_some();
        let numbers = match before {
            Some(chain) if is_unit(&right) => Some(chain.numbers),
            // Any other number may be the conversion, and what is not known may be more of the unit.
            Some(chain) => {
                if let (Value::Carried(so_far), Value::Carried(_)) = (&left.value, &right.value) {
                    self.meet_attached(left.place.expr, chain.numbers, *so_far);
                } else {
                    self.lose_all(
                        chain.numbers.place.expr,
                        &chain.numbers.value,
                        Loss::NotFollowed,
                    );
                }
                None
            }
            None if is_unit(&right) && !left.value.is_carried() => Some(left.clone()),
            None if is_unit(&left) && !right.value.is_carried() && operator == Operator::Mult => {
                Some(right.clone())
            }
            None => None,
        };
        let is_series = !left.value.is_carried() && self.may_be_series(left.place.expr);
        let mut product = self.operate(self.body.range(expr), left, operator, right);
        if is_series {
            product = product.map_carried(|one| one.at_most(Sureness::Tentative).into());
        }
        if let Some((numbers, attached)) = numbers.zip(product.as_carried()) {
            self.account_for(numbers.place.expr);
            if is_left_factor {
                self.cursor.chain = Some(Box::new(Chain {
                    so_far: expr,
                    numbers,
                }));
            } else {
                // The numbers decide whether they are sure enough to be held to it.
                let is_implied = numbers
                    .value
                    .as_quantity()
                    .is_some_and(Quantity::is_implied);
                let sureness = if is_implied {
                    Sureness::Certain
                } else {
                    attached.sureness
                };
                self.meet_attached(
                    expr,
                    numbers,
                    Carried {
                        sureness,
                        ..attached
                    },
                );
            }
        }
        product
    }

    /// A series of pandas drops the unit that it is multiplied by.
    fn may_be_series(&self, expr: ExprId) -> bool {
        let tree = self.body.tree;
        let is_column = |part: ExprId| {
            matches!(tree[part].kind, ExprKind::Subscript(_, key) if tree.text(key).is_some())
                || tree.last_name(part) == Some("Series")
        };
        let names_one = |part: ExprId| match tree[part].kind {
            ExprKind::Name(_, Some(symbol)) => {
                let sources = tree[symbol]
                    .bindings
                    .iter()
                    .filter_map(|one| one.kind.value())
                    .chain(self.annotations(symbol).map(|one| one.id));
                sources
                    .into_iter()
                    .any(|source| tree.contains(source, is_column))
            }
            _ => is_column(part),
        };
        tree.imports
            .iter()
            .any(|import| import.path.module == "pandas")
            && tree.contains(expr, names_one)
    }

    /// Whether `expr` is a parameter that is annotated `float`, and that nothing can have replaced.
    fn is_declared_number(&self, expr: ExprId) -> bool {
        let tree = self.body.tree;
        let ExprKind::Name(_, Some(symbol)) = tree[expr].kind else {
            return false;
        };
        let is_float =
            |annotation: In<ExprId>| &self.body.module.text[tree[annotation.id].range] == "float";
        matches!(tree[symbol].bindings[..], [Binding { kind: BindingKind::Parameter(function), .. }]
            if self.annotations(symbol).any(is_float) && self.body.resolver.is_called_directly(self.body.module.at(function)))
    }
}
