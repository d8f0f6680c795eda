//! The unit in a name, such as `timeout_ms`, `delaySeconds` or `speed_m_per_s`.

use smallvec::SmallVec;
use unitcheck_units::{Base, Exponent, Unit, known, parse};

use super::words::{Reading, Strength, WORDS, Word};

/// No name of a quantity is longer.
const LONGEST: usize = 80;
const PREFIXES: [&str; 11] = [
    "nano", "micro", "milli", "centi", "deci", "hecto", "kilo", "mega", "giga", "arc", "nautical",
];

/// The words of a name, as written and in lower case.
pub struct Parts<'n> {
    written: SmallVec<[&'n str; 6]>,
    lower: String,
    name: &'n str,
}

impl<'n> Parts<'n> {
    pub fn of(name: &'n str) -> Self {
        let mut parts = Self {
            written: SmallVec::new(),
            lower: name.to_ascii_lowercase(),
            name,
        };
        for piece in name
            .split(['_', '-', ' ', '.'])
            .filter(|piece| !piece.is_empty() && name.len() <= LONGEST)
        {
            // `kWh` is one word.
            let is_unit = WORDS.unit(parts.lowered(piece)).is_some();
            let bytes = piece.as_bytes();
            let ends = (1..piece.len()).filter(|&at| {
                // So is `mJ`, although it is no word of the table.
                let is_prefixed = at == 1 && piece.len() == 2 && b"mkunp".contains(&bytes[0]);
                let is_hump = bytes[at].is_ascii_uppercase() && !bytes[at - 1].is_ascii_uppercase();
                is_hump && !is_unit && !is_prefixed
            });
            let mut start = 0;
            for end in ends.chain([piece.len()]) {
                parts
                    .written
                    .push(&piece[std::mem::replace(&mut start, end)..end]);
            }
        }
        parts
    }

    fn lowered(&self, piece: &str) -> &str {
        let start = piece.as_ptr().addr() - self.name.as_ptr().addr();
        &self.lower[start..start + piece.len()]
    }

    pub fn words(&self) -> SmallVec<[&str; 6]> {
        self.written
            .iter()
            .map(|piece| self.lowered(piece))
            .collect()
    }
}

