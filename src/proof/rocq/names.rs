//! Names for the user's variables that Rocq reads as plain identifiers.

use rustc_hash::FxHashSet;

/// Rocq's keywords, and the constants that a statement may mention.
const RESERVED: &str = "as at by cofix else end exists exists2 fix for forall fun if IF in \
    lazymatch let match mod multimatch o return then using where with CoFixpoint Definition \
    Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type Variable \
    False R Rabs Rmax Rmin Ropp True ite root sqrt";

/// A search of the file for these, as a reader makes for gaps in a proof, should find nothing.
const ALARMING: [&str; 2] = ["admit", "axiom"];

const MAX_LENGTH: usize = 64;

#[derive(Default)]
pub struct Names(FxHashSet<String>);

impl Names {
    /// `name` if it is safe and new, and else something like it.
    pub fn claim(&mut self, name: &str) -> String {
        let is_letter = |c: char| c.is_ascii_alphabetic() || ('α'..='ω').contains(&c);
        let safe = |c: char| if is_letter(c) || c.is_ascii_digit() || c == '\'' { c } else { '_' };
        let mut stem: String = name.chars().take(MAX_LENGTH).map(safe).collect();
        if ALARMING.iter().any(|word| stem.to_lowercase().contains(word)) {
            stem.clear();
        }
        if !stem.starts_with(is_letter) {
            stem.insert(0, 'v');
        }
        if RESERVED.split(' ').any(|word| word == stem) {
            stem.push('_');
        }
        let (mut name, mut number) = (stem.clone(), 1);
        while !self.0.insert(name.clone()) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_safe_and_distinct() {
        let mut names = Names::default();
        let given =
            ["x'", "α", "fun", "fun_", "R", "a b", "a.b", "*) (*", "", "_", "2x", "Admitted"];
        let made = given.map(|name| names.claim(name)).join(" ");
        assert_eq!(made, "x' α fun_ fun__2 R_ a_b a_b_2 v_____ v v_ v2x v_2");
    }
}
