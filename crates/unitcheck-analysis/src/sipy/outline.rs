//! What the tree of a file says about its scopes, numbers and calls.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, Pattern, Stmt};
use ruff_text_size::{Ranged, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::limits;

/// Python's built-in functions and types. No exception's name is a unit.
const BUILTINS: &str = "abs aiter all anext any ascii bin bool breakpoint bytearray bytes callable \
    chr classmethod compile complex copyright credits delattr dict dir divmod enumerate eval exec \
    exit filter float format frozenset getattr globals hasattr hash help hex id input int \
    isinstance issubclass iter len license list locals map max memoryview min next object oct open \
    ord pow print property quit range repr reversed round set setattr slice sorted staticmethod \
    str sum super tuple type vars zip";

pub(super) fn is_builtin(name: &str) -> bool {
    BUILTINS.split(' ').any(|builtin| builtin == name)
}

/// An index into the scopes; 0 is the module.
type ScopeId = usize;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Function,
    Class,
    Comprehension,
}

#[derive(Default)]
struct Scope<'t> {
    kind: Kind,
    parent: Option<ScopeId>,
    names: FxHashSet<&'t str>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Number {
    pub scope: ScopeId,
    /// A minus sign that belongs to it, which matters for `-40 °C`.
    pub sign: Option<TextSize>,
    pub in_pattern: bool,
}

/// A call with one plain argument.
pub(super) struct Call {
    pub scope: ScopeId,
    /// With the brackets.
    pub arguments: TextRange,
    pub has_trailing_comma: bool,
}

#[derive(Default)]
pub(super) struct Outline<'t> {
    text: &'t str,
    scopes: Vec<Scope<'t>>,
    scope: ScopeId,
    in_pattern: bool,
    numbers: FxHashMap<TextSize, Number>,
    /// Where names start, in order.
    names: Vec<TextSize>,
    defined_units: FxHashSet<String>,
    pub calls: Vec<Call>,
    pub star_imports: Vec<&'t str>,
}

impl<'t> Outline<'t> {
    /// The best that can be made of `text`; nothing if it is past the limits.
    pub fn of(text: &'t str) -> Self {
        let mut outline = Self {
            text,
            scopes: vec![Scope::default()],
            ..Self::default()
        };
        limits::parse(text, |parsed| outline.visit_body(parsed.suite())).unwrap_or_default();
        outline.names.sort_unstable();
        outline
    }

    pub fn binds(&self, scope: ScopeId, name: &str) -> bool {
        // The first iterable of a comprehension sees the names of a class, so here all of it does.
        let nearest = self.outside_comprehensions(scope);
        self.outwards(scope)
            .filter(|&id| id == nearest || self.scopes[id].kind != Kind::Class)
            .any(|id| self.scopes[id].names.contains(name))
    }

    fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&id| self.scopes[id].parent)
    }

    fn outside_comprehensions(&self, scope: ScopeId) -> ScopeId {
        let mut scopes = self.outwards(scope);
        scopes
            .find(|&id| self.scopes[id].kind != Kind::Comprehension)
            .unwrap_or(0)
    }

    pub fn defines(&self, unit: &str) -> bool {
        self.defined_units.contains(unit)
    }

    pub fn number(&self, range: TextRange) -> Number {
        self.numbers
            .get(&range.start())
            .copied()
            .unwrap_or_default()
    }

    pub fn names_between(
        &self,
        from: TextSize,
        to: TextSize,
    ) -> impl Iterator<Item = TextSize> + Clone {
        let index = |offset| self.names.partition_point(|&start| start < offset);
        self.names[index(from)..index(to)].iter().copied()
    }

    fn bind_in(&mut self, scope: ScopeId, name: &impl Ranged) {
        let dotted = &self.text[name.range()];
        self.scopes[scope]
            .names
            .extend(dotted.split('.').next().map(str::trim));
    }

    fn bind(&mut self, name: Option<&impl Ranged>) {
        if let Some(name) = name {
            self.bind_in(self.scope, name);
        }
    }

    fn within(&mut self, kind: Kind, walk: impl FnOnce(&mut Self)) {
        let outer = self.scope;
        self.scope = self.scopes.len();
        self.scopes.push(Scope {
            kind,
            parent: Some(outer),
            names: FxHashSet::default(),
        });
        walk(self);
        self.scope = outer;
    }

    /// Defaults and annotations are evaluated outside the function.
    fn function(&mut self, parameters: Option<&ast::Parameters>, body: impl FnOnce(&mut Self)) {
        if let Some(parameters) = parameters {
            self.visit_parameters(parameters);
        }
        self.within(Kind::Function, |this| {
            for parameter in parameters.into_iter().flatten() {
                this.bind(Some(parameter.name()));
            }
            body(this);
        });
    }

    fn note_number(&mut self, number: &Expr, sign: Option<TextSize>) {
        self.numbers.entry(number.start()).or_insert(Number {
            scope: self.scope,
            sign,
            in_pattern: self.in_pattern,
        });
    }

    fn note_call(&mut self, call: &ast::ExprCall) {
        let callee = &self.text[call.func.range()];
        if let [Expr::StringLiteral(name), ..] = &*call.arguments.args
            && (callee == "define" || callee.ends_with(".define"))
        {
            self.defined_units.insert(name.value.to_string());
        }
        let ([argument], []) = (&*call.arguments.args, &*call.arguments.keywords) else {
            return;
        };
        let is_plain = match argument {
            Expr::Generator(generator) => generator.parenthesized,
            other => !other.is_starred_expr(),
        };
        let after = self
            .text
            .get(argument.end().to_usize()..call.end().to_usize());
        if let Some(after) = after.filter(|after| is_plain && after.ends_with(')')) {
            let has_comma = |line: &str| line.split('#').next().is_some_and(|it| it.contains(','));
            self.calls.push(Call {
                scope: self.scope,
                arguments: call.arguments.range(),
                has_trailing_comma: after.split(['\n', '\r']).any(has_comma),
            });
        }
    }
}

