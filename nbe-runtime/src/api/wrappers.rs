//! `Term`, `Nf`, `DynTerm` and `DynNf`, which each calculus has one of.

/// `Clone`, `Eq`, `Hash`, `Display`, `size` and `view` for a wrapper with an `expr` in field 0.
macro_rules! syntax_traits {
    ($name:ident [$($generic:ident),*], $view:ty, $parts:ident, |$this:ident| $judgement:expr) => {
        impl<$($generic),*> $name<$($generic),*> {
            /// The number of constructors written out, not counting patterns. It saturates.
            pub fn size(&self) -> usize {
                self.0.expr.size()
            }

            /// The text for people. It parses back to an equal term at the same type, with two
            /// exceptions, where that term is only extensionally equal: matches on data types are made
            /// flat, and past 10,000 nodes repeated parts are named with `let`.
            pub fn pretty(&self) -> $crate::Pretty {
                let $this = &self.0;
                $crate::Pretty::new($judgement)
            }

            /// The outermost constructor, to match on.
            pub fn view(&self) -> $view {
                $crate::view::Node::<$view>::new(self.0.expr.clone()).view()
            }
        }

        /// Up to the names of variables.
        impl<$($generic),*> std::hash::Hash for $name<$($generic),*> {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.0.expr.hash(state);
            }
        }

        impl<$($generic),*> Eq for $name<$($generic),*> {}

        /// The term alone, on one line; `{:#}` breaks it at 80 columns.
        impl<$($generic),*> std::fmt::Display for $name<$($generic),*> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let $this = &self.0;
                $crate::print::padded($crate::print::stored($judgement, $crate::print::Parts::Term), f)
            }
        }

        impl<$($generic),*> std::fmt::Debug for $name<$($generic),*> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let $this = &self.0;
                $crate::print::padded_whole($crate::print::stored($judgement, $crate::print::Parts::$parts), f)
            }
        }
    };
}

