//! Writing the text of a term from its type, rich in redexes and in eliminations of `case`.
//!
//! The depth of the recursion is bounded by [`Generator::DEPTH`] and the depth of the types.

use crate::syntax::Polarity::{self, Negative, Positive};
use crate::syntax::{Calculus, DynType, Shape};

pub struct Generator<'a> {
    calculus: Calculus,
    choices: std::slice::Iter<'a, u8>,
    /// Each value in scope, as text, with its type.
    scope: Vec<(String, DynType)>,
    /// What had to be assumed because nothing in scope would do; `None` if nothing may be.
    assumed: Option<Vec<(String, DynType)>>,
    names: usize,
}

/// One step from a variable towards a type.
#[derive(Clone)]
enum Elimination {
    Apply(DynType),
    Prefix(&'static str),
}

fn ty(shape: Shape<DynType>) -> DynType {
    DynType::new(shape)
}

impl<'a> Generator<'a> {
    const DEPTH: u32 = 5;
    const MAX_TYPE_SIZE: usize = 200;

    pub fn new(calculus: Calculus, choices: &'a [u8]) -> Generator<'a> {
        Generator { calculus, choices: choices.iter(), scope: Vec::new(), assumed: None, names: 0 }
    }

    /// A whole input, whose assumptions are its context or its first arguments.
    pub fn input(mut self) -> String {
        self.assumed = Some(Vec::new());
        let is_open = self.choose(3) == 2;
        let mut goal = self.ty(Negative, 3);
        let mut body = self.term(&goal, Self::DEPTH).expect("anything may be assumed");
        let mut context = Vec::new();
        for (name, assumed) in self.assumed.take().into_iter().flatten().rev() {
            let pattern = self.hypothesis(&name, &assumed);
            let is_composite = !matches!(assumed.view(), Shape::Atom(_) | Shape::Thunk(_));
            if is_open && !(self.calculus == Calculus::Polarized && is_composite) {
                context.push(format!("{pattern}: {assumed}"));
            } else {
                (body, goal) = (format!("λ({pattern}). {body}"), ty(Shape::Fun(assumed, goal)));
            }
        }
        format!(
            "{}{}{body} : {goal}",
            context.join(", "),
            if context.is_empty() { "" } else { " |- " }
        )
    }

    /// A term that uses only `context`, if one turns up.
    pub fn within(mut self, context: &[(String, DynType)], goal: &DynType) -> Option<String> {
        if context.iter().map(|(_, ty)| ty).chain([goal]).any(|ty| ty.size() > Self::MAX_TYPE_SIZE)
        {
            return None;
        }
        self.scope = context
            .iter()
            .map(|(name, ty)| (format!("({})", self.hypothesis(name, ty)), ty.clone()))
            .collect();
        self.term(goal, Self::DEPTH)
    }

    /// Both the pattern for a hypothesis, and its value.
    fn hypothesis(&self, name: &str, ty: &DynType) -> String {
        match (self.calculus, ty.view()) {
            (Calculus::Polarized, Shape::Thunk(_)) => format!("thunk {name}"),
            _ => name.to_owned(),
        }
    }

    fn choose(&mut self, options: usize) -> usize {
        self.choices.next().map_or(0, |&choice| usize::from(choice) * options / 256)
    }

    fn is_stlc(&self) -> bool {
        self.calculus == Calculus::Stlc
    }

    fn ty(&mut self, polarity: Polarity, depth: u32) -> DynType {
        let (is_stlc, choice) = (self.is_stlc(), self.choose(if depth == 0 { 8 } else { 20 }));
        let mut part = |polarity| self.ty(polarity, depth.saturating_sub(1));
        let boolean = || Shape::Sum(ty(Shape::Unit), ty(Shape::Unit));
        ty(match (choice, is_stlc || polarity == Positive) {
            (0..=2, true) => Shape::Atom("a".into()),
            (3 | 4, true) => Shape::Atom("b".into()),
            (5, true) => Shape::Unit,
            (6 | 7, true) => boolean(),
            (8, true) => Shape::Void,
            (9..=12, true) => Shape::Sum(part(Positive), part(Positive)),
            (13 | 14, true) => Shape::Prod(part(Positive), part(Positive)),
            (_, true) if !is_stlc => Shape::Thunk(part(Negative)),
            (0 | 1, false) => Shape::Atom("n".into()),
            (2..=7 | 9..=11, false) => Shape::Comp(part(Positive)),
            (8, false) => Shape::Top,
            (12..=14, false) => Shape::With(part(Negative), part(Negative)),
            _ => Shape::Fun(part(Positive), part(Negative)),
        })
    }

    /// A name that nothing in scope has.
    fn fresh(&mut self, stem: char) -> String {
        loop {
            self.names += 1;
            let name = format!("{stem}{}", self.names);
            if self.scope.iter().all(|(value, _)| !value.contains(&format!("{name})"))) {
                return name;
            }
        }
    }

    /// Patterns for new variables of these types, and a body in their scope.
    fn under<const N: usize>(
        &mut self,
        types: [&DynType; N],
        goal: &DynType,
        depth: u32,
    ) -> Option<([String; N], String)> {
        let patterns = types.map(|ty| {
            let name = self.fresh('x');
            let pattern = self.hypothesis(&name, ty);
            self.scope.push((format!("({pattern})"), ty.clone()));
            format!("({pattern}: {ty})")
        });
        let body = self.term(goal, depth);
        self.scope.truncate(self.scope.len() - N);
        Some((patterns, body?))
    }

    /// A term of STLC, or a computation.
    fn term(&mut self, goal: &DynType, depth: u32) -> Option<String> {
        let choice = if depth == 0 { 0 } else { self.choose(16) };
        let depth = depth.saturating_sub(1);
        let attempt = match choice {
            0..=2 => None,
            3..=5 => self.introduction(goal, depth),
            6..=7 => self.neutral(goal, depth),
            _ => self.elimination(choice, goal, depth),
        };
        let is_negative = matches!(goal.view(), Shape::Fun(..) | Shape::With(..) | Shape::Top);
        attempt
            .or_else(|| is_negative.then(|| self.introduction(goal, 0)).flatten())
            .or_else(|| self.neutral(goal, 0))
            .or_else(|| self.introduction(goal, 0))
            .or_else(|| match self.is_stlc() {
                true => self.assume(goal),
                false => Some(format!("(force {})", self.assume(&ty(Shape::Thunk(goal.clone())))?)),
            })
    }

    fn value(&mut self, goal: &DynType, depth: u32) -> Option<String> {
        if self.is_stlc() {
            return self.term(goal, depth);
        }
        let attempt = (self.choose(2) == 1)
            .then(|| self.introduction(goal, depth.saturating_sub(1)))
            .flatten();
        attempt
            .or_else(|| self.variable(goal))
            .or_else(|| self.introduction(goal, 0))
            .or_else(|| self.assume(goal))
    }

    fn visible(&self) -> Vec<(String, DynType)> {
        let assumed = self
            .assumed
            .iter()
            .flatten()
            .map(|(name, ty)| (format!("({})", self.hypothesis(name, ty)), ty.clone()));
        self.scope.iter().rev().cloned().chain(assumed).collect()
    }

    fn pick<T>(&mut self, mut options: Vec<T>) -> Option<T> {
        (!options.is_empty()).then(|| options.swap_remove(self.choose(options.len())))
    }

    fn variable(&mut self, goal: &DynType) -> Option<String> {
        self.pick(
            self.visible()
                .into_iter()
                .filter(|(_, ty)| ty == goal)
                .map(|(value, _)| value)
                .collect(),
        )
    }

    fn assume(&mut self, goal: &DynType) -> Option<String> {
        let name = self.fresh('h');
        self.assumed.as_mut()?.push((name.clone(), goal.clone()));
        Some(format!("({})", self.hypothesis(&name, goal)))
    }

    fn introduction(&mut self, goal: &DynType, depth: u32) -> Option<String> {
        Some(match goal.view() {
            Shape::Atom(_) | Shape::Void => return None,
            Shape::Unit => "()".into(),
            Shape::Top => "<>".into(),
            Shape::Thunk(n) => format!("(thunk {})", self.term(n, depth)?),
            Shape::Comp(p) => format!("(ret {})", self.value(p, depth)?),
            Shape::Prod(a, b) => format!("({}, {})", self.value(a, depth)?, self.value(b, depth)?),
            Shape::With(n, m) => format!("<{}, {}>", self.term(n, depth)?, self.term(m, depth)?),
            Shape::Sum(a, b) => {
                let mut sides = [("inl", a), ("inr", b)];
                sides.rotate_left(self.choose(2));
                sides.into_iter().find_map(|(side, ty)| {
                    Some(format!("({side} {} : {goal})", self.value(ty, depth)?))
                })?
            }
            Shape::Fun(a, b) => {
                let ([x], body) = self.under([a], b, depth)?;
                format!("(λ{x}. {body})")
            }
        })
    }

    /// Every way to eliminate something in scope, with the type that results.
    fn spines(&self) -> Vec<(String, Vec<Elimination>, DynType)> {
        let mut spines = Vec::new();
        let mut todo: Vec<_> =
            self.visible().into_iter().rev().map(|(head, ty)| (head, Vec::new(), ty)).collect();
        while let Some((head, path, ty)) = todo.pop() {
            let mut step = |elimination, result: &DynType| {
                todo.push((head.clone(), [&path[..], &[elimination]].concat(), result.clone()));
            };
            match ty.view() {
                Shape::Thunk(n) => step(Elimination::Prefix("force"), n),
                Shape::Fun(a, b) => step(Elimination::Apply(a.clone()), b),
                Shape::Prod(..) if !self.is_stlc() => {}
                Shape::Prod(a, b) | Shape::With(a, b) => {
                    step(Elimination::Prefix("fst"), a);
                    step(Elimination::Prefix("snd"), b);
                }
                _ => {}
            }
            spines.push((head, path, ty));
        }
        spines
    }

    /// At depth 0 it takes no arguments, so that the search ends.
    fn neutral(&mut self, goal: &DynType, depth: u32) -> Option<String> {
        let mut spines = self.spines();
        spines.retain(|(_, path, ty)| {
            let applies = path.iter().any(|step| matches!(step, Elimination::Apply(_)));
            ty == goal && (depth > 0 || !applies) && (self.is_stlc() || !path.is_empty())
        });
        let (head, path, _) = self.pick(spines)?;
        path.iter().try_fold(head, |head, step| match step {
            Elimination::Apply(ty) => Some(format!("({head} {})", self.value(ty, depth)?)),
            Elimination::Prefix(keyword) => Some(format!("({keyword} {head})")),
        })
    }

    /// A type that `fits`: preferably one that something in scope leads to.
    fn scrutinee_type(
        &mut self,
        fits: fn(&Shape<DynType>) -> bool,
        otherwise: impl FnOnce(&mut Self) -> Shape<DynType>,
    ) -> DynType {
        let types =
            self.spines().into_iter().map(|(.., ty)| ty).filter(|ty| fits(ty.view())).collect();
        let known = (self.choose(3) < 2).then(|| self.pick(types)).flatten();
        known.unwrap_or_else(|| ty(otherwise(self)))
    }

    /// Often an unknown, since only those leave splits in the normal form.
    fn scrutinee(&mut self, wanted: &DynType, depth: u32) -> Option<String> {
        let is_computation = matches!(wanted.view(), Shape::Comp(_));
        let unknown = match self.choose(4) {
            0 | 1 if is_computation || self.is_stlc() => self.neutral(wanted, depth.max(1)),
            0 | 1 => self.variable(wanted),
            2 if is_computation => {
                self.assume(&ty(Shape::Thunk(wanted.clone()))).map(|h| format!("(force {h})"))
            }
            2 => self.assume(wanted),
            _ => None,
        };
        unknown.or_else(|| {
            if is_computation { self.term(wanted, depth) } else { self.value(wanted, depth) }
        })
    }

    fn elimination(&mut self, choice: usize, goal: &DynType, depth: u32) -> Option<String> {
        let small = |this: &mut Self| this.ty(Positive, 1);
        Some(match (choice, self.is_stlc()) {
            (8, _) => {
                let domain = small(self);
                let function = self.term(&ty(Shape::Fun(domain.clone(), goal.clone())), depth)?;
                format!("({function} {})", self.value(&domain, depth)?)
            }
            (9, is_stlc) => {
                let (other, former) =
                    (self.ty(Negative, 1), if is_stlc { Shape::Prod } else { Shape::With });
                match self.choose(2) {
                    0 => format!("(fst {})", self.term(&ty(former(goal.clone(), other)), depth)?),
                    _ => format!("(snd {})", self.term(&ty(former(other, goal.clone())), depth)?),
                }
            }
            (10, _) if *goal.view() == Shape::Void || self.choose(2) == 1 => {
                format!("(abort {} : {goal})", self.scrutinee(&ty(Shape::Void), depth)?)
            }
            (10, false) => {
                format!("(force {})", self.value(&ty(Shape::Thunk(goal.clone())), depth)?)
            }
            (11, false) => {
                let pair = self.scrutinee_type(
                    |shape| matches!(shape, Shape::Prod(..)),
                    |this| Shape::Prod(small(this), small(this)),
                );
                let (value, ([x, y], body)) = (
                    self.scrutinee(&pair, depth)?,
                    self.under([&pair.part(0), &pair.part(1)], goal, depth)?,
                );
                format!("(let ({x}, {y}) = {value} in {body})")
            }
            (12..=13, false) => {
                let comp = self.scrutinee_type(
                    |shape| matches!(shape, Shape::Comp(_)),
                    |this| Shape::Comp(small(this)),
                );
                let (first, ([x], body)) =
                    (self.scrutinee(&comp, depth)?, self.under([&comp.part(0)], goal, depth)?);
                format!("(let {x} <- {first} in {body})")
            }
            _ => {
                let sum = self.scrutinee_type(
                    |shape| matches!(shape, Shape::Sum(..)),
                    |this| Shape::Sum(small(this), small(this)),
                );
                let scrutinee = self.scrutinee(&sum, depth)?;
                let (([x], left), ([y], right)) = (
                    self.under([&sum.part(0)], goal, depth)?,
                    self.under([&sum.part(1)], goal, depth)?,
                );
                format!("(case {scrutinee} of {{ inl {x} => {left} | inr {y} => {right} }})")
            }
        })
    }
}
