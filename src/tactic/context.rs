//! What a tactic works with, beside its case.

use crate::budget::Budget;
use crate::logic::Vars;
use crate::proof::Recorder;

/// The limits, the variables and the proof recorder of one call.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub(crate) budget: &'a Budget,
    pub(crate) vars: &'a Vars,
    pub(crate) recorder: Recorder,
}
