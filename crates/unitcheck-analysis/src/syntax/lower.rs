//! Builds a [`Tree`] from the parser's: the scopes, the symbols and what binds them.

use ruff_python_ast as ast;
use ruff_python_ast::name::Name;
use ruff_text_size::{Ranged, TextRange, TextSize};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::*;

pub(super) struct Lowering<'s> {
    pub text: &'s str,
    pub tree: Tree,
    pub depth: Depth,
    pub scope: ScopeId,
    pub conditional: bool,
    pub in_annotation: bool,
    /// Inside a replacement field of an f-string or t-string.
    pub in_field: bool,
    /// Names that their own scope has not bound yet, so that a later binding decides what they mean.
    pub uses: Vec<(ExprId, ScopeId)>,
    /// The symbols of all scopes but the module's.
    locals: FxHashMap<(ScopeId, NameId), SymbolId>,
    /// For each name, the scope other than the module's that bound it last.
    last_bound: Vec<Option<(ScopeId, SymbolId)>>,
    /// Names declared `global` (true) or `nonlocal`, with their scope.
    pub outer_names: FxHashMap<(ScopeId, NameId), bool>,
}

pub fn lower(text: &str, body: &[ast::Stmt]) -> Tree {
    let mut lowering = Lowering {
        text,
        tree: with_room(text.len()),
        depth: Depth::default(),
        scope: MODULE_SCOPE,
        conditional: false,
        in_annotation: false,
        in_field: false,
        uses: Vec::with_capacity(text.len() / 10),
        locals: FxHashMap::with_capacity_and_hasher(text.len() / 100, FxBuildHasher),
        last_bound: Vec::new(),
        outer_names: Default::default(),
    };
    let module = Scope {
        kind: ScopeKind::Module,
        parent: None,
        frame: MODULE_SCOPE,
        slots: 0,
    };
    lowering.tree.scopes.push(module);
    lowering.tree.body = lowering.block(body);
    lowering.finish()
}

/// An empty tree that dense code of this many bytes fills without moving it.
fn with_room(bytes: usize) -> Tree {
    Tree {
        exprs: Vec::with_capacity(bytes / 6),
        stmts: Vec::with_capacity(bytes / 40),
        lists: Vec::with_capacity(bytes / 40),
        arguments: Vec::with_capacity(bytes / 40),
        clauses: Vec::with_capacity(bytes / 200),
        names: Names::with_capacity(bytes / 80),
        symbols: Vec::with_capacity(bytes / 60),
        functions: Vec::with_capacity(bytes / 400),
        ..Tree::default()
    }
}

impl Tree {
    /// Gives back the room that was not filled.
    pub(super) fn tighten(&mut self) {
        tighten(&mut self.exprs);
        tighten(&mut self.stmts);
        tighten(&mut self.lists);
        tighten(&mut self.arguments);
        tighten(&mut self.clauses);
        self.names.tighten();
        tighten(&mut self.symbols);
        tighten(&mut self.functions);
    }
}

