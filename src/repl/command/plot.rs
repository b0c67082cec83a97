//! The `plot` command: reads what to draw, and fills in what was left out.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::engine::Verdict;
use crate::logic::{Model, Op, Problem, Role, Sort, Term, unquoted};
use crate::num::Approximate;
use crate::poly::Var;
use crate::problem::{Diagnostic, parse_expression, parse_path};
use crate::proof::Recorder;
use crate::repl::describe::case_name;
use crate::repl::monitor::Monitor;
use crate::repl::plot::{
    Axis, Field, Grid, Plane, Scene, bounds, choose_height, choose_range, named_by_equations, svg,
    terminal,
};
use crate::strategy::{Place, Status};
use crate::tactic::{Case, Context};

use super::prelude::*;

const LEGEND_BYTES: usize = 64;

pub const COMMANDS: &[Command] = &[Command {
    usage: "plot [FILE.svg] [CASE] [X Y] [X=LOW..HIGH] [Z=VALUE]",
    help: "Draws a case's region in two variables, or its graphs in one, in the terminal or to a file\n\n\
           It shows each atom's curve, the solutions, the bounds that intervals give, and the \
           model. Without a number it draws the first open case, or the whole goal if there is no \
           goalset or it is decided. Other variables take the values given, or else follow an equation \
           such as `V = x^2 + y^2`, or take the model's value or one within their bounds. The picture is made in floating point, and can miss a \
           region that is thinner than a dot.",
    topic: Topic::Inspect,
    takes: Takes::Path,
    run: plot,
}];

#[derive(Default)]
struct Request<'a> {
    file: Option<PathBuf>,
    force: bool,
    case: Option<Passage<'a>>,
    axes: Vec<Var>,
    ranges: FxHashMap<Var, RangeInclusive<f64>>,
    values: FxHashMap<Var, f64>,
}

fn plot(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let request = session.read_request(argument)?;
    let (scene, grid) = picture(session, &request, request.file.is_some())?;
    match &request.file {
        Some(path) => {
            session.write_marked(path, svg::MARK, &svg::draw(&scene, &grid), request.force)?;
            session.note(format!("Drew {} in {}.", scene.title, path.display()));
        }
        None => session.say(terminal::draw(&scene, &grid)),
    }
    Ok(())
}

pub fn as_svg(session: &Session, argument: Passage) -> Result<String, Diagnostic> {
    let request = session.read_request(argument)?;
    if request.file.is_some() {
        return Err(argument.error("this plot goes to no file"));
    }
    picture(session, &request, true).map(|(scene, grid)| svg::draw(&scene, &grid))
}

fn picture(
    session: &Session,
    request: &Request,
    is_svg: bool,
) -> Result<(Scene, Grid), Diagnostic> {
    let budget = session.budget();
    let (title, case) = session.subject(request.case, &budget)?;
    let model = match session.decided() {
        Ok((_, Verdict::Sat(model))) => Some(model),
        _ => None,
    };
    let cx = Context {
        budget: &budget,
        vars: session.vars(),
        recorder: Recorder::new(false),
        notes: None,
    };
    let plane = session.plane(request, &case, model.as_ref(), &cx)?;
    let (columns, rows) = session.console.size();
    let rows = rows.saturating_sub(10).clamp(10, 30);
    let columns = columns.saturating_sub(terminal::GUTTER).clamp(20, 3 * rows);
    let (width, height) = match is_svg {
        true => (svg::CELLS, svg::CELLS),
        false => (columns * terminal::DOTS.0, rows * terminal::DOTS.1),
    };
    Monitor::new(&session.console, 0.0).during(|| -> Result<_, Diagnostic> {
        let field = Field::new(&case, &plane, session.vars(), &budget)?;
        let marked = model.as_ref().map(|model| {
            [0, 1].map(|i| plane.vars.get(i).map_or(0.0, |&var| model.real(var).to_f64()))
        });
        let known = bounds(&case, &plane.vars, session.library(), &cx)?;
        let axis = |index: usize| -> Result<Axis, Diagnostic> {
            let (var, bounds, marked) = (plane.vars[index], known[index], marked.map(|m| m[index]));
            let range = match request.ranges.get(&var) {
                Some(range) => range.clone(),
                None => choose_range(&field, &plane, index, bounds, marked, &budget)?,
            };
            Ok(Axis { name: session.printer().var(var), range, bounds })
        };
        let across = axis(0)?;
        let up = match plane.vars.len() {
            1 => Axis {
                name: String::new(),
                range: choose_height(&field, &across),
                bounds: [None; 2],
            },
            _ => axis(1)?,
        };
        let printer = session.case_printer(&case).with_limit(LEGEND_BYTES);
        let atoms = field.curves.iter().map(|(atom, _)| {
            printer.term(
                &printer.written_term(atom, &case).unwrap_or_else(|| printer.formula_term(atom)),
            )
        });
        let graphs =
            field.graphs.iter().map(|(term, _)| format!("graph of {}", printer.term(term)));
        let mut fixed: Vec<_> = plane.fixed.iter().collect();
        fixed.sort_by_key(|(var, _)| **var);
        let scene = Scene {
            title,
            axes: [across, up],
            curves: atoms.chain(graphs).collect(),
            model: marked,
            fixed: fixed.iter().map(|&(&var, &value)| session.assignment(var, value)).collect(),
        };
        let grid = field.sample(&scene.axes, width, height, &budget)?;
        Ok((scene, grid))
    })
}

