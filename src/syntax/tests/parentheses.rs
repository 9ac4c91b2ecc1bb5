//! Holds the dropping of parentheses to random expression trees.

use super::*;

/// Loosest first. All associate to the left, in JavaScript and in Python.
const LEVELS: [&[&str]; 6] = [&["|"], &["^"], &["&"], &["<<"], &["+", "-"], &["*", "/", "%"]];
const UNARY: usize = LEVELS.len();
const ATOM: usize = UNARY + 1;

/// An expression with only the parentheses that it needs, the same with more, and its level.
fn expression(rng: &mut Rng, depth: usize) -> ([String; 2], usize) {
    let operand = |rng: &mut Rng, least: usize| {
        let ([bare, dressed], level) = expression(rng, depth - 1);
        let wrap = |text: String, times: usize| {
            format!("{}{text}{}", "( ".repeat(times), " )".repeat(times))
        };
        let needed = usize::from(level < least);
        [wrap(bare, needed), wrap(dressed, needed + rng.usize(..3) / 2)]
    };
    let each = |text: &dyn Fn(usize) -> String| [0, 1].map(text);
    match if depth == 0 { 0 } else { rng.u8(..8) } {
        0 => (each(&|_| "x".into()), ATOM),
        1 => {
            let inner = operand(rng, UNARY);
            (each(&|form| format!("~ {}", inner[form])), UNARY)
        }
        2 => {
            let (owner, argument) = (operand(rng, ATOM), operand(rng, 0));
            (each(&|form| format!("{} . f ( {} )", owner[form], argument[form])), ATOM)
        }
        _ => {
            let level = rng.usize(..LEVELS.len());
            let (left, operator, right) =
                (operand(rng, level), rng.choice(LEVELS[level]).unwrap(), operand(rng, level + 1));
            (each(&|form| format!("{} {operator} {}", left[form], right[form])), level)
        }
    }
}

#[test]
fn just_the_needless_ones_are_dropped() {
    let mut rng = Rng::with_seed(1);
    for language in ["js", "py"].into_iter().filter_map(Language::for_extension) {
        for _ in 0..500 {
            let ([bare, dressed], _) = expression(&mut rng, 4);
            let tokens = tokens_of(&format!("y = {dressed}\n"), language);
            let spelt: Vec<&str> =
                tokens.symbols.iter().map(|symbol| tokens.spellings.get(symbol.id())).collect();
            assert_eq!(spelt[2..].join(" "), bare, "{dressed}");
        }
    }
}
