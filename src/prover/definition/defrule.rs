//! `defrule` and `defruleset`: rules that are proved before they can be applied.

use std::sync::Arc;

use crate::budget::{Budget, Stopped};
use crate::engine::{Fact, Verdict};
use crate::logic::{Constraint, Formula, Lowering, Op, Printer, Problem, Term};
use crate::problem::{Definition, Diagnostic, Passage, Reading, Scope, texts};
use crate::proof::Recorder;
use crate::strategy::{Library, Payload, Settings, Strategy};
use crate::tactic::{Rule, Ruleset};

use super::DefinitionKind;

pub const RULE: DefinitionKind = DefinitionKind {
    keyword: "defrule",
    noun: "rule",
    usage: "defrule NAME HYPOTHESES ==> CONCLUSION.",
    help: "Proves a rule, and defines it\n\n\
           The hypotheses are a conjunction of polynomial comparisons, and may be left out with the \
           arrow. The variables are the rule's own. A false rule is refused with a counterexample. \
           `apply-rule(name := NAME)` applies it.",
    read: |definition, _| Ok(Arc::new(read_rule(definition.body)?)),
    admit: prove,
};

pub const RULESET: DefinitionKind = DefinitionKind {
    keyword: "defruleset",
    noun: "ruleset",
    usage: "defruleset NAME {RULE, …}.",
    help: "Defines a list of rules\n\n\
           It holds the rules as they are now. `apply-ruleset(name := NAME)` applies them in order.",
    read: read_ruleset,
    admit: |_, _, _| Ok(()),
};

/// The ticks that multiplying out a rule may take.
const LOWERING_TICKS: u64 = 100_000_000;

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
    let denial = scope.formula(Definition::read(statement)?.body)?.denied();
    let unproved = |stopped: Option<Stopped>| {
        let cause = stopped.map_or(String::new(), |stopped| format!(": {stopped}"));
        Diagnostic::new(format!("rule `{name}` could not be proved{cause}"))
    };
    let problem =
        Problem::new(scope.vars(), &[denial], budget).map_err(|stopped| unproved(Some(stopped)))?;
    let strategy = Strategy::named(if library.definition("strategy", "auto").is_some() {
        "auto"
    } else {
        "mcsat"
    });
    let decision =
        library.decide(&problem, &strategy, budget, Recorder::new(false), &Settings::default())?;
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
    for name in definition.body.inner().fields() {
        rules.extend(
            library.lookup(RULE.noun, name.text, &name.span())?.downcast_ref::<Rule>().cloned(),
        );
    }
    Ok(Arc::new(Ruleset(rules)))
}
