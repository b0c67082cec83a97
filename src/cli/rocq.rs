//! `--rocq`: keeps a file of Rocq with a theorem for each refutation.

use std::path::{Path, PathBuf};

use crate::budget::Budget;
use crate::problem::Diagnostic;
use crate::proof::rocq::{PRELUDE, Statement};
use crate::prover::{Decision, Prover};
use crate::write::file;

use super::report::Question;

pub struct RocqFile {
    path: PathBuf,
    text: String,
    questions: usize,
}

impl RocqFile {
    /// Fails if Rocq would refuse the file by its name, which is that of a module.
    pub fn new(path: &Path) -> Result<Self, Diagnostic> {
        let stem = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".v"));
        let is_identifier = stem.is_some_and(|stem| {
            stem.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && stem.chars().all(|c| c.is_alphanumeric() || "_'".contains(c))
        });
        if !is_identifier {
            let error = file::unwritable(path, &"Rocq would not take a file of this name");
            return Err(error.help("use a letter, then letters, digits or `_`, and end in `.v`"));
        }
        Ok(RocqFile { path: path.into(), text: PRELUDE.into(), questions: 0 })
    }

    /// Answers, and adds the theorem to the file. If there is none, it gives a remark that says why.
    pub fn decide(
        &mut self,
        prover: &Prover,
        question: &Question,
        budget: &Budget,
    ) -> Result<(Decision, Option<String>), Diagnostic> {
        self.questions += 1;
        let statement = Statement::new(question.query, question.inquiry, self.questions);
        let attempt = prover.decide_for_rocq(question.query, &statement, budget)?;
        let cause = match attempt.theorem {
            Some(Ok(theorem)) => {
                self.text += &theorem.text;
                file::write_file(&self.path, self.text.as_bytes())?;
                return Ok((attempt.decision, None));
            }
            Some(Err(obstacle)) => obstacle.to_string(),
            None => "nothing was proved".into(),
        };
        let remark =
            format!("warning: no Rocq proof is written to {}: {cause}", self.path.display());
        Ok((attempt.decision, Some(remark)))
    }
}
