//! The assertion stack: what has been declared, defined and asserted, level by level.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::logic::{Sort, Term, Vars};
use crate::poly::Var;

use super::unsupported::Feature;

/// What a name stands for.
#[derive(Clone)]
pub enum Meaning {
    Variable(Var, Term),
    Constant(Term),
    /// By `:named`.
    Named(Term),
    Function(Arc<Function>),
    /// It lies outside real arithmetic, which does no harm until the name is used.
    Foreign(Feature),
}

pub struct Function {
    /// Variables that are in no table, and occur only in the bodies of functions.
    pub parameters: Vec<Term>,
    pub body: Term,
}

/// What `define-sort` makes. The only sorts are atomic, so it is one of them or a parameter.
#[derive(Clone, Copy)]
pub struct Alias {
    pub arity: usize,
    pub value: SortValue,
}

#[derive(Clone, Copy)]
pub enum SortValue {
    Known(Sort),
    Parameter(usize),
}

#[derive(Clone)]
pub struct Assertion {
    pub term: Term,
    pub name: Option<Arc<str>>,
}

/// What `minimize` or `maximize` asks for.
#[derive(Clone, Debug)]
pub struct Objective {
    pub term: Term,
    pub maximize: bool,
}

/// Names in the order of their declaration, so that the latest can be forgotten.
pub struct Names<T> {
    meanings: FxHashMap<Arc<str>, T>,
    order: Vec<Arc<str>>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Names { meanings: FxHashMap::default(), order: Vec::new() }
    }
}

impl<T> Names<T> {
    pub fn get(&self, name: &str) -> Option<&T> {
        self.meanings.get(name)
    }

    /// A name that is there already keeps its place in the order.
    pub fn add(&mut self, name: &str, meaning: T) {
        let name: Arc<str> = name.into();
        self.order.extend(self.meanings.insert(name.clone(), meaning).is_none().then_some(name));
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.order.iter().map(|name| &**name)
    }

    fn truncate(&mut self, length: usize) {
        for name in self.order.drain(length.min(self.order.len())..) {
            self.meanings.remove(&name);
        }
    }
}

/// A state to return to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    depth: u64,
    symbols: usize,
    sorts: usize,
    assertions: usize,
    objectives: usize,
}

#[derive(Default)]
pub struct Scope {
    pub vars: Vars,
    pub symbols: Names<Meaning>,
    pub sorts: Names<Result<Alias, Feature>>,
    pub assertions: Vec<Assertion>,
    pub objectives: Vec<Objective>,
    /// Whether names outlive their level.
    pub global: bool,
    /// The number of levels pushed.
    pub depth: u64,
    /// The state before each `push`, however many levels it made.
    pushes: Vec<Mark>,
}

impl Scope {
    /// The variables that can be named, in the order of their declaration.
    pub fn declared(&self) -> Vec<Var> {
        let variable = |name| match self.symbols.get(name) {
            Some(Meaning::Variable(var, _)) => Some(*var),
            _ => None,
        };
        self.symbols.names().filter_map(variable).collect()
    }

    pub fn mark(&self) -> Mark {
        Mark {
            depth: self.depth,
            symbols: self.symbols.order.len(),
            sorts: self.sorts.order.len(),
            assertions: self.assertions.len(),
            objectives: self.objectives.len(),
        }
    }

    /// Forgets the names that came after `mark`.
    pub fn forget_names(&mut self, mark: Mark) {
        self.symbols.truncate(mark.symbols);
        self.sorts.truncate(mark.sorts);
    }

    pub fn push(&mut self, levels: u32) {
        if levels > 0 {
            self.pushes.push(self.mark());
            self.depth += u64::from(levels);
        }
    }

    /// There must be that many levels.
    pub fn pop(&mut self, levels: u32) {
        let target = self.depth - u64::from(levels);
        while self.depth > target
            && let Some(&mark) = self.pushes.last()
        {
            self.return_to(mark);
            self.depth = mark.depth.max(target);
            if self.depth == mark.depth {
                self.pushes.pop();
            }
        }
    }

    pub fn reset_assertions(&mut self) {
        self.return_to(Mark::default());
        self.pushes.clear();
        self.depth = 0;
    }

    fn return_to(&mut self, mark: Mark) {
        self.assertions.truncate(mark.assertions);
        self.objectives.truncate(mark.objectives);
        if !self.global {
            self.forget_names(mark);
        }
    }
}
