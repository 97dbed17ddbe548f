//! Measures the thresholds and costs of every crate, for each back end that this CPU has, on one
//! thread. `cargo xtask tune` runs it.

use std::error::Error;

use ff_ext::simd::{InstructionSet, limit};

type Measure = fn() -> Result<String, Box<dyn Error>>;

fn main() -> Result<(), Box<dyn Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let crates: [(&str, Measure); 4] = [
        ("ff-ext/src/tuning.rs", || Ok(ff_ext::tune::measure())),
        ("ec-weierstrass/src/count/tuning.rs", || Ok(ec_weierstrass::tune::measure())),
        ("modpoly/src/job/tuning.rs", || Ok(modpoly::tune::measure()?)),
        ("ec-count/src/tuning.rs", || Ok(ec_count::tune::measure()?)),
    ];
    for (file, measure) in crates {
        println!("crates/{file}");
        for &set in InstructionSet::ALL.iter().filter(|set| set.is_available()) {
            limit(set);
            println!("    // {set}\n    {},", measure()?);
        }
    }
    Ok(())
}
