//! The parser is the judge: whatever is recognised must parse, and to the same tokens.

use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::sample::{Index, select};
use ruff_python_ast::token::Token;

use super::*;

/// Between them they use all that is recognised.
const SAMPLES: &[&str] = &[
    "a = b, *c = d.e[f], [g, (h)] = yield i, j,\n",
    "a: b = c; d.e: f; g[0] += yield from h;\n",
    "del a, (b.c, [d]); pass; global a, b\n",
    "assert a, b; raise c from d; return *a, b; raise\n",
    "import a.b as c, d; from ...e.f import (g as h, i,); from . import *\n",
    "from a import b, c",
    "@a.b(c)\n@d\nasync def f(a, b: c = 1, /, d=2, *e: f, g, h=3, **i: j) -> k: return\n",
    "def f(*, a): yield\nclass A(b, c=d): pass\n",
    "if a := b:\n  c\n # d\n\n  e\nelif f: g\nelse:\n    if h:\n     i\nj",
    "while a:\r\n\tbreak\r\nelse: continue # b\r\n",
    "async for a, *b in c, d: e\nelse: f\n",
    "try: a\nexcept b as c: d\nexcept: e\nelse: f\nfinally: g\n",
    "with a as b, c as (d, e): f\nasync with (a as b, c,): d\nwith (a).b as c: d\n",
    "a = lambda b, /, c=1, *d, e, **f: g if h else lambda: i\n",
    "not a or not b and -~c ** +await d @ e // f << g | h\n",
    "a is not b not in c is d in e <= f != g\n",
    "f(a, b := c, *d, e=f, *g, **h, i=j,)(k for l in m)\n",
    "a[b, c:d, ::e, :,][...]\n",
    "[a async for b, c in d if e if f for g in h], [*a, b := c], (), (a,), (yield)\n",
    "{a: b, **c}, {**a}, {a: b for c in d}, {a, *b}, {a for b in c}, {}\n",
    "(a # b\n  + c\n) \\\n  + d\n",
    "0, 00, 1_0, 0x1F, 0o7, 0b1, 1., .5, 1.5e-3, 01e1_0, 2j, 1..real\n",
    r#"'a\'\x41\u00e9\U0001F600' "é" r'\x' u'', b'\xff\u' Rb"\"", '''a'b''c''' """""""#,
    r"'\N{DEGREE SIGN}' f'\N{dagger}{a}' rf'\N{b}'",
    "'a\\\nb' '''\n\\\r\n'''",
    r#"f'a{b}{{c}}\n{d!r:>{e}.{f}}{g = }{h, i}\{j}' "k" rf"\d{l["m"]}{(n := 1)}{o != p:}""#,
    "f'''a'\n{f'{b:{c}}'}{(lambda: 1)()}{ {d: e}[f:] }'''",
    "match a, b:\n case [c, *d] | (e, -1) as f if g: h\n case {'i': _, j.k: None, **l}, (): m\n",
    "match (a):\n case b.c(1.5, d=(e)):\n  match -f:\n   case _: g\n",
    "match(a)\nmatch[a]: case = type(b); case.b: lazy\nif a: match -a\nmatch * b\n",
];

const WORDS: &str = "a e 1j match type case lazy 0 1 9 _ x j r b f t u N é \
    and as assert async await break class def del elif else except finally for from global if \
    import in is lambda None not or pass raise return try while with yield \
    ( ) [ ] { } , : ; . ... = := += == ! != -> - ~ * ** / @ < | ? $ # \\ ' \" '''";
const SPACES: [&str; 9] = ["", " ", "\t", "\n", "\r", "\r\n", "\x0c", "\0", "\u{feff}"];

fn insertions() -> Vec<String> {
    let words = WORDS.split_whitespace();
    let apart = words.clone().map(|word| format!(" {word} "));
    words.chain(SPACES).map(String::from).chain(apart).collect()
}

/// Gives whether `text` is recognised.
#[track_caller]
fn agrees(text: &str) -> bool {
    let Some(code) = recognise(text) else {
        return false;
    };
    let compare = |parsed: &ruff_python_parser::Parsed<_>| {
        assert_eq!(parsed.errors(), [], "{text:?}");
        let theirs = parsed.tokens().iter().map(Token::as_tuple);
        let ours = code.tokens.iter().map(Token::as_tuple);
        let differs = theirs.zip(ours).find(|(one, other)| one != other);
        assert_eq!(differs, None, "{text:?}");
        assert_eq!(parsed.tokens().len(), code.tokens.len(), "{text:?}");
    };
    limits::parse(text, compare).expect("within the limits");
    true
}

