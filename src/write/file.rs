//! Writes files so that a failure never leaves half of one.

use std::fmt::Display;
use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use crate::problem::Diagnostic;

/// Writes a file whole or not at all, by way of a neighbour that takes its place and its mode.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    replace_file(path, |draft| draft.write_all(bytes))
}

pub fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    let old = path.symlink_metadata().ok();
    // A link, a pipe or a device has to be written through.
    if old.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        let written = File::create(path).and_then(|mut file| write(&mut file));
        return written.map_err(|error| unwritable(path, &error));
    }
    let draft = path.with_added_extension(format!("{}.part", std::process::id()));
    let written = create_like(&draft, old.as_ref()).and_then(|mut file| write(&mut file));
    written.and_then(|()| std::fs::rename(&draft, path)).map_err(|error| {
        let _ = std::fs::remove_file(&draft);
        unwritable(path, &error)
    })
}

/// An empty file with the mode of `old` and, as far as we may give them, its group and owner.
fn create_like(path: &Path, old: Option<&Metadata>) -> io::Result<File> {
    let file = File::create(path)?;
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            let _ = fchown(&file, None, Some(old.gid()));
            let _ = fchown(&file, Some(old.uid()), None);
        }
        // A file system without modes may refuse even the one that the file has.
        if file.metadata()?.permissions() != old.permissions() {
            file.set_permissions(old.permissions())?;
        }
    }
    Ok(file)
}

/// Fails before the work, and not after it, if `path` is in no folder, is one of the `inputs` or
/// is a problem, which a slip in the order of the arguments would destroy.
pub fn check_target<'a>(
    path: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Diagnostic> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let real = path.canonicalize().ok();
    let cause = if path.is_dir() {
        "it is a folder"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "its folder does not exist"
    } else if real.is_some() && inputs.into_iter().any(|input| input.canonicalize().ok() == real) {
        "it is also an input"
    } else if real.is_some() && path.extension().is_some_and(|end| end == "smt2" || end == "goal") {
        "it holds a problem"
    } else {
        return Ok(());
    };
    Err(unwritable(path, &cause))
}

pub fn unwritable(path: &Path, cause: &dyn Display) -> Diagnostic {
    Diagnostic::new(format!("cannot write {}: {cause}", path.display()))
}
