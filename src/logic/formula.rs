//! Boolean structure over polynomial atoms.
//!
//! A formula is a shared node and a polarity, so negation is free and any formula can be a literal
//! of a clause. The constructors fold constants and repeated operands. They do not flatten, which
//! would unshare.

use std::hash::{Hash, Hasher};
use std::ops::Not;

use rustc_hash::FxHashMap;

use crate::intern::{Interned, Table};
use crate::num::Sign;
use crate::poly::{Poly, SharedPoly, Var};

use super::{Atom, Exists, Relation, RootAtom, dag::postorder_by};

pub(super) static NODES: Table<Shape> = Table::new();

/// A formula without its polarity. A disjunction is the negation of an `And`.
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    True,
    Bool(Var),
    /// The polynomial, in the normal form of an [`Atom`], has this sign.
    Sign(SharedPoly, Sign),
    Root(RootAtom),
    And(Box<[Formula]>),
    Iff([Formula; 2]),
    /// If the first then the second, else the third.
    Ite([Formula; 3]),
    /// To the Boolean rules it is an atom, so it has no operands.
    Exists(Exists),
}

/// A formula. Cloning, comparing and hashing take constant time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    shape: Interned<Shape>,
    negated: bool,
    /// Whether a quantifier stands in it, other than within a definition.
    pub(super) quantified: bool,
}

impl Formula {
    pub(super) fn new(shape: Shape) -> Self {
        let quantified = matches!(shape, Shape::Exists(_));
        let new = Formula { shape: NODES.intern(shape), negated: false, quantified };
        Formula { quantified: quantified || new.operands().iter().any(|f| f.quantified), ..new }
    }

    pub fn constant(truth: bool) -> Self {
        Self::new(Shape::True).negated_if(!truth)
    }

    pub fn boolean(var: Var) -> Self {
        Self::new(Shape::Bool(var))
    }

    /// `poly relation 0`.
    pub fn atom(poly: &Poly, relation: Relation) -> Self {
        if let Some(constant) = poly.as_constant() {
            return Self::constant(relation.holds(constant.sign()));
        }
        if matches!(relation, Relation::Never | Relation::Any) {
            return Self::constant(relation == Relation::Any);
        }
        let (unit, primitive) = poly.primitive();
        Self::primitive_atom(&SharedPoly::new(primitive), relation * unit.sign().into())
    }

    /// As [`atom`](Self::atom), for a polynomial that is already in the normal form of an [`Atom`].
    pub fn primitive_atom(poly: &SharedPoly, relation: Relation) -> Self {
        let (sign, negated) = match relation {
            Relation::Never | Relation::Any => return Self::constant(relation == Relation::Any),
            Relation::Lt => (Sign::Negative, false),
            Relation::Ge => (Sign::Negative, true),
            Relation::Eq => (Sign::Zero, false),
            Relation::Ne => (Sign::Zero, true),
            Relation::Gt => (Sign::Positive, false),
            Relation::Le => (Sign::Positive, true),
        };
        Self::new(Shape::Sign(poly.clone(), sign)).negated_if(negated)
    }

    pub fn root(atom: RootAtom) -> Self {
        Self::new(Shape::Root(atom))
    }

    pub fn and(operands: impl IntoIterator<Item = Formula>) -> Self {
        let mut seen = FxHashMap::default();
        let mut kept = Vec::new();
        for operand in operands.into_iter().filter(|operand| !operand.is_true()) {
            // An address is never reused here, since `kept` holds every node that was seen.
            match seen.insert(std::ptr::from_ref(operand.shape()), operand.negated) {
                None if !operand.is_false() => kept.push(operand),
                Some(negated) if negated == operand.negated => {}
                _ => return Self::constant(false),
            }
        }
        match kept.len() {
            0 => Self::constant(true),
            1 => kept.remove(0),
            _ => Self::new(Shape::And(kept.into())),
        }
    }

    pub fn or(operands: impl IntoIterator<Item = Formula>) -> Self {
        !Self::and(operands.into_iter().map(Not::not))
    }

    pub fn iff(left: Formula, right: Formula) -> Self {
        let opposed = left.negated != right.negated;
        match (left.as_constant(), right.as_constant()) {
            (Some(truth), _) => right.negated_if(!truth),
            (_, Some(truth)) => left.negated_if(!truth),
            _ if left.shape == right.shape => Self::constant(!opposed),
            _ => Self::new(Shape::Iff([left.positive(), right.positive()])).negated_if(opposed),
        }
    }

