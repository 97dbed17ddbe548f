//! The conductor at primes too large for Φ (Bisson and Sutherland, "Computing the endomorphism ring of
//! an ordinary elliptic curve over a finite field", section 3).
//!
//! A relation among small split primes that holds in the class group of conductor f holds in every
//! order above. Choose it to fail in all other orders that hold π. The walk along those isogenies then
//! closes exactly if u divides f. A j does not tell a prime from its conjugate, so the walk tries all
//! signs, and the relation must fail with all of them.

use std::collections::{HashMap, HashSet};

use dashu_int::{UBig, ops::BitTest};
use ff_ext::{GfElem, Prime, Ring, control::Control, is_prime_u64};
use quadratic_order::{Discriminant, Form};

use super::divisors;
use crate::{Error, limits, neighbours::Atlas};

/// Each half of a relation has a prime for so many bits of the class number.
const BITS_PER_PRIME: usize = 10;

/// The most products in one half of the search.
const PRODUCTS: usize = 1 << 22;

/// So many of the shortest relations are tried before the search grows.
const TRIED: usize = 32;

const NO_CYCLE: Error = Error::CheckFailed("a split prime does not give two isogenies");

/// The conductor, which divides the product of `primes`, unless that is out of reach. `index` is v.
pub(super) fn conductor(
    atlas: &Atlas,
    j: &GfElem,
    maximal: &Discriminant,
    index: &UBig,
    primes: &[(UBig, usize)],
    control: &Control,
) -> Result<Option<UBig>, Error> {
    let own_bits = maximal.abs().bit_len() / 2;
    let Some(spare) = limits::RELATION_BITS.checked_sub(own_bits + 1) else { return Ok(None) };
    let whole: UBig = primes.iter().map(|(prime, exponent)| prime.pow(*exponent)).product();
    let mut candidates = divisors(primes, spare + 1);
    candidates.retain(|f| *f != whole);
    let excluded = index * atlas.field.characteristic();
    let splits = |&l: &u64| is_prime_u64(l) && maximal.kronecker(l) == 1 && &excluded % l != 0;
    let stage = control.stage("relations", candidates.len());
    for f in &candidates {
        let half = (own_bits + f.bit_len()).div_ceil(BITS_PER_PRIME);
        let base = Base { maximal, levels: (3..).filter(splits).take(2 * half).collect() };
        // The least conductors that do not divide f.
        let others = primes.iter().filter_map(|(prime, exponent)| {
            (1..=*exponent).map(|k| prime.pow(k)).find(|power| !(f % power).is_zero())
        });
        let Some(relation) = base.relation(f, &others.collect::<Vec<_>>(), control)? else {
            return Ok(None);
        };
        let (left, right) = relation.split_at(half);
        if !ends(atlas, j, left, control)?.is_disjoint(&ends(atlas, j, right, control)?) {
            stage.finish()?;
            return Ok(Some(f.clone()));
        }
        stage.advance(1)?;
    }
    let count: usize =
        primes.iter().fold(1, |count: usize, entry| count.saturating_mul(entry.1 + 1));
    Ok((candidates.len() + 1 == count).then_some(whole))
}

/// A prime and the number of steps of that degree.
type Term = (u64, usize);

/// The j-invariants at which a walk can end, with each prime in either direction.
fn ends(
    atlas: &Atlas,
    j: &GfElem,
    terms: &[Term],
    control: &Control,
) -> Result<HashSet<GfElem>, Error> {
    let (mut ends, mut terms) = (HashSet::from([j.clone()]), terms.to_vec());
    // Each prime doubles the work of those after it.
    terms.sort_by_key(|&(level, steps)| std::cmp::Reverse(level * steps as u64));
    for (level, steps) in terms.into_iter().filter(|term| term.1 > 0) {
        let graph = atlas.at(level);
        for start in std::mem::take(&mut ends) {
            let firsts: [_; 2] = graph.of(&start, None, control)?.try_into().or(Err(NO_CYCLE))?;
            for first in firsts {
                let (mut previous, mut j) = (start.clone(), first);
                for _ in 1..steps {
                    let next = graph.of(&j, Some(&previous), control)?.pop().ok_or(NO_CYCLE)?;
                    (previous, j) = (j, next);
                }
                ends.insert(j);
            }
        }
    }
    Ok(ends)
}

