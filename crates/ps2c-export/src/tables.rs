//! C's spelling of constants and tables, and the room that they take.

use std::fmt::Display;

use crate::Error;

/// The longest string that C99 promises to take.
const MAX_STRING: usize = 4095;
/// Lines are broken after about so many characters.
const WIDTH: usize = 90;

/// The generated part of a header.
pub(crate) struct Tables {
    /// What names start with, such as `ps2c_`.
    prefix: String,
    /// The constants and the names, which every file that includes the header needs.
    pub(crate) constants: String,
    pub(crate) text: String,
    /// On a 32-bit processor.
    pub(crate) bytes: usize,
}

/// The nearest finite `float`.
pub(crate) fn float(value: impl Into<f64>) -> String {
    format!("{:e}f", (value.into() as f32).clamp(f32::MIN, f32::MAX))
}

pub(crate) fn double(value: f64) -> String {
    format!("{value:e}")
}

/// A struct's initialiser.
pub(crate) fn fields(fields: &[&dyn Display]) -> String {
    format!("{{{}}}", Vec::from_iter(fields.iter().map(ToString::to_string)).join(", "))
}

/// All but plain characters are octal, so that nothing ends the string or makes a trigraph.
pub(crate) fn string(text: &str) -> Result<String, Error> {
    if text.len() > MAX_STRING || text.contains('\0') {
        return Err(Error::Name(text.chars().take(40).collect()));
    }
    let spell = |byte: u8| match byte {
        b' '..=b'~' if !br#""\?"#.contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    Ok(format!("\"{}\"", String::from_iter(text.bytes().map(spell))))
}

impl Tables {
    pub(crate) fn new(prefix: &str) -> Self {
        Self { prefix: prefix.into(), constants: String::new(), text: String::new(), bytes: 0 }
    }

    pub(crate) fn heading(&mut self, text: &str) {
        self.constants += &format!("\n/* ---- {text} ---- */\n\n");
    }

    pub(crate) fn define(&mut self, name: &str, value: impl Display) {
        self.constants += &format!("#define {} {value}\n", self.constant(name));
    }

    /// Such as `PS2C_MEAN`.
    pub(crate) fn constant(&self, name: &str) -> String {
        format!("{}{name}", self.prefix).to_uppercase()
    }

    /// An array of `kind`, which takes `size` bytes and has `@` for the prefix. C has no empty
    /// arrays, so without items there is none.
    pub(crate) fn array(
        &mut self,
        (kind, size): (&str, usize),
        name: &str,
        items: impl IntoIterator<Item = String>,
    ) {
        let (mut body, mut line) = (String::new(), WIDTH);
        for item in items {
            if line + item.len() > WIDTH {
                (body, line) = (body + "\n   ", 0);
            }
            (body, line) = (body + " " + &item + ",", line + item.len() + 2);
            self.bytes += size;
        }
        if !body.is_empty() {
            let kind = kind.replace('@', &self.prefix);
            self.text += &format!("static const {kind} {}{name}[] = {{{body}\n}};\n", self.prefix);
        }
    }

    pub(crate) fn floats<T: Into<f64>>(&mut self, name: &str, values: impl IntoIterator<Item = T>) {
        self.array(("float", 4), name, values.into_iter().map(float));
    }

    pub(crate) fn doubles(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        self.array(("double", 8), name, values.into_iter().map(double));
    }

    pub(crate) fn strings(&mut self, name: &str, texts: &[String]) -> Result<(), Error> {
        self.bytes += texts.iter().map(|text| text.len() + 1).sum::<usize>();
        let items = texts.iter().map(|text| string(text)).collect::<Result<Vec<_>, _>>()?;
        self.public(|tables| tables.array(("char *const", 4), name, items));
        Ok(())
    }

    /// Puts the arrays that `write` makes among the constants.
    pub(crate) fn public(&mut self, write: impl FnOnce(&mut Self)) {
        let start = self.text.len();
        write(self);
        self.constants += &self.text.split_off(start);
    }
}
