//! A large run passes over modules without a sign of a unit, and must miss none that has one.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use unitcheck_analysis::{FileId, Options, Program, Rule};

use crate::{Modules, program};

/// Each makes `X` a type, and comes with a way to get a value that is no time out of an `x` of that type.
const DECLARATIONS: &[(&str, &str)] = &[
    ("X = Annotated[float, 'ft']", "x"),
    ("from typing import Annotated as A\nX = A[float, 'ft']", "x"),
    (
        "X = Annotated[float, {'units': 'ft', 'doc': 'height'}]",
        "x",
    ),
    ("FEET = {'unit': 'ft'}\nX = Annotated[float, FEET]", "x"),
    (
        "X = Annotated[float, Field(json_schema_extra={'units': 'ft'})]",
        "x",
    ),
    ("X = Annotated[float, Meta(unit='ft')]", "x"),
    ("class X:\n    h: float = Field(units='ft')", "x.h"),
    ("X, Y = Annotated[float, 'ft'], Annotated[float, 'm']", "x"),
    ("ALL = [X := Annotated[float, 'ft']]", "x"),
    ("X = Annotated[float, '']", "x"),
    (
        "class X:\n    h: float = field(metadata={'unit': ''})",
        "x.h",
    ),
    ("class Box[T]:\n    item: T\nX = Box['ft']", "x.item"),
    (
        "class Box[T]:\n    item: T\nclass X(Box[Annotated[float, 'ft']]): ...",
        "x.item",
    ),
    ("X: TypeAlias = 'ft'", "x"),
    ("type X = 'ft'", "x"),
    ("X = NewType('X', 'ft')", "x"),
    ("X = TypeAliasType('X', 'ft')", "x"),
    ("X = TypedDict('X', {'h': 'ft'})", "x['h']"),
    ("X = list['ft']", "x[0]"),
    ("X = list['ft'] | None", "x[0]"),
    ("X = deque['ft']", "x[0]"),
    (
        "T = TypeVar('T')\nPair = tuple[T, T]\nX = Pair['ft']",
        "x[0]",
    ),
    ("class X:\n    h: 'ft'", "x.h"),
    ("class X:\n    def h(self) -> 'ft': ...", "x.h()"),
    (
        "class X:\n    h: float = field(metadata={'unit': 'ft'})",
        "x.h",
    ),
    (
        "class X:\n    h = attrib(metadata=dict(doc='', units='ft'))",
        "x.h",
    ),
    (
        "class X:\n    h: float = Field(json_schema_extra={'unit': 'ft'})",
        "x.h",
    ),
];

#[test]
fn every_way_to_declare_a_unit_is_seen_through_the_screen() {
    let mut missed = Vec::new();
    for (declaration, length) in DECLARATIONS {
        for name in ["own", "installed"] {
            let declares =
                format!("from typing import *\nfrom collections import deque\n{declaration}\n");
            let uses = format!(
                "import time\nfrom {name} import X\ndef f(x: X):\n    time.sleep({length})\n"
            );
            for screen in [false, true] {
                let program = program(&[("main", &uses), (name, &declares)]);
                let options = Options {
                    screen,
                    ..Options::default()
                };
                let findings = program.check(FileId(0), options).findings;
                if !findings
                    .iter()
                    .map(|one| one.rule)
                    .eq([Rule::IncommensurableUnits])
                {
                    missed.push((declaration, name, screen));
                }
            }
        }
    }
    assert_eq!(missed, []);
}

#[test]
fn a_survey_spares_the_second_parse_and_loses_no_warning() {
    let options = Options {
        screen: true,
        implied: true,
        ..Options::default()
    };
    for (parameter, warnings) in [("delay", 0), ("delay_ms", 1)] {
        for (is_surveyed, reads) in [(true, 1), (false, 2)] {
            let text = format!("import time\ndef f({parameter}):\n    time.sleep({parameter})\n");
            let modules = Arc::new(Modules(vec![("main".into(), text)], 0.into()));
            let program = Program::new(modules.clone());
            if is_surveyed {
                program.seek_clues();
            }
            program.prepare(FileId(0));
            assert_eq!(program.check(FileId(0), options).findings.len(), warnings);
            assert_eq!(modules.1.load(Relaxed), reads);
        }
    }
}
