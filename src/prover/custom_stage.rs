//! Stages of Abstract Partial CAD that a user of the library writes as closures.

use std::sync::Arc;

use crate::engine::cad::{Coordinates, Theatre};
use crate::logic::{Formula, Printer};
use crate::problem::{Diagnostic, Source};
use crate::strategy::{Definition, Halt, Payload, Program, Scene, Stage, parse_strategy};
use crate::tactic::Context;

use super::{Case, Number, Prover};

/// Sample points of the cells of one level, as a registered stage sees them.
#[non_exhaustive]
pub struct Samples<'a> {
    /// The case that is being decided.
    pub case: Case<'a>,
    /// The variable of each coordinate, from the base line up to this level.
    pub variables: Vec<String>,
    /// In lexicographic order. There is at least one.
    pub points: Vec<Vec<Number>>,
}

impl Prover {
    /// Adds a stage for `apcad-fd`, `cad` and `deftheatre`, in the place of any other of that name.
    ///
    /// At each step from 1 to `width`, `select` gives indices into the points, and `formula` gives a
    /// polynomial formula for the points so selected. If `strategy` refutes the case with that
    /// formula, the cells whose samples satisfy it are dropped, and the steps start again. No
    /// closure can make an answer wrong.
    pub fn register_stage(
        &mut self,
        name: &str,
        width: impl Fn(&Samples) -> usize + Send + Sync + 'static,
        select: impl Fn(&Samples, usize) -> Vec<usize> + Send + Sync + 'static,
        formula: impl Fn(&Samples) -> String + Send + Sync + 'static,
        strategy: &str,
    ) -> Result<(), Diagnostic> {
        let source = Source::new("strategy", strategy);
        let procedure = parse_strategy(source.text.as_str()).map_err(|e| e.in_source(&source))?;
        self.library.check(&procedure).map_err(|e| e.in_source(&source))?;
        let program = Arc::new(Closures { width, select, formula });
        let theatre: Payload =
            Arc::new(Theatre(vec![Stage { name: name.into(), program, procedure }]));
        // Like a shipped definition, it comes with the program and is not saved as text.
        let text = "# A stage that is written in Rust.";
        self.library.define(Definition::shipped("stage", name, text, || Ok(theatre)));
        Ok(())
    }
}

struct Closures<W, S, F> {
    width: W,
    select: S,
    formula: F,
}

impl<W, S, F> Program for Closures<W, S, F>
where
    W: Fn(&Samples) -> usize + Send + Sync,
    S: Fn(&Samples, usize) -> Vec<usize> + Send + Sync,
    F: Fn(&Samples) -> String + Send + Sync,
{
    fn width(&self, scene: Scene) -> Result<usize, Halt> {
        show(scene, scene.samples, &self.width)
    }

    fn select<'a>(&self, scene: Scene<'a>, step: usize) -> Result<Vec<&'a Coordinates>, Halt> {
        let indices = show(scene, scene.samples, |samples| (self.select)(samples, step))?;
        let sample = |index: usize| {
            let count = scene.samples.len();
            let beyond =
                || Diagnostic::new(format!("`select` gave index {index} of {count} points"));
            Ok(*scene.samples.get(index).ok_or_else(beyond)?)
        };
        indices.into_iter().map(sample).collect()
    }

    fn formula(
        &self,
        scene: Scene,
        selected: &[&Coordinates],
        _: usize,
    ) -> Result<Option<Formula>, Halt> {
        let read = |samples: &Samples| samples.case.formula(&(self.formula)(samples));
        Ok(Some(show(scene, selected, read)???))
    }
}

fn show<T>(
    scene: Scene,
    samples: &[&Coordinates],
    closure: impl FnOnce(&Samples) -> T,
) -> Result<T, Halt> {
    scene.cx.budget.spend(100 + 10 * samples.len() * scene.level)?;
    let cx = &Context { vars: &scene.case.named(scene.cx.vars), ..*scene.cx };
    let point = |sample: &&Coordinates| sample.iter().map(|(_, x)| Number(x.clone())).collect();
    Ok(closure(&Samples {
        case: Case { case: scene.case, cx },
        variables: samples[0].iter().map(|&(var, _)| Printer::new(cx.vars).var(var)).collect(),
        points: samples.iter().map(point).collect(),
    }))
}