impl Session {
    fn read_request<'a>(&self, argument: Passage<'a>) -> Result<Request<'a>, Diagnostic> {
        let (mut request, mut fields) = (Request::default(), Vec::<Passage>::new());
        // `x = 1` is one field, as `x=1` is.
        for field in argument.fields() {
            let is_joint = |text: &str| text.ends_with('=') || text.ends_with("..");
            match fields.last_mut() {
                Some(last)
                    if is_joint(last.text) || field.text.starts_with('=') || field.text == ".." =>
                {
                    let (start, end) =
                        (last.start - argument.start, field.span().end - argument.start);
                    last.text = &argument.text[start..end];
                }
                _ => fields.push(field),
            }
        }
        for field in fields {
            if field.text == "--force" {
                request.force = true;
            } else if field.text.trim_end_matches('"').to_lowercase().ends_with(".svg") {
                request.file = Some(parse_path(field, &self.script.0)?);
            } else if field.text.starts_with(|c: char| c.is_ascii_digit()) {
                request.case = Some(field);
            } else {
                self.read_variable(field, &mut request)?;
            }
        }
        Ok(request)
    }

    fn read_variable(&self, field: Passage, request: &mut Request) -> Result<(), Diagnostic> {
        let equals = field.code().find(|&(_, c)| c == '=').map_or(field.text.len(), |(at, _)| at);
        let (name, rest) = field.split_at(equals);
        let (name, value) = (name.trim(), rest.split_at(rest.text.len().min(1)).1);
        let plain = unquoted(name.text);
        let bound = || {
            let query = self.context.query();
            let parts = Term::subterms(&query.assertions);
            let mut all = parts.iter().filter_map(|part| part.bound()).flatten().copied();
            all.find(|&var| *self.vars().name(var) == *plain)
        };
        let var = self.context.scope.get(&plain).or_else(bound).ok_or_else(|| {
            let error = name.error("expected a variable, a case or a file that ends in .svg");
            error.suggest(name.text, self.declared(Sort::Real))
        })?;
        match value.text.find("..") {
            None if !rest.is_empty() => return Ok(_ = request.values.insert(var, number(value)?)),
            None => {}
            Some(dots) => {
                let (low, high) = value.split_at(dots);
                let (low, high) = (number(low)?, number(high.split_at(2).1)?);
                if high - low <= 1e-12 * low.abs().max(1e-200) {
                    return Err(value.error("expected a range from a number to a greater one"));
                }
                request.ranges.insert(var, low..=high);
            }
        }
        if !request.axes.contains(&var) {
            request.axes.push(var);
        }
        if request.axes.len() > 2 || self.vars().sort(var) == Sort::Bool {
            return Err(name
                .error("a plot has two real variables")
                .help("give the others values, as in z=1"));
        }
        Ok(())
    }

    /// What is drawn, and its name.
    fn subject(
        &self,
        number: Option<Passage>,
        budget: &Budget,
    ) -> Result<(String, Case), Diagnostic> {
        let is_open = |work: &crate::repl::work::Work| {
            work.tree.status() == Status::Open && work.goal().open().next().is_some()
        };
        if number.is_none() && !self.context.work.as_ref().is_some_and(is_open) {
            let mut problem = self.problem(budget)?;
            if problem.is_quantified() {
                problem = Problem::new(&problem.vars, &opened(&problem.terms), budget)?.into();
            }
            return Ok(("goal 0".into(), Case::of_problem(&problem, Recorder::new(false))));
        }
        let (case, node) = self.case(number.unwrap_or("".into()))?;
        Ok((case_name(&Place { goal: self.work()?.active, case }), node.case))
    }

    fn plane(
        &self,
        request: &Request,
        case: &Case,
        model: Option<&Model>,
        cx: &Context,
    ) -> Result<Plane, Diagnostic> {
        if case.is_quantified(self.vars()) {
            return Err(Diagnostic::new("a quantifier cannot be drawn").help("`qe` eliminates it"));
        }
        let mut used = case.vars();
        used.extend(self.vars().definitions_under(case.vars()).iter().flat_map(|(_, d)| d.vars()));
        used.retain(|&var| matches!(self.vars().role(var), Role::Declared(..) | Role::Bound(..)));
        used.sort_unstable();
        used.dedup();
        let is_real = |var: &Var| self.vars().sort(*var) == Sort::Real;
        let is_open = |var: &Var| {
            is_real(var) && !request.axes.contains(var) && !request.values.contains_key(var)
        };
        let mut open: Vec<_> = used.iter().copied().filter(is_open).collect();
        if open.is_empty() && request.axes.is_empty() {
            open.extend(self.context.scope.declared().iter().copied().filter(is_open));
        }
        // A variable that only names a term is an axis only if there is no other.
        let (named, wanted) = (named_by_equations(case), 2 - request.axes.len());
        if open.len() > wanted {
            open.sort_by_key(|var| {
                named.iter().any(|(own, poly)| own == var && poly.vars().len() > 1)
            });
        }
        let others = open.split_off(wanted.min(open.len()));
        let axes = [&request.axes[..], &open].concat();
        if axes.is_empty() {
            return Err(Diagnostic::new("a plot needs a real variable without a value"));
        }
        let mut fixed = request.values.clone();
        fixed.retain(|var, _| !axes.contains(var));
        let mut plane = Plane { vars: axes, fixed, followed: Vec::new() };
        plane.follow(case, &others, self.vars());
        let is_followed = |var: &Var| plane.followed.iter().any(|(own, _)| own == var);
        used.retain(|var| {
            !plane.vars.contains(var) && !plane.fixed.contains_key(var) && !is_followed(var)
        });
        for (&var, bounds) in used.iter().zip(bounds(case, &used, self.library(), cx)?) {
            let value = match (model, bounds) {
                (Some(model), _) if self.vars().sort(var) == Sort::Bool => {
                    u8::from(model.bool(var)).into()
                }
                (Some(model), _) => model.real(var).to_f64(),
                (None, [Some(low), Some(high)]) => low.midpoint(high),
                (None, [Some(low), None]) if low >= 0.0 => low.floor() + 1.0,
                (None, [None, Some(high)]) if high <= 0.0 => high.ceil() - 1.0,
                (None, _) => 0.0,
            };
            plane.fixed.insert(var, value);
        }
        Ok(plane)
    }

    fn assignment(&self, var: Var, value: f64) -> String {
        let name = self.printer().var(var);
        match self.vars().sort(var) {
            Sort::Bool => format!("{name} = {}", value != 0.0),
            Sort::Real => format!("{name} = {:?}", value as f32).trim_end_matches(".0").into(),
        }
    }
}

