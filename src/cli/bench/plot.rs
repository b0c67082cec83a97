//! Cactus and scatter plots as SVG, with time on logarithmic axes.

use super::html::escape;
use super::summary::Results;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#777777"];
const LEFT: f64 = 70.0;
const TOP: f64 = 14.0;
const SIDE: f64 = 340.0;
const LONGEST_LABEL: usize = 48;

pub fn colour(strategy: usize) -> &'static str {
    COLOURS[strategy % COLOURS.len()]
}

/// Maps values to the unit interval.
struct Axis {
    low: f64,
    high: f64,
    logarithmic: bool,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From a power of ten below the least time to beyond the limit and the greatest cost.
    fn of_time(results: &Results) -> Self {
        let costs = || results.problems.values().flatten().flatten().map(|record| record.cost());
        let least = costs().fold(1.0, f64::min).max(1e-5).log10().floor() as i32;
        let times = costs().chain(results.time_limits().into_iter().map(|limit| 2.0 * limit));
        let high = times.fold(10_f64.powi(least + 1), f64::max).min(1e9) * 1.2;
        let ticks = (least..=high.log10().floor() as i32).map(|power| {
            let (value, unit) = if power < 0 { (power + 3, "ms") } else { (power, "s") };
            (10_f64.powi(power), format!("{} {unit}", 10_f64.powi(value)))
        });
        Axis { low: 10_f64.powi(least), high, logarithmic: true, ticks: ticks.collect() }
    }

    fn of_count(count: usize) -> Self {
        let steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
        let step = steps.into_iter().find(|step| count / step <= 8).unwrap_or(1);
        let ticks = (0..=count).step_by(step).map(|n| (n as f64, n.to_string())).collect();
        Axis { low: 0.0, high: count.max(1) as f64, logarithmic: false, ticks }
    }

    fn fraction(&self, value: f64) -> f64 {
        let scale = |x: f64| if self.logarithmic { x.ln() } else { x };
        let value = value.clamp(self.low, self.high);
        (scale(value) - scale(self.low)) / (scale(self.high) - scale(self.low))
    }

    fn x(&self, value: f64) -> f64 {
        LEFT + SIDE * self.fraction(value)
    }

    fn y(&self, value: f64) -> f64 {
        TOP + SIDE * (1.0 - self.fraction(value))
    }
}

/// For each strategy, the time within which it solves each number of problems.
pub fn cactus(results: &Results) -> String {
    let (counts, times) = (Axis::of_count(results.problems.len()), Axis::of_time(results));
    let curves = results.strategies.iter().enumerate().map(|(index, name)| {
        let solved = results.column(index).filter(|record| record.trial.is_solved());
        let mut costs: Vec<_> = solved.map(|record| record.cost()).collect();
        costs.sort_by(f64::total_cmp);
        let steps = costs.iter().enumerate().map(|(before, &cost)| {
            let (from, to, y) =
                (counts.x(before as f64), counts.x(before as f64 + 1.0), times.y(cost));
            format!("{from:.1},{y:.1} {to:.1},{y:.1} ")
        });
        let (points, colour, name) = (steps.collect::<String>(), colour(index), escape(name));
        format!("<polyline stroke='{colour}' points='{points}'><title>{name}</title></polyline>\n")
    });
    let limits = results.time_limits().into_iter().map(|limit| limit_line(&times, limit));
    let marks: String = limits.chain(curves).collect();
    frame((&counts, "problems solved"), (&times, "time for each"), &marks)
}

/// A level line at a time limit, with its label.
fn limit_line(times: &Axis, limit: f64) -> String {
    let y = times.y(limit);
    let (left, above) = (LEFT + 4.0, y - 4.0);
    format!(
        "<path class='limit' d='M{LEFT} {y:.1}h{SIDE}'/>\
         <text class='limit' x='{left}' y='{above:.1}'>limit, {limit} s</text>\n"
    )
}

/// A dot for each problem, at its time by the first strategy and by another.
pub fn scatter(results: &Results, other: usize) -> String {
    let times = Axis::of_time(results);
    let (right, bottom) = (LEFT + SIDE, TOP + SIDE);
    let mut marks = format!("<path class='even' d='M{LEFT} {bottom}L{right} {TOP}'/>\n");
    for limit in results.time_limits() {
        marks += &limit_line(&times, limit);
        marks += &format!("<path class='limit' d='M{:.1} {TOP}v{SIDE}'/>\n", times.x(limit));
    }
    for (problem, row) in &results.problems {
        let (Some(a), Some(b)) = (row[0], row[other]) else { continue };
        let (x, y, colour) = (times.x(a.cost()), times.y(b.cost()), colour(other));
        let fill = if a.trial.is_solved() && b.trial.is_solved() { colour } else { "transparent" };
        marks += &format!(
            "<circle cx='{x:.1}' cy='{y:.1}' r='3' fill='{fill}' stroke='{colour}'>\
             <title>{}</title></circle>\n",
            escape(problem)
        );
    }
    frame((&times, results.strategies[0]), (&times, results.strategies[other]), &marks)
}

fn frame((across, x_label): (&Axis, &str), (up, y_label): (&Axis, &str), marks: &str) -> String {
    let (bottom, width) = (TOP + SIDE, LEFT + SIDE + 24.0);
    let mut svg =
        format!("<svg role='img' width='{width}' viewBox='0 0 {width} {}'>\n", bottom + 48.0);
    for (value, label) in &across.ticks {
        let (x, y) = (across.x(*value), bottom + 17.0);
        svg +=
            &format!("<path d='M{x:.1} {TOP}v{SIDE}'/><text x='{x:.1}' y='{y}'>{label}</text>\n");
    }
    for (value, label) in &up.ticks {
        let (x, y) = (LEFT - 6.0, up.y(*value));
        svg += &format!("<path d='M{LEFT} {y:.1}h{SIDE}'/>");
        svg += &format!("<text class='up' x='{x}' y='{y:.1}'>{label}</text>\n");
    }
    let [x_label, y_label] =
        [x_label, y_label].map(|label| match label.char_indices().nth(LONGEST_LABEL) {
            Some((end, _)) => escape(&label[..end]) + "…",
            None => escape(label),
        });
    let (middle, centre, under) = (TOP + SIDE / 2.0, LEFT + SIDE / 2.0, bottom + 38.0);
    svg += &format!("<rect x='{LEFT}' y='{TOP}' width='{SIDE}' height='{SIDE}'/>\n");
    svg += &format!("<text x='{centre}' y='{under}'>{x_label}</text>\n");
    svg += &format!("<text transform='translate(13 {middle}) rotate(-90)'>{y_label}</text>\n");
    svg + marks + "</svg>\n"
}
