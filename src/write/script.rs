//! Writes problems in standard SMT-LIB that any solver reads.
//!
//! Powers, roots, `abs`, `min` and `max` are spelled out, and a subterm that occurs twice is defined
//! once, so the text is as small as the shared term.

use std::fmt;

use num_traits::{One, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Formula, Op, Printer, Radical, Relation, Shape, Sort, Term, Vars};
use crate::num::Rational;
use crate::poly::{Poly, Var};
use crate::problem::smtlib::operator::Operator;

use super::symbol;
use super::value::{MAX_PLAIN_POWER, rational_text};

/// Declarations and assertions. It prints as a whole script, up to its `(check-sat)`.
pub struct Script {
    variables: Vec<(Var, Sort, String)>,
    assertions: Vec<Term>,
    /// The names of the variables and of the shared subterms.
    names: FxHashMap<Term, String>,
    /// The declarations of the bound variables.
    binders: FxHashMap<Var, String>,
}

impl Script {
    pub fn of_terms(terms: &[Term], vars: &Vars) -> Self {
        let first_root = vars.all().count();
        let assertions = standardize(terms, first_root);
        let subterms = Term::subterms(&assertions);
        let mut uses: FxHashMap<&Term, usize> = FxHashMap::default();
        for term in subterms.iter().flat_map(|term| term.operands()).chain(&assertions) {
            *uses.entry(term).or_default() += 1;
        }
        let mut namer = Namer::default();
        let (mut variables, mut names) = (Vec::new(), FxHashMap::default());
        let bound: FxHashSet<_> =
            subterms.iter().filter_map(|term| term.bound()).flatten().collect();
        let (mut binders, mut open) = (FxHashMap::default(), FxHashSet::default());
        for &term in &subterms {
            if let Op::Var(var, sort) = *term.op() {
                let wish = if var.index() < first_root { vars.name(var) } else { "root".into() };
                let name = namer.name(&wish);
                if bound.contains(&var) {
                    binders.insert(var, format!("({name} {sort:?})"));
                    open.insert(term);
                } else {
                    variables.push((var, sort, name.clone()));
                }
                names.insert(term.clone(), name);
            } else if term.operands().iter().any(|operand| open.contains(operand)) {
                open.insert(term);
            }
        }
        variables.sort_by_key(|&(var, ..)| var);
        let is_compound = |term: &Term| !term.operands().is_empty();
        let is_long = |t: &Term| t.operands().len() > 2 || t.operands().iter().any(is_compound);
        for term in subterms.into_iter().filter(|t| uses[t] > 1 && is_long(t) && !open.contains(t))
        {
            names.insert(term.clone(), namer.name("t"));
        }
        Script { variables, assertions, names, binders }
    }

    /// A variable that stands for a subterm is written as a plain one: add its axiom first.
    pub fn of_formulas<'a>(formulas: impl IntoIterator<Item = &'a Formula>, vars: &Vars) -> Self {
        let formulas: Vec<_> = formulas.into_iter().collect();
        let mut terms: FxHashMap<Formula, Term> = FxHashMap::default();
        let term_of = |terms: &FxHashMap<Formula, Term>, formula: &Formula| match formula.as_atom()
        {
            Some(atom) => compare(atom.relation, &poly_term(atom.poly), &zero()),
            None if formula.is_negated() => Term::new(Op::Not, [terms[&!formula].clone()]),
            None => terms[formula].clone(),
        };
        for formula in Formula::subformulas(formulas.iter().copied()) {
            let op = match formula.shape() {
                Shape::Sign(..) => continue,
                Shape::Exists(_) => {
                    terms.insert(formula.clone(), Printer::new(vars).formula_term(&formula));
                    continue;
                }
                Shape::True => Op::Truth(true),
                Shape::Bool(var) => Op::Var(*var, Sort::Bool),
                Shape::And(_) => Op::And,
                Shape::Iff(_) => Op::Iff,
                Shape::Ite(_) => Op::Ite,
                Shape::Root(_) => unreachable!("root atoms never occur in a goal"),
            };
            let term = Term::new(op, formula.operands().iter().map(|f| term_of(&terms, f)));
            terms.insert(formula, term);
        }
        let roots: Vec<_> = formulas.into_iter().map(|formula| term_of(&terms, formula)).collect();
        Self::of_terms(&roots, vars)
    }

    /// The variables, with the symbols that the script has for them.
    pub fn variables(&self) -> &[(Var, Sort, String)] {
        &self.variables
    }

    fn write_term(&self, root: &Term, defining: bool, f: &mut fmt::Formatter) -> fmt::Result {
        let mut stack = vec![Some(root)];
        while let Some(item) = stack.pop() {
            let Some(term) = item else {
                f.write_str(")")?;
                continue;
            };
            match (self.names.get(term), term.op()) {
                (Some(name), _) if !(defining && term == root) => write!(f, " {name}")?,
                (_, Op::Number(value)) => write!(f, " {}", rational_text(value))?,
                (_, Op::Truth(truth)) => write!(f, " {truth}")?,
                (_, op) => {
                    write!(f, " ({}", operator_name(op))?;
                    if let Some(bound) = term.bound() {
                        let declared = bound
                            .iter()
                            .filter_map(|var| self.binders.get(var))
                            .map(String::as_str);
                        write!(f, " ({})", declared.collect::<Vec<_>>().join(" "))?;
                    }
                    stack.push(None);
                    stack.extend(term.operands().iter().rev().map(Some));
                }
            }
        }
        Ok(())
    }
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "(set-logic {}NRA)", if self.binders.is_empty() { "QF_" } else { "" })?;
        for (_, sort, name) in &self.variables {
            writeln!(f, "(declare-fun {name} () {sort:?})")?;
        }
        for term in Term::subterms(&self.assertions) {
            if let Some(name) = self.names.get(term).filter(|_| !term.operands().is_empty()) {
                write!(f, "(define-fun {name} () {:?}", term.sort())?;
                self.write_term(term, true, f)?;
                writeln!(f, ")")?;
            }
        }
        for assertion in &self.assertions {
            write!(f, "(assert")?;
            self.write_term(assertion, false, f)?;
            writeln!(f, ")")?;
        }
        writeln!(f, "(check-sat)")
    }
}

