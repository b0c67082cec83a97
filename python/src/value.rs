//! Numbers, models and formulas, as Python receives them.

use budan::{Formula, Model, Part};
use pyo3::prelude::*;

use crate::call::{Options, run, unavailable};

/// An exact real algebraic number.
#[pyclass(frozen, module = "budan._native")]
pub struct Number(budan::Number);

#[pymethods]
impl Number {
    #[new]
    fn new(py: Python, coefficients: Vec<String>, index: usize) -> PyResult<Self> {
        run(py, Options::default(), move |prover| {
            let root = budan::Number::root(&coefficients, index, &prover).map_err(unavailable)?;
            root.map(Number).ok_or_else(|| unavailable("the polynomial has no such real root"))
        })
    }

    fn polynomial(&self, py: Python) -> PyResult<(Vec<String>, usize)> {
        self.with(py, |number, prover| number.polynomial(prover).map_err(unavailable))
    }

    fn digits(&self, py: Python, places: u32) -> PyResult<String> {
        self.with(py, move |number, prover| number.digits(places, prover).map_err(unavailable))
    }

    fn compare(&self, py: Python, other: &Number) -> PyResult<i8> {
        let other = other.0.clone();
        self.with(py, move |number, _| Ok(number.cmp(&other) as i8))
    }

    fn approximate(&self, py: Python) -> PyResult<f64> {
        self.with(py, |number, _| Ok(number.to_f64()))
    }

    fn text(&self, py: Python) -> PyResult<String> {
        self.with(py, |number, _| Ok(number.to_string()))
    }

    /// Its text, if it is rational.
    fn fraction(&self, py: Python) -> PyResult<Option<String>> {
        self.with(py, |number, _| Ok(number.is_rational().then(|| number.to_string())))
    }
}

impl Number {
    fn with<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&budan::Number, &budan::Prover) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let number = self.0.clone();
        run(py, Options::default(), move |prover| work(&number, &prover))
    }
}

#[derive(IntoPyObject)]
pub enum Value {
    Truth(bool),
    /// As `-3/4`.
    Fraction(String),
    Irrational(Number),
}

impl From<budan::Number> for Value {
    fn from(number: budan::Number) -> Self {
        match number.is_rational() {
            true => Value::Fraction(number.to_string()),
            false => Value::Irrational(Number(number)),
        }
    }
}

pub type Values = Vec<(String, Value)>;

pub fn values(model: &Model) -> Values {
    let reals = model.reals().map(|(name, number)| (name, number.into()));
    reals.chain(model.truths().map(|(name, truth)| (name, Value::Truth(truth)))).collect()
}

#[derive(IntoPyObject)]
pub enum Detail {
    Value(Value),
    Name(String),
    Exponent(u32),
}

/// For each subterm: its operator, what else it has, and the places of its operands.
pub type Parts = Vec<(&'static str, Option<Detail>, Vec<usize>)>;

pub fn parts(formula: &Formula) -> Parts {
    let plain = |part| match part {
        Part::Number(number) => ("number", Some(Detail::Value(number.into())), vec![]),
        Part::Real(name) => ("real", Some(Detail::Name(name)), vec![]),
        Part::Bool(name) => ("bool", Some(Detail::Name(name)), vec![]),
        Part::Power(base, exponent) => ("power", Some(Detail::Exponent(exponent)), vec![base]),
        Part::Root(base, index) => ("root", Some(Detail::Exponent(index)), vec![base]),
        Part::Apply(operator, operands) => (operator, None, operands),
        _ => unreachable!("a kind of subterm has no Python form"),
    };
    formula.parts().into_iter().map(plain).collect()
}
