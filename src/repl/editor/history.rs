//! The file that keeps the history between sessions.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

/// `$BUDAN_HISTORY`, where an empty name means none, or a file in the user's folder for state.
pub fn file() -> Option<PathBuf> {
    if let Some(name) = std::env::var_os("BUDAN_HISTORY") {
        return (!name.is_empty()).then(|| name.into());
    }
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|p| p.is_absolute());
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("budan");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

/// Makes the file UTF-8, since the editor neither reads nor adds to any other. A stray byte becomes
/// the character that it is in Windows-1252, which has one for each.
pub fn mend(path: &Path) -> io::Result<()> {
    if !path.is_file() {
        return Ok(());
    }
    // Other sessions lock this very file, so it is rewritten in place. It only grows.
    let (mut file, mut bytes) = (File::options().read(true).write(true).open(path)?, Vec::new());
    file.lock()?;
    file.read_to_end(&mut bytes)?;
    if str::from_utf8(&bytes).is_ok() {
        return Ok(());
    }
    let chunks = bytes.utf8_chunks().map(|chunk| {
        let (stray, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
        chunk.valid().to_owned() + &stray
    });
    file.rewind()?;
    file.write_all(chunks.collect::<String>().as_bytes())
}
