//! Finds the script or `make` that was started with `CGLTRACE_FILE`. It never loads libcgl, so it cannot tell the
//! programs that it starts that they belong to one run.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::FILE_VARIABLE;

pub struct Wrapper {
    /// Its process id and the time of its start, which no other process has.
    pub name: String,
    /// A shell becomes its last program, so this process may be the wrapper of earlier ones.
    pub is_self: bool,
}

/// The parent and the start time of a process that was started with a variable for `file`.
fn describe(process: u32, file: &Path) -> Option<(u32, String)> {
    let environment = fs::read(format!("/proc/{process}/environ")).ok()?;
    let prefix = format!("{FILE_VARIABLE}=");
    let value = environment.split(|byte| *byte == 0).find_map(|entry| entry.strip_prefix(prefix.as_bytes()))?;
    let name = Path::new(OsStr::from_bytes(value)).file_name();
    (name == file.file_name() || name == file.file_stem()).then_some(())?;
    // The fields after the program's name, which may hold anything, start with the third.
    let status = String::from_utf8_lossy(&fs::read(format!("/proc/{process}/stat")).ok()?).into_owned();
    let fields: Vec<&str> = status.rsplit_once(')')?.1.split_whitespace().collect();
    Some((fields.get(4 - 3)?.parse().ok()?, (*fields.get(22 - 3)?).to_owned()))
}

/// The oldest of this process and its ancestors that record into `file`. `None` where there is no /proc.
pub fn of(file: &Path) -> Option<Wrapper> {
    let own = std::process::id();
    let with_id = |process: u32| describe(process, file).map(|(parent, start)| (process, parent, start));
    let (process, _, start) = std::iter::successors(with_id(own), |(_, parent, _)| with_id(*parent)).last()?;
    Some(Wrapper { name: format!("{process}-{start}"), is_self: process == own })
}
