//! Serde support. Rings pass through their constructors, so that reading one checks it.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{DeserializeSeed, Error as _},
};

use crate::{
    BinaryField, Element, Error, Extension, ExtensionField, Field, Fp, Fp64, FpBig, Gf, Poly,
    PolyRing, Prime, Quadratic, Ring, Zmod, Zmod64, text::parse_unsigned,
};

/// Writes `$type` as the value of `$write`, and reads it back by `$read`.
macro_rules! via {
    ([$($generics:tt)*] $type:ty as $form:ty $([$base:ident])?, $write:expr, $read:expr) => {
        impl<$($generics)*> Serialize for $type where $($base: Serialize)? {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let write: fn(&Self) -> $form = $write;
                write(self).serialize(serializer)
            }
        }

        impl<'de, $($generics)*> Deserialize<'de> for $type where $($base: Deserialize<'de>)? {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let read: fn($form) -> Result<Self, Error> = $read;
                read(Deserialize::deserialize(deserializer)?).map_err(D::Error::custom)
            }
        }
    };
}

fn decimal(ring: &impl Ring) -> String {
    ring.characteristic().to_string()
}

fn prime(text: &str) -> Result<Prime, Error> {
    Prime::new(parse_unsigned(text)?)
}

fn word(text: &str) -> Result<u64, Error> {
    let n = parse_unsigned(text)?;
    u64::try_from(&n).map_err(|_| Error::ModulusTooLarge {
        bits: dashu_int::ops::BitTest::bit_len(&n),
        limit: 64,
    })
}

via!([] Prime as String, Prime::to_string, |text| prime(&text));
via!([] Zmod as String, decimal, |text| Zmod::new(parse_unsigned(&text)?));
via!([] Zmod64 as String, decimal, |text| Zmod64::new(word(&text)?));
via!([] Fp64 as String, decimal, |text| Fp64::new(word(&text)?));
via!([] FpBig as String, decimal, |text| Ok(FpBig::new(&prime(&text)?)));
via!([const LIMBS: usize] Fp<LIMBS> as String, decimal, |text| Fp::new(&prime(&text)?));

#[derive(Serialize, Deserialize)]
struct GfForm {
    characteristic: String,
    modulus: Option<String>,
}

via!([] Gf as GfForm,
    |field| GfForm { characteristic: decimal(field), modulus: field.polynomial() },
    |form| {
        let p = prime(&form.characteristic)?;
        form.modulus.map_or_else(|| Ok(Gf::prime(&p)), |text| Gf::from_polynomial(&p, &text))
    }
);

#[derive(Serialize, Deserialize)]
struct BinaryForm {
    name: String,
    modulus: String,
}

fn top_name(field: &impl Ring) -> String {
    field.tower().pop().map(|top| top.name.to_string()).unwrap_or_default()
}

via!([] BinaryField as BinaryForm,
    |field| BinaryForm { name: top_name(field), modulus: format!("{:#x}", field.modulus()) },
    |form| BinaryField::with_modulus(&parse_unsigned(&form.modulus)?)?.named(&form.name)
);

#[derive(Serialize, Deserialize)]
struct ExtensionForm<F> {
    base: F,
    name: String,
    modulus: String,
}

impl<F: Field> ExtensionForm<F> {
    fn new(field: &impl ExtensionField<Base = F>) -> Self {
        let (base, name) = (field.base().clone(), top_name(field));
        Self { modulus: PolyRing::new(base.clone()).format(field.modulus(), &name), base, name }
    }

    fn modulus(&self) -> Result<Poly<F>, Error> {
        PolyRing::new(self.base.clone()).parse(&self.modulus, &self.name)
    }
}

via!([F: Field] Extension<F> as ExtensionForm<F> [F], ExtensionForm::new,
    |form| Extension::new(form.base.clone(), &form.modulus()?)?.named(&form.name)
);
via!([F: Field] Quadratic<F> as ExtensionForm<F> [F], ExtensionForm::new,
    |form| Quadratic::with_modulus(form.base.clone(), &form.modulus()?)?.named(&form.name)
);

/// As [text](Ring::format) in formats that people read, otherwise as [bytes](Ring::to_bytes).
/// The ring is not written.
impl<R: Ring> Serialize for Element<'_, R> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(self)
        } else {
            self.ring().to_bytes(self.value()).serialize(serializer)
        }
    }
}

/// Reads an [`Element`] of the ring that it holds.
#[derive(Debug)]
pub struct ElementSeed<'a, R>(pub &'a R);

impl<'a, 'de, R: Ring> DeserializeSeed<'de> for ElementSeed<'a, R> {
    type Value = Element<'a, R>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let value = if deserializer.is_human_readable() {
            self.0.parse(&String::deserialize(deserializer)?)
        } else {
            self.0.from_bytes(&Vec::deserialize(deserializer)?)
        };
        value.map(|value| self.0.wrap(value)).map_err(D::Error::custom)
    }
}
