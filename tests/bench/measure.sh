# shellcheck shell=bash
# What the benchmarks share. They print rows of Markdown tables.

export LC_ALL=C
PATH=$PWD/build:$PWD/build/bench:$PATH

# seconds COMMAND...: how long it takes.
seconds() {
	local started=$EPOCHREALTIME
	"$@" >&2
	calc %.6f "$EPOCHREALTIME - $started"
}

# best_of N PREPARE COMMAND...: the least time. PREPARE runs before each, untimed.
best_of() {
	local n
	for ((n = 0; n < $1; n++)); do
		$2
		seconds "${@:3}"
	done | sort -g | sed -n 1p
}

# calc FORMAT EXPRESSION
calc() {
	awk "BEGIN { printf \"$1\\n\", $2 }"
}

row() {
	printf '| %s ' "$@"
	echo '|'
}

table() {
	echo
	row "$@"
	row "${@/*/---}"
}

# run_parts: every function named bench_*, or those that ONLY matches.
run_parts() {
	local part
	for part in $(compgen -A function bench_ | grep -E -- "${ONLY:-.}" || true); do
		"$part"
	done
}
