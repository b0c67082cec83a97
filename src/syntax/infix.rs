//! Prints terms, formulas and values in our language. A term that is printed reads back.

use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::logic::{
    Definition, Formula, Lowering, Model, Op, Relation, Scaled, Shape, Sort, Term, Vars,
};
use crate::num::{Int, Rational, RationalExt};
use crate::poly::{Monomial, Poly, Var};
use crate::real::Algebraic;
use crate::strategy::{Precedence, quoted, symbol};
use crate::tactic::Case;

/// Shared subterms are printed at each use, so the text of a small term can be endless.
const DEFAULT_LIMIT: usize = 1 << 20;

/// Prints over one table of variables.
#[derive(Clone)]
pub struct Printer<'a> {
    vars: &'a Vars,
    /// The variables that print as the subterms that they stand for.
    inlined: FxHashMap<Var, Term>,
    limit: usize,
}

/// What is still to be printed.
enum Piece<'t> {
    Text(&'static str),
    Owned(String),
    /// In brackets, if it binds less tightly than this.
    Term(&'t Term, Precedence),
}

impl<'a> Printer<'a> {
    pub fn new(vars: &'a Vars) -> Self {
        Printer { vars, inlined: FxHashMap::default(), limit: DEFAULT_LIMIT }
    }

    /// Prints `abs(x)` and `x/y` as such, where `case` has not yet put a variable in their place.
    pub fn for_case(vars: &'a Vars, case: &Case) -> Self {
        Self::new(vars).inlining(case.opaque_vars())
    }

    /// Prints these variables as their definitions.
    pub fn inlining(mut self, defined: &[Var]) -> Self {
        let mut defined = defined.to_vec();
        defined.sort_unstable();
        for var in defined {
            if let Some(definition) = self.vars.definition(var) {
                let term = self.definition_term(&definition);
                self.inlined.insert(var, term);
            }
        }
        self
    }

    /// Cuts each text at about this many bytes, and ends it with `…`.
    pub fn with_limit(self, limit: usize) -> Self {
        Printer { limit, ..self }
    }

    pub fn var(&self, var: Var) -> String {
        quoted(&self.vars.name(var))
    }

    pub fn poly(&self, poly: &Poly) -> String {
        self.sum(poly.terms(), &Int::one())
    }

    /// These terms in this order, each over `denominator`.
    pub fn sum(&self, terms: &[(Monomial, Int)], denominator: &Int) -> String {
        self.term(&self.sum_term(terms, denominator))
    }

    pub fn formula(&self, formula: &Formula) -> String {
        self.term(&self.formula_term(formula))
    }

    pub fn definition(&self, definition: &Definition) -> String {
        self.term(&self.definition_term(definition))
    }

    /// The conjunction of a case.
    pub fn case(&self, case: &Case) -> String {
        let terms = self.formula_terms(&case.formulas().cloned().collect::<Vec<_>>());
        self.term(&Term::new(Op::And, terms))
    }

    /// A conjunct of `case`. A polynomial comparison that the user wrote keeps its form.
    pub fn as_written(&self, formula: &Formula, case: &Case) -> String {
        let written = || {
            let (term, vars) = (case.written(formula)?, formula.as_atom()?.poly.vars());
            let &Op::Compare(relation) = term.op() else { return None };
            vars.iter().all(|&var| self.vars.definition(var).is_none()).then_some(())?;
            let lowered = Lowering::new(self.vars, &Budget::unlimited()).formula(term).ok()?;
            let relation = if lowered == *formula { relation } else { !relation };
            Some(Term::new(Op::Compare(relation), term.operands().iter().cloned()))
        };
        self.term(&written().unwrap_or_else(|| self.formula_term(formula)))
    }

    /// `x = 1/2`, and likewise for each of `vars`.
    pub fn assignments(&self, model: &Model, vars: &[Var]) -> Vec<String> {
        let value = |var| match self.vars.sort(var) {
            Sort::Bool => model.bool(var).to_string(),
            Sort::Real => print_real(&model.real(var), &self.var(var)),
        };
        vars.iter().map(|&var| format!("{} = {}", self.var(var), value(var))).collect()
    }

    pub fn term(&self, term: &Term) -> String {
        let (mut text, mut stack) = (String::new(), vec![Piece::Term(term, Precedence::Iff)]);
        while let Some(piece) = stack.pop() {
            if text.len() > self.limit {
                text.truncate(text.floor_char_boundary(self.limit));
                return text + "…";
            }
            match piece {
                Piece::Text(part) => text += part,
                Piece::Owned(part) => text += &part,
                Piece::Term(term, needed) => {
                    let (pieces, precedence) = self.layout(term);
                    let bracketed = precedence < needed;
                    stack.extend(bracketed.then_some(Piece::Text(")")));
                    stack.extend(pieces.into_iter().rev());
                    stack.extend(bracketed.then_some(Piece::Text("(")));
                }
            }
        }
        text
    }

    fn layout<'t>(&self, term: &'t Term) -> (Vec<Piece<'t>>, Precedence) {
        use Precedence::*;
        let (sign, precedence) = symbol(term.op());
        let joined = |first: Precedence, others: Precedence, separator| {
            let operands = term.operands().iter().enumerate();
            let pieces = operands.flat_map(move |(index, operand)| match index {
                0 => [Piece::Text(""), Piece::Term(operand, first)],
                _ => [Piece::Text(separator), Piece::Term(operand, others)],
            });
            pieces.collect::<Vec<_>>()
        };
        let pieces = match (term.op(), term.operands()) {
            (Op::Number(n), _) => {
                let precedence = if n.is_negative() { Negation } else { Primary };
                let precedence = if n.is_integer() { precedence } else { Product };
                return (vec![Piece::Owned(n.to_string())], precedence);
            }
            (Op::Var(var, _), _) => vec![Piece::Owned(self.var(*var))],
            (Op::Truth(_) | Op::Compare(Relation::Any | Relation::Never), _) => {
                vec![Piece::Text(sign)]
            }
            (Op::Add, []) => return (vec![Piece::Text("0")], Primary),
            (Op::Mul, []) => return (vec![Piece::Text("1")], Primary),
            (Op::And, []) => return (vec![Piece::Text("true")], Primary),
            (Op::Or, []) => return (vec![Piece::Text("false")], Primary),
            (Op::Add | Op::Mul | Op::And | Op::Or, [only]) => {
                return (vec![Piece::Term(only, lone(term))], lone(term));
            }
            (Op::Add, [first, rest @ ..]) => {
                [Piece::Term(first, Sum)].into_iter().chain(rest.iter().flat_map(summand)).collect()
            }
            (Op::Neg, [operand]) if matches!(operand.op(), Op::Mul | Op::Div) => {
                return (vec![Piece::Text(sign), Piece::Term(operand, Product)], Product);
            }
            (Op::Neg | Op::Not, [operand]) => vec![Piece::Text(sign), Piece::Term(operand, Power)],
            (Op::Pow(exponent), [base]) => {
                vec![Piece::Term(base, Primary), Piece::Owned(format!("^{exponent}"))]
            }
            (Op::Mul | Op::Div, _) => joined(Product, Power, sign),
            (Op::Compare(_), _) => joined(Sum, Sum, sign),
            (Op::And, _) => joined(And, And, sign),
            (Op::Or, _) => joined(Or, Or, sign),
            (Op::Implies, _) => joined(Or, Implies, sign),
            (Op::Iff, _) => joined(Or, Or, sign),
            _ => {
                let name = [Piece::Text(sign), Piece::Text("(")];
                name.into_iter().chain(joined(Iff, Iff, ", ")).chain([Piece::Text(")")]).collect()
            }
        };
        (pieces, precedence)
    }

    /// A term that means `formula`, with negations moved in as far as the atoms.
    pub fn formula_term(&self, formula: &Formula) -> Term {
        self.formula_terms(std::slice::from_ref(formula)).remove(0)
    }

    /// As [`formula_term`](Self::formula_term), for formulas that may share much.
    pub fn formula_terms(&self, formulas: &[Formula]) -> Vec<Term> {
        let below = |formula: &Formula| -> Vec<Formula> {
            let flip = |index| match formula.shape() {
                Shape::And(_) => formula.is_negated(),
                _ => formula.is_negated() && index > 0,
            };
            let operands = formula.operands().iter().enumerate();
            operands.map(|(index, operand)| operand.clone().negated_if(flip(index))).collect()
        };
        let mut terms: FxHashMap<Formula, Term> = FxHashMap::default();
        for formula in crate::logic::postorder(formulas.iter().cloned(), below) {
            let operands = below(&formula).into_iter().map(|operand| terms[&operand].clone());
            let negated = formula.is_negated();
            let signed = |term| if negated { Term::new(Op::Not, [term]) } else { term };
            let term = match formula.shape() {
                Shape::True => Term::new(Op::Truth(!negated), []),
                Shape::Bool(var) => signed(self.var_term(*var, Sort::Bool)),
                Shape::Sign(poly, sign) => {
                    let relation = Relation::from(*sign);
                    self.comparison(poly, if negated { !relation } else { relation })
                }
                Shape::Root(root) => {
                    // Lemmas alone hold these. The name says which root, and does not read back.
                    let name = format!("root {} of {}", root.index + 1, self.poly(&root.poly));
                    let bound = Term::var(self.vars.declare(&name, Sort::Real), Sort::Real);
                    let sides = [self.var_term(root.var, Sort::Real), bound];
                    signed(Term::new(Op::Compare(root.sign.into()), sides))
                }
                Shape::And(_) => Term::new(if negated { Op::Or } else { Op::And }, operands),
                Shape::Iff(_) => Term::new(Op::Iff, operands),
                Shape::Ite(_) => Term::new(Op::Ite, operands),
            };
            terms.insert(formula, term);
        }
        formulas.iter().map(|formula| terms[formula].clone()).collect()
    }

    /// The constant goes on the right, and a bound on one monomial is solved for it.
    fn comparison(&self, poly: &Poly, relation: Relation) -> Term {
        let constant = poly.constant_term();
        let varying = &poly.terms()[..poly.len() - usize::from(!constant.is_zero())];
        let scale = if let [(_, only)] = varying { only.abs() } else { Int::one() };
        let right = Term::number(Rational::new(-constant, scale.clone()));
        Term::new(Op::Compare(relation), [self.sum_term(varying, &scale), right])
    }

    fn var_term(&self, var: Var, sort: Sort) -> Term {
        self.inlined.get(&var).cloned().unwrap_or_else(|| Term::var(var, sort))
    }

    fn sum_term(&self, terms: &[(Monomial, Int)], denominator: &Int) -> Term {
        let one_or = |op, mut operands: Vec<Term>| match operands.len() {
            1 => operands.remove(0),
            _ => Term::new(op, operands),
        };
        let summands = terms.iter().map(|(monomial, coefficient)| {
            let size = Rational::new(coefficient.abs(), denominator.clone());
            let number = (!size.is_one() || monomial.is_one()).then(|| Term::number(size));
            let powers = monomial.powers().map(|(var, exponent)| match exponent {
                1 => self.var_term(var, Sort::Real),
                _ => Term::new(Op::Pow(exponent), [self.var_term(var, Sort::Real)]),
            });
            let product = one_or(Op::Mul, number.into_iter().chain(powers).collect());
            if coefficient.is_negative() { Term::new(Op::Neg, [product]) } else { product }
        });
        match terms {
            [] => Term::number(Rational::zero()),
            _ => one_or(Op::Add, summands.collect()),
        }
    }

    fn definition_term(&self, definition: &Definition) -> Term {
        let of = |value: &Scaled| self.sum_term(value.numerator().terms(), value.denominator());
        match definition {
            Definition::Poly(value) => of(value),
            Definition::Quotient(a, b) => Term::new(Op::Div, [of(a), of(b)]),
            Definition::Sqrt(radicand) => Term::new(Op::Sqrt, [of(radicand)]),
            Definition::Formula(formula) => self.formula_term(formula),
            Definition::Ite(condition, a, b) => {
                let when = |relation| *condition == Formula::atom(&a.minus(b), relation);
                if when(Relation::Ge) && *b == a.times(&Rational::int(-1)) {
                    Term::new(Op::Abs, [of(a)])
                } else if when(Relation::Ge) || when(Relation::Le) {
                    Term::new(if when(Relation::Ge) { Op::Max } else { Op::Min }, [of(a), of(b)])
                } else {
                    Term::new(Op::Ite, [self.formula_term(condition), of(a), of(b)])
                }
            }
        }
    }
}

