//! Records that ask something of a backend which no single call can show.

use std::sync::{LazyLock, mpsc};
use std::time::{Duration, Instant};

use cgltrace_api::id;
use cgltrace_format::{Call, Value};

use crate::Skip;
use crate::player::Player;

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

impl Player<'_> {
    /// Gives the probe with its answer.
    pub(crate) fn probe(&mut self, call: &Call) -> Result<Call, Skip> {
        match call.function {
            id::TryLock => self.try_lock(call),
            id::Clock => Ok(call.clone().returning(Value::Int((START.elapsed().as_millis() as i32).into()))),
            _ => Err(Skip::Unsupported),
        }
    }

    /// A thread of its own locks and unlocks the context. If it has to wait, it does so beyond the end of the probe.
    fn try_lock(&mut self, call: &Call) -> Result<Call, Skip> {
        if !self.table.has(id::CGLLockContext) || !self.table.has(id::CGLUnlockContext) {
            return Err(Skip::Unsupported);
        }
        let context = self.number(call, &call.info().params[0], call.arg("ctx"))? as usize;
        let (table, (report, outcome)) = (self.table.clone(), mpsc::channel());
        // SAFETY: the address is one that the backend issued, or readable memory that stands for a bad handle.
        let attempt = move || unsafe {
            let is_locked = table.CGLLockContext(context as *mut _) == 0;
            if is_locked {
                table.CGLUnlockContext(context as *mut _);
            }
            _ = report.send(is_locked);
        };
        std::thread::Builder::new().spawn(attempt).map_err(|error| Skip::Unsafe(error.to_string()))?;
        let patience = Duration::from_millis(call.int("milliseconds").unwrap_or(0).clamp(0, 10_000) as u64);
        Ok(call.clone().returning(Value::Int(outcome.recv_timeout(patience).unwrap_or(false).into())))
    }
}
