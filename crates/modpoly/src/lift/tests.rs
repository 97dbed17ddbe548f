use std::{
    fs,
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering},
    },
};

use dashu_int::ops::RemEuclid;
use ff_ext::{IBig, UBig, simd::ntt_primes};
use rand_chacha::ChaCha8Rng;
use rand_core::Rng;

use super::*;
use crate::polynomial::Layout;

struct Known {
    entries: Vec<IBig>,
    /// A height that is too low, if the true one is to be found.
    guess: Option<u64>,
    content: Option<Arc<Content>>,
    calls: AtomicUsize,
}

impl Known {
    fn new(entries: Vec<IBig>, guess: Option<u64>) -> Self {
        Self { entries, guess, content: None, calls: AtomicUsize::new(0) }
    }

    fn calls(&self) -> usize {
        self.calls.swap(0, Ordering::Relaxed)
    }
}

impl Source for Known {
    fn len(&self) -> usize {
        self.entries.len()
    }

    fn content(&self) -> Option<Arc<Content>> {
        self.content.clone()
    }

    fn height_bits(&self) -> u64 {
        self.guess.unwrap_or_else(|| IntegerTable::new(&self.entries).height_bits())
    }

    fn height_is_proven(&self) -> bool {
        self.guess.is_none()
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        Box::new(ntt_primes(8))
    }

    fn residues(&self, prime: u64, _: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        self.calls.fetch_add(1, Ordering::Relaxed);
        Ok(reduce(&self.entries, &prime.into()).iter().map(|n| n.try_into().unwrap()).collect())
    }
}

fn reduce(entries: &[IBig], modulus: &UBig) -> Vec<UBig> {
    entries.iter().map(|entry| entry.rem_euclid(modulus.as_ibig())).collect()
}

/// Random numbers of all sizes, and those at which digits and limbs roll over.
fn awkward_numbers() -> Vec<IBig> {
    let mut rng = Control::default().rng(0);
    let mut numbers = Vec::new();
    for len in 0..150 {
        let mut bytes = vec![0; 2 * len];
        rng.fill_bytes(&mut bytes);
        numbers.push(IBig::from_le_bytes(&bytes));
    }
    let weight = |count| ntt_primes(8).take(count).map(IBig::from).product::<IBig>();
    for count in [0, 1, 2, 5, 6, 7, 12, 30] {
        for base in [weight(count), IBig::from(10).pow(14 * count), IBig::ONE << (48 * count)] {
            numbers.extend([-1, 0, 1].into_iter().flat_map(|step| [&base + step, step - &base]));
        }
    }
    // A whole octet whose digits look finished long before they are.
    numbers.resize(numbers.len().next_multiple_of(LANES), IBig::ZERO);
    numbers.extend((0..11).map(|small| weight(20) + small));
    numbers
}

/// Numbers that need so many primes, among them the largest that those allow.
fn long_numbers(primes: usize) -> Vec<IBig> {
    let (bits, mut numbers) = (48 * primes, awkward_numbers().split_off(140));
    numbers.truncate(26);
    for base in [IBig::ONE << bits, IBig::from(10).pow(14 * primes), IBig::from(7).pow(bits / 3)] {
        numbers.extend([-1, 0, 1].into_iter().flat_map(|step| [&base + step, step - &base]));
    }
    numbers
}

/// The `quotients` times powers of a word, in descending runs, with primes for the quotients alone.
fn multiples(quotients: Vec<IBig>, largest: usize) -> Known {
    const WORD: u64 = (729 * 15625) << 30;
    let exponents: Vec<_> = (0..quotients.len()).map(|k| largest.saturating_sub(k % 29)).collect();
    let guess = IntegerTable::new(&quotients).height_bits() + 600;
    let entries = quotients.iter().zip(&exponents).map(|(n, &k)| n * IBig::from(WORD).pow(k));
    let content = Some(Arc::new(Content::new(WORD, &exponents)));
    Known { content, ..Known::new(entries.collect(), Some(guess)) }
}

