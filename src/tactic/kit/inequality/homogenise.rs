//! Writes the main inequality of a case as a homogeneous sum of radicals.
//!
//! A side condition `high = low`, of two homogeneous parts, makes the number 1 a radical of degree 1:
//! `1^d = high/low`. Its powers pad each term to one degree. With no side condition, a new variable
//! that is 1 does so.

use std::collections::BTreeMap;

use num_integer::Integer;

use crate::budget::{Budget, Stopped};
use crate::engine::positivity::{Radical, RadicalSum};
use crate::logic::{Atom, Constraint, Definition, Relation};
use crate::num::{Int, Sign};
use crate::poly::{Monomial, Poly};
use crate::proof::Product;

use super::{Ledger, Root, roots};

/// The most radicals, and the highest index, that it takes on.
const MAX_RADICALS: usize = 12;
const MAX_INDEX: i64 = 12;

/// The homogeneous parts of `poly`, by degree.
fn parts(poly: &Poly) -> BTreeMap<u32, Poly> {
    let mut parts: BTreeMap<u32, Vec<_>> = BTreeMap::new();
    poly.terms()
        .iter()
        .for_each(|term| parts.entry(term.0.degree()).or_default().push(term.clone()));
    parts.into_iter().map(|(degree, terms)| (degree, Poly::from_terms(terms))).collect()
}

/// `high = low`, both are positive, and the degree of the first is higher by `gap`.
struct Side {
    high: Poly,
    low: Poly,
    gap: u32,
}

impl Side {
    /// A homogeneous polynomial that equals `poly` times this power of `low`.
    fn pad(&self, poly: &Poly, budget: &Budget) -> Result<Option<(Poly, u32)>, Stopped> {
        let (parts, top, mut sum) = (parts(poly), poly.degree(), Poly::zero());
        let steps = parts.keys().next().map_or(0, |least| (top - least) / self.gap);
        for (degree, part) in &parts {
            let (up, 0) = (top - degree).div_rem(&self.gap) else { return Ok(None) };
            sum += part.times(&self.power(up, steps - up, budget)?, budget)?;
        }
        Ok(Some((sum, steps)))
    }

    fn power(&self, high: u32, low: u32, budget: &Budget) -> Result<Poly, Stopped> {
        self.high.pow(high, budget)?.times(&self.low.pow(low, budget)?, budget)
    }
}

fn positive(poly: &Poly) -> Constraint {
    Constraint::new(poly.clone(), Relation::Gt)
}

/// A homogeneous part of the claim's coefficient of a product of roots.
struct Piece {
    exponents: Vec<i64>,
    poly: Poly,
}

/// One way to group the pieces: all are divided by a product of roots, and padded to a degree.
struct Plan {
    divisor: Vec<i64>,
    /// By the exponents of the roots and the side condition within a radical, in units of one over
    /// the common index: the pieces, each with the whole power of the side condition that pads it.
    groups: BTreeMap<Vec<i64>, Vec<(usize, i64)>>,
}

struct Reader<'a, 'l> {
    ledger: &'a mut Ledger<'l>,
    roots: Vec<Root>,
    side: Side,
    /// The homogeneous radicands of the roots, and last that of the side condition.
    radicands: Vec<[Poly; 2]>,
    /// A multiple of every index.
    unit: i64,
}

