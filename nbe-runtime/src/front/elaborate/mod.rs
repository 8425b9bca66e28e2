//! Elaboration: turning a checked term, as it was written, into a core term. Names become indices,
//! nested patterns become simple ones, and a polymorphic `let` becomes a copy for each type.

mod copies;
mod draft;
mod ground;
mod operators;
mod patterns;
mod recursion;
mod termination;
mod written;

pub use draft::Note;
pub use written::AsWritten;

use super::check::{Assumed, Checker, Target};
use super::diagnostics::{Diagnostic, Outcome, Span};
use super::limits::{MAX_COPIED, MAX_MATCH_WORK, MAX_TYPE_SIZE, in_macro, match_too_large};
use super::scope::{self, Meaning, Need, Value};
use super::stack::deeper;
use super::surface::{Host, Input, PatternId, Role, Splice, Term, TermId};
use crate::syntax::{Calculus, DynType, Expr, Judgement, Level, Name, Op, Polarity, Shape};
use crate::syntax::{DraftId, TypeRef, TypeTable};
use crate::translate::complete;
use copies::{Copies, CopyId};
use draft::Drafts;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A core term with its context and type.
pub struct Elaborated {
    /// Outermost first.
    pub context: Vec<(Name, TypeRef)>,
    /// A splice or a call appears as `()`, with its [`Note`].
    pub expr: Expr,
    /// In a macro, one for each word of `expr`.
    pub notes: Vec<Note>,
    /// The term's type.
    pub ty: TypeRef,
    /// Whether the term is a value or a computation.
    pub polarity: Polarity,
    /// The unknowns that a polarized pattern takes to be atoms.
    pub atomic: BTreeSet<TypeRef>,
    /// The unknowns at which it uses `==`.
    pub compared: BTreeSet<TypeRef>,
    /// The same term, if it must be elaborated otherwise to run with effects.
    pub by_value: Option<Box<Elaborated>>,
    /// For a definition, the unknowns that each use chooses.
    pub generics: Vec<TypeRef>,
}

struct Definition {
    term: Option<TermId>,
    /// What it needs of each of its generic unknowns.
    needs: Vec<Need>,
    /// Which of them Rust can see: not those that are only arguments of data types.
    visible: Vec<bool>,
    /// In a macro, its term and any strict form of that, for a recursive function to hold. There is none if it has a splice.
    closed: Option<(Expr, Option<Expr>)>,
}

pub struct Elaborator<'a> {
    pub checker: Checker<'a>,
    pub grounds: TypeTable,
    copies: Copies,
    drafts: Drafts,
    /// What each name pattern in scope stands for; a polymorphic one has a value for each copy.
    values: FxHashMap<(Target, usize), DraftId>,
    atomic: BTreeSet<TypeRef>,
    compared: BTreeSet<TypeRef>,
    definitions: Vec<Definition>,
    match_work: usize,
    /// Whether it keeps every evaluation, and whether that matters for the term so far.
    is_strict: bool,
    has_strict_form: bool,
    /// The variables of the `given`s around the input.
    givens: Vec<PatternId>,
    /// The recursive functions around the term, outermost first.
    open: Vec<recursion::Open>,
    /// For `written`: the argument that shrinks in each recursive function, and the type of each operation on integers.
    guards: FxHashMap<TermId, usize>,
    operand_types: FxHashMap<TermId, crate::primitive::IntType>,
}

