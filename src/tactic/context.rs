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
    /// Takes remarks for the profile.
    pub(crate) notes: Option<&'a dyn Fn(String)>,
}

impl Context<'_> {
    /// Reports a figure of this call in the profile.
    pub(crate) fn note(&self, remark: String) {
        if let Some(notes) = self.notes {
            notes(remark);
        }
    }
}
