//! Pixel buffers. They get storage only when a context attaches.

use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};

use cgltrace_api::gl::*;
use cgltrace_driver::unique_id;

use crate::{Image, Result, Size, Target, ensure};

const FACES: std::ops::RangeInclusive<u32> = GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PBufferSpec {
    pub size: Size,
    pub target: u32,
    pub internal_format: u32,
    pub max_level: i32,
}

pub struct PBuffer {
    id: u64,
    spec: PBufferSpec,
    level: AtomicI32,
    pub target: Arc<Target>,
}

/// The part of a pbuffer that a context draws into.
#[derive(Clone)]
pub struct PBufferBinding {
    pub pbuffer: Arc<PBuffer>,
    pub face: u32,
    pub level: i32,
    pub screen: i32,
}

impl PBufferSpec {
    pub fn check(&self) -> Result<()> {
        let Self { size: Size { width, height }, target, internal_format, max_level } = *self;
        let targets = [GL_TEXTURE_2D, GL_TEXTURE_RECTANGLE, GL_TEXTURE_CUBE_MAP];
        ensure!(targets.contains(&target), kCGLBadEnumeration, "{target:#x} is not a 2D, rectangle or cube map target");
        ensure!(
            [GL_RGB, GL_RGBA].contains(&internal_format),
            kCGLBadEnumeration,
            "{internal_format:#x} is neither GL_RGB nor GL_RGBA"
        );
        ensure!(width > 0 && height > 0, kCGLBadValue, "the size is {width} by {height}, and must be positive");
        ensure!(
            target != GL_TEXTURE_CUBE_MAP || width == height,
            kCGLBadValue,
            "a cube map of {width} by {height} is not square"
        );
        let last = if target == GL_TEXTURE_RECTANGLE { 0 } else { width.max(height).ilog2() as i32 };
        ensure!(
            (0..=last).contains(&max_level),
            kCGLBadValue,
            "max_level is {max_level}, and must be from 0 to {last}"
        );
        Ok(())
    }

    pub fn check_image(&self, (face, level): Image) -> Result<()> {
        let cube = self.target == GL_TEXTURE_CUBE_MAP;
        ensure!(
            if cube { FACES.contains(&face) } else { face == 0 },
            kCGLBadValue,
            "the pbuffer has no face {face:#x}"
        );
        let last = self.max_level;
        ensure!((0..=last).contains(&level), kCGLBadValue, "the level is {level}, and must be from 0 to {last}");
        Ok(())
    }

    pub fn images(&self) -> impl Iterator<Item = Image> + use<> {
        let (faces, last) = (if self.target == GL_TEXTURE_CUBE_MAP { FACES } else { 0..=0 }, self.max_level);
        faces.flat_map(move |face| (0..=last).map(move |level| (face, level)))
    }

    pub fn size_at(&self, level: i32) -> Size {
        Size { width: (self.size.width >> level).max(1), height: (self.size.height >> level).max(1) }
    }
}

impl PBuffer {
    pub fn new(spec: PBufferSpec) -> Result<Arc<Self>> {
        spec.check()?;
        Ok(Arc::new(Self { id: unique_id(), spec, level: spec.max_level.into(), target: Arc::default() }))
    }

    pub fn id(&self) -> u64 {
        self.id
    }

    pub fn spec(&self) -> PBufferSpec {
        self.spec
    }

    /// The level that was attached last, or before that the highest.
    pub fn level(&self) -> i32 {
        self.level.load(Ordering::Relaxed)
    }

    pub fn note_level(&self, level: i32) {
        self.level.store(level, Ordering::Relaxed);
    }
}
