//! Prints real numbers and models.

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::logic::{Model, Sort, Vars};
use crate::poly::Var;
use crate::real::Algebraic;

use super::Printer;

impl Printer<'_> {
    /// `x = 1/2`, and likewise for each of `vars`.
    pub fn assignments(&self, model: &Model, vars: &[Var]) -> Vec<String> {
        let value = |var| match self.vars.sort(var) {
            Sort::Bool => model.bool(var).to_string(),
            Sort::Real => print_real(&model.real(var), &self.var(var)),
        };
        let names = distinct_names(vars.iter().map(|&var| self.var(var)));
        vars.iter().zip(names).map(|(&var, name)| format!("{name} = {}", value(var))).collect()
    }
}

/// Bound variables may share a name. A repeated one gets primes.
pub fn distinct_names(names: impl Iterator<Item = String>) -> Vec<String> {
    let names: Vec<_> = names.collect();
    let (mut taken, mut seen): (FxHashSet<_>, _) =
        (names.iter().cloned().collect(), FxHashSet::default());
    let distinct = |mut name: String| {
        if !seen.insert(name.clone()) {
            while !taken.insert(name.clone()) {
                name.push('\'');
            }
        }
        name
    };
    names.into_iter().map(distinct).collect()
}

/// A rational number exactly, and any other as a decimal and a root of a polynomial in `name`.
/// Roots are counted from the least, which is root 1.
pub fn print_real(value: &Algebraic, name: &str) -> String {
    if let Some(rational) = value.as_rational() {
        return rational.to_string();
    }
    let (vars, budget) = (Vars::default(), Budget::unlimited());
    let var = vars.declare(&super::unquoted(name), Sort::Real);
    let poly = Printer::new(&vars).poly(&value.minimal_poly().to_poly(var));
    let decimal = value.to_decimal(6, &budget).unwrap_or_else(|_| value.to_f64().to_string());
    let index = value.root_index(&budget).map_or("?".into(), |index| (index + 1).to_string());
    format!("{decimal}… (root {index} of {poly})")
}
