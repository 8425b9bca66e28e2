//! Object types and contexts as Rust types. `ty!` writes them in the term language's syntax.
//!
//! | Trait | What implements it |
//! |---|---|
//! | [`Simple`] | the types of STLC |
//! | [`Integral`], [`Comparable`] | the integer types, and the types at which `==` works |
//! | [`Positive`], [`Negative`] | the value and computation types of the other two calculi |
//! | [`SimpleContext`], [`PositiveContext`], [`FocusedContext`] | the contexts of the three calculi |
//!
//! All the traits are sealed.

use crate::primitive::{IntType, Integer};
pub use crate::syntax::{DynType, Shape};
use std::marker::PhantomData;

mod sealed {
    use super::DynType;

    pub trait Type {
        fn describe() -> DynType;
    }

    pub trait Letters {
        fn spell(name: &mut String);
    }

    pub trait Context {
        /// Outermost first.
        fn describe(types: &mut Vec<DynType>);
    }
}

/// The atom whose name is `FIRST` and then `Rest`: `a` is `Atom<'a'>`, and `p1` is
/// `Atom<'p', Atom<'1'>>`. It is positive or negative according to where it stands.
pub struct Atom<const FIRST: char, Rest = ()>(PhantomData<fn() -> Rest>);
/// `1`
pub struct Unit(());
/// `0`
pub struct Void(());
/// `Top`, the unit of [`With`].
pub struct Top(());
/// `A -> B`
pub struct Fun<A, B>(PhantomData<fn(A) -> B>);
/// `A * B`: negative in STLC, and a pair of values in the other calculi.
pub struct Prod<A, B>(PhantomData<fn(A) -> B>);
/// `A + B`
pub struct Sum<A, B>(PhantomData<fn(A) -> B>);
/// `N & M`, a pair of computations.
pub struct With<N, M>(PhantomData<fn(N) -> M>);
/// `Thunk N`, a suspended computation.
pub struct Thunk<N>(PhantomData<fn() -> N>);
/// `Comp P`, a computation that returns a value.
pub struct Comp<P>(PhantomData<fn() -> P>);
/// A recursive data type, which only STLC has. Write it with `ty!`, as in `ty!(use prelude; List u8)`: the
/// parameters are its name, a hash of its declaration and its arguments, and they may change.
pub struct Rec<Name, const DECLARATION: u64, Arguments>(PhantomData<fn(Name) -> Arguments>);

/// `1 + 1`
pub type Bool = Sum<Unit, Unit>;

/// The context with no variables.
pub struct Empty(());
/// The context `G` and then a variable of type `A`. In the polarized calculus, a variable of
/// negative type `N` is entered as `Thunk<N>`.
pub struct Ext<G, A>(PhantomData<fn(G) -> A>);

/// A type of any calculus.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an object type",
    note = "write one with `ty!`"
)]
pub trait Type: sealed::Type {}

/// A type of STLC.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not known to be a type of STLC",
    note = "a type parameter needs the bound `nbe::types::Simple`"
)]
pub trait Simple: Type {
    /// Its translation by name.
    type Cbn: Negative;
    /// Its translation by value.
    type Cbv: Positive;
    /// Its optimal translation, where a value belongs.
    type AsValue: Positive;
    /// Its optimal translation, where a computation belongs.
    type AsComputation: Negative;
}

/// A value type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not known to be a value type",
    note = "`Thunk` makes one of a computation type; a type parameter needs the bound `nbe::types::Positive`"
)]
pub trait Positive: Type {
    /// What a variable of this type becomes under `focus`: the same if it is an atom or a thunk,
    /// and otherwise a computation that returns the value.
    type Focused: Hypothesis;
}

/// A computation type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not known to be a computation type",
    note = "`Comp` makes one of a value type; a type parameter needs the bound `nbe::types::Negative`"
)]
pub trait Negative: Type {}

/// An [`Atom`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not known to be an atom",
    note = "a polarized pattern takes a value of undetermined type for an atom: annotate it, or use the bound `nbe::types::Atomic`"
)]
pub trait Atomic: Hypothesis + Negative + Simple {}

/// An integer type, such as `ty!(u8)`.
#[diagnostic::on_unimplemented(message = "`{Self}` is not an integer type")]
pub trait Integral: Comparable {
    /// The Rust type of its values.
    type Value: Into<Integer>;
    /// Which it is.
    const TYPE: IntType;
}

