//! The grammar of `match`, without complex numbers.

use ruff_python_ast::token::TokenKind as K;

use super::cursor::Cursor;
use super::{DEEPEST, require};

impl Cursor<'_> {
    /// Passes the first line of a `match` statement and its indent. False if the word is a name.
    pub fn enter_match(&mut self) -> bool {
        let start = self.place;
        self.advance();
        let is_statement = self.expression_list().is_some()
            && [K::Colon, K::Newline, K::Indent]
                .into_iter()
                .all(|kind| self.eat(kind));
        if is_statement {
            self.soft_keywords.push((start.index, K::Match));
        } else {
            self.place = start;
        }
        is_statement
    }

    /// Up to the colon of a `case`.
    pub fn case(&mut self) -> Option<()> {
        require(self.text() == "case")?;
        self.soft_keywords.push((self.place.index, K::Case));
        self.advance();
        require(self.kind() != K::Star)?;
        self.separated(K::Comma, |this| this.item_pattern(0))?;
        self.after(K::If, Self::named)
    }

    fn item_pattern(&mut self, depth: u32) -> Option<()> {
        if self.eat(K::Star) {
            self.name()
        } else {
            self.pattern(depth)
        }
    }

    fn pattern(&mut self, depth: u32) -> Option<()> {
        require(depth < DEEPEST)?;
        self.separated(K::Vbar, |this| this.closed_pattern(depth + 1))?;
        self.alias()
    }

    fn closed_pattern(&mut self, depth: u32) -> Option<()> {
        if self.eat(K::Lsqb) {
            self.until(K::Rsqb, |this| this.item_pattern(depth))
        } else if self.eat(K::Lpar) {
            require(self.kind() != K::Star)?;
            self.until(K::Rpar, |this| this.item_pattern(depth))
        } else if self.eat(K::Lbrace) {
            self.until(K::Rbrace, |this| this.entry_pattern(depth))
        } else if self.kind() == K::Name {
            let is_wildcard = self.text() == "_";
            self.separated(K::Dot, Self::name)?;
            require(!is_wildcard || self.kind() != K::Lpar)?;
            self.after(K::Lpar, |this| this.argument_patterns(depth))
        } else {
            self.literal_pattern()
        }
    }

    fn entry_pattern(&mut self, depth: u32) -> Option<()> {
        if self.eat(K::DoubleStar) {
            self.name()?;
            return require(self.kind() == K::Rbrace);
        }
        if self.kind() == K::Name && self.next_kind() == K::Dot {
            self.separated(K::Dot, Self::name)?;
        } else {
            self.literal_pattern()?;
        }
        self.expect(K::Colon)?;
        self.pattern(depth)
    }

    fn argument_patterns(&mut self, depth: u32) -> Option<()> {
        let mut had_keyword = false;
        self.until(K::Rpar, |this| {
            had_keyword |= this.next_kind() == K::Equal;
            if had_keyword {
                require(this.text() != "_")?;
                this.name()?;
                this.expect(K::Equal)?;
            }
            this.pattern(depth)
        })
    }

    fn literal_pattern(&mut self) -> Option<()> {
        let is_negative = self.eat(K::Minus);
        let kind = self.kind();
        self.advance();
        let is_unsigned = matches!(kind, K::String | K::None | K::True | K::False);
        require(matches!(kind, K::Int | K::Float) || is_unsigned && !is_negative)
    }
}
