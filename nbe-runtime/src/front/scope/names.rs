//! What the names of a module mean, once its items are checked.

use crate::syntax::{Data, DynType, Expr, Family, Label, Name, Polarity};
use rustc_hash::FxHashMap;
use std::sync::{Arc, LazyLock};

/// A checked definition. Whatever uses it shares its term.
pub struct Definition {
    pub expr: Expr,
    /// See [`Judgement::by_value`](crate::syntax::Judgement::by_value).
    pub by_value: Option<Expr>,
    pub local: Local,
    /// With a parameter for each of its variables.
    pub ty: DynType,
    pub polarity: Polarity,
    /// One for each variable.
    pub needs: Vec<Need>,
    /// For the command, unless it is too large to show.
    pub written: Option<Arc<crate::show::written::Defined>>,
}

/// How a definition depends on the `given`s around it.
#[derive(Clone, Copy, Default)]
pub struct Local {
    /// It is a function of so many of their variables, which each use passes without saying so.
    pub givens: usize,
    /// Whether it uses one that has an effect.
    pub has_effects: bool,
}

/// What a definition needs of the type that is put for one of its variables.
#[derive(Clone, Copy)]
pub enum Need {
    Nothing,
    /// A polarized pattern takes it for an atom.
    Atom,
    /// It is compared with `==`, so it may hold no function.
    Data,
}

/// The prelude's methods on the type of this name, if it is an integer type or `List`. They are read when they are
/// first asked for.
pub type Methods = fn(&str) -> Option<&'static Scope>;

#[derive(Clone)]
pub enum Value {
    Constructor(Arc<Data>, usize),
    Definition(Arc<Definition>),
    /// A definition that is checked together with its users.
    Pending,
}

/// An alias or a data type.
pub struct Template {
    /// A parameter beyond those of the declaration stands for a `_`.
    pub body: DynType,
    /// The polarity of each parameter, if its place in the body gives it one.
    pub parameters: Vec<Option<Polarity>>,
    pub blanks: usize,
}

impl Template {
    pub fn of_data(data: &Arc<Data>, parameters: Vec<Option<Polarity>>) -> Template {
        let arguments: Vec<_> = (0..parameters.len()).map(DynType::parameter).collect();
        let body = match Family::of(data) {
            Some(family) => family.apply(&arguments, DynType::new),
            None => DynType::labelled(
                data.body.view().clone(),
                Some(Label::Data(data.clone(), arguments)),
            ),
        };
        Template { body, parameters, blanks: 0 }
    }
}

#[derive(Clone)]
pub enum Type {
    Template(Arc<Template>),
    /// An alias with a `_` or a splice in it, which all its uses share: the place among those.
    Pending(usize),
}

/// The result of looking a name up.
#[derive(Clone)]
pub enum Meaning<T> {
    Known(T),
    /// Its item has a mistake, which has been reported.
    Broken,
    /// These two modules both have it.
    Ambiguous([Name; 2]),
}

/// How the id of a module begins if `derive(Data)` wrote it.
pub const RUST_TYPE: &str = "__nbe_type_";

/// A module, as messages name it and as it is told from others.
#[derive(Clone)]
pub struct Origin {
    pub id: Name,
    pub shown: Name,
}

impl Origin {
    pub fn prelude() -> Origin {
        Origin { id: "prelude".into(), shown: "prelude".into() }
    }

    fn is_rust_type(&self) -> bool {
        self.id.starts_with(RUST_TYPE)
    }

    fn is_prelude(&self) -> bool {
        &*self.id == "prelude"
    }
}

#[derive(Clone)]
struct Entry<T> {
    meaning: Meaning<T>,
    /// `None` for the module's own items.
    origin: Option<Origin>,
}

#[derive(Clone)]
pub struct Names<T>(FxHashMap<Name, Entry<T>>);

impl<T> Default for Names<T> {
    fn default() -> Self {
        Names(FxHashMap::default())
    }
}

impl<T: Clone> Names<T> {
    pub fn declare(&mut self, name: Name, meaning: Meaning<T>) {
        self.0.insert(name, Entry { meaning, origin: None });
    }

    /// What the module itself has declared under `name`.
    pub fn own(&self, name: &str) -> Option<&Meaning<T>> {
        self.0.get(name).filter(|entry| entry.origin.is_none()).map(|entry| &entry.meaning)
    }

    fn import(&mut self, used: &Names<T>, module: &Origin) {
        for (name, entry) in &used.0 {
            let origin = entry.origin.as_ref().unwrap_or(module);
            match self.0.get_mut(name) {
                None => {
                    _ = self.0.insert(
                        name.clone(),
                        Entry { origin: Some(origin.clone()), ..entry.clone() },
                    )
                }
                // The names in a Rust type were not chosen with the prelude in mind.
                Some(Entry { origin: Some(old), .. })
                    if old.is_rust_type() && origin.is_prelude() => {}
                Some(old)
                    if old.origin.as_ref().is_some_and(Origin::is_prelude)
                        && origin.is_rust_type() =>
                {
                    *old = Entry { origin: Some(origin.clone()), ..entry.clone() }
                }
                Some(Entry { meaning, origin: Some(old) }) if old.id != origin.id => {
                    *meaning = Meaning::Ambiguous([old.shown.clone(), origin.shown.clone()]);
                }
                Some(_) => {}
            }
        }
    }
}

