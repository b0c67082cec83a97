//! Bounds on an objective. Each is the answer to an ordinary question about the assertions.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::logic::{Op, Problem, Relation, Role, Sort, Term};
use crate::problem::smtlib::{Objective, Query};
use crate::problem::{Reading, Scope};
use crate::proof::format::{Number, Optimum, Text, Witness};

use super::{Failure, Fault, Place, Verified, newton, quantifier, steps};

impl Objective {
    /// That it has `relation` to `value`, where less means better.
    pub fn compared(&self, relation: Relation, value: &Term) -> Term {
        let relation = if self.maximize { relation * Relation::Lt } else { relation };
        Term::new(Op::Compare(relation), [self.term.clone(), value.clone()])
    }

    /// That some target, which is worse than `limit` if there is one, is bettered by no solution.
    pub fn stalls(&self, query: &Query, limit: Option<&Term>) -> Vec<Term> {
        let target = Term::var(query.vars.declare("target", Sort::Real), Sort::Real);
        let better = [self.compared(Relation::Lt, &target)];
        let body = Term::new(Op::And, query.assertions.iter().cloned().chain(better));
        let (mut bound, mut images) = (Vec::new(), FxHashMap::default());
        for term in Term::subterms([&body]).into_iter().filter(|&term| *term != target) {
            if let Op::Var(var, sort) = *term.op()
                && let Role::Declared(name, _) = query.vars.role(var)
            {
                bound.push(query.vars.bind(&name, sort));
                images.insert(term.clone(), Term::var(bound[bound.len() - 1], sort));
            }
        }
        let reached = Term::new(Op::Exists(bound.into()), [body.substitute(&images)]);
        let target = Objective { term: target, maximize: self.maximize };
        let is_worse = limit.map(|limit| target.compared(Relation::Gt, limit));
        [Term::new(Op::Not, [reached])].into_iter().chain(is_worse).collect()
    }
}

impl Query {
    /// Takes the term in `text` as its only objective, and asserts that the term is defined.
    pub fn with_objective(&self, text: &str, maximize: bool) -> Option<Query> {
        let mut scope = Scope::new(&self.vars);
        self.declared.iter().for_each(|&var| scope.adopt(var));
        let Reading { term, conditions } = scope.term(text).ok()?;
        let is_defined =
            |t: &&Term| matches!(*t.op(), Op::Var(v, _) if self.vars.definition(v).is_some());
        let has_comment = text.split('`').step_by(2).any(|part| part.contains('#'));
        let is_plain = !has_comment
            && !text.contains(char::is_control)
            && !Term::subterms([&term]).iter().any(is_defined);
        let (declared, objectives) = (scope.declared().into(), vec![Objective { term, maximize }]);
        let query = Query { declared, objectives, ..self.clone() };
        is_plain.then(|| query.and(conditions))
    }

    pub fn and(mut self, more: impl IntoIterator<Item = Term>) -> Query {
        self.assertions.extend(more);
        self.names.resize(self.assertions.len(), None);
        self
    }
}

