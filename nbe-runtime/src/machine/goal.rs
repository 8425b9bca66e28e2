//! Types as read-back consults them: a table, with every type after its parts.

use crate::syntax::{DynType, Name, Shape};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GoalId(pub u32);

impl GoalId {
    pub fn at(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AtomId(pub u32);

/// A [`Shape`] that is cheap to copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Atom(AtomId),
    Unit,
    Void,
    Top,
    Thunk(GoalId),
    Comp(GoalId),
    Fun(GoalId, GoalId),
    Prod(GoalId, GoalId),
    Sum(GoalId, GoalId),
    With(GoalId, GoalId),
}

#[derive(Default)]
pub struct Goals {
    pub table: Vec<Goal>,
    pub atoms: Vec<Name>,
    atom_ids: FxHashMap<Name, AtomId>,
    ids: FxHashMap<Goal, GoalId>,
}

impl Goals {
    pub fn add(&mut self, ty: &DynType) -> GoalId {
        ty.fold(|shape| self.add_shape(shape))
    }

    pub fn add_shape(&mut self, shape: Shape<GoalId>) -> GoalId {
        let goal = match shape {
            Shape::Atom(name) => self.atom(name),
            Shape::Unit => Goal::Unit,
            Shape::Void => Goal::Void,
            Shape::Top => Goal::Top,
            Shape::Thunk(n) => Goal::Thunk(n),
            Shape::Comp(p) => Goal::Comp(p),
            Shape::Fun(a, b) => Goal::Fun(a, b),
            Shape::Prod(a, b) => Goal::Prod(a, b),
            Shape::Sum(a, b) => Goal::Sum(a, b),
            Shape::With(a, b) => Goal::With(a, b),
        };
        self.intern(goal)
    }

    /// A handle that no other type has, even an equal one.
    pub fn add_apart(&mut self, goal: Goal) -> GoalId {
        self.table.push(goal);
        GoalId(self.table.len() as u32 - 1)
    }

    pub fn atom(&mut self, name: Name) -> Goal {
        Goal::Atom(*self.atom_ids.entry(name).or_insert_with_key(|name| {
            self.atoms.push(name.clone());
            AtomId(self.atoms.len() as u32 - 1)
        }))
    }

    /// The type for each handle.
    #[cfg(feature = "proptest")]
    pub fn types(&self) -> Vec<DynType> {
        let mut types: Vec<DynType> = Vec::new();
        for &goal in &self.table {
            let part = |part: GoalId| types[part.at()].clone();
            types.push(DynType::new(match goal {
                Goal::Atom(atom) => Shape::Atom(self.atoms[atom.0 as usize].clone()),
                Goal::Unit => Shape::Unit,
                Goal::Void => Shape::Void,
                Goal::Top => Shape::Top,
                Goal::Thunk(n) => Shape::Thunk(part(n)),
                Goal::Comp(p) => Shape::Comp(part(p)),
                Goal::Fun(a, b) => Shape::Fun(part(a), part(b)),
                Goal::Prod(a, b) => Shape::Prod(part(a), part(b)),
                Goal::Sum(a, b) => Shape::Sum(part(a), part(b)),
                Goal::With(a, b) => Shape::With(part(a), part(b)),
            }));
        }
        types
    }

    /// Equal types have equal handles.
    pub fn intern(&mut self, goal: Goal) -> GoalId {
        *self.ids.entry(goal).or_insert_with(|| {
            self.table.push(goal);
            GoalId(self.table.len() as u32 - 1)
        })
    }

    /// `n` if `goal` is `o₁ -> … -> oₙ -> o` with atoms only and `n` is small, else `u8::MAX`.
    pub fn first_order_arity(&self, mut goal: GoalId) -> u8 {
        for arity in 0..=2 {
            match self[goal] {
                Goal::Atom(_) => return arity,
                Goal::Fun(a, b) if let Goal::Atom(_) = self[a] => goal = b,
                _ => break,
            }
        }
        u8::MAX
    }
}

impl std::ops::Index<GoalId> for Goals {
    type Output = Goal;

    #[inline(always)]
    fn index(&self, id: GoalId) -> &Goal {
        &self.table[id.0 as usize]
    }
}
