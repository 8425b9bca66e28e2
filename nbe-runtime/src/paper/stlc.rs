//! Section 2.3: the simply typed λ-calculus with weak sums.

use super::constants::{literal, operate};
use super::cover::CoverMonad;
use super::domain::{
    Element, Env, Sem, Term, extend, function, ill_typed, lookup, magic, run, sem, v,
};
use super::guard::descend;
use super::presheaf::{Kripke, Ne, Nf, Presheaf};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{DynType, Expr, Op, Ope, Shape, not_a_term, not_in_stlc};

pub fn norm<C: CoverMonad>(context: &[DynType], t: &Term) -> Nf {
    let identity =
        context.iter().fold(Env::<C>::new(), |env, a| extend(env.ren(&Ope::wk()), fresh(a)));
    reify(t.ty(), &eval(t, &identity))
}

fn fresh<C: CoverMonad>(ty: &DynType) -> Sem<C> {
    reflect(ty, v(0))
}

/// `↑ : Ne A → ⟦A⟧`
fn reflect<C: CoverMonad>(ty: &DynType, u: Ne) -> Sem<C> {
    let _level = descend();
    match ty.view().clone() {
        Shape::Unit => sem(Element::Unit),
        Shape::Prod(a, b) => sem(Element::Pair(
            reflect(&a, Expr::unary(Op::Fst, u.clone())),
            reflect(&b, Expr::unary(Op::Snd, u)),
        )),
        Shape::Fun(a, b) => {
            function(move |tau, x| reflect(&b, Expr::binary(Op::App, u.ren(tau), reify(&a, &x))))
        }
        Shape::Atom(_) => sem(Element::Cover(C::ret(sem(Element::Neutral(u))))),
        Shape::Void => sem(Element::Cover(C::abort(u))),
        Shape::Sum(a, b) => {
            let branch = |side, ty| C::ret(sem(Element::Inject(side, fresh::<C>(ty))));
            sem(Element::Cover(C::case(u, branch(Left, &a), branch(Right, &b))))
        }
        _ => ill_typed(),
    }
}

/// `↓ : ⟦A⟧ → Nf A`
fn reify<C: CoverMonad>(ty: &DynType, x: &Sem<C>) -> Nf {
    let _level = descend();
    match ty.view().clone() {
        Shape::Unit => Expr::leaf(Op::Unit),
        Shape::Prod(a, b) => {
            Expr::binary(Op::Pair, reify(&a, &x.project(Left)), reify(&b, &x.project(Right)))
        }
        Shape::Fun(a, b) => Expr::lam(None, reify(&b, &x.call(&Ope::wk(), fresh(&a)))),
        Shape::Atom(_) => C::run_nf(&C::map(|u: Sem<C>| u.neutral(), &x.cover())),
        Shape::Void => C::run_nf(&C::map(magic::<C, Nf>, &x.cover())),
        Shape::Sum(a, b) => {
            let inject = move |leaf: Sem<C>| {
                let (side, payload) = leaf.injection();
                Expr::unary(side.injection(), reify(side.pick(&a, &b), &payload))
            };
            C::run_nf(&C::map(inject, &x.cover()))
        }
        _ => ill_typed(),
    }
}

/// `⟦t⟧γ`
#[deny(clippy::wildcard_enum_match_arm)]
fn eval<C: CoverMonad>(t: &Term, env: &Env<C>) -> Sem<C> {
    let _level = descend();
    let first = || eval(&t.first(), env);
    // The paper leaves out this `return`.
    let inject = |side| sem(Element::Cover(C::ret(sem(Element::Inject(side, first())))));
    match t.op() {
        Op::Var => lookup(t.index(), env),
        Op::Unit => sem(Element::Unit),
        Op::Pair => sem(Element::Pair(first(), eval(&t.second(), env))),
        Op::Fst => first().project(Left),
        Op::Snd => first().project(Right),
        Op::Abs => binder(t.first(), env),
        Op::App => first().call(&Ope::id(), eval(&t.second(), env)),
        Op::Inl => inject(Left),
        Op::Inr => inject(Right),
        Op::Match if t.second().op() == Op::Branch0 => {
            run(t.ty(), C::map(magic::<C, Sem<C>>, &first().cover()))
        }
        Op::Match => {
            let (f1, f2) = (binder(t.second().first(), env), binder(t.second().second(), env));
            let copair = Kripke::new(move |tau, leaf: Sem<C>| {
                let (side, payload) = leaf.injection();
                side.pick(&f1, &f2).call(tau, payload)
            });
            run(t.ty(), C::stmap(copair, &first().cover()))
        }
        Op::Literal(_) => literal(t.number()),
        Op::Primitive(primitive) => {
            let operand = |t: Term| reify(t.ty(), &eval(&t, env));
            let second = (t.op().arity() == 2).then(|| operand(t.second()));
            operate(primitive, operand(t.first()), second).unwrap_or_else(|u| reflect(t.ty(), u))
        }
        not_in_stlc!() | not_a_term!() => ill_typed(),
    }
}

/// `⦅t⦆γ`, for a `t` under one more variable.
fn binder<C: CoverMonad>(scope: Term, env: &Env<C>) -> Sem<C> {
    let env = env.clone();
    function(move |tau, a| eval(&scope.first(), &extend(env.ren(tau), a)))
}
