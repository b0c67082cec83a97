//! The built-in tactics, a file each.

mod apcad_fd;
mod apply_rule;
mod branch_and_prune;
mod cad;
mod canon_tms;
#[cfg(test)]
mod classic_tests;
mod degree_shift;
mod dehomogenize;
mod demod;
mod elim_div;
mod elim_ite;
mod elim_unconstrained;
mod factor_sign;
mod fert_tsos;
mod gbrni;
mod groebner;
mod guess_and_solve;
#[cfg(test)]
mod ideal_tests;
mod idm_zpb;
mod interval_cp;
mod interval_split;
mod linearize;
mod local_search;
mod mcsat;
mod muchnik;
mod numeric_sat;
mod positivity;
#[cfg(test)]
mod preprocess_tests;
mod quick_sat;
mod rcr_ineqs;
mod rcr_svars;
mod satur_lin;
mod satur_quad;
mod satur_root_bounds;
mod simp_arith;
mod simp_gls;
mod simp_parity;
mod simp_real_null;
mod simp_zrhs;
mod simplex;
mod simplify;
mod smt;
mod solve_eqs;
mod sos;
mod split_cases;
mod split_ineqs;
mod split_parts;
mod subtropical;
mod triv_ideals;
mod univ_sturm_ineqs;
mod vts;

use std::sync::Arc;

use super::Tactic;

/// What a tactic's file needs.
mod prelude {
    pub use crate::budget::Stopped;
    pub use crate::tactic::{
        Arguments, Case, Context, Example, Kind, Outcome, Param, Spec, Tactic,
    };
}

pub fn all() -> Vec<Arc<dyn Tactic>> {
    vec![
        // Preprocessing
        Arc::new(elim_ite::ElimIte),
        Arc::new(elim_div::ElimDiv),
        Arc::new(simplify::Simplify),
        Arc::new(solve_eqs::SolveEqs),
        Arc::new(elim_unconstrained::ElimUnconstrained),
        // Simplification
        Arc::new(demod::DemodNum),
        Arc::new(demod::DemodLin),
        Arc::new(canon_tms::CanonTms),
        Arc::new(simp_arith::SimpArith),
        Arc::new(simp_gls::SimpGls),
        Arc::new(simp_zrhs::SimpZrhs),
        Arc::new(fert_tsos::FertTsos),
        Arc::new(simp_parity::SimpParity),
        Arc::new(degree_shift::DegreeShift),
        // Splitting
        Arc::new(split_parts::SplitParts),
        Arc::new(dehomogenize::Dehomogenize),
        Arc::new(split_ineqs::SplitIneqs),
        Arc::new(idm_zpb::IdmZpb),
        Arc::new(idm_zpb::IdmZpbGen),
        Arc::new(split_cases::SplitCases),
        // Intervals
        Arc::new(branch_and_prune::BranchAndPrune),
        Arc::new(interval_split::IntervalSplit),
        Arc::new(quick_sat::QuickSat),
        Arc::new(univ_sturm_ineqs::UnivSturmIneqs),
        Arc::new(interval_cp::IntervalCp),
        // Saturation
        Arc::new(apply_rule::ApplyRule),
        Arc::new(apply_rule::ApplyRuleset),
        Arc::new(satur_lin::SaturLin),
        Arc::new(factor_sign::FactorSign),
        Arc::new(satur_quad::SaturQuad),
        Arc::new(satur_root_bounds::SaturRootBounds),
        // Ideals
        Arc::new(groebner::Groebner),
        Arc::new(triv_ideals::TrivIdeals),
        Arc::new(rcr_ineqs::RcrIneqs),
        Arc::new(rcr_svars::RcrSvars),
        // Positivity
        Arc::new(simp_real_null::SimpRealNull),
        Arc::new(gbrni::BoundedGbrni),
        Arc::new(gbrni::FullGbrni),
        Arc::new(positivity::Positivity),
        Arc::new(sos::Sos),
        // Search for models
        Arc::new(guess_and_solve::GuessAndSolve),
        Arc::new(subtropical::Subtropical),
        Arc::new(local_search::LocalSearch),
        Arc::new(numeric_sat::NumericSat),
        // Quantifier elimination
        Arc::new(vts::Vts),
        Arc::new(muchnik::Muchnik),
        // Complete engines
        Arc::new(smt::Smt),
        Arc::new(mcsat::Mcsat),
        Arc::new(cad::Cad),
        Arc::new(cad::Qepcad),
        Arc::new(apcad_fd::ApcadFd),
        Arc::new(simplex::Simplex),
        Arc::new(linearize::Linearize),
    ]
}
