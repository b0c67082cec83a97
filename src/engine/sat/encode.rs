//! From formulas to clauses, after Plaisted and Greenbaum: a subformula is defined only in the
//! polarities that occur. One that is used once gets no variable where its clauses can be inlined.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::Formula;
use crate::proof::{Proof, Recorder};

use super::solver::address;
use super::{Lifetime, Lit, Solver};

struct Encoder {
    recorder: Recorder,
    /// Of the compound subformulas of the facts, by [`address`].
    uses: FxHashMap<usize, usize>,
    defined: FxHashSet<Formula>,
    queue: Vec<Pending>,
}

/// A clause still to be encoded: the guard, if there is one, implies some formula of the body.
struct Pending {
    guard: Option<Formula>,
    body: Vec<Formula>,
    proof: Proof,
}

impl Pending {
    fn literals(&self) -> impl Iterator<Item = Formula> {
        self.guard.iter().map(|guard| !guard).chain(self.body.iter().cloned())
    }
}

impl Solver {
    /// Adds the clauses of `facts`. Whatever satisfies them satisfies the facts.
    pub fn assert(&mut self, facts: &[Fact], budget: &Budget) -> Result<(), Stopped> {
        self.encode(facts, None, budget)
    }

    /// A literal that implies `formula`, which must not be constant.
    pub fn introduce(&mut self, formula: &Formula, budget: &Budget) -> Result<Lit, Stopped> {
        self.encode(&[], Some(formula), budget)?;
        Ok(self.literal(formula))
    }

    fn encode(
        &mut self,
        facts: &[Fact],
        defined: Option<&Formula>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let facts = Fact::flatten(facts.iter().cloned(), self.recorder);
        let mut uses = FxHashMap::default();
        let subformulas = Formula::nodes(facts.iter().map(|fact| &fact.formula));
        let operands = subformulas.into_iter().flat_map(Formula::operands);
        for formula in operands.chain(facts.iter().map(|fact| &fact.formula)) {
            budget.spend(10)?;
            if !formula.operands().is_empty() {
                *uses.entry(address(formula)).or_default() += 1;
            }
        }
        let queue = facts.iter().rev().map(|f| Pending {
            guard: None,
            body: vec![f.formula.clone()],
            proof: f.proof.clone(),
        });
        let recorder = self.recorder;
        let mut encoder =
            Encoder { recorder, uses, defined: FxHashSet::default(), queue: queue.collect() };
        defined.inspect(|formula| encoder.define(formula));
        while let Some(clause) = encoder.queue.pop() {
            let clause = encoder.inline_disjunctions(clause);
            budget.spend(30 + 20 * clause.body.len())?;
            if encoder.distribute(&clause) {
                continue;
            }
            let guard = clause.guard.as_ref().filter(|f| !f.is_true()).map(|f| !self.literal(f));
            let body = clause.body.iter().filter(|f| !f.is_false()).map(|f| self.literal(f));
            let lits = guard.into_iter().chain(body).collect();
            self.add_clause(lits, clause.proof, Lifetime::Input);
            for formula in clause.body.iter().filter(|formula| !formula.is_literal()) {
                encoder.define(formula);
                let lit = self.literal(formula);
                self.prefer(!lit);
            }
        }
        Ok(())
    }
}

impl Encoder {
    fn is_used_once(&self, formula: &Formula) -> bool {
        !formula.operands().is_empty() && self.uses.get(&address(formula)) == Some(&1)
    }

    fn inline_disjunctions(&self, clause: Pending) -> Pending {
        let alone = clause.guard.is_none() && clause.body.len() == 1;
        let (mut stack, mut body, mut links) = (clause.body, Vec::new(), Vec::new());
        stack.reverse();
        while let Some(formula) = stack.pop() {
            let inlined = (alone && links.is_empty()) || self.is_used_once(&formula);
            match inlined.then(|| formula.disjuncts()).flatten() {
                Some(disjuncts) => {
                    links.push(
                        self.recorder
                            .clausify(&formula, disjuncts.iter().cloned().chain([!&formula])),
                    );
                    stack.extend(disjuncts.into_iter().rev());
                }
                None => body.push(formula),
            }
        }
        let mut inlined = Pending { body, ..clause };
        if !links.is_empty() {
            let premises = links.iter().rev().chain([&inlined.proof]);
            inlined.proof = self.recorder.propagate(inlined.literals(), premises);
        }
        inlined
    }

    /// Replaces a body that is one conjunction by a clause for each conjunct.
    fn distribute(&mut self, clause: &Pending) -> bool {
        let [whole] = &clause.body[..] else { return false };
        let Some(conjuncts) = whole.conjuncts().filter(|_| self.is_used_once(whole)) else {
            return false;
        };
        for conjunct in conjuncts.iter().rev() {
            let link = self.recorder.clausify(whole, [!whole, conjunct.clone()]);
            let mut part =
                Pending { guard: clause.guard.clone(), body: vec![conjunct.clone()], proof: link };
            part.proof = self.recorder.propagate(part.literals(), [&clause.proof, &part.proof]);
            self.queue.push(part);
        }
        true
    }

    /// Queues the clauses that say what follows from `formula`.
    fn define(&mut self, formula: &Formula) {
        if !self.defined.insert(formula.clone()) {
            return;
        }
        if let Some(body) = formula.disjuncts() {
            let proof = self.recorder.clausify(formula, body.iter().cloned().chain([!formula]));
            return self.queue.push(Pending { guard: Some(formula.clone()), body, proof });
        }
        let denial = !formula;
        for clause in formula.defining_clauses().into_iter().rev().filter(|c| c.contains(&denial)) {
            let proof = self.recorder.clausify(formula, clause.iter().cloned());
            let body = clause.into_iter().filter(|literal| *literal != denial).collect();
            self.queue.push(Pending { guard: Some(formula.clone()), body, proof });
        }
    }
}
