//! Opens the outer existential quantifiers of a case, as Henkin's witnesses do.
//!
//! For `exists x. F` the case assumes `(exists x. F) ==> F[w]`, where `w` is new. A refutation under
//! that assumption is one without it: it shows both the formula and, for any `w`, that `F[w]` fails.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::Verdict;
use crate::logic::{Formula, Lowering, Model, Role, Shape, Sort, Term, postorder};
use crate::poly::Var;
use crate::proof::{Instance, Proof, Recorder};
use crate::tactic::{Case, Context, Goalset, Outcome, Replacement};

/// A case with no outer existential quantifier, and the witnesses that it assumes, oldest first.
pub struct Opening {
    pub case: Case,
    witnesses: Vec<Instance>,
}

impl Opening {
    pub fn new(case: &Case, cx: &Context) -> Result<Self, Stopped> {
        let (mut case, mut witnesses) = (case.clone(), Vec::new());
        loop {
            let mut opened = FxHashMap::default();
            for formula in outer_existentials(&case) {
                let exists = formula.as_exists().expect("it is an existential");
                let copy = |&var: &Var| cx.vars.bind(&cx.vars.name(var), cx.vars.sort(var));
                let at: Vec<Var> = exists.bound.iter().map(copy).collect();
                let Some(body) = cx.vars.instance(exists, &at, cx.budget)? else { continue };
                let instance = Instance { of: formula.clone(), at, body };
                case = with_witness(case, &exists.bound, &instance.at, cx)?;
                opened.insert(formula, instance.clone());
                witnesses.push(instance);
            }
            if opened.is_empty() {
                return Ok(Opening { case, witnesses });
            }
            let facts = cx.rewrite(case.facts(), |leaf| {
                Ok(opened.get(leaf).map(|instance| replacement(instance, cx.recorder)))
            })?;
            case = case.with_facts(facts, cx.recorder).with_subterms(cx.vars);
        }
    }

    /// Whether there was nothing to open.
    pub fn is_empty(&self) -> bool {
        self.witnesses.is_empty()
    }

    pub fn into_goalset(self, cx: &Context) -> Goalset {
        let (witnesses, recorder) = (self.witnesses, cx.recorder);
        Goalset::whole(self.case, recorder)
            .closed_by(move |proof| close(&witnesses, proof, recorder))
    }

    /// What a step from the opened case means for the case that was opened. A model must have been
    /// carried back already.
    pub fn enclose(self, outcome: Outcome, cx: &Context) -> Result<Outcome, Stopped> {
        let (witnesses, recorder) = (self.witnesses, cx.recorder);
        if witnesses.is_empty() {
            return Ok(outcome);
        }
        let close = move |proof| close(&witnesses, proof, recorder);
        Ok(match outcome {
            Outcome::Rewritten(case) => match case.evident_refutation(recorder) {
                Some(proof) => Outcome::Refuted(close(proof)),
                None if case.facts().is_empty() => {
                    Outcome::Satisfied(case.carry_back(Model::default(), cx.budget)?)
                }
                None => Outcome::Split(Goalset::whole(case, recorder).closed_by(close)),
            },
            Outcome::Split(goalset) => Outcome::Split(goalset.closed_by(close)),
            Outcome::Refuted(proof) => Outcome::Refuted(close(proof)),
            Outcome::Unchanged | Outcome::Satisfied(_) => outcome,
        })
    }

    /// What a decision on the opened case means for the case that was opened.
    pub fn conclude(&self, verdict: Verdict, cx: &Context) -> Result<Outcome, Stopped> {
        Ok(match verdict {
            Verdict::Sat(model) => Outcome::Satisfied(self.case.carry_back(model, cx.budget)?),
            Verdict::Unsat(proof) => Outcome::Refuted(close(&self.witnesses, proof, cx.recorder)),
        })
    }
}

/// The existential formulas that occur only positively.
fn outer_existentials(case: &Case) -> Vec<Formula> {
    let quantified = case.formulas().filter(|formula| formula.is_quantified());
    let reached = postorder(quantified.cloned(), |parent| {
        let signed = |operand: &Formula| operand.clone().negated_if(parent.is_negated());
        let operands = match parent.shape() {
            Shape::Iff([a, b]) => vec![a.clone(), !a, b.clone(), !b],
            Shape::Ite([c, a, b]) => vec![c.clone(), !c, signed(a), signed(b)],
            _ => parent.operands().iter().map(signed).collect(),
        };
        operands.into_iter().filter(Formula::is_quantified)
    });
    let all: FxHashSet<_> = reached.iter().collect();
    let is_outer = |f: &&Formula| f.as_exists().is_some() && !f.is_negated() && !all.contains(&!*f);
    reached.iter().filter(is_outer).cloned().collect()
}

/// `case` with names for the witnesses, the forms that the user wrote for their atoms, and their
/// values in a model also under the variables that were bound.
fn with_witness(case: Case, bound: &[Var], at: &[Var], cx: &Context) -> Result<Case, Stopped> {
    let pairs: Vec<(Var, Var)> = bound.iter().copied().zip(at.iter().copied()).collect();
    let term = |var| Term::var(var, cx.vars.sort(var));
    let renaming: FxHashMap<_, _> =
        pairs.iter().map(|&(old, new)| (term(old), term(new))).collect();
    let (mut written, mut lowering) =
        (case.written_forms().clone(), Lowering::new(cx.vars, cx.budget));
    for (atom, form) in case.written_forms() {
        cx.budget.spend(10)?;
        if atom
            .as_atom()
            .is_some_and(|a| !a.poly.is_linear() && bound.iter().any(|&v| a.poly.contains(v)))
        {
            let form = form.substitute(&renaming);
            written.insert(lowering.formula(&form)?.positive(), form);
        }
    }
    let is_users = |&(old, _): &(Var, Var)| matches!(cx.vars.role(old), Role::Bound(..));
    let sorted: Vec<_> =
        pairs.into_iter().filter(is_users).map(|pair| (pair, cx.vars.sort(pair.0))).collect();
    Ok(case.with_written(written).with_introduced(at).with_repair(move |model, _| {
        for &((old, new), sort) in &sorted {
            match sort {
                Sort::Real => model.reals.set(old, model.real(new)),
                Sort::Bool => _ = model.bools.insert(old, model.bool(new)),
            }
        }
        Ok(())
    }))
}

/// What the case assumes to be false of a witness.
fn counterexample(instance: &Instance) -> Formula {
    Formula::and([instance.of.clone(), !&instance.body])
}

fn replacement(instance: &Instance, recorder: Recorder) -> Replacement {
    let failure = counterexample(instance);
    let assumed = vec![recorder.hypothesis(&!&failure)];
    let onwards =
        recorder.by_cases(vec![!&instance.of, instance.body.clone()], assumed, vec![failure]);
    Replacement {
        formula: instance.body.clone(),
        lemmas: vec![onwards, recorder.instance(instance)],
    }
}

fn close(witnesses: &[Instance], refutation: Proof, recorder: Recorder) -> Proof {
    witnesses.iter().rev().fold(refutation, |refutation, instance| {
        let failure = counterexample(instance);
        let fails = recorder.discharge(&!&failure, &refutation);
        let part = |part| recorder.by_cases(vec![part], vec![fails.clone()], vec![failure.clone()]);
        let denied = recorder.witness(instance, &part(!&instance.body));
        recorder.propagate([], [&denied, &part(instance.of.clone())])
    })
}
