//! Keeps what a command prints of a large goal to about a screenful.

use crate::problem::Passage;

use super::Session;
use super::describe::count;

const MAX_LINES: usize = 30;
const MAX_LINE_BYTES: usize = 1000;
const MAX_BYTES: usize = 3000;

/// An argument without the `all` at its end, and whether that was there.
pub fn without_all(argument: Passage) -> (Passage, bool) {
    let argument = argument.without_stop();
    match argument.fields().last() {
        Some(last) if last.text == "all" => {
            (argument.split_at(last.start - argument.start).0.trim(), true)
        }
        _ => (argument, false),
    }
}

impl Session {
    /// Prints the first of `lines`, and that `command` with `all` prints the rest.
    pub(super) fn page(&self, command: &str, all: bool, lines: impl IntoIterator<Item = String>) {
        let (mut lines, mut bytes, mut is_cut) = (lines.into_iter(), 0, false);
        if all {
            return lines.for_each(|line| self.say(line));
        }
        for mut line in lines.by_ref().take(MAX_LINES) {
            if line.len() > MAX_LINE_BYTES {
                line.truncate(line.floor_char_boundary(MAX_LINE_BYTES));
                line.push('…');
                is_cut = true;
            }
            bytes += line.len();
            self.say(line);
            if bytes > MAX_BYTES {
                break;
            }
        }
        let advice = format!("`{command} all` prints everything.");
        match lines.count() {
            0 if is_cut => self.say(advice),
            0 => {}
            left => self.say(format!("… and {}. {advice}", count(left, "more line"))),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::repl::tests::transcript;

    #[test]
    fn a_large_goal_takes_a_screenful_unless_all_is_asked_for() {
        let goal: String = (0..100).map(|i| format!("assert x{i} > {i}\n")).collect();
        let start = transcript(&goal).lines().count();
        for command in ["show", "pc", "pc 0", "bounds"] {
            let [some, all] = ["", " all"].map(|end| transcript(&format!("{goal}{command}{end}")));
            assert!(some.lines().count() < start + 40 && some.contains("70 more lines"), "{some}");
            assert!(all.lines().count() > start + 100, "{all}");
        }
        let sum: Vec<_> = (0..1000).map(|i| format!("x{i}")).collect();
        let shown = transcript(&format!("assert {} > 0\nshow", sum.join(" + ")));
        assert!(shown.trim_end().ends_with("…\n`show all` prints everything."), "{shown}");
    }
}
