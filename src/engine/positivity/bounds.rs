//! Rational bounds on radicals over one simplex, by the inequalities of the means.
//!
//! For a `k`th root `r` of `R` and any `s > 0`,
//! `k*s*R / ((k - 1)*R + s^k) <= r <= ((k - 1)*s^k + R) / (k*s^(k - 1))`.
//! Both differ from `r` by a multiple of `(r - s)^2`. Here `s` interpolates `r` between the corners.

use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::hypothesis::conclude;
use crate::engine::numeric::simplest_near;
use crate::logic::{Constraint, Relation, Scaled};
use crate::num::{Approximate, Int, Rational, RationalExt};
use crate::poly::{Monomial, Poly, Var};
use crate::proof::{Product, Proof, Recorder};

use super::cell::Cell;
use super::radicals::{Radical, RadicalSum};

/// A number times powers of polynomials in the coordinates. They are primitive, and positive.
#[derive(Clone)]
struct Factored(Rational, Vec<(Poly, u32)>);

impl Factored {
    fn of(value: &Scaled) -> Self {
        let content = value.numerator().content().abs().max(Int::ONE);
        let poly = value.numerator().map_coefficients(|c| c / &content);
        let factor = (poly != Poly::one()).then_some((poly, 1));
        Factored(Rational::new(content, value.denominator().clone()), factor.into_iter().collect())
    }

    fn number(number: impl Into<Int>) -> Self {
        Factored(Rational::int(number), Vec::new())
    }

    fn exponent(&self, poly: &Poly) -> u32 {
        self.1.iter().find(|(own, _)| own == poly).map_or(0, |factor| factor.1)
    }

    fn times(mut self, other: &Factored, power: u32) -> Self {
        self.0 *= self::power(&other.0, power);
        for (poly, exponent) in other.1.iter().filter(|_| power > 0) {
            match self.1.iter_mut().find(|(own, _)| own == poly) {
                Some((_, own)) => *own += exponent * power,
                None => self.1.push((poly.clone(), exponent * power)),
            }
        }
        self
    }

    /// What is left of it once the factors that it shares with `other` are gone.
    fn without(&self, other: &Factored) -> Self {
        let left = self.1.iter().map(|(p, e)| (p.clone(), e.saturating_sub(other.exponent(p))));
        Factored(&self.0 / &other.0, left.filter(|factor| factor.1 > 0).collect())
    }

    fn applied_to(&self, value: &Scaled, budget: &Budget) -> Result<Scaled, Stopped> {
        let mut poly = value.numerator().clone();
        for (factor, exponent) in &self.1 {
            poly = poly.times(&factor.pow(*exponent, budget)?, budget)?;
        }
        Ok(Scaled::new(poly, value.denominator().clone()).times(&self.0))
    }
}

fn power(base: &Rational, exponent: u32) -> Rational {
    Rational::new(base.numer().pow(exponent), base.denom().pow(exponent))
}

fn plus(a: &Scaled, b: &Scaled) -> Scaled {
    let common = a.denominator().lcm(b.denominator());
    let part = |x: &Scaled| x.numerator().scale(&(&common / x.denominator()));
    Scaled::new(part(a) + part(b), common)
}

/// `weight * (value - top/bottom)` is not negative, or if `is_upper`, not positive.
struct Bound {
    radical: usize,
    is_upper: bool,
    /// The part of the radical's coefficient that it serves, without its sign.
    weight: Scaled,
    /// `s` is the first over the second.
    guess: [Factored; 2],
    top: Scaled,
    bottom: Factored,
}

/// A polynomial in a cell's coordinates that is at most a positive multiple of a sum of radicals.
pub struct Estimate {
    pub rest: Scaled,
    multiple: Factored,
    bounds: Vec<Bound>,
    /// The linear forms within the guesses.
    forms: Vec<Poly>,
}

