//! The definitions and lemmas of one proof, each written when it is first needed.
//!
//! The statement's variables are those of a section, `x0`, `x1` and so on. Any other variable that
//! has no definition is a *parameter* of each definition and lemma that depends on it.

use std::collections::BTreeSet;
use std::time::Duration;

use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::logic::{Formula, Lowering, Op, Role, Term, Vars, postorder};
use crate::poly::Var;

use super::syntax::{Phrase, binders};
use super::terms::Terms;
use super::{Obstacle, Written};

/// Both this module and Rocq recurse on the depth of a term.
const MAX_DEPTH: usize = 1000;
/// A subterm that is used twice is written out each time, unless it has more operations than this.
const MAX_REPEATED_SIZE: usize = 200;

// Rough measures of Rocq's time.
const MAX_EFFORT: Duration = Duration::from_secs(90);
const PER_BYTE: Duration = Duration::from_micros(40);
pub const PER_TACTIC: Duration = Duration::from_millis(15);

pub struct Script<'a> {
    pub vars: &'a Vars,
    pub budget: &'a Budget,
    pub lowering: Lowering<'a>,
    pub terms: Terms,
    /// The variables of the section, ascending.
    pub section: Vec<Var>,
    /// The parameters of all that has been named since this was last emptied.
    pub mentioned: BTreeSet<Var>,
    /// The proof that each term equals its normal form.
    pub bridges: FxHashMap<Term, String>,
    /// The large subterms that the statement repeats.
    shared: FxHashSet<Term>,
    parameters: FxHashMap<Term, Vec<Var>>,
    definitions: FxHashMap<Term, String>,
    /// By their statements.
    lemmas: FxHashMap<String, String>,
    text: String,
    effort: Duration,
    depth: usize,
}

