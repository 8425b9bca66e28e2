//! From text to terms, and between the typed and the dynamic ones.

macro_rules! conversions {
    ($ty:ident, $context:ident) => {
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
                let (context, ty) =
                    ($crate::types::context_types::<G>(), $crate::types::DynType::of::<A>());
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
    };
}

pub(crate) use conversions;
