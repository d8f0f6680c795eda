//! astropy's generic format: a scale, then products that bind tighter than `/`.

use super::names;
use crate::algebra::merge;
use crate::dialect::as_written;
use crate::dialect::cursor::{Cursor, decimal, is_raised};
use crate::scale::Scale;
use crate::unit::Part;
use crate::{Exponent, MAX_NESTING, Unit};

pub(in crate::dialect) fn unit(text: &str) -> Option<Unit> {
    if text.is_empty() {
        return Some(Unit::one());
    }
    // Beside anything else, a degree sign makes astropy 6 repeat the rest of the string.
    if text.contains('°') {
        return names::in_string(text);
    }
    let plain = text.replace('−', "-");
    let mut cursor = Cursor { rest: &plain };
    let parts = scaled(&mut cursor, 0)?;
    cursor.peek().is_none().then(|| as_written(text, &parts))?
}

fn scaled(cursor: &mut Cursor, depth: usize) -> Option<Vec<Part>> {
    let mut parts = Vec::new();
    if cursor.peek()?.is_ascii_digit() || cursor.peek() == Some('.') {
        let scale = scale(cursor)?;
        if !scale.is_one() {
            parts.push((scale, Exponent::ONE));
        }
        if matches!(cursor.peek(), None | Some(')')) {
            return Some(parts);
        }
        eat_times(cursor);
    }
    // With nothing above it, a `/` takes one factor and ends the string: `1/s/m` raises.
    if cursor.eat("/") {
        merge(&mut parts, &factor(cursor, depth)?, -Exponent::ONE)?;
        return Some(parts);
    }
    merge(&mut parts, &product(cursor, depth)?, Exponent::ONE)?;
    while cursor.eat("/") {
        merge(&mut parts, &product(cursor, depth)?, -Exponent::ONE)?;
    }
    Some(parts)
}

/// `1e-3`, `10**-3` or `10-3`, as a named pure number.
fn scale(cursor: &mut Cursor) -> Option<Unit> {
    cursor.skip_spaces();
    let mut number = cursor.number()?.to_owned();
    // Only ten is read with an exponent. After a whole number a bracket starts one too.
    if starts_exponent(*cursor) {
        let is_marked = cursor.is_at_raised() || matches!(cursor.peek()?, '*' | '^' | '+' | '-');
        let tens =
            exponent(cursor).filter(|tens| number == "10" && is_marked && tens.is_integer())?;
        number = format!("1e{tens}");
    }
    if !number.parse().is_ok_and(f64::is_normal) {
        return None;
    }
    Unit::one().scaled(&number, &Scale::decimal(&number)?)
}

fn product(cursor: &mut Cursor, depth: usize) -> Option<Vec<Part>> {
    let mut parts = factor(cursor, depth)?;
    while eat_times(cursor) || !matches!(cursor.peek(), None | Some('/' | ')')) {
        merge(&mut parts, &factor(cursor, depth)?, Exponent::ONE)?;
    }
    Some(parts)
}

fn eat_times(cursor: &mut Cursor) -> bool {
    cursor.eat("*") || cursor.eat(".")
}

fn factor(cursor: &mut Cursor, depth: usize) -> Option<Vec<Part>> {
    if depth > MAX_NESTING {
        return None;
    }
    // A bracket holds no `/` and takes no exponent.
    if cursor.eat("(") {
        let inner = product(cursor, depth + 1)?;
        return cursor.expect(")").map(|()| inner);
    }
    cursor.skip_spaces();
    let word = cursor.take_while(continues_name);
    let mut parts = Vec::new();
    if word == "sqrt" {
        cursor.expect("(")?;
        merge(&mut parts, &scaled(cursor, depth + 1)?, Exponent::new(1, 2))?;
        return cursor.expect(")").map(|()| parts);
    }
    let unit = names::in_string(word)?;
    let power = if starts_exponent(*cursor) {
        exponent(cursor)?
    } else {
        Exponent::ONE
    };
    merge(&mut parts, unit.parts(), power)?;
    Some(parts)
}

/// After a name even a bracket starts an exponent, so `kg (m s)` raises.
fn starts_exponent(mut cursor: Cursor) -> bool {
    cursor.is_at_raised()
        || cursor
            .peek()
            .is_some_and(|next| next.is_ascii_digit() || "^+-(".contains(next))
        || cursor.eat("**")
}

/// A whole number, or a decimal or fraction in brackets; `**` or `^` may come first.
fn exponent(cursor: &mut Cursor) -> Option<Exponent> {
    if cursor.is_at_raised() {
        return cursor.raised();
    }
    let _ = cursor.eat("**") || cursor.eat("^");
    if !cursor.eat("(") {
        return whole(cursor);
    }
    let mut ahead = *cursor;
    let exponent = match whole(&mut ahead) {
        Some(numerator) if ahead.eat("/") => {
            *cursor = ahead;
            numerator / whole(cursor)?
        }
        _ => signed(cursor).and_then(|(sign, number)| Some(decimal(number)? * sign))?,
    };
    cursor.expect(")").map(|()| exponent)
}

/// The `2.` of `m2.s` is whole too.
fn whole(cursor: &mut Cursor) -> Option<Exponent> {
    let (sign, number) = signed(cursor)?;
    let digits = number.strip_suffix('.').unwrap_or(number);
    (!digits.contains('.')).then(|| Some(decimal(digits)? * sign))?
}

fn signed<'a>(cursor: &mut Cursor<'a>) -> Option<(i32, &'a str)> {
    cursor.skip_spaces();
    let sign = cursor.sign();
    let starts_with_digit = cursor.rest.starts_with(|it: char| it.is_ascii_digit());
    Some((sign, cursor.number().filter(|_| starts_with_digit)?))
}

fn continues_name(character: char) -> bool {
    !(character.is_ascii_digit() || is_raised(character) || " +-./*^(),".contains(character))
}
