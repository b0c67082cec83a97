//! Results as JSON lines and as CSV.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::cli::output;
use crate::cli::trial::Trial;
use crate::problem::{Diagnostic, Source};
use crate::write::file::{self, unwritable};

const VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    version: u32,
    pub problem: String,
    pub strategy: String,
    /// The place of the strategy among those of its run, from 0.
    pub position: usize,
    #[serde(flatten)]
    pub trial: Trial,
    /// In seconds.
    pub timeout: f64,
    /// The limit in MiB.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub memory: Option<u32>,
    /// The problem's `:status`: a word for each `check-sat`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub status: Option<String>,
    /// A hash of the problem, the definitions and the limits. A result is reused only if it matches.
    setup: String,
}

impl Record {
    pub fn new(key: [String; 3], position: usize, timeout: Duration, trial: Trial) -> Self {
        let ([problem, strategy, setup], timeout) = (key, timeout.as_secs_f64());
        let (version, memory, status) = (VERSION, None, None);
        Record { version, problem, strategy, position, trial, timeout, memory, status, setup }
    }

    pub fn key(&self) -> [String; 3] {
        [self.problem.clone(), self.strategy.clone(), self.setup.clone()]
    }

    /// Its time in seconds, or twice the limit if it is not solved.
    pub fn cost(&self) -> f64 {
        if self.trial.is_solved() { self.trial.seconds } else { 2.0 * self.timeout }
    }

    /// How its answer contradicts the problem's `:status`, if it does.
    pub fn contradiction(&self) -> Option<String> {
        let (Record { problem, strategy, .. }, status) = (self, self.status.as_ref()?);
        let (check, answer) = self.trial.first_conflict(status)?;
        let stated = status.split(' ').nth(check)?;
        let place = match status.contains(' ') {
            true => format!("check {} of {problem}", check + 1),
            false => problem.clone(),
        };
        Some(format!("`{strategy}` says {answer} on {place}, whose `:status` is {stated}"))
    }

    pub fn json(&self) -> String {
        serde_json::to_string(self).expect("a record has no map in it")
    }
}

/// The results in a file, less those that a later line replaces.
pub fn read_latest(path: &Path) -> Result<Vec<Record>, Diagnostic> {
    let (mut records, mut seen) = (read(path)?, FxHashSet::default());
    records.reverse();
    records.retain(|record| seen.insert((record.problem.clone(), record.strategy.clone())));
    records.reverse();
    Ok(records)
}

/// Reads JSON lines. A line that a killed run left unfinished is passed over.
fn read(path: &Path) -> Result<Vec<Record>, Diagnostic> {
    let source = Source::read(path)?;
    let (mut records, mut start) = (Vec::new(), 0);
    for line in source.text.split_inclusive('\n') {
        let span = start..start + line.len();
        start = span.end;
        let fault = match serde_json::from_str::<Record>(line.trim()) {
            Ok(record) if record.version == VERSION => {
                records.push(record);
                continue;
            }
            Ok(record) => format!("its format has version {}, not {VERSION}", record.version),
            Err(_) if line.trim().is_empty() => continue,
            Err(error) if error.is_eof() && line.trim() != "{" && line.starts_with('{') => {
                output::remark(format!("warning: {} has an unfinished line", source.name));
                continue;
            }
            Err(error) => error.to_string(),
        };
        let error = Diagnostic::new(format!("this is not a result of `budan bench`: {fault}"));
        return Err(error.at(span).in_source(&source));
    }
    Ok(records)
}

/// The file that takes each result as it comes, if there is one.
pub struct Log(Option<(File, PathBuf)>);

impl Log {
    /// Also gives the results that the file holds.
    pub fn open(path: Option<&Path>) -> Result<(Self, Vec<Record>), Diagnostic> {
        let Some(path) = path else { return Ok((Log(None), Vec::new())) };
        let mut earlier = Vec::new();
        if path.is_file() {
            // Written afresh, so that what is added follows a whole line in the same encoding.
            earlier = read(path)?;
            let lines: String = earlier.iter().map(|record| record.json() + "\n").collect();
            file::write_file(path, lines.as_bytes())?;
        }
        let file = File::options().create(true).append(true).open(path);
        Ok((Log(Some((file.map_err(|error| unwritable(path, &error))?, path.to_owned()))), earlier))
    }

    pub fn add(&mut self, record: &Record) -> Result<(), Diagnostic> {
        let Some((file, path)) = &mut self.0 else { return Ok(()) };
        file.write_all((record.json() + "\n").as_bytes()).map_err(|error| unwritable(path, &error))
    }
}

pub fn csv(records: &[Record]) -> String {
    let rows = records.iter().map(|Record { problem, strategy, trial, timeout, .. }| {
        let reason = trial.reason.as_deref().unwrap_or_default();
        let texts = [problem.as_str(), strategy, &trial.answer, reason].map(field).join(",");
        format!("{texts},{},{},{timeout}\n", trial.seconds, trial.cpu_seconds)
    });
    "problem,strategy,answer,reason,seconds,cpu_seconds,timeout\n".to_owned()
        + &rows.collect::<String>()
}

/// Quoted as RFC 4180 says. What a spreadsheet would take for a formula gets an apostrophe first.
fn field(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}