/// An even number of odd primes that split in the maximal order and do not divide v.
struct Base<'a> {
    maximal: &'a Discriminant,
    levels: Vec<u64>,
}

impl Base<'_> {
    /// The prime forms in the order of this conductor.
    fn forms(&self, conductor: &UBig) -> Result<Vec<Form>, Error> {
        let order = self.maximal.suborder(conductor)?;
        let form = |&level: &u64| Form::prime(&order, &Prime::new(level)?).ok_or(NO_CYCLE);
        self.levels.iter().map(form).collect()
    }

    /// A short relation that holds for the conductor f, and with no signs for any of the `others`. The
    /// two halves meet in the middle.
    fn relation(
        &self,
        f: &UBig,
        others: &[UBig],
        control: &Control,
    ) -> Result<Option<Vec<Term>>, Error> {
        let (forms, half) = (self.forms(f)?, self.levels.len() / 2);
        let others = others.iter().map(|g| self.forms(g)).collect::<Result<Vec<_>, _>>()?;
        let mut radius = 1usize;
        while (2 * radius + 1).pow(half as u32) <= PRODUCTS {
            let range: Vec<_> = (-(radius as i64)..=radius as i64).collect();
            let [left, right] = [&forms[..half], &forms[half..]]
                .map(|forms| products(forms.iter().map(|form| (form, &range[..])), control));
            let (left, right) = (left?, right?);
            let places: HashMap<_, _> = left.iter().zip(0..).collect();
            let digits = |place: usize| {
                let digit =
                    move |k| (place / (2 * radius + 1).pow(k) % (2 * radius + 1)).abs_diff(radius);
                (0..half as u32).rev().map(digit)
            };
            let matches =
                right.iter().zip(0..).filter_map(|(form, k)| Some((*places.get(form)?, k)));
            let terms =
                |(i, k)| self.levels.iter().copied().zip(digits(i).chain(digits(k))).collect();
            let mut relations: Vec<Vec<Term>> = matches.map(terms).collect();
            relations.sort_by_key(|terms| terms.iter().map(|&(l, e)| l * e as u64).sum::<u64>());
            'relations: for relation in relations.into_iter().take(TRIED) {
                for forms in &others {
                    if holds(forms, &relation, control)? {
                        continue 'relations;
                    }
                }
                return Ok(Some(relation));
            }
            radius += (radius / half.max(2)).max(1);
        }
        Ok(None)
    }
}

/// Whether the product is principal for some choice of signs.
fn holds(forms: &[Form], relation: &[Term], control: &Control) -> Result<bool, Error> {
    let signed: Vec<_> = relation.iter().map(|&(_, e)| [e as i64, -(e as i64)]).collect();
    let all = products(forms.iter().zip(signed.iter().map(|pair| &pair[..])), control)?;
    Ok(all.iter().any(Form::is_principal))
}

/// Every product of the forms to one of their exponents each. The last form runs fastest.
fn products<'a>(
    factors: impl Iterator<Item = (&'a Form, &'a [i64])>,
    control: &Control,
) -> Result<Vec<Form>, Error> {
    let mut all: Vec<Form> = Vec::new();
    for (form, exponents) in factors {
        let powers: Vec<_> = exponents.iter().map(|&e| form.pow(e)).collect();
        if all.is_empty() {
            all = powers;
            continue;
        }
        for product in std::mem::take(&mut all) {
            control.check()?;
            for power in &powers {
                all.push(product.compose(power)?);
            }
        }
    }
    Ok(all)
}
