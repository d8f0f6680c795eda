//! The closing lines of a check.

use crate::args::CheckArgs;
use unitcheck_analysis::Severity;
use unitcheck_project::{Change, Checks};

use crate::terminal::counted;

/// With `--diff`, the changes were not made and `checks` are from before them.
pub(crate) fn lines(checks: &Checks, changes: &[Change], args: &CheckArgs) -> Vec<String> {
    let findings = || checks.files.iter().flat_map(|checked| &checked.findings);
    let mut lines = Vec::new();
    if !changes.is_empty() {
        let verb = match (args.add_ignores, args.diff) {
            (false, false) => "Fixed",
            (false, true) => "Would fix",
            (true, false) => "Added ignore comments for",
            (true, true) => "Would add ignore comments for",
        };
        let fixed = counted(changes.iter().map(|change| change.fixed).sum(), "finding");
        lines.push(format!(
            "{verb} {fixed} in {}.",
            counted(changes.len(), "file")
        ));
    }
    let counts = severity_counts(checks);
    let checked = counted(checks.files.len(), "file");
    let mended = |with_unsafe| {
        findings()
            .filter(|(finding, _)| finding.is_fixed(with_unsafe))
            .count()
    };
    let (fixable, held_back) = (
        mended(args.unsafe_fixes),
        mended(true) - mended(args.unsafe_fixes),
    );
    lines.push(if counts.is_empty() {
        format!("Checked {checked}: no unit faults.")
    } else if fixable > 0 && changes.is_empty() && checks.failures.is_empty() {
        format!(
            "Checked {checked}: {}; `--fix` mends {fixable}.",
            counts.join(" and ")
        )
    } else {
        format!("Checked {checked}: {}.", counts.join(" and "))
    });
    if held_back > 0 && !args.add_ignores {
        let lead = if args.fix || args.diff {
            "Held back"
        } else {
            "`--fix` holds back"
        };
        let (fixes, them) = if held_back == 1 {
            ("fix that rests", "it")
        } else {
            ("fixes that rest", "them")
        };
        lines.push(format!(
            "{lead} {held_back} {fixes} on an assumption; `--unsafe-fixes` adds {them}."
        ));
    }
    lines
}

/// `2 errors` and `1 warning`, or those of them that there are.
pub(super) fn severity_counts(checks: &Checks) -> Vec<String> {
    let findings = || checks.files.iter().flat_map(|checked| &checked.findings);
    let count = |severity: Severity| {
        let count = findings().filter(|(_, level)| *level == severity).count();
        (count > 0).then(|| counted(count, severity.name()))
    };
    [Severity::Error, Severity::Warning]
        .into_iter()
        .filter_map(count)
        .collect()
}
