//! The local driver: the renderer that it is, and how much of another it can stand for.

use cgltrace_api::{cgl, gl::*};
use cgltrace_drawable::{Result, Service, Size, color_format};
use cgltrace_driver::{Driver, ShareGroup, threads};
use cgltrace_machine::{ColorMode, Feature, Machine, Renderer};

/// EGL tells neither whether a device is a GPU nor how much memory it has, so Mesa's software renderers are known
/// by name, and every renderer draws on the machine's system memory.
const SOFTWARE_NAMES: [&str; 3] = ["llvmpipe", "softpipe", "Software Rasterizer"];

pub(crate) fn host_renderer(machine: &Machine) -> Result<Renderer> {
    let driver = Driver::get(machine.device)?;
    let (name, gl_major, max_samples) = reach(machine)?;
    let accelerated = !SOFTWARE_NAMES.iter().any(|software| name.contains(software));
    let mut features =
        vec![Feature::Window, Feature::FullScreen, Feature::OffScreen, Feature::PBuffer, Feature::BackingStore];
    features.extend(accelerated.then_some(Feature::Accelerated));
    features.extend((max_samples >= 4).then_some(Feature::Multisample));
    let group = ShareGroup::new(driver);
    group.open_hidden(&driver.create_context(false, None)?)?;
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

/// Takes from the machine's renderers the GL versions and the samples that the driver cannot give, and says what went.
/// A driver that does not start changes nothing: the first context will report it.
pub(crate) fn fit_to_driver(machine: &mut Machine) {
    let Ok((name, gl_major, max_samples)) = reach(machine) else { return };
    let mut lost = Vec::new();
    if machine.renderers.iter().any(|renderer| renderer.gl_major > gl_major) {
        lost.push(if gl_major == 3 { "no GL 4" } else { "no core profile" });
    }
    if max_samples < 2 && machine.renderers.iter().any(|renderer| !renderer.samples.is_empty()) {
        lost.push("no multisampling");
    }
    for renderer in &mut machine.renderers {
        renderer.gl_major = renderer.gl_major.min(gl_major);
        if max_samples < 2 {
            renderer.samples.clear();
            renderer
                .features
                .retain(|it| !matches!(it, Feature::Multisample | Feature::Supersample | Feature::SampleAlpha));
        }
    }
    if !lost.is_empty() {
        eprintln!("cgltrace: on the driver {name}, machine {:?} has {}", machine.name, lost.join(" and "));
    }
}

/// The driver's name, the major version of the best profile that it can give, and its most samples.
fn reach(machine: &Machine) -> Result<(String, i32, i32)> {
    let driver = Driver::get(machine.device)?;
    let (gl, core) = (driver.gl(), driver.create_context(true, None));
    let is_core = core.is_ok();
    let context = core.or_else(|_| driver.create_context(false, None))?;
    Ok(threads::aside(driver, &context, || {
        let has_4 = is_core && (gl.int(GL_MAJOR_VERSION), gl.int(GL_MINOR_VERSION)) >= (4, 1);
        (gl.string(GL_RENDERER), 2 + i32::from(is_core) + i32::from(has_4), gl.int(GL_MAX_SAMPLES))
    })?)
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
