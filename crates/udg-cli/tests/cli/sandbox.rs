//! A folder of a test's own, and runs of `udg` inside it.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox with one file in it.
    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, contents);
        sandbox
    }

    /// The folder of the files that tests share.
    pub fn inputs() -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs")
    }

    /// A sandbox with a copy of each of them.
    pub fn with_inputs() -> Self {
        let sandbox = Self::new();
        for file in fs::read_dir(Self::inputs()).unwrap().map(Result::unwrap) {
            if file.path().is_file() {
                fs::copy(file.path(), sandbox.0.path().join(file.file_name())).unwrap();
            }
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `udg` with the words of `line` as its arguments, not yet started.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_udg"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        self.pipe(line, b"")
    }

    /// Runs with `stdin` as standard input.
    pub fn pipe(&self, line: &str, stdin: &[u8]) -> Outcome {
        let mut child = self.command(line).spawn().unwrap();
        // A run that fails early does not read its input.
        let _ = child.stdin.take().unwrap().write_all(stdin);
        let output = child.wait_with_output().unwrap();
        Outcome {
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// What a successful run of `line` prints with `--json`.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json")).succeeds()).unwrap()
    }

    /// The plan of `line`, which is `COMMAND INPUT OPTIONS`, once `verify` has accepted it.
    #[track_caller]
    pub fn plan(&self, line: &str) -> Value {
        let plan = self.json(line);
        self.verify(line.split_whitespace().nth(1).unwrap(), &plan).succeeds();
        plan
    }

    pub fn verify(&self, input: &str, plan: &Value) -> Outcome {
        self.pipe(&format!("verify {input} -"), plan.to_string().as_bytes())
    }
}

impl Outcome {
    /// Asserts exit status 0, and gives standard output.
    #[track_caller]
    pub fn succeeds(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    /// Asserts exit status 0, and that the warnings have each of `phrases`.
    #[track_caller]
    pub fn warns(self, phrases: &[&str]) {
        self.fails(0, phrases);
    }

    /// Asserts the exit status, and that the message has each of `phrases`.
    #[track_caller]
    pub fn fails(self, status: i32, phrases: &[&str]) {
        assert_eq!(self.status, Some(status), "{self:?}");
        for phrase in phrases {
            assert!(self.stderr.contains(phrase), "no {phrase:?} in: {}", self.stderr);
        }
    }
}

/// A table of `count` nodes `n0`, `n1`, ... at x = 0, 1, ...
pub fn line_of(count: usize) -> String {
    (0..count).fold("id,x,y\n".to_owned(), |table, x| table + &format!("n{x},{x},0\n"))
}
