//! `budan compile`, and the provers that it makes.
//!
//! A compiled prover is a copy of this executable with a trailer: the strategy and the user's
//! definitions as JSON, the length of that, and a mark. Loaders ignore what follows a program.
//! `strip` drops it, so the copy is also stamped, and knows when its trailer is missing.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use clap::{CommandFactory, FromArgMatches};
use serde::{Deserialize, Serialize};

use crate::problem::{Diagnostic, Intent, Source};
use crate::prover::Prover;
use crate::strategy::Definition;
use crate::write::file;

use super::check::Check;
use super::executable::{self, Executable};
use super::output::{self, Status};

const MARK: [u8; 16] = *b"\0budan-strategy\0";
const VERSION: u32 = 1;

#[derive(clap::Args)]
pub struct Compile {
    /// A strategy's name, or its text
    #[arg(short, long, value_name = "NAME-OR-TEXT", default_value = "auto")]
    strategy: String,
    /// Reads definitions from a .strat file; may be repeated
    #[arg(short, long, value_name = "FILE")]
    load: Vec<PathBuf>,
    /// The executable to write
    #[arg(short, long, value_name = "PROVER")]
    output: PathBuf,
}

#[derive(Serialize, Deserialize)]
pub struct Trailer {
    version: u32,
    strategy: String,
    definitions: Vec<String>,
}

/// A prover for nonlinear real arithmetic, made by `budan compile`. With no problem, it holds an
/// SMT-LIB dialogue on standard input.
#[derive(clap::Parser)]
#[command(version, long_about = None)]
struct Compiled {
    #[command(flatten)]
    check: Check,
    /// Prints the strategy and the definitions that it uses
    #[arg(long, alias = "show-strategy")]
    print_strategy: bool,
}

impl Compile {
    pub fn run(self, prover: Prover) -> Result<Status, Diagnostic> {
        let executable = Executable::find()?;
        let inputs = self.load.iter().chain([&executable.path]);
        file::check_target(&self.output, inputs.map(PathBuf::as_path))?;
        let mut loaded = prover.clone();
        self.load.iter().try_for_each(|path| loaded.load(&Source::read(path)?))?;
        loaded.choose_strategy(Source::new("--strategy", &self.strategy))?;
        let own = loaded.library.definitions().filter(|definition| !definition.shipped);
        let definitions = own.map(|definition| definition.text.to_string()).collect();
        let trailer = Trailer { version: VERSION, strategy: self.strategy, definitions };
        let trailer = trailer.in_loadable_order(prover)?;
        let program = executable.stamped_copy()?;
        file::replace_file(&self.output, |draft| trailer.write(&program, draft))?;
        Ok(Status::Success)
    }
}

impl Trailer {
    /// The trailer of the running executable, if it has one.
    pub fn find() -> Result<Option<Trailer>, Diagnostic> {
        let path = Executable::find().map(|executable| executable.path);
        let trailer = path.as_deref().ok().and_then(Trailer::read);
        if trailer.is_some() || !executable::is_stamped() {
            return Ok(trailer);
        }
        let path = path?;
        Err(Diagnostic::new(match File::open(&path) {
            Err(error) => format!("cannot read the strategy in {}: {error}", path.display()),
            Ok(_) => format!(
                "{} is a compiled prover whose strategy is gone, as happens under `strip`; \
                 make it again with `budan compile`",
                path.display()
            ),
        }))
    }

    fn read(path: &Path) -> Option<Trailer> {
        let mut file = File::open(path).ok()?;
        let (mut length, mut mark) = ([0; 4], [0; MARK.len()]);
        let end = file.seek(SeekFrom::End(-((length.len() + mark.len()) as i64))).ok()?;
        file.read_exact(&mut length).and_then(|()| file.read_exact(&mut mark)).ok()?;
        let length = u64::from(u32::from_le_bytes(length));
        file.seek(SeekFrom::Start(end.checked_sub(length).filter(|_| mark == MARK)?)).ok()?;
        serde_json::from_reader(io::BufReader::new(file.take(length))).ok()
    }

    pub fn run(self, mut prover: Prover) -> Result<Status, Diagnostic> {
        let command = Compiled::command()
            .mut_arg("file", |file| file.required_unless_present(clap::builder::Resettable::Reset))
            .mut_arg("strategy", |strategy| {
                strategy.help("Runs this in the place of its own strategy")
            });
        let arguments = Compiled::from_arg_matches(&command.get_matches());
        let Compiled { mut check, print_strategy } = arguments.unwrap_or_else(|error| error.exit());
        self.definitions.iter().try_for_each(|text| prover.define(text))?;
        check.search.strategy.get_or_insert(self.strategy);
        if !print_strategy {
            return check.run(prover, Intent::Check);
        }
        check.search.apply(&mut prover)?;
        output::answer(format!("# The strategy: {}", prover.strategy_text().replace('\n', "\n# ")));
        for definition in used_definitions(&prover) {
            output::answer(format!("\n{}", definition.text.trim_end()));
        }
        Ok(Status::Success)
    }

    /// A name that was defined again stands after the definitions that use it, so they must wait.
    fn in_loadable_order(self, mut prover: Prover) -> Result<Self, Diagnostic> {
        let (mut waiting, mut definitions) = (self.definitions, Vec::new());
        while !waiting.is_empty() {
            let (made, left): (Vec<_>, _) =
                waiting.into_iter().partition(|t| prover.define(t).is_ok());
            if made.is_empty() {
                prover.define(&left[0])?;
            }
            definitions.extend(made);
            waiting = left;
        }
        Ok(Trailer { definitions, ..self })
    }

    fn write(&self, program: &[u8], file: &mut File) -> io::Result<()> {
        let json = serde_json::to_vec(self)?;
        let length = u32::try_from(json.len()).map_err(io::Error::other)?;
        file.write_all(program)?;
        file.write_all(&[&json[..], &length.to_le_bytes(), &MARK].concat())?;
        make_runnable(file)
    }
}

/// Unless its owner can run the file already, lets everyone run it who may read it.
#[cfg(unix)]
fn make_runnable(file: &File) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let metadata = file.metadata()?;
    let mode = metadata.permissions().mode();
    if metadata.is_file() && mode & 0o100 == 0 {
        file.set_permissions(PermissionsExt::from_mode(mode | ((mode & 0o444) >> 2)))?;
    }
    Ok(())
}

#[cfg(not(unix))]
fn make_runnable(_file: &File) -> io::Result<()> {
    Ok(())
}

/// The user's definitions, and the shipped ones that they or the strategy name at any remove.
fn used_definitions(prover: &Prover) -> Vec<&Definition> {
    let (mut unused, own): (Vec<_>, Vec<_>) = prover.library.definitions().partition(|d| d.shipped);
    let mut texts: Vec<&str> =
        own.iter().map(|d| &*d.text).chain([prover.strategy_text()]).collect();
    while let Some(text) = texts.pop() {
        let code = text.lines().filter_map(|line| line.split('#').next());
        for word in
            code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_-?'".contains(c)))
        {
            texts.extend(unused.extract_if(.., |d| d.name == word).map(|d| &*d.text));
        }
    }
    let is_used = |definition: &&Definition| !unused.iter().any(|d| std::ptr::eq(*d, *definition));
    prover.library.definitions().filter(is_used).collect()
}
