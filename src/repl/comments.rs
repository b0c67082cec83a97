//! Carries the comments of a file over to a new text of it.
//!
//! A comment goes with the statement that it stands before, in or after. If that statement is gone,
//! it goes before the next one that is left. Carrying the same comments over twice adds nothing.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::problem::{Definition, Passage, Text, texts};

/// A file, as statements and what stands between them.
struct Layout<'a> {
    items: Vec<Item<'a>>,
    /// The lines after the last statement.
    end: Vec<&'a str>,
}

struct Item<'a> {
    /// Comments and blank lines.
    before: Vec<&'a str>,
    body: &'a str,
    /// The rest of its last line.
    after: &'a str,
}

impl<'a> Layout<'a> {
    fn of(text: &'a str) -> Self {
        let (mut items, mut done) = (Vec::new(), 0);
        for body in texts(text).map(|text| text.body) {
            let span = body.span();
            let line = text[..span.start].rfind('\n').map_or(0, |at| at + 1).max(done);
            let end = text[span.end..].find('\n').map_or(text.len(), |at| span.end + at + 1);
            let before = text[done..line].lines().collect();
            items.push(Item { before, body: body.text, after: text[span.end..end].trim_end() });
            done = end;
        }
        Layout { items, end: text[done..].lines().collect() }
    }

    fn text(&self) -> String {
        let lines =
            |lines: &[&str]| lines.iter().map(|line| format!("{line}\n")).collect::<String>();
        let item = |item: &Item| format!("{}{}{}\n", lines(&item.before), item.body, item.after);
        self.items.iter().map(item).chain([lines(&self.end)]).collect()
    }

    /// For each statement of `old`, the place here of the same one.
    fn places(&self, old: &Layout) -> Vec<Option<usize>> {
        let mut by_key: FxHashMap<String, VecDeque<usize>> = FxHashMap::default();
        for (place, item) in self.items.iter().enumerate() {
            by_key.entry(item.key()).or_default().push_back(place);
        }
        old.items.iter().map(|item| by_key.get_mut(&item.key())?.pop_front()).collect()
    }

    /// Drops the comment lines that are among `lines`, each as often as it is there.
    fn drop_copies(&mut self, lines: &[&str]) {
        for line in lines.iter().filter(|line| is_comment(line)) {
            let befores = self.items.iter_mut().map(|item| &mut item.before);
            befores.chain([&mut self.end]).any(|lines| take(lines, line));
        }
    }
}

impl<'a> Item<'a> {
    /// What two spellings of a statement share, and two versions of a definition.
    fn key(&self) -> String {
        let body = Passage::from(self.body).without_stop();
        let (word, rest) = body.word();
        if let Ok((definition, _)) = Definition::split(Text { comment: "", body }) {
            return format!("{} {}", definition.keyword, definition.name.text);
        }
        let code = if ["assert", "e"].contains(&word.text) { rest } else { body };
        code.code().map(|(_, c)| c).filter(|c| !c.is_whitespace()).collect()
    }

    /// The comments within its body.
    fn within(&self) -> Vec<&'a str> {
        let comment = |line: &'a str| {
            let code = Passage::from(line).trim();
            line[if code.is_empty() { 0 } else { code.span().end }..].trim()
        };
        self.body.lines().map(comment).filter(|comment| is_comment(comment)).collect()
    }

    fn into_comments(self) -> Vec<&'a str> {
        let own = self.within().into_iter().chain([self.after.trim()]);
        self.before.into_iter().chain(own.filter(|line| is_comment(line))).collect()
    }
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#')
}

/// Removes `line` once, and gives whether it was there.
fn take(lines: &mut Vec<&str>, line: &str) -> bool {
    lines.iter().position(|other| other.trim() == line.trim()).map(|at| lines.remove(at)).is_some()
}

/// Whether the two texts have a statement in common.
pub fn overlap(old: &str, new: &str) -> bool {
    Layout::of(new).places(&Layout::of(old)).iter().any(Option::is_some)
}

