//! Reading and printing of our language.

use crate::budget::Budget;
use crate::logic::{Lowering, Op, Printer, Relation, Sort, Term};
use crate::num::{Rational, RationalExt, Rng};
use crate::strategy::parse_strategy;
use crate::testing::Goal;

use super::{Scope, Source};

fn reprint(text: &str) -> String {
    let mut scope = Scope::default();
    let term = scope.formula(text).unwrap_or_else(|error| panic!("{error}")).asserted();
    Printer::new(scope.vars()).term(&term)
}

fn refusal(text: &str) -> String {
    Scope::default().formula(text).unwrap_err().in_source(&Source::new("f", text)).brief()
}

#[test]
fn operators_bind_as_on_paper() {
    for (text, bracketed) in [
        ("-x^2 < 2^3^2", "-(x^2) < 512"),
        ("x - y - z*2/3 = 0", "((x - y) - ((z*2)/3)) = 0"),
        ("x/2/3 = x*-y", "(x/2)/3 = x*(-y)"),
        ("~x = y /\\ x > 0 \\/ y > 0", "[[~[x = y]] /\\ x > 0] \\/ y > 0"),
        ("x > 0 ==> y > 0 ==> z > 0", "x > 0 ==> (y > 0 ==> z > 0)"),
        ("0 < x <= y < 1", "0 < x and x <= y and y < 1"),
        ("x² − 2·y × z⁻¹ ≥ 0 ∨ ¬x ≠ 1", "x**2 - 2*y*(1/z) >= 0 or not x != 1"),
        ("x = 0.1 + .5 + 2e-1.", "x = 4/5 # exactly"),
    ] {
        let goal = Goal::new("true");
        assert_eq!(goal.formula(text), goal.formula(bracketed), "{text}");
    }
}

#[test]
fn a_goal_says_that_it_is_defined() {
    assert_eq!(reprint("x/y > sqrt(x - 1)/2"), "x/y > sqrt(x - 1)/2 /\\ y /= 0 /\\ x - 1 >= 0");
}

#[test]
fn case_matters_until_variables_are_declared() {
    let mut scope = Scope::default();
    scope.formula("R > r").unwrap();
    assert_eq!(scope.declared().len(), 2);
    let x = scope.declare("x", Sort::Real);
    assert_eq!((scope.get("X"), scope.get("y")), (Some(x), None));
}

#[test]
fn a_bad_formula_declares_nothing() {
    let mut scope = Scope::default();
    assert!(scope.formula("x > 0 /\\ y").is_err());
    assert_eq!(scope.vars().all().count(), 0);
}

#[test]
fn errors_give_the_place_and_the_cause() {
    let texts = [
        "2 x > 1",
        "x >",
        "x + > 1",
        "(x > 1",
        "(x > 1]",
        "x > 1)",
        "sin(x) > 0",
        "x + 1",
        "x > 0 && y > 0",
        "(x > 0) + 1 = 2",
        "x^y = 1",
        "(-1)^(1/4) = 1",
        "x^10001 = 1",
        "x/(1 - 1) = 1",
        "abs(x, y) = 1",
        "x > 1e99999",
        "",
        "x = 9^9^9^9",
    ];
    insta::assert_snapshot!(texts.map(|text| format!("{text}\n    {}", refusal(text))).join("\n"));
}

#[test]
fn nesting_has_a_limit_and_length_has_none_in_practice() {
    let nested = |depth| format!("{}x{} > 0", "(1 + ".repeat(depth), ")".repeat(depth));
    assert!(reprint(&nested(500)).ends_with("1 + x > 0"));
    assert!(refusal(&nested(100_000)).contains("limit of 500"));
    assert!(parse_strategy(&*format!("{}a", "try ".repeat(500))).is_ok());
    assert!(parse_strategy(&*format!("{}a", "try ".repeat(100_000))).is_err());
    let wrapped = format!("{}a{}", "f(s := ".repeat(40), ")".repeat(40));
    assert_eq!(parse_strategy(&*wrapped).unwrap().to_string().matches("s :=").count(), 40);
    assert!(reprint(&format!("{}x > 0", "~".repeat(5000))).len() > 5000);
}

