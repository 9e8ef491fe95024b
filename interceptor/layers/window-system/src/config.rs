//! Configs: the pixel formats of the machine that suit a window of a usual X screen.

use std::sync::LazyLock;

use cgltrace_api::cgl::*;
use cgltrace_layer::Result;
use cgltrace_layer::cgl::Format;

use crate::host::{host, refuse};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Config {
    pub is_double: bool,
    pub is_stereo: bool,
    /// Red, green and blue have 8 bits each.
    pub alpha: i32,
    pub depth: i32,
    pub stencil: i32,
    /// Bits a channel.
    pub accum: i32,
    pub aux: i32,
    pub samples: i32,
}

impl Config {
    pub const CHANNEL_BITS: i32 = 8;

    /// The most usual comes first. Asking CGL for each would fill the trace with calls that are not the program's doing.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Config>> = LazyLock::new(|| {
            let mut all = Vec::new();
            (host().unrecorded)(&mut || {
                for config in wishes().filter_map(|wish| wish.nearest().ok().flatten()) {
                    if !all.contains(&config) {
                        all.push(config);
                    }
                }
            });
            if all.is_empty() {
                refuse("CGLChoosePixelFormat", "the machine has no pixel format of 32 bits for a window");
            }
            all
        });
        &ALL
    }

    /// Its position in [`Self::all`], from 1.
    pub fn id(&self) -> i32 {
        Self::all().iter().position(|other| other == self).map_or(0, |at| at as i32 + 1)
    }

    pub fn color_bits(&self) -> i32 {
        3 * Self::CHANNEL_BITS + self.alpha
    }

    pub(crate) fn attributes(&self) -> Vec<(i32, Option<i32>)> {
        let sizes = [
            (kCGLPFADepthSize, self.depth),
            (kCGLPFAStencilSize, self.stencil),
            (kCGLPFAAccumSize, 4 * self.accum),
            (kCGLPFAAuxBuffers, self.aux),
            (kCGLPFASampleBuffers, self.samples.min(1)),
            (kCGLPFASamples, self.samples),
        ];
        let flags = [(kCGLPFADoubleBuffer, self.is_double), (kCGLPFAStereo, self.is_stereo)];
        let mut list = vec![(kCGLPFAColorSize, Some(32)), (kCGLPFAAlphaSize, Some(self.alpha))];
        list.extend(sizes.into_iter().filter(|(_, size)| *size > 0).map(|(name, size)| (name, Some(size))));
        list.extend(flags.into_iter().filter(|(_, is_on)| *is_on).map(|(name, _)| (name, None)));
        list
    }

    /// What the machine gives a program that asks for this.
    fn nearest(&self) -> Result<Option<Self>> {
        let Some(format) = Format::choose(&self.attributes())? else { return Ok(None) };
        let size = |attribute| format.describe(0, attribute);
        let config = Self {
            alpha: size(kCGLPFAAlphaSize)?,
            depth: size(kCGLPFADepthSize)?,
            stencil: size(kCGLPFAStencilSize)?,
            accum: size(kCGLPFAAccumSize)? / 4,
            aux: size(kCGLPFAAuxBuffers)?,
            samples: size(kCGLPFASamples)?,
            ..*self
        };
        Ok((size(kCGLPFAColorSize)? == 32 && [0, Self::CHANNEL_BITS].contains(&config.alpha)).then_some(config))
    }
}

fn wishes() -> impl Iterator<Item = Config> {
    let none = Config::default();
    let extras = [
        none,
        Config { samples: 2, ..none },
        Config { samples: 4, ..none },
        Config { samples: 8, ..none },
        Config { samples: 16, ..none },
        Config { accum: 16, ..none },
        Config { accum: 16, aux: 4, ..none },
        Config { is_stereo: true, ..none },
    ];
    let colors = extras.into_iter().flat_map(|config| [8, 0].map(|alpha| Config { alpha, ..config }));
    let swaps = colors.flat_map(|config| [true, false].map(|is_double| Config { is_double, ..config }));
    let depths = [(24, 8), (24, 0), (16, 0), (32, 0), (0, 0)];
    swaps.flat_map(move |config| depths.map(|(depth, stencil)| Config { depth, stencil, ..config }))
}
