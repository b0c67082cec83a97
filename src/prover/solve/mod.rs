//! From a query to all of its solutions.
//!
//! Equations with finitely many complex solutions go to `engine::finite`. Otherwise the strategy
//! finds one solution after another, until none is left or the set is shown to be infinite.

mod parts;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::{Verdict, finite};
use crate::logic::{Definition, Formula, Model, Op, Problem, Relation, Sort, Term};
use crate::num::{Rational, Sign};
use crate::poly::{Poly, UPoly, Var};
use crate::problem::smtlib::Query;
use crate::problem::{Diagnostic, GoalFile, Intent, Scope, Source};
use crate::proof::{Entry, Failure, Recorder};
use crate::real::{rational_between, real_roots};
use crate::tactic::{Case, Context, with_axioms};
use crate::write::poly_term;

use super::remarks::copy_of;
use super::solutions::{Solution, Solutions};
use super::{Prover, Reason};

/// What is spent on a proof that was not asked for, and the most solutions for which it is tried.
const GLANCE_TICKS: u64 = 1_000_000;
const GLANCE_SOLUTIONS: usize = 8;
/// The least that a projection is given.
const PROJECTION_TICKS: u64 = 2_000_000;

/// The two ends of a closed interval.
type Range = (Rational, Rational);

impl Prover {
    /// All the real solutions of a formula such as `x^2 + y^2 = 4 /\ x*y = 1 /\ x > 0`.
    pub fn solve(&self, formula: &str) -> Result<Solutions, Diagnostic> {
        let goal = GoalFile::of_formula(Scope::default(), &Source::new("formula", formula))?;
        let query = goal.inquiry(Intent::Check)?.unknowns();
        Ok(self.solutions(&query, &self.options.budget()).unwrap_or_else(Solutions::Unknown))
    }

    /// The values of the declared variables that satisfy the assertions. It is never `Unknown`.
    pub(crate) fn solutions(&self, query: &Query, budget: &Budget) -> Result<Solutions, Reason> {
        // The checker is to see the question as it was asked.
        let found = match self.options.certified {
            true => self.solutions_at_once(query, budget)?,
            false => self.solutions_by_parts(query, budget)?,
        };
        found.prepare_to_print(budget);
        Ok(found)
    }

    fn solutions_by_parts(&self, query: &Query, budget: &Budget) -> Result<Solutions, Reason> {
        let (mut lists, mut are_proved, mut is_infinite) = (Vec::new(), true, false);
        let parts = parts::independent(query, budget)?;
        if let [whole] = &parts[..] {
            return self.solutions_at_once(whole, budget);
        }
        // A part that is hard must not hide that another plainly has no solution.
        if self.is_plainly_unsat(query, budget)? {
            return Ok(Solutions::Finite { list: Vec::new(), is_proved: true });
        }
        for part in &parts {
            match self.solutions_at_once(part, budget)? {
                Solutions::Finite { list, is_proved } if list.is_empty() => {
                    return Ok(Solutions::Finite { list, is_proved });
                }
                Solutions::Finite { list, is_proved } => {
                    lists.push(list);
                    are_proved &= is_proved;
                }
                _ => is_infinite = true,
            }
        }
        if is_infinite {
            return Ok(Solutions::Infinite);
        }
        Ok(Solutions::product(&lists, are_proved, query, budget)?)
    }

    fn is_plainly_unsat(&self, query: &Query, budget: &Budget) -> Result<bool, Stopped> {
        let query = Query { vars: copy_of(&query.vars), ..query.clone() };
        let verdict = || Ok(self.decide(&query, false, budget).map(|decision| decision.verdict));
        Ok(matches!(budget.within(GLANCE_TICKS, verdict)?, Some(Ok(Ok(Verdict::Unsat(_))))))
    }

