//! Section 4: the polarized λ-calculus, where it differs from call-by-push-value.

use super::add::Add;
use super::cbpv::{Binders, eval, reflect_negative, reify_negative};
use super::cover::CoverMonad;
use super::domain::{Cover, Element, Env, Sem, Term, extend, ill_typed, sem, v};
use super::guard::{Shared, descend};
use super::presheaf::{Ne, Nf, Presheaf};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{DynType, Expr, Index, Op, Ope, Shape};

struct Polarized;

impl Binders for Polarized {
    fn reify_function<C: CoverMonad>(p: &DynType, n: DynType, f: Sem<C>) -> Nf {
        // The paper has `↓ᴾ` here for `↓ᴺ`.
        let tree =
            reflect(p, &|tau, a| Add::Leaf(reify_negative::<C, Polarized>(&n, &f.call(tau, a))));
        Expr::unary(Op::Abs, tree.to_expr())
    }

    fn reflect_comp<C: CoverMonad>(p: &DynType, u: Ne) -> Cover<C> {
        C::bind(u, reflect::<C, _>(p, &|_, a| Add::Leaf(C::ret(a))))
    }
}

pub fn norm<C: CoverMonad>(context: &[DynType], t: &Term) -> Nf {
    let identity =
        context.iter().fold(Env::<C>::new(), |env, h| extend(env.ren(&Ope::wk()), hypothesis(h)));
    reify_negative::<C, Polarized>(t.ty(), &eval(t, &identity))
}

/// The value of the newest variable: `var⁺ zero`, or `↑ (var⁻ zero)`.
fn hypothesis<C: CoverMonad>(h: &DynType) -> Sem<C> {
    match h.view() {
        Shape::Thunk(n) => {
            reflect_negative::<C, Polarized>(n, Expr::variable(Op::NegVar, Index(0)))
        }
        _ => sem(Element::Neutral(v(0))),
    }
}

/// Continues a pattern tree with the value that one of its branches has matched.
type Rest<'a, C, J> = &'a dyn Fn(&Ope, Sem<C>) -> Add<J>;

/// `reflect : (⟦P⟧ ⇒ J) → Add P J`
fn reflect<C: CoverMonad, J>(p: &DynType, k: Rest<'_, C, J>) -> Add<J> {
    let _level = descend();
    match p.view() {
        Shape::Atom(_) => Add::Hyp(Shared::new(k(&Ope::wk(), hypothesis(p)))),
        Shape::Thunk(_) => Add::NegHyp(Shared::new(k(&Ope::wk(), hypothesis(p)))),
        Shape::Void => Add::Branch0,
        Shape::Sum(p1, p2) => {
            let branch = |side, p| {
                Shared::new(reflect(p, &|tau, a| {
                    let _level = descend();
                    k(tau, sem(Element::Inject(side, a)))
                }))
            };
            Add::Branch2(branch(Left, p1), branch(Right, p2))
        }
        Shape::Unit => Add::Split0(Shared::new(k(&Ope::id(), sem(Element::Unit)))),
        Shape::Prod(p1, p2) => Add::Split2(Shared::new(reflect(p1, &|tau1, a1: Sem<C>| {
            reflect(p2, &|tau2, a2| k(&tau1.then(tau2), sem(Element::Pair(a1.ren(tau2), a2))))
        }))),
        _ => ill_typed(),
    }
}
