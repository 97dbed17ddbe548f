//! Writing a table one entry at a time, in the order of its layout.

use std::io::Result;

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
            if batch.iter().all(|entry| i64::try_from(entry).is_ok()) {
                for word in batch.iter().flat_map(i64::try_from) {
                    self.push_decimal(itoa::Buffer::new().format(word).as_bytes())?;
                }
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
