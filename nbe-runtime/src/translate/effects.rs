//! Making effects explicit, by running a term by value and passing a *token* from call to call.
//!
//! The token has an atom of its own, and stands for all that has happened so far. An effect takes it and
//! returns the next one, so the last token spells out every call, in order. Two terms then have the same
//! effects and result exactly if their translations are equal.
//!
//! A function `A -> B` becomes `A -> Token -> Token * B`. Where a call may fail to return, its result is
//! `Token * (1 + B)`, and an `inl` ends the run.

use crate::syntax::{
    DraftId, Drafts, DynType, Entry, Expr, Function, Judgement, Level, Op, Pos, Scoped, Shape,
    Slot, Token, declarations_of, families_of, functions_of, not_in_stlc,
};

use crate::typing::define;
use rustc_hash::FxHashMap;

/// The translation goes through a term as it would be written out.
pub const MAX_SIZE_WITH_EFFECTS: usize = 1 << 22;

/// A translated term.
#[derive(Clone, Copy)]
enum Code {
    /// It calls nothing, and this is its value.
    Value(DraftId),
    /// A function from a token to the next token and a result.
    Run(DraftId),
}

fn function(from: DynType, to: DynType) -> DynType {
    DynType::new(Shape::Fun(from, to))
}

/// What a run gives.
fn outcome(token: Token, result: DynType) -> DynType {
    let result = if token == Token::Partial {
        DynType::new(Shape::Sum(DynType::new(Shape::Unit), result))
    } else {
        result
    };
    DynType::new(Shape::Prod(token.ty(), result))
}

fn value_type(token: Token, ty: &DynType) -> DynType {
    ty.fold_labelled(|shape, label| match shape {
        Shape::Fun(from, to) => function(from, function(token.ty(), outcome(token, to))),
        data => DynType::labelled(data, label),
    })
}

/// The types of all the arguments of a curried function, and of its result.
pub fn arguments(ty: &DynType) -> (Vec<DynType>, DynType) {
    let (mut arguments, mut result) = (Vec::new(), ty.clone());
    while let Shape::Fun(from, to) = result.view().clone() {
        arguments.push(from);
        result = to;
    }
    (arguments, result)
}

/// An effect takes the token only after all its arguments.
fn effect_type(token: Token, ty: &DynType) -> DynType {
    let (mut arguments, result) = arguments(ty);
    let call = arguments.pop().map_or(result.clone(), |last| function(last, result));
    arguments.iter().rfold(value_type(token, &call), |rest, argument| {
        function(value_type(token, argument), rest)
    })
}

struct Translator<'a> {
    token: Token,
    /// The translations of the recursive functions that take or give functions.
    workers: &'a FxHashMap<Function, Function>,
    drafts: Drafts,
}

