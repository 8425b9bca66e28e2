//! Views of terms and normal forms.

#![deny(clippy::wildcard_enum_match_arm)]

use crate::primitive::{Binary, Integer, Primitive, Unary};
use crate::syntax::{Expr, Family, Function, Op, not_a_term, not_in_stlc};
use crate::view::sealed::{Close, Open};
use crate::view::{Binder, Index, NeutralView, Node, TermSort, arms, first, scope, second};

/// The outermost constructor of a term.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum View {
    /// A variable.
    Var(Index),
    /// `λx. t`
    Lam(Binder, Node<View>),
    /// `t u`
    App(Node<View>, Node<View>),
    /// `()`
    Unit,
    /// `(t, u)`
    Pair(Node<View>, Node<View>),
    /// `fst t`
    Fst(Node<View>),
    /// `snd t`
    Snd(Node<View>),
    /// `inl t`
    Inl(Node<View>),
    /// `inr t`
    Inr(Node<View>),
    /// `case t of { inl x => u | inr y => v }`
    Case(Node<View>, Binder, Node<View>, Binder, Node<View>),
    /// `abort t`
    Abort(Node<View>),
    /// A literal.
    Integer(Integer),
    /// An operator or a method of one integer.
    Unary(Unary, Node<View>),
    /// An operator or a method of two operands.
    Binary(Binary, Node<View>, Node<View>),
    /// A value of a recursive type, from a constructor of its unrolled type.
    Fold(Family, Node<View>),
    /// The unrolled value, which a `case` takes apart.
    Unfold(Family, Node<View>),
    /// A recursive function. It is closed, and has been checked to end.
    Function(Function),
}

impl Open for View {
    fn open(e: &Expr) -> View {
        match e.op() {
            Op::Var => View::Var(e.index()),
            Op::Abs => {
                let (x, body) = scope(&e.first());
                View::Lam(x, body)
            }
            Op::App => View::App(first(e), second(e)),
            Op::Unit => View::Unit,
            Op::Pair => View::Pair(first(e), second(e)),
            Op::Fst => View::Fst(first(e)),
            Op::Snd => View::Snd(first(e)),
            Op::Inl => View::Inl(first(e)),
            Op::Inr => View::Inr(first(e)),
            Op::Literal(_) => View::Integer(e.number().expect("it is a literal")),
            Op::Primitive(Primitive::Unary(operator)) => View::Unary(operator, first(e)),
            Op::Primitive(Primitive::Binary(operator)) => {
                View::Binary(operator, first(e), second(e))
            }
            Op::Fold(family) => View::Fold(family, first(e)),
            Op::Unfold(family) => View::Unfold(family, first(e)),
            Op::Fix(function) => View::Function(function),
            not_in_stlc!() | not_a_term!() => unreachable!("a node of this sort is a term of STLC"),
            Op::Match if e.second().op() == Op::Branch0 => View::Abort(first(e)),
            Op::Match => {
                let [(x, left), (y, right)] = arms(e);
                View::Case(first(e), x, left, y, right)
            }
        }
    }
}

impl Close for View {
    fn close(self) -> Expr {
        let e = Node::into_expr;
        match self {
            View::Var(index) => Expr::variable(Op::Var, index),
            View::Lam(x, body) => Expr::lam(x.0, e(body)),
            View::App(t, u) => Expr::binary(Op::App, e(t), e(u)),
            View::Unit => Expr::leaf(Op::Unit),
            View::Pair(t, u) => Expr::binary(Op::Pair, e(t), e(u)),
            View::Fst(t) => Expr::unary(Op::Fst, e(t)),
            View::Snd(t) => Expr::unary(Op::Snd, e(t)),
            View::Inl(t) => Expr::unary(Op::Inl, e(t)),
            View::Inr(t) => Expr::unary(Op::Inr, e(t)),
            View::Case(t, x, left, y, right) => Expr::case(e(t), (x.0, e(left)), (y.0, e(right))),
            View::Abort(t) => Expr::abort(e(t)),
            View::Integer(number) => Expr::literal(number),
            View::Fold(family, t) => Expr::unary(Op::Fold(family), e(t)),
            View::Unfold(family, t) => Expr::unary(Op::Unfold(family), e(t)),
            View::Function(function) => Expr::leaf(Op::Fix(function)),
            View::Unary(operator, t) => {
                Expr::unary(Op::Primitive(Primitive::Unary(operator)), e(t))
            }
            View::Binary(operator, t, u) => {
                Expr::binary(Op::Primitive(Primitive::Binary(operator)), e(t), e(u))
            }
        }
    }

    fn owns(op: Op) -> bool {
        op.is_term()
    }
}

impl TermSort for View {
    type Value = View;
}

/// The outermost constructor of a normal form: only neutrals are eliminated.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum NfView {
    /// A neutral of an atom or a recursive type.
    Neutral(Node<NeutralView<NfView>>),
    /// `λx. n`
    Lam(Binder, Node<NfView>),
    /// `()`
    Unit,
    /// `(n, m)`
    Pair(Node<NfView>, Node<NfView>),
    /// `inl n`
    Inl(Node<NfView>),
    /// `inr n`
    Inr(Node<NfView>),
    /// `case u of { inl x => n | inr y => m }`
    Case(Node<NeutralView<NfView>>, Binder, Node<NfView>, Binder, Node<NfView>),
    /// `abort u`
    Abort(Node<NeutralView<NfView>>),
    /// A literal.
    Integer(Integer),
    /// A value of a recursive type, from a constructor of its unrolled type.
    Fold(Family, Node<NfView>),
}

impl Open for NfView {
    fn open(e: &Expr) -> NfView {
        match View::open(e) {
            View::Lam(x, body) => NfView::Lam(x, body.cast()),
            View::Unit => NfView::Unit,
            View::Pair(n, m) => NfView::Pair(n.cast(), m.cast()),
            View::Inl(n) => NfView::Inl(n.cast()),
            View::Inr(n) => NfView::Inr(n.cast()),
            View::Case(u, x, n, y, m) => NfView::Case(u.cast(), x, n.cast(), y, m.cast()),
            View::Abort(u) => NfView::Abort(u.cast()),
            View::Integer(number) => NfView::Integer(number),
            View::Fold(family, n) => NfView::Fold(family, n.cast()),
            View::Var(_)
            | View::Unfold(..)
            | View::Function(_)
            | View::Unary(..)
            | View::Binary(..)
            | View::App(..)
            | View::Fst(_)
            | View::Snd(_) => NfView::Neutral(Node::new(e.clone())),
        }
    }
}
