//! Reads a transcript back as the calls that it stands for.

use std::io::Read;
use std::path::Path;

use anyhow::{Result, ensure};
use cgltrace_format::text::Lines;
use cgltrace_tools::readable::ROW_START;

const DEPTH: usize = 16;

enum Node {
    Entry(String),
    Repeat(u64, Vec<Node>),
}

impl Node {
    fn unfold(&self, each: &mut impl FnMut(&str) -> Result<()>) -> Result<()> {
        match self {
            Self::Entry(entry) => each(entry),
            Self::Repeat(_, body) if body.is_empty() => Ok(()),
            Self::Repeat(times, body) => (0..*times).try_for_each(|_| body.iter().try_for_each(|it| it.unfold(each))),
        }
    }
}

/// The call and the count of `glFlush() // 7 times`.
pub fn split_count(line: &str) -> Option<(&str, u64)> {
    let (call, times) = line.strip_suffix(" times")?.rsplit_once(" // ")?;
    Some((call, times.parse().ok()?))
}

/// Gives `each` the line of every call, with any rows under it. A line that is no call is given as it is.
pub fn entries(input: impl Read, path: &Path, mut each: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let mut lines = Lines::new(input);
    let (mut open, mut last): (Vec<(u64, Vec<Node>)>, Option<Node>) = (Vec::new(), None);
    loop {
        let line = lines.next_line().map_err(|problem| problem.at(path))?.map(str::trim_start);
        if let (Some(Node::Entry(entry)), Some(row)) = (&mut last, line.and_then(|line| line.strip_prefix('|'))) {
            entry.extend(["\n", ROW_START, row]);
            continue;
        }
        match (last.take(), open.last_mut()) {
            (Some(node), Some((_, body))) => body.push(node),
            (Some(node), None) => node.unfold(&mut each)?,
            (None, _) => {}
        }
        let Some(line) = line else { break };
        if let Some(times) = line.strip_prefix("repeat ").and_then(|it| it.strip_suffix(" times {")?.parse().ok()) {
            ensure!(open.len() < DEPTH, "{}: repeats are nested more than {DEPTH} deep", path.display());
            open.push((times, Vec::new()));
        } else if let Some((times, body)) = open.pop_if(|_| line == "}") {
            last = Some(Node::Repeat(times, body));
        } else if let Some((call, times)) = split_count(line) {
            last = Some(Node::Repeat(times, vec![Node::Entry(call.to_owned())]));
        } else if !line.is_empty() && line != super::FIRST_LINE {
            last = Some(Node::Entry(line.to_owned()));
        }
    }
    ensure!(open.is_empty(), "{}: a repeat lacks its `}}`", path.display());
    Ok(())
}
