//! Results by problem and strategy, and the figures that compare the strategies.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::cli::trial::mean_time;

use super::record::Record;

pub const MEAN_NOTE: &str = "The mean is geometric, shifted by 10 ms. An unsolved problem counts \
    as twice the time limit.";

pub struct Results<'a> {
    records: &'a [Record],
    pub strategies: Vec<&'a str>,
    /// For each problem, the latest record of each strategy.
    pub problems: BTreeMap<&'a str, Vec<Option<&'a Record>>>,
}

impl<'a> Results<'a> {
    pub fn new(records: &'a [Record]) -> Self {
        let mut strategies = Vec::new();
        for record in records {
            if !strategies.contains(&record.strategy.as_str()) {
                strategies.push(record.strategy.as_str());
            }
        }
        let mut problems = BTreeMap::new();
        for record in records {
            let row = problems.entry(record.problem.as_str());
            let row = row.or_insert_with(|| vec![None; strategies.len()]);
            if let Some(column) = strategies.iter().position(|&name| name == record.strategy) {
                row[column] = Some(record);
            }
        }
        Results { records, strategies, problems }
    }

    pub fn column(&self, strategy: usize) -> impl Iterator<Item = &'a Record> {
        self.problems.values().filter_map(move |row| row[strategy])
    }

    /// A heading, and a row for each strategy.
    pub fn totals(&self) -> Vec<Vec<String>> {
        let heading =
            ["strategy", "problems", "solved", "sat", "unsat", "unique", "errors", "mean ms"];
        let solved = |record: &Option<&Record>| record.is_some_and(|r| r.trial.is_solved());
        let rows = self.strategies.iter().enumerate().map(|(index, name)| {
            let answered = |word| self.column(index).filter(|r| r.trial.answer == word).count();
            let own = || self.problems.values().filter(|row| solved(&row[index]));
            let unique = own().filter(|row| row.iter().filter(|r| solved(r)).count() == 1).count();
            let (all, errors) = (self.column(index).count(), answered("error"));
            let counts = [all, own().count(), answered("sat"), answered("unsat"), unique, errors];
            let mean = format!("{:.1}", 1e3 * mean_time(self.column(index).map(Record::cost)));
            [one_line(name)]
                .into_iter()
                .chain(counts.map(|n| n.to_string()))
                .chain([mean])
                .collect()
        });
        [heading.map(String::from).into()].into_iter().chain(rows).collect()
    }

    /// A heading, and a row for each folder, if there are several.
    pub fn families(&self) -> Option<Vec<Vec<String>>> {
        let mut families: BTreeMap<&Path, Vec<_>> = BTreeMap::new();
        for (problem, row) in &self.problems {
            families
                .entry(Path::new(problem).parent().unwrap_or(Path::new("")))
                .or_default()
                .push(row);
        }
        let heading = ["solved (mean ms)", "problems"].iter().chain(&self.strategies);
        let rows = families.iter().map(|(folder, rows)| {
            let cells = (0..self.strategies.len()).map(|index| {
                let records = || rows.iter().filter_map(|row| row[index]);
                let solved = records().filter(|record| record.trial.is_solved()).count();
                format!("{solved} ({:.1})", 1e3 * mean_time(records().map(Record::cost)))
            });
            let name = one_line(&folder.display().to_string());
            [name, rows.len().to_string()].into_iter().chain(cells).collect()
        });
        let heading = heading.map(|title| one_line(title)).collect();
        (families.len() > 1).then(|| [heading].into_iter().chain(rows).collect())
    }

    pub fn table(&self) -> String {
        let tables = self.families().into_iter().chain([self.totals()]);
        tables.map(|rows| aligned(&rows) + "\n").collect::<String>() + &self.limits() + MEAN_NOTE
    }

    /// The different time limits in seconds, from the least.
    pub fn time_limits(&self) -> Vec<f64> {
        let mut limits: Vec<_> = self.records.iter().map(|record| record.timeout).collect();
        limits.sort_by(f64::total_cmp);
        limits.dedup();
        limits
    }

    /// A line that gives the limits, and how often each strategy ran out of time.
    pub fn limits(&self) -> String {
        if self.records.is_empty() {
            return String::new();
        }
        let times: Vec<_> = self.time_limits().iter().map(|limit| format!("{limit} s")).collect();
        let sizes: BTreeSet<_> = self.records.iter().filter_map(|record| record.memory).collect();
        let sizes: Vec<_> = sizes.iter().map(|size| format!("{size} MiB")).collect();
        let limits = [times, sizes].map(|limits| limits.join(" or "));
        let limits: Vec<_> = limits.into_iter().filter(|limit| !limit.is_empty()).collect();
        let timeouts = self.strategies.iter().enumerate().filter_map(|(index, name)| {
            let count = self.column(index).filter(|record| record.trial.timed_out()).count();
            (count > 0).then(|| format!("{count} by `{}`", one_line(name)))
        });
        let timeouts = timeouts.reduce(|all, one| all + ", " + &one).unwrap_or("none".into());
        format!("The limit is {} for each problem. Timeouts: {timeouts}.\n", limits.join(" and "))
    }

    /// The answers that contradict each other, or a problem's `:status`.
    pub fn disagreements(&self) -> Vec<String> {
        let mut by_problem: BTreeMap<&str, Vec<&Record>> = BTreeMap::new();
        for record in self.records {
            by_problem.entry(&record.problem).or_default().push(record);
        }
        let conflicts = by_problem.into_iter().filter_map(|(problem, records)| {
            let mut pairs = records.iter().flat_map(|a| records.iter().map(move |b| [a, b]));
            let pair = pairs.find(|[a, b]| a.trial.contradicts(&b.trial))?;
            let [a, b] = pair.map(|r| format!("`{}` says {}", r.strategy, r.trial.answer));
            Some(format!("the answers disagree on {problem}: {a}, and {b}"))
        });
        conflicts.chain(self.records.iter().filter_map(Record::contradiction)).collect()
    }

    /// What makes the comparison less than fair.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for (problem, row) in &self.problems {
            let failed = row.iter().flatten().find(|record| record.trial.answer == "error");
            let reason = failed.and_then(|record| record.trial.reason.as_ref());
            warnings.extend(reason.map(|reason| one_line(&format!("{problem}: {reason}"))));
        }
        let partial = self.problems.values().filter(|row| row.iter().any(Option::is_none)).count();
        if partial > 0 {
            warnings.push(format!("{partial} of the problems lack a result for some strategy"));
        }
        if self.time_limits().len() > 1 {
            warnings.push("the results have different time limits".into());
        }
        warnings
    }
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The first column to the left, and the others to the right.
fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<_> = (0..rows[0].len()).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let rest =
            row.iter().zip(&widths).skip(1).map(|(cell, &width)| format!("  {cell:>width$}"));
        format!("{:<2$}{}\n", row[0], rest.collect::<String>(), widths[0])
    };
    rows.iter().map(line).collect()
}
