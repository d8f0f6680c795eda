//! Calls of functions, methods and classes.

pub mod arguments;
mod branches;
pub mod demands;
pub mod generics;
pub mod implied;
pub mod markers;
pub mod overloads;
pub mod ratios;
mod results;
pub mod spreads;

use crate::declare::quantities::is_library_path;
use crate::ids::In;
use crate::infer::calls::arguments::{Formal, Given, Matched, field_formals, match_arguments};
use crate::infer::libraries::vectors::returns_display;
use crate::infer::state::{Operand, Place};
use crate::infer::walk::Walker;
use crate::judge::{Meeting, Obstacle};
use crate::resolve::{Field, Signature, Style};
use crate::syntax::*;
use crate::value::{Certainty, Doubt, Evidence, Loss, Mapping, MappingKind, Sequence, Value};

/// A call whose arguments have been matched to parameters.
pub struct Call<'a, 'p> {
    pub expr: ExprId,
    pub function: In<FunctionId>,
    pub signature: &'a Signature,
    pub arguments: &'a [Given<'p>],
    pub matched: Matched,
    pub table: Option<Table>,
}

/// Numbers without a unit that are passed to a helper which indexes or iterates them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Table {
    Flat,
    /// Each column may be in a unit of its own.
    Nested,
}

impl Call<'_, '_> {
    pub fn meeting(&self) -> Meeting {
        Meeting::Argument {
            function: self.function,
            inferred: self.signature.inferred,
        }
    }

    pub fn expected(&self, argument: usize) -> &Value {
        self.matched[argument].map_or(&Value::Unknown, |parameter| {
            &self.signature.parameters[parameter]
        })
    }
}

