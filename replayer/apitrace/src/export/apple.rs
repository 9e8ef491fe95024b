//! Apple's extensions, as calls that glretrace can make on a driver without them.

use cgltrace_api::gl::*;
use cgltrace_api::pixels::{Extent, Pairs, Store, pixel_bits, type_bytes};
use cgltrace_api::{Len, Shape, id};
use cgltrace_format::{Call, Value};

use super::arrays::numbers;

const SETTINGS: usize = 9;
const TIGHT: [i32; SETTINGS] = [1, 0, 0, 0, 0, 0, 0, 0, 0];

/// The client state that the calls below depend on.
#[derive(Clone, Copy)]
pub struct Apple {
    /// In the order of [`names`].
    unpacking: [i32; SETTINGS],
    element_type: u32,
}

impl Default for Apple {
    fn default() -> Self {
        Self { unpacking: [4, 0, 0, 0, 0, 0, 0, 0, 0], element_type: GL_UNSIGNED_INT }
    }
}

fn names() -> impl Iterator<Item = u32> {
    Store::names(false).into_iter().chain(Store::apple_names(false)).chain([GL_UNPACK_SWAP_BYTES])
}

/// The calls that change the settings from one state to another.
fn change(from: [i32; SETTINGS], to: [i32; SETTINGS]) -> impl Iterator<Item = Call> {
    let changed = names().zip(from.into_iter().zip(to)).filter(|(_, (from, to))| from != to);
    changed.map(|(name, (_, to))| numbers(id::glPixelStorei, [name.into(), to.into()]))
}

impl Apple {
    pub fn follow(&mut self, call: &Call) {
        let number = |at: usize| match call.args[at] {
            Value::Float(value) => value.round() as i32,
            ref other => other.as_int().unwrap_or(0) as i32,
        };
        match call.function {
            id::glPixelStorei | id::glPixelStoref if number(1) >= 0 => {
                names().position(|name| name == number(0) as u32).inspect(|&at| self.unpacking[at] = number(1));
            }
            id::glElementPointerAPPLE if type_bytes(number(0) as u32).is_some() => self.element_type = number(0) as u32,
            _ => {}
        }
    }

    /// As `glPopClientAttrib` does.
    pub fn restore(&mut self, pushed: Self, mask: u32) {
        if mask & GL_CLIENT_PIXEL_STORE_BIT != 0 {
            self.unpacking = pushed.unpacking;
        }
        if mask & GL_CLIENT_VERTEX_ARRAY_BIT != 0 {
            self.element_type = pushed.element_type;
        }
    }

    /// For an image with row bytes or in 4:2:2: the calls that give the same pixels without.
    pub fn upload(&self, call: &Call) -> Option<Vec<Call>> {
        let Shape::In(Len::Image1(_) | Len::Image2(..) | Len::Image3(..) | Len::Bitmap) =
            call.info().params.last()?.shape
        else {
            return None;
        };
        let [own @ .., row_bytes, image_bytes, swaps] = self.unpacking;
        let number = |name: &str, otherwise: u32| call.int(name).map_or(otherwise, |value| value as u32);
        let (format, kind) = (number("format", GL_COLOR_INDEX), number("type", GL_BITMAP));
        let (pairs, bits) = (Pairs::new(format, kind, swaps != 0), pixel_bits(format, kind)?);
        let (mut plain, mut settings) = (call.clone(), self.unpacking);
        let mut set =
            |name: &str, value: u32| call.info().position(name).map(|at| plain.args[at] = Value::Int(value.into()));
        if pairs.is_some() {
            set("internalformat", Pairs::plain_internal_format(number("internalformat", 0)));
            set("format", GL_RGB);
            set("type", GL_UNSIGNED_BYTE);
        } else if [row_bytes, image_bytes] == [0, 0] {
            return None;
        }
        let (store, row_bits) = (Store::new(own, [row_bytes, image_bytes]), row_bytes as usize * 8);
        match plain.args.last_mut()? {
            Value::Null => {}
            _ if pairs.is_none() && image_bytes == 0 && row_bits.is_multiple_of(bits) => {
                (settings[0], settings[1], settings[6]) = (1, (row_bits / bits).try_into().ok()?, 0);
            }
            Value::Bytes(memory) => {
                let side = |name: &str| call.int(name).map(|side| side.max(0) as usize);
                let extent =
                    Extent { width: side("width")?, height: side("height").unwrap_or(1), depth: side("depth") };
                let is_sane = |bytes: usize| bytes <= memory.len();
                let layout = store
                    .layout(extent, bits)
                    .filter(|it| bits >= 8 && is_sane(it.bytes()) && is_sane(it.tight_bytes()))?;
                let mut tight = Vec::new();
                for row in layout.rows().map(|row| &memory[row]) {
                    match pairs {
                        Some(pairs) => pairs.decode(row, &mut tight),
                        None => tight.extend_from_slice(row),
                    }
                }
                (*memory, settings) = (tight, TIGHT);
                settings[SETTINGS - 1] = swaps;
            }
            // The export does not follow what a pixel buffer object holds.
            _ => return None,
        }
        Some(change(self.unpacking, settings).chain([plain]).chain(change(settings, self.unpacking)).collect())
    }

    /// A draw of the element array, whose memory is `indices`, as `glDrawElements`. `buffer` is the bound element buffer.
    pub fn draw(&self, call: &Call, indices: &[u8], buffer: i64) -> Vec<Call> {
        let size = type_bytes(self.element_type).unwrap_or(1);
        let each =
            |name: &str| call.arg(name).as_ints().or_else(|| Some(vec![call.int(name)? as i32])).unwrap_or_default();
        let draw = |(first, count): (i32, i32)| {
            let run = indices.get(usize::try_from(first).ok()? * size..)?.get(..usize::try_from(count).ok()? * size)?;
            let mut draw = numbers(id::glDrawElements, [call.int("mode")?, count.into(), self.element_type.into()]);
            draw.args.push(Value::Bytes(run.to_vec()));
            Some(draw)
        };
        let bind = |name| (buffer != 0).then(|| numbers(id::glBindBuffer, [GL_ELEMENT_ARRAY_BUFFER.into(), name]));
        let draws = each("first").into_iter().zip(each("count")).filter_map(draw);
        bind(0).into_iter().chain(draws).chain(bind(buffer)).collect()
    }
}
