//! Elimination sets: the test points that suffice for one variable of a formula.
//!
//! Only a root at which an atom turns true, going upwards, can be the least point of an interval of
//! solutions (Košta, 2016). Reflecting the variable makes that the roots where one turns false.

use num_integer::Integer;

use crate::budget::{Budget, Stopped};
use crate::engine::witness::{map_leaves, polys_of};
use crate::logic::{Atom, Formula, Relation, Shape, postorder};
use crate::num::{Int, Sign};
use crate::poly::{Monomial, Poly, SharedPoly, Var};

use super::Known;

/// The root of a polynomial of degree 1 or 2 at which its derivative has the sign `slope`. A double
/// root counts for either slope, and the slope `Zero` means the root of a linear polynomial.
#[derive(Clone, PartialEq)]
pub struct Root {
    pub(super) poly: Poly,
    pub(super) slope: Sign,
}

impl Root {
    pub(super) fn discriminant(&self, var: Var, budget: &Budget) -> Result<Poly, Stopped> {
        let [c, b, a] = [0, 1, 2].map(|exponent| self.poly.coefficient_in(var, exponent));
        Ok(b.pow(2, budget)? - a.times(&c, budget)?.scale(&Int::from(4)))
    }
}

#[derive(Clone, PartialEq)]
pub enum TestPoint {
    MinusInfinity,
    At(Root),
    /// Above the root by less than any positive number.
    Above(Root),
    /// For a Boolean variable.
    Truth(bool),
}

impl TestPoint {
    pub(super) fn root(&self) -> Option<&Root> {
        if let TestPoint::At(root) | TestPoint::Above(root) = self { Some(root) } else { None }
    }

    pub(super) fn is_above(&self) -> bool {
        matches!(self, TestPoint::Above(_))
    }
}

/// A test point, after the condition under which it exists.
pub(super) type Guarded = (Formula, TestPoint);

/// Why some test points are enough.
#[derive(Clone)]
pub(super) enum Origin {
    Boolean,
    /// They are the roots of this equation.
    Equation(Poly),
    /// They are the bounds on this sign times this power of the variable, by factors of at most
    /// this degree.
    Power(Sign, u32, u32),
}

impl Origin {
    pub fn max_degree(&self) -> u32 {
        if let Origin::Power(.., degree) = self { *degree } else { 2 }
    }
}

/// A way to eliminate a variable from a formula.
#[derive(Clone)]
pub struct Elimination {
    pub(super) var: Var,
    /// What the points are substituted into, after any shift of degrees and reflection.
    pub(super) formula: Formula,
    pub(super) points: Vec<Guarded>,
    /// The points that are known not to exist.
    pub(super) impossible: Vec<Guarded>,
    pub(super) origin: Origin,
}

impl Elimination {
    /// By the roots of `equation`, of degree 1 or 2, where its leading coefficient is not zero.
    /// The rest of the formula may have any degree.
    pub fn by_equation(
        formula: &Formula,
        equation: &Poly,
        var: Var,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut roots = Roots { var, points: Vec::new(), point: TestPoint::At };
        roots.add_of_degree(equation, Relation::Ne, Formula::constant(true), budget)?;
        Ok(Self::of(var, formula, roots.points, Origin::Equation(equation.clone())))
    }

    fn of(var: Var, formula: &Formula, points: Vec<Guarded>, origin: Origin) -> Self {
        Elimination { var, formula: formula.clone(), points, impossible: Vec::new(), origin }
    }