/// The ledger gains all that the sum says.
pub fn radical_sum(ledger: &mut Ledger) -> Result<Option<RadicalSum>, Stopped> {
    let (case, cx) = (ledger.case, ledger.cx);
    let mut roots = roots(case, cx)?;
    let has_root = |poly: &Poly, roots: &[Root]| roots.iter().any(|root| poly.contains(root.var));
    let is_bound = |atom: &Atom| !matches!(atom.relation, Relation::Eq | Relation::Ne);
    let bounds = case.atoms().map(|(_, atom)| atom).filter(is_bound);
    let Some(main) = bounds.max_by_key(|a| {
        (
            a.poly.len() > 1 && has_root(a.poly, &roots),
            a.relation.is_strict() && a.poly.len() > 1,
            a.poly.len(),
        )
    }) else {
        return Ok(None);
    };
    let is_plain = |atom: &Atom| !has_root(atom.poly, &roots) && atom.poly != main.poly;
    let plain: Vec<Atom> = case.atoms().map(|(_, atom)| atom).filter(is_plain).collect();
    if roots
        .iter()
        .any(|root| main.poly.contains(root.var) && has_root(&(&root.top + &root.bottom), &roots))
    {
        return Ok(None);
    }
    roots.retain(|root| main.poly.contains(root.var));
    for root in &mut roots {
        if !ledger.establish(&root.bottom)? {
            (root.top, root.bottom) = (-&root.top, -&root.bottom);
        }
        if !ledger.establish(&root.bottom)?
            || !ledger.follows(&Constraint::new(Poly::var(root.var), Relation::Ge))
        {
            return Ok(None);
        }
    }
    let side = side_condition(&plain, ledger)?;
    let unit =
        roots.iter().fold(1, |unit: i64, root| unit.lcm(&root.index.into())) * i64::from(side.gap);
    let mut reader = Reader { ledger, roots, side, radicands: Vec::new(), unit };
    let Some(mut sum) = reader.read(main.into())? else { return Ok(None) };
    for atom in plain.into_iter().filter(|atom| atom.relation != Relation::Ne) {
        sum.cone.extend(
            reader.padded(&atom.into())?.filter(|constraint| !constraint.poly.is_constant()),
        );
    }
    let is_used = |var| {
        sum.rational.contains(var)
            || sum.radicals.iter().any(|r| {
                r.coefficient.contains(var) || r.top.contains(var) || r.bottom.contains(var)
            })
    };
    let is_needed = reader.side.high.vars().into_iter().all(is_used)
        || sum.cone.iter().any(|c| reader.side.high.vars().iter().all(|&v| c.poly.contains(v)));
    sum.cone.extend(is_needed.then(|| positive(&reader.side.high)));
    Ok(Some(sum))
}

fn side_condition(plain: &[Atom], ledger: &mut Ledger) -> Result<Side, Stopped> {
    for atom in plain.iter().filter(|atom| atom.relation == Relation::Eq) {
        let Ok([(least, low), (most, high)]) = <[_; 2]>::try_from(Vec::from_iter(parts(atom.poly)))
        else {
            continue;
        };
        let (high, low) = if low.leading_coefficient().sign() == Sign::Negative {
            (high, -low)
        } else {
            (-high, low)
        };
        if ledger.establish(&low)? {
            let zero = Product::of(Constraint::new(&high - &low, Relation::Eq));
            ledger.derive(&positive(&high), || {
                vec![-Product::of(!positive(&high)), zero, Product::of(positive(&low))]
            });
            return Ok(Side { high, low, gap: most - least });
        }
    }
    let (var, axiom) = ledger.cx.define(Definition::Poly(Poly::one().into()));
    let (high, zero) = (Poly::var(var), axiom.atom().map(Product::of).expect("it is an equation"));
    ledger.facts.push(axiom);
    ledger.derive(&positive(&high), || {
        vec![-Product::of(!positive(&high)), zero, Product::constant(Int::ONE)]
    });
    Ok(Side { high, low: Poly::one(), gap: 1 })
}

impl Reader<'_, '_> {
    /// Adds `claim`, given that it times `scale`, which is positive, equals `known` by the equations.
    /// `quotient` is the equation of one more variable.
    fn equate(
        &mut self,
        claim: &Constraint,
        scale: Product,
        known: Product,
        quotient: Option<&Root>,
    ) -> Result<(), Stopped> {
        let budget = self.ledger.cx.budget;
        let (mut products, mut rest) = (vec![known, -scale.times(!claim.clone())], Poly::zero());
        for product in products.iter().filter(|_| self.ledger.cx.recorder.is_on()) {
            let start = Poly::constant(product.coefficient.to_integer());
            rest += product
                .factors
                .iter()
                .try_fold(start, |p, (f, e)| p.times(&f.poly.pow(*e, budget)?, budget))?;
        }
        for root in quotient.into_iter().chain(&self.roots) {
            if rest.degree_in(root.var) >= root.index {
                let power = Poly::var(root.var).pow(root.index, budget)?;
                let equation = root.bottom.times(&power, budget)? - root.top.clone();
                let division = rest.pseudo_divide(&equation, root.var, budget)?;
                let scaled =
                    |product: Product| product.times_power(positive(&root.bottom), division.power);
                products = products.into_iter().map(scaled).collect();
                products.push(
                    -Product::of(Constraint::new(equation, Relation::Eq))
                        .times_any(division.quotient),
                );
                rest = division.remainder;
            }
        }
        if !rest.is_zero() {
            let equation = (&self.side.high - &self.side.low).primitive().1;
            let cofactor = rest
                .divide_exact(&equation, budget)?
                .expect("the side condition explains the rest");
            products
                .push(-Product::of(Constraint::new(equation, Relation::Eq)).times_any(cofactor));
        }
        self.ledger.derive(claim, || products);
        Ok(())
    }

