//! Every kind of verdict in every situation, held against the promises.

use unitcheck_units::known;

use super::*;
use crate::ids::{FileId, FunctionId, In};
use crate::value::Used;

fn situations() -> Vec<Situation> {
    let function = In {
        module: FileId(0).into(),
        id: FunctionId(0),
    };
    let meetings = [
        Meeting::Declaration,
        Meeting::Result,
        Meeting::Argument {
            function,
            inferred: false,
        },
        Meeting::Argument {
            function,
            inferred: true,
        },
        Meeting::Sum,
        Meeting::Difference,
        Meeting::Remainder,
        Meeting::Comparison,
        Meeting::Equality,
        Meeting::Join,
        Meeting::Pure,
        Meeting::Product,
        Meeting::Simplification { to_pure: false },
        Meeting::Simplification { to_pure: true },
        Meeting::Request,
    ];
    let mut all = Vec::new();
    for meeting in meetings {
        for mode in [Mode::Converting, Mode::Plain] {
            for evidence in [Evidence::Library, Evidence::Declared] {
                for certainty in [Certainty::Certain, Certainty::Lenient, Certainty::Tentative] {
                    for is_compound in [false, true] {
                        let situation = |obstacle| Situation {
                            mode,
                            meeting,
                            evidence,
                            certainty,
                            is_compound,
                            obstacle,
                            has_coefficient: false,
                        };
                        all.extend([None, Some(Obstacle::List)].map(situation));
                    }
                }
            }
        }
    }
    all
}

fn differ(unexplained: Option<Doubt>) -> Verdict {
    let conversion = known("ft").conversion_to(known("m")).unwrap();
    Verdict::Differ {
        conversion,
        unexplained,
    }
}

fn verdicts() -> Vec<Verdict> {
    let faults = [
        Fault::Incommensurable,
        Fault::Wrong(Mistake::AlreadyConverted),
        Fault::Ambiguous(Ambiguity::Hertz),
        Fault::Ambiguous(Ambiguity::Empirical),
    ];
    let mut all = vec![Verdict::Agree, Verdict::Undecided];
    all.extend([None, Some(0.3048), Some(60.0)].map(|factor| Verdict::ByHand(Used::new(), factor)));
    all.extend([None, Some(Doubt::Reassigned), Some(Doubt::Turns)].map(differ));
    all.extend(faults.map(Verdict::Fault));
    all
}

#[track_caller]
fn always(holds: impl Fn(&Verdict, &Situation, Decision) -> bool) {
    for verdict in verdicts() {
        for situation in situations() {
            let decision = decide(&verdict, &situation);
            assert!(
                holds(&verdict, &situation, decision),
                "{verdict:?} in {situation:?} gives {decision:?}"
            );
        }
    }
}

fn is_simplification(situation: &Situation) -> bool {
    matches!(situation.meeting, Meeting::Simplification { .. })
}

#[test]
fn a_number_changes_only_across_a_declared_gap_where_that_is_wanted_and_possible() {
    always(|verdict, situation, decision| {
        let may_change = matches!(verdict, Verdict::Differ { .. })
            && situation.evidence == Evidence::Declared
            && situation.obstacle.is_none()
            && (situation.mode == Mode::Converting || situation.meeting == Meeting::Request);
        may_change == matches!(decision, Decision::Convert | Decision::ConvertAndWarn(_))
    });
}

#[test]
fn what_is_assumed_is_never_written_without_a_word() {
    always(|verdict, situation, decision| {
        let assumes = matches!(
            verdict,
            Verdict::Differ {
                unexplained: Some(_),
                ..
            }
        ) || situation.certainty == Certainty::Tentative;
        !assumes
            || situation.meeting == Meeting::Request
            || !matches!(decision, Decision::Convert | Decision::Report(None))
    });
}

#[test]
fn what_is_certain_or_asked_for_is_written_without_a_warning() {
    always(|verdict, situation, decision| {
        let is_certain = matches!(
            verdict,
            Verdict::Differ {
                unexplained: None,
                ..
            }
        ) && situation.certainty != Certainty::Tentative;
        !(is_certain || situation.meeting == Meeting::Request)
            || !matches!(
                decision,
                Decision::ConvertAndWarn(_) | Decision::Report(Some(_)) | Decision::Suspect
            )
    });
}

#[test]
fn a_certain_gap_or_fault_is_never_passed_over() {
    always(|verdict, situation, decision| {
        let is_certain =
            situation.certainty == Certainty::Certain && situation.evidence == Evidence::Declared;
        match verdict {
            Verdict::Differ { .. } if is_certain => decision != Decision::Quiet,
            Verdict::Fault(Fault::Incommensurable | Fault::Wrong(_)) if is_certain => {
                decision == Decision::Blame || is_simplification(situation)
            }
            _ => true,
        }
    });
}

#[test]
fn what_is_not_known_is_not_reported() {
    always(|verdict, situation, decision| {
        let is_weak = situation.evidence == Evidence::Library
            || situation.certainty == Certainty::Tentative
                && !situation.converts()
                && !is_simplification(situation);
        match verdict {
            Verdict::Agree => decision == Decision::Accept,
            Verdict::ByHand(_, factor) => {
                let warns = *factor == Some(60.0) && situation.converts();
                decision
                    == if warns {
                        Decision::AcceptAndWarn
                    } else {
                        Decision::Accept
                    }
            }
            Verdict::Undecided => decision == Decision::Quiet,
            Verdict::Fault(Fault::Incommensurable) if situation.certainty == Certainty::Lenient => {
                decision == Decision::Quiet || is_simplification(situation)
            }
            Verdict::Differ { .. } if decision == Decision::Suspect => {
                situation.is_compound && situation.evidence == Evidence::Declared
            }
            Verdict::Differ { .. } | Verdict::Fault(_) => !is_weak || decision == Decision::Quiet,
        }
    });
}

#[test]
fn magnitudes_alone_are_converted_but_not_blamed_for_an_empirical_formula() {
    for declared in situations()
        .into_iter()
        .filter(|one| one.evidence == Evidence::Declared)
    {
        let situation = Situation {
            evidence: Evidence::Magnitude,
            ..declared
        };
        let wrong = Verdict::Fault(Fault::Wrong(Mistake::AlreadyConverted));
        for same in [differ(None), wrong] {
            assert_eq!(
                decide(&same, &situation),
                decide(&same, &declared),
                "{situation:?}"
            );
        }
        for fault in [
            Fault::Incommensurable,
            Fault::Ambiguous(Ambiguity::Empirical),
        ] {
            assert_eq!(
                decide(&Verdict::Fault(fault), &situation),
                Decision::Quiet,
                "{situation:?}"
            );
        }
        let fitted = Situation {
            has_coefficient: true,
            ..situation
        };
        assert_eq!(
            decide(&differ(None), &fitted) == Decision::Quiet,
            !fitted.converts(),
            "{fitted:?}"
        );
    }
}
