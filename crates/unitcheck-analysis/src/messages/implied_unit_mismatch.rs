use ruff_text_size::TextRange;
use unitcheck_units::{Conversion, Unit, known};

use super::{Clash, label, operation, shown, written};
use crate::ids::{In, ModuleId};
use crate::judge::Meeting;
use crate::program::Modules;
use crate::report::{Finding, Label, Rule};
use crate::value::{Clue, Number, Quantity, Source};

/// Gives `milliseconds` for `ms`, where a unit has such a name.
pub type UnitName = fn(Unit) -> Option<&'static str>;

pub fn finding(
    clash: &Clash,
    conversion: Conversion,
    numbers: &[Number],
    name: UnitName,
) -> Finding {
    let (found, expected) = match converter(clash) {
        Some(function) => (
            format!(
                "`{function}` is named as taking {}",
                spelled(clash.found.unit, name)
            ),
            format!("as giving {}", spelled(clash.expected.unit, name)),
        ),
        None => (side(clash.found, name), expectation(clash, name)),
    };
    let is_needless = conversion.factor == 1.0 && conversion.offset == 0.0;
    // `radians(radians(x))`
    let is_repeated = clash.found.clue.as_deref().is_some_and(|clue| {
        clue.source == Source::Contract && expected.starts_with(&format!("`{}` ", clue.subject))
    }) && clash.expected_at.is_none();
    let message = match numbers {
        [] if is_repeated => format!("{found} already, but is applied once more"),
        [] if converter(clash).is_some() => format!("{found} and {expected}, but converts nothing"),
        [] => format!("{found}, but {expected}"),
        _ if is_needless => format!(
            "{found} and {expected}, but it is converted by {}",
            steps(numbers)
        ),
        // The offset of `(f - 32) * 9 / 5` is right, and the factor is not.
        [offset] if offset.operand.is_none() && clash.found.numbers.has_factors() => {
            format!("{found} and {expected}, but this formula is not that conversion")
        }
        _ => format!(
            "{found} and {expected}, but {} is not that conversion",
            steps(numbers)
        ),
    };
    let mend = match numbers {
        _ if is_needless => "leave the conversion out".into(),
        [] if is_repeated => "leave one of the two conversions out".into(),
        [] if is_converted_to_own_unit(clash) => "leave the call out".into(),
        [] => operation(conversion),
        _ => format!("{} instead", operation(conversion)),
    };
    let mut finding = Finding::new(Rule::ImpliedUnitMismatch, message, clash.range);
    let clues = [clash.found, clash.expected].map(|side| side.clue.as_deref());
    for clue in clues.iter().flatten() {
        finding
            .labels
            .extend(clue_label(clash.modules, clash.module.id, clue));
    }
    for side in [clash.found, clash.expected]
        .iter()
        .filter(|side| side.clue.is_none())
    {
        let text = format!("`{}` is declared here", side.unit);
        finding.labels.extend(
            side.origin
                .and_then(|origin| label(clash.modules, clash.module.id, origin, text)),
        );
    }
    let doubtful = clues
        .into_iter()
        .flatten()
        .filter(|clue| clue.source > Source::Use)
        .max_by_key(|clue| clue.source);
    finding.with_help(doubtful.map_or(mend.clone(), |clue| {
        format!("{mend}, or {}", correction(clue))
    }))
}

/// A name whose own docstring, comment or type says otherwise.
pub fn contradiction(
    modules: &Modules,
    reader: ModuleId,
    named: &Clue,
    stated: &Clue,
    name: UnitName,
) -> Finding {
    let message = format!(
        "{}, but its {} says {}",
        statement(named, name),
        noun(stated.source),
        spelled(stated.unit, name)
    );
    let mut finding = Finding::new(Rule::ImpliedUnitMismatch, message, named.at.id);
    finding.labels.extend(
        [named, stated]
            .into_iter()
            .filter_map(|clue| clue_label(modules, reader, clue)),
    );
    finding.with_help(format!("rename it, or correct the {}", noun(stated.source)))
}

/// A constant such as `FT_TO_M` that is not that factor.
pub fn wrong_factor(
    constant: &str,
    value: f64,
    (from, to): (Unit, Unit),
    right: Conversion,
    range: TextRange,
) -> Finding {
    let message = format!(
        "`{constant}` is named as the factor from `{from}` to `{to}`, which is {}, but it is {}",
        shown(right.factor),
        shown(value)
    );
    Finding::new(Rule::ImpliedUnitMismatch, message, range)
        .with_help("correct its value, or rename it")
}

/// `temperature_c - 273.15`
pub fn below_absolute_zero(
    reading: &Quantity,
    amount: f64,
    range: TextRange,
    name: UnitName,
) -> Finding {
    let message = format!(
        "{}, but {} is taken from it as if it were in kelvins",
        side(reading, name),
        shown(amount)
    );
    let help = reading
        .clue
        .as_deref()
        .map(|clue| format!("add it to get kelvins, or {}", correction(clue)));
    Finding {
        help,
        ..Finding::new(Rule::ImpliedUnitMismatch, message, range)
    }
}

