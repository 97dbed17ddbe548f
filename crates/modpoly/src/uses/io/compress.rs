//! Compression on all threads, as a series of streams that every decompressor joins.

use std::{
    io::{self, Write},
    path::Path,
};

use lzma_rust2::{XzOptions, XzWriter};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::{Error, ground::parallel};

/// Bytes in each stream. It is fixed, so that the output does not depend on the threads.
const STREAM_BYTES: usize = 3_500_000;

/// Bytes that are gathered for one write without compression.
const PLAIN_BYTES: usize = 1 << 16;

/// Suffixes that promise an archive, or a compression that is not written.
const FOREIGN_SUFFIXES: &str = "7z br bz bz3 cab cpio lha lz lz4 lzh lzip lzma lzo rar sz tar taz \
                                tb2 tbz tbz2 tgz tlz txz tz2 tzst z zip zipx zlib zpaq zz";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Codec {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Codec {
    pub(super) fn from_path(path: &Path) -> Option<Self> {
        match suffix(path)?.as_str() {
            "gz" | "gzip" => Some(Self::Gzip),
            "bz2" | "bzip2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            "zst" | "zstd" => Some(Self::Zstd),
            _ => None,
        }
    }

    /// The codec that the name of an output asks for, unless the name would mislead.
    pub(super) fn for_output(path: &Path) -> Result<Option<Self>, Error> {
        let (codec, last) = (Self::from_path(path), suffix(path).unwrap_or_default());
        let stem = path.with_extension("");
        let promised = match suffix(&stem) {
            _ if FOREIGN_SUFFIXES.split(' ').any(|foreign| foreign == last) => last,
            Some(inner)
                if codec.is_some() && (inner == "tar" || Self::from_path(&stem).is_some()) =>
            {
                format!("{inner}.{last}")
            }
            _ => return Ok(codec),
        };
        Err(Error::InvalidArgument(format!(
            "{}: cannot write a .{promised} file; end the name in just one of .gz, .bz2, .xz and \
             .zst, or in none for no compression",
            path.display()
        )))
    }

    pub(super) fn from_magic(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a skippable frame, with which the files of pzstd begin.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub(super) fn compress(self, bytes: &[u8]) -> io::Result<Vec<u8>> {
        match self {
            // Digits have no repeats to find, so more effort would gain nothing.
            Self::Gzip => {
                let mut stream = flate2::write::GzEncoder::new(vec![], flate2::Compression::new(2));
                stream.write_all(bytes)?;
                stream.finish()
            }
            Self::Bzip2 => {
                let mut stream = bzip2::write::BzEncoder::new(vec![], bzip2::Compression::best());
                stream.write_all(bytes)?;
                stream.finish()
            }
            Self::Xz => {
                let mut stream = XzWriter::new(vec![], XzOptions::with_preset(0))?;
                stream.write_all(bytes)?;
                stream.finish()
            }
            Self::Zstd => Ok(compress_to_vec(bytes, CompressionLevel::Fastest)),
        }
    }
}

fn suffix(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

/// A buffer in front of a stream, which compresses on the way if it has a codec.
pub(super) struct Sink<'a> {
    out: &'a mut (dyn Write + Send),
    codec: Option<Codec>,
    pub(super) buffer: Vec<u8>,
    emitted: bool,
}

impl<'a> Sink<'a> {
    pub(super) fn new(out: &'a mut (dyn Write + Send), codec: Option<Codec>) -> Self {
        Self { out, codec, buffer: Vec::new(), emitted: false }
    }

    /// Passes the buffer on, if it is full.
    pub(super) fn drain(&mut self) -> io::Result<()> {
        match (self.buffer.len(), self.codec) {
            (len @ PLAIN_BYTES.., None) => self.emit(len),
            (len @ STREAM_BYTES.., Some(_))
                if len / STREAM_BYTES >= rayon::current_num_threads() =>
            {
                self.emit(len - len % STREAM_BYTES)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        // No content still makes one stream: an empty file is not valid in any of the codecs.
        if !(self.emitted && self.buffer.is_empty()) {
            self.emit(self.buffer.len())?;
        }
        self.out.flush()
    }

    fn emit(&mut self, len: usize) -> io::Result<()> {
        let bytes = &self.buffer[..len];
        match self.codec {
            None => self.out.write_all(bytes)?,
            Some(codec) if len <= STREAM_BYTES => self.out.write_all(&codec.compress(bytes)?)?,
            Some(codec) => {
                let chunks = bytes.chunks(STREAM_BYTES);
                for stream in parallel::try_map(chunks, |chunk| codec.compress(chunk))? {
                    self.out.write_all(&stream)?;
                }
            }
        }
        self.buffer.drain(..len);
        self.emitted = true;
        Ok(())
    }
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.drain()?;
        let len = bytes.len().min(STREAM_BYTES);
        self.buffer.extend_from_slice(&bytes[..len]);
        Ok(len)
    }

    /// Compressed streams end only at fixed lengths, so their bytes are held back.
    fn flush(&mut self) -> io::Result<()> {
        if self.codec.is_none() {
            self.emit(self.buffer.len())?;
        }
        self.out.flush()
    }
}
