//! What is said of vectors, and of the functions that solvers are handed.

use ruff_text_size::TextRange;

use super::revealed_unit;
use crate::report::{Finding, Rule};
use crate::value::{Callable, Layout, OPEN, Value, Vector};

const MOST_RUNS_SHOWN: usize = 16;

/// `(km * 3, km/s * 3)`
pub fn notation(vector: &Vector) -> String {
    let run = |(indices, element): (std::ops::Range<u64>, &Value)| {
        let unit = revealed_unit::notation(element).unwrap_or_else(|| "?".into());
        match indices.end - indices.start {
            _ if indices.end == OPEN => format!("{unit}, ..."),
            1 => unit,
            count => format!("{unit} * {count}"),
        }
    };
    let axis = if vector.layout == Layout::Columns {
        " by column"
    } else {
        ""
    };
    let mut runs = Vec::from_iter(vector.runs().take(MOST_RUNS_SHOWN + 1).map(run));
    if let Some(last) = runs.get_mut(MOST_RUNS_SHOWN) {
        *last = "and more".into();
    }
    format!("({}){axis}", runs.join(", "))
}

pub fn wrong_length(range: TextRange, found: u64, expected: u64) -> Finding {
    let elements = if found == 1 { "element" } else { "elements" };
    let fault = if found < expected {
        "is missing"
    } else {
        "has no unit to meet"
    };
    let message = format!(
        "this has {found} {elements} and the vector that it meets has {expected}, so index {} {fault}",
        found.min(expected)
    );
    Finding::new(Rule::IncommensurableUnits, message, range)
}

pub fn wrong_unpacking(range: TextRange, length: u64, targets: u64) -> Finding {
    let message =
        format!("this vector has units for {length} elements, but is unpacked into {targets}");
    Finding::new(Rule::IncommensurableUnits, message, range)
}

pub fn no_such_index(range: TextRange, index: i64, length: u64) -> Finding {
    let message =
        format!("this vector has units for {length} elements, and none for index {index}");
    Finding::new(Rule::IncommensurableUnits, message, range)
}

/// How `value` is declared.
fn declaration(value: &Value) -> String {
    let quoted = |element: &Value| {
        format!(
            "\"{}\"",
            revealed_unit::notation(element).unwrap_or_else(|| "...".into())
        )
    };
    let Some(vector) = value.as_vector() else {
        return quoted(value);
    };
    let units = match vector
        .items()
        .filter(|items| (2..=4).contains(&items.len()))
    {
        Some(items) => format!("({})", Vec::from_iter(items.iter().map(quoted)).join(", ")),
        None => {
            let run = |(indices, element): (std::ops::Range<u64>, _)| {
                format!("({},) * {}", quoted(element), indices.end - indices.start)
            };
            Vec::from_iter(vector.runs().map(run)).join(" + ")
        }
    };
    format!("Annotated[np.ndarray, {units}]")
}

/// Rewords a finding on what `function` gives, where `solver` needs `needed`.
pub fn of_result(
    finding: &mut Finding,
    function: &str,
    solver: &str,
    given: &Value,
    needed: &Value,
) {
    let [gives, needs] = [given, needed].map(|value| spelled(value).unwrap_or_default());
    if finding.rule == Rule::UnconvertibleValue {
        finding.message = format!(
            "`{function}` gives `{gives}`, but by the units of its parameters `{solver}` needs `{needs}`"
        );
        finding.help = Some(format!(
            "declare its result as `{}`, and put it under `@impunity`",
            declaration(needed)
        ));
    } else {
        finding.message = format!(
            "`{solver}` needs `{function}` to give `{needs}`: {}",
            finding.message
        );
        finding.help = Some(match solver {
 "odeint" => "`odeint` passes the state first and the time second, unless it is given `tfirst=True`".into(),
 _ => format!("its result must be `{}`", declaration(needed)),
 });
    }
    finding.labels.clear();
}

/// Rewords a finding on a further function, such as an event, which `solver` needs to be `wanted`.
pub fn of_parameters(finding: &mut Finding, function: &str, solver: &str, wanted: &Callable) {
    if finding.rule == Rule::UnconvertibleValue {
        let quoted = |value: &Value| format!("`{}`", spelled(value).as_deref().unwrap_or("?"));
        let passed = Vec::from_iter(wanted.parameters.iter().map(quoted)).join(" and ");
        let (needs, parts) = match wanted.returns.holds_unit() {
            true => (
                format!(" and needs {} back", quoted(&wanted.returns)),
                "parameters and result",
            ),
            false => (String::new(), "parameters"),
        };
        finding.message = format!(
            "`{solver}` passes {passed} to `{function}`{needs}, but it works in other units"
        );
        finding.help = Some(format!(
            "declare its {parts} in those units, and put it under `@impunity`"
        ));
        finding.labels.clear();
    }
}

fn spelled(value: &Value) -> Option<String> {
    let units = value.to_vector().map(|vector| notation(&vector));
    units.or_else(|| revealed_unit::notation(value))
}
