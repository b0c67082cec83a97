//! Random formulas with quantifiers.

use crate::num::Rng;

/// A small goal with alternations, quotients, `abs`, `ite`, Boolean variables and shadowing. It may
/// have the free variables `a` and `p`.
pub fn random_sentence(rng: &mut Rng) -> String {
    let reals = if rng.below(2) == 0 { vec!["a"] } else { Vec::new() };
    let mut writer = Writer { quantifiers: 2 + rng.below(3), rng, reals, bools: vec!["p"] };
    let (first, depth) = (writer.quantified(3), writer.rng.below(2));
    let whole = match writer.rng.below(3) {
        0 if !writer.reals.is_empty() => writer.connect(first, depth),
        _ => first,
    };
    format!("bools p; vars a; {whole}")
}

struct Writer<'a> {
    rng: &'a mut Rng,
    /// How many more it may write.
    quantifiers: usize,
    /// The names in scope.
    reals: Vec<&'static str>,
    bools: Vec<&'static str>,
}

impl Writer<'_> {
    fn pick(&mut self, among: &[&'static str]) -> &'static str {
        among[self.rng.below(among.len())]
    }

    fn number(&mut self) -> &'static str {
        self.pick(&["0", "1", "1", "2", "3", "1/2", "-1", "-2"])
    }

    /// Mostly one of the two innermost.
    fn var(&mut self) -> &'static str {
        let reach = if self.rng.below(3) == 0 { self.reals.len() } else { self.reals.len().min(2) };
        self.reals[self.reals.len() - 1 - self.rng.below(reach)]
    }

    fn term(&mut self) -> String {
        let (u, v, c) = (self.var(), self.var(), self.number());
        match self.rng.below(20) {
            0..=2 => c.to_owned(),
            3..=5 => format!("{u} + {c}"),
            6 | 7 => format!("{u} + {c}*{v}"),
            8..=10 => format!("{u}*{v}"),
            11 => format!("{u}^2 + {c}"),
            12 => format!("{u}/({v} + {c})"),
            13 => format!("abs({u} + {c})"),
            14 => format!("ite({}, {u}, {c})", self.formula(1)),
            _ => u.to_owned(),
        }
    }

    fn formula(&mut self, depth: usize) -> String {
        match self.rng.below(10) {
            0..=4 if depth > 0 && self.quantifiers > 0 => self.quantified(depth),
            0..=7 if depth > 0 => {
                let first = self.formula(depth - 1);
                self.connect(first, depth - 1)
            }
            0 => self.bools[self.rng.below(self.bools.len())].to_owned(),
            _ => {
                let relation = self.pick(&["=", "=", "<", ">", "<=", ">=", "/="]);
                format!("{} {relation} {}", self.term(), self.term())
            }
        }
    }

    fn connect(&mut self, first: String, depth: usize) -> String {
        let connective = self.pick(&["/\\", "/\\", "/\\", "\\/", "\\/", "==>", "==>", "<=>"]);
        format!("({first} {connective} {})", self.formula(depth))
    }

    fn quantified(&mut self, depth: usize) -> String {
        self.quantifiers -= 1;
        let quantifier = self.pick(&["forall", "exists"]);
        if !self.reals.is_empty() && self.rng.below(10) == 0 {
            self.bools.push("q");
            // Its first use makes it Boolean.
            let body = self.connect("q".to_owned(), depth - 1);
            self.bools.pop();
            return format!("({quantifier} q. {body})");
        }
        let name = self.pick(&["x", "x", "y", "y", "z", "z", "a"]);
        self.reals.push(name);
        let body = self.formula(depth - usize::from(self.quantifiers == 0));
        self.reals.pop();
        format!("({quantifier} {name}. {body})")
    }
}