/// Hands out symbols that differ from each other and from the built-in ones.
#[derive(Default)]
struct Namer {
    taken: FxHashSet<String>,
    serial: usize,
}

impl Namer {
    fn name(&mut self, wish: &str) -> String {
        let stem = wish.replace(['|', '\\'], "_");
        let built_in = Operator::standard(wish).or(Operator::extension(wish)).is_some()
            || matches!(wish, "true" | "false" | "div" | "mod" | "exp" | "pi" | "root-obj");
        let mut name = stem.clone();
        while (built_in && name == stem) || !self.taken.insert(name.clone()) {
            self.serial += 1;
            name = format!("{stem}!{}", self.serial);
        }
        symbol(&name).into_owned()
    }
}

/// The same assertions in the standard's operators. Each root becomes a variable, numbered
/// from `first_root`, and one more assertion.
fn standardize(terms: &[Term], first_root: usize) -> Vec<Term> {
    let mut images: FxHashMap<&Term, Term> = FxHashMap::default();
    let mut axioms = Vec::new();
    let mut radicals: Vec<(Radical, Term, Term)> = Vec::new();
    let subterms = Term::subterms(terms);
    let bound: FxHashSet<_> = subterms.iter().filter_map(|term| term.bound()).flatten().collect();
    let (mut open, mut used) = (FxHashSet::default(), FxHashSet::default());
    for term in subterms.iter().copied() {
        let operands: Vec<_> = term.operands().iter().map(|t| images[t].clone()).collect();
        let is_open = matches!(*term.op(), Op::Var(var, _) if bound.contains(&var) && used.insert(var))
            || term.operands().iter().any(|operand| open.contains(operand));
        open.extend(is_open.then_some(term));
        let fraction =
            |top: u32, bottom: u32| Term::number(Rational::new(top.into(), bottom.into()));
        let choose =
            |test: Term, a: &Term, b: &Term| Term::new(Op::Ite, [test, a.clone(), b.clone()]);
        let image = match (term.op(), &operands[..]) {
            (Op::Add, []) => zero(),
            (Op::Mul, []) => Term::number(Rational::one()),
            (Op::And | Op::Or, []) => Term::new(Op::Truth(*term.op() == Op::And), []),
            (Op::Add | Op::Mul | Op::And | Op::Or, [only]) => only.clone(),
            (Op::Pow(exponent), [base]) => power(base, *exponent),
            (Op::Abs, [a]) => {
                choose(compare(Relation::Ge, a, &zero()), a, &Term::new(Op::Neg, [a.clone()]))
            }
            (Op::Min, [a, b]) => choose(compare(Relation::Le, a, b), a, b),
            (Op::Max, [a, b]) => choose(compare(Relation::Ge, a, b), a, b),
            (Op::Exists(own) | Op::Forall(own), [body])
                if !own.iter().any(|var| used.contains(var)) =>
            {
                body.clone()
            }
            // A root under a quantifier stays there, as a power, which not every solver reads.
            (Op::Sqrt, [a]) if is_open => {
                let root = Term::new(
                    Op::Radical(Radical { index: 2, numerator: 1 }),
                    [a.clone(), fraction(1, 2)],
                );
                choose(compare(Relation::Lt, a, &zero()), &zero(), &root)
            }
            (Op::Radical(radical), [a]) if is_open && radical.is_total() => {
                let root = |t: Term| Term::new(term.op().clone(), [t, fraction(1, radical.index)]);
                let negative = |t: Term| Term::new(Op::Neg, [t]);
                let mirrored = negative(root(negative(a.clone())));
                choose(compare(Relation::Lt, a, &zero()), &mirrored, &root(a.clone()))
            }
            (Op::Radical(radical), [radicand]) if radical.is_total() => {
                let root = Term::var(Var::new(first_root + axioms.len()), Sort::Real);
                axioms.push(compare(Relation::Eq, &power(&root, radical.index), radicand));
                root
            }
            (Op::Radical(radical), [a]) if is_open => {
                let raised =
                    |top| Term::new(term.op().clone(), [a.clone(), fraction(top, radical.index)]);
                match radical.numerator {
                    1 => raised(1),
                    own => choose(compare(Relation::Lt, a, &zero()), &raised(own), &raised(1)),
                }
            }
            (Op::Sqrt, [radicand]) => {
                let root = Term::var(Var::new(first_root + axioms.len()), Sort::Real);
                let square = choose(compare(Relation::Lt, radicand, &zero()), &zero(), radicand);
                let is_root = compare(Relation::Eq, &power(&root, 2), &square);
                axioms.push(Term::new(Op::And, [compare(Relation::Ge, &root, &zero()), is_root]));
                root
            }
            (Op::Radical(radical), [radicand]) => {
                let root = Term::var(Var::new(first_root + axioms.len()), Sort::Real);
                let is_root = compare(Relation::Eq, &power(&root, radical.index), radicand);
                let value = Term::new(Op::And, [compare(Relation::Ge, &root, &zero()), is_root]);
                let implies = |premise, conclusion| Term::new(Op::Implies, [premise, conclusion]);
                let mut axiom = implies(compare(Relation::Ge, radicand, &zero()), value);
                for (_, argument, other) in radicals.iter().filter(|(f, ..)| f == radical) {
                    let same = compare(Relation::Eq, radicand, argument);
                    let congruence = implies(same, compare(Relation::Eq, &root, other));
                    axiom = Term::new(Op::And, [axiom, congruence]);
                }
                radicals.push((*radical, radicand.clone(), root.clone()));
                axioms.push(axiom);
                root
            }
            (Op::Algebraic(number), _) => {
                let var = Var::new(first_root + axioms.len());
                let root = Term::var(var, Sort::Real);
                let [low, high] = number.bounds.clone().map(Term::number);
                let value = standardize(&[poly_term(&number.poly(var))], 0).remove(0);
                let facts = [
                    (Relation::Eq, &value, &zero()),
                    (Relation::Lt, &low, &root),
                    (Relation::Lt, &root, &high),
                ];
                axioms.push(Term::new(
                    Op::And,
                    facts.map(|(relation, a, b)| compare(relation, a, b)),
                ));
                root
            }
            (Op::Compare(Relation::Any), _) => Term::new(Op::Truth(true), []),
            (Op::Compare(Relation::Never), _) => Term::new(Op::Truth(false), []),
            (op, _) => Term::new(op.clone(), operands),
        };
        images.insert(term, image);
    }
    terms.iter().map(|term| images[term].clone()).chain(axioms).collect()
}

