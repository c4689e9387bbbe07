//! Writing results, so that a file is either complete or as it was.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use same_file::Handle;
use serde::Serialize;

use crate::input::Input;
use crate::{interrupt, terminal};

/// Where a result goes. A file does not change until [`finish`](Self::finish).
pub(crate) struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    Standard(io::Stdout),
    /// A device or a named pipe, which must be written and not replaced.
    Stream(File),
    /// The spool has no name, so that even a killed process leaves nothing behind.
    Replacing {
        spool: File,
        target: PathBuf,
    },
}

impl Output {
    pub(crate) fn standard() -> Self {
        Self { name: "standard output".into(), sink: Sink::Standard(io::stdout()) }
    }

    /// Fails at once if `path` cannot be written or is one of `inputs`.
    pub(crate) fn create<'a>(
        path: &Path,
        inputs: impl IntoIterator<Item = &'a Input>,
    ) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::standard());
        }
        let name = path.display().to_string();
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
            bail!("cannot write {name}: output is not compressed; give -o - and pipe it to gzip");
        }
        if let Some(existing) = regular_file(path) {
            let handle = |input: &Input| input.path().map_or(Handle::stdin().ok(), regular_file);
            if inputs.into_iter().filter_map(handle).any(|input| input == existing) {
                bail!("cannot write {name}: it is also an input, and would be overwritten");
            }
            // Such as /dev/stdout, when the shell has sent that to a file.
            if Handle::stdout().is_ok_and(|standard| standard == existing) {
                return Ok(Self::standard());
            }
        }
        let sink = Sink::open(path).with_context(|| format!("cannot write {name}"))?;
        Ok(Self { name, sink })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// For an output that gets CSV: gives a note with this `remedy` if its name suggests HTML.
    pub(crate) fn note_if_named_html(&self, remedy: &str) {
        let name = self.name.to_ascii_lowercase();
        if name.ends_with(".html") || name.ends_with(".htm") {
            terminal::note(format!("{} will contain CSV, not HTML; {remedy}", self.name));
        }
    }

    pub(crate) fn is_standard(&self) -> bool {
        matches!(self.sink, Sink::Standard(_))
    }

    pub(crate) fn is_terminal(&self) -> bool {
        match &self.sink {
            Sink::Standard(_) => io::stdout().is_terminal(),
            Sink::Stream(stream) => stream.is_terminal(),
            Sink::Replacing { .. } => false,
        }
    }

    /// Whether both would end up in the same place.
    pub(crate) fn collides_with(&self, other: &Self) -> bool {
        match (&self.sink, &other.sink) {
            (Sink::Replacing { target: a, .. }, Sink::Replacing { target: b, .. }) => a == b,
            _ => self.is_standard() && other.is_standard(),
        }
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let sink = self.sink.writer();
        let written = sink.write_all(bytes).and_then(|()| sink.flush());
        written.with_context(|| format!("cannot write {}", self.name))
    }

    pub(crate) fn finish(self) -> Result<()> {
        let Sink::Replacing { spool, target } = self.sink else { return Ok(()) };
        interrupt::deferred(|| replace(&target, spool))
            .with_context(|| format!("cannot write {}", self.name))
    }

    /// Writes the whole result.
    pub(crate) fn save(mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write(bytes.as_ref())?;
        self.finish()
    }

    /// Writes a result that may be large as one line of JSON, without holding the text in memory.
    pub(crate) fn save_json(mut self, value: &impl Serialize) -> Result<()> {
        let mut buffer = BufWriter::new(self.sink.writer());
        let written = serde_json::to_writer(&mut buffer, value).map_err(io::Error::from);
        let written = written.and_then(|()| buffer.flush());
        drop(buffer);
        written.with_context(|| format!("cannot write {}", self.name))?;
        self.save("\n")
    }
}

impl Sink {
    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Standard(out) => out,
            Self::Stream(file) | Self::Replacing { spool: file, .. } => file,
        }
    }

    fn open(path: &Path) -> Result<Self> {
        let ends_like_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if ends_like_folder || path.is_dir() {
            bail!("it is a folder; name a file in it");
        }
        // Opening refuses a read-only file, which a rename would replace regardless.
        let target = match OpenOptions::new().write(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::Stream(file)),
            // A link keeps pointing where it did.
            Ok(_) => path.canonicalize()?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                let name = path.file_name().context("it has no file name")?;
                folder(path).canonicalize().context("its folder is missing")?.join(name)
            }
            Err(error) => return Err(error.into()),
        };
        Ok(Self::Replacing { spool: tempfile::tempfile_in(folder(&target))?, target })
    }
}

/// Nothing else is opened, since opening a named pipe would block or use it up.
fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Copies the spool to a temporary file beside the target, and renames that.
fn replace(target: &Path, mut spool: File) -> io::Result<()> {
    // Made as any new file is, since tempfile's own would be private to the user.
    let create = |path: &Path| File::create_new(path);
    let mut temporary = tempfile::Builder::new().make_in(folder(target), create)?;
    if let Ok(existing) = fs::metadata(target) {
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    spool.rewind()?;
    io::copy(&mut spool, temporary.as_file_mut())?;
    temporary.as_file().sync_all()?;
    temporary.persist(target).map(drop).map_err(|failure| failure.error)
}

pub(crate) fn print(text: &str) -> Result<()> {
    Output::standard().save(text)
}

pub(crate) fn print_json(value: &impl Serialize) -> Result<()> {
    print(&(serde_json::to_string_pretty(value)? + "\n"))
}

/// Prints a summary, which gives way to standard error if a result has taken standard output.
pub(crate) fn print_summary(text: &str, standard_is_taken: bool) -> Result<()> {
    if !standard_is_taken {
        return print(text);
    }
    if !terminal::is_quiet() {
        terminal::aside(text);
    }
    Ok(())
}
