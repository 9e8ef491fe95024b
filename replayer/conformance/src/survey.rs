//! What a backend says that it has, which decides what the rules expect and which scenarios can run.

use std::collections::BTreeSet;
use std::fmt::Write;

use anyhow::{Result, ensure};
use cgltrace_api::cgl::*;
use cgltrace_api::{Group, id};
use cgltrace_engine::BackendChoice;
use cgltrace_format::{Call, Value, ron, text};
use cgltrace_machine::Machine;
use cgltrace_rules::{Checker, Dialect, Renderer};

use crate::Runner;
use crate::session::dialect_of;

/// The scenarios' drawables need this much memory together, in MiB.
const AMPLE_MEGABYTES: u32 = 64;
const MOST_RENDERERS: i64 = 64;

/// A capability or a GL extension that a scenario asks for.
pub(crate) struct Need {
    pub(crate) name: String,
}

struct Capability {
    name: &'static str,
    is_met: fn(&Survey) -> bool,
}

const APPLE_GPU: i32 = 0x0002_7F00;
const FLOAT_MODES: i32 = 0x3F00_0000;
const SIXTEEN_BIT_MODES: i32 = kCGLRGB555Bit | kCGLARGB1555Bit;

#[rustfmt::skip]
const CAPABILITIES: &[Capability] = &[
    Capability { name: "accelerated", is_met: |it| it.any(kCGLRPAccelerated, |value| value != 0) },
    Capability { name: "software", is_met: |it| it.any(kCGLRPAccelerated, |value| value == 0) },
    Capability { name: "offscreen", is_met: |it| it.any(kCGLRPOffScreen, |value| value != 0) },
    Capability { name: "fullscreen", is_met: |it| it.any(kCGLRPFullScreen, |value| value != 0) },
    Capability { name: "backing-store", is_met: |it| it.any(kCGLRPBackingStore, |value| value != 0) },
    Capability { name: "stereo", is_met: |it| it.any(kCGLRPBufferModes, |modes| modes & kCGLStereoscopicBit != 0) },
    Capability { name: "accum", is_met: |it| it.any(kCGLRPAccumModes, |modes| modes > kCGL0Bit) },
    Capability { name: "aux", is_met: |it| it.any(kCGLRPMaxAuxBuffers, |count| count >= 2) },
    Capability { name: "multisample", is_met: |it| it.any(kCGLRPMaxSamples, |count| count >= 4) },
    Capability { name: "float", is_met: |it| it.any(kCGLRPColorModes, |modes| modes & FLOAT_MODES != 0) },
    Capability { name: "16-bit", is_met: |it| it.any(kCGLRPColorModes, |modes| modes & SIXTEEN_BIT_MODES != 0) },
    Capability { name: "core", is_met: |it| it.any(kCGLRPMajorGLVersion, |major| major >= 3) },
    Capability { name: "gl4", is_met: |it| it.any(kCGLRPMajorGLVersion, |major| major >= 4) },
    Capability { name: "apple-gpu", is_met: |it| it.any(kCGLRPRendererID, |id| id & kCGLRendererIDMatchingMask == APPLE_GPU) },
    Capability { name: "two-screens", is_met: |it| it.renderers.len() != 1 },
    Capability { name: "pbuffer", is_met: |it| it.has_pbuffers },
    Capability { name: "surface", is_met: |it| it.has_windows },
];

impl Need {
    pub(crate) fn named(name: &str) -> Result<Self> {
        let is_known = name.starts_with("GL_") || CAPABILITIES.iter().any(|it| it.name == name);
        ensure!(is_known, text::unknown("capability", name, CAPABILITIES.iter().map(|it| it.name)));
        Ok(Self { name: name.to_owned() })
    }
}

pub(crate) struct Survey {
    pub(crate) dialect: Dialect,
    /// Whether nothing excuses a call that pleads a lack of memory, driver or window server.
    pub(crate) is_ample: bool,
    /// Empty if the backend would not say.
    renderers: Vec<Renderer>,
    display_bits: Option<i32>,
    has_pbuffers: bool,
    has_windows: bool,
    /// Those of a legacy context. `None` if the backend would not say.
    extensions: Option<BTreeSet<String>>,
}

impl Survey {
    pub(crate) fn checker(&self) -> Checker {
        Checker::new(self.dialect)
            .knowing(&self.renderers)
            .with_ample_resources(self.is_ample)
            .with_display_bits(self.display_bits)
    }

    /// With `has_views`, the scenario can have Cocoa's windows in place of the backend's own.
    pub(crate) fn meets(&self, need: &Need, has_views: bool) -> bool {
        match CAPABILITIES.iter().find(|it| it.name == need.name) {
            Some(capability) => (capability.is_met)(self) || (has_views && need.name == "surface"),
            None => self.lists(&need.name),
        }
    }