/// The statements and comments of `new`, with the comments of `old`.
pub fn carry_over(old: &str, new: &str) -> String {
    let (mut old, mut new) = (Layout::of(old), Layout::of(new));
    let places = new.places(&old);
    // What a blank line parts from the first statement is about the whole file.
    let mut head: Vec<&str> = old.items.first_mut().map_or(Vec::new(), |first| {
        let blank = first.before.iter().rposition(|line| !is_comment(line));
        first.before.drain(..blank.map_or(0, |at| at + 1)).collect()
    });
    let (mut strays, mut all_strays, mut moves) = (Vec::new(), head.clone(), Vec::new());
    for (mut item, place) in old.items.into_iter().zip(places) {
        let Some(place) = place else {
            strays.extend(item.into_comments());
            continue;
        };
        let twin = &mut new.items[place];
        let mut kept = twin.within();
        item.before.extend(item.within().into_iter().filter(|line| !take(&mut kept, line)));
        if !item.after.is_empty() {
            let displaced = std::mem::replace(&mut twin.after, item.after).trim();
            if is_comment(displaced) && displaced != item.after.trim() {
                twin.before.push(displaced);
            }
        }
        item.before.iter().for_each(|line| _ = take(&mut twin.before, line));
        all_strays.extend(&strays);
        let mut lines = paragraph(std::mem::take(&mut strays));
        lines.extend(item.before.into_iter().skip_while({
            let is_parted = !lines.is_empty();
            move |line| is_parted && !is_comment(line)
        }));
        moves.push((place, lines));
    }
    strays.extend(old.end);
    all_strays.extend(&strays);
    new.drop_copies(&all_strays);
    if moves.is_empty() && !new.items.is_empty() {
        head.extend(paragraph(std::mem::take(&mut strays)));
    }
    for (place, lines) in moves.into_iter().chain(new.items.first().map(|_| (0, head))) {
        let before = &mut new.items[place].before;
        let blanks = before.iter().take_while(|line| !is_comment(line)).count();
        // A blank line that parts two definitions stays above the comments.
        let is_parted = lines.first().is_none_or(|line| is_comment(line)) && place > 0;
        before.splice(if is_parted { blanks..blanks } else { 0..blanks }, lines);
    }
    if strays.iter().any(|line| is_comment(line)) {
        new.end.retain(|line| is_comment(line));
        new.end.splice(..0, strays);
    }
    new.text()
}

/// The lines with a blank one after them, so that they describe no definition that follows.
fn paragraph(mut lines: Vec<&str>) -> Vec<&str> {
    match lines.iter().rposition(|line| is_comment(line)) {
        Some(last) => {
            lines.truncate(last + 1);
            lines.push("");
            lines
        }
        None => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn carries(old: &str, new: &str, wanted: &str) {
        assert_eq!(carry_over(old, new), wanted);
        assert_eq!(carry_over(wanted, new), wanted, "saved again");
        assert_eq!(carry_over(wanted, wanted), wanted, "carried over twice");
    }

    #[test]
    fn comments_stay_before_within_and_after_their_statements() {
        carries(
            "# Title\n\n# One\nx > 0  # why\n\nassert `#` < 1 /\\ # half\n  y < 1\nmcsat # go\n# End",
            "assert x > 0\nassert `#` < 1 /\\ # half\n  y < 1\ne mcsat\ncheck\n",
            "# Title\n\n# One\nassert x > 0  # why\n\nassert `#` < 1 /\\ # half\n  y < 1\n\
             e mcsat # go\ncheck\n# End\n",
        );
    }

    #[test]
    fn the_comments_of_a_statement_that_is_gone_go_before_the_next() {
        carries(
            "vars x\n# Look\nshow # here\n# Run\ncheck\nmodel # last\n",
            "vars x\ncheck\n",
            "vars x\n# Look\n# here\n\n# Run\ncheck\n# last\n",
        );
        carries("# Only this\n", "check\n", "# Only this\n\ncheck\n");
    }

    #[test]
    fn a_definition_that_is_made_again_keeps_its_comments_and_the_file_its_heading() {
        carries(
            "# Mine\n\n# A\ndefstrat a [x; # first\n y].\n\n# B\ndefstrat b []. # empty\n",
            "# B\ndefstrat b [].\n\n# Anew\ndefstrat a [z].\n",
            "# Mine\n\n# B\ndefstrat b []. # empty\n\n# A\n# first\n# Anew\ndefstrat a [z].\n",
        );
    }
}
