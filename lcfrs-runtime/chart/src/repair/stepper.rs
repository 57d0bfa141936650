//! What the search for a repair needs of a parser: to go on from any earlier point, with any token.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_tables::predicates::Predicates;

use crate::base::limits::Stop;
use crate::input::EditedToken;
use crate::job::Expected;

/// How many tokens must be read after a repair for it to succeed, unless the input ends first.
pub(super) const SHIFTS: usize = 3;

/// A configuration of the parser on one edited version of the input.
#[derive(Clone, Default)]
pub struct Branch<Kernel> {
    pub kernel: Kernel,
    /// The tokens that it has read after the committed ones.
    pub tokens: Vec<EditedToken>,
    /// The position of the next token in the input.
    pub at: usize,
}

/// What a branch reads: the token at a position of the input, or of the draft.
#[derive(Clone, Copy)]
pub enum Next {
    Real(usize),
    Draft(usize),
}

/// A token that may be inserted, and the kernel after it if no predicate objects.
pub struct Insertion<Kernel> {
    pub token: EditedToken,
    pub kernel: Kernel,
    /// Grows with the fewest tokens that must then follow. It is 0 if distances were not asked for.
    pub distance: u64,
}

/// Positions count tokens.
pub trait Stepper {
    /// The parser's state between two tokens. All kernels share one chart or graph.
    type Kernel: Clone + Default;
    type Checkpoint: Copy;

    /// The number of tokens in the input.
    fn input_len(&self) -> usize;
    fn predicates(&self) -> &Predicates;
    fn work(&self) -> u64;
    fn charge(&mut self, work: u64);
    /// The beginning of the edited input, which all branches share.
    fn committed(&mut self) -> &mut Vec<EditedToken>;
    /// Whether a token of the input matches the same terminals as the one before it.
    fn is_doubled(&self, at: usize) -> bool;
    /// False if a glance shows that a kernel cannot take the input's token at `at`, or its end.
    fn allows(&self, kernel: &Self::Kernel, at: usize) -> bool;
    /// Whether a kernel is in the middle of a copy.
    fn is_copying(&self, kernel: &Self::Kernel) -> bool;
    /// A hash by which to tell, most of the time, whether two kernels accept the same input.
    fn signature(&mut self, kernel: &Self::Kernel) -> u32;

    /// Sets the *draft* to `tokens` and then a range of the input, so that predicates see the
    /// edits. With `is_open`, more may follow.
    fn write_draft(
        &mut self,
        tokens: &[EditedToken],
        real: Range<usize>,
        is_open: bool,
    ) -> Result<(), Stop>;
    /// Advances a branch's kernel over a token, and returns that token. `None` if it cannot.
    fn scan(
        &mut self,
        branch: &mut Branch<Self::Kernel>,
        next: Next,
    ) -> Result<Option<EditedToken>, Stop>;
    /// Whether the tokens that a branch has read are a sentence.
    fn accepts(&mut self, branch: &Branch<Self::Kernel>) -> Result<bool, Stop>;
    /// What may follow a branch. Copies are given as positions in the input.
    fn expected(&mut self, branch: &Branch<Self::Kernel>) -> Result<Expected, Stop>;
    /// The tokens that may follow, ignoring predicates. `by_distance` sorts them, nearest first. A
    /// copy adds no distance. It wins ties since it is sure to end, unlike a repetition.
    fn insertions(
        &mut self,
        branch: &Branch<Self::Kernel>,
        by_distance: bool,
    ) -> Result<Vec<Insertion<Self::Kernel>>, Stop>;
    /// If an insertion is the first token of a literal, returns the literal's other tokens.
    fn rest_of_literal(&self, insertion: &Insertion<Self::Kernel>) -> Vec<EditedToken>;

    fn checkpoint(&self) -> Self::Checkpoint;
    /// Removes all that was added after a checkpoint. Kernels made since must not be used again.
    fn roll_back(&mut self, checkpoint: Self::Checkpoint);

    /// Whether a predicate may look past the next token, and so across an edit.
    fn looks_far(&self) -> bool {
        self.predicates().look_far
    }

    /// Advances a branch over a token. Returns false, with the branch unchanged, if it cannot.
    fn advance(&mut self, branch: &mut Branch<Self::Kernel>, next: Next) -> Result<bool, Stop> {
        let token = self.scan(branch, next)?;
        branch.tokens.extend(token);
        if let Some(EditedToken::Real(at)) = token {
            branch.at = at as usize + 1;
        }
        Ok(token.is_some())
    }

    /// Reads a token that is inserted.
    fn read(
        &mut self,
        branch: &mut Branch<Self::Kernel>,
        token: EditedToken,
    ) -> Result<bool, Stop> {
        self.write_draft(&[token], 0..0, true)?;
        self.advance(branch, Next::Draft(0))
    }

    /// Reads the next token of the input. Returns false at an error or at the end.
    fn shift(&mut self, branch: &mut Branch<Self::Kernel>) -> Result<bool, Stop> {
        Ok(branch.at < self.input_len() && self.advance(branch, Next::Real(branch.at))?)
    }

    /// Reads the draft's first `count` tokens, and appends the kernel before each to `kernels`.
    fn read_draft(
        &mut self,
        branch: &mut Branch<Self::Kernel>,
        count: usize,
        mut kernels: Option<&mut Vec<Self::Kernel>>,
    ) -> Result<bool, Stop> {
        for at in 0..count {
            if let Some(kernels) = &mut kernels {
                kernels.push(branch.kernel.clone());
            }
            if !self.advance(branch, Next::Draft(at))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a branch reads `shifts` more tokens, or else all the input as a sentence.
    fn goes_on(&mut self, branch: &mut Branch<Self::Kernel>, shifts: usize) -> Result<bool, Stop> {
        let goal = branch.at + shifts;
        while branch.at < goal && self.shift(branch)? {}
        Ok(branch.at == goal || branch.at == self.input_len() && self.accepts(branch)?)
    }

    /// The branch after an insertion, unless a predicate forbids the token.
    fn insert(
        &mut self,
        from: &Branch<Self::Kernel>,
        new: Insertion<Self::Kernel>,
    ) -> Result<Option<Branch<Self::Kernel>>, Stop> {
        self.charge(4);
        if !self.predicates().is_empty() {
            let mut longer = from.clone();
            return Ok(self.read(&mut longer, new.token)?.then_some(longer));
        }
        let tokens = [&from.tokens[..], &[new.token]].concat();
        Ok(Some(Branch { kernel: new.kernel, tokens, at: from.at }))
    }
}
