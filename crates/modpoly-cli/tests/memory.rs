//! Under `ulimit`, the command runs or says how much memory it needs.
#![cfg(target_os = "linux")]

use std::process::{Command, Output};

/// Runs the command under `ulimit -v` or `-d`.
fn capped(kind: char, megabytes: u64, arguments: &str) -> Output {
    let script = format!("ulimit -{kind} {}; exec \"$0\" {arguments}", megabytes << 10);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_modpoly")]);
    shell.env_remove("RUST_MIN_STACK").env_remove("MIMALLOC_ARENA_RESERVE").output().unwrap()
}

/// The megabytes that a refusal asks for.
fn need(output: &Output) -> u64 {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(2), "{message}");
    let (before, _) = message.split_once(" MB of memory").expect(&message);
    before.rsplit(' ').next().unwrap().parse().unwrap()
}

#[test]
fn the_allocator_leaves_room_for_the_threads() {
    for (kind, megabytes) in [('v', 1074), ('v', 1100), ('v', 300), ('d', 1050), ('v', 2100)] {
        let output = capped(kind, megabytes, "compute 2 --threads 32");
        assert!(output.status.success(), "-{kind} {megabytes}: {output:?}");
        assert!(String::from_utf8_lossy(&output.stdout).contains("-157464000000000"));
    }
}

#[test]
fn a_job_that_only_just_exceeds_the_limit_is_refused() {
    assert!(need(&capped('v', 290, "compute 401 --threads 1")) > 290);
    assert!(need(&capped('v', 97, "compute 251 --threads 1")) > 97);
    assert!(need(&capped('v', 500, "compute 2 --threads 500")) > 1000);
}

#[test]
fn the_memory_that_refusals_ask_for_is_enough() {
    for job in ["compute 31", "compute 6", "hilbert -1003", "graph 2 --mod 1009"] {
        let expected = capped('v', 1 << 20, &format!("{job} --threads 1")).stdout;
        for (kind, least, threads) in [('v', 60, 1), ('v', 60, 12), ('d', 15, 3)] {
            let (job, mut megabytes) = (format!("{job} --threads {threads}"), least);
            let output = loop {
                let output = capped(kind, megabytes, &job);
                if output.status.success() {
                    break output;
                }
                assert!((megabytes + 1..500).contains(&need(&output)), "{job}: {output:?}");
                megabytes = need(&output);
            };
            assert!(!expected.is_empty() && output.stdout == expected, "{job}");
        }
    }
}

#[test]
fn an_abort_under_a_limit_becomes_status_1() {
    // The command has passed its start once it reports, and then waits for its input.
    let script = r#"ulimit -v 500000; exec "$0" verify /dev/stdin --verbose --threads 1"#;
    let mut child = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_modpoly")])
        .stdin(std::process::Stdio::piped())
        .stderr(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let _open_input = child.stdin.take();
    std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
    let kill = format!("kill -ABRT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(1));
}
