//! Choosing the printed name of each variable.

use crate::syntax::{Calculus, Index, Name, Pos, Scoped};
use crate::syntax::{continues_name, is_keyword, normalized, starts_name};
use rustc_hash::{FxHashMap, FxHashSet};

/// Distinct names for the `count` innermost free variables. An unnamed one is `v` and its index.
pub fn free_names(calculus: Calculus, hints: &[Option<Name>], count: usize) -> Vec<Name> {
    let written: FxHashSet<&str> = hints.iter().flatten().map(|name| &**name).collect();
    let mut taken = FxHashSet::default();
    let name = |index: usize| {
        let hint = hints.get(index).and_then(Option::as_ref);
        let mut name = match hint {
            Some(name) if is_name(name, calculus, continues_name) => name.to_string(),
            Some(name) => respell(name, calculus),
            None => format!("v{index}"),
        };
        let belongs_to_another =
            |name: &str| written.contains(name) && hint.is_none_or(|own| **own != *name);
        while belongs_to_another(&name) || !taken.insert(name.clone()) {
            name.push('_');
        }
        Name::from(name)
    };
    (0..count.max(hints.len())).map(name).collect()
}

fn is_name(text: &str, calculus: Calculus, continues: fn(char) -> bool) -> bool {
    text.starts_with(starts_name)
        && text.chars().all(continues)
        && !is_keyword(text, calculus)
        && (text.is_ascii() || *normalized(text) == *text)
}

/// The nearest name that both Rust and our parser read as a name.
fn respell(text: &str, calculus: Calculus) -> String {
    let letter = |c: char| match c {
        '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
        _ if unicode_ident::is_xid_continue(c) => c,
        _ => '_',
    };
    let mut name = normalized(&text.chars().map(letter).collect::<String>()).to_string();
    if !name.starts_with(starts_name) {
        name.insert(0, 'x');
    }
    if is_keyword(&name, calculus) {
        name.push('_');
    }
    name
}

/// A variable in scope: its binder, or its index if it is free.
type Variable = Result<Pos, Index>;

pub struct Names {
    free: Vec<Name>,
    /// For a binder, its place in `bound`. An unnamed binder that nothing uses has `UNUSED`.
    places: Vec<u32>,
    bound: Vec<Name>,
}

const UNUSED: u32 = u32::MAX;
const NEVER: Pos = Pos(u32::MAX);

