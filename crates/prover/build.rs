//! Writes the table of discriminants that key-sized proofs draw on.

#[path = "src/ecpp/class/sieve.rs"]
mod sieve;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=src/ecpp/class/sieve.rs");
    let folder = std::env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    std::fs::write(
        std::path::Path::new(&folder).join("discriminants"),
        sieve::table(0),
    )
}