    /// By test points, unless a factor has a degree above `max_degree`, which is 1 or 2.
    pub fn new(
        formula: &Formula,
        var: Var,
        max_degree: u32,
        known: &Known,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        if Formula::subformulas([formula]).contains(&Formula::boolean(var)) {
            let points = [false, true].map(|t| (Formula::constant(true), TestPoint::Truth(t)));
            return Ok(Some(Self::of(var, formula, points.into(), Origin::Boolean)));
        }
        let (formula, shift) = shift_degrees(formula, var, budget)?;
        let origin = |sign| Origin::Power(sign, shift, max_degree);
        let Some(upwards) = Self::upwards(&formula, var, origin(Sign::Positive), known, budget)?
        else {
            return Ok(None);
        };
        let reflected = map_terms(&formula, var, budget, |exponent, c| {
            (exponent, if exponent % 2 == 1 { -c } else { c.clone() })
        })?;
        let downwards = Self::upwards(&reflected, var, origin(Sign::Negative), known, budget)?;
        Ok(downwards.filter(|other| other.cost() < upwards.cost()).or(Some(upwards)))
    }

    fn upwards(
        formula: &Formula,
        var: Var,
        origin: Origin,
        known: &Known,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let mut points = vec![(Formula::constant(true), TestPoint::MinusInfinity)];
        for atom in
            literals(formula).iter().filter_map(Formula::as_atom).filter(|a| a.poly.contains(var))
        {
            let Some(mut own) = points_of(atom, var, origin.max_degree(), budget)? else {
                return Ok(None);
            };
            budget.spend(points.len())?;
            own.retain(|point| !points.contains(point));
            points.extend(own);
        }
        let mut elimination = Self::of(var, formula, Vec::new(), origin);
        for point in points {
            match map_leaves(&point.0, budget, |leaf| known.evaluate(leaf, budget))?.is_false() {
                true => elimination.impossible.push(point),
                false => elimination.points.push(point),
            }
        }
        Ok(Some(elimination))
    }

    pub fn var(&self) -> Var {
        self.var
    }

    /// A rough measure of how much the result will hold.
    pub fn cost(&self) -> usize {
        let weight = |root: &Root| root.poly.len() * if root.slope == Sign::Zero { 1 } else { 8 };
        let costs = self.points.iter().map(|(_, point)| match point {
            TestPoint::At(root) => weight(root),
            TestPoint::Above(root) => 2 * weight(root),
            TestPoint::MinusInfinity | TestPoint::Truth(_) => 1,
        });
        costs.sum()
    }

    /// Formulas without the variable, of which one holds exactly where the formula has a solution.
    pub fn disjuncts(&self, budget: &Budget) -> Result<Vec<Formula>, Stopped> {
        let at = |(guard, point): &(Formula, TestPoint)| {
            Ok(Formula::and([guard.clone(), point.substitute(&self.formula, self.var, budget)?]))
        };
        self.points.iter().map(at).collect()
    }
}

/// The test points at which `atom` can turn true, unless a factor has a degree above `max_degree`.
pub(super) fn points_of(
    atom: Atom,
    var: Var,
    max_degree: u32,
    budget: &Budget,
) -> Result<Option<Vec<Guarded>>, Stopped> {
    let point = if atom.relation.is_strict() { TestPoint::Above } else { TestPoint::At };
    let mut roots = Roots { var, points: Vec::new(), point };
    if atom.poly.degree_in(var) <= max_degree {
        let slopes = match atom.relation.and(Relation::Ne) {
            Relation::Never => Relation::Ne,
            side => side,
        };
        roots.add(atom.poly, slopes, budget)?;
        return Ok(Some(roots.points));
    }
    for (factor, _) in atom.poly.factors(budget)?.factors {
        if factor.degree_in(var) > max_degree {
            return Ok(None);
        }
        roots.add(&factor, Relation::Ne, budget)?;
    }
    Ok(Some(roots.points))
}

/// Collects test points of one kind.
struct Roots {
    var: Var,
    points: Vec<Guarded>,
    point: fn(Root) -> TestPoint,
}

impl Roots {
    /// Adds the roots at which the slope is among `slopes`, for each degree that `poly` can have.
    fn add(&mut self, poly: &Poly, slopes: Relation, budget: &Budget) -> Result<(), Stopped> {
        self.add_of_degree(poly, slopes, Formula::constant(true), budget)?;
        if let [c, b, a] = &poly.coefficients_in(self.var)[..] {
            let linear = Poly::from_coefficients(self.var, [c.clone(), b.clone()]);
            self.add_of_degree(&linear, slopes, Formula::atom(a, Relation::Eq), budget)?;
        }
        Ok(())
    }

