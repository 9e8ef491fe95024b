//! Records that ask something of a backend which no single call can show.

use std::ffi::c_void;
use std::sync::{LazyLock, mpsc};
use std::time::{Duration, Instant};

use cgltrace_api::{FunctionId, Table, id};
use cgltrace_format::{Call, Value};
use rustc_hash::FxHashMap;

use crate::Skip;
use crate::player::Player;

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

/// What the probes remember.
#[derive(Default)]
pub(crate) struct Probes {
    /// The bytes that the process held at the last `MemoryGrew`.
    resident: Option<usize>,
    /// By context, where the thread reports that was still waiting when its probe ended.
    waiting: FxHashMap<usize, mpsc::Receiver<bool>>,
}

/// What another thread does with a context, and whether that worked.
type Attempt = unsafe fn(&Table, *mut c_void) -> bool;

unsafe fn lock_and_unlock(table: &Table, context: *mut c_void) -> bool {
    // SAFETY: the caller vouches for the context.
    unsafe { (table.CGLLockContext(context) == 0).then(|| table.CGLUnlockContext(context)).is_some() }
}

unsafe fn ask_for_screen(table: &Table, context: *mut c_void) -> bool {
    // SAFETY: the caller vouches for the context, and the screen has a place.
    unsafe { table.CGLGetVirtualScreen(context, &mut 0) == 0 }
}

impl Player<'_> {
    /// Gives the probe with its answer.
    pub(crate) fn probe(&mut self, call: &Call) -> Result<Call, Skip> {
        let answer: i64 = match call.function {
            id::TryLock => self.attempt(call, &[id::CGLLockContext, id::CGLUnlockContext], lock_and_unlock)?.into(),
            id::TryCall => self.attempt(call, &[id::CGLGetVirtualScreen], ask_for_screen)?.into(),
            id::MemoryGrew => self.memory_grew(call.int("megabytes").unwrap_or(0))?.into(),
            id::Clock => (START.elapsed().as_millis() as i32).into(),
            _ => return Err(Skip::Unsupported),
        };
        Ok(call.clone().returning(Value::Int(answer)))
    }

    /// A thread of its own makes the attempt. If it has to wait, it does so beyond the end of the probe, and the
    /// next probe of that context fails unless it has got through.
    fn attempt(&mut self, call: &Call, functions: &[FunctionId], attempt: Attempt) -> Result<bool, Skip> {
        if !functions.iter().all(|function| self.table.has(*function)) {
            return Err(Skip::Unsupported);
        }
        let context = self.number(call, &call.info().params[0], call.arg("ctx"))? as usize;
        let patience = Duration::from_millis(call.int("milliseconds").unwrap_or(0).clamp(0, 10_000) as u64);
        let deadline = Instant::now() + patience;
        if self.probes.waiting.get(&context).is_some_and(|earlier| earlier.recv_timeout(patience).is_err()) {
            return Ok(false);
        }
        self.probes.waiting.remove(&context);
        let (table, (report, outcome)) = (self.table.clone(), mpsc::channel());
        // SAFETY: the address is one that the backend issued, or readable memory that stands for a bad handle.
        let attempt = move || _ = report.send(unsafe { attempt(&table, context as *mut _) });
        std::thread::Builder::new().spawn(attempt).map_err(|error| Skip::Unsafe(error.to_string()))?;
        Ok(outcome.recv_timeout(deadline.saturating_duration_since(Instant::now())).unwrap_or_else(|_| {
            self.probes.waiting.insert(context, outcome);
            false
        }))
    }

    fn memory_grew(&mut self, megabytes: i64) -> Result<bool, Skip> {
        // glibc keeps tens of megabytes that were freed, which are no fault of the backend's.
        #[cfg(target_env = "gnu")]
        // SAFETY: it takes no pointer.
        unsafe {
            libc::malloc_trim(0)
        };
        let usage = memory_stats::memory_stats();
        let now = usage.ok_or_else(|| Skip::Unsafe("the system does not tell how much memory is in use".to_owned()))?;
        let before = self.probes.resident.replace(now.physical_mem);
        Ok(before.is_some_and(|before| (now.physical_mem.saturating_sub(before) >> 20) as i64 >= megabytes))
    }
}
