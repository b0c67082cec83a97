//! Checks a refutation step by step.
//!
//! The invariant: wherever the assertions, the definitions and a step's open hypotheses hold, so
//! does its clause. An empty clause with no open hypothesis therefore refutes the assertions.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::logic::{Formula, Problem, Shape};
use crate::poly::Var;
use crate::proof::format::{Id, Inference, Reason, Refutation};

use super::table::Table;
use super::{
    Checked, Failure, Place, Verified, cell, identity, interval, perturb, propagate, quantifier,
    require,
};

pub type Literals = FxHashSet<Formula>;

/// A step that has been checked.
struct Sequent {
    hypotheses: Rc<Literals>,
    clause: Vec<Formula>,
    /// Whether it rests on an assertion.
    is_asserted: bool,
}

struct Checker<'a> {
    problem: &'a Problem,
    table: Table,
    budget: &'a Budget,
    proved: Vec<Sequent>,
    /// All the variables that the assertions depend on.
    asserted: FxHashSet<Var>,
}

pub fn check(
    refutation: &Refutation,
    problem: &Problem,
    budget: &Budget,
) -> Result<Verified, Failure> {
    let table = Table::read(&refutation.table, problem, budget)?;
    let asserted = problem.vars.support(Formula::vars(&problem.assertions));
    let mut checker = Checker { problem, table, budget, proved: Vec::new(), asserted };
    let mut trusted = Vec::new();
    for (number, step) in (1..).zip(&refutation.steps) {
        let place = || Place::Step(number, rule_name(&step.by));
        let sequent = checker.step(step).map_err(|fault| fault.at(place()))?;
        checker.proved.push(sequent);
        if let Reason::Trusted { tactic, .. } = &step.by {
            trusted.push((number, tactic.escape_debug().to_string()));
        }
    }
    checker.conclusion().map_err(|fault| fault.at(Place::Conclusion))?;
    Ok(Verified { steps: checker.proved.len(), trusted })
}

