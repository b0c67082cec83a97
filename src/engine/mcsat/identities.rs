//! Explanations that eliminate the conflict's variable by algebra alone.
//!
//! They cover two linear bounds (Fourier and Motzkin), a linear equation with any other literal,
//! two bounds that meet with any third, and a quadratic with no solution. Each derives a
//! constraint on the other variables that is false at the sample. That excludes far more than a
//! cell does, and needs no projection below the top.

use num_traits::One;

use crate::budget::{Budget, Stopped};
use crate::engine::cell::{Generalised, Sample};
use crate::logic::{Constraint, Formula, Relation};
use crate::num::{Int, Sign};
use crate::poly::{Monomial, Poly, SharedPoly, Var};
use crate::proof::{Identity, Product, Proof, Recorder};
use crate::real::sign_at;

/// Explains why `core` has no solution in `var`, if it has one of the shapes above.
pub fn explain(
    core: &[Formula],
    var: Var,
    sample: &mut Sample,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Generalised>, Stopped> {
    let atoms: Option<Vec<_>> = core.iter().map(Formula::as_atom).collect();
    let Some(atoms) = atoms.filter(|atoms| atoms.len() <= 3) else { return Ok(None) };
    let clause = core.iter().map(|literal| !literal).collect();
    let mut argument = Argument { var, sample, recorder, budget, clause, lemmas: Vec::new() };
    let known = atoms.into_iter().map(|atom| argument.truncate(atom.into()));
    let mut known = known.collect::<Result<Vec<_>, _>>()?;
    let rank = |c: &Constraint| {
        (c.poly.degree_in(var), c.relation == Relation::Ne, c.relation != Relation::Eq)
    };
    known.sort_by_key(rank);
    let is_linear = |c: &Constraint| c.poly.degree_in(var) == 1;
    let is_bound =
        |c: &Constraint| is_linear(c) && !matches!(c.relation, Relation::Eq | Relation::Ne);
    let absurd = match &known[..] {
        [c] if !c.poly.contains(var) => c.clone(),
        [c] if c.poly.degree_in(var) == 2 => argument.discriminant(c)?,
        [e, c] if is_linear(e) && e.relation == Relation::Eq => argument.substitute(e, c)?,
        [a, b] if is_bound(a) && is_bound(b) => argument.resolve(a, b)?.0,
        [a, b, c] if is_bound(a) && is_bound(b) => match argument.pinch(a, b)? {
            Some(equation) => argument.substitute(&equation, c)?,
            None => return Ok(None),
        },
        _ => return Ok(None),
    };
    argument.deny(absurd)?;
    let Argument { mut clause, lemmas, .. } = argument;
    clause.retain(|literal| !literal.is_false());
    Ok(Some(Generalised { proof: recorder.propagate(clause.iter().cloned(), &lemmas), clause }))
}

/// A derivation from the core and from assumptions that hold at the sample.
struct Argument<'a> {
    var: Var,
    sample: &'a mut Sample,
    recorder: Recorder,
    budget: &'a Budget,
    /// The negations of the core and of the assumptions.
    clause: Vec<Formula>,
    lemmas: Vec<Proof>,
}