    fn add_of_degree(
        &mut self,
        poly: &Poly,
        slopes: Relation,
        guard: Formula,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        budget.spend(50 + 10 * poly.weight() + self.points.len())?;
        let leading = poly.leading_coefficient_in(self.var);
        let root = |slope| Root { poly: poly.clone(), slope };
        let (exists, roots) = match poly.degree_in(self.var) {
            0 => return Ok(()),
            1 => (Formula::atom(&leading, slopes), vec![root(Sign::Zero)]),
            _ => {
                let real =
                    Formula::atom(&root(Sign::Zero).discriminant(self.var, budget)?, Relation::Ge);
                let exists = Formula::and([Formula::atom(&leading, Relation::Ne), real]);
                (exists, slopes.signs().map(root).collect())
            }
        };
        let guard = Formula::and([guard, exists]);
        for root in roots {
            let guarded = (guard.clone(), (self.point)(root));
            if !guard.is_false() && !self.points.contains(&guarded) {
                self.points.push(guarded);
            }
        }
        Ok(())
    }
}

/// The leaves of `formula`, each with the polarities in which it occurs.
pub(super) fn literals(formula: &Formula) -> Vec<Formula> {
    let mut reached = postorder([formula.clone()], |parent| {
        let operands = parent.operands().iter();
        match parent.shape() {
            Shape::And(_) => operands.map(|f| f.clone().negated_if(parent.is_negated())).collect(),
            _ => operands.flat_map(|f| [f.clone(), !f]).collect::<Vec<_>>(),
        }
    });
    reached.retain(Formula::is_literal);
    reached
}

/// Writes `x` for `x^k` if every exponent is a multiple of `k`. Atoms on the sign of `x` itself do
/// not count when `x^k` has that sign too. Gives the formula and `k`.
fn shift_degrees(formula: &Formula, var: Var, budget: &Budget) -> Result<(Formula, u32), Stopped> {
    let x = SharedPoly::new(Poly::var(var));
    let polys = polys_of(formula);
    let terms = polys.iter().filter(|&poly| *poly != x).flat_map(|poly| poly.terms());
    let mut shift = terms.fold(0, |gcd: u32, (monomial, _)| gcd.gcd(&monomial.degree_in(var)));
    let conjuncts = formula.conjuncts().unwrap_or_default().iter().filter_map(Formula::as_atom);
    let non_negative =
        conjuncts.into_iter().any(|a| *a.poly == x && a.relation.implies(Relation::Ge));
    if shift > 0 && polys.contains(&x) && !non_negative {
        shift >>= shift.trailing_zeros();
    }
    if shift < 2 {
        return Ok((formula.clone(), 1));
    }
    let shifted =
        map_terms(formula, var, budget, |exponent, c| (exponent.div_ceil(shift), c.clone()))?;
    let range = if shift % 2 == 0 { Relation::Ge } else { Relation::Any };
    Ok((Formula::and([Formula::primitive_atom(&x, range), shifted]), shift))
}

/// Changes the exponent of `var` and the coefficient in every term.
fn map_terms(
    formula: &Formula,
    var: Var,
    budget: &Budget,
    image: impl Fn(u32, &Int) -> (u32, Int),
) -> Result<Formula, Stopped> {
    map_leaves(formula, budget, |leaf| {
        let Some(atom) = leaf.as_atom().filter(|atom| atom.poly.contains(var)) else {
            return Ok(leaf.clone());
        };
        budget.spend(20 * atom.poly.weight())?;
        let terms = atom.poly.terms().iter().map(|(monomial, coefficient)| {
            let (exponent, coefficient) = image(monomial.degree_in(var), coefficient);
            (monomial.without(var).mul(&Monomial::power(var, exponent)), coefficient)
        });
        Ok(Formula::atom(&Poly::from_terms(terms), atom.relation))
    })
}
