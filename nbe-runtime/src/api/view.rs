//! Taking terms apart and putting them together, for passes of your own.
//!
//! A subterm's type can be anything, which a Rust `enum` cannot express. So a view's children are
//! [`Node`]s, without types, and `with_syntax` checks the result of a pass.

use crate::primitive::{Binary, Primitive, Unary};
use crate::print::{Printer, padded, padded_whole};
use crate::syntax::{Calculus, Expr, Family, Function, Hint, Op, Ope};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

pub use crate::syntax::Index;

pub(crate) mod sealed {
    use crate::syntax::{Expr, Op};

    pub trait Open {
        fn open(expr: &Expr) -> Self;
    }

    pub trait Close {
        fn close(self) -> Expr;
        /// Whether a node with this constructor is of this sort.
        fn owns(op: Op) -> bool;
    }
}

/// An `enum` that a [`Node`] opens to. Sealed.
pub trait Sort: sealed::Open {}

impl<V: sealed::Open> Sort for V {}

/// A [`Sort`] whose nodes can also be built. Those of normal forms cannot. Sealed.
pub trait TermSort: Sort + sealed::Close {
    /// The sort of what a variable stands for.
    type Value: TermSort;
}

/// A piece of syntax without its type, which opens to a `V`. Cloning it is cheap.
///
/// It is compared and hashed up to bound names, and prints its free variables as `v0`, `v1`, ….
pub struct Node<V>(Expr, PhantomData<fn() -> V>);

impl<V> Node<V> {
    pub(crate) fn new(expr: Expr) -> Self {
        Node(expr, PhantomData)
    }

    pub(crate) fn expr(&self) -> &Expr {
        &self.0
    }

    pub(crate) fn cast<W>(self) -> Node<W> {
        Node::new(self.0)
    }

    pub(crate) fn into_expr(self) -> Expr {
        self.0
    }

    /// The number of constructors, not counting patterns.
    pub fn size(&self) -> usize {
        self.0.size()
    }
}

impl<V: Sort> Node<V> {
    /// The outermost constructor, to match on.
    pub fn view(&self) -> V {
        V::open(&self.0)
    }
}

impl<V: TermSort> Node<V> {
    /// Makes room for a new variable, just outside the `keep` innermost free ones.
    #[must_use]
    pub fn weaken(&self, keep: u32) -> Self {
        Node::new(self.0.rename(&(0..keep).fold(Ope::wk(), |embedding, _| embedding.lift())))
    }

    /// Puts `value` for the innermost free variable, which leaves the context.
    #[must_use]
    pub fn substitute(&self, value: &Node<V::Value>) -> Self {
        Node::new(self.0.substitute(&value.0))
    }

    /// Passes every subterm of this sort through `rule`, children before parents, and at any
    /// depth without recursion. Where `rule` gives `None`, the subterm stays.
    #[must_use]
    pub fn rewrite(&self, mut rule: impl FnMut(&Node<V>) -> Option<Node<V>>) -> Self {
        Node::new(self.0.rewrite(|expr| {
            let node = Node::new(expr);
            V::owns(node.0.op()).then(|| rule(&node)).flatten().unwrap_or(node).0
        }))
    }
}

impl<V: TermSort> From<V> for Node<V> {
    fn from(view: V) -> Self {
        Node::new(view.close())
    }
}

impl<V> Clone for Node<V> {
    fn clone(&self) -> Self {
        Node::new(self.0.clone())
    }
}

impl<V> PartialEq for Node<V> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<V> Eq for Node<V> {}

impl<V> Hash for Node<V> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<V> fmt::Display for Node<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(Printer::new(Calculus::Cbpv, &self.0, &[]), f)
    }
}

impl<V> fmt::Debug for Node<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded_whole(Printer::new(Calculus::Cbpv, &self.0, &[]), f)
    }
}

/// A bound variable's name, which matters only for printing. The default has none.
#[derive(Clone, Debug, Default)]
pub struct Binder(pub(crate) Option<Hint>);

