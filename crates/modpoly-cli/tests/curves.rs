//! What `count` and `isogeny` say on standard error.

use std::process::Command;

#[test]
fn stages_are_reported_and_a_missing_order_is_asked_for() {
    for (arguments, status, said) in [
        ("count --mod 10007 --curve (12,34,) --verbose", 0, "stage baby and giant steps:"),
        ("isogeny 7 --mod 1009 --curve 12,34 --verbose", 0, "stage isogeny:"),
        (
            "isogeny 3 --mod 2 --field t^4423+t^271+1 --curve 1,0,0,0,t",
            2,
            "order of the curve with --order",
        ),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_modpoly"));
        let output = command.args(arguments.split(' ')).output().unwrap();
        let text = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(status) && text.contains(said), "{arguments}: {text}");
    }
}
