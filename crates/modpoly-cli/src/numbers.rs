//! Numbers and fields from the text of arguments.

use ff_ext::{Error, Gf, IBig, Prime, Ring, UBig, text};

use crate::failure::{Failure, Outcome, about};

/// A refusal does not wait for a root of a longer modulus, or a field polynomial of higher degree.
const ADVICE_BYTES: usize = 512;
const ADVICE_DEGREE: usize = 128;

pub(crate) fn integer(text: &str) -> Result<IBig, String> {
    text::parse_integer(text).map_err(|error| error.to_string())
}

pub(crate) fn natural(text: &str) -> Result<UBig, String> {
    text::parse_unsigned(text).map_err(|error| error.to_string())
}

/// A number beyond a word is above every limit, and so is the largest word: the library names it.
pub(crate) fn saturating(number: &UBig) -> u64 {
    number.try_into().unwrap_or(u64::MAX)
}

pub(crate) fn level(text: &str) -> Result<u64, String> {
    natural(text).map(|level| saturating(&level))
}

/// Numbers between commas or semicolons, perhaps in square brackets.
#[derive(Clone)]
pub(crate) struct List(pub(crate) Vec<UBig>);

pub(crate) fn list(text: &str) -> Result<List, String> {
    let entries = text.trim().trim_matches(['[', ']']).split([',', ';']);
    entries
        .filter(|entry| !entry.trim().is_empty())
        .map(natural)
        .collect::<Result<_, _>>()
        .map(List)
}

/// The digits of a walk: numbers between commas or spaces, or for a level below 9 a word such as 0110.
pub(crate) fn digits(text: &str, level: u64) -> Outcome<Vec<u64>> {
    let text = text.trim().trim_matches(['[', ']', '(', ')']);
    let words = text.split(|c: char| c == ',' || c == ';' || c.is_whitespace());
    let words: Vec<_> = match words.filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
        [word] if level < 9 => word.split_inclusive(|_| true).collect(),
        ref words => words.to_vec(),
    };
    let digit = |word: &&str| {
        word.parse()
            .map_err(|_| Failure::refused(format!("--digits: `{word}` is no number from 0 up")))
    };
    words.iter().map(digit).collect()
}

pub(crate) fn seed(text: &str) -> Result<u64, String> {
    natural(text)?.try_into().map_err(|_| "the seed must be below 2^64".to_owned())
}

pub(crate) fn shard(text: &str) -> Result<(usize, usize), String> {
    let (index, count) = text.split_once('/').unwrap_or_default();
    let shard = index.trim().parse().ok().zip(count.trim().parse().ok());
    shard.ok_or_else(|| "expected I/N, such as 0/16".to_owned())
}

/// `--mod`, or else the m of a `Mod(a, m)` in one of these named arguments.
pub(crate) fn modulus(
    given: Option<&UBig>,
    arguments: &[(&str, Option<&str>)],
) -> Outcome<Option<UBig>> {
    let mut modulus = given.cloned();
    for (name, text) in arguments {
        let stated = text.map(text::stated_modulus).transpose().map_err(about(name))?.flatten();
        let Some(stated) = stated else { continue };
        let modulus = &*modulus.get_or_insert_with(|| stated.clone());
        if !modulus.is_zero() && !(&stated % modulus).is_zero() {
            return Err(Failure::refused(format!(
                "{name} is given modulo {stated}, which clashes with the modulus {modulus}; \
                 use one modulus throughout"
            )));
        }
    }
    Ok(modulus)
}

/// The field of `--mod` and `--field`.
pub(crate) fn field(modulus: &UBig, polynomial: Option<&str>) -> Outcome<Gf> {
    let prime = Prime::new(modulus.clone()).map_err(|error| {
        let advice =
            options_for_prime_power(modulus, None).unwrap_or_else(|| "use a prime".to_owned());
        Failure::refused(format!("--mod must give a field: {error}; {advice}"))
    })?;
    match polynomial {
        Some(polynomial) => Gf::from_polynomial(&prime, polynomial).map_err(about("--field")),
        None => Ok(Gf::prime(&prime)),
    }
}

/// For `count`, whose `--mod` may be the size pᵏ of the field: the field of the coefficients, and the
/// degree over it of that in which points are counted.
pub(crate) fn field_of_size(size: &UBig, polynomial: Option<&str>) -> Outcome<(Gf, usize)> {
    let (prime, degree) = Prime::of_power(size).map_err(|error| {
        Failure::refused(format!("--mod must give a field: {error}; use a prime or its power"))
    })?;
    let Some(polynomial) = polynomial else { return Ok((Gf::prime(&prime), degree)) };
    let field = Gf::from_polynomial(&prime, polynomial).map_err(about("--field"))?;
    if degree > 1 && degree != field.degree() {
        return Err(Failure::refused(format!(
            "--mod is a power with exponent {degree}, and --field has degree {}; use --mod {prime}",
            field.degree()
        )));
    }
    Ok((field, 1))
}

/// Refuses an element of the ring of `--mod`, and shows a `--field` if a letter lacks one.
pub(crate) fn bad_element(argument: &str, modulus: Option<&UBig>, error: &Error) -> Failure {
    Failure::refused(match (error, modulus) {
        (Error::UnknownName { name, known, .. }, _) if known.is_empty() => {
            let advice = modulus.and_then(|modulus| match Prime::new(modulus.clone()) {
                Ok(prime) => {
                    // Sage calls the generator of a field of degree k `zk`.
                    let degree = name.strip_prefix('z').and_then(|digits| digits.parse().ok());
                    let option = field_option(&prime, degree.unwrap_or(2).max(2), Some(name));
                    Some(format!("give the polynomial that it is a root of, as in {option}"))
                }
                Err(_) => options_for_prime_power(modulus, Some(name)),
            });
            let advice = advice.unwrap_or_else(|| {
                format!(
                    "a letter needs a prime and a field, as in --mod 431 --field '{name}^2 + 1'"
                )
            });
            format!("{argument}: unknown name '{name}'; {advice}")
        }
        (Error::NotInvertible, Some(_)) => {
            format!("{argument}: a denominator is zero, or has no inverse for this modulus")
        }
        _ => format!("{argument}: {error}"),
    })
}

/// The options that give the field with pᵏ elements, if the modulus is such a power with k > 1.
fn options_for_prime_power(modulus: &UBig, letter: Option<&str>) -> Option<String> {
    let modulus = Some(modulus).filter(|modulus| modulus.to_le_bytes().len() <= ADVICE_BYTES)?;
    let (prime, degree) = Prime::of_power(modulus).ok().filter(|power| power.1 > 1)?;
    let option = field_option(&prime, degree, letter);
    Some(format!("for the field of that size use --mod {} {option}", prime.get()))
}

fn field_option(prime: &Prime, degree: usize, letter: Option<&str>) -> String {
    let polynomial = || {
        let field = Gf::new(prime, degree).ok()?;
        letter.into_iter().try_fold(field, Gf::named).ok()?.polynomial()
    };
    let is_quick =
        degree <= ADVICE_DEGREE || prime.to_u64() == Some(2) && degree <= 8 * ADVICE_DEGREE;
    match is_quick.then(polynomial).flatten() {
        Some(polynomial) => format!("--field '{polynomial}'"),
        None => format!("--field with an irreducible polynomial of degree {degree}"),
    }
}

/// `--mod`, for a command that needs a prime field.
pub(crate) fn prime(modulus: &UBig) -> Outcome<Prime> {
    Prime::new(modulus.clone())
        .map_err(|error| Failure::refused(format_args!("--mod: {error}; use a prime")))
}
