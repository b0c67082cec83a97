//! The table of variables: the user's, and those that stand for something else.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rustc_hash::FxHashMap;

use crate::poly::{Poly, Var};

use super::{Formula, IsolatedRoot, Radical, Relation, Scaled, postorder};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Real,
    Bool,
}

/// The value of a variable as a total function of earlier ones. So its [`axiom`](Self::axiom) can
/// be added to any problem without changing the answer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    Poly(Scaled),
    Ite(Formula, Scaled, Scaled),
    /// Dividend and divisor. Where the divisor is zero, some fixed function of the dividend.
    Quotient(Scaled, Scaled),
    /// Zero where the radicand is negative.
    Sqrt(Scaled),
    /// Where the radicand is negative, some fixed function of it, unless the radical is total.
    Radical(Scaled, Radical),
    Algebraic(Arc<IsolatedRoot>),
    /// Of a Boolean variable.
    Formula(Formula),
}

impl Definition {
    /// What holds of `var` when it has this definition.
    pub fn axiom(&self, var: Var) -> Formula {
        let v = Poly::var(var);
        let equals =
            |left: &Poly, right: &Scaled| Formula::atom(&right.subtracted_from(left), Relation::Eq);
        match self {
            Definition::Poly(value) => equals(&v, value),
            Definition::Ite(condition, then, otherwise) => {
                Formula::ite(condition.clone(), equals(&v, then), equals(&v, otherwise))
            }
            Definition::Quotient(dividend, divisor) => {
                let product = Scaled::new(&v * divisor.numerator(), divisor.denominator().clone());
                let exact = Formula::atom(&product.minus(dividend), Relation::Eq);
                Formula::or([Formula::atom(divisor.numerator(), Relation::Eq), exact])
            }
            Definition::Sqrt(radicand) => {
                let negative = Formula::atom(radicand.numerator(), Relation::Lt);
                let value = Formula::ite(
                    negative,
                    Formula::atom(&v, Relation::Eq),
                    equals(&(&v * &v), radicand),
                );
                Formula::and([Formula::atom(&v, Relation::Ge), value])
            }
            Definition::Radical(radicand, radical) => {
                let is_root = Formula::atom(&radical.equation(var, radicand), Relation::Eq);
                let value = Formula::and([Formula::atom(&v, Relation::Ge), is_root.clone()]);
                let principal =
                    Formula::or([Formula::atom(radicand.numerator(), Relation::Lt), value]);
                if radical.is_total() { Formula::and([is_root, principal]) } else { principal }
            }
            Definition::Algebraic(root) => root.axiom(var),
            Definition::Formula(formula) => Formula::iff(Formula::boolean(var), formula.clone()),
        }
    }

    /// The variables that it mentions.
    pub fn vars(&self) -> Vec<Var> {
        let of = |value: &Scaled| value.numerator().vars();
        match self {
            Definition::Poly(value) | Definition::Sqrt(value) | Definition::Radical(value, _) => {
                of(value)
            }
            Definition::Algebraic(_) => Vec::new(),
            Definition::Ite(condition, a, b) => [Formula::vars([condition]), of(a), of(b)].concat(),
            Definition::Quotient(a, b) => [of(a), of(b)].concat(),
            Definition::Formula(formula) => Formula::vars([formula]),
        }
    }

    pub fn sort(&self) -> Sort {
        if matches!(self, Definition::Formula(_)) { Sort::Bool } else { Sort::Real }
    }
}

/// Where a variable comes from.
#[derive(Clone, Debug)]
pub enum Role {
    /// The user declared it, with this name.
    Declared(Arc<str>, Sort),
    /// A quantifier binds it, or it is the witness for one that does.
    Bound(Arc<str>, Sort),
    /// It stands for a subterm of the problem. Equal subterms share a variable.
    Subterm(Arc<Definition>),
    /// A tactic introduced it.
    Fresh(Arc<Definition>),
}

/// A table that only grows. Clones share it, so threads can add variables side by side.
/// Which names are in scope is the readers' business.
#[derive(Clone, Debug, Default)]
pub struct Vars {
    table: Arc<RwLock<Table>>,
    pub(crate) view: Arc<View>,
}

