//! `cgltrace info`.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use cgltrace_api::{FUNCTION_COUNT, FUNCTIONS, Family};
use cgltrace_format::Frames;
use cgltrace_format::text::printable;
use cgltrace_format::{Call, Value};

use crate::files;

const LISTED_FUNCTIONS: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    file: PathBuf,
}

struct Counts {
    by_function: Vec<u64>,
    threads: BTreeSet<u32>,
    /// The frames by each reading, since whether the trace has swaps is known only at its end.
    frames: [(Frames, u64); 2],
    nested: u64,
    unfinished: u64,
    uncaptured: u64,
}

impl Counts {
    fn add(&mut self, call: &Call) {
        self.by_function[call.function.index()] += 1;
        self.threads.insert(call.thread);
        self.frames.iter_mut().for_each(|(frames, count)| *count += u64::from(frames.ends_frame(call)));
        self.nested += u64::from(call.depth > 0);
        self.unfinished += u64::from(call.unfinished);
        self.uncaptured += u64::from(call.args.iter().any(|value| matches!(value, Value::Uncaptured)));
    }

    fn calls(&self) -> String {
        let families = [
            (Family::Cgl, "CGL"),
            (Family::Agl, "AGL"),
            (Family::NsOpenGl, "NSOpenGL"),
            (Family::Gl, "GL"),
            (Family::System, "system"),
            (Family::Record, "records of the tool"),
        ];
        let count = |family| cgltrace_api::functions(family).map(|it| self.by_function[it.id.index()]).sum::<u64>();
        let parts =
            families.iter().filter(|(family, _)| count(*family) > 0).map(|(it, name)| format!("{} {name}", count(*it)));
        format!("{} ({})", self.by_function.iter().sum::<u64>(), parts.collect::<Vec<String>>().join(", "))
    }

    fn commonest(&self) -> String {
        let mut used: Vec<(&u64, &str)> = self.by_function.iter().zip(FUNCTIONS.iter().map(|it| it.name)).collect();
        used.sort_by(|a, b| b.0.cmp(a.0));
        let listed = used.iter().take(LISTED_FUNCTIONS).filter(|(count, _)| **count > 0);
        listed.map(|(count, name)| format!("{name} {count}")).collect::<Vec<String>>().join(", ")
    }
}

pub fn run(args: Args) -> Result<ExitCode> {
    let mut source = files::open(&args.file)?;
    let mut counts = Counts {
        by_function: vec![0; FUNCTION_COUNT],
        threads: BTreeSet::new(),
        frames: [true, false].map(|has_swaps| (Frames::new(has_swaps), 0)),
        nested: 0,
        unfinished: 0,
        uncaptured: 0,
    };
    let mut call = Call::default();
    let ending = loop {
        match source.read(&mut call) {
            Ok(true) => counts.add(&call),
            ending => break ending,
        }
    };

    let header = source.header();
    let if_any = |count: u64| if count > 0 { count.to_string() } else { String::new() };
    let [(_, swaps), (_, flushes)] = counts.frames;
    let rows = [
        ("file", args.file.display().to_string()),
        ("bytes", cgltrace_format::input::open(&args.file)?.metadata()?.len().to_string()),
        ("about", header.about.clone()),
        ("machine", files::machine(&args.file, header)?.map(|machine| machine.name).unwrap_or_default()),
        ("dialect", format!("{:?}", files::dialect(&args.file, header)?).to_lowercase()),
        ("calls", counts.calls()),
        ("threads", counts.threads.len().to_string()),
        ("frames", if swaps > 0 { swaps } else { flushes }.to_string()),
        ("nested", if_any(counts.nested)),
        ("unfinished", if_any(counts.unfinished)),
        ("uncaptured", if_any(counts.uncaptured)),
        ("commonest", counts.commonest()),
    ];
    let properties = header.properties.iter().map(|(key, value)| (key.as_str(), value.clone()));
    for (key, value) in rows.into_iter().chain(properties).filter(|(_, value)| !value.is_empty()) {
        writeln!(io::stdout(), "{:<12} {}", format!("{}:", printable(key)), printable(&value))?;
    }
    ending?;
    Ok(ExitCode::SUCCESS)
}
