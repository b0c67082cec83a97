//! Guesses what was meant by text that the reader refuses.

use crate::problem::{Fault, Span};

use super::closest;

const FUNCTIONS: [&str; 9] = ["abs", "sqrt", "cbrt", "min", "max", "ite", "diff", "cyc", "sym"];
const TRANSCENDENTAL: &str = "sin cos tan cot sec csc arcsin arccos arctan asin acos atan sinh cosh \
                              tanh exp log ln";
const SUM: &str =
    "a cyclic sum is written `cyc(a, b, c: t)`, and a symmetric one `sym(a, b, c: t)`";

/// Commands of LaTeX, and what we write for them.
const LATEX: [(&str, &str); 15] = [
    ("frac dfrac tfrac over", "`(a)/(b)`"),
    ("sqrt", "`sqrt(x)` or `x^(1/3)`"),
    ("ge geq geqslant", "`>=`"),
    ("le leq leqslant", "`<=`"),
    ("ne neq", "`/=`"),
    ("cdot times", "`*`"),
    ("left right big Big bigl bigr", "the bracket alone"),
    ("sum", "`cyc(a, b, c: t)` or `sym(a, b, c: t)`"),
    ("forall", "`forall x. F`"),
    ("exists", "`exists x. F`"),
    ("land wedge", "`and`"),
    ("lor vee", "`or`"),
    ("implies Rightarrow to", "`==>`"),
    ("iff Leftrightarrow", "`<=>`"),
    ("in", "`x in [0, 1]`"),
];

/// Advice for a `fault` at the bytes `span` of `line`.
pub fn guess(fault: Fault, line: &str, span: &Span) -> Option<String> {
    let (before, found, after) = (&line[..span.start], line.get(span.clone())?, &line[span.end..]);
    match fault {
        Fault::Ambiguity if found.starts_with(['√', '∛', '∜']) => {
            Some("write `√(2x)` or `√2*x`, whichever is meant".into())
        }
        Fault::Ambiguity => Some("write `1/(2x)` or `(1/2)x`, whichever is meant".into()),
        Fault::UnknownFunction => Some(function(found)),
        Fault::UnknownCommand if after.trim_start().starts_with(":=") => {
            Some(format!("an abbreviation is written `let {found} = …`"))
        }
        Fault::UnknownCommand => latex(found),
        _ => latex(&line[span.start..])
            .or_else(|| token(fault, before, found, after).map(String::from)),
    }
}

fn function(name: &str) -> String {
    let lowercase = name.to_lowercase();
    match closest(name, FUNCTIONS) {
        _ if TRANSCENDENTAL.split(' ').any(|known| known == lowercase) => {
            "only algebraic functions can be used: put a variable with bounds in its place".into()
        }
        _ if lowercase == "pow" || lowercase == "root" => "write `x^3` or `x^(1/3)`".into(),
        _ if ["sum", "cyc", "sym"].contains(&&*lowercase) => SUM.into(),
        Some(known) => format!("did you mean `{known}`?"),
        None => format!("write `{name}*(…)` for a product, or define it by `let {name}(t) = …`"),
    }
}

/// Advice for text that starts with a command of LaTeX.
fn latex(text: &str) -> Option<String> {
    let command = text.strip_prefix('\\')?.split(|c: char| !c.is_alphabetic()).next()?;
    let known = LATEX.iter().find(|(names, _)| names.split(' ').any(|name| name == command));
    match known {
        Some((_, ours)) => Some(format!("this is LaTeX: for `\\{command}` write {ours}")),
        None if text.starts_with("\\/") => None,
        None => Some("this is LaTeX: write plain text, such as `a/(b + c) >= sqrt(2)`".into()),
    }
}

fn token(fault: Fault, before: &str, found: &str, after: &str) -> Option<&'static str> {
    let binder =
        ["forall ", "exists ", "∀", "∃"].iter().filter_map(|word| before.rfind(word)).max();
    let rest = format!("{found}{after}");
    let radical = rest.trim_start_matches(|c| "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c));
    let words = || before.split_whitespace().chain(rest.split_whitespace());
    let bound = binder.map(|at| format!("{}{rest}", &before[at..]));
    let bound = bound.as_deref().map(|text| text.trim_start_matches(char::is_alphabetic));
    let starts_with_number = bound.is_some_and(|text| {
        let is_numeric = |c: char| c.is_ascii_digit() || "-−".contains(c);
        text.trim_start_matches(['∀', '∃', ' ']).starts_with(is_numeric)
    });
    Some(match found {
        _ if radical.len() < rest.len() && radical.starts_with('√') => {
            "write `∛t` or `t^(1/n)` for a higher root, and `x²*√t` for a power times a square root"
        }
        _ if starts_with_number => "the variable comes first, as in `forall x in (0, 1). x^2 < x`",
        _ if words().skip_while(|word| *word != "if").any(|word| word == "then") => {
            "write `A ==> B` for `if A then B`, and `ite(A, s, t)` for a choice of terms"
        }
        ">" if before.ends_with('-') => "an implication is written `==>`",
        "<" if before.ends_with('=') => "write `<=`",
        "ℝ" | "R" if before.trim_end().ends_with('∈') || before.ends_with(" in ") => {
            "every variable is real, so write just `forall x. F`"
        }
        "∀" | "∃" if binder.is_some() => {
            "each quantifier ends in a full stop, as in `∀x. ∃y. y > x`"
        }
        "" | "," | ":" if binder.is_some_and(|at| !before[at..].contains(". ")) => {
            "a full stop comes before the body, as in `forall x > 0. x^3 > 0`"
        }
        "$" => "this is LaTeX: leave out each `$`",
        "{" | "}" => "braces do not group: write `x^(10)` for `x^{10}`, and `x_1` for `x_{1}`",
        "∑" | "Σ" => SUM,
        "=" if before.trim_end().ends_with(['<', '>']) => "write `<=` and `>=` without a space",
        "=" if before.contains('(') => "a parameter is given its value with `:=`",
        ":" if after.starts_with('=') => "an abbreviation is written `let V = …`",
        "&" | "," | ";" if fault == Fault::NoOperator => "a conjunction is written `/\\` or `and`",
        "|" if fault == Fault::NoOperator => "a disjunction is written `\\/` or `or`",
        _ if fault != Fault::NoOperator => return None,
        "[" => "an index is part of a name, as in `x1` or `x_1`",
        _ if found.starts_with(|c: char| c.is_alphanumeric() || "√`".contains(c)) => {
            "a product is written with `*` or without a space, as in `2*x` or `2x`"
        }
        _ => return None,
    })
}
