//! Factors by the elliptic curve method. The stored ones are PARI's.

use ec_weierstrass::{Error, Factoring, UBig};
use ff_ext::{
    control::{CancelToken, Control},
    text::parse_unsigned,
};

fn factors(factoring: &Factoring, n: &str) -> String {
    factoring.run(&parse_unsigned(n).unwrap()).unwrap().to_string()
}

#[test]
fn factors_within_the_effort_are_found() {
    for (n, expected) in [
        ("1", "1"),
        ("2^3 * 7 * 1021^2", "2^3 * 7 * 1021^2"),
        ("2^67 - 1", "193707721 * 761838257287"),
        ("2^101 - 1", "7432339208719 * 341117531003194129"),
        ("(2^31 - 1)^3 * (2^89 - 1)^2 * 2^5", "2^5 * 2147483647^3 * 618970019642690137449562111^2"),
        ("1000003 * 1000033 * 1000037^2", "1000003 * 1000033 * 1000037^2"),
    ] {
        assert_eq!(factors(&Factoring::new(), n), expected);
    }
}

#[test]
fn what_is_left_is_marked_and_a_hint_splits_it() {
    let (n, light) = ("3 * ((2^89 - 1) * (2^107 - 1))^2", Factoring::new().effort(10));
    let [p, q] = [89, 107].map(|bits| (UBig::ONE << bits) - 1u8);
    assert_eq!(factors(&light, n), format!("3 * composite({})^2", &p * &q));
    assert!(light.run(&(&p * &q)).unwrap().complete().is_err());
    let hinted = light.hints([UBig::ZERO, 35u8.into(), &q * 5u8]);
    assert_eq!(factors(&hinted, n), format!("3 * {p}^2 * {q}^2"));
}

#[test]
fn it_refuses_and_stops() {
    let (n, token) = (((UBig::ONE << 521) - 1u8) * ((UBig::ONE << 607) - 1u8), CancelToken::new());
    assert!(matches!(Factoring::new().effort(41).run(&n), Err(Error::Limit { .. })));
    assert!(Factoring::new().run(&UBig::ZERO).is_err());
    let control = Control::new().cancel_token(token.clone()).on_progress(move |_| token.cancel());
    assert_eq!(Factoring::new().effort(40).control(control).run(&n), Err(Error::Cancelled));
}
