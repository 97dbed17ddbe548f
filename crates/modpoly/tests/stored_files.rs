//! Files written with each version of our formats must open in every later release.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    path::PathBuf,
    time::{Duration, SystemTime},
};

use modpoly::{Invariant, Job, UBig, io::Reader};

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

#[test]
fn checkpoints_of_version_1_are_resumed_and_none_is_redone() {
    let directory = tempfile::tempdir().unwrap();
    // A checkpoint that is written again has the same name and bytes, but a new date.
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    for file in fs::read_dir(stored("v1-workdir-5")).unwrap().map(Result::unwrap) {
        let copy = directory.path().join(file.file_name());
        fs::write(&copy, fs::read(file.path()).unwrap()).unwrap();
        File::options().write(true).open(copy).unwrap().set_modified(long_ago).unwrap();
    }
    let dates = || -> BTreeMap<_, _> {
        let files = fs::read_dir(&directory).unwrap().map(Result::unwrap);
        files.map(|file| (file.path(), file.metadata().unwrap().modified().unwrap())).collect()
    };
    let before = dates();
    let job = Job::new(5).method(modpoly::Method::Descent).workdir(&directory);
    let job = job.on_warning(|text| panic!("{text}"));
    assert_eq!(job.compute().unwrap(), modpoly::compute(5).unwrap());
    assert_eq!(dates(), before);

    // The dates do show a checkpoint that is redone, and no other.
    let (lost, _) = before.first_key_value().unwrap();
    fs::remove_file(lost).unwrap();
    job.compute().unwrap();
    let redone: Vec<_> =
        dates().into_iter().filter(|(_, date)| *date != long_ago).map(|(path, _)| path).collect();
    assert_eq!(redone, std::slice::from_ref(lost));
}