/// A type of STLC that holds no function, so that `==` works at it.
#[diagnostic::on_unimplemented(
    message = "`==` cannot compare values of the type `{Self}`",
    note = "it works at the types that hold no function; a type parameter needs the bound `nbe::types::Comparable`"
)]
pub trait Comparable: Simple {}

impl<const FIRST: char, Rest: sealed::Letters> Comparable for Atom<FIRST, Rest> {}
impl Comparable for Unit {}
impl Comparable for Void {}
impl<A: Comparable, B: Comparable> Comparable for Prod<A, B> {}
impl<A: Comparable, B: Comparable> Comparable for Sum<A, B> {}

macro_rules! atom {
    () => { () };
    ($first:literal $($rest:literal)*) => { Atom<$first, atom!($($rest)*)> };
}

macro_rules! integral {
    ($($variant:ident $value:ident $($letter:literal)*,)*) => {$(
        impl Integral for atom!($($letter)*) {
            type Value = $value;
            const TYPE: IntType = IntType::$variant;
        }
    )*};
}

integral! {
    U8 u8 'u' '8', U16 u16 'u' '1' '6', U32 u32 'u' '3' '2', U64 u64 'u' '6' '4',
    U128 u128 'u' '1' '2' '8', Usize u64 'u' 's' 'i' 'z' 'e',
    I8 i8 'i' '8', I16 i16 'i' '1' '6', I32 i32 'i' '3' '2', I64 i64 'i' '6' '4',
    I128 i128 'i' '1' '2' '8', Isize i64 'i' 's' 'i' 'z' 'e',
}

/// What a polarized context may hold: an atom, or `Thunk<N>` for a variable of negative type `N`.
pub trait Hypothesis: Positive {}

impl DynType {
    /// The run-time form of `A`.
    pub fn of<A: Type>() -> DynType {
        A::describe()
    }
}

impl sealed::Letters for () {
    fn spell(_: &mut String) {}
}

impl<const FIRST: char, Rest: sealed::Letters> sealed::Letters for Atom<FIRST, Rest> {
    fn spell(name: &mut String) {
        name.push(FIRST);
        Rest::spell(name);
    }
}

impl<const FIRST: char, Rest: sealed::Letters> sealed::Type for Atom<FIRST, Rest> {
    fn describe() -> DynType {
        let mut name = String::new();
        <Self as sealed::Letters>::spell(&mut name);
        DynType::new(Shape::Atom(name.into()))
    }
}

impl<const FIRST: char, Rest: sealed::Letters> Type for Atom<FIRST, Rest> {}
impl<const FIRST: char, Rest: sealed::Letters> Atomic for Atom<FIRST, Rest> {}

macro_rules! formers {
    ($($former:ident $(<$($part:ident),*>)?),*) => {$(
        impl $(<$($part: Type),*>)? sealed::Type for $former $(<$($part),*>)? {
            fn describe() -> DynType {
                DynType::new(Shape::$former $(($($part::describe()),*))?)
            }
        }

        impl $(<$($part: Type),*>)? Type for $former $(<$($part),*>)? {}
    )*};
}

formers!(Unit, Void, Top, Fun<A, B>, Prod<A, B>, Sum<A, B>, With<N, M>, Thunk<N>, Comp<P>);

impl<Name: sealed::Letters, const DECLARATION: u64, Arguments: Type> sealed::Type
    for Rec<Name, DECLARATION, Arguments>
{
    fn describe() -> DynType {
        let mut name = String::new();
        Name::spell(&mut name);
        DynType::new(Shape::Rec(
            crate::syntax::Family::named(name.into(), DECLARATION),
            Arguments::describe(),
        ))
    }
}
impl<Name: sealed::Letters, const DECLARATION: u64, Arguments: Type> Type
    for Rec<Name, DECLARATION, Arguments>
{
}
impl<Name: sealed::Letters, const DECLARATION: u64, Arguments: Comparable> Comparable
    for Rec<Name, DECLARATION, Arguments>
{
}

macro_rules! simple {
    ($([$($generics:tt)*] $ty:ty => $cbn:ty, $cbv:ty, $value:ty, $computation:ty;)*) => {$(
        impl<$($generics)*> Simple for $ty {
            type Cbn = $cbn;
            type Cbv = $cbv;
            type AsValue = $value;
            type AsComputation = $computation;
        }
    )*};
}

