//! A module's syntax in flat arrays, with its names resolved to symbols.
//!
//! It is a fraction of the size of the parser's tree, and dropping it needs no recursion.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use ruff_python_ast::name::Name;
use ruff_python_ast::{CmpOp, Operator, UnaryOp};
use ruff_text_size::TextRange;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::labels::LabelledField;
use super::{
    Class, ClassId, ExprId, Function, FunctionId, Import, ImportId, NameId, Names, Scope, ScopeId,
    Symbol, SymbolId,
};

#[derive(Debug, Default)]
pub struct Tree {
    pub body: Span<Stmt>,
    pub exprs: Vec<Expr>,
    pub stmts: Vec<Stmt>,
    pub lists: Vec<ExprId>,
    pub arguments: Vec<Argument>,
    pub comparisons: Vec<(CmpOp, ExprId)>,
    pub generators: Vec<Generator>,
    pub clauses: Vec<Clause>,
    pub names: Names,
    pub scopes: Vec<Scope>,
    pub symbols: Vec<Symbol>,
    /// What the body of each class binds.
    pub members: FxHashMap<(ScopeId, NameId), SymbolId>,
    pub functions: Vec<Function>,
    pub classes: Vec<Class>,
    pub imports: Vec<Import>,
    /// The names in `__all__`, where it is one literal list.
    pub exported: Option<Vec<NameId>>,
    /// Calls at module level that may be `define(...)`.
    pub module_calls: Vec<ExprId>,
    /// What each `async for` iterates over.
    pub async_iterables: Vec<ExprId>,
    /// In source order.
    pub labelled_fields: Vec<LabelledField>,
    /// The attributes that the methods of each class assign, with any annotations that they give.
    pub stored: FxHashMap<(ClassId, NameId), SmallVec<[ExprId; 1]>>,
}