#[derive(Clone, Default)]
pub struct Scope {
    pub values: Names<Value>,
    pub types: Names<Type>,
    /// Every data type that was declared or used, oldest first.
    pub data: Arc<Vec<Arc<Data>>>,
    /// A `use` has failed, so an unknown name may be no mistake.
    pub is_incomplete: bool,
    /// It has these if it uses the prelude. Any other definition of the same name comes first.
    pub(in crate::front) methods: Option<Methods>,
    /// Where to look next.
    pub(in crate::front) outer: Option<Arc<Scope>>,
}

impl Scope {
    pub fn within(outer: &Arc<Scope>) -> Scope {
        Scope {
            data: outer.data.clone(),
            is_incomplete: outer.is_incomplete,
            outer: Some(outer.clone()),
            ..Scope::default()
        }
    }

    /// The same names of its own, within another scope, which now has the names from files.
    pub fn moved_into(&self, outer: &Arc<Scope>) -> Scope {
        let own = self.data.iter().filter(|data| !outer.data.contains(data));
        let data = Arc::new(outer.data.iter().chain(own).cloned().collect());
        let mut scope = Scope { data, outer: Some(outer.clone()), ..self.clone() };
        scope.values.0.retain(|_, entry| entry.origin.as_ref().is_none_or(Origin::is_prelude));
        scope.types.0.retain(|_, entry| entry.origin.as_ref().is_none_or(Origin::is_prelude));
        scope
    }

    /// Whether `name` means what the prelude makes it mean. `prelude` is the outermost scope.
    pub fn is_from_prelude(&self, name: &str, prelude: &Scope) -> bool {
        let origin = |scope: &'_ Scope| {
            let value = scope.values.0.get(name).map(|entry| &entry.origin);
            let origin = value.or(scope.types.0.get(name).map(|entry| &entry.origin))?;
            Some(std::ptr::eq(scope, prelude) || origin.as_ref().is_some_and(Origin::is_prelude))
        };
        self.layers().find_map(origin) == Some(true)
    }

    fn layers(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |scope| scope.outer.as_deref())
    }

    pub fn methods(&self) -> Option<Methods> {
        self.layers().find_map(|scope| scope.methods)
    }

    /// Whether it has a value of this name, the methods on integers and lists apart.
    pub fn declares(&self, name: &str) -> bool {
        self.layers().any(|scope| scope.values.0.contains_key(name))
    }

    pub fn value(&self, name: &str) -> Option<&Meaning<Value>> {
        let method = || self.methods()?(name.split_once("::")?.0)?.values.0.get(name);
        self.layers()
            .find_map(|scope| scope.values.0.get(name))
            .or_else(method)
            .map(|entry| &entry.meaning)
    }

    /// The constructor that `Type::Constructor` names.
    pub fn qualified_constructor(&self, name: &str) -> Option<(Arc<Data>, usize)> {
        let (ty, name) = name.split_once("::")?;
        let Meaning::Known(Type::Template(template)) = self.ty(ty)? else { return None };
        let data = template.body.data().or(template.body.family().map(Family::data))?;
        Some((
            data.clone(),
            data.constructors.iter().position(|constructor| *constructor.name == *name)?,
        ))
    }

    /// Whether it has a type of this name, the prelude's `List` apart.
    pub fn declares_type(&self, name: &str) -> bool {
        self.layers().any(|scope| scope.types.0.contains_key(name))
    }

    pub fn ty(&self, name: &str) -> Option<&Meaning<Type>> {
        static LIST: LazyLock<Meaning<Type>> = LazyLock::new(|| {
            Meaning::Known(Type::Template(Arc::new(Template::of_data(
                Family::list().data(),
                vec![None],
            ))))
        });
        let list = || self.methods().filter(|_| name == "List").map(|_| &*LIST);
        self.layers()
            .find_map(|scope| scope.types.0.get(name))
            .map(|entry| &entry.meaning)
            .or_else(list)
    }

    pub fn value_names(&self) -> impl Iterator<Item = &Name> {
        self.layers().flat_map(|scope| scope.values.0.keys())
    }

    pub fn type_names(&self) -> impl Iterator<Item = &Name> {
        self.layers().flat_map(|scope| scope.types.0.keys())
    }

    pub fn declare_data(&mut self, data: &Arc<Data>, parameters: Vec<Option<Polarity>>) {
        let template = Arc::new(Template::of_data(data, parameters));
        self.types.declare(data.name.clone(), Meaning::Known(Type::Template(template)));
        for (number, constructor) in data.constructors.iter().enumerate() {
            self.values.declare(
                constructor.name.clone(),
                Meaning::Known(Value::Constructor(data.clone(), number)),
            );
        }
        Arc::make_mut(&mut self.data).push(data.clone());
    }

    pub fn import(&mut self, used: &Scope, module: &Origin) {
        self.values.import(&used.values, module);
        self.types.import(&used.types, module);
        let known: rustc_hash::FxHashSet<_> = self.data.iter().cloned().collect();
        Arc::make_mut(&mut self.data)
            .extend(used.data.iter().filter(|data| !known.contains(*data)).cloned());
        self.is_incomplete |= used.is_incomplete;
        self.methods = self.methods.or(used.methods);
    }
}

/// The one of `names` that is spelled most like `name`, if `name` may be a misspelling of it. One
/// letter is no misspelling of another.
pub fn misspelt<'a>(name: &str, names: impl Iterator<Item = &'a Name>) -> Option<&'a Name> {
    let cut = |text: &'_ str| text[..text.floor_char_boundary(40)].to_owned();
    let length = name.chars().count();
    names
        .take(20_000)
        .filter(|other| length > 1 || other.chars().count() > 1)
        .map(|other| (strsim::osa_distance(&cut(name), &cut(other)), other))
        .filter(|(distance, _)| *distance <= length.div_ceil(4))
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, name)| name)
}
