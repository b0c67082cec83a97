//! Writes a sum of signed products over a denominator as briefly as it can.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::logic::Op;
use crate::num::{Int, Rational, RationalExt};
use crate::poly::{Poly, Var};

use super::algebra::{Algebra, Powers};
use super::expr::Expr;
use super::search::{Kind, Summand};
use super::symmetry::Symmetry;

/// `scale * common * sum / bottom`, where each summand stands for the sum of its images.
#[derive(Clone)]
pub struct Quotient {
    pub scale: Rational,
    pub common: Powers,
    pub sum: Vec<Summand>,
    pub bottom: Powers,
    pub symmetry: Symmetry,
}

type Merged = BTreeMap<(Kind, Powers), Rational>;

impl Quotient {
    /// The shortest of its forms: folded or not, and with one denominator or one for each summand.
    pub fn written(&self, algebra: &Algebra) -> Expr {
        let own = &self.symmetry;
        let mut groups = vec![own.clone()];
        if (2..=6).contains(&own.members().len()) {
            groups.extend([Symmetry::cyclic(&own.vars), Symmetry::default()]);
        }
        let forms = groups.iter().rev().flat_map(|group| {
            let merged = self.merged(group);
            [(false, merged.clone()), (true, self.gathered(merged, algebra))]
                .map(|(apart, merged)| self.form(&merged, group, apart, algebra))
        });
        forms.min_by_key(|form| algebra.width(form)).expect("there is a group")
    }

    /// One summand for each orbit of `group`, which is a subgroup.
    fn merged(&self, group: &Symmetry) -> Merged {
        let (all, members) = (self.symmetry.members(), group.members());
        let is_whole = all.len() == members.len();
        let share = Rational::int(if is_whole { 1 } else { members.len() as i64 });
        let mut merged = Merged::new();
        for summand in &self.sum {
            for member in all.iter().take(if is_whole { 1 } else { all.len() }) {
                let factors = image(&summand.factors, &self.symmetry, member);
                let (kind, factors) = match &summand.kind {
                    Kind::Multiple(e) => (Kind::Multiple(self.symmetry.apply(member, e)), factors),
                    // Schur's sum is whole already, and is only scaled.
                    Kind::Schur(_) => {
                        let times = if is_whole { all.len() as i64 } else { 1 };
                        let entry = merged.entry((summand.kind.clone(), summand.factors.clone()));
                        *entry.or_default() +=
                            &summand.coefficient * Rational::new(times.into(), 3.into());
                        continue;
                    }
                    Kind::Signed => {
                        let images = members.iter().map(|member| image(&factors, group, member));
                        (
                            Kind::Signed,
                            images
                                .max_by_key(|f| (rank(&squares(f)), f.clone()))
                                .unwrap_or(factors.clone()),
                        )
                    }
                };
                *merged.entry((kind, factors)).or_default() += &summand.coefficient / &share;
            }
        }
        merged.retain(|_, coefficient| !coefficient.is_zero());
        merged
    }

    /// Joins the monomials beside one square, where their sum is a factor of the denominator.
    fn gathered(&self, mut merged: Merged, algebra: &Algebra) -> Merged {
        for key in merged.keys().map(|(_, factors)| squares(factors)).collect::<Vec<_>>() {
            let is_part = |(kind, factors): &(Kind, Powers)| {
                *kind == Kind::Signed
                    && squares(factors) == key
                    && without(factors, &key).keys().all(|f| f.len() == 1)
            };
            let parts: Vec<_> = merged.iter().filter(|(own, _)| is_part(own)).collect();
            let size = content(parts.iter().map(|(_, c)| *c));
            let shared = shared(parts.iter().map(|((_, factors), _)| factors));
            let sum = parts.iter().try_fold(Poly::zero(), |sum, ((_, factors), c)| {
                Some(sum + algebra.expand(&without(factors, &shared))?.scale((*c / &size).numer()))
            });
            if let Some(sum) = sum.filter(|sum| parts.len() > 1 && self.bottom.contains_key(sum)) {
                merged.retain(|own, _| !is_part(own));
                let factors = shared.into_iter().chain([(sum, 1)]);
                let factors = factors.fold(Powers::new(), |mut all, (factor, power)| {
                    *all.entry(factor).or_default() += power;
                    all
                });
                *merged.entry((Kind::Signed, factors)).or_default() += size;
            }
        }
        merged
    }

