use std::sync::Arc;
use std::thread;

use unitcheck_analysis::{FileId, Options, Program, Rule};

use crate::{Modules, program};

const MODULES: [(&str, &str); 5] = [
    (
        "a",
        "import b\nH: 'ft' = 1\ndef up(n):\n    return b.down(n) if n else H\ndef f() -> 'm':\n    return b.down(1)\n",
    ),
    (
        "b",
        "import a\ndef down(n):\n    return a.up(n)\ndef g() -> 'm':\n    return a.up(1)\n",
    ),
    ("c", "def sleep(t: 's'): ...\n"),
    ("far", "import near\nnear.sleep(near.up(0))\n"),
    ("near", "from a import up\nfrom c import *\n"),
];

fn rules(order: &[u32], screen: bool) -> Vec<Vec<Rule>> {
    let (program, mut found) = (program(&MODULES), vec![Vec::new(); MODULES.len()]);
    for &file in order {
        let report = program.check(
            FileId(file),
            Options {
                screen,
                ..Options::default()
            },
        );
        found[file as usize] = report.findings.iter().map(|finding| finding.rule).collect();
    }
    found
}

#[test]
fn findings_depend_neither_on_order_nor_on_screening() {
    let expected = [
        vec![],
        vec![Rule::MissingConversion],
        vec![],
        vec![Rule::IncommensurableUnits],
        vec![],
    ];
    for order in [[0, 1, 2, 3, 4], [1, 0, 4, 3, 2], [3, 4, 2, 1, 0]] {
        assert_eq!(rules(&order, false), expected);
        assert_eq!(rules(&order, true), expected);
    }
}

const RING: u32 = 40;

/// Each module calls the next, and gets its units from the last module through an alias.
fn ring() -> Arc<Modules> {
    let module = |index: u32| {
        let next = (index + 1) % RING;
        let result = if index.is_multiple_of(3) { "H" } else { "None" };
        let text = format!(
            "import m{next}\nfrom units import H, Metres\n\
             def up(n):\n    return m{next}.up(n) if n else {result}\n\
             def f() -> Metres:\n    return m{next}.up(1)\n"
        );
        (format!("m{index}"), text)
    };
    let units = "from typing import Annotated\nMetres = Annotated[float, 'm']\nH: 'ft' = 1\n";
    let all = (0..RING)
        .map(module)
        .chain([("units".into(), units.into())]);
    Arc::new(Modules(all.collect(), 0.into()))
}

/// The modules with a finding, for a run that starts at `first`.
fn faulty(program: &Program, first: u32) -> Vec<u32> {
    let options = Options {
        screen: true,
        ..Options::default()
    };
    let is_faulty = |&file: &u32| {
        program.prepare(FileId(file));
        !program.check(FileId(file), options).findings.is_empty()
    };
    let mut found: Vec<u32> = (first..RING).chain(0..first).filter(is_faulty).collect();
    found.sort_unstable();
    found
}

#[test]
fn threads_that_enter_a_cycle_at_once_agree() {
    let expected: Vec<u32> = (0..RING)
        .filter(|index| ((index + 1) % RING).is_multiple_of(3))
        .collect();
    for round in 1..60 {
        let program = &Program::new(ring());
        thread::scope(|scope| {
            let runs = [0, 11, 23]
                .map(|ahead| scope.spawn(move || faulty(program, (round + ahead) % RING)));
            for run in runs {
                assert_eq!(run.join().unwrap(), expected);
            }
        });
    }
}

#[test]
fn modules_that_get_their_units_by_import_are_not_all_parsed_twice() {
    let modules = ring();
    faulty(&Program::new(modules.clone()), 0);
    let reads = modules.1.load(std::sync::atomic::Ordering::Relaxed);
    assert!((41..45).contains(&reads), "{reads}");
}