impl<'p> Walker<'_, 'p> {
    pub fn call(&mut self, expr: ExprId, callee: ExprId, arguments: Span<Argument>) -> Value {
        let ExprKind::Attribute(owner, name) = self.body.tree[callee].kind else {
            if matches!(self.body.tree[callee].kind, ExprKind::Lambda(_))
                && self.body.tree[arguments]
                    .iter()
                    .all(|one| one.passing == Passing::Positional)
            {
                let arguments = self.arguments(arguments);
                let given = self.take_all(&arguments);
                return self.call_lambda(callee, given);
            }
            let value = self.infer(callee);
            let mut arguments = self.arguments(arguments);
            let class = self.generic_constructor(callee, &value, &mut arguments);
            return self.call_value(expr, class.unwrap_or(value), arguments);
        };
        if matches!(self.body.tree[name].as_str(), "then" | "otherwise")
            && let Some(column) = self.polars_branches(expr)
        {
            return column;
        }
        if matches!(self.body.tree[owner].kind, ExprKind::Subscript(..))
            && let Some(array) = self.updated_array(callee, arguments)
        {
            return array;
        }
        let receiver = self.operand(owner);
        let (mut arguments, text) = (self.arguments(arguments), self.body.tree[name].as_str());
        if text.starts_with("ito") && receiver.value.as_carried().is_none() {
            self.forget_all_units();
        }
        if (receiver.value.is_carried()
            || !arguments.is_empty()
                && ["to", "ito", "to_value", "m_as", "is_equivalent"].contains(&text))
            && let Some(result) = self.quantity_method(expr, &receiver, text, &mut arguments)
        {
            return result;
        }
        match &receiver.value {
            Value::Quantity(_)
            | Value::Join(_)
            | Value::Bare(_)
            | Value::OpenMagnitude(_)
            | Value::Vector(_) => self.array_method(expr, receiver, text, arguments),
            Value::Mapping(frame) if frame.kind != MappingKind::Dict => {
                self.frame_method(expr, frame, text, arguments)
            }
            Value::Sequence(fields)
                if fields.named_by.is_some() && !["count", "index"].contains(&text) =>
            {
                let field = self.attribute(callee, receiver.value, text);
                self.call_value(expr, field, arguments)
            }
            Value::Sequence(_) | Value::Mapping(_) => {
                self.container_method(owner, &receiver.value, text, &arguments)
            }
            Value::Instance(class) if text == "_replace" => {
                self.fill_fields(*class, &arguments, true);
                receiver.value
            }
            Value::Instance(class) | Value::Class(class)
                if ["model_copy", "model_validate"].contains(&text)
                    && self.body.resolver.style(*class) == Style::Model =>
            {
                self.fill_model(*class, &arguments);
                Value::Instance(*class)
            }
            Value::NotNumber(_) if ["format", "join"].contains(&text) => {
                self.take_all(&arguments);
                Value::NotNumber(None)
            }
            Value::Unknown | Value::External(_) if self.is_logged(text, &arguments) => {
                self.take_all(&arguments);
                Value::None
            }
            Value::Opaque => {
                self.take_all(&arguments);
                Value::Opaque
            }
            _ => {
                let declared = self.generic_method(owner, &receiver.value, text, &mut arguments);
                let method = self
                    .assigned_here(owner, name)
                    .unwrap_or_else(|| self.attribute(callee, receiver.value, text));
                let result = self.call_value(expr, method, arguments);
                declared.unwrap_or(result)
            }
        }
    }

    /// `log.info("%f m", height)`, which only makes text of its arguments.
    fn is_logged(&self, method: &str, arguments: &[Given]) -> bool {
        let is_text = |first: &Given| {
            matches!(
                self.body.tree[first.place.expr].kind,
                ExprKind::Text(..) | ExprKind::OtherText(_)
            )
        };
        [
            "debug",
            "info",
            "warning",
            "warn",
            "error",
            "exception",
            "critical",
        ]
        .contains(&method)
            && arguments.first().is_some_and(is_text)
    }

    pub fn call_value(
        &mut self,
        expr: ExprId,
        callee: Value,
        mut arguments: Vec<Given<'p>>,
    ) -> Value {
        let mut bind = |value: Value| {
            arguments.insert(
                0,
                Given::ready(Operand {
                    value,
                    place: Place::from(expr).blocked(Obstacle::Object),
                }),
            );
        };
        match callee {
            Value::Function(function, receiver) => {
                receiver
                    .into_iter()
                    .for_each(|receiver| bind(Value::clone(&receiver)));
                self.call_function(expr, function, arguments)
            }
            Value::Class(class) => self.construct(expr, class, arguments),
            Value::Instance(_) => {
                let method = self.attribute(expr, callee, "__call__");
                let method = if matches!(method, Value::Function(..)) {
                    method
                } else {
                    Value::Unknown
                };
                self.call_value(expr, method, arguments)
            }
            Value::Callable(callable) => {
                let mut declared = callable.parameters.iter();
                for argument in &arguments {
                    let expected = if argument.is_positional() {
                        declared.next()
                    } else {
                        declared.by_ref().last().and(None)
                    };
                    self.pass(
                        argument,
                        expected.unwrap_or(&Value::Unknown),
                        Meeting::Declaration,
                    );
                }
                // A spline's second argument asks for a derivative.
                let is_other =
                    !callable.parameters.is_empty() && arguments.len() > callable.parameters.len();
                if is_other {
                    Value::Unknown
                } else {
                    callable.returns.clone()
                }
            }
            Value::External(path) if is_library_path(&path) => {
                self.call_in_library(expr, &path, &arguments)
            }
            Value::External(path) => self.call_external(expr, &path, arguments),
            Value::Registry(carrier, part) => self.call_registry(expr, carrier, part, &arguments),
            other => {
                self.take_all(&arguments);
                if other.is_carried() {
                    Value::SelfConverting(None)
                } else {
                    Value::Unknown
                }
            }
        }
    }

    pub fn formals(&self, function: In<FunctionId>) -> Vec<Formal<'p>> {
        let tree = self.body.resolver.tree(function.module);
        tree[function.id]
            .parameters
            .iter()
            .map(|one| Formal {
                name: tree.name_of(one.symbol),
                kind: one.kind,
                is_required: one.is_required(),
            })
            .collect()
    }

    pub fn call_function(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        arguments: Vec<Given<'p>>,
    ) -> Value {
        match self.body.resolver.choices(function) {
            Some(overloads) => self.call_overloaded(expr, overloads, arguments),
            None => self.call_chosen(expr, function, arguments),
        }
    }

    fn call_chosen(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        mut arguments: Vec<Given<'p>>,
    ) -> Value {
        let tree = self.body.resolver.tree(function.module);
        if function.module.is_library() {
            if let Some(result) = self.call_by_rule(expr, function, &mut arguments) {
                return result;
            }
            self.prepare_arguments(function, &mut arguments);
        }
        // The bodies of a class's methods need its attributes, so they cannot help to find them.
        let is_circular = self.body.known_attributes.is_some()
            && tree.class_of(function.id).is_some_and(|id| {
                self.is_own_class(In {
                    module: function.module,
                    id,
                })
            });
        let signature =
            if is_circular || self.cursor.env.history.is_some() && self.is_read_by(function) {
                self.body.resolver.signature(function)
            } else {
                self.body.resolver.summary(function, self.body.module.id)
            };
        let parameters = &tree[function.id].parameters;
        let is_in_order = arguments.len() <= parameters.len()
            && arguments
                .iter()
                .zip(parameters)
                .all(|(argument, parameter)| {
                    argument.is_positional()
                        && matches!(
                            parameter.kind,
                            ParameterKind::PositionalOnly | ParameterKind::Ordinary
                        )
                });
        let matched = if is_in_order {
            (0..arguments.len()).map(Some).collect()
        } else {
            let formals = self.formals(function);
            let mut matched = match_arguments(&formals, &arguments);
            if arguments.iter().any(|argument| argument.spread.is_some()) {
                let meeting = Meeting::Argument {
                    function,
                    inferred: signature.inferred,
                };
                self.match_spreads(
                    &formals,
                    &signature.parameters,
                    &mut arguments,
                    &mut matched,
                    meeting,
                );
            }
            matched
        };
        for (argument, &index) in arguments.iter().zip(&matched) {
            if let Some(index) = index
                && let expected @ Value::Instance(_) = &signature.parameters[index]
                && let Some(id) = parameters[index].annotation
            {
                let module = function.module;
                self.meet_class_arguments(argument, expected, In { module, id });
            }
        }

        let has_met_clues = self.body.implied
            && !function.module.is_library()
            && self.meet_parameters(function, signature, &mut arguments, &matched)
            && signature.inferred;
        let table = self.bare_table(signature, &mut arguments, &matched);
        let unconfirmed = match signature.lenient && signature.hands_back {
            true => self.unconfirmed(signature, &mut arguments, &matched),
            false => Vec::new(),
        };
        let may_change = !tree[function.id].element_stores.is_empty()
            || parameters.iter().any(|one| one.may_be_augmented);
        if may_change && !function.module.is_library() {
            let parameters = arguments
                .iter_mut()
                .zip(&matched)
                .filter_map(|(argument, parameter)| Some((argument, (*parameter)?)));
            parameters.for_each(|(argument, parameter)| {
                self.share(argument, function, parameter, signature)
            });
        }
        let call = Call {
            expr,
            function,
            signature,
            arguments: &arguments,
            matched,
            table,
        };

        let had_met = self.cursor.has_met_clues;
        self.cursor.has_met_clues |= has_met_clues;
        let mut result = match &signature.wrapper {
            Some(wrapper) => self.call_wrapped(&call, wrapper),
            None if function.module.is_library() => self.call_library(&call),
            None => self.apply(&call).0,
        };
        for parameter in &unconfirmed {
            result = parameter.weaken(result);
        }
        if self.cursor.seen.is_some() {
            result = self.given_quantities(&call, result);
        }
        self.cursor.has_met_clues = had_met;
        let result = if self.body.implied {
            self.implied_result(&call, result)
        } else {
            result
        };
        let definition = &tree[function.id];
        let result = match tree[definition.decorators].is_empty() {
            true => result,
            false => self.as_transformed(&call, result),
        };
        match result {
            Value::Vector(vector)
                if !function.module.is_library() && returns_display(tree, function.id) =>
            {
                Sequence::with(Collection::List, vector.element(), vector.items(), true)
            }
            Value::Quantity(_) if definition.is_generator => {
                Sequence::of(Collection::Iterator, result)
            }
            _ if definition.is_async && !definition.is_generator => {
                Sequence::of(Collection::Awaitable, result)
            }
            _ => result,
        }
    }

    fn bare_table(
        &mut self,
        signature: &Signature,
        arguments: &mut [Given<'p>],
        matched: &Matched,
    ) -> Option<Table> {
        // A display that meets a unit is converted item by item, and must wait for that.
        let tree = self.body.tree;
        let is_table = |argument: &Given, index: usize| {
            signature.tables.contains(&index)
                && (signature.parameters[index].has_variables()
                    || !matches!(
                        tree[argument.place.expr].kind,
                        ExprKind::Display(..) | ExprKind::Comprehension(..)
                    ))
        };
        let tables = arguments
            .iter_mut()
            .zip(matched)
            .filter(|(argument, index)| index.is_some_and(|index| is_table(argument, index)));
        let kinds = tables.filter_map(|(argument, _)| {
            let value = argument.value.insert(self.take_operand(argument).value);
            let is_nested = value
                .as_sequence()
                .is_some_and(|rows| rows.element.as_sequence().is_some());
            (!value.any_quantity(&mut |one| !one.unit.is_one())).then_some(if is_nested {
                Table::Nested
            } else {
                Table::Flat
            })
        });
        kinds.max()
    }

    /// Whether `function` is a closure over a local that this body works out, and so has to wait for it.
    fn is_read_by(&self, function: In<FunctionId>) -> bool {
        let tree = self.body.tree;
        if function.module != self.body.module.id
            || self.body.function().is_none()
            || tree[function.id].parent != self.body.frame
        {
            return false;
        }
        let is_assigned_here = |symbol: SymbolId| {
            tree[symbol].scope == self.body.frame
                && tree[symbol]
                    .bindings
                    .iter()
                    .any(|one| one.kind == BindingKind::Other || one.kind.value().is_some())
        };
        let mut exprs = tree[tree[function.id].exprs].iter();
        exprs.any(
            |expr| matches!(expr.kind, ExprKind::Name(_, Some(symbol)) if is_assigned_here(symbol)),
        )
    }

    /// Allows for a function that changes its argument in place.
    #[cold]
    fn share(
        &mut self,
        argument: &mut Given<'p>,
        function: In<FunctionId>,
        index: usize,
        signature: &Signature,
    ) {
        let (module, expr) = (
            self.body.resolver.module(function.module),
            argument.place.expr,
        );
        let (tree, parameter) = (&module.tree, module.tree[function.id].parameters[index]);
        let is_array = |annotation| self.body.resolver.is_array(module.at(annotation));
        let augments_array =
            || parameter.may_be_augmented && parameter.annotation.is_some_and(is_array);
        let is_changed = tree.stores_into(function.id, index).next().is_some() || augments_array();
        if (is_changed || parameter.may_be_augmented)
            && tree[function.id]
                .scaled
                .contains(&tree[parameter.symbol].name)
            && !parameter
                .annotation
                .is_some_and(|annotation| self.body.resolver.is_scalar(module.at(annotation)))
        {
            argument.value = Some(self.take_operand(argument).value);
            self.doubt_after_call(expr);
        }
        if !is_changed
            || !matches!(
                self.body.tree[expr].kind,
                ExprKind::Name(..) | ExprKind::Attribute(..)
            )
        {
            return;
        }
        // A converted copy would take the change in its stead.
        let mut value = self.take_operand(argument).value;
        argument.place = argument.place.blocked(Obstacle::ChangedInPlace);
        if let Value::Mapping(record) = &value
            && signature.parameters[index]
                .as_quantity()
                .is_some_and(|_| signature.inferred)
        {
            let mut record = Mapping::clone(record);
            tree.stores_into(function.id, index)
                .flatten()
                .for_each(|key| record.set(key, Value::Opaque));
            value = record.finish();
            self.container_slot(expr)
                .into_iter()
                .for_each(|slot| self.cursor.env.update(slot, value.clone()));
        }
        argument.value = Some(value);
    }

    /// Converts the arguments. Gives the result, and the best evidence that went into it.
    pub fn apply(&mut self, call: &Call<'_, 'p>) -> (Value, Evidence) {
        if call.signature.generic {
            return self.apply_generic(call);
        }
        let mut evidence = Evidence::Library;
        for (index, argument) in call.arguments.iter().enumerate() {
            if call.function.module.is_library() && call.expected(index).holds_unit() {
                let given = self.take_for_library(argument, call.expected(index), call.meeting());
                evidence = evidence.max(given);
            } else {
                self.pass_to(call, index);
            }
        }
        (call.signature.returns.clone(), evidence)
    }

    /// Has an argument meet a parameter that holds no unit variable.
    fn pass_to(&mut self, call: &Call<'_, 'p>, index: usize) {
        let (argument, mut expected) = (&call.arguments[index], call.expected(index));
        // The body only seems to want a pure number, since the table's own units are not written down.
        let doubted;
        if call.table.is_some()
            && expected
                .as_quantity()
                .is_some_and(|wanted| wanted.unit.is_one())
        {
            doubted = expected.map_quantities(|wanted| {
                wanted
                    .clone()
                    .at_most(Certainty::Lenient)
                    .doubted(Doubt::Table)
            });
            expected = &doubted;
        }
        if !call.function.module.is_library() {
            return self.pass(argument, expected, call.meeting());
        }
        let value = self.take(argument, expected, call.meeting());
        if self.body.implied && !expected.holds_unit() {
            self.meet_keyword(argument, &value);
        }
        if !expected.holds_unit() && self.minds_losses() && !self.ignores_scale(call, index) {
            self.lose_all(argument.place.expr, &value, Loss::UnknownFunction);
        }
    }

    fn construct(
        &mut self,
        expr: ExprId,
        class: In<ClassId>,
        mut arguments: Vec<Given<'p>>,
    ) -> Value {
        let instance = self.body.resolver.instance(class);
        if let Value::Mapping(frame) = &instance
            && let MappingKind::Frame(library) = frame.kind
        {
            return self.new_frame(library, &arguments);
        }
        if let Some(initialiser) = self.body.resolver.initialiser(class) {
            let receiver = Operand {
                value: instance.clone(),
                place: Place::from(expr).blocked(Obstacle::Object),
            };
            arguments.insert(0, Given::ready(receiver));
            let result = self.call_function(expr, initialiser, arguments);
            // An array class of a library says in `__init__` what it holds.
            if class.module.is_library() && instance == Value::Unknown {
                return result;
            }
        } else {
            self.fill_fields(class, &arguments, false);
        }
        instance
    }

    /// The dict of fields that pydantic's `model_validate` and `model_copy` take.
    fn fill_model(&mut self, class: In<ClassId>, arguments: &[Given<'p>]) {
        let fields = self.body.resolver.fields_as_dict(class);
        for argument in arguments {
            match argument.keyword {
                None | Some("update" | "obj") => self.take(argument, &fields, Meeting::Declaration),
                Some(_) => self.take_operand(argument).value,
            };
        }
    }

    /// The arguments of a record's constructor, or with `by_name` those of `replace`.
    pub fn fill_fields(&mut self, class: In<ClassId>, arguments: &[Given<'p>], by_name: bool) {
        let style = self.body.resolver.style(class);
        let all = if matches!(style, Style::Plain | Style::Enum) {
            &[]
        } else {
            self.body.resolver.fields(class)
        };
        let is_named = |field: &Field| field.keyword_only || by_name || style == Style::TypedDict;
        let (fields, formals) = field_formals(all, is_named);
        let (mut arguments, mut matched) =
            (arguments.to_vec(), match_arguments(&formals, arguments));
        if arguments.iter().any(|argument| argument.spread.is_some()) {
            let declared: Vec<_> = fields.iter().map(|field| field.declared.clone()).collect();
            self.match_spreads(
                &formals,
                &declared,
                &mut arguments,
                &mut matched,
                Meeting::Declaration,
            );
        }
        for (argument, field) in arguments.iter().zip(matched) {
            if self.body.implied
                && let Some(field) = field
                    .map(|index| fields[index])
                    .filter(|field| !field.declared.holds_unit())
            {
                self.meet_field(class, &field.name, argument);
                continue;
            }
            let expected = field
                .map(|index| &fields[index].declared)
                .filter(|declared| !declared.has_variables());
            self.pass(
                argument,
                expected.unwrap_or(&Value::Unknown),
                Meeting::Declaration,
            );
        }
    }
}
