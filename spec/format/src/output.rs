//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::temporary::Temporary;
use crate::{Call, Error};

/// Takes calls. Dropped before [`Sink::finish`], it leaves an existing file as it was.
pub trait Sink {
    fn write(&mut self, call: &Call) -> Result<(), Error>;
    fn finish(self: Box<Self>) -> Result<(), Error>;
}

/// A file that is written beside its destination and takes its place on [`Output::commit`].
///
/// Where the file system allows, it has no name until then, so that not even SIGKILL leaves a draft behind.
pub struct Output {
    file: BufWriter<File>,
    draft: Option<Temporary>,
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
        let (file, draft) = match unnamed::create(folder_of(&path)) {
            Some(file) => (file, None),
            None => {
                let open = |name: &Path| File::options().write(true).create_new(true).open(name);
                draft_beside(&path, open).map(|(file, draft)| (file, Some(draft))).map_err(Error::io(&path))?
            }
        };
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions()).map_err(Error::io(&path))?;
        }
        Ok(Self { file: BufWriter::with_capacity(1 << 16, file), draft, path })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn commit(self) -> Result<(), Error> {
        let Self { file, draft, path } = self;
        let file = file.into_inner().map_err(|error| Error::io(&path)(error.into_error()))?;
        let draft = match draft {
            Some(draft) => draft,
            None if unnamed::link(&file, &path).is_ok() => return Ok(()),
            // Only a rename replaces a file in one step.
            None => draft_beside(&path, |name| unnamed::link(&file, name)).map_err(Error::io(&path))?.1,
        };
        fs::rename(draft.path(), &path).map_err(Error::io(&path))
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn draft_beside<T>(path: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, Temporary)> {
    Temporary::new(|| Ok(tempfile::Builder::new().prefix(".cgltrace-").make_in(folder_of(path), make)?.keep()?))
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::ffi::CString;
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::OpenOptionsExt;
    use std::path::Path;

    fn address(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub fn create(folder: &Path) -> Option<File> {
        let file = File::options().write(true).custom_flags(libc::O_TMPFILE).open(folder).ok()?;
        Path::new(&address(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let (from, to) = (CString::new(address(file))?, CString::new(name.as_os_str().as_bytes())?);
        // SAFETY: both paths are C strings that outlive the call.
        match unsafe {
            libc::linkat(libc::AT_FDCWD, from.as_ptr(), libc::AT_FDCWD, to.as_ptr(), libc::AT_SYMLINK_FOLLOW)
        } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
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
