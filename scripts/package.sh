#!/usr/bin/env bash
# Makes a tarball of both binaries, their man pages and shell completions, and the manual; then
# unpacks it elsewhere and proves a key with it. Given a folder, packs the binaries there.
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
find_binaries "$@"

version=$("$bin/primeproof-verify" --version)
name=primeproof-${version##* }-$(rustc --print host-tuple)
tarball=$CARGO_TARGET_DIR/dist/$name.tar.gz
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

umask 022
root=$scratch/$name
doc=$root/share/doc/primeproof
install -D --strip -t "$root/bin" "$bin/primeproof" "$bin/primeproof-verify"
"$bin/primeproof" manuals "$root/share"
install -D -m 644 -t "$doc" README.md SECURITY.md CONTRIBUTING.md LICENSE
cp -r docs "$doc"
# GMP and rug are linked in, and the LGPL must travel with them.
cp /usr/share/common-licenses/{LGPL-3,GPL-3} "$doc"
cargo tree --locked --edges normal --prefix none --format '{p}: {l}' |
    sed '/^primeproof/d; /^$/d; s/ (\*)$//' | sort -u >"$doc/DEPENDENCIES"

mkdir -p "$(dirname "$tarball")" "$scratch/unpacked"
tar -C "$scratch" --owner=0 --group=0 --sort=name -czf "$tarball" "$name"
tar -C "$scratch/unpacked" --strip-components=1 -xzf "$tarball"
test -s "$scratch/unpacked/share/man/man1/primeproof-verify.1"
scripts/demo.sh "$scratch/unpacked/bin" >/dev/null
echo "$tarball"
