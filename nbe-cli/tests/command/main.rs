//! The command, as a shell and a terminal see it.

mod faults;
#[cfg(unix)]
mod terminal;

use std::io::Write;
use std::process::{Command, Stdio};

const NBE: &str = env!("CARGO_BIN_EXE_nbe");
const TOWER: &str = "let two = λs z. s (s z) in two two two two two not true";

/// The exit status, stdout and stderr.
fn nbe(arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut child = Command::new(NBE)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

#[test]
fn the_transcripts_of_the_manual() {
    trycmd::TestCases::new()
        .case("../docs/command.md")
        .case("../docs/search.md")
        .case("../docs/integers.md")
        .case("../docs/laws.md")
        .case("../README.md");
}

#[test]
fn an_error_in_one_item_hides_no_other() {
    let (status, out, err) =
        nbe(&[], "bad = fst ();\nbad\n(λx. x) true\nlaw wrong: true == false;\n");
    assert!(
        status == 2
            && out.starts_with("true\nFAILED wrong\n")
            && out.ends_with("1 law: 0 ok, 1 failed\n"),
        "{out}"
    );
    assert!(err.matches("error").count() == 1 && err.contains("<stdin>:1:11"), "{err}");
}

#[test]
fn each_ending_has_its_status() {
    for (arguments, status, part) in [
        (&["normalize", "(λx. x) y"][..], 0, "`y` is not defined"),
        (&["equal", "true", "false"], 1, ""),
        (&["equal", "true", "()"], 2, "no common type"),
        (&["normalize", "--no-prelude", "Some ()"], 2, "use prelude"),
        (&["run", "missing.nbe"], 2, "cannot read"),
        (&["find", "--calculus", "cbpv", "Top"], 2, "not offered"),
        (&["normalize", "--max-steps", "1000", TOWER], 3, "--max-steps"),
        (&["normalize", "--max-memory", "lots", "()"], 2, "512M"),
        (&["tree", "let two = λs z. s (s z) in two two two two"], 3, "too large to draw"),
    ] {
        let (found, _, err) = nbe(arguments, "");
        assert!(found == status && err.contains(part), "{arguments:?}: {err}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child =
        Command::new(NBE).args(["steps", TOWER]).stdout(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_stored_module_keeps_its_results() {
    let (status, out, _) = nbe(&["run", "../tests/stored/words-2.nbe"], "");
    assert_eq!((status, &*out), (0, include_str!("../../../tests/stored/words-2.out")));
}
