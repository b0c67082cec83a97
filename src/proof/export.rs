//! Writes models and proofs as certificates. Nothing here is trusted.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{
    Definition, Formula, Model, Problem, Role, Scaled, Shape, Sort, Vars, postorder,
};
use crate::poly::{Poly, SharedPoly, Var};
use crate::real::Algebraic;

use super::check::{Cube, Failure, named_vars};
use super::format::*;
use super::{CellBounds, Lemma, Line, Outline, Projection, Proof, RootOf, Rule, Source};

impl Entry {
    /// The evidence for `sat`.
    pub fn model(problem: &Problem, model: &Model, budget: &Budget) -> Result<Self, Stopped> {
        let mut assignment = Assignment::default();
        for ((name, _), var) in
            named_vars(problem).into_iter().filter(|((_, is_bound), _)| !is_bound)
        {
            match problem.vars.sort(var) {
                Sort::Real => assignment.reals.push((name, number(&model.real(var), budget)?)),
                Sort::Bool => assignment.bools.push((name, model.bool(var))),
            }
        }
        for (dividend, quotient) in &model.by_zero {
            assignment.by_zero.push((number(dividend, budget)?, number(quotient, budget)?));
        }
        for (radical, (radicand, value)) in &model.radicals {
            let (radicand, value) = (number(radicand, budget)?, number(value, budget)?);
            assignment.radicals.push((radical.index, radical.numerator, radicand, value));
        }
        Ok(Entry::Sat(assignment))
    }

    /// The problem that says that a quantified assertion of `problem` is false in `model`.
    pub fn denial(problem: &Problem, model: &Model, budget: &Budget) -> Result<Problem, Stopped> {
        let Entry::Sat(assignment) = Entry::model(problem, model, budget)? else { unreachable!() };
        assignment.denial(problem, budget).map_err(|failure| match failure {
            Failure::Stopped(stopped) => stopped,
            Failure::Wrong(..) => unreachable!("{failure}"),
        })
    }

    /// This evidence for `sat`, with a `proof` that refutes its `denial`.
    pub fn with_refutation(self, denial: &Problem, proof: &Proof, budget: &Budget) -> Self {
        match (self, Entry::refutation(denial, proof, budget)) {
            (Entry::Sat(model), Entry::Unsat(refutation)) => {
                Entry::Sat(Assignment { refutation: Some(refutation), ..model })
            }
            (other, _) => other,
        }
    }

    /// The evidence for an elimination, from that for each of its [`denials`](super::denials).
    pub fn equivalence(text: String, both: [Entry; 2]) -> Self {
        match both {
            [Entry::Unsat(onwards), Entry::Unsat(back)] => Entry::Equivalent(text, [onwards, back]),
            _ => Entry::Unknown,
        }
    }

    /// The evidence for `unsat`. Deferred steps that the budget does not cover are left on trust.
    pub fn refutation(problem: &Problem, proof: &Proof, budget: &Budget) -> Self {
        let mut writer = Writer::of(problem);
        let steps = Outline::new(proof, budget).lines.iter().map(|l| writer.step(l)).collect();
        Entry::Unsat(Refutation { table: writer.table, steps })
    }
}

impl Witness {
    /// The evidence that `cube` holds a solution of `problem`.
    pub fn of_cube(problem: &Problem, cube: &Cube) -> Self {
        let mut writer = Writer::of(problem);
        let needed = problem.vars.support(Formula::vars(&problem.assertions));
        let is_needed =
            |var: &Var| needed.contains(var) || cube.equations.iter().any(|p| p.contains(*var));
        let sides = cube.sides.iter().filter(|(var, _)| is_needed(var)).map(|(var, (at, by))| {
            let factors = cube.inverse.get(var).into_iter().flatten().cloned().map(Text).collect();
            (writer.id(Item::Var(*var)), Text(at.clone()), Text(by.clone()), factors)
        });
        let sides = sides.collect();
        let equations =
            cube.equations.iter().map(|p| writer.id(Item::Poly(p.clone().into()))).collect();
        Witness::Box(Enclosure { table: writer.table, equations, sides })
    }
}

pub fn number(value: &Algebraic, budget: &Budget) -> Result<Number, Stopped> {
    Ok(match value.as_rational() {
        Some(value) => Number::Rational(Text(value.clone())),
        None => Number::Root(
            value.minimal_poly().coefficients().iter().cloned().map(Text).collect(),
            value.root_index(budget)?,
        ),
    })
}

/// What a row of the table stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Item {
    Var(Var),
    Poly(SharedPoly),
    /// Without its negation.
    Formula(Formula),
    Projection(Source, Vec<(SharedPoly, u32)>),
}

struct Writer<'a> {
    vars: &'a Vars,
    table: Vec<Row>,
    ids: FxHashMap<Item, Id>,
}

