//! What types, docstrings, comments, labels and names say of parameters, results and variables.

mod attributes;
mod labels;

use ruff_python_ast::Operator;
use ruff_text_size::{TextRange, TextSize};

use super::Resolver;
use crate::declare::Target;
use crate::declare::implied::docstrings::{Docstring, Stated};
use crate::declare::implied::names::Parts;
use crate::declare::implied::switches::{self, Switch};
use crate::declare::implied::{Reading, comments, names, prose};
use crate::ids::In;
use crate::program::Module;
use crate::syntax::*;
use crate::value::{Clue, Source};
use labels::label;

/// All that is said of one value.
#[derive(Clone, Debug, Default)]
pub struct Clues {
    /// The first of its type, docstring, comment and label to speak.
    pub stated: Option<Clue>,
    pub named: Option<Clue>,
}

impl Clues {
    /// The name and what it contradicts.
    pub fn contradiction(&self) -> Option<(&Clue, &Clue)> {
        let reading = |clue: &Clue| Reading {
            unit: clue.unit,
            also: clue.also,
        };
        self.named
            .as_ref()
            .zip(self.stated.as_ref())
            .filter(|(named, stated)| {
                reading(named).contradicts(reading(stated))
                    && !names::ends_in_homonym(&named.subject)
                    && names::with_other_b(&named.subject, named.unit)
                        .is_none_or(|other| other.contradicts(reading(stated)))
            })
    }

    /// The one that counts. Where they disagree, none does.
    pub fn clue(&self) -> Option<&Clue> {
        self.stated
            .as_ref()
            .or(self.named.as_ref())
            .filter(|_| self.contradiction().is_none())
    }

    pub fn is_empty(&self) -> bool {
        self.stated.is_none() && self.named.is_none()
    }
}

#[derive(Debug, Default)]
pub struct FunctionClues {
    pub parameters: Vec<Clues>,
    /// One, or one for each item of a tuple.
    pub results: Vec<Clues>,
    /// Its options that choose a unit.
    pub switches: Vec<Switch>,
}

fn clue(module: &Module, source: Source, subject: &str, (reading, range): Stated) -> Clue {
    Clue {
        source,
        subject: subject.into(),
        unit: reading.unit,
        also: reading.also,
        at: module.at(range),
    }
}

impl<'p> Resolver<'p> {
    /// What a name says that stands at `range`.
    pub fn named(&self, module: &Module, name: &str, range: TextRange) -> Option<Clue> {
        let reading = names::of_value(name, &|other| module.tree.name_id(other).is_some())?;
        Some(clue(module, Source::Name, name, (reading, range)))
    }

    /// What a string says that is used as a key.
    pub fn keyed(&self, module: &Module, key: ExprId) -> Option<Clue> {
        let text = module.tree.text(key)?;
        let reading = prose::of_key(text, &|other| module.tree.name_id(other).is_some())?;
        let source = match text.ends_with([')', ']']) {
            true => Source::Label,
            false => Source::Name,
        };
        Some(clue(
            module,
            source,
            text,
            (reading, module.tree[key].range),
        ))
    }

