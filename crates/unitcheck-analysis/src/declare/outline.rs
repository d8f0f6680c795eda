//! Tells a module that cannot declare a unit from one that may, without building its tree.

use memchr::memmem;
use ruff_python_ast::statement_visitor::{self, StatementVisitor};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, Stmt};
use rustc_hash::FxHashSet;

use super::signs::{
    SIGNS, Sign, UNIT_KEYS, imports_library, may_be_generic, mentions_unit_key, opts_in,
    takes_unit_keyword,
};
use crate::syntax::{ImportPath, Outline, import_path, limits, without_none};

/// None if the module may declare a unit.
pub fn outline(text: &str, body: &[Stmt]) -> Option<Outline> {
    let mut scan = Scan::default();
    let mentions = |sign: &Sign| memmem::find(text.as_bytes(), sign.word().as_bytes()).is_some();
    // These may stand in any expression, and to visit them all is slow.
    let may_be_anywhere = |sign: &Sign| match sign {
        Sign::Metadata(_) => mentions(sign),
        Sign::Field { .. } | Sign::UnitKeyword(_) => mentions(sign) && mentions_unit_key(text),
        Sign::Package(_)
        | Sign::Library(_)
        | Sign::AliasAnnotation(_)
        | Sign::AliasCall(_)
        | Sign::RecordCall(_) => false,
    };
    if SIGNS.iter().any(may_be_anywhere) {
        Visitor::visit_body(&mut Metadata(&mut scan), body);
    }
    StatementVisitor::visit_body(&mut scan, body);
    if scan
        .imports
        .iter()
        .chain(&scan.local_imports)
        .any(|path| opts_in(path) || imports_library(path))
    {
        return None;
    }
    let is_unit = |text: &&str| !scan.classes.contains(text) && may_be_unit(text);
    let may_declare = scan.may_declare || scan.strings.iter().any(is_unit);
    (!may_declare).then_some(Outline {
        imports: scan.imports,
        local_imports: scan.local_imports,
    })
}

/// The outline of some statements that were copied out of a module. None if they do not parse.
pub(super) fn outline_of_excerpt(excerpt: &str) -> Option<Outline> {
    limits::parse(excerpt, |parsed| {
        outline("", parsed.suite()).filter(|_| parsed.errors().is_empty())
    })
    .ok()?
}

pub(super) fn may_be_unit(text: &str) -> bool {
    let text = without_none(text).unwrap_or(text);
    match unitcheck_units::parse(text, &|_| None) {
        Ok(parsed) => parsed.everyday,
        Err(error) => {
            error.has_everyday_part
                || SIGNS
                    .iter()
                    .any(|sign| matches!(sign, Sign::Metadata(word) if text.contains(word)))
        }
    }
}

#[derive(Default)]
struct Scan<'a> {
    imports: Vec<ImportPath>,
    local_imports: Vec<ImportPath>,
    in_function: bool,
    /// Strings that stand where a unit could.
    strings: Vec<&'a str>,
    classes: FxHashSet<&'a str>,
    may_declare: bool,
    depth: u32,
}

impl<'a> Scan<'a> {
    fn imports(&mut self) -> &mut Vec<ImportPath> {
        if self.in_function {
            &mut self.local_imports
        } else {
            &mut self.imports
        }
    }

    fn annotation(&mut self, node: &'a Expr) {
        match node {
            Expr::StringLiteral(string) => {
                let text = string.value.to_str();
                // A string inside a quoted type is not worth parsing here.
                self.may_declare |= text.contains(['"', '\'']) && !text.contains("Literal");
                self.strings.push(without_none(text).unwrap_or(text));
            }
            Expr::Subscript(subscript) if last_name(&subscript.value) != Some("Literal") => {
                self.annotation(&subscript.slice);
            }
            Expr::Tuple(ast::ExprTuple { elts, .. }) | Expr::List(ast::ExprList { elts, .. }) => {
                elts.iter().for_each(|item| self.annotation(item));
            }
            Expr::BinOp(union) => {
                self.annotation(&union.left);
                self.annotation(&union.right);
            }
            _ => {}
        }
    }

    /// The right side of `X = list["m"]`, but not of `x = row["m"]`.
    fn possible_alias(&mut self, node: &'a Expr) {
        match node {
            Expr::Subscript(subscript)
                if last_name(&subscript.value).is_some_and(may_be_generic) =>
            {
                self.annotation(node);
            }
            Expr::BinOp(union) if union.op == ast::Operator::BitOr => {
                self.possible_alias(&union.left);
                self.possible_alias(&union.right);
            }
            Expr::Call(call) => match (sign(&call.func), call.arguments.args.get(1)) {
                (Some(Sign::AliasCall(_)), Some(base)) => self.annotation(base),
                (Some(Sign::RecordCall(_)), Some(Expr::Dict(fields))) => {
                    fields
                        .iter_values()
                        .for_each(|field| self.annotation(field));
                }
                _ => {}
            },
            _ => {}
        }
    }
}

