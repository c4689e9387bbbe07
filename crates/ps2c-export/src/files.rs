//! What goes with a header: the example program, and an Arduino library.

use std::path::Path;

use crate::source::renamed;
use crate::{Error, Export};

/// A library of such a name would hide a header of the Arduino core, of its bundled libraries or of the
/// C library, and the sketch would not compile. File systems may ignore letter case.
const TAKEN: &str = "arduino arduinoapi binary client common compat eeprom esp freertos hardwarei2c \
    hardwareserial hardwarespi interrupts ipaddress new pins_arduino pluggableusb print printable \
    ringbuffer server softwareserial spi stream tone udp usbapi usbcore usbdesc variant wcharacter wire \
    wiring_private wmath wstring alloca assert complex ctype errno features fenv float inttypes iso646 \
    limits locale malloc math memory newlib setjmp signal stdalign stdarg stdatomic stdbool stddef stdint \
    stdio stdlib string strings time unistd wchar wctype";

/// A file to write.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// The path relative to the output folder, with `/` as the separator.
    pub path: String,
    /// Its contents.
    pub text: String,
    /// Whether the text depends on the model. If not, an existing file with other text was edited by the user.
    pub follows_model: bool,
}

impl File {
    /// Whether the file can be written to `path` without overwriting a user's edits.
    pub fn may_replace(&self, path: &Path) -> bool {
        self.follows_model
            || !path.exists()
            || std::fs::read(path).is_ok_and(|old| old == self.text.as_bytes())
    }
}

impl Export<'_> {
    /// A `main.c` that runs the model on a CSV, with the header that is saved beside it as
    /// `header_name`.
    ///
    /// # Errors
    /// If that name is not valid in an `#include`, or the prefix is not valid.
    pub fn example(&self, header_name: &str) -> Result<String, Error> {
        if header_name.contains(|c: char| c.is_control() || "\"\\".contains(c))
            || header_name.contains("??")
        {
            return Err(Error::HeaderName(header_name.into()));
        }
        let text = renamed(include_str!("../c/main.c"), &self.checked_prefix()?);
        Ok(text.replacen("@header", header_name, 1))
    }

    /// The [example](Self::example) as a file.
    ///
    /// # Errors
    /// As [`example`](Self::example).
    pub fn example_file(&self, header_name: &str) -> Result<File, Error> {
        Ok(File { path: "main.c".into(), text: self.example(header_name)?, follows_model: false })
    }

    /// The files of an Arduino library, for a folder called `name`. Its sketch feeds the model from the
    /// serial port.
    ///
    /// # Errors
    /// As [`header`](Self::header), or if a library cannot have that name.
    pub fn arduino(&self, name: &str) -> Result<Vec<File>, Error> {
        let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_name
            || name.len() > 50
            || TAKEN.split_whitespace().any(|taken| name.eq_ignore_ascii_case(taken))
        {
            return Err(Error::LibraryName(name.into()));
        }
        let prefix = self.checked_prefix()?;
        let include = |mode: &str| {
            format!("#define {}{mode}\n#include \"{name}_model.h\"\n", prefix.to_uppercase())
        };
        let properties = format!(
            "name={name}\nversion=1.0.0\nauthor=ps2c\nmaintainer=ps2c\n\
             sentence=A time series model, exported by ps2c.\n\
             paragraph=It takes a sample at a time, and uses no heap.\n\
             category=Data Processing\nurl=\narchitectures=*\nincludes={name}.h\n"
        );
        let sketch = renamed(include_str!("../c/sketch.ino"), &prefix);
        let sketch = sketch.replacen("@header", &format!("{name}.h"), 1);
        let files = [
            ("library.properties".into(), properties, false),
            (format!("src/{name}.h"), include("EXTERN"), false),
            (format!("src/{name}.c"), include("IMPLEMENTATION"), false),
            (format!("src/{name}_model.h"), self.header()?.text, true),
            ("examples/FromSerial/FromSerial.ino".into(), sketch, false),
        ];
        Ok(files.map(|(path, text, follows_model)| File { path, text, follows_model }).into())
    }
}
