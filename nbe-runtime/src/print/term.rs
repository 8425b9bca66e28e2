//! Printing a term, or a part of one.

use super::constants::spell_constants;
use super::layout::{self, Output, Token};
use super::names::Names;
use super::resugar::{Resugared, Style, Tag, resugar};
use super::template::{Item, MARK, Place, Row, Spelled, Template};
use crate::syntax::{Calculus, Expr, Function, Hint, Judgement, Name, Op, Pos, Scoped, Side};
use crate::typing::Annotated;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::fmt;

pub struct Printer {
    text: Spelled,
    /// Where `{:#}` breaks lines.
    pub width: usize,
}

/// Some lines of a wrapped term.
pub struct Excerpt {
    pub lines: Vec<String>,
    /// The line and column of the node that was asked for.
    pub focus: (usize, usize),
    pub cut_before: bool,
    pub cut_after: bool,
}

impl Printer {
    /// `free` names the free variables, innermost first.
    pub fn new(calculus: Calculus, expr: &Expr, free: &[Option<Name>]) -> Printer {
        Printer::at(calculus, expr, free, None)
    }

    /// Where the context and the type are those of `signature`, fewer literals need a suffix.
    fn at(
        calculus: Calculus,
        expr: &Expr,
        free: &[Option<Name>],
        signature: Option<&Judgement>,
    ) -> Printer {
        let term = Scoped::new(expr);
        let names = Names::choose(&term, calculus, free, unicode_ident::is_xid_continue);
        let constants = spell_constants(&term, signature);
        Printer {
            text: Spelled {
                term,
                names,
                constants,
                style: Style::Plain,
                words: Vec::new(),
                aliases: Default::default(),
            },
            width: layout::WIDTH,
        }
    }

    /// Shows `true`, `false`, `if` and `let` where the term was built with them. It needs no types, so
    /// it also serves for a term that has none.
    pub fn as_built(calculus: Calculus, expr: &Expr, free: &[Option<Name>]) -> Printer {
        let mut printer = Printer::new(calculus, expr, free);
        let term = &printer.text.term;
        let tag = |pos: Pos| match term.hint(pos) {
            Some(Hint::Bool) => Tag::Bool,
            Some(Hint::Let) if super::lets::is_let(term, pos) => Tag::Let(None),
            _ => Tag::None,
        };
        printer.text.words = term.positions().map(|pos| (tag(pos), pos)).collect();
        printer
    }

    pub fn of(judgement: &Judgement) -> Printer {
        Printer::at(judgement.calculus, &judgement.expr, &judgement.free_names(), Some(judgement))
    }

    pub fn resugared(judgement: &Judgement, annotated: &Annotated, style: Style) -> Printer {
        let Resugared { expr, words } = resugar(judgement, annotated, style);
        let mut printer =
            Printer::at(judgement.calculus, &expr, &judgement.free_names(), Some(judgement));
        (printer.text.style, printer.text.words) = (style, words);
        printer
    }

    /// Gives each of `functions` a name that no other has, and no variable of `printers`. Returns those names.
    pub fn name_apart(printers: &mut [Printer], functions: &[Function]) -> Vec<String> {
        let variables = printers
            .iter()
            .filter(|_| !functions.is_empty())
            .flat_map(|printer| printer.text.names.all());
        let mut taken: FxHashSet<String> = variables.map(|name| name.to_string()).collect();
        let alias = |function: &Function| {
            let mut names = [function.name().to_owned()]
                .into_iter()
                .chain((2..).map(|n| format!("{}__{n}", function.name())));
            names.find(|name| taken.insert(name.clone())).expect("numbers never run out")
        };
        let aliases: Vec<_> = functions.iter().map(alias).collect();
        printers.iter_mut().for_each(|printer| {
            printer.text.aliases = functions.iter().copied().zip(aliases.clone()).collect()
        });
        aliases
    }

    /// The word that stands for word `origin` of the core term, or for the nearest before it.
    pub fn place_of(&self, origin: Pos) -> Pos {
        let candidates = self
            .text
            .words
            .iter()
            .zip(self.text.term.positions())
            .filter(|((_, from), _)| *from <= origin);
        candidates.min_by_key(|((_, from), _)| origin.0 - from.0).map_or(origin, |(_, pos)| pos)
    }

    pub fn term(&self) -> &Scoped {
        &self.text.term
    }

    /// The word of the core term that the word at `pos` came from.
    pub fn origin(&self, pos: Pos) -> Pos {
        self.text.words.get(pos.at()).map_or(pos, |(_, origin)| *origin)
    }

    pub fn name_at(&self, binder: Pos) -> &str {
        self.text.names.of(Ok(binder))
    }

    /// The subterm at `pos` on one line, cut off after about `budget` bytes.
    pub fn subterm(&self, pos: Pos, budget: usize) -> String {
        self.line(Item::Term(pos, Place::Open), budget)
    }

    /// The same for the whole term, in parentheses if it needs them as an argument.
    pub fn operand(&self, budget: usize) -> String {
        self.line(Item::Term(Pos::ROOT, Place::Atom), budget)
    }

