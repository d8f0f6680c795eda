//! Built-ins and standard functions that pass containers along, which no signature can express.

use crate::infer::arithmetic::bare_terms::{cut, rounded};
use crate::infer::arithmetic::carried;
use crate::infer::arithmetic::sums::combine;
use crate::infer::calls::arguments::{Given, match_arguments};
use crate::infer::meet::joins::as_number;
use crate::infer::state::{Operand, PathStep, inside};
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::resolve::Member;
use crate::syntax::*;
use crate::value::{Loss, Mapping, Quantity, Sequence, Value};

impl<'p> Walker<'_, 'p> {
    pub fn call_external(&mut self, expr: ExprId, path: &str, arguments: Vec<Given<'p>>) -> Value {
        match (path, &arguments[..]) {
            ("min" | "max", [_, ..]) => self.extreme(expr, &arguments),
            ("map", [function, iterables @ ..]) => self.map(expr, function, iterables),
            ("functools.partial", [function, rest @ ..]) => self.partial(function, rest),
            ("pandas.concat" | "polars.concat", _) => self.concat(expr, &arguments),
            ("pandas.merge", [left, rest @ ..]) => self.merge_function(left, rest),
            ("divmod", [left, right]) => {
                let (left, right) = (self.take_operand(left), self.take_operand(right));
                let range = self.body.range(expr);
                let remainder = combine(self, range, left, right, Meeting::Remainder);
                let quotient = if remainder.is_carried() {
                    carried::whole_parts(remainder.clone())
                } else {
                    Value::count()
                };
                Sequence::tuple(vec![quotient, remainder], false)
            }
            ("dataclasses.replace" | "attrs.evolve" | "copy.replace", [record, changes @ ..]) => {
                let record = self.take_operand(record).value;
                match record {
                    Value::Instance(class) => self.fill_fields(class, changes, true),
                    _ => drop(self.take_all(changes)),
                }
                record
            }
            ("typing.cast", [kind, value]) => {
                let (declared, value) = (
                    self.annotation(Some(kind.place.expr), None),
                    self.take_operand(value).value,
                );
                if declared.is_informative() {
                    declared
                } else {
                    value
                }
            }
            ("typing.NewType", [_, base]) => {
                let declared = self.annotation(Some(base.place.expr), None);
                Value::callable(vec![declared.clone()], declared)
            }
            ("setattr" | "object.__setattr__", [owner, name, value]) => {
                let (owner, name) = (
                    self.take_operand(owner).value,
                    self.take_operand(name).value,
                );
                let declared = match (owner, self.text_of(&name)) {
                    (Value::Instance(class), Some(name)) => {
                        self.body.resolver.stated_member(class, name, 0)
                    }
                    _ => None,
                };
                let declared = if let Some(Member::Declared(declared)) = declared {
                    declared
                } else {
                    Value::Unknown
                };
                self.pass(value, &declared, Meeting::Declaration);
                Value::None
            }
            ("sorted", [items, options @ ..]) => {
                let items = self.take_operand(items).value;
                let item = self.element(expr, &items);
                options
                    .iter()
                    .for_each(|option| self.take_key(option, &item));
                Sequence::of(Collection::List, item)
            }
            ("super", _) => {
                let mut scopes = std::iter::successors(Some(self.body.frame), |&scope| {
                    self.body.tree[scope].parent
                });
                let class = scopes.find_map(|scope| {
                    if let ScopeKind::Class(id) = self.body.tree[scope].kind {
                        Some(id)
                    } else {
                        None
                    }
                });
                class.map_or(Value::Unknown, |class| {
                    Value::Super(self.body.module.at(class))
                })
            }
            _ => match path.strip_prefix("unitcheck.") {
                Some(name) => self.call_marker(expr, name, &arguments),
                None => {
                    let values = self.take_all(&arguments);
                    self.passed_along(expr, path, &arguments, &values)
                }
            },
        }
    }

    fn passed_along(
        &mut self,
        expr: ExprId,
        path: &str,
        arguments: &[Given],
        values: &[Value],
    ) -> Value {
        use Collection as C;
        let count = arguments
            .iter()
            .take_while(|argument| argument.is_positional())
            .count();
        let has_spread = arguments.iter().any(|argument| argument.spread.is_some());
        if let ("polars.col", [name]) = (path, values) {
            return self.column(name);
        }
        match (path, values) {
            ("isinstance" | "hasattr", [tested, _]) if tested.holds_carried() => {
                self.forget_quantity(arguments[0].place.expr)
            }
            ("int", [quantity @ Value::Carried(_)]) => {
                let operand = Operand {
                    value: quantity.clone(),
                    place: arguments[0].place.clone(),
                };
                self.as_floats(&[operand], path);
            }
            _ => {}
        }
        let mut each = |kind, value: &Value| Sequence::of(kind, self.element(expr, value));
        match (path, &values[..count]) {
            ("len" | "bool" | "ord" | "hash" | "isinstance" | "any" | "all", _) => Value::count(),
            ("str" | "repr" | "format" | "input", _) => Value::NotNumber(None),
            ("print" | "warnings.warn", _) => Value::None,
            ("int", [Value::Quantity(cut)]) => {
                rounded(self, &arguments[0].place, cut.clone(), false).or_none(false)
            }
            ("int", [kept @ (Value::Join(_) | Value::Opaque)]) => {
                cut(self, arguments[0].place.expr, kept).or_none(false)
            }
            ("int", [whole @ Value::Bare(_)])
                if whole.constant().is_some_and(|value| value.fract() == 0.0) =>
            {
                whole.clone()
            }
            ("type", [Value::Instance(class)]) => Value::Class(*class),
            ("getattr", [owner, name]) => self.text_of(name).map_or(Value::Unknown, |name| {
                self.attribute(expr, owner.clone(), name)
            }),
            ("asyncio.create_task" | "asyncio.ensure_future" | "asyncio.shield", [task, ..]) => {
                task.clone()
            }
            (
                "numpy.vectorize"
                | "functools.cache"
                | "functools.lru_cache"
                | "numba.jit"
                | "numba.njit",
                [function @ (Value::Function(..) | Value::Callable(_)), ..],
            ) => function.clone(),
            ("asyncio.run", [Value::Sequence(task)]) => task.element.clone(),
            ("asyncio.gather", tasks) if !has_spread && count == values.len() => {
                let results = tasks.iter().map(|task| {
                    task.as_sequence()
                        .map_or(Value::Unknown, |task| task.element.clone())
                });
                Sequence::of(C::Awaitable, Sequence::tuple(results.collect(), false))
            }
            ("int", [Value::Bare(bare)]) => Value::Bare(bare.forgotten()),
            ("int", _) => Value::count(),
            ("range", bounds) => {
                if let [_] | [_, _] = bounds {
                    arguments.iter().zip(bounds).for_each(|(argument, bound)| {
                        self.lose_all(argument.place.expr, bound, Loss::Rounding)
                    });
                }
                let unit = Value::any_of(bounds.iter().filter(|bound| bound.holds_unit()).cloned());
                Sequence::of(
                    C::List,
                    if unit == Value::Unknown {
                        Value::count()
                    } else {
                        unit.exported()
                    },
                )
            }
            ("decimal.Decimal", [Value::Quantity(quantity)]) => Quantity {
                decimal: true,
                ..quantity.clone()
            }
            .into(),
            ("decimal.Decimal", _) => Value::Decimal,
            ("copy.copy" | "copy.deepcopy", [value, ..]) => value.clone(),
            ("tuple" | "list", [Value::Sequence(list)]) if list.items.is_some() => Sequence::with(
                if path == "list" { C::List } else { C::Tuple },
                list.element.clone(),
                list.items.clone(),
                false,
            ),
            ("tuple" | "list", [Value::Vector(vector)]) if vector.items().is_some() => {
                Sequence::with(
                    if path == "list" { C::List } else { C::Tuple },
                    vector.element(),
                    vector.items(),
                    false,
                )
            }
            ("list" | "collections.deque", []) => Sequence::of(C::List, Value::Unknown),
            ("set", []) => Sequence::of(C::Set, Value::Unknown),
            ("list" | "collections.deque", [value, ..]) => each(C::List, value),
            ("tuple", [value]) => each(C::Tuple, value),
            ("set" | "frozenset", [value]) => each(C::Set, value),
            ("iter" | "reversed" | "itertools.cycle", [value])
            | ("filter", [_, value])
            | ("itertools.islice", [value, ..]) => each(C::Iterator, value),
            ("next", [value, default @ ..]) => Value::any_of(
                [self.element(expr, value)]
                    .into_iter()
                    .chain(default.iter().cloned()),
            ),
            ("itertools.chain", all) if !has_spread => Sequence::of(
                C::Iterator,
                Value::any_of(
                    all.iter()
                        .map(|one| self.element(expr, one))
                        .collect::<Vec<_>>(),
                ),
            ),
            ("itertools.pairwise", [value]) => Sequence::of(
                C::Iterator,
                Sequence::tuple(vec![self.element(expr, value); 2], false),
            ),
            ("enumerate", [value, ..]) => Sequence::of(
                C::Iterator,
                Sequence::tuple(vec![Value::count(), self.element(expr, value)], false),
            ),
            ("zip" | "itertools.product", all)
                if !has_spread && (path == "zip" || count == values.len()) =>
            {
                Sequence::of(
                    C::Iterator,
                    Sequence::tuple(
                        all.iter().map(|one| self.element(expr, one)).collect(),
                        false,
                    ),
                )
            }
            ("dict" | "collections.OrderedDict", [Value::Mapping(_)]) if count == values.len() => {
                values[0].clone()
            }
            ("dict" | "collections.OrderedDict", [Value::Sequence(pairs)])
                if count == values.len() =>
            {
                let part = |index| {
                    pairs
                        .element
                        .as_sequence()
                        .map_or(Value::Unknown, |pair| pair.item(Some(index)))
                };
                Mapping::dict(part(0.0), part(1.0), Vec::new(), false)
            }
            ("dict", []) if !has_spread => {
                let entries = arguments
                    .iter()
                    .zip(values)
                    .filter_map(|(given, value)| Some((given.keyword?.into(), value.clone())));
                Mapping::dict(
                    Value::NotNumber(None),
                    Value::any_of(values.iter().cloned()),
                    entries.collect(),
                    false,
                )
            }
            _ => Value::Unknown,
        }
    }

    /// Evaluates an option such as `key=lambda item: ...`, whose parameter is `item`.
    fn take_key(&mut self, option: &Given<'p>, item: &Value) {
        let is_lambda = matches!(self.body.tree[option.place.expr].kind, ExprKind::Lambda(_));
        let expected = if is_lambda {
            Value::callable(vec![item.clone()], Value::Unknown)
        } else {
            Value::Unknown
        };
        self.take(option, &expected, Meeting::Declaration);
    }

    /// `min` or `max`, whose candidates meet unless a key orders them.
    fn extreme(&mut self, expr: ExprId, arguments: &[Given<'p>]) -> Value {
        let is_single = arguments
            .iter()
            .filter(|argument| argument.keyword.is_none())
            .count()
            == 1;
        let key = arguments
            .iter()
            .find(|argument| argument.keyword == Some("key"));
        let mut candidates = Vec::new();
        for argument in arguments
            .iter()
            .filter(|argument| argument.keyword != Some("key"))
        {
            let is_list = is_single && argument.is_positional();
            match self.body.tree[argument.place.expr].kind {
                ExprKind::Display(_, items)
                    if is_list
                        && argument.value.is_none()
                        && !self.body.tree[items]
                            .iter()
                            .any(|&one| self.body.tree.is_starred(one)) =>
                {
                    candidates.extend(self.body.tree[items].iter().map(|&item| self.operand(item)));
                }
                _ => {
                    let Operand { value, place } = self.take_operand(argument);
                    let place = value
                        .as_sequence()
                        .map_or(place.clone(), |list| inside(&place, list.kind));
                    let value = if is_list {
                        self.element(expr, &value)
                    } else {
                        value
                    };
                    candidates.push(Operand { value, place });
                }
            }
        }
        let is_number = |one: &Operand| {
            !matches!(
                one.value,
                Value::Sequence(_) | Value::Mapping(_) | Value::Instance(_) | Value::None
            )
        };
        // A default is never compared, so a quantity may be of any dimension there.
        let is_uncompared = arguments.iter().any(|one| one.keyword == Some("default"))
            && candidates.iter().any(|one| one.value.is_carried());
        if key.is_some() || is_uncompared || !candidates.iter().all(is_number) {
            let item = Value::any_of(candidates.into_iter().map(|candidate| candidate.value));
            key.into_iter().for_each(|key| self.take_key(key, &item));
            return item;
        }
        let range = self.body.range(expr);
        let extreme = candidates.into_iter().reduce(|best, next| {
            let place = if best.value.holds_unit() {
                best.place.clone()
            } else {
                next.place.clone()
            };
            Operand {
                value: combine(self, range, best, next, Meeting::Comparison),
                place,
            }
        });
        extreme.map_or(Value::Unknown, |extreme| {
            as_number(self, extreme.value, expr)
        })
    }

    fn map(&mut self, expr: ExprId, function: &Given<'p>, iterables: &[Given<'p>]) -> Value {
        let function = self.take_operand(function).value;
        let item = |iterable: &Given<'p>| {
            let Operand { value, place } = self.take_operand(iterable);
            Given {
                keyword: iterable.keyword,
                ..Given::ready(Operand {
                    value: self.element(expr, &value),
                    place: place.then(PathStep::Each),
                })
            }
        };
        let items = iterables.iter().map(item).collect();
        Sequence::of(Collection::Iterator, self.call_value(expr, function, items))
    }

    fn partial(&mut self, function: &Given<'p>, arguments: &[Given<'p>]) -> Value {
        let Value::Function(function, receiver) = self.take_operand(function).value else {
            self.take_all(arguments);
            return Value::Unknown;
        };
        let (signature, skipped) = (
            self.body.resolver.signature(function),
            receiver.iter().len(),
        );
        let formals = self.formals(function);
        let is_special =
            signature.generic || signature.wrapper.is_some() || self.takes_whole(function);
        let (Some(formals), false) = (formals.get(skipped..), is_special) else {
            self.take_all(arguments);
            return Value::Unknown;
        };
        let (declared, matched) = (
            &signature.parameters[skipped..],
            match_arguments(formals, arguments),
        );
        for (argument, parameter) in arguments.iter().zip(&matched) {
            let expected = parameter.map_or(&Value::Unknown, |index| &declared[index]);
            self.pass(
                argument,
                expected,
                Meeting::Argument {
                    function,
                    inferred: false,
                },
            );
        }
        let is_open = |&index: &usize| {
            !matched.contains(&Some(index))
                && matches!(
                    formals[index].kind,
                    ParameterKind::Ordinary | ParameterKind::PositionalOnly
                )
        };
        Value::callable(
            (0..formals.len())
                .filter(is_open)
                .map(|index| declared[index].clone())
                .collect(),
            signature.returns.clone(),
        )
    }
}
