//! Pseudorandom curves, written so that both the command and gp read them.

use crate::{Result, shell::digest};

/// A finite field.
#[derive(Clone, Copy)]
pub(in crate::bench) struct Field {
    pub(super) p: &'static str,
    /// At least the size of p.
    bits: usize,
    /// The polynomial in t of an extension.
    pub(super) polynomial: Option<&'static str>,
    degree: usize,
}

impl Field {
    pub(in crate::bench) const fn prime(p: &'static str, bits: usize) -> Self {
        Self { p, bits, polynomial: None, degree: 1 }
    }

    pub(in crate::bench) const fn extended(self, polynomial: &'static str, degree: usize) -> Self {
        Self { polynomial: Some(polynomial), degree, ..self }
    }

    /// The curve with this number, which is the same in every run.
    pub(in crate::bench) fn curve(&self, number: usize) -> Result<String> {
        let (a, b) = (self.element(2 * number)?, self.element(2 * number + 1)?);
        Ok(match self.p {
            "2" => format!("1,{a},0,0,{b}"),
            "3" => format!("0,{a},0,0,{b}"),
            _ => format!("{a},{b}"),
        })
    }

    fn element(&self, number: usize) -> Result<String> {
        let width = self.bits / 4 + 2;
        let mut digits = String::new();
        while digits.len() < width * self.degree {
            digits += &digest(format!("{} {number} {}", self.p, digits.len()).as_bytes())?.0;
        }
        let term = |power: usize| match (power, &digits[power * width..][..width]) {
            // In a binary field hex would stand for a polynomial, which gp does not know.
            (_, digits) if self.p == "2" => {
                format!(
                    "{}*t^{power}",
                    u8::from(digits.ends_with(['1', '3', '5', '7', '9', 'b', 'd', 'f']))
                )
            }
            (0, coefficient) => format!("0x{coefficient}"),
            (_, coefficient) => format!("0x{coefficient}*t^{power}"),
        };
        Ok((0..self.degree).map(term).collect::<Vec<_>>().join("+"))
    }

    /// The command's options for a curve.
    pub(in crate::bench) fn options(&self, curve: &str) -> String {
        let field = self.polynomial.map_or(String::new(), |text| format!(" --field {text}"));
        format!("--mod {}{field} --curve {curve}", self.p)
    }

    /// Statements after which `ellinit(C, D)` is the curve.
    pub(super) fn in_gp(&self, curve: &str) -> String {
        let field = match self.polynomial {
            Some(text) => format!("D = t = ffgen(Mod(1, {}) * ({text}), 't)", self.p),
            None => format!("D = {}", self.p),
        };
        format!("{field}; C = [{curve}]")
    }
}
