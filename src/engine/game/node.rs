//! One quantified formula in the game: its player, and the nodes of the quantifiers within it.

use rustc_hash::FxHashMap;

use crate::budget::Stopped;
use crate::engine::cell::{Nest, Projector};
use crate::engine::{Fact, Verdict};
use crate::logic::{Formula, Model, Shape};
use crate::poly::Var;
use crate::proof::{Instance, Proof, Recorder};

use super::cube::Cube;
use super::implicant::Truths;
use super::player::Player;
use super::terms::{Consequences, is_specified};
use super::{Game, Halt, order};

/// The most quantifiers that may stand within each other.
const MAX_DEPTH: usize = 500;

/// A valid clause. Its last literal says whether a node's formula holds, and the others are false at
/// the given values.
#[derive(Clone)]
pub struct Lesson {
    pub clause: Vec<Formula>,
    pub proof: Proof,
}

pub struct Node<'a> {
    game: &'a Game<'a>,
    depth: usize,
    /// Its formula at its own variables. The outermost player has none.
    claim: Option<Instance>,
    /// All its variables, of which the first `given` belong to outer players.
    order: Vec<Var>,
    given: usize,
    /// The formulas that its player must satisfy, and among them the axioms of each term.
    duties: Vec<Formula>,
    axioms: FxHashMap<Var, Vec<Fact>>,
    /// Whether a term of its own can be unspecified.
    is_partial: bool,
    player: Player<'a>,
    projector: Projector,
    children: FxHashMap<Formula, Node<'a>>,
    last: Option<Round>,
}

/// How the last play ended.
struct Round {
    /// It has the given values, and after a win the player's own.
    model: Model,
    /// The truths of the duties, after a win.
    truths: Option<Truths>,
    lesson: Option<Lesson>,
}

impl<'a> Node<'a> {
    pub fn root(facts: &[Fact], game: &'a Game<'a>) -> Result<Self, Stopped> {
        let mut facts = facts.to_vec();
        facts.extend(game.free.iter().filter_map(|&var| game.default_value(var)));
        let order = order::arrange(&game.free, &facts, game)?;
        Node::new(&facts, &Formula::constant(true), (order, 0), game)
    }

    fn new(
        facts: &[Fact],
        wish: &Formula,
        (order, given): (Vec<Var>, usize),
        game: &'a Game<'a>,
    ) -> Result<Self, Stopped> {
        Ok(Node {
            player: Player::new(facts, wish, (&order, given), game)?,
            game,
            depth: 0,
            claim: None,
            order,
            given,
            duties: facts.iter().map(|fact| fact.formula.clone()).collect(),
            axioms: FxHashMap::default(),
            is_partial: !wish.is_true(),
            projector: Projector::default(),
            children: FxHashMap::default(),
            last: None,
        })
    }

    fn spawn(&self, formula: &Formula) -> Result<Self, Stopped> {
        let (game, vars) = (self.game, self.game.vars);
        let exists =
            formula.as_exists().filter(|_| self.depth < MAX_DEPTH).ok_or(Stopped::TooLarge)?;
        game.budget.spend(500 + 5 * self.order.len())?;
        let is_inner = |var: &Var| exists.free.binary_search(var).is_err();
        let parts = |var: &Var| {
            let parts = vars.definition(*var).map_or(Vec::new(), |definition| definition.vars());
            parts.into_iter().filter(is_inner).collect::<Vec<_>>()
        };
        let own = Formula::vars([&exists.body]).into_iter().filter(is_inner);
        let own = crate::logic::postorder(own, parts);
        let mut facts = vec![Fact::assumed(exists.body.clone(), game.recorder)];
        let definitions = || own.iter().filter_map(|&var| Some((var, vars.definition(var)?)));
        let plain = definitions().map(|(var, d)| Fact::assumed(d.axiom(var), Recorder::new(false)));
        let arranged = order::arrange(&own, &[facts.clone(), plain.collect()].concat(), game)?;
        let (mut axioms, mut partial) = (FxHashMap::default(), Vec::new());
        for &var in &arranged {
            let known = game.axioms(var, &partial)?;
            partial
                .extend(vars.definition(var).filter(|d| !is_specified(d).is_true()).map(|_| var));
            facts.extend(known.iter().cloned());
            axioms.extend((!known.is_empty()).then_some((var, known)));
        }
        let (table, mut order) = (vars.support(game.rules.table.clone()), self.order.clone());
        order.retain(|var| !is_inner(var) || table.contains(var));
        let given = order.len();
        order.extend(arranged);
        let wish = Formula::and(definitions().map(|(_, definition)| is_specified(&definition)));
        let claim = Some(Instance::own(formula, &exists.body));
        Ok(Node {
            depth: self.depth + 1,
            claim,
            axioms,
            ..Node::new(&facts, &wish, (order, given), game)?
        })
    }

