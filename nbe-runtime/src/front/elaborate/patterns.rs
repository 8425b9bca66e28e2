//! Nested patterns to the core's pattern trees.
//!
//! STLC and CBPV test only what the top arm asks about. The polarized calculus matches every
//! position, as its type dictates.

use super::Elaborator;
use super::copies::CopyId;
use crate::front::check::Target;
use crate::front::diagnostics::{Outcome, Span};
use crate::front::limits::match_too_large;
use crate::front::matrix::{Matrix, Parts, Position};
use crate::front::stack::deeper;
use crate::front::surface::{ArmsId, MatchKind, Pattern, Term, TermId};
use crate::syntax::{Calculus, DraftId, Family, Hint, Op, Shape, Side, Slot, TypeRef};

struct Place {
    ty: TypeRef,
    /// A term for the value here. The polarized calculus has none above the leaves.
    value: Option<DraftId>,
    /// The binder that this match made for it.
    slot: Option<Slot>,
    parts: Parts,
}

/// One match being elaborated.
struct Match {
    /// The `λ` or elimination.
    term: TermId,
    arms: ArmsId,
    span: Span,
    copy: CopyId,
    /// For a polymorphic `let`, the number of the copy being bound, and whether more follow.
    instance: (usize, bool),
    places: Vec<Place>,
}

impl Match {
    fn add(&mut self, ty: TypeRef) -> Position {
        self.places.push(Place { ty, value: None, slot: None, parts: Parts::Whole });
        Position(self.places.len() - 1)
    }
}

