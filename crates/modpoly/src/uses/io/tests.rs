mod printed;

use std::{fs, io::Read};

use ff_ext::UBig;

use super::{compress::Codec, *};
use crate::{Error, Invariant, Job, Method, ModularPolynomial, compute, verify};

/// Φ₂ as PARI has it.
const PHI_2: &str = "[3,0] 1\n[2,0] -162000\n[2,1] 1488\n[2,2] -1\n[1,0] 8748000000\n\
                     [1,1] 40773375\n[0,0] -157464000000000\n";

fn read(bytes: impl AsRef<[u8]>) -> Result<ModularPolynomial, Error> {
    Reader::new().read(bytes.as_ref())
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    read(bytes).unwrap_err().to_string()
}

fn written(polynomial: &ModularPolynomial, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    polynomial.write(&mut bytes, format).unwrap();
    bytes
}

fn text(polynomial: &ModularPolynomial) -> String {
    String::from_utf8(written(polynomial, Format::Sutherland)).unwrap()
}

fn is_rejected(bytes: impl AsRef<[u8]>) -> bool {
    !read(bytes).is_ok_and(|polynomial| verify(&polynomial, 7).unwrap().is_correct())
}

fn samples() -> Vec<Job> {
    let classical = [1, 2, 3, 4, 6, 7, 8, 9, 11].map(Job::new);
    let gamma2 = [2, 5, 7].map(|level| Job::new(level).invariant(Invariant::Gamma2));
    let weber = [5, 13, 29].map(|level| Job::new(level).invariant(Invariant::Weber));
    classical.into_iter().chain(gamma2).chain(weber).collect()
}

#[test]
fn kohels_format_lists_rows_backwards() {
    let mut lines = String::new();
    let bytes = written(&compute(2).unwrap(), Format::Kohel);
    bzip2::read::MultiBzDecoder::new(&bytes[..]).read_to_string(&mut lines).unwrap();
    let expected = "3 0 1 \n2 2 -1 \n2 1 1488 \n2 0 -162000 \n1 1 40773375 \n1 0 8748000000 \n\
                    0 0 -157464000000000 \n";
    assert_eq!(lines, expected);
    assert_eq!(text(&compute(2).unwrap()), PHI_2);
}

#[test]
fn what_is_written_is_read_back_with_its_level_invariant_and_modulus() {
    for job in samples() {
        for job in [job.clone().modulus(101u8), job.clone().modulus(UBig::ONE << 70), job] {
            let polynomial = job.compute().unwrap();
            for format in Format::ALL {
                let mut streamed = Vec::new();
                job.write(&mut streamed, format).unwrap();
                assert_eq!(streamed, written(&polynomial, format), "{job:?} {format}");
                match format {
                    Format::Sutherland | Format::Kohel if polynomial.level() == 1 => {
                        assert_eq!(read(streamed).unwrap(), compute(1).unwrap());
                    }
                    _ => assert_eq!(read(streamed).unwrap(), polynomial, "{format}"),
                }
            }
        }
    }
}

#[test]
fn tables_modulo_tiny_numbers_are_not_mistaken_for_another_invariant() {
    for level in [2, 3, 5, 7, 11, 13, 17, 25, 73] {
        for modulus in [2, 3, 4, 5, 6, 7, 9, level] {
            let phi = Job::new(level).modulus(modulus).compute().unwrap();
            assert_eq!(read(text(&phi)).unwrap(), phi);
        }
    }
}

