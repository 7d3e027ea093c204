#!/usr/bin/env bash
# Runs a scenario as a Slurm job array, one shard a task, and merges the shards when all are done.
#
# usage: slurm-sweep.sh SCENARIO SHARDS OUT [ARGUMENT FOR `lrcsim run`]...
#
#   LRCSIM         the program, at a path that every node sees (default: lrcsim on PATH)
#   SLURM_OPTIONS  for sbatch, such as "--partition=long --time=8:00:00 --cpus-per-task=16 --mem=32G"
#   SHARDS_AT_ONCE the most shards that may run at a time (default: all)
#
# Shards and logs go to OUT.shards. If a task dies or runs out of time, submit the same command
# again: every shard goes on from its saved trials. Prints the job number of the merge.
set -euo pipefail

if (($# < 3)) || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
    sed -n '2,11s/^# \{0,1\}//p' "$0" >&2
    exit 2
fi
scenario=$1 shards=$2 out=${3%/}
shift 3
if ! lrcsim=$(command -v "${LRCSIM:-lrcsim}"); then
    echo "cannot find ${LRCSIM:-lrcsim}; set LRCSIM to its path" >&2
    exit 2
fi

# An array's indices must lie below Slurm's MaxArraySize, and a site may allow fewer tasks still.
most=10000 why="lrcsim's limit"
settings=$(scontrol show config 2>/dev/null || true)
for pattern in 'MaxArraySize *= *([0-9]+)' 'max_array_tasks=([0-9]+)'; do
    if [[ $settings =~ $pattern ]] && ((BASH_REMATCH[1] < most)); then
        most=${BASH_REMATCH[1]} why="Slurm's ${pattern%%[ =]*}"
    fi
done
if ((${#shards} > 5 || shards > most)); then
    echo "$shards shards are too many: $why is $most. Use fewer, with more --cpus-per-task" >&2
    exit 2
fi

read -ra options <<<"${SLURM_OPTIONS:-}"
# sbatch takes any unambiguous start of a long option, and reads options from the environment too.
for option in "${options[@]}" ${SBATCH_ARRAY_INX:+--array}; do
    if [[ $option =~ ^(-a|--ar) ]]; then
        echo "this script sets --array itself, for the shards alone: take it out of SLURM_OPTIONS" \
            "or SBATCH_ARRAY_INX. To run at most N shards at a time, set SHARDS_AT_ONCE=N" >&2
        exit 2
    fi
done
if [[ ! ${SHARDS_AT_ONCE:-1} =~ ^[1-9][0-9]*$ ]]; then
    echo "SHARDS_AT_ONCE must be a whole number above 0" >&2
    exit 2
fi
tasks=0-$((shards - 1))${SHARDS_AT_ONCE:+%$SHARDS_AT_ONCE}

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
    sbatch --parsable --job-name=lrcsim --array="$tasks" --output="$out.shards/%a.log" \
        "${options[@]}" /dev/stdin "$lrcsim" "$scenario" "$shards" "$out" "$@" <<'TASK'
#!/usr/bin/env bash
lrcsim=$1 scenario=$2 shards=$3 out=$4
shift 4
case " ${*,,} " in
*" --jobs"* | *" -j"* | *" --engine live "* | *" --engine=live "*) ;;
# What the task was given, which under --exclusive is the whole node, whatever it asked for.
*) set -- --jobs "${SLURM_CPUS_ON_NODE:-${SLURM_CPUS_PER_TASK:-1}}" "$@" ;;
esac
exec "$lrcsim" run "$scenario" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out.shards/$SLURM_ARRAY_TASK_ID" "$@"
TASK
)
echo "shards: job ${array%%;*}, with logs in $out.shards" >&2

# The merge needs one core, so it should not hold a whole node.
shared=()
for option in "${options[@]}"; do [[ $option == --exclus* ]] || shared+=("$option"); done
unset SBATCH_EXCLUSIVE

# It runs however the shards end, so that its log names any that are unfinished.
sbatch --parsable --job-name=lrcsim-merge --output="$out.shards/merge.log" \
    "${shared[@]}" --dependency="afterany:${array%%;*}" --cpus-per-task=1 \
    /dev/stdin "$lrcsim" "$shards" "$out" "${merge[@]}" <<'MERGE'
#!/usr/bin/env bash
lrcsim=$1 shards=$2 out=$3
shift 3
folders=()
for ((shard = 0; shard < shards; shard++)); do folders+=("$out.shards/$shard"); done
exec "$lrcsim" merge "${folders[@]}" --out "$out" "$@"
MERGE
