//! Class numbers, class groups and the orders of their elements.

mod socle;
mod subgroup;
mod sylow;

use std::f64::consts::PI;

use dashu_int::{UBig, ops::BitTest};
use ff_ext::{Prime, control::Control, is_prime_u64};

use self::subgroup::Subgroup;
use crate::{Discriminant, Error, Form, discriminant::factor, limits, triple::Class};

/// Up to this |D₀| all the primes that could be needed as generators are tried.
const PROVEN: u64 = 1_000_000_000;

/// The class group of an order, as a product of cyclic groups.
///
/// The generators have the stated orders and are independent, without any hypothesis. That they
/// generate every class is proven if the fundamental part D₀ has |D₀| ≤ 10⁹, as
/// [`is_proven`](Self::is_proven) tells. Otherwise it rests on the generalised Riemann
/// hypothesis, under which the primes up to 6 ln²|D₀| generate the class group of D₀ (Bach,
/// "Explicit bounds for primality testing and related problems", 1990).
///
/// ```
/// let group = quadratic_order::Discriminant::new(-3299)?.class_group()?;
/// assert_eq!((group.order(), group.invariants()), (27, &[9, 3][..]));
/// assert_eq!(group.generators()[1].order()?, 3);
/// # Ok::<(), quadratic_order::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ClassGroup {
    invariants: Vec<u64>,
    generators: Vec<Form>,
    is_proven: bool,
}

impl ClassGroup {
    /// The class number.
    pub fn order(&self) -> u64 {
        self.invariants.iter().product()
    }

    /// The orders of the cyclic factors. Each is above 1 and a multiple of the next.
    pub fn invariants(&self) -> &[u64] {
        &self.invariants
    }

    /// A reduced form that generates each factor, the same on every run.
    pub fn generators(&self) -> &[Form] {
        &self.generators
    }

    /// Whether this is known to be the whole group even if the generalised Riemann hypothesis is false.
    pub fn is_proven(&self) -> bool {
        self.is_proven
    }
}

impl Discriminant {
    /// The number of classes, for a conductor of any size that can be factored. It is proven if the
    /// fundamental part has |D₀| ≤ 10⁹, and beyond rests on the generalised Riemann hypothesis as a
    /// [`ClassGroup`] does. Without that it is a divisor of the class number.
    ///
    /// # Errors
    /// As for [`fundamental`](Self::fundamental), or [`Error::Limit`] if |D₀| is above
    /// [`limits::CLASS_GROUP`].
    pub fn class_number(&self) -> Result<UBig, Error> {
        self.class_number_with(&Control::new())
    }

    /// [`class_number`](Self::class_number), with progress and cancellation once D is factored.
    ///
    /// # Errors
    /// As for [`class_number`](Self::class_number), or [`Error::Cancelled`].
    pub fn class_number_with(&self, control: &Control) -> Result<UBig, Error> {
        control.check()?;
        let (maximal, conductor) = self.fundamental()?;
        let (group, _) = of_maximal_order(&maximal, control)?;
        Ok(relative_class_number(&maximal, &conductor)? * group.order())
    }

    /// The structure of the class group, with generators. The time grows about as |D|^¼.
    ///
    /// # Errors
    /// [`Error::Limit`] above [`limits::CLASS_GROUP`].
    pub fn class_group(&self) -> Result<ClassGroup, Error> {
        self.class_group_with(&Control::new())
    }

    /// [`class_group`](Self::class_group), with progress and cancellation.
    ///
    /// # Errors
    /// As for [`class_group`](Self::class_group), or [`Error::Cancelled`].
    pub fn class_group_with(&self, control: &Control) -> Result<ClassGroup, Error> {
        self.within(limits::CLASS_GROUP)?;
        let (maximal, conductor) = self.fundamental()?;
        let (mut group, is_proven) = of_maximal_order(&maximal, control)?;
        if !conductor.is_one() {
            let order = relative_class_number(&maximal, &conductor)? * group.order();
            group = Subgroup::new(order.try_into().expect("it is less than |D|"));
            // Every class has a prime form, so this ends.
            let mut classes = (2..).filter_map(|p| prime_class(self, p));
            while !group.is_whole()
                && let Some(class) = classes.next()
            {
                group.insert(class, control)?;
            }
        }
        let factors = group.cyclic_factors().into_iter();
        let (invariants, generators) = factors.map(|(n, class)| (n, Form::of_words(class))).unzip();
        Ok(ClassGroup { invariants, generators, is_proven })
    }
}

impl Form {
    /// The order of the class, without any hypothesis. Time and memory grow as its square root.
    ///
    /// # Errors
    /// [`Error::Limit`] above [`limits::FORM_ORDER_BITS`].
    pub fn order(&self) -> Result<u64, Error> {
        self.order_with(&Control::new())
    }

    /// [`order`](Self::order), with cancellation.
    ///
    /// # Errors
    /// As for [`order`](Self::order), or [`Error::Cancelled`].
    pub fn order_with(&self, control: &Control) -> Result<u64, Error> {
        let bits = self.discriminant().abs().bit_len().into();
        Error::within("size in bits of the discriminant", &bits, limits::FORM_ORDER_BITS as u64)?;
        let reduced = self.reduced();
        Ok(match reduced.class() {
            Some(class) => subgroup::order(&class, control)?,
            None => subgroup::order(&reduced.0, control)?,
        })
    }
}

/// The group that the small prime forms generate, and whether it is proven to be the class group.
fn of_maximal_order(maximal: &Discriminant, control: &Control) -> Result<(Subgroup, bool), Error> {
    let what = "absolute value of the fundamental discriminant";
    let abs = Error::within(what, maximal.abs(), limits::CLASS_GROUP)?;
    let log = (abs as f64).ln();
    // A reduced form has a ≤ √(|D|/3), and is a product of the prime forms of the factors of a.
    let largest = if abs <= PROVEN { (abs / 3).isqrt() } else { (6.0 * log * log) as u64 + 1 };
    // Dirichlet's formula h = √|D|·L(1, χ)/π for D < −4, with L(1, χ) < ln|D| + 2.
    let mut group = Subgroup::new(((abs as f64).sqrt() * (log + 2.0) / PI) as u64 + 1);
    let stage = control.stage("class group", largest as usize);
    for p in 2..=largest {
        stage.advance(1)?;
        if let Some(class) = prime_class(maximal, p) {
            group.insert(class, control)?;
        }
    }
    stage.finish()?;
    Ok((group, abs <= PROVEN))
}

/// The class of the prime form, if p is a prime that has one.
fn prime_class(discriminant: &Discriminant, p: u64) -> Option<Class> {
    let p = is_prime_u64(p).then(|| Prime::new(p).expect("it is prime"))?;
    Some(Form::prime(discriminant, &p)?.reduced().class().expect("the limit is within words"))
}

/// h(f²D₀)/h(D₀) (Cox, "Primes of the Form x² + ny²", Theorem 7.24).
fn relative_class_number(maximal: &Discriminant, conductor: &UBig) -> Result<UBig, Error> {
    if conductor.is_one() {
        return Ok(UBig::ONE);
    }
    let local =
        |(p, e): &(UBig, usize)| p.pow(e - 1) * (p + 1u8 - (maximal.kronecker(p) + 1) as u8);
    Ok(factor(conductor)?.iter().map(local).product::<UBig>() / (maximal.units() / 2))
}
