//! What Pint or astropy would raise at, and how their quantities are spoken of.

use ruff_text_size::TextRange;
use unitcheck_units::{Base, Unit};

use super::incommensurable_units::{sentence, way_out};
use super::{describe, label};
use crate::ids::In;
use crate::judge::Meeting;
use crate::program::{Module, Modules};
use crate::report::{Finding, Label, Rule};
use crate::syntax::ExprId;
use crate::value::{Carried, Carrier, Sureness, Tracking};

/// One of two things that a library will not have together.
#[derive(Clone, Copy)]
pub struct Side {
    /// None for a number without a unit.
    pub quantity: Option<Carried>,
    pub at: Option<TextRange>,
}

#[derive(Clone, Copy)]
pub struct Refusal<'a> {
    pub carrier: Carrier,
    pub found: Side,
    pub expected: Side,
    pub range: TextRange,
    pub meeting: Meeting,
    pub callee: Option<&'a str>,
    pub declared_at: Option<In<ExprId>>,
}

/// "`km`, a length", or "a length" where the unit is not known.
fn kind(carried: Carried) -> String {
    match carried.unit.dimension().name() {
        _ if carried.is_fixed() => describe(&carried.as_plain()),
        Some(name) => name.into(),
        None => format!("a multiple of `{}`", carried.unit),
    }
}

/// What a hover says.
pub fn description(carried: Carried) -> String {
    let article = if carried.carrier.is_pint() { "a" } else { "an" };
    let object = if carried.is_unit { "unit" } else { "quantity" };
    let unit = match carried.tracking {
        Tracking::Fixed => "",
        Tracking::Open(_) => ", in the unit that the caller chose",
        Tracking::Untracked => ", in a unit that is not followed",
    };
    let doubt = match carried.sureness {
        Sureness::Certain => "",
        Sureness::Converted => ", if what was converted is a quantity",
        Sureness::Tentative => ", if a factor of unknown unit is a pure number",
    };
    format!(
        "{}{unit}, as {article} {} {object}{doubt}",
        kind(carried),
        carried.carrier.name()
    )
}

/// `Quantity[km]`, or `Quantity[length]` where the unit is not known.
pub fn notation(carried: Carried) -> String {
    let class = if carried.is_unit { "Unit" } else { "Quantity" };
    if carried.is_fixed() {
        return format!("{class}[{}]", carried.unit);
    }
    let dimension = carried.unit.dimension().describe();
    format!(
        "{class}[{}]",
        dimension.trim_start_matches("a ").trim_start_matches("an ")
    )
}

impl Side {
    fn text(self) -> String {
        self.quantity.map_or("a bare number".into(), kind)
    }
}

