//! What rustc says of programs that use the library. `TRYBUILD=overwrite` records new messages.

#[test]
fn compile_errors() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/mistakes/*.rs");
    cases.compile_fail("tests/ui/rust/*.rs");
    cases.pass("tests/ui/pass/*.rs");
}
