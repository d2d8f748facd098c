#!/bin/bash
# One command on every topology and on 1, 4, 16, ... ranks, up to those of the job. It ends in
# FOLDER/sweep.html, and fails if any table differs from that of the first run:
#
#     sbatch jobs/sweep.slurm FOLDER landcover.tif --select 10
#
# RANKS='1 48 96' and TOPOLOGIES='mesh pyramid' choose other runs.
#
#SBATCH --job-name=mathull-sweep
#SBATCH --ntasks=256
#SBATCH --exclusive
#SBATCH --time=01:00:00
#SBATCH --output=mathull-%j.log
set -eo pipefail
# shellcheck source=jobs/site.sh
source "${MATHULL_SITE:-jobs/site.sh}"

folder=$(realpath -m -- "${1:?takes FOLDER ARGUMENT...}")
shift
read -ra topologies <<<"${TOPOLOGIES:-hypercube mesh pyramid}"
read -ra counts <<<"${RANKS-}"
if ((${#counts[@]} == 0)); then
    for ((ranks = 1; ranks < SLURM_NTASKS; ranks *= 4)); do
        counts+=("$ranks")
    done
    counts+=("$SLURM_NTASKS")
fi
mkdir -p "$folder"

# The first run is not timed: it also brings the input into the file system's cache.
run_mathull "${counts[0]}" "$@" --output="$folder/table.csv"

reports=()
for topology in "${topologies[@]}"; do
    for ranks in "${counts[@]}"; do
        run=$folder/$topology-$ranks
        run_mathull "$ranks" "$@" --topology="$topology" --report="$run.json" --output="$run.csv"
        cmp "$folder/table.csv" "$run.csv"
        rm "$run.csv"
        reports+=("$run.json")
    done
done
"$MATHULL_REPORT" "${reports[@]}" -o "$folder/sweep.html"
