//! A series of compressed streams, which may be padded with zeros as on a tape.

use std::{
    cell::Cell,
    io::{self, BufRead, BufReader, ErrorKind, Read},
    rc::Rc,
};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::{XzReader, lzma2_get_memory_usage};
use ruzstd::decoding::{
    BlockDecodingStrategy, FrameDecoder,
    errors::{FrameDecoderError, ReadFrameHeaderError},
};

use super::damage;
use crate::uses::io::compress::Codec;

/// The history that a stream may ask its reader to keep: more than any preset of xz or zstd does.
const MAX_WINDOW_MB: u32 = 256;

type Input<'a> = BufReader<Source<'a>>;

/// Sets the input's own failure aside, because decoders wrap it beyond recognition.
struct Source<'a> {
    input: Box<dyn Read + 'a>,
    failure: Rc<Cell<Option<io::Error>>>,
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.input.read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    self.failure.set(Some(error));
                    return Err(ErrorKind::Other.into());
                }
                len => return len,
            }
        }
    }
}

enum State<'a> {
    Between(Input<'a>),
    Gzip(Box<GzDecoder<Input<'a>>>),
    Bzip2(BzDecoder<Input<'a>>),
    Xz(Box<XzReader<Input<'a>>>),
    Zstd(Box<FrameDecoder>, Input<'a>),
    Ended,
    Failed,
}

/// The joined content of the streams. Anything else in the input is an error.
pub(super) struct Streams<'a> {
    codec: Codec,
    state: State<'a>,
    failure: Rc<Cell<Option<io::Error>>>,
}

impl<'a> Streams<'a> {
    pub(super) fn new(codec: Codec, input: Box<dyn Read + 'a>) -> Self {
        let failure = Rc::default();
        let input = BufReader::new(Source { input, failure: Rc::clone(&failure) });
        Self { codec, state: State::Between(input), failure }
    }

    fn decode(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = match &mut self.state {
                State::Between(_) => 0,
                State::Gzip(decoder) => decoder.read(buffer)?,
                State::Bzip2(decoder) => decoder.read(buffer)?,
                State::Xz(decoder) => decoder.read(buffer)?,
                State::Zstd(decoder, input) => read_frame(decoder, input, buffer)?,
                State::Ended => return Ok(0),
                State::Failed => return Err(damage("the data cannot be read past an error")),
            };
            if len > 0 {
                return Ok(len);
            }
            self.state = match std::mem::replace(&mut self.state, State::Failed) {
                State::Between(input) => begin(self.codec, input)?,
                State::Gzip(decoder) => State::Between(decoder.into_inner()),
                State::Bzip2(decoder) => State::Between(decoder.into_inner()),
                State::Xz(decoder) => State::Between(decoder.into_inner()),
                State::Zstd(_, input) => State::Between(input),
                over => over,
            };
        }
    }
}

impl Read for Streams<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        self.decode(buffer).map_err(|error| {
            self.state = State::Failed;
            self.failure.take().unwrap_or_else(|| match error.kind() {
                ErrorKind::OutOfMemory => io::Error::new(
                    ErrorKind::OutOfMemory,
                    format!(
                        "the compression window exceeds the free memory or the limit of \
                         {MAX_WINDOW_MB} MB; decompress the file first"
                    ),
                ),
                _ => damage(error),
            })
        })
    }
}

/// Skips zeros, and starts on the stream that follows them, if any.
fn begin(codec: Codec, mut input: Input<'_>) -> io::Result<State<'_>> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 if bytes.is_empty() => return Ok(State::Ended),
            0 => break,
            zeros => input.consume(zeros),
        }
    }
    Ok(match codec {
        Codec::Gzip => State::Gzip(Box::new(GzDecoder::new(input))),
        Codec::Bzip2 => State::Bzip2(BzDecoder::new(input)),
        Codec::Xz => {
            // The reader's limit counts its own buffers as well as the window.
            let kilobytes = lzma2_get_memory_usage(MAX_WINDOW_MB << 20);
            State::Xz(Box::new(XzReader::new_mem_limit(input, false, kilobytes)))
        }
        Codec::Zstd => begin_frame(input)?,
    })
}

fn begin_frame(mut input: Input<'_>) -> io::Result<State<'_>> {
    let mut decoder = Box::new(FrameDecoder::new());
    decoder.set_max_window_size(u64::from(MAX_WINDOW_MB) << 20);
    match decoder.init(&mut input) {
        Ok(()) => Ok(State::Zstd(decoder, input)),
        Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
            length,
            ..
        })) => {
            let skipped = io::copy(&mut input.by_ref().take(length.into()), &mut io::sink())?;
            if skipped < length.into() {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            Ok(State::Between(input))
        }
        Err(FrameDecoderError::WindowSizeTooBig { .. }) => Err(ErrorKind::OutOfMemory.into()),
        Err(error) => Err(damage(error)),
    }
}

/// The decoder computes the frame's checksum, but leaves the comparison to its caller.
fn read_frame(
    frame: &mut FrameDecoder,
    input: &mut Input<'_>,
    buffer: &mut [u8],
) -> io::Result<usize> {
    while frame.can_collect() == 0 && !frame.is_finished() {
        frame.decode_blocks(&mut *input, BlockDecodingStrategy::UptoBlocks(1)).map_err(damage)?;
    }
    match (frame.read(buffer)?, frame.get_checksum_from_data()) {
        (0, stored @ Some(_)) if stored != frame.get_calculated_checksum() => {
            Err(damage("the checksum is wrong"))
        }
        (len, _) => Ok(len),
    }
}