fn from_one(index: usize) -> Id {
    Id::MIN.saturating_add(index)
}

impl<'a> Writer<'a> {
    fn of(problem: &'a Problem) -> Self {
        let mut writer = Writer { vars: &problem.vars, table: Vec::new(), ids: Default::default() };
        for (_, var) in named_vars(problem) {
            writer.id(Item::Var(var));
        }
        writer
    }

    fn id(&mut self, item: Item) -> Id {
        if let Some(&id) = self.ids.get(&item) {
            return id;
        }
        // With the rows that it can reach by a long path written first, `row` recurses little.
        let missing = postorder([item.clone()], |item| {
            self.parts(item).into_iter().filter(|p| !self.ids.contains_key(p)).collect::<Vec<_>>()
        });
        for part in missing {
            if !self.ids.contains_key(&part) {
                let row = self.row(&part);
                self.ids.insert(part, from_one(self.table.len()));
                self.table.push(row);
            }
        }
        self.ids[&item]
    }

    fn parts(&self, item: &Item) -> Vec<Item> {
        let vars = |vars: &[Var]| vars.iter().copied().map(Item::Var).collect();
        match item {
            Item::Var(var) => self.vars.definition(*var).map_or(Vec::new(), |d| match &*d {
                Definition::Formula(formula) => vec![Item::Formula(formula.positive())],
                Definition::Ite(condition, a, b) => {
                    let arms = [a.numerator().vars(), b.numerator().vars()].concat();
                    [vars(&arms), vec![Item::Formula(condition.positive())]].concat()
                }
                definition => vars(&definition.vars()),
            }),
            Item::Formula(formula) => match formula.shape() {
                Shape::Bool(var) => vars(&[*var]),
                Shape::Sign(poly, _) => vars(poly.vars()),
                Shape::Root(atom) => vars(atom.poly.vars()),
                Shape::Exists(exists) => vec![Item::Formula(exists.body.positive())],
                _ => formula.operands().iter().map(|f| Item::Formula(f.positive())).collect(),
            },
            Item::Poly(_) | Item::Projection(..) => Vec::new(),
        }
    }

    fn row(&mut self, item: &Item) -> Row {
        match item {
            Item::Var(var) => match self.vars.role(*var) {
                Role::Declared(name, _) => Row::Declared(name.to_string()),
                Role::Bound(name, _) => Row::Bound(name.to_string()),
                Role::Subterm(definition) => Row::Subterm(self.meaning(&definition)),
                Role::Fresh(definition) => Row::Fresh(self.meaning(&definition)),
            },
            Item::Poly(poly) => Row::Poly(terms(poly, |var| self.var(var))),
            Item::Formula(formula) => match formula.shape() {
                Shape::True => Row::True,
                Shape::Bool(var) => Row::Bool(self.var(*var)),
                Shape::Sign(poly, sign) => Row::Sign(self.shared(poly), Text(*sign)),
                Shape::Root(atom) => Row::Root {
                    var: self.var(atom.var),
                    poly: self.shared(&atom.poly),
                    index: atom.index,
                    sign: Text(atom.sign),
                },
                Shape::Exists(exists) => {
                    Row::Exists(self.vars(&exists.bound), self.literal(&exists.body))
                }
                Shape::And(operands) => Row::And(self.literals(operands)),
                Shape::Iff(operands) => Row::Iff(operands.each_ref().map(|f| self.literal(f))),
                Shape::Ite(operands) => Row::Ite(operands.each_ref().map(|f| self.literal(f))),
            },
            Item::Projection(source, factors) => {
                let factors = factors.iter().map(|(p, power)| (self.shared(p), *power)).collect();
                match source {
                    Source::Plain(p) => Row::Factors { of: self.shared(p), factors },
                    Source::Discriminant(p, var) => {
                        Row::Discriminant { of: self.shared(p), var: self.var(*var), factors }
                    }
                    Source::Resultant(p, q, var) => {
                        let of = [self.shared(p), self.shared(q)];
                        Row::Resultant { of, var: self.var(*var), factors }
                    }
                }
            }
        }
    }

    fn meaning(&mut self, definition: &Definition) -> Meaning {
        match definition {
            Definition::Poly(value) => Meaning::Poly(self.fraction(value)),
            Definition::Ite(condition, a, b) => {
                Meaning::Ite(self.literal(condition), self.fraction(a), self.fraction(b))
            }
            Definition::Quotient(a, b) => Meaning::Quotient(self.fraction(a), self.fraction(b)),
            Definition::Sqrt(radicand) => Meaning::Sqrt(self.fraction(radicand)),
            Definition::Radical(a, f) => Meaning::Radical(self.fraction(a), f.index, f.numerator),
            Definition::Algebraic(root) => {
                let coefficients = root.poly(Var::new(0)).coefficients_in(Var::new(0));
                let coefficients = coefficients.iter().map(|c| Text(c.constant_term()));
                Meaning::Algebraic(coefficients.collect(), root.index)
            }
            Definition::Formula(formula) => Meaning::Formula(self.literal(formula)),
        }
    }

