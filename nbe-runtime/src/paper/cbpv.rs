//! Sections 3.2 and 3.3: call-by-push-value. Section 4 changes only the [`Binders`].

use super::add::Add;
use super::cover::{CoverMonad, star};
use super::domain::{
    Cover, Element, Env, Sem, Term, extend, function, ill_typed, lookup, magic, run, sem, v,
};
use super::guard::descend;
use super::presheaf::{Kripke, Ne, Nf, Presheaf};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{DynType, Expr, Op, Ope, Shape, constant_op, not_a_term, term_op};

/// The two equations in which a variable of positive type enters the context.
pub trait Binders: 'static {
    /// `↓` at `P ⇒ N`
    fn reify_function<C: CoverMonad>(p: &DynType, n: DynType, f: Sem<C>) -> Nf;
    /// `↑` at `Comp P`
    fn reflect_comp<C: CoverMonad>(p: &DynType, u: Ne) -> Cover<C>;
}

struct Cbpv;

impl Binders for Cbpv {
    fn reify_function<C: CoverMonad>(p: &DynType, n: DynType, f: Sem<C>) -> Nf {
        let body = n.clone();
        // The paper leaves out this `↓`.
        let leaf = Kripke::new(move |tau, a| {
            reify_negative::<C, Cbpv>(&body, &f.call(&Ope::wk().then(tau), a))
        });
        Expr::lam(None, run_nf::<C>(&n, &C::stmap(leaf, &fresh::<C>(p))))
    }

    fn reflect_comp<C: CoverMonad>(p: &DynType, u: Ne) -> Cover<C> {
        C::bind(u, Add::hyp(fresh::<C>(p)))
    }
}

pub fn norm<C: CoverMonad>(context: &[DynType], t: &Term) -> Nf {
    let identity = context.iter().fold(C::ret(Env::<C>::new()), |env, p| {
        star::<C, _, _, _>(&env.ren(&Ope::wk()), fresh::<C>(p), extend)
    });
    let term = t.clone();
    run_nf::<C>(
        t.ty(),
        &C::map(move |env| reify_negative::<C, Cbpv>(term.ty(), &eval(&term, &env)), &identity),
    )
}

fn fresh<C: CoverMonad>(p: &DynType) -> Cover<C> {
    reflect_positive::<C>(p, v(0))
}

/// `↑ : P ∈ Γ → C ⟦P⟧`
fn reflect_positive<C: CoverMonad>(p: &DynType, x: Ne) -> Cover<C> {
    let _level = descend();
    match p.view() {
        // The paper leaves out this `return`.
        Shape::Atom(_) => C::ret(sem(Element::Neutral(x))),
        Shape::Unit => C::ret(sem(Element::Unit)),
        Shape::Prod(p1, p2) => {
            let (c1, c2) = (reflect_positive::<C>(p1, v(1)), reflect_positive::<C>(p2, v(0)));
            C::split(x, star::<C, _, _, _>(&c1, c2, |a1, a2| sem(Element::Pair(a1, a2))))
        }
        Shape::Void => C::abort(x),
        Shape::Sum(p1, p2) => {
            let branch = |side, p| C::map(move |a| sem(Element::Inject(side, a)), &fresh::<C>(p));
            C::case(x, branch(Left, p1), branch(Right, p2))
        }
        Shape::Thunk(n) => C::ret(reflect_negative::<C, Cbpv>(n, Expr::unary(Op::Force, x))),
        _ => ill_typed(),
    }
}

/// `↓ : ⟦P⟧ → Vnf P`
fn reify_positive<C: CoverMonad, B: Binders>(p: &DynType, a: &Sem<C>) -> Nf {
    let _level = descend();
    let reify = reify_positive::<C, B>;
    match p.view() {
        Shape::Atom(_) => a.neutral(),
        Shape::Unit => Expr::leaf(Op::Unit),
        Shape::Prod(p1, p2) => {
            Expr::binary(Op::Pair, reify(p1, &a.project(Left)), reify(p2, &a.project(Right)))
        }
        Shape::Void => magic(a.clone()),
        Shape::Sum(p1, p2) => {
            let (side, payload) = a.injection();
            Expr::unary(side.injection(), reify(side.pick(p1, p2), &payload))
        }
        Shape::Thunk(n) => Expr::unary(Op::Thunk, reify_negative::<C, B>(n, a)),
        _ => ill_typed(),
    }
}

/// `↑ : Ne N → ⟦N⟧`
pub fn reflect_negative<C: CoverMonad, B: Binders>(n: &DynType, u: Ne) -> Sem<C> {
    let _level = descend();
    let reflect = reflect_negative::<C, B>;
    match n.view().clone() {
        Shape::Comp(p) => sem(Element::Cover(B::reflect_comp::<C>(&p, u))),
        Shape::Atom(_) => sem(Element::Cover(C::ret(sem(Element::Neutral(u))))),
        Shape::Top => sem(Element::Unit),
        Shape::With(n1, n2) => sem(Element::Pair(
            reflect(&n1, Expr::unary(Op::Fst, u.clone())),
            reflect(&n2, Expr::unary(Op::Snd, u)),
        )),
        Shape::Fun(p, n) => function(move |tau, a| {
            reflect(&n, Expr::binary(Op::App, u.ren(tau), reify_positive::<C, B>(&p, &a)))
        }),
        _ => ill_typed(),
    }
}

