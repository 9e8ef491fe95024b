//! Which file a process records into.
//!
//! The first process of a run that makes a call takes the named file. Every other one, and every forked child, takes
//! a file beside it with its process id in the name. A run tells an old file from one of its own by a stamp of the
//! old file, which its first process puts in the environment.

mod claim;
mod wrapper;

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// The file to record into.
pub const FILE_VARIABLE: &str = "CGLTRACE_FILE";
/// The stamp and the path of that file when the run began. It is set for children; users leave it alone.
pub const RUN_VARIABLE: &str = "CGLTRACE_RUN";
/// A library to record in front of, in place of the built-in implementation.
pub const BACKEND_VARIABLE: &str = "CGLTRACE_BACKEND";

/// Names a file that the recorder removes when it loses a call, which works even on a full disk. The verbs set it.
pub const WHOLE_VARIABLE: &str = "CGLTRACE_WHOLE";

/// Lets the verb that started the program know that its trace is not whole.
pub fn report_loss() {
    std::env::var_os(WHOLE_VARIABLE).inspect(|mark| _ = fs::remove_file(mark));
}

/// Tells one state of a file from another. A missing file and an empty one are alike: neither holds a trace.
pub fn stamp(path: &Path) -> String {
    let found = fs::metadata(path).ok().filter(|it| it.len() > 0);
    found.map_or("none".to_owned(), |it| format!("{}-{}-{}.{}", it.ino(), it.len(), it.mtime(), it.mtime_nsec()))
}

#[derive(Clone)]
pub struct Destination {
    pub path: PathBuf,
    stamp: String,
}

impl Destination {
    /// For a new run, or for the run in `inherited` (the value of [`RUN_VARIABLE`]) if that has the same file.
    pub fn new(path: &Path, inherited: Option<OsString>) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        // The recorder writes only the binary form.
        let is_text = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("ron") || it.eq_ignore_ascii_case("c"));
        let path = if is_text { path.with_added_extension("cgltrace") } else { path };
        let inherited = inherited.map(|run| run.to_string_lossy().into_owned()).unwrap_or_default();
        let stamp = match inherited.split_once(' ') {
            Some((stamp, of)) if of == path.to_string_lossy() => stamp.to_owned(),
            _ => stamp(&path),
        };
        Self { path, stamp }
    }

    /// The variables that make other processes part of this run.
    pub fn environment(&self) -> [(&'static str, OsString); 2] {
        let run = format!("{} {}", self.stamp, self.path.to_string_lossy());
        [(FILE_VARIABLE, self.path.clone().into()), (RUN_VARIABLE, run.into())]
    }

    /// Whether no process of the run has taken the named file.
    pub fn is_untouched(&self) -> bool {
        stamp(&self.path) == self.stamp
    }

    /// `trace.cgltrace` gives `trace.` and `.cgltrace`, between which the other files have their numbers.
    fn name_parts(&self) -> (String, String) {
        let text = |part: Option<&std::ffi::OsStr>| part.map(|part| part.to_string_lossy().into_owned());
        let extension = text(self.path.extension()).map(|extension| format!(".{extension}"));
        (format!("{}.", text(self.path.file_stem()).unwrap_or_default()), extension.unwrap_or_default())
    }

    /// The files beside the named one that other processes have taken, in this run or an earlier one.
    pub fn siblings(&self) -> Vec<PathBuf> {
        let (before, after) = self.name_parts();
        let is_number = |text: &str| !text.is_empty() && text.chars().all(|it| it.is_ascii_digit() || it == '-');
        let is_sibling =
            |name: &str| name.strip_prefix(&before).and_then(|it| it.strip_suffix(&after)).is_some_and(is_number);
        let entries = self.path.parent().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> = entries
            .filter(|entry| is_sibling(&entry.file_name().to_string_lossy()))
            .map(|entry| entry.path())
            .collect();
        paths.sort();
        paths
    }
}
