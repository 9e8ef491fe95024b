//! Context options and parameters.

#![allow(non_upper_case_globals, reason = "the constants have the names that CGL gives them")]

use std::collections::{BTreeMap, BTreeSet};

use cgltrace_api::cgl::*;
use cgltrace_api::{Family, Group, count_for, functions};
use cgltrace_drawable::{Error, Rect, Result, Size, Swap, check_size, ensure, error};
use cgltrace_machine::{Dialect, Feature};

use super::Context;

pub(super) struct Settings {
    enabled: BTreeSet<i32>,
    values: BTreeMap<i32, Vec<i32>>,
}

impl Settings {
    pub(super) fn new(dialect: Dialect) -> Self {
        let initial = [
            (kCGLCPSwapInterval, i32::from(dialect == Dialect::Macos)),
            (kCGLCPDispatchTableSize, functions(Family::Gl).count() as i32),
            (kCGLCPSurfaceOrder, 1),
            (kCGLCPSurfaceOpacity, 1),
            (kCGLCPMPSwapsInFlight, 1),
            (kCGLCPAbortOnGPURestartStatusDenied, 1),
            (kCGLCPContextPriorityRequest, kCGLCPContextPriorityRequestNormal),
        ];
        Self {
            enabled: [kCGLCERasterization, kCGLCEDisplayListOptimization].into(),
            values: initial.into_iter().map(|(name, value)| (name, vec![value])).collect(),
        }
    }

    pub(super) fn is_on(&self, option: i32) -> bool {
        self.enabled.contains(&option)
    }

    fn value(&self, name: i32) -> Vec<i32> {
        self.values.get(&name).cloned().unwrap_or_else(|| vec![0; count_for(Family::Cgl, name.into())])
    }

    fn swap_interval(&self) -> u32 {
        self.value(kCGLCPSwapInterval)[0] as u32
    }

    fn swap_rectangle(&self) -> Option<Rect> {
        let values: [i32; 4] = self.value(kCGLCPSwapRectangle).try_into().ok()?;
        self.is_on(kCGLCESwapRectangle).then_some(values.into())
    }

    pub(super) fn backing_size(&self) -> Option<Size> {
        let [width, height] = self.value(kCGLCPSurfaceBackingSize).try_into().ok()?;
        (self.is_on(kCGLCESurfaceBackingSize) && width > 0).then_some(Size { width, height })
    }
}

fn is_in(group: &str, value: i32) -> bool {
    Group::named(group).is_some_and(|group| group.name_of(value.into()).is_some())
}

fn unknown_option(option: i32) -> Error {
    error!(kCGLBadEnumeration, "{option} is not a context option")
}

impl Context {
    pub fn is_enabled(&self, option: i32) -> Result<bool> {
        is_in("CGLContextEnable", option)
            .then(|| self.settings.lock().is_on(option))
            .ok_or_else(|| unknown_option(option))
    }

    pub fn set_enabled(&self, option: i32, on: bool) -> Result<()> {
        if !is_in("CGLContextEnable", option) {
            // Macs take any name here, and AppKit passes private ones.
            return if self.system.is_macos() { Ok(()) } else { Err(unknown_option(option)) };
        }
        self.check_usable()?;
        let set = |settings: &mut Settings| {
            _ = if on { settings.enabled.insert(option) } else { settings.enabled.remove(&option) }
        };
        match option {
            kCGLCESurfaceBackingSize => return self.change_backing(set),
            kCGLCERasterization => self.gl.set_rasterization(on),
            kCGLCEMPEngine if on => {
                self.gl.member.seat.roam();
                self.gl.pause();
            }
            _ => {}
        }
        self.change_settings(set);
        Ok(())
    }

    /// As many values as the API description counts for the name.
    pub fn parameter(&self, name: i32) -> Result<Vec<i32>> {
        self.check_parameter(name)?;
        Ok(self.state_value(name).map_or_else(|| self.settings.lock().value(name), |value| vec![value]))
    }

    pub fn set_parameter(&self, name: i32, values: &[i32]) -> Result<()> {
        self.check_parameter(name)?;
        ensure!(self.state_value(name).is_none(), kCGLBadEnumeration, "parameter {name} can only be read");
        check_values(name, values)?;
        let set = |settings: &mut Settings| _ = settings.values.insert(name, values.to_vec());
        match (name, values) {
            (kCGLCPSurfaceBackingSize, _) => return self.change_backing(set),
            (kCGLCPSurfaceTexture, &[surface, target, format]) => {
                self.gl.tex_image_surface(surface, target as u32, format as u32)?;
            }
            _ => {}
        }
        self.change_settings(set);
        Ok(())
    }

    pub(super) fn change_settings(&self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.settings.lock();
        change(&mut settings);
        let (interval, rectangle) = (settings.swap_interval(), settings.swap_rectangle());
        self.gl.presenter.set_swap(Swap { interval, rectangle, copies: self.has_attribute(kCGLPFABackingStore) });
    }

    /// Changes a setting that decides a surface's size, unless there is no room for the new size.
    fn change_backing(&self, change: impl FnOnce(&mut Settings)) -> Result<()> {
        let mut settings = self.settings.lock();
        let before = Settings { enabled: settings.enabled.clone(), values: settings.values.clone() };
        change(&mut settings);
        drop(settings);
        self.update().inspect_err(|_| *self.settings.lock() = before)
    }

    /// AppKit sets the private 800 and 997, and Macs know more of the kind. They are kept as numbers.
    fn check_parameter(&self, name: i32) -> Result<()> {
        let private = [800, 997].contains(&name) || (self.system.is_macos() && (600..2000).contains(&name));
        ensure!(private || is_in("CGLContextParameter", name), kCGLBadEnumeration, "{name} is not a context parameter");
        Ok(())
    }

    /// The parameters that tell of the context's state and cannot be set.
    fn state_value(&self, name: i32) -> Option<i32> {
        let renderer = self.format.renderer(self.gl.screen());
        match name {
            kCGLCPCurrentRendererID => Some(renderer.id),
            kCGLCPGPUVertexProcessing | kCGLCPGPUFragmentProcessing => Some(renderer.has(Feature::Accelerated).into()),
            kCGLCPHasDrawable => Some(self.gl.drawable().is_some().into()),
            kCGLCPGPURestartStatus => Some(kCGLCPGPURestartStatusNone),
            kCGLCPSupportGPURestart | kCGLCPSupportSeparateAddressSpace => Some(0),
            _ => None,
        }
    }
}

fn check_values(name: i32, values: &[i32]) -> Result<()> {
    let valid = match (name, values) {
        _ if values.len() != count_for(Family::Cgl, name.into()) => false,
        (kCGLCPSwapRectangle, &[_, _, width, height]) => width >= 0 && height >= 0,
        (kCGLCPSwapInterval | kCGLCPDispatchTableSize | kCGLCPMPSwapsInFlight, &[value]) => value >= 0,
        (kCGLCPSurfaceOrder, &[order]) => order == 1 || order == -1,
        (kCGLCPSurfaceOpacity, &[opacity]) => opacity == 0 || opacity == 1,
        (kCGLCPContextPriorityRequest, &[priority]) => is_in("CGLCPContextPriorityRequest", priority),
        (kCGLCPSurfaceBackingSize, &[width, height]) => values == [0, 0] || check_size(Size { width, height }).is_ok(),
        _ => true,
    };
    ensure!(valid, kCGLBadValue, "parameter {name} does not take {values:?}");
    Ok(())
}