impl Refusal<'_> {
    fn finding(
        &self,
        (modules, module): (&Modules, &Module),
        rule: Rule,
        message: &str,
    ) -> Finding {
        let message = format!("{message}, so {} raises", self.carrier.name());
        let mut finding = Finding::new(rule, message, self.range);
        let here = |side: Side| {
            Some(Label {
                file: module.id.file()?,
                range: side.at?,
                text: side.text(),
            })
        };
        finding
            .labels
            .extend([self.expected, self.found].into_iter().filter_map(here));
        let declared = |at| label(modules, module.id, at, "declared here".into());
        finding.labels.extend(self.declared_at.and_then(declared));
        finding
    }

    pub fn of_dimensions(&self, place: (&Modules, &Module)) -> Finding {
        let (found, mut expected) = (self.found.text(), self.expected.text());
        if self.found.quantity.is_none()
            && self
                .expected
                .quantity
                .is_some_and(|one| one.dimension().is_none())
        {
            expected = "a quantity".into();
        }
        let is_operand = self.expected.at.is_some() && self.meeting != Meeting::Request;
        let message = sentence(&found, &expected, self.meeting, self.callee, is_operand);
        Finding {
            help: self.help(is_operand),
            ..self.finding(place, Rule::IncommensurableUnits, &message)
        }
    }

    /// `what` is arithmetic on a reading in `unit`.
    pub fn of_reading(&self, place: (&Modules, &Module), what: &str, unit: Unit) -> Finding {
        let message = format!("{what} has no meaning on the scale of `{unit}`");
        let help = if self
            .found
            .quantity
            .into_iter()
            .chain(self.expected.quantity)
            .any(|side| side.is_unit)
        {
            format!(
                "write a reading as `Quantity(number, \"{unit}\")`, and a difference in `{}`",
                unit.difference()
            )
        } else {
            format!(
                "convert the reading to `K` first, or give a difference in `{}`",
                unit.difference()
            )
        };
        self.finding(place, Rule::OffsetUnitArithmetic, &message)
            .with_help(help)
    }

    fn help(&self, is_operand: bool) -> Option<String> {
        let (Some(found), Some(expected)) = (self.found.quantity, self.expected.quantity) else {
            return Some("give the number a unit".into());
        };
        let is_pint = self.carrier.is_pint();
        let is_celsius = |side: Carried| {
            side.unit
                .parts()
                .iter()
                .any(|(part, _)| ["deg_C", "deg_F", "Celsius", "Fahrenheit"].contains(&part.text()))
        };
        let [from, to] = [found, expected].map(|side| side.unit.without_angle());
        Some(match () {
            () if is_pint && found.dimension() == expected.dimension() => {
                "a difference and a reading are two things: convert to a `delta_` unit or `K` for the one, and add a reading for the other".into()
            }
            () if is_pint => return self.misread_name().or_else(|| way_out(from, to, is_operand)),
            () if to.is_one() && from.dimension().is_none() && ["sin", "cos", "tan"].contains(&self.callee.unwrap_or_default()) && found.unit.dimension().is(Base::Angle) => {
 "use NumPy's function, which takes an angle, or pass `.to_value(u.rad)`".into()
 }
 () if from.dimension() == to.dimension() => {
                "an angle is a dimension in astropy: multiply or divide by `u.rad`, or convert with `u.dimensionless_angles()`".into()
            }
            () if [found, expected].iter().all(|&side| is_celsius(side) || side.dimension().is(Base::Temperature)) => {
                "astropy converts between scales of temperature only with `equivalencies=u.temperature()`".into()
            }
            () => return self.misread_name().or_else(|| way_out(found.unit, expected.unit, is_operand)),
        })
    }

    /// A name that the library reads otherwise than most people do.
    fn misread_name(&self) -> Option<String> {
        let sides = self
            .found
            .quantity
            .into_iter()
            .chain(self.expected.quantity);
        sides
            .flat_map(|side| side.unit.parts())
            .find_map(|&(part, _)| {
                let usual = unitcheck_units::parse(part.text(), &|_| None).ok()?;
                let meant = match usual.ambiguity {
                    Some(ambiguity) if self.carrier.is_pint() => ambiguity.help,
                    _ if usual.everyday && usual.unit.dimension() != part.dimension() => {
                        format!("it is not {}", usual.unit.dimension().name()?)
                    }
                    _ => return None,
                };
                Some(format!(
                    "{} reads `{part}` as {}; {meant}",
                    self.carrier.name(),
                    part.dimension().describe()
                ))
            })
    }
}

/// Pint takes the hertz for one radian in a second.
pub fn turns_as_hertz(range: TextRange, from: Unit, to: Unit) -> Finding {
    let message = format!(
        "Pint converts `{from}` to `{to}` as if a hertz were one radian in a second, so 60 rpm are 6.28 Hz"
    );
    let help = if to.has_hertz() {
        "divide by `2 * pi` to count turns"
    } else {
        "multiply by `2 * pi` if the hertz count turns"
    };
    Finding::new(Rule::AmbiguousConversion, message, range).with_help(help)
}

/// A quantity is passed to converted code that takes plain numbers in `unit`.
pub fn would_be_scaled(range: TextRange, callee: &str, carrier: Carrier, unit: Unit) -> Finding {
    let message = format!(
        "`{callee}` takes plain numbers in `{unit}` and converts them, so it would scale this quantity"
    );
    let method = carrier.magnitude_method();
    Finding::new(Rule::UnconvertibleValue, message, range).with_help(format!(
        "pass its magnitude in `{unit}`, which `{method}` gives"
    ))
}
