//! Tactics that run a decision procedure.

mod apcad_fd;
mod cad;
mod finite_solve;
mod linearize;
mod mcsat;
mod simplex;
mod smt;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![
        Arc::new(smt::Smt),
        Arc::new(mcsat::Mcsat),
        Arc::new(cad::Cad),
        Arc::new(cad::Qepcad),
        Arc::new(apcad_fd::ApcadFd),
        Arc::new(simplex::Simplex),
        Arc::new(linearize::Linearize),
        Arc::new(finite_solve::FiniteSolve),
    ]
}
