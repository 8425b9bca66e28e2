//! Normalizing and comparing, for both `Term` and `DynTerm`.

/// These need `subject` and `from_judgement`.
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
        /// Terms of different contexts or types are never equivalent, and an open type is the atom
        /// `o`. So `λx. x` and `λx: a. x`, parsed apart, differ: read the second with
        /// [`DynTerm::parse_like`], or bring them together with [`DynTerm::unify`].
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
            $crate::print::check_syntax(judgement).map(Self::from_judgement)
        }
    };
}

pub(crate) use term_methods;
