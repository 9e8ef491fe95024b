//! An attribute list, and which renderers can satisfy it.

use std::collections::BTreeMap;
use std::ops::Range;

use cgltrace_api::{Group, cgl::*};

use super::modes::{self, Mode};
use super::renderers::Renderer;
use super::step::is_member;

/// Apple's frameworks pass attributes of their own from this range.
const PRIVATE: Range<i32> = 1200..1300;

/// The attributes that only a renderer with the property of the same number satisfies.
pub(super) const RENDERER_FLAGS: [i32; 9] = [
    kCGLPFAOffScreen,
    kCGLPFAFullScreen,
    kCGLPFAAccelerated,
    kCGLPFARobust,
    kCGLPFABackingStore,
    kCGLPFAMPSafe,
    kCGLPFAWindow,
    kCGLPFAMultiScreen,
    kCGLPFACompliant,
];

#[derive(Clone, Default)]
pub(super) struct Request {
    pub(super) list: Vec<i32>,
    values: BTreeMap<i32, i32>,
    pub(super) has_unknown: bool,
    pub(super) has_private: bool,
    /// It gives one attribute two values, or lacks its end; nothing says what that means.
    pub(super) is_unclear: bool,
}

impl Request {
    pub(super) fn parse(list: Vec<i32>) -> Self {
        let take_value = Group::named("CGLPixelFormatAttribute").map_or(&[][..], |group| group.take_value);
        let mut request = Self::default();
        let mut items = list.iter().copied();
        while let Some(attribute) = items.next().filter(|&attribute| attribute != 0) {
            let value = if take_value.contains(&attribute.into()) { items.next() } else { Some(1) };
            request.has_private |= PRIVATE.contains(&attribute);
            request.has_unknown |= !PRIVATE.contains(&attribute) && !is_member("CGLPixelFormatAttribute", attribute);
            let earlier = request.values.insert(attribute, value.unwrap_or(0));
            request.is_unclear |= value.is_none() || earlier.is_some_and(|earlier| Some(earlier) != value);
        }
        Self { list, ..request }
    }

    pub(super) fn given(&self, attribute: i32) -> Option<i32> {
        self.values.get(&attribute).copied()
    }

    pub(super) fn value(&self, attribute: i32) -> i32 {
        self.given(attribute).unwrap_or(0)
    }

    /// Whether the list has a Boolean attribute, or implies it.
    pub(super) fn has(&self, attribute: i32) -> bool {
        let given = |attribute| self.values.contains_key(&attribute);
        given(attribute)
            || match attribute {
                kCGLPFAClosestPolicy => given(kCGLPFAOffScreen),
                kCGLPFASingleRenderer => given(kCGLPFAFullScreen),
                kCGLPFAWindow => !given(kCGLPFAOffScreen) && !given(kCGLPFAFullScreen),
                kCGLPFACompliant => !given(kCGLPFAAllRenderers),
                _ => false,
            }
    }

    pub(super) fn profile(&self) -> i32 {
        self.given(kCGLPFAOpenGLProfile).unwrap_or(kCGLOGLPVersion_Legacy)
    }

    pub(super) fn is_core(&self) -> bool {
        self.profile() != kCGLOGLPVersion_Legacy
    }

    /// A triple buffer includes a back buffer, though no document says whether it implies the attribute.
    pub(super) fn double_buffered(&self) -> Option<bool> {
        let double = self.has(kCGLPFADoubleBuffer);
        (!self.is_unclear && (double || !self.has(kCGLPFATripleBuffer))).then_some(double)
    }

    pub(super) fn has_negative(&self) -> bool {
        let is_amount = |attribute: i32| {
            !matches!(attribute, kCGLPFADisplayMask | kCGLPFAOpenGLProfile | kCGLPFAVirtualScreenCount)
        };
        self.values.iter().any(|(&attribute, &value)| value < 0 && is_amount(attribute))
    }

    /// Whether it asks a core profile for something that only the legacy one has.
    pub(super) fn mixes_profiles(&self) -> bool {
        let legacy = [
            kCGLPFAAuxBuffers,
            kCGLPFAAccumSize,
            kCGLPFAOffScreen,
            kCGLPFAFullScreen,
            kCGLPFAPBuffer,
            kCGLPFARemotePBuffer,
        ];
        self.is_core() && legacy.iter().any(|&attribute| self.value(attribute) != 0)
    }

    /// The colour modes of `renderer` that are of the kind asked for.
    pub(super) fn colors(&self, renderer: &Renderer) -> Option<Vec<Mode>> {
        let mut colors = modes::colors(renderer.get(kCGLRPColorModes)?);
        colors.retain(|mode| mode.float == self.has(kCGLPFAColorFloat));
        Some(colors)
    }

