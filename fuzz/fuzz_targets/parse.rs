//! Any text is refused with a report, or is a term that prints back to itself and normalizes.

#![no_main]
#![forbid(unsafe_code)]

macro_rules! check {
    ($calculus:ident, $text:expr) => {
        match $text.parse::<nbe::$calculus::DynTerm>() {
            Err(error) => assert!(error.to_string().starts_with("error: ")),
            // Larger terms and types only slow the search.
            Ok(term) if format!("{term:?}").len() > 10_000 => {}
            Ok(term) => {
                let reread = |text: String| text.parse::<nbe::$calculus::DynTerm>().unwrap();
                assert_eq!(reread(format!("{term:?}")), term);
                let limits = nbe::Limits::default().with_steps(10_000);
                if let Ok(normal) = term.try_normalize(&limits) {
                    assert_eq!(reread(format!("{normal:#?}")), normal.to_term());
                    assert_ne!(term.try_equiv(&normal.to_term(), &limits), Ok(false));
                }
            }
        }
    };
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    check!(stlc, text);
    check!(cbpv, text);
    check!(polarized, text);
});
