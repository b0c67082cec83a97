//! Makes an answer short enough to read: a disjunction of conjunctions, less whatever `mcsat` shows
//! quickly to be redundant.

use crate::budget::{Budget, Stopped};
use crate::engine::vts::{Known, simplify};
use crate::engine::{Fact, Verdict, mcsat};
use crate::logic::{Formula, Relation};
use crate::proof::Recorder;
use crate::tactic::{Case, Context, Goalset};

use crate::engine::cad::quantify::conjuncts;

/// A formula with more cases than this keeps its nesting.
const MAX_CASES: usize = 256;
const TICKS_PER_QUESTION: u64 = 1_000_000;
const TICKS_IN_ALL: u64 = 10_000_000;

/// An equivalent formula. `case` lends the goalset its context.
pub fn shorten(formula: &Formula, case: &Case, cx: &Context) -> Result<Formula, Stopped> {
    let tidy = |formula: &Formula| simplify(formula, &mut Known::default(), cx.budget);
    let formula = tidy(formula)?;
    let whole = case.with_facts([Fact::assumed(formula.clone(), cx.recorder)], cx.recorder);
    let disjuncts = match Goalset::expand(&whole, MAX_CASES, cx.recorder, cx.budget)? {
        Some(cases) => {
            (0..cases.len()).map(|i| Formula::and(cases.case(i).formulas().cloned())).collect()
        }
        None => formula.disjuncts().unwrap_or_else(|| vec![formula.clone()]),
    };
    let mut terms = Vec::new();
    for disjunct in &disjuncts {
        terms.extend(Some(tidy(disjunct)?).filter(|f| !f.is_false()).as_ref().map(conjuncts));
    }
    terms.sort_by_key(Vec::len);
    // Every change keeps the meaning, so the work may stop at any point.
    cx.budget.within(TICKS_IN_ALL, || reduce(&mut terms, &formula, cx.budget))?;
    let short = disjunction(&terms);
    let length = |formula: &Formula| {
        Formula::subformulas([formula]).iter().map(|f| f.operands().len()).sum::<usize>()
    };
    Ok(if length(&short) <= 2 * length(&formula) { short } else { formula })
}

fn disjunction<'a>(terms: impl IntoIterator<Item = &'a Vec<Formula>>) -> Formula {
    Formula::or(terms.into_iter().map(|term| Formula::and(term.iter().cloned())))
}

fn reduce(terms: &mut Vec<Vec<Formula>>, whole: &Formula, budget: &Budget) -> Result<(), Stopped> {
    let mut index = 0;
    while index < terms.len() {
        if implies(&terms[index], &disjunction(&terms[..index]), budget)? {
            terms.remove(index);
            continue;
        }
        for place in (0..terms[index].len()).rev() {
            for weaker in weakenings(&terms[index][place]) {
                let mut term = terms[index].clone();
                term[place] = weaker;
                if implies(&term, whole, budget)? {
                    terms[index] = term;
                    break;
                }
            }
        }
        index += 1;
    }
    for index in (0..terms.len()).rev() {
        let others = disjunction(terms[..index].iter().chain(&terms[index + 1..]));
        if implies(&terms[index], &others, budget)? {
            terms.remove(index);
        }
    }
    Ok(())
}

/// Formulas that follow from `conjunct`, weakest first.
fn weakenings(conjunct: &Formula) -> Vec<Formula> {
    let mut weaker = vec![Formula::constant(true)];
    if let Some(atom) = conjunct.as_atom() {
        let wider = [Relation::Ge, Relation::Le, Relation::Ne].into_iter();
        let wider = wider.filter(|&wider| wider != atom.relation && atom.relation.implies(wider));
        weaker.extend(wider.map(|relation| Formula::primitive_atom(atom.poly, relation)));
    }
    weaker
}

/// Whether that is shown in the time allowed.
fn implies(term: &[Formula], conclusion: &Formula, budget: &Budget) -> Result<bool, Stopped> {
    let off = Recorder::new(false);
    let facts = term.iter().cloned().chain([!conclusion]).map(|f| Fact::assumed(f, off));
    let facts = Fact::flatten(facts, off);
    let verdict = budget
        .within(TICKS_PER_QUESTION, || mcsat::solve(&facts, Default::default(), off, budget))?;
    Ok(matches!(verdict, Some(Verdict::Unsat(_))))
}
