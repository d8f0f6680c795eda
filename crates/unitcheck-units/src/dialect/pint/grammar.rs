//! Pint's expressions: Python's `*`, `/` and `**`, with a space as one more `*`.

use num_traits::{ToPrimitive, Zero};

use crate::dialect::cursor::{Cursor, decimal};
use crate::scale::add_product;
use crate::{Exponent, MAX_NESTING};

/// Names are kept as written, since Pint cancels them before it looks them up.
#[derive(Default)]
pub(super) struct Expression<'a> {
    /// The product of the numbers, if there are any.
    pub number: Option<f64>,
    pub powers: Vec<(&'a str, Exponent)>,
    /// Every name, even one that cancels.
    pub written: Vec<&'a str>,
    /// Whether it is a name alone, or a number times a name.
    pub is_number_and_name: bool,
}

impl Expression<'_> {
    pub fn is_unscaled(&self) -> bool {
        self.number.is_none_or(|number| number == 1.0)
    }

    fn times_power(mut self, other: Self, exponent: Exponent) -> Option<Self> {
        if let Some(number) = other.number {
            let product = self.number.unwrap_or(1.0) * number.powf(exponent.to_f64()?);
            self.number = Some(product.is_finite().then_some(product)?);
        }
        for (name, power) in other.powers {
            match self.powers.iter_mut().find(|(earlier, _)| *earlier == name) {
                Some((_, sum)) => *sum = add_product(*sum, power, exponent)?,
                None => self
                    .powers
                    .push((name, add_product(Exponent::ZERO, power, exponent)?)),
            }
        }
        self.powers.retain(|(_, power)| !power.is_zero());
        self.is_number_and_name = self.written.is_empty()
            && other.is_number_and_name
            && other.number.is_none()
            && exponent == Exponent::ONE;
        self.written.extend(other.written);
        Some(self)
    }
}

pub(super) fn read(text: &str) -> Option<Expression<'_>> {
    if text.is_empty() {
        return Some(Expression::default());
    }
    let mut cursor = Cursor { rest: text };
    // A sign is read only before the leading number.
    let is_signed = matches!(cursor.peek(), Some('+' | '-'));
    let sign = cursor.sign();
    if is_signed && !cursor.rest.starts_with(starts_number) {
        return None;
    }
    let mut expression = product(&mut cursor, 0)?;
    expression.number = expression.number.map(|number| number * f64::from(sign));
    cursor.peek().is_none().then_some(expression)
}

fn product<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Option<Expression<'a>> {
    let (mut result, is_raised) = power(cursor, depth)?;
    let mut ends_plainly = !is_raised;
    loop {
        let divides = cursor.eat("/") || eat_keyword(cursor, " per ");
        let is_explicit = divides || cursor.eat("*") || cursor.eat("·");
        let next = cursor.peek();
        if !is_explicit && matches!(next, None | Some(')')) {
            return Some(result);
        }
        // `m.5` and `m²2` are not meant as products.
        if !is_explicit && cursor.rest.starts_with(starts_number) {
            return None;
        }
        let (factor, is_raised) = power(cursor, depth)?;
        // A bracket with no operator before it binds tighter than `/` and `**` in some versions,
        // and loses its numbers.
        let is_plain = ends_plainly && !is_raised && factor.number.is_none();
        if !is_explicit && next == Some('(') && !is_plain {
            return None;
        }
        ends_plainly = !is_raised && !divides;
        result = result.times_power(factor, if divides { -1 } else { 1 }.into())?;
    }
}

/// One factor, and whether it has an exponent.
fn power<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Option<(Expression<'a>, bool)> {
    cursor.skip_spaces();
    let before = [("square ", 2), ("sq ", 2), ("cubic ", 3)];
    let before = before.into_iter().find(|(word, _)| cursor.eat(word));
    cursor.skip_spaces();
    let start = cursor.rest;
    let base = atom(cursor, depth)?;
    let text = &start[..start.len() - cursor.rest.len()];
    let after = [(" squared", 2), (" cubed", 3)];
    let in_words = before.or_else(|| {
        after
            .into_iter()
            .find(|(word, _)| eat_keyword(cursor, word))
    });
    let exponent = if let Some((_, exponent)) = in_words {
        let is_ascii_name = text.is_ascii() && text.starts_with(char::is_alphabetic);
        is_ascii_name.then_some(exponent.into())?
    } else if cursor.is_at_raised() {
        cursor.raised()?
    } else if cursor.eat("**") || cursor.eat("^") {
        exponent(cursor)?
    } else {
        return Some((base, false));
    };
    let mut raised = Expression::default().times_power(base, exponent)?;
    raised.is_number_and_name = false;
    Some((raised, true))
}

fn atom<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Option<Expression<'a>> {
    if cursor.eat("(") {
        let inner = (depth < MAX_NESTING).then(|| product(cursor, depth + 1))??;
        return cursor.expect(")").map(|()| inner);
    }
    if cursor.rest.starts_with(starts_number) {
        return Some(Expression {
            number: Some(
                number(cursor)?
                    .parse()
                    .ok()
                    .filter(|it: &f64| it.is_finite())?,
            ),
            ..Expression::default()
        });
    }
    let name = match ["%", "‰"].into_iter().find(|sign| cursor.eat(sign)) {
        // Pint puts a space after the sign, which some versions take for a `*`.
        Some(_) if cursor.is_at_raised() => return None,
        Some(sign) => sign,
        None => cursor.take_while(continues_name),
    };
    (!name.is_empty()).then(|| Expression {
        number: None,
        powers: vec![(name, Exponent::ONE)],
        written: vec![name],
        is_number_and_name: true,
    })
}

/// `2`, `-0.5` or `(-1/2)`.
fn exponent(cursor: &mut Cursor) -> Option<Exponent> {
    let signed = |cursor: &mut Cursor| {
        let sign = cursor.sign();
        cursor.skip_spaces();
        Some(decimal(number(cursor)?)? * sign)
    };
    if !cursor.eat("(") {
        return signed(cursor);
    }
    let mut exponent = signed(cursor)?;
    if cursor.eat("/") {
        exponent /= signed(cursor)?;
    }
    cursor.expect(")").map(|()| exponent)
}

/// A number that Python's tokenizer, which Pint uses, certainly ends where we do.
fn number<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let number = cursor.number()?;
    let is_padded = matches!(number.as_bytes(), [b'0', b'0'..=b'9', ..]);
    // Pint itself parts `3km` and `3eV`.
    let is_parted = !number.contains(['e', 'E'])
        && match cursor.rest.as_bytes() {
            [b'e' | b'E', next, ..] => next.is_ascii_alphabetic(),
            [b'e' | b'E'] => false,
            [first, ..] => first.is_ascii_alphabetic() || cursor.rest.starts_with('°'),
            [] => true,
        };
    (!is_padded && (is_parted || !cursor.rest.starts_with(continues_name))).then_some(number)
}

/// Takes a keyword that starts with a space, after any further spaces.
fn eat_keyword(cursor: &mut Cursor, keyword: &str) -> bool {
    let mut after = *cursor;
    let is_there = after.rest.starts_with(' ')
        && after.eat(&keyword[1..])
        && (keyword.ends_with(' ') || !after.rest.starts_with(continues_name));
    if is_there {
        *cursor = after;
    }
    is_there
}

fn starts_number(character: char) -> bool {
    character.is_ascii_digit() || character == '.'
}

fn continues_name(character: char) -> bool {
    character.is_alphabetic() || character.is_ascii_digit() || "_°[]".contains(character)
}
