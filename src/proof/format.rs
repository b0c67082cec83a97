//! Certificates as they are written to a file. `docs/certificates.md` defines every field.
//!
//! Variables, polynomials, formulas and projections share one table, and a row refers only to rows
//! above it. So nothing nests, nothing is written twice, and no definition can be circular.

use std::num::{NonZeroI64, NonZeroUsize};

use num_traits::Signed;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::logic::Relation;
use crate::num::{Int, Rational, Sign};

const FORMAT: &str = "budan-certificate";
const VERSION: u32 = 2;

/// The evidence for each `check-sat` of a script, in order.
#[derive(Clone, Debug, Default)]
pub struct Certificate {
    pub entries: Vec<Entry>,
}

/// Why a file is not a certificate that this program reads.
#[derive(Debug, thiserror::Error)]
pub enum FormatError {
    #[error("not a certificate: {0}")]
    Syntax(#[from] serde_json::Error),
    #[error("not a certificate: its format is not \"{FORMAT}\"")]
    Format,
    #[error("the certificate has version {0}, and this program reads versions 1 to {VERSION}")]
    Version(u32),
    #[error("not a certificate of version {0}: it uses what came with a later one")]
    Newer(u32),
}

#[derive(Serialize, Deserialize)]
struct File<E> {
    format: String,
    version: u32,
    entries: E,
}

impl Certificate {
    pub fn to_json(&self) -> String {
        let file = File { format: FORMAT.into(), version: self.version(), entries: &self.entries };
        serde_json::to_string(&file).expect("every key is a string") + "\n"
    }

    pub fn from_json(json: &[u8]) -> Result<Self, FormatError> {
        match serde_json::from_slice::<File<serde::de::IgnoredAny>>(json)? {
            File { format, .. } if format != FORMAT => Err(FormatError::Format),
            File { version, .. } if !(1..=VERSION).contains(&version) => {
                Err(FormatError::Version(version))
            }
            File { version, .. } => {
                let read =
                    Certificate { entries: serde_json::from_slice::<File<_>>(json)?.entries };
                if read.version() > version { Err(FormatError::Newer(version)) } else { Ok(read) }
            }
        }
    }

    /// The earliest version that has all that it uses.
    fn version(&self) -> u32 {
        let is_new = |row: &Row| match row {
            Row::Subterm(meaning) | Row::Fresh(meaning) => {
                matches!(meaning, Meaning::Radical(..) | Meaning::Algebraic(..))
            }
            row => matches!(row, Row::Bound(_) | Row::Exists(..)),
        };
        1 + u32::from(self.entries.iter().any(|entry| match entry {
            Entry::Unknown => false,
            Entry::Equivalent(..) | Entry::Optimal(_) => true,
            Entry::Sat(at) => at.radicals.len() + at.tower.len() > 0 || at.refutation.is_some(),
            Entry::Unsat(Refutation { table, steps }) => {
                table.iter().any(is_new)
                    || steps.iter().any(|step| matches!(step.by, Reason::Perturb(..)))
            }
        }))
    }
}

/// The evidence for one answer.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Entry {
    Unknown,
    Sat(Assignment),
    Unsat(Refutation),
    /// A formula without quantifiers, and that the assertions imply it and it implies them.
    Equivalent(String, [Refutation; 2]),
    /// For the problem's first objectives, in order.
    Optimal(Vec<Optimum>),
}

/// What is known of one objective.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Optimum {
    /// The objective, if it is not the problem's own.
    pub term: Option<String>,
    pub maximize: bool,
    /// A value, and a solution that is at least as good.
    pub reached: Option<(Number, Witness)>,
    pub bound: Option<Limit>,
    /// That solutions come arbitrarily near the bound or, with none, pass every value.
    pub approach: Option<Refutation>,
}

/// No solution is better than `value`, or if it is `strict` as good. With no value, there is none.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Limit {
    pub value: Option<Number>,
    pub strict: bool,
    pub refutation: Refutation,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Witness {
    Model(Assignment),
    Box(Enclosure),
}

/// A box that holds a solution.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Enclosure {
    pub table: Vec<Row>,
    pub equations: Vec<Id>,
    pub sides: Vec<Side>,
}

/// A variable, its centre and radius, and its row of an approximate inverse of the Jacobian.
pub type Side = (Id, Text<Rational>, Text<Rational>, Vec<Text<Rational>>);

/// A model. A variable that it leaves out is zero or false.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Assignment {
    pub reals: Vec<(String, Number)>,
    pub bools: Vec<(String, bool)>,
    /// Pairs of `t` and `t / 0`.
    pub by_zero: Vec<(Number, Number)>,
    /// A radical's index and numerator, a negative number, and the radical's value there.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub radicals: Vec<(u32, u32, Number, Number)>,
    /// Numbers, each a polynomial in itself and earlier ones, with the index of its root.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tower: Vec<(Terms, usize)>,
    /// That no quantified assertion is false here.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refutation: Option<Refutation>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Number {
    Rational(Text<Rational>),
    /// The coefficients from the constant up, and the number of distinct real roots below.
    Root(Vec<Text<Int>>, usize),
    /// A number of the model's tower, counted from 1. Only one variable may have it as its value.
    Tower(Id),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Refutation {
    pub table: Vec<Row>,
    pub steps: Vec<Inference>,
}

