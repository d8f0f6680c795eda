//! The unit that a sentence, a comment or a label states.

use std::ops::Range;

use unitcheck_units::{Base, Unit, parse};

use super::ascii_words::AsciiWords;
use super::names;
use super::words::{Reading, Strength, WORDS};

/// Longer text describes more than one value.
const LONGEST: usize = 1200;
/// A later sentence that is longer explains something, and may name the unit of anything.
const MOST_WORDS_IN_REMARK: usize = 14;
/// `degrees per square second`
const MOST_WORDS_IN_UNIT: usize = 5;

/// The unit that `text` states for the value that it describes, if it leaves no doubt.
pub fn stated(text: &str) -> Option<Reading> {
    if text.len() > LONGEST {
        return None;
    }
    let text = text.replace(['\n', '\r', '\t'], " ");
    let lower = text.to_lowercase();
    let all: Vec<&str> = words(&lower).collect();
    let is_open = [
        "by default",
        "`unit",
        "same unit",
        "given unit",
        "specified unit",
    ]
    .iter()
    .any(|phrase| lower.contains(phrase))
        || all
            .iter()
            .any(|word| ["quantity", "timedelta"].contains(word));
    let context = Context { words: &all };
    let mut found = text
        .split(". ")
        .enumerate()
        .filter_map(|(index, sentence)| Some((index, sentence, context.in_sentence(sentence)?)));
    let (index, sentence, reading) = found.next().filter(|_| !is_open)?;
    let is_aside = index > 0
        && sentence.split_whitespace().count() > MOST_WORDS_IN_REMARK
        && context.in_brackets(sentence).next().is_none();
    let is_conditional =
        words(&sentence.to_lowercase()).any(|word| WORDS.lists("conditions", word));
    (!is_conditional
        && !is_aside
        && found.all(|(.., other)| other.agrees_with(reading))
        && !context.names_another(reading))
    .then_some(reading)
}

/// The unit of a key or column: `Altitude (ft)`, or a name as [`names::of_value`] reads it.
pub fn of_key(key: &str, has_name: &dyn Fn(&str) -> bool) -> Option<Reading> {
    if key.ends_with([')', ']']) {
        stated(key)
    } else {
        // `{"deg": 0.01745, "arcmin": 0.00029}` is a table of units, unlike `{"degrees": 45}`.
        let is_symbol = names::is_symbol(key) && !(key.len() > 3 && key.ends_with(['s', 'S']));
        names::of_value(key, has_name).filter(|_| !key.contains('.') && !is_symbol)
    }
}

/// The unit in a comment. One that restates the amount, as `# 5 minutes` does, states none.
pub fn of_comment(comment: &str) -> Option<Reading> {
    let bare = comment.trim().trim_end_matches('.');
    let has_number = words(bare).any(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    let whole = || Context { words: &[] }.unit(bare, Place::Alone);
    // `# set by --rotation (deg)` speaks of the option.
    let is_after_amount = |(before, _): (&str, _)| before.trim_end().ends_with(char::is_numeric);
    let has_label = bare.split_once('[').is_some_and(|it| !is_after_amount(it));
    let is_own = (!has_number || has_label) && !names_option(bare) && !has_formula(bare);
    whole().or_else(|| stated(bare).filter(|_| is_own))
}

/// The unit that `text` begins with, where an amount stands before it.
pub fn after_amount(text: &str) -> Option<Reading> {
    let first = text
        .split(|c: char| !c.is_alphabetic() && c != '°')
        .next()?;
    if first == "in" || first.is_ascii() && WORDS.unit_in_any_case(first.as_bytes()).is_none() {
        return None;
    }
    let tokens: Vec<&str> = text.split_whitespace().collect();
    Context { words: &[] }.leading_unit(&tokens, Place::Alone)
}

/// `QT / sqrt(RR in sec)` names the unit of an operand.
fn has_formula(text: &str) -> bool {
    let outside = text.split('[').next().unwrap_or_default();
    [" / ", " * ", " = ", " + "]
        .iter()
        .any(|sign| outside.contains(sign))
}

fn names_option(text: &str) -> bool {
    let mut rests = text.split(' ').filter_map(|word| word.strip_prefix("--"));
    rests.any(|rest| rest.starts_with(char::is_alphabetic))
}

/// A glance at whether [`stated`] or [`of_comment`] could find a unit.
pub fn has_unit_word(text: &str) -> bool {
    let bytes = text.as_bytes();
    for Range { start, end } in AsciiWords::of(bytes) {
        if let Some(word) = WORDS.unit_in_any_case(&bytes[start..end]) {
            let before = text[..start].trim_end_matches(['`', '*', '"', '\'']);
            let is_word = matches!(&text[start..end], "a" | "in" | "us" | "second");
            let is_placed = if is_word {
                before.ends_with('[') || before.is_empty() && end == text.len()
            } else {
                before.is_empty()
                    || before.ends_with(['[', '(', '/', ':'])
                    || matches!(bytes.get(end), Some(b'/' | b'^' | b'-' | b']'))
                    || [
                        "in", "In", ",", ":", "of", "are", "is", "units", "Units", "per",
                    ]
                    .iter()
                    .any(|lead| before.trim_end().ends_with(lead))
            };
            if word.strength > Strength::Short || is_placed {
                return true;
            }
        }
    }
    !text.is_ascii() && text.contains(['°', 'µ', 'μ'])
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !"_°".contains(c))
        .filter(|word| !word.is_empty())
}