impl Lowering<'_> {
    fn finish(mut self) -> Tree {
        for (expr, scope) in std::mem::take(&mut self.uses) {
            if let ExprKind::Name(name, None) = self.tree[expr].kind {
                let global = self.outer_names.get(&(scope, name)) == Some(&true);
                let symbol = self.lookup(if global { MODULE_SCOPE } else { scope }, name);
                self.tree[expr].kind = ExprKind::Name(name, symbol);
            }
        }
        for (&(scope, name), &global) in &self.outer_names {
            if let Some(symbol) = self.lookup(if global { MODULE_SCOPE } else { scope }, name) {
                self.tree[symbol].shared = true;
            }
        }
        let mut tree = self.tree;
        tree.exported = exported(&tree);
        labels::arrange(&mut tree.labelled_fields);
        tree
    }

    pub fn intern(&mut self, text: &str) -> NameId {
        self.tree.names.intern(text)
    }

    /// Records a binding of `name`, unless it belongs to another scope.
    pub fn bind(&mut self, name: NameId, kind: BindingKind, at: TextSize) -> SymbolId {
        let outer = self.outer_names.get(&(self.scope, name)).copied();
        let existing = match outer {
            Some(false) => self.lookup(self.scope, name),
            _ => None,
        };
        let scope = if outer == Some(true) {
            MODULE_SCOPE
        } else {
            self.scope
        };
        let symbol = existing
            .or_else(|| self.bound_here(scope, name))
            .unwrap_or_else(|| self.symbol(scope, name));
        if outer.is_none() || kind.is_definition() {
            let conditional = self.conditional || outer.is_some();
            self.tree[symbol].is_annotated |= matches!(kind, BindingKind::Declare { .. });
            self.tree[symbol].bindings.push(Binding {
                kind,
                at,
                conditional,
            });
        }
        symbol
    }

    /// The symbol of `name` in this very scope, if that is known without a search.
    #[inline]
    pub fn bound_here(&self, scope: ScopeId, name: NameId) -> Option<SymbolId> {
        let (last, symbol) = self.last_bound(name)?;
        (last == scope).then_some(symbol)
    }

    fn last_bound(&self, name: NameId) -> Option<(ScopeId, SymbolId)> {
        *self.last_bound.get(name.0 as usize)?
    }

    /// The symbol that `name` means in `scope`, by Python's rules.
    #[inline]
    fn lookup(&self, scope: ScopeId, name: NameId) -> Option<SymbolId> {
        if self.last_bound(name).is_none() {
            return self.tree.names.global(name);
        }
        let (mut current, mut sees_class) = (scope, true);
        while let Some(parent) = self.tree[current].parent {
            let kind = self.tree[current].kind;
            if (sees_class || !matches!(kind, ScopeKind::Class(_)))
                && let Some(&symbol) = self.locals.get(&(current, name))
            {
                return Some(symbol);
            }
            sees_class &= kind == ScopeKind::TypeParameters;
            current = parent;
        }
        self.tree.names.global(name)
    }

    fn symbol(&mut self, scope: ScopeId, name: NameId) -> SymbolId {
        let next = SymbolId(self.tree.symbols.len() as u32);
        let symbol = if scope == MODULE_SCOPE {
            *self.tree.names.global_mut(name).get_or_insert(next)
        } else {
            let symbol = *self.locals.entry((scope, name)).or_insert(next);
            if self.last_bound.len() <= name.0 as usize {
                self.last_bound.resize(self.tree.names.len() * 2, None);
            }
            self.last_bound[name.0 as usize] = Some((scope, symbol));
            if matches!(self.tree[scope].kind, ScopeKind::Class(_)) {
                self.tree.members.insert((scope, name), symbol);
            }
            symbol
        };
        if symbol == next {
            let frame = self.tree[scope].frame;
            let slot = self.tree[frame].slots;
            self.tree[frame].slots += 1;
            let bindings = SmallVec::new();
            self.tree.symbols.push(Symbol {
                name,
                scope,
                slot,
                bindings,
                shared: false,
                is_annotated: false,
            });
        }
        symbol
    }

    pub fn open_scope(&mut self, kind: ScopeKind) -> ScopeId {
        let id = ScopeId(self.tree.scopes.len() as u32);
        let is_frame = matches!(kind, ScopeKind::Class(_) | ScopeKind::Function(_));
        let frame = if is_frame {
            id
        } else {
            self.tree[self.scope].frame
        };
        self.tree.scopes.push(Scope {
            kind,
            parent: Some(self.scope),
            frame,
            slots: 0,
        });
        self.scope = id;
        id
    }

    pub fn type_parameters(&mut self, parameters: Option<&ast::TypeParams>) {
        let Some(parameters) = parameters else { return };
        self.open_scope(ScopeKind::TypeParameters);
        for parameter in &parameters.type_params {
            let name = self.intern(parameter.name());
            self.bind(name, BindingKind::TypeParameter, parameter.start());
        }
    }

    fn decorators(&mut self, decorators: &[ast::Decorator]) -> Span<ExprId> {
        self.list(decorators.iter().map(|decorator| &decorator.expression))
    }

    pub fn function(&mut self, node: &ast::StmtFunctionDef) -> FunctionId {
        let (parent, conditional) = (self.scope, self.conditional);
        let decorators = self.decorators(&node.decorator_list);
        self.type_parameters(node.type_params.as_deref());
        let returns = node
            .returns
            .as_deref()
            .map(|returns| self.annotation(returns));
        let id = self.open_function(&node.name, node.range, Some(&node.parameters), false);
        self.conditional = false;
        let first = self.tree.exprs.len();
        let body = self.block(&node.body);
        self.tree[id].exprs = Span::since(first, &self.tree.exprs);
        (self.scope, self.conditional) = (parent, conditional);

        let function = &mut self.tree.functions[id.0 as usize];
        for parameter in &mut function.parameters {
            let second = self.tree.symbols[parameter.symbol.0 as usize]
                .bindings
                .get(1);
            parameter.may_be_augmented = second.is_some_and(|one| one.kind == BindingKind::Other);
        }
        (function.parent, function.decorators, function.returns) = (parent, decorators, returns);
        (function.body, function.is_async) = (body, node.is_async);
        function.docstring = docstring(&node.body);
        let name = function.name;
        self.tree[id].symbol = Some(self.bind(name, BindingKind::Function(id), node.name.start()));
        id
    }

    /// `name = lambda ...: ...` as the `def` that it stands for.
    pub fn named_lambda(&mut self, name: &ast::ExprName, node: &ast::ExprLambda) -> FunctionId {
        let parent = self.scope;
        let id = self.open_function(&name.id, node.range, node.parameters.as_deref(), false);
        let first = self.tree.exprs.len();
        let result = self.expr(&node.body);
        self.tree[id].exprs = Span::since(first, &self.tree.exprs);
        self.scope = parent;
        let body = Stmt {
            range: node.body.range(),
            kind: StmtKind::Return(Some(result)),
        };
        self.tree[id].body = Span::append(&mut self.tree.stmts, [body]);
        self.tree[id].lambda_body = Some(result);
        self.tree[id].symbol =
            Some(self.bind(self.tree[id].name, BindingKind::Function(id), name.start()));
        id
    }

    /// Lowers the parameters and enters the function's scope.
    pub fn open_function(
        &mut self,
        name: &str,
        range: TextRange,
        parameters: Option<&ast::Parameters>,
        is_lambda: bool,
    ) -> FunctionId {
        let mut listed = SmallVec::<[_; 8]>::new();
        if let Some(all) = parameters {
            fn with_default(
                list: &[ast::ParameterWithDefault],
                kind: ParameterKind,
            ) -> impl Iterator<Item = (&ast::Parameter, ParameterKind, Option<&ast::Expr>)>
            {
                list.iter()
                    .map(move |one| (&one.parameter, kind, one.default.as_deref()))
            }
            let nodes = with_default(&all.posonlyargs, ParameterKind::PositionalOnly)
                .chain(with_default(&all.args, ParameterKind::Ordinary))
                .chain(
                    all.vararg
                        .as_deref()
                        .map(|one| (one, ParameterKind::Variadic, None)),
                )
                .chain(with_default(&all.kwonlyargs, ParameterKind::KeywordOnly))
                .chain(
                    all.kwarg
                        .as_deref()
                        .map(|one| (one, ParameterKind::Keywords, None)),
                );
            for (node, kind, default) in nodes {
                let annotation = node
                    .annotation
                    .as_deref()
                    .map(|found| self.annotation(found));
                listed.push((&node.name, kind, annotation, self.optional(default)));
            }
        }

        let (id, parent) = (FunctionId(self.tree.functions.len() as u32), self.scope);
        let scope = self.open_scope(if is_lambda {
            ScopeKind::Lambda(id)
        } else {
            ScopeKind::Function(id)
        });
        let parameters = listed.into_iter().map(|(name, kind, annotation, default)| {
            let interned = self.intern(name);
            let symbol = self.bind(interned, BindingKind::Parameter(id), name.start());
            Parameter {
                symbol,
                range: name.range,
                kind,
                annotation,
                default,
                may_be_augmented: false,
            }
        });
        let function = Function {
            parameters: parameters.collect(),
            name: self.intern(name),
            symbol: None,
            range,
            scope,
            parent,
            returns: None,
            decorators: Span::default(),
            body: Span::default(),
            exprs: Span::default(),
            lambda_body: None,
            docstring: TextRange::default(),
            element_stores: Vec::new(),
            scaled: Vec::new(),
            is_async: false,
            is_generator: false,
        };
        self.tree.functions.push(function);
        id
    }

    pub fn class(&mut self, node: &ast::StmtClassDef) -> ClassId {
        let (parent, conditional) = (self.scope, self.conditional);
        let decorators = self.decorators(&node.decorator_list);
        let first = self.tree.symbols.len() as u32;
        self.type_parameters(node.type_params.as_deref());
        let type_parameters = (first..self.tree.symbols.len() as u32)
            .map(SymbolId)
            .collect();
        let bases = self.list(node.bases().iter());
        let (id, name) = (
            ClassId(self.tree.classes.len() as u32),
            self.intern(&node.name),
        );
        let scope = self.open_scope(ScopeKind::Class(id));
        let (range, body, stores) = (node.range, Span::default(), Vec::new());
        self.tree.classes.push(Class {
            docstring: docstring(&node.body),
            name,
            symbol: None,
            range,
            scope,
            type_parameters,
            bases,
            decorators,
            body,
            stores,
        });
        self.conditional = false;
        self.tree[id].body = self.block(&node.body);
        (self.scope, self.conditional) = (parent, conditional);
        self.tree[id].symbol = Some(self.bind(name, BindingKind::Class(id), node.name.start()));
        id
    }

    /// Lowers an assignment's target and records what it binds.
    pub fn target(&mut self, node: &ast::Expr, kind: BindingKind) -> ExprId {
        let id = self.expr(node);
        self.bind_target(id, kind);
        id
    }

    pub fn bind_target(&mut self, target: ExprId, kind: BindingKind) {
        match self.tree[target].kind {
            ExprKind::Name(name, _) => {
                let symbol = self.bind(name, kind, self.tree[target].range.start());
                if self.tree[symbol].scope == self.scope {
                    self.tree[target].kind = ExprKind::Name(name, Some(symbol));
                }
            }
            ExprKind::Starred(inner) => self.bind_target(inner, BindingKind::Other),
            ExprKind::Subscript(owner, key) => {
                if let (ExprKind::Name(name, _), ScopeKind::Function(function)) =
                    (self.tree[owner].kind, self.tree[self.scope].kind)
                {
                    let key = self.tree.text(key).and_then(|key| self.tree.name_id(key));
                    self.tree[function].element_stores.push((name, key));
                }
            }
            ExprKind::Display(_, items) | ExprKind::Or(items) => {
                for index in 0..self.tree[items].len() {
                    let kind = self.unpacked_alias(items, index, kind);
                    self.bind_target(self.tree[items][index], kind);
                }
            }
            ExprKind::Attribute(owner, name) => {
                self.store_attribute(owner, name, kind, self.tree[target].range)
            }
            _ => {}
        }
    }

    /// What binds one name of `Feet, Metres = Annotated[...], Annotated[...]`.
    fn unpacked_alias(
        &self,
        targets: Span<ExprId>,
        index: usize,
        whole: BindingKind,
    ) -> BindingKind {
        let BindingKind::Assign(values) = whole else {
            return BindingKind::Other;
        };
        let (targets, values) = (&self.tree[targets], self.tree.items(&values));
        let is_starred = |&item: &ExprId| matches!(self.tree[item].kind, ExprKind::Starred(_));
        let is_alias = values.len() == targets.len()
            && values.len() > 1
            && matches!(self.tree[values[index]].kind, ExprKind::Subscript(form, _) if self.tree.last_name(form) == Some("Annotated"))
            && !targets.iter().chain(values).any(is_starred);
        if is_alias {
            BindingKind::Assign(values[index])
        } else {
            BindingKind::Other
        }
    }

    /// Notes that `target` is changed in place by `operator` and `operand`, if that may be a conversion.
    pub fn note_scaled(&mut self, mut target: ExprId, operator: ast::Operator, operand: ExprId) {
        while let ExprKind::Subscript(owner, _) = self.tree[target].kind {
            target = owner;
        }
        if let (ExprKind::Name(name, _), ScopeKind::Function(function)) =
            (self.tree[target].kind, self.tree[self.scope].kind)
            && matches!(operator, ast::Operator::Mult | ast::Operator::Div)
            && !matches!(self.tree[operand].kind, ExprKind::Number(0.5 | 1.0 | 2.0))
            && self.tree[function].scaled.last() != Some(&name)
        {
            self.tree[function].scaled.push(name);
        }
    }

    fn store_attribute(
        &mut self,
        owner: ExprId,
        name: NameId,
        kind: BindingKind,
        range: TextRange,
    ) {
        let tree = &mut self.tree;
        if let ScopeKind::Function(method) = tree[self.scope].kind
            && let Some(class) = tree.class_of(method)
            && let ExprKind::Name(owner, _) = tree[owner].kind
            && tree[method]
                .parameters
                .first()
                .is_some_and(|first| tree[first.symbol].name == owner)
        {
            let annotation = match kind {
                BindingKind::Declare { annotation, .. } => Some(annotation),
                _ => None,
            };
            let annotations = tree.stored.entry((class, name)).or_default();
            annotations.extend(annotation);
            tree[class].stores.push(AttributeStore {
                name,
                method,
                range,
            });
        }
    }

    pub fn imports(&mut self, names: &[ast::Alias], from: Option<(u32, &str)>) -> StmtKind {
        let first = ImportId(self.tree.imports.len() as u32);
        for alias in names {
            let id = ImportId(self.tree.imports.len() as u32);
            let bound = match &alias.asname {
                Some(name) => name.as_str(),
                None => alias.name.split('.').next().unwrap_or_default(),
            };
            let symbol = (bound != "*").then(|| {
                let name = self.intern(bound);
                self.bind(name, BindingKind::Import(id), alias.start())
            });
            let (path, renamed) = (import_path(alias, from), alias.asname.is_some());
            self.tree.imports.push(Import {
                path,
                symbol,
                renamed,
                first_from_module: if from.is_some() { first } else { id },
                range: alias.range,
            });
        }
        StmtKind::Import(first, ImportId(self.tree.imports.len() as u32))
    }
}

