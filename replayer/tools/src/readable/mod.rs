//! Calls as people read them: small arrays as numbers of their type, and text in any encoding as text.

mod arrays;
pub mod colour;
mod layout;
mod text;

pub use arrays::Arrays;
use cgltrace_api::{Len, Param, Scalar, Shape};
use cgltrace_format::{Call, Header, Printer, Value};
pub use layout::Layout;
use layout::Number;
pub use text::source_lines;

/// The largest array that is shown on the line of its call, and the largest that is shown in rows under it.
pub const LINE_BYTES: usize = 1 << 10;
pub const ROWS_BYTES: usize = 1 << 13;
/// Pixels are for looking at.
const PIXEL_BYTES: usize = 256;
/// More numbers than this go in rows, where there may be rows.
const ROW_NUMBERS: usize = 16;
/// To start so many calls before those that are wanted finds the calls that give their arrays a type.
pub const LEAD_IN: u64 = 20_000;

/// Stands for the argument that follows its call in rows.
pub const BELOW: &str = "...";
/// Starts each of those rows.
pub const ROW_START: &str = "    |";

pub struct Readable {
    printer: Printer,
}

impl Readable {
    pub fn new(header: &Header) -> Self {
        Self { printer: Printer::new(header) }
    }

    /// Appends the call as one line, without the line's end.
    pub fn write_line(&self, out: &mut String, call: &Call, layout: Option<&Layout>) {
        self.printer.write_call_with(out, call, |out, param, value| self.write_value(out, param, value, layout));
    }

    /// As [`Self::write_line`], but a shader or a long array follows on lines of its own.
    pub fn write_lines(&self, out: &mut String, call: &Call, layout: Option<&Layout>) {
        let mut below: Option<Vec<String>> = None;
        self.printer.write_call_with(out, call, |out, param, value| {
            if below.is_none() {
                let is_long = |rows: &Vec<Vec<Value>>| rows.iter().map(Vec::len).sum::<usize>() > ROW_NUMBERS;
                let rows = || rows(param, value, layout, ROWS_BYTES).filter(is_long);
                below = source_lines(param, value)
                    .or_else(|| Some(rows()?.iter().map(|row| self.row(param, row)).collect()));
                if below.is_some() {
                    return out.push_str(BELOW);
                }
            }
            self.write_value(out, param, value, layout);
        });
        for line in below.into_iter().flatten() {
            out.extend(["\n", ROW_START, if line.is_empty() { "" } else { " " }, &line]);
        }
    }

    /// One JSON object on one line.
    pub fn json(&self, number: u64, call: &Call, layout: Option<&Layout>) -> String {
        self.printer.json_with(number, call, |param, value| Some(rows(param, value, layout, LINE_BYTES)?.concat()))
    }

    fn row(&self, param: &Param, numbers: &[Value]) -> String {
        let mut row = String::new();
        for (at, number) in numbers.iter().enumerate() {
            row.push_str(if at > 0 { ", " } else { "" });
            self.printer.write_value(&mut row, param, number);
        }
        row
    }

    fn write_value(&self, out: &mut String, param: &Param, value: &Value, layout: Option<&Layout>) {
        match value {
            Value::List(items) => {
                out.push('[');
                for (at, item) in items.iter().enumerate() {
                    out.push_str(if at > 0 { ", " } else { "" });
                    self.write_value(out, param, item, layout);
                }
                out.push(']');
            }
            Value::Bytes(bytes) if text::is_text(param) => text::write_quoted(out, bytes),
            Value::Bytes(bytes)
                if (is_untyped(param) || bytes.len() > ROW_NUMBERS * param.scalar.size())
                    && let Some(rows) = rows(param, value, layout, LINE_BYTES) =>
            {
                out.extend(["[", &self.row(param, &rows.concat()), "]"]);
            }
            _ => self.printer.write_value(out, param, value),
        }
    }
}

fn is_untyped(param: &Param) -> bool {
    matches!(param.scalar, Scalar::Void | Scalar::Pointer)
}

/// The numbers of an array of up to `most` bytes, unless the printer knows better what to do with it.
fn rows(param: &Param, value: &Value, layout: Option<&Layout>, most: usize) -> Option<Vec<Vec<Value>>> {
    let bytes = value.as_bytes().filter(|bytes| bytes.len() <= most && !text::is_text(param))?;
    match param.shape {
        Shape::In(Len::Attributes(_)) => None,
        _ if !is_untyped(param) => {
            (bytes.len() > param.scalar.size()).then(|| Layout::Uniform(Number::Plain(param.scalar)).rows(bytes))
        }
        Shape::In(Len::Indices | Len::IndexLists | Len::Lists) => Some(layout?.rows(bytes)),
        Shape::In(Len::Indirect(_)) => Some(Layout::Uniform(Number::Plain(Scalar::U32)).rows(bytes)),
        _ if param.name == "data" || matches!(param.shape, Shape::Array(_)) || bytes.len() <= PIXEL_BYTES => {
            Some(layout?.rows(bytes))
        }
        _ => None,
    }
}
