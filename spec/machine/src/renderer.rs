//! A renderer: what it can do, and for which displays.

use serde::{Deserialize, Serialize};

use crate::{ColorMode, Gl};

/// Something that a renderer has or lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Feature {
    Accelerated,
    Compute,
    Window,
    FullScreen,
    OffScreen,
    PBuffer,
    BackingStore,
    Stereo,
    TripleBuffer,
    Multisample,
    Supersample,
    SampleAlpha,
    MultiScreen,
    Removable,
    /// Chosen only with `kCGLPFAAllRenderers`.
    NonCompliant,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Renderer {
    pub name: String,
    pub id: i32,
    /// The displays that it drives. A renderer that drives none is offline.
    pub display_mask: u32,
    pub features: Vec<Feature>,
    pub color_modes: Vec<ColorMode>,
    pub accum_modes: Vec<ColorMode>,
    /// The sizes that it has besides none; likewise for stencil buffers and samples.
    pub depth_bits: Vec<i32>,
    pub stencil_bits: Vec<i32>,
    pub samples: Vec<i32>,
    pub aux_buffers: i32,
    /// What its drawables may take together. With none it draws in system memory, and is robust.
    pub video_memory_mb: u32,
    /// The major version of its best profile: 2 has no core profile, 3 has 3.3 and 4 has 4.1.
    pub gl_major: i32,
    /// What its GL has and refuses. Without this it has all that libcgl and the driver can do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gl: Option<Gl>,
}

impl Default for Renderer {
    fn default() -> Self {
        Self {
            name: "Software".to_owned(),
            id: 0x0102_0400,
            display_mask: 1,
            features: vec![Feature::Window, Feature::PBuffer, Feature::BackingStore],
            color_modes: vec![ColorMode::RGB888, ColorMode::ARGB8888],
            accum_modes: Vec::new(),
            depth_bits: vec![16, 24, 32],
            stencil_bits: vec![8],
            samples: Vec::new(),
            aux_buffers: 0,
            video_memory_mb: 0,
            gl_major: 4,
            gl: None,
        }
    }
}

impl Renderer {
    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub fn is_online(&self) -> bool {
        self.display_mask != 0
    }

    /// Whether it cannot run out of video memory.
    pub fn is_robust(&self) -> bool {
        self.video_memory_mb == 0
    }
}
