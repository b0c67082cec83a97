//! The transcripts in the README and in `docs/` are what the program prints.
//!
//! A transcript is a fenced block that is marked `console`, or that has a prompt of the toplevel.
//! A line that starts with `$ ` goes to a shell. One that starts with a prompt goes to the toplevel
//! that the page's latest `$ budan` started. In output, a line `…` stands for any lines, and times
//! and counts of steps are not compared. `BUDAN_UPDATE_DOCS=1 cargo test` rewrites what differs.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{BUDAN, Folder};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A command and what it prints.
#[derive(Clone)]
struct Exchange {
    /// With `$ ` or the prompt.
    input: Vec<String>,
    output: Vec<String>,
    /// The lines of the page that it takes up.
    lines: std::ops::Range<usize>,
}

/// What follows the toplevel's prompt, if `line` starts with one.
fn after_prompt(line: &str) -> Option<&str> {
    let rest = line.strip_prefix("budan")?;
    let rest = if rest.starts_with('[') { rest.split_once(']')?.1 } else { rest };
    rest.strip_prefix("> ")
}

impl Exchange {
    fn shell_command(&self) -> Option<String> {
        Some(self.input.join("\n").strip_prefix("$ ")?.to_owned())
    }

    fn is_unfinished(&self) -> bool {
        let text = self.input.join("\n");
        let Some(command) = after_prompt(&text) else { return text.ends_with('\\') };
        let is_definition = command.starts_with("def") && !command.starts_with("default");
        command.matches(['(', '[']).count() > command.matches([')', ']']).count()
            || command.ends_with(['\\', '/', ';'])
            || is_definition && !command.ends_with(['.', ']', '}', '"'])
    }
}

/// The exchanges in some lines, of which the first has the number `first`.
fn exchanges(lines: &[&str], first: usize) -> Vec<Exchange> {
    let mut found: Vec<Exchange> = Vec::new();
    for (number, &line) in (first..).zip(lines) {
        if line.starts_with("$ ") || after_prompt(line).is_some() {
            found.push(Exchange {
                input: vec![line.into()],
                output: vec![],
                lines: number..number + 1,
            });
        } else if let Some(last) = found.last_mut() {
            let goes_on = last.output.is_empty() && last.is_unfinished();
            if goes_on { &mut last.input } else { &mut last.output }.push(line.into());
            last.lines.end += 1;
        }
    }
    found
}

fn transcripts(lines: &[&str]) -> Vec<Exchange> {
    let fences: Vec<_> = (0..lines.len()).filter(|&at| lines[at].starts_with("```")).collect();
    let blocks = fences.chunks_exact(2).flat_map(|fence| {
        let block = &lines[fence[0] + 1..fence[1]];
        let is_transcript =
            lines[fence[0]] == "```console" || block.iter().any(|l| after_prompt(l).is_some());
        exchanges(if is_transcript { block } else { &[] }, fence[0] + 1)
    });
    blocks.collect()
}

/// Keeps this thread and its children on one core, where a race always has the same winner.
fn use_one_core() {
    // SAFETY: an empty set is all zeros, and the call reads no more than its size.
    #[cfg(target_os = "linux")]
    unsafe {
        let mut cores: libc::cpu_set_t = std::mem::zeroed();
        libc::CPU_SET(libc::sched_getcpu().max(0) as usize, &mut cores);
        libc::sched_setaffinity(0, size_of_val(&cores), &cores);
    }
}

/// The lines that a shell prints for `command`, errors among them.
fn shell(command: &str, folder: &Folder) -> Vec<String> {
    use_one_core();
    let programs = Path::new(BUDAN).parent().unwrap().display();
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1\n{command}")).current_dir(folder.path(""));
    let path = format!("{programs}:{}", std::env::var("PATH").unwrap_or_default());
    let output = shell.env("PATH", path).output().unwrap().stdout;
    String::from_utf8(output).unwrap().lines().map(|line| line.trim_end().to_owned()).collect()
}

