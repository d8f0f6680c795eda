//! Lowers statements and patterns.

use ruff_python_ast as ast;
use ruff_text_size::Ranged;
use smallvec::SmallVec;

use super::lower::Lowering;
use super::*;

impl Lowering<'_> {
    pub fn block(&mut self, body: &[ast::Stmt]) -> Span<Stmt> {
        let lowered: SmallVec<[Stmt; 16]> = with_stack(|| {
            let lower = |node| {
                Some(Stmt {
                    kind: self.statement(node)?,
                    range: node.range(),
                })
            };
            body.iter().filter_map(lower).collect()
        });
        Span::append(&mut self.tree.stmts, lowered)
    }

    fn clause(
        &mut self,
        test: Option<ExprId>,
        target: Option<ExprId>,
        body: &[ast::Stmt],
    ) -> Clause {
        let outer = std::mem::replace(&mut self.conditional, true);
        let body = self.block(body);
        self.conditional = outer;
        Clause { test, target, body }
    }

    fn clauses(&mut self, clauses: impl IntoIterator<Item = Clause>) -> Span<Clause> {
        Span::append(&mut self.tree.clauses, clauses)
    }

    fn statement(&mut self, node: &ast::Stmt) -> Option<StmtKind> {
        use ast::Stmt as S;
        Some(match node {
            S::FunctionDef(node) => StmtKind::Function(self.function(node)),
            S::ClassDef(node) => StmtKind::Class(self.class(node)),
            S::Return(node) => StmtKind::Return(self.optional(node.value.as_deref())),
            S::Expr(node) if node.value.is_literal_expr() => return None,
            S::Expr(node) => {
                let expr = self.expr(&node.value);
                if self.scope == MODULE_SCOPE && node.value.is_call_expr() {
                    self.tree.module_calls.push(expr);
                }
                StmtKind::Expr(expr)
            }
            S::Assign(node) => {
                if let ([ast::Expr::Name(name)], ast::Expr::Lambda(lambda)) =
                    (&node.targets[..], &*node.value)
                    && !matches!(self.tree[self.scope].kind, ScopeKind::Class(_))
                {
                    return Some(StmtKind::Function(self.named_lambda(name, lambda)));
                }
                let value = self.expr(&node.value);
                let bind = |target| self.target(target, BindingKind::Assign(value));
                let targets: SmallVec<[_; 2]> = node.targets.iter().map(bind).collect();
                if let ([target], ExprKind::Binary(_, operator, factor)) =
                    (&targets[..], self.tree[value].kind)
                    && matches!(self.tree[*target].kind, ExprKind::Subscript(..))
                {
                    self.note_scaled(*target, operator, factor);
                }
                StmtKind::Assign(Span::append(&mut self.tree.lists, targets), value)
            }
            S::AnnAssign(node) => {
                let annotation = self.annotation(&node.annotation);
                let is_alias = self.tree.last_name(annotation) == Some("TypeAlias");
                let value = node.value.as_deref();
                let value = value.map(|v| {
                    if is_alias {
                        self.annotation(v)
                    } else {
                        self.expr(v)
                    }
                });
                if let Some(value) = value.filter(|_| is_alias) {
                    self.target(&node.target, BindingKind::Alias(value));
                    return Some(StmtKind::Alias(value));
                }
                let target = self.target(&node.target, BindingKind::Declare { annotation, value });
                StmtKind::Declare {
                    target,
                    annotation,
                    value,
                }
            }
            S::AugAssign(node) => {
                let value = self.expr(&node.value);
                let target = self.target(&node.target, BindingKind::Other);
                self.note_scaled(target, node.op, value);
                StmtKind::Augment(target, node.op, value)
            }
            S::TypeAlias(node) => {
                let outer = self.scope;
                self.type_parameters(node.type_params.as_deref());
                let value = self.annotation(&node.value);
                self.scope = outer;
                self.target(&node.name, BindingKind::Alias(value));
                StmtKind::Alias(value)
            }
            S::For(node) => {
                let iterable = self.expr(&node.iter);
                self.tree
                    .async_iterables
                    .extend(node.is_async.then_some(iterable));
                let target = self.target(&node.target, BindingKind::Other);
                self.repeat(iterable, Some(target), &node.body, &node.orelse)
            }
            S::While(node) => {
                let test = self.expr(&node.test);
                self.repeat(test, None, &node.body, &node.orelse)
            }
            S::If(node) => {
                let rest = node
                    .elif_else_clauses
                    .iter()
                    .map(|one| (one.test.as_ref(), &one.body));
                let mut clauses = SmallVec::<[Clause; 4]>::new();
                for (test, body) in [(Some(&*node.test), &node.body)].into_iter().chain(rest) {
                    let test = self.optional(test);
                    clauses.push(self.clause(test, None, body));
                }
                StmtKind::If(self.clauses(clauses))
            }
            S::With(node) => self.with(node),
            S::Match(node) => self.match_statement(node),
            S::Try(node) => self.try_statement(node),
            S::Raise(node) => {
                StmtKind::Raise(self.list(node.exc.iter().chain(&node.cause).map(|boxed| &**boxed)))
            }
            S::Assert(node) => {
                StmtKind::Assert(self.expr(&node.test), self.optional(node.msg.as_deref()))
            }
            S::Import(node) => self.imports(&node.names, None),
            S::ImportFrom(node) => {
                let module = node.module.as_ref().map_or("", ast::Identifier::as_str);
                self.imports(&node.names, Some((node.level, module)))
            }
            S::Global(ast::StmtGlobal { names, .. })
            | S::Nonlocal(ast::StmtNonlocal { names, .. }) => {
                for name in names
                    .iter()
                    .filter(|_| self.scope != MODULE_SCOPE)
                    .collect::<Vec<_>>()
                {
                    let name = self.intern(name);
                    self.outer_names
                        .insert((self.scope, name), node.is_global_stmt());
                }
                return None;
            }
            S::Break(_) => StmtKind::Break,
            S::Continue(_) => StmtKind::Continue,
            S::Delete(node) => {
                // `del items[0]` moves the items of a list, as its methods do.
                let owner = self.expr(
                    &node
                        .targets
                        .iter()
                        .find_map(ast::Expr::as_subscript_expr)?
                        .value,
                );
                let method = ExprKind::Attribute(owner, self.intern("__delitem__"));
                let method = self.push(method, node.range);
                StmtKind::Expr(self.push(ExprKind::Call(method, Span::default()), node.range))
            }
            S::Pass(_) | S::IpyEscapeCommand(_) => return None,
        })
    }

    fn repeat(
        &mut self,
        test: ExprId,
        target: Option<ExprId>,
        body: &[ast::Stmt],
        otherwise: &[ast::Stmt],
    ) -> StmtKind {
        let clauses = [
            self.clause(Some(test), target, body),
            self.clause(None, None, otherwise),
        ];
        StmtKind::Loop(self.clauses(clauses))
    }

    fn with(&mut self, node: &ast::StmtWith) -> StmtKind {
        let mut clauses = Vec::new();
        for item in &node.items {
            let test = Some(self.expr(&item.context_expr));
            let target = item
                .optional_vars
                .as_deref()
                .map(|to| self.target(to, BindingKind::Other));
            clauses.push(Clause {
                test,
                target,
                body: Span::default(),
            });
        }
        clauses.push(Clause {
            test: None,
            target: None,
            body: self.block(&node.body),
        });
        StmtKind::With(self.clauses(clauses))
    }

    fn try_statement(&mut self, node: &ast::StmtTry) -> StmtKind {
        let mut clauses = vec![self.clause(None, None, &node.body)];
        let mut handlers = Vec::new();
        for ast::ExceptHandler::ExceptHandler(handler) in &node.handlers {
            let test = self.optional(handler.type_.as_deref());
            let target = handler
                .name
                .as_ref()
                .map(|name| self.name(name, name.range));
            target
                .into_iter()
                .for_each(|target| self.bind_target(target, BindingKind::Other));
            handlers.push(self.clause(test, target, &handler.body));
        }
        clauses.push(self.clause(None, None, &node.orelse));
        clauses.push(self.clause(None, None, &node.finalbody));
        StmtKind::Try(self.clauses(clauses.into_iter().chain(handlers)))
    }

    fn match_statement(&mut self, node: &ast::StmtMatch) -> StmtKind {
        let subject = self.expr(&node.subject);
        let mut clauses = Vec::new();
        for case in &node.cases {
            let pattern = self.pattern(&case.pattern);
            let guard = self.optional(case.guard.as_deref());
            clauses.push(self.clause(guard, Some(pattern), &case.body));
        }
        StmtKind::Match(subject, self.clauses(clauses))
    }

    /// A pattern as the expression that looks like it: `_` is `Ellipsis`, a fixed value is `None`,
    /// `a | b` is `Or` and `a as b` is `And`.
    fn pattern(&mut self, node: &ast::Pattern) -> ExprId {
        use ast::Pattern as P;
        let kind = with_stack(|| match node {
            P::MatchValue(_) | P::MatchSingleton(_) => ExprKind::None,
            P::MatchSequence(node) => {
                ExprKind::Display(Collection::Tuple, self.patterns(&node.patterns))
            }
            P::MatchOr(node) => ExprKind::Or(self.patterns(&node.patterns)),
            P::MatchStar(star) => ExprKind::Starred(self.capture(star.name.as_ref(), node)),
            P::MatchAs(both) => {
                let inner = both.pattern.as_deref().map(|inner| self.pattern(inner));
                let parts = inner
                    .into_iter()
                    .chain([self.capture(both.name.as_ref(), node)]);
                ExprKind::And(Span::append(&mut self.tree.lists, parts))
            }
            P::MatchMapping(mapping) => {
                let mut items = Vec::new();
                for (key, value) in mapping.keys.iter().zip(&mapping.patterns) {
                    items.extend([self.expr(key), self.pattern(value)]);
                }
                items.extend([
                    self.capture(None, node),
                    self.capture(mapping.rest.as_ref(), node),
                ]);
                ExprKind::Dict(Span::append(&mut self.tree.lists, items))
            }
            P::MatchClass(class) => {
                let mut arguments = Vec::new();
                for pattern in &class.arguments.patterns {
                    let value = self.pattern(pattern);
                    arguments.push(Argument {
                        passing: Passing::Positional,
                        value,
                    });
                }
                for keyword in &class.arguments.keywords {
                    let passing = Passing::Keyword(self.intern(&keyword.attr));
                    arguments.push(Argument {
                        passing,
                        value: self.pattern(&keyword.pattern),
                    });
                }
                let callee = self.expr(&class.cls);
                ExprKind::Call(callee, Span::append(&mut self.tree.arguments, arguments))
            }
        });
        self.push(kind, node.range())
    }

    fn patterns(&mut self, nodes: &[ast::Pattern]) -> Span<ExprId> {
        let items: Vec<_> = nodes.iter().map(|node| self.pattern(node)).collect();
        Span::append(&mut self.tree.lists, items)
    }

    fn capture(&mut self, name: Option<&ast::Identifier>, pattern: &ast::Pattern) -> ExprId {
        let Some(name) = name else {
            return self.push(ExprKind::Ellipsis, pattern.range());
        };
        let target = self.name(name, name.range);
        self.bind_target(target, BindingKind::Other);
        target
    }
}
