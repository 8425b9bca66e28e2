//! What every statically typed term holds, and the typing rules with their Rust types erased.
//! Keeping these free of generics keeps what rustc compiles for each constructor call small.

use crate::syntax::{
    Calculus, DynType, Entry, Expr, Hint, Index, Judgement, Name, Op, Ope, Shape, Side, Written,
};
use crate::typing::TypeError;
use std::sync::Arc;

/// Names of the innermost free variables, innermost first. Few terms have any.
#[derive(Clone, Default)]
struct Names(Option<Arc<[Option<Name>]>>);

impl Names {
    fn new(mut names: Vec<Option<Name>>) -> Names {
        while names.pop_if(|name| name.is_none()).is_some() {}
        Names((!names.is_empty()).then(|| names.into()))
    }

    fn list(&self) -> &[Option<Name>] {
        self.0.as_deref().unwrap_or_default()
    }

    fn get(&self, index: usize) -> Option<Name> {
        self.list().get(index)?.clone()
    }

    fn pop(&mut self) -> Option<Name> {
        let name = self.get(0);
        *self = Names::new(self.list().iter().skip(1).cloned().collect());
        name
    }

    fn or(self, other: Names) -> Names {
        if other.0.is_none() {
            return self;
        }
        let count = self.list().len().max(other.list().len());
        Names::new((0..count).map(|index| self.get(index).or_else(|| other.get(index))).collect())
    }
}

/// The type is kept as data, because a trait could not take a deep one apart within rustc's
/// recursion limit.
#[derive(Clone)]
pub struct Typed {
    pub expr: Expr,
    /// See [`Judgement::by_value`].
    pub by_value: Option<Expr>,
    pub ty: DynType,
    names: Names,
    whole: Option<Arc<Whole>>,
}

/// What is known of a term as a whole, and not of a larger one that it becomes part of.
pub struct Whole {
    /// The types of the context with their labels, which a Rust type does not have.
    pub context: Vec<DynType>,
    pub written: Option<Arc<Written>>,
}

impl From<Judgement> for Typed {
    fn from(judgement: Judgement) -> Typed {
        let names = Names::new(judgement.free_names());
        let whole = Whole {
            context: judgement.context_types().cloned().collect(),
            written: judgement.written,
        };
        Typed {
            names,
            expr: judgement.expr,
            by_value: judgement.by_value,
            ty: judgement.ty,
            whole: Some(Arc::new(whole)),
        }
    }
}

impl Typed {
    pub fn judgement(&self, calculus: Calculus, context: Vec<DynType>) -> Judgement {
        let labelled =
            self.whole.as_ref().map(|whole| &whole.context).filter(|types| **types == context);
        let context = labelled.cloned().unwrap_or(context);
        let indices = (0..context.len()).rev();
        let context = context
            .into_iter()
            .zip(indices)
            .map(|(ty, index)| Entry { name: self.names.get(index), ty });
        Judgement {
            calculus,
            context: context.collect(),
            by_value: self.by_value.clone(),
            expr: self.expr.clone(),
            ty: self.ty.clone(),
            written: self.whole.as_ref().and_then(|whole| whole.written.clone()),
        }
    }

    /// Where the context's Rust type is not at hand. What is not known of it has a parameter for its type.
    pub fn for_printing(&self, calculus: Calculus) -> Judgement {
        let known = self.whole.as_ref().map_or(&[][..], |whole| &whole.context);
        let unknown = (known.len()..self.names.list().len()).map(|_| DynType::parameter(0));
        self.judgement(calculus, unknown.chain(known.iter().cloned()).collect())
    }

    pub fn with_whole(&self, ty: DynType, whole: Whole) -> Typed {
        Typed { ty, whole: Some(Arc::new(whole)), ..self.clone() }
    }

    pub fn new(expr: Expr, ty: DynType) -> Typed {
        Typed { expr, by_value: None, ty, names: Names::default(), whole: None }
    }

    pub fn strict(&self) -> &Expr {
        self.by_value.as_ref().unwrap_or(&self.expr)
    }

    /// What `join` makes of the strict forms of two terms, if either has one of its own.
    fn both_by_value(
        &self,
        other: &Typed,
        join: impl FnOnce(&Expr, &Expr) -> Expr,
    ) -> Option<Expr> {
        (self.by_value.is_some() || other.by_value.is_some())
            .then(|| join(self.strict(), other.strict()))
    }

    pub fn convert(
        found: &Judgement,
        context: Vec<DynType>,
        ty: DynType,
    ) -> Result<Typed, TypeError> {
        let wanted = Typed { ty, ..Typed::from(found.clone()) }.judgement(found.calculus, context);
        if wanted.is_parallel_to(found) {
            return Ok(found.clone().into());
        }
        let [wanted, found] = [&wanted, found].map(|judgement| judgement.signature(500));
        Err(TypeError(format!("expected a term of `{wanted}`, found one of `{found}`")))
    }

    pub fn named(self, names: &str) -> Typed {
        let given = names.split_whitespace().rev().map(|name| (name != "_").then(|| name.into()));
        Typed { names: Names::new(given.collect()).or(self.names), ..self }
    }

