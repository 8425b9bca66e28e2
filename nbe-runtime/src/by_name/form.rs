//! The one enum that terms are built from and taken apart into.

use crate::primitive::{Binary, Integer, Unary};
use crate::syntax::{Family, Function};

/// The outermost constructor of a term, with names for variables and `T`s for parts.
///
/// A binder named `_` binds nothing. The polarized calculus uses the forms of CBPV.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form<T> {
    /// `x`
    Var(String),
    /// `λx. body`
    Lam(String, T),
    /// `t u`
    App(T, T),
    /// `let x = t in body`, at one type.
    Let(String, T, T),
    /// `true` or `false`
    Bool(bool),
    /// `if t then u else v`
    If(T, T, T),
    /// `()`
    Unit,
    /// `(t, u)`
    Pair(T, T),
    /// `fst t`
    Fst(T),
    /// `snd t`
    Snd(T),
    /// `inl t`
    Inl(T),
    /// `inr t`
    Inr(T),
    /// `case t of { inl x => left | inr y => right }`
    Case(T, String, T, String, T),
    /// `abort t`
    Abort(T),
    /// `thunk t`, not in STLC.
    Thunk(T),
    /// `force v`, not in STLC.
    Force(T),
    /// `ret v`, not in STLC.
    Ret(T),
    /// `let x <- t in body`, not in STLC.
    Bind(String, T, T),
    /// `let (x, y) = v in body`, not in STLC.
    Split(String, String, T, T),
    /// `<>`, not in STLC.
    Top,
    /// `<t, u>`, not in STLC.
    Record(T, T),
    /// A literal, only in STLC.
    Integer(Integer),
    /// An operator or a method of one integer, only in STLC.
    Unary(Unary, T),
    /// An operator or a method of two operands, only in STLC.
    Binary(Binary, T, T),
    /// A value of a recursive type, from a constructor of its unrolled type: `[]` is `Fold(List, Inl(Unit))`.
    Fold(Family, T),
    /// The unrolled value, which a `case` takes apart.
    Unfold(Family, T),
    /// A recursive function. It is closed, and has been checked to end.
    Function(Function),
}

impl<T> Form<T> {
    /// The same constructor over the images of its parts, taken from left to right.
    pub fn map<U>(self, mut f: impl FnMut(T) -> U) -> Form<U> {
        use Form::*;
        match self {
            Var(x) => Var(x),
            Lam(x, t) => Lam(x, f(t)),
            App(t, u) => App(f(t), f(u)),
            Let(x, t, u) => Let(x, f(t), f(u)),
            Bool(value) => Bool(value),
            If(t, u, v) => If(f(t), f(u), f(v)),
            Unit => Unit,
            Pair(t, u) => Pair(f(t), f(u)),
            Fst(t) => Fst(f(t)),
            Snd(t) => Snd(f(t)),
            Inl(t) => Inl(f(t)),
            Inr(t) => Inr(f(t)),
            Case(t, x, u, y, v) => Case(f(t), x, f(u), y, f(v)),
            Abort(t) => Abort(f(t)),
            Thunk(t) => Thunk(f(t)),
            Force(t) => Force(f(t)),
            Ret(t) => Ret(f(t)),
            Bind(x, t, u) => Bind(x, f(t), f(u)),
            Split(x, y, t, u) => Split(x, y, f(t), f(u)),
            Top => Top,
            Form::Integer(number) => Form::Integer(number),
            Form::Unary(operator, t) => Form::Unary(operator, f(t)),
            Form::Binary(operator, t, u) => Form::Binary(operator, f(t), f(u)),
            Record(t, u) => Record(f(t), f(u)),
            Fold(family, t) => Fold(family, f(t)),
            Unfold(family, t) => Unfold(family, f(t)),
            Form::Function(function) => Form::Function(function),
        }
    }
}
