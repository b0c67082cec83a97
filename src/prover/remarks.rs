//! What is said beside an answer: its provisos, its variables, and warnings of a slip in the goal.
//!
//! The side questions run the shipped tactics for a counted number of steps, over a copy of the
//! variables. So they say the same in every run, and leave no trace on the goal.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Stopped, TICKS_PER_STEP};
use crate::engine::Verdict;
use crate::logic::{Definition, Model, Op, Problem, Role, Sort, Term, Value, Vars, quoted};
use crate::poly::Var;
use crate::problem::{Inquiry, Reading, Scope};
use crate::proof::{Recorder, has_quantifier};
use crate::strategy::{Library, Settings, Strategy, parse_strategy};

use super::evidence::value_at;

/// What "plainly" means for one proviso.
const PLAIN_REASONING: &str = "within 1000 steps interval-cp; within 4000 steps mcsat";
/// For all the provisos of a goal, and again for all its hypotheses.
const SIDE_TICKS: u64 = 50_000 * TICKS_PER_STEP;

impl Inquiry {
    /// The provisos that the hypotheses do not plainly imply.
    pub fn assumed(&self, budget: &Budget) -> Vec<Term> {
        let mut provisos = self.provisos();
        if provisos.is_empty() {
            return provisos;
        }
        let strategy = parse_strategy(PLAIN_REASONING).expect("it is a strategy");
        let side = SideQuestions::new(self.scope.vars(), strategy, budget);
        let given = total_conjuncts(self.hypotheses.iter().map(|hypothesis| &hypothesis.term));
        let own =
            self.claims.iter().map(|claim| (claim, total_conjuncts(antecedents(&claim.term).0)));
        let (mut needed, end) = (FxHashSet::default(), budget.spent() + SIDE_TICKS);
        for (part, own) in self.hypotheses.iter().map(|part| (part, Vec::new())).chain(own) {
            for proviso in &part.conditions {
                let denial = Term::new(Op::Not, [proviso.clone()]);
                let terms = given.iter().chain(&own).cloned().chain([denial]);
                if !needed.contains(proviso) && !side.refutes(terms, end) {
                    needed.insert(proviso);
                }
            }
        }
        provisos.retain(|proviso| needed.contains(proviso));
        provisos
    }

    /// Warnings for the valid claims that no point is subject to. The search may take a share of
    /// the ticks that the `proof` took.
    pub fn vacuities(&self, proof: u64, budget: &Budget) -> Vec<String> {
        let (mut side, mut warnings) = (None, Vec::new());
        let end = budget.spent() + SIDE_TICKS + proof / 2;
        for (number, claim) in (1..).zip(&self.claims) {
            let (antecedents, conclusion) = antecedents(&claim.term);
            let stated = !(self.hypotheses.is_empty() && antecedents.is_empty());
            let has_provisos =
                self.hypotheses.iter().chain([claim]).any(|r| !r.conditions.is_empty());
            let culprits = match (stated, has_provisos) {
                // To claim `false` is to claim just such a contradiction.
                _ if *conclusion.op() == Op::Truth(false) => continue,
                (false, false) => continue,
                (true, false) => "hypotheses",
                (false, true) => "provisos",
                (true, true) => "hypotheses and provisos",
            };
            let own = antecedents.into_iter().chain(&claim.conditions).cloned();
            let terms = self.hypotheses.iter().map(Reading::asserted).chain(own);
            let start = || SideQuestions::new(self.scope.vars(), Strategy::named("auto"), budget);
            if side.get_or_insert_with(start).refutes(terms, end) {
                let claim = if self.claims.len() > 1 {
                    format!("claim {number}")
                } else {
                    "the claim".into()
                };
                warnings
                    .push(format!("{claim} says nothing: its {culprits} contradict each other"));
            }
        }
        warnings
    }

