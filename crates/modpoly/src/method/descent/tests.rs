//! Descent against the Fourier method, with which it shares no mathematics.

use dashu_int::ops::RemEuclid;
use ff_ext::{Arithmetic, Ring, is_prime_u64};

use super::*;
use crate::method::qexp::{self, Fourier};

fn fourier(layout: &Layout) -> Vec<IBig> {
    let (source, control) = (Fourier::new(layout).unwrap(), Control::default());
    Remaindering::new(&source, "test", &control).lift().unwrap().integers().unwrap()
}

fn descent(layout: &Layout) -> Vec<IBig> {
    let control = Control::default();
    let source = Descent::new(layout, &control, None).unwrap().source().unwrap();
    Remaindering::new(&*source, "test", &control).lift().unwrap().integers().unwrap()
}

#[test]
fn j_gamma2_and_f_agree_over_z_and_stay_under_the_guessed_height() {
    for level in [5, 7, 11, 13, 17, 19, 23, 29, 31, 47] {
        for invariant in [Invariant::J, Invariant::Gamma2, Invariant::Weber] {
            let layout = Layout::new(level, invariant).unwrap();
            let table = descent(&layout);
            assert!(table == fourier(&layout), "{invariant} at level {level}");
            assert!(IntegerTable::new(&table).height_bits() <= layout.expected_height_bits());
        }
    }
}

/// Each degree of the tree occurs, each class of the level modulo 12, and trees of two layers.
#[test]
fn every_eta_quotient_agrees_at_one_prime() {
    let control = Control::default();
    let is_marked = |g: &&Invariant| Route::to(**g).is_some_and(|route| route.marked);
    for &invariant in Invariant::ALL.iter().filter(is_marked) {
        for layout in [5, 7, 11, 13, 41].into_iter().flat_map(|l| Layout::new(l, invariant)) {
            let source = EtaQuotient::new(&layout);
            let prime = source.primes().nth(layout.level() as usize % 4).unwrap();
            let table = source.residues(prime, &mut control.rng(prime)).unwrap();
            let expected = qexp::table(&layout, &prime.into(), &control).unwrap();
            assert!(
                table.into_iter().map(UBig::from).eq(expected),
                "{invariant}, {}",
                layout.level()
            );
        }
    }
}

/// Sums against the table, for each kind of route, in a field of degree 2 and in a ring.
#[test]
fn a_value_without_the_table_is_that_of_the_table() {
    use crate::Job;

    let field = ff_ext::Gf::new(&ff_ext::Prime::new(1009u16).unwrap(), 2).unwrap();
    let x = field.parse("3*t + 5").unwrap();
    for (level, invariant) in [
        (307, Invariant::Weber),
        (311, Invariant::J),
        (313, Invariant::Gamma2),
        (307, Invariant::W2W3e1),
    ] {
        let (job, stages) = (Job::new(level).invariant(invariant), std::sync::mpsc::channel());
        let lean = job.clone().on_progress(move |report| stages.0.send(report.stage).unwrap());
        let value = lean.evaluate(&field, &x).unwrap();
        assert_eq!(stages.1.try_recv(), Ok("evaluating mod primes"));
        assert_eq!(value, *job.fibre(&field, &x).unwrap().polynomial(), "{invariant}");
        if invariant == Invariant::Weber {
            let job = job.modulus(1000u16);
            let expected = job.compute().unwrap().instantiate_integer(&6.into());
            assert_eq!(job.evaluate_integer(&6.into()).unwrap(), expected);
        }
    }
}

/// A guess that is too low would only cost time, so nothing else shows it.
#[test]
fn the_first_guess_holds_the_quotients_of_gamma2() {
    for level in [101, 103] {
        let (layout, control) =
            (Layout::new(level, Invariant::Gamma2).unwrap(), Control::default());
        let source = Descent::new(&layout, &control, None).unwrap().gamma2().unwrap();
        let factors = source.content().expect("the quotients are shorter");
        let sizes: Vec<_> = IntegerTable::new(&descent(&layout)).sizes().collect();
        let quotients = sizes.iter().zip(factors.bits()).map(|(size, factor)| size - factor);
        let spare = source.height_bits() as f64 - quotients.fold(0.0, f64::max);
        assert!((0.0..200.0).contains(&spare), "level {level}: {spare}");
    }
}

