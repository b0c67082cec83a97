//! The notation of paper: each form means what its plain spelling does, or is refused.

use crate::budget::Budget;
use crate::logic::{Formula, Lowering};

use super::{Diagnostic, GoalFile, Intent, Source};

fn read(script: &str) -> Result<GoalFile, Diagnostic> {
    GoalFile::read(&Source::new("f", script), &mut Vec::new())
}

/// Whether the last two assertions of a script are one formula, provisos included.
fn ends_alike(script: &str) -> bool {
    let goal = read(script).unwrap_or_else(|error| panic!("{error}"));
    let (query, budget) = (goal.inquiry(Intent::Check).unwrap().query(), Budget::unlimited());
    let mut lowering = Lowering::new(&query.vars, &budget);
    let last = query.assertions.iter().rev().take(2);
    let formulas: Vec<Formula> = last.map(|term| lowering.formula(term).unwrap()).collect();
    formulas[0] == formulas[1]
}

/// The last assertion of a script, as it prints with and without the abbreviations.
fn printed(script: &str) -> [String; 2] {
    let inquiry = read(script).unwrap_or_else(|e| panic!("{e}")).inquiry(Intent::Check).unwrap();
    let (printer, term) = (inquiry.scope.printer(), inquiry.hypotheses.last().unwrap().asserted());
    [printer.term(&term), printer.abbreviating(Vec::new()).term(&term)]
}

#[test]
fn each_form_means_its_plain_spelling() {
    for (paper, plain) in [
        ("2x + 3(x + y) = (a+b)(b+c) (c+a)", "2*x + 3*(x + y) = (a+b)*(b+c)*(c+a)"),
        ("8abc = ab^2 + (ab)^2 + a²b", "8*a*b*c = a*b^2 + a^2*b^2 + a^2*b"),
        ("a(b + c)^2 = ab(x)² - 2x^2y", "a*(b + c)^2 = a*b*x^2 - 2*x^2*y"),
        ("½x + ⅔(y – 1) ⩾ —a", "x/2 + 2/3*(y - 1) >= -a"),
        ("2e3x = -2x/3", "2000*x = -(2*x)/3"),
        ("||x| - |y|| = 2|a||b| - |c|", "abs(abs(x) - abs(y)) = 2*abs(a)*abs(b) - abs(c)"),
        ("√x/2 = 2√3(a + b) + √a√(b + 1)", "sqrt(x)/2 = 2*sqrt(3)*(a + b) + sqrt(a)*sqrt(b + 1)"),
        ("x^(3/2) = y^0.5", "sqrt(x)^3 = sqrt(y)"),
        ("∛x = y^(2/6) + ∜a", "cbrt(x) = cbrt(y) + a^(1/4)"),
        (
            "a, b, c > 0 implies x, y in (0, 1]",
            "a > 0 and b > 0 and c > 0 ==> (0 < x <= 1 and 0 < y <= 1)",
        ),
        ("-1 <= a, b < 2x", "-1 <= a < 2*x and -1 <= b < 2*x"),
        ("ite(0 < a, b > 0, c > 0)", "ite((0 < a), (b > 0), (c > 0))"),
        ("cyc(a, b, c: a^2b) = x", "a^2*b + b^2*c + c^2*a = x"),
        ("cyc(a, b: a/b) = x", "a/b + b/a = x"),
        ("sym(a, b, c: a^2b) = x", "a^2*(b + c) + b^2*(a + c) + c^2*(a + b) = x"),
        ("sym(a, b, c, x: ab) = 0", "a*b + a*c + a*x + b*c + b*x + c*x = 0"),
        ("diff(x^3y - 2x*(x + a), x) = diff(a, x)", "3*x^2*y - 4*x - 2*a = 0"),
        ("diff(diff(x^2y^2, x), y) = 1", "4*x*y = 1"),
    ] {
        assert!(ends_alike(&format!("vars a b c x y\nassert {paper}\nassert {plain}")), "{paper}");
    }
}