macro_rules! indexed_by {
    ($($id:ident $field:ident $item:ty,)*) => {$(
        impl Index<$id> for Tree {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Tree {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    )*};
}

indexed_by! {
    ExprId exprs Expr,
    ScopeId scopes Scope,
    SymbolId symbols Symbol,
    FunctionId functions Function,
    ClassId classes Class,
    ImportId imports Import,
}

impl Index<NameId> for Tree {
    type Output = Name;
    fn index(&self, id: NameId) -> &Name {
        self.names.text(id)
    }
}

pub const MODULE_SCOPE: ScopeId = ScopeId(0);

/// A run of items in one of the tree's arrays.
#[derive(Debug)]
pub struct Span<T> {
    start: u32,
    end: u32,
    item: PhantomData<fn() -> T>,
}

impl<T> Span<T> {
    /// The items of `array` from `start` on.
    pub fn since(start: usize, array: &[T]) -> Self {
        Self {
            start: start as u32,
            end: array.len() as u32,
            item: PhantomData,
        }
    }

    /// The first `count` items, and the others.
    pub fn split_at(self, count: usize) -> (Self, Self) {
        let middle = self.start + count as u32;
        (
            Self {
                end: middle,
                ..self
            },
            Self {
                start: middle,
                ..self
            },
        )
    }

    pub fn append(array: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Self {
        let start = array.len();
        array.extend(items);
        Self::since(start, array)
    }
}

impl<T> Clone for Span<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Span<T> {}

impl<T> Default for Span<T> {
    fn default() -> Self {
        Self {
            start: 0,
            end: 0,
            item: PhantomData,
        }
    }
}

macro_rules! spans {
    ($($field:ident $item:ty,)*) => {$(
        impl Index<Span<$item>> for Tree {
            type Output = [$item];
            fn index(&self, span: Span<$item>) -> &[$item] {
                &self.$field[span.start as usize..span.end as usize]
            }
        }
    )*};
}

spans! {
    exprs Expr,
    lists ExprId,
    stmts Stmt,
    arguments Argument,
    comparisons (CmpOp, ExprId),
    generators Generator,
    clauses Clause,
}

#[derive(Debug)]
pub struct Expr {
    pub range: TextRange,
    pub kind: ExprKind,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind {
    /// No symbol means a built-in or a name from `import *`.
    Name(NameId, Option<SymbolId>),
    Number(f64),
    /// `True`, `False` or a complex literal: a number whose value is no conversion factor.
    OtherNumber,
    /// A short string, and in an annotation the expression that it quotes.
    Text(NameId, Option<ExprId>),
    /// Bytes, a long string, or an f-string with its fields.
    OtherText(Span<ExprId>),
    None,
    Ellipsis,
    Attribute(ExprId, NameId),
    Subscript(ExprId, ExprId),
    Slice(Span<ExprId>),
    Call(ExprId, Span<Argument>),
    Unary(UnaryOp, ExprId),
    Binary(ExprId, Operator, ExprId),
    Compare(ExprId, Span<(CmpOp, ExprId)>),
    And(Span<ExprId>),
    Or(Span<ExprId>),
    If {
        test: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    Named(ExprId, ExprId),
    Lambda(FunctionId),
    Display(Collection, Span<ExprId>),
    /// Keys and values in turn; the key of `**other` is `Ellipsis`.
    Dict(Span<ExprId>),
    /// The element of a dict comprehension is a tuple of key and value.
    Comprehension(Collection, ExprId, Span<Generator>),
    Starred(ExprId),
    Await(ExprId),
    Yield(Option<ExprId>),
    YieldFrom(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    List,
    Tuple,
    Set,
    Dict,
    Iterator,
    Awaitable,
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub passing: Passing,
    pub value: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Positional,
    Keyword(NameId),
    Star,
    DoubleStar,
}

#[derive(Clone, Copy, Debug)]
pub struct Generator {
    pub target: ExprId,
    pub iterable: ExprId,
    pub conditions: Span<ExprId>,
}

/// A branch of `if`, `except` or `match`.
#[derive(Clone, Copy, Debug)]
pub struct Clause {
    /// The condition, exception type or guard.
    pub test: Option<ExprId>,
    /// What `except ... as` binds, or a pattern written as the target that would bind the same.
    pub target: Option<ExprId>,
    pub body: Span<Stmt>,
}

#[derive(Debug)]
pub struct Stmt {
    pub range: TextRange,
    pub kind: StmtKind,
}

#[derive(Clone, Copy, Debug)]
pub enum StmtKind {
    Expr(ExprId),
    Assign(Span<ExprId>, ExprId),
    Declare {
        target: ExprId,
        annotation: ExprId,
        value: Option<ExprId>,
    },
    Augment(ExprId, Operator, ExprId),
    Alias(ExprId),
    Return(Option<ExprId>),
    Raise(Span<ExprId>),
    Assert(ExprId, Option<ExprId>),
    Break,
    Continue,
    If(Span<Clause>),
    Match(ExprId, Span<Clause>),
    /// The first clause is the body, the second the `else`. A `while` loop has no target.
    Loop(Span<Clause>),
    /// The body, the `else`, the `finally`, then the handlers.
    Try(Span<Clause>),
    /// One clause for each item; the last holds the body.
    With(Span<Clause>),
    Function(FunctionId),
    Class(ClassId),
    /// The imports from the first up to the second.
    Import(ImportId, ImportId),
}

impl Tree {
    pub fn name_id(&self, name: &str) -> Option<NameId> {
        self.names.find(name)
    }

    /// A member of the module or of a class.
    pub fn symbol_in(&self, scope: ScopeId, name: &str) -> Option<SymbolId> {
        let name = self.name_id(name)?;
        match scope {
            MODULE_SCOPE => self.names.global(name),
            _ => self.members.get(&(scope, name)).copied(),
        }
    }

    /// The value of a string literal.
    pub fn text(&self, expr: ExprId) -> Option<&str> {
        match self[expr].kind {
            ExprKind::Text(text, _) => Some(&self[text]),
            _ => None,
        }
    }

    /// The last part of a dotted name, also where it is called or subscripted.
    pub fn last_name(&self, mut expr: ExprId) -> Option<&str> {
        loop {
            match self[expr].kind {
                ExprKind::Name(name, _) | ExprKind::Attribute(_, name) => return Some(&self[name]),
                ExprKind::Call(inner, _) | ExprKind::Subscript(inner, _) => expr = inner,
                _ => return None,
            }
        }
    }

    /// The items of a tuple, or else the expression alone.
    pub fn items<'t>(&'t self, expr: &'t ExprId) -> &'t [ExprId] {
        match self[*expr].kind {
            ExprKind::Display(Collection::Tuple, items) => &self[items],
            _ => std::slice::from_ref(expr),
        }
    }

    pub fn keyword(&self, arguments: Span<Argument>, name: &str) -> Option<ExprId> {
        let passing = Passing::Keyword(self.name_id(name)?);
        self[arguments]
            .iter()
            .find(|argument| argument.passing == passing)
            .map(|found| found.value)
    }

    pub fn positional(&self, arguments: Span<Argument>, index: usize) -> Option<ExprId> {
        let plain = self[arguments]
            .iter()
            .take_while(|found| found.passing == Passing::Positional);
        plain.map(|argument| argument.value).nth(index)
    }

    pub fn is_constructor(&self, method: FunctionId) -> bool {
        ["__init__", "__post_init__"].contains(&self[self[method].name].as_str())
    }

    pub fn is_starred(&self, expr: ExprId) -> bool {
        matches!(self[expr].kind, ExprKind::Starred(_))
    }

    /// Whether `expr` is a name for `symbol`.
    pub fn is_name_of(&self, expr: ExprId, symbol: SymbolId) -> bool {
        matches!(self[expr].kind, ExprKind::Name(_, Some(found)) if found == symbol)
    }

    /// The targets, the annotation and the value of an assignment or a declaration.
    pub fn assignment<'t>(
        &'t self,
        statement: &'t Stmt,
    ) -> Option<(&'t [ExprId], Option<ExprId>, Option<ExprId>)> {
        match &statement.kind {
            StmtKind::Declare {
                target,
                annotation,
                value,
            } => Some((std::slice::from_ref(target), Some(*annotation), *value)),
            StmtKind::Assign(targets, value) => Some((&self[*targets], None, Some(*value))),
            _ => None,
        }
    }

    /// Whether `expr` or any expression inside it is sought.
    pub fn contains(&self, expr: ExprId, is_sought: impl Fn(ExprId) -> bool) -> bool {
        let mut waiting: SmallVec<[ExprId; 16]> = smallvec![expr];
        while let Some(next) = waiting.pop() {
            if is_sought(next) {
                return true;
            }
            self.children(next, |child| waiting.push(child));
        }
        false
    }

    /// Calls `visit` on each expression directly inside `expr`.
    pub fn children(&self, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        use ExprKind as E;
        match self[expr].kind {
            E::Name(..) | E::Number(_) | E::OtherNumber | E::Text(..) | E::None | E::Ellipsis => {}
            E::Attribute(inner, _)
            | E::Unary(_, inner)
            | E::Starred(inner)
            | E::Await(inner)
            | E::YieldFrom(inner) => visit(inner),
            E::Yield(inner) => inner.into_iter().for_each(visit),
            E::Lambda(function) => self[function].lambda_body.into_iter().for_each(visit),
            E::Subscript(left, right) | E::Binary(left, _, right) | E::Named(left, right) => {
                [left, right].into_iter().for_each(visit);
            }
            E::OtherText(items)
            | E::Slice(items)
            | E::And(items)
            | E::Or(items)
            | E::Display(_, items)
            | E::Dict(items) => self[items].iter().copied().for_each(visit),
            E::If {
                test,
                then,
                otherwise,
            } => [then, test, otherwise].into_iter().for_each(visit),
            E::Call(callee, arguments) => {
                visit(callee);
                self[arguments]
                    .iter()
                    .for_each(|argument| visit(argument.value));
            }
            E::Compare(first, rest) => {
                visit(first);
                self[rest].iter().for_each(|&(_, operand)| visit(operand));
            }
            E::Comprehension(_, element, generators) => {
                visit(element);
                for generator in &self[generators] {
                    visit(generator.iterable);
                    self[generator.conditions]
                        .iter()
                        .copied()
                        .for_each(&mut visit);
                }
            }
        }
    }
}
