//! The accumulation buffer. Framebuffer objects have none, so it lives in memory.

use crate::{Packing, Rect, Result, Store};

#[derive(Clone, Copy)]
pub enum AccumOp {
    Clear([f32; 4]),
    Load(f32),
    Accumulate(f32),
    Add(f32),
    Multiply(f32),
    Return(f32),
}

/// The GL state that an operation obeys.
pub struct Region {
    pub scissor: Option<Rect>,
    pub read_slot: Option<u32>,
    pub draw_slots: Vec<u32>,
    pub color_mask: [bool; 4],
}

impl Store {
    pub fn accumulate(&self, op: AccumOp, region: &Region) -> Result<()> {
        self.touch();
        self.serve(|service, view, accum| {
            let size = view.shape.size;
            let Some(area) = region.scissor.unwrap_or(size.into()).intersect(size.into()) else { return Ok(()) };
            accum.resize(size.area(), [0.0; 4]);
            let rows = accum.chunks_mut(size.width as usize).skip(area.y as usize).take(area.height as usize);
            let values = rows.flat_map(|row| row[area.x as usize..][..area.width as usize].as_flattened_mut());
            let colors = match (op, region.read_slot) {
                (AccumOp::Return(scale), _) => {
                    let pixels: Vec<u8> = values.flat_map(|value| (*value * scale).to_ne_bytes()).collect();
                    for &slot in &region.draw_slots {
                        service.write(view.color(slot)?, area, Packing::FLOAT, &pixels, region.color_mask);
                    }
                    return Ok(());
                }
                (AccumOp::Load(_) | AccumOp::Accumulate(_), Some(slot)) => {
                    service.read(view.color(slot)?, area, Packing::FLOAT)?
                }
                _ => Vec::new(),
            };
            let limit = if view.shape.layout.accum.is_some_and(|mode| mode.is_float()) { f32::MAX } else { 1.0 };
            let (colors, _) = colors.as_chunks();
            for (at, value) in values.enumerate() {
                let color = colors.get(at).map_or(0.0, |bytes| f32::from_ne_bytes(*bytes));
                *value = op.apply(*value, color, at % 4).clamp(-limit, limit);
            }
            Ok(())
        })
    }
}

impl AccumOp {
    fn apply(self, value: f32, color: f32, channel: usize) -> f32 {
        match self {
            Self::Clear(clear) => clear[channel],
            Self::Load(scale) => color * scale,
            Self::Accumulate(scale) => value + color * scale,
            Self::Add(offset) => value + offset,
            Self::Multiply(scale) => value * scale,
            Self::Return(_) => value,
        }
    }
}
