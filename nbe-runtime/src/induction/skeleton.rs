//! A term that stands for every small value of a recursive type.
//!
//! For lists of at most two elements it is `if t1 then [] else [x1, ..if t2 then [] else [x2]]`, where `t1`, `x1`
//! and the rest are new variables. Constructors share their children, since only one of them is taken.

use crate::extensional::Equation;
use crate::primitive::{Binary, IntType, Integer, Primitive};
use crate::syntax::{
    DraftId, Drafts, DynType, Entry, Expr, Judgement, Level, Op, Shape, Slot, Token,
};
use std::sync::Arc;

/// A law whose variables have only small values.
pub struct Skeleton {
    /// It has the law's variables, with `1` for each type that was recursive, and then the new ones.
    pub context: Arc<[Entry]>,
    /// What each variable of the law is, in that context.
    pub values: Vec<Expr>,
    /// The number of constructors with a recursive field in each variable that has a recursive type.
    pub sizes: Vec<Expr>,
}

struct Builder {
    drafts: Drafts,
    unknowns: Vec<(Slot, DynType)>,
    /// The parameters of the function whose result is being built. Each unknown is a function of them.
    parameters: Vec<(DraftId, DynType)>,
    depth: usize,
}

/// The types are too large.
pub struct TooLarge;

/// A pair of a value and its size, or `None` if no value is that small.
type Built = Result<Option<DraftId>, TooLarge>;

/// A field's type and budget, and the variable and the term for it if it has a value.
type Child = (DynType, usize, Option<(Slot, DraftId)>);

pub fn count(number: usize) -> Integer {
    Integer::wrapping(IntType::U16, number as u128)
}

impl Builder {
    const MAX_UNKNOWNS: usize = 4_000;
    const MAX_DEPTH: usize = 600;

    fn unknown(&mut self, ty: &DynType) -> DraftId {
        let slot = self.drafts.slot(None);
        self.unknowns
            .push((slot, DynType::function(self.parameters.iter().map(|(_, ty)| ty), ty.clone())));
        let (head, arguments) = (
            self.drafts.variable(slot),
            Vec::from_iter(self.parameters.iter().map(|(value, _)| *value)),
        );
        self.drafts.call(head, &arguments)
    }

    fn sized(&mut self, value: DraftId, own: usize, parts: &[DraftId]) -> DraftId {
        let own = self.drafts.literal(count(own));
        let size = parts.iter().fold(own, |size, &part| {
            let more = self.drafts.node(Op::Snd, &[part]);
            self.drafts.node(Op::Primitive(Primitive::Binary(Binary::Add)), &[more, size])
        });
        self.drafts.node(Op::Pair, &[value, size])
    }

    /// One of `choices`, as new Booleans decide.
    fn any(&mut self, choices: Vec<DraftId>) -> Option<DraftId> {
        let tests: Vec<_> =
            choices.iter().skip(1).map(|_| self.unknown(&DynType::boolean())).collect();
        let last = *choices.last()?;
        Some(tests.into_iter().zip(choices).rfold(last, |rest, (test, choice)| {
            let arms = [choice, rest].map(|arm| {
                let slot = self.drafts.slot(None);
                self.drafts.binder(slot, arm)
            });
            let arms = self.drafts.node(Op::Branch2, &arms);
            self.drafts.node(Op::Match, &[test, arms])
        }))
    }

    /// A choice among `constructors`. Each has the types of its fields, its own size and a way to wrap the fields.
    fn choice(
        &mut self,
        constructors: Vec<(Vec<DynType>, usize)>,
        budget: usize,
        wrap: impl Fn(&mut Drafts, usize, Vec<DraftId>) -> DraftId,
    ) -> Built {
        let (mut children, mut choices) = (Vec::<Child>::new(), Vec::new());
        for (number, (fields, own)) in
            constructors.into_iter().enumerate().filter(|(_, (_, own))| *own <= budget)
        {
            let mut taken = Vec::new();
            for ty in fields {
                let free = (0..children.len()).find(|at| {
                    !taken.contains(at) && children[*at].0 == ty && children[*at].1 == budget - own
                });
                if free.is_none() {
                    let child =
                        self.value(&ty, budget - own)?.map(|value| (self.drafts.slot(None), value));
                    children.push((ty, budget - own, child));
                }
                taken.push(free.unwrap_or(children.len() - 1));
            }
            let Some(parts) = taken
                .iter()
                .map(|&at| Some(self.drafts.variable(children[at].2?.0)))
                .collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let fields = parts.iter().map(|&part| self.drafts.node(Op::Fst, &[part])).collect();
            let value = wrap(&mut self.drafts, number, fields);
            choices.push(self.sized(value, own, &parts));
        }
        let Some(body) = self.any(choices) else { return Ok(None) };
        Ok(Some(
            children
                .into_iter()
                .filter_map(|(.., child)| child)
                .rfold(body, |body, (slot, value)| self.drafts.let_in(slot, value, body)),
        ))
    }

    fn value(&mut self, ty: &DynType, budget: usize) -> Built {
        if self.depth == Builder::MAX_DEPTH
            || self.unknowns.len() > Builder::MAX_UNKNOWNS
            || self.drafts.count() > 100 * Builder::MAX_UNKNOWNS
        {
            return Err(TooLarge);
        }
        self.depth += 1;
        let built = self.build(ty, budget);
        self.depth -= 1;
        built
    }