/// Where a unit stands. A lone letter needs the rest of the text to agree, except in square brackets.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Alone,
    InText,
}

struct Context<'t> {
    /// All of the text, in lower case.
    words: &'t [&'t str],
}

impl Context<'_> {
    fn in_sentence(&self, sentence: &str) -> Option<Reading> {
        let mut found = self
            .in_brackets(sentence)
            .chain(self.after_lead(sentence))
            .chain(self.at_either_end(sentence));
        let first = found.next()?;
        found.all(|other| other.agrees_with(first)).then_some(first)
    }

    fn in_brackets<'s>(&'s self, sentence: &'s str) -> impl Iterator<Item = Reading> + 's {
        sentence
            .match_indices(['[', '('])
            .filter_map(move |(start, opener)| {
                // `value(s)` is a plural, and `x[m]` an item.
                let is_apart = sentence[..start]
                    .chars()
                    .next_back()
                    .is_none_or(char::is_whitespace);
                let (closer, place) = if opener == "[" {
                    (']', Place::Alone)
                } else {
                    (')', Place::InText)
                };
                let (inner, _) = sentence[start + 1..]
                    .split_once(closer)
                    .filter(|_| is_apart)?;
                self.unit(inner, place)
            })
    }

    /// `in seconds`, `Units: Pa`, `number of days`.
    fn after_lead(&self, sentence: &str) -> Vec<Reading> {
        let tokens: Vec<&str> = sentence.split_whitespace().collect();
        let plain = |index: usize| tokens[index].trim_start_matches(['(', '[']).to_lowercase();
        let leads = (1..tokens.len()).filter_map(|start| {
            let place = match (
                plain(start - 1).as_str(),
                start.checked_sub(2).map(plain).as_deref(),
            ) {
                ("unit:" | "units:" | "units" | "unit=" | "units=", _)
                | ("of" | "are" | "is", Some("unit" | "units")) => Place::Alone,
                ("in", _) | ("of", Some("number")) | ("many", Some("how")) => Place::InText,
                _ => return None,
            };
            self.leading_unit(&tokens[start..], place)
        });
        leads.collect()
    }

    /// The longest run of `tokens` that is a unit, unless what follows makes it part of something else.
    fn leading_unit(&self, tokens: &[&str], place: Place) -> Option<Reading> {
        let is_last = |token: &&str| token.ends_with([',', ';', ':', ')', ']', '.']);
        let limit = tokens
            .iter()
            .position(is_last)
            .map_or(tokens.len(), |last| last + 1)
            .min(MOST_WORDS_IN_UNIT);
        let (count, reading) = (1..=limit)
            .rev()
            .find_map(|count| Some((count, self.unit(&tokens[..count].join(" "), place)?)))?;
        let next = tokens[count..limit].first().map(|next| next.to_lowercase());
        let goes_on = next.is_some_and(|next| {
            ["per", "squared", "cubed", "or", "and", "times", "x"].contains(&next.as_str())
                || next.starts_with(['/', '*', '^'])
                || next.contains(|c: char| c.is_ascii_digit()) && !next.starts_with(['(', '['])
                || reading.unit.dimension().is(Base::Angle)
                    && next == "of"
                    && self.words.contains(&"freedom")
        });
        let mut after = tokens[count..].iter().map(|next| next.to_lowercase());
        let modifier = after
            .find(|next| next != "of")
            .filter(|_| !is_last(&tokens[count - 1]));
        let is_modified = modifier.is_some_and(|next| {
            let next = next.trim_matches(|c: char| !c.is_alphabetic());
            WORDS.lists("modifiers", next)
        });
        (!goes_on && !is_modified).then_some(reading)
    }

    /// `Seconds to wait`, and `Wind speed, m/s`.
    fn at_either_end(&self, sentence: &str) -> Option<Reading> {
        let sentence = sentence.trim().trim_end_matches('.');
        let first = || {
            let mut words = sentence.split_whitespace().map(str::to_lowercase);
            let word = WORDS
                .unit(&words.next()?)
                .filter(|word| word.strength == Strength::Long)?;
            let goes_on = words
                .next()
                .is_none_or(|next| WORDS.lists("continuations", &next));
            // `degrees to rad`
            let is_conversion = words
                .next()
                .is_some_and(|goal| WORDS.unit(&goal).is_some_and(|goal| goal.kind == word.kind));
            (goes_on && !is_conversion).then(|| word.reading())?
        };
        let last = || {
            let (before, unit) = sentence.rsplit_once(", ")?;
            self.unit(unit, Place::InText)
                // `(N, ns)` is a shape.
                .filter(|_| {
                    !(before.contains(',') || before.starts_with('(') && unit.ends_with(')'))
                })
        };
        first().or_else(last)
    }

    /// The unit that all of `phrase` spells.
    fn unit(&self, phrase: &str, place: Place) -> Option<Reading> {
        let phrase = phrase
            .trim()
            .trim_start_matches(":math:")
            .trim_end_matches([',', ';', ':', '.'])
            .trim_matches(['`', '*', '"', '\'']);
        let phrase = if phrase.contains(['(', '[']) {
            phrase
        } else {
            phrase.trim_end_matches([')', ']'])
        };
        let phrase = phrase
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'))
            .unwrap_or(phrase);
        let phrase = ["decimal ", "fractional ", "whole "]
            .iter()
            .fold(phrase, |rest, word| rest.strip_prefix(word).unwrap_or(rest));
        let lower = phrase.to_lowercase();
        if let Some(bytes) = names::bytes_per_second(phrase) {
            return Some(bytes);
        }
        // `MB/s` has either base, as `MB` has.
        if let Some((amount @ ("kb" | "mb" | "gb" | "tb"), span)) = lower.split_once('/')
            && phrase.contains("B/")
        {
            return names::of_words(&[amount, "per", span]);
        }
        let Some(word) = WORDS.unit(&lower) else {
            return spelled_out(&lower).or_else(|| symbols(phrase, place).map(Reading::from));
        };
        let reading = word.reading()?;
        let is_vouched = self.words.iter().any(|other| WORDS.vouches(other, word));
        let is_temperature = self
            .words
            .iter()
            .any(|other| WORDS.lists("temperature", other));
        match () {
            () if reading.unit.dimension().is(Base::Angle) && is_temperature => None,
            () if self.words.iter().any(|other| WORDS.denies(other, word))
                && word.strength < Strength::Long
                && !is_vouched =>
            {
                None
            }
            () if WORDS.lists("also_words", &lower) && place == Place::InText && !is_vouched => {
                None
            }
            // People write `Gb` for bits and for bytes.
            () if matches!(phrase, "Kb" | "Mb" | "Gb" | "Tb") => None,
            // `C` is more often a coulomb, a coefficient or a language.
            () if word.kind == "temperature"
                && lower.len() == 1
                && phrase != "K"
                && !is_temperature =>
            {
                None
            }
            () if word.kind == "singular"
                && place == Place::InText
                && !reading.unit.dimension().is(Base::Angle) =>
            {
                None
            }
            () if lower.len() == 1 && place == Place::InText && !is_vouched => None,
            // In prose the case of a symbol is meant.
            () if phrase.len() <= 3
                && word.kind != "size"
                && word.kind != "temperature"
                && word.kind != "bitrate" =>
            {
                let exact = parse(phrase, &|_| None).ok().map(|found| found.unit);
                match exact {
                    Some(unit)
                        if reading.units().any(|one| one.same_as(unit)) && phrase != lower =>
                    {
                        Some(unit.into())
                    }
                    _ => {
                        Some(reading).filter(|_| phrase == lower || word.strength == Strength::Long)
                    }
                }
            }
            () => Some(reading),
        }
    }

    /// Whether the text has a word for another unit of the same dimension.
    fn names_another(&self, reading: Reading) -> bool {
        let is_counted = |index: usize| {
            index > 0 && self.words[index - 1].starts_with(|c: char| c.is_ascii_digit())
        };
        self.words.iter().enumerate().any(|(index, text)| {
            let word = WORDS.unit(text).filter(|word| {
                word.strength > Strength::Short
                    || text.len() > 4
                        && (word.kind != "singular" || ["radian", "degree"].contains(text))
            });
            let is_prefixed = index > 0
                && ["nautical", "arc", "milli", "micro", "kilo"].contains(&self.words[index - 1]);
            !is_counted(index)
                && !is_prefixed
                && word
                    .and_then(|word| word.reading())
                    .is_some_and(|other| other.contradicts(reading))
        })
    }
}

