//! Matches the arguments of a call to parameters.

use smallvec::SmallVec;

use crate::infer::meet::{items_of, meet};
use crate::infer::state::{Operand, PathStep, Place, inside};
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::resolve::Field;
use crate::syntax::*;
use crate::value::{Loss, Value};

/// An argument, which is evaluated once its parameter is known unless it has been already.
#[derive(Clone)]
pub struct Given<'p> {
    pub keyword: Option<&'p str>,
    pub place: Place,
    pub value: Option<Value>,
    /// `*values` or `**values` of unknown length; `value` is any one of them.
    pub spread: Option<Passing>,
}

impl Given<'_> {
    pub fn ready(operand: Operand) -> Self {
        Self {
            keyword: None,
            place: operand.place,
            value: Some(operand.value),
            spread: None,
        }
    }

    pub fn is_positional(&self) -> bool {
        self.keyword.is_none() && self.spread.is_none()
    }
}

/// A parameter as matching sees it.
pub struct Formal<'a> {
    pub name: &'a str,
    pub kind: ParameterKind,
    pub is_required: bool,
}

/// The parameter that each argument goes to, where that is known.
pub type Matched = SmallVec<[Option<usize>; 4]>;

pub fn match_arguments(formals: &[Formal], arguments: &[Given]) -> Matched {
    use ParameterKind as K;
    let of_kind = |kind| formals.iter().position(|formal| formal.kind == kind);
    let mut next = Some(0);
    let assign = |argument: &Given| match (argument.keyword, argument.spread) {
        (Some(name), _) => {
            let named = |formal: &Formal| {
                formal.name == name && matches!(formal.kind, K::Ordinary | K::KeywordOnly)
            };
            formals.iter().position(named).or(of_kind(K::Keywords))
        }
        (None, Some(Passing::DoubleStar)) => of_kind(K::Keywords)
            .filter(|_| next >= of_kind(K::Keywords) || next == of_kind(K::Variadic)),
        (None, spread) => {
            let index = next?;
            match formals.get(index)?.kind {
                K::Variadic => Some(index),
                K::PositionalOnly | K::Ordinary => {
                    // After a spread of unknown length, no position is known.
                    next = spread.is_none().then_some(index + 1);
                    Some(index)
                }
                K::KeywordOnly | K::Keywords => None,
            }
        }
    };
    arguments.iter().map(assign).collect()
}

/// The argument that goes to the parameter `name`.
pub fn passed_for(formals: &[Formal], matched: &Matched, name: &str) -> Option<usize> {
    matched
        .iter()
        .position(|index| index.is_some_and(|index| formals[index].name == name))
}

