//! Units that pass through the type variables of a class, as in `Signal[Volts].value`.

use super::super::Walker;
use crate::ids::In;
use crate::infer::calls::arguments::{Formal, Given, field_formals, match_arguments};
use crate::infer::meet::meet;
use crate::judge::{Meeting, Obstacle};
use crate::resolve::Style;
use crate::syntax::*;
use crate::value::{Sequence, Value};

impl<'p> Walker<'_, 'p> {
    /// Whether `value` may have a class's type variables bound to units.
    fn is_generic_instance(&self, value: &Value) -> bool {
        matches!(value, Value::Instance(class) if self.body.resolver.is_generic(*class))
    }

    /// What the arguments of the class of `owner` declare for one of its attributes.
    pub(super) fn generic_attribute(
        &self,
        owner: ExprId,
        receiver: &Value,
        name: &str,
    ) -> Option<Value> {
        let (resolver, owner) = (self.body.resolver, self.body.module.at(owner));
        let instance = self
            .is_generic_instance(receiver)
            .then(|| resolver.instance_at(owner))??;
        resolver.declared_by_arguments(&resolver.member_type(&instance, name)?)
    }

    /// Has the arguments of a method meet what the class's arguments declare for them, and gives
    /// what those declare for the result.
    pub fn generic_method(
        &mut self,
        owner: ExprId,
        receiver: &Value,
        name: &str,
        arguments: &mut [Given<'p>],
    ) -> Option<Value> {
        let (resolver, owner) = (self.body.resolver, self.body.module.at(owner));
        let instance = self
            .is_generic_instance(receiver)
            .then(|| resolver.instance_at(owner))??;
        let (method, instance) = resolver.method_of(instance, name)?;
        let declared =
            |annotation| resolver.declared_by_arguments(&instance.annotation(annotation));
        self.pass_to_method(method, &declared, arguments);
        let definition = &resolver.tree(method.module)[method.id];
        let result = declared(definition.returns?)?;
        Some(if definition.is_async && !definition.is_generator {
            Sequence::of(Collection::Awaitable, result)
        } else {
            result
        })
    }

    /// The same for a call of `Signal[Volts]` or of a subclass of it. Gives the class.
    pub fn generic_constructor(
        &mut self,
        callee: ExprId,
        value: &Value,
        arguments: &mut [Given<'p>],
    ) -> Option<Value> {
        let resolver = self.body.resolver;
        let may_be_generic = match value {
            Value::Class(class) => resolver.is_generic(*class),
            Value::Unknown => matches!(
                self.body.tree[callee].kind,
                ExprKind::Subscript(..) | ExprKind::Name(..)
            ),
            _ => false,
        };
        let instance =
            may_be_generic.then(|| resolver.class_named(self.body.module.at(callee)))??;
        let class = Some(instance.class).filter(|&class| resolver.is_generic(class))?;
        if resolver.initialiser(class).is_some() {
            let (method, instance) = resolver.method_of(instance, "__init__")?;
            let declared = |one| resolver.declared_by_arguments(&instance.annotation(one));
            self.pass_to_method(method, &declared, arguments);
        } else if resolver.style(class) != Style::Plain {
            let (fields, formals) =
                field_formals(resolver.fields(class), |field| field.keyword_only);
            let declared = |index: usize| {
                resolver
                    .declared_by_arguments(&resolver.member_type(&instance, &fields[index].name)?)
            };
            self.pass_declared(&formals, &declared, arguments);
        }
        Some(Value::Class(class))
    }

    fn pass_to_method(
        &mut self,
        method: In<FunctionId>,
        declared: &dyn Fn(ExprId) -> Option<Value>,
        arguments: &mut [Given<'p>],
    ) {
        let tree = self.body.resolver.tree(method.module);
        let formals = self.formals(method);
        let first = usize::from(!tree.is_decorated(method.id, "staticmethod")).min(formals.len());
        let parameters = &tree[method.id].parameters[first..];
        let declared = |index: usize| declared(parameters[index].annotation?);
        self.pass_declared(&formals[first..], &declared, arguments);
    }

    /// An argument that is passed here leaves nothing for the call itself to convert.
    fn pass_declared(
        &mut self,
        formals: &[Formal],
        declared: &dyn Fn(usize) -> Option<Value>,
        arguments: &mut [Given<'p>],
    ) {
        let matched = match_arguments(formals, arguments);
        for (argument, formal) in arguments.iter_mut().zip(matched) {
            if let Some(expected) = formal.and_then(declared) {
                self.pass(argument, &expected, Meeting::Declaration);
                argument.value = Some(Value::Unknown);
            }
        }
    }

    /// `Signal[Millivolts]` where `Signal[Volts]` is declared. No factor can convert an object.
    pub fn meet_class_arguments(
        &mut self,
        given: &Given,
        expected: &Value,
        annotation: In<ExprId>,
    ) -> Option<()> {
        let resolver = self.body.resolver;
        let declared = self
            .is_generic_instance(expected)
            .then(|| resolver.class_named(annotation))??;
        let instance = resolver.instance_at(self.body.module.at(given.place.expr))?;
        let instance = resolver.as_ancestor(instance, declared.class)?;
        let place = given.place.clone().blocked(Obstacle::Object);
        let pairs = resolver
            .arguments_of(&instance)
            .into_iter()
            .zip(resolver.arguments_of(&declared));
        for (value, expected) in pairs {
            if value.holds_unit()
                && expected.holds_unit()
                && !value.has_variables()
                && !expected.has_variables()
            {
                meet(self, &place, value, &expected, Meeting::Declaration);
            }
        }
        Some(())
    }
}
