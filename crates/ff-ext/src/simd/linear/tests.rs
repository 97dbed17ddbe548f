//! Every set of kernels against the definition, with random maps.

use alloc::{vec, vec::Vec};
use core::array::from_fn;

use rand_core::Rng;

use super::{Kind, LinearMap, Mapper, Update};

fn mappers() -> Vec<Mapper> {
    #[allow(unused_mut, reason = "some targets have no vector code")]
    let mut found = vec![Mapper(Kind::Portable)];
    #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
    found.extend(super::instructions::Instructions::available().map(Kind::Vector).map(Mapper));
    found
}

fn draw<const N: usize>(count: usize, rng: &mut impl Rng) -> Vec<[u8; N]> {
    let mut words = vec![[0; N]; count];
    rng.fill_bytes(words.as_flattened_mut());
    words
}

fn add<const N: usize>(a: [u8; N], b: [u8; N]) -> [u8; N] {
    from_fn(|i| a[i] ^ b[i])
}

/// The sum of the columns that the bits of `x` choose.
fn image<const N: usize>(columns: &[[u8; N]], x: [u8; N]) -> [u8; N] {
    (0..8 * N).filter(|k| x[k / 8] >> (k % 8) & 1 == 1).map(|k| columns[k]).fold([0; N], add)
}

fn check_updates<const N: usize>() {
    let rng = &mut crate::integer::fixed_rng();
    let columns = draw::<N>(8 * N, rng);
    let map = LinearMap::new(&|x| image(&columns, x));
    let (source, before) = (draw::<N>(2300, rng), draw::<N>(2300, rng));
    let images: Vec<_> = source.iter().map(|&x| image(&columns, x)).collect();
    let sums: Vec<_> = images.iter().zip(&before).map(|(&x, &y)| add(x, y)).collect();
    // Every short length, and a long one at every alignment; the words around must not change.
    let short = (0..=260).map(|length| (length % 7, length));
    let long = (0..=64).map(|offset| (offset, 2048 / N - 1 + offset % 3));
    for (offset, length) in short.chain(long) {
        let range = offset..offset + length;
        let shifted = [&source[..offset % 5], &source[range.clone()]].concat();
        let x = &shifted[offset % 5..];
        for (update, start, end) in [
            (Update::InPlace, &source, &images),
            (Update::Set(x), &before, &images),
            (Update::Add(x), &before, &sums),
        ] {
            let mut expected = start.clone();
            expected[range.clone()].copy_from_slice(&end[range.clone()]);
            for mapper in mappers() {
                let mut target = start.clone();
                mapper.apply(&mut target[range.clone()], &map, update);
                assert!(target == expected, "{mapper:?} on {range:?}");
            }
        }
    }
}

fn check_combinations<const N: usize>() {
    let rng = &mut crate::integer::fixed_rng();
    let short = [0, 1, 31, 32, 33, 63, 64, 65, 127, 128, 129, 300].map(|length| (5, 3, length));
    let others = [(0, 2, 70), (2, 0, 70), (9, 1, 2048), (3, 2, 2049), (4, 1, (1 << 14) + 200)];
    for (offset, (rows, width, length)) in short.into_iter().chain(others).enumerate() {
        let columns: Vec<_> = (0..rows * width).map(|_| draw::<N>(8 * N, rng)).collect();
        let maps: Vec<_> = columns.iter().map(|c| LinearMap::new(&|x| image(c, x))).collect();
        let sources: Vec<_> = (0..width).map(|_| draw::<N>(offset + length, rng)).collect();
        let before: Vec<_> = (0..rows).map(|_| draw::<N>(offset + length + 130, rng)).collect();
        let (mut expected, range) = (before.clone(), offset..offset + length);
        for (i, row) in expected.iter_mut().enumerate() {
            for k in range.clone() {
                let terms = (0..width).map(|j| image(&columns[i * width + j], sources[j][k]));
                row[k] = terms.fold([0; N], add);
            }
        }
        let sources: Vec<_> = sources.iter().map(|source| &source[offset..]).collect();
        for mapper in mappers() {
            let mut found = before.clone();
            let mut targets: Vec<_> = found.iter_mut().map(|row| &mut row[range.clone()]).collect();
            mapper.combine(&mut targets, &maps, &sources);
            assert!(found == expected, "{mapper:?} on {rows} × {width} × {length}");
        }
    }
}

#[test]
fn updates_follow_the_definition_at_all_lengths_and_alignments() {
    check_updates::<1>();
    check_updates::<2>();
}

#[test]
fn combinations_follow_the_definition_in_all_shapes() {
    check_combinations::<1>();
    check_combinations::<2>();
}