/// The exchanges as they go today.
fn replay(written: &[Exchange], folder: &Folder) -> Vec<Exchange> {
    let (mut actual, mut start) = (written.to_vec(), None);
    for index in 0..written.len() {
        let is_toplevel = |at: usize| written.get(at).is_some_and(|e| e.shell_command().is_none());
        let starts_toplevel = |at: usize| {
            let command = written[at].shell_command().unwrap_or_default();
            is_toplevel(at + 1) && (command == "budan" || command.starts_with("budan -"))
        };
        match written[index].shell_command() {
            Some(_) if starts_toplevel(index) => actual[index].output.clear(),
            Some(command) => {
                actual[index].output = shell(&command, folder);
                continue;
            }
            None if start.is_some() => continue,
            None => {}
        }
        let program = start.insert(written[index].shell_command().unwrap_or("budan".into()));
        let until_next =
            (index..written.len()).take_while(|&at| at == index || !starts_toplevel(at));
        let session: Vec<_> = until_next.filter(|&at| is_toplevel(at)).collect();
        let typed =
            |&at: &usize| format!("{}\n", after_prompt(&written[at].input.join("\n")).unwrap());
        let script =
            format!("set jobs 1\nset echo\n{}", session.iter().map(typed).collect::<String>());
        std::fs::write(folder.path(".typed"), script).unwrap();
        let printed = shell(&format!("{program} < .typed"), folder);
        let answers = exchanges(&printed.iter().map(String::as_str).collect::<Vec<_>>(), 0);
        assert_eq!(answers.len(), session.len(), "{}", printed.join("\n"));
        for (at, answer) in session.into_iter().zip(answers) {
            actual[at] = answer;
        }
    }
    actual
}

/// The words of a line, without the numbers that measure time or work.
fn words(line: &str) -> Vec<&str> {
    let all: Vec<_> = line.split_whitespace().collect();
    let is_unit = |at: usize| {
        all.get(at).is_some_and(|word| {
            ["ms", "s", "step", "steps"].contains(&word.trim_end_matches([')', '.', ',']))
        })
    };
    // In a profile, the steps come just before the time.
    let is_kept = |&at: &usize| !is_unit(at) && !is_unit(at + 1) && all.get(at + 2) != Some(&"ms");
    (0..all.len()).filter(is_kept).map(|at| all[at]).collect()
}

fn fits(written: &[String], actual: &[String]) -> bool {
    match (written, actual) {
        ([gap, rest @ ..], _) if gap.trim() == "…" => {
            (0..=actual.len()).any(|n| fits(rest, &actual[n..]))
        }
        ([a, written @ ..], [b, actual @ ..]) => words(a) == words(b) && fits(written, actual),
        _ => written.is_empty() && actual.is_empty(),
    }
}

/// Gives the number of exchanges on the page, and a report on each that is not true.
fn check_page(path: &Path) -> (usize, Vec<String>) {
    let (text, folder) = (std::fs::read_to_string(path).unwrap(), Folder::new());
    let mut lines: Vec<&str> = text.lines().collect();
    for shared in ["examples", "strategies"] {
        std::os::unix::fs::symlink(Path::new(ROOT).join(shared), folder.path(shared)).unwrap();
    }
    let written = transcripts(&lines);
    let (actual, mut reports) = (replay(&written, &folder), Vec::new());
    for (old, new) in written.iter().zip(&actual).rev() {
        let output = if fits(&old.output, &new.output) { &old.output } else { &new.output };
        if old.input != new.input || *output != old.output {
            let now: Vec<_> = new.input.iter().chain(output).map(String::as_str).collect();
            reports.push(format!(
                "{}:{} is now\n{}",
                path.display(),
                old.lines.start + 1,
                now.join("\n")
            ));
            lines.splice(old.lines.clone(), now);
        }
    }
    if !reports.is_empty() && std::env::var_os("BUDAN_UPDATE_DOCS").is_some() {
        std::fs::write(path, lines.join("\n") + "\n").unwrap();
        reports.clear();
    }
    (written.len(), reports)
}

#[test]
fn every_transcript_is_what_the_program_prints() {
    let docs =
        std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let is_page = |path: &PathBuf| path.is_file() && path.extension().is_some_and(|e| e == "md");
    let pages = docs.chain([Path::new(ROOT).join("README.md")]).filter(is_page);
    let (counts, reports): (Vec<_>, Vec<_>) = pages.map(|page| check_page(&page)).unzip();
    assert!(counts.iter().sum::<usize>() > 30);
    let reports = reports.concat();
    assert!(reports.is_empty(), "{}\n\nBUDAN_UPDATE_DOCS=1 rewrites them", reports.join("\n\n"));
}
