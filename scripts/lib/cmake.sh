# shellcheck shell=bash
# A CMake build of the library that Cargo has built for the tests, or will use for them.
# Needs common.sh.

# shellcheck disable=SC2154 # common.sh sets it.
cargo_folder=$(realpath -m "${CARGO_TARGET_DIR:-$project_root/target}")

# Sets $cmake_folder. With an example among its targets, Cargo gives each dependency the features
# that it has for the tests, and so compiles nothing twice.
build_with_cmake() {
    cmake_folder=$cargo_folder/cmake
    cmake -S "$project_root/cmake" -B "$cmake_folder" -DCMAKE_BUILD_TYPE=Debug \
        -DODBRIDGE_BUILD_EXAMPLES=ON "-DODBRIDGE_CARGO_FOLDER=$cargo_folder" \
        '-DODBRIDGE_CARGO_ARGUMENTS=--all-features;--lib;--bins;--example;coffee_shop' \
        --log-level=WARNING >/dev/null
    cmake --build "$cmake_folder" >&2
}
