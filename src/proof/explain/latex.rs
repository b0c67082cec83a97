//! Sentences as LaTeX, for a document that loads `amsmath`.

use num_traits::Signed;

use crate::logic::{Op, Precedence, Relation, Vars, symbol};
use crate::poly::Var;

use super::expr::Expr;
use super::page::{Piece, Sentence};

/// About how many symbols fit on a line of a page.
const LINE: usize = 55;
/// Each letter, and its command.
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota \
                     κkappa λlambda μmu νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi \
                     χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi \
                     ΩOmega";

pub fn sentence(sentence: &Sentence, vars: &Vars) -> String {
    let mut text = "\\quad ".repeat(sentence.depth);
    for piece in &sentence.pieces {
        match piece {
            Piece::Words(words) => {
                // Punctuation after a display goes inside it.
                let mark = words.get(..1).filter(|mark| [",", "."].contains(mark));
                match (mark, text.rfind("\n\\end{").filter(|_| text.ends_with("*}\n"))) {
                    (Some(mark), Some(end)) => {
                        text.insert_str(end, mark);
                        text += &escaped(words[1..].trim_start());
                    }
                    _ => text += &escaped(words),
                }
            }
            Piece::Math(first, links) => {
                let formula = links.iter().fold(math(first, vars), |formula, (r, next)| {
                    formula + sign(&Op::Compare(*r)) + &math(next, vars)
                });
                let lines = broken(&formula);
                if lines.len() == 1 && (links.len() < 2 || length(&formula) < LINE / 5) {
                    text += &format!("${formula}$");
                    continue;
                }
                let kind = if lines.len() == 1 { "equation*" } else { "multline*" };
                text.truncate(text.trim_end().len());
                text +=
                    &format!("\n\\begin{{{kind}}}\n{}\n\\end{{{kind}}}\n", lines.join(" \\\\\n"));
            }
        }
    }
    text.trim().to_owned()
}

/// Roughly the number of symbols that a formula sets.
fn length(formula: &str) -> usize {
    let mut in_command = false;
    let is_set = |c: &char| {
        in_command = *c == '\\' || in_command && c.is_ascii_alphabetic();
        *c == '\\' || !in_command && !"{}^_ ".contains(*c)
    };
    formula.chars().filter(is_set).count()
}

/// Breaks before an operator that stands outside all braces, and first before an `=` that is in no name.
fn broken(formula: &str) -> Vec<String> {
    if let Some(at) = formula.find(" = ").filter(|_| length(formula) > LINE)
        && formula[..at].matches('{').count() == formula[..at].matches('}').count()
        && !formula.contains("\\textit")
    {
        return [broken(&formula[..at]), broken(&formula[at + 1..])].concat();
    }
    let parts = unbroken(formula, 0);
    let mut lines: Vec<String> = Vec::new();
    for part in parts {
        match lines.last_mut().filter(|line| length(line) + length(part) <= LINE) {
            Some(line) => *line += part,
            None => lines.push(part.trim_start().to_owned()),
        }
    }
    lines
}

/// The summands within `level` brackets. A bracket is opened only if it is longer than a line.
fn unbroken(formula: &str, level: i32) -> Vec<&str> {
    let (mut parts, mut start, mut is_escaped) = (Vec::new(), 0, false);
    let (mut braces, mut brackets, mut is_deeper) = (0, 0, false);
    for (at, c) in formula.char_indices() {
        match c {
            '{' if !is_escaped => braces += 1,
            '}' if !is_escaped => braces -= 1,
            _ if braces > 0 => {}
            '(' => brackets += 1,
            ')' => brackets -= 1,
            ' ' if at > 0 && formula[at + 1..].starts_with(['+', '-', '=']) => {
                is_deeper |= brackets > level;
                if brackets <= level {
                    parts.push(&formula[start..at]);
                    start = at;
                }
            }
            _ => {}
        }
        is_escaped = c == '\\';
    }
    parts.push(&formula[start..]);
    let finer = |part| {
        if is_deeper && length(part) > LINE { unbroken(part, level + 1) } else { vec![part] }
    };
    parts.into_iter().flat_map(finer).collect()
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        'ö' => "\\\"o".into(),
        '…' => "\\dots{}".into(),
        c if c.is_control() => " ".into(),
        c => c.to_string(),
    };
    text.chars().map(escape).collect()
}

/// A letter with an index and primes, as in `x1`, `x_1`, `α₁` and `x'`.
fn as_symbol(name: &str) -> Option<String> {
    let mut chars = name.trim_end_matches('\'').chars();
    let letter = match chars.next()? {
        c if c.is_ascii_alphabetic() => c.to_string(),
        c => format!("\\{}", GREEK.split(' ').find_map(|entry| entry.strip_prefix(c))?),
    };
    let lowered = |c: char| "₀₁₂₃₄₅₆₇₈₉".chars().zip('0'..='9').find(|(low, _)| *low == c);
    let rest: String = chars.map(|c| lowered(c).map_or(c, |(_, digit)| digit)).collect();
    let index = match rest.strip_prefix('_') {
        Some(index) if !index.is_empty() && index.bytes().all(|c| c.is_ascii_alphanumeric()) => {
            index
        }
        _ => rest.bytes().all(|c| c.is_ascii_digit()).then_some(&*rest)?,
    };
    let index = if index.is_empty() { String::new() } else { format!("_{{{index}}}") };
    Some(letter + &index + &name[name.trim_end_matches('\'').len()..])
}

