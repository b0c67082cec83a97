//! The theorem itself, in the user's terms and names.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Op, Problem, Term};
use crate::poly::Var;
use crate::problem::Inquiry;
use crate::problem::smtlib::Query;

use super::Written;
use super::names::Names;
use super::script::{Script, declared, variable};
use super::steps::FAULTY;
use super::syntax::{Phrase, binders, nested};
use super::terms::not;

/// The hypotheses imply the claim or, if there is none, cannot all hold.
pub struct Statement {
    hypotheses: Vec<Term>,
    claim: Option<Term>,
    /// Tells the theorems of one file apart.
    suffix: String,
}

impl Statement {
    /// For question `number` of a run, counted from 1. An SMT-LIB query has no `inquiry`.
    pub fn new(query: &Query, inquiry: Option<&Inquiry>, number: usize) -> Self {
        let claim = inquiry.and_then(Inquiry::claim);
        let mut hypotheses = match inquiry {
            Some(inquiry) => {
                let provisos = inquiry.hypotheses.iter().chain(&claim).flat_map(|r| &r.conditions);
                provisos.chain(inquiry.hypotheses.iter().map(|r| &r.term)).cloned().collect()
            }
            None => query.assertions.clone(),
        };
        let mut seen = FxHashSet::default();
        hypotheses.retain(|hypothesis| seen.insert(hypothesis.clone()));
        let suffix = if number > 1 { format!("_{number}") } else { String::new() };
        Statement { hypotheses, claim: claim.map(|claim| claim.term), suffix }
    }

    pub(super) fn parts(&self) -> Vec<Term> {
        self.hypotheses.iter().chain(&self.claim).cloned().collect()
    }

    /// The name of the module that has its lemmas.
    pub(super) fn module(&self) -> String {
        format!("Steps{}", self.suffix)
    }

    /// With its proof from the lemma `refutation`, which takes the assertions in `core`.
    pub(super) fn theorem(
        &self,
        script: &mut Script,
        problem: &Problem,
        core: &[usize],
    ) -> Written {
        let section = script.section.clone();
        let mut speller =
            Speller { module: self.module(), taken: Names::default(), names: FxHashMap::default() };
        let mut text = format!("Theorem claim{} :\n", self.suffix);
        if !section.is_empty() {
            text += &format!("  forall{},\n", speller.bind(script, &section));
        }
        let mut facts = FxHashMap::default();
        let mut introduced: Vec<_> = section.iter().copied().map(variable).collect();
        let mut arguments = introduced.clone();
        for (number, hypothesis) in (1..).zip(&self.hypotheses) {
            text += &format!("  {} ->\n", speller.spell(script, hypothesis)?.premise());
            facts.insert(hypothesis.clone(), format!("H{number}"));
            introduced.push(format!("H{number}"));
        }
        let mut tactics = Vec::new();
        tactics
            .extend((!introduced.is_empty()).then(|| format!("intros {}", introduced.join(" "))));
        if let Some(claim) = &self.claim {
            text += &format!("  {}.\n", speller.spell(script, claim)?.text);
            facts.insert(not(claim), "N".into());
            tactics.push("refine (NNPP _ (fun N => _))".into());
        } else {
            text += "  False.\n";
        }
        for &number in core {
            arguments.push(assemble(&problem.terms[number], &facts)?);
        }
        tactics.push(format!(
            "exact {}",
            Phrase::applied(&format!("{}.refutation", self.module()), arguments)
        ));
        text += &format!("Proof.\n  {}.\nQed.\n", tactics.join(".\n  "));
        script.charge_for(&text)?;
        Ok(text)
    }
}

/// A proof of an assertion, which is one of the `facts` or a conjunction of them.
fn assemble(assertion: &Term, facts: &FxHashMap<Term, String>) -> Written {
    match facts.get(assertion) {
        Some(name) => Ok(name.clone()),
        None if *assertion.op() == Op::And => {
            let parts = assertion.operands().iter().map(|part| assemble(part, facts));
            Ok(nested("conj", &parts.collect::<Written<Vec<_>>>()?).unwrap_or_else(|| "I".into()))
        }
        None => Err(FAULTY),
    }
}

struct Speller {
    module: String,
    taken: Names,
    names: FxHashMap<Var, String>,
}

impl Speller {
    fn bind(&mut self, script: &Script, vars: &[Var]) -> String {
        binders(vars.iter().map(|&var| {
            let name =
                self.names.entry(var).or_insert_with(|| self.taken.claim(&script.vars.name(var)));
            (name.clone(), script.vars.sort(var))
        }))
    }

    /// In full, but that a large subterm that is repeated stands as its definition.
    fn spell(&mut self, script: &mut Script, term: &Term) -> Written<Phrase> {
        script.budget.spend(50)?;
        if script.is_shared(term)
            && let Some(name) = script.definition(term)?
        {
            let vars =
                [declared(std::slice::from_ref(term), script.vars), script.parameters(term)?];
            let arguments = vars.iter().flatten().map(|var| &self.names[var]);
            return Ok(Phrase::applied(&format!("{}.{name}", self.module), arguments));
        }
        script.deeper(|script| {
            if let Op::Exists(bound) | Op::Forall(bound) = term.op() {
                let binders = self.bind(script, bound);
                return Ok(Phrase::quantified(
                    term,
                    &binders,
                    &self.spell(script, &term.operands()[0])?,
                ));
            }
            let operands = term.operands().iter().map(|operand| self.spell(script, operand));
            let operands: Vec<_> = operands.collect::<Written<_>>()?;
            Phrase::of(term, &operands, |var| self.names[&var].clone())
        })
    }
}
