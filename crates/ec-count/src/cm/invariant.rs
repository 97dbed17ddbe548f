//! A root of H_D modulo p. By Deuring (see Lang, "Elliptic Functions", chapter 13, Theorem 12), reduction at a
//! split prime keeps the endomorphism ring.

use dashu_int::{IBig, UBig, ops::BitTest};
use ff_ext::{Gf, GfElem, PolyRing, Ring, control::Control};
use modpoly::{__shared::ClassFactor, ClassPolynomial, Invariant, limits::COMPLEX_DISCRIMINANT};

use super::{Cm, root};
use crate::Error;

/// From this |D| on, a subgroup gives a root sooner than the whole polynomial.
const LEAST_SPLIT: u64 = 100_000;

/// From this |D| on, it saves seconds.
const LEAST_LONG: u64 = 10_000_000;

const HINT: &str =
    "this may take long; `--any` gives some curve with this discriminant and order far sooner";

impl Cm {
    /// For 4p = t² − Dv². A shard has none.
    pub(super) fn j_invariant(
        &self,
        discriminant: &IBig,
        v: &UBig,
        field: &Gf,
        shard: Option<(usize, usize)>,
        control: &Control,
    ) -> Result<Option<GfElem>, Error> {
        // For odd D, Weber's polynomial belongs to the order of discriminant 4D, and has roots only if
        // Frobenius lies in that. With p odd, this fails just for D ≡ 5 mod 8 and odd v.
        let (p, ring) = (field.characteristic(), PolyRing::new(field.clone()));
        let weber_splits = p.bit(0) && !(discriminant.bit(0) && v.bit(0));
        let request = ClassPolynomial::new(discriminant.clone())
            .invariant(if weber_splits { Invariant::Weber } else { Invariant::J })
            .modulus(p.clone())
            .control(control.clone());
        let request = self.workdir.path.iter().fold(request, ClassPolynomial::workdir);
        let request = self
            .workdir
            .on_warning
            .iter()
            .cloned()
            .fold(request, |request, warn| request.on_warning(move |text| warn(text)));
        let reaches = |size: u64| *discriminant <= -IBig::from(size);
        if self.is_any && reaches(LEAST_SPLIT) || reaches(COMPLEX_DISCRIMINANT + 1) {
            // Modulo a small p, the sums over the cosets may all be multiple roots.
            for may_split in [true, false] {
                let Some(factor) = ClassFactor::new(&request, weber_splits, may_split)? else {
                    break;
                };
                let Some(tower) = factor.tower(field, shard)? else { return Ok(None) };
                let first = tower.first();
                if first.degree() > Some(0) {
                    let second = tower.second(&root::of_split(&ring, first, control)?);
                    return Ok(Some(factor.j(field, &root::of_split(&ring, second, control)?)?));
                }
            }
        } else if reaches(LEAST_LONG) {
            self.workdir.on_warning.iter().for_each(|warn| warn(HINT));
        }
        if let Some((index, count)) = shard {
            return Ok(request.shard(index, count).map(|()| None)?);
        }
        let polynomial = ring.poly(request.compute()?.iter().map(|c| field.reduce(c)).collect());
        let root = root::of_split(&ring, polynomial, control)?;
        request
            .j_of_root(field, &root)?
            .map(Some)
            .ok_or(Error::CheckFailed("a class invariant is 0"))
    }
}