    /// A backend that gives no list is not let off for that.
    pub(crate) fn lists(&self, extension: &str) -> bool {
        let (listed, filed) = cgltrace_machine::FILED_ELSEWHERE;
        self.extensions
            .as_ref()
            .is_none_or(|all| all.contains(extension) || (extension == filed && all.contains(listed)))
    }

    /// A backend that describes no renderer is not let off for that.
    fn any(&self, property: i32, test: fn(i32) -> bool) -> bool {
        self.renderers.is_empty() || self.renderers.iter().any(|renderer| renderer.get(property).is_some_and(test))
    }
}

/// The calls of this RON, with the backend's answers.
fn ask(runner: &mut Runner, machine: &Machine, calls: &str) -> Result<Vec<Call>> {
    let trace = ron::parse(&format!("Trace(calls: [{calls}])"))?;
    Ok(runner.make(machine, &trace.calls)?.calls.into_iter().map(|(_, call)| call).collect())
}

fn renderers(runner: &mut Runner, machine: &Machine) -> Result<Vec<Renderer>> {
    let mut calls = "CGLQueryRendererInfo(0xFFFFFFFF, rend, _),".to_owned();
    let query = ask(runner, machine, &calls)?.pop().filter(|call| call.result == Value::Int(0));
    let count = query.and_then(|call| call.int("nrend")).unwrap_or(0).min(MOST_RENDERERS);
    for index in 0..count {
        for property in Group::named("CGLRendererProperty").into_iter().flat_map(|group| group.members) {
            _ = write!(calls, "CGLDescribeRenderer(rend, {index}, {}, _),", property.name);
        }
    }
    let mut checker = Checker::new(dialect_of(machine));
    ask(runner, machine, &calls)?.iter().for_each(|call| checker.observe(0, call));
    let is_described = checker.renderers().iter().all(|renderer| renderer.get(kCGLRPAccelerated).is_some());
    Ok(if is_described { checker.renderers().to_vec() } else { Vec::new() })
}

fn extensions(runner: &mut Runner, machine: &Machine) -> Result<Option<BTreeSet<String>>> {
    let calls = "CGLChoosePixelFormat([0], pix, _), CGLCreateContext(pix, NULL, ctx), CGLSetCurrentContext(ctx), \
        glGetString(GL_EXTENSIONS)";
    let needed = [id::CGLChoosePixelFormat, id::CGLCreateContext, id::CGLSetCurrentContext, id::glGetString];
    if !needed.iter().all(|function| runner.session.has(*function)) {
        return Ok(None);
    }
    let answer = ask(runner, machine, calls)?.pop().filter(|call| call.function == id::glGetString);
    let list = answer.and_then(|call| Some(String::from_utf8_lossy(call.result.as_bytes()?).into_owned()));
    Ok(list.map(|list| list.split_whitespace().map(str::to_owned).collect()))
}

pub(crate) fn take(runner: &mut Runner, machine: &Machine) -> Result<Survey> {
    let dialect = dialect_of(machine);
    // The reference has pixel buffers everywhere, so there a failure to make one is a fault and no reason to skip.
    let has_pbuffers = dialect == Dialect::Reference || {
        let probe = ask(runner, machine, "CGLCreatePBuffer(32, 32, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer)")?;
        probe.first().is_none_or(|call| call.result != Value::Int(kCGLBadDrawable.into()))
    };
    let is_roomy = |megabytes: u32| megabytes == 0 || megabytes >= AMPLE_MEGABYTES;
    let is_ample = machine.window_server
        && machine.device.is_none()
        && is_roomy(machine.system_memory_mb)
        && machine.renderers.iter().all(|renderer| is_roomy(renderer.video_memory_mb));
    let has_windows = runner.session.has(id::cgltraceWindowCreate);
    let (renderers, display_bits) = (renderers(runner, machine)?, machine.unusual_display_bits());
    let extensions = extensions(runner, machine)?;
    Ok(Survey { dialect, is_ample, renderers, display_bits, has_pbuffers, has_windows, extensions })
}

/// Whether the backend stands for the machine that `CGLTRACE_MACHINE` names, as a library over libcgl does.
pub(crate) fn takes_machines(runner: &mut Runner) -> Result<bool> {
    let session = runner.session;
    if let Some(&known) = session.takes_machines.get() {
        return Ok(known);
    }
    let mut count = |name| -> Result<usize> { Ok(runner.survey(&Machine::resolve(name)?)?.renderers.len()) };
    let takes = session.settings.backend == BackendChoice::Builtin || count("headless-vm")? != count("dual-gpu")?;
    Ok(*session.takes_machines.get_or_init(|| takes))
}
