//! Running the items of a text.

use crate::arguments::Options;
use crate::failure::{Failure, Outcome, Status};
use crate::output::{self, BAD, GOOD};
use crate::progress::{during, is_interrupted};
use nbe_runtime::for_command::{Answer, Event, Session, Source};

#[derive(Default)]
pub struct Tally {
    pub status: Status,
    /// The output cannot be written, so there is no use in going on.
    pub is_stopped: bool,
    /// Nobody reads the output any more. The laws are still checked, since the status tells of them.
    is_closed: bool,
    held: usize,
    failed: usize,
    undecided: usize,
}

impl Tally {
    pub fn run(
        &mut self,
        session: &mut Session,
        source: &Source,
        is_typed: bool,
        options: &Options,
    ) {
        session.run(source, is_typed, &mut |event, place| {
            let advice = if let Event::Law(_, advice, _) = event { advice } else { None };
            let outcome = self.item(event, options, &|| {
                if !is_typed {
                    output::remark(format_args!(" --> {}", place()))
                }
            });
            let is_limit = matches!(outcome, Err(Failure::Limit(_)));
            self.record(outcome);
            if is_limit && !is_typed {
                output::remark(format_args!(" --> {}", place()));
            }
            if is_limit
                && !is_interrupted()
                && let Some(advice) = advice
            {
                output::remark(format_args!("  = {advice}"));
            }
            !self.is_stopped && !is_interrupted()
        });
    }

    pub fn record(&mut self, outcome: Outcome) {
        self.is_closed |= matches!(outcome, Err(Failure::Closed));
        self.is_stopped |= matches!(outcome, Err(Failure::Unwritable(_)));
        self.status = self.status.max(output::conclude(outcome));
    }

    fn item(&mut self, event: Event<'_>, options: &Options, show_place: &dyn Fn()) -> Outcome {
        let limits = options.limits();
        match event {
            Event::Error(error) => return Err(error.into()),
            Event::Warning(warning) => output::remark(warning),
            Event::Term(..) if self.is_closed => {}
            Event::Term(term, free) => {
                if !free.is_empty() {
                    output::free_variables(&free);
                    show_place();
                }
                output::term(&during(|| term.normalize(&limits))?, options.notation(), &limits)?;
            }
            Event::Law(name, _, check) => {
                match during(|| check(&limits)).inspect_err(|_| self.undecided += 1)? {
                    Answer::Holds(bound) => {
                        self.held += 1;
                        let bound =
                            bound.map(|bound| format!(" (up to {bound})")).unwrap_or_default();
                        output::line(format_args!("{GOOD}ok{GOOD:#} {name}{bound}"))?;
                    }
                    Answer::Unknown(reason) => {
                        (self.undecided, self.status) =
                            (self.undecided + 1, self.status.max(Status::Limit));
                        output::line(format_args!(
                            "{BAD}UNKNOWN{BAD:#} {name}\n    {}",
                            reason.trim_end().replace('\n', "\n    ")
                        ))?;
                    }
                    Answer::Absurd(reason) => {
                        self.failed += 1;
                        output::remark(format_args!(
                            "error: the law `{name}` cannot be checked: {reason}"
                        ));
                        show_place();
                        return Ok(Status::BadInput);
                    }
                    Answer::Fails(reason) => {
                        (self.failed, self.status) = (self.failed + 1, self.status.max(Status::No));
                        output::line(format_args!(
                            "{BAD}FAILED{BAD:#} {name}\n    {}",
                            reason.trim_end().replace('\n', "\n    ")
                        ))?;
                    }
                }
            }
        }
        Ok(Status::Yes)
    }

    /// Prints the count, if there were laws.
    pub fn finish(mut self) -> Status {
        let laws = self.held + self.failed + self.undecided;
        if laws > 0 && !self.is_stopped {
            let undecided = if self.undecided > 0 {
                format!(", {} undecided", self.undecided)
            } else {
                String::new()
            };
            let count = format!(
                "{laws} law{}: {} ok, {} failed{undecided}",
                if laws == 1 { "" } else { "s" },
                self.held,
                self.failed
            );
            self.record(output::line(count).map(|()| Status::Yes));
        }
        self.status
    }
}
