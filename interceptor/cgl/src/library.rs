//! The library on one machine.

use std::sync::Arc;

use cgltrace_api::cgl;
use cgltrace_machine::{Dialect, Feature, Machine, Renderer};
use parking_lot::Mutex;

use crate::drawable::Budget;
use crate::options::Options;
use crate::{Desktop, Result, driver, ensure};

/// What `CGLGetVersion` answers.
pub const VERSION: (i32, i32) = (1, 2);

/// Which drawables appear on an X server.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Windows {
    /// None, and no swap waits for a retrace.
    None,
    /// Windows and full-screen drawables.
    #[default]
    Own,
    /// Pbuffers, off-screen memory and other programs' surfaces too.
    All,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Config {
    pub windows: Windows,
    /// Whether every context is ready from the start to pass between threads at any call.
    pub threaded: bool,
}

impl Config {
    pub fn from_environment() -> Self {
        let switch = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(|value| value != "0");
        let windows =
            switch("CGLTRACE_WINDOW").map_or(Windows::Own, |on| if on { Windows::All } else { Windows::None });
        Self { windows, threaded: switch("CGLTRACE_THREADED").unwrap_or(false) }
    }
}

pub struct Cgl {
    pub(crate) machine: Arc<Machine>,
    pub(crate) config: Config,
    pub(crate) options: Mutex<Options>,
    /// By renderer. Those without video memory share one.
    pub(crate) budgets: Vec<Arc<Budget>>,
    desktop: Desktop,
}

impl Cgl {
    /// The driver starts with the first context, unless the machine leaves its renderer to be found.
    pub fn new(mut machine: Machine, config: Config) -> Result<Arc<Self>> {
        if machine.renderers.is_empty() {
            machine.renderers.push(driver::host_renderer(&machine)?);
        }
        let system = Budget::new("system memory", machine.system_memory_mb);
        let budget = |renderer: &Renderer| match renderer.video_memory_mb {
            0 => system.clone(),
            megabytes => Budget::new("video memory", megabytes),
        };
        let budgets = machine.renderers.iter().map(budget).collect();
        let machine = Arc::new(machine);
        let desktop = Desktop::new(machine.clone(), config.windows);
        Ok(Arc::new(Self { machine, config, options: Mutex::default(), budgets, desktop }))
    }

    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    pub fn desktop(&self) -> &Desktop {
        &self.desktop
    }

    /// The position of the renderer with this id, if it can also compute.
    pub fn compute_device(&self, renderer_id: i32) -> Option<usize> {
        self.machine.renderers.iter().position(|it| has_id(it, renderer_id) && it.has(Feature::Compute))
    }

    pub(crate) fn is_macos(&self) -> bool {
        self.machine.dialect == Dialect::Macos
    }
}

pub(crate) fn require_window_server(machine: &Machine) -> Result<()> {
    ensure!(machine.window_server, kCGLBadConnection, "machine `{}` has no window server", machine.name);
    Ok(())
}

/// Ids match under a mask, and all three ids of Apple's software renderers mean the one that a machine has.
pub(crate) fn has_id(renderer: &Renderer, id: i32) -> bool {
    let family = |id: i32| match id & cgl::kCGLRendererIDMatchingMask {
        cgl::kCGLRendererGenericID | cgl::kCGLRendererAppleSWID => cgl::kCGLRendererGenericFloatID,
        other => other,
    };
    family(renderer.id) == family(id)
}