impl Estimate {
    /// The cell carries the polynomials of `sum` in order, and then its size. With `follows_zeros`, a
    /// guess is zero at each corner where its radical is, even if the radical grows faster from there.
    pub fn new(
        sum: &RadicalSum,
        cell: &Cell,
        care: (usize, bool),
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let size = cell.carried.last().expect("it carries its size");
        let (mut bounds, mut forms) = (Vec::new(), Vec::new());
        for (number, (radical, parts)) in
            sum.radicals.iter().zip(cell.carried[1..].chunks(3)).enumerate()
        {
            let (k, top, bottom) = (radical.index, &parts[1], Factored::of(&parts[2]));
            let (form, [s, t]) = guess(radical, [top, &parts[2]], size, care, budget)?;
            forms.push(Factored::of(&form).1.pop().map_or(Poly::one(), |factor| factor.0));
            for is_upper in [false, true] {
                let terms = parts[0]
                    .numerator()
                    .terms()
                    .iter()
                    .filter(|(_, c)| c.is_negative() == is_upper);
                let weight = Poly::from_terms(terms.map(|(m, c)| (m.clone(), c.abs())));
                if weight.is_zero() {
                    continue;
                }
                let [of_guess, of_radicand] = if is_upper { [k - 1, 1] } else { [1, k - 1] };
                let guessed =
                    Factored::number(of_guess).times(&s, k).applied_to(&parts[2], budget)?;
                let mean = plus(
                    &guessed,
                    &Factored::number(of_radicand).times(&t, k).applied_to(top, budget)?,
                );
                let (top, bottom) = match is_upper {
                    true => {
                        (mean, Factored::number(k).times(&s, k - 1).times(&t, 1).times(&bottom, 1))
                    }
                    false => {
                        let scale = Factored::number(k).times(&s, 1).times(&t, k - 1);
                        (scale.applied_to(top, budget)?, Factored::of(&mean))
                    }
                };
                let weight = Scaled::new(weight, parts[0].denominator().clone());
                bounds.push(Bound {
                    radical: number,
                    is_upper,
                    weight,
                    guess: [s.clone(), t.clone()],
                    top,
                    bottom,
                });
            }
        }
        let (mut rest, mut multiple) = (cell.carried[0].clone(), Factored::number(1));
        for Bound { is_upper, weight, top, bottom, .. } in &bounds {
            let new = Factored(Rational::int(1), bottom.without(&multiple).1);
            multiple = multiple.times(&new, 1);
            let product = weight.numerator().times(top.numerator(), budget)?;
            let term = Scaled::new(
                if *is_upper { -product } else { product },
                weight.denominator() * top.denominator(),
            );
            rest = plus(
                &new.applied_to(&rest, budget)?,
                &multiple.without(bottom).applied_to(&term, budget)?,
            );
            budget.spend(20 * rest.numerator().weight())?;
        }
        Ok(Estimate { rest, multiple, bounds, forms })
    }

    /// The forms that are zero at some corner, in the problem's variables. Each must be positive.
    pub fn faces(&self, cell: &Cell, budget: &Budget) -> Result<Vec<Poly>, Stopped> {
        let size = cell.carried.last().expect("it carries its size").numerator();
        let partial = self.forms.iter().filter(|form| form.len() < size.len());
        partial.map(|form| cell.coordinates.expand(form, budget)).collect()
    }

