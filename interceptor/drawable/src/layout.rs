//! Which buffers a drawable has, and how large they may be.

use cgltrace_machine::ColorMode;

use crate::{Result, Size, ensure};

/// The longest side that any drawable may have.
pub(crate) const MAX_SIDE: i32 = 16_384;

/// The buffers of a drawable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub color: ColorMode,
    pub double: bool,
    pub stereo: bool,
    pub aux: i32,
    pub aux_depth_stencil: bool,
    pub depth: i32,
    pub stencil: i32,
    pub accum: Option<ColorMode>,
    pub samples: i32,
}

/// A renderer, with the buffers that it provides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Screen {
    /// Its position in the machine.
    pub renderer: usize,
    pub layout: Layout,
}

pub fn check_size(Size { width, height }: Size) -> Result<()> {
    let allowed = 1..=MAX_SIDE;
    ensure!(
        allowed.contains(&width) && allowed.contains(&height),
        kCGLBadValue,
        "the size is {width} by {height}, and each side must be from 1 to {MAX_SIDE}"
    );
    Ok(())
}
