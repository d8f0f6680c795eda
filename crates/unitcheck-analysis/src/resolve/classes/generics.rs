//! The arguments of generic classes: what `T` is in the members of a `Signal[Volts]`.
//!
//! An instance's value holds only its class, so the arguments are read from the annotation that
//! the expression goes back to.

use std::rc::Rc;

use ruff_python_ast::Operator;

use super::Member;
use crate::declare::{Annotations, Target, form};
use crate::ids::In;
use crate::resolve::Resolver;
use crate::syntax::*;
use crate::value::Value;

/// Through aliases, assignments and attributes, which may lead in a circle.
const MOST_STEPS: u32 = 16;

/// An annotation, with what its type variables stand for.
#[derive(Clone)]
pub struct Type {
    annotation: In<ExprId>,
    bound: Bound,
}

type Bound = Rc<[(In<SymbolId>, Type)]>;

/// A class with its arguments.
#[derive(Clone)]
pub struct Specialised {
    pub class: In<ClassId>,
    bound: Bound,
}

impl Type {
    fn plain(annotation: In<ExprId>) -> Self {
        let bound = Bound::default();
        Self { annotation, bound }
    }

    fn part(&self, id: ExprId) -> Self {
        let module = self.annotation.module;
        let (annotation, bound) = (In { module, id }, self.bound.clone());
        Self { annotation, bound }
    }
}

impl Specialised {
    fn plain(class: In<ClassId>) -> Self {
        let bound = Bound::default();
        Self { class, bound }
    }

    /// An annotation that stands in the class.
    pub fn annotation(&self, id: ExprId) -> Type {
        let module = self.class.module;
        let (annotation, bound) = (In { module, id }, self.bound.clone());
        Type { annotation, bound }
    }
}

