//! Time, memory and Ctrl-C.

use std::path::Path;

use crate::support::{BUDAN, Conversation, Folder, pigeonhole};

#[test]
fn a_timeout_gives_unknown_and_the_reason() {
    let folder = Folder::new().with("a.smt2", pigeonhole() + "(check-sat)");
    let run = folder.run("check --timeout 0.2 --strategy mcsat a.smt2");
    assert_eq!((run.status, &*run.out, &*run.err), (0, "unknown\n", "reason: timeout\n"));
}

#[test]
fn a_memory_limit_gives_unknown_and_the_reason() {
    let folder = Folder::new().with("a.smt2", pigeonhole() + "(check-sat)");
    let run = folder.run("check --memory 1 --strategy mcsat a.smt2");
    assert_eq!((run.status, &*run.out, &*run.err), (0, "unknown\n", "reason: memory limit\n"));
}

#[test]
fn a_dialogue_goes_on_after_a_timeout() {
    let mut budan = Conversation::start(Path::new(BUDAN), "check --strategy mcsat -");
    let hard = format!("(set-option :timeout 50) (push) {} (check-sat)", pigeonhole());
    assert_eq!(budan.ask(&hard), "unknown");
    assert_eq!(budan.ask("(get-info :reason-unknown)"), "(:reason-unknown timeout)");
    assert_eq!(budan.ask("(pop) (set-option :timeout 0) (check-sat)"), "sat");
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_unknown_and_the_reason() {
    let script = format!("(echo \"ready\") {} (check-sat) (check-sat)", pigeonhole());
    let folder = Folder::new().with("a.smt2", script);
    let line = format!("check --json --strategy mcsat '{}'", folder.path("a.smt2").display());
    let mut budan = Conversation::start(Path::new(BUDAN), &line);
    assert!(budan.ask("").contains("ready"));
    // SAFETY: the call takes no pointers, and the process is this test's child.
    unsafe { libc::kill(budan.child.id() as libc::pid_t, libc::SIGINT) };
    assert_eq!(budan.ask(""), r#"{"answer":"unknown","reason":"interrupted","version":1}"#);
    assert_eq!(budan.ask(""), "");
    assert!(budan.child.wait().unwrap().success());
}