    pub fn ite(condition: Formula, then: Formula, otherwise: Formula) -> Self {
        match (condition.as_constant(), then.as_constant(), otherwise.as_constant()) {
            (Some(true), ..) => then,
            (Some(false), ..) => otherwise,
            (_, Some(true), _) => Self::or([condition, otherwise]),
            (_, Some(false), _) => Self::and([!condition, otherwise]),
            (_, _, Some(true)) => Self::or([!condition, then]),
            (_, _, Some(false)) => Self::and([condition, then]),
            _ if then == otherwise => then,
            _ => Self::new(Shape::Ite([condition, then, otherwise])),
        }
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    pub fn is_negated(&self) -> bool {
        self.negated
    }

    /// This formula without its negation.
    pub fn positive(&self) -> Self {
        Formula { negated: false, ..self.clone() }
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Formula { negated: self.negated != negate, ..self }
    }

    pub fn as_constant(&self) -> Option<bool> {
        matches!(self.shape(), Shape::True).then_some(!self.negated)
    }

    pub fn is_true(&self) -> bool {
        self.as_constant() == Some(true)
    }

    pub fn is_false(&self) -> bool {
        self.as_constant() == Some(false)
    }

    pub fn as_atom(&self) -> Option<Atom<'_>> {
        let Shape::Sign(poly, sign) = self.shape() else { return None };
        let relation = Relation::from(*sign);
        Some(Atom { poly, relation: if self.negated { !relation } else { relation } })
    }

    /// The operands of its [`Shape`], whatever its polarity.
    pub fn operands(&self) -> &[Formula] {
        match self.shape() {
            Shape::And(operands) => operands,
            Shape::Iff(operands) => operands,
            Shape::Ite(operands) => operands,
            _ => &[],
        }
    }

    /// The clauses that say what its connective means: together they hold exactly when the
    /// positive formula has the truth value that its operands give it (Tseitin's encoding).
    pub fn defining_clauses(&self) -> Vec<Vec<Formula>> {
        let f = &self.positive();
        match self.shape() {
            Shape::True => vec![vec![f.clone()]],
            Shape::And(operands) => {
                let mut clauses: Vec<_> = operands.iter().map(|a| vec![!f, a.clone()]).collect();
                clauses.push(operands.iter().map(Not::not).chain([f.clone()]).collect());
                clauses
            }
            Shape::Iff([a, b]) => Self::selection_clauses(f, a, b, &!b),
            Shape::Ite([c, a, b]) => Self::selection_clauses(f, c, a, b),
            _ => Vec::new(),
        }
    }

    fn selection_clauses(f: &Self, c: &Self, a: &Self, b: &Self) -> Vec<Vec<Formula>> {
        vec![
            vec![!f, !c, a.clone()],
            vec![!f, c.clone(), b.clone()],
            vec![f.clone(), !c, !a],
            vec![f.clone(), c.clone(), !b],
        ]
    }

    /// The subformulas of `roots`, once each in either polarity, operands first.
    pub fn nodes<'a>(roots: impl IntoIterator<Item = &'a Formula>) -> Vec<&'a Formula> {
        postorder_by(roots, |&f| f.operands(), |f| std::ptr::from_ref(f.shape()))
    }

    /// The free real and Boolean variables of `roots`, in ascending order.
    pub fn vars<'a>(roots: impl IntoIterator<Item = &'a Formula>) -> Vec<Var> {
        let mut vars = Vec::new();
        for formula in Self::nodes(roots) {
            match formula.shape() {
                Shape::Bool(var) => vars.push(*var),
                Shape::Sign(poly, _) => vars.extend(poly.vars()),
                Shape::Root(root) => vars.extend(root.poly.vars().iter().chain([&root.var])),
                Shape::Exists(exists) => vars.extend(&exists.free),
                _ => {}
            }
        }
        vars.sort_unstable();
        vars.dedup();
        vars
    }
}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.shape, self.negated).hash(state);
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        self.negated_if(true)
    }
}

impl Not for &Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        self.clone().negated_if(true)
    }
}
