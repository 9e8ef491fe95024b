//! `cgltrace renderers`.

use std::ffi::{CStr, c_void};
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use cgltrace_api::{Group, Table, cgl, constant_name, id};
use cgltrace_engine::{Backend, BackendChoice};
use cgltrace_format::text::printable;
use cgltrace_machine::Machine;

#[derive(clap::Args)]
pub struct Args {
    /// `builtin`, `native` or the path of a library
    #[arg(long, value_name = "B", default_value_t)]
    backend: BackendChoice,
    /// The name or file of a machine
    #[arg(long, value_name = "M", env = cgltrace_machine::VARIABLE, default_value = "default")]
    machine: String,
}

/// A backend's answer to `CGLQueryRendererInfo` for all displays.
struct Renderers<'a> {
    table: &'a Table,
    info: *mut c_void,
    count: i32,
}

impl<'a> Renderers<'a> {
    fn query(backend: &'a Backend) -> Result<Self> {
        let table = backend.table();
        for function in [id::CGLQueryRendererInfo, id::CGLDescribeRenderer] {
            ensure!(table.has(function), "the backend lacks {}", function.name());
        }
        let (mut info, mut count) = (std::ptr::null_mut(), 0);
        // SAFETY: there is room for both answers.
        let code = unsafe { table.CGLQueryRendererInfo(u32::MAX, &mut info, &mut count) };
        if code != cgl::kCGLNoError {
            let name = constant_name("CGLError", code.into()).map_or(code.to_string(), str::to_owned);
            // SAFETY: a backend of ours answers with a string.
            let reason = backend.is_ours().then(|| unsafe { CStr::from_ptr(table.cgltraceLastReason().cast()) });
            let reason = reason.map(|reason| format!(": {}", reason.to_string_lossy())).unwrap_or_default();
            bail!("CGLQueryRendererInfo gives {name}{reason}");
        }
        ensure!(!info.is_null() && (1..=64).contains(&count), "CGLQueryRendererInfo gives {count} renderers");
        Ok(Self { table, info, count })
    }

    /// One cell for each renderer. A dash is a property that the backend does not know.
    fn row(&self, property: i32) -> impl Iterator<Item = String> {
        (0..self.count).map(move |renderer| {
            let mut value = 0;
            // SAFETY: the object is the backend's, and a property has one value.
            let code = unsafe { self.table.CGLDescribeRenderer(self.info, renderer, property, &mut value) };
            if code == cgl::kCGLNoError { describe(property, value) } else { "-".to_owned() }
        })
    }
}

impl Drop for Renderers<'_> {
    fn drop(&mut self) {
        // SAFETY: the object is the backend's, and is not used again.
        unsafe { self.table.CGLDestroyRendererInfo(self.info) };
    }
}

fn describe(property: i32, value: i32) -> String {
    let group = match property {
        cgl::kCGLRPRendererID | cgl::kCGLRPDisplayMask => return format!("{value:#010x}"),
        cgl::kCGLRPBufferModes => "CGLBufferModes",
        cgl::kCGLRPColorModes | cgl::kCGLRPAccumModes => "CGLColorModes",
        cgl::kCGLRPDepthModes | cgl::kCGLRPStencilModes => "CGLDepthModes",
        cgl::kCGLRPSampleModes => "CGLSampleModes",
        _ => return value.to_string(),
    };
    let name = |bit: i32| match constant_name(group, bit.into()) {
        Some(name) => name.trim_start_matches("kCGL").trim_end_matches("Bit").to_owned(),
        None => format!("{bit:#x}"),
    };
    let names: Vec<String> = (0..32).map(|at| 1 << at).filter(|bit| value & bit != 0).map(name).collect();
    if names.is_empty() { "none".to_owned() } else { names.join(" ") }
}

pub fn run(args: Args) -> Result<ExitCode> {
    let machine = Machine::resolve(&args.machine)?;
    let backend = Backend::open(&args.backend, &machine.to_text())?;
    let renderers = Renderers::query(&backend)?;

    let name = |at: usize| match machine.renderers.get(at).filter(|_| backend.is_ours()) {
        Some(renderer) => format!("{at}: {}", printable(&renderer.name)),
        None => at.to_string(),
    };
    let mut rows: Vec<Vec<String>> =
        vec![std::iter::once("Renderer".to_owned()).chain((0..renderers.count as usize).map(name)).collect()];
    let properties = Group::named("CGLRendererProperty").map_or(&[][..], |group| group.members);
    for property in properties.iter().filter(|property| property.value != i64::from(cgl::kCGLRPRendererCount)) {
        let name = property.name.trim_start_matches("kCGLRP").to_owned();
        rows.push(std::iter::once(name).chain(renderers.row(property.value as i32)).collect());
    }

    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    for row in &rows {
        let cells: Vec<String> = row.iter().enumerate().map(|(at, cell)| format!("{cell:<0$}", width(at))).collect();
        writeln!(io::stdout(), "{}", cells.join("  ").trim_end())?;
    }
    Ok(ExitCode::SUCCESS)
}
