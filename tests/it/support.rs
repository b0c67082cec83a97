//! Runs the program in a folder of its own.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

pub const BUDAN: &str = env!("CARGO_BIN_EXE_budan");

/// Only a program that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Folder(TempDir);

#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Folder(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs `budan` with the arguments in `line`, which is quoted as for a shell.
    pub fn run(&self, line: &str) -> Run {
        self.feed(line, "")
    }

    pub fn feed(&self, line: &str, input: impl AsRef<[u8]>) -> Run {
        self.execute(Path::new(BUDAN), line, input)
    }

    pub fn execute(&self, program: &Path, line: &str, input: impl AsRef<[u8]>) -> Run {
        let mut command = assert_cmd::Command::new(program);
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path());
        let output = command.write_stdin(input.as_ref()).timeout(PATIENCE).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Run { status: output.status.code().unwrap_or(-1), out, err }
    }
}

impl Run {
    /// Standard output, of a run that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, 0, "{self:#?}");
        self.out
    }

    /// Standard error, of a run that must have ended with this status.
    #[track_caller]
    pub fn failure(self, status: i32) -> String {
        assert_eq!(self.status, status, "{self:#?}");
        self.err
    }
}

pub fn budan(line: &str) -> Run {
    Folder::new().run(line)
}

/// A program that is asked one thing at a time.
pub struct Conversation {
    pub child: Child,
    replies: BufReader<ChildStdout>,
}

impl Conversation {
    pub fn start(program: &Path, line: &str) -> Self {
        let mut command = Command::new(program);
        command.args(shlex::split(line).unwrap()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        Conversation { replies: BufReader::new(child.stdout.take().unwrap()), child }
    }

    pub fn ask(&mut self, text: &str) -> String {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
        let mut reply = String::new();
        self.replies.read_line(&mut reply).unwrap();
        reply.trim_end().to_owned()
    }
}

impl Drop for Conversation {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The same text as people's editors may save it.
pub fn variants(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&text.replace(' ', "\u{a0}")).0.into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        marked.into(),
    ]
}

/// Declarations and assertions that put 40 pigeons in 39 holes, which clause learning cannot refute.
pub fn pigeonhole() -> String {
    let (pigeons, holes) = (0..40, 0..39);
    let mut script = String::new();
    for pigeon in pigeons {
        let places: Vec<_> = holes.clone().map(|hole| format!("p{pigeon}h{hole}")).collect();
        script.extend(places.iter().map(|place| format!("(declare-const {place} Bool)")));
        script += &format!("(assert (or {}))\n", places.join(" "));
        for (hole, place) in places.iter().enumerate() {
            let others: String = (0..pigeon).map(|other| format!(" p{other}h{hole}")).collect();
            script += &format!("(assert (not (and {place} (or false{others}))))");
        }
    }
    script
}
