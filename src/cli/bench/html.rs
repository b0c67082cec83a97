//! The report as one page, which needs no script and no other file.

use super::plot::{cactus, colour, scatter};
use super::record::Record;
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
.timeout { background: #fff1cc; }
.wrong { background: #fde0dc; font-weight: bold; }
svg { max-width: 100%; font-size: 12px; text-anchor: middle; }
svg .up { text-anchor: end; dominant-baseline: middle; }
path { stroke: #e4e4e4; }
path.even { stroke: #888; stroke-dasharray: 4; }
path.limit { stroke: #b07800; stroke-dasharray: 2 3; }
text.limit { fill: #8a5e00; text-anchor: start; }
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
    page += &format!("<p>{}</p>\n", escape(results.limits().trim_end()));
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
            faster. A hollow dot is a problem that one of the two left unsolved, by a timeout or \
            otherwise. It lies beyond the dotted line of the limit.</p>\n";
        page.extend((1..results.strategies.len()).map(|other| scatter(results, other)));
    }
    page + "<h2>Problems</h2>\n" + &problem_table(results) + "</html>\n"
}

fn problem_table(results: &Results) -> String {
    let titles = ["problem"].iter().chain(&results.strategies);
    let heading = titles.map(|title| cell("th", title)).collect();
    let rows = results.problems.iter().map(|(problem, row)| {
        let outcomes = row.iter().map(|record| record.map_or(cell("td", "not run"), outcome));
        cell("td", problem) + &outcomes.collect::<String>()
    });
    table_of([heading].into_iter().chain(rows))
}

fn outcome(record: &Record) -> String {
    let trial = &record.trial;
    let text =
        format!("{}, {:.3} s", trial.reason.as_ref().unwrap_or(&trial.answer), trial.seconds);
    let (class, text) = if record.contradiction().is_some() {
        ("wrong", format!("{text}, against :status"))
    } else if trial.timed_out() {
        ("timeout", format!("timeout at {} s", record.timeout))
    } else {
        return cell("td", &text);
    };
    format!("<td class='{class}'>{}</td>", escape(&text))
}

/// The first row is the heading.
fn table(rows: &[Vec<String>]) -> String {
    table_of(rows.iter().enumerate().map(|(index, row)| {
        row.iter().map(|text| cell(if index == 0 { "th" } else { "td" }, text)).collect()
    }))
}

fn table_of(rows: impl Iterator<Item = String>) -> String {
    let lines: String = rows.map(|cells| format!("<tr>{cells}</tr>\n")).collect();
    format!("<table>\n{lines}</table>\n")
}

fn cell(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escape(text))
}

/// Text for the inside of an element.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
