//! Every function and constant, described once.
//!
//! The RON files beside this crate and Khronos's `gl.xml` are the source. The build script turns them into:
//! [`FUNCTIONS`] and [`GROUPS`]; an id for each function in [`id`]; its type in [`signature`]; its method on
//! [`Table`]; and the constants in [`cgl`], [`agl`], [`nsopengl`], [`system`] and [`gl`].

mod constant;
mod function;
mod interleaved;
mod kinds;
pub mod pixels;
mod table;

#[allow(non_snake_case, non_upper_case_globals, non_camel_case_types, clippy::all, clippy::undocumented_unsafe_blocks)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/api.rs"));
}

pub use constant::{Constant, Group, constant, constant_name, count_for, is_portable_query};
pub use function::{Function, FunctionId, Param};
pub use generated::{
    CONSTANTS, FUNCTION_COUNT, FUNCTIONS, GL_EXTENSIONS, GROUPS, MAX_PARAMS, agl, cgl, gl, id, nsopengl, signature,
    system,
};
pub use interleaved::interleaved_arrays;
pub use kinds::*;
pub use table::{Table, Word};

/// The functions of one family, in the order of their ids.
pub fn functions(family: Family) -> impl Iterator<Item = &'static Function> {
    FUNCTIONS.iter().filter(move |function| function.family == family)
}

/// The text of `generated/function-ids.txt`, which pins what traces depend on: ids and parameter types.
pub fn id_listing() -> String {
    let line = |function: &Function| {
        let params: Vec<&str> = function.params.iter().map(|param| param.rust_type).collect();
        format!("{} {}({})\n", function.wire, function.name, params.join(", "))
    };
    FUNCTIONS.iter().map(line).collect()
}
