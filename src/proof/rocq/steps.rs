//! A lemma for each step, which derives `False` from its open hypotheses and from the negations of
//! its literals. Those are its *assumptions*, and each formula has one name among them throughout.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Formula, Problem, Shape, Term};
use crate::poly::Var;
use crate::proof::{Instance, Lemma, Line, Outline, Rule};

use super::script::{PER_TACTIC, Script, variable};
use super::syntax::{anything, nested};
use super::{Obstacle, Written, propagate};

pub const CELLS: Obstacle = Obstacle::Uses("cell lemmas");
pub const FAULTY: Obstacle = Obstacle::Uses("a step that does not follow");

/// The names of assumptions.
#[derive(Default)]
pub struct Labels(RefCell<FxHashMap<Formula, usize>>);

impl Labels {
    pub fn of(&self, formula: &Formula) -> String {
        if formula.is_true() {
            return "I".into();
        }
        let mut numbers = self.0.borrow_mut();
        let next = numbers.len() + 1;
        format!("h{}", numbers.entry(formula.clone()).or_insert(next))
    }
}

/// A step that has its lemma.
pub struct Sequent {
    name: String,
    parameters: BTreeSet<Var>,
    hypotheses: Vec<Formula>,
    pub clause: Vec<Formula>,
}

impl Sequent {
    /// The negations of its literals, but for those that are hypotheses or plainly true.
    fn denied(&self) -> Vec<Formula> {
        let mut seen: FxHashSet<_> = self.hypotheses.iter().cloned().collect();
        let all = self.clause.iter().map(|literal| !literal);
        all.filter(|formula| !formula.is_true() && seen.insert(formula.clone())).collect()
    }

    /// A proof of `False`, where its hypotheses are in scope and `prove` gives the other assumptions.
    pub fn apply(&self, labels: &Labels, prove: impl FnMut(&Formula) -> Written) -> Written {
        let mut words = vec![self.name.clone()];
        words.extend(self.parameters.iter().copied().map(variable));
        words.extend(self.hypotheses.iter().map(|hypothesis| labels.of(hypothesis)));
        words.extend(self.denied().iter().map(prove).collect::<Written<Vec<_>>>()?);
        Ok(words.join(" "))
    }
}

/// A proof of `False` from one of `formula` and one of its negation.
pub fn clash(formula: &Formula, proof: &str, denial: &str) -> String {
    if formula.is_negated() { format!("{proof} {denial}") } else { format!("{denial} {proof}") }
}

/// A proof of `formula`, from a proof of `False` in which its negation is called `name`.
pub fn by_contradiction(
    script: &mut Script,
    formula: &Formula,
    name: &str,
    absurd: &str,
) -> Written {
    let positive = script.formula(&formula.positive())?;
    Ok(match formula.is_negated() {
        true => format!("(fun {name} : {} => {absurd})", positive.text),
        false => format!("(NNPP {positive} (fun {name} => {absurd}))"),
    })
}

/// Adds the steps that hold outright to `script`. Gives the others, which come after the
/// assertions and end in the lemma `refutation`.
pub fn refute(script: &mut Script, problem: &Problem, outline: &Outline) -> Written {
    let mut text = String::new();
    for number in outline.core() {
        text += &format!("Context (a{number} : {}).\n", script.name(&problem.terms[number])?.text);
    }
    let mut writer = Writer { script, problem, labels: Labels::default(), proved: Vec::new() };
    for line in &outline.lines {
        let lemma = writer.step(line)?;
        if line.premises.is_empty() && !matches!(line.step().rule, Rule::Assertion(_)) {
            writer.script.write(&lemma)?;
        } else {
            writer.script.charge_for(&lemma)?;
            text += &lemma;
        }
    }
    let last = writer.proved.last().filter(|s| s.hypotheses.is_empty() && s.denied().is_empty());
    let last = last.ok_or(FAULTY)?;
    let values = last.parameters.iter().map(|&var| anything(problem.vars.sort(var)));
    let proof = [last.name.as_str()].into_iter().chain(values).collect::<Vec<_>>().join(" ");
    Ok(text + &format!("Lemma refutation : False.\nProof using All. exact ({proof}). Qed.\n"))
}

struct Writer<'s, 'a> {
    script: &'s mut Script<'a>,
    problem: &'s Problem,
    labels: Labels,
    proved: Vec<Sequent>,
}

impl Writer<'_, '_> {
    fn step(&mut self, line: &Line) -> Written {
        self.script.mentioned.clear();
        let mut sequent = Sequent {
            name: format!("s{}", self.proved.len() + 1),
            parameters: BTreeSet::new(),
            hypotheses: self.hypotheses(line),
            clause: line.step().clause.clone(),
        };
        let assumed = [sequent.hypotheses.clone(), sequent.denied()].concat();
        let tactic = match assumed.iter().find(|formula| formula.is_false()) {
            Some(absurd) => format!("exact ({} I)", self.labels.of(absurd)),
            None => self.tactic(line, &assumed)?,
        };
        let mut binders = String::new();
        for formula in &assumed {
            binders +=
                &format!(" ({} : {})", self.labels.of(formula), self.script.formula(formula)?.text);
        }
        sequent.parameters = std::mem::take(&mut self.script.mentioned);
        sequent.parameters.extend(line.premises.iter().flat_map(|&at| &self.proved[at].parameters));
        let (name, parameters) = (&sequent.name, self.script.binders(&sequent.parameters));
        let lemma = format!("Lemma {name}{parameters}{binders} : False.\nProof. {tactic}. Qed.\n");
        self.proved.push(sequent);
        Ok(lemma)
    }

