//! One call as C.

use cgltrace_api::{ArrayKind, Family, HandleKind, Life, Meaning, NameKind, Param, Shape, id, interleaved_arrays};
use cgltrace_format::{Call, Value};

use super::literals::{Literals, string};

/// The runtime's name for a kind of name that it maps. Display lists keep their recorded names.
fn mapped(meaning: Meaning) -> Option<String> {
    match meaning {
        Meaning::Name(kind) if kind != NameKind::List => Some(format!("{kind:?}").to_uppercase()),
        Meaning::UniformLocation => Some("UNIFORM".to_owned()),
        Meaning::UniformBlock => Some("BLOCK".to_owned()),
        Meaning::WindowId => Some("WINDOW".to_owned()),
        _ => None,
    }
}

fn program(call: &Call) -> String {
    call.int("program").map_or("0".to_owned(), |program| format!("name(PROGRAM, {})", program as u32))
}

/// A comment, of text that cannot end it.
pub(super) fn comment(text: &str) -> String {
    let is_harmless = |it: &char| it.is_ascii_alphanumeric() || " _,:.".contains(*it);
    format!("/* {} */", text.chars().filter(is_harmless).collect::<String>())
}

impl Literals {
    pub(super) fn statement(&mut self, number: u64, call: &Call) -> String {
        let function = call.info();
        let header = match function.family {
            Family::Agl => Some("AGL/agl.h"),
            Family::NsOpenGl => Some("cgltrace/nsopengl.h"),
            Family::System if function.name.starts_with("CG") => Some("CoreGraphics/CGDirectDisplay.h"),
            Family::System | Family::Record if function.name.contains("Surface") => Some("IOSurface/IOSurface.h"),
            _ => None,
        };
        header.inspect(|header| self.declare(format!("#include <{header}>")));
        match function.family {
            Family::Record => self.record(call),
            _ if call.function == id::glInterleavedArrays && *call.arg("pointer") == Value::Client => {
                self.interleaved(call)
            }
            _ => self.call(number, call),
        }
    }

    fn call(&mut self, number: u64, call: &Call) -> String {
        let (function, mut outputs, mut after) = (call.info(), 0.., String::new());
        let mut argument = |(param, value): (&Param, &Value)| match (value, mapped(param.meaning)) {
            (Value::Null | Value::Offset(_), _) => self.input(call, param, value),
            _ if !param.is_output() => self.input(call, param, value),
            (Value::Handle(handle), _) if handle.kind != HandleKind::Memory => {
                format!("(void *)&{}", self.handle(*handle))
            }
            (Value::Bytes(names), Some(kind)) if param.life == Life::Creates => {
                after = format!(" made_all({kind}, {}, {});", names.len() / 4, self.memory(param, names));
                format!("out({})", outputs.next().unwrap_or(0))
            }
            _ => format!("out({})", outputs.next().unwrap_or(0)),
        };
        let mut arguments: Vec<String> = function.params.iter().zip(&call.args).map(&mut argument).collect();
        let namespace = call.args.first().and_then(|first| function.namespace_by_type(first.as_int()? as u32));
        if let Some(kind) = namespace.and_then(|kind| mapped(Meaning::Name(kind))) {
            arguments[1] = format!("name({kind}, {})", arguments[1]);
        }
        let text = format!("{}({})", function.name, arguments.join(", "));
        let is_code = matches!(function.result.meaning, Meaning::Enum("CGLError" | "AGLError" | "ErrorCode"));
        let statement = match (&call.result, mapped(function.result.meaning)) {
            (Value::Handle(handle), _) => format!("{} = {text}", self.handle(*handle)),
            (Value::Int(recorded), Some(kind)) if function.result.life == Life::Creates => {
                format!("made({kind}, 0, {}, (size_t){text})", *recorded as u32)
            }
            (Value::Int(recorded @ 0..), Some(kind)) if !matches!(function.result.meaning, Meaning::Name(_)) => {
                format!("made({kind}, {}, {recorded}, {text})", program(call))
            }
            (Value::Int(_), _) if is_code => {
                let recorded = self.number(function.result.meaning, &call.result);
                format!("expect({number}, \"{}\", {text}, {recorded})", function.name)
            }
            _ => text,
        };
        format!("{statement};{after}")
    }

