//! Text as a stream of lines or characters, with wrapped lines joined.

use std::io::Read;

use crate::{Error, ground::TableError, uses::io::terms::MAX_DIGITS};

pub(in crate::uses::io) const MAX_LINE_BYTES: usize = 2 * MAX_DIGITS;

const BUFFER_BYTES: usize = 1 << 16;

/// How far a backslash may stand from the end of its line.
const WRAP_BYTES: usize = 256;

/// What begins a comment in Python, gp and Magma, and a fence in Markdown.
const COMMENTS: [&[u8]; 4] = [b"#", b"\\\\", b"//", b"```"];

pub(in crate::uses::io) fn is_comment(text: &[u8]) -> bool {
    COMMENTS.iter().any(|mark| text.starts_with(mark))
}

fn is_ending(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Lines end in LF, CRLF or a lone CR. One that ends in a backslash goes on after the indentation of
/// the next, unless it is a comment.
pub(in crate::uses::io) struct Scanner<'a> {
    input: Option<&'a mut dyn Read>,
    buffer: Vec<u8>,
    position: usize,
    line: u64,
}

impl<'a> Scanner<'a> {
    pub(in crate::uses::io) fn new(input: &'a mut dyn Read) -> Self {
        Self { input: Some(input), buffer: Vec::new(), position: 0, line: 1 }
    }

    pub(in crate::uses::io) fn over(text: &[u8]) -> Self {
        Self { input: None, buffer: text.to_vec(), position: 0, line: 1 }
    }

    /// The line of the next byte, from 1.
    pub(in crate::uses::io) fn line(&self) -> u64 {
        self.line
    }

    /// The coming bytes as they are: at least `len` of them, or all that are left.
    #[inline]
    pub(in crate::uses::io) fn ahead(&mut self, len: usize) -> Result<&[u8], Error> {
        if self.buffer.len() - self.position < len {
            self.refill(len.max(BUFFER_BYTES))?;
        }
        Ok(&self.buffer[self.position..])
    }

    #[cold]
    fn refill(&mut self, len: usize) -> Result<(), Error> {
        if let Some(input) = &mut self.input {
            self.buffer.drain(..std::mem::take(&mut self.position));
            if input.take(len as u64).read_to_end(&mut self.buffer)? < len {
                self.input = None;
            }
        }
        Ok(())
    }

    /// All that is not yet scanned.
    pub(in crate::uses::io) fn into_rest(self) -> Box<dyn Read + 'a> {
        let mut held = std::io::Cursor::new(self.buffer);
        held.set_position(self.position as u64);
        match self.input {
            Some(input) => Box::new(held.chain(input)),
            None => Box::new(held),
        }
    }

    /// The next character, which stays. Bytes that are not UTF-8 show as U+FFFD.
    #[inline]
    pub(in crate::uses::io) fn peek(&mut self) -> Result<Option<char>, Error> {
        loop {
            match self.ahead(4)?.first().copied() {
                None => return Ok(None),
                Some(b'\\') if self.skip_wrap()? => {}
                _ => return Ok(Some(self.decode().0)),
            }
        }
    }

    /// The character at the position, and its length.
    #[inline]
    fn decode(&self) -> (char, usize) {
        let bytes = &self.buffer[self.position..];
        if bytes[0].is_ascii() {
            return (bytes[0].into(), 1 + usize::from(bytes.starts_with(b"\r\n")));
        }
        let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next().expect("there is a byte");
        let invalid = (char::REPLACEMENT_CHARACTER, chunk.invalid().len());
        chunk.valid().chars().next().map_or(invalid, |c| (c, c.len_utf8()))
    }

    /// Passes the character that [`peek`](Self::peek) has shown.
    #[inline]
    pub(in crate::uses::io) fn advance(&mut self) {
        self.line += u64::from(is_ending(self.buffer[self.position]));
        self.position += self.decode().1;
    }

    /// Passes the backslash at the position if it wraps a line.
    fn skip_wrap(&mut self) -> Result<bool, Error> {
        let after = &self.ahead(WRAP_BYTES)?[1..];
        let blanks = after.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        if !after.get(blanks).map_or(blanks + 1 < WRAP_BYTES, |&byte| is_ending(byte)) {
            return Ok(false);
        }
        self.position += 1 + blanks;
        if !self.ahead(2)?.is_empty() {
            self.advance();
        }
        self.skip_indentation()?;
        Ok(true)
    }

    fn skip_indentation(&mut self) -> Result<(), Error> {
        while matches!(self.ahead(1)?, [b' ' | b'\t', ..]) {
            self.position += 1;
        }
        Ok(())
    }

    /// Appends a run of digits, and stops early once it is above the limit.
    pub(in crate::uses::io) fn digits(&mut self, digits: &mut String) -> Result<(), Error> {
        while digits.len() <= MAX_DIGITS && self.peek()?.is_some_and(|c| c.is_ascii_digit()) {
            let bytes = &self.buffer[self.position..];
            let len = bytes.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(bytes.len());
            digits.push_str(str::from_utf8(&bytes[..len]).expect("digits are ASCII"));
            self.position += len;
        }
        Ok(())
    }

    /// Reads a line, and tells whether it has an ending. Nothing is left when it is `None`.
    pub(in crate::uses::io) fn next_line(
        &mut self,
        line: &mut Vec<u8>,
    ) -> Result<Option<bool>, Error> {
        line.clear();
        loop {
            let start = line.len();
            let terminated = self.append_line(line)?;
            let piece = line[start..].trim_ascii_end();
            if !piece.ends_with(b"\\")
                || piece.contains(&b'#')
                || is_comment(line.trim_ascii_start())
            {
                return Ok((terminated || !line.is_empty()).then_some(terminated));
            }
            line.truncate(start + piece.len() - 1);
            self.skip_indentation()?;
        }
    }

    fn append_line(&mut self, line: &mut Vec<u8>) -> Result<bool, Error> {
        while line.len() <= MAX_LINE_BYTES {
            let bytes = self.ahead(1)?;
            if bytes.is_empty() {
                return Ok(false);
            }
            let end = memchr::memchr2(b'\n', b'\r', bytes);
            let len = end.unwrap_or(bytes.len());
            line.extend_from_slice(&bytes[..len]);
            self.position += len;
            if end.is_some() {
                self.ahead(2)?;
                self.advance();
                return Ok(true);
            }
        }
        let (what, limit) = ("length of a line in bytes", MAX_LINE_BYTES as u64);
        Err(TableError::Limit { line: self.line, what, limit }.into())
    }
}
