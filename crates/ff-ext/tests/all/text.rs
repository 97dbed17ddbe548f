//! Reading and writing expressions.

use ff_ext::{
    Arithmetic, Error, Extension, Fp64, IBig, PolyRing, Quadratic, Ring, Zmod, limits,
    text::{format_polynomial, parse_fraction, parse_integer, parse_unsigned, stated_modulus},
};
use proptest::prelude::*;

use crate::{gf, gf_by, number, seeded};

#[test]
fn integers() {
    let cases = [
        ("0x1F", 31),
        ("1 000_003", 1_000_003),
        ("1\u{202f}000", 1000),
        ("12\\\n34\r\n", 1234),
        ("−2**15", -32768),
        ("(-2)^2", 4),
        ("2^3^2", 512),
        ("2*-3 - -1", -5),
        ("10-3-2", 5),
        ("(2^7+1)/3*2", 86),
        ("0^0", 1),
        ("5^0", 1),
        ("(-1)^(10^30+1)", -1),
        ("0^(10^30)", 0),
        ("1^-1", 1),
        ("2 ^ 4 × 3", 48),
        ("+007", 7),
    ];
    for (text, value) in cases {
        assert_eq!(parse_integer(text), Ok(IBig::from(value)), "{text}");
    }
    assert_eq!(parse_integer(&"1+".repeat(100_000)[..199_999]), Ok(100_000.into()));
    let large = number("2^65536 - 1");
    assert_eq!(number(&large.to_string()), large);
    let ring = Zmod::new(large).unwrap();
    assert_eq!(ring.parse("2^65537"), Ok(ring.int(2)));
}

#[test]
fn malformed_text() {
    for text in
        ["", " ", "1+", "(1", "1)", "0x", "1.5", "2***3", "2* *3", "1,000", "_1", "2(3)", "²"]
    {
        assert!(matches!(parse_integer(text), Err(Error::Syntax { .. })), "{text}");
    }
    assert_eq!(
        parse_integer("−1 + $").unwrap_err().to_string(),
        "expected a number, a name or '(' at character 6, found '$'"
    );
    assert!(matches!(parse_integer("1e6"), Err(Error::UnknownName { .. })));
    assert_eq!(parse_integer("7/2"), Err(Error::NotAnInteger));
    assert_eq!(parse_integer("2^-1"), Err(Error::NotAnInteger));
    assert_eq!(parse_integer("1/0"), Err(Error::NotInvertible));
    assert_eq!(parse_unsigned("-1"), Err(Error::Negative));
    assert_eq!(gf("7", 2).parse("t").unwrap_err().to_string(), "unknown name 't': expected 'i'");
    assert_eq!(gf("7", 2).parse("1/(i^2+1)"), Err(Error::NotInvertible));
    let polys = PolyRing::new(gf("7", 2));
    assert_eq!(polys.parse("1/x", "x"), Err(Error::NotAPolynomial));
    assert_eq!(polys.parse("i", "i"), Err(Error::InvalidName("i".into())));
}

#[test]
fn limits_are_named() {
    let refusal = |text: &str| parse_integer(text).unwrap_err().to_string();
    for text in
        ["9^9^9", "2^2^64", "2^4194304", "3^3000000", "2^4000000*2^4000000", &"9".repeat(2_000_000)]
    {
        assert!(refusal(text).contains(&limits::INTEGER_BITS.to_string()));
    }
    for text in ["(".repeat(10_000) + "1" + &")".repeat(10_000), "1^".repeat(10_000) + "1"] {
        assert!(refusal(&text).contains(&limits::NESTING.to_string()));
    }
    assert!(
        refusal(&("2^4000000-".repeat(1000) + "1")).contains(&limits::EXPRESSION_BITS.to_string())
    );
    let deepest = "(1+2*-".repeat(limits::NESTING) + "i" + &")".repeat(limits::NESTING);
    assert!(gf("7", 2).parse(&deepest).is_ok());
    assert!(matches!(gf("7", 2).parse("i^9^9^9"), Err(Error::NumberTooLarge { .. })));
    assert!(matches!(
        PolyRing::new(gf("7", 1)).parse("(x+1)^9^9", "x"),
        Err(Error::DegreeTooLarge { .. })
    ));
}

#[test]
fn written_as_in_sage() {
    let field = gf_by("431", " z2 ** 2 + 1 ");
    for (text, written) in [
        ("0*z2", "0"),
        ("z2^2", "430"),
        ("z2", "z2"),
        ("141+42z2", "42*z2 + 141"),
        ("z2^-1", "430*z2"),
    ] {
        assert_eq!(field.format(&field.parse(text).unwrap()), written);
    }
    assert_eq!(field.to_string(), "GF(431)[z2]/(z2^2 + 1)");
    let polys = PolyRing::new(gf("7", 2));
    let text = "Y^5 + (i + 1)*Y^3 + 2*i*Y^2 + i*Y + 3*i + 6";
    assert_eq!(polys.format(&polys.parse(text, "Y").unwrap(), "Y"), text);
    assert_eq!(format_polynomial(&[-1, 0, 12, -1].map(IBig::from), "X"), "-X^3 + 12*X^2 - 1");
    assert_eq!(format_polynomial(&[], "X"), "0");
    let tower = Extension::of_degree(Quadratic::new(Fp64::new(5).unwrap()), 3).unwrap();
    assert_eq!(tower.format(&tower.parse("(u + 1)*(t + 1)").unwrap()), "(t + 1)*u + t + 1");
    assert_eq!(tower.named("t"), Err(Error::InvalidName("t".into())));
}

