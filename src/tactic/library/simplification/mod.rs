//! Tactics that rewrite the atoms of a case.

mod canon_tms;
mod degree_shift;
mod demod;
mod fert_tsos;
mod simp_arith;
mod simp_gls;
mod simp_parity;
mod simp_zrhs;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![
        Arc::new(demod::DemodNum),
        Arc::new(demod::DemodLin),
        Arc::new(canon_tms::CanonTms),
        Arc::new(simp_arith::SimpArith),
        Arc::new(simp_gls::SimpGls),
        Arc::new(simp_zrhs::SimpZrhs),
        Arc::new(fert_tsos::FertTsos),
        Arc::new(simp_parity::SimpParity),
        Arc::new(degree_shift::DegreeShift),
    ]
}
