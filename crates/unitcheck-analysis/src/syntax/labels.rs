//! The fields of f-strings and t-strings that print their own text, as `{a + b=}` does.

use ruff_python_ast::AnyStringFlags;
use ruff_text_size::{TextRange, TextSize};

#[derive(Clone, Copy, Debug)]
pub struct LabelledField {
    /// From after the `{` up to the conversion, the format specifier or the `}`.
    pub label: TextRange,
    /// The expression ends here. Only brackets, comments, blanks and the `=` follow.
    pub expression_end: TextSize,
    pub string: Surroundings,
    /// The index of the labelled field that holds this one.
    pub outer: Option<usize>,
}

/// The string that a field stands in.
#[derive(Clone, Copy, Debug)]
pub struct Surroundings {
    pub flags: AnyStringFlags,
    /// After the opening quotes.
    pub start: TextSize,
    /// The string itself stands in a field.
    pub is_nested: bool,
    pub in_specifier: bool,
}

/// Puts the fields in source order, and links each to the one around it.
pub(super) fn arrange(fields: &mut [LabelledField]) {
    fields.sort_by_key(|field| field.label.start());
    for index in 1..fields.len() {
        let outer = holding(&fields[..index], fields[index].label.start()).next();
        fields[index].outer = outer;
    }
}

/// The indices of the fields whose label holds `offset`, from the inside out.
pub fn holding(fields: &[LabelledField], offset: TextSize) -> impl Iterator<Item = usize> {
    let before = fields.partition_point(|field| field.label.start() <= offset);
    std::iter::successors(before.checked_sub(1), |&index| fields[index].outer)
        .filter(move |&index| fields[index].label.contains(offset))
}
