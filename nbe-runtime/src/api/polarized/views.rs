//! Views of computations, pattern trees and normal forms.

use crate::syntax::{Expr, Op, constant_op, not_a_term, value_op};
use crate::view::sealed::{Close, Open};
use crate::view::{Binder, Index, NeutralView, Node, TermSort, ValueView, first, second};

/// The outermost constructor of a computation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum View {
    /// A negative variable.
    Var(Index),
    /// `ret v`
    Ret(Node<ValueView<View>>),
    /// `force v`
    Force(Node<ValueView<View>>),
    /// `λ{ arms }`
    Lam(Node<AddView<View>>),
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
    /// `bind t of { arms }`
    Bind(Node<View>, Node<AddView<View>>),
}

#[deny(clippy::wildcard_enum_match_arm)]
impl Open for View {
    fn open(e: &Expr) -> View {
        match e.op() {
            Op::NegVar => View::Var(e.index()),
            Op::Ret => View::Ret(first(e)),
            Op::Force => View::Force(first(e)),
            Op::Abs => View::Lam(first(e)),
            Op::App => View::App(first(e), second(e)),
            Op::Top => View::Top,
            Op::Record => View::Record(first(e), second(e)),
            Op::Fst => View::Fst(first(e)),
            Op::Snd => View::Snd(first(e)),
            Op::Bind => View::Bind(first(e), second(e)),
            Op::Match | constant_op!() | value_op!() | not_a_term!() => {
                unreachable!("a node of this sort is a polarized computation")
            }
        }
    }
}

impl Close for View {
    fn close(self) -> Expr {
        match self {
            View::Var(index) => Expr::variable(Op::NegVar, index),
            View::Ret(v) => Expr::unary(Op::Ret, v.into_expr()),
            View::Force(v) => Expr::unary(Op::Force, v.into_expr()),
            View::Lam(arms) => Expr::unary(Op::Abs, arms.into_expr()),
            View::App(t, v) => Expr::binary(Op::App, t.into_expr(), v.into_expr()),
            View::Top => Expr::leaf(Op::Top),
            View::Record(t, u) => Expr::binary(Op::Record, t.into_expr(), u.into_expr()),
            View::Fst(t) => Expr::unary(Op::Fst, t.into_expr()),
            View::Snd(t) => Expr::unary(Op::Snd, t.into_expr()),
            View::Bind(t, arms) => Expr::binary(Op::Bind, t.into_expr(), arms.into_expr()),
        }
    }

    fn owns(op: Op) -> bool {
        !op.is_pattern() && !op.is_value()
    }
}

impl TermSort for View {
    type Value = ValueView<View>;
}

/// A pattern tree with a `T` at each leaf. Each step matches the next value that is waiting.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum AddView<T> {
    /// No value is waiting.
    Body(Node<T>),
    /// `x`, at an atom.
    HypPos(Binder, Node<AddView<T>>),
    /// `thunk f`
    HypNeg(Binder, Node<AddView<T>>),
    /// `!`
    Branch0,
    /// `inl …` and `inr …`; the payload is matched next.
    Branch2(Node<AddView<T>>, Node<AddView<T>>),
    /// `()`
    Split0(Node<AddView<T>>),
    /// `(…, …)`; the two components are matched next.
    Split2(Node<AddView<T>>),
}

impl<T> Open for AddView<T> {
    fn open(e: &Expr) -> Self {
        match e.op() {
            Op::Hyp => Self::HypPos(Binder(e.hint()), first(e)),
            Op::NegHyp => Self::HypNeg(Binder(e.hint()), first(e)),
            Op::Branch0 => Self::Branch0,
            Op::Branch2 => Self::Branch2(first(e), second(e)),
            Op::Split0 => Self::Split0(first(e)),
            Op::Split2 => Self::Split2(first(e)),
            _ => Self::Body(Node::new(e.clone())),
        }
    }
}

impl Close for AddView<View> {
    fn close(self) -> Expr {
        match self {
            Self::Body(t) => t.into_expr(),
            Self::HypPos(x, rest) => Expr::binder(Op::Hyp, x.0, rest.into_expr()),
            Self::HypNeg(f, rest) => Expr::binder(Op::NegHyp, f.0, rest.into_expr()),
            Self::Branch0 => Expr::leaf(Op::Branch0),
            Self::Branch2(left, right) => {
                Expr::binary(Op::Branch2, left.into_expr(), right.into_expr())
            }
            Self::Split0(rest) => Expr::unary(Op::Split0, rest.into_expr()),
            Self::Split2(rest) => Expr::unary(Op::Split2, rest.into_expr()),
        }
    }

    fn owns(op: Op) -> bool {
        op.is_pattern()
    }
}

impl TermSort for AddView<View> {
    type Value = ValueView<View>;
}

/// The outermost constructor of a normal form: all negative introductions come first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum NfView {
    /// `λ{ arms }`
    Lam(Node<AddView<NfView>>),
    /// `<>`
    Top,
    /// `<n, m>`
    Record(Node<NfView>, Node<NfView>),
    /// A normal form of type `Comp P`, or of a negative atom.
    Cover(Node<CoverView>),
}

impl Open for NfView {
    fn open(e: &Expr) -> NfView {
        match e.op() {
            Op::Abs => NfView::Lam(first(e)),
            Op::Top => NfView::Top,
            Op::Record => NfView::Record(first(e), second(e)),
            _ => NfView::Cover(Node::new(e.clone())),
        }
    }
}

/// The paper's `Cov`: binds of neutrals, down to an answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CoverView {
    /// `ret v`
    Ret(Node<ValueView<NfView>>),
    /// A neutral of atomic type.
    Neutral(Node<NeutralView<ValueView<NfView>>>),
    /// `bind u of { arms }`
    Bind(Node<NeutralView<ValueView<NfView>>>, Node<AddView<CoverView>>),
}

impl Open for CoverView {
    fn open(e: &Expr) -> CoverView {
        match e.op() {
            Op::Ret => CoverView::Ret(first(e)),
            Op::Bind => CoverView::Bind(first(e), second(e)),
            _ => CoverView::Neutral(Node::new(e.clone())),
        }
    }
}
