//! A formula as a function that is zero at its models: an atom costs the square of its violation,
//! a conjunction the sum of its parts, and a disjunction the least of them.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Relation, Shape};
use crate::num::Sign;
use crate::poly::{Poly, SharedPoly, Var};

/// Keeps a relative value finite when all terms have one sign.
const SQUEEZE: f64 = 1.0 - 1e-9;

/// How atoms are measured.
#[derive(Clone, Copy)]
pub struct Gauge<'a> {
    /// The room that a weak inequality must have to spare.
    pub weak_margin: f64,
    pub strict_margin: f64,
    /// Whether a polynomial is measured by the logarithm of the ratio of its positive and negative
    /// terms, so that shrinking them all gains nothing, and positive variables move by factors.
    pub relative: bool,
    /// The numbers of literals that count as equations, ascending.
    pub pinned: &'a [usize],
}

impl Gauge<'_> {
    pub fn margin(&self, literal: &Literal) -> f64 {
        match literal.relation.is_strict() {
            _ if self.relative && literal.terms.len() == 1 => 0.0,
            true => self.strict_margin,
            false => self.weak_margin,
        }
    }

    pub fn is_equation(&self, number: usize, literal: &Literal) -> bool {
        literal.relation == Relation::Eq || self.pinned.binary_search(&number).is_ok()
    }
}

/// `poly relation 0`, where the relation is not `/=`. A Boolean variable is the sign of a real one.
pub struct Literal {
    pub poly: SharedPoly,
    pub relation: Relation,
    /// Each coefficient, scaled, and its powers of the coordinates.
    terms: Vec<(f64, Vec<(usize, i32)>)>,
    /// The coordinates that occur, ascending.
    pub coordinates: Vec<usize>,
}

enum Node {
    Literal(usize),
    All(Vec<usize>),
    Any(Vec<usize>),
}

pub struct Penalty {
    /// The variable of each coordinate, ascending.
    pub vars: Vec<Var>,
    pub is_boolean: Vec<bool>,
    pub literals: Vec<Literal>,
    /// Operands come first, and the root last.
    nodes: Vec<Node>,
    /// The nodes that the root depends on, ascending.
    live: Vec<usize>,
    ticks: usize,
}

/// The penalty at a point, and the literals that it asks to hold there, with their violations.
pub struct Evaluation {
    pub cost: f64,
    pub chosen: Vec<(usize, f64)>,
}

impl Literal {
    fn new(poly: &SharedPoly, relation: Relation, vars: &[Var]) -> Self {
        let coordinate = |var: Var| vars.partition_point(|&other| other < var);
        let varying = poly.terms().iter().filter(|(monomial, _)| !monomial.is_one());
        let scale = varying.fold(1.0, |most, (_, c)| c.approximate().abs().max(most));
        let terms = poly.terms().iter().map(|(monomial, c)| {
            let power = |(var, e): (Var, u32)| (coordinate(var), e.try_into().unwrap_or(i32::MAX));
            (c.approximate() / scale, monomial.powers().map(power).collect())
        });
        let coordinates = poly.vars().iter().map(|&var| coordinate(var)).collect();
        Literal { poly: poly.clone(), relation, terms: terms.collect(), coordinates }
    }

    fn term_values(&self, x: &[f64]) -> impl Iterator<Item = f64> {
        let factor = |&(at, exponent): &(usize, i32)| power(x[at], exponent);
        self.terms.iter().map(move |(c, powers)| c * powers.iter().map(factor).product::<f64>())
    }

    /// The sum of the terms and the sum of their sizes.
    fn sums(&self, x: &[f64]) -> (f64, f64) {
        self.term_values(x).fold((0.0, 1e-200), |(sum, size), term| (sum + term, size + term.abs()))
    }

    pub fn value(&self, x: &[f64], relative: bool) -> f64 {
        let (sum, size) = self.sums(x);
        if relative && self.terms.len() > 1 { (SQUEEZE * sum / size).atanh() } else { sum }
    }

