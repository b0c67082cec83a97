//! A module imports only from those before it, and only the front ends print.

use std::path::{Path, PathBuf};

const LAYERS: [&str; 16] = [
    "intern", "budget", "num", "poly", "real", "logic", "problem", "write", "proof", "engine",
    "tactic", "strategy", "plugin", "prover", "repl", "cli",
];

fn files_under(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_under(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// The path, the layer and the code, less tests and comments, of each file of the library.
fn sources() -> Vec<(String, usize, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let sources = files_under(root.clone()).into_iter().filter_map(|file| {
        let path = file.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
        let parts: Vec<_> = path.strip_suffix(".rs")?.split('/').collect();
        let is_test = |part: &&str| part.ends_with("tests") || *part == "testing";
        if ["lib", "main"].contains(&parts[0]) || parts.iter().any(is_test) {
            return None;
        }
        let layer = LAYERS.iter().position(|&layer| layer == parts[0]);
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.lines().take_while(|line| !line.ends_with("mod tests {"));
        let code: Vec<_> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
        // Only a module that is compiled for tests alone can import their helpers.
        if code.iter().any(|line| line.starts_with("use crate::testing")) {
            return None;
        }
        Some((
            path.clone(),
            layer.unwrap_or_else(|| panic!("{path} is in no layer")),
            code.join("\n"),
        ))
    });
    sources.collect()
}

#[test]
fn a_module_imports_only_from_the_layers_before_it() {
    let mut breaches = Vec::new();
    for (path, layer, code) in sources() {
        for rest in code.split("crate::").skip(1) {
            let name = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            if !LAYERS[..=layer].contains(&name) {
                breaches.push(format!("{path} uses crate::{name}"));
            }
        }
    }
    assert_eq!(breaches, [""; 0]);
}

#[test]
fn only_the_front_ends_print() {
    let marks = ["println!", "print!", "dbg!", "io::stdout", "io::stderr"];
    let printing = sources().into_iter().filter(|(_, layer, code)| {
        !["repl", "cli"].contains(&LAYERS[*layer]) && marks.iter().any(|mark| code.contains(mark))
    });
    assert_eq!(printing.map(|(path, ..)| path).collect::<Vec<_>>(), [""; 0]);
}
