#!/usr/bin/env bash
# Usage: tests/releases/save.sh PROGRAM FOLDER
# Fills a new folder with histories and results that a release's program writes. From then on
# tests/cli/test_releases.py holds every build to them, so they are never edited or made again.
set -euo pipefail
program=$(realpath "$1")
mkdir "$2"
cd "$2"
mkdir histories results

generate() {
  "$program" generate --sessions 3 --operations 3 --keys 3 -n 8 -o "histories/$1.jsonl" "${@:2}"
}

# convert HISTORY FORMAT EXTENSION
convert() {
  "$program" convert "histories/$1.jsonl" --to "$2" -o "histories/$1-$2$3"
}

# save RESULT STATUS ARGUMENT...: `check` must exit with that status.
save() {
  local status=0
  "$program" check --json --witness "${@:3}" >"results/$1.json" || status=$?
  ((status == $2))
}

generate registers --level si --anomaly write-skew --commit-timestamps
generate lists --level causal --model list --aborts 0.2 --unknowns 0.2 --seed 2
generate repeats --level serializable --values 2 --aborts 0.2 --unknowns 0.2 --seed 2
generate anomalies --level read-committed --anomaly lost-update --by-session
"$program" convert - -o histories/mixed.jsonl <<'END'
initial: checking=30 "épargne"=30
T1@alice: r(checking,30) r("épargne",30) w(checking,-10) level=serializable start=1 end=4
T2@bob: r(checking,30) r("épargne",30) w("épargne",-10) level=snapshot-isolation start=2 end=5
T3@alice: w(7,"a \"b\"") w("7",18446744073709551615) aborted start=6 end=7
T4@bob: append(log,a) w(checking,null) unknown level=read-committed start=8
T5@: r(log,[a]) r(checking,null) level=read-committed start=9 end=10
END

convert registers cobra ""
convert registers dbcop .bincode
convert registers dbcop-json .json
convert registers dbcop-hist .hist
convert registers plume .txt
convert repeats dbcop-json .json
for history in lists repeats; do
  convert "$history" edn .edn
  convert "$history" jepsen-json .json
done
for history in registers mixed; do
  convert "$history" jsonl .jsonl
  convert "$history" csv .csv
  convert "$history" tsv .tsv
  convert "$history" notation .txn
done

save surveys 0 histories/{registers,lists,repeats,anomalies,mixed}.jsonl
save conversions 1 histories/*-* -l serializable -l causal
save mixed 0 histories/mixed*.{jsonl,csv,tsv,txn} -l mixed
save sessions 0 histories/registers.jsonl -l serializable+causal
save single-execution 1 histories/registers.jsonl -l causal -l serializable+causal --single-execution
save max-anomalies 1 histories/anomalies.jsonl -l serializable --max-anomalies 3
save classical 1 histories/registers.jsonl -l adya:PL-SI -l adya:PL-3 -l cerone:PSI
save error 2 histories/lists.jsonl histories/absent.jsonl -l read-committed