impl Checker<'_> {
    fn conclusion(&self) -> Checked {
        let last = self.proved.last().ok_or("there are no steps")?;
        let absurd = last.clause.iter().all(Formula::is_false);
        require(absurd, "the last step does not derive the empty clause")?;
        require(last.hypotheses.is_empty(), "the last step rests on an open hypothesis")
    }

    fn step(&self, step: &Inference) -> Checked<Sequent> {
        let Checker { table, budget, .. } = self;
        budget.spend(20 + 5 * step.clause.len())?;
        let clause = table.formulas(&step.clause)?;
        let literals: Literals = clause.iter().cloned().collect();
        let states = |formula: &Formula, otherwise| require(literals.contains(formula), otherwise);
        let mut hypotheses = Rc::default();
        match &step.by {
            Reason::Assertion(number) => {
                let assertion = self.problem.assertions.get(number.get() - 1);
                let assertion = assertion.ok_or("the problem has no such assertion")?;
                states(assertion, "the problem's assertion is a different formula")?;
            }
            Reason::Hypothesis => {
                require(clause.len() == 1, "a hypothesis is one formula")?;
                hypotheses = Rc::new(literals);
            }
            Reason::Split { on, cases } => hypotheses = self.split(*on, cases, &literals)?,
            Reason::Define(var) => {
                let var = table.var(*var)?;
                let definition = table.vars.definition(var).ok_or("the variable is not defined")?;
                states(&definition.axiom(var), "the clause is not the definition's axiom")?;
            }
            Reason::Congruence(a, b) => {
                let axiom = table.vars.congruence(table.var(*a)?, table.var(*b)?);
                let axiom =
                    axiom.ok_or("the variables are not both quotients, or uses of one radical")?;
                states(&axiom, "the clause is not the variables' congruence")?;
            }
            Reason::Clausify(formula) => {
                let formula = table.formula(*formula)?.positive();
                budget.spend(formula.operands().len() / 8)?;
                let defines = is_defining_clause(&formula, &clause, &literals);
                require(defines, "the clause does not follow from the formula's connective")?;
            }
            Reason::Instance(of, at) => {
                let (formula, _, body) = quantifier::instance(*of, at, table, budget)?;
                [formula, !body]
                    .iter()
                    .try_for_each(|l| states(l, "the clause is not that of the instance"))?;
            }
            Reason::Witness(of, at, premise) => {
                let (instance, premise) =
                    (quantifier::instance(*of, at, table, budget)?, self.premise(*premise)?);
                hypotheses = premise.hypotheses.clone();
                quantifier::witness(
                    instance,
                    (&premise.clause, &hypotheses),
                    &literals,
                    &self.asserted,
                    table,
                )?;
            }
            Reason::Perturb(var, premise) => {
                let premise = self.premise(*premise)?;
                require(!premise.is_asserted, "the premise rests on an assertion")?;
                hypotheses = premise.hypotheses.clone();
                perturb::check(
                    table.var(*var)?,
                    &premise.clause,
                    &hypotheses,
                    &literals,
                    &table.vars,
                )?;
            }
            Reason::Propagate(premises) => {
                let premises = self.premises(premises)?;
                let clauses: Vec<_> = premises.iter().map(|p| &p.clause[..]).collect();
                propagate::check(&clause, &clauses, budget)?;
                hypotheses = self.hypotheses(&premises)?;
            }
            Reason::Identity(summands) => identity::check(&literals, summands, table, budget)?,
            Reason::Interval { operands, shape } => {
                interval::check(&clause, operands, shape, table, budget)?;
            }
            Reason::Cell { levels, last, projections } => {
                cell::check(&clause, levels, table.var(*last)?, projections, table, budget)?;
            }
            Reason::Trusted { premises, .. } => {
                hypotheses = self.hypotheses(&self.premises(premises)?)?;
            }
        }
        let is_asserted = |id: &Id| self.proved[id.get() - 1].is_asserted;
        let is_asserted = match &step.by {
            Reason::Assertion(_) => true,
            Reason::Split { on, cases } => is_asserted(on) || cases.iter().any(is_asserted),
            Reason::Propagate(premises) | Reason::Trusted { premises, .. } => {
                premises.iter().any(is_asserted)
            }
            Reason::Witness(.., premise) => is_asserted(premise),
            _ => false,
        };
        Ok(Sequent { hypotheses, clause, is_asserted })
    }

    fn premise(&self, id: Id) -> Checked<&Sequent> {
        Ok(self
            .proved
            .get(id.get() - 1)
            .ok_or_else(|| format!("step {id} is not an earlier step"))?)
    }

    fn premises(&self, ids: &[Id]) -> Checked<Vec<&Sequent>> {
        ids.iter().map(|&id| self.premise(id)).collect()
    }

    /// The union of the premises' hypotheses, shared with one of them where it can be.
    fn hypotheses(&self, premises: &[&Sequent]) -> Checked<Rc<Literals>> {
        let sets = premises.iter().map(|premise| &premise.hypotheses);
        let mut all = sets.clone().max_by_key(|set| set.len()).cloned().unwrap_or_default();
        for set in sets {
            self.budget.spend(1 + set.len())?;
            if !Rc::ptr_eq(set, &all) && !set.is_subset(&all) {
                Rc::make_mut(&mut all).extend(set.iter().cloned());
            }
        }
        Ok(all)
    }

    /// The hypotheses that stay open when each case discharges its own literal, and no other.
    fn split(&self, on: Id, cases: &[Id], clause: &Literals) -> Checked<Rc<Literals>> {
        let on = self.premise(on)?;
        require(on.clause.len() == cases.len(), "there must be one case for each literal")?;
        let mut open = Literals::clone(&on.hypotheses);
        for (literal, case) in on.clause.iter().zip(self.premises(cases)?) {
            self.budget.spend(1 + 2 * (case.hypotheses.len() + case.clause.len()))?;
            let concluded = case.clause.iter().all(|l| l.is_false() || clause.contains(l));
            require(concluded, "a case concludes something else")?;
            open.extend(case.hypotheses.iter().filter(|&h| h != literal).cloned());
        }
        Ok(Rc::new(open))
    }
}

fn is_defining_clause(formula: &Formula, clause: &[Formula], literals: &Literals) -> bool {
    let has = |literal: &Formula| literals.contains(literal);
    match formula.shape() {
        // Listing all the clauses of a long conjunction for each of them would be slow.
        Shape::And(operands) => {
            let denial = !formula;
            has(&denial) && clause.iter().any(|l| *l != denial && operands.contains(l))
                || has(formula) && operands.iter().all(|operand| has(&!operand))
        }
        _ => formula.defining_clauses().iter().any(|defining| defining.iter().all(has)),
    }
}

/// As the certificate spells it.
fn rule_name(reason: &Reason) -> String {
    let json = serde_json::to_string(reason).unwrap_or_default();
    json.split('"').nth(1).unwrap_or_default().to_owned()
}
