//! Messages between two processes of one build. Nothing stores these bytes, so they may change with any release.

use std::io::{self, Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::limits;

const CONFIG: bincode::config::Configuration<
    bincode::config::LittleEndian,
    bincode::config::Varint,
    bincode::config::Limit<{ 2 * limits::BLOB_BYTES }>,
> = bincode::config::standard().with_limit();

/// Writes one message in one piece.
pub fn send(out: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    out.write_all(&bincode::serde::encode_to_vec(message, CONFIG).map_err(io::Error::other)?)
}

/// Reads one message. The end of the pipe is an error like any other.
pub fn receive<T: DeserializeOwned>(input: &mut impl Read) -> io::Result<T> {
    bincode::serde::decode_from_std_read(input, CONFIG).map_err(io::Error::other)
}

/// A function as its number in traces.
pub(crate) mod function {
    use cgltrace_api::FunctionId;
    use serde::{Deserialize, Deserializer, Serializer, de};

    pub fn serialize<S: Serializer>(function: &FunctionId, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u16(function.info().wire)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(deserializer: D) -> Result<FunctionId, D::Error> {
        FunctionId::from_wire(u16::deserialize(deserializer)?).ok_or_else(|| de::Error::custom("unknown function"))
    }
}
