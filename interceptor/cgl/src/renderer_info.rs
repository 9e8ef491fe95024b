//! What `CGLQueryRendererInfo` and `CGLDescribeRenderer` tell of a machine's renderers.

use std::sync::Arc;

use cgltrace_api::cgl;
use cgltrace_drawable::{Result, error, index, require_window_server};
use cgltrace_machine::{ColorMode, Feature, Machine, Renderer};

pub struct RendererInfo {
    machine: Arc<Machine>,
    /// Positions in the machine.
    renderers: Vec<usize>,
}

impl RendererInfo {
    /// The renderers of the displays in the mask, if it names any. A mask of all ones includes offline renderers.
    pub fn query(machine: &Arc<Machine>, display_mask: u32) -> Result<Option<Self>> {
        require_window_server(machine)?;
        let displays = display_mask & machine.display_mask();
        let wanted = |renderer: &Renderer| display_mask == u32::MAX || renderer.display_mask & displays != 0;
        let all = &machine.renderers;
        let renderers: Vec<usize> = (0..all.len()).filter(|&at| wanted(&all[at])).collect();
        Ok((!renderers.is_empty()).then(|| Self { machine: machine.clone(), renderers }))
    }

    pub fn count(&self) -> i32 {
        self.renderers.len() as i32
    }

    pub fn describe(&self, number: i32, property: i32) -> Result<i32> {
        let position = self.renderers[index("renderer", number, self.renderers.len())?];
        let renderer = &self.machine.renderers[position];
        let value = match property {
            cgl::kCGLRPRendererCount => Some(self.count()),
            cgl::kCGLRPRegistryIDLow => Some(if renderer.has(Feature::Accelerated) { position as i32 + 1 } else { 0 }),
            cgl::kCGLRPRegistryIDHigh => Some(renderer.has(Feature::Accelerated).into()),
            _ => capability(renderer, property).map(i32::from).or_else(|| quantity(renderer, property)),
        };
        value.ok_or_else(|| error!(kCGLBadProperty, "{property} is not a renderer property"))
    }
}

fn capability(renderer: &Renderer, property: i32) -> Option<bool> {
    Some(match property {
        cgl::kCGLRPOffScreen => renderer.has(Feature::OffScreen),
        cgl::kCGLRPFullScreen => renderer.has(Feature::FullScreen),
        cgl::kCGLRPWindow => renderer.has(Feature::Window),
        cgl::kCGLRPAccelerated | cgl::kCGLRPGPUVertProcCapable | cgl::kCGLRPGPUFragProcCapable => {
            renderer.has(Feature::Accelerated)
        }
        cgl::kCGLRPAcceleratedCompute => renderer.has(Feature::Compute),
        cgl::kCGLRPBackingStore => renderer.has(Feature::BackingStore),
        cgl::kCGLRPMultiScreen => renderer.has(Feature::MultiScreen),
        cgl::kCGLRPSampleAlpha => renderer.has(Feature::SampleAlpha),
        cgl::kCGLRPRemovable => renderer.has(Feature::Removable),
        cgl::kCGLRPCompliant => !renderer.has(Feature::NonCompliant),
        cgl::kCGLRPRobust => renderer.is_robust(),
        cgl::kCGLRPOnline => renderer.is_online(),
        cgl::kCGLRPMPSafe => true,
        _ => return None,
    })
}

fn quantity(renderer: &Renderer, property: i32) -> Option<i32> {
    let flag = |feature, bit| if renderer.has(feature) { bit } else { 0 };
    let megabytes = i64::from(renderer.video_memory_mb);
    Some(match property {
        cgl::kCGLRPRendererID => renderer.id,
        cgl::kCGLRPDisplayMask => renderer.display_mask as i32,
        cgl::kCGLRPBufferModes => {
            let optional =
                flag(Feature::Stereo, cgl::kCGLStereoscopicBit) | flag(Feature::TripleBuffer, cgl::kCGLTripleBufferBit);
            cgl::kCGLMonoscopicBit | cgl::kCGLSingleBufferBit | cgl::kCGLDoubleBufferBit | optional
        }
        cgl::kCGLRPColorModes => color_flags(&renderer.color_modes),
        cgl::kCGLRPAccumModes => color_flags(&renderer.accum_modes),
        cgl::kCGLRPDepthModes => depth_flags(&renderer.depth_bits),
        cgl::kCGLRPStencilModes => depth_flags(&renderer.stencil_bits),
        cgl::kCGLRPMaxAuxBuffers => renderer.aux_buffers,
        cgl::kCGLRPMaxSampleBuffers => i32::from(!renderer.samples.is_empty()),
        cgl::kCGLRPMaxSamples => renderer.samples.iter().copied().max().unwrap_or(0),
        cgl::kCGLRPSampleModes => {
            flag(Feature::Supersample, cgl::kCGLSupersampleBit) | flag(Feature::Multisample, cgl::kCGLMultisampleBit)
        }
        cgl::kCGLRPVideoMemory | cgl::kCGLRPTextureMemory => i32::try_from(megabytes << 20).unwrap_or(i32::MAX),
        cgl::kCGLRPVideoMemoryMegabytes | cgl::kCGLRPTextureMemoryMegabytes => megabytes.try_into().unwrap_or(i32::MAX),
        cgl::kCGLRPMajorGLVersion => renderer.gl_major,
        _ => return None,
    })
}

fn color_flags(modes: &[ColorMode]) -> i32 {
    modes.iter().fold(0, |flags, mode| flags | mode.bit())
}

fn depth_flags(sizes: &[i32]) -> i32 {
    const FLAGS: [(i32, i32); 4] =
        [(8, cgl::kCGL8Bit), (16, cgl::kCGL16Bit), (24, cgl::kCGL24Bit), (32, cgl::kCGL32Bit)];
    FLAGS.iter().filter(|(size, _)| sizes.contains(size)).fold(cgl::kCGL0Bit, |flags, (_, flag)| flags | flag)
}
