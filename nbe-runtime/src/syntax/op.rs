//! The constructors of the core syntax.

use super::{Family, Function};
use crate::primitive::{Integer, Limb, Primitive};

/// One constructor, without its children.
///
/// Every binder of every calculus is a tree of the paper's `Add P` (section 4), whose leaves are
/// terms. So `λx. t` is `Abs (Hyp t)`, `case` is `Match v (Branch2 (Hyp l) (Hyp r))`, `split` is
/// `Match v (Split2 (Hyp (Hyp t)))` and `abort` is `Match v Branch0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A variable; in the polarized calculus, the paper's `var⁺`.
    Var,
    /// The paper's `var⁻`: a variable of type `Thunk N`, forced.
    NegVar,
    /// `λ` over a pattern tree.
    Abs,
    /// Application.
    App,
    /// `()`
    Unit,
    /// `(t, u)`
    Pair,
    /// `<>`
    Top,
    /// `<t, u>`
    Record,
    /// First projection.
    Fst,
    /// Second projection.
    Snd,
    /// Left injection.
    Inl,
    /// Right injection.
    Inr,
    /// A scrutinee and a pattern tree that inspects it.
    Match,
    /// `thunk t`
    Thunk,
    /// `force v`
    Force,
    /// `ret v`
    Ret,
    /// A computation and a pattern tree for its result.
    Bind,
    /// An integer, with its lowest bits. If it has more, its child is a `Limb`.
    Literal(Limb),
    /// An operator or a built-in method, with its operands as its children.
    Primitive(Primitive),
    /// A value of a recursive type, from one of its unrolled type. Its child is always a constructor.
    Fold(Family),
    /// The other way.
    Unfold(Family),
    /// A recursive function.
    Fix(Function),
    /// The next bits of a literal.
    Limb(Limb),
    /// Only inside a [`Flat`](super::Flat): the same subterm as an earlier one.
    Link,
    /// Binds a variable; in the polarized calculus, the paper's `hyp⁺`.
    Hyp,
    /// The paper's `hyp⁻`.
    NegHyp,
    /// Matches `0`.
    Branch0,
    /// Matches a sum.
    Branch2,
    /// Matches `1`.
    Split0,
    /// Matches a pair.
    Split2,
}

// These stand in a `match` where a `_` would. Each lists its constructors, so that a new form
// of term is still a compile error wherever terms are taken apart.

/// Every constructor of terms, for code that takes patterns apart.
macro_rules! term_op {
    () => {
        Op::Var
            | Op::Abs
            | Op::App
            | Op::Unit
            | Op::Pair
            | Op::Fst
            | Op::Snd
            | Op::Inl
            | Op::Inr
            | Op::Match
            | $crate::syntax::constant_op!()
            | $crate::syntax::not_in_stlc!()
    };
}

/// Every other constructor, for code that takes terms apart.
macro_rules! not_a_term {
    () => {
        Op::Hyp
            | Op::NegHyp
            | Op::Branch0
            | Op::Branch2
            | Op::Split0
            | Op::Split2
            | Op::Limb(_)
            | Op::Link
    };
}

/// The constructors of terms that only CBPV and the polarized calculus have.
macro_rules! not_in_stlc {
    () => {
        Op::NegVar | Op::Top | Op::Record | Op::Thunk | Op::Force | Op::Ret | Op::Bind
    };
}

/// The constructors of integers and recursion, which only STLC has.
macro_rules! constant_op {
    () => {
        Op::Literal(_) | Op::Primitive(_) | Op::Fold(_) | Op::Unfold(_) | Op::Fix(_)
    };
}

/// In CBPV and the polarized calculus, the constructors of values.
macro_rules! value_op {
    () => {
        Op::Var | Op::Thunk | Op::Unit | Op::Pair | Op::Inl | Op::Inr
    };
}

pub(crate) use {constant_op, not_a_term, not_in_stlc, term_op, value_op};

impl Op {
    /// So many bits tell them apart.
    pub(crate) const BITS: u32 = 5;

    /// The constructors that carry nothing, in the order of their codes.
    const PLAIN: [Op; 24] = {
        use Op::*;
        [
            Var, NegVar, Abs, App, Unit, Pair, Top, Record, Fst, Snd, Inl, Inr, Match, Thunk,
            Force, Ret, Bind, Link, Hyp, NegHyp, Branch0, Branch2, Split0, Split2,
        ]
    };

