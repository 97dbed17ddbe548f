//! Shards of the lift and of one value.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use ff_ext::simd::InstructionSet;

use super::{answer, modpoly, printed, text};

fn within(directory: &Path, arguments: &str) -> Command {
    let mut command = modpoly(arguments);
    command.arg("--workdir").arg(directory);
    command
}

fn files(directory: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths.filter(|path| path.extension().unwrap() == extension).collect();
    paths.sort();
    paths
}

fn flip_a_late_byte(path: &Path) {
    let mut bytes = fs::read(path).unwrap();
    let place = bytes.len() - 60;
    bytes[place] ^= 1;
    fs::write(path, bytes).unwrap();
}

#[test]
fn the_merge_of_a_whole_lift_needs_no_residue() {
    for format in ["sutherland", "bin"] {
        let (directory, job) =
            (tempfile::tempdir().unwrap(), format!("compute 37 --format {format}"));
        for step in ["--shard 0/2", "--lift 2/3", "--lift 0/3", "--lift 1/3"] {
            assert_eq!(printed(&mut within(directory.path(), &format!("{job} {step}"))), "");
        }
        files(directory.path(), "residues").iter().for_each(|path| fs::remove_file(path).unwrap());
        let merged = within(directory.path(), &job).output().unwrap();
        assert_eq!(merged.stdout, modpoly(&job).output().unwrap().stdout);
        assert!(merged.stderr.is_empty() && files(directory.path(), "residues").is_empty());
    }
}

#[test]
fn the_merge_mends_what_is_missing_or_damaged() {
    let (scratch, expected) = (tempfile::tempdir().unwrap(), answer("compute 37"));
    let directory = scratch.path();
    let run = |step: &str| {
        let output = within(directory, format!("compute 37 {step}").trim()).output().unwrap();
        assert!(output.status.success());
        (text(output.stdout), text(output.stderr))
    };
    run("--shard 0/1");
    flip_a_late_byte(&files(directory, "residues")[3]);
    let warnings = ["--lift 0/2", "--lift 1/2"].map(|step| run(step).1).concat();
    assert!(warnings.contains("is damaged"), "{warnings}");

    flip_a_late_byte(&files(directory, "lifted")[7]);
    let (table, warnings) = run("");
    assert!(table == expected && warnings.lines().count() == 1, "{warnings}");
    fs::remove_file(&files(directory, "lifted")[0]).unwrap();
    assert!(run("").0 == expected && run("--seed 5").0 == expected);
}

#[test]
fn shards_of_a_value_leave_the_merge_no_prime() {
    for job in [
        "eval 307 --invariant weber --mod 1009 --at 2",
        "eval 307 --mod 1009 --at 5 --roots",
        "eval 53 --mod 2^127-1 --at 5",
        "eval 11 --at 1/3",
    ] {
        let scratch = tempfile::tempdir().unwrap();
        let directory = scratch.path();
        for share in ["0/2", "1/2"] {
            assert_eq!(printed(&mut within(directory, &format!("{job} --shard {share}"))), "");
        }
        let checkpoints = files(directory, "residues");
        assert_eq!(printed(&mut within(directory, job)), answer(job));
        assert!(!checkpoints.is_empty() && checkpoints == files(directory, "residues"), "{job}");
        let other = format!("{job} --at 3");
        assert_eq!(printed(&mut within(directory, &other)), answer(&other));
    }
}

#[test]
fn checkpoints_are_the_same_on_every_instruction_set_and_resume_on_the_next() {
    let sets: Vec<_> = InstructionSet::ALL.iter().filter(|set| set.is_available()).collect();
    for job in ["compute 37", "compute 13 --method crt", "compute 6"] {
        let mut outcomes = Vec::new();
        for (first, second) in sets.iter().zip(sets.iter().cycle().skip(1)) {
            let scratch = tempfile::tempdir().unwrap();
            let run = |set: &InstructionSet, arguments: &str| {
                printed(within(scratch.path(), arguments).env("MODPOLY_SIMD", set.to_string()))
            };
            run(first, &format!("{job} --shard 0/2"));
            assert!(!files(scratch.path(), "residues").is_empty(), "{job}");
            // A checkpoint that was not accepted would draw a warning.
            let table = run(second, job);
            let paths = files(scratch.path(), "residues");
            let contents: Vec<_> = paths.iter().map(|path| fs::read(path).unwrap()).collect();
            outcomes.push((table, contents));
        }
        assert_eq!(outcomes[0].0, answer(job));
        assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{job}");
    }
}

#[test]
fn class_polynomials_shard_and_mend() {
    for job in [
        "hilbert -100191 --mod 2^127-1",
        "hilbert -20063 --invariant gamma2",
        "cm -10000019 --any --mod (2^40+116)^2+10000019",
    ] {
        let (scratch, expected) = (tempfile::tempdir().unwrap(), answer(job));
        let directory = scratch.path();
        for share in ["0/2", "1/2"] {
            assert_eq!(printed(&mut within(directory, &format!("{job} --shard {share}"))), "");
        }
        let checkpoints = files(directory, "residues");
        assert_eq!(printed(&mut within(directory, job)), expected);
        assert_eq!(checkpoints, files(directory, "residues"), "{job}");

        flip_a_late_byte(&checkpoints[0]);
        let output = within(directory, job).output().unwrap();
        assert!(text(output.stdout) == expected && text(output.stderr).contains("is damaged"));
        let foreign = within(directory, "hilbert -10007 --mod 101").output().unwrap();
        assert_eq!(foreign.status.code(), Some(2));
    }
}

/// A change to the choice of primes, invariant or subgroup would leave these unused.
#[test]
fn sums_of_version_1_are_read() {
    for (name, job) in
        [("hilbert", "hilbert -5711 --mod 1009"), ("cm", "cm -100191 --mod 100207 --any")]
    {
        let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored").join(name);
        let (directory, file) =
            (tempfile::tempdir().unwrap(), files(&stored, "residues").remove(0));
        fs::copy(&file, directory.path().join(file.file_name().unwrap())).unwrap();
        assert_eq!(printed(&mut within(directory.path(), job)), answer(job));
        assert_eq!(files(directory.path(), "residues").len(), 1, "{job}");
    }
}