/// The unit of what a variable, parameter, attribute or key holds. `has_name` tells whether the
/// module also has a given name, as `time_max` beside `time_min`.
pub fn of_value(name: &str, has_name: &dyn Fn(&str) -> bool) -> Option<Reading> {
    let parts = Parts::of(name);
    let words = parts.words();
    if let [only] = words[..]
        && WORDS
            .unit(only)
            .is_some_and(|word| word.strength == Strength::Usual)
        && !WORDS.lists("alone", only)
    {
        return None;
    }
    // `ASEC2RAD` is a factor, and `height2_m` the second of its kind.
    let is_factor = matches!(parts.written[..], [.., from, to] if from.ends_with('2') && name.ends_with(&format!("2{to}")) && !name.contains(char::is_lowercase));
    // `px_to_mm` is a factor too, and `nose_to_cm` ends at a centre of mass.
    let is_goal = matches!(words[..], [_, .., "to", last] if WORDS.unit(last).is_some());
    if WORDS.lists("flags", words.first()?) && words.len() > 1 || is_factor || is_goal {
        return None;
    }
    let is_minimum = || {
        let stem = &name[..name.len().saturating_sub(3)];
        name.is_ascii()
            && words.last() == Some(&"min")
            && (["max", "MAX", "Max"]
                .iter()
                .any(|twin| has_name(&format!("{stem}{twin}")))
                // A time step or a constant is far more often a lower limit.
                || stem.trim_matches('_').ends_with("dt")
                || name.ends_with("MIN") && !words.contains(&"in") && !words.contains(&"max"))
    };
    // `time_add_H` is about hydrogen.
    let is_other_symbol = |unit: Unit| {
        matches!(name.as_bytes(), [.., b'_', b'H' | b'S' | b'M' | b'G'])
            && name.contains(char::is_lowercase)
            && unit.parts().len() == 1
    };
    // `chargingkW` has been cut before its last capital, and `j0_A_m2` is a current density.
    let is_rest_of_unit = || match parts.written[..] {
        [.., before, last] if name.ends_with(&format!("{before}{last}")) => {
            let prefix = before.chars().next_back().filter(|_| before.len() > 1);
            prefix == Some('k') && WORDS.unit(&format!("k{last}").to_lowercase()).is_some()
        }
        [_, .., symbol, last] if last.ends_with(['2', '3']) => {
            matches!(
                symbol.as_bytes(),
                [b'A' | b'N' | b'C'] | [b'a'..=b'z', b'A'..=b'Z']
            ) && WORDS.unit(parts.lowered(symbol)).is_none()
        }
        _ => false,
    };
    // `log_pressure_bar` is a logarithm, and `log_interval_s` is not.
    let is_logarithm = |unit: Unit| {
        let is_of_a_log = [Base::Time, Base::Information].map(|base| unit.dimension().is(base));
        words.len() > 2 && words[0] == "log" && !is_of_a_log.contains(&true)
    };
    // `dt_h` beside `dt_l` is the higher of two.
    let is_one_of_a_series = || match name.as_bytes() {
        [.., b'_', own @ b'a'..=b'z'] => "lvwabxyz".bytes().any(|other| {
            other != *own && has_name(&format!("{}{}", &name[..name.len() - 1], char::from(other)))
        }),
        _ => false,
    };
    let is_inlet = name
        .strip_suffix("_in")
        .is_some_and(|stem| has_name(&format!("{stem}_out")));
    let reading = in_words(&words).filter(|reading| {
        !(is_inlet
            || is_one_of_a_series()
            || is_rest_of_unit()
            || is_logarithm(reading.unit)
            || has_other_prefix(name)
            || is_other_symbol(reading.unit)
            || reading.unit.text() == "min" && is_minimum())
    })?;
    // `delta_degC` is the unit itself.
    if matches!(words[..], ["delta", _]) && parse(name, &|_| None).is_ok() {
        return None;
    }
    Some(if reading.unit.has_offset() && is_difference(name) {
        reading.unit.difference().into()
    } else {
        by_case(reading, &parts)
    })
}

/// Whether a symbol's case makes it another unit than its word, as in `current_MA`.
fn has_other_prefix(name: &str) -> bool {
    let is_other = |piece: &str| {
        let reading = WORDS.unit_in_any_case(piece.as_bytes())?.reading()?;
        let exact = parse(piece, &|_| None).ok()?.unit;
        Some(reading.contradicts(exact.into()) && !exact.dimension().is(Base::Information))
    };
    let mut pieces = name.split('_').skip(1).filter(|it| it.len() > 1);
    name.contains(char::is_lowercase)
        && pieces.any(|piece| piece.contains(char::is_uppercase) && is_other(piece) == Some(true))
}

/// `power_mW` has only one meaning, unless all of the name is in capitals.
fn by_case(reading: Reading, parts: &Parts) -> Reading {
    let last = parts.written.last().copied().unwrap_or_default();
    if let Some(bytes) = bytes_per_second(last) {
        return bytes;
    }
    let is_cased = last.contains(char::is_uppercase) && parts.name.contains(char::is_lowercase);
    let is_data = reading.unit.dimension().exponent(Base::Information) != Exponent::ZERO;
    let exact = || {
        parse(last, &|_| None)
            .ok()
            .filter(|found| reading.units().any(|unit| unit.same_as(found.unit)))
    };
    match (reading.also.is_some() && is_cased && !is_data)
        .then(exact)
        .flatten()
    {
        Some(found) => found.unit.into(),
        None => reading,
    }
}

/// `MBps`, whose capital B is a byte.
pub fn bytes_per_second(written: &str) -> Option<Reading> {
    let amount = written
        .strip_suffix("ps")
        .filter(|it| it.len() == 2 && it.ends_with('B'))?;
    of_words(&[&amount.to_lowercase(), "per", "s"])
}