    /// Its code in the low [`Op::BITS`] bits, and above that what it carries.
    #[inline(always)]
    pub(crate) const fn to_bits(self) -> u32 {
        match self {
            Op::Var => 0,
            Op::NegVar => 1,
            Op::Abs => 2,
            Op::App => 3,
            Op::Unit => 4,
            Op::Pair => 5,
            Op::Top => 6,
            Op::Record => 7,
            Op::Fst => 8,
            Op::Snd => 9,
            Op::Inl => 10,
            Op::Inr => 11,
            Op::Match => 12,
            Op::Thunk => 13,
            Op::Force => 14,
            Op::Ret => 15,
            Op::Bind => 16,
            Op::Link => 17,
            Op::Hyp => 18,
            Op::NegHyp => 19,
            Op::Branch0 => 20,
            Op::Branch2 => 21,
            Op::Split0 => 22,
            Op::Split2 => 23,

            Op::Literal(limb) => 24 | limb.0 << Op::BITS,
            Op::Limb(limb) => 25 | limb.0 << Op::BITS,
            Op::Primitive(primitive) => 26 | (primitive.number() as u32) << Op::BITS,
            Op::Fold(family) => 27 | family.0 << Op::BITS,
            Op::Unfold(family) => 28 | family.0 << Op::BITS,
            Op::Fix(function) => 29 | function.0 << Op::BITS,
        }
    }

    /// The inverse of [`Op::to_bits`]. A constructor that carries nothing ignores the upper bits.
    #[inline(always)]
    pub(crate) fn from_bits(bits: u32) -> Op {
        let (code, carried) = (bits % (1 << Op::BITS), bits >> Op::BITS);
        match Op::PLAIN.get(code as usize) {
            Some(&plain) => plain,
            None if code == 24 => Op::Literal(Limb(carried)),
            None if code == 25 => Op::Limb(Limb(carried)),
            None if code == 26 => Op::Primitive(Primitive::numbered(carried as usize)),
            None if code == 27 => Op::Fold(Family(carried)),
            None if code == 28 => Op::Unfold(Family(carried)),
            None => Op::Fix(Function(carried)),
        }
    }

    /// The words of a literal, in prefix order.
    pub(crate) fn spell(number: Integer) -> impl Iterator<Item = Op> {
        number
            .limbs()
            .enumerate()
            .map(|(at, limb)| if at == 0 { Op::Literal(limb) } else { Op::Limb(limb) })
    }

    /// Whether it is a constant of an integer type or a recursive type, which only STLC has.
    pub(crate) fn is_constant(self) -> bool {
        matches!(self, Op::Literal(_) | Op::Primitive(_)) || self.is_recursive()
    }

    pub(crate) fn is_recursive(self) -> bool {
        matches!(self, Op::Fold(_) | Op::Unfold(_) | Op::Fix(_))
    }

    pub(crate) fn function(self) -> Option<Function> {
        if let Op::Fix(function) = self { Some(function) } else { None }
    }

    /// The number of children.
    pub fn arity(self) -> usize {
        use Op::*;
        match self {
            Var | NegVar | Unit | Top | Link | Branch0 | Fix(_) => 0,
            Fold(_) | Unfold(_) => 1,
            Abs | Fst | Snd | Inl | Inr | Thunk | Force | Ret | Hyp | NegHyp | Split0 | Split2 => 1,
            App | Pair | Record | Match | Bind | Branch2 => 2,
            Literal(limb) | Limb(limb) => usize::from(limb.has_more()),
            Primitive(primitive) => primitive.operands().len(),
        }
    }

    /// Whether its child has one more variable in scope.
    pub fn binds(self) -> bool {
        matches!(self, Op::Hyp | Op::NegHyp)
    }

    /// Whether it can carry a hint: the name of its variable or of the data type that it is at, or
    /// `let` for an application that was written as one.
    pub fn is_named(self) -> bool {
        matches!(self, Op::Hyp | Op::NegHyp | Op::Inl | Op::Inr | Op::Pair | Op::Branch2 | Op::App)
    }

    /// In CBPV and the polarized calculus, whether it makes a value.
    pub fn is_value(self) -> bool {
        matches!(self, value_op!())
    }

    /// The side of an injection or a projection.
    pub(crate) fn side(self) -> Side {
        if matches!(self, Op::Inl | Op::Fst) { Side::Left } else { Side::Right }
    }

    /// Whether it carries an index.
    pub fn is_variable(self) -> bool {
        matches!(self, Op::Var | Op::NegVar)
    }

    /// Whether it belongs to a pattern tree.
    pub fn is_pattern(self) -> bool {
        match self {
            Op::Hyp | Op::NegHyp | Op::Branch0 | Op::Branch2 | Op::Split0 | Op::Split2 => true,
            term_op!() | Op::Limb(_) | Op::Link => false,
        }
    }

    /// Whether it is the outermost node of a term.
    pub fn is_term(self) -> bool {
        match self {
            term_op!() => true,
            not_a_term!() => false,
        }
    }
}

/// The paper's `i` in `prjᵢ` and `injᵢ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn pick<T>(self, left: T, right: T) -> T {
        match self {
            Side::Left => left,
            Side::Right => right,
        }
    }

    pub fn injection(self) -> Op {
        self.pick(Op::Inl, Op::Inr)
    }

    pub fn projection(self) -> Op {
        self.pick(Op::Fst, Op::Snd)
    }
}
