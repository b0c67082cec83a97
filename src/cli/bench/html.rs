//! The report as one page, which needs no script and no other file.

use super::plot::{cactus, colour, scatter};
use super::summary::{MEAN_NOTE, Results};

const HEAD: &str = "<!DOCTYPE html>
<html lang='en'>
<meta charset='utf-8'>
<meta name='viewport' content='width=device-width'>
<title>Budan: strategies compared</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em; }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; }
th, td { padding: .2em .8em; text-align: right; border-bottom: 1px solid #ddd; }
th:first-child, td:first-child { text-align: left; overflow-wrap: anywhere; }
.alarm { background: #fde0dc; padding: .5em 1em; }
svg { max-width: 100%; font-size: 12px; text-anchor: middle; }
svg .up { text-anchor: end; dominant-baseline: middle; }
path { stroke: #e4e4e4; }
path.even { stroke: #888; stroke-dasharray: 4; }
rect { fill: none; stroke: #888; }
polyline { fill: none; stroke-width: 2; }
circle { fill-opacity: .5; }
</style>
<h1>Strategies compared</h1>
";

pub fn report(results: &Results) -> String {
    let mut page = HEAD.to_owned();
    for disagreement in results.disagreements() {
        page += &format!("<p class='alarm'>Error: {}</p>\n", escape(&disagreement));
    }
    page += &table(&results.totals());
    page.extend(results.families().map(|rows| table(&rows)));
    page += &format!("<p>{MEAN_NOTE}</p>\n");
    for warning in results.warnings() {
        page += &format!("<p>Warning: {}</p>\n", escape(&warning));
    }
    page += "<h2>Cactus plot</h2>\n<p>Lower and further right is better.</p>\n<p>";
    for (index, name) in results.strategies.iter().enumerate() {
        page += &format!("<b style='color: {}'>━━</b> {}<br>\n", colour(index), escape(name));
    }
    page += &format!("</p>\n{}", cactus(results));
    if results.strategies.len() > 1 {
        page += "<h2>Scatter plots</h2>\n<p>Below the diagonal, the strategy on the upright axis is \
            faster. A hollow dot is a problem that one of the two left unsolved.</p>\n";
        page.extend((1..results.strategies.len()).map(|other| scatter(results, other)));
    }
    page + "<h2>Problems</h2>\n" + &table(&problem_rows(results)) + "</html>\n"
}

fn problem_rows(results: &Results) -> Vec<Vec<String>> {
    let heading = ["problem"].iter().chain(&results.strategies).map(|&title| title.to_owned());
    let rows = results.problems.iter().map(|(&problem, row)| {
        let cells = row.iter().map(|record| match record.map(|record| &record.trial) {
            Some(trial) => {
                let outcome = trial.reason.as_ref().unwrap_or(&trial.answer);
                format!("{outcome}, {:.3} s", trial.seconds)
            }
            None => "not run".to_owned(),
        });
        [problem.to_owned()].into_iter().chain(cells).collect()
    });
    [heading.collect()].into_iter().chain(rows).collect()
}

fn table(rows: &[Vec<String>]) -> String {
    let lines = rows.iter().enumerate().map(|(index, row)| {
        let tag = if index == 0 { "th" } else { "td" };
        let cells: String =
            row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
        format!("<tr>{cells}</tr>\n")
    });
    format!("<table>\n{}</table>\n", lines.collect::<String>())
}

/// Text for the inside of an element.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
