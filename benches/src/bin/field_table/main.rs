//! Prints ff-ext's speed targets as Markdown, beside PARI and other crates.
//!
//! Fails if the answers differ. A missed target is marked in the table and is not a failure.

mod powers;
mod products;
mod slices;
mod timing;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    powers::table()?;
    products::table()?;
    slices::table()
}
