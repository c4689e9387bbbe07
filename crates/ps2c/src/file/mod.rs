//! The model file: a magic string, a format version, the body's length, a checksum and the body.
//!
//! Numbers in the header are little-endian. The checksum is the CRC-32 of the version, the length
//! and the body. A new format gets a module of its own, and the earlier ones stay to read old files.

mod v1;
mod v2;
mod v2_features;
mod v3;
mod v3_target;
mod v4;

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use crate::{Error, Model};

/// The version of the model files that this build writes. It reads this and every earlier one.
pub const FORMAT_VERSION: u32 = 4;

/// As in PNG, a high byte and both line endings show when the file was handled as text.
const MAGIC: &[u8; 8] = b"\x89PS2C\r\n\x1a";
/// The largest body, and the most memory that decoding one may claim.
const MAX_BYTES: usize = (1 << 31) - 1;

/// Whether a file that starts with these bytes (at least eight) is a model file.
pub fn is_model_file(start: &[u8]) -> bool {
    start.starts_with(MAGIC)
}

fn checksum(version: [u8; 4], length: [u8; 8], body: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    [&version[..], &length, body].into_iter().for_each(|part| hasher.update(part));
    hasher.finalize().to_le_bytes()
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], Error> {
    let (field, rest) =
        bytes.split_first_chunk().ok_or(Error::Damaged("it is cut short".into()))?;
    *bytes = rest;
    Ok(*field)
}

fn encoding() -> impl bincode::config::Config {
    bincode::config::standard().with_limit::<MAX_BYTES>()
}

impl Model {
    /// The contents of its model file. The same data, parameters and seed give the same bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let body = bincode::serde::encode_to_vec(v4::Body::new(self), encoding())
            .map_err(|error| Error::Stage(error.to_string()))?;
        // The limit applies only to decoding, where a small number claims up to eight bytes.
        if body.len() > MAX_BYTES / 4 && decode::<v4::Body>(&body).is_err() {
            return Err(Error::Stage("the model is too large to save: the limit is 2 GiB".into()));
        }
        let (version, length) = (FORMAT_VERSION.to_le_bytes(), (body.len() as u64).to_le_bytes());
        Ok([&MAGIC[..], &version, &length, &checksum(version, length, &body), &body].concat())
    }

    /// Reads the contents of a model file, checking every index and length.
    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, Error> {
        if bytes.is_empty() || !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
            return Err(Error::NotAModel);
        }
        take::<8>(&mut bytes)?;
        let version = take(&mut bytes)?;
        if u32::from_le_bytes(version) > FORMAT_VERSION {
            return Err(Error::LaterVersion(u32::from_le_bytes(version)));
        }
        let (length, expected) = (take(&mut bytes)?, take(&mut bytes)?);
        if u64::from_le_bytes(length) > bytes.len() as u64 {
            return Err(Error::Damaged("it is cut short".into()));
        }
        if checksum(version, length, bytes) != expected {
            return Err(Error::Damaged("its checksum does not match".into()));
        }
        let model = match u32::from_le_bytes(version) {
            ..2 => decode::<v1::Body>(bytes)?
                .into_model(v1::Later::default(), |features, _| Ok(features)),
            2 => decode::<v2::Body>(bytes)?.into_model(Ok),
            3 => decode::<v3::Body>(bytes)?.into_model(Ok),
            _ => decode::<v4::Body>(bytes)?.into_model(),
        };
        let fits = |model: Model| {
            // A regressor's ridge is stored with a second output, which is the first one negated.
            let outputs = if model.task.target().is_some() { 2 } else { model.classes().len() };
            v1::require(model.head.outputs() == outputs, "the head has the wrong size")
                .map(|()| model)
        };
        model.and_then(fits).map_err(|error| match error {
            Error::Damaged(_) => error,
            other => Error::Damaged(other.to_string()),
        })
    }

    /// Writes its model file. On failure, a file already at `path` is left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        self.to_bytes().and_then(|bytes| Ok(replace(path, &bytes)?)).map_err(about(path))
    }

    /// Reads a model file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let read = |mut file: File| {
            // The magic string comes first, so that a large file of another kind is not read.
            let mut bytes = Vec::new();
            Read::by_ref(&mut file).take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
            if is_model_file(&bytes) {
                file.take(MAX_BYTES as u64 + 16).read_to_end(&mut bytes)?;
            }
            Self::from_bytes(&bytes)
        };
        File::open(&path).map_err(Error::Io).and_then(read).map_err(about(path.as_ref()))
    }
}

fn decode<T: serde::de::DeserializeOwned>(body: &[u8]) -> Result<T, Error> {
    match bincode::serde::decode_from_slice(body, encoding()) {
        Ok((decoded, used)) if used == body.len() => Ok(decoded),
        Ok(_) => Err(Error::Damaged("it has bytes after its end".into())),
        Err(error) => Err(Error::Damaged(error.to_string())),
    }
}

fn about(path: &Path) -> impl FnOnce(Error) -> Error {
    |cause| Error::File { path: path.to_owned(), cause: Box::new(cause) }
}

/// Writes a temporary file beside `path`, syncs it and renames it.
fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    // A link keeps pointing where it did, and a device or a pipe is written, not replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return std::fs::write(path, bytes);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    // Made as any new file is, since tempfile's own would be private to the user.
    let create = |path: &Path| File::create_new(path);
    let mut temporary = tempfile::Builder::new().make_in(folder.unwrap_or(".".as_ref()), create)?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(path).map(drop).map_err(|failure| failure.error)
}
