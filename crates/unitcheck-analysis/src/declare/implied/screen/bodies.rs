//! The bodies that nothing in their module depends on, such as those of most tests.

use ruff_python_ast::token::{Token, TokenKind};
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashMap;

use super::Leads;
use crate::syntax::{Mentions, NameHash, Part, name_hash};

/// Follows the outermost function through the tokens, for as long as it may be idle.
#[derive(Default)]
pub struct Bodies(Option<Open>);

struct Open {
    name: NameHash,
    depth: u32,
    /// The index of the indent that begins its body.
    indent: Option<usize>,
}

impl Bodies {
    pub fn enter(&mut self, name: &str, depth: u32) {
        // Python calls `__init__` and its like without their names.
        self.0 = (!name.ends_with("__")).then(|| Open {
            name: name_hash(name),
            depth,
            indent: None,
        });
    }

    /// It may change an attribute or a global.
    pub fn has_effect(&mut self) {
        self.0 = None;
    }

    pub fn indent(&mut self, from_depth: u32, index: usize) {
        if let Some(open) = self.0.as_mut().filter(|open| open.depth == from_depth) {
            open.indent = Some(index);
        }
    }

    /// The body that ends with `tokens`, and the name of its function.
    pub fn dedent(&mut self, to_depth: u32, tokens: &[Token]) -> Option<(NameHash, TextRange)> {
        let open = self.0.take_if(|open| open.depth >= to_depth)?;
        let first = tokens.get(open.indent? + 1)?;
        let last = tokens.iter().rfind(|it| it.kind() == TokenKind::Newline)?;
        (first.start() < last.start())
            .then(|| (open.name, TextRange::new(first.start(), last.start())))
    }
}

/// Those of the functions that are no leads, speak of no unit, and are named nowhere else in the module.
pub fn idle_bodies(own: &Mentions, leads: &Leads) -> Vec<TextRange> {
    let is_lead = |place| leads.functions.binary_search(&place).is_ok();
    let is_quiet = |part: &&Part| part.ends.worded == 0 && !part.function.is_some_and(is_lead);
    let bodies = || {
        own.parts
            .iter()
            .filter(is_quiet)
            .filter_map(|part| part.body)
    };
    // Each definition mentions its own name. Several classes may have a method of one name.
    let mut uses = FxHashMap::<NameHash, i32>::default();
    for (name, _) in bodies() {
        *uses.entry(name).or_default() -= 1;
    }
    for name in &own.names {
        uses.entry(*name).and_modify(|count| *count += 1);
    }
    let unused = bodies().filter(|(name, _)| uses[name] == 0);
    unused.map(|(_, body)| body).collect()
}
