//! The β, η and bind laws of call-by-push-value.

use super::{Law, check_laws};
use nbe::cbpv::View::{
    self, Abort, App, Bind, Case, Force, Fst, Lam, Record, Ret, Snd, Split, Top,
};
use nbe::view::ValueView::{self, Inl, Inr, Pair, Thunk, Unit, Var};
use nbe::view::{Binder, Index, Node};

type Term = Node<View>;
type Value = Node<ValueView<View>>;

fn v(index: u32) -> Value {
    Var(Index::new(index)).into()
}

fn x() -> Binder {
    Binder::default()
}

fn both(old: &Term, new: Term) -> Term {
    Case(Inl(Unit.into()).into(), x(), old.weaken(0), x(), new.weaken(0)).into()
}

/// `term` under `count` new variables, with `value` for what was its innermost.
fn refined(term: &Term, count: u32, value: ValueView<View>) -> Term {
    (0..=count).fold(term.clone(), |term, _| term.weaken(1)).substitute(&value.into())
}

const LAWS: [Law<View>; 17] = [
    ("β thunk", |t| match t.view() {
        Force(value) if let Thunk(body) = value.view() => Some(body),
        _ => None,
    }),
    ("β→", |t| match t.view() {
        App(f, value) if let Lam(_, body) = f.view() => Some(body.substitute(&value)),
        _ => None,
    }),
    ("β&", |t| match t.view() {
        Fst(pair) if let Record(part, _) = pair.view() => Some(part),
        Snd(pair) if let Record(_, part) = pair.view() => Some(part),
        _ => None,
    }),
    ("β×", |t| match t.view() {
        Split(pair, _, _, body) if let Pair(a, b) = pair.view() => {
            Some(body.substitute(&b.weaken(0)).substitute(&a))
        }
        _ => None,
    }),
    ("β+", |t| match t.view() {
        Case(sum, _, arm, _, _) if let Inl(payload) = sum.view() => Some(arm.substitute(&payload)),
        Case(sum, _, _, _, arm) if let Inr(payload) = sum.view() => Some(arm.substitute(&payload)),
        _ => None,
    }),
    ("left unit", |t| match t.view() {
        Bind(first, _, body) if let Ret(value) = first.view() => Some(body.substitute(&value)),
        _ => None,
    }),
    ("right unit", |t| Some(Bind(t.clone(), x(), Ret(v(0)).into()).into())),
    ("associativity", |t| match t.view() {
        Bind(first, _, last) if let Bind(first, _, middle) = first.view() => {
            Some(Bind(first, x(), Bind(middle, x(), last.weaken(1)).into()).into())
        }
        _ => None,
    }),
    ("bind and →", |t| match t.view() {
        App(f, value) if let Bind(first, _, body) = f.view() => {
            Some(Bind(first, x(), App(body, value.weaken(0)).into()).into())
        }
        _ => None,
    }),
    ("bind and &", |t| match t.view() {
        Fst(pair) if let Bind(first, _, body) = pair.view() => {
            Some(Bind(first, x(), Fst(body).into()).into())
        }
        Snd(pair) if let Bind(first, _, body) = pair.view() => {
            Some(Bind(first, x(), Snd(body).into()).into())
        }
        _ => None,
    }),
    ("η→", |t| Some(Lam(x(), App(t.weaken(0), v(0)).into()).into())),
    ("η&", |t| Some(Record(Fst(t.clone()).into(), Snd(t.clone()).into()).into())),
    ("η Top", |t| (!matches!(t.view(), Top)).then(|| Top.into())),
    ("η thunk", |t| Some(refined(t, 0, Thunk(Force(v(0)).into())))),
    ("η×", |t| Some(Split(v(0), x(), x(), refined(t, 2, Pair(v(1), v(0)))).into())),
    ("η+", |t| {
        Some(Case(v(0), x(), refined(t, 1, Inl(v(0))), x(), refined(t, 1, Inr(v(0)))).into())
    }),
    ("η0", |_| Some(Abort(v(0)).into())),
];

#[test]
fn each_law_keeps_the_normal_form() {
    check_laws!(nbe::cbpv::arb_term(), LAWS, both);
}
