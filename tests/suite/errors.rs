//! Errors at run time: the same words as the macros give, with a place.

use nbe::{cbpv, polarized};

fn report(name: &str, text: &str) -> Option<String> {
    let error = match name {
        "term" => text.parse::<nbe::DynTerm>().err(),
        "cbpv" => text.parse::<cbpv::DynTerm>().err(),
        "polarized" => text.parse::<polarized::DynTerm>().err(),
        _ => return None,
    };
    Some(error.unwrap_or_else(|| panic!("`{text}` was accepted")).to_string())
}

/// The messages and footers in a report by rustc or by us.
fn words(report: &str) -> Vec<&str> {
    let lines = report.lines().map(|line| line.trim_start().trim_start_matches("= "));
    lines
        .filter(|line| ["error: ", "note: ", "help: "].iter().any(|label| line.starts_with(label)))
        // Only a macro goes on to advise a splice.
        .map(|line| {
            if line.starts_with("help: bind it") { line.split(", ").next().unwrap() } else { line }
        })
        .collect()
}

#[test]
fn the_parser_says_what_the_macros_say() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/ui/mistakes");
    let mut checked = 0;
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "rs") {
            let source = std::fs::read_to_string(&path).unwrap();
            let calls = source.lines().filter_map(|line| {
                line.trim().strip_prefix("nbe::")?.strip_suffix(" };")?.split_once("! { ")
            });
            let reports: Vec<_> = calls.filter_map(|(name, text)| report(name, text)).collect();
            let expected = std::fs::read_to_string(path.with_extension("stderr")).unwrap();
            assert_eq!(words(&reports.join("\n")), words(&expected), "{}", path.display());
            checked += reports.len();
        }
    }
    assert!(checked > 60);
}

#[test]
fn an_error_shows_its_line_with_a_caret() {
    assert_eq!(
        report("term", "λcount.\n  (cuont, fst ())").unwrap(),
        "error: cannot find `cuont` in this scope
 --> line 2, column 4
  |
2 |   (cuont, fst ())
  |    ^^^^^
  |
  = help: the nearest name in scope is `count`

error: `fst` needs a pair `_ * _`, but `()` has type `1`
 --> line 2, column 15
  |
2 |   (cuont, fst ())
  |               ^^"
    );
}

#[test]
fn what_only_text_can_get_wrong() {
    for (text, message) in [
        ("", "expected a term, found nothing"),
        ("// nothing", "expected a term, found nothing"),
        ("(λx. x", "this `(` is never closed"),
        ("λx. case x of", "missing arm: `_` is not covered"),
        ("λx. x)", "expected the end of the input, found `)`"),
        ("λx.\u{200b}x", "unexpected character `\\u{200b}` (U+200B)"),
        ("\\\0x\0", "unexpected character `\\0` (U+0000)"),
        ("λx. #y", "a splice needs Rust around it, so only a macro takes one"),
    ] {
        assert_eq!(text.parse::<nbe::DynTerm>().unwrap_err().message(), message);
    }
    assert!(report("cbpv", "(true, ())").unwrap().contains("write `ret (true, ())`"));
    assert!(
        report("term", &format!("({}oops{})", "(), ".repeat(5_000), ", ()".repeat(5_000)))
            .unwrap()
            .len()
            < 600
    );
}

#[test]
fn what_fuzzing_found() {
    // An entry of undetermined type is a value, whatever it turns out to be.
    for text in ["m: _ |- force m", "b: _ |- if b then <> else <>"] {
        assert!(report("polarized", text).unwrap().contains("write `thunk m: _`"));
    }
    let mended: polarized::DynTerm = "thunk m: _ |- m".parse().unwrap();
    assert_eq!(format!("{mended:?}"), "thunk m: Thunk o |- m : o");
}
