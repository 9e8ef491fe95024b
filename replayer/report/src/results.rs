//! The results of a run as a file, and the merging of shards.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use cgltrace_conformance::{Run, Shard};
use cgltrace_format::text;
use serde::{Deserialize, Serialize};

/// Version 2 brought the outcome `blocked`.
const VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
struct File<T> {
    version: u32,
    run: T,
}

pub fn to_json(run: &Run) -> Result<String> {
    Ok(serde_json::to_string(&File { version: VERSION, run })? + "\n")
}

fn read(path: &Path) -> Result<Run> {
    let (text, file) = (text::read(path)?, path.display());
    let not_results = || format!("{file}: not what `conformance --json` writes");
    let File { version, .. }: File<serde::de::IgnoredAny> = serde_json::from_str(&text).with_context(not_results)?;
    ensure!(version <= VERSION, "{file}: it has version {version}, and this cgltrace reads up to {VERSION}");
    Ok(serde_json::from_str::<File<Run>>(&text).with_context(not_results)?.run)
}

/// The whole run. It is an error if a shard is missing or is there twice, since the verdict would then be wrong.
pub fn merge(paths: &[PathBuf]) -> Result<Run> {
    let (mut whole, mut parts): (Option<(Run, usize)>, _) = (None, BTreeMap::new());
    for path in paths {
        let mut part = read(path)?;
        let Shard { index, count } = part.shard.take().unwrap_or(Shard { index: 1, count: 1 });
        ensure!((1..=count).contains(&index), "{}: there is no shard {index}/{count}", path.display());
        let (whole, shards) =
            whole.get_or_insert_with(|| (Run { scenarios: Vec::new(), seconds: 0.0, ..part.clone() }, count));
        let is_alike = (&whole.backend, &whole.machine, &whole.dialect, *shards)
            == (&part.backend, &part.machine, &part.dialect, count);
        ensure!(
            is_alike,
            "{} and {} differ in backend, machine, dialect or number of shards",
            paths[0].display(),
            path.display()
        );
        if let Some(earlier) = parts.insert(index, path) {
            bail!("{} and {} are both shard {index}/{count}", earlier.display(), path.display());
        }
        whole.seconds += part.seconds;
        whole.scenarios.append(&mut part.scenarios);
    }
    let (mut whole, count) = whole.context("name some results")?;
    if let Some(missing) = (1..=count).find(|index| !parts.contains_key(index)) {
        bail!("the results of shard {missing}/{count} are missing");
    }
    whole.scenarios.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(whole)
}
