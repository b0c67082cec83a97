use crate::budget::Budget;
use crate::num::{Int, Rational, Rng, Sign};
use crate::poly::{Poly, Var};
use crate::real::sign_at;
use crate::testing::Goal;

use super::solve;

/// The number of real solutions, each of which is checked, and whether that is proved.
fn count(equations: &[&str], jobs: usize) -> Option<(usize, bool)> {
    let (goal, budget) = (Goal::new(&(equations.join(" = 0 /\\ ") + " = 0")), Budget::unlimited());
    let polys: Vec<_> = equations.iter().map(|text| goal.poly(text)).collect();
    let vars: Vec<_> = goal.vars().all().collect();
    let found = solve(&polys, &vars, jobs, &budget).unwrap()?;
    for solution in &found.real {
        let point = solution.model(&vars, Var::new(vars.len()), &budget).unwrap().reals;
        assert!(polys.iter().all(|poly| sign_at(poly, &point, &budget) == Ok(Sign::Zero)));
    }
    Some((found.real.len(), found.is_proved))
}

#[test]
fn systems_of_every_shape() {
    assert_eq!(count(&["x^2 + y^2 - 4", "x*y - 1"], 1), Some((4, true)));
    assert_eq!(count(&["x^2 - 2", "y^2 - 2", "z^2 - 2"], 2), Some((8, true)));
    assert_eq!(count(&["x^2", "x*y", "y^2"], 1), Some((1, false)));
    assert_eq!(count(&["(x^2 - 2)^2", "(y - x)^3"], 1), Some((2, false)));
    // The last variable is 0 at a double solution and at a simple one.
    assert_eq!(count(&["x^2*(x - 1)", "x*y", "y^2"], 1), Some((2, false)));
    assert_eq!(count(&["x*y - 1", "x*y - 2"], 1), Some((0, false)));
    assert_eq!(count(&["x^2 + 1", "y - x"], 1), Some((0, true)));
    assert_eq!(count(&["x^3 - x", "x^4 - 2*x^2 + 1"], 1), Some((2, true)));
    assert_eq!(count(&["x*y", "x*(y - 1)"], 1), None);
    assert_eq!(count(&["x^2 - 3^200*y - 1", "7^90*y^2 - x"], 3), Some((2, true)));
}

#[test]
fn planted_solutions_are_found() {
    let (mut rng, budget) = (Rng::new(3), Budget::unlimited());
    let vars = [0, 1, 2].map(Var::new);
    for _ in 0..25 {
        // A triangular system in which each variable has two values, which may be equal.
        let (mut equations, mut points) = (Vec::<Poly>::new(), vec![vec![0]]);
        for (at, &var) in vars.iter().enumerate() {
            let lines = [(); 2].map(|()| (rng.between(-1, 1), rng.between(-1, 1)));
            let last = if at == 0 { Poly::zero() } else { Poly::var(vars[at - 1]) };
            let [a, b] = lines
                .map(|(m, c)| Poly::var(var) - last.scale(&m.into()) - Poly::constant(c.into()));
            equations.push(a * b);
            let extend = |p: &Vec<i64>| lines.map(|(m, c)| [&p[..], &[m * p[at] + c]].concat());
            points = points.iter().flat_map(extend).collect();
        }
        equations[0] = &equations[0] + &equations[2] * Poly::var(vars[1]);
        equations[1] = &equations[1] - &equations[0];
        points.sort();
        points.dedup();
        let found = solve(&equations, &vars, 1, &budget).unwrap().unwrap().real;
        assert_eq!(found.len(), points.len());
        for point in points {
            let offset = |at: usize| Poly::var(vars[at]) - Poly::constant(point[at + 1].into());
            let is_it = |s: &&super::Solution| {
                (0..3).all(|at| s.sign(&offset(at), &budget) == Ok(Sign::Zero))
            };
            let value = found.iter().find(is_it).unwrap().value(&Poly::var(vars[2]), &budget);
            assert_eq!(value.unwrap(), Rational::from(Int::from(point[3])).into());
        }
    }
}
