//! Numbers that describe a case, for guards and arguments.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::logic::{Atom, Formula, Relation, Shape};
use crate::num::{Rational, RationalExt, Sign};
use crate::poly::{SharedPoly, Var};
use crate::problem::{Diagnostic, Expression, Span};
use crate::tactic::Case;

/// Where a case stands in the goal tree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// The cases that lead from goal 0 to its goal.
    pub goal: Vec<usize>,
    pub case: usize,
}

impl Place {
    /// The place of a case in the subgoal of this one.
    pub fn below(&self, case: usize) -> Place {
        Place { goal: self.goal.iter().copied().chain([self.case]).collect(), case }
    }
}

pub struct Measure {
    pub name: &'static str,
    pub meaning: &'static str,
    compute: fn(&Case, &Place) -> usize,
}

const fn measure(
    name: &'static str,
    meaning: &'static str,
    compute: fn(&Case, &Place) -> usize,
) -> Measure {
    Measure { name, meaning, compute }
}

pub const MEASURES: &[Measure] = &[
    measure("cid", "the number of the case in its goal", |_, place| place.case),
    measure("gd", "the depth of the goal: 0 for goal 0", |_, place| place.goal.len()),
    measure("nl", "conjuncts", |case, _| case.facts().len()),
    measure("dim", "free real variables", |case, _| case.vars().len() - booleans(case)),
    measure("deg", "the greatest total degree", |case, _| degree(case)),
    measure("vdeg", "the greatest degree in any one variable", |case, _| {
        let of = |p: &SharedPoly| p.degrees().into_iter().map(|(_, d)| d as usize).max();
        over_atoms(case, |p| of(p).unwrap_or(0)).max().unwrap_or(0)
    }),
    measure("bw", "the bits of all coefficients together", |case, _| {
        over_atoms(case, |p| p.terms().iter().map(|(_, c)| c.bits() as usize).sum()).sum()
    }),
    measure("terms", "the terms of all atoms together", |case, _| {
        over_atoms(case, |p| p.len()).sum()
    }),
    measure("atoms", "distinct atoms, at any depth", |case, _| over_atoms(case, |_| 1).sum()),
    measure("nonlinear", "distinct atoms of degree 2 or more, at any depth", |case, _| {
        over_atoms(case, |p| usize::from(!p.is_linear())).sum()
    }),
    measure("linear", "1 if every atom is linear, else 0", |case, _| {
        usize::from(degree(case) <= 1)
    }),
    measure("eqs", "conjuncts that are equations", |case, _| case.equations().count()),
    measure("strict", "conjuncts with <, > or /=", |case, _| {
        case.atoms().filter(|(_, atom)| atom.relation.is_strict()).count()
    }),
    measure("compound", "conjuncts with a connective, such as disjunctions", |case, _| {
        case.formulas().filter(|formula| !formula.is_literal()).count()
    }),
    measure("bools", "Boolean variables", |case, _| booleans(case)),
    measure("bounded", "variables that conjuncts bound by numbers on both sides", |case, _| {
        bounded(case)
    }),
    measure("bound", "variables that quantifiers bind", |case, _| {
        let formulas = Formula::all_subformulas(case.formulas().filter(|f| f.is_quantified()));
        formulas.iter().filter_map(Formula::as_exists).map(|exists| exists.bound.len()).sum()
    }),
    measure(
        "alternations",
        "the most changes between `exists` and `forall`, from the free variables inwards",
        |case, _| alternations(case),
    ),
];

fn over_atoms(case: &Case, f: impl Fn(&SharedPoly) -> usize) -> impl Iterator<Item = usize> {
    let formulas = Formula::all_subformulas(case.formulas());
    formulas.into_iter().filter_map(move |formula| Some(f(formula.as_atom()?.poly)))
}

fn degree(case: &Case) -> usize {
    over_atoms(case, |p| p.degree() as usize).max().unwrap_or(0)
}

fn booleans(case: &Case) -> usize {
    let formulas = Formula::subformulas(case.formulas());
    formulas.iter().filter(|formula| matches!(formula.shape(), Shape::Bool(_))).count()
}

/// The free variables count as existential.
fn alternations(case: &Case) -> usize {
    // For a formula of either polarity, the changes within it if an `exists` stands before it.
    // Under a `forall` they are those of its negation.
    let mut changes: FxHashMap<Formula, usize> = FxHashMap::default();
    for formula in Formula::all_subformulas(case.formulas().filter(|f| f.is_quantified())) {
        let most = |negated: bool| {
            let of = |f: &Formula| changes[&f.clone().negated_if(negated)];
            match formula.shape() {
                Shape::Exists(exists) => changes[&exists.body] + usize::from(negated),
                Shape::Iff([a, b]) => {
                    [a, b].map(|f| of(f).max(of(&!f))).into_iter().max().unwrap_or(0)
                }
                Shape::Ite([c, a, b]) => of(c).max(of(&!c)).max(of(a)).max(of(b)),
                _ => formula.operands().iter().map(of).max().unwrap_or(0),
            }
        };
        let (holds, fails) = (most(false), most(true));
        changes.extend([(!&formula, fails), (formula, holds)]);
    }
    case.formulas().filter_map(|formula| changes.get(formula).copied()).max().unwrap_or(0)
}

fn bounded(case: &Case) -> usize {
    // Far to the right an atom's polynomial is positive, and far to the left its degree decides.
    let mut sides: FxHashMap<Var, Relation> = FxHashMap::default();
    for (_, Atom { poly, relation }) in case.atoms() {
        let &[var] = poly.vars() else { continue };
        let excluded = sides.entry(var).or_insert(Relation::Never);
        for side in [Sign::Negative, Sign::Positive] {
            if !relation.holds(side.pow(poly.degree())) {
                *excluded = excluded.or(side.into());
            }
        }
    }
    sides.values().filter(|&&excluded| excluded == Relation::Ne).count()
}

pub(super) fn find(name: &str, span: &Span) -> Result<&'static Measure, Diagnostic> {
    MEASURES.iter().find(|measure| measure.name == name).ok_or_else(|| {
        Diagnostic::placed(format!("unknown measure `{name}`"), span)
            .help("`help measures` lists them")
            .suggest(name, MEASURES.iter().map(|measure| measure.name))
    })
}

impl Measure {
    pub fn of(&self, case: &Case, place: &Place) -> usize {
        (self.compute)(case, place)
    }
}

impl Expression {
    /// Its value, where names are measures of `case`.
    pub(super) fn measure(
        &self,
        case: &Case,
        place: &Place,
        budget: &Budget,
    ) -> Result<Rational, Diagnostic> {
        self.evaluate(|name, span| {
            // A limit that this reaches is reported by the interpreter's next step.
            let _ = budget.spend(10 * case.facts().len());
            Ok(Rational::int(find(name, span)?.of(case, place) as u64))
        })
    }
}
