use std::{
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use tempfile::{TempDir, tempdir};

use crate::{answer, modpoly, printed, text};

fn within(directory: &TempDir, arguments: &str) -> Command {
    let mut command = modpoly(arguments);
    command.current_dir(directory);
    command
}

fn checkpoints(workdir: &Path) -> Vec<PathBuf> {
    let files = fs::read_dir(workdir).into_iter().flatten().map(|file| file.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "residues")).collect()
}

#[test]
fn tables_convert_and_verify_through_files_and_pipes() {
    let directory = tempdir().unwrap();
    let run = |arguments| printed(&mut within(&directory, arguments));
    run("compute 11 -o a.bin.gz");
    run("convert a.bin.gz -o b.dbz");
    run("convert b.dbz --mod 1009 --format json -o c");
    assert_eq!(run("convert c --format sutherland"), answer("compute 11 --mod 1009"));
    let report =
        printed(modpoly("verify -").stdin(File::open(directory.path().join("b.dbz")).unwrap()));
    assert!(
        report.contains("level 11, invariant j, over Z") && report.contains("below 2^-1"),
        "{report}"
    );

    let table = answer("compute 11");
    for wrong in
        [table.replace("8184", "8185"), table.replace("[12,0] 1\n", ""), table[..2000].to_owned()]
    {
        fs::write(directory.path().join("wrong"), wrong).unwrap();
        assert_eq!(within(&directory, "verify wrong").output().unwrap().status.code(), Some(1));
    }
}