#[test]
fn every_way_of_saving_a_table_gives_the_same_polynomial() {
    let phi = compute(7).unwrap();
    let plain = text(&phi);
    let line = |(i, j, c)| format!("{i}\t{j}\t{c}\n");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let rubinstein = (0..=7).flat_map(|b| (0..=b).map(move |a| (a, b)));
    let mut variants: Vec<Vec<u8>> = [
        plain.lines().rev().map(|line| format!("{line}\n")).collect(),
        phi.terms().map(line).collect(),
        phi.terms().filter(|(i, j, _)| i <= j).map(line).collect(),
        format!("Modular polynomial of level 7\n\n# i j c\n{}\n\n", plain.replace('\n', " # ok\n")),
        plain.replace('[', "  [ ").replace(',', " , ").replace(']', " ]"),
        plain.replace('\n', "\r\n"),
        plain.replace('\n', "\r"),
        plain.replace('-', "−"),
        format!("\u{feff}{plain}"),
        plain.trim_end().to_owned(),
        plain.repeat(2),
        format!("```text\n{plain}```\n"),
        rubinstein.map(|(a, b)| format!("{}\n", phi.coefficient(a, b))).collect(),
    ]
    .map(String::into_bytes)
    .into();
    let json: serde_json::Value = serde_json::from_slice(&written(&phi, Format::Json)).unwrap();
    for text in [plain.clone(), format!("\u{feff}{plain}"), format!("\u{feff}{json:#}")] {
        variants.extend([
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            text.into(),
        ]);
    }
    for bytes in variants {
        assert_eq!(read(&bytes).unwrap(), phi, "{}", String::from_utf8_lossy(&bytes));
        for codec in [Codec::Gzip, Codec::Bzip2] {
            let streams = bytes.chunks(1000).flat_map(|chunk| codec.compress(chunk).unwrap());
            assert_eq!(read(streams.collect::<Vec<_>>()).unwrap(), phi);
        }
    }
}

#[test]
fn a_file_cut_off_anywhere_is_refused() {
    let weber = Job::new(13).invariant(Invariant::Weber);
    for job in [Job::new(2), Job::new(4), Job::new(7).modulus(1009u16), weber] {
        let phi = job.compute().unwrap();
        let ascending: String = text(&phi).lines().rev().map(|line| format!("{line}\n")).collect();
        let formats = [Format::Sutherland, Format::Kohel, Format::Json, Format::Bin];
        let others = [ascending.into_bytes(), Codec::Gzip.compress(text(&phi).as_bytes()).unwrap()];
        for bytes in formats.map(|format| written(&phi, format)).into_iter().chain(others) {
            for len in 0..bytes.len() - 1 {
                let result = read(&bytes[..len]);
                assert!(matches!(result, Err(Error::Table(_))), "{job:?} at {len}: {result:?}");
            }
        }
    }
}

#[test]
fn a_changed_byte_of_the_binary_format_is_refused() {
    let bytes = written(&Job::new(7).modulus(1009u16).compute().unwrap(), Format::Bin);
    for index in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[index] ^= 1 << (index % 8);
        assert!(read(changed).is_err(), "byte {index}");
    }
    assert!(refusal([&bytes[..], b"\n"].concat()).contains("follow its checksum"));
}

#[test]
fn faults_are_named_with_their_line() {
    let both: String =
        compute(2).unwrap().terms().map(|(i, j, c)| format!("{i} {j} {c}\n")).collect();
    for (table, cause) in [
        (format!("{PHI_2}[2,1] 1489\n"), "line 8: the coefficient of [2,1] disagrees with line 3"),
        (
            both.replace("1 2 1488", "1 2 1489"),
            "line 5: the coefficient of [1,2] disagrees with line 3",
        ),
        (both.replace("1 2 1488\n", ""), "line 3: the table has both halves, but [1,2] is missing"),
        (PHI_2[..PHI_2.len() - 3].to_owned(), "line 7: the table ends here"),
        (
            PHI_2.replace("[2,1] 1488\n", ""),
            "line 6: the table ends here and is not the modular polynomial of level 2",
        ),
        (PHI_2.replace("1488", "1,488"), "line 3: expected `[i,j] c`"),
        (PHI_2.replace("1488", "1.488e3"), "line 3: expected"),
        (PHI_2.replace("1488", "14-88"), "line 3: expected"),
        (PHI_2.replace("[2,1] 1488", "2 1-488"), "line 3: expected"),
        (PHI_2.replace("[3,0] 1", "[3,0] 2"), "line 1: the leading coefficient is not 1"),
        ("[1000000000000,0] 1\n".to_owned(), "line 1: the exponent is above the limit"),
        ("[100004,0] 1\n[100003,100003] -1\n[0,0] 1\n".to_owned(), "line 3: the table ends here"),
        ("1\n2\n3\n4\n".to_owned(), "line 4: the table ends here"),
        ("{\"version\": 2}".to_owned(), "version 2"),
        (
            "{\n\"version\": 1, \"terms\": [[1,0,1e3]]}".to_owned(),
            "line 2: the coefficient is not an integer",
        ),
        ("# nothing\n".to_owned(), "no table found"),
    ] {
        assert!(refusal(&table).contains(cause), "{}", refusal(&table));
    }
    let modular = text(&Job::new(5).modulus(101u8).compute().unwrap());
    let wrong_modulus = Reader::new().modulus(103u8).read(modular.as_bytes());
    assert!(matches!(wrong_modulus, Err(Error::IncompatibleModulus { .. })));
    assert!(Reader::new().invariant(Invariant::Gamma2).read(PHI_2.as_bytes()).is_err());
}

