//! Random C programs in which functions and statements are pasted, renamed and edited.

use fastrand::Rng;

/// `_` is any name and `#` any number.
const STATEMENTS: [&str; 10] = [
    "_ = _ ( _ , _ + # ) ;",
    "if ( _ < _ ) return - # ;",
    "_ -> _ [ _ ] += _ * _ ;",
    "while ( _ && ! _ ( _ ) ) _ = _ -> _ ;",
    "for ( _ = # ; _ < _ ; _ ++ ) { _ ( & _ , _ ) ; }",
    "_ = _ ? _ . _ : _ % # ;",
    "if ( _ == # ) { _ -- ; } else { _ |= _ << # ; }",
    "int _ = * _ ;",
    "_ ( _ , _ -> _ ) ;",
    "_ ^= ( _ >> # ) & ~ _ ;",
];

pub type Function = Vec<Vec<String>>;

fn fill(template: &str, rng: &mut Rng) -> Vec<String> {
    let token = |token: &str| match token {
        "_" => format!("n{}", rng.u8(..9)),
        "#" => rng.u8(..4).to_string(),
        _ => token.into(),
    };
    template.split(' ').map(token).collect()
}

fn statement(rng: &mut Rng) -> Vec<String> {
    fill(STATEMENTS[rng.usize(..STATEMENTS.len())], rng)
}

pub fn function(rng: &mut Rng, statements: usize) -> Function {
    let head = fill(["int _ ( int _ , int * _ ) {", "void _ ( void ) {"][rng.usize(..2)], rng);
    let body: Function = (0..statements).map(|_| statement(rng)).collect();
    [vec![head], body, vec![vec!["}".into()]]].concat()
}

fn edited(mut function: Function, rng: &mut Rng) -> Function {
    let renamed = rng.u8(..10);
    for token in function.iter_mut().flatten() {
        if token
            .strip_prefix('n')
            .and_then(|digit| digit.parse().ok())
            .is_some_and(|digit: u8| digit < renamed)
        {
            *token = token.replace('n', "m");
        }
    }
    for _ in 0..rng.u8(..4) {
        let at = rng.usize(1..function.len() - 1);
        match rng.u8(..4) {
            0 => function.insert(at, statement(rng)),
            1 => function[at] = statement(rng),
            _ => function[at]
                .iter_mut()
                .filter(|token| token.starts_with(['n', 'm']))
                .take(1)
                .for_each(|name| *name = "other".into()),
        }
    }
    function
}

pub fn functions(rng: &mut Rng, count: usize) -> Vec<Function> {
    let mut functions: Vec<Function> = Vec::new();
    for _ in 0..count {
        let length = rng.usize(1..14);
        let mut next = function(rng, length);
        if let Some(earlier) = rng.choice(&functions).cloned() {
            match rng.u8(..4) {
                0 => {}
                1 => drop(next.splice(
                    1..1,
                    earlier[rng.usize(1..earlier.len() - 1)..earlier.len() - 1].to_vec(),
                )),
                _ => next = edited(earlier, rng),
            }
        }
        functions.push(next);
    }
    functions
}

pub fn files(functions: &[Function], per_file: usize) -> Vec<Vec<String>> {
    functions.chunks(per_file).map(|file| file.concat().concat()).collect()
}
