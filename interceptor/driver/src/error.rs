//! Why the driver did not do something.

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the EGL driver will not load: {0}")]
    Load(String),
    #[error("the driver makes no {profile} context: {cause}")]
    Context { profile: &'static str, cause: String },
    #[error("the driver will not make the context current")]
    Bind,
    #[error("this was made before a fork, and works only in the parent")]
    Forked,
    #[error("the share group has no drawable")]
    NoHiddenContext,
    #[error("{0}")]
    Held(&'static str),
}
