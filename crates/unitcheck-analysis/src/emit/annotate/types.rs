//! Puts a unit into an annotation, or writes the annotation where there is none.

use ruff_python_ast::Operator;
use ruff_text_size::{TextRange, TextSize};

use super::imports::TypingName;
use super::numbers::is_numeric_type;
use super::{Declaration, Reason};
use crate::declare::Target;
use crate::program::Module;
use crate::resolve::Resolver;
use crate::syntax::*;

/// These say something of the name, and must stay outermost to be seen.
const QUALIFIERS: &[&str] = &[
    "ClassVar",
    "Final",
    "InitVar",
    "NotRequired",
    "ReadOnly",
    "Required",
];

/// The type of a value that has no annotation.
#[derive(Clone, Copy, Default)]
pub struct NewType {
    /// `Any` stands in for none.
    pub builtin: Option<&'static str>,
    pub optional: bool,
}

impl NewType {
    /// Of `float`, `(int, optional)` or `float or None`.
    pub fn documented(text: Option<&str>) -> Self {
        let text = text.unwrap_or_default();
        let (kind, remarks) = text.split_once(',').unwrap_or((text, ""));
        let is_remark = ["optional", "default"]
            .iter()
            .any(|word| remarks.trim_start().to_lowercase().starts_with(word));
        let words: Vec<&str> = kind
            .split([' ', '|', '`', ')'])
            .filter(|word| !["", "or", ":class:", ":obj:"].contains(word))
            .collect();
        let is_number = |word: &&str| ["float", "int", "None"].contains(word);
        let is_plain = words.iter().all(is_number) && (remarks.is_empty() || is_remark);
        let mut builtins = ["float", "int"].into_iter();
        Self {
            builtin: builtins.find(|name| is_plain && words.contains(name)),
            optional: words.contains(&"None"),
        }
    }

    /// The same, widened so that it holds `expr` too.
    pub fn holding(self, tree: &Tree, text: &str, expr: ExprId) -> Self {
        let builtin = match tree[expr].kind {
            ExprKind::None => {
                let optional = true;
                return Self { optional, ..self };
            }
            ExprKind::Display(..) | ExprKind::Comprehension(..) => None,
            ExprKind::Number(_) | ExprKind::Unary(..) if text[tree[expr].range].contains('.') => {
                self.builtin.and(Some("float"))
            }
            _ => self.builtin,
        };
        Self { builtin, ..self }
    }
}

pub struct Writer<'r, 'p> {
    resolver: &'r Resolver<'p>,
    module: &'p Module,
    /// `float | None` fails before Python 3.10, unless the module shows that it may be written.
    has_union_operator: bool,
    /// The types to which nothing in the module gives another meaning.
    builtins: Vec<&'static str>,
}

impl<'r, 'p> Writer<'r, 'p> {
    pub fn new(resolver: &'r Resolver<'p>, module: &'p Module) -> Self {
        let tree = &module.tree;
        let is_deferred = tree.imports.iter().any(|import| {
            import.path.module == "__future__"
                && import.path.member.as_deref() == Some("annotations")
        });
        let parameters = tree.functions.iter().flat_map(|one| &one.parameters);
        let mut annotations = parameters.filter_map(|parameter| parameter.annotation);
        let is_union =
            |one: ExprId| matches!(tree[one].kind, ExprKind::Binary(_, Operator::BitOr, _));
        let is_builtin = |name: &&str| {
            let is_bound = |id| tree.symbols.iter().any(|symbol| symbol.name == id);
            !tree.name_id(name).is_some_and(is_bound)
                && resolver.member(module.id, name) == Target::Unresolved
        };
        Self {
            resolver,
            module,
            builtins: ["float", "int", "tuple"]
                .into_iter()
                .filter(is_builtin)
                .collect(),
            has_union_operator: annotations.any(is_union)
                || is_deferred && tree.name_id("Optional").is_none(),
        }
    }

    /// Adds `unit`, a string literal, to an annotation.
    pub fn wrap(&self, out: &mut Declaration, mut expr: ExprId, unit: &str) -> Result<(), Reason> {
        let tree = &self.module.tree;
        let is_qualifier =
            |expr| (tree.last_name(expr)).is_some_and(|name| QUALIFIERS.contains(&name));
        while let ExprKind::Subscript(_, inner) = tree[expr].kind
            && is_qualifier(expr)
        {
            expr = inner;
        }
        let range = tree[expr].range;
        match tree[expr].kind {
            ExprKind::Text(_, Some(quoted)) if is_qualifier(quoted) => return Err(Reason::NoPlace),
            // It is there, and was not read as a unit.
            _ if self.module.text[range].contains(unit) => return Err(Reason::NoPlace),
            _ if !is_numeric_type(self.resolver, self.module.at(expr)) => {
                return Err(Reason::NotNumber);
            }
            ExprKind::Subscript(_, index) if tree.last_name(expr) == Some("Annotated") => {
                let last = tree.items(&index).last().ok_or(Reason::NoPlace)?;
                let end = tree[*last].range.end();
                let rest = &self.module.text[TextRange::new(end, range.end())];
                if rest.trim_start().starts_with(')') {
                    return Err(Reason::NoPlace);
                }
                out.text(end, format!(", {unit}"));
            }
            _ => {
                out.name(range.start(), TypingName::Annotated);
                out.text(range.start(), "[");
                out.text(range.end(), format!(", {unit}]"));
            }
        }
        Ok(())
    }

    /// Whether `annotation` is `Final` or the like with no type.
    pub fn is_bare_qualifier(&self, annotation: ExprId) -> bool {
        let tree = &self.module.tree;
        matches!(
            tree[annotation].kind,
            ExprKind::Name(..) | ExprKind::Attribute(..)
        ) && (tree.last_name(annotation)).is_some_and(|name| ["Final", "ClassVar"].contains(&name))
    }

    /// Writes a type, with its unit if it has one.
    pub fn write(&self, out: &mut Declaration, at: TextSize, new: NewType, unit: Option<&str>) {
        if unit.is_some() {
            out.name(at, TypingName::Annotated);
            out.text(at, "[");
        }
        match new.builtin.filter(|name| self.is_builtin(name)) {
            None => out.name(at, TypingName::Any),
            Some(name) if !new.optional => out.text(at, name),
            Some(name) if self.has_union_operator => out.text(at, format!("{name} | None")),
            Some(name) => {
                out.name(at, TypingName::Optional);
                out.text(at, format!("[{name}]"));
            }
        }
        if let Some(unit) = unit {
            out.text(at, format!(", {unit}]"));
        }
    }

    pub fn is_builtin(&self, name: &str) -> bool {
        self.builtins.contains(&name)
    }
}

/// Just after the bracket that closes the parameters.
pub fn end_of_parameters(module: &Module, function: FunctionId) -> Option<TextSize> {
    let tree = &module.tree;
    let start = match tree[function].parameters.last() {
        Some(last) => (last.default.or(last.annotation)).map_or(last.range, |end| tree[end].range),
        None => tree.name_range(function),
    }
    .end();
    let (mut end, mut in_comment) = (None, false);
    for (offset, character) in module.text[start.to_usize()..].char_indices() {
        match character {
            '\n' | '\r' => in_comment = false,
            _ if in_comment => {}
            '#' => in_comment = true,
            ')' => end = Some(start + TextSize::new(offset as u32 + 1)),
            ':' => return end,
            '(' | ',' | '/' | '\\' | ' ' | '\t' | '\x0c' => {}
            _ => return None,
        }
    }
    None
}
