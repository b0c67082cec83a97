//! Formulas, as the library gives them.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::logic::{Op, Printer, Sort, Term, Vars, symbol};
use crate::poly::{UPoly, Var};
use crate::real::real_roots;

use super::Number;

/// A formula that Budan has found. It prints in Budan's language.
#[derive(Clone)]
pub struct Formula {
    term: Term,
    vars: Vars,
}

/// A subterm of a [`Formula`]. Its operands are places in [`Formula::parts`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// A constant.
    Number(Number),
    /// The real variable of this name.
    Real(String),
    /// The Boolean variable of this name.
    Bool(String),
    /// An operand to this power.
    Power(usize, u32),
    /// This root of an operand.
    Root(usize, u32),
    /// An operator as Budan prints it, such as `+`, `<=`, `/\`, `sqrt` or `true`. `-` negates its
    /// one operand. `forall` and `exists` have their variables, and then their body.
    Apply(&'static str, Vec<usize>),
}

impl Formula {
    pub(crate) fn new(term: Term, vars: &Vars) -> Self {
        Formula { vars: vars.without_capture(&term).unwrap_or_else(|| vars.clone()), term }
    }

    /// Its subterms, each after its operands. The last is the whole.
    pub fn parts(&self) -> Vec<Part> {
        let (mut parts, mut places) = (Vec::new(), FxHashMap::default());
        for term in Term::subterms([&self.term]) {
            let mut operands = Vec::new();
            for &var in term.bound().into_iter().flatten() {
                operands.push(parts.len());
                parts.push(self.variable(var));
            }
            operands.extend(term.operands().iter().map(|operand| places[operand]));
            places.insert(term, parts.len());
            parts.push(match term.op() {
                Op::Number(value) => Part::Number(Number(value.clone().into())),
                Op::Algebraic(root) => {
                    let roots = UPoly::from_poly(&root.poly(Var::new(0)))
                        .and_then(|poly| real_roots(&poly, &Budget::unlimited()));
                    Part::Number(Number(roots.expect("it was isolated").swap_remove(root.index)))
                }
                Op::Var(var, _) => self.variable(*var),
                Op::Pow(exponent) => Part::Power(operands[0], *exponent),
                Op::Radical(radical) => Part::Root(operands[0], radical.index),
                op => Part::Apply(symbol(op).trim(), operands),
            });
        }
        parts
    }

    fn variable(&self, var: Var) -> Part {
        let name = self.vars.name(var).to_string();
        if self.vars.sort(var) == Sort::Real { Part::Real(name) } else { Part::Bool(name) }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&Printer::new(&self.vars).term(&self.term))
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
