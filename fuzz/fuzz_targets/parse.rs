//! Any text is refused with a report, or is a term that prints back to itself and normalizes.
//! As a module, its laws hold or say why not.

#![no_main]
#![forbid(unsafe_code)]

macro_rules! check {
    ($calculus:ident, $text:expr) => {
        if let Ok(module) = $text.parse::<nbe::$calculus::Module>() {
            for law in module.laws() {
                let verdict = law.try_check(&nbe::Limits::default().with_steps(10_000));
                assert!(!matches!(verdict, Ok(Err(why)) if !why.to_string().contains(law.name())));
            }
        }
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
