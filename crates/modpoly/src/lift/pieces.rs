//! A lift that is spread over processes: each lifts some ranges of entries into files, and the merge
//! only checks and joins them. `docs/long-runs.md` gives the format.

use std::{
    fs::{self, File},
    io::{ErrorKind, Read},
    ops::Range,
    path::PathBuf,
};

use ff_ext::IBig;

use super::{
    Binary, Decimal, Lift, Remaindering,
    explicit::Explicit,
    octet::{LANES, Octet},
    owner::LIFTED,
    radix::Radix,
    store::Store,
    workdir::Shelf,
};
use crate::{Error, ground::control::Control};

/// The residues of a piece take about so much, unless that would leave fewer than [`LEAST_PIECES`].
const PIECE_BYTES: usize = 16 << 20;
const LEAST_PIECES: usize = 64;

/// The pieces of one table that go with one check prime.
#[derive(Clone, Copy)]
struct Pieces<'a> {
    shelf: Shelf<'a>,
    check_prime: u64,
}

impl Pieces<'_> {
    /// Their octets, which depend on the job alone.
    fn ranges(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let (octets, primes) = (self.shelf.len.div_ceil(LANES), self.shelf.workdir.primes + 1);
        let len = (PIECE_BYTES / (Octet::BYTES * primes)).min(octets / LEAST_PIECES).max(1);
        (0..octets).step_by(len).map(move |start| start..octets.min(start + len))
    }

    fn entries(&self, octets: &Range<usize>) -> Range<usize> {
        LANES * octets.start..self.shelf.len.min(LANES * octets.end)
    }

    /// The path and the header.
    fn names<R: Radix>(&self, octets: &Range<usize>) -> (PathBuf, String) {
        let (Range { start, end }, radix) = (self.entries(octets), R::NAME);
        let path = self.shelf.file(&format!("{radix}-{start}{LIFTED}"));
        let rest = format!("{radix}, entries {start} to {end}, check prime {}", self.check_prime);
        (path, self.shelf.header_with(&rest))
    }

    /// What precedes the integers: the header, their residues at the check prime, and a checksum.
    fn head(header: &str, residues: &[u64]) -> Vec<u8> {
        let mut bytes = header.as_bytes().to_vec();
        bytes.extend(residues.iter().flat_map(|residue| residue.to_le_bytes()));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// The residues of a piece, if its head is there and intact.
    fn residues<R: Radix>(&self, octets: &Range<usize>) -> Option<Vec<u64>> {
        let (path, header) = self.names::<R>(octets);
        let mut head = vec![0; header.len() + 8 * self.entries(octets).len() + 4];
        File::open(path).ok()?.read_exact(&mut head).ok()?;
        let words = head[header.len()..].as_chunks().0.iter();
        let residues: Vec<_> = words.map(|&word| u64::from_le_bytes(word)).collect();
        (head == Self::head(&header, &residues)).then_some(residues)
    }

    /// The integers of a piece that has these residues. A damaged one draws a warning.
    fn read<R: Radix>(
        &self,
        octets: &Range<usize>,
        residues: &[u64],
        control: &Control,
    ) -> Result<Option<R>, Error> {
        let (path, header) = self.names::<R>(octets);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            other => other.map_err(Error::at(&path))?,
        };
        let head = Self::head(&header, residues);
        let body = bytes.strip_prefix(&head[..]).and_then(<[u8]>::split_last_chunk);
        let intact = body.filter(|(body, sum)| crc32fast::hash(body) == u32::from_le_bytes(**sum));
        let records = intact.and_then(|(body, _)| records(body, head.len(), residues.len()));
        if records.is_none() {
            let path = path.display();
            control.warn(&format!("{path} is damaged or has another seed; lifting it again"));
        }
        Ok(records.map(|records| R::from_records(bytes, records)))
    }
}

/// Where the `count` records of a body lie in its file. Each follows its length.
fn records(mut body: &[u8], mut offset: usize, count: usize) -> Option<Vec<Range<usize>>> {
    let next = |_| {
        let (len, rest) = body.split_first_chunk()?;
        let len = u32::from_le_bytes(*len) as usize;
        (body, offset) = (rest.get(len..)?, offset + 4 + len);
        Some(offset - len..offset)
    };
    (0..count).map(next).collect::<Option<_>>().filter(|_| body.is_empty())
}

