//! Questions about names and declarations, in any module, each answered once and on demand.

mod aliases;
mod answers;
mod classes;
mod defines;
mod imports;
mod modes;
pub mod screen;
mod signatures;
pub mod symbols;

pub use answers::{Answers, Publisher};
pub use classes::{Field, Member, Style};
pub use imports::Target;
pub use modes::Modes;
pub use signatures::Signature;
pub use symbols::with_literal;

use crate::program::{Module, ModuleId, Program};
use crate::syntax::{ClassId, FunctionId, SymbolId, Tree};
use crate::value::In;
use answers::{OfClass, OfFunction, OfSymbol, Questions};

/// One thread's way to ask. Answers are shared between threads through the modules.
pub struct Resolver<'p> {
    pub program: &'p Program,
    questions: Questions<'p>,
}

impl<'p> Resolver<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self {
            program,
            questions: Questions::default(),
        }
    }

    #[inline]
    pub fn module(&self, id: ModuleId) -> &'p Module {
        self.program.module(id)
    }

    #[inline]
    pub fn tree(&self, id: ModuleId) -> &'p Tree {
        &self.module(id).tree
    }

    fn answers(&self, id: ModuleId) -> &'p Answers {
        &self.module(id).answers
    }

    fn of_symbol(&self, symbol: In<SymbolId>) -> &'p OfSymbol {
        &self.answers(symbol.module).symbols[symbol.id.0 as usize]
    }

    fn of_function(&self, function: In<FunctionId>) -> &'p OfFunction {
        &self.answers(function.module).functions[function.id.0 as usize]
    }

    fn of_class(&self, class: In<ClassId>) -> &'p OfClass {
        &self.answers(class.module).classes[class.id.0 as usize]
    }
}