    fn form(&self, merged: &Merged, group: &Symmetry, apart: bool, algebra: &Algebra) -> Expr {
        let members = group.members();
        let order = Rational::int(members.len() as i64);
        let is_fixed = |f: &Powers| members.iter().all(|member| image(f, group, member) == *f);
        type Shared = (bool, Kind, Powers, Powers);
        let mut parts: BTreeMap<Shared, Vec<(Rational, Powers)>> = BTreeMap::new();
        for ((kind, factors), coefficient) in merged {
            let (mut factors, mut bottom) = (factors.clone(), Powers::new());
            let is_folded = members.len() > 1
                && !matches!(kind, Kind::Schur(_))
                && (*kind != Kind::Signed || !is_fixed(&factors));
            if apart {
                bottom = self.bottom.clone();
                let shared =
                    if *kind == Kind::Signed { shared([&factors, &bottom]) } else { Powers::new() };
                (factors, bottom) = (without(&factors, &shared), without(&bottom, &shared));
            }
            let times = if is_folded || matches!(kind, Kind::Schur(_)) {
                Rational::one()
            } else {
                order.clone()
            };
            let key =
                if matches!(kind, Kind::Schur(_)) { factors.clone() } else { squares(&factors) };
            parts
                .entry((is_folded, kind.clone(), key, bottom))
                .or_default()
                .push((coefficient * times * &self.scale, factors));
        }
        let outer = match apart {
            true => Rational::one(),
            false => content(parts.values().flatten().map(|(c, _)| c)),
        };
        let (mut folded, mut plain) = (Vec::new(), Vec::new());
        for ((is_folded, kind, _, bottom), terms) in parts.into_iter().rev() {
            let negative = terms.iter().all(|(c, _)| c.is_negative());
            let size = content(terms.iter().map(|(c, _)| c))
                * Rational::int(if negative { -1 } else { 1 });
            let shared = shared(terms.iter().map(|(_, factors)| factors));
            let inner = terms.iter().rev().map(|(c, f)| {
                product(&(c / &size), factors(&without(f, &shared), algebra), Vec::new())
            });
            let mut top = factors(&shared, algebra);
            top.extend((terms.len() > 1).then(|| Expr::sum(inner.collect())));
            match kind {
                Kind::Signed => {}
                Kind::Multiple(equation) => top.push(algebra.written(&equation)),
                Kind::Schur(times) => {
                    let sum = Expr::Fold(
                        Symmetry::cyclic(&self.symmetry.vars),
                        Box::new(Expr::product(top)),
                    );
                    top = (!times.is_constant())
                        .then(|| algebra.folded(&algebra.written(&times).term()))
                        .into_iter()
                        .chain([sum])
                        .collect();
                }
            }
            let bottom = factors(&bottom, algebra);
            if is_folded { &mut folded } else { &mut plain }.push(product(
                &(size / &outer),
                top,
                bottom,
            ));
        }
        let fold =
            (!folded.is_empty()).then(|| Expr::Fold(group.clone(), Box::new(Expr::sum(folded))));
        let sum = Expr::sum(fold.into_iter().chain(plain).collect());
        let mut top = factors(&self.common, algebra);
        match sum {
            Expr::Apply(Op::Mul, factors) => top.extend(factors),
            _ if sum.term() == Expr::number(Rational::one()).term() => {}
            _ => top.push(sum),
        }
        match product(&outer, top, if apart { Vec::new() } else { factors(&self.bottom, algebra) })
        {
            Expr::Apply(Op::Mul, factors) => Expr::product(factors),
            whole => whole,
        }
    }
}

/// What is squared has a positive leading coefficient.
fn image(factors: &Powers, group: &Symmetry, member: &[Var]) -> Powers {
    let mut images = Powers::new();
    for (factor, &power) in factors {
        let image = group.apply(member, factor);
        let flips = power % 2 == 0 && image.leading_coefficient().is_negative();
        *images.entry(if flips { -image } else { image }).or_default() += power;
    }
    images
}

/// The factors that are squares of sums.
fn squares(factors: &Powers) -> Powers {
    factors
        .clone()
        .into_iter()
        .filter(|(factor, power)| factor.len() > 1 && power % 2 == 0)
        .collect()
}

/// Greater for what uses the first variables.
fn rank(factors: &Powers) -> Vec<Poly> {
    factors.keys().rev().cloned().collect()
}

fn shared<'a>(all: impl IntoIterator<Item = &'a Powers>) -> Powers {
    let meet = |a: Powers, b: Powers| {
        a.into_iter().filter_map(|(f, k)| b.get(&f).map(|&l| (f, k.min(l)))).collect()
    };
    all.into_iter().cloned().reduce(meet).unwrap_or_default()
}

fn without(factors: &Powers, part: &Powers) -> Powers {
    let left = factors.iter().map(|(f, power)| (f.clone(), power - part.get(f).unwrap_or(&0)));
    left.filter(|(_, power)| *power > 0).collect()
}

/// The greatest positive number of which all are whole multiples.
fn content<'a>(numbers: impl Iterator<Item = &'a Rational>) -> Rational {
    let (top, bottom) =
        numbers.fold((Int::zero(), Int::one()), |(a, b), x| (a.gcd(x.numer()), b.lcm(x.denom())));
    if top.is_zero() { Rational::one() } else { Rational::new(top, bottom) }
}

/// Variables first, in their order, and squares last.
fn factors(powers: &Powers, algebra: &Algebra) -> Vec<Expr> {
    let mut powers: Vec<_> = powers.iter().rev().collect();
    powers.sort_by_key(|(factor, power)| (factor.len() > 1, factor.len() > 1 && *power % 2 == 0));
    let written = powers.into_iter().map(|(factor, &power)| match factor.len() {
        ..6 => algebra.written(factor).power(power),
        _ => algebra.folded(&algebra.written(factor).term()).power(power),
    });
    written.collect()
}

fn product(coefficient: &Rational, mut top: Vec<Expr>, mut bottom: Vec<Expr>) -> Expr {
    for (number, side) in
        [(coefficient.numer().abs(), &mut top), (coefficient.denom().clone(), &mut bottom)]
    {
        if !number.is_one() {
            side.insert(0, Expr::number(Rational::int(number)));
        }
    }
    // A lone sum keeps its brackets, since its sign is the point.
    let is_bare = bottom.is_empty() && matches!(&top[..], [Expr::Apply(Op::Add | Op::Neg, _)]);
    if is_bare { Expr::Apply(Op::Mul, top) } else { Expr::product(top) }
        .over(bottom)
        .negated_if(coefficient.is_negative())
}
