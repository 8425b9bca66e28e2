//! Shrinking a term by one well-typed edit at a time.

use crate::show::Redex;
use crate::syntax::{
    Builder, Calculus, DynType, Entry, Expr, Image, Index, Judgement, Op, Pos, Shape,
};
use crate::typing::Annotated;
use proptest::strategy::ValueTree;

/// The most replacements of each sort that one place tries. A test runner allows few tries in all.
const MAX_PARTS: usize = 8;
const MAX_VARIABLES: usize = 4;

struct Edits<'a> {
    judgement: &'a Judgement,
    annotated: Annotated,
    pos: Pos,
}

impl Edits<'_> {
    fn subterm(&self, pos: Pos) -> Expr {
        let (term, mut out) = (&self.annotated.term, Builder::default());
        (pos.0..term.end(pos).0)
            .map(Pos)
            .for_each(|at| out.push(term.op(at), term.index(at), term.hint(at).as_ref()));
        out.finish().into()
    }

    /// The variables in scope at `pos`, outermost first.
    fn context_at(&self, pos: Pos) -> Vec<Entry> {
        let term = &self.annotated.term;
        let binders = (0..pos.0).map(Pos).filter(|&at| term.op(at).binds() && term.end(at) > pos);
        let bound =
            binders.map(|at| Entry { name: term.hint(at), ty: self.annotated.ty(at).clone() });
        self.judgement.context.iter().cloned().chain(bound).collect()
    }

    fn replaced(&self, part: &Expr) -> Judgement {
        let (term, part, mut out) = (&self.annotated.term, part.flatten(), Builder::default());
        let before = (0..self.pos.0).map(|at| (&**term, Pos(at)));
        let after = term.positions().skip(term.end(self.pos).at()).map(|at| (&**term, at));
        for (flat, at) in before.chain(part.positions().map(|at| (&*part, at))).chain(after) {
            out.push(flat.op(at), flat.index(at), flat.hint(at).as_ref());
        }
        self.judgement.with_expr(out.finish().into())
    }

    fn is_computation(&self, pos: Pos) -> bool {
        self.judgement.calculus != Calculus::Stlc && !self.annotated.term.op(pos).is_value()
    }

    /// The type of a variable that could stand here, and its use.
    fn stand_in(&self, index: usize) -> (DynType, Expr) {
        let (ty, variable) =
            (self.annotated.ty(self.pos).clone(), |op| Expr::variable(op, Index(index as u32)));
        match self.judgement.calculus {
            _ if !self.is_computation(self.pos) => (ty, variable(Op::Var)),
            Calculus::Polarized => (DynType::new(Shape::Thunk(ty)), variable(Op::NegVar)),
            _ => (DynType::new(Shape::Thunk(ty)), Expr::unary(Op::Force, variable(Op::Var))),
        }
    }

    /// The subterm at `part`, moved out to here. For a variable that is bound on the way, it gets
    /// another of its type, if there is one.
    fn lifted(&self, part: Pos) -> Option<Expr> {
        let (outer, inner) = (self.context_at(self.pos), self.context_at(part));
        let (between, is_stuck) = ((inner.len() - outer.len()) as u32, std::cell::Cell::new(false));
        let lifted = self.subterm(part).substitute_all(|index| {
            let ty = &inner[inner.len() - 1 - index.0 as usize].ty;
            let other = || outer.iter().rev().position(|entry| entry.ty == *ty).map(|at| at as u32);
            match index.0.checked_sub(between).or_else(other) {
                Some(index) => Image::Variable(Index(index)),
                None => {
                    is_stuck.set(is_stuck.get() || !ty.is_bool());
                    Image::Value(Expr::boolean(true))
                }
            }
        });
        (!is_stuck.get()).then_some(lifted)
    }

    /// The largest subterms of the same type, smallest first.
    fn parts(&self) -> Vec<Expr> {
        let (term, pos) = (&self.annotated.term, self.pos);
        let fits = |&part: &Pos| {
            !term.op(part).is_pattern()
                && term.op(part) != Op::Var
                && self.annotated.ty(part) == self.annotated.ty(pos)
                && self.is_computation(part) == self.is_computation(pos)
        };
        let mut parts: Vec<_> = (pos.0 + 1..term.end(pos).0).map(Pos).filter(fits).collect();
        parts.sort_by_key(|&part| std::cmp::Reverse(term.end(part).0 - part.0));
        let mut parts: Vec<_> =
            parts.into_iter().filter_map(|part| self.lifted(part)).take(MAX_PARTS).collect();
        parts.reverse();
        parts
    }

    fn candidates(&self, is_free: bool) -> Vec<Judgement> {
        let (term, pos, context) = (&self.annotated.term, self.pos, self.context_at(self.pos));
        let wanted = self.stand_in(0).0;
        let mut variables: Vec<_> = context
            .iter()
            .rev()
            .enumerate()
            .filter(|(_, entry)| entry.ty == wanted)
            .map(|(index, _)| self.stand_in(index).1)
            .collect();
        // The nearest, and the farthest.
        if variables.len() > MAX_VARIABLES {
            variables.drain(MAX_VARIABLES - 1..variables.len() - 1);
        }
        let result = self.annotated.ty(pos);
        let result = if let Shape::Comp(value) = result.view() { value } else { result };
        let constants = match result.view() {
            Shape::Unit => vec![Expr::leaf(Op::Unit)],
            Shape::Sum(..) => vec![Expr::boolean(true), Expr::boolean(false)],
            _ => Vec::new(),
        };
        let constants = constants.into_iter().map(|value| {
            if self.is_computation(pos) { Expr::unary(Op::Ret, value) } else { value }
        });
        let mut found: Vec<_> = variables
            .into_iter()
            .chain(constants)
            .chain(self.parts())
            .map(|part| self.replaced(&part))
            .collect();
        let reduced = Redex::at(term, pos, "")
            .and_then(|redex| redex.contract(term, self.judgement.depth(), 4 * term.words().len()));
        found.extend(reduced.map(|expr| self.judgement.with_expr(expr)));
        if is_free {
            let calculus = self.judgement.calculus;
            if calculus == Calculus::Stlc || self.is_computation(pos) {
                found.insert(
                    0,
                    Judgement::new(
                        calculus,
                        context.clone().into(),
                        self.subterm(pos),
                        self.annotated.ty(pos).clone(),
                    ),
                );
            }
            let (ty, variable) = self.stand_in(context.len());
            let context = [Entry { name: None, ty }]
                .into_iter()
                .chain(self.judgement.context.iter().cloned())
                .collect();
            found.push(Judgement { context, ..self.replaced(&variable) });
        }
        found.retain(|smaller| {
            smaller.expr.size() < self.judgement.expr.size() && Annotated::check(smaller).is_ok()
        });
        found.into_iter().map(|term| if is_free { without_unused(&term) } else { term }).collect()
    }
}

