//! Names the release by its source, so that the cache can tell its own entries. A version number would
//! not: users install any commit.

use xxhash_rust::xxh3::Xxh3;

fn main() -> std::io::Result<()> {
    let mut hasher = Xxh3::new();
    for folder in ["grammars", "src"] {
        println!("cargo::rerun-if-changed={folder}");
        for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
            let path = entry?.into_path();
            if path.extension().is_some_and(|extension| extension == "rs" || extension == "toml") {
                // A checkout on Windows may have other line ends.
                hasher.update(std::fs::read_to_string(path)?.replace('\r', "").as_bytes());
            }
        }
    }
    println!("cargo::rustc-env=CLONEFIND_RELEASE={:016x}", hasher.digest());
    Ok(())
}