simple! {
    [const FIRST: char, Rest: sealed::Letters] Atom<FIRST, Rest> => Self, Self, Self, Comp<Self>;
    // The translations refuse a recursive type when they run.
[Name: sealed::Letters, const DECLARATION: u64, Arguments: Simple] Rec<Name, DECLARATION, Arguments> => Top, Void, Void, Top;
[] Unit => Top, Unit, Thunk<Top>, Top;
    [] Void => Comp<Void>, Void, Void, Comp<Void>;
    [A: Simple, B: Simple] Prod<A, B> =>
        With<A::Cbn, B::Cbn>,
        Prod<A::Cbv, B::Cbv>,
        Thunk<With<A::AsComputation, B::AsComputation>>,
        With<A::AsComputation, B::AsComputation>;
    [A: Simple, B: Simple] Sum<A, B> =>
        Comp<Sum<Thunk<A::Cbn>, Thunk<B::Cbn>>>,
        Sum<A::Cbv, B::Cbv>,
        Sum<A::AsValue, B::AsValue>,
        Comp<Sum<A::AsValue, B::AsValue>>;
    [A: Simple, B: Simple] Fun<A, B> =>
        Fun<Thunk<A::Cbn>, B::Cbn>,
        Thunk<Fun<A::Cbv, Comp<B::Cbv>>>,
        Thunk<Fun<A::AsValue, B::AsComputation>>,
        Fun<A::AsValue, B::AsComputation>;
}

macro_rules! positive {
    ($([$($generics:tt)*] $ty:ty => $focused:ty;)*) => {$(
        impl<$($generics)*> Positive for $ty {
            type Focused = $focused;
        }
    )*};
}

positive! {
    [const FIRST: char, Rest: sealed::Letters] Atom<FIRST, Rest> => Self;
    [N: Negative] Thunk<N> => Self;
    [] Unit => Thunk<Comp<Self>>;
    [] Void => Thunk<Comp<Self>>;
    [P: Positive, Q: Positive] Prod<P, Q> => Thunk<Comp<Self>>;
    [P: Positive, Q: Positive] Sum<P, Q> => Thunk<Comp<Self>>;
}

impl<const FIRST: char, Rest: sealed::Letters> Negative for Atom<FIRST, Rest> {}
impl Negative for Top {}
impl<N: Negative, M: Negative> Negative for With<N, M> {}
impl<P: Positive, N: Negative> Negative for Fun<P, N> {}
impl<P: Positive> Negative for Comp<P> {}

impl<const FIRST: char, Rest: sealed::Letters> Hypothesis for Atom<FIRST, Rest> {}
impl<N: Negative> Hypothesis for Thunk<N> {}

/// A context of any calculus: [`Empty`], or an [`Ext`] of one.
pub trait Context: sealed::Context {}

/// A context of STLC.
pub trait SimpleContext: Context {
    /// Its translation by name.
    type Cbn: PositiveContext;
    /// Its translation by value.
    type Cbv: PositiveContext;
    /// Its optimal translation.
    type AsValues: PositiveContext;
}

/// A context of CBPV.
pub trait PositiveContext: Context {
    /// What `focus` makes of it.
    type Focused: FocusedContext;
}

/// A context of the polarized calculus.
pub trait FocusedContext: PositiveContext {}

pub(crate) fn context_types<G: Context>() -> Vec<DynType> {
    let mut types = Vec::new();
    G::describe(&mut types);
    types
}

impl sealed::Context for Empty {
    fn describe(_: &mut Vec<DynType>) {}
}

impl<G: Context, A: Type> sealed::Context for Ext<G, A> {
    fn describe(types: &mut Vec<DynType>) {
        G::describe(types);
        types.push(A::describe());
    }
}

impl Context for Empty {}
impl<G: Context, A: Type> Context for Ext<G, A> {}

impl SimpleContext for Empty {
    type Cbn = Empty;
    type Cbv = Empty;
    type AsValues = Empty;
}

impl<G: SimpleContext, A: Simple> SimpleContext for Ext<G, A> {
    type Cbn = Ext<G::Cbn, Thunk<A::Cbn>>;
    type Cbv = Ext<G::Cbv, A::Cbv>;
    type AsValues = Ext<G::AsValues, A::AsValue>;
}

impl PositiveContext for Empty {
    type Focused = Empty;
}

impl<G: PositiveContext, P: Positive> PositiveContext for Ext<G, P> {
    type Focused = Ext<G::Focused, P::Focused>;
}

impl FocusedContext for Empty {}
impl<G: FocusedContext, H: Hypothesis> FocusedContext for Ext<G, H> {}