fn in_words(words: &[&str]) -> Option<Reading> {
    let is_qualifier = |word: &&&str| WORDS.lists("qualifiers", word);
    let qualified = &words[..words.len() - words.iter().rev().take_while(is_qualifier).count()];
    let leading = || {
        let is_continued = words
            .get(1)
            .is_some_and(|next| WORDS.lists("continuations", next));
        let word = WORDS
            .unit(words[0])
            .filter(|word| word.strength > Strength::Short || words[0] == "bytes")?;
        let names_another = words[1..].iter().any(|other| WORDS.unit(other).is_some());
        (is_continued && !names_another).then(|| word.reading())?
    };
    at_end(qualified).or_else(|| at_end(words)).or_else(leading)
}

/// The unit that `words` end in.
fn at_end(words: &[&str]) -> Option<Reading> {
    let (mut stem, word, mut reading) = last_unit(words)?;
    let mut strength = word.strength;
    let is_per = stem.last() == Some(&"per");
    match last_unit(&stem[..stem.len() - usize::from(is_per)]) {
        Some((before, above, numerator)) if is_per || is_ratio(stem, above, numerator, reading) => {
            // `ms_per_s` is a factor.
            if numerator.unit.dimension() == reading.unit.dimension()
                || !is_per && (above.kind == "singular" || is_counted(before))
            {
                return None;
            }
            (stem, reading) = (before, numerator.over(reading)?);
            strength = if is_per {
                Strength::Long
            } else {
                Strength::Usual
            };
        }
        _ if word.kind == "singular" => return None,
        _ => {}
    }
    if let [rest @ .., "in"] = stem {
        (stem, strength) = (
            rest,
            if rest.is_empty() {
                Strength::Short
            } else {
                strength.max(Strength::Usual)
            },
        );
    }
    (is_meant(stem, word, strength) && !is_label(stem, reading)).then_some(reading)
}

/// `n_bytes_day` counts the bytes of a field.
fn is_counted(stem: &[&str]) -> bool {
    stem.last().is_some_and(|last| WORDS.lists("counts", last))
}

/// `km_h` and `kg_m3`, which have no `per`.
fn is_ratio(stem: &[&str], above: Word, numerator: Reading, below: Reading) -> bool {
    let dimension = below.unit.dimension();
    let is_divisor = dimension.is(Base::Time)
        || dimension.exponent(Base::Length) > Exponent::ONE
            && dimension.exponent(Base::Mass) == Exponent::ZERO;
    is_divisor
        && !numerator.unit.dimension().is(Base::Time)
        && above.kind != "singular"
        // `watt_hours`
        && !(dimension.is(Base::Time) && ["power", "current"].contains(&above.kind))
        && stem.last() != Some(&"in")
        // `k_min` and `v_ms` begin with a symbol of their own.
        && (stem.len() > 1 || above.strength > Strength::Short || !dimension.is(Base::Time))
}

/// The last unit word with its prefix or power, and the words before those.
fn last_unit<'w, 't>(words: &'w [&'t str]) -> Option<(&'w [&'t str], Word, Reading)> {
    let (&last, stem) = words.split_last()?;
    let word = WORDS.unit(last)?;
    let long = |word: Word| Word {
        strength: Strength::Long,
        ..word
    };
    let power = |exponent: i32| {
        word.reading()?
            .unit
            .pow(exponent.into())
            .filter(|_| word.kind == "length")
            .map(Reading::from)
    };
    match stem {
        [before @ .., "sq" | "square"] => Some((before, long(word), power(2)?)),
        [before @ .., "cu" | "cubic"] => Some((before, long(word), power(3)?)),
        [before @ .., "degrees" | "degree" | "deg" | "°"] if word.kind == "temperature" => {
            Some((before, long(word), word.reading()?))
        }
        // `m_bps` and `bandwidth_m_hz` have a loose prefix.
        [.., "k" | "m" | "g"] if word.kind == "bitrate" => None,
        [.., "k" | "m" | "g" | "u"]
            if WORDS.lists("prefixed", word.spelling)
                && !(stem.len() == 1 && word.strength < Strength::Long) =>
        {
            None
        }
        [before @ .., prefix] if PREFIXES.contains(prefix) => {
            let joined = WORDS.unit(&format!("{prefix}{last}"))?;
            Some((before, joined, joined.reading()?))
        }
        _ => Some((stem, word, word.reading()?)),
    }
}

