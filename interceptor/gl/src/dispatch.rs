//! Where each GL function leads.

use cgltrace_api::gl::*;
use cgltrace_api::{FUNCTIONS, Family, Table, fill, functions, id};

use crate::session::hook;
use crate::{
    accum, apple, attributes, flush, framebuffers, handles, lists, queries, reads, selection, strings, textures,
};

/// The driver's functions with our hooks in place, by function id.
pub(crate) fn dispatch(driver: &Table) -> Vec<usize> {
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
    let or_nothing = |address| if address == 0 { nothing as *const () as usize } else { address };
    FUNCTIONS.iter().map(|function| or_nothing(table.address(function.id))).collect()
}

/// Stands for a function that the driver lacks. In the C convention the caller clears its own arguments away.
extern "C" fn nothing() -> u64 {
    0
}

extern "C" fn get_error() -> u32 {
    hook(|session| {
        session.raise(GL_NO_ERROR);
        std::mem::replace(&mut session.state.error, GL_NO_ERROR)
    })
}
