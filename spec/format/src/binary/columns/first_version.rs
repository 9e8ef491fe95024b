//! The call blocks of format version 1.
//!
//! First the number of records and their tags, as a plane of low bytes and one of high bytes. Then, for each tag in
//! ascending order, the bodies of its records: each word less the same word of the body before, split into one plane
//! for every byte. General records come last, whole, each after its length in two bytes.

use super::SHORT;
use crate::binary::block::Fault;
use crate::binary::record::{self, GENERAL, body_words};

/// The bodies of one tag, as they are in the block.
struct Planes<'a> {
    bytes: &'a [u8],
    rows: usize,
    row: usize,
    /// The body before.
    last: Vec<u32>,
}

/// The records of a block, one after the other.
pub fn records(contents: &[u8]) -> Result<Vec<u32>, Fault> {
    let (count, rest) = contents.split_first_chunk().ok_or(SHORT)?;
    let count = u32::from_le_bytes(*count) as usize;
    let (tags, mut rest) = rest.split_at_checked(count * 2).ok_or(SHORT)?;
    let tags = || tags[..count].iter().zip(&tags[count..]).map(|(low, high)| u16::from_le_bytes([*low, *high]));
    let mut by_tag = vec![0_u32; 1 << 16];
    tags().for_each(|tag| by_tag[usize::from(tag)] += 1);
    let mut columns = Vec::new();
    for (tag, place) in (0..=u16::MAX).zip(&mut by_tag).filter(|(_, rows)| **rows > 0) {
        let width = body_words(tag.into()).ok_or_else(|| record::unknown_function(tag))?;
        let rows = std::mem::replace(place, columns.len() as u32) as usize;
        let bytes = rest.split_off(..rows * width * 4).ok_or(SHORT)?;
        columns.push(Planes { bytes, rows, row: 0, last: vec![0; width] });
    }
    let mut log = Vec::with_capacity(contents.len() / 2);
    for tag in tags() {
        if tag == GENERAL {
            general(&mut rest, &mut log).ok_or("a record runs past the end of its block")?;
            continue;
        }
        let Planes { bytes, rows, row, last } = &mut columns[by_tag[usize::from(tag)] as usize];
        log.push(tag.into());
        for (field, last) in last.iter_mut().enumerate() {
            *last =
                last.wrapping_add(u32::from_le_bytes([0, 1, 2, 3].map(|at| bytes[(field * 4 + at) * *rows + *row])));
            log.push(*last);
        }
        *row += 1;
    }
    Ok(log)
}

fn general(rest: &mut &[u8], log: &mut Vec<u32>) -> Option<()> {
    let len = u16::from_le_bytes(*rest.split_off(..2)?.first_chunk()?);
    log.push(u32::from(GENERAL) | u32::from(len) << 16);
    let words = rest.split_off(..usize::from(len))?.chunks(4);
    log.extend(words.map(|bytes| bytes.iter().rev().fold(0, |word, byte| word << 8 | u32::from(*byte))));
    Some(())
}