fn is_meant(stem: &[&str], word: Word, strength: Strength) -> bool {
    let is_vouched = || {
        stem.iter()
            .any(|other| WORDS.vouches(other.trim_end_matches(|c: char| c.is_ascii_digit()), word))
    };
    let is_denied = || {
        word.strength < Strength::Long
            && strength == word.strength
            && stem.iter().any(|other| WORDS.denies(other, word))
    };
    let is_telling = |symbol: &str| {
        WORDS.lists("counts", symbol)
            || word.kind == "time" && symbol.trim_end_matches(|c: char| c.is_ascii_digit()) == "t"
    };
    match strength {
        _ if WORDS.lists("calendar", word.spelling) && word.kind == "time" => is_vouched(),
        Strength::Long => true,
        Strength::Usual => {
            is_vouched()
                || !is_denied()
                    && !matches!(stem, [symbol] if symbol.len() <= 2 && !is_telling(symbol))
        }
        Strength::Short => is_vouched(),
    }
}

/// Whether the unit only tells which thing is meant, as in `rain_24_hours` and `num_samples_ms`.
fn is_label(stem: &[&str], reading: Reading) -> bool {
    let names_another = |other: &&str| {
        let word = WORDS.unit(other).filter(|word| {
            word.strength > Strength::Short || word.kind == "singular" || *other == "bytes"
        });
        word.and_then(Word::reading)
            .is_some_and(|other| other.unit.dimension() == reading.unit.dimension())
    };
    let is_amount =
        |last: &&str| last.starts_with(|c: char| c.is_ascii_digit()) || WORDS.lists("labels", last);

    // `dose_mg_kg` and `watt_hours` are in two units, in a way that they do not tell.
    let is_compound = |last: &&str| {
        WORDS.unit(last).is_some_and(|word| {
            word.strength > Strength::Short
                || (last.len() > 1 || word.kind == "mass" && stem.len() > 1)
                    && !WORDS.lists("homonyms", last)
                    && (stem.len() > 1 || last.len() > 3)
        })
    };
    let is_per = |last: &&str| WORDS.lists("per_next", last) && reading.unit.parts().len() == 1;
    // `KT_TO_MPS` is a factor, and `ra_rad_or_deg` is in either.
    let is_factor = matches!(stem, [.., from, "to" | "or"] if WORDS.unit(from).is_some());
    stem.last()
        .is_some_and(|last| is_amount(last) || is_compound(last))
        || is_factor
        || stem.len() > 1 && WORDS.lists("counts", stem[0])
        || stem.contains(&"per")
        || !reading.unit.dimension().is(Base::Time)
            && (stem.iter().any(|word| WORDS.lists("per_unit", word))
                || stem.last().is_some_and(is_per))
        || stem.iter().any(names_another)
}

/// The two units of `ft_to_m` or `deg2rad`, if they are of one dimension.
pub fn from_and_to(name: &str) -> Option<(Reading, Reading)> {
    let parts = Parts::of(name);
    let mut words = parts.words();
    words.retain(|word| !["convert", "factor", "conversion", "conv"].contains(word));
    let joined = match words[..] {
        [only] => Some(only),
        // `DEG2RAD` has been cut after its 2.
        _ => Some(parts.lower.trim_matches('_')).filter(|all| !all.contains('_')),
    };
    if let Some((from, to)) = joined.and_then(|all| all.split_once('2')) {
        words = SmallVec::from_slice(&[from, "to", to]);
    }
    pair(&words, &["to", "2"])
}

