//! Writing the text of a term from its type, rich in what passes rewrite.
//!
//! A term's size is shared out among its parts. The recursion ends at [`Generator::MAX_DEPTH`].

mod types;

use super::options::{Kind, Options};
use super::spines::{Elimination, Spine};
use crate::syntax::Polarity::Negative;
use crate::syntax::{Calculus, DynType, Shape};
use proptest::prelude::Rng;
use proptest::test_runner::TestRng;

/// A subterm that can be written again while its variables are in scope.
struct Earlier {
    text: String,
    ty: DynType,
    size: u32,
}

pub struct Generator<'a> {
    calculus: Calculus,
    options: &'a Options,
    rng: &'a mut TestRng,
    /// The ways to use the bound variables, and those of the context.
    bound: Vec<Spine>,
    context: Vec<Spine>,
    /// What had to be assumed because nothing in scope would do; `None` if nothing may be.
    assumed: Option<Vec<(String, DynType)>>,
    earlier: Vec<Earlier>,
    /// What the next term tries first.
    next_kind: Option<Kind>,
    names: usize,
    depth: u32,
    /// The calls around this place that there was no size left for.
    overdraft: u32,
    /// A search for a term can backtrack for ever.
    tries_left: u32,
}

fn ty(shape: Shape<DynType>) -> DynType {
    DynType::new(shape)
}

fn boolean() -> Shape<DynType> {
    Shape::Sum(ty(Shape::Unit), ty(Shape::Unit))
}

impl<'a> Generator<'a> {
    const MAX_DEPTH: u32 = 60;
    const MAX_OVERDRAFT: u32 = 4;
    const MAX_TYPE_SIZE: usize = 200;

