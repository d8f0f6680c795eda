//! Finds the proposals that are behind a new or lost finding, or a changed conversion.

use rustc_hash::{FxHashMap, FxHashSet};
use unitcheck_analysis::{FileId, Reason, Report, TextSize};

use super::trial::{Draft, Reports};

/// The index of a draft, and that of a proposal in it.
type Suspect = (usize, usize);

type Accusation<'a> = &'a dyn Fn(&Objection) -> Vec<Suspect>;

pub(super) struct Objection {
    pub file: FileId,
    /// In the text without the proposals.
    pub at: TextSize,
    /// Those that its labels point at.
    pub cited: Vec<Suspect>,
    pub reason: Reason,
    pub message: Option<String>,
}

pub(super) struct Suspects<'t> {
    drafts: &'t [Draft],
    places: &'t FxHashMap<FileId, usize>,
    reports: &'t Reports,
    /// Under the name by which code reaches each.
    named: FxHashMap<&'t str, Vec<Suspect>>,
    /// The text of the functions of each name.
    functions: FxHashMap<&'t str, Vec<&'t str>>,
}

impl<'t> Suspects<'t> {
    /// `reports` are of the text without the proposals.
    pub fn new(
        drafts: &'t [Draft],
        places: &'t FxHashMap<FileId, usize>,
        reports: &'t Reports,
    ) -> Self {
        let mut named = FxHashMap::<_, Vec<_>>::default();
        for (place, draft) in drafts.iter().enumerate() {
            for (index, value) in draft.standing() {
                named
                    .entry(&*value.owner_name)
                    .or_default()
                    .push((place, index));
            }
        }
        let mut functions = FxHashMap::<_, Vec<_>>::default();
        for report in reports.values() {
            for definition in report.definitions.iter().filter(|one| !one.is_class) {
                let text = report.text.get(definition.range.to_std_range());
                functions.entry(&*definition.name).or_default().extend(text);
            }
        }
        Self {
            drafts,
            places,
            reports,
            named,
            functions,
        }
    }

    /// A function that contradicts itself goes first: its callers may be at fault only through it.
    pub fn blame<'o>(&self, objections: &'o [Objection]) -> Vec<(Suspect, &'o Objection)> {
        let inner = |objection: &Objection| {
            let own = self.around(objection);
            let is_inner = objection.cited.iter().all(|one| own.contains(one));
            if is_inner { own } else { Vec::new() }
        };
        let between =
            |objection: &Objection| [self.around(objection), objection.cited.clone()].concat();
        let distant = |objection: &Objection| self.reached_from(objection);
        let rules: [Accusation; 3] = [&inner, &between, &distant];
        let blamed = rules.into_iter().map(|rule| {
            let blame = |objection| rule(objection).into_iter().map(move |one| (one, objection));
            objections.iter().flat_map(blame).collect::<Vec<_>>()
        });
        blamed
            .into_iter()
            .find(|all| !all.is_empty())
            .unwrap_or_default()
    }

    /// Those of the functions or the statement in which it stands.
    fn around(&self, objection: &Objection) -> Vec<Suspect> {
        let Some(&place) = self.places.get(&objection.file) else {
            return Vec::new();
        };
        (self.drafts[place].standing())
            .filter(|(_, value)| value.owner.contains_inclusive(objection.at))
            .map(|(index, _)| (place, index))
            .collect()
    }

    /// The nearest that its line names, or its function, or the functions that those name.
    fn reached_from(&self, objection: &Objection) -> Vec<Suspect> {
        let [line, body] = surroundings(&self.reports[&objection.file], objection.at);
        let (mut texts, mut wider, mut seen) = (vec![line], Some(body), FxHashSet::default());
        while !texts.is_empty() {
            let words = texts.iter().flat_map(|text| words(text));
            let words: Vec<&str> = words.filter(|word| seen.insert(*word)).collect();
            let found = words.iter().filter_map(|word| self.named.get(word));
            let found: Vec<Suspect> = found.flatten().copied().collect();
            if !found.is_empty() {
                return found;
            }
            let called = words.iter().filter_map(|word| self.functions.get(word));
            texts = called.flatten().copied().chain(wider.take()).collect();
        }
        self.named.values().flatten().copied().collect()
    }
}

/// The line at `offset`, and the innermost definition that holds it or else the whole file.
fn surroundings(report: &Report, offset: TextSize) -> [&str; 2] {
    let text = &*report.text;
    let (before, after) = text
        .split_at_checked(offset.to_usize())
        .unwrap_or((text, ""));
    let start = before.rfind(['\n', '\r']).unwrap_or(0);
    let end = before.len() + after.find(['\n', '\r']).unwrap_or(after.len());
    let mut definitions = report.definitions.iter();
    let body = (definitions.rfind(|one| one.range.contains_inclusive(offset)))
        .and_then(|one| text.get(one.range.to_std_range()));
    [&text[start..end], body.unwrap_or(text)]
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
}