    /// The homogeneous form of a known constraint without roots.
    fn padded(&mut self, known: &Constraint) -> Result<Option<Constraint>, Stopped> {
        let Some((poly, steps)) = self.side.pad(&known.poly, self.ledger.cx.budget)? else {
            return Ok(None);
        };
        let (claim, known) = (Constraint::new(poly, known.relation), Product::of(known.clone()));
        self.equate(
            &claim,
            Product::constant(Int::ONE),
            known.times_power(positive(&self.side.low), steps),
            None,
        )?;
        Ok(Some(claim))
    }

    fn read(&mut self, mut claim: Constraint) -> Result<Option<RadicalSum>, Stopped> {
        let budget = self.ledger.cx.budget;
        if claim.relation.holds(Sign::Positive) {
            claim = Constraint::new(-claim.poly, claim.relation.mirrored());
        }
        for root in self.roots.clone() {
            let equation =
                root.bottom.times(&Poly::var(root.var).pow(root.index, budget)?, budget)?
                    - root.top.clone();
            if claim.poly.degree_in(root.var) >= root.index {
                let division = claim.poly.pseudo_divide(&equation, root.var, budget)?;
                let reduced = Constraint::new(division.remainder, claim.relation);
                let known = Product::of(claim).times_power(positive(&root.bottom), division.power);
                self.equate(&reduced, Product::constant(Int::ONE), known, None)?;
                claim = reduced;
            }
            let (Some((top, a)), Some((bottom, b))) =
                (self.side.pad(&root.top, budget)?, self.side.pad(&root.bottom, budget)?)
            else {
                return Ok(None);
            };
            let (top, bottom) = (
                top.times(&self.side.power(0, b, budget)?, budget)?,
                bottom.times(&self.side.power(0, a, budget)?, budget)?,
            );
            let known =
                Product::of(positive(&root.bottom)).times_power(positive(&self.side.low), a + b);
            self.equate(&positive(&bottom), Product::constant(Int::ONE), known, None)?;
            self.radicands.push([top, bottom]);
        }
        self.radicands.push([self.side.high.clone(), self.side.low.clone()]);
        let pieces = self.pieces(&claim.poly);
        let Some(plan) = self.best_plan(&pieces)? else { return Ok(None) };
        self.carry_out(&plan, &pieces, claim).map(Some)
    }

    fn pieces(&self, poly: &Poly) -> Vec<Piece> {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (monomial, coefficient) in poly.terms() {
            let exponents: Vec<i64> =
                self.roots.iter().map(|root| monomial.degree_in(root.var).into()).collect();
            let rest =
                self.roots.iter().fold(monomial.clone(), |rest, root| rest.without(root.var));
            groups.entry((exponents, rest.degree())).or_default().push((rest, coefficient.clone()));
        }
        groups
            .into_iter()
            .map(|((exponents, _), terms)| Piece { exponents, poly: Poly::from_terms(terms) })
            .collect()
    }

    fn degree_of(&self, radicand: usize) -> i64 {
        let [top, bottom] = &self.radicands[radicand];
        i64::from(top.degree()) - i64::from(bottom.degree())
    }

