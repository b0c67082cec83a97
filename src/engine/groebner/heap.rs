//! A binary heap that is given its order at each call, because that order lives in a table.

#[derive(Clone)]
pub struct Heap<T>(Vec<T>);

impl<T> Default for Heap<T> {
    fn default() -> Self {
        Heap(Vec::new())
    }
}

impl<T: Copy> Heap<T> {
    /// The items, with the one that goes first at the front.
    pub fn items(&self) -> &[T] {
        &self.0
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn push(&mut self, item: T, before: impl Fn(&T, &T) -> bool) {
        self.0.push(item);
        self.rise(self.0.len() - 1, item, before);
    }

    pub fn pop(&mut self, before: impl Fn(&T, &T) -> bool) -> Option<T> {
        let last = self.0.pop()?;
        let Some(&first) = self.0.first() else { return Some(last) };
        let mut hole = 0;
        while let Some(left) = self.0.get(2 * hole + 1) {
            let right_first = self.0.get(2 * hole + 2).is_some_and(|right| before(right, left));
            let child = 2 * hole + 1 + usize::from(right_first);
            self.0[hole] = self.0[child];
            hole = child;
        }
        self.rise(hole, last, before);
        Some(first)
    }

    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool, before: impl Fn(&T, &T) -> bool) {
        let count = self.0.len();
        self.0.retain(keep);
        if self.0.len() < count {
            (1..self.0.len()).for_each(|hole| self.rise(hole, self.0[hole], &before));
        }
    }

    fn rise(&mut self, mut hole: usize, item: T, before: impl Fn(&T, &T) -> bool) {
        while hole > 0 && before(&item, &self.0[(hole - 1) / 2]) {
            self.0[hole] = self.0[(hole - 1) / 2];
            hole = (hole - 1) / 2;
        }
        self.0[hole] = item;
    }
}
