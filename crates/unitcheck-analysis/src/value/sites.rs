//! The expressions that a value came from.

use std::sync::Arc;

use crate::syntax::ExprId;

const MOST_SITES: usize = 256;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sites {
    exprs: Exprs,
    /// Whether converting all of them converts the value.
    pub editable: bool,
}

/// Each name's state holds one and is often copied, so a few need no allocation.
#[derive(Clone, Debug, Default, PartialEq)]
enum Exprs {
    #[default]
    None,
    One(ExprId),
    Two([ExprId; 2]),
    More(Arc<Vec<ExprId>>),
}

impl Sites {
    pub fn at(expr: ExprId) -> Self {
        Self {
            exprs: Exprs::One(expr),
            editable: true,
        }
    }

    pub fn fixed(expr: ExprId) -> Self {
        Self {
            editable: false,
            ..Self::at(expr)
        }
    }

    /// In source order.
    pub fn exprs(&self) -> &[ExprId] {
        match &self.exprs {
            Exprs::None => &[],
            Exprs::One(expr) => std::slice::from_ref(expr),
            Exprs::Two(both) => both,
            Exprs::More(all) => all,
        }
    }

    pub fn first(&self) -> Option<ExprId> {
        self.exprs().first().copied()
    }

    pub(super) fn and(mut self, other: &Self) -> Self {
        self.editable &= other.editable;
        for &expr in other.exprs() {
            match self.exprs().binary_search(&expr) {
                Ok(_) => {}
                Err(index) if self.exprs().len() < MOST_SITES => self.insert(index, expr),
                Err(_) => {
                    self.editable = false;
                    break;
                }
            }
        }
        self
    }

    fn insert(&mut self, index: usize, expr: ExprId) {
        match &mut self.exprs {
            Exprs::None => self.exprs = Exprs::One(expr),
            &mut Exprs::One(known) => self.exprs = Exprs::Two([known.min(expr), known.max(expr)]),
            Exprs::Two(both) => {
                self.exprs =
                    Exprs::More(Arc::new([&both[..index], &[expr], &both[index..]].concat()));
            }
            Exprs::More(all) => Arc::make_mut(all).insert(index, expr),
        }
    }
}
