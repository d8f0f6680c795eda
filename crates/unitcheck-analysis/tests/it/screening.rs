//! A large run passes over modules without a sign of a unit, and must miss none that has one.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use unitcheck_analysis::{FileId, Finding, Options, Program, Rule};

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

const WITH_CLUES: Options = Options {
    screen: true,
    implied: true,
    details: false,
    rewrite: false,
    strict: false,
    unsafe_fixes: false,
    is_decorating: false,
    force: None,
};

/// The lines with a finding in each module, as a large run gives them.
fn lines_in_large_run(modules: &[(&str, &str)]) -> Vec<Vec<usize>> {
    let (program, files) = (program(modules), (0..modules.len() as u32).map(FileId));
    program.seek_clues();
    for file in files.clone() {
        program.prepare(file);
    }
    let lines = |file| {
        let report = program.check(file, WITH_CLUES);
        let line = |one: &Finding| report.text[..one.range.end().to_usize()].lines().count();
        report.findings.iter().map(line).collect()
    };
    files.map(lines).collect()
}

#[test]
fn a_survey_spares_the_second_read_and_loses_no_warning() {
    for (parameter, is_surveyed, warnings, reads) in [
        ("delay", true, 0, 1),
        ("delay", false, 0, 2),
        ("delay_ms", true, 1, 2),
        ("delay_ms", false, 1, 2),
    ] {
        let text = format!("import time\ndef f({parameter}):\n    time.sleep({parameter})\n");
        let modules = Arc::new(Modules(vec![("main".into(), text)], 0.into()));
        let program = Program::new(modules.clone());
        if is_surveyed {
            program.seek_clues();
        }
        program.prepare(FileId(0));
        assert_eq!(
            program.check(FileId(0), WITH_CLUES).findings.len(),
            warnings
        );
        assert_eq!(modules.1.load(Relaxed), reads);
    }
}

#[test]
fn no_body_is_left_out_that_a_warning_depends_on() {
    let helpers = "\
import time
def idle(é):
    return 'é'
def same(x):
    return x
class Base:
    def passed(self, x):
        return x
class Own(Base):
    def passed(self, delay_ms):
        time.sleep(super().passed(delay_ms))
def wait(delay_ms):
    time.sleep(same(delay_ms))
def for_others(x):
    return x
";
    let main =
        "import time, helpers\ndef f(delay_ms):\n    time.sleep(helpers.for_others(delay_ms))\n";
    assert_eq!(lines_in_large_run(&[("helpers", helpers)]), [[11, 13]]);
    assert_eq!(
        lines_in_large_run(&[("helpers", helpers), ("main", main)]),
        [vec![11, 13], vec![3]]
    );
}

#[test]
fn nor_one_that_gives_an_attribute_its_class() {
    let text = "\
import threading
class Poller:
    def set_up(self):
        self.done, self.count = threading.Event(), 0
    def wait(self, delay_ms):
        self.done.wait(delay_ms)
";
    assert_eq!(lines_in_large_run(&[("main", text)]), [[6]]);
}

#[test]
fn a_large_run_reports_a_syntax_error_in_any_function() {
    for fault in ["f(a=1, a=2)", "1 = a", "'\\N{no such}'", "return not"] {
        let text = format!("def f():\n    {fault}\n");
        assert_eq!(lines_in_large_run(&[("main", &text)]), [[2]], "{fault}");
    }
}
