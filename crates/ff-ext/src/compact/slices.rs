//! Arithmetic on whole slices, as erasure codes need it.

use alloc::vec::Vec;

use super::{Gf256, Gf65536};
use crate::{
    Error,
    simd::{Mapper, Update, Word, add_bytes},
};

/// About how many entries of a matrix are prepared at a time, in whole groups of four rows.
const ENTRIES: usize = 1024;

fn check_length(expected: usize, found: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::WrongLength { expected, found }) }
}

macro_rules! slices {
    ($field:ident, $word:ident, $bytes:literal) => {
        /// Arithmetic on slices of any length and alignment. On x86-64 it uses GFNI with AVX-512
        /// or AVX2, or else AVX2 alone, and on ARM it uses NEON, as the CPU and
        /// [`simd::limit`](crate::simd::limit) allow. A call that fails writes nothing.
        impl $field {
            /// `sum[k] += terms[k]` for every k.
            ///
            /// # Errors
            /// If the lengths differ.
            pub fn add_slice(&self, sum: &mut [$word], terms: &[$word]) -> Result<(), Error> {
                check_length(sum.len(), terms.len())?;
                let (sum, terms) = (Word::bytes_mut(sum), Word::bytes(terms));
                add_bytes(sum.as_flattened_mut(), terms.as_flattened());
                Ok(())
            }

            /// `values[k] *= factor` for every k.
            pub fn scale_slice(&self, values: &mut [$word], factor: $word) {
                self.update(values, factor, Update::InPlace);
            }

            /// `product[k] = factor · values[k]` for every k.
            ///
            /// # Errors
            /// If the lengths differ.
            pub fn mul_slice(
                &self,
                product: &mut [$word],
                factor: $word,
                values: &[$word],
            ) -> Result<(), Error> {
                check_length(product.len(), values.len())?;
                self.update(product, factor, Update::Set(Word::bytes(values)));
                Ok(())
            }

            /// `sum[k] += factor · values[k]` for every k.
            ///
            /// # Errors
            /// If the lengths differ.
            pub fn mul_add_slice(
                &self,
                sum: &mut [$word],
                factor: $word,
                values: &[$word],
            ) -> Result<(), Error> {
                check_length(sum.len(), values.len())?;
                self.update(sum, factor, Update::Add(Word::bytes(values)));
                Ok(())
            }

            /// `outputs[i] = Σⱼ mᵢⱼ · inputs[j]`, for a `matrix` listed row after row.
            ///
            /// This encodes or repairs the shards of a linear code, in fewer passes over memory
            /// than [`mul_add_slice`](Self::mul_add_slice) for each entry takes.
            ///
            /// # Errors
            /// If the shards differ in length, or the matrix does not have one entry for each
            /// pair of an output and an input.
            pub fn mul_shards(
                &self,
                outputs: &mut [impl AsMut<[$word]>],
                matrix: &[$word],
                inputs: &[impl AsRef<[$word]>],
            ) -> Result<(), Error> {
                let mut outputs: Vec<_> =
                    outputs.iter_mut().map(|shard| Word::bytes_mut(shard.as_mut())).collect();
                let inputs: Vec<_> =
                    inputs.iter().map(|shard| Word::bytes(shard.as_ref())).collect();
                self.combine(&mut outputs, matrix, &inputs)
            }

            fn update(&self, target: &mut [$word], factor: $word, update: Update<'_, $bytes>) {
                let map = self.shared.multipliers.by(factor.into());
                Mapper::detect().apply(Word::bytes_mut(target), &map, update);
            }

            fn combine(
                &self,
                outputs: &mut [&mut [[u8; $bytes]]],
                matrix: &[$word],
                inputs: &[&[[u8; $bytes]]],
            ) -> Result<(), Error> {
                let width = inputs.len();
                check_length(outputs.len().saturating_mul(width), matrix.len())?;
                let mut lengths =
                    inputs.iter().map(|x| x.len()).chain(outputs.iter().map(|y| y.len()));
                let expected = lengths.next().unwrap_or(0);
                lengths.try_for_each(|found| check_length(expected, found))?;
                let rows = (ENTRIES / width.max(1) + 1).next_multiple_of(4);
                for (k, outputs) in outputs.chunks_mut(rows).enumerate() {
                    let entries = matrix[k * rows * width..][..outputs.len() * width].iter();
                    let maps: Vec<_> =
                        entries.map(|&entry| self.shared.multipliers.by(entry.into())).collect();
                    Mapper::detect().combine(outputs, &maps, inputs);
                }
                Ok(())
            }
        }
    };
}

slices!(Gf256, u8, 1);
slices!(Gf65536, u16, 2);
