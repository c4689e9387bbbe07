//! The arrays of numbers in a MAT file, with those in its structs and cells.

use flate2::read::ZlibDecoder;
use ps2c_data::{Error, limits};

use crate::input::{Stream, all_bytes, next_bytes};
use crate::wording::malformed;

const MAX_BYTES: usize = 1 << 30;
/// Past [`limits::MAX_LINE_BYTES`], a file may unpack to at most so many times its size.
const MAX_RATIO: usize = 100;
const MAX_DEPTH: usize = 16;
const MAX_NAME: usize = 63;
const HEADER: usize = 128;

// The types of elements.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
// The classes of matrices.
const CELL: u32 = 1;
const STRUCT: u32 = 2;
const TEXT: u32 = 4;
const NUMBERS: std::ops::RangeInclusive<u32> = 6..=15;
/// Tables, time series and other objects.
const OPAQUE: u32 = 17;
const COMPLEX: u32 = 0x800;

/// An array of two dimensions, column after column, in the type that the file keeps it in.
pub(super) struct Variable {
    /// Such as `x`, `run.x`, `runs(2).x` or `runs{2}`.
    pub(super) name: String,
    pub(super) rows: usize,
    pub(super) columns: usize,
    width: usize,
    convert: fn(u64) -> f64,
    big_endian: bool,
    bytes: Vec<u8>,
}

impl Variable {
    pub(super) fn value(&self, index: usize) -> f64 {
        (self.convert)(whole(&self.bytes[index * self.width..][..self.width], self.big_endian))
    }
}

fn whole(bytes: &[u8], big_endian: bool) -> u64 {
    let add = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    if big_endian { bytes.iter().fold(0, add) } else { bytes.iter().rfold(0, add) }
}

#[derive(Default)]
pub(super) struct Variables {
    pub(super) arrays: Vec<Variable>,
    /// The names of what may hold numbers, but cannot be read.
    pub(super) unread: Vec<String>,
    big_endian: bool,
}

fn damaged() -> Error {
    malformed("the MAT file is cut short or damaged")
}

fn name(bytes: &[u8]) -> String {
    let name = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(&name[..name.len().min(MAX_NAME)]).into_owned()
}

impl Variables {
    pub(super) fn read(input: Stream<'_>) -> Result<Self, Error> {
        let file = all_bytes(input, MAX_BYTES, "bytes in a MAT file")?;
        let (header, mut rest) = file.split_at_checked(HEADER).ok_or_else(damaged)?;
        let mut all = Self { big_endian: header.ends_with(b"MI"), ..Self::default() };
        let limit = file.len().saturating_mul(MAX_RATIO).clamp(limits::MAX_LINE_BYTES, MAX_BYTES);
        let mut total = 0;
        while !rest.is_empty() {
            match all.element(&mut rest)? {
                (COMPRESSED, packed) => {
                    let mut stream = ZlibDecoder::new(packed);
                    let tag = next_bytes(&mut stream, 8).ok().filter(|tag| tag.len() == 8);
                    let size = all.words(&tag.ok_or_else(damaged)?)[1] as usize;
                    total = size.saturating_add(total);
                    Error::check_limit(total, limit, "unpacked bytes for a MAT file of this size")?;
                    // Asking for a byte more reaches the checksum.
                    let body = next_bytes(stream, size + 1).ok().filter(|body| body.len() == size);
                    all.matrix(&body.ok_or_else(damaged)?, None, 0)?;
                }
                (MATRIX, body) => all.matrix(body, None, 0)?,
                _ => return Err(damaged()),
            }
        }
        Ok(all)
    }

    fn words(&self, bytes: &[u8]) -> Vec<u32> {
        bytes.chunks_exact(4).map(|word| whole(word, self.big_endian) as u32).collect()
    }