/// The number of a row or of a step, counted from 1.
pub type Id = NonZeroUsize;

/// The number of a formula's row, negated for the formula's negation.
pub type Literal = NonZeroI64;

/// A polynomial over an integer.
pub type Fraction = (Id, Text<Int>);

/// Polynomials with their exponents.
pub type Powers = Vec<(Id, u32)>;

/// Coefficients, each with its powers of variables.
pub type Terms = Vec<(Text<Int>, Powers)>;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Row {
    Declared(String),
    Bound(String),
    Subterm(Meaning),
    Fresh(Meaning),
    Poly(Terms),
    True,
    Bool(Id),
    Sign(Id, Text<Sign>),
    Root { var: Id, poly: Id, index: usize, sign: Text<Sign> },
    And(Vec<Literal>),
    Iff([Literal; 2]),
    Ite([Literal; 3]),
    Exists(Vec<Id>, Literal),
    Factors { of: Id, factors: Powers },
    Discriminant { of: Id, var: Id, factors: Powers },
    Resultant { of: [Id; 2], var: Id, factors: Powers },
}

/// What a defined variable stands for.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Meaning {
    Poly(Fraction),
    Ite(Literal, Fraction, Fraction),
    Quotient(Fraction, Fraction),
    Sqrt(Fraction),
    /// The radicand, the index and the numerator.
    Radical(Fraction, u32, u32),
    /// As [`Number::Root`].
    Algebraic(Vec<Text<Int>>, usize),
    Formula(Literal),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Inference {
    pub clause: Vec<Literal>,
    pub by: Reason,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Reason {
    /// Counted from 1.
    Assertion(Id),
    Hypothesis,
    Split {
        on: Id,
        cases: Vec<Id>,
    },
    Define(Id),
    Congruence(Id, Id),
    Clausify(Literal),
    /// A quantified formula, and variables for those that it binds.
    Instance(Literal, Vec<Id>),
    /// Likewise, and the premise.
    Witness(Literal, Vec<Id>, Id),
    /// The variable that moves, and the premise.
    Perturb(Id, Id),
    Propagate(Vec<Id>),
    Identity(Vec<Summand>),
    Interval {
        operands: Vec<Id>,
        shape: Vec<(Text<Int>, Powers)>,
    },
    Cell {
        levels: Vec<Level>,
        last: Id,
        projections: Vec<Id>,
    },
    Trusted {
        tactic: String,
        premises: Vec<Id>,
    },
}

/// A number times polynomials, each with its relation to zero and its exponent.
pub type Summand = (Text<Rational>, Vec<(Id, Text<Relation>, u32)>);

/// A polynomial, and the number of its distinct real roots below the one that is meant.
pub type IndexedRoot = (Id, usize);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Level {
    Section { var: Id, root: IndexedRoot },
    Sector { var: Id, lower: Option<IndexedRoot>, upper: Option<IndexedRoot> },
}

/// A value that is written as a JSON string, which no reader rounds.
#[derive(Clone, Debug, PartialEq)]
pub struct Text<T>(pub T);

pub trait Spelling: Sized {
    const EXPECTED: &str;

    fn spell(&self) -> String;

    fn read(text: &str) -> Option<Self>;
}

impl<T: Spelling> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0.spell())
    }
}

impl<'de, T: Spelling> Deserialize<'de> for Text<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = T::read(&String::deserialize(deserializer)?);
        value.map(Text).ok_or_else(|| serde::de::Error::custom(format!("expected {}", T::EXPECTED)))
    }
}

impl Spelling for Int {
    const EXPECTED: &str = "an integer";

    fn spell(&self) -> String {
        self.to_string()
    }

    fn read(text: &str) -> Option<Self> {
        // Reading is not budgeted, so it refuses what budgeted arithmetic could not have made.
        Int::check_size(3 * text.len() as u64).ok()?;
        text.parse().ok()
    }
}

impl Spelling for Rational {
    const EXPECTED: &str = "an integer, or a fraction with a positive denominator";

    fn spell(&self) -> String {
        self.to_string()
    }

    fn read(text: &str) -> Option<Self> {
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        Some(Rational::new(Int::read(numerator)?, Int::read(denominator).filter(Int::is_positive)?))
    }
}

impl Spelling for Relation {
    const EXPECTED: &str = "one of <, <=, =, /=, >=, >, any and never";

    fn spell(&self) -> String {
        ["never", "<", "=", "<=", ">", "/=", ">=", "any"][*self as usize].into()
    }

    fn read(text: &str) -> Option<Self> {
        use Relation::*;
        [Any, Lt, Eq, Le, Gt, Ne, Ge, Never].into_iter().find(|relation| relation.spell() == text)
    }
}

impl Spelling for Sign {
    const EXPECTED: &str = "one of <, = and >";

    fn spell(&self) -> String {
        Relation::from(*self).spell()
    }

    fn read(text: &str) -> Option<Self> {
        Relation::Any.signs().find(|sign| sign.spell() == text)
    }
}
