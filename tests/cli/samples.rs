//! Code for tests to copy. No two of these functions match each other.

/// 10 lines.
pub const TOTAL: &str = "\
long total(const struct line *items, int count)
{
    long sum = 0;
    for (int i = 0; i < count; i++) {
        if (items[i].quantity <= 0)
            continue;
        sum += items[i].price * items[i].quantity;
    }
    return sum + count * 2;
}
";

/// 12 lines.
pub const FIND: &str = "\
static struct node *find(struct table *table, const char *key)
{
    unsigned slot = hash(key) % table->size;
    struct node *node = table->slots[slot];
    while (node != NULL) {
        if (!strcmp(node->key, key))
            return node;
        node = node->next;
    }
    table->misses++;
    return NULL;
}
";

/// 11 lines.
pub const FLUSH: &str = "\
int flush(struct buffer *buffer, int descriptor)
{
    do {
        ssize_t written = write(descriptor, buffer->data + buffer->sent, buffer->used - buffer->sent);
        if (written < 0 && errno != EINTR)
            return -errno;
        buffer->sent += written > 0 ? written : 0;
    } while (buffer->sent < buffer->used);
    buffer->sent = buffer->used = 0;
    return 0;
}
";

/// 10 lines of Rust.
pub const LONGEST: &str = "\
fn longest(words: &[String], limit: usize) -> Option<&String> {
    let mut best: Option<&String> = None;
    for word in words.iter().filter(|word| word.len() <= limit) {
        match best {
            Some(known) if known.len() >= word.len() => {}
            _ => best = Some(word),
        }
    }
    best
}
";

pub const BINARY: &str = "\x7fELF\0\0\x01\x02";

/// Replaces whole words.
pub fn renamed(code: &str, renames: &[(&str, &str)]) -> String {
    let is_separator = |character: char| !character.is_alphanumeric() && character != '_';
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(is_separator);
        let new = renames.iter().find(|(from, _)| *from == word).map_or(word, |(_, to)| to);
        format!("{new}{}", &piece[word.len()..])
    };
    code.split_inclusive(is_separator).map(rename).collect()
}

/// `TOTAL` under three other names.
pub fn renamed_total() -> String {
    renamed(TOTAL, &[("total", "grand_total"), ("items", "rows"), ("sum", "amount")])
}

/// A C function of so many statements and three more lines. No two seeds give code that matches.
pub fn function(name: &str, seed: u64, statements: usize) -> String {
    const OPERATORS: [&str; 10] = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"];
    let mut rng = fastrand::Rng::with_seed(seed);
    let statement = |number| {
        let [a, b, c, d, e] = [(); 5].map(|()| OPERATORS[rng.usize(..OPERATORS.len())]);
        format!("    v{number} {a}= (x {b} y{number}) {c} z {d} x {e} w{seed};\n")
    };
    format!("void {name}(int x)\n{{\n{}}}\n", (0..statements).map(statement).collect::<String>())
}

/// So many C functions, each of which returns `value`. Another value makes as many small edits.
pub fn many_returns(count: u64, value: u32) -> String {
    let one = |seed| {
        function(&format!("f{seed}"), seed, 3).replace('}', &format!("    return {value};\n}}"))
    };
    (0..count).map(one).collect()
}
