//! One entry for each modular function. A new one goes last, since stored files hold the codes and
//! some formats of serde the positions.

use super::{
    Descriptor,
    Factor::{E4, Eta},
    HeightProof, Series, WeberForm,
    descriptor::{Height, Levels, Relation},
};

/// Makes the enum, and all that lists its variants, of entries `Variant = code, "name", descriptor;`.
macro_rules! invariants {
    ($($(#[$attribute:meta])* $variant:ident = $code:literal, $name:literal, $descriptor:expr;)*) => {
        /// A modular function. Normalisations are those of PARI and of Sutherland's tables.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[non_exhaustive]
        pub enum Invariant {
            $(
                $(#[$attribute])*
                #[cfg_attr(feature = "serde", serde(rename = $name))]
                $variant = $code,
            )*
        }

        impl Invariant {
            /// Every function. Later releases may add to the end.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The name under which it is displayed, parsed and stored.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub(crate) fn descriptor(self) -> &'static Descriptor {
                match self {
                    $(Self::$variant => &const { $descriptor },)*
                }
            }
        }
    };
}

invariants! {
    /// Klein's j, at every level.
    #[default]
    J = 0, "j", Descriptor {
        aliases: &["classical", "klein"],
        level: 1,
        levels: Levels::All,
        sparsity: 1,
        series: Series(&[(E4, 3), (Eta { sign: 1, step: 1 }, -24)]),
        height: Height {
            guess: [6.0, 12.0],
            proof: Some(HeightProof { arc: [1.0, 1728.0], excess: 0.0 }),
        },
        j: Some(Relation(&[(&[0, 1], 1)])),
        classical_modulo: &[],
        weber: Some(WeberForm { norm: true, power: 3 }),
    };

    /// γ₂, the cube root of j, at prime levels other than 3.
    Gamma2 = 1, "gamma2", Descriptor {
        aliases: &["g2", "γ2", "γ₂"],
        level: 3,
        levels: Levels::Primes {
            reason: "γ₂ is a function of level 3, so the level must be a prime other than 3",
        },
        sparsity: 3,
        series: Series(&[(E4, 1), (Eta { sign: 1, step: 1 }, -8)]),
        height: Height {
            guess: [2.0, 4.0],
            proof: Some(HeightProof { arc: [1.0, 1728.0], excess: 0.0 }),
        },
        j: Some(Relation(&[(&[0, 1], 1)])),
        classical_modulo: &[3],
        weber: Some(WeberForm { norm: true, power: 1 }),
    };

    /// Weber's f, with j = (f²⁴ − 16)³/f²⁴, at prime levels from 5.
    Weber = 2, "weber", Descriptor {
        aliases: &["f", "weberf"],
        level: 48,
        levels: Levels::Primes {
            reason: "f is a function of level 48, so the level must be a prime of at least 5",
        },
        sparsity: 24,
        // ∏(1 + T²ⁿ⁻¹), with T = √q.
        series: Series(&[(Eta { sign: -1, step: 1 }, 1), (Eta { sign: 1, step: 2 }, -1)]),
        height: Height {
            guess: [1.0 / 12.0, 0.21],
            proof: Some(HeightProof { arc: [16.0, 64.0], excess: 24.0 }),
        },
        j: Some(Relation(&[(&[-16, 1], 3), (&[0, 1], -1)])),
        classical_modulo: &[],
        weber: Some(WeberForm { norm: false, power: 1 }),
    };
}