/// `↓ : ⟦N⟧ → Nf N`
pub fn reify_negative<C: CoverMonad, B: Binders>(n: &DynType, b: &Sem<C>) -> Nf {
    let _level = descend();
    let reify = reify_negative::<C, B>;
    match n.view().clone() {
        // The paper leaves out this `ret`.
        Shape::Comp(p) => C::run_nf(&C::map(
            move |a| Expr::unary(Op::Ret, reify_positive::<C, B>(&p, &a)),
            &b.cover(),
        )),
        Shape::Atom(_) => C::run_nf(&C::map(|u: Sem<C>| u.neutral(), &b.cover())),
        Shape::Top => Expr::leaf(Op::Top),
        Shape::With(n1, n2) => {
            Expr::binary(Op::Record, reify(&n1, &b.project(Left)), reify(&n2, &b.project(Right)))
        }
        Shape::Fun(p, n) => B::reify_function(&p, n, b.clone()),
        _ => ill_typed(),
    }
}

/// `runNf : C (Nf N) → Nf N`, which pushes the cover beneath the negative introductions.
fn run_nf<C: CoverMonad>(n: &DynType, c: &C::Cover<Nf>) -> Nf {
    let _level = descend();
    match n.view() {
        Shape::Top => Expr::leaf(Op::Top),
        Shape::With(n1, n2) => {
            let component =
                |n, project: fn(&Nf) -> Nf| run_nf::<C>(n, &C::map(move |pair| project(&pair), c));
            Expr::binary(Op::Record, component(n1, Expr::first), component(n2, Expr::second))
        }
        Shape::Fun(_, n) => {
            let body = Kripke::new(|tau, abs: Nf| abs.first().first().substitute(&v(0).ren(tau)));
            Expr::lam(None, run_nf::<C>(n, &C::stmap(body, &c.ren(&Ope::wk()))))
        }
        _ => C::run_nf(c),
    }
}

/// `⟦v⟧γ` and `⟦t⟧γ`
#[deny(clippy::wildcard_enum_match_arm)]
pub fn eval<C: CoverMonad>(t: &Term, env: &Env<C>) -> Sem<C> {
    let _level = descend();
    let first = || eval(&t.first(), env);
    match t.op() {
        Op::Var | Op::NegVar => lookup(t.index(), env),
        Op::Unit | Op::Top => sem(Element::Unit),
        Op::Pair | Op::Record => sem(Element::Pair(first(), eval(&t.second(), env))),
        Op::Inl => sem(Element::Inject(Left, first())),
        Op::Inr => sem(Element::Inject(Right, first())),
        Op::Thunk | Op::Force => first(),
        Op::Abs => sem(Element::Function(binder(t.first(), env))),
        Op::App => first().call(&Ope::id(), eval(&t.second(), env)),
        Op::Fst => first().project(Left),
        Op::Snd => first().project(Right),
        Op::Match => matching(vec![first()], &t.second(), env.clone()),
        Op::Ret => sem(Element::Cover(C::ret(first()))),
        Op::Bind => run(t.ty(), C::stmap(binder(t.second(), env), &first().cover())),
        constant_op!() | not_a_term!() => ill_typed(),
    }
}

/// `⦅t⦆γ`
fn binder<C: CoverMonad>(tree: Term, env: &Env<C>) -> Kripke<Sem<C>, Sem<C>> {
    let env = env.clone();
    Kripke::new(move |tau, a| matching(vec![a], &tree, env.ren(tau)))
}

/// The `match` of section 4, on `values` from last to first. CBPV's `split`, `case` and `abort`
/// are the trees of depth one.
#[deny(clippy::wildcard_enum_match_arm)]
fn matching<C: CoverMonad>(mut values: Vec<Sem<C>>, tree: &Term, env: Env<C>) -> Sem<C> {
    let _level = descend();
    let Some(a) = values.pop() else { return eval(tree, &env) };
    match tree.op() {
        // The paper has a `return` too many at `hyp⁺`.
        Op::Hyp | Op::NegHyp => matching(values, &tree.first(), extend(env, a)),
        Op::Split0 => matching(values, &tree.first(), env),
        Op::Split2 => {
            matching(extend(extend(values, a.project(Right)), a.project(Left)), &tree.first(), env)
        }
        Op::Branch0 => magic(a),
        Op::Branch2 => {
            let (side, payload) = a.injection();
            matching(extend(values, payload), &side.pick(tree.first(), tree.second()), env)
        }
        term_op!() | Op::Limb(_) | Op::Link => ill_typed(),
    }
}
