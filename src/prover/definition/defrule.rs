//! `defrule` and `defruleset`: rules that are proved before they can be applied.

use std::sync::Arc;

use crate::budget::{Budget, Stopped};
use crate::engine::{Fact, Verdict};
use crate::logic::{Constraint, Formula, Lowering, Op, Printer, Problem, Term};
use crate::problem::{Definition, Diagnostic, Passage, Reading, Scope, Text, texts};
use crate::proof::Recorder;
use crate::strategy::{self, Binding, Library, Payload, Settings, Strategy, parse_rule};
use crate::tactic::{Rule, Ruleset};

use super::DefinitionKind;

pub const RULE: DefinitionKind = DefinitionKind {
    keyword: "defrule",
    noun: "rule",
    usage: "defrule NAME[(by := STRATEGY)] HYPOTHESES ==> CONCLUSION.",
    help: "Proves a rule, and defines it\n\n\
           The hypotheses are a conjunction of polynomial comparisons, and may be left out with the \
           arrow. The variables are the rule's own. A false rule is refused with a counterexample. \
           `auto` proves it, unless `by` gives a strategy. \
           `apply-rule(name := NAME)` applies it.",
    read: |definition, library| {
        let (strategy, formula) = split(definition)?;
        strategy.iter().try_for_each(|strategy| library.check(strategy))?;
        Ok(Arc::new(read_rule(formula)?))
    },
    admit: prove,
};

pub const RULESET: DefinitionKind = DefinitionKind {
    keyword: "defruleset",
    noun: "ruleset",
    usage: "defruleset NAME {RULE, …}.",
    help: "Defines a list of rules\n\n\
           It holds the rules as they are now. `apply-ruleset(name := NAME)` applies them in order, \
           but for those that are switched off by a `-` before the name.",
    read: read_ruleset,
    admit: |_, _, _| Ok(()),
};

/// The ticks that multiplying out a rule may take.
const LOWERING_TICKS: u64 = 100_000_000;

/// The strategy that is to prove a rule, if it names one, and its formula.
fn split(definition: Definition) -> Result<(Option<Strategy>, Passage), Diagnostic> {
    if !definition.has_parameters() {
        return Ok((None, definition.body));
    }
    let (parameters, formula) = parse_rule(definition.whole.body)?;
    let mut strategy = None;
    for Binding { name, span, value } in parameters {
        if name.as_deref() != Some("by") || strategy.is_some() {
            let mistake = Diagnostic::placed("a rule has one parameter, `by`", &span);
            return Err(mistake.help(format!("write `{}`", RULE.usage)));
        }
        let place = value.as_ref().map_or(span, |value| value.span.clone());
        let missing = || Diagnostic::placed("`by` must be a strategy", &place);
        strategy = Some(value.and_then(|value| value.strategy).ok_or_else(missing)?);
    }
    Ok((strategy, formula))
}

fn read_rule(text: Passage) -> Result<Rule, Diagnostic> {
    let mut scope = Scope::default();
    let Reading { term, conditions } = scope.formula(text)?;
    let (hypotheses, conclusion) = match (term.op(), term.operands()) {
        (Op::Implies, [hypotheses, conclusion]) => (hypotheses.clone(), conclusion.clone()),
        _ => (Term::new(Op::Truth(true), []), term.clone()),
    };
    // The rule is proved only where it is defined, also if a root or a quotient cancels.
    let conditions = conditions.into_iter().map(unguarded).collect();
    let hypotheses = Reading { term: hypotheses, conditions }.asserted();
    let budget = Budget::unlimited();
    let mut lowering = Lowering::new(scope.vars(), &budget);
    let lowered = budget.within(LOWERING_TICKS, || {
        Ok([lowering.formula(&hypotheses)?, lowering.formula(&conclusion)?])
    });
    let Ok(Some([hypotheses, conclusion])) = lowered else {
        return Err(text.error("this rule is too large"));
    };
    if hypotheses.is_quantified() || conclusion.is_quantified() {
        return Err(text
            .error("a rule can have no quantifier")
            .help("its variables are universal already"));
    }
    if Formula::vars([&hypotheses, &conclusion])
        .iter()
        .any(|&var| scope.vars().definition(var).is_some())
    {
        let error = text.error("a rule can compare only polynomials");
        return Err(
            error.help("give a quotient or a root a variable, and a hypothesis that defines it")
        );
    }
    let recorder = Recorder::new(false);
    let conjuncts = Fact::flatten([Fact::assumed(hypotheses, recorder)], recorder);
    let atoms: Option<Vec<_>> =
        conjuncts.iter().map(|fact| fact.atom().map(Constraint::from)).collect();
    let atoms = atoms.ok_or_else(|| {
        let error = text
            .error("the hypotheses of a rule must be a conjunction of comparisons that can hold");
        error.help("write a rule for each side of a disjunction")
    })?;
    Ok(Rule::new(atoms, conclusion))
}

