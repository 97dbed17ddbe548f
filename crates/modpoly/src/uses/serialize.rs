//! serde for [`ModularPolynomial`]: a versioned record of its half terms, with numbers as strings.

use ff_ext::{IBig, UBig};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::{Error, Invariant, ModularPolynomial, ground::memory, polynomial::Layout};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "ModularPolynomial")]
struct Record {
    version: u32,
    level: u64,
    invariant: Invariant,
    modulus: Option<String>,
    terms: Vec<(usize, usize, String)>,
}

/// A polynomial that was read is [verified](crate::Verifier) first, since the record names it.
impl Serialize for ModularPolynomial {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.require_true().map_err(ser::Error::custom)?;
        Record {
            version: VERSION,
            level: self.level(),
            invariant: self.invariant(),
            modulus: self.modulus().map(UBig::to_string),
            terms: self.half_terms().map(|(i, j, entry)| (i, j, entry.to_string())).collect(),
        }
        .serialize(serializer)
    }
}

/// Checks the shape alone; [`verify`](crate::verify) checks the coefficients.
impl<'de> Deserialize<'de> for ModularPolynomial {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Record::deserialize(deserializer)?.into_polynomial().map_err(de::Error::custom)
    }
}

impl Record {
    fn into_polynomial(self) -> Result<ModularPolynomial, Error> {
        let invalid = Error::InvalidArgument;
        if self.version != VERSION {
            return Err(invalid(format!("version {} needs a later release", self.version)));
        }
        let layout = Layout::new(self.level, self.invariant)?;
        let modulus = self.modulus.map(|text| text.parse::<UBig>()).transpose();
        let modulus = modulus.map_err(|_| invalid("the modulus is not a number".to_owned()))?;
        if modulus.as_ref().is_some_and(|modulus| *modulus <= UBig::ONE) {
            return Err(Error::ModulusTooSmall);
        }
        memory::require(layout.len() as f64 * size_of::<IBig>() as f64, "")?;
        let mut table = vec![IBig::ZERO; layout.len()];
        let is_reduced = |entry: &IBig| {
            modulus.as_ref().is_none_or(|modulus| *entry >= IBig::ZERO && entry < modulus.as_ibig())
        };
        for (i, j, text) in self.terms {
            let index = layout
                .index(i, j)
                .filter(|&index| !layout.is_mirrored(i, j) && table[index].is_zero());
            let index =
                index.ok_or_else(|| invalid(format!("the term [{i},{j}] is out of place")))?;
            table[index] = text.parse().ok().filter(is_reduced).ok_or_else(|| {
                invalid(format!("the coefficient of [{i},{j}] is not a number in range"))
            })?;
        }
        Ok(ModularPolynomial::from_table(layout, modulus, table))
    }
}
