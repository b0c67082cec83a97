//! Shows an error in the input: the cause, the line with a caret, and what to try.

use std::fmt;

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};

use crate::problem::{Diagnostic, Span};

use super::guess::guess;

/// The characters of a long line that are shown on each side of the place.
const CONTEXT: usize = 48;

/// The part of a line that is shown.
struct Excerpt {
    text: String,
    /// Within the excerpt.
    span: Span,
    /// Whether it starts where its line does.
    whole: bool,
}

impl Excerpt {
    fn new(line: &str, &Span { start, end }: &Span) -> Self {
        let end = line.floor_char_boundary(end.min(start + CONTEXT));
        let from = line.floor_char_boundary(start.saturating_sub(CONTEXT + 24));
        let to = line.floor_char_boundary(end + CONTEXT);
        let dots = |cut: bool| if cut { "..." } else { "" };
        let (before, after) = (dots(from > 0), dots(to < line.len()));
        Excerpt {
            text: format!("{before}{}{after}", &line[from..to]),
            span: start - from + before.len()..end - from + before.len(),
            whole: from == 0,
        }
    }
}

impl Diagnostic {
    pub(crate) fn span(&self) -> Option<Span> {
        self.0.span.clone()
    }

    fn advice(&self) -> Option<String> {
        let name = self.0.slip.as_ref().and_then(|(word, known)| closest(word, known));
        let guess = self
            .0
            .fault
            .zip(self.0.place.as_ref())
            .and_then(|(fault, place)| guess(fault, &place.line, &place.span));
        guess.or(name.map(|name| format!("did you mean `{name}`?"))).or(self.0.help.clone())
    }

    /// The place, the cause and the help on one line.
    pub(crate) fn brief(&self) -> String {
        let place = self.position().map(|(line, column)| format!("line {line} column {column}: "));
        let help = self.advice().map(|help| format!("; {help}"));
        format!("{}{}{}", place.unwrap_or_default(), self.0.message, help.unwrap_or_default())
    }

    /// The whole report, without a last newline.
    pub(crate) fn render(&self, colour: bool) -> String {
        let mut group =
            annotate_snippets::Group::with_title(Level::ERROR.primary_title(self.message()));
        let excerpt = self.0.place.as_ref().map(|place| Excerpt::new(&place.line, &place.span));
        if let (Some(place), Some(excerpt), Some((line, column))) =
            (&self.0.place, &excerpt, self.position())
        {
            let snippet = Snippet::source(&excerpt.text)
                .line_start(line)
                .annotation(AnnotationKind::Primary.span(excerpt.span.clone()));
            group = if excerpt.whole {
                group.element(snippet.path(&place.name))
            } else {
                let origin = Origin::path(&place.name).line(line).char_column(column);
                group.element(origin).element(snippet)
            };
        }
        if let Some(help) = self.advice() {
            group = group.element(Level::HELP.message(help.replace(char::is_control, " ")));
        }
        let report = if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group]);
        match &excerpt {
            // The renderer gives a snippet without a path a header of its own, which says nothing.
            Some(excerpt) if !excerpt.whole => {
                let header = report.lines().position(|line| line.contains("::: "));
                let lines = report.lines().enumerate().filter(|&(at, _)| Some(at) != header);
                lines.map(|(_, line)| line).collect::<Vec<_>>().join("\n")
            }
            _ => report,
        }
    }
}

/// The name among `known` that differs least from `word`, if it differs little.
pub fn closest<S: AsRef<str>>(word: &str, known: impl IntoIterator<Item = S>) -> Option<S> {
    const LONGEST_COMPARED: usize = 64;
    let word = word.to_lowercase();
    let allowed = (word.chars().count() / 3).max(1);
    let scored = known.into_iter().filter_map(|name| {
        let length = name.as_ref().len();
        if length > LONGEST_COMPARED || length.abs_diff(word.len()) > allowed {
            return None;
        }
        let distance = strsim::osa_distance(&word, &name.as_ref().to_lowercase());
        (distance <= allowed).then_some((distance, name))
    });
    let best = scored.min_by(|(a, x), (b, y)| (a, x.as_ref()).cmp(&(b, y.as_ref())));
    best.map(|(_, name)| name)
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Source;

    #[test]
    fn a_report_has_the_line_a_caret_and_a_suggestion() {
        let source = Source::new("a.goal", "vars width\nassert widht > 0\n");
        let error = Diagnostic::new("unknown variable `widht`").at(18..23);
        insta::assert_snapshot!(error.suggest("widht", ["height", "width"]).in_source(&source), @r"
        error: unknown variable `widht`
         --> a.goal:2:8
          |
        2 | assert widht > 0
          |        ^^^^^
          |
          = help: did you mean `width`?
        ");
    }

    #[test]
    fn a_long_line_is_cut_around_the_place() {
        let source = Source::new("a", &"é".repeat(100_000));
        let error = Diagnostic::new("here").at(100_000..190_001).in_source(&source);
        assert_eq!(error.position(), Some((1, 50_001)));
        assert!(error.to_string().contains("a:1:50001") && error.to_string().len() < 600);
        assert!(!error.to_string().contains(":::"), "{error}");
    }

    #[test]
    fn the_end_of_the_input_is_on_its_last_line() {
        let error = Diagnostic::new("here").at(9..9).in_source(&Source::new("a", "x\ny >\n"));
        assert_eq!(error.position(), Some((2, 4)));
    }
}
