//! Bad input, limits and cancellation.

use quadratic_order::{
    Discriminant, Error, ErrorKind, Form, IBig, NormEquation, Prime, UBig, cornacchia,
    ff_ext::control::{CancelToken, Control},
};

#[test]
fn refusals_name_their_cause() {
    let d = |value: i64| Discriminant::new(value).unwrap();
    let (large, two) = (d(-1_000_000_000_000_000_003), Prime::new(2u8).unwrap());
    let huge = Discriminant::new(-(IBig::ONE << 200_000)).unwrap();
    let split = (5..500u32).filter(|&p| p % 4 == 1 && Prime::new(p).is_ok());
    let smooth = NormEquation::new(&split.map(UBig::from).product()).unwrap();
    for (error, cause) in [
        (Discriminant::new(0).err(), "0 is not a discriminant"),
        (Discriminant::new(5).err(), "negative"),
        (Discriminant::new(-5).err(), "0 or 1 modulo 4"),
        (Discriminant::new(-2).err(), "0 or 1 modulo 4"),
        (Form::new(1, 2, 1).err(), "positive definite"),
        (Form::new(-1, 1, -6).err(), "positive definite"),
        (Form::new(0, 0, 0).err(), "positive definite"),
        (Form::new(2, 0, 4).err(), "primitive"),
        (Form::identity(&d(-3)).compose(&Form::identity(&d(-4))).err(), "different"),
        (Form::identity(&d(-3)).compose(&Form::identity(&huge)).err(), "different"),
        (d(-3).suborder(&UBig::ZERO).err(), "index is 0"),
        (NormEquation::new(&UBig::ZERO).err(), "norm is 0"),
        (cornacchia(&d(-7), &two, 0).err(), "exponent is 0"),
        (cornacchia(&d(-7), &two, usize::MAX).err(), "prime power is above"),
        (smooth.solutions(&d(-4)).err(), "number of ideals"),
        (huge.fundamental().err(), "number to factor"),
        (large.class_group().err(), "limit of 1000000000000000000"),
        (large.class_number().err(), "fundamental discriminant is above"),
        (Form::identity(&Discriminant::new(-1i128 << 80).unwrap()).order().err(), "limit of 80"),
        (large.reduced_forms().err(), "limit of 1000000000000000"),
    ] {
        let (message, kind) = error.map(|error| (error.to_string(), error.kind())).expect(cause);
        let is_limit = message.contains("limit");
        assert_eq!(kind, if is_limit { ErrorKind::Limit } else { ErrorKind::Invalid }, "{message}");
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn two_large_factors_are_not_guessed() {
    let product: IBig = ((IBig::ONE << 1279) - 1) * ((IBig::ONE << 2203) - 1);
    let outcome = Discriminant::new(&product * -4).unwrap().is_fundamental();
    assert_eq!(outcome.clone().unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(outcome, Err(Error::Unfactored(product.try_into().unwrap())));
}

#[test]
fn long_work_can_be_cancelled() {
    let (token, d) = (CancelToken::new(), Discriminant::new(-999_999_999_999_999i64).unwrap());
    let control = Control::new().cancel_token(token.clone()).on_progress(move |report| {
        if report.done == 100 {
            token.cancel();
        }
    });
    assert_eq!(d.class_group_with(&control).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(d.class_number_with(&control), Err(Error::Cancelled));
    assert_eq!(Form::identity(&d).order_with(&control), Err(Error::Cancelled));
    let equation = NormEquation::new(&2u8.into()).unwrap();
    assert_eq!(equation.solutions_with(&d, &control), Err(Error::Cancelled));
}
