//! The value of each kind of expression.

use ruff_python_ast::{Operator, UnaryOp};

use super::Walker;
use crate::declare::Target;
use crate::infer::arithmetic::products::negate;
use crate::infer::arithmetic::readings::is_shifted_by_hand;
use crate::infer::arithmetic::simplify::{Term, normalise};
use crate::infer::meet::unusable::report_unusable;
use crate::infer::meet::{items_of, meet};
use crate::infer::state::{Changes, Operand};
use crate::judge::Meeting;
use crate::syntax::*;
use crate::value::{Bare, Layout, Loss, MappingKind, Quantity, Sequence, Sourced, Value, Vector};

impl<'p> Walker<'_, 'p> {
    /// The value of an expression that meets no declaration.
    pub fn infer(&mut self, expr: ExprId) -> Value {
        let term = self.term(expr);
        let value = normalise(self, expr, term);
        match self.fixpoint.settled.get(&expr) {
            Some(_) if matches!(value, Value::Opaque) => value,
            Some(earlier) => {
                let earlier = earlier.clone().into();
                meet(self, &expr.into(), value, &earlier, Meeting::Join)
            }
            None => value,
        }
    }

    pub fn operand(&mut self, expr: ExprId) -> Operand {
        Operand {
            value: self.infer(expr),
            place: expr.into(),
        }
    }

    /// The value of an expression as it is written, before a product is simplified.
    pub fn term(&mut self, expr: ExprId) -> Term {
        let mut term = match self.body.tree[expr].kind {
            ExprKind::Name(name, symbol) if self.body.implied && !self.is_assigned_here(symbol) => {
                let value = self.name(name, symbol);
                self.implied_read(expr, None, value).into()
            }
            ExprKind::Name(name, symbol) => match symbol.and_then(|symbol| self.held_by(symbol)) {
                Some(Value::Quantity(quantity)) => Value::from(quantity.clone()).into(),
                _ => self.name(name, symbol).into(),
            },
            ExprKind::Number(value) => {
                Value::Bare(Bare::constant(value, Some(self.body.module.at(expr)))).into()
            }
            _ => {
                let watch = self.watch();
                let term = self.cursor.depth.descend().run(|| self.compound(expr));
                self.cursor.depth.ascend();
                if self.body.implied {
                    self.meet_printed(expr);
                }
                let is_call = matches!(self.body.tree[expr].kind, ExprKind::Call(..));
                self.end_watch(
                    watch,
                    &term.value,
                    if is_call {
                        Loss::UnknownFunction
                    } else {
                        Loss::NotFollowed
                    },
                );
                term
            }
        };
        if let Value::Unusable(declaration) = term.value {
            report_unusable(self, expr, declaration);
            term.value = Value::Opaque;
        }
        if self.cursor.seen.is_some() || term.value.holds_carried() {
            term.value = self.as_read_here(expr, term.value);
            self.note_seen(expr, &term.value);
        }
        self.log.note(expr, &term.value);
        self.put_at_stake(expr, &term.value);
        term
    }

    fn compound(&mut self, expr: ExprId) -> Term {
        let tree = self.body.tree;
        let value = match tree[expr].kind {
            ExprKind::Binary(
                left,
                operator @ (Operator::Mult | Operator::Div | Operator::MatMult),
                right,
            ) => {
                return self.product(expr, left, operator, right);
            }
            ExprKind::Binary(base, Operator::Pow, exponent) => {
                return self.power_term(expr, base, exponent);
            }
            ExprKind::Binary(left, operator, right) => {
                let left = self.operand(left);
                let right = self.term_beside(&left.value, operator, right);
                if operator == Operator::LShift
                    && (left.value.is_carried() || right.value.is_carried())
                {
                    self.shifted(expr, left, &right)
                } else if self.log.shifted.is_some()
                    && is_shifted_by_hand(self, &left, operator, &right)
                {
                    left.value
                } else if self.may_be_offset(&left, operator, &right) {
                    Value::Unknown
                } else {
                    self.operate(self.body.range(expr), left, operator, right)
                }
            }
            ExprKind::Unary(UnaryOp::UAdd, inner) => return self.term(inner),
            ExprKind::Unary(UnaryOp::USub, inner) => {
                let term = self.term(inner);
                return Term {
                    value: negate(self, expr, term.value),
                    ..term
                };
            }
            ExprKind::Unary(_, inner) => {
                self.evaluate(inner);
                Value::count()
            }
            ExprKind::Name(..) | ExprKind::Number(_) | ExprKind::Ellipsis => Value::Unknown,
            ExprKind::OtherNumber => Value::count(),
            ExprKind::None => Value::None,
            ExprKind::Text(..) => Value::NotNumber(Some(self.body.module.at(expr))),
            ExprKind::OtherText(parts) | ExprKind::Slice(parts) => {
                tree[parts].iter().for_each(|&part| self.evaluate(part));
                Value::NotNumber(None)
            }
            ExprKind::Attribute(owner, name) if self.body.implied => {
                self.implied_attribute(expr, owner, name)
            }
            ExprKind::Attribute(owner, name) => self.attribute_of(expr, owner, name),
            ExprKind::Subscript(owner, index) => self.index(expr, owner, index),
            ExprKind::Call(callee, arguments) if self.body.implied => {
                self.implied_call(expr, callee, arguments)
            }
            ExprKind::Call(callee, arguments) => self.call(expr, callee, arguments),
            ExprKind::Compare(first, rest) => self.compare(first, &tree[rest]),
            ExprKind::And(parts) => self.and(&tree[parts]),
            ExprKind::Or(parts) => self.or(&tree[parts]),
            ExprKind::If { .. }
            | ExprKind::Display(..)
            | ExprKind::Dict(_)
            | ExprKind::Comprehension(..)
            | ExprKind::Lambda(_) => self.built(expr, &Value::Unknown, Meeting::Declaration),
            ExprKind::Named(target, value) => self.assign_one(target, value, Value::clone),
            ExprKind::Starred(inner) => {
                let value = self.infer(inner);
                self.element(inner, &value)
            }
            ExprKind::Await(inner) => match self.infer(inner) {
                Value::Sequence(task) if task.kind == Collection::Awaitable => task.element.clone(),
                _ => Value::Unknown,
            },
            ExprKind::Yield(value) => self.yield_value(value),
            ExprKind::YieldFrom(iterable) => {
                self.yield_from(iterable, true);
                Value::Unknown
            }
        };
        value.into()
    }

    /// Whether a name lives in this body and is not imported.
    fn is_assigned_here(&self, symbol: Option<SymbolId>) -> bool {
        let is_import = |symbol: SymbolId| {
            let first = self.body.tree[symbol].bindings.first();
            first.is_some_and(|binding| matches!(binding.kind, BindingKind::Import(_)))
        };
        symbol.is_some_and(|symbol| self.body.slot_of(symbol).is_some() && !is_import(symbol))
    }

    /// What a name holds, if that is known without asking.
    #[inline]
    pub fn held_by(&self, symbol: SymbolId) -> Option<&Value> {
        match self.body.slot_of(symbol) {
            Some(slot) => self.cursor.env.get(slot).map(|state| &state.held.value),
            None => self.body.answers.value(symbol),
        }
    }

    #[inline(never)]
    fn name(&mut self, name: NameId, symbol: Option<SymbolId>) -> Value {
        let Some(symbol) = symbol else {
            return self.body.resolver.unbound_value(self.body.module.id, name);
        };
        let is_import = |binding: &Binding| matches!(binding.kind, BindingKind::Import(_));
        let outer = |walker: &Self| {
            walker
                .body
                .resolver
                .symbol_value(walker.body.module.at(symbol), false)
        };
        let Some(slot) = self.body.slot_of(symbol) else {
            return outer(self);
        };
        let bindings = &self.body.tree[symbol].bindings;
        match self.cursor.env.get(slot).map(|state| &state.held.value) {
            None | Some(Value::Unknown | Value::None) if bindings.iter().any(is_import) => {
                let imported = self.body.resolver.follow(self.body.module.at(symbol));
                if imported == Target::Symbol(self.body.module.at(symbol)) {
                    Value::Unknown
                } else {
                    self.body.resolver.value_of(imported)
                }
            }
            // A lambda may use a function that is defined below it.
            None if matches!(
                bindings[..],
                [Binding {
                    kind: BindingKind::Function(_) | BindingKind::Class(_),
                    ..
                }]
            ) =>
            {
                outer(self)
            }
            _ => self.cursor.env.read(slot).unwrap_or_default(),
        }
    }

    fn and(&mut self, parts: &[ExprId]) -> Value {
        let Some((&first, rest)) = parts.split_first() else {
            return Value::Unknown;
        };
        let mut last = Sourced::at(self.infer(first), first);
        let mut previous = first;
        let path = self.branch(|walker| {
            for &part in rest {
                walker.narrow(previous, true);
                (last, previous) = (Sourced::at(walker.infer_perhaps(part), part), part);
            }
        });
        self.maybe(path);
        // What comes before the last part is only ever given when it is zero or `None`.
        last.value.or_none(true)
    }

    fn or(&mut self, parts: &[ExprId]) -> Value {
        let last = parts.last().copied();
        let arms = parts.iter().map(|&part| {
            let value = if part == parts[0] {
                self.infer(part)
            } else {
                self.infer_perhaps(part)
            };
            Sourced::at(
                if Some(part) == last {
                    value
                } else {
                    value.or_none(false)
                },
                part,
            )
        });
        arms.reduce(Sourced::join)
            .map_or(Value::Unknown, |joined| joined.value)
    }

    /// The value of an expression that may be skipped, and so may not bind what `:=` names.
    fn infer_perhaps(&mut self, expr: ExprId) -> Value {
        let mut value = Value::Unknown;
        let path = self.branch(|walker| value = walker.infer(expr));
        self.maybe(path);
        value
    }

    /// Goes on as if `path` may or may not have been walked.
    pub fn maybe(&mut self, path: Option<Changes>) {
        if let Some(path) = path.filter(|path| !path.is_empty()) {
            let reachable = self.cursor.env.reachable;
            self.cursor.env.merge(vec![Vec::new(), path]);
            self.cursor.env.reachable = reachable;
        }
    }

    fn index(&mut self, expr: ExprId, owner: ExprId, index: ExprId) -> Value {
        let container = self.infer(owner);
        if matches!(&container, Value::External(path) if path == "typing.Annotated") {
            self.annotation(Some(expr), None);
            return Value::Unknown;
        }
        if matches!(&container, Value::External(path) if path == "numpy.r_" || path == "numpy.c_") {
            return self.gathered(index);
        }
        let key = self.key(&container, index);
        let value = self.subscript(expr, container, index, &key);
        if self.body.implied {
            self.implied_read(expr, None, value)
        } else {
            value
        }
    }

    /// The array that `np.r_[...]` makes.
    fn gathered(&mut self, index: ExprId) -> Value {
        let tree = self.body.tree;
        // A slice is a range of numbers, whose imaginary step is a count.
        let is_count = |part: &&ExprId| matches!(tree[**part].kind, ExprKind::OtherNumber);
        let numbers = tree
            .items(&index)
            .iter()
            .flat_map(|part| match tree[*part].kind {
                ExprKind::Slice(bounds) => &tree[bounds],
                _ => std::slice::from_ref(part),
            });
        let parts = numbers.filter(|part| !is_count(part)).map(|&part| {
            let value = self.infer(part);
            match value {
                Value::Sequence(_) => value.innermost().clone().into(),
                Value::NotNumber(_) => Value::Unknown.into(),
                _ => Sourced::at(value, part),
            }
        });
        match parts.reduce(Sourced::join_item).map(|all| all.value) {
            Some(Value::Bare(_)) | None => Value::Unknown,
            Some(value) => value,
        }
    }

    pub fn key(&mut self, container: &Value, index: ExprId) -> Value {
        if let Some(key) = self.key_with_lambda(container, index) {
            return key;
        }
        match container {
            Value::Mapping(mapping) if mapping.declared => {
                self.check(index, &mapping.key, Meeting::Declaration)
            }
            _ => {
                let key = self.infer(index);
                if !matches!(container, Value::Instance(_)) {
                    self.lose_all(index, &key, Loss::Key);
                }
                key
            }
        }
    }

    pub fn text_of(&self, value: &Value) -> Option<&'p str> {
        match value {
            Value::NotNumber(Some(literal)) => {
                self.body.resolver.tree(literal.module).text(literal.id)
            }
            _ => None,
        }
    }

    /// The key in `row["alt"]`, or the column in `frame.loc[rows, "alt"]`.
    pub fn key_name(&self, index: ExprId, key: &Value) -> Option<&'p str> {
        match (self.body.tree[index].kind, key) {
            (ExprKind::Display(Collection::Tuple, _), Value::Sequence(pair)) => {
                self.text_of(&pair.item(Some(-1.0)))
            }
            _ => self.text_of(key),
        }
    }

    pub fn subscript(
        &mut self,
        expr: ExprId,
        container: Value,
        index: ExprId,
        key: &Value,
    ) -> Value {
        let is_slice = matches!(self.body.tree[index].kind, ExprKind::Slice(_));
        match &container {
            Value::Sequence(sequence) if is_slice => Sequence::with(
                sequence.kind,
                sequence.element.clone(),
                None,
                sequence.declared,
            ),
            Value::Sequence(fields) if fields.named_by.is_some() && self.text_of(key).is_some() => {
                let name = self.text_of(key).unwrap_or_default();
                self.library_attribute(expr, &container, name)
            }
            Value::Sequence(sequence) => {
                self.note_table(&sequence.element);
                sequence.item(key.constant())
            }
            Value::Mapping(mapping) => match (mapping.kind, self.key_name(index, key)) {
                (MappingKind::Dict, name) => mapping.get(name),
                (_, Some(name)) => mapping.entry(name).cloned().unwrap_or_default(),
                (_, None) => self.selection(mapping, index, key),
            },
            // A parameter that is indexed by name is a record, not an array of one unit.
            Value::Quantity(array) if array.unit.has_variables() && self.text_of(key).is_some() => {
                Value::Unknown
            }
            // On a `DataArray` a name gives a coordinate, where on a series it gives an element.
            Value::Quantity(array)
                if self.text_of(key).is_some() && self.may_be_of_xarray(array) =>
            {
                Value::Unknown
            }
            Value::Vector(vector) => self.vector_item(vector, index),
            Value::Quantity(_) if is_slice => container,
            Value::Instance(_) => match items_of(self, &container).filter(|_| !is_slice) {
                Some(fields) => Sequence::tuple(fields, true)
                    .as_sequence()
                    .map_or(Value::Unknown, |t| t.item(key.constant())),
                None => {
                    let key = Operand {
                        value: key.clone(),
                        place: index.into(),
                    };
                    self.special_method(expr, &container, "__getitem__", Some(key))
                        .unwrap_or_default()
                }
            },
            Value::Class(_) => container,
            Value::Registry(carrier, part) => self.text_of(key).map_or(Value::Unknown, |name| {
                self.registry_attribute(*carrier, *part, name)
            }),
            _ => self.element(expr, &container),
        }
    }

    fn may_be_of_xarray(&self, array: &Quantity) -> bool {
        let mut modules = [self.body.module.id]
            .into_iter()
            .chain(array.origin.map(|origin| origin.module));
        modules.any(|module| {
            self.body
                .resolver
                .tree(module)
                .imports
                .iter()
                .any(|import| import.path.module.starts_with("xarray"))
        })
    }

    /// While a signature is inferred, notes that a parameter is indexed or iterated.
    fn note_table(&mut self, items: &Value) {
        if let Some(items) = items.as_quantity().filter(|one| one.unit.is_variable())
            && !self.summary.tables.contains(&items.unit)
        {
            self.summary.tables.push(items.unit);
        }
    }

    /// What iterating over a value gives.
    pub fn element(&mut self, at: ExprId, iterable: &Value) -> Value {
        self.note_table(iterable.innermost());
        match iterable {
            Value::Sequence(sequence) => sequence.element.clone(),
            Value::Mapping(mapping) => mapping.key.clone(),
            Value::Vector(rows) if rows.layout == Layout::Columns => {
                Vector::clone(rows).laid_out(Layout::First).into()
            }
            Value::Vector(vector) => vector.uniform().unwrap_or_else(|| {
                self.lose_all(at, iterable, Loss::NotFollowed);
                Value::Unknown
            }),
            Value::Quantity(array) => Quantity {
                optional: false,
                parameter: None,
                ..array.clone()
            }
            .into(),
            Value::Bare(array) => Value::Bare(Bare {
                value: None,
                doubt: array.lasting_doubt(),
                ..array.clone()
            }),
            Value::Join(_)
            | Value::Opaque
            | Value::SelfConverting(_)
            | Value::Carried(_)
            | Value::OpenMagnitude(_) => iterable.clone(),
            Value::Instance(_) => match (
                items_of(self, iterable),
                self.special_method(at, iterable, "__iter__", None),
            ) {
                (Some(fields), _) => Value::any_of(fields),
                (_, Some(Value::Sequence(iterator))) => iterator.element.clone(),
                _ => Value::Unknown,
            },
            _ => Value::Unknown,
        }
    }
}