impl Visitor<'_> for Outline<'_> {
    fn visit_stmt(&mut self, statement: &Stmt) {
        match statement {
            Stmt::FunctionDef(function) => {
                self.bind(Some(&function.name));
                function
                    .decorator_list
                    .iter()
                    .for_each(|it| self.visit_decorator(it));
                function.returns.iter().for_each(|it| self.visit_expr(it));
                return self.function(Some(&function.parameters), |this| {
                    function
                        .type_params
                        .iter()
                        .for_each(|it| this.visit_type_params(it));
                    this.visit_body(&function.body);
                });
            }
            Stmt::ClassDef(class) => {
                self.bind(Some(&class.name));
                class
                    .decorator_list
                    .iter()
                    .for_each(|it| self.visit_decorator(it));
                class
                    .arguments
                    .iter()
                    .for_each(|it| self.visit_arguments(it));
                return self.within(Kind::Function, |this| {
                    class
                        .type_params
                        .iter()
                        .for_each(|it| this.visit_type_params(it));
                    this.within(Kind::Class, |this| this.visit_body(&class.body));
                });
            }
            Stmt::Global(global) => global.names.iter().for_each(|name| self.bind_in(0, name)),
            Stmt::ImportFrom(import) if import.names.iter().any(|alias| &alias.name == "*") => {
                let module = import.module.as_ref().filter(|_| import.level == 0);
                self.star_imports
                    .push(module.map_or("", |it| &self.text[it.range()]));
            }
            _ => {}
        }
        visitor::walk_stmt(self, statement);
    }

    fn visit_expr(&mut self, expression: &Expr) {
        match expression {
            Expr::Name(name) if name.ctx.is_load() => self.names.push(name.start()),
            Expr::Name(name) => self.bind(Some(name)),
            Expr::Named(named) => {
                self.bind_in(self.outside_comprehensions(self.scope), &*named.target);
            }
            Expr::NumberLiteral(_) => self.note_number(expression, None),
            Expr::UnaryOp(minus)
                if minus.op.is_u_sub()
                    && minus.end() == minus.operand.end()
                    && minus.operand.is_number_literal_expr() =>
            {
                self.note_number(&minus.operand, Some(minus.start()));
            }
            Expr::Call(call) => self.note_call(call),
            Expr::Lambda(lambda) => {
                let parameters = lambda.parameters.as_deref();
                return self.function(parameters, |this| this.visit_expr(&lambda.body));
            }
            Expr::ListComp(_) | Expr::SetComp(_) | Expr::DictComp(_) | Expr::Generator(_) => {
                return self.within(Kind::Comprehension, |this| {
                    visitor::walk_expr(this, expression)
                });
            }
            _ => {}
        }
        visitor::walk_expr(self, expression);
    }

    fn visit_alias(&mut self, alias: &ast::Alias) {
        self.bind(alias.asname.as_ref().or(Some(&alias.name)));
    }

    fn visit_except_handler(&mut self, handler: &ast::ExceptHandler) {
        let ast::ExceptHandler::ExceptHandler(clause) = handler;
        self.bind(clause.name.as_ref());
        visitor::walk_except_handler(self, handler);
    }

    fn visit_type_param(&mut self, parameter: &ast::TypeParam) {
        self.bind(Some(parameter.name()));
        visitor::walk_type_param(self, parameter);
    }

    fn visit_pattern(&mut self, pattern: &Pattern) {
        self.bind(match pattern {
            Pattern::MatchAs(capture) => capture.name.as_ref(),
            Pattern::MatchStar(capture) => capture.name.as_ref(),
            Pattern::MatchMapping(mapping) => mapping.rest.as_ref(),
            _ => None,
        });
        let outer = std::mem::replace(&mut self.in_pattern, true);
        visitor::walk_pattern(self, pattern);
        self.in_pattern = outer;
    }
}
