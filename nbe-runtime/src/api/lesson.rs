//! The command's steps and derivations: of the term as it was written where that can be, and otherwise of its core.

use super::command::{Argument, Notation, Session};
use crate::front::{self, Given, Meaning, Mode, Parsed, Settings, Source, Value};
use crate::limits::{LimitExceeded, Limits, Meter};
use crate::normalize::normalize;
use crate::print::{Readable, Style};
use crate::show::written::{Strategy, Term};
use crate::show::{Derivation, Reduction, Shown, TooLarge};
use crate::syntax::{Calculus, Judgement};
use crate::typing::{check, with_distinct_atoms};
use std::collections::BTreeSet;

/// Why a reduction cannot go on.
pub enum Halt {
    /// It has met a limit that can be raised.
    Limit(LimitExceeded),
    /// The term has grown too large to show as it was written.
    TooLarge,
}

/// The lines of a reduction.
pub type Lines<'a> = Box<dyn Iterator<Item = Result<Shown, Halt>> + 'a>;

enum Next {
    /// A term, and the law that led to it.
    Term(Term, Option<String>),
    Last(Result<Shown, Halt>),
}

struct Lesson<'a> {
    session: &'a Session,
    argument: &'a Argument,
    strategy: Strategy,
    meter: Meter,
    next: Option<Next>,
}

impl Lesson<'_> {
    /// What `text` means in the context and at the type of the first term.
    fn read(&self, text: &str) -> Option<Parsed> {
        let (settings, preamble) = (self.session.settings(Mode::Term), &self.argument.preamble);
        let given = Given { model: Some((&self.argument.term.0, true)), ..settings.given };
        front::parse_in(
            &Source { text: format!("{}{text}", preamble.text), ..preamble.clone() },
            &self.session.scope,
            Settings { given, ..settings },
        )
        .ok()
    }

    /// A step may remove what gave a literal its type. This writes a suffix wherever the text would mean another.
    fn pin_literals(&self, term: &mut Term) {
        const ONE_BY_ONE: usize = 8;
        let literals = term.literals();
        for round in 0..=ONE_BY_ONE {
            let read = (!literals.is_empty()).then(|| {
                self.read(&term.marked(None).0)
                    .and_then(|parsed| parsed.as_written)
                    .map(|read| read.term.literals())
            });
            match read.map(|read| {
                read.map(|read| literals.iter().zip(&read).position(|(meant, read)| meant != read))
            }) {
                None | Some(Some(None)) => return,
                Some(Some(Some(first))) if round < ONE_BY_ONE => {
                    term.add_suffixes(|place| place == first)
                }
                Some(_) => {
                    return term.add_suffixes(|place| {
                        literals[place].ty() != crate::primitive::IntType::I32
                    });
                }
            }
        }
    }

    /// Whether `text`, which has no step, is the normal form. If the strategy should get there, that comes next.
    fn conclude(&mut self, text: &str) -> bool {
        let is_strong = matches!(self.strategy, Strategy::Normal | Strategy::Applicative);
        let limits = self.meter.limits.clone().with_steps(if is_strong {
            self.meter.limits.steps
        } else {
            self.meter.steps
        });
        let normal = match normalize(&self.argument.term.0, &limits) {
            Ok(normal) if normal.expr.size() <= 50 * Term::MAX_SIZE => {
                Ok(Judgement { written: self.argument.term.0.written.clone(), ..normal })
            }
            other => Err(other.map_or_else(Halt::Limit, |_| Halt::TooLarge)),
        };
        let last = normal.map(|normal| {
            let data = normal.written.as_ref().map_or(&[][..], |written| &written.data);
            let own = Readable(normal.clone())
                .printer_in(Style::Faithful, data)
                .with_own_names(&normal)
                .to_string();
            (own != text && self.read(text).is_none_or(|read| read.term.expr != normal.expr))
                .then(|| Shown { text: own, redex: 0..0, law: Some("η".into()), is_normal: true })
        });
        let (is_normal, last) = (matches!(last, Ok(None)), last.transpose());
        self.next = last.filter(|_| is_strong).map(Next::Last);
        is_normal
    }

    fn show(&mut self, mut term: Term, law: Option<String>) -> Result<Shown, Halt> {
        const STEPS_PER_NODE: usize = 100;
        self.meter.pay(STEPS_PER_NODE * term.nodes().count(), 0).map_err(Halt::Limit)?;
        if law.is_some() {
            self.pin_literals(&mut term);
        }
        let step = term.step(self.strategy, self.session.calculus == Calculus::Stlc);
        let (text, redex) = term.marked(step.as_ref().map(|(step, _)| step.redex));
        self.next = step.map(|(step, next)| {
            next.map_or(Next::Last(Err(Halt::TooLarge)), |next| Next::Term(next, Some(step.law)))
        });
        let is_normal = self.next.is_none() && self.conclude(&text);
        Ok(Shown { text, redex, law, is_normal })
    }
}

