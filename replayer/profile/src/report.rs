//! The figures of a profile. Their fields are the keys of `--json`, and all times are nanoseconds.

use std::cmp::Reverse;
use std::fmt;

use serde::Serialize;

/// Of each table, the text has this many rows.
const SHOWN: usize = 10;

#[derive(Default, Serialize)]
pub struct Function {
    pub name: &'static str,
    pub calls: u64,
    pub ns: u64,
    pub redundant: u64,
    pub stalls: u64,
    /// The first call that was redundant or stalled.
    pub first_wasteful_call: Option<u64>,
}

#[derive(Default, Serialize)]
pub struct Frame {
    pub frame: u64,
    pub first_call: u64,
    pub calls: u64,
    pub draws: u64,
    pub ns: u64,
    pub redundant: u64,
    pub stalls: u64,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Draw {
    pub ns: u64,
    pub call: u64,
    pub name: &'static str,
    pub frame: u64,
    /// Zero is the fixed functions. A clear or a blit has none.
    pub program: Option<u32>,
}

#[derive(Serialize)]
pub struct Program {
    pub program: u32,
    /// The first context of its share group.
    pub context: Option<String>,
    pub draws: u64,
    pub ns: u64,
}

#[derive(Serialize)]
pub struct Totals {
    calls: u64,
    not_made: u64,
    frames: usize,
    draws: u64,
    ns: u64,
    redundant: u64,
    stalls: u64,
}

/// The frames are in order, and all else has the slowest first.
#[derive(Serialize)]
pub struct Report {
    total: Totals,
    functions: Vec<Function>,
    frames: Vec<Frame>,
    draws: Vec<Draw>,
    programs: Vec<Program>,
}

impl Function {
    #[inline]
    pub fn add(&mut self, number: u64, ns: u64, is_redundant: bool, is_stall: bool) {
        (self.calls, self.ns) = (self.calls + 1, self.ns + ns);
        (self.redundant, self.stalls) = (self.redundant + u64::from(is_redundant), self.stalls + u64::from(is_stall));
        self.first_wasteful_call = self.first_wasteful_call.or((is_redundant || is_stall).then_some(number));
    }
}

impl Frame {
    #[inline]
    pub fn add(&mut self, ns: u64, is_redundant: bool, is_stall: bool) {
        (self.calls, self.ns) = (self.calls + 1, self.ns + ns);
        (self.redundant, self.stalls) = (self.redundant + u64::from(is_redundant), self.stalls + u64::from(is_stall));
    }
}

impl Report {
    /// `rest` is what follows the last frame.
    pub(crate) fn new(
        mut functions: Vec<Function>,
        frames: Vec<Frame>,
        rest: Frame,
        draws: Vec<Draw>,
        mut programs: Vec<Program>,
        not_made: u64,
    ) -> Self {
        functions.retain(|function| function.calls > 0);
        functions.sort_by_key(|function| Reverse(function.ns));
        programs.sort_by_key(|program| Reverse(program.ns));
        let sum = |field: fn(&Frame) -> u64| frames.iter().chain([&rest]).map(field).sum();
        let total = Totals {
            calls: sum(|it| it.calls),
            not_made,
            frames: frames.len(),
            draws: sum(|it| it.draws),
            ns: sum(|it| it.ns),
            redundant: sum(|it| it.redundant),
            stalls: sum(|it| it.stalls),
        };
        Self { total, functions, frames, draws, programs }
    }

    /// The two columns that start a row.
    fn time(&self, ns: u64) -> String {
        format!("{:>11.3} {:>5.1}%", ms(ns), ns as f64 * 100.0 / self.total.ns.max(1) as f64)
    }
}

fn ms(ns: u64) -> f64 {
    ns as f64 / 1e6
}

fn program_name(program: u32) -> String {
    if program == 0 { "fixed functions".to_owned() } else { format!("program {program}") }
}

fn table(out: &mut fmt::Formatter<'_>, title: &str, heading: &str, rows: impl Iterator<Item = String>) -> fmt::Result {
    let rows: Vec<String> = rows.take(SHOWN).collect();
    if rows.is_empty() { Ok(()) } else { writeln!(out, "\n{title}\n{heading}\n{}", rows.join("\n")) }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Totals { calls, not_made, frames, draws, ns, redundant, stalls } = self.total;
        writeln!(out, "{calls} calls, {draws} draws and {frames} frames in {:.3} ms", ms(ns))?;
        writeln!(out, "{redundant} redundant state changes, {stalls} stalls")?;
        if not_made > 0 {
            writeln!(out, "{not_made} calls were not made; `cgltrace replay` says why")?;
        }
        let heading = |rest: &str| format!("{:>11} {:>6} {rest}", "ms", "share");
        let functions = self.functions.iter().map(|it| format!("{} {:>10}  {}", self.time(it.ns), it.calls, it.name));
        table(out, "Functions", &heading("     calls  function"), functions)?;

        let mut slowest: Vec<&Frame> = self.frames.iter().collect();
        slowest.sort_by_key(|frame| Reverse(frame.ns));
        let title =
            format!("Frames, of which the median takes {:.3} ms", ms(slowest.get(frames / 2).map_or(0, |it| it.ns)));
        let rows =
            slowest.iter().map(|it| format!("{} {:>10} {:>10} {:>10}", self.time(it.ns), it.frame, it.calls, it.draws));
        table(out, &title, &heading("     frame      calls      draws"), rows)?;

        let with = |draw: &Draw| draw.program.map(|it| format!(", {}", program_name(it))).unwrap_or_default();
        let rows = self
            .draws
            .iter()
            .map(|it| format!("{} {:>10} {:>10}  {}{}", self.time(it.ns), it.call, it.frame, it.name, with(it)));
        table(out, "Draws", &heading("      call      frame  function"), rows)?;

        let of = |program: &Program| program.context.as_ref().map(|it| format!(" of {it}")).unwrap_or_default();
        let rows = self
            .programs
            .iter()
            .map(|it| format!("{} {:>10}  {}{}", self.time(it.ns), it.draws, program_name(it.program), of(it)));
        table(out, "Programs", &heading("     draws  program"), rows)?;

        type Count = fn(&Function) -> u64;
        let counts: [(&str, Count); 2] = [("Redundant state changes", |it| it.redundant), ("Stalls", |it| it.stalls)];
        for (title, count) in counts {
            let mut most: Vec<&Function> = self.functions.iter().filter(|function| count(function) > 0).collect();
            most.sort_by_key(|function| (Reverse(count(function)), function.name));
            let first = |function: &Function| function.first_wasteful_call.unwrap_or(0);
            let rows =
                most.iter().map(|it| format!("{:>11} {:>10} {:>10}  {}", count(it), it.calls, first(it), it.name));
            table(out, title, "      count   of calls first call  function", rows)?;
        }
        Ok(())
    }
}
