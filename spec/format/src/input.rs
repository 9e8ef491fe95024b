//! Traces to read, which may come down a pipe.
//!
//! Readers seek, and verbs open a trace more than once. So what a pipe gives is kept in a file that has no name, for
//! as long as the process lives.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileExt, FileTypeExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;

use crate::Error;

/// The name of the standard input.
const STANDARD: &str = "-";
const START_BYTES: u64 = 512;

struct Spool {
    path: PathBuf,
    pipe: File,
    copy: File,
    has_ended: bool,
}

static SPOOLS: Mutex<Vec<Spool>> = Mutex::new(Vec::new());

/// Whether `path` can be read only once.
pub fn is_pipe(path: &Path) -> bool {
    match fs::metadata(path) {
        Ok(metadata) => metadata.file_type().is_fifo() || metadata.file_type().is_socket(),
        Err(_) => path == Path::new(STANDARD),
    }
}

/// A file with the first `len` bytes of `path`, or more.
fn open_up_to(path: &Path, len: u64) -> io::Result<File> {
    if !is_pipe(path) {
        return File::open(path);
    }
    let mut spools = SPOOLS.lock();
    let at = spools.iter().position(|spool| spool.path == path).unwrap_or(spools.len());
    if at == spools.len() {
        // A socket cannot be opened by name.
        let is_standard = [STANDARD, "/dev/stdin"].map(Path::new).contains(&path);
        let pipe = if is_standard { io::stdin().as_fd().try_clone_to_owned()?.into() } else { File::open(path)? };
        spools.push(Spool { path: path.to_owned(), pipe, copy: tempfile::tempfile()?, has_ended: false });
    }
    let Spool { pipe, copy, has_ended, .. } = &mut spools[at];
    if !*has_ended {
        let wanted = len.saturating_sub(copy.metadata()?.len());
        let no_room =
            |error: io::Error| io::Error::new(error.kind(), format!("cannot keep it in a temporary file: {error}"));
        *has_ended = io::copy(&mut pipe.take(wanted), copy).map_err(no_room)? < wanted;
    }
    copy.try_clone()
}

/// The whole of `path` as a file. Its position may be shared, so read it at offsets, as [`Input`] does.
pub fn open(path: &Path) -> Result<File, Error> {
    open_up_to(path, u64::MAX).map_err(Error::io(path))
}

/// The first bytes of a file, which tell its kind.
pub fn first_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let mut start = Vec::new();
    let input = Input { file: Arc::new(open_up_to(path, START_BYTES).map_err(Error::io(path))?), position: 0 };
    input.take(START_BYTES).read_to_end(&mut start).map_err(Error::io(path))?;
    Ok(start)
}

/// A file or a pipe with a position of its own. A clone goes its own way.
#[derive(Clone)]
pub struct Input {
    file: Arc<File>,
    position: u64,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self, Error> {
        Ok(Self { file: Arc::new(open(path)?), position: 0 })
    }
}

impl Read for Input {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.file.read_at(bytes, self.position).inspect(|count| self.position += *count as u64)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.file.metadata()?.len().checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
