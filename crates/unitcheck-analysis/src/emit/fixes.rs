//! Gives each finding its fix.

use rustc_hash::FxHashMap;

use super::Renderer;
use crate::infer::{Change, Owner};
use crate::report::{Report, Rule};

pub fn attach(renderer: &Renderer, changes: &[Change], with_unsafe: bool, report: &mut Report) {
    let mut by_finding = FxHashMap::<_, Vec<&Change>>::default();
    for change in changes {
        if let Owner::Fix(range) = change.owner {
            by_finding.entry(range).or_default().push(change);
        }
    }
    let (mut all, mut ready) = (Vec::new(), Vec::new());
    for finding in report
        .findings
        .iter_mut()
        .filter(|finding| matches!(finding.rule, Rule::MissingConversion | Rule::AssumedUnit))
    {
        ready.extend(finding.fix.iter().map(|edit| (finding.range, edit.clone())));
        renderer.keep_labels(&mut finding.fix);
        if let Some(changes) = by_finding
            .remove(&finding.range)
            .filter(|_| finding.fix.is_empty())
        {
            finding.fix = renderer.fix(&changes, Vec::new());
            if finding.is_fixed(with_unsafe) {
                all.extend(changes);
            }
        }
    }
    report.fixes = renderer.fix(&all, ready);
}
