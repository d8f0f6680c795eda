//! `unitcheck rule`.

use unitcheck_analysis::Rule;

use crate::outcome::{CommandResult, Status};
use crate::rule_pages;
use crate::terminal::{Stream, Terminal};

pub(super) fn rule(rule: Option<Rule>, terminal: Terminal) -> CommandResult {
    terminal.print(Stream::Out, |out, palette| match rule {
        Some(rule) => {
            let page = rule_pages::page(rule);
            let (title, rest) = page.split_once('\n').unwrap_or_default();
            writeln!(out, "{} ({})", palette.bold(title), rule.severity().name())?;
            rest.lines()
                .try_for_each(|line| match line.starts_with("## ") {
                    true => writeln!(out, "{}", palette.bold(line)),
                    false => writeln!(out, "{line}"),
                })
        }
        None => Rule::ALL.iter().try_for_each(|&rule| {
            let name = palette.bold(&format!("{:22}", rule.name()));
            let level = palette.severity(rule.severity(), &format!("{:7}", rule.severity().name()));
            writeln!(out, "{name}  {level}  {}", rule_pages::summary(rule))
        }),
    })?;
    Ok(Status::Clean)
}
