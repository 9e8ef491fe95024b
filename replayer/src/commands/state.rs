//! `cgltrace state`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use cgltrace_engine::{Backend, BackendChoice};
use cgltrace_format::{Header, Source};
use cgltrace_inspect::{Asker, Question, Subject, inspect, to_text};
use cgltrace_machine::Machine;
use serde_json::Value as Json;

use crate::files;

/// A trace, and what to replay it on.
#[derive(clap::Args)]
pub struct Replayed {
    pub file: PathBuf,
    /// `builtin`, `native` or the path of a library
    #[arg(long, value_name = "B", default_value_t)]
    pub backend: BackendChoice,
    /// The name or file of a machine, in place of the trace's own
    #[arg(long, value_name = "M")]
    pub machine: Option<String>,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("place").required(true))]
pub struct Args {
    #[command(flatten)]
    replayed: Replayed,
    /// Print the state after this call. Calls count from 0
    #[arg(long, value_name = "N", group = "place")]
    call: Option<u64>,
    /// Write each bound texture and attachment to DIR as a PNG file
    #[arg(long, value_name = "DIR", conflicts_with = "frame")]
    images: Option<PathBuf>,
    /// The frame of --pixel. Frames count from 0
    #[arg(long, value_name = "F", group = "place", requires = "pixel")]
    frame: Option<u64>,
    /// Print the calls that changed this pixel, or were rejected at it. 0,0 is the top left
    #[arg(long, value_name = "X,Y", conflicts_with = "call", value_parser = parse_pixel)]
    pixel: Option<[u32; 2]>,
    /// Also make the draws on the way that the answer cannot depend on
    #[arg(long)]
    draw_all: bool,
}

fn parse_pixel(text: &str) -> Result<[u32; 2], &'static str> {
    let pixel = text.split_once(',').and_then(|(x, y)| Some([x.trim().parse().ok()?, y.trim().parse().ok()?]));
    pixel.ok_or("a pixel is two whole numbers, as in 40,25")
}

impl Replayed {
    pub fn machine(&self, header: &Header) -> Result<Machine> {
        Ok(match (&self.machine, files::machine(&self.file, header)?) {
            (Some(named), _) => Machine::resolve(named)?,
            (None, Some(recorded)) => recorded,
            (None, None) => Machine::resolve(&std::env::var(cgltrace_machine::VARIABLE).unwrap_or_default())?,
        })
    }

    pub fn open(&self) -> Result<(Box<dyn Source>, Backend)> {
        let source = files::open(&self.file)?;
        let backend = Backend::open(&self.backend, &self.machine(source.header())?.to_text())?;
        Ok((source, backend))
    }

    pub fn inspect(&self, draws_all: bool, work: impl FnOnce(&Subject<'_>) -> Result<()>) -> Result<()> {
        let (source, backend) = self.open()?;
        let frames = files::frames(&self.file, &*source)?;
        drop(source);
        work(&Subject { open: &|| files::open(&self.file), frames, backend: &backend, draws_all })
    }
}

struct OneQuestion {
    question: Option<Question>,
    answer: Option<Result<Json>>,
    images: PathBuf,
}

impl Asker for OneQuestion {
    fn ask(&mut self) -> Option<Question> {
        self.question.take()
    }

    fn views(&self) -> bool {
        false
    }

    fn hear(&mut self, answer: Result<Json>) {
        self.answer = Some(answer);
    }

    fn keep(&mut self, name: &str, png: Vec<u8>) -> Result<String> {
        let file = format!("{name}.png");
        files::create_folder(&self.images)?;
        files::write(&self.images.join(&file), &png).map(|()| file)
    }
}

pub fn run(args: Args) -> Result<ExitCode> {
    let question = match args.frame.zip(args.pixel) {
        Some((frame, pixel)) => Question::Pixel { frame, pixel, call: None },
        None => Question::State { call: args.call.context("name a call")?, has_images: args.images.is_some() },
    };
    let mut asker = OneQuestion { question: Some(question), answer: None, images: args.images.unwrap_or_default() };
    args.replayed.inspect(args.draw_all, |subject| inspect(subject, &mut asker))?;
    let answer = asker.answer.context("the replay gave no answer")?.map_err(|error| {
        match error.is::<cgltrace_format::Error>() {
            true => error,
            false => error.context(args.replayed.file.display().to_string()),
        }
    });
    io::stdout().write_all(to_text(&answer?).as_bytes())?;
    Ok(ExitCode::SUCCESS)
}