    pub fn new(calculus: Calculus, options: &'a Options, rng: &'a mut TestRng) -> Generator<'a> {
        let (bound, context, earlier) = Default::default();
        let tries_left = 1_000 + 20 * options.size;
        Generator {
            calculus,
            options,
            rng,
            bound,
            context,
            assumed: None,
            earlier,
            next_kind: None,
            names: 0,
            depth: 0,
            overdraft: 0,
            tries_left,
        }
    }

    /// A size around `median`. Binders, leaves and completed patterns add to what is shared out.
    fn budget(&mut self, median: u32) -> u32 {
        let eighths = match self.calculus {
            Calculus::Stlc if self.assumed.is_some() => 11,
            Calculus::Stlc => 12,
            Calculus::Cbpv => 10,
            Calculus::Polarized => 7,
        };
        self.choose((median * eighths / 8 + 1) as usize) as u32 + 1
    }

    /// A whole input, whose assumptions are its context or its first arguments.
    pub fn input(mut self, size: u32) -> Option<String> {
        self.assumed = Some(Vec::new());
        let (is_open, size) = (self.choose(3) == 2, self.budget(size));
        let mut goal = self.ty(Negative, 2);
        let (mut body, mut context) = (self.term(&goal, size)?, Vec::new());
        for (name, assumed) in self.assumed.take().into_iter().flatten().rev() {
            let pattern = self.hypothesis(&name, &assumed);
            let is_composite = !matches!(assumed.view(), Shape::Atom(_) | Shape::Thunk(_));
            if is_open && !(self.calculus == Calculus::Polarized && is_composite) {
                context.push(format!("{pattern}: {assumed}"));
            } else {
                (body, goal) = (format!("λ({pattern}). {body}"), ty(Shape::Fun(assumed, goal)));
            }
        }
        Some(format!(
            "{}{}{body} : {goal}",
            context.join(", "),
            if context.is_empty() { "" } else { " |- " }
        ))
    }

    /// A term that uses only `context`, if one turns up.
    pub fn within(
        mut self,
        context: &[(String, DynType)],
        goal: &DynType,
        size: u32,
    ) -> Option<String> {
        if context.iter().map(|(_, ty)| ty).chain([goal]).any(|ty| ty.size() > Self::MAX_TYPE_SIZE)
        {
            return None;
        }
        self.context = context.iter().flat_map(|(name, ty)| self.spines_of(name, ty)).collect();
        let size = self.budget(size);
        self.term(goal, size)
    }

    /// Both the pattern for a hypothesis, and its value.
    fn hypothesis(&self, name: &str, ty: &DynType) -> String {
        match (self.calculus, ty.view()) {
            (Calculus::Polarized, Shape::Thunk(_)) => format!("thunk {name}"),
            _ => name.to_owned(),
        }
    }

    fn spines_of(&self, name: &str, ty: &DynType) -> Vec<Spine> {
        let value = self.hypothesis(name, ty);
        Spine::all(
            self.calculus,
            if value == name { value } else { format!("({value})") },
            ty.clone(),
        )
    }

    fn choose(&mut self, options: usize) -> usize {
        self.rng.next_u32() as usize % options.max(1)
    }

    fn pick<T>(&mut self, mut options: Vec<T>) -> Option<T> {
        (!options.is_empty()).then(|| options.swap_remove(self.choose(options.len())))
    }

    /// Takes a share of `size` for one of `parts` parts.
    fn share(&mut self, size: &mut u32, parts: u32) -> u32 {
        let share = if parts == 1 {
            *size
        } else {
            (self.choose((2 * *size / parts + 1) as usize) as u32).min(*size)
        };
        *size -= share;
        share
    }

    fn is_stlc(&self) -> bool {
        self.calculus == Calculus::Stlc
    }

    /// A name that nothing in scope has.
    fn fresh(&mut self, stem: char) -> String {
        loop {
            self.names += 1;
            let name = format!("{stem}{}", self.names);
            if self.context.iter().all(|spine| !spine.head.trim_end_matches(')').ends_with(&name)) {
                return name;
            }
        }
    }

    /// Patterns for new variables of these types, and a body in their scope.
    fn under<const N: usize>(
        &mut self,
        types: [&DynType; N],
        goal: &DynType,
        size: u32,
    ) -> Option<([String; N], String)> {
        let (bound, earlier) = (self.bound.len(), self.earlier.len());
        let patterns = types.map(|ty| {
            let name = self.fresh('x');
            self.bound.extend(self.spines_of(&name, ty));
            format!("({}: {ty})", self.hypothesis(&name, ty))
        });
        let body = self.term(goal, size);
        self.bound.truncate(bound);
        // Those that do not mention the new variables stay.
        let names = patterns.each_ref().map(|pattern| {
            pattern.split(['(', ' ', ':']).find(|word| word.starts_with('x')).unwrap_or("x")
        });
        let inner = self.earlier.split_off(earlier);
        self.earlier.extend(
            inner.into_iter().filter(|term| names.iter().all(|name| !term.text.contains(name))),
        );
        Some((patterns, body?))
    }

    fn kind(&mut self) -> Option<Kind> {
        use Kind::*;
        if self.next_kind.is_some() {
            return self.next_kind.take();
        }
        let kinds = [Call, Introduction, Let, Case, Redex, Projection, Abort, Repeat];
        let mut left = self.choose(kinds.iter().map(|&kind| self.options.weight(kind)).sum());
        kinds.into_iter().find(|&kind| {
            left.checked_sub(self.options.weight(kind)).map(|rest| left = rest).is_none()
        })
    }

    /// A term of STLC, or a computation.
    fn term(&mut self, goal: &DynType, size: u32) -> Option<String> {
        const TRIES: usize = 4;
        self.tries_left =
            self.tries_left.checked_sub(1).filter(|_| self.depth < Self::MAX_DEPTH)?;
        self.depth += 1;
        let tries = if size < 2 { 0 } else { TRIES };
        let large =
            (0..tries).find_map(|_| self.kind().and_then(|kind| self.of_kind(kind, goal, size)));
        let text = large.or_else(|| self.small(goal));
        self.depth -= 1;
        self.remember(text?, goal, size)
    }

    fn remember(&mut self, text: String, ty: &DynType, size: u32) -> Option<String> {
        self.earlier.extend(text.contains(' ').then(|| Earlier {
            text: text.clone(),
            ty: ty.clone(),
            size,
        }));
        Some(text)
    }

    fn small(&mut self, goal: &DynType) -> Option<String> {
        let is_negative = matches!(goal.view(), Shape::Fun(..) | Shape::With(..) | Shape::Top);
        (is_negative || self.choose(4) == 0)
            .then(|| self.introduction(goal, 0))
            .flatten()
            .or_else(|| self.call(goal, 0))
            .or_else(|| self.introduction(goal, 0))
            .or_else(|| match self.is_stlc() {
                true => self.assume(goal),
                false => Some(format!("(force {})", self.assume(&ty(Shape::Thunk(goal.clone())))?)),
            })
            .or_else(|| {
                self.overdraft += 1;
                let call =
                    (self.overdraft <= Self::MAX_OVERDRAFT).then(|| self.call(goal, 2)).flatten();
                self.overdraft -= 1;
                call
            })
    }

    fn value(&mut self, goal: &DynType, size: u32) -> Option<String> {
        if self.is_stlc() {
            return self.term(goal, size);
        }
        let attempt =
            (size > 2 || self.choose(2) == 1).then(|| self.introduction(goal, size)).flatten();
        attempt
            .or_else(|| self.variable(goal))
            .or_else(|| self.introduction(goal, 0))
            .or_else(|| self.assume(goal))
    }

    fn spines(&self) -> impl Iterator<Item = &Spine> {
        self.bound.iter().chain(&self.context)
    }

    /// Bound variables count four times, since a pass goes wrong where one is used.
    fn spine(&mut self, fits: impl Fn(&Spine) -> bool) -> Option<Spine> {
        let (bound, context) = (&self.bound, &self.context);
        let mut fitting =
            [bound, bound, bound, bound, context].into_iter().flatten().filter(|spine| fits(spine));
        let chosen = self.rng.next_u32() as usize % fitting.clone().count().max(1);
        fitting.nth(chosen).cloned()
    }

    fn variable(&mut self, goal: &DynType) -> Option<String> {
        self.spine(|spine| spine.path.is_empty() && spine.ty == *goal).map(|spine| spine.head)
    }

    fn assume(&mut self, goal: &DynType) -> Option<String> {
        let name = self.fresh('h');
        self.assumed.as_mut()?.push((name.clone(), goal.clone()));
        let spines = self.spines_of(&name, goal);
        self.context.extend_from_slice(&spines);
        Some(spines[0].head.clone())
    }

    fn introduction(&mut self, goal: &DynType, size: u32) -> Option<String> {
        let mut size = size.saturating_sub(1);
        Some(match goal.view() {
            Shape::Atom(_) | Shape::Void => return None,
            Shape::Unit => "()".into(),
            Shape::Top => "<>".into(),
            Shape::Thunk(n) => format!("(thunk {})", self.term(n, size)?),
            Shape::Comp(p) => format!("(ret {})", self.value(p, size)?),
            Shape::Prod(a, b) => {
                let first = self.share(&mut size, 2);
                format!("({}, {})", self.value(a, first)?, self.value(b, size)?)
            }
            Shape::With(n, m) => {
                let first = self.share(&mut size, 2);
                format!("<{}, {}>", self.term(n, first)?, self.term(m, size)?)
            }
            _ if goal.is_bool() => format!("(in{} () : {goal})", ['l', 'r'][self.choose(2)]),
            Shape::Sum(a, b) => {
                let mut sides = [("inl", a), ("inr", b)];
                sides.rotate_left(self.choose(2));
                sides.into_iter().find_map(|(side, ty)| {
                    Some(format!("({side} {} : {goal})", self.value(ty, size)?))
                })?
            }
            Shape::Fun(a, b) => {
                let ([x], body) = self.under([a], b, size)?;
                format!("(λ{x}. {body})")
            }
        })
    }

    /// At size 0 it takes no arguments, so that the search ends; at any other it takes some.
    fn call(&mut self, goal: &DynType, size: u32) -> Option<String> {
        let is_stlc = self.is_stlc();
        let spine = self.spine(|spine| {
            spine.ty == *goal
                && (size > 0) == spine.arguments().next().is_some()
                && (is_stlc || !spine.path.is_empty())
        })?;
        let mut parts = spine.arguments().count() as u32;
        let mut size = size.saturating_sub(parts + 1);
        spine.path.iter().try_fold(spine.head.clone(), |head, step| match step {
            Elimination::Apply(ty) => {
                let share = self.share(&mut size, parts);
                parts -= 1;
                Some(format!("({head} {})", self.value(ty, share)?))
            }
            Elimination::Prefix(keyword) => Some(format!("({keyword} {head})")),
        })
    }

    fn repeat(&mut self, goal: &DynType, size: u32) -> Option<String> {
        let fits = self
            .earlier
            .iter()
            .filter(|term| term.ty == *goal && term.size <= size + 3 && size <= term.size + 6);
        self.pick(fits.map(|term| term.text.clone()).collect())
    }

    /// A type that `fits`: preferably one that something in scope leads to.
    fn scrutinee_type(
        &mut self,
        fits: fn(&Shape<DynType>) -> bool,
        goal: &DynType,
        new: fn(DynType, DynType) -> Shape<DynType>,
    ) -> DynType {
        match self.spine(|spine| fits(spine.ty.view())) {
            Some(known) if !self.wants_new_type() => known.ty,
            None if self.options.weight(Kind::NewType) == 0 && fits(&boolean()) => ty(boolean()),
            _ => ty(new(self.local_type(goal), self.local_type(goal))),
        }
    }

    /// Often an unknown, since only those leave splits in the normal form, and often one that has
    /// been tested before.
    fn scrutinee(&mut self, wanted: &DynType, size: u32) -> Option<String> {
        let is_computation = matches!(wanted.view(), Shape::Comp(_));
        let is_term = is_computation || self.is_stlc();
        let unknown = match self.choose(8) {
            0 | 1 if is_term && self.options.weight(Kind::Repeat) > 0 => {
                self.repeat(wanted, size).or_else(|| self.call(wanted, size.max(1)))
            }
            2 | 3 if is_term => self.call(wanted, size.max(1)).or_else(|| self.call(wanted, 0)),
            0..=3 => self.variable(wanted),
            4 if is_computation => {
                self.assume(&ty(Shape::Thunk(wanted.clone()))).map(|h| format!("(force {h})"))
            }
            4 => self.assume(wanted),
            5 if is_term && size > 2 && self.options.weight(Kind::Case) > 0 => {
                self.of_kind(Kind::Case, wanted, size)
            }
            _ => None,
        };
        match unknown {
            Some(text) if is_term => self.remember(text, wanted, size),
            Some(text) => Some(text),
            None if is_computation => self.term(wanted, size),
            None => self.value(wanted, size),
        }
    }

    fn of_kind(&mut self, kind: Kind, goal: &DynType, whole: u32) -> Option<String> {
        let mut size = whole.saturating_sub(2);
        let (is_stlc, variant) = (self.is_stlc(), self.choose(6));
        let first = self.share(&mut size, 3);
        Some(match kind {
            Kind::Call => self.call(goal, whole)?,
            Kind::Introduction if whole > 4 && (goal.is_bool() || goal.size() == 1) => return None,
            Kind::Introduction | Kind::NewType => self.introduction(goal, whole)?,
            Kind::Repeat => self.repeat(goal, whole)?,
            Kind::Redex => {
                let domain = self.local_type(goal);
                let function = ty(Shape::Fun(domain.clone(), goal.clone()));
                let function = if variant < 4 {
                    self.introduction(&function, size + 1)
                } else {
                    self.term(&function, size + 1)
                };
                format!("({} {})", function?, self.value(&domain, first)?)
            }
            Kind::Projection => {
                let (other, former): (_, fn(_, _) -> _) = if is_stlc {
                    (self.local_type(goal), Shape::Prod)
                } else {
                    (self.ty(Negative, 1), Shape::With)
                };
                match variant % 2 {
                    0 => {
                        format!("(fst {})", self.term(&ty(former(goal.clone(), other)), whole - 1)?)
                    }
                    _ => {
                        format!("(snd {})", self.term(&ty(former(other, goal.clone())), whole - 1)?)
                    }
                }
            }
            Kind::Abort if !is_stlc && variant < 3 => {
                format!("(force {})", self.value(&ty(Shape::Thunk(goal.clone())), whole - 1)?)
            }
            // An `abort` hides all that is around it, so it stays near the leaves.
            Kind::Abort
                if whole > 10
                    || (self.assumed.is_none()
                        && self.spines().all(|spine| *spine.ty.view() != Shape::Void)) =>
            {
                return None;
            }
            Kind::Abort => format!("(abort {} : {goal})", self.scrutinee(&ty(Shape::Void), size)?),
            Kind::Let if !is_stlc && variant == 0 => {
                let pair = self.scrutinee_type(
                    |shape| matches!(shape, Shape::Prod(..)),
                    goal,
                    Shape::Prod,
                );
                let value = self.scrutinee(&pair, first)?;
                let ([x, y], body) = self.under([&pair.part(0), &pair.part(1)], goal, size)?;
                format!("(let ({x}, {y}) = {value} in {body})")
            }
            Kind::Let if !is_stlc && variant < 5 => {
                let comp = self.scrutinee_type(
                    |shape| matches!(shape, Shape::Comp(_)),
                    goal,
                    |result, _| Shape::Comp(result),
                );
                let first = self.scrutinee(&comp, first)?;
                let ([x], body) = self.under([&comp.part(0)], goal, size)?;
                format!("(let {x} <- {first} in {body})")
            }
            Kind::Let => {
                let mut local = self.local_type(goal);
                if variant == 0 && self.options.weight(Kind::Redex) > 0 {
                    local = ty(Shape::Fun(local, goal.clone()));
                }
                let value = self.value(&local, first)?;
                let ([x], body) = self.under([&local], goal, size)?;
                format!("(let {x} = {value} in {body})")
            }
            Kind::Case => {
                let sum =
                    self.scrutinee_type(|shape| matches!(shape, Shape::Sum(..)), goal, Shape::Sum);
                let (scrutinee, share) = (self.scrutinee(&sum, first)?, self.share(&mut size, 2));
                // Arms that look alike are what a pass merges.
                let common = if variant < 3 { self.kind() } else { None };
                let mut arm = |side, size: u32| {
                    self.next_kind = common;
                    self.under(
                        [&sum.part(side)],
                        goal,
                        size.max(if common.is_some() { 2 } else { 0 }),
                    )
                };
                let (([x], left), ([y], right)) = (arm(0, share)?, arm(1, size)?);
                format!("(case {scrutinee} of {{ inl {x} => {left} | inr {y} => {right} }})")
            }
        })
    }
}