impl Names {
    pub fn of(&self, variable: Variable) -> &str {
        match variable {
            Ok(binder) => self.bound.get(self.places[binder.at()] as usize).map_or("_", |n| n),
            Err(index) => &self.free[index.0 as usize],
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Name> {
        self.free.iter().chain(&self.bound)
    }

    /// A bound name is respelled unless each of its characters `continues` a name.
    pub fn choose(
        term: &Scoped,
        calculus: Calculus,
        hints: &[Option<Name>],
        continues: fn(char) -> bool,
    ) -> Names {
        let mut uses = Uses::new(term);
        let free = free_names(calculus, hints, uses.free.len());
        uses.free.resize(free.len(), NEVER);
        let mut supply = Supply::new(term, &free);
        let mut holders: FxHashMap<Name, Variable> =
            free.iter().cloned().zip((0..).map(|index| Err(Index(index)))).collect();
        let mut names = Names { free, places: vec![UNUSED; term.words().len()], bound: Vec::new() };
        let mut scope: Vec<Opened> = Vec::new();
        let mut patterns: Vec<Pos> = Vec::new();
        for pos in term.positions() {
            while let Some(closed) = scope.pop_if(|opened| opened.end <= pos) {
                supply.release(closed.borrowed);
                match closed.shadowed {
                    Some(outer) => holders.insert(closed.name, outer),
                    None => holders.remove(&closed.name),
                };
            }
            while patterns.pop_if(|root| term.end(*root) <= pos).is_some() {}
            let op = term.op(pos);
            if op.is_variable() {
                *uses.upcoming(term.binder(pos)) = uses.next[pos.at()];
            } else if op.is_pattern() && uses.pattern_roots.contains(&pos) {
                patterns.push(pos);
            }
            if !op.binds() {
                continue;
            }
            let end = term.end(pos);
            let hint = term.name(pos).filter(|name| &***name != "_").cloned();
            if hint.is_none() && *uses.upcoming(Ok(pos)) == NEVER {
                continue;
            }
            let written = hint.map(|name| match is_name(&name, calculus, continues) {
                true => name,
                false => respell(&name, calculus).into(),
            });
            let mut is_free_to_shadow = |name: &Name| match holders.get(name) {
                None => true,
                Some(Ok(binder)) if Some(binder) >= patterns.last() => false,
                Some(&holder) => *uses.upcoming(holder) >= end,
            };
            let (name, borrowed) = match written {
                Some(name) if is_free_to_shadow(&name) => (name, None),
                stem => supply.invent(stem, |name| holders.contains_key(name)),
            };
            names.places[pos.at()] = names.bound.len() as u32;
            names.bound.push(name.clone());
            let shadowed = holders.insert(name.clone(), Ok(pos));
            scope.push(Opened { end, name, shadowed, borrowed });
        }
        names
    }
}

struct Opened {
    end: Pos,
    name: Name,
    shadowed: Option<Variable>,
    borrowed: Option<(Option<Name>, usize)>,
}

/// The occurrences of each variable, chained in prefix order.
struct Uses {
    /// For a binder, the first occurrence not yet passed. For an occurrence, the next one.
    next: Vec<Pos>,
    free: Vec<Pos>,
    /// Where each pattern tree begins. One pattern may not bind a name twice.
    pattern_roots: FxHashSet<Pos>,
}

impl Uses {
    fn new(term: &Scoped) -> Uses {
        let next = vec![NEVER; term.words().len()];
        let mut uses =
            Uses { next, free: Vec::new(), pattern_roots: FxHashSet::from_iter([Pos::ROOT]) };
        for pos in term.positions().rev() {
            if term.op(pos).is_variable() {
                uses.next[pos.at()] = std::mem::replace(uses.upcoming(term.binder(pos)), pos);
            } else if !term.op(pos).is_pattern() {
                let last_child = term.children(pos).next_back();
                uses.pattern_roots.extend(last_child.filter(|child| term.op(*child).is_pattern()));
            }
        }
        uses
    }

    fn upcoming(&mut self, variable: Variable) -> &mut Pos {
        match variable {
            Ok(binder) => &mut self.next[binder.at()],
            Err(Index(index)) => {
                self.free.resize(self.free.len().max(index as usize + 1), NEVER);
                &mut self.free[index as usize]
            }
        }
    }
}

/// Invents names that the writer did not use, so that none of theirs has to give way.
struct Supply {
    written: FxHashSet<Name>,
    /// For each stem, the first number that enclosing binders have not tried.
    counters: FxHashMap<Option<Name>, usize>,
}

impl Supply {
    fn new(term: &Scoped, free: &[Name]) -> Supply {
        let bound = term
            .words()
            .iter()
            .filter(|word| word.op().binds())
            .filter_map(|word| term.hint_of(*word)?.variable());
        Supply { written: bound.chain(free).cloned().collect(), counters: FxHashMap::default() }
    }

    /// Also returns what [`Supply::release`] needs when the binder's scope ends.
    fn invent(
        &mut self,
        stem: Option<Name>,
        in_scope: impl Fn(&Name) -> bool,
    ) -> (Name, Option<(Option<Name>, usize)>) {
        let counter = self.counters.entry(stem.clone()).or_default();
        let start = *counter;
        loop {
            let name = Name::from(match (&stem, *counter) {
                (Some(stem), n) if stem.ends_with(|c: char| c.is_ascii_digit()) => {
                    format!("{stem}_{}", n + 1)
                }
                (Some(stem), n) => format!("{stem}{}", n + 1),
                (None, n @ 0..3) => ["x", "y", "z"][n].to_owned(),
                (None, n) => format!("x{}", n - 2),
            });
            *counter += 1;
            if !self.written.contains(&name) && !in_scope(&name) {
                // A long search is not worth repeating for the sake of a small number.
                return (name, (*counter - start < 16).then_some((stem, start)));
            }
        }
    }

    fn release(&mut self, borrowed: Option<(Option<Name>, usize)>) {
        self.counters.extend(borrowed);
    }
}
