//! One factor of a unit string: a name, variable, number or bracket, with its exponent.

use num_traits::Signed;

use super::characters::{is_keyword, leading_digits, leading_number, leading_word};
use super::error::Fault;
use super::grammar::{Mode, Parser, Product};
use crate::lookup::{self, Word};
use crate::scale::Scale;
use crate::{Exponent, MAX_NESTING, Unit, known, quantity};

impl Parser<'_> {
    /// `below` says that the factor follows a `/`.
    pub fn power(&mut self, below: bool) -> Result<Product, Fault> {
        self.skip_spaces();
        if self.eat("sqrt(") || self.eat("√(") {
            let root = self.bracket(false)?.pow(Exponent::new(1, 2))?;
            return self.raise(root);
        }
        if self.eat("√") {
            return self.named_power()?.pow(Exponent::new(1, 2));
        }
        if self.eat("(") {
            let inner = self.bracket(below)?;
            return self.raise(inner);
        }
        if self.rest.starts_with(['\'', '[', '<']) {
            let variable = self.variable()?;
            return self.raise(variable.into());
        }
        if !leading_number(self.rest).is_empty() {
            let number = self.number(below)?;
            return self.raise(number);
        }
        if self.eat_word("dimensionless") || self.eat_word("unitless") {
            return self.raise(Product::default());
        }
        let powers = [("square ", 2), ("sq ", 2), ("cubic ", 3), ("cu ", 3)];
        let before = powers.into_iter().find(|(word, _)| self.eat(word));
        let before = before.map_or(1, |(_, power)| power);
        self.skip_spaces();
        self.named_power()?.pow(before.into())
    }

    fn bracket(&mut self, below: bool) -> Result<Product, Fault> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(Fault::Nesting);
        }
        let inner = self.product(below)?;
        if !self.eat(")") {
            return Err(self.expected("`)`"));
        }
        self.depth -= 1;
        Ok(inner)
    }

    fn raise(&mut self, base: Product) -> Result<Product, Fault> {
        base.pow(self.exponent()?.unwrap_or(Exponent::ONE))
    }

    /// `'a`, `[length]`, or the `<length>` of the table's own definitions.
    fn variable(&mut self) -> Result<Unit, Fault> {
        let name = leading_word(&self.rest[1..]);
        let closing = match self.rest.as_bytes()[0] {
            b'\'' => "",
            b'[' => "]",
            _ if self.mode == Mode::Definition => ">",
            _ => return Err(self.expected("a unit")),
        };
        if name.is_empty() || !self.rest[1 + name.len()..].starts_with(closing) {
            return Err(self.expected("a unit"));
        }
        let (text, rest) = self.rest.split_at(1 + name.len() + closing.len());
        self.rest = rest;
        match closing {
            "" => Ok(Unit::variable(text)),
            "]" => quantity::bracketed(text)
                .or_else(|| Some((self.defined)(text)?.dimension()))
                .map(|bound| Unit::bound_variable(text, Some(bound)))
                .ok_or_else(|| Fault::UnknownDimension(text.to_owned())),
            _ => (self.defined)(text).ok_or(Fault::Unexpected("a unit", '<')),
        }
    }

    fn number(&mut self, below: bool) -> Result<Product, Fault> {
        let digits = leading_number(self.rest);
        self.eat(digits);
        let number = Scale::decimal(digits);
        if self.mode == Mode::Definition {
            return Ok(Product {
                number: number.ok_or(Fault::BadNumber)?,
                parts: Vec::new(),
            });
        }
        if digits == "1" {
            // `1 m` and `1h` are amounts rather than units.
            self.everyday &= leading_word(self.rest.trim_start()).is_empty();
            return Ok(Product::default());
        }
        // The `100km` of `L/100km` is one named unit.
        if below {
            self.skip_spaces();
        }
        let name = leading_word(self.rest);
        let is_round = digits.trim_end_matches('0') == "1";
        let word = lookup::single(name).filter(|_| is_round);
        let (word, number) = word.zip(number).ok_or(Fault::Number)?;
        let multiple = word.unit.scaled(&format!("{digits}{name}"), &number);
        self.eat(name);
        self.everyday &= below;
        self.note(word);
        // `100km^2` could be `(100km)^2` or a hundred square kilometres.
        if self.exponent()?.is_some() {
            return Err(Fault::Number);
        }
        Ok(multiple.ok_or(Fault::Number)?.into())
    }

    fn named_power(&mut self) -> Result<Product, Fault> {
        let is_first = self.rest.len() == self.text.len();
        let word = self.name()?;
        let (before, unit) = (word.before, word.unit);
        self.note(word);
        let exponent = match self.attached_exponent() {
            Some(exponent) => {
                // `T1` and `V2` are more often labels.
                let is_label = self.text.len() == 2 && self.text.starts_with(char::is_uppercase);
                self.everyday &= !is_label && exponent != Exponent::ONE;
                exponent
            }
            None => self.exponent()?.unwrap_or(Exponent::ONE),
        };
        if is_first && exponent == Exponent::ONE && unit.text() == "in" && self.is_prose_after_in()
        {
            return Err(Fault::Prose);
        }
        self.doubt_exponent(unit, exponent, is_first);
        // As in `Wm-2`, the exponent of `Nm-2` belongs to the last symbol.
        let force = unit
            .text()
            .strip_suffix('m')
            .filter(|force| force.ends_with('N'));
        let (before, unit) = match force.and_then(lookup::single) {
            Some(force) if before.is_none() && exponent != Exponent::ONE => {
                (Some(force.unit), known("m"))
            }
            _ => (before, unit),
        };
        let power = Product::from(unit).pow(exponent)?;
        match before {
            Some(before) => Product::from(before).times_power(&power, Exponent::ONE),
            None => Ok(power),
        }
    }

    fn note(&mut self, word: Word) {
        self.everyday &= word.everyday;
        self.ambiguity = self.ambiguity.take().or(word.ambiguity);
        if word.unit.level_reference().is_some() {
            self.level = Some(word.unit);
        }
    }

    fn name(&mut self) -> Result<Word, Fault> {
        let whole = leading_word(self.rest);
        if whole.is_empty() {
            return Err(self.expected("a unit"));
        }
        if let Some(word) = self.two_word_name(whole) {
            return Ok(word);
        }
        // In `m2K` the name ends at the digit, but in `inH2O` it does not.
        let stem = whole.split(|c: char| c.is_ascii_digit()).next();
        let stem = stem.filter(|stem| *stem != whole && attached(&whole[stem.len()..]).is_some());
        let in_table = |text| Some((text, lookup::in_table_or_redefined(text, self.defined)?));
        let own = |text| Some((text, lookup::own(text, self.defined)?));
        let (text, word) = in_table(whole)
            .or_else(|| in_table(stem.filter(|stem| stem.len() + 1 == whole.len())?))
            .or_else(|| own(whole))
            .or_else(|| in_table(stem?))
            .or_else(|| own(stem?))
            .ok_or_else(|| Fault::Unknown(whole.to_owned()))?;
        self.eat(text);
        Ok(word)
    }

    /// `nautical miles`, `deg C` and `mm Hg`, but not `m s` or `ft lb`.
    fn two_word_name(&mut self, first: &str) -> Option<Word> {
        let after = self.rest[first.len()..].strip_prefix([' ', '-'])?;
        let second = leading_word(after);
        if second.is_empty() || is_keyword(second) {
            return None;
        }
        let word = lookup::single(&format!("{first}_{second}"))?;
        // Two short symbols are a product, but for `fl oz` and `ft-lb`.
        if first.len() < 3
            && let (Some(left), Some(_)) = (lookup::single(first), lookup::single(second))
            && !(word.everyday && (!left.everyday || self.rest[first.len()..].starts_with('-')))
        {
            return None;
        }
        self.rest = &after[second.len()..];
        Some(word)
    }

    /// `in metres` is prose, while `in lbf` and `in s-1` are units.
    fn is_prose_after_in(&self) -> bool {
        let Some(after) = self.rest.strip_prefix(' ') else {
            return false;
        };
        let next = leading_word(after);
        let is_torque = lookup::single(next).is_some_and(|word| {
            ["lb", "oz"].contains(&next) || word.unit.dimension() == known("N").dimension()
        });
        let divides = after[next.len()..]
            .trim_start_matches(['^', '*'])
            .starts_with('-');
        !(next.is_empty() || is_keyword(next) || divides || (is_torque && next != "N"))
    }

    /// Powers that are often meant otherwise than they are read.
    fn doubt_exponent(&mut self, unit: Unit, exponent: Exponent, is_first: bool) {
        match unit.text() {
            "ms" if is_first && exponent.is_negative() => self.warn(
                "the exponent is read as applying to all of `ms`".to_owned(),
                format!("write `m*s^{exponent}`, or `(ms)^{exponent}`"),
            ),
            "Nm" if exponent == 3.into() => self.warn(
                "`Nm^3` is read as `N*m^3`".to_owned(),
                "write `m^3` for normal cubic metres, or `N*m^3`".to_owned(),
            ),
            _ => {}
        }
    }

    /// The exponent of `m2` or `s-1`.
    fn attached_exponent(&mut self) -> Option<Exponent> {
        let (exponent, rest) = attached(self.rest)?;
        self.rest = rest;
        Some(exponent)
    }

    /// `^2`, `**-1`, `^0.5`, `^(1/2)`, `^{-3}`, `squared` or `cubed`.
    fn exponent(&mut self) -> Result<Option<Exponent>, Fault> {
        let before_spaces = self.rest;
        self.skip_spaces();
        for (word, power) in [("squared", 2), ("cubed", 3)] {
            if self.eat_word(word) {
                return Ok(Some(power.into()));
            }
        }
        if !self.eat("^") && !self.eat("**") {
            self.rest = before_spaces;
            return Ok(None);
        }
        self.skip_spaces();
        let brackets = [("(", ")"), ("{", "}")];
        let Some((_, closing)) = brackets.into_iter().find(|(open, _)| self.eat(open)) else {
            return self.signed_decimal().map(Some);
        };
        let mut exponent = self.signed_decimal()?;
        self.skip_spaces();
        if self.eat("/") {
            let divisor = self.signed_decimal()?;
            exponent =
                num_traits::CheckedDiv::checked_div(&exponent, &divisor).ok_or(Fault::Exponent)?;
            self.skip_spaces();
        }
        if !self.eat(closing) {
            return Err(self.expected("a closing bracket"));
        }
        Ok(Some(exponent))
    }

    fn signed_decimal(&mut self) -> Result<Exponent, Fault> {
        self.skip_spaces();
        let is_negative = !self.eat("+") && self.eat("-");
        let text = leading_number(self.rest);
        if text.is_empty() {
            return Err(self.expected("an exponent"));
        }
        self.eat(text);
        let (whole, places) = text.split_once('.').unwrap_or((text, ""));
        let places = places.trim_end_matches('0');
        let numerator: Option<i32> = format!("0{whole}{places}").parse().ok();
        let (numerator, denominator) = numerator
            .zip(num_traits::checked_pow(10, places.len()))
            .ok_or(Fault::Exponent)?;
        let size = Exponent::new(numerator, denominator);
        Ok(if is_negative { -size } else { size })
    }
}

/// One digit from 1 to 9, perhaps signed, and the text after it.
fn attached(text: &str) -> Option<(Exponent, &str)> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let digits = leading_digits(unsigned);
    let (signed, rest) = text.split_at(text.len() - unsigned.len() + digits.len());
    let exponent: i32 = signed.parse().ok()?;
    (digits.len() == 1 && exponent != 0).then_some((exponent.into(), rest))
}
