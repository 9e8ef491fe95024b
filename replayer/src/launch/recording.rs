//! Runs a program with the recorder on, and finds out what became of its traces.

use std::path::{Path, PathBuf};
use std::process::ExitStatus;

use anyhow::Result;
use cgltrace_format::Problem;
use cgltrace_record::destination::WHOLE_VARIABLE;
use cgltrace_record::{Destination, tell};

use super::{Launch, child, display};

pub struct Recorded {
    pub status: ExitStatus,
    /// One for each process that made a call, in the order in which they started. The first is the named file.
    pub traces: Vec<PathBuf>,
    /// Whether every call of every process was written. If not, the recorder has said why.
    pub is_whole: bool,
}

impl Launch {
    /// Runs the program with recording into `output`, and leaves sound binary traces however it ends.
    pub fn record(mut self, output: &Path) -> Result<Recorded> {
        let destination = Destination::new(output, None);
        let (earlier, mark) = (destination.siblings(), tempfile::Builder::new().prefix("cgltrace-").tempfile().ok());
        self.command.envs(destination.environment());
        self.command.env(WHOLE_VARIABLE, mark.as_ref().map_or(Path::new(""), |mark| mark.path()));
        let status = child::wait_for(&mut self.command)?;
        drop(self.display);

        let mut others: Vec<PathBuf> = destination.siblings();
        others.retain(|path| !earlier.contains(path));
        others.sort_by_cached_key(|path| process_order(path));
        let named = (!destination.is_untouched()).then(|| destination.path.clone());
        let traces: Vec<PathBuf> = named.into_iter().chain(others).collect();
        let mut is_whole = mark.is_none_or(|mark| mark.path().exists());
        for trace in &traces {
            is_whole &= seal(trace);
        }
        if traces.is_empty() && is_whole {
            tell(&nothing_recorded(output, !status.success() && display::is_missing(&self.command)));
        }
        Ok(Recorded { status, traces, is_whole })
    }
}

/// Process ids rise until they wrap around, and each of the program's came after this process's.
fn process_order(trace: &Path) -> Option<u32> {
    let name = trace.file_name()?.to_string_lossy();
    let id = name.rsplit('.').find_map(|part| part.split('-').next()?.parse::<u32>().ok())?;
    Some(id.wrapping_sub(std::process::id()))
}

/// Says whether the trace reads to its end. One that only lacks the room to be rewritten still does.
fn seal(trace: &Path) -> bool {
    // SAFETY: no handler is set. Past a limit on the size of files, a write then fails and does not end this process.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    !cgltrace_format::live::seal(trace).is_err_and(|error| matches!(error.problem, Problem::Damaged { .. }))
}

fn nothing_recorded(output: &Path, lacked_display: bool) -> String {
    let first = if lacked_display { "needs an X display, which --headless gives it; " } else { "" };
    let causes = if cfg!(target_os = "macos") {
        "is protected by the system or has a hardened runtime, so that dyld ignored DYLD_INSERT_LIBRARIES; or is an \
         Intel program under Rosetta, which needs the x86_64 build of cgltrace"
    } else {
        "is linked statically or is set-user-ID, so that the loader ignored LD_PRELOAD; or takes its CGL with dlopen \
         from another library, which --backend has to name"
    };
    format!(
        "nothing was recorded, and {} was not written. It may be that the program {first}made no CGL, AGL or GL \
         call; cleared its environment before starting the process that does; {causes}",
        output.display()
    )
}