/// A statically typed term, value or normal form, which is spliced as a `$closed`.
macro_rules! typed_syntax {
    ($(#[$doc:meta])* $name:ident, $view:ty, $closed:ident) => {
        $(#[$doc])*
        pub struct $name<A, G = $crate::types::Empty>(
            pub(crate) $crate::api::typed::Typed,
            pub(crate) std::marker::PhantomData<fn(G) -> A>,
        );

        impl<A, G> $name<A, G> {
            #[inline(always)]
            pub(crate) fn new(typed: $crate::api::typed::Typed) -> Self {
                $name(typed, std::marker::PhantomData)
            }

            /// The same in a larger context: the paper's `ren`.
            pub fn rename<D>(&self, embedding: &$crate::scope::Embedding<G, D>) -> $name<A, D> {
                $name::new(self.0.rename(&embedding.0))
            }

            /// Names the innermost free variables, as in `"f _ x"`: the innermost last, and `_` to
            /// skip one. A binder takes its name from its body. Names matter only for printing.
            #[must_use]
            pub fn named(self, names: &str) -> Self {
                $name::new(self.0.named(names))
            }
        }

        impl<A, G> $crate::api::subject::Wrapper for $name<A, G> {
            type Type = A;

            fn wrap(typed: $crate::api::typed::Typed) -> Self {
                $name::new(typed)
            }

            fn typed(&self) -> &$crate::api::typed::Typed {
                &self.0
            }
        }

        #[diagnostic::do_not_recommend]
        impl<A, G> $crate::api::subject::Splice for $name<A, G> {
            type Spliced = $closed<A, G>;

            fn spliced(&self) -> $closed<A, G> {
                $closed::new(self.0.clone())
            }
        }

        impl<A, G> Clone for $name<A, G> {
            fn clone(&self) -> Self {
                $name::new(self.0.clone())
            }
        }

        /// Up to the names of variables.
        impl<A, G> PartialEq for $name<A, G> {
            fn eq(&self, other: &Self) -> bool {
                self.0.expr == other.0.expr
            }
        }

        $crate::api::wrappers::syntax_traits!($name[A, G], $view, TermAndType, |this| &this.for_printing(CALCULUS));
    };
}

/// A term or normal form whose context and type are known only at run time.
macro_rules! dynamic_syntax {
    ($(#[$doc:meta])* $name:ident, $view:ty) => {
        $(#[$doc])*
        ///
        /// `Debug` shows it with its context and type, as text that parses back. Two are equal if
        /// they have the same context and type, and differ only in the names of variables.
        #[derive(Clone, PartialEq)]
        pub struct $name(pub(crate) $crate::syntax::Judgement);

        impl $name {
            /// Its type.
            pub fn ty(&self) -> &$crate::types::DynType {
                &self.0.ty
            }

            /// The names and types of its free variables, outermost first.
            pub fn context(&self) -> Vec<(String, $crate::types::DynType)> {
                self.0.named_context()
            }
        }

        impl $crate::api::Subject for $name {
            type Term = DynTerm;
            const IS_TYPED: bool = false;

            fn subject(&self) -> $crate::syntax::Judgement {
                self.0.clone()
            }
        }

        $crate::api::wrappers::syntax_traits!($name[], $view, All, |this| this);
    };
}

/// The four, for the `CALCULUS`, `View` and `NfView` in scope.
macro_rules! wrappers {
    ($context:ident) => {
        $crate::api::wrappers::typed_syntax! {
            /// A well-typed term of type `A` in the context `G`. Cloning it is cheap.
            Term, View, Term
        }
        $crate::api::wrappers::typed_syntax! {
            /// A normal form of type `A` in the context `G`. Cloning it is cheap.
            Nf, NfView, Term
        }
        $crate::api::wrappers::dynamic_syntax! {
            /// A checked term whose context and type are known only at run time.
            DynTerm, View
        }
        $crate::api::wrappers::dynamic_syntax! {
            /// The normal form of a [`DynTerm`].
            DynNf, NfView
        }

        impl $crate::api::subject::Dynamic for DynTerm {
            const CALCULUS: $crate::syntax::Calculus = CALCULUS;

            fn from_judgement(judgement: $crate::syntax::Judgement) -> Self {
                DynTerm(judgement)
            }
        }

        impl<A, G> Term<A, G> {
            pub(crate) fn from_judgement(judgement: $crate::syntax::Judgement) -> Self {
                Term::new(judgement.into())
            }
        }

        impl<A, G> Nf<A, G> {
            fn from_judgement(judgement: $crate::syntax::Judgement) -> Self {
                Nf::new(judgement.into())
            }

            /// The normal form as a term, in constant time.
            pub fn to_term(&self) -> Term<A, G> {
                Term::new(self.0.clone())
            }
        }

        impl DynNf {
            fn from_judgement(judgement: $crate::syntax::Judgement) -> Self {
                DynNf(judgement)
            }

            /// The normal form as a term, in constant time.
            pub fn to_term(&self) -> DynTerm {
                DynTerm(self.0.clone())
            }
        }

        /// A closed term in any context.
        pub fn closed<A, G>(term: &Term<A>) -> Term<A, G> {
            Term::new(term.0.closed())
        }

        impl<A, G: $context> $crate::api::Subject for Term<A, G> {
            type Term = Self;
            const IS_TYPED: bool = true;

            fn subject(&self) -> $crate::syntax::Judgement {
                self.0.judgement(CALCULUS, $crate::types::context_types::<G>())
            }
        }

        impl<A, G: $context> $crate::api::Subject for Nf<A, G> {
            type Term = Term<A, G>;
            const IS_TYPED: bool = true;

            fn subject(&self) -> $crate::syntax::Judgement {
                self.to_term().subject()
            }
        }
    };
}

pub(crate) use {dynamic_syntax, syntax_traits, typed_syntax, wrappers};
