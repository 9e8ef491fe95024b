//! One simulated Mac: its description, its memory and its desktop.

use std::sync::Arc;

use cgltrace_drawable::{Budget, Desktop, Result, Windows};
use cgltrace_machine::{Dialect, Machine, Renderer};

use crate::host::{fit_to_driver, host_renderer};

#[derive(Clone, Copy, Debug, Default)]
pub struct Config {
    pub windows: Windows,
    /// Whether every context is ready from the start to pass between threads at any call.
    pub threaded: bool,
}

impl Config {
    pub fn from_environment() -> Self {
        let switch = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(|value| value != "0");
        let windows = match switch("CGLTRACE_WINDOW") {
            None => Windows::Own,
            Some(false) => Windows::None,
            Some(true) if std::env::var_os("CGLTRACE_WINDOW").is_some_and(|it| it == "hidden") => Windows::Hidden,
            Some(true) => Windows::All,
        };
        Self { windows, threaded: switch("CGLTRACE_THREADED").unwrap_or(false) }
    }
}

pub struct System {
    pub machine: Arc<Machine>,
    pub config: Config,
    /// By renderer. Those without video memory share one.
    pub budgets: Vec<Arc<Budget>>,
    pub desktop: Arc<Desktop>,
}

impl System {
    /// This starts the driver, since what the renderers can do depends on it.
    pub fn new(mut machine: Machine, config: Config) -> Result<Self> {
        if machine.renderers.is_empty() {
            machine.renderers.push(host_renderer(&machine)?);
        } else {
            fit_to_driver(&mut machine);
        }
        let system = Budget::new("system memory", machine.system_memory_mb);
        let budget = |renderer: &Renderer| match renderer.video_memory_mb {
            0 => system.clone(),
            megabytes => Budget::new("video memory", megabytes),
        };
        let budgets = machine.renderers.iter().map(budget).collect();
        let machine = Arc::new(machine);
        let desktop = Arc::new(Desktop::new(machine.clone(), config.windows));
        Ok(Self { machine, config, budgets, desktop })
    }

    pub fn is_macos(&self) -> bool {
        self.machine.dialect == Dialect::Macos
    }
}