    pub fn function_clues(&self, function: In<FunctionId>) -> &'p FunctionClues {
        self.of_function(function)
            .clues
            .get_or_init(|| Box::new(self.read_function(function)))
    }

    fn read_function(&self, function: In<FunctionId>) -> FunctionClues {
        let module = self.module(function.module);
        let (tree, definition) = (&module.tree, &module.tree[function.id]);
        let name = tree[definition.name].as_str();
        let class = tree.class_of(function.id);
        let own = Docstring::at(&module.text, definition.docstring);
        let of_class = class
            .filter(|_| name == "__init__")
            .map(|class| Docstring::at(&module.text, tree[class].docstring));
        let first = usize::from(tree.has_receiver(function.id));
        let takes = definition.parameters.len().saturating_sub(first);
        let at = tree.name_range(function.id);
        let by_name = |reading| clue(module, Source::Name, name, (reading, at));
        // Of several, any may be the amount.
        let has_one = !(definition.parameters.iter().skip(first + 1)).any(Parameter::is_required);
        let converts = names::from_and_to(name).filter(|_| takes > 0);
        // `delay_s(now)` gives a delay, unlike `delay_s(amount)`, which waits.
        let gives_something = definition
            .returns
            .is_some_and(|it| !matches!(tree[it].kind, ExprKind::None))
            || matches!(
                tree[definition.body].last(),
                Some(Stmt {
                    kind: StmtKind::Return(Some(_)),
                    ..
                })
            );
        let is_setter = Parts::of(name).words().first() == Some(&"set");
        let in_name = names::of_function(name, takes > 0)
            .filter(|&(_, is_taken)| !is_taken || is_setter || !gives_something);
        let switches = switches::of_parameters(tree, definition);
        let is_fixed =
            |(reading, _): &Stated| !switches.iter().any(|one| one.chooses(reading.unit));

        let parameter = |(index, parameter): (usize, &Parameter)| {
            let subject = tree.name_of(parameter.symbol);
            let documented = || {
                let found = own.of(subject).or_else(|| of_class.as_ref()?.of(subject));
                found.filter(is_fixed)
            };
            let end = parameter
                .default
                .or(parameter.annotation)
                .map_or(parameter.range, |last| tree[last].range);
            let commented = || {
                comments::begins_line(&module.text, parameter.range.start())
                    .then(|| self.commented(module, parameter.range.cover(end), parameter.default))?
                    .filter(is_fixed)
            };
            let labelled = || {
                self.in_option(module, definition, subject)
                    .or_else(|| label(module, parameter.default?))
            };
            let of_function = || {
                converts
                    .filter(|_| has_one)
                    .map(|(from, _)| from)
                    .or(in_name
                        .filter(|&(_, is_taken)| is_taken && takes == 1)
                        .map(|(unit, _)| unit))
            };
            Clues {
                stated: (self.typed(module, parameter.annotation, subject))
                    .or_else(|| Some(clue(module, Source::Docstring, subject, documented()?)))
                    .or_else(|| Some(clue(module, Source::Comment, subject, commented()?)))
                    .or_else(|| Some(clue(module, Source::Label, subject, labelled()?))),
                named: self
                    .named(module, subject, parameter.range)
                    .or_else(|| of_function().filter(|_| index == first).map(by_name)),
            }
        };
        let parameters: Vec<Clues> = definition
            .parameters
            .iter()
            .enumerate()
            .map(parameter)
            .collect();

        // `whole_hours(hours)` is named after its argument.
        let is_taken = |reading: &Reading| {
            parameters
                .iter()
                .any(|one| one.clue().is_some_and(|clue| clue.unit == reading.unit))
        };
        let gives = in_name
            .filter(|&(reading, takes_it)| !takes_it && !is_taken(&reading))
            .map(|(reading, _)| reading);
        let named = converts.map(|(_, to)| to).or(gives).map(by_name);
        let documented = own.results(takes > 0, is_property(tree, function.id));
        let stated = |found: Option<Stated>| {
            Some(clue(
                module,
                Source::Docstring,
                name,
                found.filter(is_fixed)?,
            ))
        };
        let typed = self.typed(module, definition.returns, name);
        let results = match documented[..] {
            [_, _, ..] if typed.is_none() => documented
                .into_iter()
                .map(|found| Clues {
                    stated: stated(found),
                    named: None,
                })
                .collect(),
            _ => vec![Clues {
                stated: typed.or_else(|| stated(*documented.first()?)),
                named,
            }],
        };
        FunctionClues {
            parameters,
            results,
            switches,
        }
    }

    /// What is said of the name or attribute `target` in the statement that gives it `value`.
    pub fn binding_clues(
        &self,
        module: &Module,
        name: &str,
        target: TextRange,
        annotation: Option<ExprId>,
        value: Option<ExprId>,
    ) -> Clues {
        let tree = &module.tree;
        let whole = value
            .or(annotation)
            .map(|last| target.cover(tree[last].range));
        let is_statement = || comments::begins_line(&module.text, target.start());
        let commented = || self.commented(module, whole.filter(|_| is_statement())?, value);
        let documented = || comments::below(&module.text, whole.filter(|_| is_statement())?.end());
        let headed = || comments::above(&module.text, target.start());
        let named = self.named(module, name, target);
        // `KiB = 1024  # bytes` and `hertz = 1 / second` are the size of a unit, unlike `seconds = 5`.
        let is_size = || {
            let before = &module.text[..target.start().to_usize()];
            let is_at_margin = before.is_empty() || before.ends_with(['\n', '\r']);
            match (is_at_margin, name.contains(char::is_uppercase)) {
                (true, true) => true,
                (true, false) => !name.ends_with('s') || commented().is_some(),
                (false, is_cased) => is_cased && commented().is_some(),
            }
        };
        if named.is_some() && names::is_symbol(name) && is_size() {
            return Clues::default();
        }
        // `pause_min = config.pause_min_seconds`
        let is_minimum = || {
            let source = |part| {
                tree.last_name(part)
                    .is_some_and(|it| names::is_minimum_of(name, it))
            };
            value.is_some_and(|value| tree.contains(value, source))
        };
        let named = named.filter(|_| !names::is_loose_abbreviation(name) && !is_minimum());
        Clues {
            stated: (self.typed(module, annotation, name))
                .or_else(|| Some(clue(module, Source::Docstring, name, documented()?)))
                .or_else(|| Some(clue(module, Source::Comment, name, headed()?)))
                .or_else(|| Some(clue(module, Source::Comment, name, commented()?)))
                .or_else(|| Some(clue(module, Source::Label, name, label(module, value?)?))),
            named,
        }
    }

    /// The comment after `code`, unless it may name the unit that `value` is converted from.
    fn commented(&self, module: &Module, code: TextRange, value: Option<ExprId>) -> Option<Stated> {
        let number = |expr| self.number(module.at(expr));
        comments::after(&module.text, code).filter(|(reading, _)| {
            value.is_none_or(|value| {
                !comments::converts_from(&module.tree, value, *reading, &number)
            })
        })
    }

    /// What is said of a variable where it is first bound.
    pub fn symbol_clues(&self, symbol: In<SymbolId>) -> Clues {
        let module = self.module(symbol.module);
        let (tree, name) = (&module.tree, module.tree.name_of(symbol.id));
        let bindings = &tree[symbol.id].bindings;
        let Some(first) = bindings.first().filter(|_| !symbol.module.is_library()) else {
            return Clues::default();
        };
        let range = TextRange::at(first.at, TextSize::of(name));
        match first.kind {
            // A name that is given several values may be given its own conversion.
            _ if bindings.len() > 1
                && matches!(tree[tree[symbol.id].scope].kind, ScopeKind::Function(_)) =>
            {
                Clues::default()
            }
            BindingKind::Parameter(function)
                if !matches!(tree[tree[function].scope].kind, ScopeKind::Lambda(_)) =>
            {
                let index = tree[function]
                    .parameters
                    .iter()
                    .position(|one| one.symbol == symbol.id);
                index
                    .map(|index| self.function_clues(module.at(function)).parameters[index].clone())
                    .unwrap_or_default()
            }
            BindingKind::Declare { annotation, value } => {
                self.binding_clues(module, name, range, Some(annotation), value)
            }
            kind => self.binding_clues(module, name, range, None, kind.value()),
        }
    }

    /// The unit that the type of `subject` is named after.
    pub fn typed(
        &self,
        module: &Module,
        annotation: Option<ExprId>,
        subject: &str,
    ) -> Option<Clue> {
        let (tree, mut expr) = (&module.tree, annotation?);
        loop {
            expr = match tree[expr].kind {
                ExprKind::Subscript(form, inner)
                    if matches!(
                        tree.last_name(form),
                        Some("Optional" | "Final" | "ClassVar")
                    ) =>
                {
                    inner
                }
                ExprKind::Binary(left, Operator::BitOr, right)
                    if matches!(tree[right].kind, ExprKind::None) =>
                {
                    left
                }
                ExprKind::Text(_, Some(quoted)) => quoted,
                ExprKind::Name(..) | ExprKind::Attribute(..) => break,
                _ => return None,
            };
        }
        let reading = names::of_type(tree.last_name(expr)?)?;
        let is_number = match self.definition(module.id, expr) {
            Target::Symbol(symbol) => {
                let tree = self.tree(symbol.module);
                let aliased = tree
                    .only_value(symbol.id)
                    .map(|value| match tree[value].kind {
                        ExprKind::Call(_, arguments)
                            if tree.last_name(value) == Some("NewType") =>
                        {
                            tree.positional(arguments, 1).unwrap_or(value)
                        }
                        _ => value,
                    });
                aliased.is_some_and(|base| {
                    self.is_scalar(In {
                        module: symbol.module,
                        id: base,
                    })
                })
            }
            // An alias leads straight to these.
            Target::Builtin(name) => name == "float" || name == "int",
            Target::External(path)
                if ["numpy.float", "numpy.int"]
                    .iter()
                    .any(|kind| path.starts_with(kind)) =>
            {
                true
            }
            // Another package's `Meters` may well be a class that converts itself, and `u.km` is an object.
            Target::External(path) => {
                path.rsplit('.').nth(1) == Some("units")
                    && !["astropy.", "metpy."]
                        .iter()
                        .any(|package| path.starts_with(package))
                    && tree.last_name(expr)?.starts_with(char::is_lowercase)
            }
            _ => false,
        };
        is_number.then(|| {
            clue(
                module,
                Source::Type,
                subject,
                (reading, tree[annotation.unwrap_or(expr)].range),
            )
        })
    }
}

fn is_property(tree: &Tree, function: FunctionId) -> bool {
    ["property", "cached_property"]
        .iter()
        .any(|name| tree.is_decorated(function, name))
}
