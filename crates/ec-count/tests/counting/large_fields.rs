//! Curves of cryptographic size, and fields beyond the limits.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use ec_count::{Counter, Error, count, ec_weierstrass::Curve, ff_ext::control::Control};

use crate::{field, number};

#[test]
fn p_256_has_the_order_of_its_standard() {
    let b = "0x5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b";
    let curve = Curve::parse(field("2^256-2^224+2^192+2^96-1"), &format!("-3,{b}")).unwrap();
    let order = "0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551";
    assert_eq!(count(&curve).unwrap(), number(order));
}

/// FourQ has D = −40, and the others −91, −75 and −420. Each class group has exponent 2, so the
/// first split prime gives a double root.
#[test]
fn a_double_root_ends_the_count() {
    let d = "(125317048443780598345676279555970305165*i + 4205857648805777768770)";
    let four_q = format!("0, 2*({d} - 1), 0, ({d} + 1)^2, 0");
    for [text, curve, order] in [
        [
            "2^127-1, i^2+1",
            &four_q,
            "392 * 0x29CBC14E5E0A72F05397829CBC14E5DFBD004DFE0F79992FB2540EC7768CE7",
        ],
        [
            "(2^128+64)^2+91",
            "12930227356637185054078433627983838464831773232800966301704185180084322256046, \
             24448579752551093302161648293325193366804368245878802946609772272823335802152",
            "115792089237316195423570985008687907896145562897678810435842784544315924287452",
        ],
        [
            "115792089237316195423570985008687907926770975920563272147546499213175063326171",
            "84304551093226626990898614890908726878641671296967719419341327755073824559003, \
             40894985146567849407956649069628298004847303904512295961466504983395419771646",
            "115792089237316195423570985008687907926090411186721395220619749998311526903044",
        ],
        [
            "115792089237316195423570985008687908196955175255788412137465937513999023465941",
            "57285554597548181648493838938386282739432022465169129874132549783960280848268, \
             3007905316064914132072093186014292640124718266378199479725939892998695574756",
            "115792089237316195423570985008687908196274610521946535210539188299135487042020",
        ],
    ] {
        let reports = Arc::new(AtomicUsize::new(0));
        let heard = reports.clone();
        let control = Control::new().on_progress(move |progress| {
            heard.fetch_add(usize::from(progress.stage == "bits of the trace"), Ordering::Relaxed);
        });
        let curve = Curve::parse(field(text), curve).unwrap();
        assert_eq!(
            Counter::new().threads(1).control(control).count(&curve).unwrap(),
            number(order)
        );
        assert!(reports.load(Ordering::Relaxed) <= 8, "{text}: {reports:?}");
    }
}

#[test]
fn a_refusal_names_the_limit_of_its_characteristic() {
    for (text, curve, expected) in
        [("2, t^4423+t^271+1", "1,0,0,0,t", 4096), ("2^64-2^32+1, t^320-7", "t,1", 20_000)]
    {
        let refusal = count(&Curve::parse(field(text), curve).unwrap());
        assert!(matches!(refusal, Err(Error::FieldTooLarge { limit, .. }) if limit == expected));
    }
}
