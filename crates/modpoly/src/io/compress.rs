//! gzip and bzip2 on all threads, as a series of streams that every decompressor joins.

use std::{
    io::{self, Write},
    path::Path,
};

use crate::parallel;

/// Bytes in each stream. It is fixed, so that the output does not depend on the threads.
const STREAM_BYTES: usize = 3_500_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Codec {
    Gzip,
    Bzip2,
}

impl Codec {
    pub(super) fn from_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "gz" => Some(Self::Gzip),
            "bz2" => Some(Self::Bzip2),
            _ => None,
        }
    }

    pub(super) fn from_magic(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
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
        }
    }
}

/// A buffer in front of a stream, which compresses on the way if it has a codec.
pub(super) struct Sink<'a> {
    out: &'a mut (dyn Write + Send),
    codec: Option<Codec>,
    pub(super) buffer: Vec<u8>,
    capacity: usize,
}

impl<'a> Sink<'a> {
    pub(super) fn new(out: &'a mut (dyn Write + Send), codec: Option<Codec>) -> Self {
        let capacity = codec.map_or(1 << 16, |_| STREAM_BYTES * rayon::current_num_threads());
        Self { out, codec, buffer: Vec::new(), capacity }
    }

    /// Passes the buffer on, if it is full.
    pub(super) fn drain(&mut self) -> io::Result<()> {
        match (self.buffer.len(), self.codec) {
            (len, _) if len < self.capacity => Ok(()),
            (len, None) => self.emit(len),
            (len, Some(_)) => self.emit(len - len % STREAM_BYTES),
        }
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.emit(self.buffer.len())?;
        self.out.flush()
    }

    fn emit(&mut self, len: usize) -> io::Result<()> {
        let bytes = &self.buffer[..len];
        match self.codec {
            None => self.out.write_all(bytes)?,
            Some(codec) => {
                let chunks = bytes.chunks(STREAM_BYTES);
                for stream in parallel::try_map(chunks, |chunk| codec.compress(chunk))? {
                    self.out.write_all(&stream)?;
                }
            }
        }
        self.buffer.drain(..len);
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
