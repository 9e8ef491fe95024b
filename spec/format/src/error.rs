//! What can be wrong with a file.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
#[error("{}{}: {problem}", path.display(), problem.place())]
pub struct Error {
    pub path: PathBuf,
    pub problem: Problem,
}

#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("{0}")]
    Io(io::Error),
    #[error("the file is empty")]
    Empty,
    #[error("not a cgltrace file; it looks like {0}")]
    OtherKind(&'static str),
    #[error("the file has format version {found}, and this cgltrace reads up to {newest}; upgrade cgltrace")]
    Newer { found: u32, newest: u32 },
    #[error("damaged at byte {offset}, after {calls} sound calls: {cause}")]
    Damaged { offset: u64, calls: u64, cause: String },
    #[error("{cause}")]
    Text { line: usize, column: usize, cause: String },
    /// Anything else, such as a call that a writer cannot take.
    #[error("{0}")]
    Invalid(String),
}

impl Problem {
    pub fn at(self, path: &Path) -> Error {
        Error { path: path.to_owned(), problem: self }
    }

    fn place(&self) -> String {
        match self {
            Self::Text { line, column, .. } => format!(":{line}:{column}"),
            _ => String::new(),
        }
    }
}

impl Error {
    /// For `map_err`.
    pub fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Problem::Io(error).at(path)
    }
}
