//! Shaders that do not compile, and programs that do not link.

use cgltrace_api::NameKind;
use cgltrace_api::gl::*;

use crate::findings::Draft;
use crate::reasons::Reason;
use crate::rules;
use crate::visit::Visit;

/// After the first few, a compiler's complaints follow from those.
const MOST_LOG_LINES: usize = 12;
const MOST_LINE_CHARS: usize = 200;

fn stage(shader_type: u32) -> &'static str {
    match shader_type {
        GL_VERTEX_SHADER => "vertex",
        GL_FRAGMENT_SHADER => "fragment",
        GL_GEOMETRY_SHADER => "geometry",
        _ => "tessellation",
    }
}

fn shorten(line: &str) -> String {
    line.trim_end().replace('\t', "    ").chars().take(MOST_LINE_CHARS).collect()
}

/// The line that a line of a log is about: `0:3(1): error` from Mesa, `ERROR: 0:3:` from Apple, `0(3) :` from NVIDIA.
fn logged_line(text: &str) -> Option<u32> {
    let place = text.trim_start_matches(|it: char| it.is_ascii_alphabetic() || matches!(it, ':' | ' '));
    let rest = place.trim_start_matches(|it: char| it.is_ascii_digit());
    let number = rest.strip_prefix([':', '(']).filter(|_| rest.len() < place.len())?;
    number.split(|it: char| !it.is_ascii_digit()).next()?.parse().ok()
}

/// Which line of the text, from 0, the compiler calls `logged`. `#line` changes that.
fn line_index(source: &str, logged: u32) -> Option<usize> {
    let directive = |line: &str, name: &str| -> Option<u32> {
        line.trim_start().strip_prefix('#')?.trim_start().strip_prefix(name)?.split_whitespace().next()?.parse().ok()
    };
    // Before GLSL 3.30 the directive numbers its own line, and from then on the next.
    let numbers_itself = source.lines().find_map(|line| directive(line, "version")).is_none_or(|version| version < 330);
    let numbers = source.lines().scan(1_u32, |next, line| {
        let set = directive(line, "line").map(|number| number.saturating_add(numbers_itself.into()));
        let own = std::mem::replace(next, set.unwrap_or(next.saturating_add(1)));
        Some(set.is_none().then_some(own))
    });
    // What stands before a directive is mostly a preamble that the program adds to every shader.
    numbers.enumerate().filter(|(_, number)| *number == Some(logged)).map(|(index, _)| index).last()
}

/// The offending line under the one before it, where a missing semicolon belongs.
fn lines_around(source: &str, index: usize, number: u32) -> Vec<String> {
    let lines = source.lines().enumerate().skip(index.saturating_sub(1)).take_while(|(at, _)| *at <= index);
    let show = |(at, line): (usize, &str)| {
        let (mark, number) = if at == index { ('>', number) } else { (' ', number.saturating_sub(1)) };
        format!("{mark} {number:4} | {}", shorten(line))
    };
    lines.map(show).collect()
}

/// The log, with the source of each line that it complains of.
fn excerpt(log: &str, source: &str) -> Vec<String> {
    let (mut lines, mut shown) = (Vec::new(), None);
    for text in log.lines().filter(|line| !line.trim().is_empty()).take(MOST_LOG_LINES) {
        lines.push(shorten(text));
        if let Some(number) = logged_line(text).filter(|number| shown.replace(*number) != Some(*number)) {
            // A compiler that runs off the end blames the line after the last.
            let place =
                [number, number.saturating_sub(1)].into_iter().find_map(|it| Some((line_index(source, it)?, it)));
            lines.extend(place.into_iter().flat_map(|(index, number)| lines_around(source, index, number)));
        }
    }
    lines
}

fn first_error(log: &str) -> String {
    let error = log.lines().find(|line| line.to_lowercase().contains("error"));
    shorten(error.or(log.lines().next()).unwrap_or("its log is empty"))
}