/// The loosest binding that a term of this sort can have.
fn lone(term: &Term) -> Precedence {
    if term.sort() == Sort::Bool { Precedence::Iff } else { Precedence::Sum }
}

/// A summand after the first, with its sign.
fn summand(term: &Term) -> [Piece<'_>; 2] {
    match (term.op(), term.operands()) {
        (Op::Neg, [operand]) => [Piece::Text(" - "), Piece::Term(operand, Precedence::Product)],
        (Op::Number(n), _) if n.is_negative() => {
            [Piece::Text(" - "), Piece::Owned((-n).to_string())]
        }
        _ => [Piece::Text(" + "), Piece::Term(term, Precedence::Sum)],
    }
}

/// A rational number exactly, and any other as a decimal and a root of a polynomial in `name`.
/// Roots are counted from the least, which is root 1.
pub fn print_real(value: &Algebraic, name: &str) -> String {
    if let Some(rational) = value.as_rational() {
        return rational.to_string();
    }
    let (vars, budget) = (Vars::default(), Budget::unlimited());
    let var = vars.declare(&super::unquoted(name), Sort::Real);
    let poly = Printer::new(&vars).poly(&value.minimal_poly().to_poly(var));
    let decimal = value.to_decimal(6, &budget).unwrap_or_else(|_| value.to_f64().to_string());
    let index = value.root_index(&budget).map_or("?".into(), |index| (index + 1).to_string());
    format!("{decimal}… (root {index} of {poly})")
}
