//! The grammar of expressions. Precedence makes no text wrong, so binary operators are all alike.

use ruff_python_ast::token::TokenKind as K;

use super::cursor::Cursor;
use super::{DEEPEST, require};

/// What an expression may be the target of. Each allows less than the one before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    /// A name, an attribute or an item.
    Single,
    /// A tuple or list of targets.
    Group,
    /// One with `*rest` in it, which cannot be deleted.
    Starred,
    NoTarget,
}

/// Which operators an expression may have outside brackets.
#[derive(Clone, Copy, PartialEq)]
enum Operators {
    Arithmetic,
    /// Also comparisons, `and`, `or` and `not`.
    Logic,
}

/// The sorts of arguments, in the order in which a call may have them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Argument {
    Positional,
    Keyword,
    Mapping,
}

impl Cursor<'_> {
    /// One without a bare tuple, `:=` or `yield`.
    pub fn expression(&mut self) -> Option<Shape> {
        self.nested(|this| {
            if this.eat(K::Lambda) {
                this.parameters(K::Colon)?;
            } else {
                let shape = this.operation(Operators::Logic)?;
                if !this.eat(K::If) {
                    return Some(shape);
                }
                this.operation(Operators::Logic)?;
                this.expect(K::Else)?;
            }
            this.expression().map(|_| Shape::NoTarget)
        })
    }

    #[inline]
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Option<Shape>) -> Option<Shape> {
        require(self.expressions < DEEPEST)?;
        self.expressions += 1;
        let shape = read(self);
        self.expressions -= 1;
        shape
    }

    /// An expression, which may be bound with `:=`.
    #[inline]
    pub fn named(&mut self) -> Option<Shape> {
        if self.kind() != K::Name || self.next_kind() != K::ColonEqual {
            return self.expression();
        }
        self.advance();
        self.advance();
        self.expression().map(|_| Shape::NoTarget)
    }

    /// An expression, or a tuple without parentheses.
    pub fn expression_list(&mut self) -> Option<Shape> {
        self.bare_tuple(Self::expression)
    }

    /// What may stand on the right of `=`.
    pub fn value(&mut self) -> Option<Shape> {
        if !self.eat(K::Yield) {
            return self.expression_list();
        }
        if self.eat(K::From) {
            self.expression()?;
        } else if !self.is_after_list() {
            self.expression_list()?;
        }
        Some(Shape::NoTarget)
    }

    /// What stands between `for` and `in`, with both.
    pub fn loop_target(&mut self) -> Option<()> {
        self.expect(K::For)?;
        require(self.bare_tuple(Self::arithmetic)? < Shape::NoTarget)?;
        self.expect(K::In)
    }

    pub fn is_after_list(&self) -> bool {
        matches!(
            self.kind(),
            K::Newline | K::Semi | K::Equal | K::Colon | K::In | K::Rpar
        )
    }

    #[inline]
    fn bare_tuple(&mut self, item: impl Fn(&mut Self) -> Option<Shape>) -> Option<Shape> {
        let is_starred = self.kind() == K::Star;
        let mut shape = self.element(&item)?;
        require(!is_starred || self.kind() == K::Comma)?;
        while self.eat(K::Comma) {
            shape = shape.max(Shape::Group);
            if self.is_after_list() {
                break;
            }
            shape = shape.max(self.element(&item)?);
        }
        Some(shape)
    }

    #[inline]
    fn element(&mut self, item: impl FnOnce(&mut Self) -> Option<Shape>) -> Option<Shape> {
        if self.eat(K::Star) {
            Some(self.arithmetic()?.max(Shape::Starred))
        } else {
            item(self)
        }
    }

    fn arithmetic(&mut self) -> Option<Shape> {
        self.nested(|this| this.operation(Operators::Arithmetic))
    }

    fn condition(&mut self) -> Option<Shape> {
        self.nested(|this| this.operation(Operators::Logic))
    }

    fn operation(&mut self, operators: Operators) -> Option<Shape> {
        let has_logic = operators == Operators::Logic;
        let (mut least, mut may_negate) = (Shape::Single, has_logic);
        loop {
            if self.kind() != K::Name {
                let start = self.place.index;
                while may_negate && self.eat(K::Not) {}
                while matches!(self.kind(), K::Plus | K::Minus | K::Tilde) {
                    self.advance();
                }
                self.eat(K::Await);
                if self.place.index != start {
                    least = Shape::NoTarget;
                }
            }
            let shape = self.primary()?;
            let operator = self.kind();
            match operator {
                K::Plus | K::Minus | K::Star | K::Slash | K::DoubleSlash | K::Percent => {}
                K::DoubleStar | K::At | K::LeftShift | K::RightShift => {}
                K::Amper | K::Vbar | K::CircumFlex => {}
                K::Less | K::Greater | K::LessEqual | K::GreaterEqual if has_logic => {}
                K::EqEqual | K::NotEqual | K::In | K::And | K::Or if has_logic => {}
                K::Is if has_logic && self.next_kind() != K::Not => {}
                K::Is if has_logic => self.advance(),
                K::Not if has_logic && self.next_kind() == K::In => self.advance(),
                _ => return Some(shape.max(least)),
            }
            self.advance();
            (least, may_negate) = (Shape::NoTarget, matches!(operator, K::And | K::Or));
        }
    }

    #[inline]
    fn primary(&mut self) -> Option<Shape> {
        let mut shape = self.atom()?;
        loop {
            shape = match self.kind() {
                K::Dot => {
                    self.advance();
                    self.expect(K::Name).map(|()| Shape::Single)?
                }
                K::Lpar => self.arguments().map(|()| Shape::NoTarget)?,
                K::Lsqb => self.subscript().map(|()| Shape::Single)?,
                _ => return Some(shape),
            };
        }
    }

    #[inline]
    fn atom(&mut self) -> Option<Shape> {
        let kind = self.kind();
        if matches!(kind, K::String | K::FStringStart) {
            return self.strings().map(|()| Shape::NoTarget);
        }
        self.advance();
        match kind {
            K::Name => Some(Shape::Single),
            K::Int | K::Float | K::Complex => Some(Shape::NoTarget),
            K::None | K::True | K::False | K::Ellipsis => Some(Shape::NoTarget),
            K::Lpar => self.parentheses(),
            K::Lsqb => self.display(K::Rsqb),
            K::Lbrace => self.braces().map(|()| Shape::NoTarget),
            _ => None,
        }
    }

    fn strings(&mut self) -> Option<()> {
        loop {
            if self.kind() == K::String {
                self.last_string = Some(self.place.index);
                self.advance();
            } else if self.eat(K::FStringStart) {
                self.fields(K::FStringEnd)?;
            } else {
                return Some(());
            }
        }
    }

    /// The parts of an f-string, or of a field's format.
    fn fields(&mut self, closer: K) -> Option<()> {
        while !self.eat(closer) {
            if self.eat(K::FStringMiddle) {
                continue;
            }
            self.expect(K::Lbrace)?;
            self.expression_list()?;
            self.eat(K::Equal);
            if self.eat(K::Exclamation) {
                require(matches!(self.text(), "r" | "s" | "a") && self.touches_previous())?;
                self.advance();
            }
            if self.eat(K::Colon) {
                self.fields(K::Rbrace)?;
            } else {
                self.expect(K::Rbrace)?;
            }
        }
        Some(())
    }

    fn parentheses(&mut self) -> Option<Shape> {
        if self.kind() != K::Yield {
            return self.display(K::Rpar);
        }
        self.nested(Self::value)?;
        self.expect(K::Rpar).map(|()| Shape::NoTarget)
    }

    /// What follows the opening bracket of a list or tuple, or any `(`.
    fn display(&mut self, closer: K) -> Option<Shape> {
        if self.eat(closer) {
            return Some(Shape::Group);
        }
        let is_starred = self.kind() == K::Star;
        let first = self.element(Self::named)?;
        if closer == K::Rpar && self.eat(closer) {
            return (!is_starred).then_some(first);
        }
        self.other_elements(first, is_starred, closer)
    }

    fn other_elements(&mut self, first: Shape, is_starred: bool, closer: K) -> Option<Shape> {
        if self.is_at_loop() && !is_starred {
            return self.loops(closer).map(|()| Shape::NoTarget);
        }
        let mut shape = first.max(Shape::Group);
        require(self.eat(K::Comma) || self.kind() == closer)?;
        self.until(closer, |this| {
            shape = shape.max(this.element(Self::named)?);
            Some(())
        })?;
        Some(shape)
    }

    fn braces(&mut self) -> Option<()> {
        if !matches!(self.kind(), K::Rbrace | K::DoubleStar) {
            let is_starred = self.kind() == K::Star;
            let first = self.element(Self::expression)?;
            if is_starred || !self.eat(K::Colon) {
                return self.other_elements(first, is_starred, K::Rbrace).map(drop);
            }
            self.expression()?;
            if self.is_at_loop() {
                return self.loops(K::Rbrace);
            }
            require(self.eat(K::Comma) || self.kind() == K::Rbrace)?;
        }
        self.until(K::Rbrace, |this| {
            if this.eat(K::DoubleStar) {
                return this.arithmetic();
            }
            this.expression()?;
            this.expect(K::Colon)?;
            this.expression()
        })
    }

    fn is_at_loop(&self) -> bool {
        matches!(self.kind(), K::For | K::Async)
    }

    /// The clauses of a comprehension.
    fn loops(&mut self, closer: K) -> Option<()> {
        while self.is_at_loop() {
            self.eat(K::Async);
            self.loop_target()?;
            self.separated(K::If, Self::condition)?;
        }
        self.expect(closer)
    }

    fn subscript(&mut self) -> Option<()> {
        self.advance();
        require(self.kind() != K::Rsqb)?;
        self.until(K::Rsqb, |this| {
            if this.kind() != K::Colon {
                this.expression()?;
            }
            for _ in ["stop", "step"] {
                if this.eat(K::Colon) && !matches!(this.kind(), K::Colon | K::Comma | K::Rsqb) {
                    this.expression()?;
                }
            }
            Some(())
        })
    }

    /// With the parentheses around them.
    pub fn arguments(&mut self) -> Option<()> {
        self.advance();
        let (outer, start) = (self.keywords.len(), self.place.index);
        let mut latest = Argument::Positional;
        while !self.eat(K::Rpar) {
            let is_first = self.place.index == start;
            match self.kind() {
                K::Name if self.next_kind() == K::Equal => {
                    self.keywords.push(self.text());
                    latest = latest.max(Argument::Keyword);
                    self.advance();
                }
                K::Star => require(latest < Argument::Mapping)?,
                K::DoubleStar => latest = Argument::Mapping,
                _ => {
                    require(latest == Argument::Positional)?;
                    self.named()?;
                    if is_first && self.is_at_loop() {
                        return self.loops(K::Rpar);
                    }
                    require(self.eat(K::Comma) || self.kind() == K::Rpar)?;
                    continue;
                }
            }
            self.advance();
            self.expression()?;
            require(self.eat(K::Comma) || self.kind() == K::Rpar)?;
        }
        let own = &mut self.keywords[outer..];
        own.sort_unstable_by_key(|name| (name.len(), *name));
        let are_distinct = own.windows(2).all(|pair| pair[0] != pair[1]);
        self.keywords.truncate(outer);
        require(are_distinct)
    }
}