impl Resolver<'_> {
    /// What a type declares, if a unit has come into it through a type variable.
    pub fn declared_by_arguments(&self, declared: &Type) -> Option<Value> {
        let value = self.read_type(declared);
        let without = || self.read_type(&Type::plain(declared.annotation));
        (value.holds_unit() && !value.has_variables() && value != without()).then_some(value)
    }

    fn read_type(&self, declared: &Type) -> Value {
        let mut annotations = Annotations::new(self, self.module(declared.annotation.module));
        let read = |(variable, argument): &(_, Type)| (*variable, self.read_type(argument));
        annotations.bound = declared.bound.iter().map(read).collect();
        annotations.read(declared.annotation.id)
    }

    /// In the order of the class's type variables.
    pub fn arguments_of(&self, instance: &Specialised) -> Vec<Value> {
        let arguments = instance.bound.iter();
        arguments.map(|(_, one)| self.read_type(one)).collect()
    }

    /// Without what is only wrapped around it, and through aliases and type variables.
    fn core(&self, mut declared: Type) -> Option<Type> {
        for _ in 0..MOST_STEPS {
            let In { module, id } = declared.annotation;
            let tree = self.tree(module);
            let is_none = |expr: ExprId| matches!(tree[expr].kind, ExprKind::None);
            declared = match tree[id].kind {
                ExprKind::Text(_, quoted) => declared.part(quoted?),
                ExprKind::Binary(one, Operator::BitOr, none) if is_none(none) => declared.part(one),
                ExprKind::Binary(none, Operator::BitOr, one) if is_none(none) => declared.part(one),
                ExprKind::Subscript(base, index) => match tree.last_name(base).and_then(form) {
                    Some(form) if form.wraps_first() => declared.part(*tree.items(&index).first()?),
                    _ => return Some(declared),
                },
                _ => {
                    let Target::Symbol(symbol) = self.definition(module, id) else {
                        return None;
                    };
                    let argument = declared.bound.iter().find(|(one, _)| *one == symbol);
                    match (argument, self.tree(symbol.module).only_value(symbol.id)) {
                        (Some((_, argument)), _) => argument.clone(),
                        (None, Some(id)) => Type::plain(self.module(symbol.module).at(id)),
                        (None, None) => return Some(declared),
                    }
                }
            };
        }
        None
    }

    /// The class of the project that an annotation or a callee names.
    pub fn class_named(&self, annotation: In<ExprId>) -> Option<Specialised> {
        self.specialised(Type::plain(annotation))
    }

    fn specialised(&self, declared: Type) -> Option<Specialised> {
        let declared = self.core(declared)?;
        let In { module, id } = declared.annotation;
        let tree = self.tree(module);
        let (base, arguments) = match &tree[id].kind {
            ExprKind::Subscript(base, index) => (*base, tree.items(index)),
            _ => (id, &[][..]),
        };
        let Target::Symbol(symbol) = self.definition(module, base) else {
            return None;
        };
        let class = self
            .class_of(symbol)
            .filter(|_| !symbol.module.is_library())?;
        let arguments = arguments.iter().map(|&argument| declared.part(argument));
        let bound = self.type_variables(class).into_iter().zip(arguments);
        Some(Specialised {
            class,
            bound: bound.collect(),
        })
    }

    /// Those of `class C[T]` or `Generic[T]`, or else those in its bases from left to right.
    fn type_variables(&self, class: In<ClassId>) -> Vec<In<SymbolId>> {
        let module = self.module(class.module);
        let (tree, definition) = (&module.tree, &module.tree[class.id]);
        if !definition.type_parameters.is_empty() {
            let symbols = definition.type_parameters.iter();
            return symbols.map(|&symbol| module.at(symbol)).collect();
        }
        let bases = &tree[definition.bases];
        let lists_them = |base: &&ExprId| {
            matches!(tree[**base].kind, ExprKind::Subscript(..))
                && matches!(tree.last_name(**base), Some("Generic" | "Protocol"))
        };
        let mut waiting = match bases.iter().find(lists_them) {
            Some(&base) => vec![base],
            None => bases.iter().rev().copied().collect(),
        };
        let mut variables = Vec::new();
        while let Some(expr) = waiting.pop() {
            if let ExprKind::Subscript(_, index) = &tree[expr].kind {
                waiting.extend(tree.items(index).iter().rev());
            } else if let Target::Symbol(symbol) = self.definition(module.id, expr)
                && self.is_type_variable(symbol)
                && !variables.contains(&symbol)
            {
                variables.push(symbol);
            }
        }
        variables
    }

    fn is_type_variable(&self, symbol: In<SymbolId>) -> bool {
        let tree = self.tree(symbol.module);
        let maker = tree
            .only_value(symbol.id)
            .and_then(|value| tree.last_name(value));
        matches!(maker, Some("TypeVar" | "ParamSpec"))
    }

    /// An instance as one of its ancestors, with the arguments that the bases hand up.
    pub fn as_ancestor(
        &self,
        mut instance: Specialised,
        ancestor: In<ClassId>,
    ) -> Option<Specialised> {
        for _ in 0..super::MOST_ANCESTORS {
            if instance.class == ancestor {
                return Some(instance);
            }
            let tree = self.tree(instance.class.module);
            let bases = tree[tree[instance.class.id].bases].iter();
            instance = bases
                .filter_map(|&base| self.specialised(instance.annotation(base)))
                .find(|base| self.inherits(base.class, ancestor))?;
        }
        None
    }

    /// The annotation of a field, a property or an attribute.
    pub fn member_type(&self, instance: &Specialised, name: &str) -> Option<Type> {
        let order = &self.class_info(instance.class).order;
        let own = |&class| Some((class, self.own_annotation(class, name)?));
        let (owner, annotation) = order.iter().find_map(own)?;
        Some(
            self.as_ancestor(instance.clone(), owner)?
                .annotation(annotation?),
        )
    }

    /// The outer None means that the class says nothing of `name`.
    fn own_annotation(&self, class: In<ClassId>, name: &str) -> Option<Option<ExprId>> {
        let tree = self.tree(class.module);
        match self.own_member(class, name) {
            Some(Member::Property { getter, .. }) => return Some(tree[getter.id].returns),
            Some(Member::Method(_)) => return Some(None),
            _ => {}
        }
        let in_body = self.own_symbol(class, name);
        let in_method = || {
            let name = tree.name_id(name)?;
            let annotations = tree.stored.get(&(class.id, name))?;
            let annotation = annotations.first().copied();
            annotation.or_else(|| self.parameter_kept_as(class, name))
        };
        let annotation = in_body.and_then(|symbol| annotation_of(tree, symbol.id));
        annotation.or_else(in_method).map(Some)
    }

    /// The annotation of `value` in an `__init__` that says `self.name = value`.
    fn parameter_kept_as(&self, class: In<ClassId>, name: NameId) -> Option<ExprId> {
        let tree = self.tree(class.module);
        let Member::Method(method) = self.own_member(class, "__init__")? else {
            return None;
        };
        let method = (method.module == class.module).then(|| &tree[method.id])?;
        let receiver = method.parameters.first()?.symbol;
        let is_store = |&target: &ExprId| match tree[target].kind {
            ExprKind::Attribute(owner, stored) if stored == name => {
                tree.is_name_of(owner, receiver)
            }
            _ => false,
        };
        let mut statements = tree[method.body].iter().rev();
        let value = statements.find_map(|statement| match statement.kind {
            StmtKind::Assign(targets, value) if tree[targets].iter().any(is_store) => Some(value),
            _ => None,
        })?;
        match tree[value].kind {
            ExprKind::Name(_, Some(symbol)) => annotation_of(tree, symbol),
            _ => None,
        }
    }

    /// A method of an instance, and the instance as the class that defines it.
    pub fn method_of(
        &self,
        instance: Specialised,
        name: &str,
    ) -> Option<(In<FunctionId>, Specialised)> {
        let Member::Method(method) = self.stated_member(instance.class, name, 0)? else {
            return None;
        };
        let module = self.module(method.module);
        let owner = module.at(module.tree.class_of(method.id)?);
        Some((method, self.as_ancestor(instance, owner)?))
    }

    /// The class and the arguments that the annotations give to the value of `expr`.
    pub fn instance_at(&self, expr: In<ExprId>) -> Option<Specialised> {
        self.instance_within(expr, MOST_STEPS)
    }

    fn instance_within(&self, expr: In<ExprId>, steps: u32) -> Option<Specialised> {
        let tree = self.tree(expr.module);
        if let ExprKind::Name(_, Some(symbol)) = tree[expr.id].kind
            && let [only] = tree[symbol].bindings[..]
            && let BindingKind::Parameter(method) = only.kind
            && let Some(class) = tree.class_of(method)
            && tree[method].parameters[0].symbol == symbol
            && tree[method].parameters[0].annotation.is_none()
            && !tree.is_decorated(method, "staticmethod")
        {
            return Some(Specialised::plain(self.module(expr.module).at(class)));
        }
        self.specialised(self.type_within(expr, steps)?)
    }

    fn type_within(&self, expr: In<ExprId>, steps: u32) -> Option<Type> {
        let (module, steps) = (self.module(expr.module), steps.checked_sub(1)?);
        let tree = &module.tree;
        if let Target::Symbol(symbol) = self.definition(module.id, expr.id) {
            let module = self.module(symbol.module);
            return match annotation_of(&module.tree, symbol.id) {
                Some(annotation) => Some(Type::plain(module.at(annotation))),
                None => self.type_within(module.at(module.tree.only_value(symbol.id)?), steps),
            };
        }
        match tree[expr.id].kind {
            ExprKind::Attribute(owner, name) => {
                self.member_type(&self.instance_within(module.at(owner), steps)?, &tree[name])
            }
            ExprKind::Subscript(owner, index)
                if !matches!(tree[index].kind, ExprKind::Slice(_)) =>
            {
                self.item_type(self.type_within(module.at(owner), steps)?)
            }
            ExprKind::Await(inner) => self.type_within(module.at(inner), steps),
            ExprKind::Call(callee, _) => self.result_type(module.at(callee), steps),
            _ => None,
        }
    }

    fn item_type(&self, container: Type) -> Option<Type> {
        let container = self.core(container)?;
        let tree = self.tree(container.annotation.module);
        let ExprKind::Subscript(base, index) = &tree[container.annotation.id].kind else {
            return None;
        };
        match (
            form(tree.last_name(*base)?)?.collection()?,
            tree.items(index),
        ) {
            (Collection::List, &[item]) | (Collection::Dict, &[_, item]) => {
                Some(container.part(item))
            }
            _ => None,
        }
    }

    fn result_type(&self, callee: In<ExprId>, steps: u32) -> Option<Type> {
        let module = self.module(callee.module);
        if self.class_named(callee).is_some() {
            return Some(Type::plain(callee));
        }
        if let Target::Symbol(symbol) = self.definition(module.id, callee.id) {
            let module = self.module(symbol.module);
            let [
                Binding {
                    kind: BindingKind::Function(id),
                    ..
                },
            ] = module.tree[symbol.id].bindings[..]
            else {
                return None;
            };
            return Some(Type::plain(module.at(module.tree[id].returns?)));
        }
        let ExprKind::Attribute(owner, name) = module.tree[callee.id].kind else {
            return None;
        };
        let instance = self.instance_within(module.at(owner), steps)?;
        let (method, owner) = self.method_of(instance, &module.tree[name])?;
        Some(owner.annotation(self.tree(method.module)[method.id].returns?))
    }
}

/// Of a name that is annotated once, or a parameter that is never assigned.
fn annotation_of(tree: &Tree, symbol: SymbolId) -> Option<ExprId> {
    let bindings = &tree[symbol].bindings;
    if let [only] = bindings[..]
        && let BindingKind::Parameter(function) = only.kind
    {
        let mut parameters = tree[function].parameters.iter();
        let parameter = parameters.find(|one| one.symbol == symbol)?;
        let is_many = matches!(
            parameter.kind,
            ParameterKind::Variadic | ParameterKind::Keywords
        );
        return parameter.annotation.filter(|_| !is_many);
    }
    let mut annotations = bindings.iter().filter_map(|binding| match binding.kind {
        BindingKind::Declare { annotation, .. } => Some(annotation),
        _ => None,
    });
    // A later value may have other arguments, which nothing would check.
    let values = bindings
        .iter()
        .filter(|binding| !matches!(binding.kind, BindingKind::Declare { value: None, .. }));
    annotations
        .next()
        .filter(|_| annotations.next().is_none() && values.count() <= 1)
}
