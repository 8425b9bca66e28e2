//! What the assertion macros and the tests of laws call.

use super::Subject;
use super::module::conclude;
use crate::assert::{Claim, Report, Speaker, refute};
use crate::front::{Relation, Setting, Statement, Theory};
use crate::limits::{Limits, or_panic};
use crate::syntax::{Calculus, DynType, Entry, Judgement, decode_expr, decode_types};
use std::fmt::Arguments;
use std::sync::Arc;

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

/// A law or an assumption, as an expansion builds it.
pub struct Claimed(Statement);

impl Claimed {
    /// One with no premises, and in no `given`.
    pub fn new<T: Subject>(name: &str, relation: &str, left: &T, right: &T) -> Claimed {
        let relation = Relation::written(relation).expect("the macro wrote a relation");
        let sides = vec![left.subject(), right.subject()];
        Claimed(
            Statement::new(name.into(), relation, Setting::default(), sides)
                .expect("it has two sides"),
        )
    }

    /// A law of a used module, from the strings for its signature, its sides and any premise.
    pub fn decoded(texts: &[&str]) -> Claimed {
        let mut types = decode_types(texts[0]);
        let (ty, context): (_, Arc<[Entry]>) = (
            types.pop().expect("it has a type"),
            types.into_iter().map(|ty| Entry { name: None, ty }).collect(),
        );
        let term = |(text, ty): (&&str, DynType)| {
            Judgement::new(Calculus::Stlc, context.clone(), decode_expr(text), ty)
        };
        let terms = texts[1..].iter().zip([ty.clone(), ty, DynType::boolean()]).map(term).collect();
        Claimed(
            Statement::new("".into(), Relation::Equal, Setting::default(), terms)
                .expect("it has two sides"),
        )
    }

    /// The same, wherever `premise` is true.
    pub fn given(self, premise: &impl Subject) -> Claimed {
        Claimed(Statement { premise: Some(premise.subject()), ..self.0 })
    }

    /// The same, with these parts of a [`Setting`].
    pub fn set(
        self,
        blocks: &[usize],
        givens: usize,
        effects: &[bool],
        is_assumed: bool,
        bound: Option<u32>,
    ) -> Claimed {
        Claimed(Statement {
            setting: Setting {
                blocks: blocks.into(),
                givens,
                effects: effects.into(),
                is_assumed,
                bound,
            },
            ..self.0
        })
    }
}

/// The test of a law, after the `earlier` statements that it may rest on. `place` says where it stands if
/// that is in a file, and is otherwise empty.
#[track_caller]
pub fn law(place: &str, earlier: &[fn() -> Claimed], Claimed(law): Claimed) {
    let mut theory = Theory::default();
    earlier.iter().for_each(|statement| _ = theory.add(statement().0));
    let law = theory.add(law).expect("it is a law");
    let verdict = conclude(&law, or_panic(crate::law::check_by_default(&law)));
    or_panic(
        verdict
            .and_then(|verdict| verdict.map_err(|failure| failure.to_string()))
            .map_err(|text| format!("{place}{text}")),
    );
}
