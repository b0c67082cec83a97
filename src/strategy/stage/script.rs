//! The `width`, `select` and `formula` of a `defstage`: their checks, and their values at a scene.

use std::ops::Range;

use num_traits::{Signed, ToPrimitive};

use crate::engine::cad::Coordinates;
use crate::logic::{Formula, Lowering, Model, Op, Relation, Sort, Term, Value, Vars};
use crate::num::{Rational, RationalExt};
use crate::poly::Var;
use crate::problem::{Diagnostic, Expression, Item, Span};
use crate::strategy::{Halt, MEASURES};

use super::words::{Axis, Word};
use super::{Program, Scene};

/// `width := all` is this many steps for each sample, by which `halves` has reached each alone.
const STEPS_PER_SAMPLE: usize = 4;

pub struct Script {
    /// `None` is `all`.
    width: Option<Expression>,
    select: Expression,
    formula: Expression,
}

impl Default for Script {
    fn default() -> Self {
        let word = |name: &str| Expression(vec![(Item::Name(name.into()), 0..name.len())]);
        let width = Some(Expression::number(Rational::int(3), &(0..0)));
        Script { width, select: word("halves"), formula: word("box") }
    }
}

impl Script {
    pub fn set_width(&mut self, width: &Expression) -> Result<(), Diagnostic> {
        if matches!(&width.0[..], [(Item::Name(name), _)] if name == "all") {
            self.width = None;
            return Ok(());
        }
        for (name, span) in width.names() {
            if !matches!(Word::read(name, span), Word::Measure(_) | Word::Level | Word::Samples) {
                let known = MEASURES.iter().map(|m| m.name).chain(["level", "samples", "all"]);
                return Err(Diagnostic::placed(format!("`width` cannot use `{name}`"), span)
                    .help("it can use `level`, `samples` and what `help measures` lists")
                    .suggest(name, known));
            }
        }
        if width.names().next().is_none() {
            let value = width.evaluate(|_, _| Ok(Rational::default()))?;
            if value.is_negative() || !value.is_integer() {
                return Err(Diagnostic::placed(
                    "expected a natural number or `all`",
                    &width.span(),
                ));
            }
        }
        self.width = Some(width.clone());
        Ok(())
    }

    pub fn set_select(&mut self, select: &Expression) -> Result<(), Diagnostic> {
        check(select, "select", "`halves` or `each`, or a comparison", |word| match word {
            Word::Halves | Word::Each => Some(Sort::Bool),
            Word::Box | Word::Points | Word::Low(_) | Word::High(_) => None,
            _ => Some(Sort::Real),
        })?;
        self.select = select.clone();
        Ok(())
    }

    pub fn set_formula(&mut self, formula: &Expression) -> Result<(), Diagnostic> {
        check(formula, "formula", "`box` or `points`, or a comparison", |word| match word {
            Word::Box | Word::Points => Some(Sort::Bool),
            Word::Halves | Word::Each | Word::Position => None,
            _ => Some(Sort::Real),
        })?;
        self.formula = formula.clone();
        Ok(())
    }

    /// Whether `select` is `halves` or `each` and nothing more.
    fn plain_selection(&self) -> Option<fn(usize, usize) -> Range<usize>> {
        let [(Item::Name(name), span)] = &self.select.0[..] else { return None };
        Some(if matches!(Word::read(name, span), Word::Each) { each } else { halves })
    }
}

/// Checks that `expression` is a formula, in which each word has a sort and stands where that fits.
fn check(
    expression: &Expression,
    parameter: &str,
    formulas: &str,
    sort_of: impl Fn(Word) -> Option<Sort>,
) -> Result<(), Diagnostic> {
    // An exponent such as `step` is a number only later. A product has the sorts of a power.
    let items = expression.0.iter().map(|(item, span)| match item {
        Item::Power => (Item::Apply(Op::Mul, 2), span.clone()),
        _ => (item.clone(), span.clone()),
    });
    let reading = Expression(items.collect()).read(None, Sort::Bool, |name, wanted, span| {
        match sort_of(Word::read(name, span)) {
            None => Err(Diagnostic::placed(format!("`{parameter}` cannot use `{name}`"), span)
                .help("put backquotes around a variable of that name")),
            Some(Sort::Real) if wanted == Sort::Bool => {
                Err(Diagnostic::placed(format!("expected {formulas}"), span))
            }
            Some(sort) => Ok(Term::var(Var::new(0), sort)),
        }
    });
    reading.map(drop)
}

