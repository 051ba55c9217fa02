#!/bin/sh
# Runs a sweep in shards with GNU parallel, and merges them. Run it again to resume.
#
#   sweep-parallel.sh SHARDS FOLDER GRAPHS... FLAGS...
#
# For several machines that share FOLDER, set PARALLEL='--sshloginfile hosts --workdir .'.
set -eu
shards=$1 folder=$2
shift 2
mkdir -p "$folder"
# A shard's exit status is a verdict, not a failure. The merge finds whatever is missing.
seq "$shards" | parallel --quote mepcheck sweep "$@" --jobs 1 --shard "{}/$shards" -o "$folder/shard-{}.jsonl" || true
mepcheck merge "$folder"/shard-*.jsonl -o "$folder/all.jsonl"
