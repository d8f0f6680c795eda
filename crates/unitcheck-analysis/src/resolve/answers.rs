//! Where answers are kept, and how threads that ask at once come to the same ones.

use std::cell::{Cell, RefCell};
use std::ptr;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Mutex, PoisonError};

use once_cell::race::OnceBox;
use rustc_hash::FxHashMap;

use super::classes::ClassInfo;
use super::defines::{Definitions, Outcome};
use super::guards::Guards;
use super::setups::Setup;
use super::{Attribute, Field, FrameValues, Modes, Resolver, Signature};
use crate::declare::Target;
use crate::resolve::{Clues, FunctionClues};
use crate::syntax::{NameId, SymbolId, Tree, with_stack};
use crate::value::{Clue, Value};

/// A place for each question about one module, indexed like its tree. Reading one takes no lock.
pub struct Answers {
    /// Nobody asks about most locals.
    pub(super) symbols: Box<[OnceBox<OfSymbol>]>,
    pub(super) functions: Box<[OfFunction]>,
    pub(super) classes: Box<[OfClass]>,
    pub(super) imports: Box<[OfImport]>,
    pub(super) unbound: Box<[OfUnboundName]>,
    pub(super) frames: Box<[OnceBox<FrameValues>]>,
    /// For each of `Tree::module_calls`.
    pub(super) defined: Box<[OnceBox<Outcome>]>,
    pub(super) stub_speaks: OnceBox<bool>,
    pub(super) modes: OnceBox<Modes>,
    /// What the help of each command-line option says, by the name of its value.
    pub(super) options: OnceBox<FxHashMap<String, Clue>>,
    pub(super) definitions: OnceBox<Definitions>,
    pub(super) visible_definitions: OnceBox<Definitions>,
    pub(super) guards: OnceBox<Guards>,
    pub(super) own_setup: OnceBox<Setup>,
    /// With those of all that it imports.
    pub(super) setup: OnceBox<Setup>,
}

#[derive(Default)]
pub(super) struct OfSymbol {
    pub value: OnceBox<Value>,
    pub declared: OnceBox<Value>,
    pub alias: OnceBox<Value>,
    /// The `alias` of what it was imported from.
    pub annotation: OnceBox<Value>,
}

#[derive(Default)]
pub(super) struct OfFunction {
    pub signature: OnceBox<Signature>,
    pub summary: OnceBox<Signature>,
    /// What stands in for `signature` inside a cycle.
    pub blank: OnceBox<Signature>,
    pub clues: OnceBox<FunctionClues>,
}

#[derive(Default)]
pub(super) struct OfClass {
    pub info: OnceBox<ClassInfo>,
    /// What stands in for `info` inside a cycle.
    pub alone: OnceBox<ClassInfo>,
    pub fields: OnceBox<Vec<Field>>,
    pub attributes: OnceBox<FxHashMap<NameId, Attribute>>,
    pub clues: OnceBox<FxHashMap<NameId, Clues>>,
}

#[derive(Default)]
pub(super) struct OfUnboundName {
    pub target: OnceBox<Target>,
    pub builtin: OnceBox<Value>,
}

#[derive(Default)]
pub(super) struct OfImport {
    pub target: OnceBox<Target>,
    /// For the first name of a statement: its module.
    pub source: OnceBox<Target>,
}

impl Answers {
    /// What a symbol that is bound once holds, if that has been worked out.
    #[inline]
    pub fn value(&self, symbol: SymbolId) -> Option<&Value> {
        self.symbols[symbol.0 as usize].get()?.value.get()
    }

    /// What a symbol means in an annotation, if that has been worked out.
    #[inline]
    pub fn annotation(&self, symbol: SymbolId) -> Option<&Value> {
        self.symbols[symbol.0 as usize].get()?.annotation.get()
    }

    pub fn new(tree: &Tree) -> Self {
        fn places<T: Default>(count: usize) -> Box<[T]> {
            std::iter::repeat_with(T::default).take(count).collect()
        }
        Self {
            symbols: places(tree.symbols.len()),
            functions: places(tree.functions.len()),
            classes: places(tree.classes.len()),
            imports: places(tree.imports.len()),
            unbound: places(tree.names.len()),
            frames: places(tree.scopes.len()),
            defined: places(tree.module_calls.len()),
            stub_speaks: OnceBox::new(),
            modes: OnceBox::new(),
            options: OnceBox::new(),
            definitions: OnceBox::new(),
            visible_definitions: OnceBox::new(),
            guards: OnceBox::new(),
            own_setup: OnceBox::new(),
            setup: OnceBox::new(),
        }
    }
}

