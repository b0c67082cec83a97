//! What a tactic declares about itself. Help, completion, argument checks and the reference page
//! all come from here.

use std::any::Any;
use std::sync::Arc;

use num_traits::{ToPrimitive, Zero};

use crate::budget::Stopped;
use crate::engine::cad::Plan;
use crate::logic::Term;
use crate::num::{Int, Rational};

use super::{Case, Context, Outcome};

/// A tactic's name, help and parameters.
#[derive(Debug)]
pub struct Spec {
    pub name: &'static str,
    /// Other spellings of the name.
    pub aliases: &'static [&'static str],
    /// One line.
    pub summary: &'static str,
    /// The method, its source and its limits.
    pub help: &'static str,
    pub example: Example,
    pub params: &'static [Param],
}

/// A goal on which a strategy that uses the tactic makes progress. Each one runs as a test.
#[derive(Debug)]
pub struct Example {
    pub goal: &'static str,
    pub strategy: &'static str,
}

#[derive(Debug)]
pub struct Param {
    pub name: &'static str,
    pub kind: Kind,
    pub help: &'static str,
}

impl Param {
    /// For the tactics that search at random.
    pub(crate) const SEED: Param = Param {
        name: "seed",
        kind: Kind::Natural(Some(0)),
        help: "Chooses the sequence of random numbers.",
    };
}

/// The type of a parameter, with its default where it has one.
#[derive(Debug)]
pub enum Kind {
    Natural(Option<u64>),
    /// A rational number.
    Number,
    /// `true` or `false`, also written 1 or 0.
    Flag(bool),
    /// One of these words. The first is the default.
    Choice(&'static [&'static str]),
    /// A real term over the goal's variables.
    Term,
    Strategy,
    /// A strategy, which is the one of this name unless another is given.
    StrategyOr(&'static str),
    /// The name of a definition of this kind, such as a `ruleset`.
    Defined(&'static str),
}

/// A strategy as a value that a tactic can call.
pub trait Procedure: Send + Sync {
    /// Runs it on `case`, subgoals included. A model that it gives is a model of `case`. If it
    /// leaves several cases open, the outcome is `Unchanged`.
    fn run(&self, case: &Case, cx: &Context) -> Result<Outcome, Stopped>;
}

/// A stage of Abstract Partial CAD that a tactic has been given.
pub struct Stage {
    pub planner: Box<dyn Planner>,
    pub procedure: Arc<dyn Procedure>,
}

pub trait Planner: Send + Sync {
    /// The regions to try on `case` at a level, which is counted from 0.
    fn plan<'a>(&'a self, case: &'a Case, level: usize, cx: &'a Context) -> Box<dyn Plan + 'a>;
}

#[derive(Clone)]
pub enum Argument {
    /// For `Natural`, `Number` and `Flag`.
    Number(Rational),
    Choice(&'static str),
    Term(Term),
    Strategy(Arc<dyn Procedure>),
    Defined(Arc<dyn Any + Send + Sync>),
}

/// The arguments of one call, checked against the tactic's parameters.
#[derive(Clone)]
pub struct Arguments {
    values: Vec<(&'static str, Argument)>,
}

impl Arguments {
    /// The defaults of `spec`. `named` gives the strategy of a name.
    pub(crate) fn defaults(spec: &Spec, named: impl Fn(&str) -> Arc<dyn Procedure>) -> Self {
        let number = |n: u64| Argument::Number(Int::from(n).into());
        let default = |param: &Param| match param.kind {
            Kind::Natural(default) => default.map(number),
            Kind::Flag(default) => Some(number(default.into())),
            Kind::Choice(words) => words.first().copied().map(Argument::Choice),
            Kind::StrategyOr(name) => Some(Argument::Strategy(named(name))),
            _ => None,
        };
        Arguments {
            values: spec.params.iter().filter_map(|p| Some((p.name, default(p)?))).collect(),
        }
    }

    pub(crate) fn with(mut self, name: &'static str, value: Argument) -> Self {
        self.values.push((name, value));
        self
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Argument> {
        self.values.iter().rev().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    pub(crate) fn number(&self, name: &str) -> Option<&Rational> {
        if let Argument::Number(number) = self.get(name)? { Some(number) } else { None }
    }

    /// `None` if it has no default and was not given.
    pub(crate) fn natural(&self, name: &str) -> Option<usize> {
        self.number(name).map(|number| number.numer().to_usize().unwrap_or(usize::MAX))
    }

    /// A natural number that bounds something: no bound if it has no default and was not given.
    pub(crate) fn limit(&self, name: &str) -> usize {
        self.natural(name).unwrap_or(usize::MAX)
    }

    pub(crate) fn flag(&self, name: &str) -> bool {
        self.number(name).is_some_and(|number| !number.is_zero())
    }

    pub(crate) fn choice(&self, name: &str) -> &'static str {
        if let Some(Argument::Choice(word)) = self.get(name) { word } else { "" }
    }

    pub(crate) fn term(&self, name: &str) -> Option<&Term> {
        if let Argument::Term(term) = self.get(name)? { Some(term) } else { None }
    }

    pub(crate) fn defined<T: Any>(&self, name: &str) -> Option<&T> {
        if let Argument::Defined(value) = self.get(name)? { value.downcast_ref() } else { None }
    }

    pub(crate) fn strategy(&self, name: &str) -> Option<&dyn Procedure> {
        if let Argument::Strategy(strategy) = self.get(name)? { Some(&**strategy) } else { None }
    }
}
