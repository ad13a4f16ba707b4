#!/bin/sh
# Usage: manual.sh PROGRAM FILE
# Writes the man page from the program's own --help, so that the two cannot disagree.
set -eu
program=$1

commands=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p')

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
.SH SYNOPSIS
END
  for command in $commands; do
    "$program" help "$command" | sed -n 1p | to_roff | sed '/^\.PP$/d'
  done
  echo .SH DESCRIPTION
  "$program" --help | sed 1,2d | to_roff
  for command in $commands; do
    echo ".SH \"isoproof $command\""
    "$program" help "$command" | to_roff
  done
  cat "$(dirname "$0")/manual_end.roff"
} >"$2.new"
mv "$2.new" "$2"
