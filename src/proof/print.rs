//! Prints a proof for a person: numbered claims, the cases indented, and identities in infix.
//!
//! Steps that only open a connective are left out, and a lemma stands under the claim that it gives.

use std::fmt::Write;

use num_traits::{One, Signed};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::logic::{Formula, Printer, Problem, Relation};

use super::{Cell, CellBounds, Identity, Lemma, Line, Outline, Product, Proof, RootOf, Rule};

/// Where a formula or a polynomial is cut short.
const MAX_TEXT: usize = 2000;

/// Cases that are nested more deeply are indented no further.
const MAX_INDENT: usize = 24;

/// The text of a refutation of `problem`. The budget is for the steps that were put off.
pub fn print_proof(problem: &Problem, proof: &Proof, budget: &Budget) -> String {
    let outline = Outline::new(proof, budget);
    let layout = Layout::new(&outline.lines);
    let order = layout.arrange();
    let used = outline.lines.iter().flat_map(|line| Formula::vars(line.step().clause.iter()));
    let vars = problem.vars.naming(problem.subterms.iter().copied().chain(used).collect());
    let printer = Printer::new(&vars).with_limit(MAX_TEXT);
    let width = order.len().to_string().len();
    let mut page = Page { layout, printer, numbers: FxHashMap::default() };
    let mut text = String::new();
    for (count, Entry { depth, shown }) in (1..).zip(order) {
        let (line, claim, details) = page.describe(shown);
        page.numbers.extend(line.into_iter().map(|line| (line, count)));
        let indent = "  ".repeat(depth.min(MAX_INDENT));
        let _ = writeln!(text, "{count:>width$}. {indent}{claim}");
        for detail in details {
            let _ = writeln!(text, "{:width$}  {indent}  {detail}", "");
        }
    }
    text
}

enum Shown {
    Claim(usize),
    /// A literal that is assumed, and the lines that state it.
    Case(Formula, Vec<usize>),
}

struct Entry {
    depth: usize,
    shown: Shown,
}

enum Task {
    Visit(usize),
    Place(usize),
    Open(Formula),
    Close,
}

/// A case that is being laid out, or the whole proof.
#[derive(Default)]
struct Block {
    assumed: Option<Formula>,
    hypotheses: Vec<usize>,
    entries: Vec<Entry>,
    /// The finished cases of splits that are not finished. They go after what they all use.
    cases: Vec<Entry>,
}

struct Layout<'a> {
    lines: &'a [Line],
    /// For each line, the earliest one that says the same.
    original: Vec<usize>,
}

impl<'a> Layout<'a> {
    fn new(lines: &'a [Line]) -> Self {
        let mut layout = Layout { lines, original: Vec::new() };
        let claims: Vec<_> = lines.iter().map(|l| Formula::or(l.step().clause.clone())).collect();
        for index in 0..lines.len() {
            let mut premises = layout.premises(index).into_iter();
            let same = premises.find(|&premise| claims[premise] == claims[index]);
            let repeated = same.filter(|_| matches!(layout.rule(index), Rule::Propagate));
            layout.original.push(repeated.unwrap_or(index));
        }
        layout
    }

