//! Makes blocks of records.

use super::guess::Guess;
use super::table::Table;
use crate::binary::block::Fault;
use crate::binary::record::THREAD;

/// A reader that seeks starts at the head of a chain, and the head's first frame has none before it to be guessed from.
/// A chain ends once it has both this many frames and this many words, or at the most words.
const CHAIN_FRAMES: u32 = 48;
const CHAIN_WORDS: usize = 1 << 18;
const MOST_CHAIN_WORDS: usize = 3 << 20;
const MOST_CHAIN_COLUMNS: usize = 8192;

/// What a run of records held.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub calls: u32,
    pub swaps: u32,
    /// The words that were taken: whole records only.
    pub words: usize,
    /// Whether the block builds on the one before.
    pub continues: bool,
}

#[derive(Default)]
pub struct Encoder {
    table: Table,
    may_continue: bool,
    left: Vec<u32>,
    planes: [Vec<u8>; 4],
    /// Each block starts by naming its thread, so that a reader can start there.
    pub thread: u32,
}

impl Encoder {
    /// Rearranges the whole records at the start of `log` into `out`. A block without calls must not be written.
    pub fn encode(&mut self, log: &[u32], out: &mut Vec<u8>) -> Result<Tally, Fault> {
        let continues = std::mem::take(&mut self.may_continue);
        self.table.start_block(continues);
        let (known, frames) = (self.table.columns.len(), self.table.frames);
        self.table.fill(&[THREAD.into(), self.thread])?;
        let words = self.table.fill(log)?;
        let Table { columns, order, .. } = &self.table;
        // The first record of every chain names a thread.
        self.thread = columns[0].words.last().copied().unwrap_or(0);
        let calls = (order.len() - columns[0].rows.len()) as u32;

        out.clear();
        out.extend([order.len(), columns.len() - known].into_iter().flat_map(|count| (count as u32).to_le_bytes()));
        for column in &columns[known..] {
            out.extend(column.first.to_le_bytes());
            out.push(column.ends_frame.into());
        }
        out.extend(order.iter().map(|number| *number as u8));
        if columns.len() > 256 {
            out.extend(order.iter().map(|number| (number >> 8) as u8));
        }
        let looks_back = self.write_bodies(out);

        let (size, all_frames) = (self.table.size(), self.table.frames);
        let is_long = size >= CHAIN_WORDS && (all_frames >= CHAIN_FRAMES || (all_frames >= 3 && !looks_back));
        self.may_continue =
            calls > 0 && !is_long && size < MOST_CHAIN_WORDS && self.table.columns.len() < MOST_CHAIN_COLUMNS;
        Ok(Tally { calls, swaps: all_frames - frames, words, continues })
    }

    /// Answers whether a guess from an earlier frame was of use.
    fn write_bodies(&mut self, out: &mut Vec<u8>) -> bool {
        let (columns, mut looks_back) = (&self.table.columns, false);
        self.planes.iter_mut().for_each(Vec::clear);
        for column in columns.iter().filter(|column| !column.rows.is_empty() && !column.is_verbatim()) {
            let samples = Guess::samples(column);
            for field in 0..column.width {
                let guess = Guess::best(column, field, &samples);
                looks_back |= matches!(guess, Guess::FrameBefore | Guess::Motion);
                guess.take_out(column, field, &mut self.left);
                let (bits, mut described) = (self.left.iter().fold(0, |bits, left| bits | left), (guess as u8) << 4);
                for (at, plane) in self.planes.iter_mut().enumerate().filter(|(at, _)| (bits >> (8 * at)) as u8 != 0) {
                    described |= 1 << at;
                    plane.extend(self.left.iter().map(|left| (left >> (8 * at)) as u8));
                }
                out.push(described);
            }
        }
        for column in columns.iter().filter(|column| column.is_verbatim()) {
            out.extend(column.words[column.rows.start * column.width..].iter().flat_map(|word| word.to_le_bytes()));
        }
        self.planes.iter().rev().for_each(|plane| out.extend_from_slice(plane));
        looks_back
    }
}