impl Translator<'_> {
    /// `λx. body x`
    fn lambda(&mut self, body: impl FnOnce(&mut Self, DraftId) -> DraftId) -> DraftId {
        let slot = self.drafts.slot(None);
        let variable = self.drafts.variable(slot);
        let body = body(self, variable);
        self.drafts.lam(slot, body)
    }

    fn run(&mut self, code: Code) -> DraftId {
        match code {
            Code::Run(run) => run,
            Code::Value(value) => self.lambda(|this, token| {
                let result = if this.token == Token::Partial {
                    this.drafts.node(Op::Inr, &[value])
                } else {
                    value
                };
                this.drafts.node(Op::Pair, &[token, result])
            }),
        }
    }

    /// `let slot = first in rest`
    fn bind(&mut self, first: Code, slot: Slot, rest: Code) -> Code {
        let first = match (first, rest) {
            (Code::Value(value), Code::Value(rest)) => {
                return Code::Value(self.drafts.let_in(slot, value, rest));
            }
            (Code::Value(value), Code::Run(rest)) => {
                return Code::Run(self.drafts.let_in(slot, value, rest));
            }
            (Code::Run(first), _) => first,
        };
        let rest = self.run(rest);
        Code::Run(self.lambda(|this, before| {
            let then = this.lambda(|this, outcome| {
                let drafts = &mut this.drafts;
                let [token, result] = [Op::Fst, Op::Snd].map(|op| drafts.node(op, &[outcome]));
                let going_on = drafts.call(rest, &[token]);
                if this.token == Token::Total {
                    return drafts.let_in(slot, result, going_on);
                }
                let (unit, unused) = (drafts.node(Op::Unit, &[]), drafts.slot(None));
                let nothing = drafts.node(Op::Inl, &[unit]);
                let ended = drafts.node(Op::Pair, &[token, nothing]);
                let arms = [drafts.binder(unused, ended), drafts.binder(slot, going_on)];
                let arms = drafts.node(Op::Branch2, &arms);
                drafts.node(Op::Match, &[result, arms])
            });
            let outcome = this.drafts.call(first, &[before]);
            this.drafts.call(then, &[outcome])
        }))
    }

    /// Runs `operands` from left to right, and then what `body` makes of their values.
    fn after(
        &mut self,
        operands: &[Code],
        body: impl FnOnce(&mut Self, &[DraftId]) -> Code,
    ) -> Code {
        let mut pending = Vec::new();
        let value = |&code: &Code| match code {
            Code::Value(value) => value,
            Code::Run(_) => {
                pending.push((code, self.drafts.slot(None)));
                self.drafts.variable(pending[pending.len() - 1].1)
            }
        };
        let values: Vec<_> = operands.iter().map(value).collect();
        let body = body(self, &values);
        pending.into_iter().rfold(body, |rest, (first, slot)| self.bind(first, slot, rest))
    }

    /// `head`, which takes `count` arguments at once, as a value that takes them one at a time.
    fn curried(&mut self, head: DraftId, count: usize, has_effect: bool) -> DraftId {
        let slots: Vec<_> = (0..count).map(|_| self.drafts.slot(None)).collect();
        let variables: Vec<_> = slots.iter().map(|&slot| self.drafts.variable(slot)).collect();
        let call = self.drafts.call(head, &variables);
        let mut body =
            if has_effect && !slots.is_empty() { Code::Run(call) } else { Code::Value(call) };
        for &slot in slots.iter().rev() {
            let run = self.run(body);
            body = Code::Value(self.drafts.lam(slot, run));
        }
        let (Code::Value(value) | Code::Run(value)) = body;
        value
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn term(&mut self, term: &Scoped, context: &[DraftId]) -> Code {
        let slots: Vec<_> = term
            .positions()
            .map(
                |pos| if term.op(pos).binds() { self.drafts.slot(term.hint(pos)) } else { Slot(0) },
            )
            .collect();
        let mut codes = vec![Code::Value(self.drafts.node(Op::Unit, &[])); slots.len()];
        for pos in term.positions().rev() {
            let parts: Vec<_> = term.children(pos).map(|child| codes[child.at()]).collect();
            codes[pos.at()] = match term.op(pos) {
                Op::Var => Code::Value(match term.binder(pos) {
                    Ok(binder) => self.drafts.variable(slots[binder.at()]),
                    Err(index) => context[context.len() - 1 - index.0 as usize],
                }),
                Op::Abs => {
                    let body = self.run(parts[0]);
                    Code::Value(self.drafts.lam(slots[pos.first().at()], body))
                }
                Op::App if term.op(pos.first()) == Op::Abs => {
                    let binder = pos.first().first().at();
                    self.bind(parts[1], slots[binder], codes[binder])
                }
                Op::App => {
                    self.after(&parts, |this, values| Code::Run(this.drafts.node(Op::App, values)))
                }
                Op::Match => self.after(&parts[..1], |this, scrutinee| {
                    let arms: Vec<_> = term
                        .children(term.second(pos))
                        .map(|binder| (slots[binder.at()], codes[binder.at()]))
                        .collect();
                    let is_pure = arms.iter().all(|(_, code)| matches!(code, Code::Value(_)));
                    let arm = |(slot, code)| {
                        let body = if let (Code::Value(value), true) = (code, is_pure) {
                            value
                        } else {
                            this.run(code)
                        };
                        this.drafts.binder(slot, body)
                    };
                    let arms: Vec<_> = arms.into_iter().map(arm).collect();
                    let tree = this.drafts.node(term.op(term.second(pos)), &arms);
                    let choice = this.drafts.node(Op::Match, &[scrutinee[0], tree]);
                    if is_pure { Code::Value(choice) } else { Code::Run(choice) }
                }),
                op @ (Op::Unit
                | Op::Pair
                | Op::Fst
                | Op::Snd
                | Op::Inl
                | Op::Inr
                | Op::Fold(_)
                | Op::Unfold(_)
                | Op::Literal(_)
                | Op::Limb(_)
                | Op::Primitive(_)) => {
                    self.after(&parts, |this, values| Code::Value(this.drafts.node(op, values)))
                }
                Op::Fix(function) => {
                    let worker = self.workers.get(&function).copied();
                    let head = self.drafts.node(Op::Fix(worker.unwrap_or(function)), &[]);
                    let count = if worker.is_some() {
                        function.arity()
                    } else {
                        arguments(function.ty()).0.len()
                    };
                    Code::Value(self.curried(head, count, worker.is_some()))
                }
                Op::Hyp => parts[0],
                // The match that has them reads these.
                Op::Branch0 | Op::Branch2 => continue,
                Op::NegHyp | Op::Split0 | Op::Split2 | Op::Link | not_in_stlc!() => {
                    unreachable!("only STLC has effects")
                }
            };
        }
        codes[Pos::ROOT.at()]
    }
}

