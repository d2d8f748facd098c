#!/bin/bash
# The main job on 256 ranks. The arguments are those of mathull:
#
#     sbatch jobs/figures.slurm landcover.tif --select 10 -o forests.csv
#
#SBATCH --job-name=mathull
#SBATCH --ntasks=256
#SBATCH --mem-per-cpu=1G
#SBATCH --time=00:20:00
#SBATCH --output=mathull-%j.log
set -eo pipefail
# shellcheck source=jobs/site.sh
source "${MATHULL_SITE:-jobs/site.sh}"

run_mathull "$SLURM_NTASKS" "$@"
