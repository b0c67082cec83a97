//! `budan solve`, and the tactic `finite-solve` in `auto`.

use serde_json::{Value as Json, json};

use crate::support::{Folder, budan};

/// A goal with Bézout's number of complex solutions, which is `2^n`.
fn katsura(n: i32) -> String {
    let others: String = (1..=n).map(|i| format!(" + 2*x{i}")).collect();
    let equation = |m: i32| {
        let terms = (m - n..=n).map(|i| format!("x{}*x{}", i.abs(), (m - i).abs()));
        format!("assert {} = x{m}\n", terms.collect::<Vec<_>>().join(" + "))
    };
    format!("assert x0{others} = 1\n") + &(0..n).map(equation).collect::<String>()
}

fn solve(goal: &str, options: &str) -> String {
    Folder::new().with("g.goal", goal).run(&format!("solve g.goal {options}")).success()
}

fn solve_json(goal: &str, options: &str) -> Json {
    serde_json::from_str(&solve(goal, &format!("--json {options}"))).unwrap()
}

#[test]
fn counts_are_right_with_and_without_the_checker() {
    for (formula, answer) in [
        ("x^2 + y^2 = 4 /\\ x*y = 1", "4 solutions"),
        ("x^2 + y^2 = 4 /\\ x*y = 1 /\\ x > y", "2 solutions"),
        ("x^2 = 0 /\\ x*y = 0 /\\ y^2 = 0", "1 solution"),
        ("(x^2 - 2)^2 + (y - x)^2 <= 0", "2 solutions"),
        ("x*(y - 1) = 0 /\\ x*(x - 2) = 0 /\\ x /= 0", "1 solution"),
        ("sqrt(x) + y = 3 /\\ x/y = 2", "1 solution"),
        ("abs(x) = 2 \\/ x = 5 \\/ x = 2", "3 solutions"),
        ("exists y. y^2 = x /\\ x^2 = 4", "1 solution"),
        ("x^2 = 1 /\\ (p <=> x > 0) /\\ (p \\/ q)", "3 solutions"),
        ("x*y = 1 /\\ x*y = 2", "unsat"),
        ("x^2 + y^2 = 4", "infinitely many solutions"),
        ("x*y = 0 /\\ x*(y - 1) = 0", "infinitely many solutions"),
        ("0 <= x <= 1 /\\ x = y", "infinitely many solutions"),
    ] {
        let goal =
            format!("{}assert {formula}", if formula.contains('p') { "bools p q\n" } else { "" });
        for options in ["", "--certified"] {
            let output = solve(&goal, options);
            assert_eq!(output.lines().next(), Some(answer), "{formula} {options}");
            assert!(!output.contains("probable"), "{formula} {options}");
        }
    }
}

#[test]
fn a_large_system_has_the_same_true_solutions_on_any_number_of_cores() {
    let answer = solve_json(&katsura(6), "--jobs 1");
    assert_eq!(answer, solve_json(&katsura(6), "--jobs 3"));
    let list = answer["solutions"].as_array().unwrap();
    assert_eq!((list.len(), &answer["proved"]), (32, &json!(true)));
    for solution in list {
        let x = |i: i32| solution[format!("x{}", i.abs())]["approximate"].as_f64().unwrap();
        assert!(((-6..=6).map(|i| x(i) * x(i)).sum::<f64>() - x(0)).abs() < 1e-14);
    }
    assert_eq!(list[31]["x0"]["exact"], "1");
}

#[test]
fn signs_and_exact_values_come_from_an_eliminant_that_is_not_factored() {
    let grid = "assert (x^2 - 2)*(x^3 - 5)*(x^3 - x) = 0\nassert (y^2 - 2)*(y^5 - 3) = 0\n";
    assert!(solve(grid, "").starts_with("18 solutions\n"));
    let diagonal = format!("{grid}assert x^2 + y^2 <= 2*x*y");
    assert_eq!(solve_json(&diagonal, "")["solutions"][1]["y"]["exact"], Json::Null);
    let exact = solve_json(&diagonal, "--exact");
    assert_eq!(exact["solutions"].as_array().unwrap().len(), 2);
    assert_eq!(exact["solutions"][1]["y"]["exact"], "1.414213… (root 2 of x^2 - 2)");
}

