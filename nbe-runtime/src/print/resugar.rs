//! Finding the constructors, flat matches, Booleans and `let`s in a core term.
//!
//! The core has only `inl`, `inr` and pairs, so `case s of Dot => t | Line x y => u | Ring m => v` is
//! a `case` inside a `case`, with `fst p` and `snd p` for `x` and `y`. This pass joins such matches
//! into one pattern tree, as the polarized calculus has them, and tags the nodes that have a better
//! spelling. It does so only where that spelling parses back to the same term.

use super::lets::{fixed_from, is_let};
use crate::syntax::{Calculus, Data, Expr, Hint, Judgement, Op, Piece, Pos, Scoped};
use crate::syntax::{Side, Slot, Slots, expand, is_capitalized};
use crate::typing::Annotated;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// The core as it is.
    Plain,
    /// Only data types are spelled in their own way.
    Constructors,
    /// With `true`, `false` and `if` too, but with one `λ` for each variable and with nested pairs.
    Unabridged,
    /// As people write, wherever that parses back to the same term.
    Pretty,
    /// Like `Pretty`, but every `case` on a data type is flat and no field is a `fst` or a `snd`. The
    /// text then parses to the same function, though not always to the same term.
    Flat,
    /// Like `Pretty`, but a redex is a `let` only if it was written as one.
    Faithful,
}

#[derive(Clone, Default)]
pub enum Tag {
    #[default]
    None,
    Bool,
    Data(Arc<Data>),
    /// With the type to write, if any.
    Let(Option<Box<str>>),
    /// The arms below this split stand in braces: the `inr`s that their bodies begin with are
    /// outside it.
    Group,
}

pub struct Resugared {
    pub expr: Expr,
    /// For each word, its tag and the word that it came from.
    pub words: Vec<(Tag, Pos)>,
}

/// What a variable of a match stands for.
#[derive(Clone)]
enum Role {
    Plain,
    Unit,
    /// The constructors from this one on.
    Rest(Arc<Data>, usize),
    /// So many components, and whether the last is only padding.
    Fields(usize, bool),
}

impl Role {
    fn rest(data: &Arc<Data>, number: usize) -> Role {
        if number + 1 == data.constructors.len() {
            Role::payload(data, number)
        } else {
            Role::Rest(data.clone(), number)
        }
    }

    fn payload(data: &Data, number: usize) -> Role {
        match data.width(number) {
            0 => Role::Unit,
            width => Role::fields(width, width > data.constructors[number].fields),
        }
    }

    fn fields(count: usize, is_padded: bool) -> Role {
        match (count, is_padded) {
            (1, true) => Role::Unit,
            (1, false) => Role::Plain,
            _ => Role::Fields(count, is_padded),
        }
    }

    fn wants_splitting(&self) -> bool {
        matches!(self, Role::Rest(..) | Role::Fields(..))
    }
}

/// The part of a pattern tree that is still to be written.
#[derive(Clone, Default)]
struct Tree {
    /// The binders to match, the next one last.
    waiting: Vec<(Pos, Role)>,
    /// The `inr`s that were passed on the way, and that each body gets back.
    hoisted: Option<(usize, Arc<Data>)>,
}

enum Task {
    Term(Pos),
    /// The function of an application, where a `let` would need parentheses.
    Head(Pos),
    Split(Pos, Role, Tree),
    /// Ends in the term at this position.
    Tree(Tree, Pos),
    /// A pattern for the value at this position that names one field, and then that name.
    Field(Pos, usize),
}

struct Resugar<'a> {
    calculus: Calculus,
    annotated: &'a Annotated,
    term: &'a Scoped,
    style: Style,
    context: u32,
    slots: Slots,
    uses: FxHashMap<Pos, Vec<Pos>>,
    /// The projections that stand for a field.
    fields: FxHashMap<Pos, Slot>,
    fixed: Vec<Pos>,
    words: Vec<(Tag, Pos)>,
}

