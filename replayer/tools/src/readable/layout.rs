//! Untyped memory as the numbers that GL reads from it.

use cgltrace_api::Scalar;
use cgltrace_api::gl::*;
use cgltrace_format::{Value, elements};

/// Rows of memory that has no vertices have this many numbers.
const ROW: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Plain(Scalar),
    Half,
}

impl Number {
    /// The number that a GL type names, and whether one of it holds all the components of a pixel or a vertex.
    fn of(data_type: u32) -> Option<(Self, bool)> {
        let (scalar, is_packed) = match data_type {
            GL_HALF_FLOAT => return Some((Self::Half, false)),
            GL_BYTE => (Scalar::I8, false),
            GL_UNSIGNED_BYTE => (Scalar::U8, false),
            GL_SHORT => (Scalar::I16, false),
            GL_UNSIGNED_SHORT => (Scalar::U16, false),
            GL_INT | GL_FIXED => (Scalar::I32, false),
            GL_UNSIGNED_INT => (Scalar::U32, false),
            GL_FLOAT => (Scalar::F32, false),
            GL_DOUBLE => (Scalar::F64, false),
            GL_INT_2_10_10_10_REV | GL_UNSIGNED_INT_2_10_10_10_REV | GL_UNSIGNED_INT_10F_11F_11F_REV => {
                (Scalar::U32, true)
            }
            GL_UNSIGNED_SHORT_5_6_5 | GL_UNSIGNED_SHORT_4_4_4_4 | GL_UNSIGNED_SHORT_5_5_5_1 => (Scalar::U16, true),
            // Each byte of these is a colour.
            GL_UNSIGNED_INT_8_8_8_8 | GL_UNSIGNED_INT_8_8_8_8_REV => (Scalar::U8, false),
            _ => return None,
        };
        Some((Self::Plain(scalar), is_packed))
    }

    fn size(self) -> usize {
        match self {
            Self::Plain(scalar) => scalar.size(),
            Self::Half => 2,
        }
    }

    fn push(self, bytes: &[u8], row: &mut Vec<Value>) {
        match self {
            Self::Plain(scalar) => row.extend(elements(scalar, bytes)),
            Self::Half => {
                row.extend(bytes.as_chunks().0.iter().map(|bits| Value::Float(widen(u16::from_le_bytes(*bits)))))
            }
        }
    }
}

fn widen(half: u16) -> f32 {
    let (exponent, fraction) = (i32::from(half >> 10 & 31), f32::from(half & 1023));
    let size = match exponent {
        0 => fraction * 2_f32.powi(-24),
        31 => f32::from_bits(f32::INFINITY.to_bits() | u32::from(half & 1023) << 13),
        _ => (1024.0 + fraction) * 2_f32.powi(exponent - 25),
    };
    if half >> 15 == 1 { -size } else { size }
}

/// `count` numbers at `offset`, and again every `stride` bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub offset: u64,
    stride: u64,
    number: Number,
    count: usize,
}

impl Field {
    /// From the arguments of a call such as `glVertexPointer`.
    pub fn vertex(size: i64, data_type: u32, stride: i64, offset: u64) -> Option<Self> {
        let (number, is_packed) = Number::of(data_type)?;
        let count = if is_packed { 1 } else { size.clamp(1, 4) as usize };
        let stride = u64::try_from(stride).ok().filter(|it| *it > 0).unwrap_or((count * number.size()) as u64);
        Some(Self { offset, stride, number, count })
    }

    pub fn bytes(self) -> usize {
        self.count * self.number.size()
    }

    fn starts_at(self, position: u64) -> bool {
        position.checked_sub(self.offset).is_some_and(|past| past.is_multiple_of(self.stride))
    }
}

/// What a run of bytes holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One kind of number throughout.
    Uniform(Number),
    /// The bytes lie `start` bytes into memory that has these fields. In a client array, what lies between the fields
    /// is not the program's, and is left out where it is zero.
    Vertices { fields: Vec<Field>, start: u64, is_client: bool },
}

impl Layout {
    pub fn uniform(data_type: u32) -> Option<Self> {
        Number::of(data_type).map(|(number, _)| Self::Uniform(number))
    }

    /// The numbers, with a row for each vertex.
    pub fn rows(&self, bytes: &[u8]) -> Vec<Vec<Value>> {
        let (fields, start, is_client) = match self {
            Self::Vertices { fields, start, is_client } => (fields, *start, *is_client),
            Self::Uniform(number) => {
                let (whole, rest) = bytes.split_at(bytes.len() - bytes.len() % number.size());
                let mut all = Vec::new();
                number.push(whole, &mut all);
                all.extend(elements(Scalar::U8, rest));
                return all.chunks(ROW).map(<[Value]>::to_vec).collect();
            }
        };
        let (mut rows, mut row, mut in_row, mut at) = (Vec::new(), Vec::new(), Vec::new(), 0);
        while at < bytes.len() {
            let (rest, position) = (&bytes[at..], start.wrapping_add(at as u64));
            // Where arrays lie one after the other, the one that starts last has taken over.
            let field = fields
                .iter()
                .filter(|it| it.starts_at(position) && it.bytes() <= rest.len())
                .max_by_key(|it| it.offset);
            let (number, len) = match field {
                Some(field) => (field.number, field.bytes()),
                None if is_client && !fields.is_empty() && rest[0] == 0 => {
                    at += 1;
                    continue;
                }
                None => {
                    let is_free =
                        |step: &usize| fields.iter().all(|it| !it.starts_at(position.wrapping_add(*step as u64)));
                    guess(&rest[..1 + (1..rest.len().min(4)).take_while(is_free).count()], position)
                }
            };
            let is_next_vertex = |field: &Field| {
                in_row.iter().any(|other: &Field| other == field || other.offset.abs_diff(field.offset) >= field.stride)
            };
            if field.map_or(row.len() >= ROW, is_next_vertex) {
                rows.push(std::mem::take(&mut row));
                in_row.clear();
            }
            in_row.extend(field.copied());
            number.push(&rest[..len], &mut row);
            at += len;
        }
        rows.push(row);
        rows
    }
}

/// Where no call says what a word is: a float if it is one of a size that geometry has, and else bytes.
fn guess(word: &[u8], position: u64) -> (Number, usize) {
    let float = word.first_chunk().filter(|_| position.is_multiple_of(4)).map(|bytes| f32::from_le_bytes(*bytes));
    match float.filter(|float| *float == 0.0 || (1e-20..1e9).contains(&float.abs())) {
        Some(_) => (Number::Plain(Scalar::F32), 4),
        None => (Number::Plain(Scalar::U8), word.len().min(4 - (position % 4) as usize)),
    }
}