impl Program for Script {
    fn width(&self, scene: Scene) -> Result<usize, Halt> {
        let all = STEPS_PER_SAMPLE * scene.samples.len();
        let Some(width) = &self.width else { return Ok(all) };
        let value = width.evaluate(|name, span| {
            Ok(scene.number(Word::read(name, span), 0).expect("the names have been checked"))
        })?;
        let width = value.floor().numer().to_usize();
        let width = if value.is_negative() { 0 } else { width.unwrap_or(usize::MAX) };
        Ok(if self.plain_selection().is_some() { width.min(all) } else { width })
    }

    fn select<'a>(&self, scene: Scene<'a>, step: usize) -> Result<Vec<&'a Coordinates>, Halt> {
        let Scene { samples, cx, .. } = scene;
        if let Some(selection) = self.plain_selection() {
            return Ok(samples[selection(samples.len(), step)].to_vec());
        }
        let shared = substitute(&self.select, |word| scene.number(word, step).map(Item::Number));
        // A table of its own keeps what the condition defines, such as a root, out of the goal's.
        let vars = Vars::default();
        let own: Vec<_> = samples[0].iter().map(|_| vars.declare("", Sort::Real)).collect();
        let mut selected = Vec::new();
        for (index, &sample) in samples.iter().enumerate() {
            cx.budget.spend(30 * shared.0.len())?;
            let among = |range: Range<usize>| Item::Apply(Op::Truth(range.contains(&index)), 0);
            let condition = substitute(&shared, |word| match word {
                Word::Position => Some(Item::Number(Rational::int(index as u64 + 1))),
                Word::Halves => Some(among(halves(samples.len(), step))),
                Word::Each => Some(among(each(samples.len(), step))),
                _ => None,
            });
            let term = read(&condition, |word, span| {
                let Word::Variable(axis) = word else { unreachable!("the rest are substituted") };
                Ok(scene.index(axis, span)?.map(|index| Term::var(own[index], Sort::Real)))
            })?;
            let Some(term) = term else { break };
            let mut point = Model::default();
            own.iter().zip(sample).for_each(|(&var, (_, x))| point.reals.set(var, x.clone()));
            if matches!(point.value(&term, &vars, cx.budget)?, Value::Bool(true)) {
                selected.push(sample);
            }
        }
        Ok(selected)
    }

    fn formula(
        &self,
        scene: Scene,
        selected: &[&Coordinates],
        step: usize,
    ) -> Result<Option<Formula>, Halt> {
        let Scene { cx, .. } = scene;
        cx.budget.spend(30 * selected.len() * (scene.level + self.formula.0.len()))?;
        let formula = substitute(&self.formula, |word| scene.number(word, step).map(Item::Number));
        let real = |var| Term::var(var, Sort::Real);
        let term = read(&formula, |word, span| {
            let ends = |axis| scene.index(axis, span).map(|i| Some(extent(selected, i?)));
            Ok(match word {
                Word::Box => Some(hull(selected)),
                Word::Points => Some(Term::new(Op::Or, selected.chunks(1).map(hull))),
                Word::Low(axis) => ends(axis)?.map(|[low, _]| low),
                Word::High(axis) => ends(axis)?.map(|[_, high]| high),
                Word::Variable(Axis::Named(name)) => Some(real(scene.variable(name, span)?)),
                Word::Variable(axis) => scene.index(axis, span)?.map(|i| real(selected[0][i].0)),
                _ => unreachable!("the rest are substituted"),
            })
        })?;
        let Some(term) = term else { return Ok(None) };
        let region = Lowering::new(cx.vars, cx.budget).formula(&term)?;
        let is_foreign = |var: &Var| {
            cx.vars.definition(*var).is_some() && selected[0].iter().all(|(own, _)| own != var)
        };
        if Formula::vars([&region]).iter().any(is_foreign) {
            return Err(Diagnostic::new("`formula` must be polynomial in the variables").into());
        }
        Ok(Some(region))
    }
}

