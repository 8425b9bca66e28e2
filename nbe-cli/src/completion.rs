//! Completing commands, names and paths in the REPL.

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::{Context, Helper, highlight::Highlighter, hint::Hinter, validate::Validator};

pub struct Words(pub Vec<String>);

impl Completer for Words {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        context: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line.starts_with(":load ") {
            return FilenameCompleter::new().complete(line, at, context);
        }
        let start =
            line[..at].trim_end_matches(|c: char| c.is_alphanumeric() || "_'".contains(c)).len();
        let start = if line[..start].ends_with("::") {
            line[..start - 2].trim_end_matches(char::is_alphanumeric).len()
        } else if &line[..start] == ":" {
            0
        } else {
            start
        };
        let words = self.0.iter().filter(|word| word.starts_with(&line[start..at]));
        Ok((
            start,
            words.map(|word| Pair { display: word.clone(), replacement: word.clone() }).collect(),
        ))
    }
}

impl Hinter for Words {
    type Hint = String;
}

impl Highlighter for Words {}
impl Validator for Words {}
impl Helper for Words {}