#[test]
fn compression_bombs_are_refused() {
    for (codec, filler) in [(Codec::Gzip, "0\n"), (Codec::Bzip2, "\n"), (Codec::Gzip, "[3,0] 1\n")]
    {
        let bomb = codec
            .compress(filler.repeat((1 << 20) / filler.len()).as_bytes())
            .unwrap()
            .repeat(2000);
        assert!(refusal(bomb).contains("expands above the limit"));
    }
    assert!(Reader::new().read(std::io::repeat(b'7')).unwrap_err().to_string().contains("limit"));
    let endless_string = b"{\"a".chain(std::io::repeat(b'7'));
    assert!(Reader::new().read(endless_string).unwrap_err().to_string().contains("limit"));
}

#[test]
fn verification_catches_every_changed_digit_missing_line_and_multiple() {
    let weber = Job::new(13).invariant(Invariant::Weber);
    for job in [Job::new(2), Job::new(4).modulus(1009u16), weber] {
        let phi = job.compute().unwrap();
        let verdict = crate::Verifier::new().verify(&phi).unwrap();
        assert!(verdict.is_correct());
        assert!(
            verdict.error_probability_log2().map_or(phi.modulus().is_some(), |log2| log2 <= -100.0)
        );
        let table = text(&phi);
        for (index, digit) in table.bytes().enumerate().filter(|(_, byte)| byte.is_ascii_digit()) {
            let mut changed = table.clone().into_bytes();
            changed[index] = b'0' + (digit + 1) % 10;
            assert!(is_rejected(changed), "{job:?} at {index}");
        }
        assert!(table.split_inclusive('\n').all(|line| is_rejected(table.replace(line, ""))));
        for factor in [-1, 2] {
            let lines = phi.half_terms().map(|(i, j, c)| format!("{i} {j} {}\n", c * factor));
            assert!(is_rejected(lines.collect::<String>()));
        }
    }
}

#[test]
fn a_file_is_replaced_only_by_a_whole_table() {
    let directory = tempfile::tempdir().unwrap();
    for name in ["a.txt", "a.json.gz", "a.bin.bz2", "a.dbz", "a.dbz.bz2"] {
        let path = directory.path().join(name);
        let output = || Output::create(&path, Format::from_path(name).unwrap()).unwrap();
        fs::write(&path, "earlier").unwrap();
        Job::new(9).method(Method::Crt).save(output()).unwrap_err();
        assert_eq!(fs::read(&path).unwrap(), b"earlier");
        Job::new(9).save(output()).unwrap();
        assert_eq!(Reader::new().read_file(&path).unwrap(), compute(9).unwrap());
        assert_eq!(Codec::from_magic(&fs::read(&path).unwrap()).is_none(), name == "a.txt");
    }
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 5);
    for path in [directory.path().to_owned(), directory.path().join("missing/a.txt")] {
        assert!(matches!(Output::create(path, Format::Bin), Err(Error::File { .. })));
    }
}
