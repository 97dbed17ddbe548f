//! The format `bin`, which `docs/formats.md` specifies.

use std::io::{self, BufRead, Read};

use crc32fast::Hasher;
use dashu_int::{Sign, ops::UnsignedAbs};
use ff_ext::{IBig, UBig};

use super::{TableError, terms::Budget};
use crate::{Error, Invariant, ModularPolynomial, ground::limits, polynomial::Layout};

/// Begins and ends with bytes that a transfer as text would change.
pub(super) const MAGIC: &[u8] = b"\x89MODPOLY\r\n\x1a\n";
const VERSION: u64 = 1;

fn put_word(mut word: u64, out: &mut Vec<u8>) {
    while word >= 0x80 {
        out.push(word as u8 | 0x80);
        word >>= 7;
    }
    out.push(word as u8);
}

fn put_integer(integer: &IBig, out: &mut Vec<u8>) {
    let bytes = integer.unsigned_abs().to_le_bytes();
    put_word(2 * bytes.len() as u64 + u64::from(integer.sign() == Sign::Negative), out);
    out.extend_from_slice(&bytes);
}

pub(super) struct Encoder {
    checksum: Hasher,
    /// Zero entries that are not yet written.
    zeros: u64,
}

impl Encoder {
    pub(super) fn new(layout: &Layout, modulus: Option<&UBig>, out: &mut Vec<u8>) -> Self {
        let start = out.len();
        out.extend_from_slice(MAGIC);
        for word in [VERSION, layout.level(), layout.invariant().code()] {
            put_word(word, out);
        }
        put_integer(modulus.map_or(&IBig::ZERO, UBig::as_ibig), out);
        out.extend(crc32fast::hash(&out[start..]).to_le_bytes());
        Self { checksum: Hasher::new(), zeros: 0 }
    }

    pub(super) fn push(&mut self, entry: &IBig, out: &mut Vec<u8>) {
        if entry.is_zero() {
            self.zeros += 1;
            return;
        }
        self.put_zeros(out);
        let start = out.len();
        put_integer(entry, out);
        self.checksum.update(&out[start..]);
    }

    pub(super) fn finish(mut self, out: &mut Vec<u8>) {
        self.put_zeros(out);
        out.extend(self.checksum.finalize().to_le_bytes());
    }

    fn put_zeros(&mut self, out: &mut Vec<u8>) {
        if self.zeros > 0 {
            let start = out.len();
            put_word(0, out);
            put_word(std::mem::take(&mut self.zeros), out);
            self.checksum.update(&out[start..]);
        }
    }
}

fn damaged(problem: &str) -> Error {
    TableError::Damaged(problem.to_owned()).into()
}

struct Decoder<R> {
    input: R,
    checksum: Hasher,
    bytes: Vec<u8>,
}

impl<R: Read> Decoder<R> {
    fn take(&mut self, len: usize) -> Result<&[u8], Error> {
        self.bytes.resize(len, 0);
        self.input.read_exact(&mut self.bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => damaged("it ends before its checksum"),
            _ => error.into(),
        })?;
        self.checksum.update(&self.bytes);
        Ok(&self.bytes)
    }

    fn word(&mut self) -> Result<u64, Error> {
        let mut word = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.take(1)?[0];
            word |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(word);
            }
        }
        Err(damaged("a length is too long"))
    }

    fn integer(&mut self) -> Result<IBig, Error> {
        let tag = self.word()?;
        if tag / 2 > limits::COEFFICIENT_BITS / 8 + 1 {
            let what = "size in bits of a coefficient";
            return Err(Error::Limit { what, limit: limits::COEFFICIENT_BITS });
        }
        let magnitude = UBig::from_le_bytes(self.take(tag as usize / 2)?);
        Ok(IBig::from_parts(Sign::from(tag % 2 == 1), magnitude))
    }

    /// Reads the checksum of all that came since the last one.
    fn check(&mut self) -> Result<(), Error> {
        let expected = self.checksum.clone().finalize().to_le_bytes();
        let intact = self.take(4)? == expected;
        self.checksum.reset();
        if intact { Ok(()) } else { Err(damaged("its checksum does not match")) }
    }
}

pub(super) fn read(input: impl BufRead) -> Result<ModularPolynomial, Error> {
    let mut decoder = Decoder { input, checksum: Hasher::new(), bytes: Vec::new() };
    decoder.take(MAGIC.len())?;
    match decoder.word()? {
        VERSION => {}
        version => return Err(TableError::UnknownVersion(version).into()),
    }
    let (level, code, modulus) = (decoder.word()?, decoder.word()?, decoder.integer()?);
    decoder.check()?;
    let invariant = Invariant::from_code(code).ok_or_else(|| damaged("unknown invariant"))?;
    let layout = Layout::new(level, invariant)?;
    let modulus = UBig::try_from(modulus).map_err(|_| damaged("the modulus is negative"))?;
    let modulus = Some(modulus).filter(|modulus| !modulus.is_zero());
    modulus.iter().try_for_each(limits::check_modulus)?;

    let mut budget = Budget::default();
    budget.spend(layout.len().saturating_mul(size_of::<IBig>()))?;
    let mut table = Vec::with_capacity(layout.len());
    while table.len() < layout.len() {
        let entry = decoder.integer()?;
        if entry.is_zero() {
            let zeros = decoder.word()?;
            if !(1..=(layout.len() - table.len()) as u64).contains(&zeros) {
                return Err(damaged("it holds more entries than the polynomial has"));
            }
            table.resize(table.len() + zeros as usize, IBig::ZERO);
        } else if modulus.as_ref().is_some_and(|m| entry < IBig::ZERO || entry >= *m.as_ibig()) {
            return Err(damaged("a residue is out of range"));
        } else {
            budget.spend(decoder.bytes.len())?;
            table.push(entry);
        }
    }
    decoder.check()?;
    if !decoder.input.fill_buf()?.is_empty() {
        return Err(damaged("bytes follow its checksum"));
    }
    Ok(ModularPolynomial::from_table(layout, modulus, table))
}