#[test]
fn a_name_splits_only_if_it_is_unknown_and_its_letters_are_declared_or_bound() {
    assert!(!ends_alike("a > 0\nb > 0\nab = 1\na*b = 1"));
    assert!(!ends_alike("vars a b ab\nab = 1\na*b = 1"));
    assert!(ends_alike("cyc(a, b, c: ab) = 1\na*b + b*c + c*a = 1"));
    assert!(ends_alike("let f(s, t) = st^2\nf(x, y) = 1\nx*y^2 = 1"));
    assert_eq!(printed("forall a b. ab = ac")[0], "forall a b. a*b = ac");
}

#[test]
fn the_new_words_are_still_names() {
    let words = "let forall exists in diff cyc sym cbrt implies";
    for word in words.split(' ') {
        let script = format!("{word} > 0\nassert 1 < {word}\n{word} - 1 > 0");
        assert!(ends_alike(&script), "{word}");
        assert!(ends_alike(&format!("bools {word} p\n{word} or p\n{word} \\/ p")), "{word}");
        assert!(ends_alike(&format!("bools {word}\n{word}\nassert {word}")), "{word}");
    }
}

#[test]
fn an_abbreviation_brings_its_provisos_and_is_bound_where_it_is_used() {
    assert_eq!(
        printed("let f(t) = 1/(t + a)\nf(2x) > 0"),
        ["f(2*x) > 0 /\\ 2*x + a /= 0", "1/(2*x + a) > 0 /\\ 2*x + a /= 0"]
    );
    assert_eq!(printed("let V = x^2\nlet P = V < 1\nP or V = 2")[0], "P \\/ V = 2");
    assert_eq!(printed("let V = a*x\nforall x. V > 0")[1], "forall x. a*x > 0");
    assert!(ends_alike("let f(s, t) = s - 2t\nlet g(s, t) = f(t, s)\ng(x, y) = 0\ny = 2x"));
    assert!(ends_alike("let n = 3\nlet s = a - b\ncyc(a, b, c: s^n) = 0\n(a-b)(b-c)(c-a) = 0"));
    assert!(ends_alike("let f(t) = t^3\nlet g(t) = diff(f(t), t)\ng(2x) = 1\n12x^2 = 1"));
}

#[test]
fn what_could_be_misread_or_is_too_large_is_refused_with_advice() {
    let doubling: String =
        (0..40).map(|n| format!("let f{}(t) = f{n}(f{n}(t))\n", n + 1)).collect();
    let doubling = format!("let f0(t) = t^2 + 1\n{doubling}");
    let scripts = [
        "1/2x > 1",
        "vars a b\n1/ab > 1",
        "√2x > 1",
        "2³√x > 8",
        "³√x > 1",
        "x > 0 -> x > 1",
        "x =< 1",
        "forall x ∈ ℝ. x > 0",
        "if x > 0 then x > 1",
        "assert if x > 0 then x > 1",
        "forall 0 < x < 1. x > 0",
        "forall -1 < x < 1. x < 2",
        "∀x ∃y. y > x",
        "x > 0 y > 0",
        "a > b, c > 0",
        "0 < a, b = 1",
        "x[1] > 0",
        "f(x) > 0",
        "assert sqr(x) > 0",
        "|x > 0",
        "forall x > 0",
        r"assert \frac{a}{b} > 1",
        r"assert a \geq b",
        "x^{2} > 1",
        "assert $x > 1$",
        "V := x^2",
        "defstrat s(n = 3) [mcsat].",
        "x > 0\nlet x = 1",
        "let V = x\nvars V",
        "let f(t) = t\nf > 0",
        "let f(t, t) = t",
        "let D(t) = diff(t, x)",
        "diff(|x|, x) > 0",
        "diff(x, 2x) > 0",
        "sym(a, b, c, d, e, f, g, h, i, j, k, l: a) > 0",
        &doubling,
        &format!("{}x > 0", "|".repeat(100_000)),
        &format!("{}x{} > 0", "diff(1/".repeat(30), ", x)".repeat(30)),
        &format!("{}x > 0{}", "a, b > ite((".repeat(40), "), 1, 2)".repeat(40)),
        &format!("{}x + > 0{}", "f(2|(".repeat(40), ")|)".repeat(40)),
    ];
    let refusal = |script: &str| {
        let start: String = script.chars().take(50).collect();
        format!("{}\n    {}", start.replace('\n', " ⏎ "), read(script).err().unwrap().brief())
    };
    insta::assert_snapshot!(scripts.map(refusal).join("\n"));
}