impl Elaborator<'_> {
    fn new_match(&self, term: TermId, arms: ArmsId, copy: CopyId, ty: TypeRef) -> (Match, Matrix) {
        let surface = self.checker.surface;
        let span = surface.span(arms);
        let mut new = Match { term, arms, span, copy, instance: (0, false), places: Vec::new() };
        new.add(ty);
        (new, Matrix::new(surface, arms))
    }

    pub(super) fn lambda(&mut self, term: TermId, arms: ArmsId, copy: CopyId) -> Outcome<DraftId> {
        let ty = self.type_of(term, copy);
        let domain = self.grounds.part(ty, 0);
        let (mut this, matrix) = self.new_match(term, arms, copy, domain);
        let tree = self.tree(&mut this, matrix)?;
        Ok(self.drafts.noted(Op::Abs, &[tree], self.note(domain, this.span)?))
    }

    /// A polymorphic `let` comes here once for each of its copies, with its `number`.
    pub(super) fn elimination(
        &mut self,
        term: TermId,
        copy: CopyId,
        number: usize,
    ) -> Outcome<DraftId> {
        let surface = self.checker.surface;
        let Term::Match(form, scrutinee, arms) = surface[term] else {
            unreachable!("only matches come here")
        };
        let plain = surface.plain_let(form, arms);
        let copies = plain.and_then(|(name, _)| self.copies.of_let.get(&(copy, name)));
        let (own_copy, more) =
            copies.map_or((copy, false), |all| (all[number], number + 1 < all.len()));
        let value = self.term(scrutinee, own_copy)?;
        let mut ty = self.type_of(scrutinee, own_copy);
        if form == MatchKind::Bind {
            ty = self.grounds.part(ty, 0);
        }
        let (mut this, matrix) = self.new_match(term, arms, copy, ty);
        this.instance = (number, more);
        if form == MatchKind::Bind || self.calculus() == Calculus::Polarized {
            let first =
                if form == MatchKind::Bind { value } else { self.drafts.node(Op::Ret, &[value]) };
            let tree = self.tree(&mut this, matrix)?;
            Ok(self.drafts.node(Op::Bind, &[first, tree]))
        } else if matches!(surface[scrutinee], Term::Recursive(name, _) if self.checker.calls_itself(name))
        {
            // A recursive function is a constant, which needs no variable.
            this.places[0].value = Some(value);
            self.decide(&mut this, matrix)
        } else if plain.is_some()
            || (!self.drafts.is_cheap(value) && surface.tests_twice(arms))
            || self.must_run_first(value, &matrix)
        {
            let tree = self.tree(&mut this, matrix)?;
            self.redex(this.span, ty, tree, value)
        } else {
            this.places[0].value = Some(value);
            self.decide(&mut this, matrix)
        }
    }

    /// Whether to name the scrutinee `value` only so that it runs, once and before the arms. A match would
    /// skip it if no arm looks at it, and would run the parts of a tuple in the order of its tests.
    fn must_run_first(&mut self, value: DraftId, matrix: &Matrix) -> bool {
        let is_consumed =
            matrix.rows.first().is_some_and(|row| row.tests_first(self.checker.surface))
                && self.drafts[value].op != Op::Pair;
        let differs =
            self.calculus() == Calculus::Stlc && !is_consumed && !self.drafts.is_value(value);
        self.has_strict_form |= differs;
        differs && self.is_strict
    }

    /// The pattern tree for a value that has no term yet.
    fn tree(&mut self, this: &mut Match, matrix: Matrix) -> Outcome<DraftId> {
        if self.calculus() == Calculus::Polarized {
            return self.complete(this, matrix, &mut vec![Position::ROOT]);
        }
        let slot = self.name(this, Position::ROOT, Op::Var);
        let body = self.decide(this, matrix)?;
        Ok(self.drafts.with_slot(Op::Hyp, slot, &[body]))
    }

    /// `(λ tree) argument`
    pub(super) fn redex(
        &mut self,
        span: Span,
        ty: TypeRef,
        tree: DraftId,
        argument: DraftId,
    ) -> Outcome<DraftId> {
        let function = self.drafts.noted(Op::Abs, &[tree], self.note(ty, span)?);
        let redex = self.drafts.node(Op::App, &[function, argument]);
        Ok(self.drafts.hinted(redex, Some(Hint::Let)))
    }

    /// Makes a variable for `position`.
    fn name(&mut self, this: &mut Match, position: Position, op: Op) -> Slot {
        let (slot, place) = (self.drafts.slot(None), &mut this.places[position.0]);
        (place.slot, place.value) = (Some(slot), Some(self.drafts.with_slot(op, slot, &[])));
        slot
    }

    fn add_parts(&self, this: &mut Match, position: Position) -> [Position; 2] {
        let ty = this.places[position.0].ty;
        [0, 1].map(|n| this.add(self.grounds.part(ty, n)))
    }

    /// Runs `work` with `position` known to have these parts.
    fn assuming<T>(
        this: &mut Match,
        position: Position,
        parts: Parts,
        work: impl FnOnce(&mut Match) -> T,
    ) -> T {
        this.places[position.0].parts = parts;
        let result = work(this);
        this.places[position.0].parts = Parts::Whole;
        result
    }

    fn branch2(
        &mut self,
        this: &mut Match,
        matrix: Matrix,
        position: Position,
        mut branch: impl FnMut(&mut Self, &mut Match, Matrix, Position) -> Outcome<DraftId>,
    ) -> Outcome<DraftId> {
        let payloads = self.add_parts(this, position);
        let [left, right] =
            matrix.split_sum(self.checker.surface, position, payloads, &mut self.match_work);
        self.check_size(self.match_work.max(self.drafts.count()), this.span)?;
        let mut arm = |side: Side, matrix| {
            let payload = payloads[side as usize];
            Self::assuming(this, position, Parts::Inject(side, payload), |this| {
                branch(self, this, matrix, payload)
            })
        };
        let arms = [arm(Side::Left, left)?, arm(Side::Right, right)?];
        let tree = self.drafts.node(Op::Branch2, &arms);
        Ok(self.drafts.hinted(tree, self.grounds.hint(this.places[position.0].ty)))
    }

    fn branch0(&mut self, this: &Match) -> Outcome<DraftId> {
        let mut result = self.type_of(this.term, this.copy);
        if let Term::Lambda(_) = self.checker.surface[this.term] {
            result = self.grounds.part(result, 1);
        }
        Ok(self.drafts.noted(Op::Branch0, &[], self.note(result, this.span)?))
    }

    /// STLC and CBPV: a term that tells the arms apart.
    fn decide(&mut self, this: &mut Match, mut matrix: Matrix) -> Outcome<DraftId> {
        let Some((position, pattern)) =
            matrix.next_test(self.checker.surface, &mut self.match_work)
        else {
            return self.leaf(this, matrix);
        };
        self.check_work(this)?;
        let scrutinee = this.places[position.0].value.expect("a tested position has a term");
        deeper(this.span, || {
            let tree = match self.checker.surface[pattern] {
                Pattern::Pair(..) if self.calculus() == Calculus::Stlc => {
                    let names = self.checker.surface.field_names.get(&pattern);
                    if let Some((slot, names)) = this.places[position.0].slot.zip(names) {
                        self.drafts.suggest(slot, names.clone());
                    }
                    return self.project(this, matrix, position, scrutinee);
                }
                Pattern::Pair(..) => {
                    let parts = self.add_parts(this, position);
                    let slots = parts.map(|part| self.name(this, part, Op::Var));
                    let body = self.decide_pair(this, matrix, position, parts)?;
                    let inner = self.drafts.with_slot(Op::Hyp, slots[1], &[body]);
                    let outer = self.drafts.with_slot(Op::Hyp, slots[0], &[inner]);
                    self.drafts.node(Op::Split2, &[outer])
                }
                Pattern::Inject(..) | Pattern::Skip(..) => {
                    self.branch2(this, matrix, position, |elaborator, this, matrix, payload| {
                        let slot = elaborator.name(this, payload, Op::Var);
                        let body = elaborator.decide(this, matrix)?;
                        Ok(elaborator.drafts.with_slot(Op::Hyp, slot, &[body]))
                    })?
                }
                Pattern::Folded(family, _) => return self.unfold(this, matrix, position, family),
                Pattern::Range(..) => {
                    return self.decide_integer(this, matrix, position, scrutinee);
                }
                _ => self.branch0(this)?,
            };
            Ok(self.drafts.node(Op::Match, &[scrutinee, tree]))
        })
    }

    /// Goes on with the unrolled value at `position`.
    fn unfold(
        &mut self,
        this: &mut Match,
        mut matrix: Matrix,
        position: Position,
        family: Family,
    ) -> Outcome<DraftId> {
        let Place { ty, value, .. } = this.places[position.0];
        let value = value.expect("a tested position has a term");
        // A name for this position, or for one around it, would use the term again.
        let is_used_again = family.data().constructors.len() == 1
            || matrix
                .rows
                .iter()
                .flat_map(|row| &row.bindings)
                .any(|(bound, _)| bound.0 <= position.0);
        if is_used_again && !self.drafts.is_cheap(value) {
            return self.decide_named(this, matrix, position, value);
        }
        let unrolled = self.grounds.unroll(ty, true).expect("the pattern matches a recursive type");
        let (inside, node) = (this.add(unrolled), self.drafts.inert(Op::Unfold(family), &[value]));
        self.drafts.set_note(node, self.note(unrolled, this.span)?);
        this.places[inside.0].value = Some(node);
        matrix.split_fold(self.checker.surface, position, inside);
        self.decide(this, matrix)
    }

    /// Goes on inside a `let` that names `value`, which is at `position`.
    fn decide_named(
        &mut self,
        this: &mut Match,
        matrix: Matrix,
        position: Position,
        value: DraftId,
    ) -> Outcome<DraftId> {
        let slot = self.name(this, position, Op::Var);
        let body = self.decide(this, matrix)?;
        let place = &mut this.places[position.0];
        (place.slot, place.value) = (None, Some(value));
        let tree = self.drafts.with_slot(Op::Hyp, slot, &[body]);
        self.redex(this.span, this.places[position.0].ty, tree, value)
    }

    /// The matrix gives up splitting once it has done too much work, and is then of no use.
    fn check_work(&self, this: &Match) -> Outcome {
        if self.match_work > self.checker.surface.allowed_match_work() {
            Err(match_too_large(this.span))
        } else {
            Ok(())
        }
    }

    fn decide_integer(
        &mut self,
        this: &mut Match,
        matrix: Matrix,
        position: Position,
        value: DraftId,
    ) -> Outcome<DraftId> {
        let ty = self.grounds[this.places[position.0].ty]
            .as_integer()
            .expect("a range matches an integer");
        let parts = matrix.split_integers(
            self.checker.surface,
            position,
            (ty, &self.checker.numbers),
            &mut self.match_work,
        );
        self.check_work(this)?;
        let mut arms = parts
            .into_iter()
            .map(|(runs, matrix)| Ok((runs, self.decide(this, matrix)?)))
            .collect::<Outcome<Vec<_>>>()?;
        let (_, last) = arms.pop().expect("a type has an integer");
        Ok(arms.into_iter().rfold(last, |rest, (runs, body)| {
            let test = self.is_within(value, &runs);
            self.choose(test, [body, rest])
        }))
    }

    fn decide_pair(
        &mut self,
        this: &mut Match,
        mut matrix: Matrix,
        position: Position,
        parts: [Position; 2],
    ) -> Outcome<DraftId> {
        matrix.split_pair(self.checker.surface, position, parts);
        Self::assuming(this, position, Parts::Pair(parts[0], parts[1]), |this| {
            self.decide(this, matrix)
        })
    }

    /// STLC takes a pair apart by projections. A `let` keeps them from repeating work.
    fn project(
        &mut self,
        this: &mut Match,
        matrix: Matrix,
        position: Position,
        pair: DraftId,
    ) -> Outcome<DraftId> {
        let values = match self.drafts[pair].children {
            written if self.drafts[pair].op == Op::Pair => written,
            _ if self.drafts.is_cheap(pair) => {
                [Op::Fst, Op::Snd].map(|op| Some(self.drafts.inert(op, &[pair])))
            }
            _ => return self.decide_named(this, matrix, position, pair),
        };
        let parts = self.add_parts(this, position);
        for (part, value) in parts.into_iter().zip(values) {
            this.places[part.0].value = value;
        }
        self.decide_pair(this, matrix, position, parts)
    }

    /// The polarized calculus: the maximal tree for the positions in `todo`, the last one first.
    fn complete(
        &mut self,
        this: &mut Match,
        mut matrix: Matrix,
        todo: &mut Vec<Position>,
    ) -> Outcome<DraftId> {
        let Some(position) = todo.pop() else { return self.leaf(this, matrix) };
        let ty = this.places[position.0].ty;
        self.check_size(self.drafts.count(), this.span)?;
        let tree = deeper(this.span, || match self.grounds[ty] {
            Shape::Void => self.branch0(this),
            Shape::Sum(..) => {
                self.branch2(this, matrix, position, |elaborator, this, matrix, payload| {
                    todo.push(payload);
                    let tree = elaborator.complete(this, matrix, todo);
                    todo.pop();
                    tree
                })
            }
            Shape::Prod(..) => {
                let parts @ [first, second] = self.add_parts(this, position);
                matrix.split_pair(self.checker.surface, position, parts);
                todo.extend([second, first]);
                let rest = Self::assuming(this, position, Parts::Pair(first, second), |this| {
                    self.complete(this, matrix, todo)
                })?;
                todo.truncate(todo.len() - 2);
                Ok(self.drafts.node(Op::Split2, &[rest]))
            }
            Shape::Unit => {
                this.places[position.0].value = Some(self.drafts.inert(Op::Unit, &[]));
                let rest = self.complete(this, matrix, todo)?;
                Ok(self.drafts.node(Op::Split0, &[rest]))
            }
            ref leaf => {
                let (binder, variable) = match leaf {
                    Shape::Thunk(_) => (Op::NegHyp, Op::NegVar),
                    _ => (Op::Hyp, self.require_atom(ty, this.span)?),
                };
                let slot = self.name(this, position, variable);
                let rest = self.complete(this, matrix, todo)?;
                Ok(self.drafts.with_slot(binder, slot, &[rest]))
            }
        });
        todo.push(position);
        tree
    }

    /// The top arm has matched: gives its names their values, and elaborates its body.
    fn leaf(&mut self, this: &mut Match, mut matrix: Matrix) -> Outcome<DraftId> {
        let surface = self.checker.surface;
        let row = matrix.rows.first().expect("the arms cover every case");
        let mut lets = Vec::new();
        for &(position, pattern) in &row.bindings {
            let Place { ty, mut slot, value, .. } = this.places[position.0];
            let (name, mut value) = match surface[pattern] {
                Pattern::Thunk(inner) => {
                    (surface.bare(inner), value.expect("a thunk has a variable"))
                }
                _ => (pattern, self.rebuild(this, position)?),
            };
            if !self.drafts.is_cheap(value) {
                let fresh = *slot.insert(self.drafts.slot(None));
                lets.push((fresh, ty, value));
                value = self.drafts.with_slot(Op::Var, fresh, &[]);
            }
            if let (Some(slot), Pattern::Name(text)) = (slot, &surface[name]) {
                self.drafts.suggest(slot, Hint::Variable(text.clone()));
            }
            let name = std::iter::successors(Some(name), |name| {
                self.checker.same_names.get(name).copied()
            })
            .last()
            .unwrap_or(name);
            self.values.insert((Target::Pattern(name), this.instance.0), value);
        }
        let mut body = match (this.instance, surface[this.arms].arms[row.arm].body) {
            ((number, true), _) => {
                deeper(this.span, || self.elimination(this.term, this.copy, number + 1))?
            }
            (_, body) => self.term(body.expect("an absurd arm never matches"), this.copy)?,
        };
        if let Some(guard) = row.guard {
            let test = self.term(guard, this.copy)?;
            matrix.rows.remove(0);
            let otherwise = deeper(this.span, || self.decide(this, matrix))?;
            body = self.choose(test, [body, otherwise]);
            self.check_size(self.drafts.count(), this.span)?;
        }
        for (slot, ty, value) in lets.into_iter().rev() {
            let tree = self.drafts.with_slot(Op::Hyp, slot, &[body]);
            body = self.redex(this.span, ty, tree, value)?;
        }
        Ok(body)
    }

    /// The value at `position`, from its parts wherever using it whole would split it again.
    fn rebuild(&mut self, this: &Match, position: Position) -> Outcome<DraftId> {
        let Place { ty, value, parts, .. } = this.places[position.0];
        let is_variable = value.is_some_and(|value| self.drafts[value].op == Op::Var);
        deeper(this.span, || match (parts, value) {
            (_, Some(value)) if self.drafts[value].op == Op::NegVar => {
                Ok(self.drafts.inert(Op::Thunk, &[value]))
            }
            (_, Some(value)) if is_variable && self.calculus() == Calculus::Cbpv => Ok(value),
            (Parts::Inject(side, payload), _) => {
                let payload = self.rebuild(this, payload)?;
                let injection = self.drafts.inert(side.injection(), &[payload]);
                let note = self.note(self.grounds.part(ty, side.pick(1, 0)), this.span)?;
                self.drafts.set_note(injection, note);
                Ok(self.drafts.hinted(injection, self.grounds.hint(ty)))
            }
            (Parts::Pair(first, second), _) => {
                let rebuilt = [self.rebuild(this, first)?, self.rebuild(this, second)?];
                let unchanged =
                    rebuilt.map(Some) == [first, second].map(|part| this.places[part.0].value);
                Ok(match value {
                    Some(value) if unchanged && self.drafts.is_cheap(value) => value,
                    _ => self.drafts.inert(Op::Pair, &rebuilt),
                })
            }
            (Parts::Whole | Parts::Within(_) | Parts::Folded(_), value) => {
                Ok(value.expect("an unsplit position has a term"))
            }
        })
    }
}
