//! Explains an answer as a person would, in the user's own terms.
//!
//! For a refutation, it first argues afresh from the hypotheses to the claim, with hints from the
//! proof. Each identity of that argument is checked exactly, in the form in which it is printed.
//! If that fails within its share of work, it describes the proof itself.

mod algebra;
mod argue;
mod expr;
mod hints;
mod identity;
mod known;
mod latex;
mod layout;
mod means;
mod order;
mod page;
mod points;
mod roots;
mod sample;
mod search;
mod setting;
mod statement;
mod steps;
mod symmetry;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::logic::{Formula, Model, Pattern, Printer, Problem, Relation, Term, Vars};

use super::{Outline, Proof};
use algebra::Algebra;
use expr::{compare, variable, variables, zero};
use page::{Sentence, say};
use statement::{Literal, negation};
use steps::Steps;

/// The work, a few seconds' worth, that may go into a shorter proof.
const SEARCH_TICKS: u64 = 400_000_000;
/// The work for a point of equality, or for the values at a model.
const POINT_TICKS: u64 = 20_000_000;
/// No shorter proof is sought from more hypotheses than this.
const MAX_LITERALS: usize = 64;
/// How many literals are tried as the denied claim.
const MAX_CLAIMS: usize = 3;

/// Why an answer is right, in a few sentences.
pub struct Explanation {
    sentences: Vec<Sentence>,
    vars: Vars,
    patterns: Vec<Pattern>,
}

impl Explanation {
    /// It cannot fail: without budget, it gives an outline.
    pub fn of_proof(problem: &Problem, proof: &Proof, budget: &Budget) -> Self {
        let outline = Outline::new(proof, budget);
        let used = Formula::vars(outline.lines.iter().flat_map(|line| &line.step().clause));
        let vars =
            problem.vars.naming(problem.subterms.iter().copied().chain(used.clone()).collect());
        let defined: Vec<_> =
            vars.definitions_under(used).into_iter().map(|(var, _)| var).collect();
        let printer = Printer::new(&vars).inlining(&defined);
        let algebra = Algebra::new(&vars, budget);
        let afresh = || Ok(afresh(problem, &outline, &algebra));
        let steps = Steps { outline: &outline, printer: &printer, algebra: &algebra };
        let sentences = budget.within(SEARCH_TICKS, afresh).ok().flatten().flatten();
        let sentences = sentences.or_else(|| steps.in_full()).unwrap_or_else(|| steps.in_outline());
        Explanation { sentences, vars: vars.clone(), patterns: Vec::new() }
    }

    pub fn of_model(problem: &Problem, model: &Model, budget: &Budget) -> Self {
        let (literals, vars) = (statement::literals(&problem.terms), problem.vars.clone());
        let values = || Ok(points::at_model(&literals, model, &vars, budget));
        let sentences = budget.within(POINT_TICKS, values).ok().flatten().filter(|s| !s.is_empty());
        Explanation {
            sentences: sentences.unwrap_or_else(|| vec![say("All conditions hold here.")]),
            vars,
            patterns: Vec::new(),
        }
    }

    /// Lets the text use the user's abbreviations.
    pub(crate) fn abbreviating(self, patterns: Vec<Pattern>) -> Self {
        Explanation { patterns, ..self }
    }

    pub fn text(&self) -> String {
        let printer = Printer::new(&self.vars).abbreviating(self.patterns.clone());
        self.sentences.iter().map(|s| s.text(&printer)).collect::<Vec<_>>().join("\n")
    }

    pub fn latex(&self) -> String {
        self.sentences
            .iter()
            .map(|s| latex::sentence(s, &self.vars))
            .collect::<Vec<_>>()
            .join("\n\n")
    }
}

fn afresh(problem: &Problem, outline: &Outline, algebra: &Algebra) -> Option<Vec<Sentence>> {
    let mut literals = statement::literals(&problem.terms);
    if literals.len() > MAX_LITERALS {
        let core: Vec<_> = outline.core().into_iter().map(|at| problem.terms[at].clone()).collect();
        literals = Some(statement::literals(&core)).filter(|all| all.len() <= MAX_LITERALS)?;
    }
    literals.iter_mut().for_each(|literal| literal.term = statement::tidied(&literal.term));
    let roots = statement::name_roots(&mut literals, algebra);
    let hints = hints::squares(outline);
    let places = statement::claims(&literals);
    let is_stated = places.first().is_some_and(|&at| literals[at].is_denial);
    places.into_iter().take(if is_stated { 1 } else { MAX_CLAIMS }).find_map(|at| {
        let mut given: Vec<_> = literals.iter().map(|literal| literal.term.clone()).collect();
        let claim = negation(&given.remove(at));
        let mut argument = argue::argue(&claim, &given, &hints, algebra, 0)?;
        statement::keep_sides(&mut argument.sentences, &claim, algebra);
        let others = literals.iter().enumerate().filter(|(other, _)| *other != at);
        let supposed: Vec<_> =
            others.filter(|(_, other)| other.is_denial).map(|(_, l)| l.term.clone()).collect();
        let ending = match &literals[at] {
            Literal { term, is_denial: false } => {
                Some(say("This contradicts ").math(term.clone()).words("."))
            }
            _ if !supposed.is_empty() => None,
            _ => equality(&claim, argument.equality, &given, algebra),
        };
        let mut sentences: Vec<_> = named(&roots).into_iter().collect();
        sentences
            .extend((!supposed.is_empty()).then(|| say("Suppose ").terms(supposed).words(".")));
        sentences.extend(argument.sentences.into_iter().chain(ending));
        Some(sentences)
    })
}

/// Says which variables are written as roots.
fn named(roots: &FxHashMap<Term, Term>) -> Option<Sentence> {
    let names = variables(roots.keys()).into_iter().map(variable);
    let here =
        say("Here ").terms(names.map(|r| compare(r.clone(), Relation::Eq, roots[&r].clone())));
    Some(match roots.len() {
        1 => {
            let radicand = roots.values().next()?.operands()[0].clone();
            here.words(", so ").math(compare(radicand, Relation::Ge, zero())).words(".")
        }
        0 => return None,
        _ => here.words(", so no radicand is negative."),
    })
}

/// Where the sides of the claim are equal. Under the hypotheses, that is just where `equation` holds.
fn equality(
    claim: &Term,
    equation: Option<Term>,
    given: &[Term],
    algebra: &Algebra,
) -> Option<Sentence> {
    let briefly = |find: &dyn Fn() -> Option<Sentence>| {
        algebra.budget.within(POINT_TICKS, || Ok(find())).ok().flatten().flatten()
    };
    let Some(equation) = equation else {
        return briefly(&|| points::equality(claim, given, algebra));
    };
    let saying = |words: &str| say(words).math(equation.clone()).words(".");
    let is_met = || points::is_met(&equation, given, algebra);
    briefly(&|| is_met().then(|| saying("Equality holds exactly when "))).or_else(|| {
        let is_excluded = || argue::argue(&negation(&equation), given, &[], algebra, 0).is_some();
        briefly(&|| is_excluded().then(|| say("Equality never holds.")))
            .or_else(|| Some(saying("Equality can hold only when ")))
    })
}
