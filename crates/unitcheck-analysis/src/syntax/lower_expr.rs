//! Lowers expressions.

use ruff_python_ast::{self as ast, AnyStringFlags, InterpolatedStringElements, StringFlags};
use ruff_text_size::{Ranged, TextRange, TextSize};
use smallvec::SmallVec;

use super::labels::{LabelledField, Surroundings};
use super::lower::Lowering;
use super::*;

/// A longer string quotes no type, and if it has several lines it is not kept at all.
const LONGEST_KEPT_STRING: usize = 2000;

impl Lowering<'_> {
    pub fn push(&mut self, kind: ExprKind, range: TextRange) -> ExprId {
        self.tree.exprs.push(Expr { range, kind });
        ExprId(self.tree.exprs.len() as u32 - 1)
    }

    pub fn name(&mut self, name: &str, range: TextRange) -> ExprId {
        let name = self.intern(name);
        let symbol = self.bound_here(self.scope, name);
        let id = self.push(ExprKind::Name(name, symbol), range);
        if symbol.is_none() {
            self.uses.push((id, self.scope));
        }
        id
    }

    pub fn optional(&mut self, node: Option<&ast::Expr>) -> Option<ExprId> {
        node.map(|node| self.expr(node))
    }

    pub fn list<'a>(&mut self, nodes: impl Iterator<Item = &'a ast::Expr>) -> Span<ExprId> {
        let items: SmallVec<[ExprId; 8]> = nodes.map(|node| self.expr(node)).collect();
        Span::append(&mut self.tree.lists, items)
    }

    pub fn annotation(&mut self, node: &ast::Expr) -> ExprId {
        self.quoting(true, node)
    }

    fn quoting(&mut self, in_annotation: bool, node: &ast::Expr) -> ExprId {
        let outer = std::mem::replace(&mut self.in_annotation, in_annotation);
        let id = self.expr(node);
        self.in_annotation = outer;
        id
    }

    pub fn expr(&mut self, node: &ast::Expr) -> ExprId {
        let kind = match node {
            ast::Expr::Name(name) => return self.name(&name.id, name.range),
            ast::Expr::NumberLiteral(literal) => number(&literal.value),
            _ => {
                let kind = self.depth.descend().run(|| self.compound(node));
                self.depth.ascend();
                kind
            }
        };
        self.push(kind, node.range())
    }

    fn compound(&mut self, node: &ast::Expr) -> ExprKind {
        use ast::Expr as E;
        match node {
            E::Name(_) | E::NumberLiteral(_) | E::EllipsisLiteral(_) | E::IpyEscapeCommand(_) => {
                ExprKind::Ellipsis
            }
            E::BooleanLiteral(_) => ExprKind::OtherNumber,
            E::NoneLiteral(_) => ExprKind::None,
            E::StringLiteral(string) => self.string(string),
            E::BytesLiteral(_) => ExprKind::OtherText(Span::default()),
            E::FString(string) => {
                let parts = string.value.f_strings();
                self.interpolated(parts.map(|it| (it.flags.into(), it.start(), &it.elements)))
            }
            E::TString(string) => {
                let parts = string.value.iter();
                self.interpolated(parts.map(|it| (it.flags.into(), it.start(), &it.elements)))
            }
            E::Attribute(node) => {
                ExprKind::Attribute(self.expr(&node.value), self.intern(&node.attr))
            }
            E::Subscript(node) => self.subscript(node),
            E::Slice(node) => {
                let bounds = [&node.lower, &node.upper, &node.step];
                ExprKind::Slice(self.list(bounds.into_iter().filter_map(Option::as_deref)))
            }
            E::Call(node) => self.call(node),
            E::UnaryOp(node) => ExprKind::Unary(node.op, self.expr(&node.operand)),
            E::BinOp(node) => {
                ExprKind::Binary(self.expr(&node.left), node.op, self.expr(&node.right))
            }
            E::Compare(node) => {
                let first = self.expr(&node.left);
                let pairs = node.ops.iter().zip(&node.comparators);
                let rest: SmallVec<[_; 2]> = pairs.map(|(&op, to)| (op, self.expr(to))).collect();
                ExprKind::Compare(first, Span::append(&mut self.tree.comparisons, rest))
            }
            E::BoolOp(node) if node.op.is_and() => ExprKind::And(self.list(node.values.iter())),
            E::BoolOp(node) => ExprKind::Or(self.list(node.values.iter())),
            E::If(node) => ExprKind::If {
                then: self.expr(&node.body),
                test: self.expr(&node.test),
                otherwise: self.expr(&node.orelse),
            },
            E::Named(node) => self.named(node),
            E::Lambda(node) => {
                let outer = self.scope;
                let id =
                    self.open_function("<lambda>", node.range, node.parameters.as_deref(), true);
                self.tree[id].lambda_body = Some(self.expr(&node.body));
                self.scope = outer;
                ExprKind::Lambda(id)
            }
            E::List(node) => ExprKind::Display(Collection::List, self.list(node.elts.iter())),
            E::Tuple(node) => ExprKind::Display(Collection::Tuple, self.list(node.elts.iter())),
            E::Set(node) => ExprKind::Display(Collection::Set, self.list(node.elts.iter())),
            E::Dict(node) => {
                let mut items = SmallVec::<[ExprId; 8]>::new();
                for item in &node.items {
                    let key = self.optional(item.key.as_ref());
                    items.push(key.unwrap_or_else(|| self.push(ExprKind::Ellipsis, item.range())));
                    items.push(self.expr(&item.value));
                }
                ExprKind::Dict(Span::append(&mut self.tree.lists, items))
            }
            E::ListComp(node) => {
                self.comprehension(Collection::List, &[&node.elt], &node.generators)
            }
            E::SetComp(node) => self.comprehension(Collection::Set, &[&node.elt], &node.generators),
            E::Generator(node) => {
                self.comprehension(Collection::Iterator, &[&node.elt], &node.generators)
            }
            E::DictComp(node) => self.comprehension(
                Collection::Dict,
                &[&node.key, &node.value],
                &node.generators,
            ),
            E::Starred(node) => ExprKind::Starred(self.expr(&node.value)),
            E::Await(node) => ExprKind::Await(self.expr(&node.value)),
            E::Yield(node) => {
                self.mark_generator();
                ExprKind::Yield(self.optional(node.value.as_deref()))
            }
            E::YieldFrom(node) => {
                self.mark_generator();
                ExprKind::YieldFrom(self.expr(&node.value))
            }
        }
    }

    fn mark_generator(&mut self) {
        if let ScopeKind::Function(id) | ScopeKind::Lambda(id) = self.tree[self.scope].kind {
            self.tree[id].is_generator = true;
        }
    }

    fn string(&mut self, node: &ast::ExprStringLiteral) -> ExprKind {
        let is_long = node.value.len() > LONGEST_KEPT_STRING;
        if is_long && node.value.to_str().contains('\n') {
            return ExprKind::OtherText(Span::default());
        }
        let text = self.intern(node.value.to_str());
        ExprKind::Text(
            text,
            if self.in_annotation && !is_long {
                self.quoted(node)
            } else {
                None
            },
        )
    }

    /// The type that a string in an annotation quotes, if it is shaped like one.
    fn quoted(&mut self, node: &ast::ExprStringLiteral) -> Option<ExprId> {
        let text = node.value.to_str();
        let is_name = |text: &str| text.chars().all(|c| c == '_' || c.is_alphanumeric());
        if is_name(text) {
            return Some(self.name(text, node.range));
        }
        // `"ft | None"`, in which `ft` is a unit as much as it would be alone.
        if let Some(first) =
            without_none(text).filter(|first| !first.contains(['[', '|', '.', '"', '\'']))
        {
            let quoted = is_name(first).then(|| self.name(first, node.range));
            let first = ExprKind::Text(self.intern(first), quoted);
            let (first, none) = (
                self.push(first, node.range),
                self.push(ExprKind::None, node.range),
            );
            return Some(self.push(
                ExprKind::Binary(first, ast::Operator::BitOr, none),
                node.range,
            ));
        }
        let starts_with_name = text
            .trim_start()
            .starts_with(|c: char| c == '_' || c.is_alphabetic());
        if !starts_with_name || !text.contains(['[', '|', '.']) {
            return None;
        }
        let stack = limits::check(text).ok()?;
        stacker::maybe_grow(stack, stack, || {
            let literal = node.as_single_part_string().filter(|literal| {
                self.text.get(literal.content_range().to_std_range()) == Some(text)
            });
            let Some(literal) = literal else {
                // Escapes shift the offsets, so all that it holds is placed at the whole string.
                let mut parsed = ruff_python_parser::parse_expression(text).ok()?.into_expr();
                ast::relocate::relocate_expr(&mut parsed, node.range);
                return Some(self.expr(&parsed));
            };
            let parsed = ruff_python_parser::parse_string_annotation(self.text, literal).ok()?;
            Some(self.expr(parsed.expr()))
        })
    }

    /// Each part is given by its flags, its start and its elements.
    fn interpolated<'a>(
        &mut self,
        parts: impl Iterator<Item = (AnyStringFlags, TextSize, &'a InterpolatedStringElements)>,
    ) -> ExprKind {
        let is_nested = std::mem::replace(&mut self.in_field, true);
        let mut values = Vec::new();
        for (flags, start, elements) in parts {
            let string = Surroundings {
                flags,
                start: start + flags.opener_len(),
                is_nested,
                in_specifier: false,
            };
            self.fields(elements, string, &mut values);
        }
        self.in_field = is_nested;
        ExprKind::OtherText(Span::append(&mut self.tree.lists, values))
    }

    fn fields(
        &mut self,
        elements: &InterpolatedStringElements,
        string: Surroundings,
        values: &mut Vec<ExprId>,
    ) {
        for field in elements.interpolations() {
            values.push(self.expr(&field.expression));
            // What an annotation quotes may not lie where its ranges say.
            if let Some(debug) = field.debug_text.as_ref().filter(|_| !self.in_annotation) {
                let expression_end = field.expression.end();
                let start = field.start() + TextSize::of('{');
                let end = expression_end + TextSize::of(&debug.trailing);
                self.tree.labelled_fields.push(LabelledField {
                    label: TextRange::new(start.min(end), end),
                    expression_end,
                    string,
                    outer: None,
                });
            }
            if let Some(specifier) = &field.format_spec {
                let inner = Surroundings {
                    in_specifier: true,
                    ..string
                };
                with_stack(|| self.fields(&specifier.elements, inner, values));
            }
        }
    }

    fn subscript(&mut self, node: &ast::ExprSubscript) -> ExprKind {
        let owner = self.expr(&node.value);
        let index = match (self.tree.last_name(owner), &*node.slice) {
            (Some("Literal"), slice) => self.quoting(false, slice),
            // Metadata quotes no type, but the type before it may, also outside an annotation.
            (Some("Annotated"), ast::Expr::Tuple(tuple)) => {
                let nodes = tuple.elts.iter().enumerate();
                let items: SmallVec<[_; 4]> = nodes.map(|(i, n)| self.quoting(i == 0, n)).collect();
                let items = Span::append(&mut self.tree.lists, items);
                self.push(ExprKind::Display(Collection::Tuple, items), tuple.range)
            }
            (_, slice) => self.expr(slice),
        };
        ExprKind::Subscript(owner, index)
    }

    fn call(&mut self, node: &ast::ExprCall) -> ExprKind {
        let callee = self.expr(&node.func);
        let mut arguments = SmallVec::<[Argument; 6]>::new();
        for argument in &node.arguments.args {
            let (passing, value) = match argument {
                ast::Expr::Starred(starred) => (Passing::Star, &*starred.value),
                plain => (Passing::Positional, plain),
            };
            let is_type = arguments.is_empty() && self.tree.last_name(callee) == Some("cast");
            arguments.push(Argument {
                passing,
                value: self.quoting(is_type || self.in_annotation, value),
            });
        }
        for keyword in &node.arguments.keywords {
            let name = keyword.arg.as_ref().map(|name| self.intern(name));
            let passing = name.map_or(Passing::DoubleStar, Passing::Keyword);
            arguments.push(Argument {
                passing,
                value: self.expr(&keyword.value),
            });
        }
        ExprKind::Call(callee, Span::append(&mut self.tree.arguments, arguments))
    }

    fn named(&mut self, node: &ast::ExprNamed) -> ExprKind {
        let value = self.expr(&node.value);
        let inner = self.scope;
        while let Scope {
            kind: ScopeKind::Comprehension,
            parent: Some(parent),
            ..
        } = self.tree[self.scope]
        {
            self.scope = parent;
        }
        let kind = if self.may_be_alias(node) {
            BindingKind::Assign(value)
        } else {
            BindingKind::Other
        };
        let target = self.target(&node.target, kind);
        self.scope = inner;
        ExprKind::Named(target, value)
    }

    /// `Feet := Annotated[float, "ft"]` or `Path := list[Feet]`, but not `h := row["h"]`.
    fn may_be_alias(&self, node: &ast::ExprNamed) -> bool {
        let text = |expr: &ast::Expr| self.text.get(expr.range().to_std_range()).unwrap_or("");
        let (name, value) = (text(&node.target), text(&node.value));
        let is_type_name =
            name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
        match &*node.value {
            ast::Expr::BinOp(union) if union.op != ast::Operator::BitOr => false,
            ast::Expr::Subscript(_) | ast::Expr::BinOp(_) => {
                value.contains("Annotated[") || is_type_name && !value.contains(['"', '\''])
            }
            _ => false,
        }
    }

    fn comprehension(
        &mut self,
        collection: Collection,
        element: &[&ast::Expr],
        nodes: &[ast::Comprehension],
    ) -> ExprKind {
        let outer = self.scope;
        let mut generators = SmallVec::<[Generator; 2]>::new();
        for node in nodes {
            let iterable = self.expr(&node.iter);
            self.tree
                .async_iterables
                .extend(node.is_async.then_some(iterable));
            if self.scope == outer {
                self.open_scope(ScopeKind::Comprehension);
            }
            let target = self.target(&node.target, BindingKind::Other);
            generators.push(Generator {
                target,
                iterable,
                conditions: self.list(node.ifs.iter()),
            });
        }
        let element = match element {
            [key, value] => {
                let pair = self.list([*key, *value].into_iter());
                self.push(
                    ExprKind::Display(Collection::Tuple, pair),
                    key.range().cover(value.range()),
                )
            }
            _ => self.expr(element[0]),
        };
        self.scope = outer;
        ExprKind::Comprehension(
            collection,
            element,
            Span::append(&mut self.tree.generators, generators),
        )
    }
}

fn number(number: &ast::Number) -> ExprKind {
    match number {
        ast::Number::Float(value) => ExprKind::Number(*value),
        ast::Number::Int(value) => match value.as_u64() {
            Some(small) => ExprKind::Number(small as f64),
            None => ExprKind::OtherNumber,
        },
        ast::Number::Complex { .. } => ExprKind::OtherNumber,
    }
}

/// The `x` of `x | None`, `None | x` or `Optional[x]`.
pub fn without_none(text: &str) -> Option<&str> {
    let text = text.trim();
    let first = || text.strip_suffix("None")?.trim_end().strip_suffix('|');
    let second = || text.strip_prefix("None")?.trim_start().strip_prefix('|');
    let inner = || text.strip_prefix("Optional[")?.strip_suffix(']');
    Some(first().or_else(second).or_else(inner)?.trim()).filter(|rest| !rest.is_empty())
}
