//! Errors in what the user wrote: the cause, the line with a caret, and what to try.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};

use super::Source;

/// The characters of a long line that are shown on each side of the place.
const CONTEXT: usize = 48;

/// An error in the input. It prints with its line and a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    message: String,
    help: Option<String>,
    span: Option<Range<usize>>,
    place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    name: String,
    line: usize,
    column: usize,
    excerpt: String,
    /// Within the excerpt.
    span: Range<usize>,
    /// Whether the excerpt starts where its line does.
    whole: bool,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        let message = message.into();
        Diagnostic(Box::new(Details { message, help: None, span: None, place: None }))
    }

    /// Points at these bytes of a text that [`in_source`](Self::in_source) will supply, unless it
    /// points somewhere already.
    pub(crate) fn at(mut self, span: Range<usize>) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Offers the name among `known` that `word` is most likely a slip for, if there is one.
    pub(crate) fn suggest<S: AsRef<str>>(
        self,
        word: &str,
        known: impl IntoIterator<Item = S>,
    ) -> Self {
        match closest(word, known) {
            Some(name) => self.help(format!("did you mean `{}`?", name.as_ref())),
            None => self,
        }
    }

    /// Copies the line that it points at out of `source`, unless it has a line already.
    pub(crate) fn in_source(self, source: &Source) -> Self {
        self.in_text(&source.name, &source.text, 1)
    }

    /// As [`in_source`](Self::in_source), for a part of a file that starts at `first_line`.
    pub(crate) fn in_text(mut self, name: &str, text: &str, first_line: usize) -> Self {
        if let (Some(span), None) = (&self.0.span, &self.0.place) {
            self.0.place = Some(Place::new(name, text, first_line, span));
        }
        self
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line and the column, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.place.as_ref().map(|place| (place.line, place.column))
    }

    pub(crate) fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// The place, the cause and the help on one line.
    pub(crate) fn brief(&self) -> String {
        let place = self.position().map(|(line, column)| format!("line {line} column {column}: "));
        let help = self.0.help.as_ref().map(|help| format!("; {help}"));
        format!("{}{}{}", place.unwrap_or_default(), self.0.message, help.unwrap_or_default())
    }

    /// The whole report, without a last newline.
    pub(crate) fn render(&self, colour: bool) -> String {
        let mut group = annotate_snippets::Group::with_title(
            Level::ERROR.primary_title(self.0.message.as_str()),
        );
        if let Some(place) = &self.0.place {
            let snippet = Snippet::source(&place.excerpt)
                .line_start(place.line)
                .annotation(AnnotationKind::Primary.span(place.span.clone()));
            group = if place.whole {
                group.element(snippet.path(&place.name))
            } else {
                let origin = Origin::path(&place.name).line(place.line).char_column(place.column);
                group.element(origin).element(snippet)
            };
        }
        if let Some(help) = &self.0.help {
            group = group.element(Level::HELP.message(help.replace(char::is_control, " ")));
        }
        let report = if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group]);
        match &self.0.place {
            // The renderer gives a snippet without a path a header of its own, which says nothing.
            Some(place) if !place.whole => {
                let header = report.lines().position(|line| line.contains("::: "));
                let lines = report.lines().enumerate().filter(|&(at, _)| Some(at) != header);
                lines.map(|(_, line)| line).collect::<Vec<_>>().join("\n")
            }
            _ => report,
        }
    }
}

impl Place {
    fn new(name: &str, text: &str, first_line: usize, span: &Range<usize>) -> Self {
        // The end of the input is shown as the end of its last line.
        let start = text.floor_char_boundary(span.start.min(text.trim_end_matches('\n').len()));
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.floor_char_boundary(span.end.clamp(start, line_end.min(start + CONTEXT)));
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT + 24).max(line_start));
        let to = text.floor_char_boundary(line_end.min(end + CONTEXT));
        let dots = |cut: bool| if cut { "..." } else { "" };
        let (before, after) = (dots(from > line_start), dots(to < line_end));
        Place {
            name: name.to_owned(),
            line: first_line + text[..start].matches('\n').count(),
            column: 1 + text[line_start..start].chars().count(),
            excerpt: format!("{before}{}{after}", &text[from..to]),
            span: start - from + before.len()..end - from + before.len(),
            whole: from == line_start,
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
