//! What several tests share.

pub mod circuits;
pub mod corpus;
#[allow(dead_code, reason = "the benchmark reads the rest")]
pub mod implementations;
pub mod model;
pub mod planted;

use proptest::prelude::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub fn stlc(text: &str) -> nbe::DynTerm {
    text.parse().unwrap()
}

/// Checks `property` on `cases` values from a fixed seed. `NBE_TEST_SEED` picks another seed.
pub fn check<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value) -> TestCaseResult) {
    let seed = std::env::var("NBE_TEST_SEED").map_or(0, |seed| seed.parse().expect("a number"));
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..Config::default()
    };
    if let Err(failure) = TestRunner::new(config).run(&strategy, property) {
        panic!("{failure}");
    }
}

/// Runs `test` on as much stack as a user's tests get by default.
pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

pub fn panic_message<T>(work: impl FnOnce() -> T) -> String {
    let panic = catch_unwind(AssertUnwindSafe(work)).err().expect("it should have panicked");
    *panic.downcast().expect("the panic has a formatted message")
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is missing from:\n{text}");
    }
}

/// A module of tests for each calculus, in which `calculus` is that calculus's module.
macro_rules! in_each_calculus {
    (@ $name:ident $($item:item)*) => {
        mod $name {
            use super::*;
            use nbe::$name as calculus;

            #[allow(dead_code)]
            const CALCULUS: &str = stringify!($name);

            $($item)*
        }
    };
    ($($item:item)*) => {
        $crate::support::in_each_calculus!(@ stlc $($item)*);
        $crate::support::in_each_calculus!(@ cbpv $($item)*);
        $crate::support::in_each_calculus!(@ polarized $($item)*);
    };
}

pub(crate) use in_each_calculus;

/// The Church numeral `10^exponent`, as a small term.
pub fn power_of_ten(exponent: usize) -> String {
    let ten = format!("(λs z. {}z{})", "s (".repeat(10), ")".repeat(10));
    format!("(λs. {}s{})", format!("{ten} (").repeat(exponent), ")".repeat(exponent))
}
