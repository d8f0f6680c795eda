//! Turns conversions into edits, with parentheses only where they are needed.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use ruff_python_ast::{Operator, UnaryOp};
use ruff_text_size::{TextRange, TextSize};

use super::factors::Style;
use super::labels;
use super::wrapping::{Binding, Shape, Wrapping, merged};
use crate::infer::{Action, Change, PathStep};
use crate::program::Module;
use crate::report::Edit;
use crate::syntax::*;

#[derive(Default)]
struct Node {
    shape: Shape,
    gives_way_to: Option<ExprId>,
}

/// An edit, with the extent of the expression that it wraps.
struct Piece {
    edit: Edit,
    extent: TextRange,
    opens: bool,
}

pub struct Renderer<'m> {
    module: &'m Module,
    parents: OnceCell<Vec<Option<ExprId>>>,
}

impl<'m> Renderer<'m> {
    pub fn new(module: &'m Module) -> Self {
        Self {
            module,
            parents: OnceCell::new(),
        }
    }

    pub fn conversions(&self, changes: &[&Change]) -> Vec<Edit> {
        self.edits(changes, Style::Exact, Vec::new())
    }

    /// `ready` holds insertions that close the expression at the given range.
    pub fn fix(&self, changes: &[&Change], ready: Vec<(TextRange, Edit)>) -> Vec<Edit> {
        let pi = changes.first().and_then(|_| self.pi());
        let ready = ready.into_iter().map(|(extent, edit)| Piece {
            edit,
            extent,
            opens: false,
        });
        self.edits(changes, Style::Typed(pi.as_deref()), ready.collect())
    }

    /// How the whole module can name pi.
    fn pi(&self) -> Option<String> {
        let tree = &self.module.tree;
        ["math", "numpy"].into_iter().find_map(|library| {
            tree.imports
                .iter()
                .filter(|import| import.path.level == 0 && import.path.module == library)
                .find_map(|import| {
                    let symbol = &tree[import.symbol?];
                    let is_alone = tree
                        .symbols
                        .iter()
                        .filter(|other| other.name == symbol.name)
                        .count()
                        == 1;
                    let is_sure = symbol.scope == MODULE_SCOPE
                        && matches!(symbol.bindings[..], [only] if !only.conditional);
                    let name = tree[symbol.name].as_str();
                    match import.path.member.as_deref() {
                        _ if !is_alone || !is_sure => None,
                        None => Some(format!("{name}.pi")),
                        Some(member) => (member == "pi").then(|| name.into()),
                    }
                })
        })
    }

    fn edits(&self, changes: &[&Change], style: Style, mut pieces: Vec<Piece>) -> Vec<Edit> {
        let mut nodes = BTreeMap::<ExprId, Node>::new();
        let mut chains = BTreeMap::new();
        for change in changes {
            let node = nodes.entry(change.place.expr).or_default();
            match change.action {
                Action::Convert {
                    conversion,
                    optional,
                    ..
                } => node.shape.add(change.place.path(), conversion, optional),
                Action::Unwrap(inner) => node.gives_way_to = Some(inner),
                Action::Unchain(targets) => drop(chains.insert(change.place.expr, targets)),
            }
        }
        for (value, targets) in chains {
            if matches!(
                nodes[&value].shape.parts.first(),
                Some((PathStep::Copy(..), _))
            ) {
                pieces.extend(
                    self.module.tree[targets]
                        .windows(2)
                        .filter_map(|pair| self.unchain(pair[0], pair[1])),
                );
            }
        }
        // A parent's number is larger than its children's, so calls come before their arguments.
        while let Some((outer, node)) = nodes.pop_last() {
            let (mut inner, mut shapes, mut next) = (outer, vec![node.shape], node.gives_way_to);
            while let Some(argument) = next {
                let node = nodes.remove(&argument).unwrap_or_default();
                (inner, next) = (argument, node.gives_way_to);
                shapes.push(node.shape);
            }
            pieces.extend(self.wrap(outer, inner, merged(shapes), style));
        }
        pieces.retain(|piece| !piece.edit.text.is_empty() || !piece.edit.range.is_empty());
        pieces.sort_by_key(
            |Piece {
                 edit,
                 extent,
                 opens,
             }| {
                let size = i64::from(extent.len().to_u32());
                (
                    edit.range.start(),
                    *opens,
                    if *opens { -size } else { size },
                )
            },
        );
        let mut edits = pieces.into_iter().map(|piece| piece.edit).collect();
        self.keep_labels(&mut edits);
        edits
    }

    pub fn keep_labels(&self, edits: &mut Vec<Edit>) {
        labels::keep(self.module, edits);
    }

    fn unchain(&self, first: ExprId, second: ExprId) -> Option<Piece> {
        let between = TextRange::new(
            self.module.tree[first].range.end(),
            self.module.tree[second].range.start(),
        );
        let before = self.module.text[between].split('=').next()?;
        let start = between.start() + TextSize::of(before.trim_end_matches(' '));
        let range = TextRange::new(
            start,
            between.start() + TextSize::of(before) + TextSize::new(1),
        );
        Some(Piece {
            edit: Edit {
                range,
                text: ",".into(),
            },
            extent: between,
            opens: true,
        })
    }

