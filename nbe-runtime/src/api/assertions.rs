//! What the assertion macros and the tests of laws call.

use super::Subject;
use super::module::{LawFailure, check_law};
use crate::assert::{Claim, Report, Speaker, refute};
use crate::front::{Relation, Statement};
use crate::limits::{Limits, or_panic};
use std::fmt::Arguments;

/// Holds of equal types only. It is here for its error, and lets inference go from side to side.
#[diagnostic::on_unimplemented(
    message = "the terms of this assertion have different types: the left is a `{Left}`, and the right a `{Self}`",
    label = "its type is not that of the left side"
)]
pub trait SameType<Left> {}

#[diagnostic::do_not_recommend]
impl<T> SameType<T> for T {}

/// An assertion that does not hold.
pub struct Failure {
    assertion: &'static str,
    report: Report,
}

impl Failure {
    /// Panics with the report, after the user's own message.
    #[track_caller]
    pub fn raise(self, message: Option<Arguments<'_>>) -> ! {
        let message = message.map(|message| format!(": {message}")).unwrap_or_default();
        panic!("`{}!` failed{message}\n{}", self.assertion, self.report)
    }
}

macro_rules! assertions {
    ($($name:ident: $claim:ident;)*) => {$(
        #[doc = concat!("See `", stringify!($name), "!`.")]
        #[track_caller]
        pub fn $name<L: Subject, R: Subject>(left: &L, right: &R) -> Option<Failure> where R::Term: SameType<L::Term> {
            let speaker = if L::IS_TYPED { Speaker::TypedAssertion } else { Speaker::Assertion };
            let verdict = refute(Claim::$claim, speaker, [&left.subject(), &right.subject()], &Limits::default());
            or_panic(verdict).map(|report| Failure { assertion: stringify!($name), report })
        }
    )*};
}

assertions! {
    assert_nf: NormalForm;
    assert_equiv: Equiv;
    assert_not_equiv: NotEquiv;
    assert_ext_eq: ExtEq;
    assert_not_ext_eq: NotExtEq;
}

/// A law, as an expansion builds it.
pub struct Claimed(Statement);

impl Claimed {
    /// One without premises.
    pub fn new<T: Subject>(name: &str, relation: &str, left: &T, right: &T) -> Claimed {
        let relation = Relation::written(relation).expect("the macro wrote a relation");
        Claimed(Statement {
            name: name.into(),
            relation,
            sides: [left.subject(), right.subject()],
            premise: None,
        })
    }

    /// The same law, wherever `premise` is true.
    pub fn given(self, premise: &impl Subject) -> Claimed {
        Claimed(Statement { premise: Some(premise.subject()), ..self.0 })
    }
}

/// The test of a law. `place` says where it stands if that is in a file, and is otherwise empty.
#[track_caller]
pub fn law(place: &str, Claimed(law): Claimed) {
    let verdict: Result<(), LawFailure> = or_panic(check_law(&law, &Limits::default()));
    or_panic(verdict.map_err(|failure| format!("{place}{failure}")));
}
