use super::{Clash, named, operation, plain, shown, written};
use crate::judge::Mistake;
use crate::report::{Finding, Rule};
use crate::value::Number;
use crate::value::numbers::tolerances;

pub fn finding(clash: &Clash, mistake: &Mistake) -> Finding {
    let (from, to, gap) = (
        plain(clash.found.unit),
        plain(clash.expected.unit),
        clash.gap(),
    );
    let needed = |factor: f64| {
        let (plain, inverse) = (shown(factor), shown(1.0 / factor));
        if inverse.len() < plain.len() {
            format!("divide by {inverse}")
        } else {
            format!("multiply by {plain}")
        }
    };
    let exact = clash
        .found
        .unit
        .conversion_to(clash.expected.unit)
        .filter(|_| !clash.found.unit.same_as(clash.expected.unit));
    let instead = exact.map_or(
        "leave it out, or correct the declared unit".into(),
        operation,
    );
    let (numbers, message, help): (&[Number], _, _) = match mistake {
        Mistake::Inverted(numbers, factor) => {
            let help = match numbers[..] {
                [one] if (one.value / one.written - 1.0).abs() < tolerances::COMPUTED => {
                    "divide by it".into()
                }
                [one] if (one.value * one.written - 1.0).abs() < tolerances::COMPUTED => {
                    "multiply by it".into()
                }
                _ => needed(*factor),
            };
            (
                numbers,
                format!(
                    "{} converts {to} to {from}; {gap}: {help}",
                    written(numbers)
                ),
                format!(
                    "{} instead; if it is a multiplier, give it a name and the unit \"1\"",
                    needed(*factor)
                ),
            )
        }
        Mistake::Repeated(numbers, factor) => (
            numbers,
            format!(
                "{} converts {from} to {to} more than once; {gap}",
                written(numbers)
            ),
            format!("{} once", factor.map_or(instead, needed)),
        ),
        Mistake::Mistyped(number, factor) => {
            let numbers = std::slice::from_ref(number);
            (
                numbers,
                format!(
                    "{} is not the factor from {from} to {to}: {}",
                    written(numbers),
                    needed(*factor)
                ),
                "if the number is no conversion, give it a name and a unit".into(),
            )
        }
        Mistake::OtherBase(numbers, factor) => (numbers,
 format!("{} is not the factor from {from} to {to}: {}", written(numbers), needed(*factor)),
 "`k`, `M` and `G` are powers of 1000, and `Ki`, `Mi` and `Gi` of 1024; correct the number or the declared unit".into()),
Mistake::Needless(step) => {
            let what = if step.from.has_offset() || step.to.has_offset() {
                shown(step.numbers[0].written)
            } else {
                written(&step.numbers)
            };
            let message = format!(
                "{what} converts `{}` to `{}`, but this value is {} already, as it should be",
                step.from,
                step.to,
                named(clash.found.unit)
            );
            match clash.expected_at {
                Some(_) => (
                    &step.numbers,
                    format!(
                        "{what} converts `{}` to `{}`, but both operands are {}",
                        step.from,
                        step.to,
                        named(clash.found.unit)
                    ),
                    "convert both operands, or neither".into(),
                ),
                None => (&step.numbers, message, instead),
            }
        }
        Mistake::Offset(number) if exact.is_none() => {
            let message = format!(
                "{} shifts a temperature to another scale, but this value is {} already, as it should be",
                shown(number.written),
                named(clash.found.unit)
            );
            (std::slice::from_ref(number), message, instead)
        }
        Mistake::Offset(number) => (
            std::slice::from_ref(number),
            format!(
                "{}, as it is used here, does not convert {from} to {to}",
                shown(number.written)
            ),
            instead,
        ),
        Mistake::NoOffset(number) => {
            let numbers = std::slice::from_ref(number);
            (
                numbers,
                format!(
                    "{} converts the size of a degree, but {from} and {to} have different zeros",
                    written(numbers)
                ),
                instead,
            )
        }
        Mistake::AlreadyConverted => {
            let message = format!(
                "`{}` converts from {to}, but this value is {} already",
                clash.callee().unwrap_or("this"),
                named(clash.found.unit)
            );
            (
                &[],
                message,
                "leave the call out, or correct the declared unit".into(),
            )
        }
    };
    clash
        .finding_on(Rule::WrongConversion, message, numbers)
        .with_help(help)
}
