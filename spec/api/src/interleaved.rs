//! What `glInterleavedArrays` stands for (OpenGL 2.1 specification, section 2.8).

use crate::gl::*;
use crate::{FunctionId, id};

/// The pointer calls for a format and stride, each with its arguments up to the pointer.
pub fn interleaved_arrays(format: u32, stride: i64) -> Vec<(FunctionId, Vec<i64>)> {
    // The components of the texture coordinate, colour, normal and vertex.
    let [texture, color, normal, vertex]: [i64; 4] = match format {
        GL_V2F => [0, 0, 0, 2],
        GL_V3F => [0, 0, 0, 3],
        GL_C4UB_V2F => [0, 4, 0, 2],
        GL_C4UB_V3F => [0, 4, 0, 3],
        GL_C3F_V3F => [0, 3, 0, 3],
        GL_N3F_V3F => [0, 0, 3, 3],
        GL_C4F_N3F_V3F => [0, 4, 3, 3],
        GL_T2F_V3F => [2, 0, 0, 3],
        GL_T4F_V4F => [4, 0, 0, 4],
        GL_T2F_C4UB_V3F => [2, 4, 0, 3],
        GL_T2F_C3F_V3F => [2, 3, 0, 3],
        GL_T2F_N3F_V3F => [2, 0, 3, 3],
        GL_T2F_C4F_N3F_V3F => [2, 4, 3, 3],
        GL_T4F_C4F_N3F_V4F => [4, 4, 3, 4],
        _ => return Vec::new(),
    };
    let has_bytes = matches!(format, GL_C4UB_V2F | GL_C4UB_V3F | GL_T2F_C4UB_V3F);
    let packed = 4 * (texture + normal + vertex) + if has_bytes { color } else { 4 * color };
    let (stride, float) = (if stride == 0 { packed } else { stride }, GL_FLOAT.into());
    let calls = [
        (texture, id::glTexCoordPointer, vec![texture, float, stride]),
        (color, id::glColorPointer, vec![color, if has_bytes { GL_UNSIGNED_BYTE.into() } else { float }, stride]),
        (normal, id::glNormalPointer, vec![float, stride]),
        (vertex, id::glVertexPointer, vec![vertex, float, stride]),
    ];
    calls.into_iter().filter(|(size, ..)| *size > 0).map(|(_, function, args)| (function, args)).collect()
}