#[test]
fn lifts_give_the_integers_and_their_numerals() {
    let control = Control::default();
    for source in [
        Known::new(awkward_numbers(), None),
        Known::new(awkward_numbers(), Some(1000)),
        Known::new(long_numbers(348), None),
        Known::new(long_numbers(3000), None),
        multiples(awkward_numbers(), 20),
        multiples(long_numbers(500), 700),
    ] {
        let lift = Remaindering::new(&source, "test", &control).lift().unwrap();
        assert_eq!(lift.integers().unwrap(), source.entries);
        let mut numerals = Vec::new();
        let mut collect = |run: Decimal| {
            numerals.extend(run.numerals().map(|text| String::from_utf8(text.to_vec()).unwrap()));
            Ok(())
        };
        lift.stream(&mut collect).unwrap();
        assert_eq!(numerals, source.entries.iter().map(IBig::to_string).collect::<Vec<_>>());
    }
}

#[test]
fn every_modulus_gives_the_reductions() {
    let control = Control::default();
    let power = |base: u8, exponent| UBig::from(base).pow(exponent);
    for source in [
        Known::new(awkward_numbers(), None),
        Known::new(awkward_numbers(), Some(1000)),
        Known::new(awkward_numbers()[..40].to_vec(), None),
        multiples(awkward_numbers(), 20),
    ] {
        for modulus in [
            power(2, 1),
            u64::MAX.into(),
            power(2, 64),
            power(2, 96),
            power(3, 200),
            power(10, 900),
        ] {
            let table = Remaindering::new(&source, "test", &control).modular(&modulus).unwrap();
            assert_eq!(table, reduce(&source.entries, &modulus), "mod {modulus}");
        }
    }
}

#[test]
fn integer_tables_reduce_like_big_integers() {
    let source = Known::new(awkward_numbers(), None);
    let primes: Vec<_> = ntt_primes(8).take(7).chain([(1 << 31) - 1, 65537]).collect();
    for (table, &prime) in IntegerTable::new(&source.entries).modulo(&primes).iter().zip(&primes) {
        assert_eq!(*table, source.residues(prime, &mut Control::default().rng(0)).unwrap());
    }
}

#[test]
fn a_lifted_table_reduces_at_its_own_primes_and_at_others() {
    let (source, control) = (multiples(awkward_numbers(), 300), Control::default());
    let table = Remaindering::new(&source, "test", &control).lift().unwrap().into_table().unwrap();
    let primes: Vec<_> = ntt_primes(8).step_by(20).take(9).collect();
    // The second round finds no residues kept.
    for _ in 0..2 {
        for (residues, &prime) in table.modulo(&primes).iter().zip(&primes) {
            assert_eq!(*residues, source.residues(prime, &mut control.rng(0)).unwrap());
        }
    }
    for (size, entry) in table.sizes().zip(&source.entries).filter(|pair| !pair.1.is_zero()) {
        assert!((entry.bit_len() as f64 - size).abs() <= 1.0);
    }
}

#[test]
fn a_failed_test_or_an_endless_height_withholds_the_result() {
    let control = Control::default();
    let source = Known::new(awkward_numbers(), None);
    let rejected =
        Remaindering::new(&source, "test", &control).checked_lift(SPARE_PRIME, &|_| false);
    assert!(matches!(rejected, Err(Error::CheckFailed(_))));
    let source = Known::new(awkward_numbers(), Some(1));
    assert!(matches!(
        Remaindering::new(&source, "test", &control).lift(),
        Err(Error::CheckFailed(_))
    ));
}

