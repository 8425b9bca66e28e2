//! `Add P J`: a complete match on a new hypothesis, with a `J` at each leaf (section 4).

use super::guard::{Shared, descend};
use super::presheaf::{Kripke, Nf, Presheaf};
use crate::syntax::{Expr, Op, Ope};

/// The paper nests `Add P₁ (Add P₂ J)` under `split2`; here the inner tree simply continues the
/// outer one.
#[derive(Clone)]
pub enum Add<J: 'static> {
    Leaf(J),
    /// `hyp⁺`, and also the one variable that a binder of CBPV adds.
    Hyp(Shared<Add<J>>),
    /// `hyp⁻`
    NegHyp(Shared<Add<J>>),
    Branch0,
    Branch2(Shared<Add<J>>, Shared<Add<J>>),
    Split0(Shared<Add<J>>),
    Split2(Shared<Add<J>>),
}

impl<J: Presheaf> Add<J> {
    pub fn hyp(body: J) -> Add<J> {
        Add::Hyp(Shared::new(Add::Leaf(body)))
    }

    /// Tells `f`, for each leaf, `tau` lifted over the leaf's variables, and the weakening by them.
    pub fn map_under<K>(&self, tau: &Ope, wk: &Ope, f: &impl Fn(&Ope, &Ope, &J) -> K) -> Add<K> {
        let _level = descend();
        let beside = |tree: &Add<J>| Shared::new(tree.map_under(tau, wk, f));
        let under = |tree: &Add<J>| Shared::new(tree.map_under(&tau.lift(), &wk.weak(), f));
        match self {
            Add::Leaf(j) => Add::Leaf(f(tau, wk, j)),
            Add::Hyp(rest) => Add::Hyp(under(rest)),
            Add::NegHyp(rest) => Add::NegHyp(under(rest)),
            Add::Branch0 => Add::Branch0,
            Add::Branch2(left, right) => Add::Branch2(beside(left), beside(right)),
            Add::Split0(rest) => Add::Split0(beside(rest)),
            Add::Split2(rest) => Add::Split2(beside(rest)),
        }
    }

    pub fn map<K>(&self, f: impl Fn(&J) -> K) -> Add<K> {
        self.map_under(&Ope::id(), &Ope::id(), &|_, _, j| f(j))
    }

    /// Maps with a function `l` that lives in the context of the whole tree.
    pub fn stmap<A: Presheaf, B: Presheaf, K>(
        &self,
        l: &Kripke<A, B>,
        f: impl Fn(Kripke<A, B>, &J) -> K,
    ) -> Add<K> {
        self.map_under(&Ope::id(), &Ope::id(), &|_, wk, j| f(l.ren(wk), j))
    }
}

impl<J: Presheaf> Presheaf for Add<J> {
    fn ren(&self, tau: &Ope) -> Add<J> {
        self.map_under(tau, &Ope::id(), &|lifted, _, j| j.ren(lifted))
    }
}

impl Add<Nf> {
    pub fn to_expr(&self) -> Expr {
        let _level = descend();
        match self {
            Add::Leaf(n) => n.clone(),
            Add::Hyp(rest) => Expr::unary(Op::Hyp, rest.to_expr()),
            Add::NegHyp(rest) => Expr::unary(Op::NegHyp, rest.to_expr()),
            Add::Branch0 => Expr::leaf(Op::Branch0),
            Add::Branch2(left, right) => Expr::binary(Op::Branch2, left.to_expr(), right.to_expr()),
            Add::Split0(rest) => Expr::unary(Op::Split0, rest.to_expr()),
            Add::Split2(rest) => Expr::unary(Op::Split2, rest.to_expr()),
        }
    }
}
