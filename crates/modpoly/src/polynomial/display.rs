//! Polynomials as expressions in X and Y.

use std::fmt::{self, Debug, Display, Formatter};

use ff_ext::{IBig, text};

use super::{Derivative, ModularPolynomial};

pub(super) fn term((i, j, coefficient): (usize, usize, IBig)) -> String {
    let (mut text, mut times) = match i8::try_from(&coefficient) {
        Ok(1) if (i, j) != (0, 0) => (String::new(), ""),
        Ok(-1) if (i, j) != (0, 0) => ("-".to_owned(), ""),
        _ => (coefficient.to_string(), "*"),
    };
    for (letter, exponent) in [('X', i), ('Y', j)] {
        text += &match exponent {
            0 => continue,
            1 => format!("{times}{letter}"),
            _ => format!("{times}{letter}^{exponent}"),
        };
        times = "*";
    }
    text
}

impl Display for Derivative<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        text::write_sum(f, self.terms().count(), &mut self.terms().map(term))
    }
}

impl Display for ModularPolynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.derivative(0, 0), f)
    }
}

/// Leaves out the coefficients, which can run to gigabytes.
impl Debug for ModularPolynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("ModularPolynomial")
            .field("level", &self.level())
            .field("invariant", &self.invariant())
            .field("modulus", &self.modulus)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Invariant, polynomial::Layout};

    #[test]
    fn a_long_polynomial_is_bracketed_by_hundreds() {
        let layout = Layout::new(53, Invariant::J).unwrap();
        let table = vec![IBig::NEG_ONE; layout.len()];
        let phi = ModularPolynomial::from_table(layout, None, table);
        let text = phi.to_string();
        let lengths: Vec<_> = text.split(") + (").map(|group| group.matches('-').count()).collect();
        assert_eq!((lengths[0], lengths.iter().sum()), (100, phi.terms().count()));
        assert!(text.starts_with("(-X^54") && text.ends_with(" - Y - 1)"));
    }
}
