//! Writing a table one entry at a time, in the order of its layout.

use std::io::Result;

use dashu_int::Word;
use ff_ext::{IBig, UBig};

use super::{
    Format, binary,
    compress::{Codec, Sink},
    output::Target,
    syntax::Syntax,
};
use crate::{ground::parallel, polynomial::Layout};

/// Entries that are turned into decimal together, for each thread.
const BATCH: usize = 256;

/// An entry of up to so many words is cheaper to divide down than to hand to the library.
const SHORT_WORDS: usize = 10;

/// The most digits of a group that fits 64 bits.
const GROUP_DIGITS: usize = 19;

/// Room for the groups of such an entry, and its sign.
const SHORT_DIGITS: usize = (SHORT_WORDS + 1) * GROUP_DIGITS + 1;

/// The decimal text of a short integer.
fn numeral<'a>(entry: &IBig, room: &'a mut [u8; SHORT_DIGITS]) -> &'a [u8] {
    const GROUP: u128 = 10u128.pow(GROUP_DIGITS as u32);
    let (own, mut words) = (entry.as_sign_words().1, [0; SHORT_WORDS]);
    words[..own.len()].copy_from_slice(own);
    let (mut len, mut end) = (own.len(), SHORT_DIGITS);
    room.fill(b'0');
    loop {
        let mut rest = 0;
        for word in words[..len].iter_mut().rev() {
            let dividend = rest << Word::BITS | u128::from(*word);
            *word = (dividend / GROUP) as Word;
            rest = dividend - u128::from(*word) * GROUP;
        }
        len = words[..len].iter().rposition(|&word| word != 0).map_or(0, |top| top + 1);
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(rest as u64).as_bytes();
        let start = end - digits.len();
        room[start..end].copy_from_slice(digits);
        if len == 0 {
            room[start - 1] = b'-';
            return &room[start - usize::from(*entry < IBig::ZERO)..];
        }
        end -= GROUP_DIGITS;
    }
}

/// Takes every entry of a table, zeros included.
pub(crate) struct TermWriter<'a> {
    sink: Sink<'a>,
    encoder: Encoder<'a>,
}

enum Encoder<'a> {
    Text(Text<'a>),
    Binary(binary::Encoder),
}

struct Text<'a> {
    syntax: Syntax,
    positions: Box<dyn Iterator<Item = (usize, usize)> + Send + 'a>,
    started: bool,
    /// The lines of the current row, in a format that lists a row backwards, and its number.
    held: Option<(usize, Vec<Vec<u8>>)>,
}

impl<'a> TermWriter<'a> {
    /// Unless the table is `labelled`, the title of a script does not say what it is.
    pub(crate) fn new<'t: 'a>(
        target: Target<'t>,
        layout: &'a Layout,
        modulus: Option<&UBig>,
        labelled: bool,
    ) -> Self {
        let Target { out, format, codec } = target;
        let mut sink =
            Sink::new(out, if format == Format::Kohel { Some(Codec::Bzip2) } else { codec });
        let encoder = match Syntax::new(format, layout, modulus, labelled) {
            None => Encoder::Binary(binary::Encoder::new(layout, modulus, &mut sink.buffer)),
            Some(syntax) => {
                sink.buffer.extend_from_slice(syntax.header.as_bytes());
                let held = (format == Format::Kohel).then(Default::default);
                Encoder::Text(Text {
                    syntax,
                    positions: Box::new(layout.positions()),
                    started: false,
                    held,
                })
            }
        };
        Self { sink, encoder }
    }

    /// Whether [`push_decimal`](Self::push_decimal) may be used.
    pub(crate) fn wants_decimal(&self) -> bool {
        matches!(self.encoder, Encoder::Text(_))
    }

    pub(crate) fn push_all(&mut self, entries: &[IBig]) -> Result<()> {
        if let Encoder::Binary(encoder) = &mut self.encoder {
            return entries.iter().try_for_each(|entry| {
                encoder.push(entry, &mut self.sink.buffer);
                self.sink.drain()
            });
        }
        for batch in entries.chunks(BATCH * rayon::current_num_threads()) {
            if batch.iter().all(|entry| entry.as_sign_words().1.len() <= SHORT_WORDS) {
                let mut room = [0; SHORT_DIGITS];
                batch.iter().try_for_each(|entry| self.push_decimal(numeral(entry, &mut room)))?;
            } else {
                let numerals =
                    parallel::map_range(batch.len(), 16, |index| batch[index].to_string());
                numerals.iter().try_for_each(|numeral| self.push_decimal(numeral.as_bytes()))?;
            }
        }
        Ok(())
    }

    pub(crate) fn push_decimal(&mut self, numeral: &[u8]) -> Result<()> {
        let Encoder::Text(text) = &mut self.encoder else {
            unreachable!("the binary format takes integers")
        };
        text.push(numeral, &mut self.sink.buffer);
        self.sink.drain()
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        match self.encoder {
            Encoder::Binary(encoder) => encoder.finish(&mut self.sink.buffer),
            Encoder::Text(text) => {
                let rest = text.held.into_iter().flat_map(|(_, lines)| lines).rev();
                self.sink.buffer.extend(rest.flatten().chain(text.syntax.footer.bytes()));
            }
        }
        self.sink.finish()
    }
}

impl Text<'_> {
    fn push<'s>(&'s mut self, numeral: &[u8], mut out: &'s mut Vec<u8>) {
        let (i, j) = self.positions.next().expect("a table has an entry for each position");
        if numeral == b"0" {
            return;
        }
        if let Some((row, lines)) = &mut self.held {
            if std::mem::replace(row, i) != i {
                lines.drain(..).rev().for_each(|line| out.extend_from_slice(&line));
            }
            lines.push(Vec::new());
            out = lines.last_mut().expect("one was just pushed");
        }
        if std::mem::replace(&mut self.started, true) {
            out.extend_from_slice(self.syntax.separator.as_bytes());
        }
        let [before, between, after, end] = self.syntax.term.map(str::as_bytes);
        for (text, exponent) in [(before, i), (between, j)] {
            out.extend_from_slice(text);
            out.extend_from_slice(itoa::Buffer::new().format(exponent).as_bytes());
        }
        for text in [after, numeral, end] {
            out.extend_from_slice(text);
        }
    }
}

#[cfg(test)]
#[test]
fn short_numerals_are_those_of_the_library() {
    let twos = (0..SHORT_WORDS * Word::BITS as usize).map(|bits| IBig::ONE << bits);
    let powers = twos.chain((0..9 * SHORT_WORDS).map(|digits| IBig::from(10).pow(digits)));
    for entry in powers.flat_map(|power| [&power * 2 - 1, &power - 1, -power]) {
        assert_eq!(numeral(&entry, &mut [0; SHORT_DIGITS]), entry.to_string().as_bytes());
    }
}
