//! Runs the command in a folder of its own.
#![allow(dead_code)]

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

pub struct Folder(pub tempfile::TempDir);

#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub errors: String,
}

impl Folder {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// With copies of the files in a folder beside the tests.
    pub fn copied(name: &str) -> Self {
        let (folder, files) =
            (Self::new(&[]), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(name));
        for file in files.read_dir().unwrap().map(Result::unwrap) {
            folder.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
        }
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// `arguments` are separated by spaces.
    pub fn start(&self, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcfrs"));
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub fn run(&self, arguments: &str, input: &str) -> Run {
        let mut child = self.start(arguments);
        // The command may fail before it reads.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let [out, errors] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), out, errors }
    }

    /// The output of a run that must succeed.
    pub fn out(&self, arguments: &str, input: &str) -> String {
        let run = self.run(arguments, input);
        assert_eq!(run.status, 0, "{arguments}: {run:?}");
        run.out
    }

    /// The messages of a run that must fail.
    pub fn errors(&self, arguments: &str, input: &str) -> String {
        let run = self.run(arguments, input);
        assert_ne!(run.status, 0, "{arguments}: {run:?}");
        run.errors
    }

    /// One figure of `lcfrs eval`.
    pub fn score(&self, arguments: &str, key: &str) -> f64 {
        let all: serde_json::Value =
            serde_json::from_str(&self.out(&format!("eval --json {arguments}"), "")).unwrap();
        all[key].as_f64().unwrap()
    }
}
