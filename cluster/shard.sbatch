#!/bin/sh
#SBATCH --job-name=modpoly-shard
#SBATCH --requeue
# One task of an array of shards that `submit` starts. Arguments: [FIRST/]SHARDS, then those of `modpoly`, in which `compute` may be left out.
# Task I does share FIRST + I.
set -eu
shards=${1#*/} first=0
case $1 in */*) first=${1%/*} ;; esac
shift
case $1 in compute | count | search | hilbert | cm) ;; *) set -- compute "$@" ;; esac
# The default for --threads: the CPUs of the task, or else all that the job has on this node.
export RAYON_NUM_THREADS="${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"
verbose=--verbose
for argument; do
    case $argument in --verbose | -v | --quiet | -q) verbose= ;; esac
done
exec "${MODPOLY:-modpoly}" "$@" --shard "$((first + SLURM_ARRAY_TASK_ID))/$shards" $verbose
