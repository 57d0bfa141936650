//! Turns an input into a tape. Generated code knows the input's type, and calls these methods.

use alloc::vec::Vec;

use lcfrs_chart::base::limits::{Meter, Stop};
use lcfrs_tables::TerminalId;
use lcfrs_tables::automaton::{Atom, Automaton, NO_ATOM, OTHER_ATOM};

use super::driver::Parts;
use super::tape::{Same, Tape, Tests};
use super::trail::Trail;

/// What is to be done with a tape, or with the reason why there is none.
pub(crate) type Task<'a, 'm> = &'a mut dyn FnMut(Result<&Tape<'_>, Stop>, Parts, &mut Meter<'m>);

/// A task that waits for its input. Each method returns whether it has run the task. That is mostly
/// known when a program is compiled, which then links no chart to fall back on.
pub struct Feed<'a, 'm> {
    pub(crate) task: Task<'a, 'm>,
    pub(crate) meter: &'a mut Meter<'m>,
    /// A buffer for the atom of each token.
    pub(crate) atoms: &'a mut Vec<Atom>,
    pub(crate) same: Option<Same<'a>>,
}

impl<'a, 'm> Feed<'a, 'm> {
    /// Says how to compare tokens, for a grammar that copies.
    #[must_use]
    #[inline(always)]
    pub fn comparing<'b>(self, same: Same<'b>) -> Feed<'b, 'm>
    where
        'a: 'b,
    {
        Feed { task: self.task, meter: self.meter, atoms: self.atoms, same: Some(same) }
    }

    /// Feeds characters.
    #[inline(always)]
    pub fn text(self, automaton: &Automaton, text: &str, tests: Tests<'_>, parts: Parts) -> bool {
        let (bytes, trail) = (text.as_bytes(), &Trail::new(text.len()));
        (self.task)(
            Ok(&Tape { automaton, bytes, tests, same: None, trail, holds: parts.holds }),
            parts,
            self.meter,
        );
        true
    }

    /// Feeds bytes.
    #[inline(always)]
    pub fn bytes(
        mut self,
        automaton: &Automaton,
        bytes: &[u8],
        tests: Tests<'_>,
        parts: Parts,
    ) -> bool {
        let filled = self.fill(bytes.iter().map(|&byte| automaton.bytes[usize::from(byte)]));
        self.run(filled, automaton, tests, parts)
    }

    /// Feeds words, given the terminal of each.
    #[inline(always)]
    pub fn words(
        mut self,
        automaton: &Automaton,
        terminals: impl Iterator<Item = Option<TerminalId>>,
        tests: Tests<'_>,
        parts: Parts,
    ) -> bool {
        let filled = self
            .fill(terminals.map(|terminal| terminal.map_or(OTHER_ATOM, |it| automaton.words[it])));
        self.run(filled, automaton, tests, parts)
    }

    /// Feeds tokens, given the atom of each, unless one has none.
    #[inline(always)]
    pub fn tokens(
        mut self,
        automaton: &Automaton,
        atoms: impl Iterator<Item = Atom>,
        tests: Tests<'_>,
        parts: Parts,
    ) -> bool {
        let mut lacks_atom = false;
        let filled = self.fill(atoms.inspect(|&atom| lacks_atom |= atom == NO_ATOM));
        !lacks_atom && self.run(filled, automaton, tests, parts)
    }

    #[inline(always)]
    fn fill(&mut self, mut atoms: impl Iterator<Item = Atom>) -> Result<(), Stop> {
        // The limits are checked before each batch of tokens.
        const BATCH: usize = 1 << 14;
        let (len, _) = atoms.size_hint();
        self.meter.held += len as u64;
        self.atoms.clear();
        for batch in (0..len).step_by(BATCH) {
            self.meter.check(0)?;
            self.atoms.reserve_exact(len - batch);
            self.atoms.extend(atoms.by_ref().take(BATCH));
        }
        Ok(())
    }

    #[inline(always)]
    fn run(
        self,
        filled: Result<(), Stop>,
        automaton: &Automaton,
        tests: Tests<'_>,
        parts: Parts,
    ) -> bool {
        let trail = &Trail::new(self.atoms.len());
        let tape = Tape {
            automaton,
            bytes: self.atoms,
            tests,
            same: self.same,
            trail,
            holds: parts.holds,
        };
        (self.task)(filled.map(|()| &tape), parts, self.meter);
        true
    }
}
