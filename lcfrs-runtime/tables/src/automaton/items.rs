//! The LR items of each state, from which syntax errors and repairs learn what may come next.
//!
//! An item is a production with a dot in it, such as `Call → Name '(' · Arguments ')'`. A state's
//! *kernel* is the items whose dot has just passed a symbol. Only the facts that the runtime needs
//! are kept, so items that agree in those are stored once.

use super::cells::{Action, Pair};
use crate::storage::Table;

#[derive(Clone, Debug, Default)]
pub struct Items {
    /// For each state, the offset of its two lists in `lists`.
    pub offsets: Table<[u8; 4]>,
    /// A state's kernel, and then its actions other than shifts. Each list follows its length.
    pub lists: Table<Pair>,
    pub all: Table<[u8; 18]>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Item {
    /// How many stack entries lie before the dot.
    pub dot: u16,
    /// The [column](super::Production::column) of its production.
    pub column: u16,
    /// The fewest tokens that the rule still needs, not counting copies and unfinished children.
    pub rest: u16,
    /// Its range of the operands: the partials of the unfinished children.
    pub unfinished: [u16; 2],
    /// The [name](crate::Names) of the symbol before the dot.
    pub name: u16,
    /// The fewest tokens in that symbol. If it is a marker, the number of fields in its partial.
    pub least: u16,
    /// That symbol's number, if it is a terminal.
    pub terminal: u16,
    /// Any of [`QUIET`], [`CONTINUES`], [`GOES_ON`] and [`ROOT`].
    pub flags: u16,
}

/// Errors list neither the symbol before the dot nor anything inside it.
pub const QUIET: u16 = 1;
/// That symbol is a token of a literal other than its first.
pub const CONTINUES: u16 = 2;
/// That symbol is the start symbol, and nothing lies around it.
pub const ROOT: u16 = 4;
/// That symbol is a token of a literal other than its last.
pub const GOES_ON: u16 = 8;

impl Item {
    pub fn encode(self) -> [u8; 18] {
        let Self { dot, column, rest, unfinished: [from, to], name, least, terminal, flags } = self;
        let fields = [dot, column, rest, from, to, name, least, terminal, flags];
        core::array::from_fn(|at| fields[at / 2].to_le_bytes()[at % 2])
    }

    #[inline]
    fn decode(bytes: &[u8; 18]) -> Self {
        let field = |at: usize| u16::from_le_bytes([bytes[2 * at], bytes[2 * at + 1]]);
        Self {
            dot: field(0),
            column: field(1),
            rest: field(2),
            unfinished: [field(3), field(4)],
            name: field(5),
            least: field(6),
            terminal: field(7),
            flags: field(8),
        }
    }
}

impl Items {
    /// Returns the list at this offset, and the offset after it.
    #[inline]
    fn list(&self, offset: usize) -> (&[Pair], usize) {
        let end = offset + 1 + usize::from(u16::from_le_bytes(self.lists[offset]));
        (&self.lists[offset + 1..end], end)
    }

    #[inline]
    fn offset(&self, state: u16) -> usize {
        u32::from_le_bytes(self.offsets[usize::from(state)]) as usize
    }

    #[inline]
    pub fn kernel(&self, state: u16) -> impl Iterator<Item = Item> {
        let (numbers, _) = self.list(self.offset(state));
        numbers
            .iter()
            .map(|&number| Item::decode(&self.all[usize::from(u16::from_le_bytes(number))]))
    }

    /// The actions that a state may take before some token, other than shifts.
    #[inline]
    pub fn moves(&self, state: u16) -> impl Iterator<Item = Action> {
        let (_, after_kernel) = self.list(self.offset(state));
        let (actions, _) = self.list(after_kernel);
        actions.iter().map(|&action| Action::decode(action))
    }
}

#[test]
fn an_item_is_decoded_as_it_was() {
    let item = Item {
        dot: 1,
        column: 2,
        rest: 300,
        unfinished: [4, 5],
        name: 6,
        least: 7,
        terminal: 8,
        flags: 9,
    };
    assert_eq!(Item::decode(&item.encode()).encode(), item.encode());
    assert_eq!((Item::decode(&item.encode()).rest, item.encode()[16]), (300, 9));
}