/// The unit that a function of this name converts from.
pub fn converted_by(name: &str) -> Option<Reading> {
    match name {
        "radians" => Some(known("deg").into()),
        "degrees" => Some(known("rad").into()),
        _ => Some(from_and_to(name)?.0),
    }
}

/// The two units of `SECONDS_PER_HOUR` or `SECONDS_IN_A_DAY`, in the order of its conversion.
pub fn per(name: &str) -> Option<(Reading, Reading)> {
    let parts = Parts::of(name);
    let mut words = parts.words();
    words.retain(|word| !["a", "an", "one", "num", "n"].contains(word));
    pair(&words, &["per", "in"]).map(|(above, below)| (below, above))
}

/// Whether the name of a factor may as well be read the other way round, as `HOUR_IN_MS` is.
pub fn is_reversible(name: &str) -> bool {
    let parts = Parts::of(name);
    let words = parts.words();
    words.contains(&"in") && !words.contains(&"to") && !words.contains(&"per")
}

/// Whether `name` implies no unit, and yet ends in another one than `reading`, as `initial_year` does.
pub fn hints_against(name: &str, reading: Reading) -> bool {
    let parts = Parts::of(name);
    let last = parts.words().last().and_then(|last| WORDS.unit(last));
    let hint = last.filter(|word| WORDS.lists("calendar", word.spelling));
    hint.and_then(Word::reading)
        .is_some_and(|hint| hint.contradicts(reading))
        && of_value(name, &|_| false).is_none()
}

/// `width_in` may be an inlet, `period_min` a minimum, and `massG` that of a gimbal.
pub fn ends_in_homonym(name: &str) -> bool {
    let parts = Parts::of(name);
    let words = parts.words();
    words
        .last()
        .is_some_and(|last| WORDS.lists("homonyms", last) || last.len() == 1 && !name.contains('_'))
}

/// Whether `name` ends in `_min`, and `other` is the rest of it, or has that word where it is no unit.
pub fn is_minimum_of(name: &str, other: &str) -> bool {
    let (ours, theirs) = (Parts::of(name), Parts::of(other));
    let (ours, theirs) = (ours.words(), theirs.words());
    let Some((&"min", stem)) = ours.split_last() else {
        return false;
    };
    *stem == *theirs
        || theirs
            .split_last()
            .is_some_and(|(_, stem)| stem.contains(&"min"))
}

/// `ms`, `deg` and `mhz`, which as often as not name a variable that holds something else.
pub fn is_loose_abbreviation(name: &str) -> bool {
    let word = name.trim_matches('_');
    WORDS.unit_in_any_case(word.as_bytes()).is_some()
        && (word.len() <= 3
            || ["alone", "loose"]
                .iter()
                .any(|list| WORDS.lists(list, &word.to_ascii_lowercase())))
}

/// What else `size_gb` or `SPEED_MBPS` may be in, since its case does not tell bits from bytes.
pub fn with_other_b(name: &str, unit: Unit) -> Option<Reading> {
    let parts = Parts::of(name);
    let last = parts.words().last().map(|&it| it.to_owned())?;
    let has_one_case = !name.contains(char::is_lowercase) || name.ends_with(&last);
    // People write `Gb` for either.
    let has_one_case = has_one_case || name.ends_with('b');
    if !has_one_case || !WORDS.lists("bits_or_bytes", &last) {
        return None;
    }
    let prefix = &last[..1];
    let other = if last.ends_with("ps") {
        of_words(&[&format!("{prefix}b"), "per", "s"])?
    } else {
        of_words(&[&format!("{prefix}bit")])?
    };
    Some(other).filter(|other| other.unit.dimension() == unit.dimension())
}

fn pair(words: &[&str], links: &[&str]) -> Option<(Reading, Reading)> {
    let link = (1..words.len()).find(|&index| links.contains(&words[index]))?;
    let (first, second) = (of_words(&words[..link])?, of_words(&words[link + 1..])?);
    (first.unit.dimension() == second.unit.dimension()).then_some((first, second))
}

