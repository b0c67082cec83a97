//! Pictures of a case in the plane of two of its variables, or as a graph over one.
//!
//! A picture is drawn from floating-point values on a grid, so it is a guide and never a proof. A
//! curve is where a factor of an atom changes sign between neighbouring points.

mod field;
mod plane;
pub mod svg;
pub mod terminal;
mod window;

use std::ops::RangeInclusive;

pub use field::{Field, Grid};
pub use plane::{Plane, named_by_equations};
pub use window::{bounds, choose_height, choose_range};

/// All that a picture shows, apart from the values on its grid.
pub struct Scene {
    pub title: String,
    /// Across, then up. In a graph, the second has no name.
    pub axes: [Axis; 2],
    /// The atoms whose curves are drawn, then the terms whose graphs are, in the order of the field's.
    pub curves: Vec<String>,
    pub model: Option<[f64; 2]>,
    /// The values of the other variables.
    pub fixed: Vec<String>,
}

pub struct Axis {
    pub name: String,
    pub range: RangeInclusive<f64>,
    /// What interval propagation knows of the variable.
    pub bounds: [Option<f64>; 2],
}

impl Axis {
    /// Where `value` is on the axis, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.range.start()) / (self.range.end() - self.range.start())
    }

    pub fn value(&self, fraction: f64) -> f64 {
        self.range.start() + fraction * (self.range.end() - self.range.start())
    }

    /// At most about `most` round numbers on the axis, each with its label.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let (low, high) = (*self.range.start(), *self.range.end());
        let least = (high - low) / most as f64;
        let power = 10_f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().map(|n| n * power).find(|&step| step >= least);
        let step = step.unwrap_or(10.0 * power);
        let multiples = (0..=most).map(|n| ((low / step).ceil() + n as f64) * step);
        multiples.take_while(|&tick| tick <= high).map(|tick| (tick, label(tick, step))).collect()
    }

    /// `-1 ≤ x ≤ 1`, if there is a bound.
    fn bounds_text(&self) -> Option<String> {
        let [low, high] = self.bounds.map(|bound| bound.map(|value| self.label(value)));
        let name = &self.name;
        match (low, high) {
            (Some(low), Some(high)) => Some(format!("{low} ≤ {name} ≤ {high}")),
            (Some(low), None) => Some(format!("{name} ≥ {low}")),
            (None, high) => Some(format!("{name} ≤ {}", high?)),
        }
    }

    fn label(&self, value: f64) -> String {
        label(value, (self.range.end() - self.range.start()) / 500.0)
    }
}

impl Scene {
    pub fn bounds_text(&self) -> Option<String> {
        self.axes.iter().filter_map(Axis::bounds_text).reduce(|a, b| format!("{a}, {b}"))
    }

    pub fn model_text(&self) -> Option<String> {
        let ([x, y], [across, up]) = (self.model?, &self.axes);
        Some(match up.name.is_empty() {
            true => format!("model {} = {}", across.name, across.label(x)),
            false => format!("model ({}, {})", across.label(x), up.label(y)),
        })
    }

    /// The title, with the values of the variables that are not drawn.
    pub fn heading(&self) -> String {
        const SHOWN: usize = 6;
        let more = if self.fixed.len() > SHOWN { ", …" } else { "" };
        match &self.fixed[..self.fixed.len().min(SHOWN)] {
            [] => self.title.clone(),
            fixed => format!("{}, at {}{more}", self.title, fixed.join(", ")),
        }
    }
}

/// `value` with as many digits as it takes to tell it from `value + step`.
fn label(value: f64, step: f64) -> String {
    let place = step.log10().floor();
    if value.abs() < step / 2.0 {
        return "0".into();
    }
    if !(1e-4..1e7).contains(&value.abs()) {
        let digits = (value.abs().log10().floor() - place).clamp(0.0, 15.0) as usize;
        return format!("{value:.digits$e}");
    }
    let text = format!("{value:.*}", (-place).clamp(0.0, 15.0) as usize);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}