/// By repeated squaring, so it recurses only as deep as the exponent has bits.
fn power(base: &Term, exponent: u32) -> Term {
    match exponent {
        0 => Term::number(Rational::one()),
        1 => base.clone(),
        2..=MAX_PLAIN_POWER => Term::new(Op::Mul, (0..exponent).map(|_| base.clone())),
        _ => {
            let half = power(base, exponent / 2);
            let odd = (exponent % 2 == 1).then(|| base.clone());
            Term::new(Op::Mul, [half.clone(), half].into_iter().chain(odd))
        }
    }
}

pub fn poly_term(poly: &Poly) -> Term {
    let summands = poly.terms().iter().map(|(monomial, coefficient)| {
        let factor = (!coefficient.is_one()).then(|| Term::number(coefficient.clone().into()));
        let powers = monomial
            .powers()
            .map(|(var, exponent)| Term::new(Op::Pow(exponent), [Term::var(var, Sort::Real)]));
        Term::new(Op::Mul, factor.into_iter().chain(powers))
    });
    Term::new(Op::Add, summands)
}

fn zero() -> Term {
    Term::number(Rational::zero())
}

fn compare(relation: Relation, a: &Term, b: &Term) -> Term {
    Term::new(Op::Compare(relation), [a.clone(), b.clone()])
}

fn operator_name(op: &Op) -> &'static str {
    match op {
        Op::Add => "+",
        Op::Neg => "-",
        Op::Mul => "*",
        Op::Div => "/",
        Op::Ite => "ite",
        Op::Compare(Relation::Lt) => "<",
        Op::Compare(Relation::Le) => "<=",
        Op::Compare(Relation::Gt) => ">",
        Op::Compare(Relation::Ge) => ">=",
        Op::Compare(Relation::Ne) => "distinct",
        Op::Compare(Relation::Eq) | Op::Iff => "=",
        Op::Not => "not",
        Op::And => "and",
        Op::Or => "or",
        Op::Implies => "=>",
        Op::Exists(_) => "exists",
        Op::Forall(_) => "forall",
        Op::Radical(_) => "^",
        _ => unreachable!("{op:?} is a leaf, or has been spelled out"),
    }
}