/// A proviso without the conditions of the branches that it comes from. It asks for more, and is a
/// conjunction of comparisons.
fn unguarded(proviso: Term) -> Term {
    match (proviso.op(), proviso.operands()) {
        (Op::Implies, [_, needed]) => unguarded(needed.clone()),
        (Op::And, parts) => Term::new(Op::And, parts.iter().cloned().map(unguarded)),
        _ => proviso,
    }
}

fn prove(name: &str, library: &mut Library, budget: &Budget) -> Result<(), Diagnostic> {
    let definition = library.definition(RULE.noun, name).expect("the library holds the rule");
    let mut scope = Scope::default();
    let statement = texts(&definition.text).next().expect("a definition is a statement");
    let (strategy, formula) = split(Definition::read(statement)?)?;
    let denial = scope.formula(formula)?.denied();
    let unproved = |stopped: Option<Stopped>| {
        let cause = stopped.map_or(String::new(), |stopped| format!(": {stopped}"));
        Diagnostic::new(format!("rule `{name}` could not be proved{cause}"))
    };
    let problem =
        Problem::new(scope.vars(), &[denial], budget).map_err(|stopped| unproved(Some(stopped)))?;
    let default = if library.definition("strategy", "auto").is_some() { "auto" } else { "mcsat" };
    let strategy = strategy.unwrap_or_else(|| Strategy::named(default));
    // A rule must not take part in its own proof.
    let (mut library, idle) = (library.clone(), Rule::new(Vec::new(), Formula::constant(true)));
    library.define(strategy::Definition::new(RULE.noun, name, String::new(), Arc::new(idle)));
    let decision = library
        .decide(&problem, &strategy, budget, Recorder::new(false), &Settings::default())
        .map_err(Diagnostic::without_place)?;
    match decision.verdict {
        Some(Verdict::Unsat(_)) => Ok(()),
        Some(Verdict::Sat(model)) => {
            let values = Printer::new(scope.vars()).assignments(&model, scope.declared());
            let place = if values.is_empty() {
                String::new()
            } else {
                format!(" at {}", values.join(", "))
            };
            Err(Diagnostic::new(format!("rule `{name}` is false{place}")))
        }
        None => Err(unproved(decision.stopped)),
    }
}

fn read_ruleset(definition: Definition, library: &Library) -> Result<Payload, Diagnostic> {
    let mut rules = Vec::new();
    for (name, is_on) in members(definition) {
        let rule = library.lookup(RULE.noun, name.text, &name.span())?.downcast_ref::<Rule>();
        rules.extend(rule.filter(|_| is_on).cloned());
    }
    Ok(Arc::new(Ruleset(rules)))
}

/// The names in a ruleset, and whether each is switched on.
fn members(ruleset: Definition<'_>) -> impl Iterator<Item = (Passage<'_>, bool)> {
    ruleset.body.inner().fields().into_iter().map(|field| {
        let is_off = field.text.starts_with('-');
        (field.split_at(usize::from(is_off)).1, !is_off)
    })
}

impl Library {
    /// Defines a ruleset again with one of its rules switched on or off. The switch is in the text,
    /// so it lasts wherever definitions are written out.
    pub fn switch_rule(&mut self, set: Passage, rule: Passage, on: bool) -> Result<(), Diagnostic> {
        self.lookup(RULESET.noun, set.text, &set.span())?;
        let old = self.definition(RULESET.noun, set.text).expect("it was found").text.to_string();
        let statement = texts(&old).next().expect("a definition is a statement");
        let members: Vec<_> = members(Definition::read(statement)?).collect();
        if members.iter().all(|(name, _)| name.text != rule.text) {
            let error = rule.error(format!("`{}` has no rule `{}`", set.text, rule.text));
            return Err(error.suggest(rule.text, members.iter().map(|(name, _)| name.text)));
        }
        let written = members.iter().map(|&(name, was_on)| {
            let is_on = if name.text == rule.text { on } else { was_on };
            format!("{}{}", if is_on { "" } else { "-" }, name.text)
        });
        let new =
            format!("defruleset {} {{{}}}.", set.text, written.collect::<Vec<_>>().join(", "));
        let definition = Definition::read(Text { body: new.as_str().into(), ..statement })?;
        self.read_definition(definition, &Budget::unlimited()).map(drop)
    }
}
