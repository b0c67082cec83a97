//! A user's stage, as a tactic that has been given it can use it.

use crate::budget::Stopped;
use crate::engine::cad::{Coordinates, Plan};
use crate::logic::Formula;
use crate::strategy::{Place, Scene, Stage};
use crate::tactic::{Case, Context, Planner};

use super::{Halt, Interpreter};

pub(super) struct Staging {
    pub interpreter: Interpreter,
    pub stage: Stage,
    pub place: Place,
}

impl Planner for Staging {
    fn plan<'a>(&'a self, case: &'a Case, level: usize, cx: &'a Context) -> Box<dyn Plan + 'a> {
        let scene = Scene { case, place: &self.place, cx, level: level + 1, samples: &[] };
        Box::new(AtLevel { staging: self, scene })
    }
}

struct AtLevel<'a> {
    staging: &'a Staging,
    scene: Scene<'a>,
}

impl AtLevel<'_> {
    fn stop(&self, halt: Halt) -> Stopped {
        let Staging { interpreter, stage, .. } = self.staging;
        interpreter.stop(match halt {
            // Its place is in another text than the run's.
            Halt::Mistake(mistake) => mistake.within(&stage.name, &(0..0)).without_place().into(),
            stopped => stopped,
        })
    }
}

impl Plan for AtLevel<'_> {
    fn width(&self, samples: &[&Coordinates]) -> Result<usize, Stopped> {
        self.staging.stage.program.width(Scene { samples, ..self.scene }).map_err(|h| self.stop(h))
    }

    fn region(&self, samples: &[&Coordinates], step: usize) -> Result<Option<Formula>, Stopped> {
        let (program, scene) = (&self.staging.stage.program, Scene { samples, ..self.scene });
        let region = program.select(scene, step).and_then(|selected| {
            if selected.is_empty() { Ok(None) } else { program.formula(scene, &selected, step) }
        });
        region.map_err(|halt| self.stop(halt))
    }
}