impl<'a> Script<'a> {
    /// For a statement that is made of `parts`.
    pub fn new(vars: &'a Vars, parts: &[Term], budget: &'a Budget) -> Self {
        let (mut sizes, mut shared) = (FxHashMap::<&Term, usize>::default(), FxHashSet::default());
        let mut used = FxHashSet::default();
        for term in Term::subterms(parts) {
            let mut size = 1_usize;
            for operand in term.operands() {
                size = size.saturating_add(sizes[operand]);
                if sizes[operand] > MAX_REPEATED_SIZE && !used.insert(operand) {
                    shared.insert(operand.clone());
                }
            }
            sizes.insert(term, size);
        }
        let mut script = Script {
            vars,
            budget,
            lowering: Lowering::new(vars, budget),
            terms: Terms::default(),
            section: declared(parts, vars),
            mentioned: BTreeSet::new(),
            bridges: FxHashMap::default(),
            shared,
            parameters: FxHashMap::default(),
            definitions: FxHashMap::default(),
            lemmas: FxHashMap::default(),
            text: String::new(),
            effort: Duration::ZERO,
            depth: 0,
        };
        if !script.section.is_empty() {
            script.text = format!("Context{}.\n", script.binders(&script.section));
        }
        script
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn effort(&self) -> Duration {
        self.effort
    }

    /// Counts time that Rocq will take.
    pub fn charge(&mut self, effort: Duration) -> Written<()> {
        self.effort = self.effort.saturating_add(effort);
        if self.effort > MAX_EFFORT { Err(Obstacle::TooLarge) } else { Ok(()) }
    }

    pub fn charge_for(&mut self, text: &str) -> Written<()> {
        self.budget.spend(100 + 2 * text.len())?;
        self.charge(PER_BYTE.saturating_mul(text.len().try_into().unwrap_or(u32::MAX)))
    }

    pub fn write(&mut self, sentence: &str) -> Written<()> {
        self.text.push_str(sentence);
        self.charge_for(sentence)
    }

    /// Runs `work`, which recurses.
    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Written<T>) -> Written<T> {
        if self.depth == MAX_DEPTH {
            return Err(Obstacle::TooLarge);
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    pub fn binders<'v>(&self, vars: impl IntoIterator<Item = &'v Var>) -> String {
        binders(vars.into_iter().map(|&var| (variable(var), self.vars.sort(var))))
    }

    pub fn is_shared(&self, term: &Term) -> bool {
        self.shared.contains(term)
    }

    /// Whether it is written out within a polynomial that has it for an operand.
    pub fn is_inlined(&self, term: &Term) -> bool {
        is_arithmetic(term) && !self.is_shared(term)
    }

    /// The parameters that `root` depends on, ascending.
    pub fn parameters(&mut self, root: &Term) -> Written<Vec<Var>> {
        let unknown = |term: &&Term| !self.parameters.contains_key(*term);
        let order = postorder([root].into_iter().filter(unknown), |&term| {
            term.operands().iter().filter(unknown)
        });
        for term in order {
            self.budget.spend(20)?;
            let inherited = term.operands().iter().flat_map(|operand| &self.parameters[operand]);
            let mut found: BTreeSet<Var> = inherited.copied().collect();
            match term.op() {
                Op::Var(var, _) => match self.vars.definition(*var) {
                    Some(definition) => {
                        let meaning = self.terms.meaning(&definition)?;
                        found.extend(self.deeper(|script| script.parameters(&meaning))?);
                    }
                    None => found.extend(self.section.binary_search(var).is_err().then_some(*var)),
                },
                Op::Exists(bound) | Op::Forall(bound) => found.retain(|var| !bound.contains(var)),
                _ => {}
            }
            self.parameters.insert(term.clone(), found.into_iter().collect());
        }
        Ok(self.parameters[root].clone())
    }

    pub fn formula(&mut self, formula: &Formula) -> Written<Phrase> {
        let term = self.terms.formula(formula)?;
        self.name(&term)
    }

    /// A short phrase for `term`, which is the same each time.
    pub fn name(&mut self, term: &Term) -> Written<Phrase> {
        let parameters = self.parameters(term)?;
        self.mentioned.extend(&parameters);
        let definition = match term.op() {
            Op::Var(var, _) => self.vars.definition(*var),
            _ => None,
        };
        let is_short = matches!(term.op(), Op::Not | Op::Compare(_)) || term.operands().is_empty();
        if is_short && definition.is_none() {
            return self.spell(term);
        }
        if !self.definitions.contains_key(term) {
            let meaning = definition.map_or(Ok(term.clone()), |d| self.terms.meaning(&d))?;
            let body = match meaning.op() {
                Op::Var(..) => self.deeper(|script| script.name(&meaning))?,
                _ => self.spell(&meaning)?,
            };
            let name = format!("t{}", self.definitions.len() + 1);
            let binders = self.binders(&parameters);
            self.write(&format!("Definition {name}{binders} := {}.\n", body.text))?;
            self.definitions.insert(term.clone(), name);
        }
        Ok(Phrase::applied(&self.definitions[term], parameters.into_iter().map(variable)))
    }

    /// The name of the definition of `term`, if it has one.
    pub fn definition(&mut self, term: &Term) -> Written<Option<String>> {
        self.name(term)?;
        Ok(self.definitions.get(term).cloned())
    }

    fn spell(&mut self, term: &Term) -> Written<Phrase> {
        self.deeper(|script| {
            let operands = term.operands().iter().map(|operand| {
                let is_inlined = is_arithmetic(term) && script.is_inlined(operand);
                if is_inlined { script.spell(operand) } else { script.name(operand) }
            });
            let operands: Vec<_> = operands.collect::<Written<_>>()?;
            match term.op() {
                Op::Exists(bound) | Op::Forall(bound) => {
                    Ok(Phrase::quantified(term, &script.binders(&bound[..]), &operands[0]))
                }
                _ => Phrase::of(term, &operands, variable),
            }
        })
    }

    /// A tactic and a semicolon that unfold the definitions of `terms` everywhere, or nothing.
    pub fn unfold<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Written {
        let mut names = Vec::new();
        for term in terms {
            names.extend(self.definition(term)?);
        }
        names.sort_unstable();
        names.dedup();
        Ok(match names.is_empty() {
            true => String::new(),
            false => format!("cbv beta delta [{}] in *; ", names.join(" ")),
        })
    }

    /// As [`unfold`](Self::unfold), for polynomials down to their variables.
    pub fn expand(&mut self, polynomials: &[Term]) -> Written {
        let parts = Term::subterms(polynomials).into_iter().filter(|part| self.is_shared(part));
        let named: Vec<_> = parts.chain(polynomials).filter(|part| is_arithmetic(part)).collect();
        self.unfold(named)
    }

    /// Proves `statement` by `tactic` for all values of the parameters of `about`. Gives its proof.
    pub fn lemma(&mut self, about: &[Term], statement: &str, tactic: &str) -> Written {
        let mut parameters = BTreeSet::new();
        for term in about {
            parameters.extend(self.parameters(term)?);
        }
        let statement = format!("{} : {statement}", self.binders(&parameters));
        if !self.lemmas.contains_key(&statement) {
            let name = format!("e{}", self.lemmas.len() + 1);
            self.write(&format!("Lemma {name}{statement}.\nProof. {tactic}. Qed.\n"))?;
            self.charge(PER_TACTIC)?;
            self.lemmas.insert(statement.clone(), name);
        }
        let arguments = parameters.into_iter().map(variable);
        Ok(Phrase::applied(&self.lemmas[&statement], arguments).to_string())
    }
}

pub fn variable(var: Var) -> String {
    format!("x{}", var.index())
}

/// The declared variables that stand in `terms`, ascending.
pub fn declared(terms: &[Term], vars: &Vars) -> Vec<Var> {
    let all = Term::subterms(terms).into_iter().filter_map(|term| match term.op() {
        Op::Var(var, _) if matches!(vars.role(*var), Role::Declared(..)) => Some(*var),
        _ => None,
    });
    all.collect::<BTreeSet<_>>().into_iter().collect()
}

/// Whether `field` understands its operation, with no side condition.
pub fn is_arithmetic(term: &Term) -> bool {
    match term.op() {
        Op::Add | Op::Neg | Op::Mul | Op::Pow(_) => true,
        Op::Div => matches!(term.operands()[1].op(), Op::Number(divisor) if !divisor.is_zero()),
        _ => false,
    }
}