    /// The end of the outermost player's game.
    pub fn verdict(mut self) -> Result<Verdict, Halt> {
        self.play(&Model::default())?;
        let Round { model, lesson, .. } = self.last.expect("it has played");
        Ok(lesson.map_or(Verdict::Sat(model), |lesson| Verdict::Unsat(lesson.proof)))
    }

    /// Whether its formula holds where the given variables have their values in `outer`.
    fn play(&mut self, outer: &Model) -> Result<bool, Halt> {
        self.game.budget.spend(100 + 10 * self.order.len())?;
        let is_same = |last: &&Round| {
            let agree = |&v: &Var| {
                last.model.real(v) == outer.real(v) && last.model.bool(v) == outer.bool(v)
            };
            self.order[..self.given].iter().all(agree)
        };
        if let Some(last) = self.last.as_ref().filter(is_same) {
            return Ok(last.truths.is_some());
        }
        loop {
            let model = match self.player.play(outer)? {
                Verdict::Sat(model) => model,
                Verdict::Unsat(proof) => {
                    let lesson = Some(self.defeat(proof));
                    self.last = Some(Round { model: outer.clone(), truths: None, lesson });
                    return Ok(false);
                }
            };
            let truths = self.truths(&model)?;
            if let Some(Lesson { clause, proof }) = self.challenge(&truths, &model)? {
                self.player.learn(&clause, proof)?;
                continue;
            }
            self.last = Some(Round { model, truths: Some(truths), lesson: None });
            // Only the projection tells whether the win rests on a value that it may not choose.
            if self.is_partial {
                self.lesson()?;
            }
            return Ok(true);
        }
    }

    fn defeat(&mut self, proof: Proof) -> Lesson {
        let (mut clause, recorder) = (self.player.state().0.blame(), self.game.recorder);
        let Some(claim) = &self.claim else { return Lesson { clause, proof } };
        clause.push(!&claim.of);
        Lesson { clause, proof: recorder.witness(claim, &recorder.discharge(&claim.body, &proof)) }
    }

    fn truths(&mut self, model: &Model) -> Result<Truths, Stopped> {
        let ((solver, sample), budget) = (self.player.state(), self.game.budget);
        let leaf = |leaf: &Formula| match leaf.shape() {
            Shape::Bool(var) => Ok(model.bool(*var)),
            Shape::Exists(_) => Ok(solver.truth(leaf).unwrap_or_default()),
            _ => sample.holds(leaf, budget),
        };
        let mut truths = Truths::default();
        truths.add(&self.duties, leaf, budget)?;
        assert!(self.duties.iter().all(|duty| truths.holds(duty)), "a move breaks a duty");
        Ok(truths)
    }

    /// What the first child to refute the value that `model` needs of its formula has to teach.
    fn challenge(&mut self, truths: &Truths, model: &Model) -> Result<Option<Lesson>, Halt> {
        let quantified = self.duties.iter().filter(|duty| duty.is_quantified()).cloned();
        let (mut literals, _) = truths.implicant(quantified.collect(), Recorder::new(false));
        literals.retain(Formula::is_quantified);
        literals.sort_by_cached_key(|literal| {
            let free = Formula::vars([literal]);
            self.order.iter().rposition(|var| free.binary_search(var).is_ok())
        });
        for literal in literals {
            if !self.confirms(&literal, model)? {
                return self.lesson_of(&literal).map(Some);
            }
        }
        Ok(None)
    }