pub fn resugar(judgement: &Judgement, annotated: &Annotated, style: Style) -> Resugared {
    let term = &annotated.term;
    let (mut uses, mut context): (FxHashMap<Pos, Vec<Pos>>, u32) = Default::default();
    for pos in term.positions().filter(|&pos| term.op(pos).is_variable()) {
        match term.binder(pos) {
            Ok(binder) => uses.entry(binder).or_default().push(pos),
            Err(index) => context = context.max(index.get() + 1),
        }
    }
    let fixed = fixed_from(term, |binder| uses.get(&binder).map_or(0, Vec::len));
    let slots = Slots(context + term.words().len() as u32);
    let (calculus, fields, words) = (judgement.calculus, FxHashMap::default(), Vec::new());
    let mut pass =
        Resugar { calculus, annotated, term, style, context, slots, uses, fields, fixed, words };
    let expr =
        expand(crate::syntax::Level(context), Task::Term(Pos::ROOT), |task, out| match task {
            Task::Term(pos) => pass.node(pos, false, out),
            Task::Head(pos) => pass.node(pos, true, out),
            Task::Split(arms, role, tree) => pass.split(arms, role, tree, out),
            Task::Tree(tree, body) => pass.tree(tree, body, out),
            Task::Field(whole, number) => pass.field_pattern(whole, number, out),
        });
    Resugared { expr, words: pass.words }
}

type Out = Vec<Piece<Task>>;

