//! Proposes the declarations that `unitcheck annotate` writes.
//!
//! `values` finds what has an implied or inferred unit, `hazards` what must not be touched, `types`
//! where the unit goes in an annotation, and `imports` how `Annotated` gets its name.

mod calls;
mod converted;
mod hazards;
mod imports;
mod introspection;
mod numbers;
mod places;
mod proposal;
mod spelling;
mod types;
mod values;

pub use hazards::Hazards;
pub use proposal::{Declaration, Proposal, Proposals, Reason, ValueKind};
pub use values::propose;