/// The unit of what a function gives, or with `true` of what it takes. A name that is only a unit
/// makes something of such an amount, as `hours(3)` does, unless it takes nothing.
pub fn of_function(name: &str, takes_something: bool) -> Option<(Reading, bool)> {
    let parts = Parts::of(name);
    let words = parts.words();
    match words[..] {
        [] => None,
        [verb, _, ..] if WORDS.lists("setters", verb) && takes_something => {
            Some((at_end(&words)?, true))
        }
        ["to" | "as" | "in", ref unit @ ..] => {
            Some((at_end(unit).filter(|_| unit.len() == 1)?, false))
        }
        [verb, ..] if WORDS.lists("flags", verb) || WORDS.lists("movers", verb) => None,
        [_] if takes_something => None,
        // `trading_days(start, end)` gives dates.
        [.., last, "days"]
            if takes_something
                && !["in", "to", "as", "num", "count"].contains(&last)
                && !is_duration(name) =>
        {
            None
        }
        // `candle_from_observed_minutes`
        [ref stem @ .., link, _]
            if takes_something && stem.contains(&"from") && !["to", "in", "as"].contains(&link) =>
        {
            None
        }
        [_] => Some((of_value(name, &|_| false)?, false)),
        [ref stem @ .., "to", unit] if !stem.iter().any(|word| WORDS.unit(word).is_some()) => {
            Some((at_end(&[unit])?, false))
        }
        _ => Some((by_case(at_end(&words)?, &parts), false)),
    }
}

/// The unit that all of `words` spell.
pub fn of_words(words: &[&str]) -> Option<Reading> {
    let whole = |side| {
        last_unit(side)
            .filter(|(stem, ..)| stem.is_empty())
            .map(|(.., reading)| reading)
    };
    match words.iter().position(|&word| word == "per") {
        Some(link) => whole(&words[..link])?.over(whole(&words[link + 1..])?),
        None => whole(words),
    }
}

/// The unit that a type is named after: `Meters`, `MetersPerSecond`, `DelayMs`.
pub fn of_type(name: &str) -> Option<Reading> {
    of_value(name, &|_| false).filter(|_| at_end(&Parts::of(name).words()).is_some())
}

/// Whether `name` has a word such as `rise` or `error`, so that its temperature is no reading.
pub fn is_difference(name: &str) -> bool {
    let parts = Parts::of(name);
    parts
        .words()
        .iter()
        .any(|word| WORDS.lists("differences", word))
}

/// Whether `name` has a word for a length of time. Without one, its minutes, hours or days may as
/// well say which times are meant, as in `off_hours` and `time_hr`.
pub fn is_duration(name: &str) -> bool {
    let parts = Parts::of(name);
    let is_length = |word: &&str| WORDS.lists("time", word) && !WORDS.lists("moments", word);
    parts.words().iter().any(is_length)
}

/// Whether `name` is one word, and so nothing but the unit that it implies.
pub fn is_symbol(name: &str) -> bool {
    Parts::of(name).written.len() == 1
}

/// The same for any number of words: `MICRO_SECONDS`.
pub fn is_only_unit(name: &str) -> bool {
    of_words(&Parts::of(name).words()).is_some()
}

/// Whether a constant is the size of the unit in its name, as in `KB = 1024` and `POOL_GB = 1024**3`.
pub fn is_size(name: &str, unit: Unit, value: f64) -> bool {
    let is_near = |factor: f64| {
        [factor, factor.recip()]
            .iter()
            .any(|size| (value / size - 1.0).abs() < 0.03)
    };
    // Up to here a factor is as likely an amount: `LIMIT_KB = 1024`, `RETRY_MINUTES = 60`.
    const LARGEST_AMOUNT: f64 = 1024.0;
    let is_exact = |factor: f64| value > LARGEST_AMOUNT && (value / factor - 1.0).abs() < 1e-9;
    let fits = |factor| is_exact(factor) || is_symbol(name) && is_near(factor);
    unit.peers().iter().any(|&(_, factor)| fits(factor))
}

#[cfg(test)]
mod tests;
