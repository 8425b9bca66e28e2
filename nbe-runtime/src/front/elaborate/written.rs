//! A checked term as it was written, for the command to show.

use super::Elaborator;
use crate::front::check::Target;
use crate::front::diagnostics::Span;
use crate::front::lex::respace;
use crate::front::scope::{Meaning, Value};
use crate::front::stack::deeper;
use crate::front::surface::{
    ArmsId, Input, MatchKind, Pattern, PatternId, Role, Term, TermId, TypeExpr, TypeExprId,
};
use crate::show::written::{Defined, Form, Keyword, Term as Written};
use crate::syntax::{DynType, Judgement, Name, Op, Shape, Side, continues_name};
use crate::typing::with_distinct_atoms;
use std::ops::Bound;
use std::sync::Arc;

/// A term with the types of its free variables.
#[derive(Clone)]
pub struct AsWritten {
    pub term: Written,
    pub context: Vec<(Name, DynType)>,
}

/// Each method gives `None` for what cannot be shown as it was written.
struct Copier<'a, 'b> {
    elaborator: &'b Elaborator<'a>,
    /// The type of each term. A definition has none.
    types: Vec<DynType>,
}

impl Elaborator<'_> {
    /// The types of the latest input: of its context, its own, and that of every term, with letters for the open ones.
    fn all_types(&mut self) -> Option<Vec<DynType>> {
        let checked = self.checker.checked.last()?;
        let terms = self.checker.term_types.iter().map(|ty| ty.unwrap_or(checked.ty));
        let wanted = Vec::from_iter(
            checked.context.iter().map(|entry| entry.ty).chain([checked.ty]).chain(terms),
        );
        let types = self.checker.types.export(&wanted, |_| DynType::open())?;
        let context = types.into_iter().map(|ty| crate::syntax::Entry { name: None, ty }).collect();
        let all = Judgement::new(
            self.calculus(),
            context,
            crate::syntax::Expr::leaf(Op::Unit),
            DynType::new(Shape::Unit),
        );
        Some(with_distinct_atoms(&all).context_types().cloned().collect())
    }

    /// `input` has just been elaborated.
    pub fn as_written(&mut self, input: &Input) -> Option<AsWritten> {
        const MAX_TYPED_TERMS: usize = 3_000;
        let (count, is_bare) = (self.checker.surface.terms.len(), input.head.role == Role::Term);
        let is_wanted = self.checker.surface.is_command
            && input.givens.is_empty()
            && if is_bare {
                count <= MAX_TYPED_TERMS
            } else {
                matches!(input.head.role, Role::Definition(_))
            };
        let (&root, names) = (
            input.terms.first().filter(|_| is_wanted)?,
            Vec::from_iter(
                self.checker.checked.last()?.context.iter().map(|entry| entry.name.clone()),
            ),
        );
        let mut types = if is_bare { self.all_types()? } else { Vec::new() };
        let own = types.split_off(types.len().min(names.len() + 1));
        let is_polarized = self.calculus() == crate::syntax::Calculus::Polarized;
        let types = types.into_iter().map(|ty| {
            if is_polarized && matches!(ty.view(), Shape::Thunk(_)) { ty.part(0) } else { ty }
        });
        let term = Copier { elaborator: self, types: own }.term(root).filter(Written::is_small)?;
        Some(AsWritten { term, context: names.into_iter().zip(types).collect() })
    }
}

impl Copier<'_, '_> {
    fn text(&self, span: Span) -> Name {
        respace(self.elaborator.checker.surface.text, span, usize::MAX, &|_| None).into()
    }

    /// `inner` with the annotation `ty`, if that was written. One in a definition is left out, since it may speak of
    /// types that mean something else where the definition is used.
    fn annotated(&self, inner: Written, ty: TypeExprId) -> Written {
        let surface = self.elaborator.checker.surface;
        // The parser adds one for the operand of a method, at the method's name.
        let text = (!self.types.is_empty())
            .then(|| self.text(surface.span(ty)))
            .filter(|text| !text.contains("::"));
        match text.filter(|text| {
            !matches!(surface[ty], TypeExpr::Bool)
                || text.contains("Bool") && text.trim_matches(['(', ')']) == "Bool"
        }) {
            Some(text) => Written::new(Form::Typed(text), [inner]),
            None if let (TypeExpr::Bool, Form::Prefix(op @ (Op::Inl | Op::Inr))) =
                (&surface[ty], &inner.form)
                && matches!(inner.parts[0].form, Form::Constant(_)) =>
            {
                Written::leaf(Form::Boolean(*op == Op::Inl))
            }
            None => inner,
        }
    }

