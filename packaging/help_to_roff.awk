# Turns one --help text into the body of a man page's section.

function escaped(text) {
  gsub(/\\/, "\\e", text)
  gsub(/-/, "\\-", text)
  gsub(/`/, "\\(ga", text)
  gsub(/'/, "\\(aq", text)
  return "\\&" text
}

# What the current lines are: "prose", "flag" (a flag's help) or "verbatim".
function enter(kind) {
  if (mode == "verbatim" && kind != mode) print ".fi"
  if (kind != mode && (kind == "prose" || kind == "verbatim") && !after_heading) print ".PP"
  if (kind == "verbatim" && kind != mode) print ".nf"
  mode = kind
  after_heading = 0
}

/^$/ { enter(""); next }
/^Usage: / { enter("prose"); print ".B " escaped(substr($0, 8)); print ".br"; next }
mode == "" && /^[A-Z][A-Za-z ]*:$/ { print ".SS " substr($0, 1, length($0) - 1); after_heading = 1; next }
match($0, /^  (-., |    )--[^ ]+( [^ ]+)?/) {
  enter("flag")
  form = substr($0, 1, RLENGTH)
  help = substr($0, RLENGTH + 1)
  sub(/^ +/, "", form)
  sub(/^ +/, "", help)
  print ".TP\n.B " escaped(form) "\n" escaped(help)
  next
}
mode == "flag" && /^ / { sub(/^ +/, ""); print escaped($0); next }
/^ / { enter("verbatim"); print escaped($0); next }
{ enter("prose"); print escaped($0) }
END { enter("") }