    fn solutions_at_once(&self, query: &Query, budget: &Budget) -> Result<Solutions, Reason> {
        let query = Query { vars: copy_of(&query.vars), ..query.clone() };
        let problem = Problem::new(&query.vars, &query.assertions, budget)?;
        let formulas: Vec<_> =
            plain_case(&problem, Recorder::new(false), budget)?.formulas().cloned().collect();
        let mut reals = [Formula::vars(&formulas), query.declared.clone()].concat();
        reals.retain(|&var| query.vars.sort(var) == Sort::Real);
        reals.sort_unstable();
        reals.dedup();
        Search { prover: self, query, problem, formulas, reals, budget }.run()
    }

    /// The evidence for a finite list: that the assertions hold at its points and nowhere else.
    pub(crate) fn solutions_entry(
        &self,
        solutions: &Solutions,
        query: &Query,
        budget: &Budget,
    ) -> Result<Entry, Reason> {
        let Solutions::Finite { list, .. } = solutions else { return Ok(Entry::Unknown) };
        let points = list.iter().map(|solution| solution.formula(budget));
        self.equivalence(&Formula::or(points.collect::<Result<Vec<_>, _>>()?), query, budget)
    }
}

fn plain_case(problem: &Problem, recorder: Recorder, budget: &Budget) -> Result<Case, Stopped> {
    let cx = Context { budget, vars: &problem.vars, recorder, notes: None };
    with_axioms(&Case::of_problem(problem, recorder), &cx)
}

struct Search<'a> {
    prover: &'a Prover,
    query: Query,
    problem: Problem,
    /// The assertions, and the axioms of the variables that stand for their subterms.
    formulas: Vec<Formula>,
    /// The real variables of those, and the declared ones, ascending.
    reals: Vec<Var>,
    budget: &'a Budget,
}

