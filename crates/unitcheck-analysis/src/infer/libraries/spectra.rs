//! Fourier transforms: what becomes of readings in them, and what their frequencies count.

use unitcheck_units::{Exponent, Unit, define, known};

use crate::infer::calls::Call;
use crate::infer::walk::Walker;
use crate::value::{Quantity, Role, Value};

impl<'p> Walker<'_, 'p> {
    /// The result of a call, after `@spectrum`, `@signal` or `@cycles`.
    pub fn transformed(&self, call: &Call<'_, 'p>, result: Value) -> Value {
        let change = match () {
            () if self.is_marked(call.function, "spectrum") => spectrum,
            () if self.is_marked(call.function, "signal") => signal,
            () if self.is_marked(call.function, "cycles") => in_cycles,
            () => return result,
        };
        result.map_quantities(change)
    }
}

/// Amplitudes are differences. Those of readings count as `derived`, as no declared difference does.
fn spectrum(samples: &Quantity) -> Quantity {
    Quantity {
        derived: samples.derived || samples.unit.has_offset(),
        ..samples.as_difference()
    }
}

/// What comes back from the spectrum of readings may or may not have kept their mean.
fn signal(spectrum: &Quantity) -> Quantity {
    let is_degree = |scale: &Unit| scale.difference() == spectrum.unit;
    match ["degC", "degF"].map(known).into_iter().find(is_degree) {
        Some(unit) if spectrum.derived => Quantity {
            unit,
            role: Role::Empirical,
            derived: false,
            ..spectrum.clone()
        },
        _ => spectrum.clone(),
    }
}

/// The same unit spelled with the hertz, so that it is not taken for radians.
fn in_cycles(frequency: &Quantity) -> Quantity {
    let unit = frequency.unit;
    let is_hertz = |one: &Unit| one.same_as(unit);
    let named = || match unit.parts() {
        &[(step, power)] if power == -Exponent::ONE && !step.has_variables() => {
            let name = format!("cycles_per_{step}");
            define(&name, &format!("Hz * s / {step}"), &|_| None).ok()
        }
        _ => None,
    };
    let hertz = ["Hz", "kHz", "MHz", "GHz"].map(known);
    Quantity {
        unit: (hertz.into_iter().find(is_hertz))
            .or_else(named)
            .filter(is_hertz)
            .unwrap_or(unit),
        ..frequency.clone()
    }
}
