//! What a value is in one model, written in a canonical way, so that equal values have equal handles.
//!
//! The body of a `λ` may test calls that mention its variable, and a model says nothing of those. So it
//! is kept as a decision tree on them. As in a binary decision diagram, the tests come in a fixed order:
//! by their innermost variable, and then by age. A `λ` must get the same handle wherever it is met, so
//! its variable is named by how deeply `λ`s nest inside it, and not by how many are around it.

use crate::limits::{Limited, Meter};
use crate::primitive::{Answer, IntType, Integer, Primitive};
use crate::syntax::{Level, Side};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CanonId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Canon {
    /// A variable of the context, or an argument that both terms were given.
    Hypothesis(u32),
    /// The variable of a `λ` that is still being explored. The outermost is at level 1.
    Open(u32),
    /// The variable of the enclosing `λ` of this height.
    Bound(u32),
    App(CanonId, CanonId),
    Project(Side, CanonId),
    /// What a neutral holds, given that it takes this side.
    Payload(Side, CanonId),
    Unit,
    Absurd,
    Pair(CanonId, CanonId),
    Inject(Side, CanonId),
    Bool(Side),
    Lam(u32, CanonId),
    /// The one function out of an empty type.
    Vacuous,
    Number(IntType, [u64; 2]),
    /// A primitive that cannot compute, and the type of its first operand if that is an integer.
    Operation(Primitive, Option<IntType>, CanonId, CanonId),
    /// A neutral, and what follows from each of its sides.
    Test(CanonId, CanonId, CanonId),
}

impl Canon {
    /// Halves keep the form small, since a `u128` has a large alignment.
    pub fn literal(number: Integer) -> Canon {
        Canon::Number(number.ty(), [0, 64].map(|shift| (number.bits() >> shift) as u64))
    }

    pub fn number(self) -> Option<Integer> {
        let Canon::Number(ty, [low, high]) = self else { return None };
        Some(Integer::wrapping(ty, u128::from(high) << 64 | u128::from(low)))
    }

    pub fn map(self, mut f: impl FnMut(CanonId) -> CanonId) -> Canon {
        use Canon::*;
        match self {
            Hypothesis(_) | Open(_) | Bound(_) | Unit | Absurd | Bool(_) | Vacuous | Number(..) => {
                self
            }
            Operation(primitive, ty, a, b) => Operation(primitive, ty, f(a), f(b)),
            App(a, b) => App(f(a), f(b)),
            Project(side, a) => Project(side, f(a)),
            Payload(side, a) => Payload(side, f(a)),
            Pair(a, b) => Pair(f(a), f(b)),
            Inject(side, a) => Inject(side, f(a)),
            Lam(height, a) => Lam(height, f(a)),
            Test(a, b, c) => Test(f(a), f(b), f(c)),
        }
    }
}

pub const EVERY_LEVEL: Level = Level(u32::MAX);

struct Entry {
    form: Canon,
    /// The innermost open variable that it mentions, or 0.
    level: Level,
    height: u32,
}

#[derive(Default)]
pub struct Canons {
    entries: Vec<Entry>,
    ids: FxHashMap<Canon, CanonId>,
    tests: FxHashMap<[CanonId; 3], CanonId>,
    /// Steps that have not been paid for yet.
    work: usize,
}