/// Stores the answers of a cycle whole. Another thread that is inside the cycle could otherwise
/// build on a part of it, and store something else for the rest.
#[derive(Default)]
pub struct Publisher {
    lock: Mutex<()>,
    is_busy: AtomicBool,
}

impl Publisher {
    fn store_cycle(&self, store: impl FnOnce()) {
        let _alone = self.lock.lock().unwrap_or_else(PoisonError::into_inner);
        self.is_busy.store(true, SeqCst);
        store();
        self.is_busy.store(false, SeqCst);
    }

    fn wait(&self) {
        if self.is_busy.load(SeqCst) {
            drop(self.lock.lock());
        }
    }
}

/// So many open questions are searched one by one; later ones are also kept in a map.
const SEARCHED: usize = 16;

type Store<'p> = Box<dyn FnOnce() + 'p>;

/// The questions that one thread has under way, each known by the address of its answer's place.
#[derive(Default)]
pub(super) struct Questions<'p> {
    /// Also those that wait for a cycle through them to close.
    open: RefCell<Vec<usize>>,
    later: RefCell<FxHashMap<usize, usize>>,
    /// What stores the answers of those that wait, with their positions.
    waiting: RefCell<Vec<(usize, Store<'p>)>>,
    /// The earliest open question that the present one has led back to.
    earliest: Cell<Option<usize>>,
}

impl Questions<'_> {
    /// The position of a question that was not open yet.
    fn open(&self, question: usize) -> Option<usize> {
        let (mut open, mut later) = (self.open.borrow_mut(), self.later.borrow_mut());
        let early = open.iter().take(SEARCHED).position(|&one| one == question);
        if let Some(position) = early.or_else(|| later.get(&question).copied()) {
            self.led_back_to(Some(position));
            return None;
        }
        if open.len() >= SEARCHED {
            later.insert(question, open.len());
        }
        open.push(question);
        Some(open.len() - 1)
    }

    fn led_back_to(&self, position: Option<usize>) {
        self.earliest
            .set(self.earliest.get().into_iter().chain(position).min());
    }

    /// Closes the questions from `position` on, and tells whether there were several.
    fn close(&self, position: usize) -> bool {
        let mut open = self.open.borrow_mut();
        for question in open.iter().skip(position.max(SEARCHED)) {
            self.later.borrow_mut().remove(question);
        }
        let is_cycle = open.len() > position + 1;
        open.truncate(position);
        is_cycle
    }
}

impl<'p> Resolver<'p> {
    /// Answers a question once. Questions that lead back to each other all get None from one
    /// another (Tarjan's components), so that no answer depends on which was asked first.
    #[inline]
    pub(super) fn ask<T>(
        &self,
        place: &'p OnceBox<T>,
        work_out: impl FnOnce() -> T,
    ) -> Option<&'p T> {
        place.get().or_else(|| self.answer(place, work_out))
    }

    /// Whether what the present question has been told may be less than the final answers.
    pub(super) fn is_in_cycle(&self) -> bool {
        self.questions.earliest.get().is_some()
    }

    #[inline(never)]
    fn answer<T>(&self, place: &'p OnceBox<T>, work_out: impl FnOnce() -> T) -> Option<&'p T> {
        let (questions, publisher) = (&self.questions, &self.shared.publisher);
        let position = questions.open(ptr::from_ref(place).addr())?;
        let outer = questions.earliest.take();
        let answer = Box::new(with_stack(work_out));
        // The first answer stored wins.
        let store = move || drop(place.set(answer));
        if questions
            .earliest
            .get()
            .is_some_and(|first| first < position)
        {
            questions.led_back_to(outer);
            let mut waiting = questions.waiting.borrow_mut();
            waiting.push((position, Box::new(store)));
            return None;
        }
        questions.earliest.set(outer);
        if questions.close(position) {
            publisher.store_cycle(|| {
                store();
                let mut waiting = questions.waiting.borrow_mut();
                while let Some((_, store)) = waiting.pop_if(|(later, _)| *later > position) {
                    store();
                }
            });
        } else {
            publisher.wait();
            store();
        }
        place.get()
    }
}
