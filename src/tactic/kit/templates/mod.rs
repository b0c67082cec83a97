//! A case as a template: its free variables are parameters, and its quantifiers are universal.

mod escapes;
mod limit;
mod refine;
mod solve;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::templates::restricted;
use crate::engine::witness::map_leaves;
use crate::engine::{Fact, Verdict};
use crate::logic::{Definition, Formula, Relation, Shape, Sort, postorder};
use crate::poly::{Poly, Var};
use crate::proof::{Instance, Proof, Recorder};
use crate::tactic::{Case, Context, Outcome, Procedure, Solution, with_axioms};

use super::opening::Opening;

pub use refine::refine;
pub use solve::solve;

/// An opened case whose quantifiers are all universal.
pub struct Template<'a> {
    opening: Opening,
    /// The opened case, with no opaque term.
    case: Case,
    /// Its conjuncts that have no quantifier.
    ground: Vec<Fact>,
    claims: Vec<Claim>,
    parameters: Vec<Var>,
    /// Decides cases that have no quantifier.
    by: &'a dyn Procedure,
    cx: &'a Context<'a>,
}

/// A conjunct that has quantifiers.
struct Claim {
    fact: Fact,
    /// The variables of its quantifiers, in the order written.
    bound: Vec<Var>,
    /// Those, and the defined variables that depend on them, ascending.
    states: Vec<Var>,
    /// It has no quantifier. The claim holds if no values of the states make it true.
    failure: Formula,
}

impl<'a> Template<'a> {
    /// `None` if the case has no universal quantifier, or an existential one that cannot be opened.
    pub fn new(
        case: &Case,
        by: &'a dyn Procedure,
        cx: &'a Context<'a>,
    ) -> Result<Option<Self>, Stopped> {
        let opening = Opening::new(case, cx)?;
        let case = with_axioms(&opening.case.detached(), cx)?;
        let parameters = case.vars();
        let (quantified, ground): (Vec<_>, Vec<_>) =
            case.facts().iter().cloned().partition(|fact| fact.formula.is_quantified());
        let mut claims = Vec::new();
        for fact in quantified {
            let Some(claim) = Claim::new(fact, &parameters, cx)? else { return Ok(None) };
            claims.push(claim);
        }
        let template = Template { opening, case, ground, claims, parameters, by, cx };
        Ok((!template.claims.is_empty()).then_some(template))
    }

    /// What a verdict on the parameters means for the case that this was made from.
    pub fn conclude(&self, verdict: Option<Verdict>) -> Result<Outcome, Stopped> {
        let verdict = match verdict {
            None => return Ok(Outcome::Unchanged),
            Some(Verdict::Sat(model)) => {
                let mut model = restricted(&model, &self.parameters);
                model.bools.retain(|_, truth| *truth);
                Verdict::Sat(self.case.carry_back(model, self.cx.budget)?)
            }
            Some(refutation) => refutation,
        };
        self.opening.conclude(verdict, self.cx)
    }

    /// The conjuncts of `claim` with these values for its bound variables.
    fn instance(&self, claim: &Claim, point: &[Definition]) -> Result<Vec<Fact>, Stopped> {
        let Template { case, cx, .. } = self;
        let mut constants: Vec<Var> = point.iter().map(|d| cx.vars.subterm(d.clone())).collect();
        let values: FxHashMap<Var, Var> =
            claim.bound.iter().copied().zip(constants.clone()).collect();
        let Some((instance, _)) = instantiate(&claim.fact, |var| values[&var], cx)? else {
            return Ok(Vec::new());
        };
        constants.sort_unstable();
        constants.dedup();
        let terms = dependents(&instance.formula, &constants, cx).into_iter().map(|(var, _)| var);
        let axiom = |var| {
            let (formula, proof) = cx.recorder.define(var, cx.vars);
            Fact { formula, proof }
        };
        let mut facts: Vec<Fact> = constants.iter().copied().chain(terms).map(axiom).collect();
        let solutions = constants.iter().zip(&facts).filter_map(|(&v, f)| Solution::new(f, v));
        let solutions = solutions.collect();
        facts.push(instance);
        Ok(cx.substitute(&case.with_facts(facts, cx.recorder), solutions)?.facts().to_vec())
    }

    fn decide(&self, facts: Vec<Fact>, cx: &Context) -> Result<Option<Verdict>, Stopped> {
        let case = self.case.with_facts(facts, cx.recorder).detached();
        if let Some(proof) = case.evident_refutation(cx.recorder) {
            return Ok(Some(Verdict::Unsat(proof)));
        }
        if case.facts().is_empty() {
            return Ok(Some(Verdict::Sat(Default::default())));
        }
        Ok(match self.by.run(&case, cx)? {
            Outcome::Satisfied(model) => Some(Verdict::Sat(model)),
            Outcome::Refuted(proof) => Some(Verdict::Unsat(proof)),
            _ => None,
        })
    }

