//! Classes: their ancestry, their fields, and what an attribute of one of their instances is.

mod generics;

use std::sync::OnceLock;

use ruff_python_ast::name::Name;
use rustc_hash::FxHashMap;

use super::{Attribute, Resolver};
use crate::declare::quantities::{converts_itself, is_quantity_class};
use crate::declare::{Annotations, Target};
use crate::ids::{In, ModuleId};
use crate::syntax::*;
use crate::value::Value;

const MOST_ANCESTORS: usize = 64;

pub struct ClassInfo {
    /// The class, then its ancestors in the order in which attributes are looked up.
    order: Vec<In<ClassId>>,
    style: Style,
    /// An ancestor that we cannot read may give it arithmetic.
    has_unknown_base: bool,
    /// It descends from a library's class of quantities.
    converts_itself: bool,
    /// It or an ancestor has type variables.
    is_generic: bool,
    field_places: OnceLock<FxHashMap<Name, usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// A dataclass or attrs class.
    Record,
    /// A pydantic model, whose subclasses are models too.
    Model,
    NamedTuple,
    TypedDict,
    Enum,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Name,
    /// Its name in the constructor, unless the constructor does not take it.
    pub argument: Option<Name>,
    pub keyword_only: bool,
    pub declared: Value,
}

pub enum Member {
    Method(In<FunctionId>),
    Property {
        getter: In<FunctionId>,
        setter: Option<In<FunctionId>>,
    },
    Declared(Value),
    /// Not declared, but assigned in a method.
    Assigned(Attribute),
    /// Not declared, and assigned in the class body alone.
    Shared(Value),
}