    /// By how much the value exceeds what the relation allows, or falls short of it.
    fn violation(&self, number: usize, x: &[f64], gauge: Gauge) -> f64 {
        let (value, margin) = (self.value(x, gauge.relative), gauge.margin(self));
        match self.relation {
            _ if !value.is_finite() => f64::INFINITY,
            _ if gauge.is_equation(number, self) => value,
            Relation::Gt | Relation::Ge => (value - margin).min(0.0),
            _ => (value + margin).max(0.0),
        }
    }

    /// Adds the gradient of the value to `gradient`.
    pub fn differentiate(&self, x: &[f64], relative: bool, gradient: &mut [f64]) {
        let (mut balance, mut slope) = (0.0, 1.0);
        if relative && self.terms.len() > 1 {
            let (sum, size) = self.sums(x);
            balance = sum / size;
            slope = SQUEEZE / (1.0 - (SQUEEZE * balance).powi(2)) / size;
        }
        for ((coefficient, powers), term) in self.terms.iter().zip(self.term_values(x)) {
            let weight = coefficient * (1.0 - balance * term.signum()) * slope;
            for &(at, exponent) in powers {
                let rest = powers.iter().map(|&(k, e)| power(x[k], e - i32::from(k == at)));
                gradient[at] += weight * f64::from(exponent) * rest.product::<f64>();
            }
        }
    }

    /// The ticks of one evaluation.
    pub fn ticks(&self) -> usize {
        2 + self.terms.len() * (2 + self.terms[0].1.len()) / 5
    }

    /// For `a*x + b`, the coordinate, the root, and the relation of `x` to the root.
    fn as_bound(&self) -> Option<(usize, f64, Relation)> {
        let constant = self.terms.get(1).map_or(0.0, |term| term.0);
        (self.coordinates.len() == 1 && self.poly.is_linear())
            .then(|| (self.coordinates[0], -constant / self.terms[0].0, self.relation))
    }
}

fn power(base: f64, exponent: i32) -> f64 {
    match exponent {
        0 => 1.0,
        1 => base,
        2 => base * base,
        _ => base.powi(exponent),
    }
}

