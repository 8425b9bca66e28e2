//! Evaluating a term that has variables, under the equations that are known of them.
//!
//! A call whose body would have to test an unknown value stays a call, and the evaluator notes which value that
//! is. So a normal form here has no `case`, and the search learns what to split.

use super::statement::{Binding, Statement};
use super::terms::{EQUAL, FALSE, Head, NOTHING, Node, TRUE, TermId, Terms, UNIT};
use super::values::sample;
use crate::induction::proof::{Source, Step};
use crate::limits::{LimitExceeded, Limited};
use crate::primitive::Answer;
use crate::syntax::{Op, Shape, TypeRef};
use crate::typing::Annotated;
use rustc_hash::FxHashMap;

pub type Move = Step<TermId, TypeRef>;

pub enum Stop {
    /// Evaluation must know the constructor of this neutral.
    Blocked(TermId),
    Limit(LimitExceeded),
}

impl From<LimitExceeded> for Stop {
    fn from(limit: LimitExceeded) -> Stop {
        Stop::Limit(limit)
    }
}

type Evaluated = Result<TermId, Stop>;

/// What a call waits for.
#[derive(Clone, Copy)]
pub struct Wait {
    pub on: TermId,
    /// Whether the call got anywhere first, so that a split is likely to let it finish.
    pub has_begun: bool,
}

/// What is known on one branch of a proof.
#[derive(Clone, Default)]
pub struct Knowledge {
    /// What each of some neutrals is equal to.
    pub rewrites: FxHashMap<TermId, TermId>,
    pub waits: FxHashMap<TermId, Wait>,
    /// The values of calls. They are forgotten when there is a new rewrite.
    pub results: FxHashMap<TermId, TermId>,
}

/// The bodies of the recursive functions, by their heads.
#[derive(Default)]
pub struct Definitions {
    bodies: FxHashMap<TermId, TermId>,
    /// Known laws of the form `f x = case …`, which a proof uses in place of the body of `f`.
    pub laws: Vec<(usize, Statement)>,
}

impl Definitions {
    pub fn body(&mut self, head: TermId, terms: &mut Terms) -> Limited<TermId> {
        if let (false, Some(Op::Fix(function))) = (self.bodies.contains_key(&head), terms.op(head))
        {
            let annotated =
                Annotated::closed(&function.unfolded(), &terms.export_type(terms[head].ty));
            self.bodies.insert(head, terms.import(&annotated.ok_or(LimitExceeded::Unknown)?, 0)?);
        }
        Ok(self.bodies[&head])
    }
}

pub struct Evaluator<'a> {
    pub terms: &'a mut Terms,
    pub definitions: &'a mut Definitions,
    pub knowledge: &'a mut Knowledge,
    /// The steps that justify what it does. A test needs none.
    pub log: Option<&'a mut Vec<Move>>,
    /// The values of the bound variables, innermost last.
    env: Vec<TermId>,
    depth: usize,
    has_begun: bool,
}

impl<'a> Evaluator<'a> {
    const MAX_DEPTH: usize = 2_000;

