//! The questions about one term or type, which the command line and the REPL share.

use crate::arguments::{How, Options};
use crate::failure::{Failure, Outcome, Status};
use crate::output::{self, COMMENT};
use crate::progress::during;
use nbe_runtime::for_command::{AnyTerm, Argument, Calculus, Session, Source};

pub struct Questions<'a> {
    pub session: &'a Session,
    pub options: &'a Options,
}

pub fn answer(text: impl std::fmt::Display) -> Outcome {
    output::line(text).map(|()| Status::Yes)
}

/// The answer is no, whether or not anyone reads why.
fn refuse(text: impl std::fmt::Display) -> Outcome {
    match output::line(text) {
        Ok(()) | Err(Failure::Closed) => Ok(Status::No),
        Err(failure) => Err(failure),
    }
}

impl Questions<'_> {
    fn term(&self, source: &Source) -> Outcome<AnyTerm> {
        Ok(self.argument(source)?.term)
    }

    pub fn argument(&self, source: &Source) -> Outcome<Argument> {
        let argument = during(|| self.session.term(source))?;
        argument.warnings.iter().for_each(output::remark);
        output::free_variables(&argument.free);
        Ok(argument)
    }

    pub fn normal_form(&self, source: &Source) -> Outcome<AnyTerm> {
        let term = self.term(source)?;
        Ok(during(|| term.normalize(&self.options.limits()))?)
    }

    fn show(&self, term: &AnyTerm) -> Outcome {
        output::term(term, self.options.notation(), &self.options.limits()).map(|()| Status::Yes)
    }

    pub fn normalize(&self, source: &Source) -> Outcome {
        self.show(&self.normal_form(source)?)
    }

    pub fn ty(&self, source: &Source) -> Outcome {
        const MAX_TEXT: usize = 1 << 24;
        let (ty, context) = self.term(source)?.signature();
        let text = AnyTerm::type_text(&ty, MAX_TEXT);
        if text.len() >= MAX_TEXT {
            return Err(Failure::TooLarge(format!(
                "the type is too large to print: the limit is {MAX_TEXT} bytes"
            )));
        }
        let context: Vec<_> = context
            .iter()
            .map(|(name, ty)| format!("`{name}: {}`", AnyTerm::type_text(ty, 500)))
            .collect();
        if !context.is_empty() {
            output::remark(format_args!("note: in the context {}", context.join(", ")));
        }
        answer(text)
    }

    pub fn equal(&self, left: &Source, right: &Source) -> Outcome {
        let ([left, right], warning) = self.argument(left)?.unify(&self.argument(right)?)?;
        warning.iter().for_each(output::remark);
        match during(|| left.difference(&right, &self.options.limits()))? {
            None => answer("equal"),
            Some(why) => refuse(format_args!("different\n{why}")),
        }
    }

    pub fn translate(&self, how: How, source: &Source) -> Outcome {
        let (translation, from) = how.translation();
        if from != self.session.calculus {
            let (from, own) = (from.name(), self.session.calculus.name());
            return Err(Failure::bad(format_args!(
                "this translation starts from `{from}`, but the term is in `{own}`"
            )));
        }
        let term = self.term(source)?;
        self.show(
            &during(|| term.translate(translation))
                .map_err(|error| Failure::TooLarge(error.to_string()))?,
        )
    }

    /// One term, or a list of up to `limit`.
    pub fn find(&self, source: &Source, limit: Option<usize>) -> Outcome {
        if self.session.calculus != Calculus::Stlc {
            return Err(Failure::bad(format_args!(
                "`find` is not offered for `{}`, only for `stlc`",
                self.session.calculus.name()
            )));
        }
        let ((goal, warnings), limits) = (self.session.goal(source)?, self.options.limits());
        warnings.iter().for_each(output::remark);
        let (term, limit) = match (during(|| goal.find(&limits))?, limit) {
            (Err(why), None) => return refuse(format_args!("none\n{why}")),
            (Err(why), Some(_)) => {
                output::remark(format_args!("note: {why}"));
                return refuse("// exactly 0");
            }
            (Ok(term), limit) => (term, limit),
        };
        let Some(limit) = limit else { return self.show(&term.into()) };
        let (mut terms, mut outcome) = (goal.terms(&limits), Ok(Status::Yes));
        for _ in 0..limit {
            match during(|| terms.next()) {
                Some(Ok(term)) => {
                    output::line(AnyTerm::from(term).text(self.options.notation(), 0, &limits)?)?
                }
                Some(Err(limit)) => outcome = Err(limit.into()),
                None => break,
            }
        }
        output::line(format_args!("{COMMENT}// {}{COMMENT:#}", terms.found()))?;
        outcome
    }
}
