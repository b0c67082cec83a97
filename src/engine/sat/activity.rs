//! A queue of variables, by how recently they took part in conflicts (VSIDS).

const ABSENT: u32 = u32::MAX;
const DECAY: f64 = 0.95;
const CEILING: f64 = 1e100;

/// A binary heap of indices. Of two with equal scores, the lower index comes first.
pub struct Activity {
    scores: Vec<f64>,
    heap: Vec<u32>,
    places: Vec<u32>,
    increment: f64,
    /// A bit for each queued index with no score. In a large problem most have none, and these
    /// stay out of the heap.
    unscored: Vec<u64>,
    /// The words of `unscored` before this one are zero.
    first_word: usize,
}

impl Default for Activity {
    fn default() -> Self {
        let (scores, heap, places, unscored) = Default::default();
        Activity { scores, heap, places, increment: 1.0, unscored, first_word: 0 }
    }
}

impl Activity {
    #[inline]
    fn make_room(&mut self, index: usize) {
        if self.scores.len() <= index {
            self.scores.resize(index + 1, 0.0);
            self.places.resize(index + 1, ABSENT);
            self.unscored.resize(index / 64 + 1, 0);
        }
    }

    #[inline]
    pub fn insert(&mut self, index: usize) {
        self.make_room(index);
        if self.places[index] != ABSENT {
            return;
        }
        if self.scores[index] == 0.0 {
            self.unscored[index / 64] |= 1 << (index % 64);
            self.first_word = self.first_word.min(index / 64);
        } else {
            self.heap.push(index as u32);
            self.rise(self.heap.len() - 1);
        }
    }

    /// The first index that is `wanted`, with its score in units of one fresh bump. Those before
    /// it leave the queue.
    pub fn best(&mut self, wanted: impl Fn(usize) -> bool) -> Option<(usize, f64)> {
        while let Some(top) = self.heap.first().map(|&top| top as usize) {
            if wanted(top) {
                return Some((top, self.scores[top] / self.increment));
            }
            self.places[top] = ABSENT;
            self.heap.swap_remove(0);
            if !self.heap.is_empty() {
                self.sink(0);
            }
        }
        loop {
            let word = self.unscored.get_mut(self.first_word)?;
            while *word != 0 {
                let index = 64 * self.first_word + word.trailing_zeros() as usize;
                if wanted(index) {
                    return Some((index, 0.0));
                }
                *word &= *word - 1;
            }
            self.first_word += 1;
        }
    }

    /// Moves an index to the heap if it was queued without a score.
    fn promote(&mut self, index: usize) {
        let (word, bit) = (&mut self.unscored[index / 64], 1 << (index % 64));
        if *word & bit != 0 {
            *word &= !bit;
            self.insert(index);
        }
    }

    pub fn bump(&mut self, index: usize, weight: f64) {
        self.make_room(index);
        self.scores[index] += weight * self.increment;
        if self.places[index] != ABSENT {
            self.rise(self.places[index] as usize);
        } else {
            self.promote(index);
        }
    }

    /// Makes later bumps count for more.
    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > CEILING {
            self.scores.iter_mut().for_each(|score| *score /= CEILING);
            self.increment /= CEILING;
        }
    }

    /// Forgets the scores, and orders the indices from `first` upwards and round again.
    pub fn rotate(&mut self, first: usize) {
        let count = self.scores.len();
        for (rank, index) in (first..count).chain(0..first).enumerate() {
            self.scores[index] = (count - rank) as f64 / count as f64;
        }
        self.increment = 1.0;
        (0..self.heap.len()).rev().for_each(|place| self.sink(place));
        (0..count).for_each(|index| self.promote(index));
    }

    #[inline]
    pub fn precedes(&self, a: u32, b: u32) -> bool {
        let (x, y) = (self.scores[a as usize], self.scores[b as usize]);
        x > y || (x == y && a < b)
    }

    #[inline]
    fn put(&mut self, place: usize, index: u32) {
        self.heap[place] = index;
        self.places[index as usize] = place as u32;
    }

    fn rise(&mut self, mut place: usize) {
        let index = self.heap[place];
        while place > 0 && self.precedes(index, self.heap[(place - 1) / 2]) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, index);
    }

    fn sink(&mut self, mut place: usize) {
        let index = self.heap[place];
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let right_first = self.heap.get(2 * place + 2).is_some_and(|&r| self.precedes(r, left));
            let child = 2 * place + 1 + usize::from(right_first);
            if !self.precedes(self.heap[child], index) {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, index);
    }
}