#[test]
fn the_known_height_bounds_webers_polynomial_at_each_measured_level() {
    for level in (5..weber::MEASURED_LEVELS).filter(|&level| is_prime_u64(level)) {
        let layout = Layout::new(level, Invariant::Weber).unwrap();
        let (table, known) = (descent(&layout), Weber::new(&layout).with_known_height());
        assert!(IntegerTable::new(&table).height_bits() <= known.height_bits(), "level {level}");
        let terms = layout.positions().zip(table).filter(|((a, b), _)| a + b >= layout.degree());
        let half = IntegerTable::new(&terms.map(|term| term.1).collect::<Vec<_>>());
        assert!(half.height_bits() <= Half::new(&known).height_bits(), "half at level {level}");
    }
}

/// Each class of the level modulo 8, and a level with the lower guess.
#[test]
fn half_of_webers_table_gives_the_whole_modulo_any_number() {
    let control = Control::default();
    for level in [5, 7, 73, 83, 503] {
        let layout = Layout::new(level, Invariant::Weber).unwrap();
        let (run, integers) = (Descent::new(&layout, &control, None).unwrap(), descent(&layout));
        for modulus in [UBig::from(1000u16), (UBig::ONE << 127) - 1u8] {
            let expected = integers.iter().map(|entry| entry.rem_euclid(modulus.as_ibig()));
            assert!(expected.eq(run.modular(&modulus).unwrap()), "level {level} mod {modulus}");
        }
    }
}

/// Every split into babies and giants up to here, and trees of two layers.
#[test]
fn transport_agrees_at_one_prime_for_each_level() {
    let control = Control::default();
    for level in (5..140).chain([191, 193, 211, 307]).filter(|&level| is_prime_u64(level)) {
        let layout = Layout::new(level, Invariant::Weber).unwrap();
        let source = Weber::new(&layout);
        let prime = source.primes().nth(level as usize % 3).unwrap();
        let table = source.residues(prime, &mut control.rng(level)).unwrap();
        let expected = qexp::table(&layout, &prime.into(), &control).unwrap();
        assert!(table.into_iter().map(UBig::from).eq(expected), "level {level}");
    }
}

#[test]
fn both_routes_to_a_modulus_agree_with_the_integers() {
    let control = Control::default();
    let power = |base: u8, exponent| UBig::from(base).pow(exponent);
    let layout = Layout::new(23, Invariant::Gamma2).unwrap();
    let (run, integers) = (Descent::new(&layout, &control, None).unwrap(), fourier(&layout));
    let step = WeberToGamma2::new(&run.weber).unwrap();
    let mut in_ring = 0;
    for modulus in [
        power(3, 1),
        power(2, 70),
        power(23, 2),
        1009u32.into(),
        power(2, 127) - 1u8,
        power(251, 90),
    ] {
        let expected: Vec<UBig> =
            integers.iter().map(|entry| entry.rem_euclid(modulus.as_ibig())).collect();
        assert_eq!(run.lift_gamma2(&run.gamma2().unwrap()).modular(&modulus).unwrap(), expected);
        let ring = Zmod::new(modulus.clone()).unwrap();
        if let Some(points) = step.usable_points(&ring) {
            let weber = run.transported_modular(&modulus).unwrap();
            let stage = control.stage("test", points.len());
            assert_eq!(step.modular(&ring, &weber, &points, &stage).unwrap(), expected);
            in_ring += 1;
        }
    }
    assert!(in_ring >= 3);
}

#[test]
fn values_and_derivatives_agree_with_the_table() {
    let control = Control::default();
    for (level, invariant) in
        [(5, Invariant::J), (7, Invariant::Gamma2), (13, Invariant::J), (29, Invariant::Gamma2)]
    {
        let layout = Layout::new(level, invariant).unwrap();
        let (run, table) = (Descent::new(&layout, &control, None).unwrap(), fourier(&layout));
        for x in [0, 12, 1728, -3375].map(IBig::from) {
            let derivative = |order: usize, b| {
                let term = |a: usize| {
                    let falling: usize = (a + 1 - order..=a).product();
                    layout.index(a, b).map(|index| &table[index] * falling * x.pow(a - order))
                };
                (order..=layout.degree()).filter_map(term).sum::<IBig>()
            };
            let poly =
                |order| (0..=layout.degree()).map(|b| derivative(order, b)).collect::<Vec<_>>();
            let expected = [0, 1, 2].map(poly);
            assert_eq!(run.integer_value(&x, true).unwrap(), expected);
            for modulus in [3, level, 3 * 3 * 35] {
                let ring = Zmod64::new(modulus).unwrap();
                let value = run
                    .value(&modulus.into())
                    .unwrap()
                    .at(&ring, &ring.reduce(&x), None, &control)
                    .unwrap()
                    .0;
                assert!(
                    value.iter().copied().eq(expected[0].iter().map(|entry| ring.reduce(entry)))
                );
                assert_eq!(value[layout.degree()], ring.one());
            }
        }
    }
}
