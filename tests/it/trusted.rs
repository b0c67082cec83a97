//! The trusted base is the list of modules in `examples/checker/main.rs`, which the compiler holds
//! closed. These tests hold it small, and keep the manual's table in step with it.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use crate::support::BUDAN;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const LIST: &str = "examples/checker/main.rs";
const MAX_LINES: usize = 9_000;

/// The rows of the manual's table. A file belongs to the first row whose path it starts with.
const PARTS: [(&str, &str); 9] = [
    ("src/proof", "The checker and the format."),
    ("src/problem/smtlib", "Which questions an SMT-LIB file asks."),
    ("src/problem", "Decoding, and which question a goal asks under which provisos."),
    ("grammar", "The syntax of formulas, and of the strategies that are passed over."),
    ("src/logic", "Multiplies terms out, names what is not polynomial, and states its axioms."),
    ("src/poly", "Sums, products, exact division and evaluation of polynomials."),
    ("src/num", "Integers, rationals and intervals."),
    ("src/intern.rs", "Equal formulas are recognised by address."),
    ("src/budget", "Counts work. A limit can stop a check, and cannot pass one."),
];

fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(path)).unwrap().replace('\r', "")
}

/// The lines of a file, less blank lines, comments and the tests at its end.
fn code(path: &str) -> Vec<String> {
    let text = read(path);
    let starts = ["#[cfg(test)]\nmod tests {\n", "#[cfg(test)]\npub mod tests {\n"];
    let (code, tests) = starts.iter().find_map(|s| text.split_once(s)).unwrap_or((&text, "}\n"));
    let last_line = tests.lines().skip_while(|line| *line != "}");
    assert_eq!(last_line.count(), 1, "{path} has code after its tests");
    let lines = code.lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with("//")).map(String::from).collect()
}

/// The files that `file` brings in, directly or not. Its modules are in `folder`.
fn files_of(file: &str, folder: &str) -> Vec<String> {
    let (mut files, mut folders, mut before) = (Vec::new(), vec![folder.to_owned()], "");
    let quoted = |line: &str, start| Some(line.strip_prefix(start)?.split('"').next()?.to_owned());
    for line in &code(file) {
        let is_hidden = line.contains("include!") || file != LIST && line.contains("#[path");
        assert!(!is_hidden, "{file} brings in code that is not counted");
        files.extend(quoted(line, "#[grammar = \""));
        let words: Vec<_> = line.split(' ').skip_while(|word| word.starts_with("pub")).collect();
        let place = |name: &str| {
            let usual = format!("{}/{}", folders.last().unwrap(), name.trim_end_matches(';'));
            quoted(before, "#[path = \"../../").unwrap_or(usual)
        };
        match words[..] {
            ["mod", _] if before == "#[cfg(test)]" => {}
            ["mod", name] => {
                let place = place(name);
                let stem = place.trim_end_matches(".rs").trim_end_matches("/mod");
                let is_folder = Path::new(ROOT).join(stem).join("mod.rs").exists();
                let child = format!("{stem}{}.rs", if is_folder { "/mod" } else { "" });
                files.extend(files_of(&child, stem));
                files.push(child);
            }
            ["mod", name, "{"] => folders.push(place(name)),
            ["}"] if folders.len() > 1 => drop(folders.pop()),
            _ => {}
        }
        before = line;
    }
    files
}

fn trusted_files() -> Vec<String> {
    let mut files = files_of(LIST, "examples/checker");
    files.sort();
    files
}

fn size(files: &[String]) -> usize {
    files.iter().map(|file| code(file).len()).sum()
}

#[test]
fn the_trusted_base_is_within_its_cap() {
    let lines = size(&trusted_files());
    assert!(lines <= MAX_LINES, "the trusted base has {lines} lines, and may have {MAX_LINES}");
}

#[test]
fn the_manual_lists_the_trusted_base() {
    let mut rest = trusted_files();
    let total = size(&rest);
    let mut table = String::from("| Where | Modules | Its part | Lines |\n|---|---|---|--:|\n");
    for (place, purpose) in PARTS {
        let files: Vec<_> = rest.extract_if(.., |file| file.starts_with(place)).collect();
        let name = |file: &String| {
            let name = file[place.len()..].trim_start_matches('/').trim_end_matches(".rs");
            (!name.is_empty() && !name.ends_with("mod")).then(|| format!("`{name}`"))
        };
        let names = files.iter().filter_map(name).collect::<Vec<_>>().join(", ");
        writeln!(table, "| `{place}` | {names} | {purpose} | {} |", size(&files)).unwrap();
    }
    assert_eq!(rest, [""; 0], "these have no row");
    writeln!(table, "| In all | | | {total} |").unwrap();

    let page = read("docs/certificates.md");
    let opening = "<!-- generated: trusted -->\n";
    let (before, marked) = page.split_once(opening).expect("the page has the mark");
    let (old, after) = marked.split_at(marked.find("<!-- end -->").expect("the mark is closed"));
    if std::env::var_os("BUDAN_UPDATE_DOCS").is_none() {
        assert!(old == table, "run `BUDAN_UPDATE_DOCS=1 cargo test --test it trusted`");
    } else if old != table {
        let page = [before, opening, &table, after].concat();
        std::fs::write(Path::new(ROOT).join("docs/certificates.md"), page).unwrap();
    }
}

#[test]
fn the_trusted_base_alone_accepts_a_certificate_and_rejects_a_forgery() {
    assert!(code(LIST).iter().all(|line| !line.contains("budan")), "the list uses the library");
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let check = |problem: &Path, certificate: &Path| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(ROOT).args(["run", "--quiet", "--offline", "--example", "checker"]);
        cargo.args((!cfg!(debug_assertions)).then_some("--release"));
        let output = cargo.arg("--").args([problem, certificate]).output().unwrap();
        (
            output.status.success(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    };
    let (goal, proof) = (write("a.goal", "claim x^2 + 1/y^2 > 0\n"), write("proof.json", ""));
    let proved =
        Command::new(BUDAN).arg("prove").arg(&goal).arg("--certificate").arg(&proof).output();
    assert!(proved.unwrap().status.success());
    let (is_accepted, text) = check(&goal, &proof);
    assert!(is_accepted && text.starts_with("verified valid"), "{text}");
    assert!(text.contains("assuming that each quotient"), "{text}");

    let (is_accepted, text) = check(&write("b.goal", "claim x^2 + 1/y^2 > 1\n"), &proof);
    assert!(!is_accepted && text.starts_with("error: step"), "{text}");

    let script = write("c.smt2", "(declare-const x Real)(assert (= (* x x) 4))(check-sat)");
    let model = |x: &str| {
        let entry = format!(
            r#"{{"sat": {{"reals": [["x", {{"rational": "{x}"}}]], "bools": [], "by-zero": []}}}}"#
        );
        let file =
            format!(r#"{{"format": "budan-certificate", "version": 1, "entries": [{entry}]}}"#);
        check(&script, &write("model.json", &file))
    };
    assert_eq!(model("-2"), (true, "verified sat: the model holds\n".into()));
    assert_eq!(model("3"), (false, "error: the model: assertion 1 is false\n".into()));
}
