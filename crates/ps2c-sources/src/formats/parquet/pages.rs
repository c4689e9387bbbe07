//! The pages of a column, unpacked and checked here, since the crate parquet takes as much memory as
//! a page claims to need.

use std::fs::File;
use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bytes::Bytes;
use lz4_flex::block::{DecompressError, decompress_into};
use parquet::basic::{CompressionCodec, Encoding};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData, ParquetMetaDataReader};
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;
use ps2c_data::limits;

use crate::input::next_bytes;

/// A page may unpack to its share of [`limits::MAX_LINE_BYTES`], to this size, or to so many times
/// its own, whichever is the most.
const ANY_PAGE_BYTES: usize = 2 << 20;
const MAX_RATIO: usize = 100;
/// The most values that are taken in at once.
const MAX_VALUES: usize = 2 * limits::MAX_LENGTH;

/// The footer comes last, so a stream must be held whole.
pub(super) enum Store {
    File(Arc<File>),
    Memory(Arc<Bytes>),
}

pub(super) fn fault(message: impl Into<String>) -> ParquetError {
    ParquetError::General(message.into())
}

impl Store {
    pub(super) fn metadata(&self) -> Result<ParquetMetaData> {
        match self {
            Self::File(file) => ParquetMetaDataReader::new().parse_and_finish(&**file),
            Self::Memory(bytes) => ParquetMetaDataReader::new().parse_and_finish(&**bytes),
        }
    }

    /// The pages of one of so many `columns`. Those of a list add their values to `taken`.
    pub(super) fn pages(
        &self,
        chunk: &ColumnChunkMetaData,
        columns: usize,
        taken: Arc<AtomicUsize>,
    ) -> Result<Box<dyn PageReader>> {
        let packed = match self {
            Self::File(file) => packed_pages(file, chunk)?,
            Self::Memory(bytes) => packed_pages(bytes, chunk)?,
        };
        let (codec, column) = (chunk.compression_codec(), chunk.column_descr());
        let levels = [column.max_rep_level(), column.max_def_level()];
        let room = (limits::MAX_LINE_BYTES / columns).max(ANY_PAGE_BYTES);
        Ok(Box::new(Pages { packed, codec, room, levels, taken }))
    }
}

fn packed_pages<R: ChunkReader + 'static>(
    store: &Arc<R>,
    chunk: &ColumnChunkMetaData,
) -> Result<Box<dyn PageReader>> {
    let (start, size) = (chunk.dictionary_page_offset(), chunk.compressed_size());
    let start = start.unwrap_or(chunk.data_page_offset());
    if start < 0 || size < 0 || start as u64 + size as u64 > Length::len(&**store) {
        return Err(fault("a column lies outside the file"));
    }
    let plain = chunk.clone().into_builder().set_compression_codec(CompressionCodec::UNCOMPRESSED);
    Ok(Box::new(SerializedPageReader::new(Arc::clone(store), &plain.build()?, 0, None)?))
}

struct Pages {
    packed: Box<dyn PageReader>,
    codec: CompressionCodec,
    room: usize,
    /// The highest levels of repetition and definition.
    levels: [i16; 2],
    taken: Arc<AtomicUsize>,
}

impl Pages {
    fn unpack(&self, packed: Bytes) -> Result<Bytes> {
        let limit = self.room.max(packed.len().saturating_mul(MAX_RATIO));
        let too_large = || fault(format!("a page unpacks to more than the limit of {limit} bytes"));
        let damaged = |error: &dyn std::fmt::Display| fault(format!("a page is damaged: {error}"));
        let all = |stream: &mut dyn Read| next_bytes(stream, limit + 1).map_err(|e| damaged(&e));
        let bytes = match self.codec {
            _ if packed.is_empty() => return Ok(packed),
            CompressionCodec::UNCOMPRESSED => return Ok(packed),
            CompressionCodec::SNAPPY => match snap::raw::decompress_len(&packed) {
                Ok(size) if size > limit => return Err(too_large()),
                _ => snap::raw::Decoder::new().decompress_vec(&packed).map_err(|e| damaged(&e))?,
            },
            CompressionCodec::GZIP => all(&mut flate2::read::MultiGzDecoder::new(&packed[..]))?,
            CompressionCodec::ZSTD => {
                let stream = ruzstd::decoding::StreamingDecoder::new(&packed[..]);
                all(&mut stream.map_err(|e| damaged(&e))?)?
            }
            CompressionCodec::LZ4_RAW => lz4_block(&packed, limit).map_err(|e| damaged(&e))?,
            // Under this older name, Hadoop and pyarrow write framed blocks, and fastparquet a bare one.
            CompressionCodec::LZ4 => match hadoop_lz4(&packed, limit) {
                Some(bytes) => bytes,
                None => lz4_block(&packed, limit).map_err(|e| damaged(&e))?,
            },
            other => return Err(ParquetError::NYI(format!("it is compressed with {other}"))),
        };
        if bytes.len() > limit { Err(too_large()) } else { Ok(bytes.into()) }
    }

