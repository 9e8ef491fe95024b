//! Keeps text text, in Markdown and XML.

use cgltrace_format::text::printable;

const LINE_CHARACTERS: usize = 300;

fn short(text: &str) -> String {
    let mut line: String = printable(text).chars().take(LINE_CHARACTERS + 1).collect();
    if line.chars().count() > LINE_CHARACTERS {
        line.pop();
        line.push('…');
    }
    line
}

/// Text that starts no markup, link or mention.
pub fn plain(text: &str) -> String {
    let escape = |it: char| match it {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '@' => "@&#8203;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '!' | '~' | '$' => format!("\\{it}"),
        _ => it.to_string(),
    };
    short(text).chars().map(escape).collect::<String>().replace("://", "&#58;//").replace("www.", "www&#46;")
}

pub fn fenced(text: &str) -> String {
    fenced_as("text", text)
}

pub fn fenced_as(language: &str, text: &str) -> String {
    let lines: String = text.lines().map(|line| short(line) + "\n").collect();
    let fence = "`".repeat(lines.split(|it| it != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}{language}\n{lines}{fence}\n")
}

/// XML has no way at all to write these two.
pub fn xml(text: &str) -> String {
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