    /// Decides formulas that need not follow from the case. A refutation has no steps.
    fn ask(&self, formulas: impl IntoIterator<Item = Formula>) -> Result<Option<Verdict>, Stopped> {
        let facts = formulas.into_iter().map(|formula| Fact { formula, proof: Proof::default() });
        self.decide(facts.collect(), &Context { recorder: Recorder::new(false), ..*self.cx })
    }
}

impl Claim {
    fn new(fact: Fact, parameters: &[Var], cx: &Context) -> Result<Option<Self>, Stopped> {
        let quiet = &Context { recorder: Recorder::new(false), ..*cx };
        let Some((matrix, bound)) = instantiate(&fact, |var| var, quiet)? else { return Ok(None) };
        let mut states = bound.clone();
        let mut failure = vec![];
        for (var, definition) in dependents(&matrix.formula, &bound, cx) {
            // A model takes such a term to be zero where it is unspecified.
            let is_zero = Formula::atom(&Poly::var(var), Relation::Eq);
            failure.extend(
                match &*definition {
                    Definition::Quotient(_, b) => Some(Formula::atom(b.numerator(), Relation::Ne)),
                    Definition::Radical(a, f) if !f.is_total() => {
                        Some(Formula::atom(a.numerator(), Relation::Ge))
                    }
                    _ => None,
                }
                .map(|is_specified| Formula::or([is_specified, is_zero])),
            );
            failure.push(definition.axiom(var));
            states.push(var);
        }
        failure.push(!matrix.formula);
        let failure = Formula::and(failure);
        states.sort_unstable();
        // Two quantifiers that share a variable cannot be drawn out as one.
        let is_prenex = !failure.is_quantified()
            && states.windows(2).all(|pair| pair[0] != pair[1])
            && states.iter().all(|state| parameters.binary_search(state).is_err());
        Ok(is_prenex.then_some(Claim { fact, bound, states, failure }))
    }

    /// Whether its states are just its bound variables, and are real.
    fn is_plain(&self, cx: &Context) -> bool {
        self.states.len() == self.bound.len()
            && self.bound.iter().all(|&var| cx.vars.sort(var) == Sort::Real)
    }
}

/// The defined variables under `formula` that depend on `roots`, each after those that it mentions.
fn dependents(
    formula: &Formula,
    roots: &[Var],
    cx: &Context,
) -> Vec<(Var, std::sync::Arc<Definition>)> {
    let mut inner: FxHashSet<Var> = roots.iter().copied().collect();
    let mut definitions = cx.vars.definitions_under(Formula::vars([formula]));
    definitions.retain(|(var, definition)| {
        definition.vars().iter().any(|part| inner.contains(part)) && inner.insert(*var)
    });
    definitions
}

/// The consequence of `fact` that has `value(x)` for each bound `x`, and those variables. `None` if
/// a quantifier is not universal.
fn instantiate(
    fact: &Fact,
    value: impl Fn(Var) -> Var,
    cx: &Context,
) -> Result<Option<(Fact, Vec<Var>)>, Stopped> {
    let (mut fact, mut bound) = (fact.clone(), Vec::new());
    while fact.formula.is_quantified() {
        let (mut bodies, mut premises) = (FxHashMap::default(), vec![fact.proof.clone()]);
        for formula in signed_quantified(&fact.formula) {
            let exists = match formula.shape() {
                Shape::And(_) => continue,
                Shape::Ite([condition, ..]) if !condition.is_quantified() => continue,
                Shape::Exists(exists) if formula.is_negated() => exists,
                _ => return Ok(None),
            };
            let at: Vec<Var> = exists.bound.iter().map(|&var| value(var)).collect();
            let Some(body) = cx.vars.instance(exists, &at, cx.budget)? else { return Ok(None) };
            bound.extend(&exists.bound);
            bodies.insert(formula.positive(), body.clone());
            premises.push(cx.recorder.instance(&Instance { of: formula.positive(), at, body }));
        }
        let formula = map_leaves(&fact.formula, cx.budget, |leaf| Ok(leaf.image_in(&bodies)))?;
        let proof = if fact.formula.is_literal() {
            cx.recorder.propagate([formula.clone()], &premises)
        } else {
            let unfold = Formula::subformulas([&fact.formula, &formula]);
            cx.recorder.by_cases(vec![formula.clone()], premises, unfold)
        };
        fact = Fact { formula, proof };
    }
    Ok(Some((fact, bound)))
}

/// The subformulas that have a quantifier and stand under none, each with its polarity.
fn signed_quantified(formula: &Formula) -> Vec<Formula> {
    postorder([formula.clone()], |parent| {
        let quantified = parent.operands().iter().filter(|operand| operand.is_quantified());
        quantified.map(|f| f.clone().negated_if(parent.is_negated())).collect::<Vec<_>>()
    })
}
