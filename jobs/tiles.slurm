#!/bin/bash
# One table for each of many images, as a job array. LIST names the images, one to a line:
#
#     sbatch jobs/tiles.slurm LIST FOLDER [OPTION...]
#
# a/b.tif gives FOLDER/b.csv; FORMAT=gpkg or geojson changes that. The tasks take the lines in turn,
# so any --array=FIRST-LAST serves any list. Submitting again does only what is still missing.
#
#SBATCH --job-name=mathull-tiles
#SBATCH --array=1-64
#SBATCH --ntasks=1
#SBATCH --mem-per-cpu=2G
#SBATCH --time=01:00:00
#SBATCH --output=mathull-%A-%a.log
set -eo pipefail
# shellcheck source=jobs/site.sh
source "${MATHULL_SITE:-jobs/site.sh}"

refuse() {
    printf 'tiles.slurm: %s\n' "$1" >&2
    exit 2
}

(($# >= 2)) || refuse "takes LIST FOLDER [OPTION...]"
list=$1 folder=$2
shift 2
tasks=$SLURM_ARRAY_TASK_COUNT first=$SLURM_ARRAY_TASK_MIN
((SLURM_ARRAY_TASK_MAX - first + 1 == tasks)) || refuse "the array must have no gaps"

# Two images of one name would share a table, and the second would count as done.
declare -A image_of
tables=()
while IFS= read -r image || [[ $image ]]; do
    image=${image%$'\r'}
    [[ $image ]] || continue
    name=${image##*/}
    table=$folder/${name%.*}.${FORMAT:-csv}
    [[ -z ${image_of[$table]-} ]] || refuse "${image_of[$table]} and $image both give $table"
    image_of[$table]=$image
    tables+=("$table")
done <"$list"

mkdir -p -- "$folder"
status=0
for ((i = SLURM_ARRAY_TASK_ID - first; i < ${#tables[@]}; i += tasks)); do
    table=${tables[i]}
    # A table gets its name only when it is complete.
    [[ -e $table ]] ||
        run_mathull "$SLURM_NTASKS" figures "$@" --output="$table" -- "${image_of[$table]}" ||
        status=1
done
exit $status
