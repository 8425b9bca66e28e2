//! Putting two terms together. Free variables of one name are one variable.

use crate::print::check_syntax;
use crate::syntax::{Calculus, DynType, Entry, Expr, Image, Index, Judgement, Op, Shape};
use crate::translate::{try_focus, unfocus};
use crate::typing::{Common, MAX_SPECIALIZED_SIZE, TypeError, TypeId, needs_types};
use rustc_hash::FxHashMap;

type Checked<T> = Result<T, TypeError>;

/// A term whose variables have their places in the joint context.
struct Part {
    term: Judgement,
    ty: TypeId,
    /// For each of its variables, outermost first; `None` for the one that is substituted.
    places: Vec<Option<usize>>,
}

struct Joint {
    calculus: Calculus,
    common: Common,
    context: Vec<(String, TypeId)>,
    places: FxHashMap<String, usize>,
    /// The type of the variable that is substituted.
    removed: Option<TypeId>,
}

impl Joint {
    fn new(calculus: Calculus) -> Joint {
        Joint {
            calculus,
            common: Common::default(),
            context: Vec::new(),
            places: FxHashMap::default(),
            removed: None,
        }
    }

    fn add(&mut self, term: &Judgement, without: Option<&str>) -> Checked<Part> {
        let names = term.names();
        let term = if self.calculus == Calculus::Polarized { unfocus(term) } else { term.clone() };
        let (types, mut places) = (self.common.add(&term, true), Vec::new());
        for (name, &ty) in names.into_iter().zip(&types) {
            if without == Some(&name) {
                self.removed = Some(ty);
                places.push(None);
                continue;
            }
            let place = *self.places.entry(name.clone()).or_insert(self.context.len());
            self.context.extend((place == self.context.len()).then(|| (name.clone(), ty)));
            self.require(self.context[place].1, ty, &format!("`{name}` has two types"))?;
            places.push(Some(place));
        }
        Ok(Part { ty: types[places.len()], term, places })
    }

    fn require(&mut self, left: TypeId, right: TypeId, problem: &str) -> Checked<()> {
        let before = self.export(&[left, right])?;
        self.common.types.unify(left, right).map_err(|_| {
            TypeError(format!(
                "{problem}: `{}` is not `{}`",
                before[0].text(200),
                before[1].text(200)
            ))
        })
    }

    fn export(&mut self, types: &[TypeId]) -> Checked<Vec<DynType>> {
        self.common
            .export(types)
            .ok_or_else(|| TypeError("the terms would need an infinite type".into()))
    }

    fn placed(&self, part: &Part, removed: &Expr) -> Expr {
        part.term.expr.substitute_all(|index| {
            match part.places[part.places.len() - 1 - index.0 as usize] {
                Some(place) => Image::Variable(Index((self.context.len() - 1 - place) as u32)),
                None => Image::Value(removed.clone()),
            }
        })
    }

    fn term(&self, part: &Part) -> Expr {
        self.placed(part, &Expr::leaf(Op::Unit))
    }

    /// What a variable can stand for: in CBPV, the `v` of `ret v`, or else the term's thunk.
    fn value(&mut self, part: &Part) -> (Expr, TypeId) {
        let (expr, types) = (self.term(part), &mut self.common.types);
        match (self.calculus, expr.op(), types.shape(part.ty)) {
            (Calculus::Stlc, ..) => (expr, part.ty),
            (_, Op::Ret, Some(Shape::Comp(value))) => (expr.first(), value),
            _ => (Expr::unary(Op::Thunk, expr), types.known(Shape::Thunk(part.ty))),
        }
    }

