//! The grammar of statements, without `type`, type parameters and `except*`.

use ruff_python_ast::token::TokenKind as K;

use super::cursor::Cursor;
use super::expressions::Shape;
use super::{DEEPEST, PieceKind, require};

/// How far a list of parameters has come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Empty,
    BeforeSlash,
    AfterSlash,
    AfterBareStar,
    KeywordOnly,
    Complete,
}

impl Cursor<'_> {
    pub fn module(mut self) -> Option<Self> {
        while self.kind() != K::EndOfFile {
            self.statement()?;
        }
        Some(self)
    }

    fn statement(&mut self) -> Option<()> {
        while self.eat(K::At) {
            self.named()?;
            self.expect(K::Newline)?;
            let is_async_def = self.kind() == K::Async && self.next_kind() == K::Def;
            require(is_async_def || matches!(self.kind(), K::At | K::Def | K::Class))?;
        }
        if self.eat(K::Async) {
            require(matches!(self.kind(), K::Def | K::For | K::With))?;
        }
        if self.text() == "match" && self.enter_match() {
            return self.cases();
        }
        match self.kind() {
            K::Def => return self.function(),
            K::Class => return self.class(),
            K::Try => return self.try_statement(),
            K::With => return self.with_statement(),
            K::If => {
                self.advance();
                self.separated(K::Elif, Self::condition_and_block)?;
            }
            K::While => {
                self.advance();
                self.condition_and_block()?;
            }
            K::For => {
                self.loop_target()?;
                self.expression_list()?;
                self.block()?;
            }
            _ => return self.line(),
        }
        self.after(K::Else, Self::block)
    }

    fn cases(&mut self) -> Option<()> {
        loop {
            self.case()?;
            self.block()?;
            if self.eat(K::Dedent) {
                return Some(());
            }
        }
    }

    fn condition_and_block(&mut self) -> Option<()> {
        self.named()?;
        self.block()
    }

    /// With the colon before it.
    fn block(&mut self) -> Option<()> {
        self.expect(K::Colon)?;
        self.blocks += 1;
        require(self.blocks < DEEPEST)?;
        if self.eat(K::Newline) {
            self.expect(K::Indent)?;
            self.statement()?;
            while !self.eat(K::Dedent) {
                self.statement()?;
            }
        } else {
            self.line()?;
        }
        self.blocks -= 1;
        Some(())
    }

    fn function(&mut self) -> Option<()> {
        let first = self.place.index;
        self.advance();
        self.expect(K::Name)?;
        self.expect(K::Lpar)?;
        let mut has_string = self.parameters(K::Rpar)?;
        if self.eat(K::Rarrow) {
            has_string |= self.annotation()?;
        }
        if has_string {
            self.note(PieceKind::Signature, first);
        }
        let outer = std::mem::replace(&mut self.is_in_function, true);
        self.block()?;
        self.is_in_function = outer;
        Some(())
    }

    /// Gives whether it holds a string.
    fn annotation(&mut self) -> Option<bool> {
        let first = self.place.index;
        self.expression()?;
        Some(self.has_string_since(first))
    }

    /// Those of a function, or up to a colon of a lambda. Gives whether an annotation holds a string.
    pub fn parameters(&mut self, closer: K) -> Option<bool> {
        let (mut stage, mut has_default, mut has_string) = (Stage::Empty, false, false);
        self.until(closer, |this| {
            let first = this.kind();
            let is_bare = first == K::Star && this.next_kind() != K::Name;
            stage = match (first, stage) {
                (K::Slash, Stage::BeforeSlash) => Stage::AfterSlash,
                (K::Star, _) if stage < Stage::AfterBareStar && is_bare => Stage::AfterBareStar,
                (K::Star, _) if stage < Stage::AfterBareStar => Stage::KeywordOnly,
                (_, Stage::Complete) | (K::DoubleStar, Stage::AfterBareStar) => return None,
                (K::DoubleStar, _) => Stage::Complete,
                (K::Name, Stage::AfterBareStar) => Stage::KeywordOnly,
                (K::Name, _) => stage.max(Stage::BeforeSlash),
                _ => return None,
            };
            this.advance();
            if first == K::Slash || is_bare {
                return Some(());
            }
            require(first == K::Name || this.eat(K::Name))?;
            if closer != K::Colon && this.eat(K::Colon) {
                has_string |= this.annotation()?;
            }
            if first == K::Name && this.eat(K::Equal) {
                has_default = true;
                return this.expression().map(drop);
            }
            require(!has_default || stage >= Stage::KeywordOnly)
        })?;
        (stage != Stage::AfterBareStar).then_some(has_string)
    }

    fn class(&mut self) -> Option<()> {
        let first = self.place.index;
        self.advance();
        self.expect(K::Name)?;
        if self.blocks == 0 {
            self.note(PieceKind::Class, first);
        }
        if self.kind() == K::Lpar {
            self.arguments()?;
        }
        self.block()
    }

    fn try_statement(&mut self) -> Option<()> {
        self.advance();
        self.block()?;
        require(matches!(self.kind(), K::Except | K::Finally))?;
        while self.eat(K::Except) {
            if self.kind() != K::Colon {
                self.expression()?;
                self.alias()?;
            }
            self.block()?;
        }
        self.after(K::Else, Self::block)?;
        self.after(K::Finally, Self::block)
    }

    fn with_statement(&mut self) -> Option<()> {
        self.advance();
        let start = self.place;
        // A parenthesis may enclose the items, or only begin the first.
        let are_enclosed = self.eat(K::Lpar)
            && self.until(K::Rpar, Self::with_item).is_some()
            && self.kind() == K::Colon;
        if !are_enclosed {
            self.place = start;
            self.separated(K::Comma, Self::with_item)?;
        }
        self.block()
    }

    fn with_item(&mut self) -> Option<()> {
        self.expression()?;
        self.after(K::As, |this| require(this.expression()? < Shape::NoTarget))
    }

    /// Statements without a block.
    fn line(&mut self) -> Option<()> {
        self.simple_statement()?;
        while self.eat(K::Semi) && self.kind() != K::Newline {
            // The parser takes it for the keyword here.
            require(self.text() != "match")?;
            self.simple_statement()?;
        }
        self.expect(K::Newline)
    }

    fn simple_statement(&mut self) -> Option<()> {
        let first = self.place.index;
        let rest: fn(&mut Self) -> Option<()> = match self.kind() {
            K::Pass | K::Break | K::Continue => |_| Some(()),
            K::Return => |this| require(this.is_after_list() || this.expression_list().is_some()),
            K::Del => |this| require(this.expression_list()? <= Shape::Group),
            K::Global | K::Nonlocal => |this| this.separated(K::Comma, Self::name),
            K::Assert => |this| this.expression_and_after(K::Comma),
            K::Raise if self.next_kind() == K::Newline => |_| Some(()),
            K::Raise => |this| this.expression_and_after(K::From),
            K::Import | K::From => {
                self.import()?;
                let kind = match self.is_in_function {
                    true => PieceKind::LocalImport,
                    false => PieceKind::Import,
                };
                self.note(kind, first);
                return Some(());
            }
            _ => return self.assignment_or_value(),
        };
        self.advance();
        rest(self)
    }

    fn expression_and_after(&mut self, lead: K) -> Option<()> {
        self.expression()?;
        self.after(lead, Self::expression)
    }

    fn assignment_or_value(&mut self) -> Option<()> {
        let first = self.place.index;
        let mut shape = self.value()?;
        let (kind, rest) = (self.kind(), self.place.index);
        let piece = match kind {
            K::Newline | K::Semi => return Some(()),
            K::Equal => {
                while self.eat(K::Equal) {
                    require(shape < Shape::NoTarget)?;
                    shape = self.value()?;
                }
                PieceKind::Assignment
            }
            K::Colon if shape == Shape::Single => {
                self.advance();
                self.expression()?;
                self.after(K::Equal, Self::value)?;
                PieceKind::Declaration
            }
            _ => {
                require(shape == Shape::Single && kind.as_augmented_assign_operator().is_some())?;
                self.advance();
                return self.value().map(drop);
            }
        };
        if self.has_string_since(rest) {
            self.note(piece, first);
        }
        Some(())
    }

    fn import(&mut self) -> Option<()> {
        if self.eat(K::Import) {
            return self.separated(K::Comma, |this| {
                this.separated(K::Dot, Self::name)?;
                this.alias()
            });
        }
        self.advance();
        let start = self.place.index;
        while self.eat(K::Dot) || self.eat(K::Ellipsis) {}
        if self.place.index == start || self.kind() != K::Import {
            self.separated(K::Dot, Self::name)?;
        }
        self.expect(K::Import)?;
        let member = |this: &mut Self| {
            this.name()?;
            this.alias()
        };
        if self.eat(K::Lpar) {
            require(self.kind() != K::Rpar)?;
            self.until(K::Rpar, member)
        } else {
            require(self.eat(K::Star) || self.separated(K::Comma, member).is_some())
        }
    }

    pub fn name(&mut self) -> Option<()> {
        self.expect(K::Name)
    }

    pub fn alias(&mut self) -> Option<()> {
        self.after(K::As, Self::name)
    }
}
