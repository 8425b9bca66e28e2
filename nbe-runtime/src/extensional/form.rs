//! Canonical forms, hash-consed so that equal ones have equal handles.
//!
//! A value under a `λ` is a reduced decision tree on the neutrals that mention bound variables. Its
//! tests are ordered, as in a BDD: by their innermost variable, and then by age. To make the handle of a `λ`
//! independent of where it was met, its variable is named by the height of the `λ`s inside it.

use crate::limits::{Meter, Step};
use crate::syntax::{Level, Side};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FormId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// A variable of the context, or an argument that both terms were given.
    Hypothesis(u32),
    /// The variable of a `λ` that is still being explored. The outermost is at level 1.
    Open(u32),
    /// The variable of the enclosing `λ` of this height.
    Bound(u32),
    App(FormId, FormId),
    Project(Side, FormId),
    /// What a neutral holds, given that it takes this side.
    Payload(Side, FormId),
    Unit,
    Absurd,
    Pair(FormId, FormId),
    Inject(Side, FormId),
    Bool(Side),
    Lam(u32, FormId),
    /// The one function out of an empty type.
    Vacuous,
    /// A neutral, and what follows from each of its sides.
    Test(FormId, FormId, FormId),
}

impl Form {
    fn map(self, mut f: impl FnMut(FormId) -> FormId) -> Form {
        use Form::*;
        match self {
            Hypothesis(_) | Open(_) | Bound(_) | Unit | Absurd | Bool(_) | Vacuous => self,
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
    form: Form,
    /// The innermost open variable that it mentions, or 0.
    level: Level,
    height: u32,
}

#[derive(Default)]
pub struct Forms {
    entries: Vec<Entry>,
    ids: FxHashMap<Form, FormId>,
    tests: FxHashMap<[FormId; 3], FormId>,
    /// Steps that have not been paid for yet.
    work: usize,
}

impl Forms {
    /// A step here is a hash look-up, which takes as long as several of the machine's.
    const STEP: usize = 16;

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.entries) + (self.ids.capacity() + self.tests.capacity()) * 24
    }

    pub fn level(&self, id: FormId) -> Level {
        self.entries[id.0 as usize].level
    }

    pub fn pay(&mut self, meter: &mut Meter) -> Step {
        meter.pay(Forms::STEP + std::mem::take(&mut self.work), self.bytes())
    }

    /// Replaces each leaf of `tree` by the tree that `image` gives for it. A test of a variable at
    /// `level` or deeper counts as a leaf.
    pub fn bind(
        &mut self,
        tree: FormId,
        level: Level,
        meter: &mut Meter,
        mut image: impl FnMut(&mut Forms, FormId, &mut Meter) -> Step<FormId>,
    ) -> Step<FormId> {
        if !matches!(self[tree], Form::Test(..)) {
            return image(self, tree, meter);
        }
        let (mut done, mut todo) = (FxHashMap::default(), vec![tree]);
        while let Some(&id) = todo.last() {
            self.pay(meter)?;
            let result = match self[id] {
                Form::Test(neutral, left, right) if self.level(neutral) < level => {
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
        a: FormId,
        b: FormId,
        meter: &mut Meter,
        former: impl Fn(FormId, FormId) -> Form,
    ) -> Step<FormId> {
        self.bind(a, EVERY_LEVEL, meter, |forms, a, meter| {
            forms.bind(b, EVERY_LEVEL, meter, |forms, b, _| Ok(forms.intern(former(a, b))))
        })
    }

    /// `former` of the leaves of one tree.
    pub fn map(
        &mut self,
        tree: FormId,
        meter: &mut Meter,
        former: impl Fn(FormId) -> Form,
    ) -> Step<FormId> {
        self.bind(tree, EVERY_LEVEL, meter, |forms, leaf, _| Ok(forms.intern(former(leaf))))
    }

    pub fn intern(&mut self, form: Form) -> FormId {
        self.work += Forms::STEP;
        *self.ids.entry(form).or_insert_with(|| {
            let (mut level, mut height) = match form {
                Form::Open(level) => (Level(level), 0),
                Form::Lam(height, _) => (Level(0), height),
                _ => (Level(0), 0),
            };
            form.map(|part| {
                let entry = &self.entries[part.0 as usize];
                (level, height) = (level.max(entry.level), height.max(entry.height));
                part
            });
            self.entries.push(Entry { form, level, height });
            FormId(self.entries.len() as u32 - 1)
        })
    }

    /// The ordered tree for "`left` if `neutral` is `inl`, else `right`", from two ordered trees.
    pub fn test(&mut self, root: [FormId; 3], meter: &mut Meter) -> Step<FormId> {
        let mut todo = vec![root];
        while let Some(&key @ [neutral, left, right]) = todo.last() {
            self.pay(meter)?;
            let top_of = |tree| if let Form::Test(top, ..) = self[tree] { top } else { neutral };
            let top = [neutral, top_of(left), top_of(right)]
                .into_iter()
                .min_by_key(|&test| (self.level(test), test))
                .unwrap_or(neutral);
            let under = |tree, side: Side| match self[tree] {
                Form::Test(test, left, right) if test == top => side.pick(left, right),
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
                        self.intern(Form::Test(top, left, right))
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
    pub fn lambda(&mut self, level: Level, body: FormId, meter: &mut Meter) -> Step<FormId> {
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
                    Form::Open(open) if open == level.0 => self.intern(Form::Bound(height)),
                    Form::Test(neutral, left, right) => self.test([neutral, left, right], meter)?,
                    _ => self.intern(form),
                };
                renamed.insert(id, new);
                todo.pop();
            }
        }
        Ok(self.intern(Form::Lam(height, renamed[&body])))
    }
}

impl std::ops::Index<FormId> for Forms {
    type Output = Form;

    fn index(&self, id: FormId) -> &Form {
        &self.entries[id.0 as usize].form
    }
}
