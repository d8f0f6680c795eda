//! The pages of `docs/rules`, compiled in.

use unitcheck_analysis::Rule;

/// The name and the text of each.
const PAGES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/pages.rs"));

fn source(rule: Rule) -> &'static str {
    let page = PAGES.iter().find(|(name, _)| *name == rule.name());
    page.map_or("", |(_, text)| text)
}

/// The page in Markdown, without the flags that its examples carry for the tests.
pub(crate) fn page(rule: Rule) -> String {
    let lines = source(rule).lines();
    lines
        .flat_map(|line| {
            [
                if line.starts_with("```python") {
                    "```python"
                } else {
                    line
                },
                "\n",
            ]
        })
        .collect()
}

/// The sentence under the title.
pub(crate) fn summary(rule: Rule) -> &'static str {
    source(rule).lines().nth(2).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_page_has_its_title_a_summary_and_both_examples() {
        for &rule in Rule::ALL {
            let page = page(rule);
            assert!(
                page.starts_with(&format!("# {}\n\n{}\n\n", rule.name(), summary(rule))),
                "{page}"
            );
            assert!(summary(rule).ends_with('.'), "{page}");
            assert!(
                page.contains("\n## Why\n") && page.matches("```python\n").count() >= 2,
                "{page}"
            );
        }
    }
}
