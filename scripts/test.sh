#!/usr/bin/env bash
# Installs what is missing and runs the tests. Arguments go to `cargo test`.
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
scripts/setup.sh
cargo test --locked "$@"
