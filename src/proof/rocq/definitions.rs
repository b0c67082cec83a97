//! What holds of defined variables, and the instances of quantified formulas.

use rustc_hash::FxHashMap;

use crate::logic::{Definition, Formula, Op, Relation, Term};
use crate::poly::Var;
use crate::problem::smtlib::operator::compare;
use crate::proof::Instance;

use super::script::Script;
use super::syntax::Phrase;
use super::terms::{fraction, real, sign};
use super::{Obstacle, Written};

const UNEXPECTED: Obstacle = Obstacle::Uses("a definition that has no counterpart in Rocq");

impl Script<'_> {
    /// The axiom of `var`, and its proof.
    pub fn axiom(&mut self, var: Var) -> Written<(Formula, String)> {
        let definition = self.vars.definition(var).ok_or(UNEXPECTED)?;
        let meaning = self.terms.meaning(&definition)?;
        let (v, operands) = (Term::var(var, definition.sort()), meaning.operands());
        let itself = std::slice::from_ref(&v);
        let equal = |a: &Term, b: &Term| compare(Relation::Eq, a, b);
        let (lemma, arguments, fact) = match &*definition {
            Definition::Poly(_) => ("@eq_refl R".into(), itself, equal(&v, &meaning)),
            Definition::Formula(_) => {
                ("iff_refl".into(), itself, Term::new(Op::Iff, [v.clone(), meaning.clone()]))
            }
            Definition::Ite(..) => {
                let parts = [operands[0].clone(), equal(&v, &operands[1]), equal(&v, &operands[2])];
                ("ite_spec".into(), operands, Term::new(Op::Ite, parts))
            }
            Definition::Quotient(..) => {
                let exact =
                    equal(&Term::new(Op::Mul, [v.clone(), operands[1].clone()]), &operands[0]);
                let cases = [sign(&operands[1], Relation::Eq), exact];
                ("quotient_spec".into(), operands, Term::new(Op::Or, cases))
            }
            Definition::Sqrt(_) => {
                let square = equal(&Term::new(Op::Mul, [v.clone(), v.clone()]), &operands[0]);
                let parts = [sign(&operands[0], Relation::Lt), sign(&v, Relation::Eq), square];
                let both = [sign(&v, Relation::Ge), Term::new(Op::Ite, parts)];
                ("sqrt_spec".into(), operands, Term::new(Op::And, both))
            }
            Definition::Radical(_, radical) => {
                let power = equal(&Term::new(Op::Pow(radical.index), [v.clone()]), &operands[0]);
                let root = Term::new(Op::And, [sign(&v, Relation::Ge), power.clone()]);
                let principal = Term::new(Op::Or, [sign(&operands[0], Relation::Lt), root]);
                if radical.is_total() {
                    let lemma = format!("odd_root_spec {}", radical.index / 2);
                    (lemma, operands, Term::new(Op::And, [power, principal]))
                } else {
                    (format!("root_spec {}", radical.index - 1), operands, principal)
                }
            }
            Definition::Algebraic(_) => return Err(Obstacle::Uses("an algebraic number")),
        };
        self.restate(&lemma, arguments, &fact, definition.axiom(var))
    }

    /// The congruence of two quotients or radicals, and its proof.
    pub fn congruence(&mut self, first: Var, second: Var) -> Written<(Formula, String)> {
        let formula = self.vars.congruence(first, second).ok_or(UNEXPECTED)?;
        let definitions = [first, second].map(|var| self.vars.definition(var));
        let (lemma, arguments, mut cases) = match definitions.each_ref().map(Option::as_deref) {
            [Some(Definition::Quotient(a, b)), Some(Definition::Quotient(c, d))] => {
                let [a, b, c, d] = [a, b, c, d].map(fraction);
                let differ = compare(Relation::Ne, &a, &c);
                let cases = vec![sign(&b, Relation::Ne), sign(&d, Relation::Ne), differ];
                ("quotient_same".into(), vec![a, b, c, d], cases)
            }
            [Some(Definition::Radical(a, radical)), Some(Definition::Radical(c, _))] => {
                let [a, c] = [a, c].map(fraction);
                let cases = vec![sign(&a, Relation::Ge), compare(Relation::Ne, &a, &c)];
                (format!("root_same {}", radical.index), vec![a, c], cases)
            }
            _ => return Err(UNEXPECTED),
        };
        cases.push(compare(Relation::Eq, &real(first), &real(second)));
        self.restate(&lemma, &arguments, &Term::new(Op::Or, cases), formula)
    }

    /// `lemma` at `arguments` proves `fact`, whose normal form is `formula`.
    fn restate(
        &mut self,
        lemma: &str,
        arguments: &[Term],
        fact: &Term,
        formula: Formula,
    ) -> Written<(Formula, String)> {
        let names: Vec<_> = arguments.iter().map(|t| self.name(t)).collect::<Written<_>>()?;
        let bridge = self.bridge_to(fact, &formula)?;
        Ok((formula, format!("(proj1 {bridge} {})", Phrase::applied(lemma, names))))
    }

    /// A proof that the quantified formula's body, at the instance's variables, is the instance.
    pub fn instance(&mut self, instance: &Instance) -> Written {
        let exists = instance.of.as_exists().ok_or(UNEXPECTED)?;
        let term = |var: Var| Term::var(var, self.vars.sort(var));
        let pairs = exists.bound.iter().zip(&instance.at).filter(|(old, new)| old != new);
        let mut images: FxHashMap<_, _> =
            pairs.map(|(&old, &new)| (term(old), term(new))).collect();
        for var in self.vars.within(std::slice::from_ref(&exists.body)) {
            let Some(definition) = self.vars.definition(var) else { continue };
            let meaning = self.terms.meaning(&definition)?;
            let image = meaning.substitute(&images);
            if image != meaning {
                images.insert(Term::var(var, definition.sort()), image);
            }
        }
        let body = self.terms.formula(&exists.body)?.substitute(&images);
        self.bridge_to(&body, &instance.body)
    }

    fn bridge_to(&mut self, term: &Term, formula: &Formula) -> Written {
        if self.lowering.formula(term)? == *formula { self.bridge(term) } else { Err(UNEXPECTED) }
    }
}
