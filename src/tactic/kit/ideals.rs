//! What the tactics on the ideal of a case's equations share.

use crate::budget::Stopped;
use crate::engine::groebner::{Ideal, Options, Order};
use crate::engine::smt::Exchange;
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

/// The exchange with `smt` as a case's memory holds it, if there is one.
#[derive(Default)]
struct Lent(Option<Exchange>);

impl Case {
    /// Runs `work`, during which the tactics that share this case's memory can reach `exchange`.
    pub(in crate::tactic) fn lending<R>(
        &self,
        exchange: &mut Exchange,
        work: impl FnOnce() -> R,
    ) -> R {
        self.resume(|_| true, Lent::default, |lent| lent.0 = Some(std::mem::take(exchange)));
        let result = work();
        let returned = self.resume(|lent| lent.0.is_some(), Lent::default, |lent| lent.0.take());
        *exchange = returned.unwrap_or_default();
        result
    }

    /// Runs `work` on the exchange with `smt`, unless there is none or another arm of a `par` has it.
    pub(in crate::tactic) fn with_exchange<R>(
        &self,
        work: impl FnOnce(&mut Exchange) -> R,
    ) -> Option<R> {
        self.resume(|lent| lent.0.is_some(), Lent::default, |lent| lent.0.as_mut().map(work))
    }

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
