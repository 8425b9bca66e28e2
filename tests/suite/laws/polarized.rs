//! The β, η and bind laws of the polarized calculus.

use super::{Law, check_laws};
use nbe::polarized::AddView::{self, Body, Branch2, HypNeg, HypPos, Split0, Split2};
use nbe::polarized::View::{self, App, Bind, Force, Fst, Lam, Record, Ret, Snd, Top};
use nbe::view::ValueView::{self, Inl, Inr, Pair, Thunk, Unit};
use nbe::view::{Binder, Index, Node};

type Term = Node<View>;
type Value = Node<ValueView<View>>;
type Arms = Node<AddView<View>>;

fn boolean_arms(left: Term, right: Term) -> Arms {
    let [left, right] = [left, right].map(|body| Split0(Body(body).into()).into());
    Branch2(left, right).into()
}

fn both(old: &Term, new: Term) -> Term {
    Bind(Ret(Inl(Unit.into()).into()).into(), boolean_arms(old.clone(), new)).into()
}

/// The body that `values`, last first, select, with their parts put in.
fn select(arms: &Arms, mut values: Vec<Value>) -> Term {
    let Some(value) = values.pop() else {
        let Body(body) = arms.view() else { panic!("a pattern is left") };
        return body;
    };
    let (rest, parts) = match (arms.view(), value.view()) {
        (HypPos(_, rest) | HypNeg(_, rest), _) => (rest.substitute(&value), vec![]),
        (Split0(rest), _) => (rest, vec![]),
        (Split2(rest), Pair(a, b)) => (rest, vec![b, a]),
        (Branch2(rest, _), Inl(a)) | (Branch2(_, rest), Inr(a)) => (rest, vec![a]),
        _ => panic!("the value does not match"),
    };
    select(&rest, [values, parts].concat())
}

/// Maps each body, with the number of variables that its pattern binds.
fn map_bodies(arms: &Arms, bound: u32, f: &dyn Fn(Term, u32) -> View) -> Arms {
    Node::from(match arms.view() {
        Body(body) => Body(f(body, bound).into()),
        HypPos(x, rest) => HypPos(x, map_bodies(&rest, bound + 1, f)),
        HypNeg(x, rest) => HypNeg(x, map_bodies(&rest, bound + 1, f)),
        Split0(rest) => Split0(map_bodies(&rest, bound, f)),
        Split2(rest) => Split2(map_bodies(&rest, bound, f)),
        Branch2(left, right) => Branch2(map_bodies(&left, bound, f), map_bodies(&right, bound, f)),
        absurd => absurd,
    })
}

fn under<V: nbe::view::TermSort>(node: &Node<V>, bound: u32) -> Node<V> {
    (0..bound).fold(node.clone(), |node, _| node.weaken(0))
}

fn into_bind(first: &Term, frame: &dyn Fn(Term, u32) -> View) -> Option<Term> {
    let Bind(first, arms) = first.view() else { return None };
    Some(Bind(first, map_bodies(&arms, 0, frame)).into())
}

/// The complete pattern of an atom, a thunk or a `Bool`, with `body` of the rebuilt value.
fn identity(shape: &str, body: impl Fn(Value, u32) -> View) -> Arms {
    let (x, zero) = (Binder::default(), Index::new(0));
    match shape {
        "atom" => HypPos(x, Body(body(ValueView::Var(zero).into(), 1).into()).into()).into(),
        "thunk" => {
            HypNeg(x, Body(body(Thunk(View::Var(zero).into()).into(), 1).into()).into()).into()
        }
        _ => boolean_arms(
            body(Inl(Unit.into()).into(), 0).into(),
            body(Inr(Unit.into()).into(), 0).into(),
        ),
    }
}

fn eta_function(t: &Term, shape: &str) -> Option<Term> {
    Some(Lam(identity(shape, |value, bound| App(under(t, bound), value))).into())
}

fn right_unit(t: &Term, shape: &str) -> Option<Term> {
    Some(Bind(t.clone(), identity(shape, |value, _| Ret(value))).into())
}

const LAWS: [Law<View>; 15] = [
    ("β thunk", |t| match t.view() {
        Force(value) if let Thunk(body) = value.view() => Some(body),
        _ => None,
    }),
    ("β→", |t| match t.view() {
        App(f, value) if let Lam(arms) = f.view() => Some(select(&arms, vec![value])),
        _ => None,
    }),
    ("β&", |t| match t.view() {
        Fst(pair) if let Record(part, _) = pair.view() => Some(part),
        Snd(pair) if let Record(_, part) = pair.view() => Some(part),
        _ => None,
    }),
    ("left unit", |t| match t.view() {
        Bind(first, arms) if let Ret(value) = first.view() => Some(select(&arms, vec![value])),
        _ => None,
    }),
    ("associativity", |t| match t.view() {
        Bind(first, arms) => into_bind(&first, &|body, bound| Bind(body, under(&arms, bound))),
        _ => None,
    }),
    ("bind and →", |t| match t.view() {
        App(f, value) => into_bind(&f, &|body, bound| App(body, under(&value, bound))),
        _ => None,
    }),
    ("bind and &", |t| match t.view() {
        Fst(pair) => into_bind(&pair, &|body, _| Fst(body)),
        Snd(pair) => into_bind(&pair, &|body, _| Snd(body)),
        _ => None,
    }),
    ("right unit at an atom", |t| right_unit(t, "atom")),
    ("right unit at a thunk", |t| right_unit(t, "thunk")),
    ("right unit at Bool", |t| right_unit(t, "Bool")),
    ("η→ at an atom", |t| eta_function(t, "atom")),
    ("η→ at a thunk", |t| eta_function(t, "thunk")),
    ("η→ at Bool", |t| eta_function(t, "Bool")),
    ("η&", |t| Some(Record(Fst(t.clone()).into(), Snd(t.clone()).into()).into())),
    ("η Top", |t| (!matches!(t.view(), Top)).then(|| Top.into())),
];

#[test]
fn each_law_keeps_the_normal_form() {
    check_laws!(nbe::polarized::arb_term(), LAWS, both);
}