impl Penalty {
    /// `None` if an atom is not the sign of a polynomial.
    pub fn new(formulas: &[Formula], budget: &Budget) -> Result<Option<Self>, Stopped> {
        let vars = Formula::vars(formulas);
        let is_boolean = vec![false; vars.len()];
        let (literals, nodes, live) = (Vec::new(), Vec::new(), Vec::new());
        let mut this = Penalty { vars, is_boolean, literals, nodes, live, ticks: 10 };
        let mut sides: FxHashMap<Formula, [usize; 2]> = FxHashMap::default();
        let of = |sides: &FxHashMap<Formula, [usize; 2]>, formula: &Formula, negate: bool| {
            sides[&formula.positive()][usize::from(formula.is_negated() != negate)]
        };
        for formula in Formula::subformulas(formulas) {
            budget.spend(50 + formula.as_atom().map_or(0, |atom| 30 * atom.poly.len()))?;
            let mut both = [0; 2];
            for (node, negate) in both.iter_mut().zip([false, true]) {
                let mut branch = |condition: &Formula, then: usize, otherwise: usize| {
                    let then = this.push(Node::All(vec![of(&sides, condition, false), then]));
                    let other = this.push(Node::All(vec![of(&sides, condition, true), otherwise]));
                    this.push(Node::Any(vec![then, other]))
                };
                *node = match formula.shape() {
                    Shape::Iff([a, b]) => branch(a, of(&sides, b, negate), of(&sides, b, !negate)),
                    Shape::Ite([c, a, b]) => {
                        branch(c, of(&sides, a, negate), of(&sides, b, negate))
                    }
                    Shape::True | Shape::And(_) => {
                        let parts =
                            formula.operands().iter().map(|f| of(&sides, f, negate)).collect();
                        this.push(if negate { Node::Any(parts) } else { Node::All(parts) })
                    }
                    Shape::Bool(var) => {
                        this.is_boolean[this.vars.partition_point(|other| other < var)] = true;
                        let sign = if negate { Sign::Negative } else { Sign::Positive };
                        this.literal(&Poly::var(*var).into(), sign.into())
                    }
                    Shape::Sign(poly, sign) if negate => this.literal(poly, !Relation::from(*sign)),
                    Shape::Sign(poly, sign) => this.literal(poly, (*sign).into()),
                    Shape::Root(_) | Shape::Exists(_) => return Ok(None),
                };
            }
            sides.insert(formula, both);
        }
        this.push(Node::All(formulas.iter().map(|formula| of(&sides, formula, false)).collect()));
        this.live = this.descend(|operands| operands);
        this.live.sort_unstable();
        let ticks = |&node: &usize| match &this.nodes[node] {
            Node::Literal(literal) => this.literals[*literal].ticks(),
            Node::All(operands) | Node::Any(operands) => 1 + operands.len() / 2,
        };
        this.ticks += this.live.iter().map(ticks).sum::<usize>();
        Ok(Some(this))
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn literal(&mut self, poly: &SharedPoly, relation: Relation) -> usize {
        if relation == Relation::Ne {
            let sides = [Relation::Gt, Relation::Lt].map(|side| self.literal(poly, side));
            return self.push(Node::Any(sides.into()));
        }
        self.literals.push(Literal::new(poly, relation, &self.vars));
        self.push(Node::Literal(self.literals.len() - 1))
    }

    /// The nodes under the root, when only those that `choose` gives are followed in a disjunction.
    fn descend<'a>(&'a self, choose: impl Fn(&'a [usize]) -> &'a [usize]) -> Vec<usize> {
        let mut seen = vec![false; self.nodes.len()];
        let (mut reached, mut next) = (vec![self.nodes.len() - 1], 0);
        while let Some(&node) = reached.get(next) {
            next += 1;
            let operands = match &self.nodes[node] {
                Node::Literal(_) => continue,
                Node::All(operands) => operands,
                Node::Any(operands) => choose(operands),
            };
            reached.extend(operands.iter().filter(|&&o| !std::mem::replace(&mut seen[o], true)));
        }
        reached
    }

    fn literal_at(&self, node: usize) -> Option<usize> {
        if let Node::Literal(literal) = self.nodes[node] { Some(literal) } else { None }
    }

    /// The range of each coordinate that the conjuncts state outright.
    pub fn bounds(&self) -> Vec<[f64; 2]> {
        let mut bounds = vec![[f64::NEG_INFINITY, f64::INFINITY]; self.vars.len()];
        let conjuncts = self.descend(|_| &[]).into_iter().filter_map(|node| self.literal_at(node));
        for (at, end, relation) in conjuncts.filter_map(|literal| self.literals[literal].as_bound())
        {
            let [low, high] = &mut bounds[at];
            if !relation.holds(Sign::Negative) {
                *low = low.max(end);
            }
            if !relation.holds(Sign::Positive) {
                *high = high.min(end);
            }
        }
        bounds
    }

    pub fn evaluate(
        &self,
        x: &[f64],
        gauge: Gauge,
        budget: &Budget,
    ) -> Result<Evaluation, Stopped> {
        budget.spend(self.ticks)?;
        let (mut costs, mut violations) =
            (vec![0.0; self.nodes.len()], vec![0.0; self.literals.len()]);
        for &node in &self.live {
            costs[node] = match &self.nodes[node] {
                Node::Literal(literal) => {
                    violations[*literal] = self.literals[*literal].violation(*literal, x, gauge);
                    violations[*literal].powi(2)
                }
                Node::All(parts) => parts.iter().map(|&part| costs[part]).sum(),
                Node::Any(parts) => parts.iter().fold(f64::INFINITY, |c, &part| c.min(costs[part])),
            };
        }
        let reached = self.descend(|parts| {
            let cheapest = parts.iter().min_by(|&&a, &&b| costs[a].total_cmp(&costs[b]));
            cheapest.map_or(&[], std::slice::from_ref)
        });
        let literals = reached.into_iter().filter_map(|node| self.literal_at(node));
        let chosen = literals.map(|literal| (literal, violations[literal])).collect();
        Ok(Evaluation { cost: costs[self.nodes.len() - 1], chosen })
    }
}