impl Binder {
    /// A binder that would like to be printed as `name`.
    pub fn named(name: &str) -> Binder {
        Binder(Hint::named(name))
    }

    /// The name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.0.as_ref()?.variable().map(|name| &**name)
    }
}

pub(crate) fn first<V>(expr: &Expr) -> Node<V> {
    Node::new(expr.first())
}

pub(crate) fn second<V>(expr: &Expr) -> Node<V> {
    Node::new(expr.second())
}

/// The variable and the body of a `Hyp`.
pub(crate) fn scope<V>(hyp: &Expr) -> (Binder, Node<V>) {
    (Binder(hyp.hint()), first(hyp))
}

/// The two arms of a `case`.
pub(crate) fn arms<V>(case: &Expr) -> [(Binder, Node<V>); 2] {
    [scope(&case.second().first()), scope(&case.second().second())]
}

/// A value of CBPV or the polarized calculus, whose thunks hold a `T`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ValueView<T> {
    /// A variable. In a normal form, and in the polarized calculus, its type is an atom.
    Var(Index),
    /// `thunk t`
    Thunk(Node<T>),
    /// `()`
    Unit,
    /// `(v, w)`
    Pair(Node<ValueView<T>>, Node<ValueView<T>>),
    /// `inl v`
    Inl(Node<ValueView<T>>),
    /// `inr v`
    Inr(Node<ValueView<T>>),
}

impl<T> sealed::Open for ValueView<T> {
    fn open(e: &Expr) -> Self {
        match e.op() {
            Op::Var => Self::Var(e.index()),
            Op::Thunk => Self::Thunk(first(e)),
            Op::Unit => Self::Unit,
            Op::Pair => Self::Pair(first(e), second(e)),
            Op::Inl => Self::Inl(first(e)),
            _ => Self::Inr(first(e)),
        }
    }
}

impl<T: TermSort> sealed::Close for ValueView<T> {
    fn close(self) -> Expr {
        match self {
            Self::Var(index) => Expr::variable(Op::Var, index),
            Self::Thunk(t) => Expr::unary(Op::Thunk, t.0),
            Self::Unit => Expr::leaf(Op::Unit),
            Self::Pair(v, w) => Expr::binary(Op::Pair, v.0, w.0),
            Self::Inl(v) => Expr::unary(Op::Inl, v.0),
            Self::Inr(v) => Expr::unary(Op::Inr, v.0),
        }
    }

    fn owns(op: Op) -> bool {
        op.is_value()
    }
}

impl<T: TermSort> TermSort for ValueView<T> {
    type Value = Self;
}

/// A variable under negative eliminations, whose arguments are `A`s.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum NeutralView<A> {
    /// The variable at the head. In CBPV, this is `force x`.
    Var(Index),
    /// `u a`
    App(Node<NeutralView<A>>, Node<A>),
    /// `fst u`
    Fst(Node<NeutralView<A>>),
    /// `snd u`
    Snd(Node<NeutralView<A>>),
    /// In STLC, an operator that cannot compute.
    Unary(Unary, Node<A>),
    /// The same with two operands.
    Binary(Binary, Node<A>, Node<A>),
    /// In STLC, the unrolled value of a neutral of a recursive type.
    Unfold(Family, Node<NeutralView<A>>),
    /// In STLC, a recursive function at the head. It is applied to a neutral where it needs a constructor.
    Function(Function),
}

impl<A> sealed::Open for NeutralView<A> {
    fn open(e: &Expr) -> Self {
        match e.op() {
            Op::App => Self::App(first(e), second(e)),
            Op::Fst => Self::Fst(first(e)),
            Op::Snd => Self::Snd(first(e)),
            Op::Primitive(Primitive::Unary(operator)) => Self::Unary(operator, first(e)),
            Op::Primitive(Primitive::Binary(operator)) => {
                Self::Binary(operator, first(e), second(e))
            }
            Op::Unfold(family) => Self::Unfold(family, first(e)),
            Op::Fix(function) => Self::Function(function),
            Op::Force => Self::Var(e.first().index()),
            _ => Self::Var(e.index()),
        }
    }
}
