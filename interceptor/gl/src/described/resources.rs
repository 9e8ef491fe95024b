//! What a linked program uses, stage by stage. GL 4.1 cannot ask that, so this takes the driver's later functions.

use std::ffi::c_void;
use std::mem::transmute;
use std::ops::Range;
use std::ptr::null_mut;

use cgltrace_api::gl::*;
use cgltrace_driver::{Driver, Gl};

use super::{name_of, programs, shaders};

const UNIFORM: u32 = 0x92E1;
const UNIFORM_BLOCK: u32 = 0x92E2;
const PROGRAM_INPUT: u32 = 0x92E3;
const TRANSFORM_FEEDBACK_VARYING: u32 = 0x92F4;
const ACTIVE_RESOURCES: u32 = 0x92F5;
const TYPE: u32 = 0x92FA;
const ARRAY_SIZE: u32 = 0x92FB;
const BLOCK_INDEX: u32 = 0x92FD;
const BUFFER_DATA_SIZE: u32 = 0x9303;
/// Those of the other stages follow, in the order of [`STAGES`].
const REFERENCED_BY_VERTEX_SHADER: u32 = 0x9306;
const LOCATION: u32 = 0x930E;

/// Each stage with its limits on samplers, uniform components and uniform blocks.
#[rustfmt::skip]
const STAGES: [(&str, [u32; 3]); 5] = [
    ("vertex", [GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS, GL_MAX_VERTEX_UNIFORM_COMPONENTS, GL_MAX_VERTEX_UNIFORM_BLOCKS]),
    ("tessellation control", [GL_MAX_TESS_CONTROL_TEXTURE_IMAGE_UNITS, GL_MAX_TESS_CONTROL_UNIFORM_COMPONENTS,
        GL_MAX_TESS_CONTROL_UNIFORM_BLOCKS]),
    ("tessellation evaluation", [GL_MAX_TESS_EVALUATION_TEXTURE_IMAGE_UNITS, GL_MAX_TESS_EVALUATION_UNIFORM_COMPONENTS,
        GL_MAX_TESS_EVALUATION_UNIFORM_BLOCKS]),
    ("geometry", [GL_MAX_GEOMETRY_TEXTURE_IMAGE_UNITS, GL_MAX_GEOMETRY_UNIFORM_COMPONENTS, GL_MAX_GEOMETRY_UNIFORM_BLOCKS]),
    ("fragment", [GL_MAX_TEXTURE_IMAGE_UNITS, GL_MAX_FRAGMENT_UNIFORM_COMPONENTS, GL_MAX_FRAGMENT_UNIFORM_BLOCKS]),
];

type CountResources = unsafe extern "C" fn(u32, u32, u32, *mut i32);
type DescribeResource = unsafe extern "C" fn(u32, u32, u32, i32, *const u32, i32, *mut i32, *mut i32);
type NameResource = unsafe extern "C" fn(u32, u32, u32, i32, *mut i32, *mut u8);

/// So much of something that a limit is on.
pub(super) struct Use {
    pub user: String,
    pub amount: i64,
    pub of: &'static str,
    pub limit: u32,
}

/// Every query leaves a GL error where the driver lacks it, and answers nothing.
#[derive(Clone, Copy)]
pub(super) struct Resources {
    gl: Gl,
    program: u32,
    count: CountResources,
    describe: DescribeResource,
    name: NameResource,
}

#[derive(Clone, Copy)]
struct Resource {
    of: Resources,
    interface: u32,
    index: u32,
}

impl Resource {
    fn get(self, property: u32) -> i32 {
        let mut value = 0;
        // SAFETY: one property is asked for, and there is room for one value.
        unsafe {
            (self.of.describe)(self.of.program, self.interface, self.index, 1, &property, 1, null_mut(), &mut value)
        };
        value
    }

    fn is_built_in(self) -> bool {
        let mut start = [0; 4];
        // SAFETY: there is room for four bytes.
        unsafe { (self.of.name)(self.of.program, self.interface, self.index, 4, null_mut(), start.as_mut_ptr()) };
        start == *b"gl_\0"
    }

    fn is_sampler(self) -> bool {
        name_of(self.get(TYPE) as u32).contains("SAMPLER")
    }

    fn elements(self) -> i64 {
        self.get(ARRAY_SIZE).max(1).into()
    }