fn random_term(sort: Sort, depth: usize, leaves: &[Term], rng: &mut Rng) -> Term {
    use Sort::{Bool, Real};
    let shapes: &[(Op, &[Sort])] = match sort {
        Real if depth == 0 => return leaves[rng.below(leaves.len())].clone(),
        Bool if depth <= 1 => &[(Op::Compare(Relation::Le), &[Real, Real])],
        Real => &[
            (Op::Add, &[Real, Real, Real]),
            (Op::Add, &[Real]),
            (Op::Neg, &[Real]),
            (Op::Mul, &[Real, Real]),
            (Op::Div, &[Real, Real]),
            (Op::Pow(2), &[Real]),
            (Op::Abs, &[Real]),
            (Op::Min, &[Real, Real]),
            (Op::Ite, &[Bool, Real, Real]),
        ],
        Bool => &[
            (Op::Compare(Relation::Ne), &[Real, Real]),
            (Op::Not, &[Bool]),
            (Op::And, &[Bool, Bool]),
            (Op::Or, &[Bool, Bool]),
            (Op::Implies, &[Bool, Bool]),
            (Op::Iff, &[Bool, Bool]),
            (Op::Ite, &[Bool, Bool, Bool]),
        ],
    };
    let (op, sorts) = &shapes[rng.below(shapes.len())];
    let operand = |&sort| random_term(sort, rng.below(depth.max(1)), leaves, rng);
    Term::new(op.clone(), sorts.iter().map(operand).collect::<Vec<_>>())
}

#[test]
fn what_prints_reads_back_with_the_same_meaning() {
    let (mut scope, mut rng, budget) = (Scope::default(), Rng::new(1), Budget::unlimited());
    let vars = ["x", "and", "a `b`", "y'"].map(|name| scope.declare(name, Sort::Real));
    let numbers = [Rational::int(3), Rational::int(-2), Rational::new((-3).into(), 4.into())];
    let leaves =
        [&vars.map(|var| Term::var(var, Sort::Real))[..], &numbers.map(Term::number)].concat();
    let table = scope.vars().clone();
    for _ in 0..300 {
        let term = random_term(Sort::Bool, 7, &leaves, &mut rng);
        let formula = Lowering::new(&table, &budget).formula(&term).unwrap();
        let inlining = Printer::new(&table).inlining(&table.all().collect::<Vec<_>>());
        for text in [Printer::new(&table).term(&term), inlining.formula(&formula)] {
            let read = match scope.formula(&*text) {
                Err(error) if error.message() == "division by zero" => continue,
                read => read.unwrap_or_else(|error| panic!("{text}: {error}")).term,
            };
            for _ in 0..3 {
                let mut model = crate::logic::Model::default();
                for var in vars {
                    model.reals.set(var, Rational::int(rng.below(2001) as i64 - 1000).into());
                }
                let [a, b] =
                    [&term, &read].map(|t| format!("{:?}", model.value(t, &table, &budget)));
                assert_eq!(a, b, "{text}");
            }
        }
    }
}

#[test]
fn a_strategy_prints_in_a_form_that_reads_back() {
    for text in [
        "a; when (gd = 0 /\\ dim >= 2) b(n := nl^2 - 1, open? := 1); run c",
        "if (deg <= 12) a [if (nl > 1) [] [b; c]]",
        "first [try a] [within 200 ms b] [within (10*nl) steps [repeat c]]",
        "par a [b into [c; d]]; print-trace 3",
        "a(stage := div-conq-4, by := [b; run c], tm := x + 2*y)",
    ] {
        assert_eq!(parse_strategy(text).unwrap().to_string(), text);
    }
}
