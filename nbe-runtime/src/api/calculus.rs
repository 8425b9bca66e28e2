//! A macro that writes the types and methods that all three calculi have. Each calculus calls it once,
//! with its own `CALCULUS`, `View` and `NfView` in scope.

macro_rules! calculus {
    ($ty:ident, $context:ident) => {
        use $crate::api::{Subject as _, subject::Dynamic as _};

        $crate::api::wrappers::wrappers!($context);
        $crate::api::conversions::conversions!($ty, $context);

        $crate::api::dynamic::dynamic_methods!();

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
        pub fn arb_term() -> impl proptest::strategy::Strategy<Value = DynTerm, Tree: Clone + std::fmt::Debug> + Clone {
            arb_term_with(None, &Default::default())
        }

        /// Random well-typed terms with the context and type of `model`, which they may contain.
        #[cfg(feature = "proptest")]
        pub fn arb_term_like(model: &DynTerm) -> impl proptest::strategy::Strategy<Value = DynTerm, Tree: Clone + std::fmt::Debug> + Clone + use<> {
            arb_term_with(Some(model), &Default::default())
        }

        /// [`arb_term_like`] if there is a model, or else [`arb_term`], with other sizes and weights.
        #[cfg(feature = "proptest")]
        pub fn arb_term_with(model: Option<&DynTerm>, options: &$crate::generate::Options) -> impl proptest::strategy::Strategy<Value = DynTerm, Tree: Clone + std::fmt::Debug> + Clone + use<> {
            let (model, options) = (model.map(|model| model.0.clone()), options.clone());
            proptest::strategy::Strategy::prop_map($crate::random::Terms { calculus: CALCULUS, model, options }, DynTerm)
        }
    };
}

pub(crate) use calculus;