/// The conjuncts without their outer existential quantifiers, which a denied `forall` is too.
fn opened(assertions: &[Term]) -> Vec<Term> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut stack: Vec<_> = assertions.iter().rev().map(|term| (term, false)).collect();
    while let Some((term, denied)) = stack.pop() {
        match (term.op(), denied, term.operands()) {
            _ if !seen.insert((term, denied)) => {}
            (Op::Not, _, [inner]) => stack.push((inner, !denied)),
            (Op::Implies, true, [given, claim]) => stack.extend([(claim, true), (given, false)]),
            (Op::And | Op::Exists(_), false, parts)
            | (Op::Or | Op::Forall(_), true, parts)
            | (Op::And | Op::Or, _, parts @ [_]) => {
                stack.extend(parts.iter().rev().map(|part| (part, denied)));
            }
            (_, true, _) => found.push(Term::new(Op::Not, [term.clone()])),
            _ => found.push(term.clone()),
        }
    }
    found
}

fn number(text: Passage) -> Result<f64, Diagnostic> {
    let value = parse_expression(text)?
        .evaluate(|_, span| Err(Diagnostic::placed("expected a number", span)))?;
    let value = Some(Approximate::to_f64(&value)).filter(|value| value.abs() < 1e300);
    value.ok_or_else(|| text.error("this number is too large to plot"))
}

#[cfg(test)]
mod tests {
    use crate::repl::tests::transcript;

    #[test]
    fn the_window_holds_the_crossings_of_quotients_and_roots() {
        let picture = transcript("assert 100/x < 1 /\\ √x < 20\nplot");
        assert!(picture.contains(" 400 ") && picture.contains("░ solutions"), "{picture}");
    }

    #[test]
    fn a_leading_forall_is_dropped() {
        let picture = transcript("claim forall x > 0. x + 1/x >= 2\nplot\nplot x=1..7");
        assert!(!picture.contains("error") && picture.contains("x + 1/x"), "{picture}");
        let refusal = transcript("claim forall x. exists y. y > x\nplot");
        assert!(refusal.contains("a quantifier cannot be drawn"), "{refusal}");
    }

    #[test]
    fn a_plot_follows_equations_and_draws_one_variable_as_a_graph() {
        insta::assert_snapshot!(transcript(
            "assert V = r^2 + y^2 /\\ r = |x| - 1 /\\ V <= 2
             plot
             clvars
             let p = (x - 1)(x + 1)x
             assert p > 1/4
             plot"
        ));
    }
}
