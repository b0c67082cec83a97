//! Draws a scene in characters. Braille patterns give each character two by four dots.

use colored::{Color, ColoredString, Colorize};

use super::field::Cell;
use super::{Axis, Grid, Scene};

pub const DOTS: (usize, usize) = (2, 4);
/// The columns beside the picture, for the frame and the labels.
pub const GUTTER: usize = 12;

const COLOURS: [Color; 5] = [Color::Blue, Color::Red, Color::Magenta, Color::Yellow, Color::Cyan];
/// The bit of each dot in a Braille pattern, by rows.
const BITS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
const CURVES_LISTED: usize = 10;

fn colour(curve: usize) -> Color {
    COLOURS[curve % COLOURS.len()]
}

/// Which of `count` equal parts of the axis holds `value`.
fn part(axis: &Axis, value: f64, count: usize) -> Option<usize> {
    let fraction = axis.fraction(value);
    (0.0..=1.0).contains(&fraction).then(|| ((fraction * count as f64) as usize).min(count - 1))
}

pub fn draw(scene: &Scene, grid: &Grid) -> String {
    let (columns, rows, [across, up]) = (grid.width / DOTS.0, grid.height / DOTS.1, &scene.axes);
    let column_of = |x| part(across, x, columns);
    let row_of = |y| part(up, y, rows).map(|part| rows - 1 - part);
    let row_ticks: Vec<_> =
        up.ticks(rows / 3).into_iter().map(|(y, text)| (row_of(y), text)).collect();
    let gutter = row_ticks.iter().map(|(_, text)| text.len()).max().unwrap_or(0);
    let model = scene.model.map(|[x, y]| (row_of(y), column_of(x)));
    let mut lines = vec![scene.heading().bold().to_string()];
    lines.push(format!("{:>gutter$} {}", up.name, format!("┌{}┐", "─".repeat(columns)).dimmed()));
    if up.name.chars().count() > gutter {
        lines.insert(1, up.name.clone());
        lines[2] = format!("{:gutter$} {}", "", format!("┌{}┐", "─".repeat(columns)).dimmed());
    }
    for row in 0..rows {
        let tick = row_ticks.iter().find(|(at, _)| *at == Some(row)).map(|(_, text)| text.as_str());
        let edge = if tick.is_some() { "┤" } else { "│" };
        let mut line = format!("{:>gutter$} {}", tick.unwrap_or(""), edge.dimmed());
        for column in 0..columns {
            let is_upright = |x: Option<f64>| x.and_then(column_of) == Some(column);
            let is_level = |y: Option<f64>| y.and_then(row_of) == Some(row);
            let guide = match (is_upright(Some(0.0)), is_level(Some(0.0))) {
                (true, true) => "┼",
                (true, false) => "│",
                (false, true) => "─",
                _ if across.bounds.into_iter().any(is_upright) => "┊",
                _ if up.bounds.into_iter().any(is_level) => "┈",
                _ => " ",
            };
            let is_model = model == Some((Some(row), Some(column)));
            let mark = if is_model { Some("●".bold()) } else { character(grid, row, column) };
            line += &mark
                .unwrap_or_else(|| if guide == " " { guide.normal() } else { guide.dimmed() })
                .to_string();
        }
        lines.push(format!("{line}{}", "│".dimmed()));
    }
    lines.extend(foot(across, columns, gutter));
    lines.extend(legend(scene, grid).into_iter().map(|entry| format!("{:gutter$}  {entry}", "")));
    lines.join("\n")
}

fn character(grid: &Grid, row: usize, column: usize) -> Option<ColoredString> {
    let dots = (0..DOTS.1).flat_map(|i| (0..DOTS.0).map(move |j| (i, j)));
    let dots: Vec<(u32, Cell)> =
        dots.map(|(i, j)| (BITS[i][j], grid.cell(row * DOTS.1 + i, column * DOTS.0 + j))).collect();
    let curves = dots.iter().fold(0, |bits, (_, cell)| bits | cell.curves);
    let braille = |shown: u64| {
        let drawn = dots.iter().filter(|(_, cell)| cell.curves & shown != 0);
        let braille = char::from_u32(0x2800 + drawn.fold(0, |bits, (bit, _)| bits | bit))?;
        Some(braille.to_string().color(colour(shown.trailing_zeros() as usize)))
    };
    let inside = dots.iter().filter(|(_, cell)| cell.is_inside).count();
    if curves & grid.graphs != 0 {
        braille(curves & grid.graphs)
    } else if dots.iter().any(|(_, cell)| cell.is_on_solution) {
        Some("█".green())
    } else if curves != 0 && inside < dots.len() - 1 {
        braille(curves)
    } else {
        (2 * inside >= dots.len()).then(|| "░".green())
    }
}

/// The bottom of the frame, and the labels under it.
fn foot(across: &Axis, columns: usize, gutter: usize) -> [String; 2] {
    let (mut edge, mut labels) = (vec!['─'; columns], String::new());
    for (x, text) in across.ticks(columns / 7) {
        let Some(column) = part(across, x, columns) else { continue };
        let start = (gutter + 2 + column).saturating_sub(text.len() / 2);
        if labels.is_empty() || start > labels.len() {
            edge[column] = '┬';
            labels = format!("{labels:start$}{text}");
        }
    }
    let edge = format!("└{}┘", String::from_iter(edge));
    [format!("{:gutter$} {} {}", "", edge.dimmed(), across.name), labels]
}

fn legend(scene: &Scene, grid: &Grid) -> Vec<String> {
    let curves = scene.curves.iter().take(CURVES_LISTED).enumerate();
    let mut entries: Vec<_> =
        curves.map(|(i, atom)| format!("{} {atom}", "⠒".color(colour(i)))).collect();
    let more = scene.curves.len().saturating_sub(CURVES_LISTED);
    entries.extend((more > 0).then(|| format!("  and {more} more curves")));
    let marks = [(grid.has_region(), "░"), (grid.has_solution_curve(), "█")];
    let marks: String =
        marks.iter().filter(|(is_used, _)| *is_used).map(|(_, mark)| *mark).collect();
    entries.push(match marks.as_str() {
        "" => "  no solution shows at this scale".into(),
        marks => format!("{} solutions", marks.green()),
    });
    entries.extend(scene.bounds_text().map(|text| format!("{} bounds {text}", "┊".dimmed())));
    entries.extend(scene.model_text().map(|text| format!("{} {text}", "●".bold())));
    entries
}
