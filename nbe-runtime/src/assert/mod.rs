//! The assertions, and what they say when they fail.

mod report;

use crate::api::Subject;
use crate::limits::{Limits, or_panic};
use crate::normalize::{equiv, normalize};
use crate::syntax::{Calculus, Judgement};
use crate::{extensional, stlc};
use report::Report;
use std::fmt::Arguments;

/// The terms of STLC.
#[diagnostic::on_unimplemented(
    message = "`assert_ext_eq!` takes terms of STLC, not `{Self}`",
    note = "`assert_equiv!` works in every calculus"
)]
pub trait Extensional {}

impl<A, G> Extensional for stlc::Term<A, G> {}
impl Extensional for stlc::DynTerm {}

/// An assertion that does not hold.
pub struct Failure {
    assertion: &'static str,
    report: Report,
}

impl Failure {
    /// Panics with the report, after the user's own message.
    #[track_caller]
    pub fn raise(self, message: Option<Arguments<'_>>) -> ! {
        panic!("{}", self.report.finish(self.assertion, message))
    }
}

macro_rules! assertions {
    ($($name:ident: $failure:ident $(where $bound:ident)?;)*) => {$(
        #[doc = concat!("See `", stringify!($name), "!`.")]
        #[track_caller]
        pub fn $name<L, R>(left: &L, right: &R) -> Option<Failure>
        where
            L: Subject$(<Term: $bound>)?,
            R: Subject<Term = L::Term>,
        {
            let report = $failure(&left.subject(), &right.subject())?;
            Some(Failure { assertion: stringify!($name), report })
        }
    )*};
}

assertions! {
    assert_nf: not_normal_form;
    assert_equiv: not_equiv;
    assert_not_equiv: equiv_after_all;
    assert_ext_eq: not_ext_eq where Extensional;
}

/// An assertion on terms that cannot be compared fails, whichever way it points.
fn not_parallel(left: &Judgement, right: &Judgement) -> Option<Report> {
    (!left.is_parallel_to(right)).then(|| {
        let report = Report::new("the terms differ in context or type");
        report
            .signature("left type", left)
            .signature("right type", right)
            .term("left", left)
            .term("right", right)
    })
}

/// What only improves a message must not make a failing test slow.
fn small_budget() -> Limits {
    Limits::default().with_steps(1_000_000)
}

#[track_caller]
fn not_normal_form(term: &Judgement, expected: &Judgement) -> Option<Report> {
    if let Some(report) = not_parallel(term, expected) {
        return Some(report);
    }
    let actual = or_panic(normalize(term, &Limits::default()));
    if actual.expr == expected.expr {
        return None;
    }
    let report = Report::new("the normal form is not the expected term")
        .signature("type", term)
        .term("term", term);
    let report = report.difference([("normal form", &actual), ("expected", expected)]);
    let budget = small_budget();
    let budget = budget.clone().with_steps(budget.steps + 16 * actual.expr.size() as u64);
    Some(match normalize(expected, &budget) {
        Ok(normal) if normal.expr == actual.expr => report.note(
            "the expected term is equivalent, but it is not normal: it is not η-long, or it has a redex; \
             paste the normal form, or use `assert_equiv!`",
        ),
        Ok(normal) if normal.expr != expected.expr => {
            report.note("the expected term is not normal either").term("its normal form", &normal)
        }
        _ => report,
    })
}

#[track_caller]
fn not_equiv(left: &Judgement, right: &Judgement) -> Option<Report> {
    if let Some(report) = not_parallel(left, right) {
        return Some(report);
    }
    if or_panic(equiv(left, right, &Limits::default())) {
        return None;
    }
    let report = Report::new("the normal forms differ")
        .signature("type", left)
        .term("left", left)
        .term("right", right);
    let report = match normal_forms_to_show([left, right]) {
        Some([left, right]) => {
            report.difference([("left normal form", &left), ("right normal form", &right)])
        }
        None => report.note("the normal forms are too large to show"),
    };
    let is_ext_eq = left.calculus == Calculus::Stlc
        && extensional::ext_eq(left, right, &small_budget()) == Ok(true);
    Some(if is_ext_eq {
        report.note(
            "the terms are extensionally equal, but normal forms keep the order and number of case splits; \
             use `assert_ext_eq!`",
        )
    } else {
        report
    })
}

/// `equiv` can answer for normal forms that could never be built.
fn normal_forms_to_show<const N: usize>(terms: [&Judgement; N]) -> Option<[Judgement; N]> {
    let limits = Limits::default().with_steps(30_000_000);
    let forms: Option<Vec<_>> =
        terms.into_iter().map(|term| normalize(term, &limits).ok()).collect();
    forms?.try_into().ok()
}

#[track_caller]
fn equiv_after_all(left: &Judgement, right: &Judgement) -> Option<Report> {
    if let Some(report) = not_parallel(left, right) {
        return Some(report);
    }
    or_panic(equiv(left, right, &Limits::default())).then(|| {
        let report = Report::new("the normal forms are the same")
            .signature("type", left)
            .term("left", left)
            .term("right", right);
        match normal_forms_to_show([left]) {
            Some([normal]) => report.term("normal form", &normal),
            None => report.note("the normal form is too large to show"),
        }
    })
}

#[track_caller]
fn not_ext_eq(left: &Judgement, right: &Judgement) -> Option<Report> {
    if let Some(report) = not_parallel(left, right) {
        return Some(report);
    }
    let counterexample = or_panic(extensional::counterexample(left, right, &Limits::default()))?;
    let report = Report::new("the terms are not extensionally equal").signature("type", left);
    Some(report.term("left", left).term("right", right).paragraph(&counterexample.to_string()))
}