    fn input(&mut self, call: &Call, param: &Param, value: &Value) -> String {
        let cast = if param.c_type == "GLhandleARB" { "(GLhandleARB)" } else { "" };
        let is_name = matches!(param.meaning, Meaning::Name(_) | Meaning::WindowId);
        match (value, param.shape, mapped(param.meaning)) {
            (Value::Int(name @ 1..), _, Some(kind)) if is_name => {
                format!("{cast}name({kind}, {})", *name as u32)
            }
            (Value::Int(at), _, Some(kind)) if !is_name => {
                format!("location({kind}, {}, {})", program(call), *at as i32)
            }
            (Value::Int(_) | Value::Float(_) | Value::Double(_), ..) => self.number(param.meaning, value),
            (Value::Handle(handle), ..) if handle.kind == HandleKind::Memory => {
                format!("room(&{})", self.handle(*handle))
            }
            (Value::Handle(handle), ..) => self.handle(*handle),
            (Value::Offset(offset), ..) => format!("(void *){offset}u"),
            (Value::Bytes(names), _, Some(kind)) => {
                format!("names({kind}, {}, {})", names.len() / 4, self.memory(param, names))
            }
            (Value::Bytes(bytes), ..) => self.memory(param, bytes),
            (Value::List(items), ..) if !items.is_empty() => {
                let items: Vec<String> = items.iter().map(|item| self.input(call, param, item)).collect();
                format!("(void *)(void *[]){{{}}}", items.join(", "))
            }
            (Value::Client, Shape::Array(kind), _) => {
                let unit = if kind == ArrayKind::TexCoord { -1 } else { call.int("index").unwrap_or(0) };
                let array = self.number(Meaning::Enum("GLenum"), &Value::Int(kind.name().unwrap_or(0).into()));
                format!("client_array({array}, {unit})")
            }
            // Memory that the recorder could not read is memory that the driver refused.
            (Value::Client | Value::Uncaptured, ..) => {
                self.declare("static void *kept;".to_owned());
                "(void *)room(&kept)".to_owned()
            }
            _ => "NULL".to_owned(),
        }
    }

    /// A trace has the memory of each array apart.
    fn interleaved(&mut self, call: &Call) -> String {
        let [format, stride] = ["format", "stride"].map(|name| call.int(name).unwrap_or(0));
        let mut text =
            self.call(0, &Call::new(call.function, vec![Value::Int(format), Value::Int(stride), Value::Null]));
        for (function, numbers) in interleaved_arrays(format as u32, stride) {
            let args = numbers.into_iter().map(Value::Int).chain([Value::Client]).collect();
            text += &format!("\n    {}", self.call(0, &Call::new(function, args)));
        }
        text
    }

    fn record(&mut self, call: &Call) -> String {
        let number = |name: &str| call.int(name).unwrap_or(0) as u32;
        let text = |name: &str| call.arg(name).as_bytes().unwrap_or_default();
        let (offset, size, object) =
            (number("offset"), text("data").len(), call.args.first().and_then(Value::as_handle));
        let place = match (call.function, object.map(|handle| self.handle(handle))) {
            (id::ClientArray, _) => format!("client_array({:#x}, {})", number("array"), number("index") as u16),
            (id::MemoryWrite, Some(memory)) => format!("room(&{memory})"),
            (id::SurfaceWrite, Some(surface)) => format!("(char *)IOSurfaceGetBaseAddress({surface})"),
            (id::MappedWrite, _) => {
                return format!(
                    "write_mapped({:#x}, {offset}, {}, {size});",
                    number("target"),
                    self.blob(text("data"))
                );
            }
            (id::AttributeLocation, _) => {
                return format!(
                    "glBindAttribLocation({}, {}, {});",
                    program(call),
                    number("index"),
                    string(text("name"))
                );
            }
            (id::ForeignCall, _) => return comment(&format!("left out: {}", String::from_utf8_lossy(text("name")))),
            _ => return comment(&format!("left out: {}", call.function.name())),
        };
        format!("memcpy({place} + {offset}, {}, {size});", self.blob(text("data")))
    }
}