    fn confirms(&mut self, literal: &Formula, model: &Model) -> Result<bool, Halt> {
        let formula = literal.positive();
        if !self.children.contains_key(&formula) {
            self.children.insert(formula.clone(), self.spawn(&formula)?);
        }
        let child = self.children.get_mut(&formula).expect("it was just made");
        Ok(deeper(|| child.play(model))? != literal.is_negated())
    }

    fn lesson_of(&mut self, literal: &Formula) -> Result<Lesson, Halt> {
        deeper(|| self.children.get_mut(&literal.positive()).expect("it has played").lesson())
    }

    /// Why the last play ended as it did.
    fn lesson(&mut self) -> Result<Lesson, Halt> {
        let mut round = self.last.take().expect("it has played");
        let lesson = match (&round.lesson, &round.truths) {
            (Some(lesson), _) => lesson.clone(),
            (_, truths) => self.project(truths.as_ref().expect("it has won"), &mut round.model)?,
        };
        self.last = Some(Round { lesson: Some(lesson.clone()), ..round });
        Ok(lesson)
    }

    /// Generalises a win to a region of the given variables.
    fn project(&mut self, truths: &Truths, model: &mut Model) -> Result<Lesson, Halt> {
        let (game, claim) = (self.game, self.claim.clone().expect("only an inner player teaches"));
        let (sample, projector) =
            (std::mem::take(self.player.state().1), std::mem::take(&mut self.projector));
        let nest = Nest { sample, projector, fixed: Vec::new(), budget: game.budget };
        let mut cube = Cube::new(&self.order, nest, game);
        let mut start = self.require(vec![claim.body.clone()], truths, &mut cube)?;
        start.push(game.recorder.instance(&claim));
        cube.argue(start);
        for place in (self.given..self.order.len()).rev() {
            let var = self.order[place];
            let Some(axioms) = self.axioms.get(&var).filter(|_| cube.mentions(place)).cloned()
            else {
                cube.choose(place)?;
                continue;
            };
            let mut known = Consequences::default();
            axioms.iter().for_each(|axiom| known.add(&axiom.formula, var, truths));
            let mut steps = self.require(known.conditions, truths, &mut cube)?;
            steps.extend(axioms.into_iter().map(|axiom| axiom.proof));
            for connective in known.connectives.iter().filter(|_| game.recorder.is_on()) {
                let clauses = connective.defining_clauses().into_iter();
                steps.extend(clauses.map(|clause| game.recorder.clausify(connective, clause)));
            }
            cube.argue(steps);
            if !cube.follow(place, &known.literals)? {
                return Err(Halt::Unspecified(game.table_entry(var, model)?.map(Box::new)));
            }
        }
        let (lesson, nest) = cube.conclude(self.given, &claim.of)?;
        (*self.player.state().1, self.projector) = (nest.sample, nest.projector);
        Ok(lesson)
    }

    /// Adds atoms to `cube` that imply the true `formulas`, and gives the clauses that show it.
    fn require(
        &mut self,
        formulas: Vec<Formula>,
        truths: &Truths,
        cube: &mut Cube,
    ) -> Result<Vec<Proof>, Halt> {
        let (literals, mut steps) = truths.implicant(formulas, self.game.recorder);
        for literal in literals {
            if !literal.is_quantified() {
                cube.add(literal);
                continue;
            }
            let Lesson { mut clause, proof } = self.lesson_of(&literal)?;
            assert_eq!(clause.pop(), Some(literal), "a child has not confirmed its formula");
            clause.into_iter().for_each(|denial| cube.add(!denial));
            steps.push(proof);
        }
        Ok(steps)
    }
}

fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}
