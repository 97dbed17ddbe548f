//! Elements as integers and bytes, integers of other libraries, and seeded generators.

use ff_ext::{
    Arithmetic, Element, Error, FromInteger, IBig, Ring, SeededRng, UBig,
    rand_core::{Rng, SeedableRng},
};

use crate::{gf, gf_by, number, rng};

#[test]
fn the_products_of_fips_197() {
    let aes = gf_by("2", "t^8 + t^4 + t^3 + t + 1");
    let byte = |n: u8| Element::from_integer(&aes, n).unwrap();
    assert_eq!((byte(0x57) * byte(0x83)).to_integer(), Some(0xc1_u8));
    assert_eq!((byte(0x57) * byte(0x13)).to_bytes(), [0xfe]);
    assert_eq!(format!("{0:02x} {0:#X} {0:b}", byte(0x0e)), "0e 0xE 1110");
    assert_eq!(aes.parse("0x57"), Ok(aes.one()));
}

#[test]
fn integers_are_checked_both_ways() {
    let field = gf("431", 2);
    let a = field.from_integer(2 * 431 + 5).unwrap();
    assert_eq!(field.format(&a), "2*i + 5");
    assert_eq!((field.to_integer::<u8>(&a), field.to_integer(&a)), (None, Some(867_i16)));
    assert_eq!(field.from_integer(431 * 431 - 1), field.parse("-i - 1"));
    assert_eq!(field.from_integer(431 * 431), Err(Error::NotCanonical));
    assert_eq!(field.from_integer(-1), Err(Error::Negative));
    let wide = gf("2", 128);
    assert_eq!(wide.to_integer(&wide.from_integer(u128::MAX).unwrap()), Some(u128::MAX));
    assert_eq!(wide.from_integer(number("2^128")), Err(Error::NotCanonical));
    assert_eq!(i64::from_integer(IBig::from(i64::MIN)), Some(i64::MIN));
    assert_eq!(UBig::from_integer(-1), None);
}

#[test]
fn bytes_go_in_either_order() {
    let field = gf("65537", 1);
    let a = Element::from_integer(&field, 0x1234).unwrap();
    assert_eq!((a.to_bytes(), a.to_le_bytes()), (vec![0, 0x12, 0x34], vec![0x34, 0x12, 0]));
    assert_eq!(Element::from_bytes(&field, &[0, 0x12, 0x34]).as_ref(), Ok(&a));
    assert_eq!(Element::from_le_bytes(&field, &[0x34, 0x12, 0]), Ok(a));
    assert_eq!(field.from_le_bytes(&[1, 0, 1]), Err(Error::NotCanonical));
    assert!(matches!(field.from_le_bytes(&[1, 0]), Err(Error::WrongLength { .. })));
}

#[test]
fn crypto_bigint_converts() {
    use ff_ext::crypto_bigint::{BoxedUint, U128, U256};
    for n in [0, 1, 0x0102 << 64, u128::MAX] {
        assert_eq!(U256::from_integer(n), Some(U256::from_u128(n)));
        assert_eq!(u128::from_integer(U256::from_u128(n)), Some(n));
        assert_eq!(BoxedUint::from_integer(n), Some(BoxedUint::from(n)));
        assert_eq!(u128::from_integer(BoxedUint::from(n)), Some(n));
    }
    assert_eq!(U128::from_integer(u128::MAX), Some(U128::MAX));
    assert_eq!([number("2^128").into(), IBig::NEG_ONE].map(U128::from_integer), [None; 2]);
}

#[cfg(feature = "num-bigint")]
#[test]
fn num_bigint_converts() {
    use ff_ext::num_bigint::{BigInt, BigUint};
    for text in ["0", "128", "-128", "-256", "340282366920938463463374607431768211457"] {
        let (ours, theirs): (IBig, BigInt) = (text.parse().unwrap(), text.parse().unwrap());
        assert_eq!(BigUint::from_integer(&ours), theirs.to_biguint());
        assert_eq!(BigInt::from_integer(&ours).as_ref(), Some(&theirs));
        assert_eq!(IBig::from_integer(theirs), Some(ours));
    }
}

#[test]
fn a_seed_keeps_its_stream() {
    // The first test vector of RFC 8439, appendix A.1.
    assert_eq!(SeededRng::from_seed([0; 32]).next_u64().swap_bytes(), 0x76b8_e0ad_a0f1_3d90);
    // From rand_chacha 0.10. Every seeded result of the workspace depends on these streams.
    let mut rng = rng(1);
    rng.set_stream(5);
    assert_eq!([rng.next_u64(), rng.next_u64()], [0x6399_2570_090d_d2bb, 0xf725_df23_f99d_217d]);
}
