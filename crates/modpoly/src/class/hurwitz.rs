//! Sums of Hurwitz's class numbers, which count the reduced forms whether primitive or not.

/// Σ weight·6H(D) over `terms` (D, weight) with D descending, where H is Hurwitz's class number.
///
/// The terms share the square roots modulo each 4a, which makes this far quicker than a list of
/// the forms of each.
pub(crate) fn weighted_class_numbers(terms: &[(u32, u64)]) -> u64 {
    let largest = terms.first().map_or(0, |term| term.0);
    // The b in [0, a] with each value of −b² mod 4a, as linked lists with the largest first.
    let (mut heads, mut links, mut sum) = (Vec::new(), Vec::new(), 0);
    for a in 1..=(largest / 3).isqrt() {
        heads.clear();
        heads.resize(4 * a as usize, None);
        links.clear();
        for b in 0..=a {
            links.push(heads[((4 * a * a - b * b) % (4 * a)) as usize].replace(b));
        }
        for &(d, weight) in terms.iter().take_while(|term| term.0 >= 3 * a * a) {
            let mut next = heads[(d % (4 * a)) as usize];
            while let Some(b) = next.filter(|b| d + b * b >= 4 * a * a) {
                sum += weight * sixths(a, b, d + b * b == 4 * a * a);
                next = links[b as usize];
            }
        }
    }
    sum
}

/// Six times the share of the reduced forms (a, ±b, c), where multiples of x² + y² count a half
/// and those of x² + xy + y² a third.
fn sixths(a: u32, b: u32, c_is_a: bool) -> u64 {
    match (c_is_a, b) {
        (true, 0) => 3,
        (true, _) if b == a => 2,
        _ if c_is_a || b == 0 || b == a => 6,
        _ => 12,
    }
}
