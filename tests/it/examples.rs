//! Every file in `examples/` runs. A comment such as `# budan prove: valid` gives a command and the
//! first line that it prints for that file.

use std::path::Path;

use crate::support::budan;

#[test]
fn every_example_runs_and_answers_as_it_says() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let mut claims = 0;
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let run =
            |command: &str| budan(&format!("{command} --jobs 1 '{}'", path.display())).success();
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("goal") => drop(run("run")),
            Some("smt2") => {}
            _ => continue,
        }
        for line in std::fs::read_to_string(&path).unwrap().lines() {
            let claim = line.strip_prefix(['#', ';']).and_then(|rest| rest.strip_prefix(" budan "));
            if let Some((command, answer)) = claim.and_then(|claim| claim.split_once(": ")) {
                assert_eq!(run(command).lines().next(), Some(answer), "{}", path.display());
                claims += 1;
            }
        }
    }
    assert!(claims > 0);
}