impl Search<'_> {
    fn run(&self) -> Result<Solutions, Reason> {
        let Search { prover: Prover { options, .. }, query, budget, .. } = self;
        let is_real = |var: &Var| query.vars.sort(*var) == Sort::Real;
        let found = match query.declared.iter().all(is_real) {
            true => finite::satisfying(&self.formulas, &self.reals, options.jobs, budget)?,
            false => None,
        };
        let Some(found) = found else { return self.enumerate(Vec::new()) };
        if options.certified {
            return self.complete(&found);
        } else if !found.is_proved
            && found.real.len() <= GLANCE_SOLUTIONS
            && let Some(solutions) = self.within(GLANCE_TICKS, || self.complete(&found))?
        {
            return Ok(solutions);
        }
        Ok(Solutions::parametric(&found.real, found.is_proved, query, budget)?)
    }

    /// `None` if `work` needs more than `ticks`.
    fn within<T>(
        &self,
        ticks: u64,
        work: impl FnOnce() -> Result<T, Reason>,
    ) -> Result<Option<T>, Reason> {
        let result = self.budget.within(ticks, || match work() {
            Err(Reason::Stopped(cause)) => Err(cause),
            Err(Reason::Incomplete) => Err(Stopped::Steps),
            result => Ok(result),
        });
        result?.transpose()
    }

    /// The solutions that were `found`, with a proof that there are no others.
    fn complete(&self, found: &finite::Solutions) -> Result<Solutions, Reason> {
        if self.refutes_others(found)? {
            return Ok(Solutions::parametric(&found.real, true, &self.query, self.budget)?);
        }
        let spare = self.query.vars.bind("t", Sort::Real);
        let models = found.real.iter().map(|s| s.model(&self.query.declared, spare, self.budget));
        self.enumerate(models.collect::<Result<_, _>>()?)
    }

    /// Whether the parametrisation gives a refutation of "a solution, and none of those `found`".
    fn refutes_others(&self, found: &finite::Solutions) -> Result<bool, Reason> {
        let (budget, certified) = (self.budget, self.prover.options.certified);
        let parameter = self.query.vars.declare("the parameter", Sort::Real);
        let Some((form, listed)) = found.parameter().zip(found.description(parameter)) else {
            return Ok(false);
        };
        let ranges = Term::new(Op::Or, listed.ranges.into_iter().map(|r| between(parameter, r)));
        let is_listed = Term::new(Op::And, listed.equations.iter().map(is_zero).chain([ranges]));
        let query = self.with([is_zero(&(form - Poly::var(parameter))), not(is_listed)]);
        let problem = Problem::new(&query.vars, &query.assertions, budget)?;
        let recorder = Recorder::new(certified).for_tactic("solve");
        let case = plain_case(&problem, recorder, budget)?;
        match found.refute_others(case.facts(), parameter, recorder, budget)? {
            Some(proof) if certified => {
                match Entry::refutation(&problem, &proof, budget).verify(&problem, budget) {
                    Ok(verified) => Ok(verified.trusted.is_empty()),
                    Err(Failure::Stopped(cause)) => Err(cause.into()),
                    Err(failure) => Err(Reason::Internal(format!("the checker rejects {failure}"))),
                }
            }
            proof => Ok(proof.is_some()),
        }
    }

    /// Asks for a solution that is none of the `known` ones, again and again. Projections, which
    /// tell whether that will end, get at most half of the time.
    fn enumerate(&self, mut known: Vec<Model>) -> Result<Solutions, Reason> {
        let (budget, certified) = (self.budget, self.prover.options.certified);
        let (start, mut next_projection) = (budget.spent(), Some(0));
        let mut others = self.with(known.iter().map(|model| not(self.is_at(model))));
        while let Some(mut model) = self.model_of(&others)? {
            let is_infinite =
                self.is_convex() && !known.is_empty() || self.lies_on_curve(&mut model)?;
            if is_infinite && !certified {
                return Ok(Solutions::Infinite);
            }
            let spent = budget.spent() - start;
            if is_infinite || !known.is_empty() && next_projection.is_some_and(|next| spent >= next)
            {
                let ticks = if is_infinite { u64::MAX / 2 } else { spent.max(PROJECTION_TICKS) };
                match self.within(ticks, || self.interval())? {
                    Some(Some((var, range))) => return self.infinite(var, range),
                    Some(None) => next_projection = None,
                    None => next_projection = Some(budget.spent() - start + ticks),
                }
            }
            others.assertions.push(not(self.is_at(&model)));
            others.names.push(None);
            known.push(model);
        }
        let list = known.iter().map(|model| Solution::of_model(model, &self.query)).collect();
        Ok(Solutions::sorted(list, true, budget)?)
    }

    fn with(&self, more: impl IntoIterator<Item = Term>) -> Query {
        let assertions: Vec<_> = self.query.assertions.iter().cloned().chain(more).collect();
        Query { names: vec![None; assertions.len()], assertions, ..self.query.clone() }
    }

    fn model_of(&self, query: &Query) -> Result<Option<Model>, Reason> {
        let decision = self.prover.decide(query, false, self.budget);
        Ok(match decision.map_err(|_| Reason::Incomplete)?.verdict? {
            Verdict::Sat(model) => Some(model),
            Verdict::Unsat(_) => None,
        })
    }

    /// Says that each declared variable has its value in `model`.
    fn is_at(&self, model: &Model) -> Term {
        let has_value = |&var: &Var| match self.query.vars.sort(var) {
            Sort::Bool if model.bool(var) => Term::var(var, Sort::Bool),
            Sort::Bool => not(Term::var(var, Sort::Bool)),
            Sort::Real => {
                let value = model.real(var);
                let range = value.as_rational().is_none().then(|| between(var, value.bounds()));
                Term::new(
                    Op::And,
                    range.into_iter().chain([is_zero(&value.minimal_poly().to_poly(var))]),
                )
            }
        };
        Term::new(Op::And, self.query.declared.iter().map(has_value))
    }

    /// Whether all but finitely many points between two solutions are solutions.
    fn is_convex(&self) -> bool {
        self.query.declared.iter().all(|var| self.reals.contains(var))
            && self.formulas.iter().all(|f| f.as_atom().is_some_and(|atom| atom.poly.is_linear()))
    }

    /// The declared variables move along such a curve, if they determine the others near `model`.
    fn lies_on_curve(&self, model: &mut Model) -> Result<bool, Stopped> {
        if self.problem.is_quantified() {
            return Ok(false);
        }
        for (_, definition) in self.query.vars.definitions_under(self.reals.clone()) {
            let is_determined = match &*definition {
                Definition::Quotient(_, b) => model.sign(b.numerator(), self.budget)? != Sign::Zero,
                Definition::Radical(a, radical) if !radical.is_total() => {
                    model.sign(a.numerator(), self.budget)? != Sign::Negative
                }
                _ => true,
            };
            if !is_determined {
                return Ok(false);
            }
        }
        finite::lies_on_curve(&self.formulas, &self.reals, model, self.budget)
    }

    /// A variable, and an interval of values that it takes. There is none just if the set is finite.
    fn interval(&self) -> Result<Option<(Var, Range)>, Reason> {
        let (declared, budget) = (&self.query.declared, self.budget);
        for &var in declared.iter().filter(|var| self.reals.contains(var)) {
            let others: Vec<_> = declared.iter().copied().filter(|&other| other != var).collect();
            let shadow = self.prover.eliminate_from(&others, &self.problem, budget)?;
            let mut product = UPoly::one();
            for atom in Formula::subformulas([&shadow]).iter().filter_map(Formula::as_atom) {
                product = product.times(&UPoly::from_poly(atom.poly)?, budget)?;
            }
            let roots = real_roots(&product, budget)?;
            for at in 0..=roots.len() {
                let (below, above) = (roots[..at].last(), roots.get(at));
                let (low, mut model) = (rational_between(below, above, budget)?, Model::default());
                model.reals.set(var, low.clone().into());
                if model.holds(&shadow, budget)? {
                    let high = rational_between(model.reals.get(var), above, budget)?;
                    return Ok(Some((var, (low, high))));
                }
            }
        }
        Ok(None)
    }

    /// The evidence is a refutation of "`var` is in the range, and no solution has that value".
    fn infinite(&self, var: Var, range: Range) -> Result<Solutions, Reason> {
        if !self.prover.options.certified {
            return Ok(Solutions::Infinite);
        }
        let Query { vars, declared, assertions, .. } = &self.query;
        let (mut bound, mut renaming) = (Vec::new(), FxHashMap::default());
        for &other in declared.iter().filter(|&&other| other != var) {
            let (sort, copy) = (vars.sort(other), vars.bind(&vars.name(other), vars.sort(other)));
            renaming.insert(Term::var(other, sort), Term::var(copy, sort));
            bound.push(copy);
        }
        let body = Term::new(Op::And, assertions.iter().cloned()).substitute(&renaming);
        let assertions =
            vec![between(var, range), not(Term::new(Op::Exists(bound.into()), [body]))];
        match self.model_of(&Query { assertions, names: vec![None; 2], ..self.query.clone() })? {
            None => Ok(Solutions::Infinite),
            Some(_) => Err(Reason::Unspecified),
        }
    }
}

fn not(term: Term) -> Term {
    Term::new(Op::Not, [term])
}

fn is_zero(poly: &Poly) -> Term {
    Term::new(Op::Compare(Relation::Eq), [poly_term(poly), Term::number(Rational::default())])
}

fn between(var: Var, (low, high): Range) -> Term {
    let bound = |relation, end| {
        Term::new(Op::Compare(relation), [Term::var(var, Sort::Real), Term::number(end)])
    };
    Term::new(Op::And, [bound(Relation::Ge, low), bound(Relation::Le, high)])
}