    /// A type's name says its size: `GL_FLOAT`, `GL_INT_VEC3`, `GL_FLOAT_MAT4`, `GL_DOUBLE_MAT2x3`.
    fn components(self) -> i64 {
        let name = name_of(self.get(TYPE) as u32);
        let sides: Vec<i64> = name.chars().filter_map(|it| it.to_digit(10)).map(i64::from).collect();
        let each = if sides.len() == 1 && name.contains("MAT") { sides[0] * sides[0] } else { sides.iter().product() };
        each * self.elements() * if name.contains("DOUBLE") { 2 } else { 1 }
    }

    fn is_in(self, stage: usize) -> bool {
        self.get(REFERENCED_BY_VERTEX_SHADER + stage as u32) != 0
    }
}

impl Resources {
    pub fn of(driver: &'static Driver, program: u32) -> Option<Self> {
        let find = driver.lookup();
        // SAFETY: these are the signatures of the functions, and a null address is `None`.
        let (count, describe, name) = unsafe {
            (
                transmute::<*const c_void, Option<CountResources>>(find(c"glGetProgramInterfaceiv"))?,
                transmute::<*const c_void, Option<DescribeResource>>(find(c"glGetProgramResourceiv"))?,
                transmute::<*const c_void, Option<NameResource>>(find(c"glGetProgramResourceName"))?,
            )
        };
        Some(Self { gl: driver.gl(), program, count, describe, name })
    }

    fn all(self, interface: u32) -> impl Iterator<Item = Resource> {
        let mut count = 0;
        // SAFETY: the query has one value.
        unsafe { (self.count)(self.program, interface, ACTIVE_RESOURCES, &mut count) };
        (0..count.max(0) as u32).map(move |index| Resource { of: self, interface, index })
    }

    pub fn sampler_locations(self) -> Vec<Range<i32>> {
        let samplers = self.all(UNIFORM).filter(|uniform| uniform.is_sampler());
        samplers.map(|it| it.get(LOCATION)..it.get(LOCATION) + it.elements() as i32).collect()
    }

    pub fn uses(self) -> Vec<Use> {
        let loose = self.all(UNIFORM).filter(|uniform| uniform.get(BLOCK_INDEX) < 0);
        let (samplers, numbers): (Vec<Resource>, Vec<Resource>) = loose.partition(|uniform| uniform.is_sampler());
        let (mut uses, mut all_samplers) = (Vec::new(), 0);
        let mut add = |user: &str, amount, of, limit| uses.push(Use { user: user.to_owned(), amount, of, limit });
        for (stage, (name, limits)) in STAGES.into_iter().enumerate() {
            let user = format!("the {name} shader");
            let units = samplers.iter().filter(|it| it.is_in(stage)).map(|it| it.elements()).sum();
            all_samplers += units;
            add(&user, units, "samplers", limits[0]);
            add(
                &user,
                numbers.iter().filter(|it| it.is_in(stage)).map(|it| it.components()).sum(),
                "uniform components",
                limits[1],
            );
            add(
                &user,
                self.all(UNIFORM_BLOCK).filter(|it| it.is_in(stage)).count() as i64,
                "uniform blocks",
                limits[2],
            );
        }
        add("the program", all_samplers, "samplers", GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS);
        for block in self.all(UNIFORM_BLOCK) {
            add("a uniform block", block.get(BUFFER_DATA_SIZE).into(), "bytes", GL_MAX_UNIFORM_BLOCK_SIZE);
        }
        if programs::parameter(self.gl, self.program, GL_TRANSFORM_FEEDBACK_BUFFER_MODE) == GL_SEPARATE_ATTRIBS as i32 {
            let most = self.all(TRANSFORM_FEEDBACK_VARYING).map(Resource::components).max().unwrap_or(0);
            add(
                "a varying with a buffer of its own",
                most,
                "components",
                GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS,
            );
        }
        uses
    }

    /// The components of the varyings that the fragment stage reads. They are inputs of that stage when linked alone.
    pub fn varying_components(self) -> i64 {
        let (gl, mut shaders) = (self.gl, shaders::attached(self.gl, self.program));
        shaders.retain(|&shader| shaders::parameter(gl, shader, GL_SHADER_TYPE) == GL_FRAGMENT_SHADER as i32);
        if shaders.is_empty() {
            return 0;
        }
        let alone = Self { program: gl.glCreateProgram(), ..self };
        gl.glProgramParameteri(alone.program, GL_PROGRAM_SEPARABLE, 1);
        shaders.iter().for_each(|&shader| gl.glAttachShader(alone.program, shader));
        gl.glLinkProgram(alone.program);
        let components = alone.all(PROGRAM_INPUT).filter(|input| !input.is_built_in()).map(Resource::components).sum();
        gl.glDeleteProgram(alone.program);
        components
    }
}
