//! How a product of powers is written.

use num_traits::{Signed, Zero};

use crate::Exponent;

/// Writes `kg*m^2/(s^3*A)`.
pub(crate) fn spell_product<'a>(factors: impl Iterator<Item = (&'a str, Exponent)>) -> String {
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for (name, exponent) in factors.filter(|(_, exponent)| !exponent.is_zero()) {
        let side = if exponent.is_positive() {
            &mut above
        } else {
            &mut below
        };
        let base = if name.starts_with(|c: char| c.is_ascii_digit()) || name.ends_with("Nm") {
            format!("({name})")
        } else {
            name.to_owned()
        };
        side.push(match exponent.abs() {
            power if power == Exponent::ONE => name.to_owned(),
            power if power.is_integer() => format!("{base}^{power}"),
            power => format!("{base}^({power})"),
        });
    }
    let above = if above.is_empty() {
        "1".to_owned()
    } else {
        above.join("*")
    };
    match below.as_slice() {
        [] => above,
        [only] => format!("{above}/{only}"),
        _ => format!("{above}/({})", below.join("*")),
    }
}
