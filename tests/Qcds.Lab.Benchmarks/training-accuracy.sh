#!/usr/bin/env bash
# Trains on the spiral W = 3.5, R = 8.7 and scores each circuit on 2,048 fresh points, for the table in docs/training.md.
# usage: training-accuracy.sh QCDS [CASE...]    The cases are 1, 2, 3 (seeds of the default recipe), paper and split.
set -euo pipefail
tool=$1
shift
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

qcds() { "$tool" "$@" --data "$folder/store" --json 2>"$folder/log" || { cat "$folder/log" >&2; exit 1; }; }
field() { python3 -c 'import json, sys; print(*(f"{key} {fields[key]:.6g}" for fields in [json.load(sys.stdin)] for key in sys.argv[1:]), sep=", ")' "$@"; }

# The test draw alternates A and B.
pulse_accuracy() { python3 -c 'import json, sys; pe = json.load(sys.stdin)["excited_probability"]; print(f"{0.5 + (sum(pe[1::2]) - sum(pe[::2])) / len(pe):.4f}")'; }

score() {
  local seed=$1 per_class=$2
  shift 2
  echo "seed $seed, $per_class points a class, $*"
  qcds dataset spiral --per-class "$per_class" --seed "$seed" --out "$folder/train.csv" >/dev/null
  echo "  training:  $(qcds train --dataset "$folder/train.csv" --seed "$seed" --out "$folder/circuit.json" "$@" | field accuracy photon_number evaluations seconds)"
  echo "  pulse:     $(qcds predict "$folder/circuit.json" --points "$folder/test.csv" --model pulse | pulse_accuracy)"
  echo "  simulator: $(qcds run "$folder/circuit.json" --dataset "$folder/test.csv" --seed "$seed" | field accuracy accuracy_error)"
}

qcds dataset spiral --per-class 1024 --split test --seed 1 --out "$folder/test.csv" >/dev/null
[ $# -gt 0 ] || set -- 1 2 3 paper split
for case in "$@"; do
  case $case in
    paper) score 1 256 --depth 12 --recipe paper ;;
    split) score 1 1024 --depth 6 --second-depth 14 --evaluations 60000 ;;
    *) score "$case" 256 --depth 12 ;;
  esac
done
