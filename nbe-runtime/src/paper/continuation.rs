//! The continuation monad `CC` (section 2.4).

use super::add::Add;
use super::cover::{CoverMonad, Sealed};
use super::presheaf::{Kripke, Ne, Nf, Presheaf};
use crate::syntax::{Expr, Op, Ope};

/// The continuation monad, whose answers are normal forms: it writes each `case` as soon as it is
/// asked, and runs the rest of the computation in both branches.
#[derive(Clone, Copy, Debug)]
pub enum Continuation {}

/// `CC J = (J ⇒ Nf) ⇒ Nf`
type CC<J> = Kripke<Kripke<J, Nf>, Nf>;

impl Sealed for Continuation {}

impl CoverMonad for Continuation {
    type Cover<J: Presheaf> = CC<J>;

    fn ret<J: Presheaf>(j: J) -> CC<J> {
        CC::new(move |tau, k| k.call(&Ope::id(), j.ren(tau)))
    }

    fn join<J: Presheaf>(c: &CC<CC<J>>) -> CC<J> {
        let c = c.clone();
        CC::new(move |tau, k| {
            c.call(tau, Kripke::new(move |tau1, inner: CC<J>| inner.call(&Ope::id(), k.ren(tau1))))
        })
    }

    fn stmap<J: Presheaf, K: Presheaf>(l: Kripke<J, K>, c: &CC<J>) -> CC<K> {
        let c = c.clone();
        CC::new(move |tau, k| {
            let l = l.ren(tau);
            c.call(tau, Kripke::new(move |tau1, j| k.call(tau1, l.call(tau1, j))))
        })
    }

    fn abort<J: Presheaf>(u: Ne) -> CC<J> {
        CC::new(move |tau, _| Expr::abort(u.ren(tau)))
    }

    fn case<J: Presheaf>(u: Ne, c1: CC<J>, c2: CC<J>) -> CC<J> {
        CC::new(move |tau, k| {
            let n = |c: &CC<J>| (None, c.call(&tau.lift(), k.ren(&Ope::wk())));
            Expr::case(u.ren(tau), n(&c1), n(&c2))
        })
    }

    fn split<J: Presheaf>(x: Ne, c: CC<J>) -> CC<J> {
        CC::new(move |tau, k| {
            Expr::split(
                x.ren(tau),
                [None, None],
                c.call(&tau.lift().lift(), k.ren(&Ope::wk().weak())),
            )
        })
    }

    fn bind<J: Presheaf>(u: Ne, branches: Add<CC<J>>) -> CC<J> {
        CC::new(move |tau, k| {
            let n = branches.map_under(tau, &Ope::id(), &|lifted, wk, c| c.call(lifted, k.ren(wk)));
            Expr::binary(Op::Bind, u.ren(tau), n.to_expr())
        })
    }

    fn run_nf(c: &CC<Nf>) -> Nf {
        c.call(&Ope::id(), Kripke::new(|_, n| n))
    }
}
