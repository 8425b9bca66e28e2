//! What the types of literals and primitives need beyond unification.
//!
//! `+` takes any integer type, and `==` any type without a function. The rules leave those types open,
//! and the functions here look at them once the whole term has been through the rules.

use super::rules::{Cause, Fault, Rules};
use super::{TypeId, Types};
use crate::primitive::{IntType, Notation, Primitive, Sort, Unary};
use crate::syntax::{Calculus, Judgement, Label, Op, Pos, Scoped, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each operand of a primitive, with the sort that it must have.
pub(super) fn operands(term: &Scoped) -> impl Iterator<Item = (Pos, Sort)> {
    term.positions().flat_map(|pos| {
        let sorts =
            if let Op::Primitive(primitive) = term.op(pos) { primitive.operands() } else { &[] };
        term.children(pos).zip(sorts.iter().copied())
    })
}

impl Types {
    pub fn integer(&mut self, ty: IntType) -> TypeId {
        self.known(Shape::integer(ty))
    }

    pub fn as_integer(&mut self, ty: TypeId) -> Option<IntType> {
        self.shape(ty)?.as_integer()
    }

    /// Makes `ty` the integer type `default`, if it is still open.
    pub fn default_to(&mut self, ty: TypeId, default: IntType) {
        if self.shape(ty).is_none() {
            let default = self.integer(default);
            _ = self.unify(ty, default);
        }
    }

    /// Whether there is a function type inside `ty`, outside the types in `cleared`. If there is none,
    /// its parts join those.
    pub fn holds_function(&mut self, ty: TypeId, cleared: &mut FxHashSet<TypeId>) -> bool {
        let (mut todo, mut seen) = (vec![ty], Vec::new());
        while let Some(ty) = todo.pop().map(|ty| self.find(ty)) {
            match self.shape(ty) {
                Some(Shape::Fun(..)) => {
                    seen.iter().for_each(|ty| _ = cleared.remove(ty));
                    return true;
                }
                Some(shape) if cleared.insert(ty) => {
                    seen.push(ty);
                    todo.extend(shape.parts());
                }
                _ => {}
            }
        }
        false
    }
}

/// Gives the integers that are still open their default types, and checks each operand. `found` has the
/// type at each word.
pub fn settle(term: &Scoped, found: &[TypeId], types: &mut Types) -> Result<(), Fault> {
    for (pos, _) in operands(term).filter(|(_, sort)| *sort == Sort::Amount) {
        types.default_to(found[pos.at()], IntType::U32);
    }
    let mut cleared = FxHashSet::default();
    let fault = |pos, problem| Err(Fault { pos, cause: Cause::Misplaced(problem) });
    for pos in term.positions() {
        if types
            .compared_at(term, found, pos)
            .into_iter()
            .any(|ty| types.holds_function(ty, &mut cleared))
        {
            return fault(term.children(pos).next().unwrap_or(pos), "functions cannot be compared");
        } else if let Op::Fold(family) = term.op(pos)
            && family.data().read(&mut &*term, pos.first()).is_none()
        {
            return fault(pos, "only a constructor can be folded");
        }
    }
    for (pos, _) in operands(term).filter(|(_, sort)| *sort != Sort::Data) {
        types.default_to(found[pos.at()], IntType::I32);
        if types.as_integer(found[pos.at()]).is_none() {
            return fault(pos, "expected an integer");
        }
    }
    Ok(())
}

/// The types that the text of `term` must spell out to read back, at the context and the type of
/// `signature` if there is one. They are those of some literals, of each method, and of some operands
/// of `!`, which would otherwise be read as Booleans.
pub fn types_to_write(term: &Scoped, signature: Option<&Judgement>) -> FxHashMap<Pos, IntType> {
    let (mut types, mut written) = (Types::default(), FxHashMap::default());
    let free = term
        .positions()
        .filter(|&pos| term.op(pos).is_variable())
        .filter_map(|pos| term.binder(pos).err());
    let needed = free.map(|index| index.0 as usize + 1).max().unwrap_or(0);
    let mut known: Vec<_> = (0..=needed).map(|_| types.unknown()).collect();
    for ty in signature.into_iter().flat_map(Judgement::types) {
        known.push(ty.fold_labelled(|shape, label| {
            if let Some(Label::Parameter(_)) = label { types.unknown() } else { types.known(shape) }
        }));
    }
    let ty = known.pop().expect("the last type is the term's");
    let Ok(found) =
        Rules::new(Calculus::Stlc, &known, &mut types, None).without_suffixes().check(term, ty)
    else {
        return written;
    };

    let amounts: FxHashSet<_> = operands(term)
        .filter(|(_, sort)| *sort == Sort::Amount)
        .map(|(pos, _)| types.find(found[pos.at()]))
        .collect();

    for (pos, number) in term.positions().filter_map(|pos| Some((pos, term.number(pos)?))) {
        let ty = types.find(found[pos.at()]);
        let target = pos.0.checked_sub(1).and_then(|parent| match term.op(Pos(parent)) {
            Op::Primitive(Primitive::Unary(Unary::Cast(target))) => Some(target),
            _ => None,
        });
        let default = if amounts.contains(&ty) { IntType::U32 } else { IntType::I32 };
        if target.or(types.as_integer(ty)).unwrap_or(default) != number.ty() {
            written.insert(pos, number.ty());
        }
        types.default_to(ty, number.ty());
    }
    for pos in term.positions() {
        let Op::Primitive(primitive) = term.op(pos) else { continue };
        let ty = found[pos.first().at()];
        let is_open = types.shape(ty).is_none();
        if matches!(primitive.notation(), Notation::Method(_))
            || (is_open && primitive == Primitive::Unary(Unary::Not))
        {
            let default =
                if amounts.contains(&types.find(ty)) { IntType::U32 } else { IntType::I32 };
            types.default_to(ty, default);
            written.extend(types.as_integer(ty).map(|ty| (pos, ty)));
        }
    }
    written
}
