//! One entry for each modular function. A new one goes last, since stored files hold the codes and
//! some formats of serde the positions.

use super::{
    Descriptor,
    Factor::{self, E4, Theta},
    HeightProof, Series, WeberForm,
    descriptor::{Height, Levels, Relation},
    families::{atkin_by_eta, atkin_by_theta, double_eta, ramanujan, single_eta, weber},
    series::eta,
};

/// Makes the enum, and all that lists its variants, of entries
/// `Variant = code, "name", "definition", descriptor;`.
macro_rules! invariants {
    ($($(#[$attribute:meta])* $variant:ident = $code:literal, $name:literal, $definition:literal,
        $descriptor:expr;)*) => {
        /// A modular function. Normalisations are those of PARI and of Sutherland's tables.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[non_exhaustive]
        pub enum Invariant {
            $(
                #[doc = concat!("`", $definition, "`.")]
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

            /// What the function is, in one line.
            pub fn definition(self) -> &'static str {
                match self {
                    $(Self::$variant => $definition,)*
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

const fn difference(plus: [i64; 3], minus: [i64; 3], root: i64) -> Factor {
    Factor::ThetaDifference { forms: [plus, minus], root }
}

const J_PROOF: Option<HeightProof> =
    Some(HeightProof { j: Relation(&[(&[0, 1], 1)]), arc: [1.0, 1728.0], excess: 0.0 });

const J: Descriptor = Descriptor {
    aliases: &["classical", "klein"],
    level: 1,
    levels: Levels::All,
    sparsity: 1,
    series: Series::product(&[(E4, 3), (eta(1), -24)]),
    height: Height { guess: [6.0, 12.0], proof: J_PROOF },
    j_steps: [1, 1],
    weber: Some(WeberForm { norm: true, power: 3 }),
    subgroup: None,
    twin: None,
};

invariants! {
    #[default]
    J = 0, "j", "Klein's j", J;

    Gamma2 = 1, "gamma2", "γ₂, the cube root of j", Descriptor {
        aliases: &["g2", "γ2", "γ₂"],
        level: 3,
        levels: Levels::Primes {
            reason: "γ₂ is a function of level 3, so the level must be a prime other than 3",
        },
        sparsity: 3,
        series: Series::product(&[(E4, 1), (eta(1), -8)]),
        height: Height { guess: [2.0, 4.0], proof: J_PROOF },
        weber: Some(WeberForm { norm: true, power: 1 }),
        ..J
    };

    Weber = 2, "weber", "Weber's f, with j = (f^24 − 16)^3/f^24", Descriptor {
        aliases: &["f", "weberf"],
        levels: Levels::Primes {
            reason: "f is a function of level 48, so the level must be a prime of at least 5",
        },
        ..weber(1, 0.21)
    };

    ///
    /// Müller's canonical polynomial is not symmetric: X is this function, and Y is j.
    Canonical = 3, "canonical", "ℓ^s (η(ℓz)/η(z))^2s at level ℓ, with s = 12/gcd(12, ℓ − 1)",
        Descriptor {
            aliases: &["muller", "müller", "mueller"],
            levels: Levels::Canonical,
            height: Height { guess: [4.2, 3.0], proof: None },
            weber: None,
            ..J
        };

    F2 = 4, "f2", "f^2, a power of Weber's function",
        weber(2, 0.4);
    F3 = 5, "f3", "f^3, a power of Weber's function",
        weber(3, 0.55);
    F4 = 6, "f4", "f^4, a power of Weber's function",
        weber(4, 0.75);
    F8 = 7, "f8", "f^8, a power of Weber's function",
        weber(8, 1.45);
    W3 = 8, "w3", "(η(z/3)/η(z))^12",
        single_eta(3, 12, 2.7);
    W5 = 9, "w5", "(η(z/5)/η(z))^6",
        single_eta(5, 6, 2.05);
    W5e2 = 10, "w5e2", "(η(z/5)/η(z))^2",
        single_eta(5, 2, 0.72);
    W7 = 11, "w7", "(η(z/7)/η(z))^4",
        single_eta(7, 4, 1.75);
    W13 = 12, "w13", "(η(z/13)/η(z))^2",
        single_eta(13, 2, 1.35);
    W2W3 = 13, "w2w3", "(η(z/2)η(z/3)/(η(z)η(z/6)))^12",
        double_eta([2, 3], 12, 1.92);
    W2W5 = 14, "w2w5", "(η(z/2)η(z/5)/(η(z)η(z/10)))^6",
        double_eta([2, 5], 6, 1.3);
    W2W7 = 15, "w2w7", "(η(z/2)η(z/7)/(η(z)η(z/14)))^4",
        double_eta([2, 7], 4, 1.08);
    W2W13 = 16, "w2w13", "(η(z/2)η(z/13)/(η(z)η(z/26)))^2",
        double_eta([2, 13], 2, 0.72);
    W3W3 = 17, "w3w3", "(η(z/3)^2/(η(z)η(z/9)))^6",
        double_eta([3, 3], 6, 1.62);
    W3W5 = 18, "w3w5", "(η(z/3)η(z/5)/(η(z)η(z/15)))^3",
        double_eta([3, 5], 3, 0.94);
    W3W7 = 19, "w3w7", "(η(z/3)η(z/7)/(η(z)η(z/21)))^2",
        double_eta([3, 7], 2, 0.72);
    W3W13 = 20, "w3w13", "η(z/3)η(z/13)/(η(z)η(z/39))",
        double_eta([3, 13], 1, 0.5);
    W5W7 = 21, "w5w7", "η(z/5)η(z/7)/(η(z)η(z/35))",
        double_eta([5, 7], 1, 0.5);
    W2W3e1 = 22, "w2w3e1", "η(z/2)η(z/3)/(η(z)η(z/6))",
        double_eta([2, 3], 1, 0.19);
    W2W5e1 = 23, "w2w5e1", "η(z/2)η(z/5)/(η(z)η(z/10))",
        double_eta([2, 5], 1, 0.25);
    W2W7e1 = 24, "w2w7e1", "η(z/2)η(z/7)/(η(z)η(z/14))",
        double_eta([2, 7], 1, 0.29);
    W2W13e1 = 25, "w2w13e1", "η(z/2)η(z/13)/(η(z)η(z/26))",
        double_eta([2, 13], 1, 0.39);
    W3W3e1 = 26, "w3w3e1", "η(z/3)^2/(η(z)η(z/9))",
        Descriptor { twin: Some("t"), ..double_eta([3, 3], 1, 0.3) };
    W3W5e1 = 27, "w3w5e1", "η(z/3)η(z/5)/(η(z)η(z/15))",
        double_eta([3, 5], 1, 0.32);
    W3W7e1 = 28, "w3w7e1", "η(z/3)η(z/7)/(η(z)η(z/21))",
        double_eta([3, 7], 1, 0.39);
    W2W3e2 = 29, "w2w3e2", "(η(z/2)η(z/3)/(η(z)η(z/6)))^2",
        double_eta([2, 3], 2, 0.38);
    W2W5e2 = 30, "w2w5e2", "(η(z/2)η(z/5)/(η(z)η(z/10)))^2",
        double_eta([2, 5], 2, 0.44);
    W2W7e2 = 31, "w2w7e2", "(η(z/2)η(z/7)/(η(z)η(z/14)))^2",
        double_eta([2, 7], 2, 0.6);
    W3W3e2 = 32, "w3w3e2", "(η(z/3)^2/(η(z)η(z/9)))^2",
        Descriptor { twin: Some("t2"), ..double_eta([3, 3], 2, 0.57) };
    T = 33, "t", "Ramanujan's t, with j = (t^6 − 6 − 27/t^6)^3",
        ramanujan(1, 0.3, "w3w3e1");
    T2 = 34, "t2", "t^2, the square of Ramanujan's function",
        ramanujan(2, 0.57, "w3w3e2");
    A3 = 35, "a3", "Atkin's Hauptmodul 1/q + O(q) of Γ₀(3)+",
        atkin_by_eta(3, 6.2);
    A5 = 36, "a5", "Atkin's Hauptmodul 1/q + O(q) of Γ₀(5)+",
        atkin_by_eta(5, 4.35);
    A7 = 37, "a7", "Atkin's Hauptmodul 1/q + O(q) of Γ₀(7)+",
        atkin_by_eta(7, 3.5);
    A11 = 38, "a11", "Atkin's Hauptmodul 1/q + O(q) of Γ₀(11)+",
        atkin_by_theta(11, (Theta([1, 1, 3]), None), 2, 2.55);
    A13 = 39, "a13", "Atkin's Hauptmodul 1/q + O(q) of Γ₀(13)+",
        atkin_by_eta(13, 2.25);
    A17 = 40, "a17", "Atkin's Hauptmodul 1/q + O(q) of Γ₀(17)+",
        atkin_by_theta(17, (difference([1, 0, 68], [4, 0, 17], 4), None), 2, 1.85);
    A19 = 41, "a19", "Atkin's Hauptmodul 1/q + O(q) of Γ₀(19)+",
        atkin_by_theta(19, (Theta([1, 1, 5]), Some(difference([1, 0, 19], [4, 2, 5], 2))), 2, 1.7);
    A23 = 42, "a23", "Atkin's Hauptmodul 1/q + 1 + O(q) of Γ₀(23)+",
        atkin_by_theta(23, (Theta([1, 1, 6]), None), 1, 1.05);
    A29 = 43, "a29", "Atkin's Hauptmodul 1/q + 1 + O(q) of Γ₀(29)+",
        atkin_by_theta(29, (difference([1, 0, 116], [4, 0, 29], 4), None), 1, 0.9);
    A31 = 44, "a31", "Atkin's Hauptmodul 1/q + 1 + O(q) of Γ₀(31)+",
        atkin_by_theta(31, (difference([1, 1, 8], [2, 1, 4], 1), None), 3, 0.76);
    A41 = 45, "a41", "Atkin's Hauptmodul 1/q + 1 + O(q) of Γ₀(41)+",
        atkin_by_theta(41, (difference([3, 2, 55], [12, 8, 15], 4), None), 1, 0.58);
    A47 = 46, "a47", "Atkin's Hauptmodul 1/q + 1 + O(q) of Γ₀(47)+",
        atkin_by_theta(47, (difference([1, 1, 12], [2, 1, 6], 1), None), 1, 0.64);
    A59 = 47, "a59", "Atkin's Hauptmodul 1/q + 1 + O(q) of Γ₀(59)+",
        atkin_by_theta(59, (Theta([1, 1, 15]), Some(difference([1, 1, 15], [3, 1, 5], 1))), 1, 0.62);
    A71 = 48, "a71", "Atkin's Hauptmodul 1/q + 1 + O(q) of Γ₀(71)+",
        atkin_by_theta(71, (difference([2, 1, 9], [3, 1, 6], 1), None), 1, 0.66);
}