#[test]
fn an_unwritable_path_fails_before_the_computation() {
    let output = modpoly("compute 211 --verbose -o no/such/directory").output().unwrap();
    let message = text(output.stderr);
    assert_eq!(output.status.code(), Some(1));
    assert!(message.contains("no/such/directory") && !message.contains("stage"), "{message}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child =
        modpoly("compute 53").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), text(output.stderr)), (Some(0), String::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_is_a_failure() {
    assert_eq!(modpoly("compute 13 -o /dev/full").output().unwrap().status.code(), Some(1));
}

#[cfg(unix)]
#[test]
fn a_limit_on_the_size_of_files_is_named_and_leaves_the_earlier_file() {
    for job in [
        "compute 31 -o phi",
        "compute 31 -o new.gz",
        "compute 31 --workdir . -o phi",
        "hilbert -10007 -o phi",
        "compute 31 > ../redirected",
    ] {
        let scratch = tempdir().unwrap();
        let directory = scratch.path().join("output");
        fs::create_dir(&directory).unwrap();
        fs::write(directory.join("phi"), "earlier").unwrap();
        let mut capped = Command::new("sh");
        let script = format!("ulimit -f 1; exec \"$0\" {job}");
        capped.args(["-c", &script, env!("CARGO_BIN_EXE_modpoly")]).current_dir(&directory);
        let output = capped.output().unwrap();
        let message = text(output.stderr);
        assert!(
            output.status.code() == Some(1) && message.contains("ulimit -f"),
            "{job}: {message}"
        );
        // A checkpoint that fits may stay.
        let others = fs::read_dir(&directory).unwrap().count() - checkpoints(&directory).len();
        assert_eq!((fs::read(directory.join("phi")).unwrap(), others), (b"earlier".into(), 1));
    }
}

#[test]
fn of_two_jobs_that_start_together_in_one_directory_one_wins() {
    let (directory, jobs) = (tempdir().unwrap(), ["compute 41", "compute 43"]);
    let start = |job| {
        let mut command = within(&directory, &format!("{job} --workdir work -o phi"));
        command.stderr(Stdio::piped()).spawn().unwrap()
    };
    for _ in ["new", "used"] {
        let outputs = jobs.map(start).map(|child| child.wait_with_output().unwrap());
        let winner = outputs.iter().position(|output| output.status.success()).unwrap();
        let refusal = text(outputs[1 - winner].stderr.clone());
        assert!(
            refusal.contains("another job") && outputs[winner].stderr.is_empty(),
            "{outputs:?}"
        );
        assert_eq!(fs::read_to_string(directory.path().join("phi")).unwrap(), answer(jobs[winner]));
    }
}

#[test]
fn a_killed_run_resumes_past_damage_and_keeps_its_directory_to_itself() {
    let (directory, job) = (tempdir().unwrap(), "compute 73 --workdir work -o phi");
    let (workdir, table) = (directory.path().join("work"), directory.path().join("phi"));
    let expected = answer("compute 73");
    fs::write(&table, "earlier").unwrap();
    let mut child = within(&directory, job).spawn().unwrap();
    while checkpoints(&workdir).len() < 10 && child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(["earlier", &expected].contains(&fs::read_to_string(&table).unwrap().as_str()));

    let victim = &checkpoints(&workdir)[0];
    let mut bytes = fs::read(victim).unwrap();
    bytes[200] ^= 1;
    fs::write(victim, bytes).unwrap();
    let resumed = within(&directory, job).output().unwrap();
    assert!(resumed.status.success() && text(resumed.stderr).contains("damaged"));
    assert_eq!(fs::read_to_string(&table).unwrap(), expected);

    let other = within(&directory, "compute 71 --workdir work").output().unwrap();
    assert!(other.status.code() == Some(2) && text(other.stderr).contains("another job"));
}

#[test]
fn shards_may_overlap_repeat_and_be_missing() {
    let (directory, job) = (tempdir().unwrap(), "compute 47 --workdir work -o phi");
    let start = |shard| within(&directory, job).args(["--shard", shard]).spawn().unwrap();
    for mut child in ["0/3", "2/3", "0/3"].map(start) {
        assert!(child.wait().unwrap().success());
    }
    assert!(!directory.path().join("phi").exists());
    printed(&mut within(&directory, job));
    assert_eq!(fs::read_to_string(directory.path().join("phi")).unwrap(), answer("compute 47"));
}

/// Runs a script in which `$0` is the command, and returns what it leaves in the file `log`.
#[cfg(unix)]
fn logged(script: &str) -> String {
    let (directory, mut shell) = (tempdir().unwrap(), Command::new("sh"));
    printed(shell.args(["-ec", script, env!("CARGO_BIN_EXE_modpoly")]).current_dir(&directory));
    fs::read_to_string(directory.path().join("log")).unwrap()
}

#[cfg(unix)]
#[test]
fn a_descriptor_is_written_where_it_stands() {
    let expected = format!("a\n{}b\n", answer("compute 2"));
    let mut names = vec![("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/3", 3), ("link", 7)];
    if cfg!(target_os = "linux") {
        names.extend([("/proc/self/fd/1", 1), ("/proc/self/fd/5", 5)]);
    }
    for (name, n) in names {
        let run = format!("ln -s /dev/fd/7 link; \"$0\" compute 2 -o {name}; echo b >&{n}");
        assert_eq!(logged(&format!("echo a > log; {{ {run}; }} {n}>> log")), expected, "{name}");
        assert_eq!(logged(&format!("{{ echo a >&{n}; {run}; }} {n}> log")), expected, "{name}");
    }
    let refused =
        logged("echo a > in; ! \"$0\" compute 2 -o /dev/stdin < in 2> log; cat in >> log");
    assert!(refused.ends_with("not open for writing\na\n"), "{refused}");
}

#[cfg(unix)]
#[test]
fn pipes_and_devices_are_written_directly() {
    for script in [
        "\"$0\" compute 2 -o /dev/stdout | cat > log",
        "mkfifo pipe; cat pipe > log & \"$0\" compute 2 -o pipe; wait; test -p pipe",
    ] {
        assert_eq!(logged(script), answer("compute 2"));
    }
    assert_eq!(answer("compute 2 -o /dev/null"), "");
}

#[test]
fn a_suffix_is_honoured_or_refused_before_the_computation() {
    let directory = tempdir().unwrap();
    for (write, read) in [
        ("compute 5 -o t.bin.xz", "convert t.bin.xz"),
        ("compute 5 -o t.txt.zst", "convert t.txt.zst"),
    ] {
        printed(&mut within(&directory, write));
        assert_eq!(printed(&mut within(&directory, read)), answer("compute 5"));
    }
    let output = within(&directory, "compute 211 --verbose -o t.zip").output().unwrap();
    let message = text(output.stderr);
    assert!(output.status.code() == Some(2) && !message.contains("stage"), "{message}");
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 2);
}