    /// Among several claims, the index of the first that `model` is a counterexample to.
    pub fn false_claim(&self, model: &Model) -> Option<usize> {
        if self.claims.len() < 2 {
            return None;
        }
        let (vars, budget, mut model) =
            (copy_of(self.scope.vars()), Budget::unlimited(), model.clone());
        self.claims.iter().position(|claim| {
            let value = || value_at(&mut model, &claim.denied(), &vars, &budget);
            let ticks = if has_quantifier(&claim.term) { 20 * SIDE_TICKS } else { u64::MAX / 2 };
            matches!(budget.within(ticks, value), Ok(Some(Value::Bool(true))))
        })
    }

    /// The variables to give values for. A counterexample has those of its own claim and the
    /// hypotheses, with the claim's outer universal ones, and a model also those that were declared outright.
    pub fn shown(&self, model: &Model) -> Vec<Var> {
        let claims = self.false_claim(model).map_or(&self.claims[..], |at| &self.claims[at..=at]);
        let terms = Term::subterms(self.hypotheses.iter().chain(claims).map(|part| &part.term));
        let occurring: FxHashSet<_> = terms.iter().map(|term| term.op()).collect();
        let is_shown = |&var: &Var| {
            let sort = self.scope.vars().sort(var);
            let is_declared = self.scope.is_closed || sort == Sort::Bool;
            is_declared && claims.is_empty() || occurring.contains(&Op::Var(var, sort))
        };
        let has_value =
            |var: &Var| model.reals.get(*var).is_some() || model.bools.contains_key(var);
        let mut outer: Vec<_> = claims.iter().flat_map(|c| outer_universals(&c.term)).collect();
        if outer.len() > 1 {
            let (vars, budget, mut model) =
                (copy_of(self.scope.vars()), Budget::unlimited(), model.clone());
            outer.retain(|Universal { body, is_positive, .. }| {
                let value = || value_at(&mut model, body, &vars, &budget);
                let value = budget.within(SIDE_TICKS, value);
                !matches!(value, Ok(Some(Value::Bool(holds))) if holds == *is_positive)
            });
        }
        let outer = outer.into_iter().flat_map(|found| found.bound).copied().filter(has_value);
        self.scope.declared().iter().copied().filter(is_shown).chain(outer).collect()
    }
}

/// Its values are part of a counterexample unless they make its body as true as it `is_positive`.
struct Universal<'a> {
    bound: &'a [Var],
    body: &'a Term,
    is_positive: bool,
}

/// The quantifiers of a claim that are universal, with no existential one before them.
fn outer_universals(claim: &Term) -> Vec<Universal<'_>> {
    let (mut found, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), vec![(claim, true)]);
    while let Some((term, is_positive)) = stack.pop() {
        let flipped = match (term.op(), is_positive) {
            _ if !seen.insert((term, is_positive)) => continue,
            (Op::Forall(bound), true) | (Op::Exists(bound), false) => {
                found.push(Universal { bound, body: &term.operands()[0], is_positive });
                0
            }
            (Op::And | Op::Or, _) => 0,
            (Op::Not | Op::Implies, _) => 1,
            _ => continue,
        };
        let operands = term.operands().iter().enumerate().rev();
        stack.extend(operands.map(|(place, operand)| (operand, is_positive == (place >= flipped))));
    }
    found
}

/// Warnings for the variables, such as `xy` or `x1x2`, whose names are runs of other names. Those that are so
/// among the first `old` variables alone are left out, as is all that `vars` declares.
pub fn lookalikes(scope: &Scope, old: usize) -> Vec<String> {
    let (vars, all) = (scope.vars(), scope.declared());
    let (earlier, new) = all.split_at(if scope.is_closed { all.len() } else { old.min(all.len()) });
    let bound = LazyCell::new(|| {
        let name = |var| if let Role::Bound(name, _) = vars.role(var) { Some(name) } else { None };
        vars.all().filter_map(name).collect::<FxHashSet<_>>()
    });
    let warning = |&var: &Var| {
        let name = vars.name(var);
        let real = |name: &str| scope.get(name).filter(|&var| vars.sort(var) == Sort::Real);
        let known = |part: &str| real(part).or_else(|| bound.contains(part).then_some(var));
        let parts = run_of(&name, |part| known(part).is_some())?;
        let mut all = parts.iter().filter_map(|part| known(part)).chain([var]);
        let is_news = all.any(|var| new.first().is_some_and(|&first| var >= first));
        (is_news && real(&name).is_some()).then(|| {
            let product = parts.into_iter().map(quoted).collect::<Vec<_>>().join("*");
            format!("`{}` is one variable; the product is `{product}`", quoted(&name))
        })
    };
    let has_new_part = |var: &&Var| {
        let name = vars.name(**var);
        new.iter().any(|&part| name.contains(&*vars.name(part)))
    };
    earlier.iter().filter(has_new_part).chain(new).filter_map(warning).collect()
}

