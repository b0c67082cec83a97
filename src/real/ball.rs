//! Fixed-point numbers with error bounds, for values that floats cannot tell from zero.

use std::borrow::Cow;

use num_traits::Signed;

use super::root::Root;
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Sign};
use crate::poly::{MODEST_DEGREE, Poly, Var};

/// The numbers within `radius / 2^scale` of `centre / 2^scale`.
#[derive(Clone)]
pub(super) struct Ball {
    centre: Int,
    radius: Int,
    scale: u64,
}

impl Ball {
    /// Holds the value of `poly`, with `scale` bits after the point in each coordinate.
    pub fn evaluate<'a>(
        poly: &Poly,
        root: impl Fn(Var) -> &'a Root,
        scale: u64,
        budget: &Budget,
    ) -> Result<Ball, Stopped> {
        Int::check_size(scale)?;
        let one = Ball { centre: Int::ONE << scale, radius: Int::ZERO, scale };
        let mut tables = Vec::new();
        for (var, degree) in poly.degrees() {
            let mut powers = vec![Ball::of(root(var), scale, budget)?];
            for i in 1..MODEST_DEGREE.min(degree as usize) {
                powers.push(powers[i - 1].times(&powers[0], budget)?);
            }
            tables.push((var, powers));
        }
        let mut sum = Ball { centre: Int::ZERO, radius: Int::ZERO, scale };
        for (monomial, c) in poly.terms() {
            let mut product = None::<Ball>;
            for (var, exponent) in monomial.powers() {
                let table = &tables[tables.partition_point(|table| table.0 < var)].1;
                let power = Ball::power(table, exponent as usize, budget)?;
                product = Some(match product {
                    Some(product) => product.times(&power, budget)?,
                    None => power.into_owned(),
                });
            }
            let product = product.as_ref().unwrap_or(&one);
            budget.spend(4 * Int::product_cost(c.words(), product.centre.words()))?;
            sum.centre.add_product(c, &product.centre);
            sum.radius.add_product(&c.abs(), &product.radius);
        }
        Ok(sum)
    }

    /// A positive power of the number whose first powers are in `table`.
    fn power<'a>(
        table: &'a [Ball],
        exponent: usize,
        budget: &Budget,
    ) -> Result<Cow<'a, Ball>, Stopped> {
        if let Some(known) = table.get(exponent - 1) {
            return Ok(Cow::Borrowed(known));
        }
        let half = Ball::power(table, exponent / 2, budget)?;
        let square = half.times(&half, budget)?;
        Ok(Cow::Owned(if exponent % 2 == 1 { square.times(&table[0], budget)? } else { square }))
    }

    fn of(root: &Root, scale: u64, budget: &Budget) -> Result<Ball, Stopped> {
        let bracket = root.refine_to(scale as i64, budget)?;
        Ok(Ball { centre: (bracket.low << scale) >> bracket.scale, radius: 2.into(), scale })
    }

    fn times(&self, other: &Ball, budget: &Budget) -> Result<Ball, Stopped> {
        Int::check_size(self.centre.bits() + other.centre.bits())?;
        budget.spend(30 + Int::product_cost(self.centre.words(), other.centre.words()))?;
        let spread =
            (self.centre.abs() + &self.radius) * &other.radius + other.centre.abs() * &self.radius;
        let (centre, scale) = ((&self.centre * &other.centre) >> self.scale, self.scale);
        Ok(Ball { centre, radius: (spread >> scale) + Int::from(2), scale })
    }

    /// The sign, if zero is outside.
    pub fn sign(&self) -> Option<Sign> {
        (self.centre.abs() > self.radius).then(|| self.centre.sign())
    }

    /// Every magnitude inside is below 2 to this power.
    pub fn ceiling(&self) -> i64 {
        (self.centre.abs() + &self.radius).bits() as i64 - self.scale as i64
    }

    /// If zero is outside, every magnitude inside is at least 2 to this power.
    pub fn floor(&self) -> i64 {
        (self.centre.abs() - &self.radius).bits() as i64 - 1 - self.scale as i64
    }
}