impl Resugar<'_> {
    /// A template's own words come before its parts, so the tags are in the order of the words.
    fn write(&mut self, piece: Piece<Task>, tag: Tag, origin: Pos, out: &mut Out) {
        self.words.push((tag, origin));
        out.push(piece);
    }

    fn tag(&self, pos: Pos) -> Tag {
        let ty = self.annotated.ty(pos);
        match ty.data() {
            Some(data) => Tag::Data(data.clone()),
            None if ty.is_bool() && self.style != Style::Constructors => Tag::Bool,
            None => Tag::None,
        }
    }

    fn role(&self, pos: Pos) -> Role {
        self.annotated.ty(pos).data().map_or(Role::Plain, |data| Role::rest(data, 0))
    }

    /// The occurrences of a variable within a subterm.
    fn uses_in(&self, binder: Pos, subterm: Pos) -> &[Pos] {
        let all = self.uses.get(&binder).map_or(&[][..], Vec::as_slice);
        &all[all.partition_point(|&pos| pos < subterm)
            ..all.partition_point(|&pos| pos < self.term.end(subterm))]
    }

    fn binder(&mut self, pos: Pos, hint: Option<Hint>, out: &mut Out) {
        // A capital would be read as a constructor.
        let hint = match hint {
            Some(Hint::Variable(name))
                if is_capitalized(&name) && self.style == Style::Constructors =>
            {
                Hint::named(name.to_lowercase())
            }
            hint => hint,
        };
        self.write(
            Piece::Binder(self.term.op(pos), Slot(self.context + pos.0), hint),
            Tag::None,
            pos,
            out,
        );
    }

    fn node(&mut self, pos: Pos, is_head: bool, out: &mut Out) {
        let (term, op) = (self.term, self.term.op(pos));
        if let Some(&slot) = self.fields.get(&pos) {
            return self.write(Piece::Variable(Op::Var, slot), Tag::None, pos, out);
        }
        match op {
            Op::Var | Op::NegVar => {
                let slot = term
                    .binder(pos)
                    .map_or_else(|index| self.context - 1 - index.get(), |at| self.context + at.0);
                return self.write(Piece::Variable(op, Slot(slot)), Tag::None, pos, out);
            }
            Op::Hyp | Op::NegHyp => self.binder(pos, term.hint(pos), out),
            Op::Fst | Op::Snd
                if self.style == Style::Flat
                    && let Some(field) = self.field_at(pos) =>
            {
                return self.take_field(pos, field, out);
            }
            Op::App if let Some(tag) = self.let_tag(pos, is_head) => {
                let binder = pos.first().first();
                self.write(Piece::Op(Op::App), tag, pos, out);
                self.write(Piece::Op(Op::Abs), Tag::None, pos.first(), out);
                // `let _ = …` would parse to its body alone.
                let hint =
                    term.name(binder).filter(|name| &***name != "_").cloned().map(Hint::Variable);
                let is_unused = !self.uses.contains_key(&binder);
                self.binder(
                    binder,
                    hint.or_else(|| Hint::named("unused").filter(|_| is_unused)),
                    out,
                );
                return out.extend(
                    [binder.first(), term.second(pos)].map(|part| Piece::Later(Task::Term(part))),
                );
            }
            Op::App => {
                self.write(Piece::Op(op), Tag::None, pos, out);
                return out.extend(
                    [Task::Head(pos.first()), Task::Term(term.second(pos))].map(Piece::Later),
                );
            }
            Op::Abs
                if self.calculus == Calculus::Stlc
                    && let role @ Role::Fields(..) = self.role(pos.first())
                    && self
                        .annotated
                        .ty(pos.first())
                        .data()
                        .is_some_and(|data| !data.is_recursive) =>
            {
                self.write(Piece::Op(op), Tag::None, pos, out);
                let tree = Tree { waiting: vec![(pos.first(), role)], hoisted: None };
                return out.push(Piece::Later(Task::Tree(tree, pos.first().first())));
            }
            Op::Match if self.role(pos.first()).wants_splitting() => {
                self.write(Piece::Op(op), Tag::None, pos, out);
                let split = Task::Split(term.second(pos), self.role(pos.first()), Tree::default());
                return out.extend([Task::Term(pos.first()), split].map(Piece::Later));
            }
            Op::Branch2
                if self.calculus != Calculus::Polarized && matches!(self.tag(pos), Tag::Bool) =>
            {
                return self.split(pos, Role::Plain, Tree::default(), out);
            }
            Op::Inl | Op::Inr | Op::Pair | Op::Unit | Op::Branch2 | Op::Split0 | Op::Split2 => {
                self.write(Piece::Op(op), self.tag(pos), pos, out);
            }
            _ => self.write(Piece::Op(op), Tag::None, pos, out),
        }
        out.extend(term.children(pos).map(|child| Piece::Later(Task::Term(child))));
    }

    /// If the projections at `pos` take a field of a data type: the value of that type, and the number
    /// of the field.
    fn field_at(&self, pos: Pos) -> Option<(Pos, usize)> {
        let (term, mut whole) = (self.term, pos.first());
        while self.annotated.ty(whole).data().is_none() && term.op(whole) == Op::Snd {
            whole = whole.first();
        }
        let data = self.annotated.ty(whole).data().filter(|_| self.calculus == Calculus::Stlc)?;
        let is_last = term.op(pos) == Op::Snd;
        let number = (whole.0 - pos.0) as usize - usize::from(!is_last);
        (number < data.constructors[0].fields && is_last == (number + 1 == data.width(0)))
            .then_some((whole, number))
    }

    /// Writes the projections at `pos` as `let W y = whole in y`.
    fn take_field(&mut self, pos: Pos, (whole, number): (Pos, usize), out: &mut Out) {
        self.write(Piece::Op(Op::Match), Tag::None, pos, out);
        out.extend([Task::Term(whole), Task::Field(whole, number)].map(Piece::Later));
    }

    fn field_pattern(&mut self, whole: Pos, number: usize, out: &mut Out) {
        let data = self.annotated.ty(whole).data().expect("it has a field");
        let slots: Vec<_> = (0..data.width(0)).map(|_| self.slots.fresh()).collect();
        self.write_fields(whole, &slots, data.width(0) > data.constructors[0].fields, None, out);
        self.write(Piece::Variable(Op::Var, slots[number]), Tag::None, whole, out);
    }

    fn let_tag(&self, pos: Pos, is_head: bool) -> Option<Tag> {
        const MAX_WRITTEN_TYPE: usize = 200;
        if self.calculus == Calculus::Polarized || !is_let(self.term, pos) {
            return None;
        }
        let (binder, definition) = (pos.first().first(), self.term.second(pos));
        let ty = self.annotated.ty(definition);
        let is_fixed = || {
            self.uses_in(binder, binder).len() < 2
                || self.fixed[definition.at()] <= pos
                || self.is_boolean_form(definition)
        };
        match self.style {
            Style::Faithful => self.term.hint(pos).map(|_| Tag::Let(None)),
            Style::Pretty | Style::Flat if !is_head && is_fixed() => Some(Tag::Let(None)),
            Style::Pretty | Style::Flat if !is_head && ty.size() <= MAX_WRITTEN_TYPE => {
                Some(Tag::Let(Some(ty.to_string().into())))
            }
            _ => None,
        }
    }

    /// Whether the text of a term says that it is a `Bool`: it begins with a `true` or a `false`.
    fn is_boolean_form(&self, mut pos: Pos) -> bool {
        while self.term.op(pos) == Op::Match && self.term.op(self.term.second(pos)) == Op::Branch2 {
            let arms = self.term.second(pos);
            let [left, right] = [arms.first(), self.term.second(arms)].map(Pos::first);
            pos = if matches!(self.term.op(right), Op::Inl | Op::Inr) { right } else { left };
        }
        matches!(self.term.op(pos), Op::Inl | Op::Inr)
            && self.term.op(pos.first()) == Op::Unit
            && self.annotated.ty(pos).is_bool()
    }

    /// Writes the pattern node at `arms`, whose value has `role`.
    fn split(&mut self, arms: Pos, role: Role, tree: Tree, out: &mut Out) {
        let term = self.term;
        let is_inner = matches!(role, Role::Rest(_, 1..));
        let tag = match &role {
            Role::Rest(_, number)
                if tree.hoisted.as_ref().is_some_and(|(count, _)| count == number) =>
            {
                Tag::Group
            }
            _ if is_inner => Tag::None,
            _ => self.tag(arms),
        };
        self.write(Piece::Op(term.op(arms)), tag, arms, out);
        let mut branch = |binders: &[(Pos, Role)], body: Pos| {
            let mut tree = tree.clone();
            tree.waiting.extend(binders.iter().rev().cloned());
            out.push(Piece::Later(Task::Tree(tree, body)));
        };
        match (term.op(arms), role) {
            (Op::Branch2, role) => {
                let roles = match role {
                    Role::Rest(data, number) => {
                        [Role::payload(&data, number), Role::rest(&data, number + 1)]
                    }
                    _ if self.annotated.ty(arms).is_bool() => [Role::Unit, Role::Unit],
                    _ => [Role::Plain, Role::Plain],
                };
                for (binder, role) in term.children(arms).zip(roles) {
                    branch(&[(binder, role)], binder.first());
                }
            }
            (Op::Split2, role) => {
                let rest = if let Role::Fields(count, padded) = role {
                    Role::fields(count - 1, padded)
                } else {
                    Role::Plain
                };
                let (first, second) = (arms.first(), arms.first().first());
                branch(&[(first, Role::Plain), (second, rest)], second.first());
            }
            _ => {}
        }
    }

    fn tree(&mut self, mut tree: Tree, body: Pos, out: &mut Out) {
        let Some((binder, role)) = tree.waiting.pop() else {
            if let Some((count, data)) = tree.hoisted {
                self.write(Piece::Op(Op::Inr), Tag::Data(data), body, out);
                (1..count).for_each(|_| self.write(Piece::Op(Op::Inr), Tag::None, body, out));
            }
            return out.push(Piece::Later(Task::Term(body)));
        };
        let term = self.term;
        let uses = self.uses_in(binder, body).to_vec();
        let is_matched_at = |pos: Pos| term.op(pos) == Op::Match && uses == [pos.first()];
        let is_wanted =
            role.wants_splitting() || tree.waiting.iter().any(|(_, role)| role.wants_splitting());
        if is_wanted && is_matched_at(body) {
            let role = if let Role::Plain = role { self.role(binder) } else { role };
            return self.split(term.second(body), role, tree, out);
        }
        match &role {
            Role::Rest(data, number) if self.calculus == Calculus::Stlc => {
                // η-expansion puts the split of the later constructors inside their `inr`s.
                let count = (number - tree.hoisted.as_ref().map_or(0, |(count, _)| *count)) as u32;
                let inner = Pos(body.0 + count);
                let is_hoisted =
                    (body.0..inner.0).all(|at| term.op(Pos(at)) == Side::Right.injection());
                let gives_data =
                    tree.hoisted.is_some() || self.annotated.ty(body).data() == Some(data);
                if is_hoisted && gives_data && is_matched_at(inner) {
                    tree.hoisted = Some((*number, data.clone()));
                    return self.split(term.second(inner), role, tree, out);
                }
            }
            Role::Fields(count, is_padded)
                if self.calculus == Calculus::Stlc
                    && self.name_fields(binder, &uses, *count, *is_padded, out) =>
            {
                return out.push(Piece::Later(Task::Tree(tree, body)));
            }
            _ => {}
        }
        match role {
            Role::Unit if uses.is_empty() => {
                self.write(Piece::Op(Op::Split0), Tag::None, binder, out)
            }
            Role::Rest(..) | Role::Fields(..) if uses.is_empty() => self.binder(binder, None, out),
            _ => self.binder(binder, term.hint(binder), out),
        }
        out.push(Piece::Later(Task::Tree(tree, body)));
    }

    /// In STLC, writes a variable for each field, if the term only ever projects them.
    fn name_fields(
        &mut self,
        binder: Pos,
        uses: &[Pos],
        count: usize,
        is_padded: bool,
        out: &mut Out,
    ) -> bool {
        let field = |variable: &Pos| {
            let mut outwards = (0..variable.0)
                .rev()
                .map(Pos)
                .map(|pos| (pos, self.term.op(pos)))
                .take(count - 1)
                .enumerate();
            outwards.find_map(|(number, (pos, op))| match op {
                Op::Fst => Some(Some((pos, number))),
                Op::Snd if number + 2 < count => None,
                Op::Snd => Some((!is_padded).then_some((pos, count - 1))),
                _ => Some(None),
            })?
        };
        let Some(projections) = uses.iter().map(field).collect::<Option<Vec<_>>>() else {
            return false;
        };
        let slots: Vec<_> = (0..count).map(|_| self.slots.fresh()).collect();
        self.fields.extend(projections.into_iter().map(|(pos, number)| (pos, slots[number])));
        self.write_fields(binder, &slots, is_padded, self.term.hint(binder), out);
        true
    }

    /// Writes the pattern that binds `slots` to the fields of the value at `binder`.
    fn write_fields(
        &mut self,
        binder: Pos,
        slots: &[Slot],
        is_padded: bool,
        names: Option<Hint>,
        out: &mut Out,
    ) {
        let count = slots.len();
        for (number, &slot) in slots.iter().enumerate() {
            if number + 1 < count {
                let tag = if number == 0 { self.tag(binder) } else { Tag::None };
                self.write(Piece::Op(Op::Split2), tag, binder, out);
            }
            let hint = names.as_ref().and_then(|names| names.field(number));
            let piece = if is_padded && number + 1 == count {
                Piece::Op(Op::Split0)
            } else {
                Piece::Binder(Op::Hyp, slot, hint)
            };
            self.write(piece, Tag::None, binder, out);
        }
    }
}
