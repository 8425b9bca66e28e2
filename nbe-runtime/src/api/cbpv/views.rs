//! Views of computations and normal forms.

use crate::syntax::{Expr, Op, constant_op, not_a_term, value_op};
use crate::view::sealed::{Close, Open};
use crate::view::{Binder, Index, NeutralView, Node, TermSort, ValueView};
use crate::view::{arms, first, scope, second};

/// The outermost constructor of a computation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum View {
    /// `ret v`
    Ret(Node<ValueView<View>>),
    /// `force v`
    Force(Node<ValueView<View>>),
    /// `λx. t`
    Lam(Binder, Node<View>),
    /// `t v`
    App(Node<View>, Node<ValueView<View>>),
    /// `<>`
    Top,
    /// `<t, u>`
    Record(Node<View>, Node<View>),
    /// `fst t`
    Fst(Node<View>),
    /// `snd t`
    Snd(Node<View>),
    /// `let x <- t in u`
    Bind(Node<View>, Binder, Node<View>),
    /// `let (x, y) = v in t`
    Split(Node<ValueView<View>>, Binder, Binder, Node<View>),
    /// `case v of { inl x => t | inr y => u }`
    Case(Node<ValueView<View>>, Binder, Node<View>, Binder, Node<View>),
    /// `abort v`
    Abort(Node<ValueView<View>>),
}

#[deny(clippy::wildcard_enum_match_arm)]
impl Open for View {
    fn open(e: &Expr) -> View {
        match e.op() {
            Op::Ret => View::Ret(first(e)),
            Op::Force => View::Force(first(e)),
            Op::Abs => {
                let (x, body) = scope(&e.first());
                View::Lam(x, body)
            }
            Op::App => View::App(first(e), second(e)),
            Op::Top => View::Top,
            Op::Record => View::Record(first(e), second(e)),
            Op::Fst => View::Fst(first(e)),
            Op::Snd => View::Snd(first(e)),
            Op::Bind => {
                let (x, body) = scope(&e.second());
                View::Bind(first(e), x, body)
            }
            Op::NegVar | constant_op!() | value_op!() | not_a_term!() => {
                unreachable!("a node of this sort is a computation of CBPV")
            }
            Op::Match if e.second().op() == Op::Branch0 => View::Abort(first(e)),
            Op::Match if e.second().op() == Op::Split2 => {
                let outer = e.second().first();
                let (y, body) = scope(&outer.first());
                View::Split(first(e), Binder(outer.hint()), y, body)
            }
            Op::Match => {
                let [(x, left), (y, right)] = arms(e);
                View::Case(first(e), x, left, y, right)
            }
        }
    }
}

impl Close for View {
    fn close(self) -> Expr {
        let (term, value) = (Node::into_expr, Node::into_expr);
        match self {
            View::Ret(v) => Expr::unary(Op::Ret, value(v)),
            View::Force(v) => Expr::unary(Op::Force, value(v)),
            View::Lam(x, body) => Expr::lam(x.0, term(body)),
            View::App(t, v) => Expr::binary(Op::App, term(t), value(v)),
            View::Top => Expr::leaf(Op::Top),
            View::Record(t, u) => Expr::binary(Op::Record, term(t), term(u)),
            View::Fst(t) => Expr::unary(Op::Fst, term(t)),
            View::Snd(t) => Expr::unary(Op::Snd, term(t)),
            View::Bind(t, x, body) => Expr::bind(term(t), x.0, term(body)),
            View::Split(v, x, y, body) => Expr::split(value(v), [x.0, y.0], term(body)),
            View::Case(v, x, left, y, right) => {
                Expr::case(value(v), (x.0, term(left)), (y.0, term(right)))
            }
            View::Abort(v) => Expr::abort(value(v)),
        }
    }

    fn owns(op: Op) -> bool {
        !op.is_pattern() && !op.is_value()
    }
}

impl TermSort for View {
    type Value = ValueView<View>;
}

/// The outermost constructor of a normal form: all negative introductions come first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum NfView {
    /// `λx. n`
    Lam(Binder, Node<NfView>),
    /// `<>`
    Top,
    /// `<n, m>`
    Record(Node<NfView>, Node<NfView>),
    /// A normal form of type `Comp P`, or of a negative atom.
    Cover(Node<CoverView>),
}

impl Open for NfView {
    fn open(e: &Expr) -> NfView {
        match View::open(e) {
            View::Lam(x, body) => NfView::Lam(x, body.cast()),
            View::Top => NfView::Top,
            View::Record(n, m) => NfView::Record(n.cast(), m.cast()),
            _ => NfView::Cover(Node::new(e.clone())),
        }
    }
}

/// The paper's `Cov`: binds of neutrals and splits of variables, down to an answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CoverView {
    /// `ret v`
    Ret(Node<ValueView<NfView>>),
    /// A neutral of atomic type.
    Neutral(Node<NeutralView<ValueView<NfView>>>),
    /// `let x <- u in c`
    Bind(Node<NeutralView<ValueView<NfView>>>, Binder, Node<CoverView>),
    /// `let (x, y) = z in c`
    Split(Index, Binder, Binder, Node<CoverView>),
    /// `case z of { inl x => c | inr y => d }`
    Case(Index, Binder, Node<CoverView>, Binder, Node<CoverView>),
    /// `abort z`
    Abort(Index),
}

impl Open for CoverView {
    fn open(e: &Expr) -> CoverView {
        match View::open(e) {
            View::Ret(v) => CoverView::Ret(v.cast()),
            View::Bind(u, x, c) => CoverView::Bind(u.cast(), x, c.cast()),
            View::Split(z, x, y, c) => CoverView::Split(z.expr().index(), x, y, c.cast()),
            View::Case(z, x, c, y, d) => {
                CoverView::Case(z.expr().index(), x, c.cast(), y, d.cast())
            }
            View::Abort(z) => CoverView::Abort(z.expr().index()),
            _ => CoverView::Neutral(Node::new(e.clone())),
        }
    }
}
