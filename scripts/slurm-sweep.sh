#!/usr/bin/env bash
# Runs a scenario as a Slurm job array, one shard a task, and merges the shards when all are done.
#
# usage: slurm-sweep.sh SCENARIO SHARDS OUT [ARGUMENT FOR `lrcsim run`]...
#
#   LRCSIM         the program, at a path that every node sees (default: lrcsim on PATH)
#   SLURM_OPTIONS  for sbatch, such as "--partition=long --time=8:00:00 --cpus-per-task=16 --mem=32G"
#
# Shards and logs go to OUT.shards. If a task dies or runs out of time, submit the same command
# again: every shard goes on from its saved trials. Prints the job number of the merge.
set -euo pipefail

if (($# < 3)) || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
    sed -n '2,10s/^# \{0,1\}//p' "$0" >&2
    exit 2
fi
scenario=$1 shards=$2 out=${3%/}
shift 3
if ! lrcsim=$(command -v "${LRCSIM:-lrcsim}"); then
    echo "cannot find ${LRCSIM:-lrcsim}; set LRCSIM to its path" >&2
    exit 2
fi
read -ra options <<<"${SLURM_OPTIONS:-}"

# A mistake in the scenario should show now, not after a wait in the queue.
check=() merge=() previous=
for argument in "$@"; do
    case $previous in --set | --seed | --trials | --engine) check+=("$previous" "$argument") ;; esac
    case $argument in
    --set=* | --seed=* | --trials=* | --engine=*) check+=("$argument") ;;
    --force | --no-plots) merge+=("$argument") ;;
    esac
    previous=$argument
done
"$lrcsim" check "$scenario" "${check[@]}" >&2
mkdir -p "$out.shards"

array=$(
    sbatch --parsable --job-name=lrcsim --array="0-$((shards - 1))" --output="$out.shards/%a.log" \
        "${options[@]}" /dev/stdin "$lrcsim" "$scenario" "$shards" "$out" "$@" <<'TASK'
#!/usr/bin/env bash
lrcsim=$1 scenario=$2 shards=$3 out=$4
shift 4
case " $* " in
*" --jobs"* | *" -j"* | *" --engine live "* | *" --engine=live "*) ;;
*) set -- --jobs "${SLURM_CPUS_PER_TASK:-1}" "$@" ;;
esac
exec "$lrcsim" run "$scenario" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out.shards/$SLURM_ARRAY_TASK_ID" "$@"
TASK
)
echo "shards: job ${array%%;*}, with logs in $out.shards" >&2

# It runs however the shards end, so that its log names any that are unfinished.
sbatch --parsable --job-name=lrcsim-merge --dependency="afterany:${array%%;*}" \
    --output="$out.shards/merge.log" "${options[@]}" --cpus-per-task=1 \
    /dev/stdin "$lrcsim" "$shards" "$out" "${merge[@]}" <<'MERGE'
#!/usr/bin/env bash
lrcsim=$1 shards=$2 out=$3
shift 3
folders=()
for ((shard = 0; shard < shards; shard++)); do folders+=("$out.shards/$shard"); done
exec "$lrcsim" merge "${folders[@]}" --out "$out" "$@"
MERGE