#[test]
fn the_checker_accepts_that_none_is_missing() {
    assert!(solve(&katsura(4), "--certified").starts_with("12 solutions\n"));
}

#[test]
fn a_certificate_holds_for_its_own_problem_alone() {
    let folder = Folder::new().with("g.goal", "assert x^2 + y^2 = 4 /\\ x*y = 1 /\\ x > 0");
    folder.run("solve g.goal --certificate c.json").success();
    assert!(folder.run("verify g.goal c.json").success().starts_with("verified equivalent to"));
    for other in ["x > 1", "x > -1"] {
        folder.run(&format!("verify -f 'x^2 + y^2 = 4 and x*y = 1 and {other}' c.json")).failure(1);
    }
    assert!(!folder.run("solve g.goal --certificate g.goal").failure(1).is_empty());
}

#[test]
fn each_question_of_a_script_is_solved() {
    let script =
        "(declare-const x Real) (assert (= (* x x) 4)) (check-sat) (assert (> x 0)) (check-sat)";
    let output = Folder::new().with("s.smt2", script).run("solve s.smt2").success();
    assert_eq!(output, "2 solutions\n x\n-2\n 2\n1 solution\nx\n2\n");
}

#[test]
fn limits_and_bad_input_are_reported() {
    let answer = solve_json(&katsura(14), "--timeout 0.2");
    assert_eq!(answer, json!({"answer": "unknown", "reason": "timeout", "version": 1}));
    assert!(budan("solve -f 'x^2 ='").failure(1).starts_with("error"));
    Folder::new().with("g.goal", "claim x^2 >= 0").run("solve g.goal").failure(1);
}

#[test]
fn auto_decides_square_systems() {
    for (goal, answer) in [(katsura(5), "sat\n"), (katsura(3) + "assert x0*x1 > 1/5", "unsat\n")] {
        let folder = Folder::new().with("g.goal", goal);
        assert_eq!(folder.run("check --jobs 1 g.goal").success(), answer);
        assert_eq!(folder.run("check --certified -s finite-solve g.goal").success(), answer);
    }
}

#[test]
fn independent_parts_and_vanishing_squares_are_solved_apart() {
    let cube: String = (0..10).map(|i| format!("assert x{i}^2 = x{i}\n")).collect();
    for (goal, answer) in [
        (&*cube, "1024 solutions"),
        ("assert x^100 + x = 3 /\\ y^2 = 2", "4 solutions"),
        ("assert (x^2 - 2)^2 + 3*(y^2 - 3)^2 + (z^2 - 5)^4 <= 0", "8 solutions"),
        ("assert (x - 1)^2 - (y - 1)^2 = 0", "infinitely many solutions"),
        ("assert x^2 = 2 /\\ y > 0", "infinitely many solutions"),
        ("assert x > 0 /\\ y^2 = -1", "unsat"),
        ("assert x^2 = 1 /\\ 1 > 2", "unsat"),
    ] {
        assert_eq!(solve(goal, "").lines().next(), Some(answer), "{goal}");
    }
}

#[test]
fn parts_share_the_value_of_a_division_by_zero() {
    let script = "(declare-const x Real) (declare-const y Real) (assert (= x 0)) (assert (= y 0))
        (assert (> (/ 1 x) 1)) (assert (< (/ 1 y) 1)) (check-sat)";
    assert_eq!(Folder::new().with("s.smt2", script).run("solve s.smt2").success().trim(), "unsat");
}

#[test]
fn rows_ascend_however_close_they_are() {
    let big = "100000000000000000000";
    let table = solve(&format!("assert (x - {big}1)*(x - {big}2) = 0 /\\ x + y = {big}2"), "");
    let last_cells: Vec<_> = table.lines().skip(2).map(|row| row.rsplit(' ').next()).collect();
    assert_eq!(last_cells, [Some("1"), Some("0")]);
}
