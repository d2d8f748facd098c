# shellcheck shell=bash
# All that differs from one cluster to another. Edit it once, and read it into the shell from which
# you submit:  source jobs/site.sh
# Every job reads it again. A variable that is already set wins.

MATHULL_SITE=$(realpath "${BASH_SOURCE[0]:-$0}")
export MATHULL_SITE

# Slurm takes these from the environment when a job is submitted.
# export SBATCH_ACCOUNT=my-project
# export SBATCH_PARTITION=compute

# What mathull was built with.
# module load openmpi libtiff proj

: "${MATHULL:=mathull}"
: "${MATHULL_REPORT:=mathull-report}"

# srun or mpirun. `srun --mpi=list` shows the ways in which srun can start ranks.
: "${MATHULL_LAUNCHER:=srun}"
: "${MATHULL_SRUN_MPI:=pmix}"

# run_mathull RANKS ARGUMENT...
run_mathull() {
    local ranks=$1
    shift
    case $MATHULL_LAUNCHER in
    srun) srun --mpi="$MATHULL_SRUN_MPI" --ntasks="$ranks" "$MATHULL" "$@" ;;
    mpirun) mpirun -n "$ranks" "$MATHULL" "$@" ;;
    *)
        echo "MATHULL_LAUNCHER is srun or mpirun, not '$MATHULL_LAUNCHER'" >&2
        return 2
        ;;
    esac </dev/null
}
