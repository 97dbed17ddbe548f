//! Every job is asked for in one way.

use ec_count::{
    Cm, Counter, Curve, ErrorKind, Gf, Prime, RandomIsogeny, RationalIsogenies, Search,
    ff_ext::{
        Arithmetic,
        control::{CancelToken, Control},
    },
};
use modpoly::{ClassPolynomial, Job, Verifier};

use crate::field;

#[test]
fn requests_share_threads_control_seed_and_run() {
    let token = CancelToken::new();
    token.cancel();
    macro_rules! check {
        ($request:expr $(, $input:expr)?) => {
            let answer = |threads, seed| {
                format!("{:?}", $request.threads(threads).seed(seed).run($($input)?).unwrap())
            };
            assert_eq!(answer(1, 7), answer(3, 8));
            let stopped = $request.control(Control::new().cancel_token(token.clone()));
            assert_eq!(stopped.run($($input)?).unwrap_err().kind(), ErrorKind::Cancelled);
            let crowded = $request.threads(usize::MAX);
            assert_eq!(crowded.run($($input)?).unwrap_err().kind(), ErrorKind::Limit);
        };
    }
    let curve = Curve::from_integers(field("2^61-1"), [12, 34]).unwrap();
    let (p, phi) = (Prime::new(1009).unwrap(), Job::new(5).modulus(1009u16).run().unwrap());
    check!(Job::new(5));
    check!(ClassPolynomial::new(-23));
    check!(Verifier::new(), &phi);
    check!(Counter::new(), &curve);
    check!(Search::new(p.clone(), -3));
    check!(Cm::new(-23, Prime::new(59).unwrap()));
    check!(RationalIsogenies::new(3), &curve);
}

#[test]
fn a_random_isogeny_follows_its_seed_and_checks_its_degree_first() {
    let curve = Curve::from_integers(field("1009"), [1, 2]).unwrap();
    let draw = |threads, seed| {
        RandomIsogeny::new(5).threads(threads).seed(seed).run(&curve).unwrap().to_string()
    };
    assert!(draw(1, 1) == draw(2, 1) && draw(1, 1) != draw(1, 2));
    let wrong = RandomIsogeny::new(5).order(1001u16).run(&curve).unwrap_err();
    assert_eq!(wrong.kind(), ErrorKind::Invalid);
    let uncountable = Curve::parse(field("2, t^4423+t^271+1"), "1,0,0,0,t").unwrap();
    for (degree, kind) in [(4, ErrorKind::Invalid), (2, ErrorKind::Invalid), (5, ErrorKind::Limit)]
    {
        assert_eq!(RandomIsogeny::new(degree).run(&uncountable).unwrap_err().kind(), kind);
    }
}

#[test]
fn roots_come_from_a_job_or_a_prepared_polynomial() {
    let (field, job) = (Gf::prime(&Prime::new(1009).unwrap()), Job::new(2));
    let expected = [(field.int(54_000), 3)];
    assert_eq!(job.roots(&field, &field.zero()).unwrap(), expected);
    assert_eq!(job.prepare(&field).unwrap().roots(&field.zero()).unwrap(), expected);
    assert_eq!(job.rational_roots(&0.into()).unwrap(), [(54_000.into(), 3)]);
    assert!(job.modulus(7u8).rational_roots(&0.into()).is_err());
}