    /// Takes the next element: its type and its data. Up to 4 bytes may share the 8 of its tag.
    fn element<'b>(&self, bytes: &mut &'b [u8]) -> Result<(u32, &'b [u8]), Error> {
        let tag = bytes.split_off(..8).ok_or_else(damaged)?;
        let [kind, size] = [&tag[..4], &tag[4..]].map(|word| whole(word, self.big_endian) as usize);
        if kind >> 16 != 0 {
            return Ok((kind as u32 & 0xFFFF, tag[4..].get(..kind >> 16).ok_or_else(damaged)?));
        }
        let data = bytes.split_off(..size).ok_or_else(damaged)?;
        if kind as u32 != COMPRESSED {
            *bytes = bytes.get(size.next_multiple_of(8) - size..).unwrap_or_default();
        }
        Ok((kind as u32, data))
    }

    /// Takes in a matrix, which has its own name unless it is within another.
    fn matrix(
        &mut self,
        mut body: &[u8],
        within: Option<String>,
        depth: usize,
    ) -> Result<(), Error> {
        Error::check_limit(depth, MAX_DEPTH, "levels of structs and cells")?;
        let count = self.arrays.len() + self.unread.len();
        Error::check_limit(count, limits::MAX_CHANNELS, "variables")?;
        if body.is_empty() {
            return Ok(());
        }
        let body = &mut body;
        let flags = self.element(body)?.1.get(..4).ok_or_else(damaged)?;
        let flags = whole(flags, self.big_endian) as u32;
        let sizes = if flags & 0xFF == OPAQUE { &[] } else { self.element(body)?.1 };
        Error::check_limit(sizes.len() / 4, 64, "dimensions")?;
        let (mut sizes, own) = (self.words(sizes), name(self.element(body)?.1));
        let path = within.unwrap_or(own);
        while let Some(at) = sizes.iter().rposition(|&size| size == 1).filter(|_| sizes.len() > 2) {
            sizes.remove(at);
        }
        match (flags & 0xFF, &sizes[..]) {
            // What has no name is the store of MATLAB's own objects.
            _ if path.is_empty() || sizes.contains(&0) => {}
            (TEXT, _) => {}
            (class @ (CELL | STRUCT), _) => {
                let fields = if class == STRUCT { self.fields(body)? } else { Vec::new() };
                for index in 0.. {
                    if body.is_empty() {
                        break;
                    }
                    let path = match index / fields.len().max(1) + 1 {
                        number if fields.is_empty() => format!("{path}{{{number}}}"),
                        _ if sizes == [1, 1] => format!("{path}.{}", fields[index % fields.len()]),
                        number => format!("{path}({number}).{}", fields[index % fields.len()]),
                    };
                    let inner = self.element(body)?.1;
                    self.matrix(inner, Some(path), depth + 1)?;
                }
            }
            (class, &[rows, columns]) if NUMBERS.contains(&class) => {
                for part in if flags & COMPLEX == 0 { &[""][..] } else { &[".real", ".imag"] } {
                    let numbers = self.element(body)?;
                    self.numbers(
                        format!("{path}{part}"),
                        rows as usize,
                        columns as usize,
                        numbers,
                    )?;
                }
            }
            _ => self.unread.push(path),
        }
        Ok(())
    }

    fn fields(&self, body: &mut &[u8]) -> Result<Vec<String>, Error> {
        let length = whole(self.element(body)?.1, self.big_endian).max(1) as usize;
        let names = self.element(body)?.1.chunks(length.max(1));
        Error::check_limit(names.len(), limits::MAX_CHANNELS, "variables")?;
        Ok(names.map(name).collect())
    }

    fn numbers(
        &mut self,
        name: String,
        rows: usize,
        columns: usize,
        (kind, bytes): (u32, &[u8]),
    ) -> Result<(), Error> {
        let (width, convert): (usize, fn(u64) -> f64) = match kind {
            1 => (1, |bits| (bits as i8).into()),
            3 => (2, |bits| (bits as i16).into()),
            5 => (4, |bits| (bits as i32).into()),
            12 => (8, |bits| bits as i64 as f64),
            2 | 4 | 6 => (1 << (kind / 2 - 1), |bits| bits as f64),
            13 => (8, |bits| bits as f64),
            7 => (4, |bits| f32::from_bits(bits as u32).into()),
            9 => (8, f64::from_bits),
            _ => return Err(damaged()),
        };
        if rows.saturating_mul(columns).saturating_mul(width) != bytes.len() {
            return Err(damaged());
        }
        let (big_endian, bytes) = (self.big_endian, bytes.to_vec());
        self.arrays.push(Variable { name, rows, columns, width, convert, big_endian, bytes });
        Ok(())
    }
}
