//! Writes the table of discriminants that key-sized proofs draw on.

#[path = "src/number/class/sieve.rs"]
mod sieve;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=src/number/class/sieve.rs");
    let folder = std::env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    let go_on = || Ok::<(), std::convert::Infallible>(());
    let parts = sieve::parts(0, 1).flat_map(|part| sieve::rows(0, part, &go_on));
    let mut rows: Vec<_> = parts.flatten().collect();
    sieve::sort(&mut rows);
    let path = std::path::Path::new(&folder).join("discriminants");
    std::fs::write(path, rows.as_flattened())
}
