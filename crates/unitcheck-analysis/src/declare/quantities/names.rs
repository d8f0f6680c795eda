//! What the dotted names of Pint, astropy and MetPy stand for.

use unitcheck_units::Dialect;

use crate::value::{Carried, Carrier, RegistryPart, Value};

/// Whether this is one of the libraries of quantities, or lies inside one.
pub fn is_library_path(path: &str) -> bool {
    ["pint", "astropy.units", "astropy.constants", "metpy.units"]
        .iter()
        .filter_map(|package| path.strip_prefix(package))
        .any(|rest| rest.is_empty() || rest.starts_with('.'))
}

pub fn is_quantity_class(name: &str) -> bool {
    name.ends_with("Quantity") || ["unyt_array", "unyt_quantity"].contains(&name)
}

/// Whether the instances of the class at `path` carry a unit, so that no factor may be put on them.
pub fn converts_itself(path: &str) -> bool {
    let Some((module, name)) = path.rsplit_once('.') else {
        return false;
    };
    let is_inside = |package: &&str| module.starts_with(package);
    let of_quantities = [
        "pint",
        "astropy",
        "metpy",
        "quantities",
        "unyt",
        "brian2",
        "openmm",
    ];
    is_quantity_class(name) && of_quantities.iter().any(is_inside)
        || name.starts_with(char::is_uppercase)
            && ["astropy.coordinates", "astropy.time"]
                .iter()
                .any(is_inside)
}

pub fn quantity_class(path: &str) -> Option<Carrier> {
    match path.split_once('.')? {
        (_, rest) if !rest.ends_with("Quantity") => None,
        ("pint", _) => Some(Carrier::PINT),
        ("metpy", _) => Some(Carrier::of(Dialect::MetPy)),
        ("astropy", "units.Quantity" | "units.quantity.Quantity") => Some(Carrier::ASTROPY),
        _ => None,
    }
}

/// The unit, constant, registry or class at `path`.
pub fn named_object(path: &str) -> Option<Value> {
    if let Some(carrier) = quantity_class(path).filter(|_| path.ends_with(".Quantity")) {
        return Some(Value::Registry(carrier, RegistryPart::Quantity));
    }
    let astropy = Carrier::ASTROPY;
    Some(match path {
        "astropy.units.Unit" => Value::Registry(astropy, RegistryPart::Unit),
        "pint.Unit" => Value::Registry(Carrier::PINT, RegistryPart::Unit),
        "pint.application_registry" => Value::Registry(Carrier::PINT, RegistryPart::Itself),
        "metpy.units.units" => Value::Registry(Carrier::of(Dialect::MetPy), RegistryPart::Itself),
        _ => match path.strip_prefix("astropy.")?.split_once('.')? {
            ("units", name) => {
                Carried::unit_object(astropy, astropy.dialect.attribute(name)?).into()
            }
            ("constants", name) => {
                let constant = Carried::fixed(astropy, astropy.dialect.constant(name)?);
                // `M_sun` and `pc` are units too.
                let unit = astropy.dialect.attribute(name);
                let is_size =
                    unit.is_some_and(|unit| unit.dimension() == constant.unit.dimension());
                Carried {
                    is_size,
                    ..constant
                }
                .into()
            }
            _ => return None,
        },
    })
}
