//! Checks of a finished polynomial that share nothing with the way it was made.

#[cfg(test)]
mod tests;
mod witness;

pub(crate) use witness::Witness;