    fn hypotheses(&self, line: &Line) -> Vec<Formula> {
        let step = line.step();
        let mut open =
            if matches!(step.rule, Rule::Hypothesis) { step.clause.clone() } else { vec![] };
        for (place, &premise) in line.premises.iter().enumerate() {
            let case = place.checked_sub(1).filter(|_| matches!(step.rule, Rule::Split));
            let discharged = case.and_then(|case| self.proved[line.premises[0]].clause.get(case));
            let inherited = self.proved[premise].hypotheses.iter();
            open.extend(inherited.filter(|&hypothesis| Some(hypothesis) != discharged).cloned());
        }
        let mut seen = FxHashSet::default();
        open.retain(|hypothesis| !hypothesis.is_true() && seen.insert(hypothesis.clone()));
        open
    }

    fn tactic(&mut self, line: &Line, assumed: &[Formula]) -> Written {
        let (step, labels) = (line.step(), &self.labels);
        let premises: Vec<_> = line.premises.iter().map(|&at| &self.proved[at]).collect();
        let script = &mut *self.script;
        let (formula, proof) = match &step.rule {
            Rule::Assertion(number) => {
                let bridge = script.bridge(&self.problem.terms[*number])?;
                (self.problem.assertions[*number].clone(), format!("(proj1 {bridge} a{number})"))
            }
            Rule::Hypothesis => (step.clause[0].clone(), labels.of(&step.clause[0])),
            Rule::Define(var) => script.axiom(*var)?,
            Rule::Congruence(a, b) => script.congruence(*a, *b)?,
            Rule::Clausify(formula) => return clausify(script, labels, formula, assumed),
            Rule::Split if !premises.is_empty() => return split(script, labels, &premises),
            Rule::Split | Rule::Propagate => {
                return propagate::tactic(script, labels, &step.clause, &premises);
            }
            Rule::Instance(instance) => return introduce(script, labels, instance),
            Rule::Witness(instance) => {
                let premise = premises.first().ok_or(FAULTY)?;
                return eliminate(script, labels, instance, premise);
            }
            Rule::Lemma(lemma) => {
                return match &**lemma {
                    Lemma::Identity(identity) => script.identity(identity, labels),
                    Lemma::Interval(bound) => script.interval(bound, assumed, labels),
                    Lemma::Cell(_) => Err(CELLS),
                };
            }
            Rule::Perturb(_) => return Err(Obstacle::Uses("an argument by continuity")),
            Rule::Trusted(tactic) | Rule::Deferred(tactic, _) => {
                return Err(Obstacle::Trusted(tactic));
            }
        };
        Ok(format!("exact ({})", clash(&formula, &proof, &labels.of(&!&formula))))
    }
}

fn split(script: &mut Script, labels: &Labels, premises: &[&Sequent]) -> Written {
    let (on, cases) = (premises[0], &premises[1..]);
    let proof = on.apply(labels, |denied| {
        let literal = !denied;
        let place = on.clause.iter().position(|other| *other == literal);
        let case = place.and_then(|place| cases.get(place)).ok_or(FAULTY)?;
        let absurd = case.apply(labels, |formula| Ok(labels.of(formula)))?;
        let name = if literal.is_true() { "_".into() } else { labels.of(&literal) };
        by_contradiction(script, denied, &name, &absurd)
    })?;
    Ok(format!("exact ({proof})"))
}

fn clausify(
    script: &mut Script,
    labels: &Labels,
    formula: &Formula,
    assumed: &[Formula],
) -> Written {
    let formula = formula.positive();
    let Shape::And(operands) = formula.shape() else {
        script.charge(PER_TACTIC)?;
        let term = script.terms.formula(&formula)?;
        return Ok(script.unfold([&term])? + "tauto");
    };
    let denied = operands.iter().position(|operand| assumed.contains(&!operand));
    let proof = match denied.filter(|_| assumed.contains(&formula)) {
        Some(place) => {
            let rest = (0..place).fold(labels.of(&formula), |all, _| format!("(proj2 {all})"));
            let part = if place + 1 < operands.len() { format!("(proj1 {rest})") } else { rest };
            clash(&operands[place], &part, &labels.of(&!&operands[place]))
        }
        None => {
            let parts: Vec<_> = operands.iter().map(|operand| labels.of(operand)).collect();
            clash(&formula, &nested("conj", &parts).ok_or(FAULTY)?, &labels.of(&!&formula))
        }
    };
    Ok(format!("exact ({proof})"))
}

fn introduce(script: &mut Script, labels: &Labels, instance: &Instance) -> Written {
    let values = instance.at.iter().map(|&var| Term::var(var, script.vars.sort(var)));
    let values: Vec<_> = values.collect();
    let values = values.iter().map(|value| Ok(script.name(value)?.to_string()));
    let values = values.collect::<Written<Vec<_>>>()?.join(", ");
    let (denial, body) = (labels.of(&!&instance.of), labels.of(&instance.body));
    Ok(format!(
        "apply {denial}; exists {values}; exact (proj2 {} {body})",
        script.instance(instance)?
    ))
}

fn eliminate(
    script: &mut Script,
    labels: &Labels,
    instance: &Instance,
    premise: &Sequent,
) -> Written {
    let bridge = script.instance(instance)?;
    let absurd = premise.apply(labels, |formula| match *formula == instance.body {
        true => Ok(format!("(proj1 {bridge} H)")),
        false => Ok(labels.of(formula)),
    })?;
    // The witnesses hide any parameters of the same names, which `destruct` would not allow.
    let opened = instance.at.iter().map(|&var| format!("let ({}, H) := H in ", variable(var)));
    let opened: String = opened.collect();
    Ok(format!("exact (let H := {} in {opened}{absurd})", labels.of(&instance.of)))
}
