//! The wording of type errors.

use super::arms::Scrutinee;
use super::term::{Expected, Reason};
use super::{Checker, Target};
use crate::front::diagnostics::{Diagnostic, Span};
use crate::front::surface::{
    Arm, ArmsId, Hypothesis, MatchKind, Pattern, PatternId, Spanned, Term, TermId, Written,
};
use crate::front::surface::{TypeExpr, TypeExprId};
use crate::primitive::IntType;
use crate::print::{Seen, type_text};
use crate::syntax::{Calculus, Family, Name, Op, Polarity, Shape};
use crate::typing::{Clash, TypeId};

impl Checker<'_> {
    /// Types for one message. An unknown is `_`, or `_1`, `_2`, … if it stands more than once.
    pub(super) fn show_all(&mut self, types: &[TypeId]) -> Vec<String> {
        let mut print = |name: &mut dyn FnMut(TypeId) -> String| -> Vec<String> {
            let mut view = |&ty: &TypeId| match self.types.shape(ty) {
                Some(shape) => Seen::of(shape, self.types.label(ty).as_deref()),
                None if self.types.is_integral(ty) => Seen::text("{integer}"),
                None => Seen::text(&name(self.types.find(ty))),
            };
            types.iter().map(|&ty| type_text(ty, 300, &mut view)).collect()
        };
        let mut unknowns = Vec::new();
        let text = print(&mut |ty| {
            unknowns.push(ty);
            format!("\0{}\0", unknowns.len() - 1)
        });
        // The printer also looks at types that it does not print, so count in what it wrote.
        let shown = |text: &String| -> Vec<TypeId> {
            text.split('\0')
                .skip(1)
                .step_by(2)
                .filter_map(|n| Some(unknowns[n.parse::<usize>().ok()?]))
                .collect()
        };
        let shown: Vec<TypeId> = text.iter().flat_map(shown).collect();
        let mut repeated: Vec<TypeId> = Vec::new();
        for (at, ty) in shown.iter().enumerate() {
            if !repeated.contains(ty) && shown[at + 1..].contains(ty) {
                repeated.push(*ty);
            }
        }
        print(&mut |ty| {
            repeated.iter().position(|r| *r == ty).map_or("_".into(), |n| format!("_{}", n + 1))
        })
    }

    pub(super) fn show<const N: usize>(&mut self, types: [TypeId; N]) -> [String; N] {
        let mut shown = self.show_all(&types).into_iter();
        types.map(|_| shown.next().unwrap_or_default())
    }

    fn quote(&self, node: impl Spanned) -> String {
        self.surface.quote(self.surface.span(node))
    }

    /// `term` as the operand of a prefix.
    fn quote_operand(&self, term: TermId) -> String {
        let text = self.quote(term);
        match self.surface[term] {
            Term::Constant(_) | Term::Pair(..) => text,
            _ if !text.contains(' ') => text,
            _ => format!("({text})"),
        }
    }

    /// The function of `call` with its first `count` arguments.
    fn applied(&self, call: TermId, count: u32) -> Span {
        let Term::App(head, arguments) = &self.surface[call] else {
            unreachable!("a call is an application")
        };
        let Some(last) = count.checked_sub(1) else { return self.surface.span(*head) };
        // An argument's span leaves out its parentheses, so take all that comes before the next.
        let (start, end) =
            (self.surface.span(call).start, self.surface.span(arguments[last as usize]).end);
        let gap = &self.surface.text[end..self.surface.span(arguments[count as usize]).start];
        Span {
            start,
            end: end + gap.rfind(')').filter(|_| !gap.contains("//")).map_or(0, |at| at + 1),
        }
    }

    pub(super) fn mismatch(
        &mut self,
        term: TermId,
        expected: Expected,
        found: TypeId,
        clash: Clash,
    ) {
        if !self.wants_errors() {
            return;
        }
        if let Clash::Infinite(unknown, whole) = clash {
            let blamed =
                if let Reason::Argument { call, .. } = expected.reason { call } else { term };
            let [unknown, whole] = self.show([unknown, whole]);
            let message = format!("a type in `{}` would be infinite", self.quote(blamed));
            let note = format!("`{unknown}` would have to equal `{whole}`, which contains it");
            return self.report(Diagnostic::new(self.surface.span(blamed), message).note(note));
        }
        let (wanted, got, note) = match expected.reason {
            Reason::Argument { call, position, function } => {
                let [wanted, got, function] = self.show([expected.ty, found, function]);
                let callee = self.surface.quote(self.applied(call, position));
                (wanted, got, Some(format!("`{callee}` has type `{function}`")))
            }
            reason => {
                let [wanted, got] = self.show([expected.ty, found]);
                let note = match reason {
                    Reason::Annotation(ty) => Some(match &self.surface[ty] {
                        TypeExpr::Constructed(data, _) if Family::of(data) == Some(Family::list()) => "the elements of a list have one type, and what follows `..` is a list of those".to_owned(),
TypeExpr::Constructed(data, number) => {
                            format!("of this field of `{}`", data.constructors[*number].name)
                        }
                        TypeExpr::Bool if matches!(&*self.quote(ty), "&&" | "||") => {
                            format!("`{}` takes Booleans", self.quote(ty))
                        }
                        _ => format!("of the annotation `{}`", self.quote(ty)),
                    }),
                    Reason::Operand(primitive, Some(first)) => Some(format!(
                        "of the other operand of `{}`, `{}`",
                        primitive.text(),
                        self.quote(first)
                    )),
                    Reason::Operand(primitive, None) => {
                        Some(format!("`{}` takes integers", primitive.text()))
                    }
                    Reason::Premise => {
                        Some("a premise is `t == u` or a term of type `Bool`".to_owned())
                    }
                    Reason::Assertion => Some(
                        "a law is `t == u`, `t != u`, `t ~ u`, `t ~> u` or a term of type `Bool`"
                            .to_owned(),
                    ),
                    Reason::OtherSide(left) => {
                        Some(format!("of the left side, `{}`", self.surface.quote(left)))
                    }
                    Reason::EarlierArm(arm) => {
                        Some(format!("of the earlier branch `{}`", self.quote(arm)))
                    }
                    _ => None,
                };
                (wanted, got, note)
            }
        };
        let error =
            Diagnostic::new(self.surface.span(term), format!("expected `{wanted}`, found `{got}`"));
        let error = note
            .into_iter()
            .fold(error, |error, note| error.note(format!("expected because {note}")));
        let help = match [expected.ty, found].map(|ty| self.types.as_integer(ty)) {
            [Some(target), Some(_)] => Some(format!(
                "integer types do not mix; convert it with `{} as {}`",
                self.quote_operand(term),
                target.name()
            )),
            _ if got == "{integer}" && wanted == "1" => {
                Some("the value of type `1` is `()`".to_owned())
            }
            _ => None,
        };
        self.report_clash(help.into_iter().fold(error, Diagnostic::help), [expected.ty, found]);
    }

    /// Adds why `types` differ, where that does not show.
    pub(super) fn report_clash(&mut self, mut error: Diagnostic, types: [TypeId; 2]) {
        let names = types.map(|ty| self.types.label(ty));
        let has_integers = !self.surface.literals.is_empty()
            || error.footers.iter().any(|(_, text)| text.contains("integer"));
        let is_variable = |name: &Name| !has_integers || IntType::named(name).is_none();
        if let Some(variable) =
            types.into_iter().find_map(|ty| self.types.rigid_in(ty)).filter(is_variable)
        {
            error = error
                .note(format!("`{variable}` is a variable of the signature, so the body must work for every type in its place"))
                .help("if the signature is too general, write the type that is meant, or `_`");
        } else if let [Some(first), Some(second)] = names
            && first.map(|_| ()) != second.map(|_| ())
        {
            error = error.note("data types that are declared apart are different, even if they have the same shape");
        }
        self.report(error);
    }

    pub(super) fn has_wrong_type(&mut self, need: &str, span: Span, ty: TypeId) -> Diagnostic {
        let [ty] = self.show([ty]);
        Diagnostic::new(span, format!("{need}, but `{}` has type `{ty}`", self.surface.quote(span)))
    }

    pub(super) fn not_a_function(&mut self, call: TermId, position: u32, ty: TypeId) {
        if !self.wants_errors() {
            return;
        }
        let mut error =
            self.has_wrong_type("only a function can be applied", self.applied(call, position), ty);
        if let Some(Shape::Comp(_)) = self.types.shape(ty) {
            error = error.help("to use what it returns, write `let f <- … in force f …`");
        }
        self.report_clash(error, [ty; 2]);
    }

    pub(super) fn cannot_eliminate(&mut self, op: Op, operand: TermId, ty: TypeId) {
        if !self.wants_errors() {
            return;
        }
        let pair = if self.surface.calculus == Calculus::Stlc { "_ * _" } else { "_ & _" };
        let need = match op {
            Op::Force => "`force` needs a `Thunk _`".to_owned(),
            Op::Bind => "only a `Comp _` returns a value to bind".to_owned(),
            Op::Fst => format!("`fst` needs a pair `{pair}`"),
            _ => format!("`snd` needs a pair `{pair}`"),
        };
        let error = self.has_wrong_type(&need, self.surface.span(operand), ty);
        self.report_clash(error, [ty; 2]);
    }

    pub(super) fn pattern_mismatch(
        &mut self,
        pattern: PatternId,
        wanted_type: TypeId,
        ty: TypeId,
        scrutinee: Scrutinee,
    ) {
        if !self.wants_errors() {
            return;
        }
        let ([wanted, got], quoted) = (self.show([wanted_type, ty]), self.quote(pattern));
        let need = format!("the pattern `{quoted}` matches `{wanted}`");
        let error = match scrutinee {
            Some((MatchKind::Bind, term)) => {
                let message = format!("{need}, but `{}` returns `{got}`", self.quote(term));
                Diagnostic::new(self.surface.span(term), message)
            }
            Some((form, term)) => {
                let need = match form {
                    MatchKind::If => "`if` needs a `Bool`",
                    MatchKind::Logic(symbol) => &format!("`{symbol}` needs a `Bool`"),
                    MatchKind::Abort => "`abort` needs the empty type `0`",
                    _ => &need,
                };
                self.has_wrong_type(need, self.surface.span(term), ty)
            }
            None => Diagnostic::new(
                self.surface.span(pattern),
                format!("{need}, but the value here has type `{got}`"),
            ),
        };
        self.report_clash(error, [wanted_type, ty]);
    }

    pub(super) fn too_many_operands(&mut self, call: TermId, keyword: &str, operand: TermId) {
        if self.wants_errors() {
            let span = self.surface.span(call);
            let text = self.surface.quote(span);
            let rest = text.strip_prefix(keyword).map_or("f x", str::trim_start);
            let message = format!(
                "`{keyword}` takes one operand, so this applies `{keyword} {}`",
                self.quote_operand(operand)
            );
            self.report(Diagnostic::new(span, message).help(format!("write `{keyword} ({rest})`")));
        }
    }

    pub(super) fn misplaced_term(
        &mut self,
        term: TermId,
        own: Polarity,
        ty: TypeId,
        expected: Expected,
    ) {
        if !self.wants_errors() || self.types.is_error(expected.ty) {
            return;
        }
        let (text, operand) = (self.quote(term), self.quote_operand(term));
        let (force, ret) = (
            format!("write `force {operand}` to run it"),
            format!("write `ret {operand}` to return it"),
        );
        let thunk = format!("write `thunk {operand}` to suspend it");
        let is_eliminated = matches!(expected.reason, Reason::Eliminated);
        let help = match (own, self.types.shape(ty), self.types.shape(expected.ty)) {
            (Polarity::Positive, Some(Shape::Thunk(_)), Some(Shape::Comp(_))) => {
                format!("{force}, or {ret}")
            }
            (Polarity::Positive, Some(Shape::Thunk(_)), _) => force,
            (Polarity::Positive, Some(Shape::Prod(..)), _) if is_eliminated => {
                format!("{ret}, or take it apart with `let (x, y) = {text} in …`")
            }
            (Polarity::Positive, Some(_), _) | (Polarity::Positive, _, Some(Shape::Comp(_))) => ret,
            (Polarity::Positive, None, None) if !is_eliminated => {
                format!("{ret}, or {force} if it is a thunk")
            }
            (Polarity::Positive, ..) => force,
            (Polarity::Negative, _, Some(Shape::Thunk(_))) => thunk,
            (Polarity::Negative, Some(Shape::Comp(_)) | None, _) => {
                format!("{thunk}, or run it first with `let x <- {text} in …`")
            }
            (Polarity::Negative, ..) => thunk,
        };
        // A name that was taken for a free variable may be a word of another calculus.
        let habit = match (&self.surface[term], &self.uses[term.at()]) {
            (Term::Name(name, _), Some((Target::Assumed(_), _))) => self.habit(name),
            _ => None,
        };
        let help = habit.map_or(help, str::to_owned);
        let message = match own {
            Polarity::Positive => format!("expected a computation, but `{text}` is a value"),
            Polarity::Negative => format!("expected a value, but `{text}` is a computation"),
        };
        self.report(Diagnostic::new(self.surface.span(term), message).help(help));
    }

    pub(super) fn needless_force(&mut self, operand: TermId) {
        if self.wants_errors() {
            let text = self.quote(operand);
            let message = format!("`force` needs a value, but `{text}` is a computation already");
            let help = format!(
                "drop the `force`; if it returns a thunk, write `let t <- {text} in force t`"
            );
            self.report(Diagnostic::new(self.surface.span(operand), message).help(help));
        }
    }

    pub(super) fn misplaced_type(&mut self, ty: TypeExprId, own: Polarity) {
        if !self.wants_errors() {
            return;
        }
        let text = self.quote(ty);
        let is_word =
            !matches!(&self.surface[ty], TypeExpr::Former(shape) if shape.parts().next().is_some());
        let operand = if is_word { text.clone() } else { format!("({text})") };
        let (wanted, found, mend) = match own {
            Polarity::Positive => ("computation", "value", "Comp"),
            Polarity::Negative => ("value", "computation", "Thunk"),
        };
        let message = format!("expected a {wanted} type, but `{text}` is a {found} type");
        self.report(
            Diagnostic::new(self.surface.span(ty), message)
                .help(format!("write `{mend} {operand}`")),
        );
    }

    pub(super) fn composite_hypothesis(&mut self, hypothesis: &Hypothesis, ty: TypeId) {
        let (name, text) = (self.quote(hypothesis.pattern), self.quote(hypothesis.ty));
        let help = match self.types.shape(ty) {
            Some(Shape::Thunk(_)) => format!("write `thunk {name}: {text}`"),
            _ => format!("bind it with `λ{name}. …`, or assume `{name}: Comp ({text})`"),
        };
        let message =
            format!("a polarized context holds only atoms and computation types, not `{text}`");
        self.report(Diagnostic::new(self.surface.span(hypothesis.ty), message).help(help));
    }

    /// Returns how many of the arms really belong to this match.
    pub(super) fn report_unreachable(&mut self, id: ArmsId, unreachable: &[usize]) -> usize {
        let arms = &self.surface[id];
        for &number in unreachable {
            let pattern = arms.arms[number].pattern;
            let mut error = Diagnostic::new(self.surface.span(pattern), "unreachable arm")
                .note("earlier arms match every value that this one matches");
            let variable = |arm: &Arm| {
                if let (Pattern::Name(name), None) = (&self.surface[arm.pattern], arm.guard) {
                    Some(name)
                } else {
                    None
                }
            };
            if let Some(name) = arms.arms[..number].iter().take(100).find_map(variable) {
                error =
                    error.note(format!("`{name}` is a variable, so its arm matches everything"));
            }
            if !self.wants_errors() {
                break;
            }
            self.report(error);
            if self.suspect_swallowing(id) {
                return number;
            }
        }
        arms.arms.len()
    }

    /// Adds to the latest error that its arm may have been meant for an outer match, if so.
    pub(super) fn suspect_swallowing(&mut self, mut inner: ArmsId) -> bool {
        let suspect = self.surface[inner].could_swallow.is_some();
        if suspect && let Some(error) = self.errors.pop() {
            self.errors.push(error.help(
                "without braces, the inner `case` takes all the arms after it; write `case … of { … }`",
            ));
        }
        while let Some(outer) =
            self.surface[inner].could_swallow.filter(|&outer| self.robbed.insert(outer))
        {
            inner = outer;
        }
        suspect
    }

    pub(super) fn missing_arm(&mut self, id: ArmsId, pattern: &str) {
        let help = match (self.surface[id].written, pattern.contains('!')) {
            (Written::Binder, _) => {
                "a `λ` or `let` pattern must match every value; use `case` for several".to_owned()
            }
            (_, true) => format!("add the arm `{pattern}`, which needs no body"),
            _ => format!("add the arm `{pattern} => …`"),
        };
        let mut error = Diagnostic::new(
            self.surface.span(id),
            format!("missing arm: `{pattern}` is not covered"),
        );
        if self.surface[id].arms.iter().any(|arm| arm.guard.is_some()) {
            error = error.note("an arm with a guard covers nothing, since its guard may be false");
        }
        self.report(error.help(help));
    }
}
