//! Turning a canonical form back into a core term, so that the ordinary printer can show it.
//!
//! A form can be far too large to write out, and it can have parts that no argument reaches. Both
//! kinds of gap become `abort` of a made-up variable, which [`respell_gaps`] then replaces in the text.

use super::form::{Canon, CanonId, Canons};
use crate::primitive::Primitive;
use crate::syntax::{Expr, Index, Level, Op, Piece, Side, Slot, Slots, expand};
use rustc_hash::FxHashMap;

/// How much of one value is shown, in bytes and also in nodes.
pub const BUDGET: usize = 1_500;

const UNREACHABLE: &str = "_unreachable_";
const CUT: &str = "_cut_";

pub fn respell_gaps(text: String) -> String {
    [(UNREACHABLE, "unreachable"), (CUT, "…")].into_iter().fold(text, |text, (gap, shown)| {
        text.replace(&format!("(abort {gap})"), shown).replace(&format!("abort {gap}"), shown)
    })
}

/// A free variable of the term: a form that has a name, or one of the two gaps.
pub type Free = Result<CanonId, &'static str>;

enum Task {
    Write(CanonId),
    /// The scope of the variable that stands for this form has ended.
    Leave(CanonId),
}

/// The term for `root`, and its free variables, outermost first.
pub fn quote(
    forms: &mut Canons,
    root: CanonId,
    has_name: impl Fn(CanonId) -> bool,
) -> (Expr, Vec<Free>) {
    // The free variables are found on the way, so the term is first written under as many as it can have.
    let room = BUDGET as u32 + 2;
    let (mut free, mut slots, mut budget) = (Vec::<Free>::new(), Slots(room), BUDGET);
    let mut bound: FxHashMap<CanonId, Slot> = FxHashMap::default();
    let expr = expand(Level(room), Task::Write(root), |task, out| {
        let form = match task {
            Task::Write(form) => form,
            Task::Leave(form) => {
                bound.remove(&form);
                return;
            }
        };
        let mut variable = |name: Free| {
            let place = free.iter().position(|known| *known == name).unwrap_or(free.len());
            free.extend((place == free.len()).then_some(name));
            Piece::Variable(Op::Var, Slot(place as u32))
        };
        let abort = |variable| [Piece::Op(Op::Match), variable, Piece::Op(Op::Branch0)];
        let (op, part) = (Piece::Op, |form| Piece::Later(Task::Write(form)));
        budget = budget.saturating_sub(1);
        let mut scope = |variable: CanonId, body: CanonId, bound: &mut FxHashMap<CanonId, Slot>| {
            let slot = slots.fresh();
            bound.insert(variable, slot);
            [Piece::Binder(Op::Hyp, slot, None), part(body), Piece::Later(Task::Leave(variable))]
        };
        match forms[form] {
            _ if budget == 0 => out.extend(abort(variable(Err(CUT)))),
            _ if let Some(&slot) = bound.get(&form) => out.push(Piece::Variable(Op::Var, slot)),
            _ if has_name(form) => out.push(variable(Ok(form))),
            Canon::Unit => out.push(op(Op::Unit)),
            Canon::Inject(side, payload) => out.extend([op(side.injection()), part(payload)]),
            Canon::Bool(side) => out.extend([op(side.injection()), op(Op::Unit)]),
            literal @ Canon::Number(..) => {
                out.extend(literal.number().into_iter().flat_map(Op::spell).map(op))
            }
            Canon::Operation(primitive @ Primitive::Unary(_), _, a, _) => {
                out.extend([op(Op::Primitive(primitive)), part(a)])
            }
            Canon::Operation(primitive, _, a, b) => {
                out.extend([op(Op::Primitive(primitive)), part(a), part(b)])
            }
            Canon::Pair(a, b) => out.extend([op(Op::Pair), part(a), part(b)]),
            Canon::App(function, argument) => {
                out.extend([op(Op::App), part(function), part(argument)])
            }
            Canon::Project(side, pair) => out.extend([op(side.projection()), part(pair)]),
            // No pattern has named it, since the other side is empty.
            Canon::Payload(side, sum) => {
                let absurd = forms.intern(Canon::Absurd);
                out.extend([op(Op::Match), part(sum), op(Op::Branch2)]);
                for arm in [Side::Left, Side::Right] {
                    let payload = forms.intern(Canon::Payload(arm, sum));
                    out.extend(scope(payload, if arm == side { form } else { absurd }, &mut bound));
                }
            }
            Canon::Test(test, left, right) => {
                out.extend([op(Op::Match), part(test), op(Op::Branch2)]);
                for (side, body) in [(Side::Left, left), (Side::Right, right)] {
                    out.extend(scope(forms.intern(Canon::Payload(side, test)), body, &mut bound));
                }
            }
            Canon::Lam(height, body) => {
                out.push(op(Op::Abs));
                out.extend(scope(forms.intern(Canon::Bound(height)), body, &mut bound));
            }
            Canon::Vacuous => {
                out.extend([op(Op::Abs), Piece::Binder(Op::Hyp, slots.fresh(), None)]);
                out.extend(abort(variable(Err(UNREACHABLE))));
            }
            Canon::Absurd | Canon::Hypothesis(_) | Canon::Open(_) | Canon::Bound(_) => {
                out.extend(abort(variable(Err(UNREACHABLE))))
            }
        }
    });
    (expr.reindex(|index| Index(index.0 - (room - free.len() as u32))), free)
}