    fn line<'a>(&'a self, root: Item<'a>, budget: usize) -> String {
        let mut text = String::new();
        for token in self.tokens_of(root, None) {
            if text.len() > budget {
                break;
            }
            _ = layout::one_line([token].into_iter(), &mut text);
        }
        text
    }

    /// The whole term on one line, and the bytes in it that the subterm at `pos` takes.
    pub fn marked(&self, pos: Pos) -> (String, std::ops::Range<usize>) {
        let (mut text, mut ends) = (String::new(), Vec::new());
        for token in self.tokens_of(Item::Term(Pos::ROOT, Place::Open), Some(pos)) {
            match token {
                Token::Node(MARK) => ends.push(text.len()),
                _ => _ = layout::one_line([token].into_iter(), &mut text),
            }
        }
        (text, if let [start, end] = ends[..] { start..end } else { 0..0 })
    }

    /// The pattern and the body of each arm of the pattern tree at `root`.
    pub fn arms(&self, root: Pos) -> Vec<(String, Option<Pos>)> {
        let arm = |(row, body): (Row, Option<Pos>)| {
            let (mut items, mut text) = (Vec::new(), String::new());
            Template { printer: &self.text, items: &mut items, marked: None, unrolled: None }
                .pattern(&row, Place::Open);
            let tokens = items
                .into_iter()
                .filter_map(|item| if let Item::Token(token) = item { Some(token) } else { None });
            _ = layout::one_line(tokens, &mut text);
            (text, body)
        };
        self.text.rows(root).map(arm).collect()
    }

    /// The same, with the injections that each pattern begins with.
    pub fn injections(&self, root: Pos) -> impl Iterator<Item = (Vec<Side>, Option<Pos>)> {
        let sides = |row: Row| {
            row.into_iter()
                .take_while(|&(pos, _)| self.text.term.op(pos) == Op::Branch2)
                .map(|(_, side)| side)
                .collect()
        };
        self.text.rows(root).map(move |(row, body)| (sides(row), body))
    }

    /// Keeps names such as `x'`, which our parser reads though Rust does not.
    pub fn with_own_names(mut self, judgement: &Judgement) -> Printer {
        self.text.names = Names::choose(
            &self.text.term,
            judgement.calculus,
            &judgement.free_names(),
            crate::syntax::continues_name,
        );
        self
    }

    /// The wrapped lines around the node at `focus`.
    pub fn excerpt(&self, focus: Pos, before: usize, after: usize) -> Excerpt {
        let mut lines = VecDeque::from([String::new()]);
        let (mut found, mut cut_before) = (None, false);
        let focus = self.place_of(focus);
        let outcome = layout::wrapped(self.tokens(), self.width, |output| {
            let last = lines.len() - 1;
            match (output, found) {
                (Output::Text(text), _) => lines[last] += text,
                (Output::Node(pos), None) if pos == focus => {
                    found = Some((last, layout::columns(&lines[last])));
                }
                (Output::Node(_), _) => {}
                (Output::NewLine, Some((line, _))) if last - line == after => return Err(()),
                (Output::NewLine, _) => {
                    lines.push_back(String::new());
                    if found.is_none() && last == before {
                        lines.pop_front();
                        cut_before = true;
                    }
                }
            }
            Ok(())
        });
        let focus = found.unwrap_or_default();
        Excerpt { lines: lines.into(), focus, cut_before, cut_after: outcome.is_err() }
    }

    fn tokens(&self) -> impl Iterator<Item = Token<'_>> {
        self.tokens_of(Item::Term(Pos::ROOT, Place::Open), None)
    }

    fn tokens_of<'a>(
        &'a self,
        root: Item<'a>,
        mut marked: Option<Pos>,
    ) -> impl Iterator<Item = Token<'a>> {
        let mut todo = vec![root];
        std::iter::from_fn(move || {
            loop {
                match todo.pop()? {
                    Item::Token(token) => return Some(token),
                    Item::Term(pos, place) => {
                        let start = todo.len();
                        if marked.take_if(|marked| *marked == pos).is_some() {
                            let mark = || Item::Token(Token::Node(MARK));
                            todo.extend([mark(), Item::Term(pos, place), mark()]);
                        } else {
                            Template {
                                printer: &self.text,
                                items: &mut todo,
                                marked,
                                unrolled: None,
                            }
                            .term(pos, place);
                        }
                        todo[start..].reverse();
                    }
                }
            }
        })
    }
}

impl fmt::Display for Printer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !f.alternate() {
            return layout::one_line(self.tokens(), f);
        }
        // Spaces are held back until more follows them on their line.
        let mut spaces = 0;
        layout::wrapped(self.tokens(), self.width, |output| match output {
            Output::Text(text) => {
                let visible = text.trim_end_matches(' ');
                if !visible.is_empty() {
                    write!(f, "{:1$}{visible}", "", std::mem::take(&mut spaces))?;
                }
                spaces += text.len() - visible.len();
                Ok(())
            }
            Output::NewLine => {
                spaces = 0;
                f.write_str("\n")
            }
            Output::Node(_) => Ok(()),
        })
    }
}