    fn finish<const N: usize>(mut self, exprs: [Expr; N], ty: TypeId) -> Checked<[Judgement; N]> {
        let wanted: Vec<_> = self.context.iter().map(|(_, ty)| *ty).chain([ty]).collect();
        let types = self.export(&wanted)?;
        let entry = |((name, _), ty): (&(String, _), &DynType)| Entry {
            name: Some(name.as_str().into()),
            ty: ty.clone(),
        };
        let context: std::sync::Arc<[Entry]> = self.context.iter().zip(&types).map(entry).collect();
        let calculus = if self.calculus == Calculus::Stlc { self.calculus } else { Calculus::Cbpv };
        let mut terms = exprs.map(|expr| {
            Judgement::new(calculus, context.clone(), expr, types[context.len()].clone())
        });
        for term in terms.iter_mut().filter(|_| self.calculus == Calculus::Polarized) {
            *term = try_focus(term)?;
        }
        // An open type that is compared may have become a function type.
        for term in terms
            .iter()
            .filter(|term| term.expr.has(needs_types) && term.expr.size() <= MAX_SPECIALIZED_SIZE)
        {
            check_syntax(term.clone())?;
        }
        Ok(terms)
    }
}

/// Both terms in their most general common context and type.
pub fn unify(left: &Judgement, right: &Judgement) -> Checked<[Judgement; 2]> {
    also_by_value(left, right, |left, right| unify_and_watch(left, right).map(|(terms, _)| terms))
}

/// What `combine` gives, where each result also gets the strict form that the operands' lead to.
fn also_by_value<const N: usize>(
    left: &Judgement,
    right: &Judgement,
    combine: impl Fn(&Judgement, &Judgement) -> Checked<[Judgement; N]>,
) -> Checked<[Judgement; N]> {
    let mut results = combine(left, right)?;
    if left.by_value.is_some() || right.by_value.is_some() {
        for (result, strict) in results.iter_mut().zip(combine(&left.strict(), &right.strict())?) {
            result.by_value = Some(strict.expr);
        }
    }
    Ok(results)
}

/// Also gives a type with at most one value, if making the types agree put it for an open type.
pub fn unify_and_watch(
    left: &Judgement,
    right: &Judgement,
) -> Checked<([Judgement; 2], Option<DynType>)> {
    let mut joint = Joint::new(left.calculus);
    let (left, right) = (joint.add(left, None)?, joint.add(right, None)?);
    let context: Vec<_> = joint.context.iter().map(|(_, ty)| *ty).collect();
    let open = joint.common.types.open_inputs(&context, &[left.ty, right.ty]);
    joint.require(left.ty, right.ty, "the terms have no common type")?;
    let narrowed = Vec::from_iter(open.into_iter().find(|&ty| joint.common.types.is_trivial(ty)));
    let narrowed = joint.export(&narrowed)?.pop();
    let exprs = [joint.term(&left), joint.term(&right)];
    Ok((joint.finish(exprs, left.ty)?, narrowed))
}

pub fn apply(function: &Judgement, argument: &Judgement) -> Checked<Judgement> {
    also_by_value(function, argument, applied).map(|[term]| term)
}

fn applied(function: &Judgement, argument: &Judgement) -> Checked<[Judgement; 1]> {
    let mut joint = Joint::new(function.calculus);
    let (function, argument) = (joint.add(function, None)?, joint.add(argument, None)?);
    let ((value, from), to) = (joint.value(&argument), joint.common.types.unknown());
    let needed = joint.common.types.known(Shape::Fun(from, to));
    joint.require(function.ty, needed, "the function does not take this argument")?;
    let expr = Expr::binary(Op::App, joint.term(&function), value);
    joint.finish([expr], to)
}

pub fn substitute(term: &Judgement, name: &str, image: &Judgement) -> Checked<Judgement> {
    also_by_value(term, image, |term, image| substituted(term, name, image)).map(|[term]| term)
}

fn substituted(term: &Judgement, name: &str, image: &Judgement) -> Checked<[Judgement; 1]> {
    let mut joint = Joint::new(term.calculus);
    let (term, image) = (joint.add(term, Some(name))?, joint.add(image, None)?);
    let wanted =
        joint.removed.ok_or_else(|| TypeError(format!("the context has no variable `{name}`")))?;
    let (value, found) = joint.value(&image);
    joint.require(wanted, found, &format!("the term does not have the type of `{name}`"))?;
    let expr = joint.placed(&term, &value);
    joint.finish([expr], term.ty)
}
