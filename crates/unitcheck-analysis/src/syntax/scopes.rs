//! Scopes, the symbols in them, and the definitions that bind those symbols.

use ruff_python_ast::name::Name;
use ruff_text_size::{TextRange, TextSize};
use smallvec::SmallVec;

use super::{
    ClassId, Expr, ExprId, ExprKind, FunctionId, ImportId, NameId, ScopeId, Span, Stmt, SymbolId,
    Tree,
};

#[derive(Debug)]
pub struct Scope {
    pub kind: ScopeKind,
    pub parent: Option<ScopeId>,
    /// The module, class or function whose body runs this scope.
    pub frame: ScopeId,
    /// For a frame, the number of symbols that live in it.
    pub slots: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    Module,
    Class(ClassId),
    Function(FunctionId),
    Lambda(FunctionId),
    Comprehension,
    TypeParameters,
}

#[derive(Debug)]
pub struct Symbol {
    pub name: NameId,
    pub scope: ScopeId,
    /// Its place among the symbols of its frame.
    pub slot: u32,
    pub bindings: SmallVec<[Binding; 1]>,
    /// Another function assigns it through `global` or `nonlocal`.
    pub shared: bool,
    /// A statement `name: annotation` is among its bindings.
    pub is_annotated: bool,
}

impl Symbol {
    pub fn is_parameter(&self) -> bool {
        let first = self.bindings.first();
        first.is_some_and(|first| matches!(first.kind, BindingKind::Parameter(_)))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub kind: BindingKind,
    /// Where the name stands.
    pub at: TextSize,
    /// Inside a branch, loop or `try`.
    pub conditional: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingKind {
    Parameter(FunctionId),
    Assign(ExprId),
    Declare {
        annotation: ExprId,
        value: Option<ExprId>,
    },
    Alias(ExprId),
    Function(FunctionId),
    Class(ClassId),
    Import(ImportId),
    TypeParameter,
    Other,
}

#[derive(Debug)]
pub struct Function {
    pub name: NameId,
    /// What the definition binds; a lambda may bind nothing.
    pub symbol: Option<SymbolId>,
    pub range: TextRange,
    pub scope: ScopeId,
    /// The scope in which the definition stands.
    pub parent: ScopeId,
    pub parameters: Box<[Parameter]>,
    pub returns: Option<ExprId>,
    pub decorators: Span<ExprId>,
    pub body: Span<Stmt>,
    /// Empty if it has none.
    pub docstring: TextRange,
    /// All that its body holds, at any depth.
    pub exprs: Span<Expr>,
    pub lambda_body: Option<ExprId>,
    /// Each `name[key] = ...` in its body: the name, and the key if it is a string.
    pub element_stores: Vec<(NameId, Option<NameId>)>,
    /// The names that its body may scale in place: by `*=` or `/=`, or by storing a product into them.
    pub scaled: Vec<NameId>,
    pub is_async: bool,
    pub is_generator: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub symbol: SymbolId,
    pub range: TextRange,
    pub kind: ParameterKind,
    pub annotation: Option<ExprId>,
    pub default: Option<ExprId>,
    /// The first thing that its function binds to it may be `+=` or the like.
    pub may_be_augmented: bool,
}

impl Parameter {
    pub fn is_required(&self) -> bool {
        self.default.is_none()
            && !matches!(self.kind, ParameterKind::Variadic | ParameterKind::Keywords)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    PositionalOnly,
    Ordinary,
    Variadic,
    KeywordOnly,
    Keywords,
}

#[derive(Debug)]
pub struct Class {
    pub name: NameId,
    /// What the definition binds.
    pub symbol: Option<SymbolId>,
    pub range: TextRange,
    pub scope: ScopeId,
    pub type_parameters: Box<[SymbolId]>,
    pub bases: Span<ExprId>,
    pub decorators: Span<ExprId>,
    pub body: Span<Stmt>,
    /// Empty if it has none.
    pub docstring: TextRange,
    /// Each `self.name = ...` in its methods.
    pub stores: Vec<AttributeStore>,
}

#[derive(Clone, Copy, Debug)]
pub struct AttributeStore {
    pub name: NameId,
    pub method: FunctionId,
    pub range: TextRange,
}

#[derive(Debug)]
pub struct Import {
    pub path: ImportPath,
    /// None for `*`.
    pub symbol: Option<SymbolId>,
    /// `import a.b` binds `a`, and `import a.b as c` binds `a.b`.
    pub renamed: bool,
    /// The names of one `from` statement share their module.
    pub first_from_module: ImportId,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ImportPath {
    /// The number of leading dots.
    pub level: u32,
    pub module: Name,
    /// What `from module import ...` names.
    pub member: Option<Name>,
}

impl Tree {
    pub fn frame_of(&self, symbol: SymbolId) -> ScopeId {
        self[self[symbol].scope].frame
    }

    pub fn name_of(&self, symbol: SymbolId) -> &str {
        &self[self[symbol].name]
    }

    /// Where the name of a function stands in its definition.
    pub fn name_range(&self, function: FunctionId) -> TextRange {
        let definition = &self[function];
        let mut bindings = definition
            .symbol
            .iter()
            .flat_map(|&symbol| &self[symbol].bindings);
        let binding = bindings.find(|one| one.kind == BindingKind::Function(function));
        binding.map_or(definition.range, |binding| {
            TextRange::at(binding.at, TextSize::of(self[definition.name].as_str()))
        })
    }

    pub fn class_of(&self, function: FunctionId) -> Option<ClassId> {
        match self[self[function].parent].kind {
            ScopeKind::Class(class) => Some(class),
            _ => None,
        }
    }

    /// The keys under which a function stores into the very object that it is passed.
    pub fn stores_into(
        &self,
        function: FunctionId,
        parameter: usize,
    ) -> impl Iterator<Item = Option<&str>> {
        let symbol = &self[self[function].parameters[parameter].symbol];
        let is_kept = symbol
            .bindings
            .iter()
            .all(|binding| binding.kind.value().is_none());
        let stores = self[function]
            .element_stores
            .iter()
            .filter(move |(name, _)| *name == symbol.name && is_kept);
        stores.map(|(_, key)| key.map(|key| self[key].as_str()))
    }

    /// Whether it is a method whose first parameter is its instance or class.
    pub fn has_receiver(&self, function: FunctionId) -> bool {
        self.class_of(function).is_some() && !self.is_decorated(function, "staticmethod")
    }

    pub fn is_decorated(&self, function: FunctionId, name: &str) -> bool {
        self.decorator(function, name).is_some()
    }

    pub fn decorator(&self, function: FunctionId, name: &str) -> Option<ExprId> {
        let mut decorators = self[self[function].decorators].iter().copied();
        decorators.find(|&decorator| self.last_name(decorator) == Some(name))
    }

    /// `expr`, or its [`Self::only_value`] if it is a name with one.
    pub fn through_name(&self, expr: ExprId) -> ExprId {
        match self[expr].kind {
            ExprKind::Name(_, Some(symbol)) => self.only_value(symbol).unwrap_or(expr),
            _ => expr,
        }
    }

    /// The expression that a symbol is bound to, if it has that one binding.
    pub fn only_value(&self, symbol: SymbolId) -> Option<ExprId> {
        match self[symbol].bindings.as_slice() {
            [only] if !self[symbol].shared => only.kind.value(),
            _ => None,
        }
    }
}

impl BindingKind {
    pub fn value(self) -> Option<ExprId> {
        match self {
            Self::Assign(value) | Self::Alias(value) => Some(value),
            Self::Declare { value, .. } => value,
            _ => None,
        }
    }

    pub fn is_definition(self) -> bool {
        matches!(self, Self::Function(_) | Self::Class(_) | Self::Import(_))
    }
}