impl Scene<'_> {
    /// The value of a word that is the same for all samples.
    fn number(&self, word: Word, step: usize) -> Option<Rational> {
        let number = match word {
            Word::Measure(measure) => {
                // A limit that this reaches is reported by the next step.
                let _ = self.cx.budget.spend(10 * self.case.facts().len());
                measure.of(self.case, self.place)
            }
            Word::Level => self.level,
            Word::Samples => self.samples.len(),
            Word::Step => step,
            _ => return None,
        };
        Some(Rational::int(number as u64))
    }

    fn variable(&self, name: &str, span: &Span) -> Result<Var, Diagnostic> {
        let vars = self.cx.vars;
        let declared = vars.in_scope();
        let mut reals = declared.iter().copied().filter(|&var| vars.sort(var) == Sort::Real);
        reals.rfind(|&var| *vars.name(var) == *name).ok_or_else(|| {
            Diagnostic::placed(format!("the goal has no variable `{name}`"), span)
                .suggest(name, declared.iter().map(|&var| vars.name(var)))
        })
    }

    /// The place of a coordinate in a sample, if the samples have it yet.
    fn index(&self, axis: Axis, span: &Span) -> Result<Option<usize>, Diagnostic> {
        let sample = self.samples[0];
        Ok(match axis {
            Axis::Last => sample.len().checked_sub(1),
            Axis::Numbered(number) => (number <= sample.len()).then(|| number - 1),
            Axis::Named(name) => {
                let wanted = self.variable(name, span)?;
                sample.iter().position(|&(var, _)| var == wanted)
            }
        })
    }
}

fn substitute(expression: &Expression, value: impl Fn(Word) -> Option<Item>) -> Expression {
    let items = expression.0.iter().map(|(item, span)| {
        let new = if let Item::Name(name) = item { value(Word::read(name, span)) } else { None };
        (new.unwrap_or_else(|| item.clone()), span.clone())
    });
    Expression(items.collect())
}

/// That the formula is defined and holds, unless one of its words has no value.
fn read(
    formula: &Expression,
    value: impl Fn(Word, &Span) -> Result<Option<Term>, Diagnostic>,
) -> Result<Option<Term>, Diagnostic> {
    let mut is_complete = true;
    let reading = formula.read(None, Sort::Bool, |name, sort, span| {
        let term = value(Word::read(name, span), span)?;
        is_complete &= term.is_some();
        Ok(term.unwrap_or_else(|| Term::var(Var::new(0), sort)))
    })?;
    Ok(is_complete.then(|| reading.asserted()))
}

/// One of `count` samples at a time.
fn each(count: usize, step: usize) -> Range<usize> {
    (step - 1).min(count)..step.min(count)
}

/// All of `count` samples, then each half, then each quarter, and so on.
fn halves(count: usize, step: usize) -> Range<usize> {
    (0..step.ilog2()).rev().fold(0..count, |range, bit| {
        let middle = range.start + range.len().div_ceil(2);
        if step >> bit & 1 == 0 { range.start..middle } else { middle..range.end }
    })
}

/// The least and the greatest value of a coordinate, rounded outwards where they are irrational.
fn extent(samples: &[&Coordinates], index: usize) -> [Term; 2] {
    let ends = || samples.iter().map(|sample| sample[index].1.bounds());
    let low = ends().map(|ends| ends.0).min_by(Rational::compare);
    let high = ends().map(|ends| ends.1).max_by(Rational::compare);
    [low, high].map(|end| Term::number(end.expect("a selection has a sample")))
}

/// A box with rational corners that holds the samples.
fn hull(samples: &[&Coordinates]) -> Term {
    let sides = samples[0].iter().enumerate().flat_map(|(index, &(var, _))| {
        let ends = [Relation::Ge, Relation::Le].into_iter().zip(extent(samples, index));
        ends.map(move |(side, end)| Term::new(Op::Compare(side), [Term::var(var, Sort::Real), end]))
    });
    Term::new(Op::And, sides)
}
