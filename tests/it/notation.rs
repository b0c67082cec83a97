//! The notation of paper, through the program: roots, derivatives and abbreviations.

use crate::support::budan;

#[test]
fn roots_and_derivatives_are_decided_and_certified() {
    for (claim, answer) in [
        ("cbrt(x)^3 = x", "valid\n"),
        ("cbrt(-x) = -cbrt(x)", "valid\n"),
        ("(-32)^(3/5) = -8", "valid\n"),
        ("x^(1/4) >= 0", "valid\nassuming x >= 0\n"),
        ("x = -8 ==> cbrt(x) >= 0", "invalid\nx = -8\n"),
        ("exists x. cbrt(x) = y", "valid\n"),
        ("x > 0 ==> diff(√x, x) = 1/(2√x)", "valid\n"),
        ("x > 0 ==> 3x*diff(∛x, x) = ∛x", "valid\n"),
        ("diff(x/(1 + x^2), x) = (1 - x^2)/(1 + x^2)^2", "valid\n"),
    ] {
        assert_eq!(
            budan(&format!("prove --certified -j 1 -f '{claim}'")).success(),
            answer,
            "{claim}"
        );
    }
}
