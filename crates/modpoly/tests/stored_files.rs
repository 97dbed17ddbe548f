//! Files written with each version of our formats must open in every later release.

use std::{
    collections::BTreeMap,
    fmt::Debug,
    fs::{self, File},
    path::PathBuf,
    time::{Duration, SystemTime},
};

use modpoly::{
    Invariant, Job, Method, UBig,
    ff_ext::{Gf, Prime, Ring},
    io::{Format, Reader},
};

fn stored(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "stored", name].iter().collect()
}

#[test]
fn tables_of_version_1_open() {
    for (name, job) in [
        ("v1-j-5.bin", Job::new(5)),
        ("v1-j-5.json", Job::new(5)),
        ("v1-j-13-mod-13.bin", Job::new(13).modulus(13u8)),
        ("v1-weber-23-mod.bin", Job::new(23).invariant(Invariant::Weber).modulus(UBig::ONE << 64)),
        ("v1-gamma2-7-mod-101.json", Job::new(7).invariant(Invariant::Gamma2).modulus(101u8)),
    ] {
        assert_eq!(
            Reader::new().read_file(stored(name)).unwrap(),
            job.compute().unwrap(),
            "{name}"
        );
    }
}

/// Runs `work` in a copy of a stored work directory. It must take every file as it is, and write none.
fn resumes<T: PartialEq + Debug>(name: &str, job: Job, work: impl Fn(&Job) -> T) {
    let directory = tempfile::tempdir().unwrap();
    // A checkpoint that is written again has the same name and bytes, but a new date.
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    for file in fs::read_dir(stored(name)).unwrap().map(Result::unwrap) {
        let copy = directory.path().join(file.file_name());
        fs::write(&copy, fs::read(file.path()).unwrap()).unwrap();
        File::options().write(true).open(copy).unwrap().set_modified(long_ago).unwrap();
    }
    let dates = || -> BTreeMap<_, _> {
        let files = fs::read_dir(&directory).unwrap().map(Result::unwrap);
        files.map(|file| (file.path(), file.metadata().unwrap().modified().unwrap())).collect()
    };
    let (before, expected) = (dates(), work(&job));
    let job = job.workdir(&directory).on_warning(|text| panic!("{text}"));
    assert_eq!(work(&job), expected, "{name}");
    assert_eq!(dates(), before, "{name}");

    // The dates do show work that is redone: a lost checkpoint alone, or the primes of a lost piece.
    let (lost, _) = before.first_key_value().unwrap();
    fs::remove_file(lost).unwrap();
    assert_eq!(work(&job), expected, "{name}");
    let redone: Vec<_> =
        dates().into_iter().filter(|(_, date)| *date != long_ago).map(|(path, _)| path).collect();
    if lost.extension().unwrap() == "residues" {
        assert_eq!(redone, std::slice::from_ref(lost), "{name}");
    } else {
        assert!(!redone.is_empty(), "{name}");
    }
}

#[test]
fn checkpoints_of_version_1_are_resumed_and_none_is_redone() {
    resumes("v1-workdir-5", Job::new(5).method(Method::Descent), |job| job.compute().unwrap());
}

/// No residues are stored beside them, so lifting anew would leave checkpoints.
#[test]
fn lifted_pieces_of_version_1_are_joined_without_a_prime() {
    for (radix, format) in [("binary", Format::Bin), ("decimal", Format::Sutherland)] {
        resumes(&format!("v1-lifted-5-{radix}"), Job::new(5), |job| {
            let mut bytes = Vec::new();
            job.write(&mut bytes, format).unwrap();
            bytes
        });
    }
}

#[test]
fn checkpoints_of_a_value_of_version_1_are_resumed_and_none_is_redone() {
    let field = Gf::prime(&Prime::new(1009u16).unwrap());
    for (invariant, x) in [(Invariant::Weber, "2"), (Invariant::J, "5")] {
        let (job, x) = (Job::new(307).invariant(invariant), field.parse(x).unwrap());
        resumes(&format!("v1-value-{invariant}-307"), job, |job| job.evaluate(&field, &x).unwrap());
    }
}