    fn rule(&self, line: usize) -> &'a Rule {
        &self.lines[line].step().rule
    }

    /// The premises that are worth a mention.
    fn premises(&self, line: usize) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let premises = self.lines[line].premises.iter().map(|&premise| self.original[premise]);
        premises.filter(|&p| !matches!(self.rule(p), Rule::Clausify(_)) && seen.insert(p)).collect()
    }

    /// The lemma that is given as the reason for a line, and the lines that it stands for. Interval
    /// lemmas have nothing to show, so any number of them make one reason.
    fn lemma(&self, line: usize) -> Option<(&'a Lemma, Vec<usize>)> {
        let lemma =
            |line| if let Rule::Lemma(l) = self.rule(line) { Some((&**l, line)) } else { None };
        let (lemmas, lines): (Vec<_>, Vec<_>) = match self.rule(line) {
            Rule::Propagate => self.premises(line).into_iter().filter_map(lemma).unzip(),
            _ => lemma(line).into_iter().unzip(),
        };
        let is_one = lemmas.len() == 1 || lemmas.iter().all(|l| matches!(l, Lemma::Interval(_)));
        Some((*lemmas.first().filter(|_| is_one)?, lines))
    }

    fn cited(&self, line: usize) -> Vec<usize> {
        let inline: FxHashSet<_> =
            self.lemma(line).into_iter().flat_map(|(_, lines)| lines).collect();
        self.premises(line).into_iter().filter(|premise| !inline.contains(premise)).collect()
    }

    /// Puts each claim in the outermost case whose assumptions are enough for it.
    fn arrange(&self) -> Vec<Entry> {
        let mut blocks = vec![Block::default()];
        let mut depths: FxHashMap<usize, usize> = FxHashMap::default();
        let mut tasks = Vec::from_iter(self.original.last().copied().map(Task::Visit));
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(line) if depths.contains_key(&line) => {}
                Task::Visit(line) => {
                    tasks.push(Task::Place(line));
                    if let (Rule::Split, [on, cases @ ..]) =
                        (self.rule(line), &self.lines[line].premises[..])
                    {
                        for (literal, &case) in
                            self.lines[*on].step().clause.iter().zip(cases).rev()
                        {
                            tasks.extend([
                                Task::Close,
                                Task::Visit(self.original[case]),
                                Task::Open(literal.clone()),
                            ]);
                        }
                        tasks.push(Task::Visit(self.original[*on]));
                    } else {
                        tasks.extend(self.cited(line).into_iter().rev().map(Task::Visit));
                    }
                }
                Task::Open(literal) => {
                    blocks.push(Block { assumed: Some(literal), ..Block::default() })
                }
                Task::Close => {
                    let Some(Block { assumed: Some(literal), hypotheses, entries, .. }) =
                        blocks.pop()
                    else {
                        continue;
                    };
                    let depth = blocks.len() - 1;
                    blocks[depth]
                        .cases
                        .push(Entry { depth, shown: Shown::Case(literal, hypotheses) });
                    blocks[depth].cases.extend(entries);
                }
                Task::Place(line) => {
                    _ = depths.insert(line, self.place(line, &mut blocks, &depths))
                }
            }
        }
        blocks.swap_remove(0).entries
    }

    fn place(&self, line: usize, blocks: &mut [Block], depths: &FxHashMap<usize, usize>) -> usize {
        let innermost = blocks.len() - 1;
        let states =
            |block: &Block| block.assumed.as_ref() == self.lines[line].step().clause.first();
        let depth = match self.rule(line) {
            Rule::Hypothesis if let Some(depth) = blocks.iter().rposition(states) => {
                blocks[depth].hypotheses.push(line);
                return depth;
            }
            Rule::Split => {
                let Block { entries, cases, .. } = &mut blocks[innermost];
                entries.append(cases);
                innermost
            }
            _ => self.cited(line).iter().map(|p| depths[p]).max().unwrap_or(0).min(innermost),
        };
        blocks[depth].entries.push(Entry { depth, shown: Shown::Claim(line) });
        depth
    }
}

struct Page<'a> {
    layout: Layout<'a>,
    printer: Printer<'a>,
    numbers: FxHashMap<usize, usize>,
}

