//! A module imports only from those before it, imports make no circle, and only the front ends print.

use std::collections::{BTreeMap, BTreeSet};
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

/// Reads a path or a `use` tree from the front of `text`, and adds each path that it names.
fn read_tree(text: &mut &str, mut path: Vec<String>, found: &mut Vec<Vec<String>>) {
    loop {
        if let Some(rest) = text.strip_prefix('{') {
            *text = rest;
            loop {
                *text = text.trim_start();
                if !text.starts_with('}') {
                    read_tree(text, path.clone(), found);
                }
                let (entry, rest) = text.split_at(text.find([',', '}']).unwrap() + 1);
                *text = rest;
                if entry.ends_with('}') {
                    return;
                }
            }
        }
        let length = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
        match &text[..length] {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" | "" => {}
            name => path.push(name.to_owned()),
        }
        *text = &text[length..];
        match text.strip_prefix("::") {
            Some(rest) => *text = rest,
            None => return found.push(path),
        }
    }
}

/// The paths in `code` that follow `mark`, from the root of the crate.
fn paths_after(mark: &str, code: &str, module: &[String]) -> Vec<Vec<String>> {
    let mut found = Vec::new();
    for (at, _) in code.match_indices(mark).filter(|&(at, _)| !code[..at].ends_with("::")) {
        let start = if mark.ends_with("::") { at } else { at + mark.len() };
        read_tree(&mut &code[start..], module.to_vec(), &mut found);
    }
    found
}

/// For each part of `layer`, the other parts that it imports from. `part` names the part that a
/// path below the layer belongs to. What the layer exports belongs to the part that defines it.
fn imports(layer: &str, part: fn(&[String]) -> String) -> BTreeMap<String, BTreeSet<String>> {
    let mut sources = sources();
    sources.retain(|source| LAYERS[source.1] == layer);
    let top = &sources.iter().find(|source| source.0 == format!("{layer}/mod.rs")).unwrap().2;
    let exports =
        ["\npub use ", "\npub(crate) use "].map(|mark| paths_after(mark, top, &[])).concat();
    let mut imports: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (file, _, code) in &sources {
        let module = file.trim_end_matches(".rs").trim_end_matches("/mod");
        let module: Vec<_> = module.split('/').map(String::from).collect();
        let paths = ["crate::", "super::"].map(|mark| paths_after(mark, code, &module)).concat();
        let below = paths.iter().filter_map(|path| path.strip_prefix(&module[..1]));
        let used = below.map(|path| {
            part(exports.iter().find(|export| export.last() == path.first()).map_or(path, |e| e))
        });
        let own = part(&module[1..]);
        imports.entry(own.clone()).or_default().extend(used.filter(|part| *part != own));
    }
    imports
}

/// What is left when the parts that lie on no circle are taken away, from both ends.
fn circles(mut imports: BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    while let Some(free) = imports.iter().find_map(|(part, used)| {
        let uses = used.iter().any(|other| imports.contains_key(other));
        let is_used = imports.values().any(|others| others.contains(part));
        (!uses || !is_used).then(|| part.clone())
    }) {
        imports.remove(&free);
    }
    imports.iter().map(|(part, used)| format!("{part} uses {used:?}")).collect()
}

#[test]
fn the_engines_import_each_other_in_no_circle() {
    let mut imports = imports("engine", |path| path.first().cloned().unwrap_or_default());
    assert!(["cell", "fact", "sat"].iter().all(|part| imports["mcsat"].contains(*part)));
    assert_eq!(circles(imports.clone()), [""; 0]);
    imports.get_mut("cell").unwrap().insert("mcsat".into());
    assert_eq!(circles(imports).len(), 2);
}

#[test]
fn the_framework_the_kit_and_the_groups_of_tactics_import_each_other_in_no_circle() {
    let imports = imports("tactic", |path| match path {
        [folder, group, ..] if folder == "library" => format!("library/{group}"),
        [folder, ..] if folder == "library" || folder == "kit" => folder.clone(),
        _ => "framework".into(),
    });
    assert_eq!(imports["framework"], BTreeSet::new());
    assert_eq!(imports["kit"], BTreeSet::from(["framework".into()]));
    assert!(imports["library/ideals"].contains("kit"));
    assert_eq!(circles(imports), [""; 0]);
}
