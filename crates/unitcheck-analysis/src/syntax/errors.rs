use ruff_python_ast::token::{Token, TokenKind};
use ruff_python_parser::ParseError;
use ruff_text_size::{Ranged, TextLen, TextRange};

use crate::report::{Finding, Rule};

pub fn finding(message: String, range: TextRange) -> Finding {
    Finding::new(Rule::SyntaxError, message, range)
}

pub fn from_parser(error: &ParseError, text: &str) -> Finding {
    let range = error.location.intersect(TextRange::up_to(text.text_len()));
    let mut message = error.error.to_string();
    if message.chars().nth(1).is_some_and(char::is_lowercase) && message.is_char_boundary(1) {
        message[..1].make_ascii_lowercase();
    }
    finding(message, range.unwrap_or(TextRange::empty(text.text_len())))
}

/// The parser wants an exception in `raise; x`, which Python takes as it is.
pub fn is_after_bare_raise(error: &ParseError, tokens: &[Token]) -> bool {
    let next = tokens.partition_point(|token| token.start() < error.location.start());
    let kinds = [next.wrapping_sub(1), next].map(|index| tokens.get(index).map(Token::kind));
    kinds == [Some(TokenKind::Raise), Some(TokenKind::Semi)]
}
