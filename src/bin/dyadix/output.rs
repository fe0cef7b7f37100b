//! Writing to stdout, and replacing files.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::diagnostics::{Failure, Result, clash};
use crate::files;

/// Standard output without the line buffer of [`io::Stdout`], which searches all data for line
/// ends and holds back what follows the last.
pub struct Stdout(File);

impl Stdout {
    pub fn open() -> Result<Self> {
        #[cfg(not(windows))]
        let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
        #[cfg(windows)]
        let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
        Ok(Self(handle.map_err(stdout_failure)?.into()))
    }

    /// Refuses a terminal, and names the option that would give text.
    pub fn open_for_binary(remedy: &str) -> Result<Self> {
        if io::stdout().is_terminal() {
            return Err(Failure::Usage(format!(
                "binary output would garble the terminal: redirect it, or use {remedy}"
            )));
        }
        widen_pipe(io::stdout());
        Self::open()
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result {
        self.0.write_all(bytes).map_err(stdout_failure)
    }
}

/// If `stream` is a pipe, lets it hold many writes, so that its two ends work at the same time
/// rather than in turns. Where that is refused, the pipe stays as it is.
#[cfg(target_os = "linux")]
pub fn widen_pipe(stream: impl std::os::fd::AsFd) {
    use rustix::pipe::{fcntl_getpipe_size, fcntl_setpipe_size};

    /// The most that Linux grants any user, by default.
    const SIZE: usize = 1 << 20;
    if fcntl_getpipe_size(&stream).is_ok_and(|size| size < SIZE) {
        let _ = fcntl_setpipe_size(&stream, SIZE);
    }
}

#[cfg(not(target_os = "linux"))]
pub fn widen_pipe<T>(_: T) {}

/// The steps of a progress bar for each of its jobs.
pub const STEPS: u64 = 1 << 20;

/// It is drawn on stderr, and only if that is a terminal.
pub fn progress_bar(template: &str, jobs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(template);
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(jobs as u64 * STEPS).with_style(style)
}

/// Prints a report.
pub fn print(text: &str) -> Result {
    print_with(|out| out.write_all(text.as_bytes()))
}

/// Prints one JSON object on one line.
pub fn print_json(value: &impl Serialize) -> Result {
    print_with(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

/// Prints what `write` writes.
pub fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = write(&mut out).and_then(|()| out.flush());
    written.map_err(stdout_failure)
}

fn stdout_failure(error: io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Stream(format!("cannot write to stdout: {error}")),
    }
}

/// Fails now, before a long run, if [`replace`] could not create the file after it, or if
/// the file has another use.
pub fn check_writable(path: &Path) -> Result {
    if path.as_os_str() == "-" {
        return Err(Failure::usage(
            "- is stdout, which is for the report: name a file",
        ));
    }
    files::writing(path).map_err(clash)?;
    // To open a pipe and close it would end its reader.
    if fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir()) {
        return Ok(());
    }
    match dyadix::replace_file(path, |_| Err(ErrorKind::Interrupted.into())) {
        Err(error) if error.kind() != ErrorKind::Interrupted => Err(file_failure(path, &error)),
        _ => Ok(()),
    }
}

/// Writes a file so that it holds either all of the new content or all of the old.
pub fn replace(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result {
    dyadix::replace_file(path, write).map_err(|error| match error.downcast::<dyadix::Error>() {
        Ok(refusal) => refusal.into(),
        Err(error) => file_failure(path, &error),
    })
}

fn file_failure(path: &Path, error: &io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Stream(format!("cannot write {}: {error}", path.display())),
    }
}
