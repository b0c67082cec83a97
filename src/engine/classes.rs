//! Disjoint sets of numbers, by union and find.

/// The parent of each member. A class is named by the member that is its own parent.
#[derive(Default)]
pub struct Classes(Vec<usize>);

impl Classes {
    /// Each number below `count`, in a class of its own.
    pub fn new(count: usize) -> Self {
        Classes((0..count).collect())
    }

    /// The next number, in a class of its own.
    pub fn add(&mut self) -> usize {
        self.0.push(self.0.len());
        self.0.len() - 1
    }

    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// Joins the classes of `members` under the name of the first's. Gives a member of the whole.
    pub fn merge(&mut self, members: impl IntoIterator<Item = usize>) -> Option<usize> {
        members.into_iter().reduce(|first, second| {
            let (first, second) = (self.find(first), self.find(second));
            self.0[second] = first;
            first
        })
    }
}