    pub fn closed(&self) -> Typed {
        Typed { by_value: self.by_value.clone(), ..Typed::new(self.expr.clone(), self.ty.clone()) }
    }

    pub fn rename(&self, embedding: &Ope) -> Typed {
        let mut names = Vec::new();
        for (index, name) in (0..).zip(self.names.list()) {
            names.resize(embedding.reindex(Index(index)).0 as usize, None);
            names.push(name.clone());
        }
        Typed {
            expr: self.expr.rename(embedding),
            by_value: self.by_value.as_ref().map(|expr| expr.rename(embedding)),
            ty: self.ty.clone(),
            names: Names::new(names),
            whole: None,
        }
    }

    pub fn substitute(&self, value: &Typed) -> Typed {
        let (_, body) = self.clone().open();
        Typed {
            expr: body.expr.substitute(&value.expr),
            by_value: body.both_by_value(value, Expr::substitute),
            ty: body.ty,
            names: body.names.or(value.names.clone()),
            whole: None,
        }
    }

    /// Takes the innermost variable's name for its binder.
    fn open(mut self) -> (Option<Name>, Typed) {
        (self.names.pop(), Typed { whole: None, ..self })
    }

    pub fn variable(op: Op, index: Index, ty: DynType) -> Typed {
        Typed::new(Expr::variable(op, index), ty)
    }

    pub fn constant(op: Op, ty: DynType) -> Typed {
        Typed::variable(op, Index(0), ty)
    }

    pub fn under(self, op: Op, ty: DynType) -> Typed {
        Typed {
            expr: Expr::unary(op, self.expr),
            ty,
            by_value: self.by_value.map(|expr| Expr::unary(op, expr)),
            names: self.names,
            whole: None,
        }
    }

    pub fn beside(self, op: Op, second: Typed, ty: DynType) -> Typed {
        Typed {
            by_value: self.both_by_value(&second, |first, second| {
                Expr::binary(op, first.clone(), second.clone())
            }),
            expr: Expr::binary(op, self.expr, second.expr),
            ty,
            names: self.names.or(second.names),
            whole: None,
        }
    }

    /// `hyp⁺` or `hyp⁻`
    pub fn hyp(self, op: Op) -> Typed {
        let (name, body) = self.open();
        let hint = name.map(Hint::from_word);
        Typed {
            by_value: body.by_value.map(|expr| Expr::binder(op, hint.clone(), expr)),
            expr: Expr::binder(op, hint, body.expr),
            ..body
        }
    }

    /// `split0` or `split2`
    pub fn split_pattern(self, op: Op) -> Typed {
        let ty = self.ty.clone();
        self.under(op, ty)
    }

    /// `branch2`, or a `Match` or `Bind` with its pattern tree.
    pub fn then(self, op: Op, tree: Typed) -> Typed {
        let ty = tree.ty.clone();
        self.beside(op, tree, ty)
    }

    pub fn abs(self, domain: DynType) -> Typed {
        let ty = DynType::new(Shape::Fun(domain, self.ty.clone()));
        self.under(Op::Abs, ty)
    }

    pub fn lam(self, domain: DynType) -> Typed {
        self.hyp(Op::Hyp).abs(domain)
    }

    pub fn app(self, argument: Typed) -> Typed {
        let ty = self.ty.part(1);
        self.beside(Op::App, argument, ty)
    }

    /// `(t, u)` or `<t, u>`
    pub fn pair(self, op: Op, second: Typed) -> Typed {
        let former = if op == Op::Pair { Shape::Prod } else { Shape::With };
        let ty = DynType::new(former(self.ty.clone(), second.ty.clone()));
        self.beside(op, second, ty)
    }

    pub fn project(self, side: Side) -> Typed {
        let ty = self.ty.part(side as usize);
        self.under(side.projection(), ty)
    }

    pub fn inject(self, side: Side, other: DynType) -> Typed {
        let own = self.ty.clone();
        let shape =
            if side == Side::Left { Shape::Sum(own, other) } else { Shape::Sum(other, own) };
        self.under(side.injection(), DynType::new(shape))
    }

    pub fn case(self, left: Typed, right: Typed) -> Typed {
        self.then(Op::Match, left.hyp(Op::Hyp).then(Op::Branch2, right.hyp(Op::Hyp)))
    }

    pub fn abort(self, ty: DynType) -> Typed {
        self.then(Op::Match, Typed::constant(Op::Branch0, ty))
    }

    pub fn split(self, body: Typed) -> Typed {
        self.then(Op::Match, body.hyp(Op::Hyp).hyp(Op::Hyp).split_pattern(Op::Split2))
    }

    pub fn bind(self, body: Typed) -> Typed {
        self.then(Op::Bind, body.hyp(Op::Hyp))
    }

    /// `thunk`, `ret` or `force`
    pub fn shift(self, op: Op) -> Typed {
        let ty = match op {
            Op::Thunk => DynType::new(Shape::Thunk(self.ty.clone())),
            Op::Ret => DynType::new(Shape::Comp(self.ty.clone())),
            _ => self.ty.part(0),
        };
        self.under(op, ty)
    }
}
