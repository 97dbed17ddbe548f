//! Each shortcut is taken where it applies, and gives PARI's order for a curve and its twist.

use std::sync::mpsc;

use ec_count::{Counter, ec_weierstrass::Curve, ff_ext::Field};

use crate::{field, number};

const BINARY: &str = "2, t^163+t^7+t^6+t^3+1";
const QUADRATIC: &str = "2^61-1, t^2+1";

/// Takes fields, curves and orders.
fn counted_by(method: &str, cases: &[[&str; 3]]) {
    for &[text, curve, order] in cases {
        let (curve, order) = (Curve::parse(field(text), curve).unwrap(), number(order));
        let twisted = (curve.quadratic_twist(), (curve.field().order() + 1u8) * 2u8 - &order);
        for (curve, order) in [(curve, order), twisted] {
            let (sender, names) = mpsc::channel();
            let counter =
                Counter::new().on_method(move |name| sender.send(name.to_owned()).unwrap());
            assert_eq!(counter.count(&curve).unwrap(), order, "{text}");
            assert_eq!(names.try_recv().unwrap(), method, "{text}");
        }
    }
}

#[test]
fn j_is_0_or_1728() {
    counted_by(
        "j = 0 or 1728",
        &[
            [
                "2^256-2^32-977",
                "0,7",
                "115792089237316195423570985008687907852837564279074904382605163141518161494337",
            ],
            [
                "2^255-19",
                "3,0",
                "57896044618658097711785492504343953926772295316177781589640619726052235749236",
            ],
            [QUADRATIC, "0,t+2", "5316911983139663488187945546120653743"],
            [QUADRATIC, "t+2,0", "5316911983139663482391856204266602500"],
            [BINARY, "0,0,1,t,1", "11692013098647223345629478661730264157247460343809"],
            ["3, t^97+t^12+2", "2,t^3+2*t+1", "19088056323407827075424725586944833310200239047"],
        ],
    );
}

#[test]
fn complex_multiplication_by_discriminants_7_15_and_23() {
    counted_by(
        "complex multiplication",
        &[
            [
                "2^255+141",
                "-35,98",
                "57896044618658097711785492504343953926988601245999410324393289900009609504416",
            ],
            [
                "2^160+1905",
                "388374784982949338737037924023030017591636103259, 470127261699349224559782987580692532821276125111",
                "1461501637330902918203687000675917260587049282160",
            ],
            [
                "2^160+421",
                "180846290510411480333488751412165686928510693805, 1124586226878572783840428957033865766059961240730",
                "1461501637330902918203684906198120102253718972524",
            ],
        ],
    );
}

#[test]
fn a_supersingular_j_that_generates_the_field() {
    counted_by(
        "supersingular",
        &[
            ["2^61+15", "1281411365861158918, 1678077696890706953", "2^61+16"],
            [
                QUADRATIC,
                "2192507946444452020*t + 2113413368890154089, 1914771979216820871*t + 434922034075670925",
                "(2^61-2)^2",
            ],
        ],
    );
}

#[test]
fn j_in_a_subfield() {
    counted_by(
        "subfield",
        &[
            [BINARY, "1,1,0,0,1", "11692013098647223345629483507196896696658237148126"],
            ["41, t^16+3", "t^10, t^11+t^3", "63759030914668721093602564"],
            [QUADRATIC, "12*(t+2)^2, 34*(t+2)^3", "5316911983139663491270701764437345020"],
            ["2^127-1, t^2+1", "0,6,0,1,0", "2^254"],
        ],
    );
}