pub fn import_path(alias: &ast::Alias, from: Option<(u32, &str)>) -> ImportPath {
    let name = alias.name.id.clone();
    match from {
        Some((level, module)) => ImportPath {
            level,
            module: Name::new(module),
            member: Some(name),
        },
        None => ImportPath {
            level: 0,
            module: name,
            member: None,
        },
    }
}

/// Moves the items, since an allocator may answer `shrink_to_fit` by keeping the whole block.
pub(super) fn tighten<T>(items: &mut Vec<T>) {
    let mut tight = Vec::with_capacity(items.len());
    tight.append(items);
    *items = tight;
}

fn exported(tree: &Tree) -> Option<Vec<NameId>> {
    let list = tree.only_value(tree.symbol_in(MODULE_SCOPE, "__all__")?)?;
    let ExprKind::Display(_, items) = tree[list].kind else {
        return None;
    };
    let name = |&item: &ExprId| match tree[item].kind {
        ExprKind::Text(name, _) => Some(name),
        _ => None,
    };
    tree[items].iter().map(name).collect()
}

fn docstring(body: &[ast::Stmt]) -> TextRange {
    let first = body.first().and_then(ast::Stmt::as_expr_stmt);
    first
        .filter(|first| first.value.is_string_literal_expr())
        .map_or_else(TextRange::default, |first| first.range)
}