/// Translates the recursive functions of `expr` that may call an effect. Each then takes all its parameters,
/// and a token. One that neither takes nor gives a function is pure, and stays as it is.
fn workers(expr: &Expr, token: Token) -> FxHashMap<Function, Function> {
    let mut workers = FxHashMap::default();
    for recursive in functions_of([expr]) {
        let (written, arity, (mut parameters, result)) =
            (recursive.written(), recursive.arity(), arguments(recursive.ty()));
        if !parameters.iter().chain([&result]).any(DynType::holds_function) {
            continue;
        }
        let mut translator =
            Translator { token, workers: &workers, drafts: Drafts::under(Level(1)) };
        let bodies: Vec<_> = std::iter::successors(Some(written.body.clone()), |body| {
            (body.op() == Op::Abs).then(|| body.first().first())
        })
        .collect();
        let slots: Vec<_> = bodies[..arity]
            .iter()
            .map(|body| translator.drafts.slot(body.first().hint()))
            .collect();
        let itself = translator.drafts.variable(Slot(0));
        let mut context = vec![translator.curried(itself, arity, true)];
        context.extend(slots.iter().map(|&slot| translator.drafts.variable(slot)));
        let code = translator.term(&Scoped::new(&bodies[arity]), &context);
        let run = translator.run(code);
        let whole = slots.into_iter().rfold(run, |body, slot| translator.drafts.lam(slot, body));
        let result =
            value_type(token, &DynType::function(parameters.split_off(arity).iter(), result));
        let parameters: Vec<_> = parameters.iter().map(|ty| value_type(token, ty)).collect();
        let ty = DynType::function(parameters.iter(), function(token.ty(), outcome(token, result)));
        let worker = define(
            written.name.clone(),
            translator.drafts.finish(Level(1), whole),
            written.guard,
            &ty,
            &[],
        );
        workers.insert(recursive, worker.expect("the translation is well typed"));
    }
    workers
}

/// A function in the declaration of a recursive type cannot be made to take a token.
pub fn can_have_effects(term: &Judgement) -> bool {
    let families = families_of(&term.strict().expr);
    declarations_of(term.types().chain(&families))
        .iter()
        .all(|data| !data.is_recursive || !data.body.holds_function())
}

/// The token that a term of these types needs: without `0`, it cannot matter that a call may not return.
pub fn token_for<'a>(mut types: impl Iterator<Item = &'a DynType>) -> Token {
    let has_void = |ty: &DynType| ty.holds(|shape| matches!(shape, Shape::Void));
    if types.any(has_void) { Token::Partial } else { Token::Total }
}

/// What `term` does, starting from a token that ends its new context. `effects` says which of its
/// variables have effects. Each of the others must take and give only data.
pub fn with_effects(term: &Judgement, effects: &[bool], token: Token) -> Judgement {
    let (depth, mut context) = (term.depth(), term.context.to_vec());
    let workers = &workers(&term.strict().expr, token);
    let mut translator = Translator { token, workers, drafts: Drafts::under(depth.next()) };
    let variables = (0..).zip(&mut context).zip(effects).map(|((place, entry), &has_effect)| {
        let head = translator.drafts.variable(Slot(place));
        let variable = translator.curried(head, arguments(&entry.ty).0.len(), has_effect);
        if has_effect {
            entry.ty = effect_type(token, &entry.ty);
        }
        variable
    });
    let variables: Vec<_> = variables.collect();
    let code = translator.term(&Scoped::new(&term.strict().expr), &variables);
    let (run, start) = (translator.run(code), translator.drafts.variable(Slot(depth.0)));
    let whole = translator.drafts.call(run, &[start]);
    context.push(Entry { name: None, ty: token.ty() });
    let translated = Judgement::new(
        term.calculus,
        context.into(),
        translator.drafts.finish(depth.next(), whole),
        outcome(token, value_type(token, &term.ty)),
    );
    Judgement { written: term.written.clone(), ..translated }
}

/// The same for a term of type `Bool` that has no effects, and so can stay of that type.
pub fn beside_effects(premise: &Judgement, effects: &[bool], token: Token) -> Judgement {
    let run = with_effects(premise, effects, token);
    let mut result = Expr::unary(Op::Snd, run.expr);
    if token == Token::Partial {
        result = Expr::case(
            result,
            (None, Expr::boolean(false)),
            (None, Expr::variable(Op::Var, crate::syntax::Index(0))),
        );
    }
    Judgement { expr: result, ty: premise.ty.clone(), ..run }
}
