//! The command as its users run it. Digests and values are PARI's and Kohel's.

mod answers;
mod cm;
mod counting;
mod design;
mod files;
mod functions;
mod isogenies;
mod labels;
mod refusals;
mod shards;
mod typed;
mod walks;

use std::process::{Command, Output, Stdio};

/// The command with these arguments, which are separated by spaces.
fn modpoly(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_modpoly"));
    command.args(arguments.split(' ')).env_remove("MODPOLY_SIMD").stdin(Stdio::null());
    command
}

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

/// What a command prints, provided that it succeeds and has nothing else to say.
fn printed(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert_eq!((status.code(), text(stderr).as_str()), (Some(0), ""), "{command:?}");
    text(stdout)
}

fn answer(arguments: &str) -> String {
    printed(&mut modpoly(arguments))
}
