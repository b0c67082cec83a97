//! The paths that commands take.

use std::path::{Path, PathBuf};

use super::{Diagnostic, Passage, Source};

const MAX_LOAD_DEPTH: usize = 32;

/// The path that `argument` is, with or without double quotes. A relative one is taken from the
/// folder of `script`, if that is a file.
pub fn parse_path(argument: Passage, script: &Source) -> Result<PathBuf, Diagnostic> {
    let argument = argument.trim();
    let text = match argument.text.strip_prefix('"') {
        Some(rest) => (rest.trim_end_matches('.').strip_suffix('"'))
            .ok_or_else(|| argument.error("expected a path between two `\"`"))?,
        None => argument.text,
    };
    if text.is_empty() {
        return Err(argument.error("expected the path of a file"));
    }
    if let (Some(rest), Some(home)) = (text.strip_prefix("~/"), std::env::home_dir()) {
        return Ok(home.join(rest));
    }
    let script = Path::new(&script.name);
    Ok(script.parent().filter(|_| script.is_file()).unwrap_or(Path::new("")).join(text))
}

/// Reads the file that a `load` names, in a script that is itself within `depth` loads.
pub fn read_loaded(argument: Passage, script: &Source, depth: usize) -> Result<Source, Diagnostic> {
    if depth >= MAX_LOAD_DEPTH {
        let error = argument.error(format!("loads nest {MAX_LOAD_DEPTH} deep"));
        return Err(error.help("does a file load itself?"));
    }
    Source::read(&parse_path(argument, script)?).map_err(|error| error.at(argument.span()))
}
