//! Quantified formulas, and putting variables in the place of those that they bind.
//!
//! A defined variable is a term. So `exists x. q > 0`, where `q` stands for `1/x`, binds the `x`
//! within `q`, and an instance has the variable for the new quotient in the place of `q`. Outside its
//! quantifier, a bound variable is a free one like any other, which no assertion mentions.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::poly::{Monomial, Poly, Var};

use super::{Definition, Formula, Scaled, Shape, Vars, postorder};

/// Some values of the `bound` variables make the body true.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Exists {
    /// At least one. None is defined, and the body depends on each.
    pub bound: Box<[Var]>,
    pub body: Formula,
    /// The outermost variables within the body that do not depend on those, ascending.
    pub free: Box<[Var]>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Part {
    Var(Var),
    /// Without its negation.
    Formula(Formula),
}

impl Vars {
    /// `exists bound. body`, which is `body` if that depends on none of them.
    pub fn exists(&self, bound: &[Var], body: Formula) -> Formula {
        let mut free = Formula::vars([&body]);
        let mut inner: FxHashSet<Var> = bound.iter().copied().collect();
        for (var, definition) in self.definitions_under(free.clone()) {
            if definition.vars().iter().any(|part| inner.contains(part)) {
                inner.insert(var);
                free.extend(definition.vars());
            }
        }
        free.sort_unstable();
        free.dedup();
        let mut used: FxHashSet<_> = free.extract_if(.., |var| inner.contains(var)).collect();
        let bound: Box<[Var]> = bound.iter().copied().filter(|var| used.remove(var)).collect();
        if bound.is_empty() {
            return body;
        }
        Formula::new(Shape::Exists(Exists { bound, body, free: free.into() }))
    }

    /// `roots`, and all the variables that they depend on.
    pub fn support(&self, roots: Vec<Var>) -> FxHashSet<Var> {
        let definitions = self.definitions_under(roots.clone());
        definitions.iter().flat_map(|(_, definition)| definition.vars()).chain(roots).collect()
    }

    /// The body of `exists` with `values` for its variables. `None` if one would be captured.
    pub fn instance(
        &self,
        exists: &Exists,
        values: &[Var],
        budget: &Budget,
    ) -> Result<Option<Formula>, Stopped> {
        let pairs = exists.bound.iter().copied().zip(values.iter().copied());
        self.substitute(&exists.body, pairs.filter(|(old, new)| old != new).collect(), budget)
    }

    /// `formula` with the values of `vars` for its keys, which are not defined. `None` if a quantifier
    /// or an indexed root would bind a variable that takes part.
    pub fn substitute(
        &self,
        formula: &Formula,
        mut vars: FxHashMap<Var, Var>,
        budget: &Budget,
    ) -> Result<Option<Formula>, Stopped> {
        let involved = self.support(vars.iter().flat_map(|(&old, &new)| [old, new]).collect());
        let mut formulas: FxHashMap<Formula, Formula> = FxHashMap::default();
        for part in postorder([Part::Formula(formula.positive())], |part| self.parts(part)) {
            budget.spend(50)?;
            let var = |old: Var| vars.get(&old).copied().unwrap_or(old);
            let image =
                |old: &Formula| formulas[&old.positive()].clone().negated_if(old.is_negated());
            let poly = |old: &Poly| {
                let power =
                    |m: &Monomial| Monomial::from_powers(m.powers().map(|(v, e)| (var(v), e)));
                Poly::from_terms(old.terms().iter().map(|(m, c)| (power(m), c.clone())))
            };
            let value =
                |old: &Scaled| Scaled::new(poly(old.numerator()), old.denominator().clone());
            let moves = |among: &[Var]| among.iter().any(|old| vars.contains_key(old));
            match part {
                Part::Var(old) => {
                    let Some(definition) = self.definition(old).filter(|d| moves(&d.vars())) else {
                        continue;
                    };
                    let new = self.subterm(match &*definition {
                        Definition::Poly(a) => Definition::Poly(value(a)),
                        Definition::Ite(c, a, b) => Definition::Ite(image(c), value(a), value(b)),
                        Definition::Quotient(a, b) => Definition::Quotient(value(a), value(b)),
                        Definition::Sqrt(a) => Definition::Sqrt(value(a)),
                        Definition::Radical(a, radical) => Definition::Radical(value(a), *radical),
                        Definition::Formula(a) => Definition::Formula(image(a)),
                        Definition::Algebraic(_) => continue,
                    });
                    vars.insert(old, new);
                }
                Part::Formula(old) => {
                    let new = match old.shape() {
                        Shape::Bool(old) => Formula::boolean(var(*old)),
                        Shape::Sign(p, sign) if moves(p.vars()) => {
                            Formula::atom(&poly(p), (*sign).into())
                        }
                        Shape::Root(atom) if moves(atom.poly.vars()) || moves(&[atom.var]) => {
                            return Ok(None);
                        }
                        Shape::And(operands) => Formula::and(operands.iter().map(image)),
                        Shape::Iff([a, b]) => Formula::iff(image(a), image(b)),
                        Shape::Ite([c, a, b]) => Formula::ite(image(c), image(a), image(b)),
                        Shape::Exists(Exists { bound, body, free }) if moves(free) => {
                            if bound.iter().any(|var| involved.contains(var)) {
                                return Ok(None);
                            }
                            self.exists(bound, image(body))
                        }
                        _ => old.clone(),
                    };
                    formulas.insert(old, new);
                }
            }
        }
        Ok(Some(formulas[&formula.positive()].clone().negated_if(formula.is_negated())))
    }

    fn parts(&self, part: &Part) -> Vec<Part> {
        let (formulas, vars) = match part {
            Part::Var(var) => match self.definition(*var).as_deref() {
                Some(d @ (Definition::Ite(f, ..) | Definition::Formula(f))) => {
                    (vec![f.clone()], d.vars())
                }
                other => (Vec::new(), other.map_or(Vec::new(), Definition::vars)),
            },
            Part::Formula(formula) => match formula.shape() {
                Shape::Exists(exists) => (vec![exists.body.clone()], Vec::new()),
                _ if formula.operands().is_empty() => (Vec::new(), Formula::vars([formula])),
                _ => (formula.operands().to_vec(), Vec::new()),
            },
        };
        let formulas = formulas.into_iter().map(|formula| Part::Formula(formula.positive()));
        formulas.chain(vars.into_iter().map(Part::Var)).collect()
    }

    /// Every variable within `roots`, free or bound, ascending.
    pub fn within(&self, roots: &[Formula]) -> Vec<Var> {
        let parts =
            postorder(roots.iter().map(|f| Part::Formula(f.positive())), |part| self.parts(part));
        let var = |part| if let Part::Var(var) = part { Some(var) } else { None };
        let mut vars: Vec<Var> = parts.into_iter().filter_map(var).collect();
        vars.sort_unstable();
        vars
    }
}
