//! Which step comes next.

use super::contract::{Contraction, Laws};
use super::matching::select;
use super::term::{Form, Term};
use crate::primitive::{Binary, Primitive};
use crate::syntax::Op;

/// An order of reduction. In each, a `case` chooses its arm before anything in the arms is reduced.
#[derive(Clone, Copy, PartialEq, Default)]
pub enum Strategy {
    /// Leftmost and outermost first, to the normal form.
    #[default]
    Normal,
    /// Leftmost and innermost first, to the normal form.
    Applicative,
    /// Only what is needed to reach a `λ` or a constructor.
    Name,
    /// Arguments before calls, and nothing under a `λ`.
    Value,
}

/// One step of a term.
pub struct Step<'a> {
    pub redex: &'a Term,
    pub law: String,
    contractum: Term,
}

fn at(redex: &Term, contraction: Option<Contraction>) -> Option<Step<'_>> {
    contraction.map(|(law, contractum)| Step { redex, law, contractum })
}

impl Term {
    /// How many of its first parts are evaluated before it is, where arguments come first.
    fn strict_parts(&self) -> usize {
        match self.form {
            Form::Lambda
            | Form::Recursive(..)
            | Form::Arm
            | Form::Prefix(Op::Thunk)
            | Form::Pair(Op::Record) => 0,
            Form::Match(_) | Form::Logic(_) => 1,
            _ => self.parts.len(),
        }
    }

    /// Whether it is the name of a `λ`, which is a value without being unfolded.
    fn names_function(&self) -> bool {
        matches!(&self.form, Form::Defined(defined) if matches!(defined.body.bare().form, Form::Lambda))
    }

    fn replace(&self, step: &Step<'_>) -> Term {
        if std::ptr::eq(self, step.redex) {
            step.contractum.clone()
        } else {
            self.with_parts(self.parts.iter().map(|part| part.replace(step)))
        }
    }

    /// Its next step, and the term after that, unless that is too large.
    pub fn step(&self, strategy: Strategy, is_stlc: bool) -> Option<(Step<'_>, Option<Term>)> {
        let mut laws = Laws { is_stlc, room: 2 * Term::MAX_SIZE };
        let step = laws.next(self, strategy)?;
        let next = (laws.room > 0).then(|| self.replace(&step)).filter(Term::is_small);
        Some((step, next))
    }
}

impl Laws {
    fn among<'a>(&mut self, parts: &'a [Term], strategy: Strategy) -> Option<Step<'a>> {
        parts.iter().find_map(|part| self.next(part, strategy))
    }

    /// A step in `part`, of which an elimination needs the outermost constructor. If that is there and was not
    /// understood, the elimination speaks of injections and pairs.
    fn force<'a>(&mut self, part: &'a Term) -> Option<Step<'a>> {
        let part = part.bare();
        self.next(part, Strategy::Name)
            .or_else(|| at(part, part.spelled_out().map(|term| ("δ".into(), term))))
    }

    /// A step in a part without which `term` cannot be contracted.
    fn demand<'a>(&mut self, term: &'a Term) -> Option<Step<'a>> {
        match &term.form {
            _ if let Some((value, arms)) = term.matched() => {
                self.force(select(arms, value, false).err()??)
            }
            Form::Apply if term.parts[0].awaits_guard().is_some() => {
                self.next(&term.parts[1], Strategy::Name)
            }
            Form::Prefix(Op::Fst | Op::Snd) => self.force(&term.parts[0]),
            Form::Apply
            | Form::Match(_)
            | Form::Prefix(Op::Force | Op::Unfold(_))
            | Form::Field(_)
            | Form::Logic(_)
            | Form::Typed(_) => self.next(&term.parts[0], Strategy::Name),
            Form::Operation(Primitive::Binary(Binary::Eq | Binary::Ne), _) => term
                .parts
                .iter()
                .find_map(|operand| self.next(operand.data().err()?, Strategy::Name)),
            Form::Operation(..) => self.among(&term.parts, Strategy::Name),
            _ => None,
        }
    }

    fn next<'a>(&mut self, term: &'a Term, strategy: Strategy) -> Option<Step<'a>> {
        // The body of a recursive function is reduced only once it is unfolded.
        let parts =
            if let Form::Recursive(..) = term.form { &[] } else { &term.parts[term.subterms()] };
        let (strict, lazy) = parts.split_at(term.strict_parts());
        // Before π copies anything, the term has been reduced up to here.
        let (head, rest) = parts.split_at(strict.len().min(1));
        let outermost =
            |laws: &mut Laws| at(term, laws.contract(term)).or_else(|| laws.demand(term));
        match strategy {
            Strategy::Name => outermost(self),
            Strategy::Value if term.names_function() => None,
            Strategy::Value => self
                .among(strict, strategy)
                .or_else(|| if let Form::Typed(_) = term.form { None } else { outermost(self) }),
            Strategy::Normal => outermost(self)
                .or_else(|| self.among(head, strategy))
                .or_else(|| at(term, self.rearrange(term)))
                .or_else(|| self.among(rest, strategy)),
            Strategy::Applicative => self
                .among(strict, strategy)
                .or_else(|| outermost(self))
                .or_else(|| at(term, self.rearrange(term)))
                .or_else(|| self.among(lazy, strategy)),
        }
    }
}