    fn pattern(&self, id: PatternId) -> Option<Written> {
        deeper(self.elaborator.checker.surface.span(id), || Ok(self.pattern_form(id))).ok()?
    }

    fn pattern_form(&self, id: PatternId) -> Option<Written> {
        let (checker, surface) = (&self.elaborator.checker, self.elaborator.checker.surface);
        let (form, parts) = match surface[id] {
            Pattern::Name(ref name) => (Form::Variable(name.clone()), vec![]),
            Pattern::Wildcard => (Form::Constant("_"), vec![]),
            Pattern::Absurd => (Form::Constant("!"), vec![]),
            Pattern::Unit => (Form::Constant("()"), vec![]),
            Pattern::Pair(first, second) => (Form::Pair(Op::Pair), vec![first, second]),
            Pattern::Inject(side, payload) => (Form::Prefix(side.injection()), vec![payload]),
            Pattern::Thunk(inner) => (Form::Prefix(Op::Thunk), vec![inner]),
            Pattern::Either(first, second) => (Form::Either, vec![first, second]),
            Pattern::Typed(mut inner, ty)
                if let TypeExpr::Constructed(data, number) = &surface[ty] =>
            {
                if let Pattern::Folded(_, unrolled) = surface[inner] {
                    inner = unrolled;
                }
                for side in [Side::Right, Side::Left]
                    .into_iter()
                    .filter(|&side| data.path(*number).any(|own| own == side))
                {
                    inner = match (&surface[inner], side) {
                        (&Pattern::Skip(_, payload), Side::Right)
                        | (&Pattern::Inject(Side::Left, payload), Side::Left) => payload,
                        _ => return None,
                    };
                }
                let half = |pair: PatternId| {
                    if let Pattern::Pair(a, b) = surface[pair] { Some([a, b]) } else { None }
                };
                (
                    Form::Constructor(data.clone(), *number),
                    fields(inner, data.width(*number), data.constructors[*number].fields, half)?,
                )
            }
            Pattern::Typed(inner, ty) => return Some(self.annotated(self.pattern(inner)?, ty)),
            Pattern::Range(Some(low), Bound::Included(high)) if low == high => {
                (Form::Literal(checker.numbers[low.at()]?, self.text(surface.span(id))), vec![])
            }
            Pattern::Range(low, high) => {
                let rank = |literal: crate::front::surface::LiteralId| {
                    checker.numbers[literal.at()].map(|number| number.rank())
                };
                let high = match high {
                    Bound::Included(high) => rank(high)?,
                    Bound::Excluded(high) => rank(high)?.checked_sub(1)?,
                    Bound::Unbounded => u128::MAX,
                };
                let span = surface.span(id);
                (
                    Form::Range(
                        [low.map_or(Some(0), rank)?, high],
                        surface.text[span.start..span.end].replace(char::is_whitespace, "").into(),
                    ),
                    vec![],
                )
            }
            Pattern::Skip(..) | Pattern::Folded(..) => return None,
        };
        Some(Written::new(
            form,
            parts.into_iter().map(|part| self.pattern(part)).collect::<Option<Vec<_>>>()?,
        ))
    }

    fn arms(&self, arms: ArmsId) -> Option<Vec<Written>> {
        let arm = |arm: &crate::front::surface::Arm| {
            Some(Written::new(
                Form::Arm,
                [self.pattern(arm.pattern)]
                    .into_iter()
                    .chain(arm.terms().map(|term| self.term(term)))
                    .collect::<Option<Vec<_>>>()?,
            ))
        };
        self.elaborator.checker.surface[arms].arms.iter().map(arm).collect()
    }

    fn term(&self, id: TermId) -> Option<Written> {
        let mut term =
            deeper(self.elaborator.checker.surface.span(id), || Ok(self.term_form(id))).ok()??;
        term.ty = self.types.get(id.at()).cloned();
        Some(term)
    }

    fn elimination(&self, kind: MatchKind, scrutinee: TermId, arms: ArmsId) -> Option<Written> {
        let (scrutinee, mut arms) = (self.term(scrutinee)?, self.arms(arms)?);
        let keyword = match kind {
            MatchKind::Logic(symbol) => {
                return Some(Written::new(
                    Form::Logic(symbol),
                    [scrutinee, arms[usize::from(symbol == "||")].parts.pop()?],
                ));
            }
            MatchKind::Case => Keyword::Case,
            MatchKind::If => Keyword::If,
            MatchKind::Abort => Keyword::Abort,
            MatchKind::Let => Keyword::Let,
            MatchKind::Bind => Keyword::Bind,
        };
        // `let rec f = t in f` is how a recursive function is written alone.
        let is_alone = |arm: &Written| matches!((&scrutinee.form, &arm.parts[..]), (Form::Recursive(name, _), [_, body]) if matches!(&body.form, Form::Variable(own) if own == name));
        Some(if keyword == Keyword::Let && is_alone(&arms[0]) {
            scrutinee
        } else {
            Written::new(Form::Match(keyword), [scrutinee].into_iter().chain(arms))
        })
    }

