//! Draws a scene as SVG. Curves are traced by marching squares.

use std::fmt::Write;

use super::{Grid, Scene};

/// The cells on each side of the grid.
pub const CELLS: usize = 280;
/// The first line of a picture. A file that starts so is overwritten unasked.
pub const MARK: &str = "<!-- Drawn by Budan. -->";

const SCALE: f64 = 2.0;
const SIDE: f64 = CELLS as f64 * SCALE;
const LEFT: f64 = 80.0;
const TOP: f64 = 64.0;
const LINE: f64 = 22.0;
/// Okabe and Ito's palette, which readers with colour blindness can tell apart.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];
const REGION: &str = r##"fill="#bfe7dc""##;
const SOLUTION: &str = r##"fill="none" stroke="#009e73" stroke-width="7" stroke-linecap="round""##;
const BOUND: &str = r##"stroke="#777" stroke-dasharray="5 4""##;
const MODEL: &str = r##"r="5" fill="#000" stroke="#fff" stroke-width="1.5""##;
const CURVES_LISTED: usize = 20;

fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, escaped(content))
}

fn stroke(curve: usize) -> String {
    let colour = COLOURS[curve % COLOURS.len()];
    format!(r#"fill="none" stroke="{colour}" stroke-width="2" stroke-linecap="round""#)
}

fn path(data: &str, attributes: &str) -> String {
    format!(r#"<path d="{data}" {attributes}/>"#)
}

pub fn draw(scene: &Scene, grid: &Grid) -> String {
    let [across, up] = &scene.axes;
    let upright = |x: f64| format!("M{:.1} 0V{SIDE}", across.fraction(x) * SIDE);
    let level = |y: f64| format!("M0 {:.1}H{SIDE}", (1.0 - up.fraction(y)) * SIDE);
    let lines = |xs: &[Option<f64>], ys: &[Option<f64>]| -> String {
        let xs = xs.iter().flatten().filter(|x| across.range.contains(x)).map(|&x| upright(x));
        xs.chain(ys.iter().flatten().filter(|y| up.range.contains(y)).map(|&y| level(y))).collect()
    };
    let mut parts =
        vec![text(0.0, -36.0, r#"font-size="16" font-weight="bold""#, &scene.heading())];
    parts.push(path(&region(grid), REGION));
    for (x, label) in across.ticks(9) {
        parts.push(path(&upright(x), r##"stroke="#000" stroke-opacity="0.07""##));
        parts.push(text(across.fraction(x) * SIDE, SIDE + 18.0, r#"text-anchor="middle""#, &label));
    }
    for (y, label) in up.ticks(9) {
        parts.push(path(&level(y), r##"stroke="#000" stroke-opacity="0.07""##));
        parts.push(text(-8.0, (1.0 - up.fraction(y)) * SIDE + 4.0, r#"text-anchor="end""#, &label));
    }
    parts.push(path(&lines(&[Some(0.0)], &[Some(0.0)]), r##"stroke="#444""##));
    parts.push(path(&lines(&across.bounds, &up.bounds), BOUND));
    let traces: Vec<_> =
        grid.corners.iter().map(|(curve, values)| (*curve, trace(grid, values))).collect();
    let of_equations = traces.iter().filter(|(curve, _)| grid.equations >> curve & 1 == 1);
    parts.extend(of_equations.map(|(_, (_, solutions))| path(solutions, SOLUTION)));
    parts.extend(traces.iter().map(|(curve, (all, _))| path(all, &stroke(*curve))));
    parts.push(format!(r##"<rect width="{SIDE}" height="{SIDE}" fill="none" stroke="#444"/>"##));
    if let Some([x, y]) =
        scene.model.filter(|[x, y]| across.range.contains(x) && up.range.contains(y))
    {
        let (x, y) = (across.fraction(x) * SIDE, (1.0 - up.fraction(y)) * SIDE);
        parts.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" {MODEL}/>"#));
    }
    parts.push(text(SIDE, SIDE + 38.0, r#"text-anchor="end" font-style="italic""#, &across.name));
    parts.push(text(0.0, -9.0, r#"font-style="italic""#, &up.name));
    let legend = legend(scene, grid);
    for (row, (sample, label)) in legend.iter().enumerate() {
        let (y, label) = (SIDE + 56.0 + LINE * row as f64, text(36.0, 4.0, "", label));
        parts.push(format!(r#"<g transform="translate(0 {y})">{sample}{label}</g>"#));
    }
    parts.retain(|part| !part.starts_with(r#"<path d="""#));
    let (width, height) = (LEFT + SIDE + 40.0, TOP + SIDE + 62.0 + LINE * legend.len() as f64);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">
<title>{}</title>
<rect width="100%" height="100%" fill="#fff"/>
<g transform="translate({LEFT} {TOP})">
{}
</g>
</svg>
"##,
        escaped(&scene.heading()),
        parts.join("\n")
    )
}

/// Samples and what they mean.
fn legend(scene: &Scene, grid: &Grid) -> Vec<(String, String)> {
    let dash = |attributes: &str| path("M0 0H26", attributes);
    let curves = scene.curves.iter().take(CURVES_LISTED).enumerate();
    let mut entries: Vec<_> =
        curves.map(|(curve, atom)| (dash(&stroke(curve)), atom.clone())).collect();
    let more = scene.curves.len().saturating_sub(CURVES_LISTED);
    entries.extend((more > 0).then(|| (String::new(), format!("and {more} more curves"))));
    entries
        .extend(grid.has_region().then(|| (path("M0 -7h26v14h-26z", REGION), "solutions".into())));
    entries.extend(grid.has_solution_curve().then(|| (dash(SOLUTION), "solutions".into())));
    if !grid.has_region() && !grid.has_solution_curve() {
        entries.push((String::new(), "no solution shows at this scale".into()));
    }
    entries.extend(scene.bounds_text().map(|text| (dash(BOUND), format!("bounds {text}"))));
    entries.extend(scene.model_text().map(|text| (format!(r#"<circle cx="13" {MODEL}/>"#), text)));
    entries
}

/// A rectangle for each run of cells in a row that are inside.
fn region(grid: &Grid) -> String {
    let mut data = String::new();
    for (row, cells) in grid.cells.chunks(grid.width).enumerate() {
        let mut x = 0.0;
        for run in cells.chunk_by(|a, b| a.is_inside == b.is_inside) {
            let width = run.len() as f64 * SCALE;
            if run[0].is_inside {
                let _ = write!(data, "M{x} {}h{width}v{SCALE}h-{width}z", row as f64 * SCALE);
            }
            x += width;
        }
    }
    data
}

/// The segments along which `values` is zero, and those of them that are solutions.
fn trace(grid: &Grid, values: &[f64]) -> (String, String) {
    const CORNERS: [(f64, f64); 4] = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
    let (mut all, mut solutions) = (String::new(), String::new());
    for (row, column) in
        (0..grid.height).flat_map(|row| (0..grid.width).map(move |column| (row, column)))
    {
        let (cell, corners) = (grid.cell(row, column), grid.around(values, row, column));
        if cell.curves == 0 {
            continue;
        }
        let crossing = |edge: usize| {
            let (a, b) = (corners[edge], corners[(edge + 1) % 4]);
            let ((x0, y0), (x1, y1), t) = (CORNERS[edge], CORNERS[(edge + 1) % 4], a / (a - b));
            let (x, y) = (column as f64 + x0 + t * (x1 - x0), row as f64 + y0 + t * (y1 - y0));
            ((a > 0.0) != (b > 0.0) && t.is_finite())
                .then(|| format!("{:.1} {:.1}", x * SCALE, y * SCALE))
        };
        for ends in (0..4).filter_map(crossing).collect::<Vec<_>>().chunks_exact(2) {
            let segment = format!("M{}L{}", ends[0], ends[1]);
            all += &segment;
            if cell.is_on_solution {
                solutions += &segment;
            }
        }
    }
    (all, solutions)
}
