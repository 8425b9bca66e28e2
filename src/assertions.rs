//! The assertion macros. Each borrows its two terms, and takes a message as `assert_eq!` does.

/// Asserts that the first term normalizes to exactly the second, up to bound names.
///
/// ```
/// use nbe::{assert_nf, term};
///
/// assert_nf!(term! { λp: a * b. p }, term! { λp. (fst p, snd p) }, "η for {}", "pairs");
/// ```
#[macro_export]
macro_rules! assert_nf {
    ($term:expr, $normal_form:expr $(, $($message:tt)*)?) => {
        $crate::__assert!(assert_nf, $term, $normal_form, $($($message)*)?)
    };
}

/// Tests that a Rust function gives what a closed term of STLC does, on many inputs.
///
/// The function takes up to 8 arguments that are [`Data`](trait@crate::Data), and the term takes them one after another.
/// Unless there are at most 65,536 inputs, this is a test and no proof. The manual's page `rust` says which are tried.
///
/// ```
/// use nbe::{assert_implements, term};
///
/// assert_implements!(u32::abs_diff, term! { λa b: u32. if a < b then b - a else a - b });
/// ```
#[macro_export]
macro_rules! assert_implements {
    ($function:expr, $term:expr $(,)?) => {
        $crate::__private::assert_implements($function, &$term, $crate::__private::None)
    };
    ($function:expr, $term:expr, $($message:tt)+) => {
        $crate::__private::assert_implements($function, &$term, $crate::__private::Some($crate::__private::format_args!($($message)+)))
    };
}

/// Asserts that two terms have the same normal form.
///
/// ```
/// use nbe::{assert_equiv, term};
///
/// assert_equiv!(term! { λf: a -> b. f }, term! { λf x. f x });
/// ```
#[macro_export]
macro_rules! assert_equiv {
    ($left:expr, $right:expr $(, $($message:tt)*)?) => {
        $crate::__assert!(assert_equiv, $left, $right, $($($message)*)?)
    };
}

/// Asserts that two terms of one type have different normal forms.
///
/// ```
/// use nbe::{assert_not_equiv, term};
///
/// assert_not_equiv!(term! { λx y. x }, term! { λx y. y });
/// ```
#[macro_export]
macro_rules! assert_not_equiv {
    ($left:expr, $right:expr $(, $($message:tt)*)?) => {
        $crate::__assert!(assert_not_equiv, $left, $right, $($($message)*)?)
    };
}

/// Asserts that two terms are equal with strong sums and `0`, whatever types stand for those that
/// they leave open.
///
/// In STLC a failure shows a [`Counterexample`](crate::Counterexample). In the other calculi it is
/// [`assert_equiv!`], and shows the first place where the two run differently.
///
/// ```
/// use nbe::{assert_ext_eq, term};
///
/// assert_ext_eq!(term! { λa b. if a then b else false }, term! { λa b. if b then a else false });
/// ```
#[macro_export]
macro_rules! assert_ext_eq {
    ($left:expr, $right:expr $(, $($message:tt)*)?) => {
        $crate::__assert!(assert_ext_eq, $left, $right, $($($message)*)?)
    };
}

/// Asserts that two terms of one type are not equal in the sense of [`assert_ext_eq!`].
///
/// ```
/// use nbe::{assert_not_ext_eq, term};
///
/// assert_not_ext_eq!(term! { λa b. a && b }, term! { λa b. a || b });
/// ```
#[macro_export]
macro_rules! assert_not_ext_eq {
    ($left:expr, $right:expr $(, $($message:tt)*)?) => {
        $crate::__assert!(assert_not_ext_eq, $left, $right, $($($message)*)?)
    };
}

/// The message's arguments are evaluated only on failure.
#[doc(hidden)]
#[macro_export]
macro_rules! __assert {
    ($assertion:ident, $left:expr, $right:expr,) => {
        if let $crate::__private::Some(failure) = $crate::__private::$assertion(&$left, &$right) {
            failure.raise($crate::__private::None)
        }
    };
    ($assertion:ident, $left:expr, $right:expr, $($message:tt)+) => {
        if let $crate::__private::Some(failure) = $crate::__private::$assertion(&$left, &$right) {
            failure.raise($crate::__private::Some($crate::__private::format_args!($($message)+)))
        }
    };
}
