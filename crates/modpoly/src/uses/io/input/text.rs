//! Text as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark.

use std::io::{self, Cursor, Read};

const CHUNK_BYTES: u64 = 1 << 13;

/// The text without a byte-order mark, and as UTF-8 if it was UTF-16. `start` is its first bytes.
pub(in crate::uses::io) fn decode_text<R: Read>(start: &[u8], input: R) -> impl Read + use<R> {
    let (mark, unit): (_, Option<Unit>) = match start {
        [0xef, 0xbb, 0xbf, ..] => (3, None),
        [0xff, 0xfe, ..] => (2, Some(u16::from_le_bytes)),
        [0xfe, 0xff, ..] => (2, Some(u16::from_be_bytes)),
        [1..=0x7f, 0, ..] => (0, Some(u16::from_le_bytes)),
        [0, 1..=0x7f, ..] => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    Text { input, mark, unit, pending: Vec::new(), decoded: Cursor::default() }
}

/// The byte order of UTF-16.
type Unit = fn([u8; 2]) -> u16;

struct Text<R> {
    input: R,
    /// The bytes of the mark that are still to be skipped.
    mark: usize,
    unit: Option<Unit>,
    /// Bytes that were read, and are not decoded yet.
    pending: Vec<u8>,
    decoded: Cursor<String>,
}

impl<R: Read> Text<R> {
    /// Decodes the next chunk. What is malformed becomes U+FFFD.
    fn refill(&mut self, unit: Unit) -> io::Result<()> {
        let len = self.input.by_ref().take(CHUNK_BYTES).read_to_end(&mut self.pending)?;
        let has_ended = (len as u64) < CHUNK_BYTES;
        let mut units: Vec<_> = self.pending.as_chunks().0.iter().copied().map(unit).collect();
        // The first half of a surrogate pair waits for the second.
        units.pop_if(|last| !has_ended && (0xd800..0xdc00).contains(last));
        self.pending.drain(..2 * units.len());
        let mut text = String::from_utf16_lossy(&units);
        if has_ended && self.pending.pop().is_some() {
            text.push(char::REPLACEMENT_CHARACTER);
        }
        self.decoded = Cursor::new(text);
        Ok(())
    }
}

impl<R: Read> Read for Text<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.mark > 0 {
            self.input.read_exact(&mut [0; 3][..self.mark])?;
            self.mark = 0;
        }
        let Some(unit) = self.unit else { return self.input.read(buffer) };
        if self.decoded.position() == self.decoded.get_ref().len() as u64 {
            self.refill(unit)?;
        }
        self.decoded.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> String {
        io::read_to_string(decode_text(bytes, bytes)).unwrap()
    }

    #[test]
    fn every_encoding_gives_the_same_text_across_chunks() {
        // A period of five units puts a surrogate pair across some boundary.
        let text = "1 Φ𝔽".repeat(CHUNK_BYTES as usize * 3);
        for marked in [text.clone(), format!("\u{feff}{text}")] {
            assert_eq!(decoded(marked.as_bytes()), text);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<_> = marked.encode_utf16().flat_map(order).collect();
                assert_eq!(decoded(&bytes), text);
            }
        }
    }

    #[test]
    fn malformed_utf16_is_marked_and_not_dropped() {
        assert_eq!(decoded(b"1\x002"), "1\u{fffd}");
        assert_eq!(decoded(b"1\0\x35\xd8"), "1\u{fffd}");
        assert_eq!(decoded(b"1\0\x3d\xdd2\0"), "1\u{fffd}2");
    }
}