impl Canons {
    /// A step here is a hash look-up, which takes as long as several of the machine's.
    const STEP: usize = 16;

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.entries) + (self.ids.capacity() + self.tests.capacity()) * 24
    }

    pub fn level(&self, id: CanonId) -> Level {
        self.entries[id.0 as usize].level
    }

    pub fn pay(&mut self, meter: &mut Meter) -> Limited {
        meter.pay(Canons::STEP + std::mem::take(&mut self.work), self.bytes())
    }

    /// Replaces each leaf of `tree` by the tree that `image` gives for it. A test of a variable at
    /// `level` or deeper counts as a leaf.
    pub fn bind(
        &mut self,
        tree: CanonId,
        level: Level,
        meter: &mut Meter,
        mut image: impl FnMut(&mut Canons, CanonId, &mut Meter) -> Limited<CanonId>,
    ) -> Limited<CanonId> {
        if !matches!(self[tree], Canon::Test(..)) {
            return image(self, tree, meter);
        }
        let (mut done, mut todo) = (FxHashMap::default(), vec![tree]);
        while let Some(&id) = todo.last() {
            self.pay(meter)?;
            let result = match self[id] {
                Canon::Test(neutral, left, right) if self.level(neutral) < level => {
                    match [left, right].map(|part| done.get(&part).ok_or(part)) {
                        [Ok(&left), Ok(&right)] => self.test([neutral, left, right], meter)?,
                        [Err(missing), _] | [_, Err(missing)] => {
                            todo.push(missing);
                            continue;
                        }
                    }
                }
                _ => image(self, id, meter)?,
            };
            done.insert(id, result);
            todo.pop();
        }
        Ok(done[&tree])
    }

    /// `former` of the leaves of two trees.
    pub fn zip(
        &mut self,
        a: CanonId,
        b: CanonId,
        meter: &mut Meter,
        former: impl Fn(CanonId, CanonId) -> Canon,
    ) -> Limited<CanonId> {
        self.bind(a, EVERY_LEVEL, meter, |forms, a, meter| {
            forms.bind(b, EVERY_LEVEL, meter, |forms, b, _| Ok(forms.intern(former(a, b))))
        })
    }

    /// A primitive on the leaves of two trees. It computes where both are numbers.
    pub fn operate(
        &mut self,
        primitive: Primitive,
        ty: Option<IntType>,
        [a, b]: [CanonId; 2],
        meter: &mut Meter,
    ) -> Limited<CanonId> {
        self.bind(a, EVERY_LEVEL, meter, |forms, a, meter| {
            forms.bind(b, EVERY_LEVEL, meter, |forms, b, _| {
                let answer = forms[a]
                    .number()
                    .zip(forms[b].number())
                    .and_then(|(a, b)| primitive.compute(a, b));
                Ok(forms.intern(match answer {
                    Some(Answer::Number(number)) => Canon::literal(number),
                    Some(Answer::Bool(holds)) => {
                        Canon::Bool(if holds { Side::Left } else { Side::Right })
                    }
                    None => Canon::Operation(primitive, ty, a, b),
                }))
            })
        })
    }

    /// `former` of the leaves of one tree.
    pub fn map(
        &mut self,
        tree: CanonId,
        meter: &mut Meter,
        former: impl Fn(CanonId) -> Canon,
    ) -> Limited<CanonId> {
        self.bind(tree, EVERY_LEVEL, meter, |forms, leaf, _| Ok(forms.intern(former(leaf))))
    }

    pub fn intern(&mut self, form: Canon) -> CanonId {
        self.work += Canons::STEP;
        *self.ids.entry(form).or_insert_with(|| {
            let (mut level, mut height) = match form {
                Canon::Open(level) => (Level(level), 0),
                Canon::Lam(height, _) => (Level(0), height),
                _ => (Level(0), 0),
            };
            form.map(|part| {
                let entry = &self.entries[part.0 as usize];
                (level, height) = (level.max(entry.level), height.max(entry.height));
                part
            });
            self.entries.push(Entry { form, level, height });
            CanonId(self.entries.len() as u32 - 1)
        })
    }

    /// The ordered tree for "`left` if `neutral` is `inl`, else `right`", from two ordered trees.
    pub fn test(&mut self, root: [CanonId; 3], meter: &mut Meter) -> Limited<CanonId> {
        let mut todo = vec![root];
        while let Some(&key @ [neutral, left, right]) = todo.last() {
            self.pay(meter)?;
            let top_of = |tree| if let Canon::Test(top, ..) = self[tree] { top } else { neutral };
            let top = [neutral, top_of(left), top_of(right)]
                .into_iter()
                .min_by_key(|&test| (self.level(test), test))
                .unwrap_or(neutral);
            let under = |tree, side: Side| match self[tree] {
                Canon::Test(test, left, right) if test == top => side.pick(left, right),
                _ => tree,
            };
            let branches = if top == neutral {
                [Ok(under(left, Side::Left)), Ok(under(right, Side::Right))]
            } else {
                let keys = [Side::Left, Side::Right]
                    .map(|side| [neutral, under(left, side), under(right, side)]);
                keys.map(|key| self.tests.get(&key).copied().ok_or(key))
            };
            match branches {
                [Ok(left), Ok(right)] => {
                    let tree = if left == right {
                        left
                    } else {
                        self.intern(Canon::Test(top, left, right))
                    };
                    self.tests.insert(key, tree);
                    todo.pop();
                }
                [Err(missing), _] | [_, Err(missing)] => todo.push(missing),
            }
        }
        Ok(self.tests[&root])
    }

    /// Closes `body` over the open variable at `level`, which is the innermost.
    pub fn lambda(&mut self, level: Level, body: CanonId, meter: &mut Meter) -> Limited<CanonId> {
        let height = self.entries[body.0 as usize].height + 1;
        let mut renamed = FxHashMap::default();
        let mut todo = vec![body];
        while let Some(&id) = todo.last() {
            self.pay(meter)?;
            let waiting = todo.len();
            let form = self[id].map(|part| match renamed.get(&part) {
                _ if self.level(part) < level => part,
                Some(&done) => done,
                None => {
                    todo.push(part);
                    part
                }
            });
            if todo.len() == waiting {
                let new = match form {
                    Canon::Open(open) if open == level.0 => self.intern(Canon::Bound(height)),
                    Canon::Test(neutral, left, right) => {
                        self.test([neutral, left, right], meter)?
                    }
                    _ => self.intern(form),
                };
                renamed.insert(id, new);
                todo.pop();
            }
        }
        Ok(self.intern(Canon::Lam(height, renamed[&body])))
    }
}

impl std::ops::Index<CanonId> for Canons {
    type Output = Canon;

    fn index(&self, id: CanonId) -> &Canon {
        &self.entries[id.0 as usize].form
    }
}