/// Cuts `name` into two or more known names, the shortest first.
fn run_of(name: &str, is_known: impl Fn(&str) -> bool) -> Option<Vec<&str>> {
    const LONGEST: usize = 64;
    (name.len() <= LONGEST).then_some(())?;
    // For each place from which the rest is such a run, where its first part ends.
    let mut ends = vec![None; name.len()];
    for (start, _) in name.char_indices().rev() {
        ends[start] = (start + 1..=name.len()).find(|&end| {
            let goes_on = if end == name.len() { start > 0 } else { ends[end].is_some() };
            goes_on && is_known(&name[start..end])
        });
    }
    let (mut parts, mut start) = (Vec::new(), 0);
    while let Some(&end) = ends.get(start) {
        parts.push(&name[start..end?]);
        start = end?;
    }
    Some(parts).filter(|parts| parts.len() > 1)
}

/// `a` and `b`, and then `c`, of `a ==> b ==> c`.
fn antecedents(mut term: &Term) -> (Vec<&Term>, &Term) {
    let mut found = Vec::new();
    while let (Op::Implies, [antecedent, rest]) = (term.op(), term.operands()) {
        found.push(antecedent);
        term = rest;
    }
    (found, term)
}

/// The conjuncts of `terms` that are defined everywhere. The others may not vouch for a proviso,
/// as they take provisos for granted themselves.
fn total_conjuncts<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Term> {
    let below = |&term: &&'a Term| if *term.op() == Op::And { term.operands() } else { &[] };
    let is_partial = |term: &&Term| match term.op() {
        Op::Div => !matches!(term.operands()[1].op(), Op::Number(_)),
        Op::Radical(radical) => !radical.is_total(),
        op => *op == Op::Sqrt,
    };
    let conjuncts =
        crate::logic::postorder(terms, below).into_iter().filter(|t| *t.op() != Op::And);
    conjuncts.filter(|&term| !Term::subterms([term]).iter().any(is_partial)).cloned().collect()
}

pub(super) fn copy_of(vars: &Vars) -> Vars {
    let copy = Vars::default();
    for var in vars.all() {
        match vars.role(var) {
            Role::Declared(name, sort) => copy.declare(&name, sort),
            Role::Bound(name, sort) => copy.bind(&name, sort),
            Role::Subterm(definition) => copy.subterm(Definition::clone(&definition)),
            Role::Fresh(definition) => copy.fresh(Definition::clone(&definition)),
        };
    }
    copy
}

struct SideQuestions<'a> {
    vars: Vars,
    library: Library,
    strategy: Strategy,
    budget: &'a Budget,
}

impl<'a> SideQuestions<'a> {
    fn new(vars: &Vars, strategy: Strategy, budget: &'a Budget) -> Self {
        SideQuestions { vars: copy_of(vars), library: Library::shipped(), strategy, budget }
    }

    /// Whether `terms` are shown to contradict each other before `end` ticks are spent.
    fn refutes(&self, terms: impl Iterator<Item = Term>, end: u64) -> bool {
        let SideQuestions { vars, library, strategy, budget } = self;
        let run = || -> Result<_, Stopped> {
            budget.check()?;
            let problem = Problem::new(vars, &terms.collect::<Vec<_>>(), budget)?;
            let settings = Settings::default();
            let run = library.decide(&problem, strategy, budget, Recorder::new(false), &settings);
            Ok(run.is_ok_and(|run| matches!(run.verdict, Some(Verdict::Unsat(_)))))
        };
        budget.within(end.saturating_sub(budget.spent()), run) == Ok(Some(true))
    }
}