/// `text` with up to `removed` characters from `at` replaced.
fn edited(text: &str, at: usize, removed: usize, inserted: &str) -> String {
    let (before, after) = text.split_at(text.floor_char_boundary(at));
    let rest = after.chars().skip(removed);
    before.chars().chain(inserted.chars()).chain(rest).collect()
}

#[test]
fn everyday_code_is_recognised() {
    for sample in SAMPLES.iter().chain(&["", "\n", "  # a", "a\n  "]) {
        assert!(agrees(sample), "{sample:?}");
    }
}

#[test]
fn no_single_edit_makes_a_fault_that_is_missed() {
    let insertions = insertions();
    for sample in SAMPLES {
        for (at, inserted) in
            (0..=sample.len()).flat_map(|at| insertions.iter().map(move |it| (at, it)))
        {
            agrees(&edited(sample, at, 0, inserted));
            agrees(&edited(sample, at, 1, inserted));
        }
    }
}

proptest! {
    #[test]
    fn nor_do_several(
        sample in select(SAMPLES),
        edits in prop::collection::vec((any::<Index>(), 0..12_usize, select(insertions())), 1..4),
    ) {
        let mut text = sample.to_owned();
        for (at, removed, inserted) in edits {
            text = edited(&text, at.index(text.len() + 1), removed, &inserted);
            agrees(&text);
            agrees(&edited(&text, at.index(text.len() + 1), removed, ""));
        }
    }
}

#[test]
fn what_nests_or_chains_too_far_is_left_to_the_parser() {
    let around =
        |open: &str, close: &str| format!("{}a{}", open.repeat(20_000), close.repeat(20_000));
    for (open, close) in [
        ("(", ")"),
        ("[*", "]"),
        ("(yield ", ")"),
        ("[a for a in ", "]"),
        ("f'{", "}'"),
        ("lambda: ", ""),
        ("a if a else ", ""),
        ("-", ""),
        ("", ".a"),
    ] {
        assert!(recognise(&around(open, close)).is_none(), "{open}{close}");
    }
    let blocks = (0..2000).map(|depth| format!("{}if a:\n", " ".repeat(depth)));
    assert!(
        recognise(
            &blocks
                .chain([" ".repeat(2000), "a".into()])
                .collect::<String>()
        )
        .is_none()
    );
}

#[test]
fn pieces_are_what_says_what_names_mean() {
    let text = "import a\nclass B(c):\n  d: 'e' = 1\n  f: g\n  class H: i = j['k']\n\
        def l(m='n'):\n  from o import p; q = r\ndef s(t: u['v']) -> w: 'x'\n";
    let code = recognise(text).unwrap();
    let piece = |&piece: &Piece| (piece.kind, &text[code.range_of(piece)]);
    assert_eq!(
        Vec::from_iter(code.pieces.iter().map(piece)),
        [
            (PieceKind::Import, "import a"),
            (PieceKind::Class, "class B"),
            (PieceKind::Declaration, "d: 'e' = 1"),
            (PieceKind::Assignment, "i = j['k']"),
            (PieceKind::LocalImport, "from o import p"),
            (PieceKind::Signature, "def s(t: u['v']) -> w"),
        ]
    );
}

/// Our own package, or the folder in `UNITCHECK_CORPUS`.
#[test]
fn most_real_files_are_recognised() {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../python");
    let mut waiting = vec![std::env::var_os("UNITCHECK_CORPUS").map_or(own, PathBuf::from)];
    let (mut files, mut recognised) = (0, 0);
    while let Some(path) = waiting.pop() {
        if let Ok(entries) = path.read_dir() {
            waiting.extend(entries.map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "py")
            && let Ok(text) = std::fs::read_to_string(&path)
        {
            files += 1;
            recognised += usize::from(agrees(&text));
        }
    }
    println!("{recognised} of {files} files are recognised");
    assert!(recognised * 2 > files);
}
