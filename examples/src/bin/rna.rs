//! Turns dot-bracket structures, pseudoknots included, into base pairs.

fn main() {
    let samples = ["((..[[[..))..]]]", "((..[[..))..((..]]..))", "([{)]}"];
    for structure in lcfrs_examples::inputs(&samples) {
        match lcfrs_examples::rna::pairs(&structure) {
            Ok(pairs) => println!("{structure}\n  {pairs:?}"),
            Err(error) => println!("{structure}\n  {error}"),
        }
    }
}
