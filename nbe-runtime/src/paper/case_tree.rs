//! The free cover monad `Cov` (sections 2.3 and 3.3).

use super::add::Add;
use super::cover::{CoverMonad, Sealed};
use super::guard::{Shared, descend};
use super::presheaf::{Kripke, Ne, Nf, Presheaf};
use crate::syntax::{Expr, Op, Ope};

/// The free cover monad: a tree that records each question about a neutral, with a subtree for
/// each answer.
#[derive(Clone, Copy, Debug)]
pub enum CaseTree {}

#[derive(Clone)]
pub enum Cov<J: 'static> {
    Return(J),
    Abort(Ne),
    Case(Ne, Shared<Cov<J>>, Shared<Cov<J>>),
    Split(Ne, Shared<Cov<J>>),
    Bind(Ne, Shared<Add<Cov<J>>>),
}

impl<J: Presheaf> Presheaf for Cov<J> {
    fn ren(&self, tau: &Ope) -> Cov<J> {
        let _level = descend();
        match self {
            _ if tau.is_id() => self.clone(),
            Cov::Return(j) => Cov::Return(j.ren(tau)),
            Cov::Abort(u) => Cov::Abort(u.ren(tau)),
            Cov::Case(u, c1, c2) => {
                CaseTree::case(u.ren(tau), c1.ren(&tau.lift()), c2.ren(&tau.lift()))
            }
            Cov::Split(x, c) => CaseTree::split(x.ren(tau), c.ren(&tau.lift().lift())),
            Cov::Bind(u, k) => CaseTree::bind(u.ren(tau), k.ren(tau)),
        }
    }
}

impl Sealed for CaseTree {}

impl CoverMonad for CaseTree {
    type Cover<J: Presheaf> = Cov<J>;

    fn ret<J: Presheaf>(j: J) -> Cov<J> {
        Cov::Return(j)
    }

    fn join<J: Presheaf>(c: &Cov<Cov<J>>) -> Cov<J> {
        let _level = descend();
        match c {
            Cov::Return(c) => c.clone(),
            Cov::Abort(u) => Self::abort(u.clone()),
            Cov::Case(u, c1, c2) => Self::case(u.clone(), Self::join(c1), Self::join(c2)),
            Cov::Split(x, c) => Self::split(x.clone(), Self::join(c)),
            Cov::Bind(u, k) => Self::bind(u.clone(), k.map(Self::join)),
        }
    }

    fn stmap<J: Presheaf, K: Presheaf>(l: Kripke<J, K>, c: &Cov<J>) -> Cov<K> {
        let _level = descend();
        let wk = Ope::wk();
        match c {
            Cov::Return(j) => Cov::Return(l.call(&Ope::id(), j.clone())),
            Cov::Abort(u) => Self::abort(u.clone()),
            Cov::Case(u, c1, c2) => {
                Self::case(u.clone(), Self::stmap(l.ren(&wk), c1), Self::stmap(l.ren(&wk), c2))
            }
            Cov::Split(x, c) => Self::split(x.clone(), Self::stmap(l.ren(&wk.weak()), c)),
            Cov::Bind(u, k) => Self::bind(u.clone(), k.stmap(&l, Self::stmap)),
        }
    }

    fn abort<J: Presheaf>(u: Ne) -> Cov<J> {
        Cov::Abort(u)
    }

    fn case<J: Presheaf>(u: Ne, c1: Cov<J>, c2: Cov<J>) -> Cov<J> {
        Cov::Case(u, Shared::new(c1), Shared::new(c2))
    }

    fn split<J: Presheaf>(x: Ne, c: Cov<J>) -> Cov<J> {
        Cov::Split(x, Shared::new(c))
    }

    fn bind<J: Presheaf>(u: Ne, k: Add<Cov<J>>) -> Cov<J> {
        Cov::Bind(u, Shared::new(k))
    }

    fn run_nf(c: &Cov<Nf>) -> Nf {
        let _level = descend();
        match c {
            Cov::Return(n) => n.clone(),
            Cov::Abort(u) => Expr::abort(u.clone()),
            Cov::Case(u, c1, c2) => {
                Expr::case(u.clone(), (None, Self::run_nf(c1)), (None, Self::run_nf(c2)))
            }
            Cov::Split(x, c) => Expr::split(x.clone(), [None, None], Self::run_nf(c)),
            Cov::Bind(u, k) => Expr::binary(Op::Bind, u.clone(), k.map(Self::run_nf).to_expr()),
        }
    }
}
