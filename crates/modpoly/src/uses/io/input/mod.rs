//! From the bytes of a file to those of its table: decompression, and the encoding of text.

mod streams;
#[cfg(test)]
mod tests;
mod text;
mod zip;

use std::{
    cell::Cell,
    io::{self, Cursor, Read},
};

use self::streams::Streams;
pub(super) use self::text::decode_text;
use super::{TableError, compress::Codec};
use crate::Error;

/// Digits compress by a factor of 2.4, and the tables modulo 2 by less than 20.
const MAX_EXPANSION: u64 = 100;

/// Decompressed bytes that are allowed whatever the ratio.
const FREE_BYTES: u64 = 1 << 21;

const PEEKED_BYTES: u64 = 256;

/// The first bytes of a stream, and the whole stream.
pub(super) fn peek<R: Read>(mut input: R) -> io::Result<(Vec<u8>, impl Read)> {
    let mut start = Vec::new();
    input.by_ref().take(PEEKED_BYTES).read_to_end(&mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(input)))
}

/// Adds up in a cell the bytes that pass.
pub(super) struct Counted<'a, R>(pub(super) R, pub(super) &'a Cell<u64>);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&len| self.1.set(self.1.get() + len as u64))
    }
}

/// The content of a stream that may be compressed, or be a zip archive. `consumed` starts at 0.
pub(super) fn decompress<'a>(
    input: impl Read + 'a,
    consumed: &'a Cell<u64>,
) -> Result<Box<dyn Read + 'a>, Error> {
    let (mut start, input) = peek(Counted(input, consumed))?;
    let mut content: Box<dyn Read + 'a> = Box::new(input);
    if zip::is_archive(&start) {
        let table = Expansion::new(zip::only_table(&mut content)?, consumed);
        let (inner_start, table) = peek(table)?;
        (start, content) = (inner_start, Box::new(table));
    }
    if let Some(name) = foreign_packing(&start) {
        return Err(Error::InvalidArgument(format!(
            "the table is packed with {name}; unpack it first, or use gzip, bzip2, xz or zstd"
        )));
    }
    Ok(match Codec::from_magic(&start) {
        Some(codec) => Box::new(Expansion::new(Box::new(Streams::new(codec, content)), consumed)),
        None => content,
    })
}

/// Lets `read` have the text of a stream as UTF-8, however it was compressed or encoded.
///
/// # Errors
/// If the start of the stream cannot be read, or shows a packing that is not known.
pub fn with_text(input: &mut dyn Read, read: &mut dyn FnMut(&mut dyn Read)) -> Result<(), Error> {
    let consumed = Cell::new(0);
    let (start, content) = peek(decompress(input, &consumed)?)?;
    read(&mut decode_text(&start, content));
    Ok(())
}

fn foreign_packing(start: &[u8]) -> Option<&'static str> {
    match start {
        [b'7', b'z', 0xbc, 0xaf, ..] => Some("7z"),
        [b'R', b'a', b'r', b'!', 0x1a, ..] => Some("rar"),
        [0x04, 0x22, 0x4d, 0x18, ..] => Some("lz4"),
        [b'L', b'Z', b'I', b'P', 1, ..] => Some("lzip"),
        [0x5d, 0, 0, ..] => Some("lzma"),
        [0x1f, 0x9d, ..] => Some("compress"),
        _ => zip::is_archive(start).then_some("zip twice"),
    }
}

/// A complaint of a decompressor, in the form that [`Expansion`] takes for damage.
fn damage(problem: impl ToString) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, problem.to_string())
}

/// Watches a decompressor, and turns its complaints into a [`TableError`].
struct Expansion<'a> {
    decoder: Box<dyn Read + 'a>,
    consumed: &'a Cell<u64>,
    produced: u64,
    lines: usize,
}

impl<'a> Expansion<'a> {
    fn new(decoder: Box<dyn Read + 'a>, consumed: &'a Cell<u64>) -> Self {
        Self { decoder, consumed, produced: 0, lines: 0 }
    }
}

impl Read for Expansion<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.decoder.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof
            | io::ErrorKind::InvalidInput
            | io::ErrorKind::InvalidData => io::Error::other(TableError::Damaged(format!(
                "decompression fails at line {}: {error}",
                self.lines + 1
            ))),
            _ => error,
        })?;
        self.produced += len as u64;
        self.lines += memchr::memchr_iter(b'\n', &buffer[..len]).count();
        if self.produced > FREE_BYTES + MAX_EXPANSION * self.consumed.get() {
            return Err(io::Error::other(TableError::CompressionBomb { limit: MAX_EXPANSION }));
        }
        Ok(len)
    }
}
