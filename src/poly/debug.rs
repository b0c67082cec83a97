//! Polynomials as a failing test shows them.

use std::fmt;

use super::{Monomial, Poly, Var};

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "x{}", self.0)
    }
}

impl fmt::Debug for Monomial {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.is_one() {
            return write!(f, "1");
        }
        for (i, (var, exponent)) in self.powers().enumerate() {
            write!(f, "{}{var:?}", if i > 0 { "*" } else { "" })?;
            if exponent > 1 {
                write!(f, "^{exponent}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let terms: Vec<_> = self.terms.iter().map(|(m, c)| format!("{c}*{m:?}")).collect();
        write!(f, "({})", terms.join(" + "))
    }
}
