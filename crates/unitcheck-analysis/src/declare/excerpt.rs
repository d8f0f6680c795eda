//! The outline of a recognised module, from a parse of only the statements that bear on it.

use memchr::memmem;
use ruff_python_ast::token::{Token, TokenKind};
use ruff_text_size::Ranged;

use super::outline::outline_of_excerpt;
use super::signs::{SIGNS, Sign, may_be_generic, mentions_unit_key};
use crate::syntax::Outline;
use crate::syntax::recogniser::{self, PieceKind, Recognised};

/// The tokens and outline of a module. None if it takes the parser's tree to tell what it declares.
pub fn recognise(text: &str) -> Option<(Vec<Token>, Outline)> {
    let code = (!names_a_sign(text)).then(|| recogniser::recognise(text))??;
    let outline = (!has_field(text, &code.tokens)).then(|| outline_by_excerpt(text, &code))??;
    Some((code.tokens, outline))
}

/// Such a word may stand in any expression, or in an ignore comment.
fn names_a_sign(text: &str) -> bool {
    SIGNS.iter().any(|sign| {
        matches!(sign, Sign::Package(_) | Sign::Metadata(_))
            && memmem::find(text.as_bytes(), sign.word().as_bytes()).is_some()
    })
}

fn outline_by_excerpt(text: &str, code: &Recognised) -> Option<Outline> {
    let mut excerpt = String::new();
    for &piece in &code.pieces {
        let (before, after) = match piece.kind {
            PieceKind::Assignment if !may_make_alias(text, code.tokens_of(piece)) => continue,
            PieceKind::Import | PieceKind::Declaration | PieceKind::Assignment => ("", "\n"),
            PieceKind::LocalImport => ("def _(): ", "\n"),
            PieceKind::Class | PieceKind::Signature => ("", ": pass\n"),
        };
        excerpt.extend([before, &text[code.range_of(piece)], after]);
    }
    outline_of_excerpt(&excerpt)
}

/// Whether a field may be given a unit, which can happen in any expression.
fn has_field(text: &str, tokens: &[Token]) -> bool {
    let is_name_at = |start: usize, word: &str| {
        let index = tokens.partition_point(|token| token.end().to_usize() <= start);
        let mut rest = tokens[index..].iter().filter(|it| !it.kind().is_trivia());
        let is_word = rest.next().is_some_and(|it| text[it.range()] == *word);
        // A keyword, or a callee that may stand in parentheses.
        let mut after = rest
            .map(Token::kind)
            .skip_while(|&kind| kind == TokenKind::Rpar);
        is_word && matches!(after.next(), Some(TokenKind::Equal | TokenKind::Lpar))
    };
    let mut words = SIGNS
        .iter()
        .filter(|sign| matches!(sign, Sign::Field { .. } | Sign::UnitKeyword(_)))
        .map(|sign| sign.word());
    mentions_unit_key(text)
        && words.any(|word| {
            memmem::find_iter(text.as_bytes(), word).any(|start| is_name_at(start, word))
        })
}

/// Whether an assignment subscripts what may be a generic type, or calls what makes a type.
fn may_make_alias(text: &str, tokens: &[Token]) -> bool {
    let mut name = None;
    tokens.iter().any(|token| match token.kind() {
        TokenKind::Name => {
            name = Some(token.range());
            false
        }
        // The name may stand in parentheses.
        TokenKind::Rpar | TokenKind::Comment | TokenKind::NonLogicalNewline => false,
        kind => name.take().is_some_and(|name| match kind {
            TokenKind::Lsqb => may_be_generic(&text[name]),
            TokenKind::Lpar => matches!(
                Sign::named(&text[name]),
                Some(Sign::AliasCall(_) | Sign::RecordCall(_))
            ),
            _ => false,
        }),
    })
}