#[test]
fn checkpoints_are_reused_mended_and_kept_apart() {
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let log = warnings.clone();
    let on_warning = Arc::new(move |message: &str| log.lock().unwrap().push(message.to_owned()));
    let control = Control { on_warning: Some(on_warning), ..Control::default() };
    let (directory, layout) = (tempfile::tempdir().unwrap(), Layout::new(5, Invariant::J).unwrap());
    let open = |modulus| Workdir::open(directory.path(), &layout, modulus);
    let (workdir, source) = (open(None).unwrap(), Known::new(awkward_numbers(), None));
    let crt =
        Remaindering::new(&source, "test", &control).checkpointed(Some(&workdir), Invariant::J);
    let total = crt.primes(source.height_bits(), MAX_PRIMES).unwrap().len();

    crt.shard(0, 3).unwrap();
    crt.shard(0, 3).unwrap();
    assert_eq!(source.calls(), total.div_ceil(3));
    assert_eq!(crt.lift().unwrap().integers().unwrap(), source.entries);
    assert_eq!(source.calls(), total - total.div_ceil(3));

    let list = || fs::read_dir(directory.path()).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = list().collect();
    let damages: [fn(&mut Vec<u8>); 4] =
        [Vec::clear, |bytes| bytes.truncate(500), |bytes| bytes[28] ^= 1, |bytes| bytes[700] ^= 1];
    for (file, damage) in files.iter().zip(damages) {
        let mut bytes = fs::read(file).unwrap();
        damage(&mut bytes);
        fs::write(file, bytes).unwrap();
    }
    fs::copy(&files[5], &files[4]).unwrap();
    fs::write(files[6].with_extension("residues.abcdef.partial"), "cut off").unwrap();
    open(None).unwrap();
    let modulus = UBig::from(1009u32);
    assert_eq!(crt.modular(&modulus).unwrap(), reduce(&source.entries, &modulus));
    assert_eq!((source.calls(), warnings.lock().unwrap().len(), list().count()), (5, 5, total));

    assert!(matches!(open(Some(&modulus)), Err(Error::ForeignWorkdir { .. })));
}

/// These bytes are format version 1. Every later release must still resume from them.
#[test]
fn a_version_1_checkpoint_is_read() {
    let directory = tempfile::tempdir().unwrap();
    let mut bytes = b"modpoly checkpoint 1: level 5, invariant weber, mod 0x65 ".to_vec();
    bytes.extend(format!("{:08x}\n", crc32fast::hash(&bytes[..bytes.len() - 1])).bytes());
    bytes.extend(b"table weber, prime 65537, 3 entries\n\x01\0\0\0\0\0\0\0\x01\0\0\0\x04");
    bytes.extend([0; 35]);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    fs::write(directory.path().join("weber-65537.residues"), bytes).unwrap();
    let layout = Layout::new(5, Invariant::Weber).unwrap();
    let workdir = Workdir::open(directory.path(), &layout, Some(&101u8.into())).unwrap();
    let shelf = workdir.shelf("weber", 3);
    assert!(shelf.holds(65537, &Control::default()).unwrap());
    assert_eq!(shelf.read(65537, 0..1).unwrap()[0].words()[..3], [1, 65536, 4]);
}

#[test]
fn batches_take_primes_of_up_to_50_bits() {
    struct Wide(Known);

    impl Source for Wide {
        fn len(&self) -> usize {
            self.0.len()
        }

        fn height_bits(&self) -> u64 {
            self.0.height_bits()
        }

        fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
            let numbers = (1..).flat_map(|k| [23, 48, 50].map(|bits| (1 << bits) - k));
            Box::new(numbers.filter(|&n| ff_ext::is_prime_u64(n)))
        }

        fn residues(&self, prime: u64, rng: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
            self.0.residues(prime, rng)
        }
    }
    let (source, control) = (Wide(Known::new(awkward_numbers(), None)), Control::default());
    for modulus in [UBig::from(2u8), UBig::from(10u8).pow(90)] {
        let directory = tempfile::tempdir().unwrap();
        let workdir = Workdir::open_for(directory.path(), "a test", Some(&modulus), 0).unwrap();
        for workdir in [None, Some(&workdir), Some(&workdir)] {
            let crt = Remaindering::new(&source, "test", &control).checkpointed_as(workdir, "wide");
            assert_eq!(
                crt.modular_in_batches(&modulus).unwrap(),
                reduce(&source.0.entries, &modulus)
            );
        }
    }
}