    fn term_form(&self, id: TermId) -> Option<Written> {
        let (checker, surface) = (&self.elaborator.checker, self.elaborator.checker.surface);
        let (span, defined) = (surface.span(id), |name: Name, body| {
            Written::leaf(Form::Defined(Arc::new(Defined { name, body })))
        });
        let (form, parts) = match surface[id] {
            Term::Name(_, Some(Meaning::Known(Value::Definition(ref definition))))
                if let Some((Target::Imported, _)) = checker.uses[id.at()] =>
            {
                (Form::Defined(definition.written.clone()?), vec![])
            }
            Term::Name(ref name, _) => (Form::Variable(name.clone()), vec![]),
            Term::Constant(op) => (Form::Constant(if op == Op::Top { "<>" } else { "()" }), vec![]),
            Term::Pair(op, first, second) => (Form::Pair(op), vec![first, second]),
            Term::Prefix(op, operand) => (Form::Prefix(op), vec![operand]),
            Term::Field(whole, ref label) => (Form::Field(label.clone()), vec![whole]),
            Term::App(head, ref arguments) => {
                return arguments.iter().try_fold(self.term(head)?, |function, &argument| {
                    let ty = function.ty.as_ref().map(|ty| ty.part(1));
                    let mut call = Written::new(Form::Apply, [function, self.term(argument)?]);
                    call.ty = ty;
                    Some(call)
                });
            }
            Term::Lambda(arms) => {
                // The parser makes a `λ` of a constructor or a method that lacks arguments.
                let (function, text) = (
                    Written::new(Form::Lambda, self.arms(arms)?),
                    &surface.text[span.start..span.end],
                );
                return Some(if text.chars().all(|c| continues_name(c) || c == ':') {
                    defined(text.into(), function)
                } else {
                    function
                });
            }
            Term::Recursive(name, body) => {
                match (&surface[name], self.elaborator.guards.get(&id)) {
                    (Pattern::Name(name), Some(&guard)) => {
                        (Form::Recursive(name.clone(), guard), vec![body])
                    }
                    _ => return self.term(body),
                }
            }
            Term::Match(kind, scrutinee, arms) => return self.elimination(kind, scrutinee, arms),
            Term::Typed(mut inner, ty)
                if let TypeExpr::Constructed(data, number) = &surface[ty] =>
            {
                for _ in 0..data.path(*number).count() + usize::from(data.is_recursive) {
                    let Term::Prefix(_, payload) = surface[inner] else { return None };
                    inner = payload;
                }
                let half = |pair: TermId| {
                    if let Term::Pair(_, a, b) = surface[pair] { Some([a, b]) } else { None }
                };
                (
                    Form::Constructor(data.clone(), *number),
                    fields(inner, data.width(*number), data.constructors[*number].fields, half)?,
                )
            }
            Term::Typed(inner, ty) => return Some(self.annotated(self.term(inner)?, ty)),
            Term::Literal(literal) => {
                (Form::Literal(checker.numbers[literal.at()]?, self.text(span)), vec![])
            }
            Term::Operation(primitive, ref operands) => (
                Form::Operation(
                    primitive,
                    self.elaborator.operand_types.get(&id).map_or("", |ty| ty.name()).into(),
                ),
                operands.clone(),
            ),
            Term::Hole | Term::Splice(_) | Term::Invalid => return None,
        };
        Some(Written::new(
            form,
            parts.into_iter().map(|part| self.term(part)).collect::<Option<Vec<_>>>()?,
        ))
    }
}

/// The first `count` of the `width` components of `tuple`.
fn fields<T: Copy>(
    mut tuple: T,
    width: usize,
    count: usize,
    halves: impl Fn(T) -> Option<[T; 2]>,
) -> Option<Vec<T>> {
    let mut found = Vec::new();
    for _ in 1..width {
        let [first, rest] = halves(tuple)?;
        found.push(first);
        tuple = rest;
    }
    found.push(tuple);
    found.truncate(count);
    Some(found)
}
