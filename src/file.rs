//! Replacing a file atomically.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

/// Writes a file so that it holds either all that `write` writes or all of its old content. Links
/// are followed and permissions kept. A device or a pipe is written in place.
///
/// # Errors
///
/// Those of `write`, or no file can be made in the folder.
pub fn replace_file(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let Some(file) = destination(path.as_ref())? else {
        return write(&mut File::create(path)?);
    };
    // Made by hand, so that it has the permissions of any new file.
    let mut draft = tempfile::Builder::new()
        .prefix(".dyadix-")
        .make_in(file.parent().unwrap_or(&file), |path| {
            File::create_new(path)
        })?;
    if let Ok(old) = fs::metadata(&file) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    write(draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(&file)?;
    Ok(())
}

/// The regular file that `path` leads to, or will name; none for a device or a pipe.
fn destination(path: &Path) -> io::Result<Option<PathBuf>> {
    match fs::metadata(path) {
        Ok(found) if found.is_file() => fs::canonicalize(path).map(Some),
        Ok(_) => Ok(None),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        Err(_) => match fs::read_link(path) {
            Ok(target) => destination(&path.with_file_name(target)),
            Err(_) => path::absolute(path).map(Some),
        },
    }
}
