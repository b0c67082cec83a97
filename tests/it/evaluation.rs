//! Random formulas, as text in both languages, against a plain evaluator at rational points.

use budan::{Answer, Prover};
use num_rational::Ratio;
use num_traits::{Signed, Zero};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

type Number = Ratio<i128>;

/// An operator with its operands. Truth is 1, and falsity 0.
#[derive(Clone, Debug)]
enum Tree {
    Number(i128),
    Variable(usize),
    Node(&'static str, Vec<Tree>),
}

enum Gap {
    Undefined,
    /// The value is irrational, so this evaluator can say nothing.
    Beyond,
}

const NAMES: [&str; 2] = ["x", "y"];
/// Squares and their negatives, so that many roots are rational.
const COORDINATES: [(i128, i128); 7] = [(0, 1), (1, 1), (-1, 1), (4, 1), (-4, 1), (1, 4), (9, 1)];

impl Tree {
    fn value(&self, point: &[Number; 2]) -> Result<Number, Gap> {
        let (op, operands) = match self {
            Tree::Number(n) => return Ok((*n).into()),
            Tree::Variable(index) => return Ok(point[*index]),
            Tree::Node("ite", operands) => {
                return operands[if operands[0].value(point)?.is_zero() { 2 } else { 1 }]
                    .value(point);
            }
            Tree::Node(op, operands) => (*op, operands),
        };
        let values: Vec<_> = operands.iter().map(|t| t.value(point)).collect::<Result<_, _>>()?;
        let (a, b) = (values[0], values[values.len() - 1]);
        let truth = |holds: bool| Number::from(i128::from(holds));
        Ok(match op {
            "/" | "inverse" if b.is_zero() => return Err(Gap::Undefined),
            "sqrt" if a.is_negative() => return Err(Gap::Undefined),
            "sqrt" => Some(Number::new(a.numer().isqrt(), a.denom().isqrt()))
                .filter(|root| root * root == a)
                .ok_or(Gap::Beyond)?,
            "+" => a + b,
            "-" => a - b,
            "*" | "and" => a * b,
            "/" => a / b,
            "inverse" => a.recip(),
            "abs" => a.abs(),
            "min" => a.min(b),
            "max" | "or" => a.max(b),
            "<" => truth(a < b),
            "<=" | "=>" => truth(a <= b),
            "=" => truth(a == b),
            "not" => truth(a.is_zero()),
            _ => unreachable!("{op}"),
        })
    }

    fn infix(&self) -> String {
        let Tree::Node(op, operands) = self else { return self.leaf() };
        let texts: Vec<_> = operands.iter().map(Tree::infix).collect();
        match *op {
            "inverse" => format!("({})^-1", texts[0]),
            "not" => format!("(not {})", texts[0]),
            "ite" | "sqrt" | "abs" | "min" | "max" => format!("{op}({})", texts.join(", ")),
            _ => format!("({} {op} {})", texts[0], texts[1]),
        }
    }

    fn smtlib(&self) -> String {
        let Tree::Node(op, operands) = self else { return self.leaf() };
        let texts = operands.iter().map(Tree::smtlib).collect::<Vec<_>>().join(" ");
        match *op {
            "inverse" => format!("(^ {texts} (- 1))"),
            "sqrt" => format!("(^ {texts} 0.5)"),
            _ => format!("({op} {texts})"),
        }
    }

    fn leaf(&self) -> String {
        match self {
            Tree::Variable(index) => NAMES[*index].into(),
            Tree::Number(n) => n.to_string(),
            Tree::Node(..) => unreachable!(),
        }
    }
}

fn node(ops: &'static [&'static str], operands: Vec<BoxedStrategy<Tree>>) -> BoxedStrategy<Tree> {
    (prop::sample::select(ops), operands)
        .prop_map(|(op, operands)| Tree::Node(op, operands))
        .boxed()
}

fn comparison(term: &BoxedStrategy<Tree>) -> BoxedStrategy<Tree> {
    node(&["<", "<=", "="], vec![term.clone(); 2])
}

fn formula() -> BoxedStrategy<Tree> {
    let leaf = prop_oneof![3 => (0..2_usize).prop_map(Tree::Variable), 1 => (0..3_i128).prop_map(Tree::Number)];
    let term = leaf.prop_recursive(3, 12, 2, |term| {
        prop_oneof![
            node(&["+", "-", "*", "/", "/", "min", "max"], vec![term.clone(); 2]),
            node(&["sqrt", "sqrt", "abs", "inverse"], vec![term.clone()]),
            node(&["ite"], vec![comparison(&term), term.clone(), term]),
        ]
    });
    let formula = comparison(&term.boxed()).prop_recursive(2, 4, 2, |formula| {
        prop_oneof![
            node(&["and", "or", "=>"], vec![formula.clone(); 2]),
            node(&["not"], vec![formula.clone()]),
            node(&["ite"], vec![formula; 3]),
        ]
    });
    formula.boxed()
}

fn is_sat(answer: &Answer) -> bool {
    assert!(!matches!(answer, Answer::Unknown(_)), "{answer:?}");
    matches!(answer, Answer::Sat(_))
}

proptest! {
    #![proptest_config(Config { cases: 400, max_shrink_iters: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn both_languages_agree_with_a_plain_evaluator(tree in formula(), at in [0..7_usize, 0..7_usize]) {
        let point = at.map(|index| Number::from(COORDINATES[index]));
        let truth = match tree.value(&point) {
            Ok(value) => Some(!value.is_zero()),
            Err(Gap::Undefined) => None,
            Err(Gap::Beyond) => return Ok(()),
        };
        let (prover, text) = (Prover::new(), tree.infix());
        let place = format!("x = {} and y = {}", point[0], point[1]);
        match prover.check(&format!("{place} and {text}")) {
            Ok(answer) => {
                prop_assert_eq!(is_sat(&answer), truth == Some(true), "{} at {}", text, place);
                let answer = prover.counterexample(&format!("{place} ==> {text}")).unwrap();
                prop_assert_eq!(is_sat(&answer), truth == Some(false), "{} at {}", text, place);
            }
            // A constant that is undefined is refused, even in a branch that is not taken.
            Err(error) => prop_assert!(["division by zero", "square root of a negative number"].contains(&error.message()), "{}", error),
        }
        if let Some(truth) = truth {
            let [x, y] = point.map(|n| format!("(/ (- {} {}) {})", n.numer().max(&0), -n.numer().min(&0), n.denom()));
            let script = format!(
                "(declare-const x Real)(declare-const y Real)(assert (= x {x}))(assert (= y {y}))\
                 (define-fun min ((a Real) (b Real)) Real (ite (< a b) a b))\
                 (define-fun max ((a Real) (b Real)) Real (- (min (- a) (- b))))\
                 (define-fun f () Bool {})(check-sat-assuming (f))(check-sat-assuming ((not f)))",
                tree.smtlib()
            );
            let answers: Vec<_> = prover.check_smtlib(&script).unwrap().iter().map(is_sat).collect();
            prop_assert_eq!(answers, [truth, !truth], "{}", script);
        }
    }
}