    fn var(&mut self, var: Var) -> Id {
        self.id(Item::Var(var))
    }

    fn vars(&mut self, vars: &[Var]) -> Vec<Id> {
        vars.iter().map(|&var| self.var(var)).collect()
    }

    fn shared(&mut self, poly: &SharedPoly) -> Id {
        self.id(Item::Poly(poly.clone()))
    }

    fn poly(&mut self, poly: &Poly) -> Id {
        self.id(Item::Poly(poly.clone().into()))
    }

    fn fraction(&mut self, value: &Scaled) -> Fraction {
        (self.poly(value.numerator()), Text(value.denominator().clone()))
    }

    fn literal(&mut self, formula: &Formula) -> Literal {
        let row = self.id(Item::Formula(formula.positive()));
        let literal = Literal::try_from(row).expect("no table has 2^63 rows");
        if formula.is_negated() { -literal } else { literal }
    }

    fn literals(&mut self, formulas: &[Formula]) -> Vec<Literal> {
        formulas.iter().map(|formula| self.literal(formula)).collect()
    }

    fn step(&mut self, line: &Line) -> Inference {
        let step = line.step();
        let clause = self.literals(&step.clause);
        let mut premises: Vec<Id> = line.premises.iter().copied().map(from_one).collect();
        let by = match &step.rule {
            Rule::Assertion(number) => Reason::Assertion(from_one(*number)),
            Rule::Hypothesis => Reason::Hypothesis,
            Rule::Split if premises.is_empty() => Reason::Propagate(premises),
            Rule::Split => Reason::Split { on: premises.remove(0), cases: premises },
            Rule::Define(var) => Reason::Define(self.var(*var)),
            Rule::Congruence(a, b) => Reason::Congruence(self.var(*a), self.var(*b)),
            Rule::Clausify(formula) => Reason::Clausify(self.literal(formula)),
            Rule::Instance(instance) => {
                Reason::Instance(self.literal(&instance.of), self.vars(&instance.at))
            }
            Rule::Witness(instance) => {
                Reason::Witness(self.literal(&instance.of), self.vars(&instance.at), premises[0])
            }
            Rule::Perturb(var) => Reason::Perturb(self.var(*var), premises[0]),
            Rule::Propagate => Reason::Propagate(premises),
            Rule::Lemma(lemma) => self.lemma(lemma),
            Rule::Trusted(tactic) | Rule::Deferred(tactic, _) => {
                Reason::Trusted { tactic: tactic.to_string(), premises }
            }
        };
        Inference { clause, by }
    }

    fn lemma(&mut self, lemma: &Lemma) -> Reason {
        match lemma {
            Lemma::Identity(identity) => {
                let summands = identity.products.iter().map(|product| {
                    let factors = product.factors.iter();
                    let factors = factors.map(|(c, e)| (self.poly(&c.poly), Text(c.relation), *e));
                    (Text(product.coefficient.clone()), factors.collect())
                });
                Reason::Identity(summands.collect())
            }
            Lemma::Interval(bound) => Reason::Interval {
                operands: bound.operands.iter().map(|operand| self.poly(operand)).collect(),
                shape: terms(&bound.shape, |var| from_one(var.index())),
            },
            Lemma::Cell(cell) => {
                let levels = cell.levels.iter().map(|level| self.level(level.var, &level.bounds));
                Reason::Cell {
                    levels: levels.collect(),
                    last: self.var(cell.last),
                    projections: cell.projections.iter().map(|p| self.projection(p)).collect(),
                }
            }
        }
    }

    fn level(&mut self, var: Var, bounds: &CellBounds) -> Level {
        let var = self.var(var);
        let mut root = |root: &RootOf| (self.shared(&root.poly), root.index);
        match bounds {
            CellBounds::Section(on) => Level::Section { var, root: root(on) },
            CellBounds::Sector(lower, upper) => Level::Sector {
                var,
                lower: lower.as_ref().map(&mut root),
                upper: upper.as_ref().map(&mut root),
            },
        }
    }

    fn projection(&mut self, projection: &Projection) -> Id {
        self.id(Item::Projection(projection.source.clone(), projection.factors.clone()))
    }
}

pub(super) fn terms(poly: &Poly, mut id: impl FnMut(Var) -> Id) -> Terms {
    let terms = poly.terms().iter().map(|(monomial, coefficient)| {
        (Text(coefficient.clone()), monomial.powers().map(|(var, e)| (id(var), e)).collect())
    });
    terms.collect()
}
