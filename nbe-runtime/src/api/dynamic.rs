//! The methods that only `DynTerm` and `DynNf` have: building, walking and combining terms by the names
//! of their variables, and showing their steps and derivations.

macro_rules! dynamic_methods {
    () => {
        impl DynTerm {
            /// Checks `term` in `context`, outermost first, and infers its type.
            pub fn check<S: AsRef<str>>(
                context: &[(S, $crate::types::DynType)],
                term: &$crate::named::Named,
            ) -> Result<DynTerm, $crate::TypeError> {
                let entry = |(name, ty): &(S, $crate::types::DynType)| $crate::syntax::Entry {
                    name: Some(name.as_ref().into()),
                    ty: ty.clone(),
                };
                $crate::by_name::check(CALCULUS, context.iter().map(entry).collect(), term, None)
                    .map(DynTerm)
            }

            /// `term`, if it has this term's type in this term's context.
            pub fn with_named(
                &self,
                term: &$crate::named::Named,
            ) -> Result<DynTerm, $crate::TypeError> {
                let entry = |(name, ty): (String, &$crate::types::DynType)| $crate::syntax::Entry {
                    name: Some(name.into()),
                    ty: ty.clone(),
                };
                let context =
                    self.0.names().into_iter().zip(self.0.context_types()).map(entry).collect();
                $crate::by_name::check(CALCULUS, context, term, Some(self.ty())).map(DynTerm)
            }

            /// Reads `text` in the context and at the type of `model`, whether or not it repeats them.
            /// It may use the constructors of their data types.
            pub fn parse_like(text: &str, model: &DynTerm) -> Result<DynTerm, $crate::ParseError> {
                $crate::front::parse_like(text, &model.0).map(DynTerm)
            }

            /// Both terms in their most general common context and type. Variables of one name are
            /// one variable, and those of `self` come first.
            pub fn unify(&self, other: &DynTerm) -> Result<(DynTerm, DynTerm), $crate::TypeError> {
                $crate::by_name::unify(&self.0, &other.0)
                    .map(|[left, right]| (DynTerm(left), DynTerm(right)))
            }

            /// `self argument`, with the contexts joined as by [`unify`](Self::unify). Outside STLC,
            /// an argument `ret v` stands for the value `v`, and any other for its thunk.
            pub fn apply(&self, argument: &DynTerm) -> Result<DynTerm, $crate::TypeError> {
                $crate::by_name::apply(&self.0, &argument.0).map(DynTerm)
            }

            /// Puts `term` for the variable `name`, without capture. It takes `term` as
            /// [`apply`](Self::apply) does.
            pub fn substitute(
                &self,
                name: &str,
                term: &DynTerm,
            ) -> Result<DynTerm, $crate::TypeError> {
                $crate::by_name::substitute(&self.0, name, &term.0).map(DynTerm)
            }

            /// The term to take apart, with a different name for every binder.
            pub fn walk(&self) -> $crate::named::Subterm {
                $crate::named::Subterm::root(&self.0, $crate::by_name::Naming::Distinct)
            }

            /// The same with few names, used again and again, to test that a pass avoids capture.
            /// No binder shadows a variable of the context.
            pub fn walk_with_shadowing(&self) -> $crate::named::Subterm {
                $crate::named::Subterm::root(&self.0, $crate::by_name::Naming::Shadowing)
            }

            /// Its reduction, leftmost-outermost, by the β and π laws. If the normal form differs from
            /// where that ends, a last step `η` gives it.
            pub fn steps(
                &self,
                limits: &$crate::Limits,
            ) -> impl Iterator<Item = Result<$crate::explain::Step<DynTerm>, $crate::LimitExceeded>>
            + use<> {
                $crate::explain::steps(self.0.clone(), limits)
            }

            /// Its typing derivation, if it has at most 2,000 nodes.
            pub fn derivation(
                &self,
            ) -> Result<$crate::explain::Derivation, $crate::explain::TooLarge> {
                $crate::explain::Derivation::of(&self.0)
            }
        }

        impl DynNf {
            /// The normal form to take apart, with a different name for every binder.
            pub fn walk(&self) -> $crate::named::Subterm {
                self.to_term().walk()
            }

            /// Its case tree, if it has at most 2,000 nodes.
            pub fn case_tree(
                &self,
            ) -> Result<$crate::explain::CaseTree, $crate::explain::TooLarge> {
                $crate::explain::CaseTree::of(&self.0, false)
            }
        }

        #[cfg(feature = "serde")]
        $crate::api::stored::as_stored_text!(DynTerm);
    };
}

pub(crate) use dynamic_methods;