impl Iterator for Lesson<'_> {
    type Item = Result<Shown, Halt>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(match self.next.take()? {
            Next::Term(term, law) => self.show(term, law),
            Next::Last(line) => line,
        })
    }
}

impl Argument {
    /// Whether it is small enough to be shown as it was written.
    pub fn can_be_shown(&self) -> bool {
        self.as_written.is_some()
    }

    /// Its derivation at its principal type, with the paper's names for the rules or with those of logic.
    pub fn derivation(&self, notation: Notation, in_logic: bool) -> Result<Derivation, TooLarge> {
        let derivation = match self.as_written.as_ref().filter(|_| notation == Notation::Pretty) {
            Some(written) => written.term.derivation(self.term.0.calculus, &written.context),
            None => Derivation::of(&with_distinct_atoms(&self.term.0)),
        }?;
        Ok(if in_logic { derivation.in_logic() } else { derivation })
    }
}

impl Session {
    /// The term, and then each step. Only a term that is shown as it was written follows `strategy`.
    pub fn steps<'a>(
        &'a self,
        argument: &'a Argument,
        notation: Notation,
        strategy: Strategy,
        limits: &Limits,
    ) -> Lines<'a> {
        if let Some(written) = argument.as_written.as_ref().filter(|_| notation == Notation::Pretty)
        {
            return Box::new(Lesson {
                session: self,
                argument,
                strategy,
                meter: Meter::new(limits),
                next: Some(Next::Term(written.term.clone(), None)),
            });
        }
        Box::new(Reduction::new(argument.term.0.clone(), limits).map(move |line| {
            let line = line.map_err(Halt::Limit)?;
            let (text, redex) = match notation {
                Notation::Typed => (format!("{:?}", line.term), 0..0),
                Notation::Plain | Notation::Pretty => line.text(notation == Notation::Plain),
            };
            Ok(Shown { text, redex, law: line.law, is_normal: false })
        }))
    }

    /// The definitions that have the normal form of `argument`: the user's own if any do, and else the prelude's.
    pub fn names_of(&self, argument: &Argument) -> Vec<String> {
        const MOST_TRIED: usize = 1_000;
        let (term, limits) =
            (with_distinct_atoms(&argument.term.0), Limits::default().with_steps(200_000));
        let Ok(normal) = normalize(&term, &limits) else { return Vec::new() };
        let has_it = |name: &&crate::syntax::Name| match self.scope.value(name) {
            Some(Meaning::Known(Value::Definition(definition)))
                if definition.expr.size() <= Term::MAX_SIZE =>
            {
                // At its own type, since at that of the numeral 1 the identity has the same normal form.
                let own = Judgement::new(
                    term.calculus,
                    [].into(),
                    definition.expr.clone(),
                    definition.ty.clone(),
                );
                check(&term.with_expr(own.expr.clone())).is_ok()
                    && check(&own).is_ok()
                    && normalize(&own, &limits).is_ok_and(|own| own.expr == normal.expr)
            }
            _ => false,
        };
        let (built_in, own): (Vec<_>, Vec<_>) = BTreeSet::from_iter(self.scope.value_names())
            .into_iter()
            .partition(|name| self.scope.is_from_prelude(name, &self.prelude));
        let found = [own, built_in].into_iter().map(|names| {
            Vec::from_iter(
                names.into_iter().take(MOST_TRIED).filter(has_it).map(|name| name.to_string()),
            )
        });
        found.into_iter().find(|names| !names.is_empty()).unwrap_or_default()
    }
}