    /// Whether the counts in a page are ones that memory can be taken for.
    fn is_modest(&self, page: &Page) -> Option<bool> {
        let (mut data, count) = (&page.buffer()[..], page.num_values() as usize);
        match *page {
            Page::DictionaryPage { .. } => return Some(count <= data.len()),
            _ if self.levels[0] > 0 => {
                return Some(self.taken.fetch_add(count, Ordering::Relaxed) + count <= MAX_VALUES);
            }
            Page::DataPageV2 { def_levels_byte_len: def, rep_levels_byte_len: rep, .. } => {
                data = data.get(def as usize + rep as usize..)?;
            }
            Page::DataPage { def_level_encoding: Encoding::RLE, .. } if self.levels[1] > 0 => {
                let (size, rest) = data.split_first_chunk()?;
                data = rest.get(u32::from_le_bytes(*size) as usize..)?;
            }
            Page::DataPage { .. } => {}
        }
        let lists = match page.encoding() {
            Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
            Encoding::DELTA_BYTE_ARRAY => 2,
            _ => 0,
        };
        (0..lists).try_for_each(|_| skip_lengths(&mut data, count.min(MAX_VALUES))).map(|()| true)
    }
}

/// An LZ4 block does not state its size, so the buffer grows until it fits or passes the `limit`.
fn lz4_block(packed: &[u8], limit: usize) -> Result<Vec<u8>, DecompressError> {
    let mut room = packed.len().max(1);
    loop {
        room = (4 * room).min(limit + 1);
        let mut bytes = vec![0; room];
        match decompress_into(packed, &mut bytes) {
            Ok(size) => return Ok(bytes[..size].to_vec()),
            Err(DecompressError::OutputTooSmall { .. }) if room <= limit => {}
            Err(error) => return Err(error),
        }
    }
}

/// LZ4 blocks that each follow their unpacked and packed sizes. None if the bytes are not that.
fn hadoop_lz4(mut packed: &[u8], limit: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while !packed.is_empty() {
        let mut size = || Some(u32::from_be_bytes(*packed.split_off(..4)?.first_chunk()?) as usize);
        let (size, packed_size) = (size()?, size()?);
        let (block, start) = (packed.split_off(..packed_size)?, bytes.len());
        bytes.resize(start.checked_add(size).filter(|&total| total <= limit)?, 0);
        decompress_into(block, &mut bytes[start..]).ok().filter(|&unpacked| unpacked == size)?;
    }
    Some(bytes)
}

/// Passes over the lengths of some texts, if there are at most so `many`. They come as differences,
/// in blocks whose parts each have a number of bits.
fn skip_lengths(data: &mut &[u8], many: usize) -> Option<()> {
    fn number(data: &mut &[u8]) -> Option<usize> {
        let bytes = data.split_off(..=data.iter().position(|byte| byte & 0x80 == 0)?)?;
        Some(bytes.iter().rfold(0, |number, byte| number << 7 | usize::from(byte & 0x7F)))
    }
    let (block, parts, count, _) = (number(data)?, number(data)?, number(data)?, number(data)?);
    let part = block.checked_div(parts).filter(|&part| part > 0 && count <= many)?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        number(data)?;
        for &bits in data.split_off(..parts)?.iter().take(left.div_ceil(part)) {
            *data = data.get(part.checked_mul(bits.into())? / 8..).unwrap_or_default();
        }
        left = left.saturating_sub(block);
    }
    Some(())
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.packed.get_next_page()? else { return Ok(None) };
        match &mut page {
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => {
                *buf = self.unpack(buf.clone())?;
            }
            Page::DataPageV2 { is_compressed: false, .. } => {}
            Page::DataPageV2 {
                buf, def_levels_byte_len: def, rep_levels_byte_len: rep, ..
            } => {
                // The levels are never packed.
                let levels = (*def as usize + *rep as usize).min(buf.len());
                *buf = [&buf[..levels], &self.unpack(buf.slice(levels..))?].concat().into();
            }
        }
        let is_modest = self.is_modest(&page) == Some(true);
        is_modest.then_some(Some(page)).ok_or_else(|| fault("a page claims too many values"))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.packed.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

#[cfg(test)]
mod tests {
    /// No Python package writes Hadoop's frames any more, so there is no fixture of them.
    #[test]
    fn framed_lz4_blocks_are_joined_and_a_bare_block_is_not_taken_for_them() {
        // A block of only literals: their number in the high four bits, and then the bytes.
        let framed = b"\0\0\0\x03\0\0\0\x04\x30abc\0\0\0\x02\0\0\0\x03\x20de";
        assert_eq!(super::hadoop_lz4(framed, 5).as_deref(), Some(&b"abcde"[..]));
        assert_eq!(super::hadoop_lz4(framed, 4), None);
        assert_eq!(super::hadoop_lz4(b"\x90abcdefghi", 100), None);
    }
}
