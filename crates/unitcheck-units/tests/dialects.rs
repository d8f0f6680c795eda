//! What the names and unit strings of Pint, MetPy, astropy and isqx mean.

use proptest::prelude::*;
use unitcheck_units::Dialect::{self, Astropy, Isqx, MetPy, Pint};
use unitcheck_units::{MAX_LENGTH, MAX_NESTING, System, Unit, define, known};

fn list(texts: &str) -> impl Iterator<Item = &str> {
    texts.split([',', '\n']).map(str::trim)
}

/// Each item is `text = a definition of ours`, or a text alone that must not be read.
fn check(items: &str, read: impl Fn(&str) -> Option<Unit>) {
    for item in list(items) {
        let Some((text, meaning)) = item.split_once(" = ") else {
            assert_eq!(read(item), None, "{item}");
            continue;
        };
        let expected = define("expected", meaning, &|_| None).unwrap();
        assert!(read(text).is_some_and(|it| it.same_as(expected)), "{item}");
    }
}

#[test]
fn pint_names_are_its_own() {
    let items = "Nm = m/g, mb = 1e-31 m^2, mbar = hPa, amps = 1e-18 m/s, cfm = 1e-17 m, ct = 0.2 g
        kts = knot, mins = min, ms = 1e-3 s, kilometers = km, μm = µm, KiB = 1024 B, RIU = 1
        mmHg = mmHg, degC = degC, delta_degF = degR, dimensionless = 1
        kNs, Ns, kgK, NM, kmh, deg_C, gpm, delta_K, mdegC
        dB, dBm, octave, acre, kiloacre, mil, ch, mHg, degRe";
    check(items, |text| Pint.unit(text));
    check(items, |text| Pint.attribute(text));
    check("Quantity, check, wraps, sys, _m, m/s, %", |it| {
        Pint.attribute(it)
    });
}

