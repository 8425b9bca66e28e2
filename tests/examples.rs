//! The examples run, and `normalize` reads its input in every way it offers.

use std::io::Write;
use std::process::{Command, Stdio};

/// Whether it succeeded, and all that it printed.
fn run(example: &str, arguments: &[&str], input: &[u8]) -> (bool, String) {
    let mut child = Command::new(env!("CARGO"))
        .args([
            "run",
            "--quiet",
            "--profile",
            "test",
            "--features",
            "proptest",
            "--example",
            example,
            "--",
        ])
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[track_caller]
fn assert_prints((succeeded, output): (bool, String), should_succeed: bool, part: &str) {
    assert!(succeeded == should_succeed && output.contains(part), "{output}");
}

#[test]
fn each_example_runs() {
    for (example, part) in [
        ("tour", "λs. λz. s (s (s (s z)))"),
        ("own_syntax", "left calls   print n\nright gives  n"),
        ("monad_laws", "let x <- force m in let y <- force f x in force g y"),
        ("evaluation_order", "let _ <- force g x in"),
        ("extensional", "left gives   inr e\n"),
        ("rewrite_pass", "`careless` does not"),
    ] {
        assert_prints(run(example, &[], b""), true, part);
    }
}

#[test]
fn normalize_takes_an_argument_a_file_or_standard_input() {
    let (term, normal) = ("(λx. x) (λé. é)", "λé. é\n");
    let utf16: Vec<u8> =
        "\u{feff}".encode_utf16().chain(term.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let path = format!("{}/term.txt", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, &utf16).unwrap();
    assert_prints(run("normalize", &[term], b""), true, normal);
    assert_prints(run("normalize", &["\\p: a * Bool. p"], b""), true, "λp. (fst p, case snd p of");
    assert_prints(run("normalize", &[&path], b""), true, normal);
    assert_prints(run("normalize", &[], term.as_bytes()), true, normal);
    assert_prints(
        run("normalize", &["--calculus", "polarized", "λp: a * 1. ret p"], b""),
        true,
        "λ(x, ()).",
    );
}

#[test]
fn normalize_names_the_cause_of_a_failure() {
    assert_prints(run("normalize", &["λx. y"], b""), false, "1 | λx. y\n  |     ^");
    assert_prints(run("normalize", &["missing.txt"], b""), false, "cannot read `missing.txt`");
    assert_prints(
        run("normalize", &["-"], b"\n\\\xe9. ()"),
        false,
        "line 2 of the input is not UTF-8",
    );
    assert_prints(run("normalize", &["-c", "lisp", "()"], b""), false, "unknown calculus `lisp`");
}