impl<'a> Elaborator<'a> {
    pub fn new(checker: Checker<'a>) -> Elaborator<'a> {
        let (grounds, copies, drafts, values, atomic, compared, definitions) = Default::default();
        Elaborator {
            checker,
            grounds,
            copies,
            drafts,
            values,
            atomic,
            compared,
            definitions,
            match_work: 0,
            is_strict: false,
            has_strict_form: false,
            givens: Vec::new(),
            open: Vec::new(),
            guards: FxHashMap::default(),
            operand_types: FxHashMap::default(),
        }
    }

    fn calculus(&self) -> Calculus {
        self.checker.surface.calculus
    }

    fn in_macro(&self) -> bool {
        self.checker.surface.host != Host::RunTime
    }

    /// Elaborates the next of the inputs that the checker has seen. A type alone has the term `()`.
    pub fn input(&mut self, input: &Input) -> Outcome<Vec<Elaborated>> {
        let number = self.definitions.len();
        let terms = input
            .terms
            .iter()
            .copied()
            .map(Some)
            .chain(input.terms.is_empty().then_some(None))
            .chain(input.premise.map(Some));
        let mut elaborated =
            terms.map(|term| self.both_forms(number, term, input)).collect::<Outcome<Vec<_>>>()?;
        let first = &mut elaborated[0];
        let generics = self.checker.generics.get(&Target::Definition(number)).cloned();
        let generics: Vec<_> =
            generics.into_iter().flatten().map(|ty| self.ground(CopyId::ROOT, ty)).collect();
        let in_type: BTreeSet<_> = self
            .grounds
            .unknowns([(first.ty, first.polarity)])
            .into_iter()
            .map(|(ty, _)| ty)
            .collect();
        let need = |ty| match (first.atomic.contains(ty), first.compared.contains(ty)) {
            (true, _) => Need::Atom,
            (_, true) => Need::Data,
            _ => Need::Nothing,
        };
        let is_callable = self.in_macro()
            && self.calculus() == Calculus::Stlc
            && matches!(input.head.role, Role::Definition(_));
        let closed = is_callable.then(|| self.closed_forms(first)).flatten();
        self.definitions.push(Definition {
            closed,
            term: input.terms.first().copied(),
            needs: generics.iter().map(need).collect(),
            visible: generics.iter().map(|ty| in_type.contains(ty)).collect(),
        });
        first.generics = generics.into_iter().filter(|ty| in_type.contains(ty)).collect();
        Ok(elaborated)
    }

    /// The term of a macro's definition with all its notes filled in, and the same for effects if that differs.
    fn closed_forms(&self, term: &Elaborated) -> Option<(Expr, Option<Expr>)> {
        let fill = |term: &Elaborated, is_strict: bool| {
            let (mut notes, mut is_whole) = (term.notes.iter().rev(), true);
            // An array is rewritten from its last word to its first.
            let expr = term.expr.rewrite(|node| match notes.next() {
                Some(Note::Closed(closed, ..)) => closed.clone(),
                Some(Note::Call(number, ..))
                    if let Some((plain, strict)) = &self.definitions[*number].closed =>
                {
                    strict.as_ref().filter(|_| is_strict).unwrap_or(plain).clone()
                }
                note => {
                    is_whole &= !matches!(note, Some(Note::Call(..) | Note::Splice(..)));
                    node
                }
            });
            is_whole.then_some(expr)
        };
        let calls_strict = |note: &Note| matches!(note, Note::Call(number, ..) if matches!(self.definitions[*number].closed, Some((_, Some(_)))));
        let strict =
            term.by_value.as_deref().or(term.notes.iter().any(calls_strict).then_some(term));
        Some((fill(term, false)?, strict.and_then(|strict| fill(strict, true))))
    }

    /// The latest input, for other modules and later items to use.
    pub fn freeze(&mut self, term: &Elaborated) -> scope::Definition {
        let number = self.definitions.len() - 1;
        let (ty, needs) = (self.checker.scheme(number), self.definitions[number].needs.clone());
        let (by_value, local) = (
            term.by_value.as_ref().map(|strict| strict.expr.clone()),
            self.checker.checked[number].local,
        );
        scope::Definition {
            expr: term.expr.clone(),
            by_value,
            local,
            ty,
            polarity: term.polarity,
            needs,
            written: None,
        }
    }

    fn both_forms(
        &mut self,
        number: usize,
        term: Option<TermId>,
        input: &Input,
    ) -> Outcome<Elaborated> {
        self.givens = input.givens.iter().map(|given| given.pattern).collect();
        (self.is_strict, self.has_strict_form) = (false, false);
        let (plain, work) = (self.side(number, term, input)?, self.match_work);
        self.is_strict = true;
        let by_value =
            self.has_strict_form.then(|| self.side(number, term, input)).transpose()?.map(Box::new);
        self.match_work = work;
        Ok(Elaborated { by_value, ..plain })
    }

    fn side(&mut self, number: usize, term: Option<TermId>, input: &Input) -> Outcome<Elaborated> {
        let span = term.map_or(input.head.span, |term| self.checker.surface.span(term));
        self.drafts = Drafts::default();
        let mut context = Vec::new();
        for Assumed { name, target, span, ty, polarity } in
            self.checker.checked[number].context.clone()
        {
            let ty = self.ground(CopyId::ROOT, ty);
            self.vet_variable(ty, span)?;
            let op = match self.calculus() {
                Calculus::Polarized if polarity == Polarity::Negative => Op::NegVar,
                Calculus::Polarized => self.require_atom(ty, span)?,
                _ => Op::Var,
            };
            let slot = self.drafts.slot(None);
            self.values.insert((target, 0), self.drafts.with_slot(op, slot, &[]));
            context.push((name, ty));
        }
        if self.in_macro() && context.len() > in_macro::MAX_CONTEXT {
            return Err(Diagnostic::too_much_for_rustc(
                span,
                "context",
                in_macro::MAX_CONTEXT,
                "variables",
            ));
        }
        let is_premise = term.is_some() && term == input.premise;
        let ty = if is_premise {
            self.boolean_type()
        } else {
            self.ground(CopyId::ROOT, self.checker.checked[number].ty)
        };
        self.vet(ty, span)?;
        let root = match term {
            Some(term) => {
                self.find_copies(term, CopyId::ROOT).and_then(|()| self.term(term, CopyId::ROOT))?
            }
            None => self.drafts.node(Op::Unit, &[]),
        };
        let (expr, notes) =
            self.drafts.finish_noted(Level(context.len() as u32), root, self.in_macro());
        let (polarity, atomic) =
            (self.checker.checked[number].polarity, std::mem::take(&mut self.atomic));
        let compared = std::mem::take(&mut self.compared);
        Ok(Elaborated {
            context,
            expr,
            notes,
            ty,
            polarity,
            atomic,
            compared,
            by_value: None,
            generics: Vec::new(),
        })
    }

    pub fn splices(&mut self, with_types: bool) -> Vec<(Splice, Option<(TypeRef, Polarity)>)> {
        let types = self
            .checker
            .splice_types
            .clone()
            .into_iter()
            .zip(self.checker.splice_polarities.clone());
        let splices = self.checker.surface.splices.iter().zip(types);
        let typed = |((splice, _), (ty, polarity)): (&(Splice, _), (Option<_>, _))| {
            (*splice, ty.filter(|_| with_types).map(|ty| (self.ground(CopyId::ROOT, ty), polarity)))
        };
        splices.map(typed).collect()
    }

    fn type_of(&mut self, term: TermId, copy: CopyId) -> TypeRef {
        self.ground(copy, self.checker.term_types[term.at()].expect("the checker saw every term"))
    }

    /// Refuses a type that is too large to write out, or for rustc to handle.
    fn vet(&self, ty: TypeRef, span: Span) -> Outcome {
        let size = self.grounds.size(ty);
        if size > MAX_TYPE_SIZE {
            Err(Diagnostic::new(
                span,
                format!("this type is too large: the limit is {MAX_TYPE_SIZE} formers"),
            ))
        } else if self.in_macro() && size > in_macro::MAX_TYPE_SIZE {
            Err(Diagnostic::too_much_for_rustc(span, "type", in_macro::MAX_TYPE_SIZE, "formers"))
        } else if self.in_macro() && self.grounds.depth(ty) > in_macro::MAX_TYPE_DEPTH {
            Err(Diagnostic::too_much_for_rustc(span, "type", in_macro::MAX_TYPE_DEPTH, "levels"))
        } else {
            Ok(())
        }
    }

    fn vet_variable(&self, ty: TypeRef, span: Span) -> Outcome {
        if self.in_macro() && self.grounds.depth(ty) > in_macro::MAX_VARIABLE_TYPE_DEPTH {
            return Err(Diagnostic::too_much_for_rustc(
                span,
                "type",
                in_macro::MAX_VARIABLE_TYPE_DEPTH,
                "levels",
            ));
        }
        self.vet(ty, span)
    }

    /// A note of `ty`, which only a macro reads.
    fn note(&self, ty: TypeRef, span: Span) -> Outcome<Note> {
        if self.in_macro() {
            self.vet_variable(ty, span).map(|()| Note::Type(ty))
        } else {
            Ok(Note::None)
        }
    }

    fn require_atom(&mut self, ty: TypeRef, span: Span) -> Outcome<Op> {
        match self.grounds[ty] {
            _ if self.grounds.is_unknown(ty) => _ = self.atomic.insert(ty),
            Shape::Atom(_) => {}
            _ => {
                let message = "a polarized context holds only atoms and computation types, but this is used as another value";
                let help = "for a computation, write `thunk m: _`; bind any other value with `λ`";
                return Err(Diagnostic::new(span, message).help(help));
            }
        }
        Ok(Op::Var)
    }

    fn check_size(&self, size: usize, span: Span) -> Outcome {
        let surface = self.checker.surface;
        let allowed =
            MAX_COPIED + MAX_MATCH_WORK + 8 * (surface.terms.len() + surface.patterns.len());
        if size > allowed { Err(match_too_large(span)) } else { Ok(()) }
    }

    fn term(&mut self, term: TermId, copy: CopyId) -> Outcome<DraftId> {
        let span = self.checker.surface.span(term);
        if self.in_macro() {
            let ty = self.type_of(term, copy);
            self.vet(ty, span)?;
        }
        let draft = deeper(span, || self.rule(term, copy, span))?;
        self.check_size(self.drafts[draft].size, span)?;
        Ok(draft)
    }

    fn rule(&mut self, term: TermId, copy: CopyId, span: Span) -> Outcome<DraftId> {
        let surface = self.checker.surface;
        Ok(match &surface[term] {
            Term::Name(..) => {
                let name = self.variable(term, copy, span)?;
                let Some(&(count, ty)) = self.checker.passed_givens.get(&term) else {
                    return Ok(name);
                };
                let (mut ty, mut givens) = (self.ground(copy, ty), Vec::new());
                for pattern in self.givens.clone().into_iter().take(count) {
                    givens.push(self.value_of(
                        (Target::Pattern(pattern), 0),
                        |this| this.grounds.part(ty, 0),
                        term,
                    ));
                    ty = self.grounds.part(ty, 1);
                }
                self.drafts.call(name, &givens)
            }
            Term::Recursive(name, body) if self.checker.calls_itself(*name) => {
                self.recursive(term, *name, *body, copy)?
            }
            Term::Recursive(_, body) => self.term(*body, copy)?,
            Term::Splice(_) if !self.open.is_empty() => {
                return Err(Diagnostic::splice_in_recursion(span, "this is one"));
            }
            Term::Prefix(op @ (Op::Fold(_) | Op::Unfold(_)), operand) => {
                let (operand, ty) = (self.term(*operand, copy)?, self.type_of(term, copy));
                let node = if let Op::Fold(_) = op {
                    self.drafts.node(*op, &[operand])
                } else {
                    self.drafts.inert(*op, &[operand])
                };
                self.drafts.set_note(node, self.note(ty, span)?);
                node
            }
            Term::Splice(splice) => {
                let note = Note::Splice(*splice, self.checker.splice_polarities[splice.at()]);
                self.drafts.noted(Op::Unit, &[], note)
            }
            Term::Constant(op) => self.drafts.node(*op, &[]),
            Term::Pair(op, first, second) => {
                let parts = [self.term(*first, copy)?, self.term(*second, copy)?];
                let pair = self.drafts.node(*op, &parts);
                self.named_for(pair, term, copy)
            }
            Term::Prefix(op @ (Op::Inl | Op::Inr), payload) => {
                let (payload, ty) = (self.term(*payload, copy)?, self.type_of(term, copy));
                let note = self.note(self.grounds.part(ty, usize::from(*op == Op::Inl)), span)?;
                let injection = self.drafts.noted(*op, &[payload], note);
                self.named_for(injection, term, copy)
            }
            Term::Prefix(op, operand) => {
                let operand = self.term(*operand, copy)?;
                match (op, &self.drafts[operand]) {
                    // A polarized variable is rebuilt as `thunk f`; forcing that would be our redex.
                    (Op::Force, rebuilt)
                        if rebuilt.op == Op::Thunk && self.drafts.is_cheap(operand) =>
                    {
                        rebuilt.children[0].expect("a thunk has a body")
                    }
                    (Op::Fst | Op::Snd, _) => self.drafts.inert(*op, &[operand]),
                    _ => self.drafts.node(*op, &[operand]),
                }
            }
            Term::Field(whole, _) => {
                let mut part = self.term(*whole, copy)?;
                for (op, ty) in self.checker.projections[&term].clone() {
                    part = self.drafts.inert(op, &[part]);
                    if let Op::Unfold(_) = op {
                        let ty = self.ground(copy, ty);
                        self.drafts.set_note(part, self.note(ty, span)?);
                    }
                }
                part
            }
            Term::App(head, arguments) => {
                let mut call = self.term(*head, copy)?;
                for &argument in arguments {
                    let argument = self.term(argument, copy)?;
                    call = self.drafts.node(Op::App, &[call, argument]);
                }
                call
            }
            Term::Lambda(arms) => self.lambda(term, *arms, copy)?,
            Term::Literal(literal) => self
                .drafts
                .literal(self.checker.numbers[literal.at()].expect("the literal fits its type")),
            Term::Operation(primitive, operands) => {
                let ty = self.type_of(operands[0], copy);
                self.operand_types.extend(self.grounds[ty].as_integer().map(|ty| (term, ty)));
                self.operation(*primitive, operands, copy, span)?
            }
            Term::Match(..) => self.elimination(term, copy, 0)?,
            Term::Typed(inner, _) => self.term(*inner, copy)?,
            Term::Hole | Term::Invalid => unreachable!("these are errors, which stop elaboration"),
        })
    }

    /// Gives `node` the name of the data type that `term` has, for steps and derivations to show.
    fn named_for(&mut self, node: DraftId, term: TermId, copy: CopyId) -> DraftId {
        let ty = self.checker.term_types[term.at()].expect("the checker saw every term");
        let name = self.checker.types.label(ty).and_then(|_| {
            let ty = self.ground(copy, ty);
            self.grounds.hint(ty)
        });
        self.drafts.hinted(node, name)
    }

    /// Checks the types at which the definition `term` compares, and returns those that must be atoms.
    fn meet_needs(
        &mut self,
        term: TermId,
        instance: &[TypeRef],
        needs: &[Need],
    ) -> Outcome<Vec<TypeRef>> {
        let (span, mut atoms) = (self.checker.surface.span(term), Vec::new());
        for (&ty, need) in instance.iter().zip(needs) {
            match need {
                Need::Nothing => {}
                Need::Atom => atoms.push(ty),
                Need::Data => self.require_data(
                    ty,
                    span,
                    &format!("the `==` in `{}`", self.checker.surface.quote(span)),
                )?,
            }
        }
        Ok(atoms)
    }

    /// A definition that was checked before. Only polarized patterns depend on the types.
    fn imported(&mut self, term: TermId, copy: CopyId, span: Span) -> Outcome<DraftId> {
        let Term::Name(_, Some(Meaning::Known(Value::Definition(definition)))) =
            &self.checker.surface[term]
        else {
            unreachable!("the checker found the definition there")
        };
        let whole = self.checker.passed_givens.get(&term).map(|(_, ty)| *ty);
        let ty = match whole {
            Some(ty) => self.ground(copy, ty),
            None => self.type_of(term, copy),
        };
        let instance = self.instance(copy, term);
        self.has_strict_form |= definition.by_value.is_some();
        self.vet_variable(ty, span)?;
        let atoms = self.meet_needs(term, &instance, &definition.needs)?;
        let mut expr = definition
            .by_value
            .as_ref()
            .filter(|_| self.is_strict)
            .unwrap_or(&definition.expr)
            .clone();
        if !atoms.iter().all(|&atom| self.require_atom(atom, span).is_ok()) {
            let open = self.grounds.unknowns(atoms.iter().map(|&ty| (ty, Polarity::Positive)));
            self.atomic.extend(
                open.into_iter()
                    .filter(|(_, place)| *place == Polarity::Positive)
                    .map(|(ty, _)| ty),
            );
            let mut ty = self.grounds.export(&[ty], |_| DynType::open()).swap_remove(0);
            let is_value = definition.polarity == Polarity::Positive;
            if is_value {
                (expr, ty) = (Expr::unary(Op::Ret, expr), DynType::new(Shape::Comp(ty)));
            }
            let whole = (expr.size() <= MAX_MATCH_WORK)
                .then(|| Judgement::new(Calculus::Polarized, [].into(), expr, ty));
            let completed = whole
                .and_then(|whole| complete(&whole, MAX_MATCH_WORK))
                .ok_or_else(|| match_too_large(span))?;
            expr = if is_value { completed.expr.first() } else { completed.expr };
        }
        Ok(self.drafts.noted(Op::Unit, &[], Note::Closed(expr, ty, definition.polarity)))
    }

    fn variable(&mut self, term: TermId, copy: CopyId, span: Span) -> Outcome<DraftId> {
        let (target, _) = *self.checker.uses[term.at()].as_ref().expect("unbound names are errors");
        let number = match target {
            Target::Definition(number) => number,
            Target::Imported => return self.imported(term, copy, span),
            Target::Pattern(_) | Target::Assumed(_) => {
                if self.in_macro() {
                    let ty = self.type_of(term, copy);
                    self.vet_variable(ty, span)?;
                }
                let chosen = self.copies.chosen.get(&(copy, term)).copied().unwrap_or(0);
                return Ok(self.value_of((target, chosen), |this| this.type_of(term, copy), term));
            }
        };
        let instance = self.instance(copy, term);
        instance.iter().try_for_each(|&ty| self.vet_variable(ty, span))?;
        let definition = &self.definitions[number];
        let (body, visible) =
            (definition.term.expect("a definition has a term"), definition.visible.clone());
        let atoms = self.meet_needs(term, &instance, &definition.needs.clone())?;
        if !self.open.is_empty() {
            let refusal = || Diagnostic::splice_in_recursion(span, "this definition has one");
            let (plain, strict) = self.definitions[number].closed.clone().ok_or_else(refusal)?;
            self.has_strict_form |= strict.is_some();
            let (expr, ty) =
                (strict.filter(|_| self.is_strict).unwrap_or(plain), self.type_of(term, copy));
            return Ok(self.drafts.noted(
                Op::Unit,
                &[],
                Note::Closed(expr, ty, Polarity::Negative),
            ));
        }
        if atoms.into_iter().all(|ty| self.require_atom(ty, span).is_ok()) {
            let instance = instance
                .into_iter()
                .zip(visible)
                .filter_map(|(ty, visible)| visible.then_some(ty))
                .collect();
            let note = Note::Call(number, instance, self.checker.checked[number].polarity);
            return Ok(self.drafts.noted(Op::Unit, &[], note));
        }
        // At a composite type, the definition's patterns complete to other trees.
        let copy = self.new_copy(CopyId::ROOT, target, &instance);
        self.find_copies(body, copy)?;
        self.term(body, copy)
    }
}

impl Diagnostic {
    fn splice_in_recursion(span: Span, place: &str) -> Diagnostic {
        Diagnostic::new(span, format!("a recursive function cannot hold a splice, and {place}"))
            .help("give the function a parameter, and pass the splice for that")
    }

    /// For a term that exceeds a macro's `limit` on its `part`.
    pub fn too_much_for_rustc(span: Span, part: &str, limit: usize, unit: &str) -> Diagnostic {
        Diagnostic::new(
            span,
            format!("this {part} is too large for a macro: the limit is {limit} {unit}"),
        )
        .help("parse it at run time, as a `DynTerm`, which has far higher limits")
    }
}
