//! Where each GL function leads.

use std::sync::OnceLock;

use cgltrace_api::gl::*;
use cgltrace_api::{FUNCTIONS, Family, Table, fill, functions, id};
use cgltrace_driver::Gl;

use crate::session::hook;
use crate::{
    accum, apple, attributes, flush, framebuffers, handles, lists, queries, reads, selection, strings, textures,
};

/// A process has one machine, and so one driver: its functions, and those with our hooks in place.
static TABLES: OnceLock<(Gl, Table)> = OnceLock::new();

/// The driver's functions with our hooks in place, by function id.
pub(crate) fn dispatch(driver: &'static Table) -> Vec<usize> {
    let (_, table) = TABLES.get_or_init(|| (Gl::new(driver), hooked(driver)));
    FUNCTIONS.iter().map(|function| table.address(function.id)).collect()
}

#[inline(always)]
fn tables() -> &'static (Gl, Table) {
    TABLES.get().expect("a hook is reached through a dispatch table")
}

/// For a frequent command that a hook mostly passes on, and so takes no session for.
#[inline(always)]
pub(crate) fn driver() -> Gl {
    tables().0
}

/// Where calls lead on a machine that does not describe its GL. They take a session, so the caller must have none.
#[inline(always)]
pub(crate) fn plain() -> &'static Table {
    &tables().1
}

fn hooked(driver: &Table) -> Table {
    let mut table = driver.clone();
    fill!(table, glGetError => get_error);
    for install in [
        accum::install,
        attributes::install,
        flush::install,
        framebuffers::install,
        lists::install,
        queries::install,
        reads::install,
        selection::install,
        strings::install,
        textures::install,
        apple::install,
    ] {
        install(&mut table);
    }
    // The registry does not count these as aliases, but they differ only in ways that our hooks allow for.
    let near_aliases = [
        (id::glBindFramebufferEXT, id::glBindFramebuffer),
        (id::glBindRenderbufferEXT, id::glBindRenderbuffer),
        (id::glDeleteTexturesEXT, id::glDeleteTextures),
    ];
    for (alias, canonical) in
        functions(Family::Gl).map(|function| (function.id, function.canonical)).chain(near_aliases)
    {
        table.set(alias, table.address(canonical));
    }
    apple::install_unlike_aliases(&mut table);
    handles::install(&mut table);
    for function in &FUNCTIONS {
        if !table.has(function.id) {
            table.set(function.id, nothing as *const () as usize);
        }
    }
    table
}

/// Stands for a function that the driver lacks. In the C convention the caller clears its own arguments away.
pub(crate) extern "C" fn nothing() -> u64 {
    0
}

extern "C" fn get_error() -> u32 {
    hook(|session| {
        session.keep(GL_NO_ERROR);
        std::mem::replace(&mut session.state.error, GL_NO_ERROR)
    })
}
