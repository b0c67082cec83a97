//! Proves that a term means the same as the normal form that lowering gives it.

use num_traits::Signed;

use crate::logic::{Definition, Formula, Op, Relation, Scaled, Shape, Sort, Term, postorder};
use crate::num::Rational;
use crate::poly::Var;
use crate::problem::smtlib::operator::compare;

use super::Written;
use super::script::{Script, is_arithmetic, variable};
use super::syntax::{Phrase, anything, nested};
use super::terms::{fraction, not, polynomial, sign};

impl Script<'_> {
    /// A proof that `term` is equal, or equivalent, to its normal form.
    pub fn bridge(&mut self, term: &Term) -> Written {
        let name = self.name(term)?;
        if let Some(proof) = self.bridges.get(term) {
            return Ok(proof.clone());
        }
        let normal = self.normal(term)?;
        let is_real = term.sort() == Sort::Real;
        let proof = if normal == *term {
            format!("({} {name})", if is_real { "@eq_refl R" } else { "iff_refl" })
        } else if *term.op() == Op::Not {
            let is_double = self.lowering.formula(&term.operands()[0])?.is_negated();
            let inner = self.deeper(|script| script.bridge(&term.operands()[0]))?;
            format!("({} {inner})", if is_double { "cancel" } else { "negate" })
        } else {
            let tactic = self.deeper(|script| match is_real {
                true => script.equation(term, &normal),
                false => script.equivalence(term, &normal),
            })?;
            let link = if is_real { "=" } else { "<->" };
            let statement = format!("{name} {link} {}", self.name(&normal)?);
            self.lemma(std::slice::from_ref(term), &statement, &tactic)?
        };
        self.bridges.insert(term.clone(), proof.clone());
        Ok(proof)
    }

    fn bridge_all(&mut self, terms: &[Term]) -> Written<Vec<String>> {
        terms.iter().map(|term| self.bridge(term)).collect()
    }

    fn normal(&mut self, term: &Term) -> Written<Term> {
        match term.sort() {
            Sort::Real => Ok(fraction(&self.lowering.real(term)?)),
            Sort::Bool => self.terms.formula(&self.lowering.formula(term)?),
        }
    }

    fn equation(&mut self, term: &Term, normal: &Term) -> Written {
        let operands = term.operands();
        if is_arithmetic(term) {
            let unfold = self.unfold([term])?;
            return Ok(unfold + &self.algebra(operands, normal)?);
        }
        let (lemma, test, otherwise) = match term.op() {
            Op::Abs => {
                let opposite = Term::new(Op::Neg, operands.to_vec());
                ("abs_ite", sign(&operands[0], Relation::Ge), opposite)
            }
            Op::Min => {
                ("min_ite", compare(Relation::Le, &operands[0], &operands[1]), operands[1].clone())
            }
            Op::Max => {
                ("max_ite", compare(Relation::Ge, &operands[0], &operands[1]), operands[1].clone())
            }
            Op::Ite => return self.selection(term, normal),
            _ => return self.application(term),
        };
        let selection = self.bridge(&Term::new(Op::Ite, [test, operands[0].clone(), otherwise]))?;
        let names: Vec<_> = operands.iter().map(|t| self.name(t)).collect::<Written<_>>()?;
        Ok(format!("exact (eq_trans {} {selection})", Phrase::applied(lemma, names)))
    }

    /// For a quotient or a root.
    fn application(&mut self, term: &Term) -> Written {
        let head = match term.op() {
            Op::Div => "f_equal2 Rdiv".into(),
            Op::Radical(radical) => format!("f_equal (root {})", radical.index),
            _ => "f_equal sqrt".into(),
        };
        let congruence = Phrase::applied(&head, self.bridge_all(term.operands())?);
        let operands = term.operands().iter().map(|operand| self.normal(operand));
        let lowered = Term::new(term.op().clone(), operands.collect::<Written<Vec<_>>>()?);
        Ok(match is_arithmetic(&lowered) {
            true => format!("exact (eq_trans {congruence} {})", self.bridge(&lowered)?),
            false => format!("exact {congruence}"),
        })
    }

    /// For a real `ite`.
    fn selection(&mut self, term: &Term, normal: &Term) -> Written {
        let test = self.lowering.formula(&term.operands()[0])?;
        let whole = self.lowering.real(term)?;
        let mut cases = Vec::new();
        for (branch, known) in term.operands()[1..].iter().zip([test.clone(), !&test]) {
            // `H` is the test or `~` the test, which may be a double negation.
            let is_double = known != test && test.is_negated();
            let fact = if is_double { "(NNPP _ H)" } else { "H" };
            let value = self.lowering.real(branch)?;
            cases.push(match known.is_false() {
                true => "(fun H => False_ind _ (H I))".into(),
                false => {
                    let left = self.branch(&value, &known, fact)?;
                    let right = self.branch(&whole, &known, fact)?;
                    format!("(fun H => eq_trans {left} (eq_sym {right}))")
                }
            });
        }
        let parts = [self.bridge_all(term.operands())?, cases].concat().join(" ");
        Ok(format!("exact (ite_cases {} {parts})", self.name(normal)?))
    }

    /// A proof that `value` is its branch if it is an `ite` that `known` decides, or else itself.
    fn branch(&mut self, value: &Scaled, known: &Formula, fact: &str) -> Written {
        if let [var] = value.numerator().vars()[..]
            && *value == var.into()
            && let Some(Definition::Ite(test, a, b)) = self.vars.definition(var).as_deref()
            && test.positive() == known.positive()
        {
            let (a, b) = (self.name(&fraction(a))?, self.name(&fraction(b))?);
            let (lemma, fact) = match (test == known, test.is_negated()) {
                (true, _) => ("ite_then", fact.to_owned()),
                (false, false) => ("ite_else", fact.to_owned()),
                (false, true) => ("ite_else", format!("(fun N => N {fact})")),
            };
            return Ok(format!("({lemma} {} {a} {b} {fact})", self.formula(test)?));
        }
        Ok(format!("(@eq_refl R {})", self.name(&fraction(value))?))
    }

    /// Proves an equation between polynomials in the terms `written` and in `normal`. The former
    /// must be unfolded already.
    fn algebra(&mut self, written: &[Term], normal: &Term) -> Written {
        let parts = postorder(written, |&term| match self.is_inlined(term) {
            true => term.operands(),
            false => &[],
        });
        let leaves: Vec<_> = parts.into_iter().filter(|part| !self.is_inlined(part)).collect();
        let (mut tactic, mut normals) = (String::new(), vec![normal.clone()]);
        for leaf in leaves {
            let normal = self.normal(leaf)?;
            if normal != *leaf {
                tactic += &format!("rewrite {}; ", self.bridge(leaf)?);
            }
            normals.push(normal);
        }
        Ok(tactic + &self.expand(&normals)? + "field")
    }

    fn equivalence(&mut self, term: &Term, normal: &Term) -> Written {
        let (operands, formula) = (term.operands(), self.lowering.formula(term)?);
        let connective = self.terms.formula(&formula.positive())?;
        match term.op() {
            Op::Compare(Relation::Any | Relation::Never) => Ok("tauto".into()),
            Op::Compare(relation) => self.comparison(operands, *relation, &formula),
            Op::And | Op::Or if !operands.is_empty() => {
                let is_and = *term.op() == Op::And;
                let parts = operands.iter().map(|t| if is_and { t.clone() } else { not(t) });
                let parts: Vec<_> = parts.collect();
                let chain =
                    nested(if is_and { "both" } else { "neither" }, &self.bridge_all(&parts)?);
                let chain = chain.expect("there are operands");
                let proof = if is_and { chain } else { format!("(move_not {chain})") };
                let normals = parts.iter().map(|part| self.normal(part));
                let plain = Term::new(Op::And, normals.collect::<Written<Vec<_>>>()?);
                Ok(if *normal == if is_and { plain } else { not(&plain) } {
                    format!("exact {proof}")
                } else {
                    format!("refine (iff_trans {proof} _); {}tauto", self.unfold([&connective])?)
                })
            }
            Op::Exists(bound) => self.existence(bound, &operands[0], &formula),
            Op::Forall(bound) => {
                let dual = not(&Term::new(Op::Exists(bound.clone()), [not(&operands[0])]));
                let (pattern, values) = (pattern(bound, "N"), listed(bound, " "));
                Ok(format!(
                    "refine (iff_trans _ {}); split; [intros H {pattern}; exact (N (H {values})) \
                     | intros P {values}; apply NNPP; intro N; apply P; exists {}; exact N]",
                    self.bridge(&dual)?,
                    listed(bound, ", "),
                ))
            }
            _ => {
                let facts = self.bridge_all(operands)?.into_iter();
                let facts: String = facts.map(|fact| format!("generalize {fact}; ")).collect();
                Ok(facts + &self.unfold([term, &connective])? + "tauto")
            }
        }
    }

    fn comparison(&mut self, sides: &[Term], relation: Relation, formula: &Formula) -> Written {
        let (a, b) = (self.lowering.real(&sides[0])?, self.lowering.real(&sides[1])?);
        // This is `a - b` times both denominators.
        let difference = a.minus(&b);
        let (unit, poly) = match formula.as_atom() {
            Some(_) => difference.primitive(),
            None => (1.into(), difference),
        };
        let ratio = Rational::new(a.denominator() * b.denominator(), unit.abs());
        let (m, n) = (Phrase::integer(ratio.numer()), Phrase::integer(ratio.denom()));
        let lemma = if unit.is_negative() { "other_side" } else { "same_side" };
        let normal = polynomial(&poly);
        let (a, b, p) = (self.name(&sides[0])?, self.name(&sides[1])?, self.name(&normal)?);
        let proof = format!("({lemma} {relation:?} {m} {n} {a} {b} {p} _)");
        let inlined: Vec<_> = sides.iter().filter(|side| self.is_inlined(side)).collect();
        let algebra = self.unfold(inlined)? + &self.algebra(sides, &normal)?;
        Ok(match formula.as_atom() {
            Some(_) => format!("refine {proof}; {algebra}"),
            None => format!("refine (iff_trans {proof} _); [{algebra} | simpl; lra]"),
        })
    }

    /// `formula` leaves out the variables that its body does not depend on.
    fn existence(&mut self, bound: &[Var], body: &Term, formula: &Formula) -> Written {
        let kept: &[Var] = match formula.shape() {
            Shape::Exists(exists) if self.lowering.formula(body)? != *formula => &exists.bound,
            _ => &[],
        };
        let dropped = bound.iter().filter(|var| !kept.contains(var));
        let dropped: String = dropped
            .map(|&var| format!("pose ({} := {}); ", variable(var), anything(self.vars.sort(var))))
            .collect();
        let choose = |vars: &[Var]| match vars {
            [] => String::new(),
            _ => format!("exists {}; ", listed(vars, ", ")),
        };
        let bridge = self.bridge(body)?;
        Ok(format!(
            "split; [intros {}; {}exact (proj1 {bridge} H) | intros {}; {dropped}{}exact (proj2 {bridge} H)]",
            pattern(bound, "H"),
            choose(kept),
            pattern(kept, "H"),
            choose(bound),
        ))
    }
}

/// Takes an `exists` apart into its variables and `body`.
fn pattern(vars: &[Var], body: &str) -> String {
    vars.iter().rfold(body.to_owned(), |inner, &var| format!("[{} {inner}]", variable(var)))
}

fn listed(vars: &[Var], separator: &str) -> String {
    vars.iter().map(|&var| variable(var)).collect::<Vec<_>>().join(separator)
}
