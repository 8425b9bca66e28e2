//! The typing rules of matches and patterns.

use super::term::{Expected, Reason};
use super::{Binding, Checker, Target};
use crate::front::diagnostics::{BAR_IN_ARM, Diagnostic, Outcome};
use crate::front::stack::deeper;
use crate::front::surface::{Arm, ArmsId, MatchKind, Pattern, PatternId, Term, TermId, Written};
use crate::syntax::{Calculus, Name, Op, Polarity, Shape, Side, is_capitalized};
use crate::typing::TypeId;
use rustc_hash::FxHashSet;
use std::ops::Bound;

/// The names that a pattern binds, each with the pattern that is that name.
type Bindings = Vec<(Name, PatternId, Binding)>;

/// The term being matched, if a mismatch with the pattern is its fault.
pub type Scrutinee = Option<(MatchKind, TermId)>;

impl Checker<'_> {
    pub(super) fn elimination(
        &mut self,
        form: MatchKind,
        scrutinee: TermId,
        arms: ArmsId,
        expected: Expected,
    ) -> Outcome {
        if let Some((name, body)) = self.surface.plain_let(form, arms) {
            return self.polymorphic_let(scrutinee, arms, name, body, expected);
        }
        let ty = if form == MatchKind::Bind {
            let computation = self.infer_eliminated(scrutinee, Polarity::Negative)?;
            self.refine(computation, Shape::Comp(())).map_or_else(
                || {
                    self.cannot_eliminate(Op::Bind, scrutinee, computation);
                    self.types.error()
                },
                |[result, _]| result,
            )
        } else {
            self.infer_eliminated(scrutinee, Polarity::Positive)?
        };
        self.arms(arms, ty, Some((form, scrutinee)), expected)
    }

    /// A `let rec` whose first parameter has a recursive type waits for a constructor there, and so keeps its
    /// name in normal forms, even if it never calls itself.
    fn keep_name_of(&mut self, definition: TermId, ty: TypeId) {
        let Term::Recursive(name, mut body) = self.surface[definition] else { return };
        while let Term::Typed(inner, _) = self.surface[body] {
            body = inner;
        }
        if let (Term::Lambda(_), Some(Shape::Fun(first, _))) =
            (&self.surface[body], self.types.shape(ty))
            && let Some(Shape::Rec(..)) = self.types.shape(first)
        {
            self.recursive.insert(name, true);
        }
    }

    fn polymorphic_let(
        &mut self,
        definition: TermId,
        arms: ArmsId,
        name: PatternId,
        body: TermId,
        expected: Expected,
    ) -> Outcome {
        let pattern = self.surface[arms].arms[0].pattern;
        let mut bindings = Bindings::new();
        let is_polymorphic = self.may_generalize(definition);
        self.types.depth.0 += u32::from(is_polymorphic);
        let ty = self.types.unknown();
        self.pattern(pattern, ty, None, &mut bindings)?;
        let reason = match self.surface[pattern] {
            Pattern::Typed(_, written) => Reason::Annotation(written),
            _ => Reason::Eliminated,
        };
        self.term(definition, Polarity::Positive, Expected { ty, reason })?;
        self.types.depth.0 -= u32::from(is_polymorphic);
        self.keep_name_of(definition, ty);
        self.generalize(Target::Pattern(name), ty);
        self.body(bindings, Arm::unguarded(pattern, Some(body)), expected)
    }

    pub(super) fn arms(
        &mut self,
        id: ArmsId,
        mut ty: TypeId,
        scrutinee: Scrutinee,
        mut expected: Expected,
    ) -> Outcome {
        let surface = self.surface;
        let arms = &surface[id].arms;
        if surface[id].written == Written::Empty && self.refine(ty, Shape::Void).is_none() {
            self.missing_arm(id, "_");
            return Ok(());
        }
        let (mut all_bindings, ranges) = (Vec::new(), self.unsettled.ranges.len());
        let mut patterns_agree = !self.types.is_error(ty);
        for (number, arm) in arms.iter().enumerate() {
            let mut bindings = Bindings::new();
            let errors = self.errors.len();
            if !self.pattern(arm.pattern, ty, scrutinee.filter(|_| number == 0), &mut bindings)? {
                (ty, patterns_agree) = (self.types.error(), false);
                if number > 0 && self.errors.len() > errors {
                    self.suspect_swallowing(id);
                }
            }
            all_bindings.push(bindings);
        }
        let capitalized = all_bindings.iter().flatten().filter(|(name, ..)| is_capitalized(name));
        let capitalized: Vec<_> = capitalized
            .map(|(name, pattern, binding)| (name.clone(), *pattern, binding.ty))
            .collect();
        patterns_agree &= !self.reject_misspelt_constructor(id, &capitalized);
        let must_wait = patterns_agree && self.unsettled.ranges.len() > ranges;
        self.unsettled.matches.extend(must_wait.then_some((id, ty)));
        let coverage =
            if patterns_agree && !must_wait { self.coverage(id, ty)? } else { Default::default() };
        let swallowed = self.report_unreachable(id, &coverage.unreachable);
        let follows_first = self.types.shape(expected.ty).is_none()
            || matches!(expected.reason, Reason::None | Reason::Eliminated);
        for (arm, bindings) in arms.iter().zip(all_bindings).take(swallowed) {
            self.body(bindings, *arm, expected)?;
            if follows_first
                && !matches!(expected.reason, Reason::EarlierArm(_) if arm.pattern != arms[0].pattern)
            {
                expected.reason = arm.body.map_or(expected.reason, Reason::EarlierArm);
            }
        }
        if let Some(pattern) = coverage.missing.filter(|_| !self.robbed.contains(&id)) {
            self.missing_arm(id, &pattern);
        }
        Ok(())
    }

    /// The coverage of a match on integers, now that their types are settled.
    pub(super) fn cover_integers(&mut self, id: ArmsId, ty: TypeId) -> Outcome {
        let coverage = self.coverage(id, ty)?;
        self.report_unreachable(id, &coverage.unreachable);
        coverage.missing.iter().for_each(|pattern| self.missing_arm(id, pattern));
        Ok(())
    }

    /// `p | q`, whose two sides must bind the same names at the same types.
    fn alternatives(
        &mut self,
        [first, second]: [PatternId; 2],
        ty: TypeId,
        bindings: &mut Bindings,
    ) -> Outcome<bool> {
        let (known, mut others) = (bindings.len(), Bindings::new());
        let fits = self.pattern(first, ty, None, bindings)?
            & self.pattern(second, ty, None, &mut others)?;
        let mut unmatched = bindings[known..].to_vec();
        let mut lonely = Vec::new();
        for (name, pattern, binding) in others {
            let Some(at) = unmatched.iter().position(|(other, ..)| *other == name) else {
                lonely.push((name.clone(), pattern));
                bindings.push((name, pattern, binding));
                continue;
            };
            let (_, original, earlier) = unmatched.swap_remove(at);
            self.same_names.insert(pattern, original);
            if self.types.unify(earlier.ty, binding.ty).is_err() {
                let [wanted, got] = self.show([earlier.ty, binding.ty]);
                self.report(Diagnostic::new(
                    self.surface.span(pattern),
                    format!(
                        "`{name}` has type `{got}` here, but `{wanted}` in the other alternative"
                    ),
                ));
            }
        }
        lonely.extend(unmatched.into_iter().map(|(name, pattern, _)| (name, pattern)));
        for (name, pattern) in lonely.iter().take(usize::from(fits)) {
            let error = Diagnostic::new(
                self.surface.span(*pattern),
                format!("`{name}` is not bound in every alternative"),
            );
            self.report(if [first, second].contains(pattern) {
                error.help(BAR_IN_ARM)
            } else {
                error
            });
        }
        Ok(fits && lonely.is_empty())
    }

    fn body(
        &mut self,
        bindings: Bindings,
        Arm { guard, body, .. }: Arm,
        expected: Expected,
    ) -> Outcome {
        let outside = self.bound.len();
        self.bind_all(bindings, "this pattern");
        if let Some(guard) = guard {
            let ty = self.types.boolean();
            self.term(guard, Polarity::Positive, Expected { ty, reason: Reason::None })?;
        }
        body.map_or(Ok(()), |body| self.term(body, Polarity::Negative, expected))?;
        self.unbind_to(outside);
        Ok(())
    }

    pub(super) fn bind_all(&mut self, bindings: Bindings, place: &str) {
        let mut seen = FxHashSet::default();
        let several = bindings.len() > 1;
        for (name, pattern, mut binding) in bindings {
            if several && !seen.insert(name.clone()) {
                let message = format!("`{name}` is bound twice in {place}");
                self.report(
                    Diagnostic::new(self.surface.span(pattern), message).help("rename one of them"),
                );
                binding.ty = self.types.error();
            }
            self.bind(name, binding);
        }
    }

    /// Returns whether the pattern fits `ty`.
    pub(super) fn pattern(
        &mut self,
        pattern: PatternId,
        ty: TypeId,
        scrutinee: Scrutinee,
        bindings: &mut Bindings,
    ) -> Outcome<bool> {
        let surface = self.surface;
        let former = match &surface[pattern] {
            Pattern::Wildcard => return Ok(true),
            Pattern::Name(name) => {
                let binding =
                    Binding { target: Target::Pattern(pattern), ty, polarity: Polarity::Positive };
                bindings.push((name.clone(), pattern, binding));
                return Ok(true);
            }
            Pattern::Typed(inner, written) => {
                let written = self.annotation(*written, Polarity::Positive, ty)?;
                let clash = self.types.unify(ty, written).err();
                if clash.is_some() {
                    self.pattern_mismatch(pattern, written, ty, scrutinee);
                }
                let fits = deeper(surface.span(pattern), || {
                    self.pattern(*inner, written, None, bindings)
                })?;
                return Ok(fits && clash.is_none() && !self.types.is_error(written));
            }
            Pattern::Folded(_, inner) => {
                // The annotation around it has given it its type.
                let unrolled = self.types.unroll(ty, true).unwrap_or(ty);
                return deeper(surface.span(pattern), || {
                    self.pattern(*inner, unrolled, None, bindings)
                });
            }
            Pattern::Skip(count, inner) => {
                let payload = (0..*count)
                    .try_fold(ty, |sum, _| Some(self.refine(sum, Shape::Sum((), ()))?[1]));
                let Some(payload) = payload else {
                    let sum = Shape::Sum(self.types.unknown(), self.types.unknown());
                    let (wanted, error) = (self.types.known(sum), self.types.error());
                    self.pattern_mismatch(pattern, wanted, ty, scrutinee);
                    return self.pattern(*inner, error, None, bindings).map(|_| false);
                };
                let fits = deeper(surface.span(pattern), || {
                    self.pattern(*inner, payload, None, bindings)
                })?;
                return Ok(fits && !self.types.is_error(ty));
            }
            &Pattern::Either(first, second) => {
                return deeper(surface.span(pattern), || {
                    self.alternatives([first, second], ty, bindings)
                });
            }
            &Pattern::Range(low, high) => {
                self.unsettled.ranges.push(pattern);
                let high = if let Bound::Included(high) | Bound::Excluded(high) = high {
                    Some(high)
                } else {
                    None
                };
                for bound in low.into_iter().chain(high.filter(|&high| Some(high) != low)) {
                    let wanted = self.literal(bound);
                    if self.types.unify(ty, wanted).is_err() {
                        self.pattern_mismatch(pattern, wanted, ty, scrutinee);
                        return Ok(false);
                    }
                }
                return Ok(!self.types.is_error(ty));
            }
            Pattern::Absurd => Shape::Void,
            Pattern::Unit => Shape::Unit,
            Pattern::Pair(..) => Shape::Prod((), ()),
            Pattern::Inject(..) => Shape::Sum((), ()),
            Pattern::Thunk(_) => Shape::Thunk(()),
        };
        let parts = self.refine(ty, former.clone());
        let fits = parts.is_some() && !self.types.is_error(ty);
        let [first, second] = parts.unwrap_or_else(|| {
            let wanted = former.map(|()| self.types.unknown());
            let wanted = self.types.known(wanted);
            self.pattern_mismatch(pattern, wanted, ty, scrutinee);
            [self.types.error(); 2]
        });
        let parts_fit = deeper(surface.span(pattern), || match surface[pattern] {
            Pattern::Pair(left, right) => Ok(self.pattern(left, first, None, bindings)?
                & self.pattern(right, second, None, bindings)?),
            Pattern::Inject(Side::Left, payload) => self.pattern(payload, first, None, bindings),
            Pattern::Inject(Side::Right, payload) => self.pattern(payload, second, None, bindings),
            Pattern::Thunk(inner) => self.thunk_pattern(pattern, inner, first, bindings),
            _ => Ok(true),
        })?;
        Ok(fits && parts_fit)
    }

    fn thunk_pattern(
        &mut self,
        whole: PatternId,
        mut inner: PatternId,
        ty: TypeId,
        bindings: &mut Bindings,
    ) -> Outcome<bool> {
        let surface = self.surface;
        if surface.calculus != Calculus::Polarized {
            self.report(surface.foreign(
                surface.span(whole),
                "the pattern `thunk`",
                &[Calculus::Polarized],
            ));
        }
        while let Pattern::Typed(rest, written) = surface[inner] {
            let written = self.written_type(written, Polarity::Negative)?;
            if self.types.unify(ty, written).is_err() {
                self.pattern_mismatch(inner, written, ty, None);
            }
            inner = rest;
        }
        let known = bindings.len();
        let is_name = matches!(surface[inner], Pattern::Name(_) | Pattern::Wildcard);
        if !is_name {
            let error = Diagnostic::new(
                surface.span(inner),
                "a thunk holds a computation, which cannot be matched",
            );
            self.report(error.help("give it a name: `thunk f`"));
        }
        let ty = if is_name { ty } else { self.types.error() };
        self.pattern(inner, ty, None, bindings)?;
        if is_name {
            bindings[known..]
                .iter_mut()
                .for_each(|(.., binding)| binding.polarity = Polarity::Negative);
        }
        Ok(is_name)
    }
}
