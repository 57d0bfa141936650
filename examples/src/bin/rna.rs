//! Turns dot-bracket structures, pseudoknots included, into base pairs.

use lcfrs_examples::say;

fn main() {
    let samples = ["((..[[[..))..]]]", "((..[[..))..((..]]..))", "([{)]}"];
    for structure in lcfrs_examples::inputs(&samples) {
        match lcfrs_examples::rna::pairs(&structure) {
            Ok(pairs) => say!("{structure}\n  {pairs:?}"),
            Err(error) => say!("{structure}\n  {error}"),
        }
    }
}
