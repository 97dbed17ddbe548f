//! The samples are Φ₂ as packed by gzip, bzip2, xz, zstd and Info-ZIP's zip.

use super::*;

const TABLE: &[u8] = include_bytes!("samples/phi2.txt");
const STORED: &[u8] = include_bytes!("samples/stored.zip");
const STREAMS: [(Codec, &[u8]); 4] = [
    (Codec::Gzip, include_bytes!("samples/phi2.gz")),
    (Codec::Bzip2, include_bytes!("samples/phi2.bz2")),
    (Codec::Xz, include_bytes!("samples/phi2.xz")),
    (Codec::Zstd, include_bytes!("samples/phi2.zst")),
];
const ARCHIVES: [&[u8]; 4] = [
    STORED,
    include_bytes!("samples/folder.zip"),
    include_bytes!("samples/piped.zip"),
    include_bytes!("samples/nested.zip"),
];

fn content(input: impl Read) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    decompress(input, &Cell::new(0))?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn refusal(bytes: &[u8]) -> String {
    let error = crate::uses::io::Reader::new().read(bytes).unwrap_err();
    assert!(error.is_refusal(), "{error}");
    error.to_string()
}

#[test]
fn streams_may_be_joined_and_padded_with_zeros() {
    for (codec, stream) in STREAMS {
        for zeros in [0, 1, 3, 512, 20_000] {
            let ours = codec.compress(b"more").unwrap();
            let bytes = [stream, &ours, &vec![0; zeros]].concat();
            assert_eq!(content(&bytes[..]).unwrap(), [TABLE, b"more"].concat(), "{codec:?}");
        }
    }
    let skippable = b"\x50\x2a\x4d\x18\x02\0\0\0ab";
    assert_eq!(content(&[skippable, STREAMS[3].1, skippable].concat()[..]).unwrap(), TABLE);
    assert!(refusal(&[STREAMS[3].1, &skippable[..9]].concat()).contains("cut off"));
}

#[test]
fn trailing_garbage_and_cut_off_streams_are_refused() {
    for (codec, stream) in STREAMS {
        for tail in [&b"x"[..], b"\n", b"\0\0\0\0garbage that is long", &stream[..20]] {
            assert!(refusal(&[stream, tail].concat()).contains("damaged"), "{codec:?} {tail:?}");
        }
    }
    for bytes in STREAMS.map(|(_, stream)| stream).into_iter().chain(ARCHIVES) {
        for len in 6..bytes.len() {
            assert!(refusal(&bytes[..len]).contains("cut off"), "{len} of {bytes:?}");
        }
    }
}

#[test]
fn no_flipped_bit_changes_the_content_unnoticed() {
    for bytes in STREAMS.map(|(_, stream)| stream).into_iter().chain([STORED, ARCHIVES[2]]) {
        for index in 6..bytes.len() {
            let mut changed = bytes.to_vec();
            changed[index] ^= 1 << (index % 8);
            assert!(content(&changed[..]).ok().is_none_or(|content| content == TABLE), "{index}");
        }
    }
}

#[test]
fn a_failure_of_the_input_is_not_called_damage() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    for (_, stream) in STREAMS {
        let error = content(stream.repeat(5)[..4 * stream.len() + 30].chain(Broken)).unwrap_err();
        assert!(matches!(error, Error::Io(error) if error.kind() == io::ErrorKind::TimedOut));
    }
}

#[test]
fn a_zip_must_hold_one_table() {
    for archive in ARCHIVES {
        assert_eq!(content(archive).unwrap(), TABLE);
    }
    let several = refusal(include_bytes!("samples/two.zip"));
    assert!(several.contains("phi3.txt") && several.contains("unzip -p"), "{several}");
    assert!(refusal(include_bytes!("samples/encrypted.zip")).contains("encrypted"));
    assert!(refusal(&[&b"PK\x05\x06"[..], &[0; 18]].concat()).contains("no table"));
    assert!(refusal(b"7z\xbc\xaf\x27\x1c").contains("7z; unpack it first"));
}

#[test]
fn xz_and_zstd_have_the_same_limit_of_expansion() {
    for codec in [Codec::Xz, Codec::Zstd] {
        let bomb = codec.compress(&[b'\n'; 1 << 17]).unwrap().repeat(1000);
        assert!(content(&bomb[..]).unwrap_err().to_string().contains("expands above the limit"));
    }
}

#[test]
fn a_window_of_exactly_the_limit_is_read_and_the_next_is_refused() {
    // The code of the dictionary's size follows the filter's number and the code's length.
    let xz = |code: u8| {
        let mut bytes = STREAMS[2].1.to_vec();
        let end = 12 + 4 * usize::from(bytes[12]);
        let filter = bytes[12..end].windows(2).position(|pair| pair == [0x21, 1]).unwrap();
        bytes[12 + filter + 2] = code;
        let checksum = crc32fast::hash(&bytes[12..end]);
        bytes[end..end + 4].copy_from_slice(&checksum.to_le_bytes());
        bytes
    };
    // A frame of one raw block, whose window has 2²⁸ bytes and so many eighths of that.
    let zstd = |eighths: u8| {
        let block = ((TABLE.len() as u32) << 3 | 1).to_le_bytes();
        [b"\x28\xb5\x2f\xfd\0", &[18 << 3 | eighths][..], &block[..3], TABLE].concat()
    };
    for (at_limit, above) in [(xz(32), xz(33)), (zstd(0), zstd(1))] {
        assert_eq!(content(&at_limit[..]).unwrap(), TABLE);
        assert!(content(&above[..]).unwrap_err().to_string().contains("limit of 256 MB"));
    }
}