impl Argument<'_> {
    fn sign(&self, poly: &Poly) -> Result<Sign, Stopped> {
        sign_at(poly, self.sample.point(), self.budget)
    }

    fn assume(&mut self, poly: Poly, relation: Relation) -> Constraint {
        let assumption = Constraint::new(poly, relation);
        if !assumption.poly.is_constant() {
            self.clause.push(!assumption.formula());
        }
        assumption
    }

    /// Derives a constraint whose polynomial is the sum of `products`, from their signs.
    fn derive(
        &mut self,
        poly: Poly,
        relation: Relation,
        products: impl FnOnce() -> Vec<Product>,
    ) -> Constraint {
        let conclusion = Constraint::new(poly, relation);
        let denial = || -Product::of(!conclusion.clone());
        self.lemmas
            .push(self.recorder.lemma(|| Identity::new(products().into_iter().chain([denial()]))));
        conclusion
    }

    /// Drops the leading terms that vanish at the sample.
    fn truncate(&mut self, mut known: Constraint) -> Result<Constraint, Stopped> {
        self.budget.spend(30 + 6 * known.poly.weight())?;
        while let degree @ 1.. = known.poly.degree_in(self.var) {
            let leading = known.poly.coefficient_in(self.var, degree);
            if self.sign(&leading)? != Sign::Zero {
                break;
            }
            let power = Poly::term(Monomial::power(self.var, degree), Int::one());
            let rest = &known.poly - &(&leading * &power);
            let zero = self.assume(leading, Relation::Eq);
            known = self.derive(rest, known.relation, || {
                vec![Product::of(known), -Product::of(zero).times_any(power)]
            });
        }
        Ok(known)
    }

    /// For polynomials that are linear in the variable: `m` and `n` such that `m*p + n*q` is free of
    /// it, with `m` positive at the sample, and that sum.
    fn cancel(&self, p: &Poly, q: &Poly) -> Result<[Poly; 3], Stopped> {
        let (mut a, mut b) = (p.coefficient_in(self.var, 1), q.coefficient_in(self.var, 1));
        if !a.is_constant() && !b.is_constant() {
            let common = a.gcd(&b, self.budget)?;
            for coefficient in [&mut a, &mut b] {
                *coefficient =
                    coefficient.divide_exact(&common, self.budget)?.expect("a gcd divides");
            }
        }
        let (m, n) = if self.sign(&b)? == Sign::Positive { (b, -a) } else { (-b, a) };
        let sum = m.times(p, self.budget)? + n.times(q, self.budget)?;
        Ok([m, n, sum])
    }

    /// The positive combination of a lower and an upper bound, and its two parts.
    fn resolve(
        &mut self,
        a: &Constraint,
        b: &Constraint,
    ) -> Result<(Constraint, [[Constraint; 2]; 2]), Stopped> {
        let (a, b) = (upward(a), upward(b));
        let [m, n, sum] = self.cancel(&a.poly, &b.poly)?;
        let relation = a.relation.and(b.relation);
        let parts = [[self.assume(m, Relation::Gt), a], [self.assume(n, Relation::Gt), b]];
        Ok((self.derive(sum, relation, || parts.iter().map(product).collect()), parts))
    }

    /// If two bounds meet at the sample, the equation that holds where they do.
    fn pinch(&mut self, a: &Constraint, b: &Constraint) -> Result<Option<Constraint>, Stopped> {
        let sign = |c: &Constraint| self.sign(&upward(c).poly.coefficient_in(self.var, 1));
        if sign(a)? == sign(b)? {
            return Ok(None);
        }
        let (gap, [[m, a], other]) = self.resolve(a, b)?;
        if self.sign(&gap.poly)? != Sign::Zero {
            return Ok(None);
        }
        let closed = self.assume(gap.poly, Relation::Le);
        let with = |relation| Constraint::new(a.poly.clone(), relation);
        let at_most = || {
            Identity::new([
                product(&[m, with(Relation::Gt)]),
                product(&other),
                -Product::of(closed),
            ])
        };
        let equal = || Identity::trichotomy(&a.poly);
        self.lemmas.extend([self.recorder.lemma(at_most), self.recorder.lemma(equal)]);
        Ok(Some(with(Relation::Eq)))
    }

    /// What `other` says at the root of a linear equation.
    fn substitute(
        &mut self,
        equation: &Constraint,
        other: &Constraint,
    ) -> Result<Constraint, Stopped> {
        let ([scale, cofactor, rest], power) = if other.poly.degree_in(self.var) == 1 {
            (self.cancel(&other.poly, &equation.poly)?, 1)
        } else {
            let leading = equation.poly.coefficient_in(self.var, 1);
            let flip = self.sign(&leading)? == Sign::Negative;
            let signed = |poly: Poly| if flip { -poly } else { poly };
            let division =
                other.poly.pseudo_divide(&signed(equation.poly.clone()), self.var, self.budget)?;
            ([signed(leading), signed(-division.quotient), division.remainder], division.power)
        };
        // A weaker assumption will do where the sign of the scale, or its being zero, does not matter.
        let either_sign = power % 2 == 0 || other.relation == other.relation.mirrored();
        let needed = if either_sign { Relation::Ne } else { Relation::Gt };
        let scale = match (power, other.relation) {
            (0, _) | (_, Relation::Eq) => Constraint::any(scale),
            (_, relation) if relation.is_strict() => self.assume(scale, needed),
            _ => self.assume(scale, needed.or(Relation::Eq)),
        };
        let scaled = || Product::of(other.clone()).times_power(scale, power);
        Ok(self.derive(rest, other.relation, || {
            vec![scaled(), Product::of(equation.clone()).times_any(cofactor)]
        }))
    }

    /// A quadratic reaches zero, or the far side of it, only if `(2ax + b)^2 - 4ap` is not negative.
    fn discriminant(&mut self, quadratic: &Constraint) -> Result<Constraint, Stopped> {
        let leading = quadratic.poly.coefficient_in(self.var, 2);
        let leading = match (quadratic.relation, self.sign(&leading)?) {
            (Relation::Eq, _) => Constraint::any(leading),
            (_, sign) => self.assume(leading, sign.into()),
        };
        let slope = quadratic.poly.derivative(self.var);
        let scaled = quadratic.poly.times(&leading.poly.scale(&Int::from(4)), self.budget)?;
        let discriminant = slope.times(&slope, self.budget)? - scaled;
        let relation = if quadratic.relation.is_strict() { Relation::Gt } else { Relation::Ge };
        Ok(self.derive(discriminant, relation, || {
            let square = Product::constant(Int::one()).times_square(slope);
            vec![square, Product::of(quadratic.clone()).times(leading).scaled(Int::from(-4))]
        }))
    }

    /// Ends the argument with a constraint that is false at the sample. The signs of its factors
    /// stand in for it, which keeps degrees low.
    fn deny(&mut self, absurd: Constraint) -> Result<(), Stopped> {
        let (unit, primitive) = absurd.poly.primitive();
        if primitive.is_linear() {
            self.clause.push(absurd.formula());
            return Ok(());
        }
        let factors = SharedPoly::new(primitive).factors(self.budget)?.factors.to_vec();
        if let [(_, 1)] = factors[..] {
            self.clause.push(absurd.formula());
            return Ok(());
        }
        let signs = factors.iter().map(|(factor, _)| self.sample.sign(factor, self.budget));
        let mut relations: Vec<Relation> =
            signs.map(|sign| sign.map(Relation::from)).collect::<Result<_, _>>()?;
        // Weaken each factor's sign for as long as the product still contradicts the constraint.
        let contradicts = |relations: &[Relation]| {
            let powers =
                relations.iter().zip(&factors).map(|(relation, (_, power))| relation.pow(*power));
            powers.fold(Relation::from(unit.sign()), |a, b| a * b).implies(!absurd.relation)
        };
        let mut places: Vec<_> = (0..factors.len()).collect();
        places.sort_by_key(|&place| std::cmp::Reverse(self.sample.top_rank(&factors[place].0)));
        for place in places {
            for sign in Relation::Any.signs() {
                let before = relations[place];
                relations[place] = before.or(sign.into());
                if !contradicts(&relations) {
                    relations[place] = before;
                }
            }
        }
        let mut product = Product::constant(unit);
        for ((factor, power), relation) in factors.iter().zip(relations) {
            product = product.times_power(self.assume(Poly::clone(factor), relation), *power);
        }
        self.derive(absurd.poly, !absurd.relation, || vec![product]);
        Ok(())
    }
}

/// The same bound as `> 0` or `>= 0`.
fn upward(bound: &Constraint) -> Constraint {
    match bound.relation.holds(Sign::Positive) {
        true => bound.clone(),
        false => Constraint::new(-&bound.poly, bound.relation.mirrored()),
    }
}

fn product([a, b]: &[Constraint; 2]) -> Product {
    Product::of(a.clone()).times(b.clone())
}
