//! Printing terms: where parentheses go, and where lines may break.

use super::layout::{self, Output, Token};
use super::names::Names;
use crate::syntax::{Calculus, Expr, Hint, Judgement, Op, Pos, Scoped, Side};
use std::collections::VecDeque;
use std::fmt;

pub struct Printer {
    term: Scoped,
    names: Names,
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
    pub fn new(calculus: Calculus, expr: &Expr, free: &[Hint]) -> Printer {
        let term = Scoped::new(expr);
        let names = Names::choose(&term, calculus, free);
        Printer { term, names }
    }

    pub fn of(judgement: &Judgement) -> Printer {
        Printer::new(judgement.calculus, &judgement.expr, &judgement.free_names())
    }

    /// The wrapped lines around the node at `focus`.
    pub fn excerpt(&self, focus: Pos, before: usize, after: usize) -> Excerpt {
        let mut lines = VecDeque::from([String::new()]);
        let (mut found, mut cut_before) = (None, false);
        let outcome = layout::wrapped(self.tokens(), |output| {
            let last = lines.len() - 1;
            match (output, found) {
                (Output::Text(text), _) => lines[last] += text,
                (Output::Node(pos), None) if pos == focus => {
                    found = Some((last, lines[last].chars().count()));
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
        let mut todo = vec![Item::Term(Pos::ROOT, Place::Open)];
        std::iter::from_fn(move || {
            loop {
                match todo.pop()? {
                    Item::Token(token) => return Some(token),
                    Item::Term(pos, place) => {
                        let start = todo.len();
                        Template { printer: self, items: &mut todo }.term(pos, place);
                        todo[start..].reverse();
                    }
                }
            }
        })
    }
}

impl fmt::Display for Printer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.width().is_some() && !f.alternate() {
            let mut line = String::new();
            layout::one_line(self.tokens(), &mut line)?;
            return f.pad(&line);
        }
        if !f.alternate() {
            return layout::one_line(self.tokens(), f);
        }
        // Spaces are held back until more follows them on their line.
        let mut spaces = 0;
        layout::wrapped(self.tokens(), |output| match output {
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

/// What may stand at a place without parentheses, from most to least.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Open,
    Application,
    Atom,
}

enum Item<'a> {
    Token(Token<'a>),
    Term(Pos, Place),
}

/// One path through a pattern tree, with the side it takes at each `Branch2`.
type Row = Vec<(Pos, Side)>;

struct Template<'a, 'b> {
    printer: &'a Printer,
    items: &'b mut Vec<Item<'a>>,
}

impl<'a> Template<'a, '_> {
    fn token(&mut self, token: Token<'a>) -> &mut Self {
        self.items.push(Item::Token(token));
        self
    }

    fn text(&mut self, text: &'a str) -> &mut Self {
        self.token(Token::Text(text))
    }

    fn sub(&mut self, pos: Pos, place: Place) -> &mut Self {
        self.items.push(Item::Term(pos, place));
        self
    }

    fn term(&mut self, pos: Pos, place: Place) {
        let Printer { term, names } = self.printer;
        let op = term.op(pos);
        let is_abort = op == Op::Match && term.op(term.second(pos)) == Op::Branch0;
        let own = match op {
            Op::Var | Op::NegVar | Op::Unit | Op::Top | Op::Pair | Op::Record => Place::Atom,
            Op::Abs | Op::Bind | Op::Match if !is_abort => Place::Open,
            _ => Place::Application,
        };
        if own < place {
            self.text("(").sub(pos, Place::Open).text(")");
            return;
        }
        self.token(Token::Node(pos));
        let mut prefix = |keyword| _ = self.text(keyword).sub(pos.first(), Place::Atom);
        match op {
            Op::Fst => prefix("fst "),
            Op::Snd => prefix("snd "),
            Op::Inl => prefix("inl "),
            Op::Inr => prefix("inr "),
            Op::Thunk => prefix("thunk "),
            Op::Force => prefix("force "),
            Op::Ret => prefix("ret "),
            Op::Match if is_abort => prefix("abort "),
            Op::Var | Op::NegVar => _ = self.text(names.of(term.binder(pos))),
            Op::Unit => _ = self.text("()"),
            Op::Top => _ = self.text("<>"),
            Op::Pair => self.pair("(", pos, ")"),
            Op::Record => self.pair("<", pos, ">"),
            Op::App => self.application(pos),
            Op::Abs => self.abstraction(pos),
            Op::Match => self.elimination(pos, "case ", " = "),
            Op::Bind => self.elimination(pos, "bind ", " <- "),
            _ => self.arms(pos),
        }
    }

    fn pair(&mut self, open: &'a str, pos: Pos, close: &'a str) {
        self.token(Token::Begin).text(open).sub(pos.first(), Place::Open).text(",");
        let second = self.printer.term.second(pos);
        self.token(Token::Break(1)).sub(second, Place::Open);
        self.text(close).token(Token::End);
    }

    fn application(&mut self, pos: Pos) {
        let term = &self.printer.term;
        let spine = (pos.0..).map(Pos).take_while(|pos| term.op(*pos) == Op::App).count() as u32;
        self.token(Token::Begin);
        for inner in 1..spine {
            self.token(Token::Node(Pos(pos.0 + inner)));
        }
        self.sub(Pos(pos.0 + spine), Place::Application);
        for call in (pos.0..pos.0 + spine).rev().map(Pos) {
            // A lone argument stays beside its function, so that long chains fill their lines.
            self.token(if spine == 1 { Token::Text(" ") } else { Token::Break(2) });
            self.sub(term.second(call), Place::Atom);
        }
        self.token(Token::End);
    }

    fn abstraction(&mut self, mut pos: Pos) {
        let term = &self.printer.term;
        if self.only_row(pos.first()).is_none() {
            self.text("λ");
            return self.arms(pos.first());
        }
        self.token(Token::Begin);
        let mut separator = "";
        while let Some((row, body)) =
            (term.op(pos) == Op::Abs).then(|| self.only_row(pos.first())).flatten()
        {
            self.text(separator).token(Token::Node(pos)).text("λ");
            self.pattern(&row, Place::Atom);
            self.text(".");
            (pos, separator) = (body, " ");
        }
        self.token(Token::Break(2)).sub(pos, Place::Open).token(Token::End);
    }

    fn elimination(&mut self, pos: Pos, keyword: &'a str, sign: &'a str) {
        let arms = self.printer.term.second(pos);
        match self.only_row(arms) {
            Some((row, body)) => {
                self.token(Token::Begin).text("let ").pattern(&row, Place::Open);
                self.text(sign).sub(pos.first(), Place::Application).text(" in");
                self.token(Token::Break(0)).sub(body, Place::Open).token(Token::End);
            }
            None => self.text(keyword).sub(pos.first(), Place::Application).text(" of ").arms(arms),
        }
    }

    /// The pattern and body of a tree that neither branches nor is absurd.
    fn only_row(&self, mut pos: Pos) -> Option<(Row, Pos)> {
        let mut row = Row::new();
        loop {
            match self.printer.term.op(pos) {
                Op::Branch0 | Op::Branch2 => return None,
                op if op.is_pattern() => row.push((pos, Side::Left)),
                _ => return Some((row, pos)),
            }
            pos = pos.first();
        }
    }

    fn arms(&mut self, root: Pos) {
        let term = &self.printer.term;
        self.token(Token::Begin).text("{").token(Token::Break(0)).token(Token::IfBroken("| "));
        let mut row = Row::new();
        let mut pos = root;
        loop {
            while term.op(pos).is_pattern() && term.op(pos) != Op::Branch0 {
                row.push((pos, Side::Left));
                pos = pos.first();
            }
            if term.op(pos) == Op::Branch0 {
                row.push((pos, Side::Left));
                self.pattern(&row, Place::Open);
            } else {
                self.token(Token::Begin).pattern(&row, Place::Open);
                self.text(" =>").token(Token::Break(4)).sub(pos, Place::Open).token(Token::End);
            }
            let has_right_to_go =
                |&(pos, side): &(Pos, Side)| term.op(pos) == Op::Branch2 && side == Side::Left;
            let Some(fork) = row.iter().rposition(has_right_to_go) else { break };
            row.truncate(fork + 1);
            row[fork].1 = Side::Right;
            pos = term.second(row[fork].0);
            self.token(Token::Break(0)).text("| ");
        }
        self.token(Token::Break(0)).text("}").token(Token::End);
    }

    /// A row lists its pattern in prefix order. What follows a `!` is never matched.
    fn pattern(&mut self, row: &Row, place: Place) {
        let Printer { term, names } = self.printer;
        let mut nodes = row.iter();
        let mut todo: Vec<Result<Place, &str>> = vec![Ok(place)];
        while let Some(next) = todo.pop() {
            let (place, &(pos, side)) = match next.and_then(|p| Ok((p, nodes.next().ok_or("_")?))) {
                Ok(node) => node,
                Err(text) => {
                    self.text(text);
                    continue;
                }
            };
            let op = term.op(pos);
            if place == Place::Atom && matches!(op, Op::Branch2 | Op::NegHyp) {
                self.text("(");
                todo.push(Err(")"));
            }
            self.token(Token::Node(pos));
            match op {
                Op::Hyp => self.text(names.of(Ok(pos))),
                Op::NegHyp => self.text("thunk ").text(names.of(Ok(pos))),
                Op::Branch0 => self.text("!"),
                Op::Split0 => self.text("()"),
                Op::Branch2 => {
                    todo.push(Ok(Place::Atom));
                    self.text(side.pick("inl ", "inr "))
                }
                _ => {
                    todo.extend([Err(")"), Ok(Place::Open), Err(", "), Ok(Place::Open)]);
                    self.text("(")
                }
            };
        }
    }
}
