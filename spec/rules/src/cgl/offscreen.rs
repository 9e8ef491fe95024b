//! Off-screen drawables, and the program's memory behind them.

use cgltrace_api::cgl::*;
use cgltrace_format::{Call, Handle, Value};

use super::Model;
use super::drawables::Drawable;
use super::gl::{Buffer, CanvasId, Picture, Precision, compare_pixels};
use super::step::{Step, int};
use crate::judge::Judge;
use crate::rule::{self, RuleId};

/// Only so much of a block, and so many blocks, are followed.
const FOLLOWED_BYTES: usize = 1 << 16;
const FOLLOWED_BLOCKS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Layout {
    memory: Handle,
    width: i32,
    height: i32,
    row_bytes: i32,
    pixel_bytes: Option<i32>,
}

impl Layout {
    /// Whether CGL may write the byte at `offset`.
    fn owns(&self, offset: usize) -> bool {
        let (row, column) = (offset / self.row_bytes as usize, offset % self.row_bytes as usize);
        row < self.height as usize && self.pixel_bytes.is_none_or(|bytes| column < self.width as usize * bytes as usize)
    }
}

#[derive(Default)]
pub(super) struct Memory {
    /// What the program put there and CGL may not change.
    bytes: Vec<Option<u8>>,
    context: Option<Handle>,
    was_attached: bool,
    /// The rows among which CGL has drawn since the program last wrote here.
    rows: Option<Layout>,
    /// What the last flush put there.
    shown: Option<(Layout, Picture, Precision, RuleId)>,
}

impl Model {
    pub(super) fn set_offscreen(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let (width, height, row_bytes) = (int(call, "width")?, int(call, "height")?, int(call, "rowbytes")?);
        let fitting = &[kCGLBadValue, kCGLBadOffScreen];
        step.refuse_somehow(width <= 0 || height <= 0, rule::OFFSCREEN_SIZE_POSITIVE, fitting);
        step.refuse_somehow(
            *call.arg("baseaddr") == Value::Null,
            rule::OFFSCREEN_ADDRESS,
            &[kCGLBadAddress, kCGLBadOffScreen],
        );
        step.excuse(width.max(height) > 1024, &[kCGLBadValue, kCGLBadOffScreen, kCGLBadAlloc]);
        self.may_run_short(step);
        let (handle, _) = self.context(call)?;
        let format = self.format_of(handle)?;
        let unfit = &[kCGLBadOffScreen, kCGLBadDrawable, kCGLBadPixelFormat];
        step.refuse_somehow(!format.request.has(kCGLPFAOffScreen), rule::OFFSCREEN_ATTRIBUTE, unfit);
        let asked = Some(format.request.value(kCGLPFAColorSize)).filter(|bits| matches!(bits, 16 | 32));
        let pixel_bytes =
            format.described(0, kCGLPFAColorSize).or(asked).map(|bits| bits / 8).filter(|&bytes| bytes > 0);
        let too_short = i64::from(row_bytes) < i64::from(width) * i64::from(pixel_bytes.unwrap_or(1));
        step.refuse_somehow(too_short, rule::OFFSCREEN_ROW_BYTES, fitting);
        step.excuse(pixel_bytes.is_none_or(|bytes| row_bytes % bytes != 0 || bytes > 4), fitting);
        let has_choice = format.screens != Some(1);
        step.settle()?;
        let layout = Layout { memory: call.handle("baseaddr")?, width, height, row_bytes, pixel_bytes };
        self.contexts.get_mut(&handle)?.screen.take_if(|_| has_choice);
        self.attach(handle, Drawable::OffScreen(layout), Some((width, height)));
        let memory = self.memories.get_mut(&layout.memory)?;
        if memory.context.is_some() {
            return self.memories.remove(&layout.memory).map(drop);
        }
        (memory.context, memory.was_attached, memory.shown, memory.rows) = (Some(handle), true, None, Some(layout));
        memory.bytes.iter_mut().enumerate().filter(|(at, _)| layout.owns(*at)).for_each(|(_, byte)| *byte = None);
        Some(())
    }

    pub(super) fn get_offscreen(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let (why, sizes, memory) = match self.context(call)?.1.drawable {
            Drawable::OffScreen(it) => (rule::OFFSCREEN_REPORTED, [it.width, it.height, it.row_bytes], Some(it.memory)),
            Drawable::Unknown => return None,
            _ => (rule::OFFSCREEN_NONE_ATTACHED, [0; 3], None),
        };
        step.settle()?;
        for (name, size) in ["width", "height", "rowbytes"].into_iter().zip(sizes) {
            step.output(why, name, size);
        }
        step.handle_is(why, call.arg("baseaddr"), memory);
        Some(())
    }

    fn memory_of(&mut self, context: Handle) -> Option<(Layout, &mut Memory)> {
        let Drawable::OffScreen(layout) = self.contexts.get(&context)?.drawable else { return None };
        Some((layout, self.memories.get_mut(&layout.memory)?))
    }

    /// The context has drawn, so its memory may or may not show that yet.
    pub(super) fn touch_memory(&mut self, context: Handle) -> Option<()> {
        self.memory_of(context)?.1.shown = None;
        Some(())
    }

