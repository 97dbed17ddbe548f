#!/bin/sh
#SBATCH --job-name=modpoly-lift
#SBATCH --requeue
# One task of the second array that `submit` starts. Arguments: SHARDS, then those of `modpoly compute`.
set -eu
shards=$1
shift
# The default for --threads: the CPUs of the task, or else all that the job has on this node.
export RAYON_NUM_THREADS="${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"
verbose=--verbose
for argument; do
    case $argument in --verbose | -v | --quiet | -q) verbose= ;; esac
done
exec "${MODPOLY:-modpoly}" compute "$@" --lift "$SLURM_ARRAY_TASK_ID/$shards" $verbose