impl Remaindering<'_, '_> {
    /// Lifts every `count`-th piece, from number `index`, into the work directory.
    pub(crate) fn lift_share<R: Radix>(
        &self,
        index: usize,
        count: usize,
        check_prime: u64,
    ) -> Result<(), Error> {
        let Some(shelf) = self.shelf else { return Ok(()) };
        let pieces = Pieces { shelf, check_prime };
        let share = pieces.ranges().skip(index).step_by(count);
        let share: Vec<_> = share.filter(|octets| pieces.residues::<R>(octets).is_none()).collect();
        if share.is_empty() {
            return Ok(());
        }
        // The shares begin what dead shards left undone at different places.
        let primes = self.primes(self.source.height_bits(), super::MAX_PRIMES)?;
        let mut missing: Vec<_> =
            primes.iter().copied().filter(|&prime| !shelf.has(prime)).collect();
        let turn = (missing.len() as u128 * index as u128 / count as u128) as usize;
        missing.rotate_left(turn);
        self.gather(
            &mut self.empty_store(),
            &missing,
            &self.control.stage(self.stage, missing.len()),
        )?;

        // A checksum would cost each share a pass over all checkpoints, and a damaged residue fails the
        // stopping rule just as too few primes do. Either is mended by the ordinary lift.
        let explicit = Explicit::new(&primes, &check_prime.into(), self.margin_bits());
        let store = Store::Disk(shelf, primes.clone(), self.source.content());
        let mut expected = vec![0; self.source.len()];
        let stage = self.control.stage("checking", share.iter().map(Range::len).sum());
        let mut is_enough = true;
        for octets in &share {
            let Some(residues) =
                self.reduce(&explicit, &store, octets.clone(), &stage, super::word_of)?
            else {
                is_enough = false;
                break;
            };
            expected[pieces.entries(octets)].copy_from_slice(&residues);
        }
        let lift = match is_enough {
            true => self.ready(primes, store, check_prime, expected),
            false => self.checked_lift(check_prime, &|_| true)?,
        };

        let tools = lift.tools::<R>();
        let stage = self.control.stage("lifting", share.iter().map(Range::len).sum());
        let mut bytes = Vec::new();
        for octets in share {
            let (path, header) = pieces.names::<R>(&octets);
            bytes.clear();
            bytes.extend(Pieces::head(&header, &lift.expected[pieces.entries(&octets)]));
            let start = bytes.len();
            lift.stream_octets(&tools, octets, &stage, &mut |run: R| {
                run.for_each_record(&mut |record| {
                    bytes.extend((record.len() as u32).to_le_bytes());
                    bytes.extend_from_slice(record);
                });
                Ok(())
            })?;
            bytes.extend(crc32fast::hash(&bytes[start..]).to_le_bytes());
            shelf.publish(&path, &bytes)?;
        }
        Ok(())
    }
}

/// What makes a checked lift from the residues.
type Settle<'a> = Box<dyn Fn() -> Result<Lift<'a>, Error> + Send + 'a>;

/// A checked table over Z, whose entries come from lifted pieces where there are any.
pub(crate) struct Assembly<'a> {
    pieces: Option<Pieces<'a>>,
    /// The table modulo the check prime, if there are pieces.
    expected: Vec<u64>,
    /// It is made only when a piece is missing.
    lift: Option<Lift<'a>>,
    settle: Settle<'a>,
    control: &'a Control,
}

impl<'a> Assembly<'a> {
    /// `accepts` is the test at the check prime, which the lift of `settle` passes too.
    pub(crate) fn new(
        shelf: Option<Shelf<'a>>,
        check_prime: u64,
        accepts: &dyn Fn(&[u64]) -> bool,
        settle: Settle<'a>,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let pieces = shelf.map(|shelf| Pieces { shelf, check_prime });
        let heads = |pieces: Pieces<'a>| {
            pieces.ranges().map(move |octets| {
                pieces.residues::<Decimal>(&octets).or_else(|| pieces.residues::<Binary>(&octets))
            })
        };
        let heads: Vec<_> = pieces.into_iter().flat_map(heads).collect();
        let pieces = pieces.filter(|_| heads.iter().any(Option::is_some));
        let whole = heads.into_iter().collect::<Option<Vec<_>>>().map(|heads| heads.concat());
        if let Some(expected) = whole.filter(|table| pieces.is_some() && accepts(table)) {
            return Ok(Self { pieces, expected, lift: None, settle, control });
        }
        let lift = settle()?;
        let expected = if pieces.is_some() { lift.expected.clone() } else { Vec::new() };
        Ok(Self { pieces, expected, lift: Some(lift), settle, control })
    }

    pub(crate) fn integers(self) -> Result<Vec<IBig>, Error> {
        let mut integers = Vec::new();
        self.stream(&mut |Binary(run)| {
            integers.extend(run);
            Ok(())
        })?;
        Ok(integers)
    }

    /// Hands the entries to `sink` in order, a run at a time.
    pub(crate) fn stream<R: Radix>(
        self,
        sink: &mut (dyn FnMut(R) -> Result<(), Error> + Send),
    ) -> Result<(), Error> {
        let Self { pieces, expected, lift, settle, control } = self;
        let made = || lift.map_or_else(&settle, Ok);
        let Some(pieces) = pieces else { return made()?.stream(sink) };
        let stage = control.stage("lifting", expected.len().div_ceil(LANES));
        let mut ranges = pieces.ranges();
        let mut join = |sink: &mut (dyn FnMut(R) -> Result<(), Error> + Send)| {
            for octets in ranges.by_ref() {
                let Some(run) =
                    pieces.read(&octets, &expected[pieces.entries(&octets)], control)?
                else {
                    return Ok(Some(octets));
                };
                sink(run)?;
                stage.advance(octets.len())?;
            }
            Ok::<_, Error>(None)
        };
        let Some(mut missing) = join(sink)? else { return Ok(()) };
        let lift = made()?;
        let tools = lift.tools::<R>();
        loop {
            lift.stream_octets(&tools, missing, &stage, sink)?;
            let Some(next) = join(sink)? else { return Ok(()) };
            missing = next;
        }
    }
}
