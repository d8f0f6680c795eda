use ruff_python_ast::PySourceType;
use ruff_python_ast::visitor::Visitor;

use super::*;

struct Walk;

impl Visitor<'_> for Walk {}

/// Parses, walks and drops on just the stack that `check` asks for; too little ends the process.
fn parse_within_bound(text: &str) -> Result<(), Refusal> {
    stacker::grow(check(text)?, || {
        let parsed = ruff_python_parser::parse_unchecked_source(text, PySourceType::Python);
        Walk.visit_body(parsed.suite());
    });
    Ok(())
}

fn refusal(text: &str) -> String {
    check(text).unwrap_err().message
}

const CHAINS: [&str; 14] = [
    "-",
    "not ",
    "a**",
    "a+",
    "1.5+",
    "a.",
    "a().",
    "a[0].",
    "lambda:",
    "lambda a,b:",
    "a if b else ",
    "await ",
    "yield a,",
    "async ",
];

#[test]
fn long_chains_parse_and_longer_ones_are_refused() {
    for link in CHAINS {
        assert_eq!(
            parse_within_bound(&(link.repeat(4_000) + "a")),
            Ok(()),
            "{link}"
        );
        assert!(
            refusal(&(link.repeat(20_000) + "a")).contains("chains"),
            "{link}"
        );
    }
    assert_eq!(parse_within_bound(&("-".repeat(MAX_CHAIN) + "a")), Ok(()));
}

#[test]
fn chains_add_up_through_brackets() {
    let nested = |terms| "(".repeat(100) + "a" + &("+a".repeat(terms) + ")").repeat(100);
    assert_eq!(parse_within_bound(&nested(90)), Ok(()));
    assert!(refusal(&nested(110)).contains("chains"));
}

#[test]
fn brackets_nest_as_deep_as_in_python() {
    for (open, close) in [
        ("(", ")"),
        ("f(*", ")"),
        ("{a:b,**", "}"),
        ("f'{", "}'"),
        ("a or a and a<a|a^a&a<<a+a*(", ")"),
    ] {
        let nested = |depth| open.repeat(depth) + "a" + &close.repeat(depth);
        assert_eq!(parse_within_bound(&nested(MAX_BRACKETS)), Ok(()), "{open}");
        assert!(
            refusal(&nested(MAX_BRACKETS + 1)).contains("brackets"),
            "{open}"
        );
        assert!(
            refusal(&open.repeat(100_000)).contains("brackets"),
            "{open}"
        );
    }
}

#[test]
fn blocks_nest_as_deep_as_in_python() {
    let nested = |depth| -> String {
        let block = |width| format!("{0}@a\n{0}async def f():\n", " ".repeat(width));
        (0..=depth).map(block).collect()
    };
    assert_eq!(parse_within_bound(&nested(MAX_INDENTATION)), Ok(()));
    assert!(refusal(&nested(MAX_INDENTATION + 1)).contains("blocks"));
    assert_eq!(parse_within_bound(&format!("(a\n{})", nested(500))), Ok(()));
}

#[test]
fn wide_code_needs_little_stack() {
    let brackets = "(".repeat(300);
    for line in [
        "x = [-1.5, a.b(c) + 2, {1: 2}]\n".to_owned(),
        format!("'{brackets}' # {brackets}\r"),
        format!("'''\\'''{brackets}\n'''\r\n"),
        "-1.0, ".to_owned(),
    ] {
        assert!(check(&line.repeat(12_000)).unwrap() < 128 << 10, "{line}");
    }
}

#[test]
fn f_strings_are_followed() {
    let text = "f'{a!r:>{b}} {{ \\N{DASH} ((( {d[\"k\"]}'\n".to_owned() + &"f(x)\n".repeat(1_000);
    assert!(check(&text).unwrap() < 256 << 10);
}

#[test]
fn faulty_f_strings_that_swallow_their_ends_stay_within_the_bound() {
    let text = "f\"{-> , ; (: a @ type ) }{a}\" ".repeat(500);
    assert_eq!(parse_within_bound(&text), Ok(()));
}

#[test]
fn a_large_file_is_refused() {
    assert!(refusal(&"#".repeat(MAX_FILE_SIZE + 1)).contains("32 MiB"));
}

#[test]
fn a_syntax_error_is_left_to_the_parser_unless_much_follows() {
    assert_eq!(parse_within_bound("x = (1]\ny = 'a\n"), Ok(()));
    let refused = check(&format!("x = (1]\n{}", "(".repeat(100_000))).unwrap_err();
    assert_eq!(refused.range, TextRange::new(6.into(), 7.into()));
}

#[test]
fn repeated_nonsense_stays_within_its_bound() {
    let pieces: Vec<&str> =
        "( ) [ ] { } ( ) , , : ; . - * = := ! a a 1 f\" f' \" ' \"\"\" f\"\"\" # \\ \
        lambda yield not if else for in def class async match case with as é \n \n"
            .split(' ')
            .collect();
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let mut parsed = 0;
    for _ in 0..2_000 {
        let length = 1 + below(7);
        let piece = |_| pieces[below(pieces.len())].to_owned() + ["", " "][below(2)];
        let fragment: String = (0..length).map(piece).collect();
        parsed += usize::from(parse_within_bound(&fragment.repeat(150)).is_ok());
    }
    assert!(parsed > 1_500, "{parsed}");
}

#[test]
fn the_worst_case_counts_every_link_wherever_it_stands() {
    let operators = "+-*/%@&|^~<>.:".as_bytes().chunks(1);
    for link in operators.chain(scanner::LINK_KEYWORDS) {
        for before in 230..245 {
            for after in [&b""[..], b" ", b"'", b"\\", "é".as_bytes()] {
                let text = [&b" ".repeat(before)[..], link, after].concat();
                assert_eq!(worst_case(&text), STACK_PER_LINK, "{link:?} at {before}");
            }
        }
    }
    assert_eq!(worst_case(b"index band_width"), 0);
}

#[test]
fn the_limits_are_the_same_whether_or_not_the_text_is_measured_first() {
    let blocks = |depth| -> String {
        let header = |width| format!("{}if a:\n", " ".repeat(width));
        (0..depth).map(header).collect::<String>() + &" ".repeat(depth) + "a\n"
    };
    let brackets = |depth| "(".repeat(depth) + "a" + &")".repeat(depth);
    let fields = |depth| "f'{".repeat(depth) + "a" + &"}'".repeat(depth);
    let sum = |terms| "a".to_owned() + &"+a".repeat(terms);
    let shapes = [
        (&blocks as &dyn Fn(usize) -> String, MAX_INDENTATION),
        (&brackets, MAX_BRACKETS),
        (&fields, MAX_BRACKETS),
        (&sum, MAX_CHAIN),
    ];
    for (shape, limit) in shapes {
        for size in [limit, limit + 1] {
            let text = shape(size);
            let outcome = |stack| stacker::grow(stack, || parse(&text, |tree| tree.errors().len()));
            let roomy = outcome(128 << 20);
            assert_eq!(roomy, outcome(128 << 10), "{}", &text[..20]);
            assert_eq!(roomy.ok(), (size == limit).then_some(0), "{}", &text[..20]);
        }
    }
}
