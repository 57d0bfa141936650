//! aⁿbⁿcⁿdⁿ: values, trees, errors, and what the compiler made of the grammar.

use lcfrs_examples::abcd::Abcd;
use lcfrs_examples::say;

fn main() {
    for input in lcfrs_examples::inputs(&["aabbccdd", "aabbcd", "aabb"]) {
        match Abcd::best(&input) {
            Ok(best) => say!("{input}: n = {}, {}", best.value(), best.tree()),
            Err(error) => say!("{input}: {error}"),
        }
    }
    say!("\n{}", Abcd::ACCOUNT);
}
