#!/bin/sh
#SBATCH --job-name=modpoly-merge
#SBATCH --requeue
# The job that `submit` starts after the arrays. Arguments: those of `modpoly`, in which `compute` may be left out.
set -eu
case $1 in compute | count | search | hilbert | cm) ;; *) set -- compute "$@" ;; esac
# The default for --threads: the CPUs of the task, or else all that the job has on this node.
export RAYON_NUM_THREADS="${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"
verbose=--verbose
for argument; do
    case $argument in --verbose | -v | --quiet | -q) verbose= ;; esac
done
exec "${MODPOLY:-modpoly}" "$@" $verbose
