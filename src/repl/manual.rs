//! Keeps the reference pages in `docs/` in step with the tables that `help` reads.
//!
//! `BUDAN_UPDATE_DOCS=1 cargo test` rewrites what is out of date.

use std::fmt::Write;

use crate::strategy::{Library, MEASURES, describe};

use super::command::Topic;
use super::options::SETTINGS;
use super::reference::{Entry, default_of, entries, signature};

/// Compares `text` with what stands in `page` between the marks for `name`.
fn keep_current(page: &str, name: &str, text: &str) {
    let path = format!("{}/docs/{page}", env!("CARGO_MANIFEST_DIR"));
    let old = std::fs::read_to_string(&path).unwrap().replace('\r', "");
    let (opening, closing) = (format!("<!-- generated: {name} -->\n"), "<!-- end -->");
    let start = old.find(&opening).expect("the page has the mark") + opening.len();
    let end = start + old[start..].find(closing).expect("the mark is closed");
    let new = format!("{}{}\n{}", &old[..start], text.trim_end(), &old[end..]);
    if std::env::var_os("BUDAN_UPDATE_DOCS").is_some() {
        return std::fs::write(path, new).unwrap();
    }
    assert!(
        old == new,
        "docs/{page} is out of date: run `BUDAN_UPDATE_DOCS=1 cargo test --lib manual`"
    );
}

/// Help text as Markdown, where `*`, `_`, `\` and `<` outside backquotes would be markup.
fn prose(text: &str) -> String {
    let escape = |(index, part): (usize, &str)| match index % 2 {
        0 => ["\\", "*", "_", "<", "["]
            .iter()
            .fold(part.to_owned(), |s, c| s.replace(c, &format!("\\{c}"))),
        _ => part.to_owned(),
    };
    text.split('`').enumerate().map(escape).collect::<Vec<_>>().join("`")
}

fn cell(text: &str) -> String {
    prose(text).replace('|', "\\|")
}

#[test]
fn the_page_of_tactics_is_current() {
    let library = Library::shipped();
    let mut text = String::from("| Group | Tactic | Does |\n|---|---|---|\n");
    let specs = || library.tactics().iter().map(|tactic| tactic.spec());
    for (title, members) in crate::tactic::GROUPS {
        for (index, tactic) in members().iter().enumerate() {
            let (title, spec) = (if index == 0 { title } else { "" }, tactic.spec());
            let summary = cell(spec.summary);
            writeln!(text, "| {title} | [`{0}`](#{0}) | {summary} |", spec.name).unwrap();
        }
    }
    for spec in specs() {
        let mut help =
            format!("`{}`. {}. {}", signature(spec), prose(spec.summary), prose(spec.help));
        if !spec.aliases.is_empty() {
            write!(help, " Also written `{}`.", spec.aliases.join("`, `")).unwrap();
        }
        writeln!(text, "\n## {}\n\n{help}\n", spec.name).unwrap();
        if !spec.params.is_empty() {
            text += "| Parameter | Takes | Default | Meaning |\n|---|---|---|---|\n";
            for param in spec.params {
                let (takes, default) =
                    (describe(&param.kind), default_of(param).unwrap_or_default());
                writeln!(text, "| `{}` | {takes} | {default} | {} |", param.name, cell(param.help))
                    .unwrap();
            }
            text += "\n";
        }
        writeln!(text, "```text\nassert {}\ne1 {}\n```", spec.example.goal, spec.example.strategy)
            .unwrap();
    }
    keep_current("tactics.md", "tactics", &text);
}

#[test]
fn the_page_of_commands_is_current() {
    let mut text = String::new();
    for (topic, title) in Topic::TITLES {
        writeln!(text, "### {title}\n\n| Command | Does |\n|---|---|").unwrap();
        for Entry { usage, summary, details, .. } in entries().filter(|entry| entry.topic == topic)
        {
            let help = cell(format!("{summary}. {details}").replace('\n', " ").trim_end());
            writeln!(text, "| `{}` | {help} |", usage.replace('|', "\\|")).unwrap();
        }
        text += "\n";
    }
    text += "### Options\n\n| Option | Meaning |\n|---|---|\n";
    for setting in SETTINGS {
        writeln!(text, "| `{}` | {} |", setting.name, cell(setting.help)).unwrap();
    }
    keep_current("toplevel.md", "commands", &text);
}

#[test]
fn the_table_of_measures_is_current() {
    let rows = MEASURES.iter().map(|m| format!("| `{}` | {} |\n", m.name, cell(m.meaning)));
    let text = format!("| Measure | Counts |\n|---|---|\n{}", rows.collect::<String>());
    keep_current("language.md", "measures", &text);
}
