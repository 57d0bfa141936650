//! RNA secondary structure in dot-bracket notation, with pseudoknots.
//!
//! A stem is a run of nested base pairs. Its two strands are two components, so stems can cross.

lcfrs::grammar! {
    /// Collects the base pairs, as positions from 0.
    #[lcfrs(allow_ill_nested)]
    pub grammar Rna for char {
        start Fold;
        state pairs: Vec<(usize, usize)>;

        Fold(Part*);
        Part('.');
        Part(i:@('(') Fold j:@(')')) => pairs.push((i.start, j.start));
        Part(i:@('[') Fold j:@(']')) => pairs.push((i.start, j.start));
        Part(i:@('{') Fold j:@('}')) => pairs.push((i.start, j.start));

        // H-type: two stems cross. Their brackets differ, or they would read as nested.
        Part(a1 Fold b1 Fold a2 Fold b2) <- NotRound(a1, a2), Round(b1, b2);
        Part(a1 Fold b1 Fold a2 Fold b2) <- NotSquare(a1, a2), Square(b1, b2);
        Part(a1 Fold b1 Fold a2 Fold b2) <- NotCurly(a1, a2), Curly(b1, b2);

        // Kissing hairpins: the middle stem crosses one on either side.
        Part(a1 Fold b1 Fold a2 Fold c1 Fold b2 Fold c2)
            <- NotRound(a1, a2), Round(b1, b2), NotRound(c1, c2);
        Part(a1 Fold b1 Fold a2 Fold c1 Fold b2 Fold c2)
            <- NotSquare(a1, a2), Square(b1, b2), NotSquare(c1, c2);
        Part(a1 Fold b1 Fold a2 Fold c1 Fold b2 Fold c2)
            <- NotCurly(a1, a2), Curly(b1, b2), NotCurly(c1, c2);

        Round(i:@('('), j:@(')')) => pairs.push((i.start, j.start));
        Round(i:@('(') Fold x, y Fold j:@(')')) <- Round(x, y) => pairs.push((i.start, j.start));
        Square(i:@('['), j:@(']')) => pairs.push((i.start, j.start));
        Square(i:@('[') Fold x, y Fold j:@(']')) <- Square(x, y) => pairs.push((i.start, j.start));
        Curly(i:@('{'), j:@('}')) => pairs.push((i.start, j.start));
        Curly(i:@('{') Fold x, y Fold j:@('}')) <- Curly(x, y) => pairs.push((i.start, j.start));

        NotRound(x, y) <- Square(x, y);
        NotRound(x, y) <- Curly(x, y);
        NotSquare(x, y) <- Round(x, y);
        NotSquare(x, y) <- Curly(x, y);
        NotCurly(x, y) <- Round(x, y);
        NotCurly(x, y) <- Square(x, y);
    }
}

/// The base pairs of a structure, sorted.
pub fn pairs(structure: &str) -> Result<Vec<(usize, usize)>, lcfrs::Error> {
    let mut pairs = Vec::new();
    Rna::parse_with(structure, &mut pairs)?;
    pairs.sort_unstable();
    Ok(pairs)
}