    fn build(&mut self, ty: &DynType, budget: usize) -> Built {
        // An unknown of an empty type would rule every model out, even where its constructor is not taken.
        let needs_parts = ty.is_recursive() || ty.holds(|shape| matches!(shape, Shape::Void));
        match ty.view().clone() {
            Shape::Void => Ok(None),
            Shape::Fun(domain, codomain) if crate::translate::arguments(ty).1.is_recursive() => {
                let slot = self.drafts.slot(None);
                self.parameters.push((self.drafts.variable(slot), domain));
                let result = self.value(&codomain, budget)?;
                self.parameters.pop();
                Ok(result.map(|result| {
                    let body = self.drafts.node(Op::Fst, &[result]);
                    let function = self.drafts.lam(slot, body);
                    self.sized(function, 0, &[])
                }))
            }
            Shape::Prod(a, b) if needs_parts => {
                self.choice(vec![(vec![a, b], 0)], budget, |drafts, _, fields| {
                    drafts.node(Op::Pair, &fields)
                })
            }
            Shape::Sum(a, b) if needs_parts => {
                self.choice(vec![(vec![a], 0), (vec![b], 0)], budget, |drafts, number, fields| {
                    drafts.node([Op::Inl, Op::Inr][number], &fields)
                })
            }
            Shape::Rec(family, _) => {
                let (unrolled, data) = (ty.unrolled().ok_or(TooLarge)?, family.data());
                let is_node = |number| {
                    data.fields(number).iter().any(|field| field.mentions(data.parameters.len()))
                };
                let constructors = (0..data.constructors.len())
                    .map(|number| (data.fields_in(&unrolled, number), usize::from(is_node(number))))
                    .collect();
                self.choice(constructors, budget, |drafts, number, mut fields| {
                    fields.extend(
                        (fields.is_empty() || fields.len() < data.width(number))
                            .then(|| drafts.node(Op::Unit, &[])),
                    );
                    let tuple = fields
                        .into_iter()
                        .rev()
                        .reduce(|rest, field| drafts.node(Op::Pair, &[field, rest]))
                        .expect("there is a field or a unit");
                    let value = data
                        .path(number)
                        .rfold(tuple, |payload, side| drafts.node(side.injection(), &[payload]));
                    drafts.node(Op::Fold(family), &[value])
                })
            }
            _ => {
                let value = self.unknown(ty);
                Ok(Some(self.sized(value, 0, &[])))
            }
        }
    }
}

/// Whether a value of `ty` can give values of a recursive type. One that only takes them can stay unknown.
fn gives_recursive(ty: &DynType) -> bool {
    ty.fold(|shape| match shape {
        Shape::Fun(_, result) => result,
        _ => matches!(shape, Shape::Rec(..)) || shape.parts().any(|&inside: &bool| inside),
    })
}

impl Skeleton {
    /// For the variables of `law`, with recursive parts at most `budget` deep. It is `None` if one has no such value.
    pub fn new(law: &Judgement, budget: usize) -> Result<Option<Skeleton>, TooLarge> {
        let mut builder = Builder {
            drafts: Drafts::under(law.depth()),
            unknowns: Vec::new(),
            parameters: Vec::new(),
            depth: 0,
        };
        let (mut context, mut roots) = (Vec::new(), Vec::new());
        for (slot, entry) in (0..).map(Slot).zip(law.context.iter()) {
            let is_built = gives_recursive(&entry.ty);
            let Some(root) = (if is_built {
                builder.value(&entry.ty, budget)?
            } else {
                Some(builder.drafts.variable(slot))
            }) else {
                return Ok(None);
            };
            context.push((
                slot,
                Entry {
                    name: entry.name.clone(),
                    ty: if is_built { DynType::new(Shape::Unit) } else { entry.ty.clone() },
                },
            ));
            roots.push((root, is_built));
        }
        // With effects, the token stays last.
        let token = context.pop_if(|(_, entry)| Token::of(entry.ty.view()).is_some());
        context.extend(
            builder
                .unknowns
                .into_iter()
                .map(|(slot, ty)| (slot, Entry { name: None, ty }))
                .chain(token),
        );
        let (drafts, mut values, mut sizes) = (&mut builder.drafts, Vec::new(), Vec::new());
        for (root, is_built) in roots {
            let closed = context.iter().rfold(root, |body, (slot, _)| drafts.lam(*slot, body));
            let pair = context
                .iter()
                .fold(drafts.finish(Level(0), closed), |expr, _| expr.first().first());
            sizes.extend(is_built.then(|| Expr::unary(Op::Snd, pair.clone())));
            values.push(if is_built { Expr::unary(Op::Fst, pair) } else { pair });
        }
        Ok(Some(Skeleton {
            context: context.into_iter().map(|(_, entry)| entry).collect(),
            values,
            sizes,
        }))
    }

    /// `law` for the values in which each variable has a size of at most `each`, and all together `total`.
    pub fn restrict(&self, law: &Equation, each: usize, total: Option<usize>) -> Equation {
        let mut small = law.map(|term| {
            let expr = Expr::call(
                Expr::lambdas(self.values.len(), term.expr.clone()),
                self.values.iter().cloned(),
            );
            Judgement::new(term.calculus, self.context.clone(), expr, term.ty.clone())
        });
        let operate = |binary, a, b| Expr::binary(Op::Primitive(Primitive::Binary(binary)), a, b);
        let bounds =
            self.sizes.iter().map(|size| (size.clone(), each)).chain(self.total().zip(total));
        for (size, bound) in bounds {
            small.premise.expr = Expr::choose(
                operate(Binary::Le, size, Expr::literal(count(bound))),
                small.premise.expr,
                Expr::boolean(false),
            );
        }
        small
    }

    /// The size of all the variables together.
    pub fn total(&self) -> Option<Expr> {
        self.sizes
            .iter()
            .cloned()
            .reduce(|a, b| Expr::binary(Op::Primitive(Primitive::Binary(Binary::Add)), a, b))
    }
}