/// Any name that is no symbol, or that would share its symbol with another, is text, never a command.
fn name(var: Var, vars: &Vars) -> String {
    let name = vars.name(var);
    let is_shared = |symbol: &String| {
        let mut others = vars.all().map(|other| vars.name(other)).filter(|other| *other != name);
        symbol.contains('_') && others.any(|other| as_symbol(&other).as_ref() == Some(symbol))
    };
    let symbol = as_symbol(&name).filter(|symbol| !is_shared(symbol));
    symbol.unwrap_or_else(|| format!("\\,\\textit{{{}}}", escaped(&name)))
}

fn sign(op: &Op) -> &'static str {
    match op {
        Op::Compare(Relation::Le) => " \\le ",
        Op::Compare(Relation::Ge) => " \\ge ",
        Op::Compare(Relation::Ne) => " \\ne ",
        Op::And => " \\land ",
        Op::Or => " \\lor ",
        Op::Implies => " \\Rightarrow ",
        Op::Iff => " \\Leftrightarrow ",
        op => symbol(op),
    }
}

fn math(expr: &Expr, vars: &Vars) -> String {
    let names = |list: &[Var]| list.iter().map(|&v| name(v, vars)).collect::<Vec<_>>().join(",");
    match expr {
        Expr::Fold(symmetry, body) => {
            let (word, body) = (symmetry.word(), within(body, Precedence::Product, vars));
            format!("\\sum_{{\\mathrm{{{word}}}({})}} {body}", names(&symmetry.vars))
        }
        Expr::Sides(_, flat) => math(flat, vars),
        Expr::Apply(op, operands) => applied(op, operands, vars),
        Expr::Plain(term) => {
            let operands: Vec<Expr> = term.operands().iter().cloned().map(Expr::from).collect();
            match term.op() {
                Op::Var(var, _) => name(*var, vars),
                Op::Number(n) if n.is_integer() => n.to_string(),
                Op::Number(n) => {
                    let minus = if n.is_negative() { "-" } else { "" };
                    format!("{minus}\\tfrac{{{}}}{{{}}}", n.numer().abs(), n.denom())
                }
                op @ (Op::Exists(bound) | Op::Forall(bound)) => {
                    format!("\\{}{}.\\; {}", symbol(op), names(bound), math(&operands[0], vars))
                }
                _ if operands.is_empty() => {
                    format!("\\text{{{}}}", escaped(&crate::logic::Printer::new(vars).term(term)))
                }
                op => applied(op, &operands, vars),
            }
        }
    }
}

fn bracketed(text: &str) -> String {
    let is_tall = text.contains("\\frac") || text.contains("\\sum");
    if is_tall { format!("\\Bigl({text}\\Bigr)") } else { format!("({text})") }
}

fn within(expr: &Expr, needed: Precedence, vars: &Vars) -> String {
    let text = math(expr, vars);
    let is_open = needed == Precedence::Primary && matches!(expr, Expr::Fold(..));
    if is_open || expr.precedence() < needed { bracketed(&text) } else { text }
}

fn applied(op: &Op, operands: &[Expr], vars: &Vars) -> String {
    let all = |needed| operands.iter().map(|e| within(e, needed, vars)).collect::<Vec<_>>();
    let first = || math(&operands[0], vars);
    match op {
        Op::Add => all(Precedence::Sum).into_iter().fold(String::new(), |sum, next| {
            match next.strip_prefix('-') {
                _ if sum.is_empty() => next,
                Some(rest) => format!("{sum} - {rest}"),
                None => format!("{sum} + {next}"),
            }
        }),
        Op::Mul => {
            let mut text = String::new();
            for (at, factor) in all(Precedence::Product).into_iter().enumerate() {
                let is_number = factor.starts_with(|c: char| c.is_ascii_digit())
                    || factor.starts_with("\\frac")
                    || factor.starts_with("\\tfrac");
                text += if at == 0 {
                    ""
                } else if is_number {
                    " \\cdot "
                } else {
                    " "
                };
                let is_open = at + 1 < operands.len()
                    && factor.contains("\\sum")
                    && !factor.ends_with("\\Bigr)");
                text += &if is_open { bracketed(&factor) } else { factor };
            }
            text
        }
        // A numerator cannot be broken across lines.
        Op::Div if length(&first()) > LINE => {
            let top = within(&operands[0], Precedence::Product, vars);
            format!("\\frac{{1}}{{{}}} {top}", math(&operands[1], vars))
        }
        Op::Div => format!("\\frac{{{}}}{{{}}}", first(), math(&operands[1], vars)),
        Op::Neg => format!("-{}", all(Precedence::Product)[0]),
        Op::Not => format!("\\lnot {}", all(Precedence::Primary)[0]),
        Op::Pow(exponent) => format!("{}^{{{exponent}}}", all(Precedence::Primary)[0]),
        Op::Sqrt => format!("\\sqrt{{{}}}", first()),
        Op::Radical(radical) => format!("\\sqrt[{}]{{{}}}", radical.index, first()),
        Op::Abs => format!("\\lvert {} \\rvert", first()),
        Op::Compare(_) => all(Precedence::Sum).join(sign(op)),
        Op::And => all(Precedence::And).join(sign(op)),
        Op::Or | Op::Implies | Op::Iff => all(Precedence::Or).join(sign(op)),
        _ => {
            let arguments = bracketed(&all(Precedence::Quantifier).join(", "));
            format!("\\operatorname{{{}}}{arguments}", symbol(op))
        }
    }
}
