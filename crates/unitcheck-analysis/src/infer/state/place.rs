//! Where a value stands, and so where a conversion of it would go.

use std::sync::Arc;

use crate::ids::ExprId;
use crate::judge::Obstacle;
use crate::syntax::Collection;
use crate::value::Value;

/// Where a conversion of a value would have to go.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub expr: ExprId,
    /// Nearly always empty, so it takes one word.
    path: Option<Arc<Vec<PathStep>>>,
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathStep {
    /// One item of so many, as they are unpacked.
    Item(usize, usize),
    /// Each item, as it is iterated.
    Each,
    /// What one target of so many gets in `a = b = value`.
    Copy(usize, usize),
    /// The right side of `/=`.
    Divisor,
}

impl From<ExprId> for Place {
    fn from(expr: ExprId) -> Self {
        Self {
            expr,
            path: None,
            obstacle: None,
        }
    }
}

impl Place {
    /// The way from the expression to the value.
    pub fn path(&self) -> &[PathStep] {
        self.path.as_deref().map_or(&[], Vec::as_slice)
    }

    pub fn then(&self, step: PathStep) -> Self {
        Self {
            path: Some(Arc::new([self.path(), &[step]].concat())),
            ..*self
        }
    }

    pub fn blocked(&self, obstacle: Obstacle) -> Self {
        Self {
            obstacle: self.obstacle.or(Some(obstacle)),
            ..self.clone()
        }
    }

    pub fn is_whole_expression(&self) -> bool {
        self.path.is_none() && self.obstacle.is_none()
    }
}

#[derive(Clone)]
pub struct Operand {
    pub value: Value,
    pub place: Place,
}

/// The place of an item of a container that exists already.
pub fn inside(place: &Place, kind: Collection) -> Place {
    match kind {
        Collection::Iterator => place.blocked(Obstacle::Iterator),
        Collection::List => place.blocked(Obstacle::List),
        Collection::Tuple => place.blocked(Obstacle::Tuple),
        Collection::Set => place.blocked(Obstacle::Set),
        Collection::Dict => place.blocked(Obstacle::Dict),
        Collection::Awaitable => place.blocked(Obstacle::NotAwaited),
    }
}