fn without_unused(term: &Judgement) -> Judgement {
    let scoped = crate::syntax::Scoped::new(&term.expr);
    let variables = scoped.positions().filter(|&pos| scoped.op(pos).is_variable());
    let used = std::collections::BTreeSet::from_iter(
        variables.filter_map(|pos| scoped.binder(pos).err()).map(|index| index.0),
    );
    let context = used
        .iter()
        .rev()
        .map(|&index| term.context[term.context.len() - 1 - index as usize].clone())
        .collect();
    Judgement {
        context,
        ..term.with_expr(term.expr.reindex(|index| Index(used.range(..index.0).count() as u32)))
    }
}

/// Goes round the term, until a whole round has made it no smaller.
#[derive(Clone, Debug)]
pub struct Shrinking {
    /// The smallest term that is known to fail.
    best: Judgement,
    on_trial: Option<Judgement>,
    /// Whether the context and the type may change.
    is_free: bool,
    /// The next one last.
    waiting: Vec<Judgement>,
    next_place: u32,
    idle_places: usize,
}

impl Shrinking {
    pub fn new(best: Judgement, is_free: bool) -> Shrinking {
        Shrinking {
            best,
            on_trial: None,
            is_free,
            waiting: Vec::new(),
            next_place: 0,
            idle_places: 0,
        }
    }
}

impl ValueTree for Shrinking {
    type Value = Judgement;

    fn current(&self) -> Judgement {
        self.on_trial.as_ref().unwrap_or(&self.best).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(smaller) = self.on_trial.take() {
            (self.best, self.idle_places, self.next_place) = (smaller, 0, self.next_place - 1);
            self.waiting.clear();
        }
        if self.waiting.is_empty() {
            let mut edits = Edits {
                judgement: &self.best,
                annotated: Annotated::hinted(&self.best),
                pos: Pos::ROOT,
            };
            let words = edits.annotated.term.words().len();
            while self.waiting.is_empty() && self.idle_places < words {
                edits.pos =
                    Pos(if (self.next_place as usize) < words { self.next_place } else { 0 });
                (self.next_place, self.idle_places) = (edits.pos.0 + 1, self.idle_places + 1);
                let op = edits.annotated.term.op(edits.pos);
                if !op.is_pattern() && op.arity() > 0 {
                    self.waiting.extend(edits.candidates(self.is_free).into_iter().rev());
                }
            }
        }
        self.on_trial = self.waiting.pop();
        self.on_trial.is_some()
    }

    fn complicate(&mut self) -> bool {
        self.on_trial.take().is_some()
    }
}