impl<'p> Resolver<'p> {
    fn class_info(&self, class: In<ClassId>) -> &'p ClassInfo {
        let alone = || ClassInfo {
            order: vec![class],
            style: Style::Plain,
            has_unknown_base: false,
            converts_itself: false,
            is_generic: false,
            field_places: OnceLock::new(),
        };
        let read = || {
            let (tree, mut info) = (self.tree(class.module), alone());
            info.is_generic = !tree[class.id].type_parameters.is_empty();
            for &base in &tree[tree[class.id].bases] {
                let base = if let ExprKind::Subscript(generic, _) = tree[base].kind {
                    info.is_generic = true;
                    generic
                } else {
                    base
                };
                let target = self.definition(class.module, base);
                info.converts_itself |= match &target {
                    Target::External(path) => converts_itself(path),
                    Target::Unresolved => tree.last_name(base).is_some_and(is_quantity_class),
                    _ => false,
                };
                self.inherit(&mut info, target);
            }
            info.order.truncate(MOST_ANCESTORS);
            if info.style == Style::Plain && self.record_decorator(class).is_some() {
                info.style = Style::Record;
            }
            info
        };
        let answers = self.of_class(class);
        self.ask(&answers.info, read)
            .unwrap_or_else(|| answers.alone.get_or_init(|| Box::new(alone())))
    }

    fn inherit(&self, info: &mut ClassInfo, base: Target) {
        if let Target::Symbol(symbol) = base
            && let Some(parent) = self.class_of(symbol)
        {
            let parent = self.class_info(parent);
            // A shared ancestor comes after all that inherit from it.
            info.order.retain(|class| !parent.order.contains(class));
            info.order.extend(&parent.order);
            info.is_generic |= parent.is_generic;
            info.has_unknown_base |= parent.has_unknown_base;
            info.converts_itself |= parent.converts_itself;
            if info.style == Style::Plain {
                info.style = parent.style;
            }
            return;
        }
        let (Target::External(path) | Target::Builtin(path)) = &base else {
            info.has_unknown_base = true;
            return;
        };
        match path.as_str() {
            "typing.NamedTuple" | "NamedTuple" => info.style = Style::NamedTuple,
            "typing.TypedDict" => info.style = Style::TypedDict,
            "typing.Generic" | "typing.Protocol" | "abc.ABC" | "object" | "str" => {}
            path if path.starts_with("pydantic") => info.style = Style::Model,
            path if path.starts_with("enum.") => info.style = Style::Enum,
            _ => info.has_unknown_base = true,
        }
    }

    fn record_decorator(&self, class: In<ClassId>) -> Option<ExprId> {
        let tree = self.tree(class.module);
        tree[tree[class.id].decorators]
            .iter()
            .copied()
            .find(|&decorator| {
                let callee = if let ExprKind::Call(callee, _) = tree[decorator].kind {
                    callee
                } else {
                    decorator
                };
                let target = self.definition(class.module, callee);
                target
                    .path()
                    .is_some_and(|path| path.ends_with(".dataclass") || path.starts_with("attrs."))
            })
    }

    pub fn style(&self, class: In<ClassId>) -> Style {
        self.class_info(class).style
    }

    pub fn is_generic(&self, class: In<ClassId>) -> bool {
        !class.module.is_library() && self.class_info(class).is_generic
    }

    /// The class and its ancestors, in the order in which attributes are looked up.
    pub fn ancestors(&self, class: In<ClassId>) -> &'p [In<ClassId>] {
        &self.class_info(class).order
    }

    pub fn inherits(&self, class: In<ClassId>, ancestor: In<ClassId>) -> bool {
        class == ancestor || self.class_info(class).order.contains(&ancestor)
    }

    /// Whether a unit on this class can mean anything: it can be multiplied.
    pub fn is_numeric(&self, class: In<ClassId>) -> bool {
        let info = self.class_info(class);
        let multiplies = |class: &In<ClassId>| self.own_symbol(*class, "__mul__").is_some();
        !class.module.is_library()
            && !info.converts_itself
            && (info.has_unknown_base || info.order.iter().any(multiplies))
    }

    fn own_symbol(&self, class: In<ClassId>, name: &str) -> Option<In<SymbolId>> {
        let tree = self.tree(class.module);
        Some(In {
            module: class.module,
            id: tree.symbol_in(tree[class.id].scope, name)?,
        })
    }

    /// The `__init__` that a call of the class runs, unless a generated one does.
    pub fn initialiser(&self, class: In<ClassId>) -> Option<In<FunctionId>> {
        for &ancestor in &self.class_info(class).order {
            if let Some(Member::Method(method)) = self.own_member(ancestor, "__init__") {
                return Some(method);
            }
            if self.record_decorator(ancestor).is_some() {
                break;
            }
        }
        None
    }

    pub fn fields(&self, class: In<ClassId>) -> &'p [Field] {
        let read = || {
            let info = self.class_info(class);
            let (mut fields, mut places) = (Vec::<Field>::new(), FxHashMap::default());
            for &ancestor in info.order.iter().rev() {
                if info.style == Style::Record && self.record_decorator(ancestor).is_none() {
                    continue;
                }
                for field in self.own_fields(ancestor, info.style) {
                    let place = *places.entry(field.name.clone()).or_insert(fields.len());
                    match fields.get_mut(place) {
                        Some(earlier) if !field.declared.is_informative() => {
                            *earlier = Field {
                                declared: earlier.declared.clone(),
                                ..field
                            };
                        }
                        Some(earlier) => *earlier = field,
                        None => fields.push(field),
                    }
                }
            }
            fields
        };
        self.ask(&self.of_class(class).fields, read)
            .map_or(&[], Vec::as_slice)
    }

    pub fn field(&self, class: In<ClassId>, name: &str) -> Option<&'p Field> {
        // A question in a cycle gets no fields, which must not be remembered.
        let fields = Some(self.fields(class)).filter(|fields| !fields.is_empty())?;
        let names = || fields.iter().map(|field| field.name.clone());
        let places = &self.class_info(class).field_places;
        fields.get(
            *places
                .get_or_init(|| names().zip(0..).collect())
                .get(name)?,
        )
    }

    fn own_fields(&self, class: In<ClassId>, style: Style) -> Vec<Field> {
        let tree = self.tree(class.module);
        let option = |call: Option<ExprId>, name: &str| match tree[call?].kind {
            ExprKind::Call(_, arguments) => tree.keyword(arguments, name),
            _ => None,
        };
        let text = &self.module(class.module).text;
        let flag = |call, name| option(call, name).map(|value| &text[tree[value].range] == "True");
        let decorator = self.record_decorator(class);
        let is_dataclass = decorator.is_none_or(|found| tree.last_name(found) == Some("dataclass"));
        let mut keyword_only = style == Style::Model || flag(decorator, "kw_only") == Some(true);

        let mut fields = Vec::new();
        for statement in &tree[tree[class.id].body] {
            let (target, value) = match statement.kind {
                StmtKind::Declare {
                    target,
                    annotation,
                    value,
                } => match tree.last_name(annotation) {
                    Some("ClassVar") => continue,
                    Some("KW_ONLY") => {
                        keyword_only = true;
                        continue;
                    }
                    _ => (target, value),
                },
                StmtKind::Assign(targets, value)
                    if !is_dataclass
                        && matches!(tree.last_name(value), Some("ib" | "attrib" | "field")) =>
                {
                    (tree[targets][0], Some(value))
                }
                _ => continue,
            };
            let ExprKind::Name(name, Some(id)) = tree[target].kind else {
                continue;
            };
            let alias = option(value, "alias").and_then(|alias| tree.text(alias));
            let plain = if is_dataclass {
                &tree[name]
            } else {
                tree[name].trim_start_matches('_')
            };
            fields.push(Field {
                name: tree[name].clone(),
                argument: (flag(value, "init") != Some(false))
                    .then(|| alias.unwrap_or(plain).into()),
                keyword_only: flag(value, "kw_only").unwrap_or(keyword_only),
                declared: self.declared(In {
                    module: class.module,
                    id,
                }),
            });
        }
        fields
    }

    /// What the class itself defines or declares under `name`.
    fn own_member(&self, class: In<ClassId>, name: &str) -> Option<Member> {
        let module = self.module(class.module);
        let tree = &module.tree;
        if let Some(symbol) = self.own_symbol(class, name) {
            let functions =
                tree[symbol.id]
                    .bindings
                    .iter()
                    .filter_map(|binding| match binding.kind {
                        BindingKind::Function(id) => Some(id),
                        _ => None,
                    });
            let decorated = |name| {
                functions
                    .clone()
                    .find(|&id| tree.is_decorated(id, name))
                    .map(|id| module.at(id))
            };
            if let Some(getter) = decorated("property").or_else(|| decorated("cached_property")) {
                return Some(Member::Property {
                    getter,
                    setter: decorated("setter"),
                });
            }
            let declared = self.declared(symbol);
            if declared.is_informative() {
                let literal = tree
                    .only_value(symbol.id)
                    .map_or(ExprKind::None, |value| tree[value].kind);
                return Some(Member::Declared(super::with_literal(declared, literal)));
            }
            let renames = tree
                .only_value(symbol.id)
                .is_some_and(|v| matches!(tree[v].kind, ExprKind::Name(..)));
            if functions.clone().next().is_some() || renames {
                match self.symbol_value(symbol, true) {
                    Value::Function(method, _) => return Some(Member::Method(method)),
                    other if !renames => return Some(Member::Shared(other)),
                    _ => {}
                }
            }
        }
        let annotations = tree
            .name_id(name)
            .and_then(|name| tree.stored.get(&(class.id, name)));
        let mut declared = (annotations.into_iter().flatten())
            .map(|&annotation| Annotations::new(self, module).read(annotation));
        let in_stub = || match self.own_member(self.class_in_stub(class)?, name)? {
            declared @ Member::Declared(_) => Some(declared),
            _ => None,
        };
        declared
            .find(Value::is_informative)
            .map(Member::Declared)
            .or_else(in_stub)
    }

    /// What `name` is by definition or declaration, after the first `skip` classes of the order.
    pub fn stated_member(&self, class: In<ClassId>, name: &str, skip: usize) -> Option<Member> {
        let mut order = self.class_info(class).order.iter().skip(skip);
        let found = order
            .clone()
            .find_map(|&ancestor| self.own_member(ancestor, name))?;
        // `self.interval = ...` in a subclass of `QTimer` hides the library's method.
        let assigns = |&ancestor: &In<ClassId>| self.stores(ancestor, name);
        let is_library = matches!(found, Member::Method(method) if method.module.is_library());
        (!is_library || !order.any(assigns)).then_some(found)
    }

    /// Whether a method of this very class assigns the attribute.
    fn stores(&self, class: In<ClassId>, name: &str) -> bool {
        let tree = self.tree(class.module);
        (tree.name_id(name)).is_some_and(|name| tree.stored.contains_key(&(class.id, name)))
    }

    /// What `name` is by the assignments of the class and its ancestors, the oldest first.
    pub fn assigned_member(
        &self,
        class: In<ClassId>,
        name: &str,
        skip: usize,
        reader: ModuleId,
    ) -> Option<Member> {
        let info = self.class_info(class);
        let mut stored = false;
        let order = &info.order[skip.min(info.order.len())..];
        for &ancestor in order.iter().rev().filter(|&&one| self.stores(one, name)) {
            stored = true;
            let run = || self.shared.bodies.attributes(self, ancestor);
            if self.may_read_bodies(ancestor.module, reader)
                && let Some(all) = self.ask(&self.of_class(ancestor).attributes, run)
                && let Some(id) = self.tree(ancestor.module).name_id(name)
                && let Some(found) = all.get(&id).filter(|found| found.value != Value::Unknown)
            {
                // A subclass may give it a quantity of any other dimension.
                let mut later = order.iter().take_while(|&&later| later != ancestor);
                let mut found = found.clone();
                if found.value.holds_carried() && later.any(|&later| self.stores(later, name)) {
                    found.value = found.value.without_quantities();
                }
                return Some(Member::Assigned(found));
            }
        }
        let symbol = info
            .order
            .iter()
            .find_map(|&ancestor| self.own_symbol(ancestor, name))?;
        Some(Member::Shared(match info.style {
            Style::Enum => Value::Unknown,
            // The class holds only a default, which says nothing of an instance.
            style if style != Style::Plain && self.field(class, name).is_some() => {
                self.declared(symbol)
            }
            _ => match self.symbol_value(symbol, true) {
                Value::Bare(_) | Value::None if stored => self.declared(symbol),
                value => value,
            },
        }))
    }
}
