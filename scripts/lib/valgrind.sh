# shellcheck shell=bash
# Needs common.sh and packages.sh.

# Makes the tests run their C and C++ programs, and the tests of bound buffers, under valgrind.
use_valgrind() {
    require_packages valgrind
    export ODBRIDGE_TEST_RUNNER=valgrind
    export VALGRIND_OPTS="--quiet --error-exitcode=99 --leak-check=full --fair-sched=yes"
    VALGRIND_OPTS+=" --show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect"
    VALGRIND_OPTS+=" --num-callers=60 --keep-debuginfo=yes --read-inline-info=no"
    # shellcheck disable=SC2154 # common.sh sets it.
    VALGRIND_OPTS+=" --suppressions=$project_root/tests/c/drivers.supp"
}
