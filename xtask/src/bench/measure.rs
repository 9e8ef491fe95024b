//! Times whole processes.

use std::fs::File;
use std::process::Stdio;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::Bench;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// Of all its threads and children, in the kernel too.
    pub processor_seconds: f64,
    /// The largest resident size of the process or any of its children.
    pub mebibytes: f64,
}

impl Bench {
    /// One run of a command line, which has to exit with `status`. Its output is thrown away.
    pub fn once(&self, line: &str, status: i32) -> Result<Cost> {
        // Neither tool should pay for deleting the last run's trace.
        if let Some(trace) = line.split_whitespace().skip_while(|word| *word != "-o").nth(1) {
            _ = std::fs::remove_file(self.folder.join(trace));
        }
        let log = self.folder.join("errors.log");
        let mut command = self.command(line);
        command.stdout(Stdio::null()).stderr(File::create(&log)?);
        let start = Instant::now();
        let child = command.spawn().with_context(|| format!("cannot run `{line}`"))?.id();
        // SAFETY: `rusage` is plain data, and both pointers are to live locals.
        let (waited, found, usage) = unsafe {
            let (mut found, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
            (libc::wait4(child as i32, &mut found, 0, &mut usage), found, usage)
        };
        let seconds = start.elapsed().as_secs_f64();
        let has_held = waited > 0 && libc::WIFEXITED(found) && libc::WEXITSTATUS(found) == status;
        ensure!(has_held, "`{line}` failed:\n{}", String::from_utf8_lossy(&std::fs::read(log)?));
        let processor_seconds =
            [usage.ru_utime, usage.ru_stime].iter().map(|it| it.tv_sec as f64 + it.tv_usec as f64 / 1e6).sum();
        Ok(Cost { seconds, processor_seconds, mebibytes: usage.ru_maxrss as f64 / 1024.0 })
    }

    /// The costs of each command line, run by run. They take turns, so that a drift of the machine meets all alike.
    pub fn in_turns<const N: usize>(&self, lines: [&str; N], runs: u32) -> Result<[Vec<Cost>; N]> {
        let mut costs = [const { Vec::new() }; N];
        for _ in 0..runs {
            for (line, costs) in lines.iter().zip(&mut costs) {
                costs.push(self.once(line, 0)?);
            }
        }
        Ok(costs)
    }

    /// The median seconds of each command line.
    pub fn medians<const N: usize>(&self, lines: [&str; N], runs: u32) -> Result<[f64; N]> {
        Ok(self.in_turns(lines, runs)?.map(|costs| median(costs.iter().map(|cost| cost.seconds))))
    }
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
