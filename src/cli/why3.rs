//! `budan why3`: the drivers and the configuration that make Budan a prover of Why3.

use std::path::{Path, PathBuf};

use crate::problem::Diagnostic;
use crate::write::file;

use super::output::{self, Status};

const FILES: [(&str, &str); 3] = [
    ("budan.gen", include_str!("../../why3/budan.gen")),
    ("budan.drv", include_str!("../../why3/budan.drv")),
    ("budan-quantified.drv", include_str!("../../why3/budan-quantified.drv")),
];

/// Each prover's shortcut, which is also its driver's name, and its alternative.
const PROVERS: [(&str, &str); 2] = [("budan", ""), ("budan-quantified", "quantified")];

#[derive(clap::Args)]
pub struct Why3 {
    /// Where to keep the drivers
    folder: PathBuf,
}

impl Why3 {
    pub fn run(self) -> Result<Status, Diagnostic> {
        let unwritable = |cause| file::unwritable(&self.folder, &cause);
        std::fs::create_dir_all(&self.folder).map_err(unwritable)?;
        let folder = self.folder.canonicalize().map_err(unwritable)?;
        let lost = |cause| Diagnostic::new(format!("cannot find this program's file: {cause}"));
        let sections = configuration(&std::env::current_exe().map_err(lost)?, &folder)?;
        for (name, text) in FILES {
            file::write_file(&folder.join(name), text.as_bytes())?;
        }
        output::answer(sections.trim_end());
        Ok(Status::Success)
    }
}

fn configuration(program: &Path, folder: &Path) -> Result<String, Diagnostic> {
    // Why3 splits a command into words as a shell does, and then replaces what follows a `%`.
    let program = quoted(&text(program)?.replace('%', "%%"));
    // Why3 enforces the limits itself, and its 0 for "none" is no value of Budan's options.
    let command = quoted(&format!("{program} check --jobs 1 -"));
    let (folder, version) = (text(folder)?, env!("CARGO_PKG_VERSION"));
    let section = |(shortcut, alternative)| {
        let driver = quoted(&format!("{folder}/{shortcut}.drv"));
        format!(
            "\n[prover]\nname = \"Budan\"\nversion = \"{version}\"\nalternative = \"{alternative}\"\n\
             shortcut = \"{shortcut}\"\ndriver = {driver}\ncommand = {command}\n"
        )
    };
    Ok(PROVERS.map(section).concat())
}

fn text(path: &Path) -> Result<&str, Diagnostic> {
    let text = path.to_str().filter(|text| !text.contains(char::is_control));
    text.ok_or_else(|| {
        Diagnostic::new(format!("Why3's configuration cannot hold the path {path:?}"))
    })
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_stay_text() {
        let lines = configuration(Path::new(r#"/a "b"/100%t/budan"#), Path::new(r"/c\d")).unwrap();
        assert!(lines.contains(r#"command = "\"/a \\\"b\\\"/100%%t/budan\" check "#), "{lines}");
        assert!(lines.contains(r#"driver = "/c\\d/budan.drv""#), "{lines}");
        assert!(configuration(Path::new("/budan"), Path::new("/a\n[main]")).is_err());
    }
}
