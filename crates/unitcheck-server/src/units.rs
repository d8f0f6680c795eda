//! Hover and inlay hints: the units that the analysis inferred, and the factors that it inserts.

use lsp_types::{
    Hover, HoverContents, InlayHint, InlayHintKind, InlayHintLabel, MarkupContent, MarkupKind,
};
use unitcheck_analysis::HintKind;

use crate::protocol::{AtPosition, InRange};
use crate::session::Session;

pub fn hover(session: &mut Session, place: AtPosition) -> Option<Hover> {
    let report = session.report(&place.text_document.uri)?;
    let text = &session.document(&place.text_document.uri)?.text;
    let offset = text.offset(place.position);
    let around = report.units.iter();
    let innermost = (around.filter(|unit| unit.range.contains_inclusive(offset)))
        .min_by_key(|unit| (unit.range.end() == offset, unit.range.len()))?;
    Some(Hover {
        // As Markdown, the stars of `kg*m*s` and whatever else a user spelt would be markup.
        contents: HoverContents::Markup(MarkupContent {
            kind: MarkupKind::PlainText,
            value: innermost.description.clone(),
        }),
        range: Some(text.range(innermost.range)),
    })
}

pub fn hints(session: &mut Session, params: InRange) -> Option<Vec<InlayHint>> {
    let report = session.report(&params.text_document.uri)?;
    let text = &session.document(&params.text_document.uri)?.text;
    let visible = text.offsets(params.range);
    let hints = (report.hints.iter())
        .filter(|hint| visible.contains_inclusive(hint.offset))
        .map(|hint| InlayHint {
            position: text.position(hint.offset),
            label: InlayHintLabel::String(hint.text.clone()),
            kind: (hint.kind == HintKind::Unit).then_some(InlayHintKind::TYPE),
            padding_left: Some(hint.kind == HintKind::Conversion),
            padding_right: None,
            text_edits: None,
            tooltip: None,
            data: None,
        });
    Some(hints.collect())
}
