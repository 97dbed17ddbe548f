//! Curves as people write them.

use ec_weierstrass::{Curve, Error};
use ff_ext::Ring;

use crate::{curve, field};

#[test]
fn the_lists_of_sage_and_pari_are_read() {
    let f = field(101, 1);
    let expected = Curve::new(f.clone(), [0, -1, 1, -10, -20].map(|a| f.reduce(&a.into())));
    for text in [
        "0,-1,1,-10,-20,",
        "(0, -1, 1, -10, -20)",
        " ( 0, -1, 1, -10, -20, ) ",
        "[0, -1, 1, -10, -20,]",
        "((0), -1, 1, -10, (-20))",
        "ellinit([0, -1, 1, -10, -20]);",
        "EllipticCurve ( (0, -1, 1, -10, -20) )",
    ] {
        assert_eq!(Curve::parse(f.clone(), text), expected, "{text}");
    }
    for text in ["(1+2),(3+4)", "((1+2),(3+4))", "[(1+2), (3+4)]"] {
        assert_eq!(curve(101, text), curve(101, "3,7"), "{text}");
    }
}

#[test]
fn a_comma_in_brackets_belongs_to_its_coefficient() {
    let f = field(101, 1);
    let expected = f.parse("Mod(3,101)").map(|_| curve(101, "3,7")).map_err(Error::Field);
    for text in ["Mod(3,101),Mod(7,101)", "ellinit([Mod(3,101), 7])"] {
        assert_eq!(Curve::parse(f.clone(), text), expected, "{text}");
    }
}

#[test]
fn malformed_lists_are_refused() {
    let parse = |text| Curve::parse(field(101, 1), text);
    for (text, count) in [("", 0), ("()", 0), ("(1,2,3)", 3), ("1,2,,", 3), ("(1,2]", 1), ("5", 1)]
    {
        assert_eq!(parse(text), Err(Error::CoefficientCount(count)), "{text}");
    }
    for text in ["(", ")", "1,2)", "(1,2", ",2", "ellinit([1,2], 103)", "[é,2]", "ellinit"] {
        assert!(parse(text).is_err(), "{text}");
    }
}

#[test]
fn one_entry_in_square_brackets_is_the_j_of_paris_model() {
    for (p, j, model) in [
        (101, "[5]", "90,57"),
        (101, "ellinit([0])", "0,1"),
        (101, "[1728]", "1,0"),
        (3, "[2]", "0,2,0,0,2"),
        (3, "[0]", "1,0"),
        (2, "[1]", "1,0,0,0,1"),
        (2, "[0]", "0,0,1,0,0"),
    ] {
        assert_eq!(curve(p, j), curve(p, model), "{j} modulo {p}");
    }
}
