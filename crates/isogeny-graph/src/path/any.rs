//! A path of any degree.

use dashu_int::{UBig, ops::BitTest};
use ec_weierstrass::{Curve, Factoring};
use ff_ext::{Arithmetic, Field, Gf, GfElem, Prime, Ring, control::Control};

use super::{Step, meeting::Meeting};
use crate::{
    Error,
    frobenius::Frobenius,
    limits,
    neighbours::Atlas,
    ring::{Index, SMALL_PRIME},
    slopes::slopes,
    supersingular::rational_levels,
};

const DISCRIMINANT: &str =
    "size in bits of the discriminant, for a path whose degree is not given,";

pub(super) fn path(
    atlas: &Atlas,
    ends: [&GfElem; 2],
    factoring: &Factoring,
    control: &Control,
) -> Result<Option<Vec<Step>>, Error> {
    let field = &atlas.field;
    if ends[0] == ends[1] {
        return Ok(Some(Vec::new()));
    }
    let [first, second] =
        ends.map(|j| Curve::from_j(field.clone(), j).is_supersingular_with(control));
    match (first?, second?) {
        (true, true) => supersingular(atlas, ends, control).map(Some),
        (false, false) => {
            let [first, second] = ends.map(|j| Frobenius::of_j(field, j, control));
            let second = second?;
            let shared = first?.into_iter().find(|frobenius| second.contains(frobenius));
            let index =
                shared.map(|frobenius| Index::new(frobenius, factoring, control)).transpose()?;
            index.map(|index| ordinary(atlas, ends, &index, control)).transpose()
        }
        _ => Ok(None),
    }
}

/// Both curves climb to the same endomorphism ring, and meet in its class group (Galbraith, Hess and
/// Smart, "Extending the GHS Weil descent attack", section 3).
fn ordinary(
    atlas: &Atlas,
    ends: [&GfElem; 2],
    index: &Index,
    control: &Control,
) -> Result<Vec<Step>, Error> {
    let maximal = index.whole()?;
    Error::within(DISCRIMINANT, maximal.abs().bit_len(), limits::PATH_DISCRIMINANT_BITS)?;
    let [first, second] = ends.map(|j| index.conductor(atlas, j, control)?.exact());
    let (conductors, mut shared, mut climbs) = ([first?, second?], UBig::ONE, Vec::new());
    for (prime, _) in &index.primes {
        let depths = conductors.clone().map(|mut conductor| conductor.remove(prime).unwrap_or(0));
        if depths[0] == depths[1] && *prime > SMALL_PRIME.into() {
            shared *= prime.pow(depths[0]);
        } else {
            let what = "prime at which the conductors differ, which is the degree of a step,";
            climbs
                .push((Error::within(what, prime, limits::CLIMBED_PRIME as usize)? as u64, depths));
        }
    }
    let bits = maximal.suborder(&shared)?.abs().bit_len();
    Error::within(DISCRIMINANT, bits, limits::PATH_DISCRIMINANT_BITS)?;

    let (mut tops, mut up, mut down) = (ends.map(Clone::clone), Vec::new(), Vec::new());
    for (level, depths) in climbs {
        let graph = atlas.at(level);
        let slopes = slopes(&graph, &index.frobenius, control);
        for j in slopes.ascent(&tops[0], depths[0])? {
            up.push((level, j.clone()));
            tops[0] = j;
        }
        for j in slopes.ascent(&tops[1], depths[1])? {
            down.push((level, std::mem::replace(&mut tops[1], j)));
        }
    }
    if tops[0] != tops[1] {
        // The class number is about √|D|/2.
        let bits = (bits / 2).saturating_sub(1);
        let meeting = Meeting::new(atlas, tops.each_ref(), bits, &|_, roots| Ok(roots), control)?;
        up.extend(meeting.in_class_group(bits, &mut index.frobenius.horizontal_primes())?);
    }
    up.extend(down.into_iter().rev());
    Ok(up)
}

fn supersingular(atlas: &Atlas, ends: [&GfElem; 2], control: &Control) -> Result<Vec<Step>, Error> {
    let (field, p) = (&atlas.field, atlas.field.characteristic());
    let is_small = p.bit_len() <= 20 && field.degree().is_multiple_of(2);
    if is_small || ends.iter().any(|j| field.frobenius(j, 1) != **j) {
        // There are p/12 vertices.
        let bits = p.bit_len().saturating_sub(4);
        return Meeting::new(atlas, ends, bits, &|_, roots| Ok(roots), control)?.in_expander();
    }
    // Those in F_p are only about √p (Delfs and Galbraith, "Computing isogenies between supersingular
    // elliptic curves over F_p").
    Error::within(DISCRIMINANT, p.bit_len(), limits::PATH_DISCRIMINANT_BITS)?;
    let atlas = Atlas::new(&Gf::prime(&Prime::characteristic_of(field)));
    let (base, bits) = (&atlas.field, p.bit_len() / 2);
    let (ends, special) = (ends.map(|j| base.from_index(&field.index(j))), base.int(1728));
    // Frobenius swaps the kernels that are not rational in pairs, so it keeps one of an odd number. At
    // 1728 the automorphisms double each number, and the two twists have different neighbours.
    let rational = |j: &GfElem, roots: Vec<GfElem>| {
        let unit = if *j == special { 2 } else { 1 };
        let odd = roots.chunk_by(|a, b| a == b).filter(|same| same.len() / unit % 2 == 1);
        Ok(odd.map(|same| same[0].clone()).filter(|j| *j != special || ends.contains(j)).collect())
    };
    let meeting = Meeting::new(&atlas, ends.each_ref(), bits, &rational, control)?;
    let steps = meeting.in_class_group(bits, &mut rational_levels(p))?;
    Ok(steps.iter().map(|(level, j)| (*level, field.from_index(&base.index(j)))).collect())
}