    /// The refutation, once `rest` is not negative and `facts` say that `size` and the faces are positive.
    pub fn prove(
        &self,
        sum: &RadicalSum,
        cell: &Cell,
        size: &Poly,
        facts: &[Fact],
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Proof, Stopped> {
        if !recorder.is_on() {
            return Ok(Proof::default());
        }
        let mut writer = Writer { cell, facts: facts.to_vec(), recorder, budget };
        let whole = cell.carried.last().expect("it carries its size").numerator();
        for form in self.forms.iter().filter(|form| form.len() == whole.len()) {
            // A multiple of it exceeds the size in each coordinate.
            let scale = whole.terms().iter().map(|(_, c)| c.clone()).max().unwrap_or(Int::ONE);
            let claim = Constraint::new(writer.expand(form)?, Relation::Gt);
            let excess = cell.coordinates.identity(
                Product::of(!claim.clone()).scaled(scale.clone()),
                &(&form.scale(&scale) - whole),
            );
            writer.learn(
                &claim,
                [excess, vec![-Product::of(Constraint::new(size.clone(), Relation::Gt))]].concat(),
            );
        }
        let claim = writer.product(&self.multiple)?.times(sum.constraint(budget)?);
        let mut products = cell
            .coordinates
            .identity(claim.scaled(self.rest.denominator().clone()), self.rest.numerator());
        for bound in &self.bounds {
            let (gap, scale) = writer.gap(bound, &sum.radicals[bound.radical])?;
            let weight = Constraint::new(writer.expand(bound.weight.numerator())?, Relation::Ge);
            writer.learn(
                &weight,
                cell.coordinates.identity(Product::of(!weight.clone()), bound.weight.numerator()),
            );
            let scale =
                Rational::new(self.rest.denominator().clone(), bound.weight.denominator().clone())
                    * scale;
            let cofactor = writer.product(&self.multiple.without(&bound.bottom))?;
            products.push(-cofactor.times(weight).times(gap).scaled(scale));
        }
        Ok(conclude([], &writer.facts, recorder, || products))
    }
}

/// A linear form, and with it a quotient of the radical's degree that is close to the radical.
fn guess(
    radical: &Radical,
    [top, bottom]: [&Scaled; 2],
    size: &Scaled,
    (depth, follows_zeros): (usize, bool),
    budget: &Budget,
) -> Result<(Scaled, [Factored; 2]), Stopped> {
    let corners = size.numerator().vars();
    let at = |value: &Scaled, var: Var| {
        let power = Monomial::power(var, value.numerator().degree());
        let term = value.numerator().terms().iter().find(|(monomial, _)| *monomial == power);
        Rational::new(term.map_or(Int::ZERO, |term| term.1.clone()), value.denominator().clone())
    };
    let has_zero = |value| corners.iter().any(|&var| at(value, var).is_zero());
    let is_inverse =
        radical.degree < 0 || radical.degree == 0 && has_zero(bottom) && !has_zero(top);
    let ([top, bottom], degree) =
        if is_inverse { ([bottom, top], -radical.degree) } else { ([top, bottom], radical.degree) };
    let (k, mut form) = (radical.index, Scaled::from(Poly::zero()));
    for &var in &corners {
        budget.spend(500 + 10 * (top.numerator().weight() + bottom.numerator().weight()))?;
        let order = |value: &Scaled| value.numerator().degree() - value.numerator().degree_in(var);
        let (above, below, length) = (at(top, var), at(bottom, var), at(size, var));
        let stretch =
            if degree == 0 { length.clone() } else { power(&length.recip(), degree as u32 - 1) };
        let exact = |ratio: Rational| {
            let root = Rational::new(ratio.numer().nth_root(k), ratio.denom().nth_root(k));
            (power(&root, k) == ratio).then(|| root * &stretch)
        };
        let rounded = |ratio: f64| {
            let value = ratio.abs().powf(1.0 / f64::from(k)) * stretch.to_f64();
            simplest_near(value, value / 2f64.powi(6 + depth as i32 / 2))
                .unwrap_or(Rational::int(1))
        };
        // A little way into the cell, the radical is neither zero nor infinite.
        let inside = |value: &Scaled| {
            let coordinate =
                |v: Var| if v == var { 1.0 } else { 0.1 * length.to_f64() / at(size, v).to_f64() };
            let terms = value.numerator().terms().iter().map(|(monomial, c)| {
                monomial
                    .powers()
                    .fold(c.approximate(), |term, (v, e)| term * coordinate(v).powi(e as i32))
            });
            terms.sum::<f64>() / value.denominator().approximate()
        };
        let value = if above.is_positive() && below.is_positive() {
            let ratio = above / below;
            exact(ratio.clone()).unwrap_or_else(|| rounded(ratio.to_f64()))
        } else if order(top) >= order(bottom) + if follows_zeros { 1 } else { k } && corners.len() > 1 {
            continue;
        } else {
            rounded(inside(top) / inside(bottom))
        };
        form = plus(&form, &Scaled::from(var).times(&value));
    }
    if form.numerator().is_zero() {
        form = size.clone();
    }
    let [up, down] = [degree - 1, 1 - degree].map(|power| power.max(0) as u32);
    let size = Factored::of(size);
    let (s, t) = (Factored::of(&form).times(&size, up), Factored::number(1).times(&size, down));
    // The numbers are whole, so that both are polynomials over the integers.
    let ratio = &s.0 / &t.0;
    let [s, t] = [(ratio.numer(), s), (ratio.denom(), t)]
        .map(|(n, f)| Factored(Rational::int(n.clone()), f.1));
    Ok((form, if is_inverse { [t, s] } else { [s, t] }))
}

/// Writes the steps for one cell, in the problem's variables.
struct Writer<'a> {
    cell: &'a Cell<'a>,
    facts: Vec<Fact>,
    recorder: Recorder,
    budget: &'a Budget,
}

