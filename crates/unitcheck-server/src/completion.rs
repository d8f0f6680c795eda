//! Completes the names of units, inside the strings that hold one.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionList, TextEdit};
use unitcheck_analysis::{TextRange, TextSize};

use crate::protocol::AtPosition;
use crate::session::Session;
use crate::unit_strings::unit_being_typed;

const MOST_ITEMS: usize = 200;

pub fn complete(session: &Session, place: AtPosition) -> Option<CompletionList> {
    let text = &session.document(&place.text_document.uri)?.text;
    let cursor = text.offset(place.position);
    let typed = unit_being_typed(&text.as_str()[..cursor.into()])?;
    let before = typed.trim_end_matches(|c: char| c.is_alphabetic() || "_°%".contains(c));
    // A unit variable or a dimension is being typed.
    if before.ends_with(['\'', '[']) {
        return None;
    }
    let start = &typed[before.len()..];
    let range = text.range(TextRange::new(cursor - TextSize::of(start), cursor));

    let folded = start.to_lowercase();
    let mut names: Vec<_> = unitcheck_units::completions()
        .filter(|(name, _)| name.to_lowercase().starts_with(&folded))
        .collect();
    // Case tells `mW` from `MW`. Within each group, everyday units stay first.
    names.sort_by_key(|(name, _)| (*name != start, !name.starts_with(start)));
    let is_incomplete = names.len() > MOST_ITEMS;
    let items = names.into_iter().take(MOST_ITEMS).enumerate();
    let items = items.map(|(rank, (name, unit))| CompletionItem {
        label: name.to_owned(),
        kind: Some(CompletionItemKind::UNIT),
        detail: Some(unit.dimension().describe()),
        sort_text: Some(format!("{rank:03}")),
        text_edit: Some(TextEdit::new(range, name.to_owned()).into()),
        ..CompletionItem::default()
    });
    Some(CompletionList {
        is_incomplete,
        items: items.collect(),
    })
}
