//! Runs many scenarios side by side.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use anyhow::Result;
use cgltrace_machine::Machine;

use crate::session::{dialect_of, lock};
use crate::{Entry, KnownFailures, Run, Scenario, ScenarioResult, Session, Shard};

/// Which scenarios to run, and how.
#[derive(Clone, Default)]
pub struct Plan {
    pub entries: Vec<Entry>,
    pub shard: Option<Shard>,
    /// How many workers run at once; 0 is one for each processor.
    pub jobs: usize,
    /// Whether to start no further scenario once one has failed the run.
    pub fail_fast: bool,
    pub known_failures: KnownFailures,
}

/// A software driver starts a thread for each processor in every worker.
const MOST_DEFAULT_JOBS: usize = 8;

impl Plan {
    /// The entries of this shard. Neighbours go to different shards, so that each gets some of every kind.
    pub fn chosen(&self) -> impl Iterator<Item = &Entry> {
        let Shard { index, count } = self.shard.unwrap_or(Shard { index: 1, count: 1 });
        self.entries.iter().skip(index - 1).step_by(count)
    }

    /// `progress` gets each result as it comes. Every scenario is read before the first one runs.
    pub fn run(&self, session: &Session, progress: impl Fn(&ScenarioResult) + Sync) -> Result<Run> {
        let started = Instant::now();
        let mut scenarios: Vec<Scenario> = self.chosen().map(Entry::load).collect::<Result<_>>()?;
        // A worker has one machine for life.
        scenarios.sort_by_cached_key(|scenario| scenario.machine.as_ref().map(Machine::to_text));
        let processors = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_DEFAULT_JOBS);
        let jobs = if self.jobs == 0 { processors } else { self.jobs }.min(scenarios.len());
        let (queue, results, is_over) = (Mutex::new(scenarios.iter()), Mutex::new(Vec::new()), AtomicBool::new(false));
        let work = || -> Result<()> {
            let mut runner = session.runner();
            let next = || lock(&queue).next().filter(|_| !is_over.load(Relaxed));
            while let Some(scenario) = next() {
                let mut result = runner.run(scenario).inspect_err(|_| is_over.store(true, Relaxed))?;
                result.known_failure = self.known_failures.reason(&result).map(str::to_owned);
                is_over.fetch_or(self.fail_fast && result.fails_the_run(), Relaxed);
                progress(&result);
                lock(&results).push(result);
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..jobs).map(|_| scope.spawn(work)).collect();
            threads.into_iter().try_for_each(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        let mut scenarios = std::mem::take(&mut *lock(&results));
        scenarios.sort_by(|one, other| one.name.cmp(&other.name));
        let settings = session.settings();
        Ok(Run {
            backend: settings.backend.to_string(),
            machine: settings.machine.name.clone(),
            dialect: dialect_of(&settings.machine).to_string(),
            shard: self.shard,
            scenarios,
            seconds: started.elapsed().as_secs_f64(),
        })
    }
}