/// `metres per second`, `degrees Celsius`, `square feet`.
fn spelled_out(phrase: &str) -> Option<Reading> {
    let words: Vec<&str> = phrase.split([' ', '-']).collect();
    let reading = (words.len() > 1).then(|| names::of_words(&words))??;
    // `bits per byte` is a count.
    (!reading.unit.dimension().is_none()).then_some(reading)
}

/// `m/s`, `W/m^2`, `kg m-3`, `Pa·s`.
fn symbols(phrase: &str, place: Place) -> Option<Unit> {
    let is_compound = phrase.contains(['/', '^', '²', '³', '·', '⋅'])
        || phrase.contains("**")
        || phrase.contains('-') && phrase.ends_with(|c: char| c.is_ascii_digit());
    // `N*m` is a unit, where `m*n` and `H*W` are shapes.
    let is_product = place == Place::Alone
        && phrase.contains(['*', ' '])
        && phrase.contains(char::is_uppercase)
        && phrase.contains(char::is_lowercase);
    let is_other = ["N/A", "in/out", "min/max", "h/s", "A/D"].contains(&phrase);
    let starts_well = phrase.starts_with(char::is_alphabetic);
    let parsed = ((is_compound || is_product) && !is_other && starts_well && phrase.len() < 30)
        .then(|| parse(phrase, &|_| None).ok())??;
    let dimension = parsed.unit.dimension();
    let is_known = is_compound || !parsed.unit.peers().is_empty();
    (parsed.everyday && parsed.ambiguity.is_none() && !dimension.is_none() && is_known)
        .then_some(parsed.unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn verify(read: fn(&str) -> Option<Reading>, table: &[(&str, &str)]) {
        for &(text, unit) in table {
            let expected = (!unit.is_empty()).then(|| parse(unit, &|_| None).unwrap().unit);
            let found = read(text).map(|reading| reading.unit);
            assert!(
                found
                    .zip(expected)
                    .map_or(found == expected, |(a, b)| a.same_as(b)),
                "{text}: {found:?}"
            );
        }
    }

    #[test]
    fn sentences() {
        verify(
            stated,
            &[
                ("Wind speed at 10 m height. [m/s]", "m/s"),
                ("The mass (kg) of the body", "kg"),
                ("Air pressure. Units: Pa", "Pa"),
                ("Direction in degrees east of north.", "deg"),
                ("Timeout in seconds. If None, wait for ever.", "s"),
                ("Seconds to wait", "s"),
                ("Density, kg/m^3", "kg/m^3"),
                (
                    "How long to wait. The value is given in milliseconds.",
                    "ms",
                ),
                (
                    "The interval. The file keeps it in microseconds, so that a record at this rate is a little short.",
                    "",
                ),
                ("The radius (arcsec) and angle (radian, from north)", ""),
                ("Recorded volume (Gb)", ""),
                ("Position (x, um)", "um"),
                ("(N, ns)", ""),
                ("Speed in metres per second", "m/s"),
                ("Air temperature in degrees C", "degC"),
                ("Height in m", "m"),
                ("Panel tilt. See :term:`tilt`. [°]", "deg"),
                ("Set to 20 in ° C", "degC"),
                (
                    "Friction angle (:math:`\\phi`) [:math:`deg`] - at most 50",
                    "deg",
                ),
                ("Viscosity, [Pa·s]", "Pa*s"),
                ("Torque [N*m]", "N*m"),
                ("Pixels [H*W]", ""),
                ("Degrees to rad", ""),
                ("The value(s) to use", ""),
                ("An array of shape (m)", ""),
                ("Temperature in degrees", ""),
                ("In degrees if `deg` is set", ""),
                ("In degrees. Or else radians", ""),
                ("Depth in the given `units` (mm by default)", ""),
                ("Number of degrees of freedom", ""),
                ("Cost in seconds per item", ""),
                ("A Quantity in metres", ""),
                ("Pressure in inches of mercury", ""),
                ("Resolution in seconds of arc", ""),
                ("Usage in kW hours", ""),
                ("Range in miles (nautical)", ""),
                ("Price in pounds", ""),
                ("Weight in pounds", "lb"),
                ("Time-out, which is logged in milliseconds", ""),
                ("Speed in MBps", ""),
            ],
        );
    }

    #[test]
    fn comments_and_keys() {
        verify(
            of_comment,
            &[
                ("[m]", "m"),
                ("m/s", "m/s"),
                ("in seconds", "s"),
                ("MBps", "MB/s"),
                ("5 minutes", ""),
                ("corrected: QT / sqrt(RR in sec)", ""),
                ("AU but in km later", ""),
                ("convert to ms", ""),
                ("ms -> s", ""),
            ],
        );
        verify(
            |key| of_key(key, &|_| false),
            &[
                ("Altitude (ft)", "ft"),
                ("power_kw", "kW"),
                ("Item(s)", ""),
                ("data.mb", ""),
            ],
        );
    }
}