impl<'a> StatementVisitor<'a> for Scan<'a> {
    fn visit_stmt(&mut self, node: &'a Stmt) {
        match node {
            _ if self.may_declare => return,
            Stmt::Import(import) => {
                self.imports()
                    .extend(import.names.iter().map(|alias| import_path(alias, None)));
            }
            Stmt::ImportFrom(import) => {
                let module = import.module.as_ref().map_or("", ast::Identifier::as_str);
                for alias in &import.names {
                    self.may_declare |= alias
                        .asname
                        .as_ref()
                        .is_some_and(|name| name.id != alias.name.id)
                        && matches!(Sign::named(&alias.name), Some(Sign::Metadata(_)));
                    self.imports()
                        .push(import_path(alias, Some((import.level, module))));
                }
            }
            Stmt::FunctionDef(function) => {
                let parameters = function
                    .parameters
                    .iter()
                    .filter_map(|one| one.annotation());
                parameters
                    .chain(function.returns.as_deref())
                    .for_each(|one| self.annotation(one));
            }
            Stmt::ClassDef(class) if self.depth == 0 => {
                self.classes.insert(&class.name);
            }
            Stmt::AnnAssign(declaration) => {
                self.annotation(&declaration.annotation);
                if matches!(
                    sign(&declaration.annotation),
                    Some(Sign::AliasAnnotation(_))
                ) {
                    declaration
                        .value
                        .iter()
                        .for_each(|value| self.annotation(value));
                }
            }
            Stmt::TypeAlias(alias) => self.annotation(&alias.value),
            Stmt::Assign(assignment) => return self.possible_alias(&assignment.value),
            Stmt::Expr(_) | Stmt::Assert(_) | Stmt::Return(_) => return,
            _ => {}
        }
        let outer = (self.depth, self.in_function);
        (self.depth, self.in_function) = (outer.0 + 1, outer.1 || node.is_function_def_stmt());
        statement_visitor::walk_stmt(self, node);
        (self.depth, self.in_function) = outer;
    }
}

/// Finds `Annotated[...]` and `metadata={"unit": ...}` anywhere.
struct Metadata<'s, 'a>(&'s mut Scan<'a>);

impl<'a> Visitor<'a> for Metadata<'_, 'a> {
    fn visit_stmt(&mut self, node: &'a Stmt) {
        if !self.0.may_declare {
            visitor::walk_stmt(self, node);
        }
    }

    fn visit_expr(&mut self, node: &'a Expr) {
        if let Expr::Subscript(subscript) = node
            && let Some(Sign::Metadata(_)) = sign(&subscript.value)
            && let Expr::Tuple(tuple) = &*subscript.slice
        {
            for item in tuple.elts.iter().skip(1) {
                self.0.may_declare |= match item {
                    Expr::StringLiteral(string) => {
                        let text = string.value.to_str();
                        text.trim().is_empty() || may_be_unit(text)
                    }
                    Expr::Tuple(ast::ExprTuple { elts, .. })
                    | Expr::List(ast::ExprList { elts, .. }) => elts.iter().any(|item| {
                        item.as_string_literal_expr()
                            .map_or(!item.is_literal_expr(), |string| {
                                may_be_unit(string.value.to_str())
                            })
                    }),
                    Expr::Call(call) => {
                        last_name(&call.func) == Some("Unit") || has_unit_keyword(call)
                    }
                    other => matches!(
                        other,
                        Expr::Name(_) | Expr::Attribute(_) | Expr::Dict(_) | Expr::BinOp(_)
                    ),
                };
            }
        }
        if let Expr::Call(call) = node {
            self.0.may_declare |=
                last_name(&call.func).is_some_and(takes_unit_keyword) && has_unit_keyword(call);
        }
        visitor::walk_expr(self, node);
    }

    fn visit_keyword(&mut self, keyword: &'a ast::Keyword) {
        let name = keyword.arg.as_deref();
        if SIGNS
            .iter()
            .any(|sign| matches!(sign, Sign::Field { keyword, .. } if name == Some(keyword)))
        {
            let is_unit = |key: &str| UNIT_KEYS.contains(&key);
            self.0.may_declare |= match &keyword.value {
                Expr::Dict(dict) => dict
                    .iter_keys()
                    .flatten()
                    .filter_map(Expr::as_string_literal_expr)
                    .any(|key| is_unit(key.value.to_str())),
                Expr::Call(call) => has_unit_keyword(call),
                _ => false,
            };
        }
        visitor::walk_keyword(self, keyword);
    }
}

fn has_unit_keyword(call: &ast::ExprCall) -> bool {
    let mut keywords = call
        .arguments
        .keywords
        .iter()
        .filter_map(|one| one.arg.as_deref());
    keywords.any(|keyword| UNIT_KEYS.contains(&keyword))
}

fn last_name(node: &Expr) -> Option<&str> {
    match node {
        Expr::Name(name) => Some(&name.id),
        Expr::Attribute(attribute) => Some(&attribute.attr),
        _ => None,
    }
}

fn sign(node: &Expr) -> Option<Sign> {
    Sign::named(last_name(node)?)
}
