use num_traits::{Signed, Zero};

use crate::budget::Budget;
use crate::num::{Rational, RationalExt, Rng, Sign};
use crate::poly::{Poly, Var};

use super::{Formula, Lowering, Model, Op, Problem, Relation, Sort, Term, Value, Vars};

fn random_term(rng: &mut Rng, vars: &[Var], depth: usize) -> Term {
    if depth == 0 {
        return match vars.get(rng.below(vars.len() + 1)) {
            Some(&var) => Term::var(var, Sort::Real),
            None => Term::number(Rational::int(rng.between(-3, 3)) / Rational::int(2)),
        };
    }
    let ops = [
        (Op::Add, 3),
        (Op::Neg, 1),
        (Op::Mul, 2),
        (Op::Div, 2),
        (Op::Pow(2), 1),
        (Op::Abs, 1),
        (Op::Min, 2),
    ];
    let (op, arity) = ops[rng.below(ops.len())].clone();
    Term::new(op, (0..arity).map(|_| random_term(rng, vars, depth - 1)))
}

fn direct_value(term: &Term, values: &[Rational]) -> Rational {
    let operands: Vec<_> = term.operands().iter().map(|t| direct_value(t, values)).collect();
    match (term.op(), &operands[..]) {
        (Op::Number(number), _) => number.clone(),
        (Op::Var(var, _), _) => values[var.index()].clone(),
        (Op::Add, _) => operands.iter().sum(),
        (Op::Neg, [a]) => -a,
        (Op::Mul, [a, b]) => a * b,
        (Op::Div, [_, b]) if b.is_zero() => Rational::zero(),
        (Op::Div, [a, b]) => a / b,
        (Op::Pow(2), [a]) => a * a,
        (Op::Abs, [a]) => a.abs(),
        (Op::Min, [a, b]) => a.min(b).clone(),
        other => panic!("{other:?} is not generated"),
    }
}

#[test]
fn lowering_keeps_the_value_of_a_term() {
    let mut rng = Rng::new(2);
    for _ in 0..300 {
        let table = Vars::default();
        let vars = ["x", "y"].map(|name| table.declare(name, Sort::Real));
        let values = vars.map(|_| Rational::int(rng.between(-2, 2)));
        let mut model = Model::default();
        vars.iter()
            .zip(&values)
            .for_each(|(&var, value)| model.reals.set(var, value.clone().into()));
        let term = random_term(&mut rng, &vars, 3);
        let Value::Real(value) = model.value(&term, &table, &Budget::unlimited()).unwrap() else {
            panic!("a real term has a real value");
        };
        assert_eq!(value.as_rational(), Some(&direct_value(&term, &values)), "{term:?}");
    }
}

#[test]
fn a_shared_term_is_not_expanded_into_a_tree() {
    let table = Vars::default();
    let [x, y] = ["x", "y"].map(|name| Term::var(table.declare(name, Sort::Real), Sort::Real));
    let square_and_add =
        |t: Term, _| Term::new(Op::Add, [Term::new(Op::Mul, [t.clone(), t]), y.clone()]);
    let tower = (0..40).fold(x, square_and_add);
    let assertion = Term::new(Op::Compare(Relation::Gt), [tower, y]);
    let budget = Budget::unlimited();
    let problem = Problem::new(&table, &[assertion], &budget).unwrap();
    assert!(problem.assertions[0].as_atom().unwrap().poly.len() < 1 << 18);
}

#[test]
fn atoms_that_differ_by_a_factor_are_one_formula() {
    let x = Poly::var(Var::new(0));
    let scaled = x.scale(&(-6).into());
    assert_eq!(Formula::atom(&scaled, Relation::Lt), Formula::atom(&x, Relation::Gt));
    assert_eq!(Formula::atom(&scaled, Relation::Ge), !Formula::atom(&x, Relation::Gt));
}

#[test]
fn relations_multiply_as_their_signs_do() {
    assert_eq!(Relation::Le * Relation::Lt, Relation::Ge);
    assert_eq!(Relation::Ne * Relation::Eq, Relation::Eq);
    assert_eq!(Relation::Ne.pow(2), Relation::Gt);
    assert!(Relation::Any.pow(0).holds(Sign::Positive));
}

#[test]
fn choices_nested_on_one_condition_are_one_choice() {
    let table = Vars::default();
    let p = Term::var(table.declare("p", Sort::Bool), Sort::Bool);
    let [x, y] = ["x", "y"].map(|name| Term::var(table.declare(name, Sort::Real), Sort::Real));
    let choose = |otherwise| Term::new(Op::Ite, [p.clone(), x.clone(), otherwise]);
    let budget = Budget::unlimited();
    let lower = |term| Lowering::new(&table, &budget).real(&term).unwrap();
    assert_eq!(lower(choose(choose(choose(y.clone())))), lower(choose(y)));
}
