//! What a model says of quantified formulas: each is a sentence there, which `auto` decides.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::Verdict;
use crate::logic::{Model, Op, Problem, Sort, Term, Value, Vars, postorder};
use crate::proof::{Entry, Explanation, Proof, Recorder, has_quantifier};
use crate::strategy::{Library, Settings, Strategy};

/// Decides whether a quantified assertion fails in `model`. Gives that question too.
fn deny(
    problem: &Problem,
    model: &Model,
    recorder: Recorder,
    budget: &Budget,
) -> Result<(Problem, Option<Verdict>), Stopped> {
    let denial = Entry::denial(problem, model, budget)?;
    let run = Library::shipped().decide(
        &denial,
        &Strategy::named("auto"),
        budget,
        recorder,
        &Settings::default(),
    );
    Ok((denial, run.expect("the shipped strategies have no mistake").verdict))
}

/// Whether the quantified assertions hold in `model`, if that can be found out.
pub fn quantified_part_holds(
    problem: &Problem,
    model: &Model,
    budget: &Budget,
) -> Result<Option<bool>, Stopped> {
    let verdict = deny(problem, model, Recorder::new(false), budget)?.1;
    budget.check().or_else(|stopped| verdict.as_ref().map(drop).ok_or(stopped))?;
    Ok(verdict.map(|verdict| matches!(verdict, Verdict::Unsat(_))))
}

/// The evidence for `sat`. What the budget does not cover is left on trust.
pub fn model_entry(problem: &Problem, model: &Model, budget: &Budget) -> Result<Entry, Stopped> {
    model.reals.prepare_to_print(budget);
    let mut entry = Entry::model(problem, model, &Budget::unlimited())?;
    if !problem.is_quantified() {
        // The evidence is whole without one.
        _ = entry.add_tower(problem, model, budget);
        return Ok(entry);
    }
    Ok(match deny(problem, model, Recorder::new(true), budget)? {
        // The checker will reject it.
        (_, Some(Verdict::Sat(_))) => entry,
        (denial, Some(Verdict::Unsat(proof))) => entry.with_refutation(&denial, &proof, budget),
        (denial, None) => entry.with_refutation(&denial, &Proof::default(), budget),
    })
}

pub fn explanation(problem: &Problem, verdict: &Verdict, budget: &Budget) -> Explanation {
    match verdict {
        Verdict::Sat(model) => Explanation::of_model(problem, model, budget),
        Verdict::Unsat(proof) => Explanation::of_proof(problem, proof, budget),
    }
}

/// The value of a term in `model`. A formula may have quantifiers.
pub fn value_at(
    model: &mut Model,
    term: &Term,
    vars: &Vars,
    budget: &Budget,
) -> Result<Value, Stopped> {
    if !has_quantifier(term) {
        return model.value(term, vars, budget);
    }
    if term.sort() == Sort::Real {
        let within = |part: &&'_ Term| part.sort() == Sort::Real;
        let mut truths = FxHashMap::default();
        for part in
            postorder([term], |&part| part.operands().iter().filter(within).collect::<Vec<_>>())
        {
            for condition in part.operands().iter().filter(|o| !within(o) && has_quantifier(o)) {
                let holds = matches!(value_at(model, condition, vars, budget)?, Value::Bool(true));
                truths.insert(condition.clone(), Term::new(Op::Truth(holds), []));
            }
        }
        return model.value(&term.substitute(&truths), vars, budget);
    }
    let problem = Problem::new(vars, std::slice::from_ref(term), budget)?;
    quantified_part_holds(&problem, model, budget)?.map(Value::Bool).ok_or(Stopped::Quantifier)
}
