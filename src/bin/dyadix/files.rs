//! The files that a command reads and writes. One that it writes may have no other use: it would
//! grow without end, or lose what it held.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// What makes two names the same file.
#[derive(PartialEq)]
enum Identity {
    #[cfg(unix)]
    Node(u64, u64),
    Path(PathBuf),
}

/// Each file so far, with what messages call it, and whether it is written.
static USED: Mutex<Vec<(Identity, String, bool)>> = Mutex::new(Vec::new());

/// Notes that the file at `path` is read, unless it is also written.
pub fn reading(path: impl AsRef<Path>) -> io::Result<()> {
    let path = path.as_ref();
    let name = format!("the input {}", path.display());
    claim(identity(path), name, false)
}

/// Notes that the file at `path` is written, unless it has another use.
pub fn writing(path: &Path) -> io::Result<()> {
    let name = format!("the output {}", path.display());
    claim(identity(path), name, true)
}

/// Notes the files that stdin and stdout are redirected to.
pub fn redirections() -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::fd::{AsFd, BorrowedFd};

        let of = |stream: BorrowedFd| {
            node(
                &fs::File::from(stream.try_clone_to_owned().ok()?)
                    .metadata()
                    .ok()?,
            )
        };
        claim(of(io::stdin().as_fd()), "stdin".into(), false)?;
        claim(of(io::stdout().as_fd()), "stdout".into(), true)?;
    }
    Ok(())
}

fn claim(file: Option<Identity>, name: String, is_written: bool) -> io::Result<()> {
    let mut used = USED.lock().unwrap_or_else(PoisonError::into_inner);
    let clash = used
        .iter()
        .find(|other| Some(&other.0) == file.as_ref() && (is_written || other.2));
    if let Some((_, other, _)) = clash {
        let message = format!("{name} is {other} too; name a file of its own for each output");
        return Err(io::Error::other(message));
    }
    used.extend(file.map(|file| (file, name, is_written)));
    Ok(())
}

/// Devices and pipes have none, as they may serve twice.
fn identity(path: &Path) -> Option<Identity> {
    match fs::metadata(path) {
        Ok(found) if !found.is_file() => None,
        Ok(found) => node(&found).or_else(|| fs::canonicalize(path).ok().map(Identity::Path)),
        Err(_) => {
            let folder = fs::canonicalize(Path::new(".").join(path.parent()?)).ok()?;
            Some(Identity::Path(folder.join(path.file_name()?)))
        }
    }
}

#[cfg(unix)]
fn node(file: &Metadata) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;

    file.is_file()
        .then(|| Identity::Node(file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn node(_: &Metadata) -> Option<Identity> {
    None
}