fn steps(numbers: &[Number]) -> String {
    match numbers {
        [offset] if offset.operand.is_none() => shown(offset.written),
        _ => written(numbers),
    }
}

fn expectation(clash: &Clash, name: UnitName) -> String {
    let unit = spelled(clash.expected.unit, name);
    match (clash.meeting, clash.expected_at) {
        _ if documented(clash.found).is_some()
            && documented(clash.found) == documented(clash.expected) =>
        {
            format!("another docstring says {unit}")
        }
        _ if clash.expected.is_implied() => side(clash.expected, name),
        (Meeting::Argument { function, .. }, None) => {
            let module = function
                .module
                .library_name()
                .filter(|&module| module != "builtins");
            let tree = &clash.modules.module(function.module).tree;
            let class = tree
                .class_of(function.id)
                .map(|class| tree[tree[class].name].as_str());
            let callee = clash.callee().unwrap_or_default();
            match class.filter(|&class| class != callee).or(module) {
                Some(owner) => format!("`{owner}.{callee}` takes {unit}"),
                None => format!("`{callee}` takes {unit}"),
            }
        }
        (_, Some(_)) if clash.expected.clue.is_some() => side(clash.expected, name),
        (_, Some(_)) => format!("the other operand is in {unit}"),
        (Meeting::Pure, _) => "a pure number is needed here".into(),
        _ => format!("it must be in {unit} here"),
    }
}

/// `degrees(angle_deg)`
fn is_converted_to_own_unit(clash: &Clash) -> bool {
    let Meeting::Argument { function, .. } = clash.meeting else {
        return false;
    };
    let tree = &clash.modules.module(function.module).tree;
    let is_usual = |unit: Unit| {
        [known("deg"), known("rad")]
            .iter()
            .any(|it| it.same_as(unit))
    };
    function.module.is_library()
        && tree.is_decorated(function.id, "converts")
        && is_usual(clash.found.unit)
}

/// The function whose name gave both units, as `ft_to_m` does.
fn converter<'c>(clash: &'c Clash) -> Option<&'c str> {
    let (found, expected) = (
        clash.found.clue.as_deref()?,
        clash.expected.clue.as_deref()?,
    );
    let is_one_name = found.source == Source::Name && found.at == expected.at;
    (is_one_name
        && matches!(clash.meeting, Meeting::Result)
        && found.unit.same_as(clash.found.unit))
    .then_some(&found.subject)
}

/// The name whose docstring gave `value` the very unit that it has.
fn documented(value: &Quantity) -> Option<&str> {
    let clue = value.clue.as_deref()?;
    (clue.source == Source::Docstring && clue.unit.same_as(value.unit)).then_some(&clue.subject)
}

fn side(value: &Quantity, name: UnitName) -> String {
    match value.clue.as_deref() {
        Some(clue) if clue.unit.same_as(value.unit) => statement(clue, name),
        Some(clue) => format!(
            "{}, which puts this value in `{}`",
            statement(clue, name),
            value.unit
        ),
        None => format!("this value is in {}", spelled(value.unit, name)),
    }
}

fn statement(
    Clue {
        source,
        subject,
        unit,
        ..
    }: &Clue,
    name: UnitName,
) -> String {
    let unit = spelled(*unit, name);
    match source {
        Source::Contract => format!("`{subject}` gives {unit}"),
        Source::Use => format!("`{subject}` has been passed as {unit}"),
        Source::Name => format!("`{subject}` is named as {unit}"),
        Source::Label => format!("`{subject}` is labelled as {unit}"),
        Source::Text => format!("the text shows it as {unit}"),
        _ => format!("the {} of `{subject}` says {unit}", noun(*source)),
    }
}

pub fn noun(source: Source) -> &'static str {
    match source {
        Source::Contract => "library",
        Source::Use => "use",
        Source::Type => "type",
        Source::Docstring => "docstring",
        Source::Comment => "comment",
        Source::Label => "label",
        Source::Name => "name",
        Source::Text => "text",
    }
}

fn correction(clue: &Clue) -> String {
    match clue.source {
        Source::Name => format!("rename `{}`", clue.subject),
        Source::Text => "correct the text".into(),
        source => format!("correct the {} of `{}`", noun(source), clue.subject),
    }
}

fn spelled(unit: Unit, name: UnitName) -> String {
    name(unit).map_or_else(|| format!("`{unit}`"), str::to_owned)
}

fn clue_label(modules: &Modules, reader: ModuleId, clue: &Clue) -> Option<Label> {
    let In { module, id: range } = clue.at;
    let lowered = modules
        .module(module)
        .sipy
        .as_ref()
        .filter(|_| module != reader);
    let text = format!("`{}`, by its {}", clue.unit, noun(clue.source));
    Some(Label {
        file: module.file()?,
        range: lowered.map_or(range, |map| map.to_original(range)),
        text,
    })
}
