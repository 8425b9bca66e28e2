//! Semantic values `⟦A⟧`, typed terms, and what the three calculi define alike.

use super::cover::CoverMonad;
use super::guard::{Shared, descend};
use super::presheaf::{Kripke, Ne, Presheaf};
use crate::syntax::{DynType, Expr, Index, Op, Ope, Pos, Shape, Side};
use crate::typing::Annotated;
use std::rc::Rc;

/// An element of `⟦A⟧`. Rust cannot compute a type from `A`, so this has a element for every `A`.
#[derive(Clone)]
pub struct Sem<C: CoverMonad>(Shared<Element<C>>);

pub enum Element<C: CoverMonad> {
    Unit,
    Pair(Sem<C>, Sem<C>),
    Inject(Side, Sem<C>),
    Function(Kripke<Sem<C>, Sem<C>>),
    /// At a base type: an atom, or a recursive type.
    Neutral(Ne),
    /// At a recursive type, a value of its unrolled type.
    Fold(Sem<C>),
    Cover(Cover<C>),
}

pub type Cover<C> = <C as CoverMonad>::Cover<Sem<C>>;

/// `⟦Γ⟧`, innermost last.
pub type Env<C> = Vec<Sem<C>>;

pub fn sem<C: CoverMonad>(element: Element<C>) -> Sem<C> {
    Sem(Shared::new(element))
}

pub fn function<C: CoverMonad>(f: impl Fn(&Ope, Sem<C>) -> Sem<C> + 'static) -> Sem<C> {
    sem(Element::Function(Kripke::new(f)))
}

pub fn ill_typed() -> ! {
    unreachable!("terms are well typed")
}

/// The paper's `magic`: there is no value of `⟦0⟧` to be given.
pub fn magic<C: CoverMonad, T>(_: Sem<C>) -> T {
    ill_typed()
}

impl<C: CoverMonad> Sem<C> {
    pub fn element(&self) -> &Element<C> {
        &self.0
    }

    pub fn project(&self, side: Side) -> Sem<C> {
        let Element::Pair(a, b) = self.element() else { ill_typed() };
        side.pick(a, b).clone()
    }

    pub fn call(&self, tau: &Ope, a: Sem<C>) -> Sem<C> {
        let Element::Function(f) = self.element() else { ill_typed() };
        f.call(tau, a)
    }

    pub fn injection(&self) -> (Side, Sem<C>) {
        let Element::Inject(side, a) = self.element() else { ill_typed() };
        (*side, a.clone())
    }

    pub fn neutral(&self) -> Ne {
        let Element::Neutral(u) = self.element() else { ill_typed() };
        u.clone()
    }

    pub fn cover(&self) -> Cover<C> {
        let Element::Cover(c) = self.element() else { ill_typed() };
        c.clone()
    }
}

impl<C: CoverMonad> Presheaf for Sem<C> {
    fn ren(&self, tau: &Ope) -> Sem<C> {
        if tau.is_id() {
            return self.clone();
        }
        let _level = descend();
        sem(match self.element() {
            Element::Unit => Element::Unit,
            Element::Pair(a, b) => Element::Pair(a.ren(tau), b.ren(tau)),
            Element::Inject(side, a) => Element::Inject(*side, a.ren(tau)),
            Element::Function(f) => Element::Function(f.ren(tau)),
            Element::Fold(a) => Element::Fold(a.ren(tau)),
            Element::Neutral(u) => Element::Neutral(u.ren(tau)),
            Element::Cover(c) => Element::Cover(c.ren(tau)),
        })
    }
}

/// `run : C ⟦A⟧ → ⟦A⟧` (section 2.3), for any type of STLC and the negative ones of CBPV.
pub fn run<C: CoverMonad>(ty: &DynType, c: Cover<C>) -> Sem<C> {
    let _level = descend();
    match ty.view() {
        Shape::Unit | Shape::Top => sem(Element::Unit),
        Shape::Prod(a, b) | Shape::With(a, b) => {
            let component = |ty, side| run(ty, C::map(move |pair: Sem<C>| pair.project(side), &c));
            sem(Element::Pair(component(a, Side::Left), component(b, Side::Right)))
        }
        Shape::Fun(_, b) => {
            let b = b.clone();
            function(move |tau, a| {
                let apply = Kripke::new(move |tau1, f: Sem<C>| f.call(&Ope::id(), a.ren(tau1)));
                run(&b, C::stmap(apply, &c.ren(tau)))
            })
        }
        _ => sem(Element::Cover(C::join(&C::map(|monadic: Sem<C>| monadic.cover(), &c)))),
    }
}

/// The paper's `vₙ`.
pub fn v(n: u32) -> Ne {
    Expr::variable(Op::Var, Index(n))
}

pub fn extend<C: CoverMonad>(mut env: Env<C>, a: Sem<C>) -> Env<C> {
    env.push(a);
    env
}

pub fn lookup<C: CoverMonad>(Index(x): Index, env: &Env<C>) -> Sem<C> {
    env[env.len() - 1 - x as usize].clone()
}

/// A subterm that knows its type, as a derivation does.
#[derive(Clone)]
pub struct Term(Rc<Annotated>, Pos);

impl Term {
    pub fn root(annotated: Annotated) -> Term {
        Term(Rc::new(annotated), Pos::ROOT)
    }

    pub fn op(&self) -> Op {
        self.0.term.op(self.1)
    }

    pub fn index(&self) -> Index {
        self.0.term.index(self.1)
    }

    pub fn number(&self) -> crate::primitive::Integer {
        self.0.term.number(self.1).unwrap_or_else(|| ill_typed())
    }

    pub fn ty(&self) -> &DynType {
        self.0.ty(self.1)
    }

    pub fn first(&self) -> Term {
        Term(self.0.clone(), self.1.first())
    }

    pub fn second(&self) -> Term {
        Term(self.0.clone(), self.0.term.second(self.1))
    }
}