impl<'p> Walker<'_, 'p> {
    pub fn arguments(&mut self, arguments: Span<Argument>) -> Vec<Given<'p>> {
        let tree = self.body.tree;
        let mut all = Vec::with_capacity(tree[arguments].len() + 1);
        for &Argument {
            passing,
            value: expr,
        } in &tree[arguments]
        {
            let plain = |keyword, expr: ExprId| Given {
                keyword,
                place: expr.into(),
                value: None,
                spread: None,
            };
            match (passing, tree[expr].kind) {
                (Passing::Positional, _) => all.push(plain(None, expr)),
                (Passing::Keyword(name), _) => all.push(plain(Some(tree[name].as_str()), expr)),
                (Passing::Star, ExprKind::Display(Collection::List | Collection::Tuple, items))
                    if !tree[items].iter().any(|&item| tree.is_starred(item)) =>
                {
                    all.extend(tree[items].iter().map(|&item| plain(None, item)));
                }
                (Passing::DoubleStar, ExprKind::Dict(items))
                    if tree[items]
                        .iter()
                        .step_by(2)
                        .all(|&key| tree.text(key).is_some()) =>
                {
                    all.extend(
                        tree[items]
                            .chunks_exact(2)
                            .map(|pair| plain(tree.text(pair[0]), pair[1])),
                    );
                }
                _ => self.spread(passing, expr, &mut all),
            }
        }
        all
    }

    fn spread(&mut self, passing: Passing, expr: ExprId, all: &mut Vec<Given<'p>>) {
        let (value, place) = (self.infer(expr), Place::from(expr));
        let ready = |value, place| Given::ready(Operand { value, place });
        match (passing, items_of(self, &value), &value) {
            (Passing::Star, Some(items), _) => {
                let count = items.len();
                all.extend(
                    items
                        .into_iter()
                        .enumerate()
                        .map(|(i, item)| ready(item, place.then(PathStep::Item(i, count)))),
                );
            }
            (Passing::Star, None, _) => {
                let each = ready(self.element(expr, &value), place.then(PathStep::Each));
                all.push(Given {
                    spread: Some(passing),
                    ..each
                });
            }
            (_, _, Value::Mapping(dict)) => {
                let place = inside(&place, Collection::Dict);
                for (name, entry) in &dict.entries {
                    // Only a name that this module spells somewhere can be borrowed from its tree.
                    let keyword = self
                        .body
                        .tree
                        .name_id(name)
                        .map(|name| self.body.tree[name].as_str());
                    all.extend(keyword.map(|name| Given {
                        keyword: Some(name),
                        ..ready(entry.clone(), place.clone())
                    }));
                }
                let rest = if dict.entries.is_empty() {
                    dict.value.clone()
                } else {
                    Value::Unknown
                };
                all.push(Given {
                    spread: Some(passing),
                    ..ready(rest, place)
                });
            }
            _ => all.push(Given {
                spread: Some(passing),
                ..ready(Value::Unknown, place)
            }),
        }
    }

    /// Evaluates an argument and converts it to `expected`.
    pub fn take(&mut self, argument: &Given, expected: &Value, meeting: Meeting) -> Value {
        match &argument.value {
            Some(value) => meet(self, &argument.place, value.clone(), expected, meeting),
            None => self.check(argument.place.expr, expected, meeting),
        }
    }

    /// The same for a parameter or field, which loses a unit that it does not declare.
    pub fn pass(&mut self, argument: &Given, expected: &Value, meeting: Meeting) {
        let value = self.take(argument, expected, meeting);
        if self.body.implied && !expected.holds_unit() {
            self.meet_keyword(argument, &value);
        }
        if !expected.holds_unit() {
            self.lose_all(argument.place.expr, &value, Loss::Parameter);
        }
        self.account_for(argument.place.expr);
    }

    pub fn take_operand(&mut self, argument: &Given) -> Operand {
        let value = argument
            .value
            .clone()
            .unwrap_or_else(|| self.infer(argument.place.expr));
        Operand {
            value,
            place: argument.place.clone(),
        }
    }

    pub fn take_all(&mut self, arguments: &[Given]) -> Vec<Value> {
        arguments
            .iter()
            .map(|argument| {
                let value = self.take_operand(argument).value;
                if self.body.implied {
                    self.meet_keyword(argument, &value);
                }
                value
            })
            .collect()
    }
}

/// The fields that a record's constructor takes, and their formals. Those taken only by name come last.
pub fn field_formals<'f>(
    all: &'f [Field],
    is_named: impl Fn(&Field) -> bool,
) -> (Vec<&'f Field>, Vec<Formal<'f>>) {
    let mut fields = Vec::from_iter(all.iter().filter(|field| field.argument.is_some()));
    fields.sort_by_key(|field| is_named(field));
    let formal = |&field: &&'f Field| Formal {
        name: field.argument.as_deref().unwrap_or_default(),
        kind: if is_named(field) {
            ParameterKind::KeywordOnly
        } else {
            ParameterKind::Ordinary
        },
        is_required: false,
    };
    let formals = fields.iter().map(formal).collect();
    (fields, formals)
}
