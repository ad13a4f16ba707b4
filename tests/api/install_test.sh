#!/bin/bash
# Usage: install_test.sh BUILD_FOLDER
# Installs to a temporary prefix, and uses what was installed: the program, the man page, the
# completion, and the library through find_package.
set -euo pipefail
source_folder=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "failed on line $LINENO: $BASH_COMMAND" >&2' ERR

# Moving the prefix shows that no installed file depends on its place.
cmake --install "$1" --prefix "$work/first" >/dev/null
mv "$work/first" "$work/prefix"
PATH=$work/prefix/bin:$PATH
cd "$work"

test "$(find prefix/include -type f)" = prefix/include/isoproof/isoproof.h
report=$(isoproof check "$source_folder/tests/cases/classic/bank-write-skew.jsonl")
grep -q write-skew <<<"$report"

# shellcheck source=/dev/null
source prefix/share/bash-completion/completions/isoproof
completions() {
  COMP_WORDS=(isoproof "$@") COMP_CWORD=$#
  _isoproof isoproof "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" || true
  echo "${COMPREPLY[*]}"
}
test "$(completions chec)" = check
test "$(completions check --level strict-)" = strict-serializable
test "$(completions check -l strict-)" = strict-serializable
test "$(completions check --engine '')" = "auto smt"
test "$(completions convert --to jsonl)" = jsonl
test "$(completions record --isolation rep)" = repeatable-read
test "$(completions check --json '')" = ""

# Every flag that a command's help lists is in its section of the man page, and can be completed.
manual=$(sed 's/\\-/-/g' prefix/share/man/man1/isoproof.1)
for heading in SYNOPSIS EXAMPLES '"SEE ALSO"'; do grep -qxF ".SH $heading" <<<"$manual"; done
for command in $(_isoproof_commands isoproof); do
  section=$(sed -n "/^.SH \"isoproof $command\"/,/^.SH/p" <<<"$manual")
  grep -qF "isoproof $command" <<<"$section"
  flags=" $(completions "$command" --) "
  for flag in $(isoproof help "$command" | sed -nE 's/^ {1,6}(-., )?(--[a-z0-9-]+).*/\2/p'); do
    grep -qE -e "^\.B .*$flag( |$)" <<<"$section"
    grep -qF -e " $flag " <<<"$flags"
  done
done

cmake -S prefix/share/doc/isoproof/examples/gtest-project -B example \
  -DCMAKE_PREFIX_PATH="$work/prefix" >/dev/null
cmake --build example
example/bank_test
