//! What the libraries' grammars read alike: spaces, words, numbers and raised digits.

use crate::Exponent;

const RAISED_DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    /// What is still to be read.
    pub rest: &'a str,
}

impl<'a> Cursor<'a> {
    pub fn skip_spaces(&mut self) {
        self.rest = self.rest.trim_start_matches(' ');
    }

    /// Takes `token` if it comes next, perhaps after spaces.
    pub fn eat(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start_matches(' ').strip_prefix(token);
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    pub fn expect(&mut self, token: &str) -> Option<()> {
        self.eat(token).then_some(())
    }

    /// The next character that is no space.
    pub fn peek(self) -> Option<char> {
        self.rest.chars().find(|&character| character != ' ')
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|character| !belongs(character));
        let (taken, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// Takes a `+` or `-` if there is one, and gives 1 or -1.
    pub fn sign(&mut self) -> i32 {
        if !self.eat("+") && self.eat("-") {
            -1
        } else {
            1
        }
    }

    /// Takes a number without a sign: `3`, `3.`, `.5` or `1e-3`.
    pub fn number(&mut self) -> Option<&'a str> {
        let is_digit = |character: char| character.is_ascii_digit();
        let mut end = *self;
        let mut digits = end.take_while(is_digit).len();
        if let Some(rest) = end.rest.strip_prefix('.') {
            end.rest = rest;
            digits += end.take_while(is_digit).len();
        }
        if digits == 0 {
            return None;
        }
        if let Some(signed) = end.rest.strip_prefix(['e', 'E'])
            && let tens = signed.strip_prefix(['+', '-']).unwrap_or(signed)
            && tens.starts_with(is_digit)
        {
            end.rest = tens.trim_start_matches(is_digit);
        }
        let number = &self.rest[..self.rest.len() - end.rest.len()];
        *self = end;
        Some(number)
    }

    pub fn is_at_raised(self) -> bool {
        self.rest.starts_with(is_raised)
    }

    /// Takes an exponent such as `²` or `⁻¹`.
    pub fn raised(&mut self) -> Option<Exponent> {
        let plain = |raised| match RAISED_DIGITS.iter().position(|&digit| digit == raised) {
            Some(digit) => char::from(b'0' + digit as u8),
            None => '-',
        };
        let text: String = self.take_while(is_raised).chars().map(plain).collect();
        decimal(&text)
    }
}

pub(super) fn is_raised(character: char) -> bool {
    character == '⁻' || RAISED_DIGITS.contains(&character)
}

/// A decimal such as `2` or `0.5`, exactly. Zero is refused: no library is meant to be given it.
pub(super) fn decimal(text: &str) -> Option<Exponent> {
    let (whole, places) = text.split_once('.').unwrap_or((text, ""));
    let numerator: i16 = format!("{whole}{places}").parse().ok()?;
    let denominator = num_traits::checked_pow(10_i16, places.len())?;
    (numerator != 0).then(|| Exponent::new(numerator.into(), denominator.into()))
}
