//! What can be asked about a curve.

use std::{fmt, str::FromStr};

use crate::Error;

/// A fact about a curve over F_q. It prints and parses as the command names it: `twist-order`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Key {
    /// The j-invariant.
    J,
    /// The number of points.
    Order,
    /// The trace t of Frobenius, q + 1 − order.
    Trace,
    /// The number of points on the quadratic twist.
    TwistOrder,
    /// Whether the curve is supersingular.
    Supersingular,
    /// The n and m of the group Z/n × Z/m, where m divides n.
    Structure,
    /// The factors of the order.
    OrderFactors,
    /// The factors of the order of the twist.
    TwistFactors,
    /// The order of q modulo the largest prime factor of the order.
    EmbeddingDegree,
    /// The discriminant of the field Q(π).
    FieldDiscriminant,
    /// The index of the endomorphism ring in the maximal order of that field.
    Conductor,
    /// The discriminant of the endomorphism ring.
    Discriminant,
}

impl Key {
    /// All keys, in the order in which the command prints them.
    pub const ALL: &[Self] = &[
        Self::J,
        Self::Order,
        Self::Trace,
        Self::TwistOrder,
        Self::Supersingular,
        Self::Structure,
        Self::OrderFactors,
        Self::TwistFactors,
        Self::EmbeddingDegree,
        Self::FieldDiscriminant,
        Self::Conductor,
        Self::Discriminant,
    ];

    /// The name, such as `twist-order`.
    pub fn name(self) -> &'static str {
        match self {
            Self::J => "j",
            Self::Order => "order",
            Self::Trace => "trace",
            Self::TwistOrder => "twist-order",
            Self::Supersingular => "supersingular",
            Self::Structure => "structure",
            Self::OrderFactors => "order-factors",
            Self::TwistFactors => "twist-factors",
            Self::EmbeddingDegree => "embedding-degree",
            Self::FieldDiscriminant => "field-discriminant",
            Self::Conductor => "conductor",
            Self::Discriminant => "discriminant",
        }
    }

    /// Whether curves with the same j can differ in it.
    pub fn depends_on_twist(self) -> bool {
        !matches!(self, Self::J | Self::Supersingular) && !self.is_of_ring()
    }

    pub(super) fn is_of_ring(self) -> bool {
        matches!(self, Self::FieldDiscriminant | Self::Conductor | Self::Discriminant)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Key {
    type Err = Error;

    /// Reads a name in any letter case, with `-`, `_` or a space between its words.
    fn from_str(name: &str) -> Result<Self, Error> {
        let plain = name.trim().to_ascii_lowercase().replace(['_', ' '], "-");
        Self::ALL.iter().copied().find(|key| key.name() == plain).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|key| key.name()).collect();
            Error::UnknownName(format!("unknown key `{name}`: use {}", names.join(", ")))
        })
    }
}
