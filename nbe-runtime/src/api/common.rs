//! The types and methods that the calculi have in common, written once.

use crate::syntax::Judgement;

/// What an assertion takes: a term or a normal form, or a reference to one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a term",
    note = "an assertion takes a `Term`, an `Nf`, a `DynTerm` or a `DynNf`; put `ret` before a value"
)]
pub trait Subject {
    /// Two subjects can be compared if this is the same.
    type Term;
    fn subject(&self) -> Judgement;
}

#[diagnostic::do_not_recommend]
impl<S: Subject> Subject for &S {
    type Term = S::Term;

    fn subject(&self) -> Judgement {
        (**self).subject()
    }
}

/// `Clone`, `Eq`, `Hash`, `Display`, `size` and `view` for a wrapper with an `expr` in field 0.
macro_rules! syntax_traits {
    ($name:ident [$($generic:ident),*], $view:ty, |$this:ident| $printer:expr, |$f:ident| $debug:expr) => {
        impl<$($generic),*> $name<$($generic),*> {
            /// The number of constructors, not counting patterns.
            pub fn size(&self) -> usize {
                self.0.expr.size()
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
                $printer.fmt(f)
            }
        }

        impl<$($generic),*> std::fmt::Debug for $name<$($generic),*> {
            fn fmt(&self, $f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let $this = &self.0;
                $debug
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

            /// What `#name` calls. As a method, it sees through references and smart pointers.
            #[doc(hidden)]
            pub fn to_splice(&self) -> $closed<A, G> {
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

        $crate::api::common::syntax_traits!($name[A, G], $view, |this| this.printer(CALCULUS), |f| {
            std::fmt::Display::fmt(&this.printer(CALCULUS), f)?;
            write!(f, " : {}", this.ty)
        });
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

            /// It cannot be spliced. With this, rustc says that it is not a `Term`.
            #[doc(hidden)]
            pub fn to_splice(&self) -> Self {
                self.clone()
            }
        }

        impl $crate::api::Subject for $name {
            type Term = DynTerm;

            fn subject(&self) -> $crate::syntax::Judgement {
                self.0.clone()
            }
        }

        $crate::api::common::syntax_traits!(
            $name[], $view, |this| $crate::print::Printer::of(this), |f| this.fmt(f)
        );
    };
}

/// The methods of both `Term` and `DynTerm`. They need `subject` and `from_judgement`.
macro_rules! term_methods {
    ($nf:ty) => {
        /// The normal form, by evaluation.
        ///
        /// # Panics
        /// Past the default [`Limits`](crate::Limits).
        #[track_caller]
        pub fn normalize(&self) -> $nf {
            $crate::limits::or_panic(self.try_normalize(&$crate::Limits::default()))
        }

        /// The normal form, if it can be reached within `limits`.
        pub fn try_normalize(&self, limits: &$crate::Limits) -> Result<$nf, $crate::LimitExceeded> {
            $crate::normalize::normalize(&self.subject(), limits).map(<$nf>::from_judgement)
        }

        /// The same normal form, by the paper's own algorithm in the cover monad `C`. It is far
        /// slower, and makes up the names of bound variables.
        ///
        /// # Panics
        /// Past 20,000 nested calls, or 20 million steps.
        #[track_caller]
        pub fn normalize_with<C: $crate::cover::CoverMonad>(&self) -> $nf {
            <$nf>::from_judgement($crate::paper::normalize::<C>(&self.subject()))
        }

        /// Whether the two terms have the same normal form. It builds neither, and stops at the
        /// first difference.
        ///
        /// # Panics
        /// Past the default [`Limits`](crate::Limits).
        #[track_caller]
        pub fn equiv(&self, other: &Self) -> bool {
            $crate::limits::or_panic(self.try_equiv(other, &$crate::Limits::default()))
        }

        /// [`equiv`](Self::equiv), within `limits`. Each term gets half of the steps, and
        /// the whole of the memory.
        pub fn try_equiv(
            &self,
            other: &Self,
            limits: &$crate::Limits,
        ) -> Result<bool, $crate::LimitExceeded> {
            $crate::normalize::equiv(&self.subject(), &other.subject(), limits)
        }

        /// The term without its types, for a pass to take apart and rebuild.
        pub fn syntax(&self) -> $crate::view::Node<View> {
            $crate::view::Node::new(self.0.expr.clone())
        }

        /// The term `syntax`, if it has this term's type in this term's context.
        pub fn with_syntax(
            &self,
            syntax: &$crate::view::Node<View>,
        ) -> Result<Self, $crate::TypeError> {
            let judgement = self.subject().with_expr(syntax.expr().clone());
            $crate::typing::Annotated::check(&judgement).map(|_| Self::from_judgement(judgement))
        }
    };
}

/// `Term`, `Nf`, `DynTerm` and `DynNf`, for the `CALCULUS`, `View` and `NfView` in scope.
macro_rules! calculus {
    ($ty:ident, $context:ident) => {
        use $crate::api::Subject as _;

        $crate::api::common::typed_syntax! {
            /// A well-typed term of type `A` in the context `G`. Cloning it is cheap.
            Term, View, Term
        }
        $crate::api::common::typed_syntax! {
            /// A normal form of type `A` in the context `G`. Cloning it is cheap.
            Nf, NfView, Term
        }
        $crate::api::common::dynamic_syntax! {
            /// A checked term whose context and type are known only at run time.
            DynTerm, View
        }
        $crate::api::common::dynamic_syntax! {
            /// The normal form of a [`DynTerm`].
            DynNf, NfView
        }

        impl<A, G: $context> Term<A, G> {
            $crate::api::common::term_methods!(Nf<A, G>);
        }

        impl DynTerm {
            $crate::api::common::term_methods!(DynNf);

            pub(crate) fn from_judgement(judgement: $crate::syntax::Judgement) -> Self {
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

            fn subject(&self) -> $crate::syntax::Judgement {
                self.0.judgement(CALCULUS, $crate::types::context_types::<G>())
            }
        }

        impl<A, G: $context> $crate::api::Subject for Nf<A, G> {
            type Term = Term<A, G>;

            fn subject(&self) -> $crate::syntax::Judgement {
                self.to_term().subject()
            }
        }

        impl std::str::FromStr for DynTerm {
            type Err = $crate::ParseError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::front::parse_judgement(CALCULUS, text).map(DynTerm)
            }
        }

        impl<A, G: $context> From<&Term<A, G>> for DynTerm {
            fn from(term: &Term<A, G>) -> Self {
                DynTerm(term.subject())
            }
        }

        impl<A, G: $context> From<Term<A, G>> for DynTerm {
            fn from(term: Term<A, G>) -> Self {
                DynTerm(term.subject())
            }
        }

        /// Succeeds if the context is exactly `G` and the type exactly `A`.
        impl<A: $ty, G: $context> TryFrom<&DynTerm> for Term<A, G> {
            type Error = $crate::TypeError;

            fn try_from(term: &DynTerm) -> Result<Self, Self::Error> {
                let (context, ty) = ($crate::types::context_types::<G>(), $crate::types::DynType::of::<A>());
                $crate::api::typed::Typed::convert(&term.0, context, ty).map(Term::new)
            }
        }

        /// Succeeds if the context is exactly `G` and the type exactly `A`.
        impl<A: $ty, G: $context> TryFrom<DynTerm> for Term<A, G> {
            type Error = $crate::TypeError;

            fn try_from(term: DynTerm) -> Result<Self, Self::Error> {
                Term::try_from(&term)
            }
        }

        /// Random well-typed terms, open and closed, which shrink to smaller well-typed terms.
        #[cfg(feature = "proptest")]
        pub fn arb_term() -> impl proptest::strategy::Strategy<Value = DynTerm> + Clone {
            proptest::strategy::Strategy::prop_map($crate::random::terms(CALCULUS), DynTerm)
        }

        /// Random well-typed terms with the context and type of `model`, which they may contain.
        #[cfg(feature = "proptest")]
        pub fn arb_term_like(model: &DynTerm) -> impl proptest::strategy::Strategy<Value = DynTerm> + Clone + use<> {
            proptest::strategy::Strategy::prop_map($crate::random::terms_like(&model.0), DynTerm)
        }
    };
}

pub(crate) use {calculus, dynamic_syntax, syntax_traits, term_methods, typed_syntax};