impl Writer<'_> {
    fn expand(&self, rewritten: &Poly) -> Result<Poly, Stopped> {
        self.cell.coordinates.expand(rewritten, self.budget)
    }

    fn product(&self, Factored(number, factors): &Factored) -> Result<Product, Stopped> {
        factors.iter().try_fold(Product::constant(number.clone()), |product, (poly, exponent)| {
            Ok(product.times_power(Constraint::new(self.expand(poly)?, Relation::Gt), *exponent))
        })
    }

    /// `products` refute the negation of `claim`.
    fn learn(&mut self, claim: &Constraint, products: Vec<Product>) {
        let formula = claim.formula();
        if !formula.is_true() && self.facts.iter().all(|fact| fact.formula != formula) {
            let proof = conclude([formula.clone()], &self.facts, self.recorder, || products);
            self.facts.push(Fact { formula, proof });
        }
    }

    /// Proves a bound, and that its denominator is positive. The constraint times the number is the
    /// distance between the radical and the bound, times that denominator.
    fn gap(&mut self, bound: &Bound, radical: &Radical) -> Result<(Constraint, Rational), Stopped> {
        let (budget, k, one) = (self.budget, radical.index, Scaled::from(Poly::one()));
        let positive = |poly| Constraint::new(poly, Relation::Gt);
        let [s, t] = bound.guess.each_ref().map(|guess| {
            Ok::<_, Stopped>((
                self.product(guess)?,
                self.expand(guess.applied_to(&one, budget)?.numerator())?,
            ))
        });
        let ((s, guess), (t, scale)) = (s?, t?);
        let value = Product::of(Constraint::new(radical.value.clone(), Relation::Ge));
        let divisor = Product::of(positive(radical.bottom.clone()));
        let excess =
            &radical.top - &radical.bottom.times(&radical.value.pow(k, budget)?, budget)?;
        let zero = Product::of(Constraint::new(excess, Relation::Eq));
        let all = |number: u32, parts: &[(&Product, u32)]| {
            let mut all = Product::constant(Int::from(number));
            for part in
                parts.iter().flat_map(|&(part, power)| std::iter::repeat_n(part, power as usize))
            {
                all.coefficient *= &part.coefficient;
                all.factors.extend(part.factors.iter().cloned());
            }
            all
        };
        if let (false, [(mean, _)]) = (bound.is_upper, &bound.bottom.1[..]) {
            let claim = positive(self.expand(mean)?);
            let denial = -Product::of(!claim.clone()).scaled(bound.bottom.0.clone());
            let radicand = all(k - 1, &[(&t, k), (&divisor, 1), (&value, k)]);
            self.learn(
                &claim,
                vec![
                    denial,
                    radicand,
                    all(1, &[(&s, k), (&divisor, 1)]),
                    all(k - 1, &[(&t, k), (&zero, 1)]),
                ],
            );
        }
        let back = |value: &Scaled| {
            Ok::<_, Stopped>(Scaled::new(
                self.expand(value.numerator())?,
                value.denominator().clone(),
            ))
        };
        let (top, bottom) = (back(&bound.top)?, back(&bound.bottom.applied_to(&one, budget)?)?);
        let near = Scaled::new(
            bottom.numerator().times(&radical.value, budget)?,
            bottom.denominator().clone(),
        );
        let gap = Constraint::new(
            if bound.is_upper { top.minus(&near) } else { near.minus(&top) },
            Relation::Ge,
        );
        let number = Rational::new(Int::ONE, top.denominator() * near.denominator());
        let error = &guess - &scale.times(&radical.value, budget)?;
        let mut products = vec![-Product::of(!gap.clone()).scaled(number.clone())];
        for i in 0..k - 1 {
            let (own, other) = if bound.is_upper { (i, k - 2 - i) } else { (k - 2 - i, i) };
            let parts =
                [(&divisor, 1), (&value, own + u32::from(!bound.is_upper)), (&t, own), (&s, other)];
            products.push(all(k - 1 - i, &parts).times_square(error.clone()));
        }
        match bound.is_upper {
            true => products.push(all(1, &[(&t, k), (&zero, 1)])),
            false => products.extend([
                all(k - 1, &[(&value, 1), (&t, k), (&zero, 1)]),
                -all(k, &[(&s, 1), (&t, k - 1), (&zero, 1)]),
            ]),
        }
        self.learn(&gap, products);
        Ok((gap, number))
    }
}
