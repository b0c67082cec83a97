//! Turns the history in a goal tree into a strategy.
//!
//! A [`Plan`] says exactly what was done to each case. It can be written in two ways: merged into
//! one list of steps that has each case's as a subsequence, or with a guard for each group of cases
//! that were treated alike. Only a replay can tell whether the first does the same as the second.

use rustc_hash::FxHashMap;

use crate::strategy::{Goal, MEASURES, Node, Place, Status};

use super::describe::changed_cases;

/// Beyond these, cases are told apart by their numbers alone.
const MAX_MEASURED_CASES: usize = 512;
const MAX_MEASURED_GROUPS: usize = 4;
/// The longest lists of steps that are aligned, which takes quadratic time.
const MAX_ALIGNED_STEPS: usize = 1000;

/// The cases of a goal, grouped by what was done to them.
#[derive(Clone, Default)]
pub struct Plan {
    groups: Vec<Group>,
}

#[derive(Clone)]
struct Group {
    cases: Vec<usize>,
    /// A test of a measure that holds for these cases and for none of a later group.
    test: Option<String>,
    steps: Vec<String>,
    /// For the subgoal that the last step made.
    below: Option<Plan>,
}

/// Steps without guards, each with those for the subgoals that it makes.
#[derive(Clone, Default)]
struct Merged(Vec<(String, Option<Merged>)>);

impl Plan {
    /// What led from `before` to `after`, which stand at `path`.
    pub fn between(before: &Goal, after: &Goal, path: &[usize]) -> Plan {
        let (mut groups, mut by_text) = (Vec::<Group>::new(), FxHashMap::default());
        let changed = changed_cases(before, after);
        for index in before.open() {
            let group = match changed.binary_search(&index).ok().and(after.touched(index)) {
                Some(node) => Group::of(node, before, index, path),
                None => Group { cases: Vec::new(), test: None, steps: Vec::new(), below: None },
            };
            let at = *by_text.entry(group.body()).or_insert(groups.len());
            if at == groups.len() {
                groups.push(group);
            }
            groups[at].cases.push(index);
        }
        let mut plan = Plan { groups };
        plan.find_tests(before, path);
        plan
    }

    pub fn is_empty(&self) -> bool {
        self.groups.iter().all(|group| group.steps.is_empty())
    }

    /// A test of a measure carries over to other goals better than a list of case numbers does.
    fn find_tests(&mut self, before: &Goal, path: &[usize]) {
        if !(2..=MAX_MEASURED_GROUPS).contains(&self.groups.len())
            || before.len() > MAX_MEASURED_CASES
        {
            return;
        }
        let ranges = |group: &Group| -> Vec<(usize, usize)> {
            let mut ranges = vec![(usize::MAX, 0); MEASURES.len()];
            for &case in &group.cases {
                let (node, place) = (before.node(case), Place { goal: path.to_vec(), case });
                for (measure, (low, high)) in MEASURES.iter().zip(&mut ranges) {
                    let value = measure.of(&node.case, &place);
                    (*low, *high) = (value.min(*low), value.max(*high));
                }
            }
            ranges
        };
        let mut left: Vec<_> = self.groups.iter().map(|g| (g.clone(), ranges(g))).collect();
        let mut tested = Vec::new();
        while left.len() > 1 {
            let test = |at: usize, name: &str| {
                let column = MEASURES.iter().position(|measure| measure.name == name)?;
                let (low, high) = left[at].1[column];
                let others = || (0..left.len()).filter(|&i| i != at).map(|i| left[i].1[column]);
                let below = others()
                    .all(|other| other.0 > high)
                    .then(|| format!("{name} {} {high}", if high == 0 { "=" } else { "<=" }));
                below.or_else(|| {
                    others().all(|other| other.1 < low).then(|| format!("{name} >= {low}"))
                })
            };
            let telling = ["linear", "eqs", "deg", "dim", "strict", "compound", "nl", "terms"];
            let mut tests =
                telling.iter().flat_map(|name| (0..left.len()).map(move |at| (at, name)));
            let Some((at, test)) = tests.find_map(|(at, name)| Some((at, test(at, name)?))) else {
                return;
            };
            tested.push(Group { test: Some(test), ..left.remove(at).0 });
        }
        self.groups = tested.into_iter().chain(left.into_iter().map(|(group, _)| group)).collect();
    }