/// What one clone of the table calls its variables. Only text for the user depends on it.
#[derive(Debug, Default)]
pub struct View {
    /// The declared variables that the user can name, if not all.
    pub in_scope: Option<Arc<[Var]>>,
    /// Of defined and bound variables.
    pub names: FxHashMap<Var, Arc<str>>,
}

#[derive(Debug, Default)]
struct Table {
    roles: Vec<Role>,
    subterms: FxHashMap<Arc<Definition>, Var>,
}

impl Table {
    fn add(&mut self, role: Role) -> Var {
        self.roles.push(role);
        Var::new(self.roles.len() - 1)
    }
}

impl Vars {
    fn read(&self) -> RwLockReadGuard<'_, Table> {
        self.table.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Table> {
        self.table.write().unwrap_or_else(PoisonError::into_inner)
    }

    /// A new variable, whether or not another has this name.
    pub fn declare(&self, name: &str, sort: Sort) -> Var {
        self.write().add(Role::Declared(name.into(), sort))
    }

    /// A new variable for a quantifier.
    pub fn bind(&self, name: &str, sort: Sort) -> Var {
        self.write().add(Role::Bound(name.into(), sort))
    }

    /// The variable that stands for this subterm of the problem.
    pub fn subterm(&self, definition: Definition) -> Var {
        let mut table = self.write();
        if let Some(&var) = table.subterms.get(&definition) {
            return var;
        }
        let definition = Arc::new(definition);
        let var = table.add(Role::Subterm(definition.clone()));
        table.subterms.insert(definition, var);
        var
    }

    /// A new variable, whether or not another has this definition.
    pub fn fresh(&self, definition: Definition) -> Var {
        self.write().add(Role::Fresh(Arc::new(definition)))
    }

    pub fn all(&self) -> impl ExactSizeIterator<Item = Var> + use<> {
        (0..self.read().roles.len()).map(Var::new)
    }

    pub fn role(&self, var: Var) -> Role {
        self.read().roles[var.index()].clone()
    }

    pub fn definition(&self, var: Var) -> Option<Arc<Definition>> {
        match &self.read().roles[var.index()] {
            Role::Declared(..) | Role::Bound(..) => None,
            Role::Subterm(definition) | Role::Fresh(definition) => Some(definition.clone()),
        }
    }

    pub fn sort(&self, var: Var) -> Sort {
        match &self.read().roles[var.index()] {
            Role::Declared(_, sort) | Role::Bound(_, sort) => *sort,
            Role::Subterm(definition) | Role::Fresh(definition) => definition.sort(),
        }
    }

    /// The user's name for it, or the view's, or `_` and its number.
    pub fn name(&self, var: Var) -> Arc<str> {
        match self.role(var) {
            _ if let Some(name) = self.view.names.get(&var) => name.clone(),
            Role::Declared(name, _) | Role::Bound(name, _) => name,
            _ => format!("_{}", var.index()).into(),
        }
    }

    /// The defined variables that `roots` depend on, each after those in its own definition.
    pub fn definitions_under(&self, roots: Vec<Var>) -> Vec<(Var, Arc<Definition>)> {
        let reached =
            postorder(roots, |&var| self.definition(var).map_or(Vec::new(), |d| d.vars()));
        reached.into_iter().filter_map(|var| Some((var, self.definition(var)?))).collect()
    }

    /// Two quotients agree where both divide the same number by zero, and so do two uses of one
    /// radical at the same negative number. `None` for any other pair.
    pub fn congruence(&self, first: Var, second: Var) -> Option<Formula> {
        let atom = |value: &Scaled, relation| Formula::atom(value.numerator(), relation);
        let (mut cases, difference) = match (&*self.definition(first)?, &*self.definition(second)?)
        {
            (Definition::Quotient(a, b), Definition::Quotient(c, d)) => {
                (vec![atom(b, Relation::Ne), atom(d, Relation::Ne)], a.minus(c))
            }
            (Definition::Radical(a, f), Definition::Radical(c, g)) if f == g => {
                (vec![atom(a, Relation::Ge)], a.minus(c))
            }
            _ => return None,
        };
        cases.push(Formula::atom(&difference, Relation::Ne));
        cases.push(Formula::atom(&(&Poly::var(first) - &Poly::var(second)), Relation::Eq));
        Some(Formula::or(cases))
    }
}
