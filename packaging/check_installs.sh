#!/bin/bash
# Usage: check_installs.sh
# Proves, outside the checkout and on its last commit, that each way to get isoproof checks the bank
# example. It builds the program once and the library once more; ccache, if installed, helps.
set -euo pipefail
checkout=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
commit=$(git -C "$checkout" rev-parse HEAD)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "failed on line $LINENO: $BASH_COMMAND" >&2' ERR
cd "$work"
export CMAKE_GENERATOR=Ninja
if command -v ccache >/dev/null; then
  export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=$work CCACHE_NOHASHDIR=1
fi

check_bank() {
  local report
  report=$("$1" check "$work/source/tests/cases/classic/bank-write-skew.jsonl")
  grep -q write-skew <<<"$report"
}

build_example() {
  cmake -S source/examples/gtest-project -B "$@" >/dev/null
  cmake --build "$1" >/dev/null
  "$1/bank_test" --gtest_brief=1
}

echo "== An install from a git URL"
git clone --quiet --no-checkout "file://$checkout" source
git -C source checkout --quiet "$commit"
cmake -S source -B source/build -DISOPROOF_TESTS=OFF >/dev/null
cmake --build source/build --target isoproof >/dev/null
cmake --install source/build --prefix prefix >/dev/null
check_bank prefix/bin/isoproof

echo "== The Debian packages"
cpack --config source/build/CPackConfig.cmake -B packages >/dev/null
rm -rf source/build
for package in packages/*.deb; do
  dpkg-deb --field "$package" Package Depends Recommends
  dpkg-deb --extract "$package" root
done
apt-get --simulate --quiet=2 install ./packages/*.deb >/dev/null
check_bank root/usr/bin/isoproof
test -s root/usr/share/bash-completion/completions/isoproof
test -s root/usr/share/man/man1/isoproof.1

echo "== The example, through find_package"
build_example found -DCMAKE_PREFIX_PATH="$work/root/usr"

echo "== The example, through FetchContent"
build_example fetched -DISOPROOF_GIT_URL="file://$checkout" -DISOPROOF_GIT_TAG="$commit"
# None of our tests or install rules came along.
test "$(ctest --test-dir fetched --show-only | tail -n 1)" = "Total Tests: 1"
cmake --install fetched --prefix untouched >/dev/null
test ! -e untouched
echo "All four check the bank example."
