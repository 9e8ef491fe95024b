//! Temporary files and folders that have names, so that a command can remove them when it is interrupted.

use std::fs;
use std::path::{Path, PathBuf};

use parking_lot::Mutex;

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A file or folder that goes when this is dropped, unless it has been renamed.
#[derive(Debug)]
pub struct Temporary(PathBuf);

impl Temporary {
    /// `make` creates it and gives its path. [`remove_all_and`] cannot come between that and its being listed.
    pub fn new<T, E>(make: impl FnOnce() -> Result<(T, PathBuf), E>) -> Result<(T, Self), E> {
        let mut paths = PATHS.lock();
        let (made, path) = make()?;
        paths.push(path.clone());
        Ok((made, Self(path)))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut paths = PATHS.lock();
        paths.retain(|path| *path != self.0);
        remove(&self.0);
    }
}

fn remove(path: &Path) {
    // Another process may still be adding files to a folder.
    for _ in 0..100 {
        match fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)) {
            Err(error) if error.kind() == std::io::ErrorKind::DirectoryNotEmpty => {}
            _ => break,
        }
    }
}

/// Removes every one of them, and lets no thread make another while `end` ends the process.
pub fn remove_all_and(end: impl FnOnce()) {
    let paths = PATHS.lock();
    paths.iter().for_each(|path| remove(path));
    end();
}
