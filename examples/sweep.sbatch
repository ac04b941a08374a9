#!/usr/bin/env bash
# Runs an ensemble as a Slurm job array, and then completes its folder:
#
#   job=$(sbatch --parsable --array=0-15 examples/sweep.sbatch patch-ant-benefit results)
#   sbatch --dependency="afterany:$job" --wrap 'coccinella report results'
#
# If `report` names missing shards, submit those again, with the number of shards as a third argument:
#
#   sbatch --array=3,7 examples/sweep.sbatch patch-ant-benefit results 16
#
#SBATCH --job-name=coccinella
#SBATCH --array=0-15
#SBATCH --cpus-per-task=1
#SBATCH --time=1:00:00
set -euo pipefail

scenario=$1
folder=$2
shards=${3:-$SLURM_ARRAY_TASK_COUNT}

coccinella run "$scenario" --out "$folder" \
  --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}"
