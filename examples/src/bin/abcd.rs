//! aⁿbⁿcⁿdⁿ: values, trees, errors, and what the compiler made of the grammar.

use lcfrs_examples::abcd::Abcd;

fn main() {
    for input in lcfrs_examples::inputs(&["aabbccdd", "aabbcd", "aabb"]) {
        match Abcd::best(&input) {
            Ok(best) => println!("{input}: n = {}, {}", best.value(), best.tree()),
            Err(error) => println!("{input}: {error}"),
        }
    }
    println!("\n{}", Abcd::ACCOUNT);
}
