#!/bin/sh
# Usage: manual.sh PROGRAM FILE
# Writes the man page from the program's own --help, so that the two cannot disagree.
set -eu
program=$1

to_roff() {
  awk -f "$(dirname "$0")/help_to_roff.awk"
}

{
  cat <<END
.TH ISOPROOF 1 "" "$("$program" --version)" "User Commands"
.nh
.ad l
.SH NAME
isoproof \\- verify the isolation and consistency of database histories
.SH DESCRIPTION
END
  "$program" --help | to_roff
  for command in $("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p'); do
    echo ".SH \"isoproof $command\""
    "$program" help "$command" | to_roff
  done
} >"$2.new"
mv "$2.new" "$2"
