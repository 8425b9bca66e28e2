//! Steps, derivations and case trees.

use crate::arguments::{Deriving, Drawing, Order, Rules, Stepping, TreeFormat};
use crate::failure::{Failure, Outcome, Status};
use crate::output::{self, COMMENT, REDEX};
use crate::progress::during;
use crate::questions::{Questions, answer};
use nbe_runtime::for_command::{
    Argument, Halt, Notation, Shown, Source, latex_derivation, latex_reduction,
};
use std::io::IsTerminal;

/// A terminal gets no more steps unless it asks, and a page has room for no more.
const DEFAULT_STEPS: usize = 200;

fn print(Shown { text, redex, law, .. }: &Shown) -> Outcome<()> {
    let law = law.as_ref().map(|law| format!("  {COMMENT}// {law}{COMMENT:#}")).unwrap_or_default();
    match (&text[..redex.start], &text[redex.clone()], &text[redex.end..]) {
        (_, "", _) => output::line(format_args!("{text}{law}")),
        (before, redex, after) => {
            output::line(format_args!("{before}{REDEX}{redex}{REDEX:#}{after}{law}"))
        }
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Failure {
        match halt {
            Halt::Limit(limit) => Failure::Limit(limit),
            Halt::TooLarge => Failure::TooLarge(
                "the term has grown too large to show as it was written; `--plain` goes further"
                    .into(),
            ),
        }
    }
}

impl Questions<'_> {
    /// The term, and whether it will be shown as it was written.
    fn subject(&self, source: &Source) -> Outcome<(Argument, bool)> {
        let (argument, is_wanted) =
            (self.argument(source)?, self.options.notation() == Notation::Pretty);
        let is_written = is_wanted && argument.can_be_shown();
        if is_wanted && !is_written {
            output::remark(
                "note: the term cannot be shown as it was written, so its definitions and patterns are spelled out",
            );
        }
        Ok((argument, is_written))
    }

    pub fn steps(&self, source: &Source, how: &Stepping) -> Outcome {
        let ((argument, is_written), is_latex) = (self.subject(source)?, how.setting.is_latex());
        if !is_written && how.strategy != Order::Normal {
            return Err(Failure::bad(
                "`--strategy` needs the term as it was written, which `--plain` and `--typed` do not show",
            ));
        }
        let limit = how.limit.unwrap_or(if is_latex || std::io::stdout().is_terminal() {
            DEFAULT_STEPS
        } else {
            usize::MAX
        });
        let mut lines = self.session.steps(
            &argument,
            self.options.notation(),
            how.strategy.into(),
            &self.options.limits(),
        );
        let (mut page, mut remark, mut steps) = (Vec::new(), None, 0);
        while let Some(line) = during(|| lines.next()).transpose()? {
            if steps > limit {
                remark = Some(
                    format!("stopped after {limit} step{}", if limit == 1 { "" } else { "s" })
                        + if is_latex { "" } else { "; `--limit` shows more" },
                );
                break;
            } else if line.is_normal {
                let names = during(|| self.session.names_of(&argument));
                remark = (!names.is_empty() && !names.contains(&line.text))
                    .then(|| format!("this is `{}`", names[..names.len().min(3)].join("`, and `")));
            }
            if is_latex {
                page.push(line)
            } else {
                print(&line)?
            }
            steps += 1;
        }
        match remark {
            _ if is_latex => {
                answer(latex_reduction(&page, remark.as_deref(), how.setting.fragment)?)
            }
            Some(remark) => answer(format_args!("{COMMENT}// {remark}{COMMENT:#}")),
            None => Ok(Status::Yes),
        }
    }

    pub fn derive(&self, source: &Source, how: &Deriving) -> Outcome {
        let derivation = self
            .subject(source)?
            .0
            .derivation(self.options.notation(), how.rules == Rules::Logic)?;
        match (how.setting.is_latex(), how.setting.fragment) {
            (false, _) => answer(derivation),
            (true, false) if self.options.plain => answer(derivation.latex()?),
            (true, is_fragment) => answer(latex_derivation(&derivation, is_fragment)?),
        }
    }

    pub fn tree(&self, source: &Source, how: &Drawing) -> Outcome {
        let tree = self.normal_form(source)?.case_tree(!self.options.plain)?;
        match how.format {
            TreeFormat::Text => answer(tree),
            TreeFormat::Dot => answer(tree.dot()),
        }
    }
}