#[test]
fn pint_strings() {
    let items = "m/s**2 = m/s^2, m s^-1 = m/s, J/kg K = J*K/kg, J/(kg K) = J/(kg*K), 1/s = Hz
        m per s = m/s, m/s² = m/s^2, N·m = J, m**(1/2) = m^0.5, sq ft = ft^2, m cubed = m^3
        % = %, °C = degC, °C/m = K/m, 1/degF = 1/degR, degC*m/m = degC, degC*m/meter = K
        m2, m s-1, /s, 3 m, L/100km, J/kg (K), kg (m)**2, m**2**2, m**0, m+m, -m, foo/foo, (m";
    check(items, |text| Pint.unit(text));
}

#[test]
fn metpy_adds_names_and_powers() {
    let items = "gpm = m, kgpm = km, degrees_north = deg, °E = deg, K km-1 = K/km, m2 s-2 = J/kg
        /s = Hz, (m/s)2 = J/kg, hPa = hPa, dBZ, inH2O, g0";
    check(items, |text| MetPy.unit(text));
    check("m2 = m^2, gpm = m", |text| MetPy.attribute(text));
}

#[test]
fn astropy_attributes() {
    let items = "km = km, kilometer = km, AU = au, G = 1e-4 T, b = bit, gal = cm/s^2, Pa = Pa
        cd = cd, Myr = 1e6 year, Kibit = 1024 bit, μm = µm, cycle = turn, one = 1, pix = pixel
        si.m = m, si.km = km, cgs.erg = erg, cgs.cm = cm, astrophys.pc = pc, imperial.ft = ft
        ft, imperial.m, cgs.km, si.erg, kmeter, kilom, meters, kt, Kim, mum, dbyte
        dB, mag, mmag, dex, ABmag, ha, imperial.deg_R, Quantity, spectral";
    check(items, |path| Astropy.attribute(path));
}

#[test]
fn astropy_strings() {
    let items = "J/kg K = J/(kg*K), m/s/s = m/s^2, cm-2 s-1 = Hz/cm^2, m2.s = m^2*s, m² = m^2
        m(1/2) = m^0.5, m**(0.5) = m^0.5, sqrt(Hz) = Hz^0.5, 1/s = Hz, /s = Hz, % = %, ft = ft
        1e-3 cm-2 = 10/m^2, 10**3 m = km, 10-3 m = mm, 100 = 100, W/(m2 K) = W/(m^2*K)
        1/s/m, (m/s), (m s)2, kg (m), m**0.5, m per s, -1 m, 0 m, 1e999 m, °C/m, mag(AB), dex(m)";
    check(items, |text| Astropy.unit(text));
}

#[test]
fn quantities_have_a_number_and_a_unit() {
    for (dialect, text, expected) in [
        (Pint, "3 m/s**2", Some((Some(3.0), "m/s**2"))),
        (Pint, "-2.5km", Some((Some(-2.5), "km"))),
        (Pint, "km/h", Some((None, "km/h"))),
        (Pint, "L/100km", Some((Some(0.01), "L*km"))),
        (Pint, "25 degC", Some((Some(25.0), "degC"))),
        (Pint, "degC/m", None),
        (Pint, "2 degC * m / m", None),
        (Pint, "3 (2 m)", None),
        (Pint, "3 m + 2 m", None),
        (Pint, "3", None),
        (MetPy, "1e-5 s-1", Some((Some(1e-5), "s-1"))),
        (Astropy, "3 km / s", Some((Some(3.0), "km / s"))),
        (Astropy, "3", Some((Some(3.0), "1"))),
        (Astropy, "km", None),
        (Isqx, "3 m", None),
    ] {
        let found = dialect
            .quantity(text)
            .map(|(number, unit)| (number, unit.text()));
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn units_keep_their_spelling_and_traits() {
    let pint = |text| Pint.unit(text).unwrap();
    assert_eq!(pint(" m / s ").text(), "m / s");
    assert_eq!(Astropy.attribute("imperial.ft").unwrap().text(), "ft");
    assert_eq!(Isqx.attribute("usc.FT").unwrap().text(), "ft");
    assert!(pint("kHz").has_hertz() && pint("rpm").with_turns_as_one().is_some());
    assert!(pint("degC").has_offset() && pint("degC").difference().is_difference());
    assert!(pint("delta_degC").is_difference());
}

#[test]
fn each_library_compares_dimensions_in_its_own_way() {
    for (dialect, one, other, converts) in [
        (Pint, "rpm", "Hz", true),
        (Pint, "byte", "sr", true),
        (Pint, "count", "%", true),
        (Pint, "pixel", "%", false),
        (Astropy, "sr", "deg2", true),
        (Astropy, "rad/s", "Hz", false),
        (Astropy, "ct", "ph", false),
        (Astropy, "bit", "%", false),
        (Astropy, "deg_C", "K", false),
        (Astropy, "deg_C", "deg_F", false),
    ] {
        let dimension = |text| dialect.dimension_of(dialect.unit(text).unwrap());
        assert_eq!(dimension(one) == dimension(other), converts, "{one}");
    }
    let celsius = Astropy.attribute("deg_C").unwrap();
    assert!(!celsius.has_offset());
    assert_eq!(celsius.dimension().describe(), "Celsius temperature");
}

#[test]
fn named_dimensions() {
    let items = "[length]/[time] = m/s, [pressure] = Pa, [] = 1, km = m, deg = 1
        length, [foo], 2*[mass], [specific_enthalpy]";
    check(items, |text| Pint.dimension_named(text));
    check("[specific_enthalpy] = J/kg", |it| MetPy.dimension_named(it));
    let items = "speed = m/s, mass = kg, angle = rad, mass_density = kg/m^3, [length], unknown";
    check(items, |text| Astropy.dimension_named(text));
}

#[test]
fn base_units() {
    let base = |dialect: Dialect, system| {
        move |text: &str| dialect.base_units(dialect.unit(text).unwrap(), system)
    };
    check(
        "psi = Pa, degF = K, rpm = rad/s, % = 1, mA, byte",
        base(Pint, System::Si),
    );
    check("km", base(Pint, System::Cgs));
    check(
        "km/h = m/s, deg = rad, deg_C, ct/s, G",
        base(Astropy, System::Si),
    );
    check("J = erg, kg/m3 = g/cm^3, T", base(Astropy, System::Cgs));
}

#[test]
fn astropy_constants() {
    let items = "c = m/s, G = N*m^2/kg^2, si.h = J*s, M_sun = kg, kpc = m, e, cgs.c, pi";
    check(items, |name| Astropy.constant(name));
    assert_eq!(Pint.constant("c"), None);
}

#[test]
fn isqx_objects() {
    let items = "M = m, G = g, S = s, usc.FT = ft, usc.R = degR, aerospace.FT = ft, CELSIUS = degC
        RAD = rad, M_PERS = m/s, MACH_NUMBER = 1, FT, DB, KILO, ALTITUDE, LY";
    check(items, |path| Isqx.attribute(path));
    for (prefix, unit, expected) in [
        ("KILO", "m", Some("km")),
        ("MEBI", "B", Some("MiB")),
        ("MILLI", "in", Some("milliin")),
        ("KILO", "m^2", None),
        ("KILO", "degC", None),
        ("kilo", "m", None),
    ] {
        assert_eq!(Isqx.prefixed(prefix, known(unit)).map(Unit::text), expected);
    }
    assert!(Isqx.is_kind("ALTITUDE") && Isqx.is_kind("aerospace.TRUE_AIRSPEED"));
    assert!(!Isqx.is_kind("TRUE_AIRSPEED") && !Isqx.is_kind("M") && !Pint.is_kind("ALTITUDE"));
}

/// A faulty definition panics when it is first asked for.
#[test]
fn every_line_of_the_tables_can_be_read() {
    let column = |file: &'static str, index: usize| {
        let lines = file.lines().filter(|line| !line.starts_with('#'));
        lines.filter_map(move |line| Some((line.split(';').nth(index)?.trim(), line)))
    };
    let check_words = |file, index, read: &dyn Fn(&str) -> Option<Unit>| {
        for (words, line) in column(file, index) {
            // A lone spelling may be unread because Pint's versions split it differently.
            let read_words = words
                .split_whitespace()
                .filter_map(|it| read(it.trim_matches('~')));
            let is_read = read_words.count() > 0;
            assert!(
                is_read || !words.contains(' ') || line.contains('?'),
                "{line}"
            );
        }
    };
    check_words(include_str!("../data/pint/units.txt"), 0, &|it| {
        MetPy.unit(it).or(Pint.unit(it))
    });
    check_words(include_str!("../data/pint/dimensions.txt"), 0, &|it| {
        MetPy.dimension_named(it)
    });
    check_words(include_str!("../data/astropy/units.txt"), 1, &|it| {
        Astropy.unit(it)
    });
    check_words(include_str!("../data/astropy/units.txt"), 2, &|it| {
        Astropy.unit(it)
    });
    check_words(include_str!("../data/astropy/constants.txt"), 0, &|it| {
        Astropy.constant(it)
    });
    check_words(include_str!("../data/isqx/units.txt"), 0, &|it| {
        Isqx.attribute(it)
    });
    for (names, _) in column(include_str!("../data/astropy/physical_types.txt"), 0) {
        for name in list(names).filter(|name| !name.is_empty()) {
            assert!(Astropy.dimension_named(name).is_some(), "{name}");
        }
    }
}

#[test]
fn the_limits_hold() {
    let nested = |depth| format!("{}m{}", "(".repeat(depth), ")".repeat(depth));
    for dialect in [Pint, MetPy, Astropy] {
        assert!(dialect.unit(&nested(MAX_NESTING)).is_some());
        for text in [
            nested(MAX_NESTING + 1),
            "m ".repeat(MAX_LENGTH),
            "m**101".to_owned(),
        ] {
            assert_eq!(dialect.unit(&text), None);
        }
    }
}

proptest! {
    #[test]
    fn no_text_panics(
        text in r"\PC{0,12}|(m|km|degC|°|%|\[time\]|sqrt|sq | per |10|[0-9]{1,12}|e|\*\*|[-+*/^(). ²⁻µ]){0,14}"
    ) {
        for dialect in [Pint, MetPy, Astropy, Isqx] {
            dialect.attribute(&text);
            dialect.unit(&text);
            dialect.quantity(&text);
            dialect.dimension_named(&text);
            dialect.constant(&text);
            dialect.prefixed(&text, known("m"));
            dialect.is_kind(&text);
        }
    }
}
