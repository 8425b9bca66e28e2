//! The macros that users call. Each passes its input on to a procedural macro, after `$crate`. That path
//! stays right if the crate is renamed or re-exported.

/// A term of the simply typed λ-calculus with sums, checked at compile time.
///
/// It has type [`Term<A, G>`](crate::Term). A type that the term does not determine is left to
/// Rust's inference, and falls back to the atom `o`.
///
/// ```
/// use nbe::{Term, term, ty};
///
/// let twice = term! { λf x. f (f x) };
/// let four: Term<ty!((a -> a) -> a -> a)> = term! { λf. #twice (#twice f) };
/// assert_eq!(four.normalize().to_string(), "λf. λx. f (f (f (f x)))");
/// ```
#[macro_export]
macro_rules! term {
    ($($input:tt)*) => { $crate::__private::term! { $crate; $($input)* } };
}

/// A computation or a value of call-by-push-value, checked at compile time.
///
/// It is a [`cbpv::Value`](crate::cbpv::Value) if the input is a value, and otherwise a
/// [`cbpv::Term`](crate::cbpv::Term).
///
/// ```
/// use nbe::{assert_nf, cbpv};
///
/// let id = cbpv! { thunk λx. ret x };
/// assert_nf!(cbpv! { force #id () }, cbpv! { ret () });
/// ```
#[macro_export]
macro_rules! cbpv {
    ($($input:tt)*) => { $crate::__private::cbpv! { $crate; $($input)* } };
}

/// A computation or a value of the polarized λ-calculus, checked at compile time.
///
/// Every pattern is completed to match its type in full.
///
/// ```
/// use nbe::polarized;
///
/// let id = polarized! { λb: Bool. ret b };
/// assert_eq!(id, polarized! { λ{ true => ret true | false => ret false } });
/// ```
#[macro_export]
macro_rules! polarized {
    ($($input:tt)*) => { $crate::__private::polarized! { $crate; $($input)* } };
}

/// The Rust type for an object type of any calculus. `#T` is the Rust type `T`.
///
/// ```
/// use nbe::types::Simple;
/// use nbe::{Term, term, ty};
///
/// fn id<T: Simple>() -> Term<ty!(#T -> #T)> {
///     term! { λx. x }
/// }
/// assert_eq!(id::<ty!(a * b)>().normalize().to_string(), "λx. (fst x, snd x)");
/// ```
#[macro_export]
macro_rules! ty {
    ($($input:tt)*) => { $crate::__private::ty! { $crate; $($input)* } };
}

/// A module in Rust source: each definition becomes a generic function, and each law a `#[test]`.
///
/// A leading `cbpv;` or `polarized;` picks the calculus. The type parameters come in the order in
/// which they first appear in the type, and rustdoc shows each definition's type and source. Other
/// macros can `use` the items of a `mod`.
///
/// ```
/// use nbe::{assert_equiv, define, term};
///
/// define! {
///     /// First `g`, then `f`.
///     pub compose = λf g x. f (g x);
///     pub twice = λf. compose f f;
/// }
///
/// assert_equiv!(twice(), term! { λf x. f (f x) });
/// ```
#[macro_export]
macro_rules! define {
    ($($input:tt)*) => { $crate::__private::define! { $crate; $($input)* } };
}

/// [`define!`] with the items of a file, whose path is relative to the crate's `Cargo.toml`. Its
/// functions are `pub`, and editing it builds them again.
///
/// ```
/// nbe::define_file!("examples/lens.nbe");
///
/// nbe::assert_equiv!(nbe::term! { λp: a * b. #(get()) #(first()) p }, nbe::term! { λp. fst p });
/// ```
#[macro_export]
macro_rules! define_file {
    ($($input:tt)*) => { $crate::__private::define_file! { $crate; $($input)* } };
}
