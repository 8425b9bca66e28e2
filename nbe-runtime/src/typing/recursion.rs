//! The types of recursive functions, and of folding and unfolding.

use super::rules::Rules;
use super::{TypeId, Types};
use crate::primitive::{IntType, Sort};
use crate::syntax::{
    Builder, Calculus, Data, DynType, Expr, Family, Function, FunctionKind, Index, Judgement,
    Label, Name, Op, Pos, Recursion, Scoped, Shape, arguments_in,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

impl Types {
    /// A type of `family` with unknown arguments.
    pub fn recursive(&mut self, family: Family) -> TypeId {
        let arguments: Vec<_> = family.data().parameters.iter().map(|_| self.unknown()).collect();
        family.apply(&arguments, |shape| self.known(shape))
    }

    /// The sum of the constructors of `ty`, if that is known to be recursive.
    pub fn unroll(&mut self, ty: TypeId, keeps_labels: bool) -> Option<TypeId> {
        let Shape::Rec(family, tuple) = self.shape(ty)? else { return None };
        let arguments = [arguments_in(tuple, |&part| self.shape(part)), vec![ty]].concat();
        Some(
            family.unroll(&arguments, |shape, label| {
                self.named(shape, label.filter(|_| keeps_labels))
            }),
        )
    }

    /// A copy of `scheme` with a new unknown for each parameter, and those unknowns by their numbers.
    pub fn instance(&mut self, scheme: &DynType) -> (TypeId, FxHashMap<u32, TypeId>) {
        let mut unknowns = FxHashMap::default();
        let ty = self.import_named(scheme, |types, label| {
            let Label::Parameter(number) = label else { return None };
            Some(*unknowns.entry(*number).or_insert_with(|| types.unknown()))
        });
        (ty, unknowns)
    }

    /// The types at which the node at `pos` uses `==`, or a function that does. `found` has each node's type.
    pub(super) fn compared_at(&mut self, term: &Scoped, found: &[TypeId], pos: Pos) -> Vec<TypeId> {
        match term.op(pos) {
            Op::Primitive(primitive) if primitive.operands()[0] == Sort::Data => {
                vec![found[pos.first().at()]]
            }
            Op::Fix(function)
                if let FunctionKind::Written(written) = function.kind()
                    && !written.compared.is_empty() =>
            {
                let (ty, unknowns) = self.instance(&written.ty);
                _ = self.unify(ty, found[pos.at()]);
                written.compared.iter().map(|number| unknowns[number]).collect()
            }
            _ => Vec::new(),
        }
    }

    /// `ty` with a parameter for each of its unknowns, and those.
    fn scheme(&mut self, ty: TypeId) -> Option<(DynType, Vec<TypeId>)> {
        let unknowns = self.unknowns(&[ty]);
        let parameter = |unknown| {
            DynType::parameter(unknowns.iter().take_while(|&&other| other != unknown).count())
        };
        Some((self.export(&[ty], parameter)?.pop()?, unknowns))
    }
}

/// The function that has `body`, which the caller knows to terminate and to have the type `used`.
///
/// Its own type is the most general one, so that it does not depend on annotations. Only the widths of its
/// integers are taken from `used`. Hints in `body` may name the types in `data`.
pub fn define(
    name: Name,
    body: Expr,
    guard: usize,
    used: &DynType,
    data: &[Arc<Data>],
) -> Option<Function> {
    let (term, mut types) = (Scoped::new(&body), Types::default());
    let used = used.fold_labelled(|shape, label| {
        DynType::labelled(shape, label.filter(|label| matches!(label, Label::Parameter(_))))
    });
    let (used, ty) = (types.instance(&used).0, types.unknown());
    let [at_use, found] = [used, ty]
        .map(|ty| Rules::new(Calculus::Stlc, &[ty], &mut types, None).check(&term, ty).ok());
    let (at_use, found) = (at_use?, found?);
    for (pos, _) in super::constants::operands(&term).filter(|(_, sort)| *sort != Sort::Data) {
        let width = types.as_integer(at_use[pos.at()]).unwrap_or(IntType::I32);
        types.default_to(found[pos.at()], width);
    }
    let compared: Vec<_> =
        term.positions().flat_map(|pos| types.compared_at(&term, &found, pos)).collect();
    let (compared, (scheme, unknowns)) = (types.unknowns(&compared), types.scheme(ty)?);
    let compared = (0..)
        .zip(unknowns)
        .filter(|(_, unknown)| compared.contains(unknown))
        .map(|(number, _)| number)
        .collect();
    let mut types = Types::default();
    let named = types.instance(&scheme).0;
    let has_names =
        Rules::new(Calculus::Stlc, &[named], &mut types, Some(data)).check(&term, named).is_ok();
    let named = types
        .scheme(named)
        .filter(|_| has_names)
        .map_or_else(|| scheme.clone(), |(named, _)| named);
    Some(Function::new(FunctionKind::Written(Recursion {
        name,
        body,
        guard,
        ty: scheme,
        named,
        compared,
    })))
}

/// `term` with a `Fold` around each constructor that stands at a recursive type. The solver's values lack those.
pub fn with_folds(term: Judgement) -> Judgement {
    let (scoped, mut types, mut places, mut out) =
        (Scoped::new(&term.expr), Types::default(), Vec::new(), Builder::default());
    let signature: Vec<_> = term.types().map(|ty| types.import(ty)).collect();
    let mut rules = Rules::new(Calculus::Stlc, &signature[..term.context.len()], &mut types, None);
    rules.unfolded = Some(&mut places);
    _ = rules.check(&scoped, signature[term.context.len()]);
    let mut places = places.into_iter().peekable();
    for pos in scoped.positions() {
        places
            .next_if(|(place, _)| *place == pos)
            .into_iter()
            .for_each(|(_, family)| out.push(Op::Fold(family), Index(0), None));
        out.push(scoped.op(pos), scoped.index(pos), scoped.hint(pos).as_ref());
    }
    term.with_expr(out.finish().into())
}