    /// The context has flushed, so its memory shows the front buffer.
    pub(super) fn show_in_memory(&mut self, context: Handle, why: RuleId) -> Option<()> {
        let precision = Precision::of(self.format_of(context)?);
        let front = self.gl.picture(CanvasId::OffScreen(context), (0, 0, Buffer::Front), context).cloned();
        let (layout, memory) = self.memory_of(context)?;
        let why =
            memory.shown.as_ref().map(|shown| shown.3).filter(|it| *it != rule::OFFSCREEN_AT_FLUSH).unwrap_or(why);
        memory.shown = front.map(|front| (layout, front, precision, why));
        Some(())
    }

    pub(super) fn leave_memory(&mut self, context: Handle) -> Option<()> {
        let (_, memory) = self.memory_of(context)?;
        memory.context = None;
        memory.shown.as_mut().filter(|shown| shown.3 != rule::OFFSCREEN_AT_FLUSH)?.3 = rule::OFFSCREEN_LEFT_ALONE;
        Some(())
    }

    pub(super) fn write_memory(&mut self, call: &Call) -> Option<()> {
        let (handle, data) = (call.handle("memory")?, call.arg("data").as_bytes()?);
        let offset = usize::try_from(call.int("offset")?).ok()?;
        let drawing =
            self.contexts.iter().find(|(_, it)| matches!(it.drawable, Drawable::OffScreen(it) if it.memory == handle));
        if let Some((&context, _)) = drawing {
            // Whether the renderer sees such a write is its own affair.
            self.gl.blur(CanvasId::OffScreen(context));
            return self.memories.remove(&handle).map(drop);
        }
        if offset.saturating_add(data.len()) > FOLLOWED_BYTES || self.memories.len() >= FOLLOWED_BLOCKS {
            return self.memories.remove(&handle).map(drop);
        }
        let memory = self.memories.entry(handle).or_default();
        (memory.shown, memory.rows) = (None, None);
        memory.bytes.resize(memory.bytes.len().max(offset + data.len()), None);
        memory.bytes[offset..].iter_mut().zip(data).for_each(|(byte, &written)| *byte = Some(written));
        Some(())
    }

    pub(super) fn read_memory(&mut self, judge: &mut Judge) -> Option<()> {
        let call = judge.call;
        let memory = self.memories.get(&call.handle("memory")?).filter(|memory| memory.was_attached)?;
        let (data, offset) = (call.arg("data").as_bytes()?, usize::try_from(call.int("offset")?).ok()?);
        let kept = memory
            .bytes
            .iter()
            .enumerate()
            .skip(offset)
            .zip(data)
            .filter_map(|((at, kept), &read)| Some((at, (*kept)?, read)));
        let end = memory.rows.map_or(0, |rows| rows.row_bytes as usize * rows.height as usize);
        let (padding, rest): (Vec<_>, Vec<_>) = kept.partition(|(at, ..)| *at < end);
        let why = if memory.context.is_some() { rule::OFFSCREEN_BOUNDS } else { rule::OFFSCREEN_LEFT_ALONE };
        for (why, kept) in [(rule::OFFSCREEN_PADDING, padding), (why, rest)].into_iter().filter(|it| !it.1.is_empty()) {
            let (at, written, read) = kept.into_iter().find(|(_, written, read)| written != read).unwrap_or_default();
            judge.check(why, written == read, || {
                (format!("byte {at} = {written}, as the program left it"), read.to_string())
            });
        }
        let (layout, picture, precision, why) = memory.shown.as_ref()?;
        let (pixel_bytes, size) = (layout.pixel_bytes? as usize, (layout.width, layout.height));
        let in_row = |x: i32, row: i32| {
            let at = row as usize * layout.row_bytes as usize + x as usize * pixel_bytes;
            unpack(data.get(at.checked_sub(offset)?..)?.get(..pixel_bytes)?)
        };
        let (expected, from_top) = (|x, y| picture.at(x, y), |x, y| in_row(x, layout.height - 1 - y));
        // No document says which row comes first, so the pixels count if they are right either way up.
        let is_from_top = precision.agrees(size, expected, from_top);
        if !is_from_top && precision.agrees(size, expected, in_row) {
            compare_pixels(judge, *why, size, *precision, expected, in_row);
        } else {
            compare_pixels(judge, *why, size, *precision, expected, from_top);
        }
        if is_from_top || precision.agrees(size, expected, in_row) {
            compare_pixels(judge, rule::OFFSCREEN_TOP_ROW_FIRST, size, *precision, expected, from_top);
        }
        Some(())
    }
}

/// RGBA from ARGB 8888 or 1555 in the byte order of every machine that traces come from.
fn unpack(bytes: &[u8]) -> Option<[u8; 4]> {
    match *bytes {
        [blue, green, red, alpha] => Some([red, green, blue, alpha]),
        [low, high] => {
            let word = u32::from(u16::from_le_bytes([low, high]));
            let channel = |shift: u32| ((word >> shift & 31) * 255 / 31) as u8;
            Some([channel(10), channel(5), channel(0), 255])
        }
        _ => None,
    }
}
