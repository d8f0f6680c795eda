//! What unit strings mean, and which are refused or doubted.

use unitcheck_units::{
    DefineError, MAX_NESTING, ParseError, Parsed, Unit, completions, define, known, new_dimension,
    parse,
};

fn read(text: &str) -> Parsed {
    parse(text, &|_| None).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn error(text: &str) -> ParseError {
    parse(text, &|_| None).expect_err(text)
}

fn list(texts: &str) -> impl Iterator<Item = &str> {
    texts.split([',', '\n']).map(str::trim)
}

#[test]
fn spellings_mean_what_people_mean() {
    let pairs = "m/s2 = m/s^2, m s-1 = m/s, kg.m-3 = kg/m^3, m/s² = m/s^2, N·m = J, Nm = J
        m**2 = m*m, m^(1/2) = m^0.5, meters per second = m/s, kmh = km/h, NM = nmi, mn = min
        m^1s = m*s, kNs = kN*s, kVAh = kWh, kJ/kgK = J/(g*K), Wm-2 = W/m^2, kgm^2 = kg*m^2
        - = 1, dimensionless = 1, count = 1, Celsius = degC, deg C = degC, ° C = degC
        degrees Fahrenheit = degF, (degC) = degC, ℃ = degC, J/(kg*degC) = J/(kg*K), 1/degF = 1/degR
        μs = µs, k\u{2126} = kohm, kΩ = kohm, m\u{a0}s\u{2212}1 = m/s, m s⁻¹ = m/s, m2.s-1 = m^2/s
        nautical miles = nmi, mm Hg = mmHg, cmH2O = cm_H2O, square feet = ft^2, cubic meters = m^3
        meters per second squared = m/s^2, per second = Hz, N-m = J, in lbf = lbf*in
        kg m^{-3} = g/L, L/100km = L/(100 km), 1/100km = 1/(100km), kilometres = km, kts = knot
        amps = A, fl oz = floz, ft-lb = ft*lbf, ft lb = ft*lb, V/√Hz = V/sqrt(Hz), √(m^2) = m
        lbs = lb, 1/((100km)^2*s) = 1/((100km)*100km*s), hrs = h, Mbps = Mbit/s, (m/s)^2 = J/kg, Nms = N*m*s
        Nmm = N*mm, kNmm = J, Nmm-2 = MPa, Nm-2 = Pa, kNm^-2 = kPa, Nm2 = N*m^2, (Nm)^2 = J^2
        (cm^(1/3))^3 = cm";
    for pair in list(pairs) {
        let (text, meaning) = pair.split_once(" = ").unwrap();
        let parsed = read(text);
        assert!(parsed.unit.same_as(read(meaning).unit), "{pair}");
        assert_eq!(parsed.unit.to_string(), text);
        assert_eq!(parsed.ambiguity, None, "{text}");
    }
}

#[test]
fn doubtful_strings_are_read_from_the_left_and_warn() {
    let pairs = "mb = millibarn, ton = short_ton, J/kg K = J*K/kg, W/m2K = W*K/m^2, Km = K*m
        km^2/VA^2h = km^2*h/VA^2, J/kg·K = J*K/kg, J/kg*K = J*K/kg, W/mK = kW/K, ms-1 = kHz
        kms = km*s, Nm3 = N*m^3, gm = g*m, mpg = mi/gallon, MBtu = MMBtu, KW = K*W
        dBd = decibaud, pct = picocarat, dBm/Hz = dB*s, Mb/s = megabarn/s";
    for pair in list(pairs) {
        let (text, meaning) = pair.split_once(" = ").unwrap();
        assert!(read(text).unit.same_as(read(meaning).unit), "{pair}");
        assert!(read(text).ambiguity.is_some(), "{text}");
    }
    let help = read("J/kg K").ambiguity.unwrap().help;
    assert_eq!(help, "write `J/(kg*K)` or `J*K/kg`");
    assert_eq!(read("km/h*min").ambiguity, None);
}

#[test]
fn everyday_units_are_those_of_working_engineers() {
    let everyday = "m, km, hPa, ft, nmi, psi, yard, degF, %, kg/m^3, kilometers, mM, cP, mbar, Ns
        'a, [length]/[time], 1, -, us, MiB, m2, mmHg, L/100km";
    for text in list(everyday) {
        assert!(read(text).everyday, "{text}");
    }
    for text in list("a, b, dbu, link, count, Em, m/a, T1, NT, point, 1h, kmeterm, c, e, M, ") {
        assert!(
            !parse(text, &|_| None).is_ok_and(|it| it.everyday),
            "{text}"
        );
    }
}

#[test]
fn errors_name_the_cause() {
    assert_eq!(error("mass").to_string(), "unknown unit `mass`");
    assert_eq!(error("km/hourr").unknown.as_deref(), Some("hourr"));
    assert_eq!(error("m/").to_string(), "expected a unit at the end");
    assert_eq!(error("[lenght]").suggestions(), ["[length]"]);
    assert_eq!(error("metrs").suggestions()[0], "meters");
    assert_eq!(error("khz").suggestions()[0], "kHz");
    assert!(error("temperature").suggestions().is_empty());
    for text in
        list("m/, (m, m), m^, m^x, 3 m, m//s, in meters, in kg, m^(1/0), <pi>, m+s, 0, 100km^2")
    {
        assert_eq!(error(text).unknown, None, "{text}");
    }
    for text in list("mdegC, m100, m0, mss, gas, pass, list[A]") {
        assert!(error(text).unknown.is_some(), "{text}");
    }
}

#[test]
fn only_compounds_that_are_not_prose_have_an_everyday_part() {
    for text in list("km/hourr, m/, kg * mtr^2, J/(kg*Kel), m2/sek") {
        assert!(error(text).has_everyday_part, "{text}");
    }
    for text in list("metrs, and/or, speed in m/s, speed (m/s), *batch h, list[m/s], m per item") {
        assert!(!error(text).has_everyday_part, "{text}");
    }
}

#[test]
fn limits_are_stated() {
    let nested = |depth| format!("{}m{}", "(".repeat(depth), ")".repeat(depth));
    assert!(read(&nested(MAX_NESTING)).unit.same_as(known("m")));
    assert!(error(&nested(MAX_NESTING + 1)).to_string().contains("nest"));
    assert!(error(&nested(100_000)).to_string().contains("bytes long"));
    for text in ["km^999999999999", "km^101", "(km^100)^100", "m^0.00001"] {
        assert!(error(text).to_string().contains("exponent"), "{text}");
    }
}

#[test]
fn variables_are_dimensions_of_their_own() {
    assert_eq!(read("'a").unit, Unit::variable("'a"));
    assert_eq!(read("[length]").unit, Unit::variable("[length]"));
    let length = Unit::variable("[length]");
    assert_eq!(length.variable_bound(), Some(known("m").dimension()));
    assert_ne!(length.dimension(), known("m").dimension());
    let product = read("'a * 'b^2").unit;
    assert!(product.has_variables() && !product.is_variable() && length.is_variable());
}

#[test]
fn defined_units_take_prefixes_and_plurals() {
    let dollar = define("USD", "[currency]", &|_| None).unwrap();
    let smoot = define("smoot", "1.7018 m", &|_| None).unwrap();
    let defined = |name: &str| match name {
        "USD" | "[currency]" => Some(dollar),
        "smoot" => Some(smoot),
        _ => None,
    };
    let factor = |from, to| {
        let unit = |text| parse(text, &defined).unwrap().unit;
        unit(from).conversion_to(unit(to)).unwrap().factor
    };
    assert_eq!(factor("smoots", "m"), 1.7018);
    assert_eq!(factor("kUSD/kilosmoot", "USD/smoot"), 1.0);
    assert_eq!(factor("smoot2", "smoot^2"), 1.0);
    let cent = define("cent", "1/100 USD", &defined).unwrap();
    assert_eq!(cent.conversion_to(dollar).unwrap().factor, 0.01);
    let variable = parse("[currency]", &defined).unwrap().unit;
    assert_eq!(variable.variable_bound(), Some(dollar.dimension()));
    assert_eq!(error("smoots").unknown.as_deref(), Some("smoots"));
    assert_eq!(new_dimension(" [currency]"), Some("[currency]"));
    assert_eq!(new_dimension("[length]"), None);
}

#[test]
fn faulty_definitions_are_refused() {
    let attempt = |name, definition| define(name, definition, &|_| None);
    assert_eq!(attempt("ft", "12 inch"), Ok(known("ft")));
    for (name, definition) in [("ft", "0.3 m"), ("km", "[thing]"), ("Ns", "2 kg")] {
        assert!(matches!(
            attempt(name, definition),
            Err(DefineError::Taken { .. })
        ));
    }
    for name in ["", "two words", "3d", "a/b", "per"] {
        assert_eq!(attempt(name, "1 m"), Err(DefineError::BadName));
    }
    for definition in ["", "0 m", "-1 m", "2 metrs", "1 J/kg K", "1e99999 m"] {
        assert!(matches!(
            attempt("x1", definition),
            Err(DefineError::BadDefinition(_))
        ));
    }
    assert_eq!(attempt("x1", "[length]"), Err(DefineError::HasVariables));
}

#[test]
fn a_rare_name_takes_the_meaning_that_it_is_given() {
    let unit = define("chain", "2 m", &|_| None).unwrap();
    let defined = |name: &str| ["chain", "al", "km"].contains(&name).then_some(unit);
    let meaning = |text| parse(text, &defined).unwrap().unit;
    assert!(meaning("chain").same_as(unit) && meaning("chains").same_as(unit));
    assert!(meaning("km").same_as(known("km")) && meaning("Gal").same_as(known("Gal")));
    assert!(!read("chain").unit.same_as(unit));
}

#[test]
fn completions_parse_and_everyday_ones_come_first() {
    let everyday: Vec<bool> = completions().map(|(text, _)| read(text).everyday).collect();
    assert!(everyday.is_sorted_by(|a, b| a >= b));
    assert!(completions().any(|(text, unit)| text == "km" && unit == known("km")));
}
