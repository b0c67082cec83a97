//! The roots of several polynomials over a sample, in order.

use std::cmp::Ordering;

use crate::num::Rational;
use crate::poly::{SharedPoly, Var};
use crate::proof::RootOf;

use super::Checked;
use super::point::Point;
use super::roots::Real;

pub struct Stack {
    /// Ascending and distinct.
    pub values: Vec<Value>,
}

pub struct Value {
    real: Real,
    /// The polynomials that are zero here.
    pub polys: Vec<SharedPoly>,
}

impl Stack {
    /// `polys` must be distinct.
    pub fn new(polys: &[&SharedPoly], var: Var, sample: &Point) -> Checked<Self> {
        let mut values: Vec<Value> = Vec::new();
        for &poly in polys {
            'roots: for real in sample.roots(poly, var)? {
                let (mut low, mut high) = (0, values.len());
                while low < high {
                    let middle = low.midpoint(high);
                    match sample.compare(&real, &values[middle].real)? {
                        Ordering::Less => high = middle,
                        Ordering::Greater => low = middle + 1,
                        Ordering::Equal => {
                            values[middle].polys.push(poly.clone());
                            continue 'roots;
                        }
                    }
                }
                values.insert(low, Value { real, polys: vec![poly.clone()] });
            }
        }
        Ok(Stack { values })
    }

    /// Which of the values a root is, if it exists.
    pub fn place(&self, root: &RootOf) -> Option<usize> {
        (0..self.values.len())
            .filter(|&i| self.values[i].polys.contains(&root.poly))
            .nth(root.index)
    }

    /// A number that is above exactly `gap` of the values, and is none of them.
    pub fn sample(&self, gap: usize, sample: &Point) -> Checked<Rational> {
        let below = self.values[..gap].last().map(|value| &value.real);
        sample.between(below, self.values.get(gap).map(|value| &value.real))
    }
}