/// Checks each objective among the points that are best for those before it.
pub fn check(optima: &[Optimum], query: &Query, budget: &Budget) -> Result<Verified, Failure> {
    let wrong = |why: &str| Fault::from(why).at(Place::Conclusion);
    let mut query = match optima {
        [Optimum { term: Some(text), maximize, .. }] => {
            query.with_objective(text, *maximize).ok_or_else(|| wrong("no such objective"))?
        }
        _ if optima.iter().all(|optimum| optimum.term.is_none()) => query.clone(),
        _ => return Err(wrong("an objective that is given as text must be the only one")),
    };
    let mut all = Verified::default();
    for (index, optimum) in optima.iter().enumerate() {
        let objective = query.objectives.get(index).filter(|o| o.maximize == optimum.maximize);
        let objective =
            objective.ok_or_else(|| wrong("the problem has no such objective"))?.clone();
        let number = |n| quantifier::number(n, budget).map_err(|fault| fault.at(Place::Conclusion));
        let with = |more: Option<Term>| {
            Problem::new(&query.vars, &query.clone().and(more).assertions, budget)
        };
        if let Some((value, witness)) = &optimum.reached {
            let problem = with(Some(objective.compared(Relation::Le, &number(value)?)))?;
            match witness {
                Witness::Model(model) => all.append(model.verify(&problem, budget)?),
                Witness::Box(enclosure) => newton::check(enclosure, &problem, budget)?,
            }
        }
        let limit = optimum.bound.as_ref().and_then(|bound| bound.value.as_ref());
        let limit = limit.map(number).transpose()?;
        if let Some(bound) = &optimum.bound {
            let beyond = if bound.strict { Relation::Le } else { Relation::Lt };
            let problem = with(limit.as_ref().map(|limit| objective.compared(beyond, limit)))?;
            all.append(steps::check(&bound.refutation, &problem, budget)?);
        }
        if let Some(refutation) = &optimum.approach {
            let stalls =
                Problem::new(&query.vars, &objective.stalls(&query, limit.as_ref()), budget);
            all.append(steps::check(refutation, &stalls?, budget)?);
        }
        match limit.filter(|_| optimum.is_attained()) {
            Some(best) => query = query.and([objective.compared(Relation::Le, &best)]),
            None if index + 1 < optima.len() => return Err(wrong("an optimum is not attained")),
            None => {}
        }
    }
    Ok(all)
}

impl Optimum {
    /// Whether it has both sides, or shows that there is no solution or no bound.
    pub(super) fn is_whole(&self) -> bool {
        match &self.bound {
            Some(bound) => {
                bound.value.is_none()
                    || self.reached.is_some()
                    || bound.strict && self.approach.is_some()
            }
            None => self.approach.is_some(),
        }
    }

    pub(super) fn is_attained(&self) -> bool {
        let limit = self.bound.as_ref().and_then(|bound| bound.value.as_ref());
        self.reached.as_ref().is_some_and(|(value, _)| Some(value) == limit)
    }

    /// What it shows, once it has been checked.
    pub(super) fn statement(&self) -> String {
        let ([best, limit], [worse, better]) = match self.maximize {
            true => (["maximum", "supremum"], ["<", ">"]),
            false => (["minimum", "infimum"], [">", "<"]),
        };
        let bound =
            self.bound.as_ref().map(|bound| (bound.value.as_ref().map(spell), bound.strict));
        let shown = match bound {
            Some((None, _)) => "unsat".into(),
            Some((Some(value), _)) if self.is_attained() => format!("{best} = {value}"),
            Some((Some(value), true)) if self.approach.is_some() => format!("{limit} = {value}"),
            None if self.approach.is_some() => "unbounded".into(),
            _ => {
                let always = bound.and_then(|(value, _)| value);
                let once = self.reached.as_ref().map(|(value, _)| spell(value));
                let always = always.map_or("no bound".into(), |v| format!("always {worse}= {v}"));
                let once =
                    once.map_or("no point".into(), |v| format!("at some point {better}= {v}"));
                format!("{always}, and {once}")
            }
        };
        let link = |term| {
            if shown == "unsat" {
                format!(" where {term} is defined")
            } else {
                format!(" for {term}")
            }
        };
        format!("{shown}{}", self.term.as_ref().map(link).unwrap_or_default())
    }
}

fn spell(number: &Number) -> String {
    match number {
        Number::Tower(_) => unreachable!("the check refuses it"),
        Number::Rational(Text(value)) => value.to_string(),
        Number::Root(poly, index) => {
            let terms = poly.iter().enumerate().rev().filter(|(_, Text(c))| c.bits() > 0);
            let terms: Vec<_> = terms.map(|(power, Text(c))| format!("{c}*x^{power}")).collect();
            let poly = terms.join(" + ").replace("+ -", "- ").replace("*x^0", "");
            format!("root {} of {poly}", index + 1)
        }
    }
}
