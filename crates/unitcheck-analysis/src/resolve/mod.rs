//! Questions about names and declarations, in any module, each answered once and on demand.

mod aliases;
mod answers;
mod bodies;
mod classes;
pub mod clue_screen;
mod clues;
mod declares;
mod defines;
mod guards;
mod imports;
mod lookup;
mod modes;
mod paths;
pub mod screen;
mod setups;
mod signatures;
mod symbols;

use std::sync::Arc;

use once_cell::race::OnceBox;

use crate::ids::{ClassId, FunctionId, In, ModuleId, SymbolId};
use crate::program::{Module, Modules, PerModule};
use crate::syntax::Tree;
use answers::{OfClass, OfFunction, OfSymbol, Publisher, Questions};
use screen::Reach;

pub use answers::Answers;
pub use bodies::{Attribute, Bodies, FrameValues, unless_shared};
pub use classes::{Field, Member, Style};
pub use clues::{Clues, FunctionClues};
pub use modes::Modes;
pub use signatures::Signature;
pub use symbols::with_literal;

/// The modules of a run, and all that its threads have worked out about them.
pub struct Knowledge {
    modules: Modules,
    bodies: &'static dyn Bodies,
    reach: Arc<Reach>,
    answers: PerModule<OnceBox<Answers>>,
    publisher: Publisher,
    glances: PerModule<setups::Glance>,
}

impl Knowledge {
    pub fn new(modules: Modules, bodies: &'static dyn Bodies, reach: Arc<Reach>) -> Self {
        Self {
            modules,
            bodies,
            reach,
            answers: PerModule::default(),
            publisher: Publisher::default(),
            glances: PerModule::default(),
        }
    }
}

/// One thread's way to ask.
pub struct Resolver<'p> {
    pub modules: &'p Modules,
    shared: &'p Knowledge,
    questions: Questions<'p>,
}

impl<'p> Resolver<'p> {
    pub fn new(shared: &'p Knowledge) -> Self {
        Self {
            modules: &shared.modules,
            shared,
            questions: Questions::default(),
        }
    }

    #[inline]
    pub fn module(&self, id: ModuleId) -> &'p Module {
        self.modules.module(id)
    }

    #[inline]
    pub fn tree(&self, id: ModuleId) -> &'p Tree {
        &self.module(id).tree
    }

    #[inline]
    pub fn answers(&self, id: ModuleId) -> &'p Answers {
        let place = self.shared.answers.get(id);
        place.get().unwrap_or_else(|| {
            let tree = self.tree(id);
            place.get_or_init(|| Box::new(Answers::new(tree)))
        })
    }

    fn of_symbol(&self, symbol: In<SymbolId>) -> &'p OfSymbol {
        self.answers(symbol.module).symbols[symbol.id.0 as usize].get_or_init(Box::default)
    }

    fn of_function(&self, function: In<FunctionId>) -> &'p OfFunction {
        &self.answers(function.module).functions[function.id.0 as usize]
    }

    fn of_class(&self, class: In<ClassId>) -> &'p OfClass {
        &self.answers(class.module).classes[class.id.0 as usize]
    }
}
