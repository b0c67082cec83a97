//! Prints real numbers and models.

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
        vars.iter().map(|&var| format!("{} = {}", self.var(var), value(var))).collect()
    }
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
