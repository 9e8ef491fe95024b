//! The replay's end of its pipes. A question is a line of JSON. Its answer is a line that starts with a mark.

use std::fs::File;
use std::io::{self, BufRead, Write};
use std::os::fd::AsFd;
use std::sync::mpsc::{Receiver, channel};

use anyhow::Result;
use base64::Engine;
use cgltrace_inspect::{Asker, Passed, Question, Subject, inspect};
use serde_json::Value as Json;

pub const ANSWER: char = '=';
pub const PASSED: char = '<';
pub const FAILURE: char = '!';

struct Pipes {
    questions: Receiver<Question>,
    answers: File,
}

impl Asker for Pipes {
    fn ask(&mut self) -> Option<Question> {
        self.questions.recv().ok()
    }

    fn views(&self) -> bool {
        true
    }

    fn hear(&mut self, answer: Result<Json>) {
        let line = match answer {
            Ok(answer) => format!("{ANSWER}{answer}\n"),
            Err(error) if error.is::<Passed>() => format!("{PASSED}\n"),
            Err(error) => format!("{FAILURE}{}\n", format!("{error:#}").replace('\n', " ")),
        };
        _ = self.answers.write_all(line.as_bytes());
    }

    fn keep(&mut self, _name: &str, png: Vec<u8>) -> Result<String> {
        let mut address = "data:image/png;base64,".to_owned();
        base64::engine::general_purpose::STANDARD.encode_string(png, &mut address);
        Ok(address)
    }
}

/// Answers the questions on the standard input. The process ends with that, even if the driver hangs.
pub fn answer_questions(subject: &Subject<'_>) -> Result<()> {
    let answers = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    // SAFETY: it takes no pointer. What a driver prints must not get among the answers.
    unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) };
    let (ask, questions) = channel();
    std::thread::spawn(move || {
        let lines = io::stdin().lock().lines().map_while(Result::ok);
        lines.filter_map(|line| serde_json::from_str(&line).ok()).for_each(|question| _ = ask.send(question));
        // SAFETY: it takes no pointer, and nothing is buffered.
        unsafe { libc::_exit(0) }
    });
    inspect(subject, &mut Pipes { questions, answers })
}
