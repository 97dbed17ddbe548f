//! The one table in a zip archive.

use std::io::{self, Cursor, Read};

use flate2::{CrcReader, bufread::DeflateDecoder};
use rawzip::ZipArchive;

use super::{damage, streams::Streams};
use crate::{Error, ground::TableError, uses::io::compress::Codec};

/// How the names of files begin that accompany a table.
const NOTES: [&str; 4] = ["readme", "license", "licence", "copying"];

pub(super) fn is_archive(start: &[u8]) -> bool {
    matches!(start, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

/// The archive is held in memory, because its directory comes last and a stream cannot go back.
pub(super) fn only_table(input: &mut dyn Read) -> Result<Box<dyn Read>, Error> {
    let damaged = |error| TableError::Damaged(format!("the zip archive cannot be read: {error}"));
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let archive = ZipArchive::from_slice(&bytes[..]).map_err(damaged)?;
    let (mut entries, mut tables) = (archive.entries(), Vec::new());
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        let name = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
        if may_be_table(&name) {
            tables.push((name, entry));
        }
    }
    let refuse = |problem| Err(Error::InvalidArgument(format!("the zip archive {problem}")));
    let entry = match &tables[..] {
        [] => return refuse("holds no table".to_owned()),
        [(_, entry)] => entry,
        [(first, _), (second, _), ..] => {
            return refuse(format!(
                "holds {} files, among them {first:?} and {second:?}; unzip it and name one table, \
                 or pipe one from `unzip -p ARCHIVE NAME`",
                tables.len()
            ));
        }
    };
    if entry.flags().is_encrypted() {
        return refuse("is encrypted; unzip it first".to_owned());
    }
    let (method, crc) = (entry.compression_method().as_u16(), entry.crc32());
    let (start, end) =
        archive.get_entry(entry.wayfinder()).map_err(damaged)?.compressed_data_range();
    let mut data = Cursor::new(bytes);
    data.set_position(start);
    let data = Box::new(data.take(end - start));
    let content: Box<dyn Read> = match method {
        0 => data,
        8 => Box::new(DeflateDecoder::new(data)),
        12 => Box::new(Streams::new(Codec::Bzip2, data)),
        93 => Box::new(Streams::new(Codec::Zstd, data)),
        95 => Box::new(Streams::new(Codec::Xz, data)),
        _ => return refuse(format!("uses compression method {method}; unzip it first")),
    };
    Ok(Box::new(Checked { content: CrcReader::new(content), crc }))
}

/// Rules out directories, hidden files, what macOS adds, and notes.
fn may_be_table(path: &str) -> bool {
    let mut parts = path.rsplit(['/', '\\']);
    let name = parts.next().unwrap_or_default().to_ascii_lowercase();
    !(name.is_empty()
        || name.starts_with('.')
        || NOTES.iter().any(|note| name.starts_with(note))
        || parts.any(|directory| directory == "__MACOSX"))
}

struct Checked {
    content: CrcReader<Box<dyn Read>>,
    crc: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.content.read(buffer)? {
            0 if !buffer.is_empty() && self.content.crc().sum() != self.crc => {
                Err(damage("the checksum is wrong"))
            }
            len => Ok(len),
        }
    }
}
