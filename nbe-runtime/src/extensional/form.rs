//! Canonical forms, hash-consed so that equal ones have equal handles.
//!
//! The body of a `λ` is a reduced decision tree whose tests are ordered by handle, as in a BDD. A
//! neutral is older than its payloads, so it is tested before them. To make the handle of a `λ`
//! independent of where it was met, its variable is named by the height of the `λ`s inside it.

use crate::machine::FormId;
use crate::syntax::{Level, Side};
use rustc_hash::FxHashMap;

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
            Hypothesis(_) | Open(_) | Bound(_) | Unit | Bool(_) | Vacuous => self,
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
    /// Steps taken since the owner last collected them.
    pub work: usize,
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

    pub fn has(&self, form: Form) -> bool {
        self.ids.contains_key(&form)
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
    /// Reordering can take exponential time, so `pay` may refuse to go on.
    pub fn test<E>(
        &mut self,
        root: [FormId; 3],
        pay: &mut impl FnMut(&mut Forms) -> Result<(), E>,
    ) -> Result<FormId, E> {
        let mut todo = vec![root];
        while let Some(&key @ [neutral, left, right]) = todo.last() {
            self.work += Forms::STEP;
            pay(self)?;
            let top_of = |tree| if let Form::Test(top, ..) = self[tree] { top } else { neutral };
            let top = neutral.min(top_of(left)).min(top_of(right));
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
    pub fn lambda<E>(
        &mut self,
        level: Level,
        body: FormId,
        pay: &mut impl FnMut(&mut Forms) -> Result<(), E>,
    ) -> Result<FormId, E> {
        let height = self.entries[body.0 as usize].height + 1;
        let mut renamed = FxHashMap::default();
        let mut todo = vec![body];
        while let Some(&id) = todo.last() {
            pay(self)?;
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
                    Form::Test(neutral, left, right) => self.test([neutral, left, right], pay)?,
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
