//! Rational bounds on radicals over one simplex, by the inequalities of the means.
//!
//! For a `k`th root `r` of `R` and any `s > 0`,
//! `k*s*R / ((k - 1)*R + s^k) <= r <= ((k - 1)*s^k + R) / (k*s^(k - 1))`.
//! Both differ from `r` by a multiple of `(r - s)^2`. Here `s` interpolates `r` between the corners.

use num_traits::Signed;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::hypothesis::conclude;
use crate::logic::{Constraint, Relation, Scaled};
use crate::num::{Int, Rational, RationalExt};
use crate::poly::Poly;
use crate::proof::{Product, Proof, Recorder};

use super::cell::Cell;
use super::factored::{Factored, plus};
use super::guess::{Fit, guess};
use super::radicals::{Radical, RadicalSum};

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
    /// The cell carries the polynomials of `sum` in order, and then its size.
    pub fn new(sum: &RadicalSum, cell: &Cell, fit: Fit, budget: &Budget) -> Result<Self, Stopped> {
        let size = cell.carried.last().expect("it carries its size");
        let (mut bounds, mut forms) = (Vec::new(), Vec::new());
        for (number, (radical, parts)) in
            sum.radicals.iter().zip(cell.carried[1..].chunks(3)).enumerate()
        {
            let (k, top, bottom) = (radical.index, &parts[1], Factored::of(&parts[2]));
            let (form, [s, t]) = guess(radical, [top, &parts[2]], size, fit, budget)?;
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
        let carried = cell.carried.last().expect("it carries its size");
        let whole = carried.numerator();
        let is_positive = Product::of(Constraint::new(size.clone(), Relation::Gt));
        let multiple = is_positive.scaled(carried.denominator().clone());
        for form in self.forms.iter().filter(|form| form.len() == whole.len()) {
            // A multiple of it exceeds the size in each coordinate.
            let scale = whole.terms().iter().map(|(_, c)| c.clone()).max().unwrap_or(Int::ONE);
            let claim = Constraint::new(writer.expand(form)?, Relation::Gt);
            let excess = cell.coordinates.identity(
                Product::of(!claim.clone()).scaled(scale.clone()),
                &(&form.scale(&scale) - whole),
            );
            writer.learn(&claim, [excess, vec![-multiple.clone()]].concat());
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
