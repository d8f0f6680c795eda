//! Electronvolts times a charge are joules: that charge can only be the electron's.

use unitcheck_units::{Base, Exponent, Unit, known};

pub fn counts_electronvolts(unit: Unit) -> bool {
    unit.parts().iter().any(|&(part, power)| {
        let name = part.text();
        power > Exponent::ZERO
            && (name.ends_with("eV") || name.contains("electron") && name.contains("volt"))
    })
}

pub fn joules_per_electronvolt() -> Option<Unit> {
    known("J").over(known("eV"))
}

/// The unit of `energy * e`, in either order.
pub fn product(left: Unit, right: Unit) -> Option<Unit> {
    let converts = |energy, charge: Unit| {
        // Every product comes here, and the first test spares nearly all of them the look-up.
        charge.dimension().exponent(Base::Current) == Exponent::ONE
            && charge.same_as(known("C"))
            && counts_electronvolts(energy)
    };
    let (energy, _) = [(left, right), (right, left)]
        .into_iter()
        .find(|&(energy, charge)| converts(energy, charge))?;
    energy.times(joules_per_electronvolt()?)
}
