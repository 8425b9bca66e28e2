//! A difference in words: what was assumed, and what each term then gives.

use crate::print::shorten;
use crate::syntax::Judgement;
use std::fmt;

/// Assumptions under which two terms differ, and what each then gives.
///
/// Its parts are text in the term language, in the writer's own names. A `_` stands for a part
/// that does not matter, `unreachable` for one that no argument can reach, and `…` for one that
/// is too long to show.
///
/// For terms with effects, it also lists the calls that both make. [`left`](Self::left) and
/// [`right`](Self::right) are then what comes after those: another call, or the result.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Counterexample {
    pub(super) empty_atoms: Vec<String>,
    pub(super) arguments: Vec<String>,
    pub(super) assumptions: Vec<(String, String)>,
    pub(super) results: [String; 2],
    /// The results are the terms' types, which differ.
    pub(super) is_about_types: bool,
    pub(super) trace: Option<Trace>,
}

/// What terms with effects do before they part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Trace {
    pub shared: Vec<String>,
    /// For each side, whether it goes on with a call.
    pub are_calls: [bool; 2],
}

impl fmt::Debug for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Counterexample");
        fields
            .field("empty_atoms", &self.empty_atoms)
            .field("arguments", &self.arguments)
            .field("assumptions", &self.assumptions);
        fields.field("results", &self.results).field("is_about_types", &self.is_about_types);
        self.trace.iter().for_each(|trace| _ = fields.field("trace", trace));
        fields.finish()
    }
}

impl Counterexample {
    pub(super) fn of_types(left: &Judgement, right: &Judgement) -> Counterexample {
        let results = [left, right].map(|term| term.signature(500));
        Counterexample { results, is_about_types: true, ..Counterexample::default() }
    }

    /// For terms that differ in a way that is too large to work out.
    pub(super) fn unexplained() -> Counterexample {
        let assumptions = vec![("…".into(), "…".into())];
        Counterexample {
            assumptions,
            results: ["…".into(), "…".into()],
            ..Counterexample::default()
        }
    }

    /// The same, after the `values` of some variables, by their names.
    pub(crate) fn with_values(mut self, values: Vec<(String, String)>) -> Counterexample {
        self.assumptions.splice(..0, values);
        self
    }

    /// The atoms that are assumed empty. All others have as many elements as it takes.
    pub fn empty_atoms(&self) -> impl Iterator<Item = &str> {
        self.empty_atoms.iter().map(String::as_str)
    }

    /// The names of the arguments that both terms are applied to.
    pub fn arguments(&self) -> impl Iterator<Item = &str> {
        self.arguments.iter().map(String::as_str)
    }

    /// Each neutral that was asked about, and the pattern it is assumed to match. Later ones may
    /// use the variables of earlier patterns.
    pub fn assumptions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.assumptions.iter().map(|(neutral, pattern)| (&**neutral, &**pattern))
    }

    /// What the left term gives.
    pub fn left(&self) -> &str {
        &self.results[0]
    }

    /// What the right term gives.
    pub fn right(&self) -> &str {
        &self.results[1]
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [left, right] = &self.results;
        if self.is_about_types {
            return write!(
                f,
                "the terms differ in context or type\nleft has   {left}\nright has  {right}"
            );
        }
        if !self.arguments.is_empty() {
            write!(f, "applied to {}, ", shorten(&self.arguments.join(" "), 200))?;
        }
        let unconditional = self.empty_atoms.is_empty() && self.assumptions.is_empty();
        writeln!(f, "the terms differ{}", if unconditional { "" } else { " when" })?;
        for atom in self.empty_atoms() {
            writeln!(f, "    the type {atom} is empty")?;
        }
        let widths = self.assumptions().map(|(neutral, _)| neutral.chars().count());
        let width = widths.filter(|&width| width <= 40).max().unwrap_or(0);
        for (neutral, pattern) in self.assumptions() {
            writeln!(f, "    {neutral:width$} = {pattern}")?;
        }
        const MAX_CALLS: usize = 24;
        let shared = self.trace.as_ref().map_or(&[][..], |trace| &trace.shared);
        for (at, call) in shared.iter().enumerate() {
            match at {
                0 => writeln!(f, "both sides call\n    {call}")?,
                _ if at < MAX_CALLS / 2 || at + MAX_CALLS / 2 >= shared.len() => {
                    writeln!(f, "    {call}")?
                }
                _ if at == MAX_CALLS / 2 => writeln!(f, "    ({} more)", shared.len() - MAX_CALLS)?,
                _ => {}
            }
        }
        let are_calls = self.trace.as_ref().map_or([false; 2], |trace| trace.are_calls);
        let [first, second] = are_calls.map(|is_call| if is_call { "calls" } else { "gives" });
        write!(
            f,
            "{}left {first}   {left}\nright {second}  {right}",
            if shared.is_empty() { "" } else { "and then\n" }
        )?;
        if self.trace.is_some() && left == right && left.contains("λ…") {
            write!(f, "\nand those functions do different things")?;
        }
        Ok(())
    }
}
