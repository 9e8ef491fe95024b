//! Takes a file for this process, and loses no trace that is still wanted.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use cgltrace_format::{Header, Source, binary};

use super::{Destination, WHOLE_VARIABLE, wrapper};
use crate::tell;

/// The header property that names the wrapper, if the program had one.
const WRAPPER: &str = "wrapper";

/// Whose trace the named file holds.
#[derive(PartialEq)]
enum Earlier {
    /// Nobody's, or that of the run which this one repeats.
    Outdated,
    SameWrapper,
    OtherProgram,
}

fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

impl Destination {
    /// Gives `start` a file that is empty, and locked for as long as it is open. If that fails, no file has changed.
    pub(crate) fn claim<T>(
        &self,
        is_forked: bool,
        mut header: Header,
        start: impl FnOnce(File, &Path, &Header) -> io::Result<T>,
    ) -> io::Result<T> {
        // A verb knows where its run begins, and was told to replace the file.
        let is_alone = std::env::var_os(WHOLE_VARIABLE).is_none();
        let wrapper = is_alone.then(|| wrapper::of(&self.path)).flatten();
        header.properties.extend(wrapper.iter().filter(|it| !it.is_self).map(|it| (WRAPPER.into(), it.name.clone())));
        if !is_forked && let Some((file, is_new)) = self.lock()? {
            let earlier = if is_alone { self.earlier(&header, wrapper.as_ref()) } else { Earlier::Outdated };
            if earlier != Earlier::SameWrapper {
                let started = self.replace(file, earlier == Earlier::OtherProgram, |it| start(it, &self.path, &header));
                return started.inspect_err(|_| _ = is_new.then(|| fs::remove_file(&self.path)));
            }
        }
        let (file, path) = self.new_sibling()?;
        start(file, &path, &header).inspect_err(|_| _ = fs::remove_file(&path))
    }

    /// The named file, and whether this made it. `None` if another process of the run has taken it.
    fn lock(&self) -> io::Result<Option<(File, bool)>> {
        let is_new = fs::symlink_metadata(&self.path).is_err();
        let file = open(&self.path)?;
        if !file.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        // A file system without locks gives another error, and then the stamp alone decides.
        let is_free = !matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) && self.is_untouched();
        Ok(is_free.then_some((file, is_new)))
    }

    fn earlier(&self, header: &Header, wrapper: Option<&wrapper::Wrapper>) -> Earlier {
        let Ok(reader) = binary::Reader::open(&self.path) else { return Earlier::Outdated };
        let old = &reader.header().properties;
        if wrapper.is_some_and(|wrapper| old.get(WRAPPER) == Some(&wrapper.name)) {
            Earlier::SameWrapper
        } else if old.get("program") != header.properties.get("program") {
            Earlier::OtherProgram
        } else {
            Earlier::Outdated
        }
    }

    /// Moves the old file aside until the new one has started.
    fn replace<T>(&self, old: File, is_kept: bool, start: impl FnOnce(File) -> io::Result<T>) -> io::Result<T> {
        let (path, metadata) = (self.path.canonicalize()?, old.metadata()?);
        if metadata.len() == 0 {
            return start(old);
        }
        let move_aside = |(_, aside): (File, PathBuf)| match fs::rename(&path, &aside) {
            Ok(()) => Ok(aside),
            Err(error) => fs::remove_file(&aside).and(Err(error)),
        };
        let Ok(aside) = self.new_sibling().and_then(move_aside) else {
            // Its folder cannot be written, or it is a mount point.
            return old.set_len(0).and_then(|()| start(old));
        };
        let started = open(&path).and_then(|file| {
            // Another process may be looking at it, and will find it touched.
            _ = (file.lock(), file.set_permissions(metadata.permissions()));
            start(file)
        });
        match started {
            Ok(_) if is_kept => tell(&format!("the trace of another program was moved to {}", aside.display())),
            Ok(_) => _ = fs::remove_file(&aside),
            Err(_) => _ = fs::rename(&aside, &path),
        }
        started
    }

    fn new_sibling(&self) -> io::Result<(File, PathBuf)> {
        let ((before, after), process) = (self.name_parts(), std::process::id());
        let mut attempt = 0;
        loop {
            let again = if attempt == 0 { String::new() } else { format!("-{attempt}") };
            let path = self.path.with_file_name(format!("{before}{process}{again}{after}"));
            match File::options().read(true).write(true).create_new(true).open(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
                opened => return opened.inspect(|file| _ = file.try_lock()).map(|file| (file, path)),
            }
        }
    }
}