impl Page<'_> {
    /// The lines that an entry stands for, its text, and the text to put under it.
    fn describe(&self, shown: Shown) -> (Vec<usize>, String, Vec<String>) {
        let line = match shown {
            Shown::Claim(line) => line,
            Shown::Case(literal, lines) => {
                return (lines, format!("case {}:", self.printer.formula(&literal)), Vec::new());
            }
        };
        let mut cited: Vec<_> =
            self.layout.cited(line).iter().filter_map(|p| self.numbers.get(p)).collect();
        cited.sort_unstable();
        let cited = cited.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        let from = |how: &str| match (cited.is_empty(), how.is_empty()) {
            (true, true) => "by logic".to_owned(),
            (true, false) => how.to_owned(),
            (false, _) => format!("from {cited} {how}").trim_end().to_owned(),
        };
        let mut details = Vec::new();
        let reason = match (self.layout.rule(line), self.layout.lemma(line)) {
            (_, Some((Lemma::Identity(identity), _))) => {
                details.push(self.identity(identity));
                from("by signs in the identity")
            }
            (_, Some((Lemma::Interval(_), _))) => from("by interval arithmetic"),
            (_, Some((Lemma::Cell(cell), _))) => {
                details.push(self.cell(cell));
                from("by a cell")
            }
            (Rule::Assertion(number), _) => format!("assertion {}", number + 1),
            (Rule::Hypothesis, _) => "assumed".to_owned(),
            (Rule::Split, _) => format!("by cases, from {cited}"),
            (Rule::Define(var), _) => format!("definition of {}", self.printer.var(*var)),
            (Rule::Instance(instance), _) => {
                format!("by the instance at {}", self.names(&instance.at))
            }
            (Rule::Witness(instance), _) => from(&format!("for any {}", self.names(&instance.at))),
            (Rule::Perturb(var), _) => {
                from(&format!("since {} can move a little", self.printer.var(*var)))
            }
            (Rule::Congruence(..), _) => "division by zero is a function".to_owned(),
            (Rule::Trusted(tactic) | Rule::Deferred(tactic, _), _) => {
                from(&format!("on trust in {tactic}"))
            }
            _ => from(""),
        };
        let clause = self.layout.lines[line].step().clause.iter().filter(|f| !f.is_false());
        let is_alone = clause.clone().count() == 1;
        let literal = |literal: &Formula| match self.printer.formula(literal) {
            text if literal.is_quantified() && !is_alone => format!("({text})"),
            text => text,
        };
        let clause: Vec<_> = clause.map(literal).collect();
        let claim = if clause.is_empty() { "false".to_owned() } else { clause.join(" \\/ ") };
        (vec![line], format!("{claim}   ({reason})"), details)
    }

    fn names(&self, vars: &[crate::poly::Var]) -> String {
        vars.iter().map(|&var| self.printer.var(var)).collect::<Vec<_>>().join(", ")
    }

    /// A factor in square brackets has the sign that is written beside it.
    fn identity(&self, identity: &Identity) -> String {
        let mut text = String::new();
        for product in identity.products.iter().map(fold_constants) {
            text += match (text.is_empty(), product.coefficient.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &self.product(&product);
        }
        text + " = 0"
    }

    fn product(&self, product: &Product) -> String {
        let factors = product.factors.iter().map(|(constraint, power)| {
            let poly = self.printer.poly(&constraint.poly);
            let base = match constraint.relation {
                Relation::Any if poly.chars().all(|c| c.is_alphanumeric() || c == '_') => poly,
                Relation::Any | Relation::Never => format!("({poly})"),
                Relation::Lt => format!("[{poly} < 0]"),
                Relation::Le => format!("[{poly} <= 0]"),
                Relation::Eq => format!("[{poly} = 0]"),
                Relation::Ne => format!("[{poly} /= 0]"),
                Relation::Ge => format!("[{poly} >= 0]"),
                Relation::Gt => format!("[{poly} > 0]"),
            };
            if *power == 1 { base } else { format!("{base}^{power}") }
        });
        let mut factors: Vec<_> = factors.collect();
        let size = product.coefficient.abs();
        if !size.is_one() || factors.is_empty() {
            factors.insert(0, size.to_string());
        }
        factors.join("*")
    }

    fn cell(&self, cell: &Cell) -> String {
        let root = |r: &RootOf| format!("root {} of {}", r.index + 1, self.printer.poly(&r.poly));
        let levels = cell.levels.iter().filter_map(|level| {
            let var = self.printer.var(level.var);
            Some(match &level.bounds {
                CellBounds::Section(on) => format!("{var} = {}", root(on)),
                CellBounds::Sector(None, None) => return None,
                CellBounds::Sector(Some(lower), None) => format!("{var} > {}", root(lower)),
                CellBounds::Sector(None, Some(upper)) => format!("{var} < {}", root(upper)),
                CellBounds::Sector(Some(lower), Some(upper)) => {
                    format!("{} < {var} < {}", root(lower), root(upper))
                }
            })
        });
        let (last, bounds) = (self.printer.var(cell.last), levels.collect::<Vec<_>>().join(", "));
        if bounds.is_empty() {
            format!("no {last} fits")
        } else {
            format!("no {last} fits where {bounds}")
        }
    }
}

/// Moves the factors that are numbers into the coefficient.
fn fold_constants(product: &Product) -> Product {
    let mut folded = Product::constant(product.coefficient.clone());
    for (constraint, power) in product.factors.iter().filter(|(_, power)| *power > 0) {
        folded = match constraint.poly.as_constant() {
            Some(number) => folded.scaled(number.pow(*power)),
            None => folded.times_power(constraint.clone(), *power),
        };
    }
    folded
}
