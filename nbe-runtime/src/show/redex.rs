//! The β and π laws as rewrites of syntax. They share no code with the machine.

use crate::primitive::{Answer, Binary, Primitive};
use crate::syntax::{Expr, Side};
use crate::syntax::{Hint, Level, Op, Piece, Pos, Scoped, Slot, expand, not_a_term, term_op};
use crate::typing::is_comparison;
use rustc_hash::FxHashMap;

/// An elimination that a law applies to.
pub struct Redex {
    pub pos: Pos,
    pub law: String,
    contractum: Contractum,
}

enum Contractum {
    /// β: the term at this place, with a subterm for each of some binders.
    Instance(Pos, FxHashMap<Pos, Pos>),
    /// π: the elimination moves into the arms of its head.
    Permuted,
    /// δ: a primitive has literals for its operands, and this is what it gives.
    Computed(Answer),
    /// δ: a recursive function has a constructor for its guard, and becomes its body.
    Unfolded(Expr),
}

enum Task {
    Copy(Pos),
    /// The same, even if it is the redex.
    Node(Pos),
    /// A pattern tree, with the elimination around each of its bodies.
    Arms(Pos),
    /// A part of a function's body, with the slots of the variables around it.
    Body(Expr, Vec<Slot>),
}

/// The former that the elimination at `pos` takes apart.
#[deny(clippy::wildcard_enum_match_arm)]
fn former(term: &Scoped, pos: Pos, product: &'static str) -> Option<&'static str> {
    Some(match term.op(pos) {
        Op::App => "→",
        Op::Fst | Op::Snd => product,
        Op::Force => "Thunk",
        Op::Unfold(_) => "μ",
        Op::Bind => "Comp",
        Op::Match => match term.op(term.second(pos)) {
            Op::Branch0 => "0",
            Op::Branch2 => "+",
            Op::Split0 => "1",
            Op::Split2 => "×",
            Op::Hyp | Op::NegHyp | Op::Limb(_) | Op::Link | term_op!() => "let",
        },
        Op::Var
        | Op::NegVar
        | Op::Abs
        | Op::Unit
        | Op::Pair
        | Op::Top
        | Op::Record
        | Op::Inl
        | Op::Inr
        | Op::Thunk
        | Op::Ret
        | Op::Literal(_)
        | Op::Primitive(_)
        | Op::Fold(_)
        | Op::Fix(_)
        | not_a_term!() => return None,
    })
}

/// The body that `value` selects in the pattern tree at `tree`, if it is spelled out that far.
fn select(term: &Scoped, mut tree: Pos, value: Pos) -> Option<Contractum> {
    let (mut waiting, mut bound) = (vec![value], FxHashMap::default());
    while let Some(value) = waiting.pop() {
        let binder = tree;
        tree = match (term.op(tree), term.op(value)) {
            (Op::Hyp | Op::NegHyp, _) | (Op::Split0, Op::Unit) => tree.first(),
            (Op::Split2, Op::Pair) => {
                waiting.extend([term.second(value), value.first()]);
                tree.first()
            }
            (Op::Branch2, Op::Inl | Op::Inr) => {
                waiting.push(value.first());
                term.op(value).side().pick(tree.first(), term.second(tree))
            }
            _ => return None,
        };
        if term.op(binder).binds() {
            bound.insert(binder, value);
            // A `case` on many constructors is nested in the core, but one step to its writer.
            let goes_on = term.hint(binder).is_none()
                && term.op(tree) == Op::Match
                && term.op(tree.first()) == Op::Var
                && term.binder(tree.first()) == Ok(binder)
                && term.op(term.second(tree)) == Op::Branch2
                && matches!(term.op(value), Op::Inl | Op::Inr);
            if goes_on {
                waiting.push(value);
                tree = term.second(tree);
            }
        }
    }
    Some(Contractum::Instance(tree, bound))
}

/// What the primitive at `pos` gives, if its operands are spelled out.
fn compute(term: &Scoped, pos: Pos, primitive: Primitive) -> Option<Answer> {
    let (first, last) = (pos.first(), term.children(pos).next_back()?);
    if let Some((a, b)) = term.number(first).zip(term.number(last)) {
        return primitive.compute(a, b);
    }
    let is_data = |op| {
        matches!(
            op,
            Op::Unit | Op::Pair | Op::Inl | Op::Inr | Op::Fold(_) | Op::Literal(_) | Op::Limb(_)
        )
    };
    let ops = |operand: Pos| term.subterm(operand).iter().map(|word| word.op());
    (is_comparison(term.op(pos)) && ops(first).chain(ops(last)).all(is_data)).then(|| {
        Answer::Bool(ops(first).eq(ops(last)) == (primitive == Primitive::Binary(Binary::Eq)))
    })
}

impl Redex {
    /// `product` names the former that projections take apart.
    pub fn at(term: &Scoped, pos: Pos, product: &'static str) -> Option<Redex> {
        if let Op::Primitive(primitive) = term.op(pos) {
            return Some(Redex {
                pos,
                law: "δ".into(),
                contractum: Contractum::Computed(compute(term, pos, primitive)?),
            });
        }
        if let Op::Fix(function) = term.op(pos) {
            let calls = (0..pos.0)
                .rev()
                .map(Pos)
                .take_while(|&call| term.op(call) == Op::App)
                .take(function.arity());
            let arguments: Vec<_> = calls.map(|call| term.second(call)).collect();
            let is_ready = arguments.len() == function.arity()
                && matches!(term.op(arguments[function.guard()]), Op::Fold(_) | Op::Literal(_));
            return is_ready.then(|| Redex {
                pos,
                law: "δ".into(),
                contractum: Contractum::Unfolded(function.unfolded()),
            });
        }
        let (eliminated, head) = (former(term, pos, product)?, pos.first());
        let part = |pos| Contractum::Instance(pos, FxHashMap::default());
        let contractum = match (term.op(pos), term.op(head)) {
            (_, Op::Match | Op::Bind) => {
                let law = format!("π{eliminated}{}", former(term, head, product)?);
                return Some(Redex { pos, law, contractum: Contractum::Permuted });
            }
            (Op::App, Op::Abs) => select(term, head.first(), term.second(pos))?,
            (Op::Match, Op::Unfold(_)) if let Op::Fold(_) = term.op(head.first()) => {
                select(term, term.second(pos), head.first().first())?
            }
            (Op::Unfold(_), Op::Fold(_))
            | (Op::Fst, Op::Pair | Op::Record)
            | (Op::Force, Op::Thunk) => part(head.first()),
            (Op::Snd, Op::Pair | Op::Record) => part(term.second(head)),
            (Op::Bind, Op::Ret) => select(term, term.second(pos), head.first())?,
            (Op::Match, _) => select(term, term.second(pos), head)?,
            _ => return None,
        };
        Some(Redex { pos, law: format!("β{eliminated}"), contractum })
    }

    /// What stands for each use of a bound variable, or of a constructor's field.
    fn images(&self, term: &Scoped) -> FxHashMap<Pos, (Pos, bool)> {
        let mut images = FxHashMap::default();
        let Contractum::Instance(body, bound) = &self.contractum else { return images };
        for pos in (body.0..term.end(*body).0).rev().map(Pos) {
            let image = match term.op(pos) {
                op if op.is_variable() => term.binder(pos).ok().and_then(|binder| {
                    let holds_fields = matches!(term.hint(binder), Some(Hint::Fields(_)));
                    Some((*bound.get(&binder)?, holds_fields))
                }),
                op @ (Op::Fst | Op::Snd) => match images.get(&pos.first()) {
                    Some(&(pair, true)) if term.op(pair) == Op::Pair => Some((
                        op.side().pick(pair.first(), term.second(pair)),
                        op.side() == Side::Right,
                    )),
                    _ => None,
                },
                _ => None,
            };
            images.extend(image.map(|image| (pos, image)));
        }
        images
    }

    /// The whole term after the step, unless it has over `max_words`.
    pub fn contract(&self, term: &Scoped, context: Level, mut max_words: usize) -> Option<Expr> {
        let images = self.images(term);
        let slot = |binder: Pos| Slot(context.0 + binder.0);
        let word = |pos: Pos| match term.op(pos) {
            op if op.binds() => Piece::Binder(op, slot(pos), term.hint(pos)),
            op if op.is_variable() => Piece::Variable(
                op,
                term.binder(pos).map_or_else(|free| Slot(context.0 - 1 - free.0), slot),
            ),
            op => Piece::Named(op, term.hint(pos)),
        };
        let copy = |pos| Piece::Later(Task::Copy(pos));
        let arms = |pos| Piece::Later(Task::Arms(pos));
        let (head, mut slots) =
            (self.pos.first(), crate::syntax::Slots(context.0 + term.words().len() as u32));
        let expr = expand(context, Task::Copy(Pos::ROOT), |task, out| {
            max_words = max_words.saturating_sub(1);
            match task {
                _ if max_words == 0 => out.push(Piece::Op(Op::Unit)),
                Task::Body(part, mut scope) => {
                    out.push(match part.op() {
                        Op::Var => Piece::Variable(
                            Op::Var,
                            scope[scope.len() - 1 - part.index().0 as usize],
                        ),
                        Op::Hyp => {
                            scope.push(slots.fresh());
                            Piece::Binder(Op::Hyp, scope[scope.len() - 1], part.hint())
                        }
                        op => Piece::Named(op, part.hint()),
                    });
                    out.extend(
                        part.cursor()
                            .children()
                            .map(|child| Piece::Later(Task::Body(child.to_expr(), scope.clone()))),
                    );
                }
                Task::Copy(pos) if pos == self.pos => match self.contractum {
                    Contractum::Unfolded(ref body) => {
                        out.push(Piece::Later(Task::Body(body.clone(), Vec::new())))
                    }
                    Contractum::Instance(body, _) => out.push(copy(body)),
                    Contractum::Computed(Answer::Number(number)) => {
                        out.extend(Op::spell(number).map(Piece::Op))
                    }
                    Contractum::Computed(Answer::Bool(holds)) => out.extend([
                        Piece::Named(if holds { Op::Inl } else { Op::Inr }, Some(Hint::Bool)),
                        Piece::Op(Op::Unit),
                    ]),
                    Contractum::Permuted => {
                        out.extend([word(head), copy(head.first()), arms(term.second(head))])
                    }
                },
                Task::Copy(pos) => out.push(match images.get(&pos) {
                    // A negative variable stands for what its thunk holds.
                    Some(&(thunk, _)) if term.op(pos) == Op::NegVar => copy(thunk.first()),
                    Some(&(value, _)) => copy(value),
                    None => Piece::Later(Task::Node(pos)),
                }),
                Task::Node(pos) => {
                    out.extend([word(pos)].into_iter().chain(term.children(pos).map(copy)))
                }
                Task::Arms(pos) if term.op(pos).is_pattern() => {
                    out.extend([word(pos)].into_iter().chain(term.children(pos).map(arms)));
                }
                Task::Arms(body) => {
                    out.extend([word(self.pos), copy(body)]);
                    out.extend(term.children(self.pos).skip(1).map(copy));
                }
            }
        });
        (max_words > 0).then_some(expr)
    }
}
