//! Colours the line of a call for a terminal.

const FUNCTION: &str = "1";
const NUMBER: &str = "34";
const CONSTANT: &str = "36";
const HANDLE: &str = "35";
const STRING: &str = "32";
pub const FAINT: &str = "2";
const COMMENT: &str = "31";

/// Appends `text` in the style of this SGR code.
pub fn paint(out: &mut String, style: &str, text: &str) {
    out.extend(["\x1b[", style, "m", text, "\x1b[0m"]);
}

/// The length of the quoted string at the start of `text`.
pub fn string_len(text: &str) -> usize {
    let mut is_escaped = true;
    let is_end = |byte| {
        let was_escaped = is_escaped;
        is_escaped = byte == b'\\' && !was_escaped;
        byte == b'"' && !was_escaped
    };
    text.bytes().position(is_end).map_or(text.len(), |end| end + 1)
}

/// Appends a line as [`super::Readable`] writes it, with colours and no other change.
pub fn highlight(out: &mut String, mut line: &str) {
    let is_word = |character: char| character.is_ascii_alphanumeric() || "_.-+@".contains(character);
    let mut has_function = false;
    while let Some(first) = line.chars().next() {
        let word = line.find(|character| !is_word(character)).unwrap_or(line.len());
        let (len, style) = match first {
            '"' => (string_len(line), STRING),
            '/' => (line.len(), COMMENT),
            _ if word == 0 => (first.len_utf8(), ""),
            '@' => (word, FAINT),
            _ if !std::mem::replace(&mut has_function, true) => (word, FUNCTION),
            _ if line[word..].starts_with(" = ") => (word, ""),
            '0'..='9' | '-' => (word, NUMBER),
            _ if line[..word].contains(char::is_uppercase) => (word, CONSTANT),
            _ if line[word..].starts_with([',', ')']) || word == line.len() => (word, HANDLE),
            _ => (word, FAINT),
        };
        let token;
        (token, line) = line.split_at(len);
        if style.is_empty() { out.push_str(token) } else { paint(out, style, token) }
    }
}
