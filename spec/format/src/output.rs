//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Call, Error};

/// Takes calls. Dropped before [`Sink::finish`], it leaves an existing file as it was.
pub trait Sink {
    fn write(&mut self, call: &Call) -> Result<(), Error>;
    fn finish(self: Box<Self>) -> Result<(), Error>;
}

/// A file that is written beside its destination and takes its place on [`Output::commit`].
pub struct Output {
    file: BufWriter<NamedTempFile>,
    path: PathBuf,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self, Error> {
        // Write through a symbolic link, not over it.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Err(Error::io(&path)(io::Error::other("not a regular file")));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let open = |name: &Path| File::options().write(true).create_new(true).open(name);
        let file = tempfile::Builder::new().prefix(".cgltrace-").make_in(folder, open).map_err(Error::io(&path))?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions()).map_err(Error::io(&path))?;
        }
        Ok(Self { file: BufWriter::with_capacity(1 << 16, file), path })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn commit(self) -> Result<(), Error> {
        let file = self.file.into_inner().map_err(|error| Error::io(&self.path)(error.into_error()))?;
        file.persist(&self.path).map(drop).map_err(|error| Error::io(&self.path)(error.error))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