    /// Puts `inner`, converted, in the place of `outer`.
    fn wrap(&self, outer: ExprId, inner: ExprId, shapes: Vec<Shape>, style: Style) -> [Piece; 2] {
        let (tree, text) = (&self.module.tree, &self.module.text);
        let (mut extent, mut kept) = (tree[outer].range, tree[inner].range);
        let name = matches!(tree[inner].kind, ExprKind::Name(..)).then(|| text[kept].to_owned());
        let mut wrapping = Wrapping {
            is_async: tree.async_iterables.contains(&outer),
            ..Wrapping::new(self.binding(inner), name)
        };
        let mut context = self.context(outer);
        match self.parentheses(outer) {
            Some(range) if outer == inner && wrapping.binding < Binding::Product => {
                (extent, kept, wrapping.binding) = (range, range, Binding::Atom);
            }
            Some(_) => context = Binding::Statement,
            None => {}
        }
        shapes.iter().for_each(|shape| wrapping.apply(shape, style));

        let (opening, closing) = (
            TextRange::new(extent.start(), kept.start()),
            TextRange::new(kept.end(), extent.end()),
        );
        let breaks = |range: TextRange| {
            text[range]
                .chars()
                .filter(|c| ['\n', '\r'].contains(c))
                .collect::<String>()
        };
        if outer != inner && text[extent].contains(['\n', '\r']) {
            // The call's brackets held its lines together, and no line may go.
            wrapping.around(
                &format!("({}", breaks(opening)),
                &format!("{})", breaks(closing)),
                Binding::Atom,
            );
        }
        wrapping.need(context);
        let touches_word =
            text[..extent.start().to_usize()].ends_with(|c: char| c.is_alphanumeric() || c == '_');
        if touches_word && wrapping.prefix.starts_with(char::is_alphabetic) {
            wrapping.prefix.insert(0, ' ');
        }
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        if text[extent.end().to_usize()..].starts_with(is_word) && !wrapping.suffix.ends_with(')') {
            wrapping.suffix.push(' ');
        }
        [
            Piece {
                edit: Edit {
                    range: opening,
                    text: wrapping.prefix,
                },
                extent,
                opens: true,
            },
            Piece {
                edit: Edit {
                    range: closing,
                    text: wrapping.suffix,
                },
                extent,
                opens: false,
            },
        ]
    }

    fn parent(&self, expr: ExprId) -> Option<ExprId> {
        let tree = &self.module.tree;
        let parents = self.parents.get_or_init(|| {
            let mut parents = vec![None; tree.exprs.len()];
            for parent in (0..tree.exprs.len() as u32).map(ExprId) {
                tree.children(parent, |child| parents[child.0 as usize] = Some(parent));
            }
            parents
        });
        parents[expr.0 as usize]
    }

    /// The expression with the parentheses that hold it alone.
    fn parentheses(&self, expr: ExprId) -> Option<TextRange> {
        let (tree, text) = (&self.module.tree, &self.module.text);
        if self.parent(expr).is_some_and(
            |parent| matches!(tree[parent].kind, ExprKind::Call(callee, _) if callee != expr),
        ) {
            return None;
        }
        let range = tree[expr].range;
        let before = text[..range.start().to_usize()]
            .trim_end()
            .strip_suffix('(')?;
        let after = text[range.end().to_usize()..]
            .trim_start()
            .strip_prefix(')')?;
        let crosses_lines = text[before.len()..range.start().to_usize()].contains(['\n', '\r']);
        let may_be_comment = crosses_lines && before.rsplit(['\n', '\r']).next()?.contains('#');
        (!may_be_comment).then(|| {
            TextRange::new(
                TextSize::of(before),
                TextSize::of(&**text) - TextSize::of(after),
            )
        })
    }

    fn binding(&self, expr: ExprId) -> Binding {
        use ExprKind as E;
        match self.module.tree[expr].kind {
            E::Display(Collection::Tuple, _) | E::Comprehension(Collection::Iterator, ..) => {
                Binding::Statement
            }
            E::Named(..) | E::Yield(_) | E::YieldFrom(_) | E::Starred(_) => Binding::Statement,
            E::If { .. } | E::Lambda(_) => Binding::Conditional,
            E::And(_) | E::Or(_) | E::Unary(UnaryOp::Not, _) => Binding::Boolean,
            E::Compare(..) => Binding::Comparison,
            E::Binary(_, operator, _) => of_operator(operator),
            E::Unary(..) => Binding::Unary,
            E::Number(_) | E::OtherNumber | E::Await(_) => Binding::Literal,
            _ => Binding::Atom,
        }
    }

    /// How tightly whatever stands in the place of `expr` must bind.
    fn context(&self, expr: ExprId) -> Binding {
        use ExprKind as E;
        let Some(parent) = self.parent(expr) else {
            return Binding::Conditional;
        };
        match self.module.tree[parent].kind {
            E::Attribute(..) | E::Await(_) => Binding::Atom,
            E::Call(owner, _) | E::Subscript(owner, _) if owner == expr => Binding::Atom,
            E::Binary(left, Operator::Pow, _) if left == expr => Binding::Literal,
            E::Binary(left, operator, _) if left == expr => of_operator(operator).max(Binding::Sum),
            E::Binary(_, Operator::Add | Operator::Sub, _) => Binding::Product,
            E::Binary(..) | E::Unary(..) => Binding::Unary,
            E::Compare(..) | E::Starred(_) => Binding::Bitwise,
            E::And(_) | E::Or(_) => Binding::Comparison,
            E::If { otherwise, .. } if otherwise != expr => Binding::Boolean,
            E::Comprehension(_, element, _) if element != expr => Binding::Boolean,
            E::OtherText(_) => Binding::Boolean,
            _ => Binding::Conditional,
        }
    }
}

fn of_operator(operator: Operator) -> Binding {
    match operator {
        Operator::Add | Operator::Sub => Binding::Sum,
        Operator::Mult | Operator::Div | Operator::FloorDiv | Operator::Mod | Operator::MatMult => {
            Binding::Product
        }
        Operator::Pow => Binding::Power,
        _ => Binding::Bitwise,
    }
}
