//! The 16 laws of the paper's appendix.

use super::{Law, check_laws};
use nbe::stlc::View::{self, Abort, App, Case, Fst, Inl, Inr, Lam, Pair, Snd, Unit, Var};
use nbe::stlc::{DynTerm, arb_term};
use nbe::view::{Binder, Index, Node};
use proptest::strategy::Strategy;

pub type Term = Node<View>;

pub fn v(index: u32) -> Term {
    Var(Index::new(index)).into()
}

pub fn case(scrutinee: Term, left: impl Into<Term>, right: impl Into<Term>) -> Term {
    Case(scrutinee, Binder::default(), left.into(), Binder::default(), right.into()).into()
}

pub fn both(old: &Term, new: Term) -> Term {
    case(Inl(Unit.into()).into(), old.weaken(0), new.weaken(0))
}

/// Puts a term, under so many new binders, where the principal argument of an elimination was.
type Frame = Box<dyn Fn(Term, bool) -> Term>;

/// The principal argument of an elimination of the given kind, and the rest of it.
fn eliminated(term: &Term, kind: &str) -> Option<(View, Frame)> {
    let moved =
        |term: &Term, is_under: bool, keep| if is_under { term.weaken(keep) } else { term.clone() };
    Some(match (kind, term.view()) {
        ("->", App(t, u)) => {
            (t.view(), Box::new(move |t, under| App(t, moved(&u, under, 0)).into()))
        }
        ("*", Fst(t)) => (t.view(), Box::new(|t, _| Fst(t).into())),
        ("*", Snd(t)) => (t.view(), Box::new(|t, _| Snd(t).into())),
        ("+", Case(t, _, l, _, r)) => {
            (t.view(), Box::new(move |t, under| case(t, moved(&l, under, 1), moved(&r, under, 1))))
        }
        ("0", Abort(t)) => (t.view(), Box::new(|t, _| Abort(t).into())),
        _ => return None,
    })
}

fn past_abort(term: &Term, kind: &str) -> Option<Term> {
    let (abort @ Abort(_), _) = eliminated(term, kind)? else { return None };
    Some(abort.into())
}

fn past_case(term: &Term, kind: &str) -> Option<Term> {
    let (Case(scrutinee, _, left, _, right), frame) = eliminated(term, kind)? else { return None };
    Some(case(scrutinee, frame(left, true), frame(right, true)))
}

const LAWS: [Law<View>; 16] = [
    ("β→", |t| match t.view() {
        App(f, u) if let Lam(_, body) = f.view() => Some(body.substitute(&u)),
        _ => None,
    }),
    ("β×", |t| match (t.view(), eliminated(t, "*")?.0) {
        (Fst(_), Pair(part, _)) | (Snd(_), Pair(_, part)) => Some(part),
        _ => None,
    }),
    ("β+", |t| match (t.view(), eliminated(t, "+")?.0) {
        (Case(_, _, arm, _, _), Inl(u)) | (Case(_, _, _, _, arm), Inr(u)) => {
            Some(arm.substitute(&u))
        }
        _ => None,
    }),
    ("η→", |t| Some(Lam(Binder::default(), App(t.weaken(0), v(0)).into()).into())),
    ("η×", |t| Some(Pair(Fst(t.clone()).into(), Snd(t.clone()).into()).into())),
    ("η1", |t| (!matches!(t.view(), Unit)).then(|| Unit.into())),
    ("η+", |t| Some(case(t.clone(), Inl(v(0)), Inr(v(0))))),
    ("η0", |t| Some(Abort(t.clone()).into())),
    ("π→0", |t| past_abort(t, "->")),
    ("π→+", |t| past_case(t, "->")),
    ("π×0", |t| past_abort(t, "*")),
    ("π×+", |t| past_case(t, "*")),
    ("π+0", |t| past_abort(t, "+")),
    ("π++", |t| past_case(t, "+")),
    ("π00", |t| past_abort(t, "0")),
    ("π0+", |t| past_case(t, "0")),
];

/// Random terms seldom eliminate an `abort`, so here most of their `abort`s become such terms.
fn terms() -> impl Strategy<Value = DynTerm> {
    (arb_term(), 0..6).prop_map(|(term, mut kind)| {
        let richer = term.syntax().rewrite(|abort| {
            let (Abort(absurd), abort) = (abort.view(), abort.clone()) else { return None };
            let either = |scrutinee, arm: &Term| case(scrutinee, arm.weaken(0), arm.weaken(0));
            kind += 1;
            Some(match kind % 6 {
                0 => App(abort, Unit.into()).into(),
                1 => Fst(abort).into(),
                2 => Abort(abort).into(),
                3 => either(abort.clone(), &abort),
                4 => Abort(either(Inl(Unit.into()).into(), &absurd)).into(),
                _ => abort,
            })
        });
        term.with_syntax(&richer).unwrap()
    })
}

#[test]
fn each_law_keeps_the_normal_form() {
    check_laws!(terms(), LAWS, both);
}

/// `t[s]` is `case s of { inl x => t[inl x] | inr y => t[inr y] }`, and `t` is `abort z`.
const STRONG_LAWS: [Law<View>; 5] = [
    ("strong η+ on a variable", |t| {
        let arm = |inject: fn(Term) -> View| t.weaken(1).substitute(&inject(v(0)).into());
        // The payload takes the variable's place, and the variable moves out by one.
        let [left, right] = [arm(Inl), arm(Inr)].map(|arm| arm.weaken(1));
        Some(case(v(0), left, right))
    }),
    ("strong η+ on an argument", |t| {
        let App(f, s) = t.view() else { return None };
        Some(case(s, App(f.weaken(0), Inl(v(0)).into()), App(f.weaken(0), Inr(v(0)).into())))
    }),
    ("strong η+ on nothing", |t| Some(case(v(1), t.weaken(0), t.weaken(0)))),
    ("strong η0 on a variable", |_| Some(Abort(v(0)).into())),
    ("strong η0 on a part", |t| match t.view() {
        App(_, part) | Pair(part, _) | Inl(part) | Inr(part) => match part.view() {
            Abort(z) => Some(Abort(z).into()),
            _ => Some(Abort(part).into()),
        },
        _ => None,
    }),
];

#[test]
fn each_strong_law_gives_an_extensionally_equal_term() {
    check_laws!(arb_term(), STRONG_LAWS, both, |old, new| old.ext_eq(new));
}
