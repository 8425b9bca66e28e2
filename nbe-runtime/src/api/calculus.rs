//! All that the three calculi have in common, for the `CALCULUS`, `View` and `NfView` in scope.

macro_rules! calculus {
    ($ty:ident, $context:ident) => {
        use $crate::api::{Subject as _, subject::Dynamic as _};

        $crate::api::wrappers::wrappers!($context);
        $crate::api::conversions::conversions!($ty, $context);

        impl<A, G: $context> Term<A, G> {
            $crate::api::methods::term_methods!(Nf<A, G>);
        }

        impl DynTerm {
            $crate::api::methods::term_methods!(DynNf);
        }

        /// Data types, definitions and laws of this calculus, read at run time.
        pub type Module = $crate::module::Module<DynTerm>;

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

pub(crate) use calculus;
