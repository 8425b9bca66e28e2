//! The text of each form: where parentheses go, and where lines may break.

use super::layout::Token;
use super::names::Names;
use super::resugar::{Style, Tag};
use crate::primitive::{Binary, Notation, Primitive, Sort};
use crate::syntax::{Family, Function, Name, Op, Pos, Scoped, Side, Structure, not_a_term};
use rustc_hash::FxHashMap;

/// A term whose names and spellings are chosen.
pub struct Spelled {
    pub term: Scoped,
    pub names: Names,
    /// See `spell_constants`.
    pub constants: FxHashMap<Pos, String>,
    /// The functions that go by another name than their own.
    pub aliases: FxHashMap<Function, String>,
    pub style: Style,
    /// For each word, its tag and the word of the core term that it came from. Empty if plain.
    pub words: Vec<(Tag, Pos)>,
}

impl Spelled {
    fn tag(&self, pos: Pos) -> &Tag {
        self.words.get(pos.at()).map_or(&Tag::None, |(tag, _)| tag)
    }

    /// Each path through the pattern tree at `root`, with its body unless it is absurd.
    pub fn rows(&self, root: Pos) -> impl Iterator<Item = (Row, Option<Pos>)> {
        let (term, mut row, mut next) = (&self.term, Row::new(), Some(root));
        std::iter::from_fn(move || {
            let mut pos = next?;
            while term.op(pos).is_pattern() && term.op(pos) != Op::Branch0 {
                row.push((pos, Side::Left));
                pos = pos.first();
            }
            let is_absurd = term.op(pos) == Op::Branch0;
            row.extend(is_absurd.then_some((pos, Side::Left)));
            let found = (row.clone(), (!is_absurd).then_some(pos));
            let has_right_to_go =
                |&(pos, side): &(Pos, Side)| term.op(pos) == Op::Branch2 && side == Side::Left;
            next = row.iter().rposition(has_right_to_go).map(|fork| {
                row.truncate(fork + 1);
                row[fork].1 = Side::Right;
                term.second(row[fork].0)
            });
            Some(found)
        })
    }
}

/// What may stand at a place without parentheses, from most to least.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Place {
    Open,
    /// An operator of at least this precedence.
    Operator(u8),
    Application,
    Atom,
}

pub enum Item<'a> {
    Token(Token<'a>),
    Term(Pos, Place),
}

/// One path through a pattern tree, with the side it takes at each `Branch2`.
pub type Row = Vec<(Pos, Side)>;

/// Stands at both ends of a marked subterm.
pub const MARK: Pos = Pos(u32::MAX);

pub struct Template<'a, 'b> {
    pub printer: &'a Spelled,
    pub items: &'b mut Vec<Item<'a>>,
    pub marked: Option<Pos>,
    /// A pattern tree for a recursive type that is written with `inl` and `inr`, and not with constructors.
    pub unrolled: Option<Pos>,
}

/// A row as a tree, whose nodes are its places. What follows a `!` is past its end, and fits anything.
struct Pattern<'a> {
    term: &'a Scoped,
    row: &'a Row,
    /// The place after each node's own part of the row.
    ends: Vec<usize>,
}

impl<'a> Pattern<'a> {
    fn new(term: &'a Scoped, row: &'a Row) -> Pattern<'a> {
        let mut ends = vec![row.len(); row.len() + 1];
        for (at, &(pos, _)) in row.iter().enumerate().rev() {
            ends[at] = match term.op(pos) {
                Op::Branch2 => ends[at + 1],
                Op::Split2 => ends[ends[at + 1]],
                _ => at + 1,
            };
        }
        Pattern { term, row, ends }
    }

    fn op(&self, at: usize) -> Option<Op> {
        self.row.get(at).map(|&(pos, _)| self.term.op(pos))
    }
}

