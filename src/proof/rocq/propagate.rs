//! Replays unit propagation as a proof term, so that Rocq has nothing to search for.

use rustc_hash::FxHashMap;

use crate::logic::{Formula, Relation};

use super::Written;
use super::script::Script;
use super::steps::{FAULTY, Labels, Sequent, by_contradiction, clash};
use super::terms::polynomial;

/// A literal, and its proof.
type Fact = (Formula, String);

/// What a literal speaks of: one formula for all the signs of a polynomial.
fn subject(literal: &Formula) -> Formula {
    match literal.as_atom() {
        Some(atom) => Formula::primitive_atom(atom.poly, Relation::Eq),
        None => literal.positive(),
    }
}

/// What a literal says of its subject. A formula counts as positive where it is true.
fn signs(literal: &Formula) -> Relation {
    let truth = if literal.is_negated() { Relation::Le } else { Relation::Gt };
    literal.as_atom().map_or(truth, |atom| atom.relation)
}

fn literal(subject: &Formula, signs: Relation) -> Formula {
    match subject.as_atom() {
        Some(atom) => Formula::primitive_atom(atom.poly, signs),
        None => subject.positive().negated_if(signs == Relation::Le),
    }
}

/// A proof that the subject of two facts has the signs `wanted`, which is `False` if there are none.
fn narrow(script: &mut Script, facts: [&Fact; 2], wanted: Relation) -> Written {
    if let Some((_, proof)) = facts.iter().find(|(literal, _)| signs(literal) == wanted) {
        return Ok(proof.clone());
    }
    let [(first, a), (second, b)] = facts;
    let Some(atom) = first.as_atom() else { return Ok(clash(first, a, b)) };
    let poly = script.name(&polynomial(atom.poly))?;
    Ok(format!("(narrow {:?} {:?} {wanted:?} {poly} {a} {b} eq_refl)", signs(first), signs(second)))
}

/// The strongest fact about each subject.
#[derive(Default)]
struct Knowledge {
    facts: FxHashMap<Formula, Fact>,
    bindings: Vec<String>,
}

impl Knowledge {
    fn signs(&self, subject: &Formula) -> Relation {
        self.facts.get(subject).map_or(Relation::Any, |(literal, _)| signs(literal))
    }

    fn learn(&mut self, literal: Formula, proof: &str) {
        let name = format!("k{}", self.bindings.len() + 1);
        self.bindings.push(format!("let {name} := {proof} in\n  "));
        self.facts.insert(subject(&literal), (literal, name));
    }

    /// Proves `wanted` from what is known and what is `supposed`.
    fn prove(&self, script: &mut Script, wanted: &Formula, supposed: Option<&Fact>) -> Written {
        let about = subject(wanted);
        let (known, supposed) =
            (self.facts.get(&about), supposed.filter(|f| subject(&f.0) == about));
        let first = known.or(supposed).ok_or(FAULTY)?;
        narrow(script, [first, supposed.unwrap_or(first)], signs(wanted))
    }

    fn conclude(&self, absurd: &str) -> String {
        format!("exact ({}{absurd})", self.bindings.concat())
    }
}

pub fn tactic(
    script: &mut Script,
    labels: &Labels,
    clause: &[Formula],
    premises: &[&Sequent],
) -> Written {
    let mut known = Knowledge::default();
    for assumed in clause.iter().map(|literal| !literal).chain([Formula::constant(true)]) {
        let (about, proof) = (subject(&assumed), labels.of(&assumed));
        let left = known.signs(&about).and(signs(&assumed));
        let Some(earlier) = known.facts.get(&about) else {
            known.facts.insert(about, (assumed, proof));
            continue;
        };
        let proof = narrow(script, [earlier, &(assumed, proof)], left)?;
        if left == Relation::Never {
            return Ok(known.conclude(&proof));
        }
        known.learn(literal(&about, left), &proof);
    }
    loop {
        let learnt = known.bindings.len();
        for premise in premises {
            script.budget.spend(10 + 20 * premise.clause.len())?;
            let open = premise.clause.iter().map(|literal| (subject(literal), signs(literal)));
            let open = open.map(|(about, signs)| (known.signs(&about).and(signs), about));
            let open: Vec<_> = open.filter(|(left, _)| *left != Relation::Never).collect();
            let Some((_, about)) = open.first() else {
                let absurd = premise.apply(labels, |wanted| known.prove(script, wanted, None))?;
                return Ok(known.conclude(&absurd));
            };
            let left = open.iter().fold(Relation::Never, |all, (left, _)| all.or(*left));
            if open.iter().all(|(_, other)| other == about) && left != known.signs(about) {
                let unit = literal(about, left);
                let supposed = (!&unit, "N".to_owned());
                let absurd =
                    premise.apply(labels, |wanted| known.prove(script, wanted, Some(&supposed)))?;
                let proof = by_contradiction(script, &unit, "N", &absurd)?;
                known.learn(unit, &proof);
            }
        }
        if known.bindings.len() == learnt {
            return Err(FAULTY);
        }
    }
}