#[test]
fn fractions() {
    for (text, numerator, denominator) in [
        ("2^-1", 1, 2u8),
        ("6/-4", -3, 2),
        ("1/2+1/3-1", -1, 6),
        ("(-2/3)^-3", -27, 8),
        ("0/5", 0, 1),
    ] {
        assert_eq!(parse_fraction(text), Ok((numerator.into(), denominator.into())), "{text}");
    }
    assert_eq!(parse_fraction("1/(1/2-2/4)"), Err(Error::NotInvertible));
    assert_eq!(parse_fraction("4^(1/2)"), Err(Error::NotAnInteger));
    assert!(matches!(parse_fraction("9^-9^9"), Err(Error::NumberTooLarge { .. })));
}

#[test]
fn residues_as_pari_prints_them() {
    let field = gf_by("7", "Mod(1, 7)*x^2 + Mod(1, 7)");
    assert_eq!(field.to_string(), "GF(7)[x]/(x^2 + 1)");
    let element = "Mod(Mod(2, 7)*x + Mod(3, 7), Mod(1, 7)*x^2 + Mod(1, 7))";
    assert_eq!(field.parse(element), field.parse("2x + 3"));
    assert_eq!(stated_modulus(element), Ok(Some(7u8.into())));
    assert_eq!(stated_modulus("Mod(x, x^2 + 1)"), Ok(None));
    assert_eq!(field.parse("mod(10, 14)^-1"), Ok(field.int(5)));
    for text in ["Mod(1, 11)", "Mod(x, x^2 + 2)", "x^Mod(1, 7)"] {
        assert_eq!(field.parse(text), Err(Error::ForeignResidue), "{text}");
    }
    assert_eq!(parse_integer("Mod(1, 7)"), Err(Error::ForeignResidue));
    assert!(matches!(field.parse("Mod(1)"), Err(Error::Syntax { .. })));
    assert!(matches!(field.parse(&"Mod(".repeat(10_000)), Err(Error::NestedTooDeeply { .. })));
}

#[test]
fn long_sums_are_grouped_and_keep_their_value() {
    let polys = PolyRing::new(Fp64::new(101).unwrap());
    for (length, groups) in [(2500, 0), (2501, 26), (10_001, 102)] {
        let coefficients: Vec<i64> = (0..length).map(|k| [-1, 2, -3][k % 3]).collect();
        let integers: Vec<_> = coefficients.iter().map(|&c| IBig::from(c)).collect();
        let text = format_polynomial(&integers, "X");
        assert_eq!(text.matches('(').count(), groups);
        assert_eq!(polys.parse(&text, "X"), Ok(polys.from_ints(&coefficients)));
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_text_is_refused_or_means_the_same_mod_p(text in "[-+*^() _0-39−x]{0,9}") {
        let field = gf("1000003", 1);
        match (parse_integer(&text), field.parse(&text)) {
            (Ok(n), element) => prop_assert_eq!(element, Ok(field.reduce(&n))),
            (Err(error @ Error::Syntax { .. }), element) => prop_assert_eq!(element, Err(error)),
            _ => {}
        }
    }
}

#[test]
fn hexadecimal_in_a_binary_field_gives_the_bits_of_a_polynomial() {
    let field = crate::gf_by("2", "t^8+t^4+t^3+t+1");
    for polynomial in ["0x11b", "0X01 1B", "t^8 + 0x1b"] {
        assert_eq!(crate::gf_by("2", polynomial).polynomial(), field.polynomial());
    }
    let read = |field: &ff_ext::Gf, text| ff_ext::text::parse_element(field, text).unwrap();
    // The product is that of FIPS 197, section 4.2.
    for (hex, plain) in [
        ("0x57 * 0x83", "t^7+t^6+1"),
        ("0x0", "0"),
        ("0x11b", "0"),
        ("0x10002", "t^16+t"),
        ("t^0x3", "t^3"),
        ("87", "1"),
    ] {
        assert_eq!(read(&field, hex), field.parse(plain).unwrap(), "{hex}");
    }
    assert_eq!(field.parse("0x57"), Ok(field.one()));
    for field in [crate::gf("2", 1), crate::gf("3", 5), crate::gf("101", 1)] {
        assert_eq!(read(&field, "0x57"), field.int(87));
    }
    let refusal = |p, text| ff_ext::Gf::from_polynomial(&crate::prime(p), text).unwrap_err();
    assert_eq!(refusal("2", "0x11a"), Error::Reducible);
    assert_eq!([refusal("2", "283"), refusal("3", "0x11b")], [const { Error::ConstantModulus }; 2]);
}
