//! An empty folder in which to run scripts, with `dyadix` on the path.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use rand::{Rng, SeedableRng};
use serde_json::Value;

/// Far longer than any script needs. It turns a hang into a failure.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub struct Shell(tempfile::TempDir);

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A script that stops at the first command that fails, in a pipeline too.
    pub fn command(&self, script: &str) -> Command {
        let folder = Path::new(env!("CARGO_BIN_EXE_dyadix")).parent().unwrap();
        let inherited = env::var_os("PATH").unwrap();
        let path = [folder.to_owned()]
            .into_iter()
            .chain(env::split_paths(&inherited));
        let mut command = Command::new("bash");
        command.args(["-eo", "pipefail", "-c", script]);
        command.env("PATH", env::join_paths(path).unwrap());
        command.env_remove("BASH_ENV").current_dir(self.0.path());
        command
    }

    pub fn run(&self, script: &str) -> Outcome {
        self.feed(script, [])
    }

    pub fn feed(&self, script: &str, stdin: impl AsRef<[u8]>) -> Outcome {
        let mut command = assert_cmd::Command::from_std(self.command(script));
        let output = command
            .write_stdin(stdin.as_ref())
            .timeout(PATIENCE)
            .output();
        let output = output.unwrap();
        Outcome {
            script: script.into(),
            status: output.status.code(),
            stdout: output.stdout,
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }
}

pub fn run(script: &str) -> Outcome {
    Shell::new().run(script)
}

pub fn feed(script: &str, stdin: impl AsRef<[u8]>) -> Outcome {
    Shell::new().feed(script, stdin)
}

#[must_use]
pub struct Outcome {
    script: String,
    status: Option<i32>,
    stdout: Vec<u8>,
    stderr: String,
}

impl Outcome {
    /// The output of a script that ended with `status`, and said `message` on stderr.
    #[track_caller]
    pub fn ends(self, status: i32, message: &str) -> Vec<u8> {
        let Self { script, stderr, .. } = &self;
        assert_eq!(self.status, Some(status), "{script}\n{stderr}");
        assert!(
            stderr.contains(message),
            "{script}\nno {message:?} in: {stderr}"
        );
        self.stdout
    }

    /// The output of a script that succeeded in silence.
    #[track_caller]
    pub fn bytes(self) -> Vec<u8> {
        assert_eq!(self.stderr, "", "{}", self.script);
        self.ends(0, "")
    }

    #[track_caller]
    pub fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_slice(&self.bytes()).unwrap()
    }
}

pub fn random_bytes(count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count];
    rand_chacha::ChaCha8Rng::seed_from_u64(count as u64).fill_bytes(&mut bytes);
    bytes
}

pub fn floats(bytes: &[u8]) -> Vec<f64> {
    let (samples, rest) = bytes.as_chunks();
    assert!(rest.is_empty());
    Vec::from_iter(
        samples
            .iter()
            .map(|&bytes| f32::from_le_bytes(bytes).into()),
    )
}

pub fn mean_square(samples: &[f64]) -> f64 {
    samples.iter().map(|x| x * x).sum::<f64>() / samples.len() as f64
}

#[track_caller]
pub fn assert_near(found: impl Into<Value>, expected: f64, tolerance: f64) {
    let found = found.into().as_f64().expect("a number");
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected}"
    );
}

/// Whether a line of `text` starts with these words, however they are spaced.
pub fn has_row(text: &str, words: &str) -> bool {
    let spaced = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    text.lines().any(|line| spaced(line).starts_with(words))
}
