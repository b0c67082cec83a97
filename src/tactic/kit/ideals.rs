//! What the tactics on the ideal of a case's equations share.

use crate::budget::Stopped;
use crate::engine::groebner::{Ideal, Options, Order};
use crate::tactic::{Arguments, Case, Context, Kind, Outcome, Param};

pub const ORDER: Param = Param {
    name: "order",
    kind: Kind::Choice(&["grevlex", "grlex", "lex"]),
    help: "The monomial order. Variables that were declared earlier are greater.",
};

/// The argument for [`ORDER`].
pub fn order(args: &Arguments) -> Order {
    match args.choice(ORDER.name) {
        "lex" => Order::Lex,
        "grlex" => Order::GradedLex,
        _ => Order::GradedReverseLex,
    }
}

impl Case {
    /// Refutes the case if its equations have no complex solution, and else gives `work` their
    /// ideal, with its reduced basis. A case without equations stays unchanged.
    pub(in crate::tactic) fn with_ideal(
        &self,
        options: Options,
        cx: &Context,
        work: impl FnOnce(&mut Ideal) -> Result<Outcome, Stopped>,
    ) -> Result<Outcome, Stopped> {
        if self.equations().next().is_none() {
            return Ok(Outcome::Unchanged);
        }
        let fits = |ideal: &Ideal| ideal.basis.options() == options;
        self.resume(
            fits,
            || Ideal::new(options, cx.recorder),
            |ideal| {
                ideal.update(self.facts(), cx.recorder, cx.budget)?;
                match ideal.refutation(cx.budget)? {
                    Some(proof) => Ok(Outcome::Refuted(proof)),
                    None => work(ideal),
                }
            },
        )
    }
}