    fn plan(&self, pieces: &[Piece], divisor: &[i64], degree: i64) -> Plan {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (number, piece) in pieces.iter().enumerate() {
            let shares = self.roots.iter().zip(piece.exponents.iter().zip(divisor));
            let mut key: Vec<i64> =
                shares.map(|(root, (e, d))| (e - d) * self.unit / i64::from(root.index)).collect();
            let of_roots: i64 =
                key.iter().enumerate().map(|(root, share)| share * self.degree_of(root)).sum();
            let missing = ((degree - i64::from(piece.poly.degree())) * self.unit - of_roots)
                / i64::from(self.side.gap);
            key.push(missing.rem_euclid(self.unit));
            groups.entry(key).or_default().push((number, missing.div_euclid(self.unit)));
        }
        Plan { divisor: divisor.to_vec(), groups }
    }

    /// The index of the radical with these shares, and the powers of the radicands under it.
    fn shape(&self, key: &[i64]) -> (i64, Vec<i64>) {
        let common = key.iter().fold(self.unit, |common, share| common.gcd(share));
        (self.unit / common, key.iter().map(|share| share / common).collect())
    }

    /// The plan with the fewest radicals that are irrational where all variables are 1, and then with
    /// the lowest degrees under them.
    fn best_plan(&mut self, pieces: &[Piece]) -> Result<Option<Plan>, Stopped> {
        let mut divisible = Vec::new();
        for root in self.roots.clone() {
            divisible.push(i64::from(self.ledger.shows_positive(&Poly::var(root.var))?));
        }
        let mut divisors = vec![vec![0; self.roots.len()], divisible];
        divisors.extend(pieces.iter().map(|piece| piece.exponents.clone()));
        divisors.dedup();
        let at_ones = |poly: &Poly| poly.terms().iter().fold(Int::ZERO, |sum, (_, c)| sum + c);
        let mut plans = Vec::new();
        for (divisor, degree) in divisors
            .iter()
            .take(2 + MAX_RADICALS)
            .flat_map(|d| (0..self.side.gap).map(move |g| (d, g)))
        {
            self.ledger.cx.budget.spend(500 * pieces.len())?;
            let (plan, mut irrational, mut weight) =
                (self.plan(pieces, divisor, degree.into()), 0, 0);
            let shapes: Vec<_> = plan.groups.keys().map(|key| self.shape(key)).collect();
            if shapes.len() > MAX_RADICALS || shapes.iter().any(|(index, _)| *index > MAX_INDEX) {
                continue;
            }
            for (index, powers) in shapes.into_iter().filter(|(index, _)| *index > 1) {
                let mut value = Int::ONE;
                for ([top, bottom], power) in self.radicands.iter().zip(powers) {
                    let [up, down] = [power, -power].map(|power| power.rem_euclid(index) as u32);
                    value *= at_ones(top).pow(up) * at_ones(bottom).pow(down);
                    weight += power.abs() * i64::from(top.degree() + bottom.degree());
                }
                let is_power = value.sign() != Sign::Negative
                    && value.nth_root(index as u32).pow(index as u32) == value;
                (irrational, weight) = (irrational + usize::from(!is_power), weight + index);
            }
            plans.push(((irrational, weight), plan));
        }
        plans.sort_by_key(|(cost, _)| *cost);
        'plans: for (_, plan) in plans {
            for (root, _) in self.roots.clone().iter().zip(&plan.divisor).filter(|(_, d)| **d > 0) {
                if !self.ledger.establish(&Poly::var(root.var))? {
                    continue 'plans;
                }
            }
            return Ok(Some(plan));
        }
        Ok(None)
    }

    /// The product of the roots to these powers, as far as they are positive, and of their signs.
    fn monomial(
        &self,
        exponents: impl Iterator<Item = i64>,
        relation: Relation,
    ) -> (Poly, Product) {
        let powers = self
            .roots
            .iter()
            .zip(exponents)
            .filter(|(_, e)| *e > 0)
            .map(|(root, e)| (root.var, e as u32));
        let monomial = Monomial::from_powers(powers);
        let factor = |product: Product, (var, e)| {
            product.times_power(Constraint::new(Poly::var(var), relation), e)
        };
        let product = monomial.powers().fold(Product::constant(Int::ONE), factor);
        (Poly::term(monomial, Int::ONE), product)
    }

    fn carry_out(
        &mut self,
        plan: &Plan,
        pieces: &[Piece],
        claim: Constraint,
    ) -> Result<RadicalSum, Stopped> {
        let (cx, one) = (self.ledger.cx, || Product::constant(Int::ONE));
        let pads = || plan.groups.values().flatten().map(|(_, pad)| *pad);
        let (least, most) = (pads().min().unwrap_or(0), pads().max().unwrap_or(0));
        let mut sum = RadicalSum {
            rational: Poly::zero(),
            radicals: Vec::new(),
            relation: claim.relation,
            cone: Vec::new(),
        };
        let mut quotients = Vec::new();
        for (key, members) in &plan.groups {
            let mut coefficient = Poly::zero();
            for &(number, pad) in members {
                let padding =
                    self.side.power((pad - least) as u32, (most - pad) as u32, cx.budget)?;
                coefficient += pieces[number].poly.times(&padding, cx.budget)?;
            }
            let (index, powers) = self.shape(key);
            if index == 1 {
                sum.rational += coefficient;
                continue;
            }
            let own =
                || pieces[members[0].0].exponents.iter().zip(&plan.divisor).map(|(e, d)| e - d);
            let ((above, signs), (below, scale)) = (
                self.monomial(own(), Relation::Ge),
                self.monomial(own().map(|e| -e), Relation::Gt),
            );
            let (mut value, mut quotient) = (above.clone(), None);
            if below != Poly::one() {
                self.equate(&positive(&below), one(), scale.clone(), None)?;
                let (var, axiom) =
                    cx.define(Definition::Quotient(above.clone().into(), below.clone().into()));
                let equation =
                    Constraint::new(&(&Poly::var(var) * &below) - &above, Relation::Eq).formula();
                let (_, clause) = axiom.as_clause(cx.recorder).expect("it is a disjunction");
                let premises =
                    self.ledger.facts.iter().filter(|f| f.formula == positive(&below).formula());
                let proof = cx
                    .recorder
                    .propagate([equation.clone()], premises.map(|f| &f.proof).chain([&clause]));
                self.ledger.facts.push(crate::engine::Fact { formula: equation.clone(), proof });
                (value, quotient) = (
                    Poly::var(var),
                    Some(Root { var, index: 1, top: above, bottom: below, equation }),
                );
            }
            self.equate(
                &Constraint::new(value.clone(), Relation::Ge),
                scale,
                signs,
                quotient.as_ref(),
            )?;
            let ([mut top, mut bottom], mut divisor) = ([Poly::one(), Poly::one()], one());
            for (number, &power) in powers.iter().enumerate().filter(|(_, power)| **power != 0) {
                let ([a, b], size) = (self.radicands[number].clone(), power.unsigned_abs() as u32);
                if power < 0 {
                    let root = &self.roots[number];
                    let known = Product::of(positive(&b))
                        .times_power(positive(&Poly::var(root.var)), root.index);
                    self.equate(&positive(&a), one(), known, None)?;
                }
                let (up, down) = if power > 0 { (a, b) } else { (b, a) };
                top = top.times(&up.pow(size, cx.budget)?, cx.budget)?;
                bottom = bottom.times(&down.pow(size, cx.budget)?, cx.budget)?;
                divisor = divisor.times_power(positive(&down), size);
            }
            self.equate(&positive(&bottom), one(), divisor, None)?;
            let excess = &top - &bottom.times(&value.pow(index as u32, cx.budget)?, cx.budget)?;
            self.equate(
                &Constraint::new(excess, Relation::Eq),
                one(),
                Product::constant(Int::ZERO),
                quotient.as_ref(),
            )?;
            let degree = (i64::from(top.degree()) - i64::from(bottom.degree())) / index;
            sum.radicals.push(Radical {
                coefficient,
                value,
                index: index as u32,
                top,
                bottom,
                degree,
            });
            quotients.extend(quotient);
        }
        let (_, scale) = self.monomial(plan.divisor.iter().copied(), Relation::Gt);
        let known = Product::of(claim).times_power(positive(&self.side.low), (most - least) as u32);
        self.roots.splice(..0, quotients);
        self.equate(&sum.constraint(cx.budget)?, scale, known, None)?;
        Ok(sum)
    }
}
