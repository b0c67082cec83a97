//! The toplevel on a pseudo-terminal, as a person uses it.

use std::process::Command;

use rexpect::session::{Options, PtySession, spawn_with_options};

use crate::support::{BUDAN, Folder};

struct Terminal(PtySession);

impl Terminal {
    fn start(folder: &Folder, colour: bool) -> Self {
        let mut command = Command::new(BUDAN);
        command.current_dir(folder.path("")).env("TERM", "xterm");
        command
            .env("BUDAN_HISTORY", folder.path("history"))
            .env("NO_COLOR", if colour { "" } else { "1" });
        let options = Options::new().timeout_ms(Some(300_000));
        let mut terminal = Terminal(spawn_with_options(command, options).unwrap());
        terminal.await_prompt();
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
    }

    fn see(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    /// The editor turns on bracketed paste once it has the terminal. Gives what came before.
    fn await_prompt(&mut self) -> String {
        self.see("\x1b[?2004h")
    }

    /// Presses `keys` and Enter, and expects `reply` before the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str, reply: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.see("\x1b[?2004l");
        let output = self.await_prompt();
        assert!(output.contains(reply), "after {keys:?}, expected {reply:?} in {output:?}");
        output
    }

    fn quit(mut self) {
        self.press("\x04");
        self.0.exp_eof().unwrap();
    }
}

#[test]
fn a_goal_is_explored_kept_and_compiled_into_a_prover() {
    let folder = Folder::new().with("taken.strat", "# not ours\n");
    let mut terminal = Terminal::start(&folder, false);
    terminal.enter("vars width height", "");
    terminal.enter("ass\twi\t^2 + hei\t^2 < 1 /\\\r(width*height > 1 \\/ width + height = 3)", "");
    terminal.enter("ope\t", "case 1: width^2 + height^2 < 1 /\\ width + height = 3");
    terminal.enter("sugg\t", "refutes it");
    terminal.enter("plot", "no solution shows");
    terminal.enter("demod-l\t", "+ width^2 - 3*width < -4");
    terminal.see("budan[0: 2 open]> ");

    // A run that would never end shows its progress, and Ctrl-C keeps the goal.
    terminal
        .enter("defstrat spin(n) [when (n > 0) [simp-gls; spin(n - 1); spin(n - 1)]].", "Defined");
    terminal.press("spin(99)\r");
    terminal.see("Ctrl-C stops");
    terminal.press("\x03");
    terminal.see("Stopped: interrupted");
    terminal.await_prompt();
    terminal.press("half a line\x03");
    terminal.await_prompt();
    terminal.enter("pc 1", "rewritten by demod-lin");

    terminal.enter("when (dim = 2) interval-cp(max-c\t500)", "case 0: refuted");
    terminal.enter("undo", "Undid `when (dim = 2) interval-cp(max-contractions := 500)`");
    terminal.enter("redo", "Redid");
    terminal.enter("step simp-gls; univ-sturm-ineqs", "next: simp-gls on case 1");
    terminal.enter("", "next: univ-sturm-ineqs on case 1");
    terminal.enter("cont\t", "unsat");
    terminal.enter("tree", " case 1: refuted by demod-lin; univ-sturm-ineqs");
    terminal.enter("extract mine", "It replays");

    for (answer, outcome) in [("n", "left as it was"), ("y", "Saved 2 definitions")] {
        assert_eq!(folder.read("taken.strat"), "# not ours\n");
        terminal.press("save tak\t\r");
        terminal.see("Overwrite taken.strat?");
        terminal.press(&format!("{answer}\r"));
        terminal.see(outcome);
        terminal.await_prompt();
    }
    let output = terminal.enter("export goal.smt2", "Wrote the goal");
    assert!(!output.contains("\x1b[0m"), "NO_COLOR is set");
    terminal.quit();

    folder.run("compile --load taken.strat --strategy mine -o prover").success();
    assert_eq!(folder.execute(&folder.path("prover"), "goal.smt2", "").success(), "unsat\n");
}

#[test]
fn a_later_session_has_the_history_with_hints_and_colour() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, true);
    terminal.enter("prove x^2 + 1 > x", "valid");
    terminal.quit();

    let mut terminal = Terminal::start(&folder, true);
    terminal.press("prov");
    terminal.see("\x1b[2me x^2 + 1 > x");
    terminal.enter("\x1b[C", "\x1b[1;32mvalid");
    terminal.quit();
}

#[test]
fn a_history_with_a_byte_that_is_not_utf8_is_kept_and_added_to() {
    let folder = Folder::new().with("history", b"#V2\n# caf\xe9 \xe2\x89\xa4\nprove 2 > 1\n");
    let mut terminal = Terminal::start(&folder, false);
    terminal.enter("\x1b[A", "valid");
    terminal.enter("vars x", "");
    terminal.quit();
    assert_eq!(folder.read("history"), "#V2\n# café ≤\nprove 2 > 1\nvars x\n");
}

#[test]
fn lines_that_are_typed_ahead_are_all_run() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, false);
    terminal.press("assert x > 1\rassert x^2 < 1\rcheck\r");
    terminal.see("unsat");
    terminal.await_prompt();
    terminal.quit();
}
