//! The renderer that the local driver is.

use cgltrace_api::{cgl, gl::*};
use cgltrace_drawable::{Result, Service, Size, color_format};
use cgltrace_driver::{Driver, ShareGroup, threads};
use cgltrace_machine::{ColorMode, Feature, Machine, Renderer};

/// EGL tells neither whether a device is a GPU nor how much memory it has, so Mesa's software renderers are known
/// by name, and every renderer draws on the machine's system memory.
const SOFTWARE_NAMES: [&str; 3] = ["llvmpipe", "softpipe", "Software Rasterizer"];

pub(crate) fn host_renderer(machine: &Machine) -> Result<Renderer> {
    let driver = Driver::get(machine.device)?;
    let gl = driver.gl();
    let legacy = driver.create_context(false, None)?;
    let (name, max_samples) = threads::aside(driver, &legacy, || (gl.string(GL_RENDERER), gl.int(GL_MAX_SAMPLES)))?;
    let gl_major = match driver.create_context(true, None) {
        Ok(core) => threads::aside(driver, &core, || gl.int(GL_MAJOR_VERSION).min(4))?,
        Err(_) => 2,
    };
    let accelerated = !SOFTWARE_NAMES.iter().any(|software| name.contains(software));
    let mut features =
        vec![Feature::Window, Feature::FullScreen, Feature::OffScreen, Feature::PBuffer, Feature::BackingStore];
    features.extend(accelerated.then_some(Feature::Accelerated));
    features.extend((max_samples >= 4).then_some(Feature::Multisample));
    let group = ShareGroup::new(driver);
    group.open_hidden(&legacy)?;
    Ok(Renderer {
        name,
        id: if accelerated { cgl::kCGLRendererMesa3DFXID } else { cgl::kCGLRendererGenericFloatID },
        display_mask: machine.display_mask(),
        features,
        color_modes: color_modes(&group)?,
        samples: [4, 8, 16].into_iter().filter(|&samples| samples <= max_samples).collect(),
        gl_major,
        ..Renderer::default()
    })
}

/// The usual modes, as far as the driver can draw into them.
fn color_modes(group: &ShareGroup) -> Result<Vec<ColorMode>> {
    use ColorMode::*;
    Service::run(group, |service| {
        let works = |mode: &ColorMode| {
            service.allocate(color_format(*mode), 0, Size { width: 1, height: 1 }).map(|it| service.free(it)).is_ok()
        };
        [RGB555, ARGB1555, RGB888, ARGB8888, RGBAFloat64, RGBAFloat128].into_iter().filter(works).collect()
    })
}