    /// Whether `renderer` is considered. `None` where a property is not known, or the documents leave a choice.
    pub(super) fn admits(&self, renderer: &Renderer) -> Option<bool> {
        let mut tests: Vec<Option<bool>> =
            RENDERER_FLAGS.iter().filter(|&&flag| self.has(flag)).map(|&flag| renderer.is(flag)).collect();
        let has_mode = |bit: i32| renderer.get(kCGLRPBufferModes).map(|modes| modes & bit != 0);
        tests.push(
            self.double_buffered().and_then(|it| has_mode(if it { kCGLDoubleBufferBit } else { kCGLSingleBufferBit })),
        );
        tests.push(has_mode(if self.has(kCGLPFAStereo) { kCGLStereoscopicBit } else { kCGLMonoscopicBit }));
        tests.push(self.admits_sizes(renderer));
        if self.has(kCGLPFAAcceleratedCompute) {
            tests.push(renderer.is(kCGLRPAcceleratedCompute));
        }
        if !renderer.is_online() && !self.has(kCGLPFAAllowOfflineRenderers) {
            let named = self.has(kCGLPFARendererID) || self.has(kCGLPFAAllRenderers);
            tests.push((!named && !self.has(kCGLPFASupportsAutomaticGraphicsSwitching)).then_some(false));
        }
        if self.is_core() {
            tests.push(renderer.get(kCGLRPMajorGLVersion).map(|major| major >= self.profile() >> 12));
        }
        tests.push(self.meets_preferences(renderer).then_some(true));
        if tests.contains(&Some(false)) { Some(false) } else { tests.iter().all(Option::is_some).then_some(true) }
    }

    fn admits_sizes(&self, renderer: &Renderer) -> Option<bool> {
        let (colors, color) = (self.colors(renderer)?, self.value(kCGLPFAColorSize));
        let exact = |mode: &Mode| (mode.used..=mode.size).contains(&color);
        if colors.is_empty() || (self.has(kCGLPFAOffScreen) && color != 0 && !colors.iter().any(exact)) {
            return Some(false);
        }
        let accums = modes::colors(renderer.get(kCGLRPAccumModes)?);
        let depths = modes::depths(renderer.get(kCGLRPDepthModes)?);
        let reaches =
            |modes: &[Mode], attribute| self.value(attribute) <= modes.iter().map(|it| it.size).max().unwrap_or(0);
        let large_enough = reaches(&colors, kCGLPFAColorSize)
            && reaches(&depths, kCGLPFADepthSize)
            && reaches(&accums, kCGLPFAAccumSize);
        Some(large_enough || !self.has(kCGLPFAMinimumPolicy))
    }

    /// The reference says "preferred" of these, so a renderer that falls short may be taken or not.
    fn meets_preferences(&self, renderer: &Renderer) -> bool {
        let within = |attribute, most: Option<i32>| self.value(attribute) <= most.unwrap_or(0);
        let stencil = renderer.get(kCGLRPStencilModes).and_then(|flags| Some(modes::depths(flags).last()?.size));
        let alpha = self.colors(renderer).and_then(|colors| colors.iter().map(|mode| mode.alpha).max());
        let mask = self.value(kCGLPFADisplayMask);
        let unsure = [kCGLPFARemotePBuffer, kCGLPFAAuxDepthStencil, kCGLPFATripleBuffer, kCGLPFABackingVolatile];
        let plain_memory = matches!(self.value(kCGLPFAColorSize), 0 | 16 | 32) && !self.has(kCGLPFAColorFloat);
        within(kCGLPFAAuxBuffers, renderer.get(kCGLRPMaxAuxBuffers))
            && within(kCGLPFASampleBuffers, renderer.get(kCGLRPMaxSampleBuffers))
            && within(kCGLPFASamples, renderer.get(kCGLRPMaxSamples))
            && within(kCGLPFAStencilSize, stencil)
            && (within(kCGLPFAAlphaSize, alpha) || !self.has(kCGLPFAMinimumPolicy))
            && (self.value(kCGLPFAAccumSize) == 0 || renderer.get(kCGLRPAccumModes).is_some_and(|it| it > kCGL0Bit))
            && (self.given(kCGLPFADisplayMask).is_none()
                || (mask != 0 && renderer.get(kCGLRPDisplayMask).is_some_and(|own| mask & !own == 0)))
            && self.given(kCGLPFARendererID).is_none_or(|id| renderer.has_id(id))
            && (plain_memory || !self.has(kCGLPFAOffScreen))
            && !unsure.iter().any(|&attribute| self.has(attribute))
            && !self.mixes_profiles()
            && !self.has_private
            && !self.is_unclear
    }
}