    /// The strategy that does to each case exactly what was done to it.
    pub fn guarded(&self) -> String {
        match &self.groups[..] {
            _ if self.is_empty() => "[]".into(),
            [only] => only.body(),
            [first, .., last] if first.test.is_some() => {
                let earlier = self.groups.iter().rev().skip(1);
                earlier.fold(last.body(), |otherwise, group| {
                    let test = group.test.as_deref().unwrap_or_default();
                    format!("if ({test}) [{}] [{otherwise}]", group.body()).replace("[[]]", "[]")
                })
            }
            groups => {
                let busy = groups.iter().filter(|group| !group.steps.is_empty());
                let guarded =
                    busy.map(|g| format!("when ({}) [{}]", by_number(&g.cases), g.body()));
                guarded.collect::<Vec<_>>().join("; ")
            }
        }
    }

    /// A strategy without guards that has what was done to each case as a subsequence.
    pub fn merged(&self) -> String {
        self.merge().text()
    }

    fn merge(&self) -> Merged {
        self.groups.iter().fold(Merged::default(), |merged, group| {
            let mut steps: Vec<_> = group.steps.iter().map(|step| (step.clone(), None)).collect();
            if let (Some(last), Some(below)) = (steps.last_mut(), &group.below) {
                last.1 = Some(below.merge());
            }
            merged.with(Merged(steps))
        })
    }
}

impl Group {
    fn of(node: &Node, before: &Goal, index: usize, path: &[usize]) -> Group {
        let since = before.touched(index).map_or(0, |old| old.history.len());
        let steps = node.history[since..].iter().map(|step| step.to_string()).collect();
        let below = node
            .subgoal()
            .map(|goal| Plan::between(&goal.afresh(), goal, &[path, &[index]].concat()));
        Group { cases: Vec::new(), test: None, steps, below }
    }

    fn body(&self) -> String {
        let steps = if self.steps.is_empty() { "[]".into() } else { self.steps.join("; ") };
        match &self.below {
            Some(below) if below.is_empty() => format!("{steps} into []"),
            Some(below) => format!("{steps} into [{}]", below.guarded()),
            None => steps,
        }
    }
}

impl Merged {
    /// A shortest common supersequence, by way of a longest common subsequence.
    fn with(self, other: Merged) -> Merged {
        let (a, b) = (self.0, other.0);
        if a.len().max(b.len()) > MAX_ALIGNED_STEPS {
            return Merged(a);
        }
        let mut common = vec![vec![0_u16; b.len() + 1]; a.len() + 1];
        for (i, j) in (0..a.len()).rev().flat_map(|i| (0..b.len()).rev().map(move |j| (i, j))) {
            let skipping = common[i + 1][j].max(common[i][j + 1]);
            common[i][j] = if a[i].0 == b[j].0 { common[i + 1][j + 1] + 1 } else { skipping };
        }
        let (mut steps, mut i, mut j) = (Vec::new(), 0, 0);
        while i < a.len() && j < b.len() {
            if a[i].0 == b[j].0 {
                let below = a[i].1.iter().chain(&b[j].1).cloned().reduce(Merged::with);
                steps.push((a[i].0.clone(), below));
                (i, j) = (i + 1, j + 1);
            } else if (common[i + 1][j], b.len() - j) >= (common[i][j + 1], a.len() - i) {
                // Where it is a tie, the list that ends sooner goes first: it closed its cases.
                steps.push(a[i].clone());
                i += 1;
            } else {
                steps.push(b[j].clone());
                j += 1;
            }
        }
        Merged([&steps, &a[i..], &b[j..]].concat())
    }

    fn text(&self) -> String {
        let step = |(call, below): &(String, Option<Merged>)| match below {
            Some(below) => format!("{call} into [{}]", below.text()),
            None => call.clone(),
        };
        self.0.iter().map(step).collect::<Vec<_>>().join("; ")
    }
}

/// `cid = 1 \/ 4 <= cid <= 9`, for ascending numbers.
fn by_number(cases: &[usize]) -> String {
    let runs = cases.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first} <= cid <= {last}"),
        _ => format!("cid = {}", run[0]),
    });
    runs.collect::<Vec<_>>().join(" \\/ ")
}

/// Whether `replay` took the steps of `original` on each case that those changed.
pub fn repeats(replay: &Goal, original: &Goal) -> bool {
    if original.status() == Status::Satisfied {
        return replay.status() == Status::Satisfied;
    }
    let texts = |node: &Node| node.history.iter().map(|step| step.to_string()).collect::<Vec<_>>();
    replay.len() == original.len()
        && (0..original.len()).all(|index| match (replay.touched(index), original.touched(index)) {
            (None, old) => old.is_none(),
            (Some(_), None) => false,
            (Some(new), Some(old)) => {
                texts(new) == texts(old)
                    && match (new.subgoal(), old.subgoal()) {
                        (Some(new), Some(old)) => repeats(new, old),
                        _ => new.status() == old.status(),
                    }
            }
        })
}