    pub fn new(
        terms: &'a mut Terms,
        definitions: &'a mut Definitions,
        knowledge: &'a mut Knowledge,
        log: Option<&'a mut Vec<Move>>,
    ) -> Evaluator<'a> {
        Evaluator {
            terms,
            definitions,
            knowledge,
            log,
            env: Vec::new(),
            depth: 0,
            has_begun: false,
        }
    }

    /// The normal form of `term`, or else the neutral that it waits for.
    pub fn normal(&mut self, term: TermId) -> Limited<Result<TermId, TermId>> {
        Evaluator::settled(self.eval(term))
    }

    /// The same for `a == b`.
    pub fn compare(&mut self, [a, b]: [TermId; 2]) -> Limited<Result<TermId, TermId>> {
        Evaluator::settled(
            self.eval(a).and_then(|a| Ok([a, self.eval(b)?])).and_then(|sides| self.equal(sides)),
        )
    }

    fn settled(outcome: Evaluated) -> Limited<Result<TermId, TermId>> {
        match outcome {
            Ok(value) => Ok(Ok(value)),
            Err(Stop::Blocked(neutral)) => Ok(Err(neutral)),
            Err(Stop::Limit(limit)) => Err(limit),
        }
    }

    fn note(&mut self, step: impl FnOnce(&Terms) -> Move) {
        if let Some(log) = &mut self.log {
            log.push(step(self.terms));
        }
    }

    /// What the `Fold` at the top of `value` holds.
    fn unfold(&mut self, value: TermId) -> TermId {
        self.note(|terms| Step::Unroll(terms[value].ty, terms[value].parts[0]));
        self.terms[value].parts[0]
    }

    fn known(&self, neutral: TermId) -> TermId {
        match self.terms.types[self.terms[neutral].ty] {
            Shape::Unit => UNIT,
            _ => self.knowledge.rewrites.get(&neutral).copied().unwrap_or(neutral),
        }
    }

    fn neutral(&mut self, op: Op, parts: [TermId; 2], ty: TypeRef) -> Evaluated {
        let neutral = self.terms.node(op, parts, ty)?;
        Ok(self.known(neutral))
    }

    fn project(&mut self, pair: TermId, side: usize) -> Evaluated {
        match self.terms[pair] {
            Node { head: Head::Op(Op::Pair), parts, .. } => Ok(parts[side]),
            Node { ty, .. } => self.neutral(
                [Op::Fst, Op::Snd][side],
                [pair, NOTHING],
                self.terms.types.part(ty, side),
            ),
        }
    }

    /// The pairs of parts that must be equal for two normal forms to be, or `None` if their constructors differ.
    pub fn decompose(&mut self, sides: [TermId; 2]) -> Limited<Option<Vec<[TermId; 2]>>> {
        let (mut found, mut todo) = (Vec::new(), vec![sides]);
        while let Some(sides @ [a, b]) = todo.pop() {
            match sides.map(|side| self.terms.op(side)) {
                _ if a == b => {}
                [Some(Op::Pair), _] | [_, Some(Op::Pair)] => {
                    for side in [1, 0] {
                        let [a, b] = sides.map(|pair| Evaluator::settled(self.project(pair, side)));
                        todo.extend(a?.ok().zip(b?.ok()).map(<[TermId; 2]>::from));
                    }
                }
                [Some(Op::Fold(_)), Some(Op::Fold(_))] => {
                    todo.push(sides.map(|side| self.unfold(side)))
                }
                [Some(Op::Inl), Some(Op::Inl)] | [Some(Op::Inr), Some(Op::Inr)] => {
                    todo.push(sides.map(|side| self.terms[side].parts[0]))
                }
                _ if self.terms.is_constructor(a) && self.terms.is_constructor(b) => {
                    return Ok(None);
                }
                _ => found.push(sides),
            }
        }
        Ok(Some(found))
    }

    fn equal(&mut self, sides: [TermId; 2]) -> Evaluated {
        let Some(parts) = self.decompose(sides)? else { return Ok(FALSE) };
        let mut open = Vec::new();
        for [a, b] in parts {
            let (neutral, other) = if self.terms.is_constructor(a) { (b, a) } else { (a, b) };
            let test = match self.terms.op(other) {
                _ if other == TRUE => neutral,
                Some(Op::Inl | Op::Inr) => return Err(Stop::Blocked(neutral)),
                _ => self.neutral(EQUAL, [a.min(b), a.max(b)], self.terms.boolean)?,
            };
            match test {
                FALSE => return Ok(FALSE),
                TRUE => {}
                _ => open.push(test),
            }
        }
        match open[..] {
            [] => Ok(TRUE),
            [only] => Ok(only),
            [first, ..] => Err(Stop::Blocked(first)),
        }
    }

    /// `term`, which is under `binders` of its own, with the values of the other bound variables put in.
    fn close(&mut self, term: TermId, binders: u32) -> Limited<TermId> {
        let Node { head, parts: [a, b], .. } = self.terms[term];
        match head {
            _ if self.terms.loose(term) <= binders
                && (self.terms.variables(term) == 0 || self.knowledge.rewrites.is_empty()) =>
            {
                Ok(term)
            }
            Head::Variable(_) => Ok(self.known(term)),
            Head::Bound(index) => Ok(self.env[self.env.len() - 1 - (index - binders) as usize]),
            _ => {
                self.terms.pay(2)?;
                let binders = binders + u32::from(matches!(head, Head::Op(Op::Abs | Op::Branch2)));
                let parts = [self.close(a, binders)?, self.close(b, binders)?];
                self.terms.with_parts(term, parts)
            }
        }
    }

    fn eval(&mut self, term: TermId) -> Evaluated {
        self.terms.pay(4)?;
        if self.depth == Evaluator::MAX_DEPTH {
            return Err(LimitExceeded::Unknown.into());
        }
        let bound = self.env.len();
        self.depth += 1;
        let value = self.rule(term);
        self.depth -= 1;
        self.env.truncate(bound);
        value
    }

    fn rule(&mut self, term: TermId) -> Evaluated {
        let Node { head, parts: [a, b], ty } = self.terms[term];
        let op = match head {
            Head::Variable(_) => return Ok(self.known(term)),
            Head::Bound(index) => return Ok(self.env[self.env.len() - 1 - index as usize]),
            Head::Op(Op::Abs) => return Ok(self.close(term, 0)?),
            Head::Op(Op::App) => {
                let (function, arguments) = self.terms.spine(term);
                let arguments = arguments
                    .into_iter()
                    .map(|argument| self.eval(argument))
                    .collect::<Result<Vec<_>, _>>()?;
                return self.enter(function, &arguments);
            }
            Head::Op(Op::Fold(_)) if self.terms.is_value(term) => return Ok(term),
            Head::Op(op) if a != NOTHING => op,
            Head::Op(_) | Head::Number(_) | Head::Sample(_) => return Ok(term),
        };
        let first = self.eval(a)?;
        match (op, self.terms.op(first)) {
            (Op::Match, Some(side @ (Op::Inl | Op::Inr))) => {
                self.has_begun = true;
                self.env.push(self.terms[first].parts[0]);
                self.eval(self.terms[b].parts[side.side() as usize])
            }
            (Op::Unfold(_), Some(Op::Fold(_))) => Ok(self.unfold(first)),
            (Op::Match | Op::Unfold(_), _) => Err(Stop::Blocked(first)),
            (Op::Fst | Op::Snd, _) => self.project(first, op.side() as usize),
            _ => {
                let second = if b == NOTHING { b } else { self.eval(b)? };
                let numbers = self.terms.number(first).zip(self.terms.number(if b == NOTHING {
                    first
                } else {
                    second
                }));
                match op {
                    EQUAL => self.equal([first, second]),
                    Op::Primitive(primitive) => {
                        match numbers.and_then(|(a, b)| primitive.compute(a, b)) {
                            Some(Answer::Number(number)) => Ok(self.terms.literal(number, ty)?),
                            Some(Answer::Bool(holds)) => Ok(if holds { TRUE } else { FALSE }),
                            None => self.neutral(op, [first, second], ty),
                        }
                    }
                    _ => Ok(self.terms.with_parts(term, [first, second])?),
                }
            }
        }
    }

    /// Applies `function`, which has not been evaluated, to values.
    fn enter(&mut self, mut function: TermId, mut arguments: &[TermId]) -> Evaluated {
        let bound = self.env.len();
        while let (Some(Op::Abs), [first, rest @ ..]) = (self.terms.op(function), arguments) {
            self.env.push(*first);
            (function, arguments) = (self.terms[function].parts[0], rest);
        }
        let value = self.eval(function);
        self.env.truncate(bound);
        match value? {
            value if arguments.is_empty() => Ok(value),
            value if self.terms.op(value) == Some(Op::Abs) => self.enter(value, arguments),
            value => {
                let call = self.terms.call(value, arguments)?;
                self.call(call)
            }
        }
    }

    /// The value of an application whose function and arguments are normal.
    fn call(&mut self, call: TermId) -> Evaluated {
        if let Some(&known) = self.knowledge.results.get(&call) {
            return Ok(known);
        } else if self.terms.is_function(call) || self.known(call) != call {
            return Ok(self.known(call));
        }
        let (head, arguments) = self.terms.spine(call);
        let function = match self.terms[head].head {
            Head::Op(Op::Fix(function)) => function,
            Head::Sample(_) => {
                return Ok(sample(
                    self.terms,
                    self.terms[call].ty,
                    2,
                    &mut crate::dice::Dice(call.0.into()),
                )?);
            }
            _ => return Ok(call),
        };
        let outer = std::mem::replace(&mut self.has_begun, false);
        let (value, step) = match self.by_law(call)? {
            Some((body, step)) => (self.eval(body), step),
            None => {
                let body = self.definitions.body(head, self.terms)?;
                (
                    self.enter(body, &arguments),
                    Step::Unfold(function, self.terms[head].ty, arguments),
                )
            }
        };
        let has_begun = std::mem::replace(&mut self.has_begun, outer);
        let value = match Evaluator::settled(value)? {
            Ok(value) => {
                self.note(|_| step);
                value
            }
            Err(on) => {
                self.knowledge.waits.insert(
                    call,
                    Wait { on, has_begun: has_begun || !self.terms.is_recursive(on) },
                );
                call
            }
        };
        self.knowledge.results.insert(call, value);
        Ok(value)
    }

    fn by_law(&mut self, call: TermId) -> Limited<Option<(TermId, Move)>> {
        for (number, law) in self.definitions.laws.iter().filter(|_| self.log.is_some()) {
            let mut binding = Binding::new(law, true, self.terms)?;
            if binding.fit(law.claim.sides[0], call, self.terms) {
                let body = binding.image(law.claim.sides[1], self.terms)?;
                return Ok(Some((
                    body,
                    Step::Use(
                        Source::Known(*number),
                        binding.atoms.unwrap_or_default(),
                        binding.values.into_iter().flatten().collect(),
                    ),
                )));
            }
        }
        Ok(None)
    }
}
