//! `Value`, and the typing rules that CBPV and the polarized calculus share.

macro_rules! values_and_computations {
    () => {
        $crate::api::wrappers::typed_syntax! {
            /// A well-typed value of positive type `A` in the context `G`. Cloning it is cheap.
            Value, $crate::view::ValueView<View>, Value
        }

        impl<N, G, P> Term<N, Ext<G, P>> {
            /// Puts `value` for the innermost variable.
            pub fn substitute(&self, value: &Value<P, G>) -> Term<N, G> {
                Term::new(self.0.substitute(&value.0))
            }
        }

        impl<Q, G, P> Value<Q, Ext<G, P>> {
            /// Puts `value` for the innermost variable.
            pub fn substitute(&self, value: &Value<P, G>) -> Value<Q, G> {
                Value::new(self.0.substitute(&value.0))
            }
        }

        /// A closed value in any context.
        pub fn closed_value<P, G>(value: &Value<P>) -> Value<P, G> {
            Value::new(value.0.closed())
        }

        /// `thunk t`
        pub fn thunk<N, G>(t: Term<N, G>) -> Value<Thunk<N>, G> {
            Value::new(t.0.shift(Op::Thunk))
        }

        /// `()`, the paper's `unit⁺`.
        pub fn unit<G>() -> Value<Unit, G> {
            Value::new(Typed::constant(Op::Unit, DynType::of::<Unit>()))
        }

        /// `(v, w)`, the paper's `pair⁺`.
        pub fn pair<P, Q, G>(v: Value<P, G>, w: Value<Q, G>) -> Value<Prod<P, Q>, G> {
            Value::new(v.0.pair(Op::Pair, w.0))
        }

        /// `inl v`
        pub fn inl<P, Q: Positive, G>(v: Value<P, G>) -> Value<Sum<P, Q>, G> {
            Value::new(v.0.inject(Side::Left, DynType::of::<Q>()))
        }

        /// `inr v`
        pub fn inr<P: Positive, Q, G>(v: Value<Q, G>) -> Value<Sum<P, Q>, G> {
            Value::new(v.0.inject(Side::Right, DynType::of::<P>()))
        }

        /// `ret v`
        pub fn ret<P, G>(v: Value<P, G>) -> Term<Comp<P>, G> {
            Term::new(v.0.shift(Op::Ret))
        }

        /// `force v`
        pub fn force<N, G>(v: Value<Thunk<N>, G>) -> Term<N, G> {
            Term::new(v.0.shift(Op::Force))
        }

        /// `t v`
        pub fn app<P, N, G>(t: Term<Fun<P, N>, G>, v: Value<P, G>) -> Term<N, G> {
            Term::new(t.0.app(v.0))
        }

        /// `<>`, the paper's `unit⁻`.
        pub fn top<G>() -> Term<Top, G> {
            Term::new(Typed::constant(Op::Top, DynType::of::<Top>()))
        }

        /// `<t, u>`, the paper's `pair⁻`.
        pub fn record<N, M, G>(t: Term<N, G>, u: Term<M, G>) -> Term<With<N, M>, G> {
            Term::new(t.0.pair(Op::Record, u.0))
        }

        /// `fst t`
        pub fn fst<N, M, G>(t: Term<With<N, M>, G>) -> Term<N, G> {
            Term::new(t.0.project(Side::Left))
        }

        /// `snd t`
        pub fn snd<N, M, G>(t: Term<With<N, M>, G>) -> Term<M, G> {
            Term::new(t.0.project(Side::Right))
        }
    };
}

pub(crate) use values_and_computations;
