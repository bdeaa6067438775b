#!/usr/bin/env bash
# One shard of a study for each task of a Slurm job array. Submit it with the study's own arguments:
#   sbatch --array=1-8 slurm-array.sh sweep sort --vary memory.frames=8..256:8 --out runs
# The folder must be one that every node sees. When all tasks are done, the same command gathers them:
#   pagelab sweep sort --vary memory.frames=8..256:8 --out runs
#SBATCH --job-name=pagelab
#SBATCH --output=pagelab-%A-%a.log
set -euo pipefail

: "${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=1-N}"
if ((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1 != SLURM_ARRAY_TASK_COUNT)); then
  echo "the array must have no gaps; use --array=1-N" >&2
  exit 2
fi
shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))
exec "${PAGELAB:-pagelab}" "$@" --shard "$shard/$SLURM_ARRAY_TASK_COUNT" --jobs "${SLURM_CPUS_PER_TASK:-1}"
