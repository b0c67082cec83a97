//! Names for the variables that the prover introduces: `x_sq`, `q1`, `r1`.
//!
//! A variable's number depends on all that was ever tried, so a name is never made from it. Names
//! are given to a list of variables, such as those of one case, when something is printed or read.
//! Each depends only on its definition, on those before it in the list and on the user's names.

use std::sync::Arc;

use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Definition, Formula, Relation, Role, Scaled, Vars, View};
use crate::num::{Rational, RationalExt};
use crate::poly::Var;

/// The stems of the names that are numbered from 1.
const STEMS: [&str; 8] = ["p", "q", "r", "b", "abs", "max", "min", "ite"];
/// The endings of the names that are made from another variable's.
const ENDINGS: [&str; 5] = ["_sq", "_cube", "_pow", "_abs", "_scaled"];
/// No name is made from one that is longer.
const MAX_BASE_BYTES: usize = 32;

impl Vars {
    fn viewed(&self, view: View) -> Vars {
        let mut vars = self.clone();
        vars.view = Arc::new(view);
        vars
    }

    /// The same table, in which the user can name only `declared`.
    pub fn restricted_to(&self, declared: &[Var]) -> Vars {
        self.viewed(View { in_scope: Some(declared.into()), ..View::default() })
    }

    /// The user's variables.
    pub fn in_scope(&self) -> Arc<[Var]> {
        let declared = || self.all().filter(|&var| matches!(self.role(var), Role::Declared(..)));
        self.view.in_scope.clone().unwrap_or_else(|| declared().collect())
    }

    /// The same table, with names for the defined variables among and under `listed`.
    pub fn naming(&self, listed: Vec<Var>) -> Vars {
        let is_bound = |var: &Var| matches!(self.role(*var), Role::Bound(..));
        let witnesses: Vec<_> = listed.iter().copied().filter(is_bound).collect();
        let defined = self.definitions_under(listed);
        if defined.is_empty() && witnesses.is_empty() {
            return self.clone();
        }
        let in_scope = self.in_scope();
        // `Q1` may be typed for a declared `q1`, and the other way round.
        let mut taken: FxHashSet<_> =
            in_scope.iter().map(|&v| self.name(v).to_lowercase()).collect();
        let (mut names, mut counts) = (FxHashMap::<Var, Arc<str>>::default(), FxHashMap::default());
        for var in witnesses {
            names.entry(var).or_insert_with(|| {
                let own = self.name(var);
                let mut wishes =
                    [own.to_string()].into_iter().chain((2..).map(|n| format!("{own}_{n}")));
                wishes.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default().into()
            });
        }
        for (var, definition) in defined {
            let from_base = self.derivation(&definition).and_then(|(base, ending)| {
                let base = names.get(&base).cloned().unwrap_or_else(|| self.name(base));
                (base.len() <= MAX_BASE_BYTES).then(|| format!("{base}{ending}"))
            });
            let stem = from_base.as_deref().unwrap_or_else(|| stem(&definition));
            let count = counts.entry(stem.to_owned()).or_insert(0);
            let name = loop {
                *count += 1;
                let name = match (&from_base, *count) {
                    (None, count) => format!("{stem}{count}"),
                    (Some(_), 1) => stem.to_owned(),
                    (Some(_), count) => format!("{stem}_{count}"),
                };
                if taken.insert(name.to_lowercase()) {
                    break name;
                }
            };
            names.insert(var, name.into());
        }
        self.viewed(View { in_scope: Some(in_scope), names })
    }

    /// The introduced variable that has been given this name.
    pub fn introduced_as(&self, name: &str) -> Option<Var> {
        self.view.names.iter().find(|(_, given)| ***given == *name).map(|(&var, _)| var)
    }

    /// The introduced variable that `name` gives the number of, as `_3` does.
    pub fn numbered(&self, name: &str) -> Option<Var> {
        let number: usize = name.strip_prefix('_')?.parse().ok()?;
        let var = (number < self.all().len()).then(|| Var::new(number))?;
        self.definition(var).map(|_| var)
    }

    /// The one variable that `definition` is a simple function of, and the ending that says which.
    fn derivation(&self, definition: &Definition) -> Option<(Var, String)> {
        let is_defined = |var| self.definition(var).is_some();
        match definition {
            Definition::Poly(value) => match powers(value)?[..] {
                [(var, 2)] => Some((var, "_sq".into())),
                [(var, 3)] => Some((var, "_cube".into())),
                [(var, exponent @ 4..)] => Some((var, format!("_pow{exponent}"))),
                [(var, 1), (factor, _)] if is_defined(factor) => Some((var, "_scaled".into())),
                _ => None,
            },
            Definition::Ite(_, a, b) if stem(definition) == "abs" => {
                match powers(a).or_else(|| powers(b))?[..] {
                    [(var, 1)] => Some((var, "_abs".into())),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// Whether an introduced variable can have this name.
pub fn looks_introduced(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    stem != name && STEMS.contains(&stem)
        || ENDINGS.iter().any(|ending| stem.trim_end_matches('_').ends_with(ending))
}

/// The factors of `value`, if it is a product of variables.
fn powers(value: &Scaled) -> Option<Vec<(Var, u32)>> {
    let [(monomial, coefficient)] = value.numerator().terms() else { return None };
    let mut powers: Vec<_> = monomial.powers().collect();
    powers.sort_unstable();
    (coefficient.is_one() && value.denominator().is_one()).then_some(powers)
}

fn stem(definition: &Definition) -> &'static str {
    match definition {
        Definition::Poly(_) => "p",
        Definition::Quotient(..) => "q",
        Definition::Sqrt(_) | Definition::Radical(..) | Definition::Algebraic(_) => "r",
        Definition::Formula(_) => "b",
        Definition::Ite(condition, a, b) => {
            let takes_a = |relations: [Relation; 2]| {
                relations.iter().any(|&relation| *condition == Formula::atom(&a.minus(b), relation))
            };
            match takes_a([Relation::Ge, Relation::Gt]) {
                true if *b == a.times(&Rational::int(-1)) => "abs",
                true => "max",
                false if takes_a([Relation::Le, Relation::Lt]) => "min",
                false => "ite",
            }
        }
    }
}
