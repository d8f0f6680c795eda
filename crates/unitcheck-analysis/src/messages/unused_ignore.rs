use ruff_text_size::TextRange;

use crate::report::{Finding, Rule};

/// `rule` is the listed name that silenced nothing, or None for a comment that lists none.
pub fn finding(rule: Option<&str>, is_alone: bool, range: TextRange) -> Finding {
    let Some(name) = rule else {
        return Finding::new(
            Rule::UnusedIgnore,
            "this comment silences nothing".into(),
            range,
        )
        .with_help("remove it");
    };
    if Rule::from_name(name).is_some() {
        return Finding::new(
            Rule::UnusedIgnore,
            format!("there is no `{name}` on this line to silence"),
            range,
        )
        .with_help(match is_alone {
            true => "remove it".into(),
            false => format!("take `{name}` out of the list"),
        });
    }
    let nearest = Rule::ALL
        .iter()
        .map(|rule| rule.name())
        .min_by_key(|known| strsim::levenshtein(known, name));
    let help = nearest.map(|nearest| format!("did you mean `{nearest}`?"));
    Finding {
        help,
        ..Finding::new(Rule::UnusedIgnore, format!("`{name}` is not a rule"), range)
    }
}