impl Structure for Pattern<'_> {
    type Node = usize;

    fn injection(&mut self, &at: &usize) -> Option<(Side, usize)> {
        (self.op(at)? == Op::Branch2).then(|| (self.row[at].1, at + 1))
    }

    fn pair(&mut self, &at: &usize) -> Option<[usize; 2]> {
        match self.op(at) {
            None => Some([at, at]),
            Some(op) => (op == Op::Split2).then(|| [at + 1, self.ends[at + 1]]),
        }
    }

    fn is_unit(&mut self, &at: &usize) -> bool {
        self.op(at).is_none_or(|op| op == Op::Split0)
    }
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

    fn is_pretty(&self) -> bool {
        matches!(self.printer.style, Style::Pretty | Style::Flat | Style::Faithful)
    }

    fn constructor(&self, pos: Pos) -> Option<(&'a str, Vec<Pos>)> {
        let mut term = &self.printer.term;
        let named = |(constructor, fields): (&'a crate::syntax::Constructor, _)| {
            (&*constructor.name, fields)
        };
        match self.printer.tag(pos) {
            _ if let Op::Fold(family) = term.op(pos) => {
                family.data().read(&mut term, pos.first()).map(named)
            }
            Tag::Data(data) if !data.is_recursive => data.read(&mut term, pos).map(named),
            Tag::Bool => {
                let (side, payload) = term.injection(&pos)?;
                term.is_unit(&payload).then(|| (side.pick("true", "false"), Vec::new()))
            }
            _ => None,
        }
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn term(&mut self, pos: Pos, place: Place) {
        let Spelled { term, names, .. } = self.printer;
        let (op, constructor) = (term.op(pos), self.constructor(pos));
        let is_abort = op == Op::Match && term.op(term.second(pos)) == Op::Branch0;
        let own = match (op, &constructor) {
            (_, Some((name, fields))) => {
                if fields.is_empty() || *name == Family::CONS {
                    Place::Atom
                } else {
                    Place::Application
                }
            }
            (Op::Var | Op::NegVar | Op::Unit | Op::Top | Op::Pair | Op::Record | Op::Fix(_), _) => {
                Place::Atom
            }
            (Op::Literal(_), _) if self.printer.constants[&pos].starts_with('-') => {
                Place::Operator(Notation::PREFIX)
            }
            (Op::Literal(_), _) => Place::Atom,
            (Op::Primitive(primitive), _) => match primitive.notation() {
                Notation::Infix(_, level) => Place::Operator(level),
                Notation::Cast(_) => Place::Operator(Notation::CAST),
                Notation::Prefix(_) => Place::Operator(Notation::PREFIX),
                Notation::Method(_) => Place::Application,
            },
            (Op::Abs | Op::Bind | Op::Match, _) if !is_abort => Place::Open,
            _ if matches!(self.printer.tag(pos), Tag::Let(_)) => Place::Open,
            _ => Place::Application,
        };
        if own < place {
            self.text("(").sub(pos, Place::Open).text(")");
            return;
        }
        self.token(Token::Node(pos));
        if let Some((Family::CONS, fields)) = constructor {
            return self.list(fields);
        } else if let Some((name, fields)) = constructor {
            let inner =
                (pos.0 + 1..term.end(pos).0).map(Pos).take_while(|at| fields.first() != Some(at));
            inner.for_each(|at| _ = self.token(Token::Node(at)));
            self.token(Token::Begin).text(name);
            return match self.labels(pos, name) {
                [] => self.arguments(&fields),
                labels => self.record(labels, &fields),
            };
        }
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
            Op::Fold(family) => {
                _ = self.text(family.name()).text("::roll ").sub(pos.first(), Place::Atom)
            }
            Op::Unfold(family) => {
                _ = self.text(family.name()).text("::unroll ").sub(pos.first(), Place::Atom)
            }
            Op::Fix(function) => {
                _ = self.text(
                    self.printer.aliases.get(&function).map_or(function.name(), |alias| alias),
                )
            }
            Op::Var | Op::NegVar => _ = self.text(names.of(term.binder(pos))),
            Op::Unit => _ = self.text("()"),
            Op::Top => _ = self.text("<>"),
            Op::Pair => self.tuple("(", pos, ")"),
            Op::Record => self.tuple("<", pos, ">"),
            Op::App => self.application(pos),
            Op::Abs => self.abstraction(pos),
            Op::Match => self.elimination(pos, "case ", " = "),
            Op::Bind => self.elimination(pos, "bind ", " <- "),
            Op::Literal(_) => _ = self.text(&self.printer.constants[&pos]),
            Op::Primitive(primitive) => self.operation(pos, primitive),
            not_a_term!() => self.arms(pos),
        }
    }

    /// The names of the fields of the constructor `name`, which stands at `pos`.
    fn labels(&self, pos: Pos, name: &str) -> &'a [Name] {
        let data = match (self.printer.term.op(pos), self.printer.tag(pos)) {
            (Op::Fold(family), _) => family.data(),
            (_, Tag::Data(data)) => data,
            _ => return &[],
        };
        data.constructors
            .iter()
            .find(|constructor| *constructor.name == *name)
            .map_or(&[], |constructor| &constructor.labels)
    }

    /// Ends the group that their constructor began.
    fn record(&mut self, labels: &'a [Name], fields: &[Pos]) {
        for (number, (label, &field)) in labels.iter().zip(fields).enumerate() {
            self.text(if number == 0 { " {" } else { "," })
                .token(Token::Break(2))
                .text(label)
                .text(": ")
                .sub(field, Place::Open);
        }
        self.token(Token::Break(0)).text("}").token(Token::End);
    }

    /// A list that has this head and this tail.
    fn list(&mut self, mut fields: Vec<Pos>) {
        self.token(Token::Begin).text("[");
        loop {
            let tail = fields[1];
            self.sub(fields[0], Place::Open);
            match self.constructor(tail).filter(|_| Some(tail) != self.marked) {
                Some((Family::NIL, _)) => break,
                Some((_, next)) => fields = next,
                None => {
                    self.text(",").token(Token::Break(1)).text("..").sub(tail, Place::Open);
                    break;
                }
            }
            self.text(",").token(Token::Break(1)).token(Token::Node(tail));
        }
        self.text("]").token(Token::End);
    }

    /// What the elimination at `pos` shows as its scrutinee. Constructors in its arms make an `Unfold` needless.
    fn scrutinee(&mut self, pos: Pos) -> Pos {
        let (term, arms) = (&self.printer.term, self.printer.term.second(pos));
        let is_constructor =
            |(row, _): (Row, _)| self.constructor_in(&mut Pattern::new(term, &row), 0).is_some();
        if matches!(term.op(pos.first()), Op::Unfold(_))
            && self.printer.rows(arms).all(is_constructor)
        {
            return pos.first().first();
        } else if matches!(self.printer.tag(arms), Tag::Data(data) if data.is_recursive) {
            self.unrolled = Some(arms);
        }
        pos.first()
    }

    fn operation(&mut self, pos: Pos, primitive: Primitive) {
        let Spelled { term, constants, .. } = self.printer;
        match primitive.notation() {
            Notation::Infix(symbol, level) => {
                let left = Place::Operator(level + u8::from(level == Notation::COMPARISON));
                // An operator that stays at the end of its line keeps a file's item going.
                self.token(Token::Begin).sub(pos.first(), left).text(" ").text(symbol);
                self.token(Token::Break(2))
                    .sub(term.second(pos), Place::Operator(level + 1))
                    .token(Token::End);
            }
            Notation::Cast(ty) => {
                _ = self
                    .sub(pos.first(), Place::Operator(Notation::CAST))
                    .text(" as ")
                    .text(ty.name())
            }
            Notation::Prefix(symbol) => {
                // `-1` is a literal, and `--x` begins a comment.
                match (constants.get(&pos), term.op(pos.first())) {
                    (Some(ty), _) => self
                        .text(symbol)
                        .text("(")
                        .sub(pos.first(), Place::Application)
                        .text(": ")
                        .text(ty)
                        .text(")"),
                    (None, Op::Literal(_)) if symbol == "-" => {
                        self.text("-").text("(").sub(pos.first(), Place::Open).text(")")
                    }
                    (None, _) => self.text(symbol).sub(pos.first(), Place::Application),
                };
            }
            Notation::Method(_) => {
                self.token(Token::Begin).text(&constants[&pos]);
                self.arguments(&Vec::from_iter(term.children(pos)));
            }
        }
    }

    /// The body of a binder or an arm, where a bare `|` could be read as the start of the next arm.
    fn body(&mut self, pos: Pos) -> &mut Self {
        let is_or = self.printer.term.op(pos) == Op::Primitive(Primitive::Binary(Binary::Or));
        let is_comparison = matches!(self.printer.term.op(pos), Op::Primitive(primitive) if primitive.result() == Sort::Bool);
        let has_or = is_comparison
            && self.printer.term.children(pos).any(|side| {
                self.printer.term.op(side) == Op::Primitive(Primitive::Binary(Binary::Or))
            });
        self.sub(pos, if is_or || has_or { Place::Atom } else { Place::Open })
    }

    fn tuple(&mut self, open: &'a str, mut pos: Pos, close: &'a str) {
        let term = &self.printer.term;
        self.token(Token::Begin).text(open);
        loop {
            self.sub(pos.first(), Place::Open).text(",").token(Token::Break(1));
            pos = term.second(pos);
            if !self.is_pretty()
                || open != "("
                || term.op(pos) != Op::Pair
                || self.constructor(pos).is_some()
            {
                break;
            }
        }
        self.sub(pos, Place::Open).text(close).token(Token::End);
    }

    /// Ends the group that their function began.
    fn arguments(&mut self, arguments: &[Pos]) {
        for &argument in arguments {
            // A lone argument stays beside its function, so that long chains fill their lines.
            self.token(if arguments.len() == 1 { Token::Beside } else { Token::Break(2) });
            self.sub(argument, Place::Atom);
        }
        self.token(Token::End);
    }

    fn application(&mut self, pos: Pos) {
        let Spelled { term, names, .. } = self.printer;
        if let Tag::Let(ty) = self.printer.tag(pos) {
            let binder = pos.first().first();
            self.token(Token::Begin).text("let ").text(names.of(Ok(binder)));
            ty.iter().for_each(|ty| _ = self.text(": ").text(ty));
            self.text(" = ").sub(term.second(pos), Place::Open).text(" in");
            self.token(Token::Break(0)).body(binder.first()).token(Token::End);
            return;
        }
        let is_call = |at: &Pos| {
            term.op(*at) == Op::App
                && Some(*at) != self.marked
                && matches!(self.printer.tag(*at), Tag::None)
        };
        let calls: Vec<_> = (pos.0..).map(Pos).take_while(is_call).collect();
        self.token(Token::Begin);
        calls[1..].iter().for_each(|&inner| _ = self.token(Token::Node(inner)));
        self.sub(Pos(pos.0 + calls.len() as u32), Place::Application);
        self.arguments(&calls.iter().rev().map(|&call| term.second(call)).collect::<Vec<_>>());
    }

    fn abstraction(&mut self, mut pos: Pos) {
        let term = &self.printer.term;
        if self.only_row(pos.first()).is_none() {
            self.text("λ");
            return self.arms(pos.first());
        }
        self.token(Token::Begin);
        let (mut separator, is_pretty) = ("", self.is_pretty());
        while let Some((row, body)) =
            (term.op(pos) == Op::Abs).then(|| self.only_row(pos.first())).flatten()
        {
            self.text(separator).token(Token::Node(pos));
            if !is_pretty || separator.is_empty() {
                self.text("λ");
            }
            self.pattern(&row, Place::Atom);
            if !is_pretty {
                self.text(".");
            }
            (pos, separator) = (body, " ");
        }
        if is_pretty {
            self.text(".");
        }
        self.token(Token::Break(2)).body(pos).token(Token::End);
    }

    fn elimination(&mut self, pos: Pos, keyword: &'a str, sign: &'a str) {
        let term = &self.printer.term;
        let arms = term.second(pos);
        if term.op(pos) == Op::Match
            && matches!(self.printer.tag(arms), Tag::Bool)
            && term.children(arms).all(|arm| {
                term.op(arm) == Op::Split0
                    || (term.op(arm) == Op::Hyp
                        && self.printer.style == Style::Plain
                        && self.printer.names.of(Ok(arm)) == "_")
            })
        {
            self.token(Token::Begin).text("if ").sub(pos.first(), Place::Operator(0));
            for (keyword, arm) in ["then ", "else "].into_iter().zip(term.children(arms)) {
                self.token(Token::Break(0)).text(keyword).body(arm.first());
            }
            self.token(Token::End);
            return;
        }
        let scrutinee = self.scrutinee(pos);
        match self.only_row(arms) {
            Some((row, body)) => {
                self.token(Token::Begin).text("let ").pattern(&row, Place::Open);
                self.text(sign).sub(scrutinee, Place::Application).text(" in");
                self.token(Token::Break(0)).body(body).token(Token::End);
            }
            None => self.text(keyword).sub(scrutinee, Place::Operator(0)).text(" of ").arms(arms),
        }
    }

    /// The pattern and body of a tree that neither branches nor is absurd.
    fn only_row(&self, root: Pos) -> Option<(Row, Pos)> {
        let (row, body) = self.printer.rows(root).next()?;
        row.iter().all(|&(pos, _)| self.printer.term.op(pos) != Op::Branch2).then_some((row, body?))
    }

    fn arms(&mut self, root: Pos) {
        self.token(Token::Begin).text("{").token(Token::Break(0)).token(Token::IfBroken("| "));
        // A group holds all the arms after its first, so the groups close together.
        let mut groups = 0;
        for (number, (row, body)) in self.printer.rows(root).enumerate() {
            if number > 0 {
                self.token(Token::Break(0)).text("| ");
            }
            while self.printer.style != Style::Flat
                && groups
                    < row
                        .iter()
                        .filter(|(pos, _)| matches!(self.printer.tag(*pos), Tag::Group))
                        .count()
            {
                self.text("{").text(" ");
                groups += 1;
            }
            match body {
                None => self.pattern(&row, Place::Open),
                Some(body) => {
                    self.token(Token::Begin).pattern(&row, Place::Open);
                    self.text(" =>").token(Token::Break(4)).body(body).token(Token::End);
                }
            }
        }
        (0..groups).for_each(|_| _ = self.text(" ").text("}"));
        self.token(Token::Break(0)).text("}").token(Token::End);
    }

    /// The constructor at the place `at` of a pattern, and the places of its fields.
    fn constructor_in(&self, tree: &mut Pattern<'_>, at: usize) -> Option<(&'a str, Vec<usize>)> {
        let (row, (pos, side)) = (tree.row, *tree.row.get(at)?);
        match self.printer.tag(pos) {
            Tag::Data(data) if self.unrolled != Some(pos) => data
                .read(tree, at)
                .map(|(constructor, fields)| (&*constructor.name, fields))
                .or_else(|| {
                    // The last arm may leave the later constructors untold.
                    let end = (at..row.len())
                        .find(|&at| tree.op(at) != Some(Op::Branch2) || row[at].1 == Side::Left)?;
                    let is_grouped = row[at..end]
                        .iter()
                        .any(|(pos, _)| matches!(self.printer.tag(*pos), Tag::Group));
                    (tree.op(end)? == Op::Hyp
                        && self.printer.names.of(Ok(row[end].0)) == "_"
                        && !is_grouped)
                        .then(|| ("_", Vec::new()))
                }),
            Tag::Bool if tree.is_unit(&(at + 1)) => Some((side.pick("true", "false"), Vec::new())),
            _ => None,
        }
    }

    /// A row lists its pattern in prefix order. What follows a `!` is never matched.
    pub fn pattern(&mut self, row: &Row, place: Place) {
        let Spelled { term, names, .. } = self.printer;
        let mut tree = Pattern::new(term, row);
        let mut todo: Vec<Result<(usize, Place), &str>> = vec![Ok((0, place))];
        while let Some(next) = todo.pop() {
            let (at, place, &(pos, side)) =
                match next.and_then(|(at, place)| Ok((at, place, row.get(at).ok_or("_")?))) {
                    Ok(node) => node,
                    Err(text) => {
                        self.text(text);
                        continue;
                    }
                };
            let op = term.op(pos);
            let constructor = self.constructor_in(&mut tree, at);
            if let Some((Family::CONS, fields)) = constructor {
                todo.extend([
                    Err("]"),
                    Ok((fields[1], Place::Open)),
                    Err(", .."),
                    Ok((fields[0], Place::Open)),
                ]);
                self.token(Token::Node(pos)).text("[");
                continue;
            }
            let has_operands = constructor
                .as_ref()
                .map_or(matches!(op, Op::Branch2 | Op::NegHyp), |(_, fields)| !fields.is_empty());
            if place == Place::Atom && has_operands {
                self.text("(");
                todo.push(Err(")"));
            }
            self.token(Token::Node(pos));
            match (constructor, op) {
                (Some((name, fields)), _) if let labels @ [_, ..] = self.labels(pos, name) => {
                    todo.push(Err(" }"));
                    for (number, (label, field)) in labels.iter().zip(fields).enumerate().rev() {
                        todo.push(Ok((field, Place::Open)));
                        if tree.op(field) != Some(Op::Hyp) || *names.of(Ok(row[field].0)) != **label
                        {
                            todo.extend([Err(": "), Err(&**label)]);
                        }
                        todo.push(Err(if number == 0 { " { " } else { ", " }));
                    }
                    self.text(name)
                }
                (Some((name, fields)), _) => {
                    todo.extend(
                        fields
                            .into_iter()
                            .rev()
                            .flat_map(|field| [Ok((field, Place::Atom)), Err(" ")]),
                    );
                    self.text(name)
                }
                (_, Op::Hyp) => self.text(names.of(Ok(pos))),
                (_, Op::NegHyp) => self.text("thunk ").text(names.of(Ok(pos))),
                (_, Op::Branch0) => self.text("!"),
                (_, Op::Split0) => self.text("()"),
                (_, Op::Branch2) => {
                    todo.push(Ok((at + 1, Place::Atom)));
                    self.text(side.pick("inl ", "inr "))
                }
                _ => {
                    let (mut parts, mut rest) =
                        (vec![Ok((at + 1, Place::Open)), Err(", ")], tree.ends[at + 1]);
                    while self.is_pretty()
                        && tree.op(rest) == Some(Op::Split2)
                        && matches!(self.printer.tag(row[rest].0), Tag::None)
                    {
                        parts.extend([Ok((rest + 1, Place::Open)), Err(", ")]);
                        rest = tree.ends[rest + 1];
                    }
                    todo.extend(parts.into_iter().chain([Ok((rest, Place::Open)), Err(")")]).rev());
                    self.text("(")
                }
            };
        }
    }
}