/// The finding for a failure, which is the machine's where one of its rules refused.
fn draft(
    what: String,
    log: &str,
    source: &str,
    reasons: &[Reason],
    (rule, cure): (&'static cgltrace_rules::Rule, &str),
) -> Draft {
    let error = first_error(log);
    let draft = match reasons.iter().find_map(|reason| reason.rule) {
        Some(rule) => {
            let cure = "Keep to the GLSL versions, words and limits that the context reports.";
            Draft::error(rule, format!("{what} on this machine: {error}"), cure)
        }
        None => Draft::error(rule, format!("{what}: {error}"), cure),
    };
    let excerpt = excerpt(log, source);
    Draft { key: excerpt.concat(), excerpt, is_of_call: true, ..draft }
}

pub fn compiled(visit: &mut Visit<'_, '_, '_>, reasons: &[Reason]) {
    let (ask, name) = (visit.ask(), visit.uint("shader"));
    let (live, object) = (visit.scene.live_name(NameKind::Program, name), visit.object(NameKind::Program, name));
    let failure = (ask.shader(live, GL_COMPILE_STATUS) == 0).then(|| {
        let what = format!("{} shader {name} does not compile", stage(ask.shader(live, GL_SHADER_TYPE) as u32));
        let (log, source) = (ask.shader_log(live), ask.shader_source(live));
        let cure = "Mend the marked line, and have the program test GL_COMPILE_STATUS and print the log.";
        let cause = visit.causes.object(object).filter(|_| source.is_empty());
        visit.report(Draft { cause, ..draft(what, &log, &source, reasons, (&rules::COMPILE, cure)) })
    });
    visit.causes.set_object(object, failure);
}

/// For `glLinkProgram`, `glProgramBinary` and `glCreateShaderProgramv`. Gives the program's live name.
pub fn linked(visit: &mut Visit<'_, '_, '_>, reasons: &[Reason]) -> u32 {
    let (ask, call) = (visit.ask(), visit.call());
    let name = call.int("program").or(call.result.as_int()).unwrap_or(0) as u32;
    let (live, object) = (visit.scene.live_name(NameKind::Program, name), visit.object(NameKind::Program, name));
    let failure = (name != 0 && ask.gl.program_integer(live, GL_LINK_STATUS) == 0).then(|| {
        let shaders = ask.attached_shaders(live);
        let cause = shaders.iter().find_map(|shader| {
            let shader = visit.live_object(NameKind::Program, *shader);
            visit.causes.object(shader)
        });
        let strings = if let cgltrace_format::Value::List(items) = call.arg("strings") { &items[..] } else { &[] };
        let source: String = strings.iter().filter_map(|it| it.as_bytes()).map(String::from_utf8_lossy).collect();
        let cure = "Make the shaders agree on their inputs, outputs and uniforms, and have the program test \
                    GL_LINK_STATUS and print the log.";
        let (what, log) = (format!("program {name} does not link"), ask.program_log(live));
        let mut draft = draft(what, &log, &source, reasons, (&rules::LINK, cure));
        draft.excerpt.extend(shaders.iter().flat_map(|shader| mention(&log, &ask.shader_source(*shader))));
        visit.report(Draft { cause, ..draft })
    });
    visit.causes.set_object(object, failure);
    live
}

/// A linker names no line, but it quotes the variable or function. This is the first line of a shader that has it.
fn mention(log: &str, source: &str) -> Option<String> {
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    let quoted = log.split(['`', '\'', '"']).skip(1).step_by(2).find(|it| !it.is_empty() && it.chars().all(is_word))?;
    let has_it = |line: &str| line.split(|it| !is_word(it)).any(|word| word == quoted);
    let (index, line) = source.lines().enumerate().find(|(_, line)| has_it(line))?;
    Some(format!("> {:4} | {}", index + 1, shorten(line)))
}

/// For a `glProgramStringARB` that GL refused.
pub fn assembly_excerpt(visit: &Visit<'_, '_, '_>) -> Vec<String> {
    let (gl, text) = (visit.ask().gl, visit.call().arg("string").as_bytes().unwrap_or_default());
    let Some(before) = usize::try_from(gl.integer(GL_PROGRAM_ERROR_POSITION_ARB)).ok().and_then(|at| text.get(..at))
    else {
        return Vec::new();
    };
    let index = before.iter().filter(|byte| **byte == b'\n').count();
    let log = String::from_utf8_lossy(gl.string(GL_PROGRAM_ERROR_STRING_ARB)).lines().map(shorten).collect::<Vec<_>>();
    [log, lines_around(&String::from_utf8_lossy(text), index, index as u32 + 1)].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_is_found_in_the_log_of_each_vendor() {
        let logs = ["0:3(1): error: x", "ERROR: 0:3: 'x' : undeclared", "0(3) : error C1008: x", "error: 12 inputs"];
        assert_eq!(logs.map(logged_line), [Some(3), Some(3), Some(3), None]);
    }

    #[test]
    fn a_line_directive_counts_as_its_version_says() {
        assert_eq!(line_index("#version 120\n#line 10\na\nb", 11), Some(2));
        assert_eq!(line_index("#version 330\n#line 10\na\nb", 11), Some(3));
        assert_eq!(line_index("#version 330\npreamble\n#line 1\na\nb", 2), Some(4));
    }
}
