# shellcheck shell=bash
# Runs every function named test_* in a directory and a subshell of its own. A
# test fails at its first failing command. ONLY=PATTERN picks tests by name.

project=$PWD
shared=$project/../shared
readonly skipped_status=77

die() {
	echo "$*" >&2
	exit 1
}

# same ACTUAL EXPECTED
same() {
	[ "$1" = "$2" ] || die "expected '$2', got '$1'"
}

# exits STATUS COMMAND...: leaves the command's output in ./out and ./err.
exits() {
	local expected=$1 status=0

	shift
	"$@" >out 2>err || status=$?
	[ "$status" = "$expected" ] || die "'$*' exited $status, not $expected: $(cat err)"
}

# has FILE PATTERN
has() {
	grep -qE -- "$2" "$1" || die "no '$2' in $1: $(cat "$1")"
}

# await COMMAND...: until it succeeds.
await() {
	local deadline=$((SECONDS + ${PATIENCE:-60}))

	until "$@"; do
		((SECONDS < deadline)) || die "still not true: $*"
		sleep 0.1
	done
}

# noise BYTES [SEED]: the same bytes for the same seed.
noise() {
	openssl enc -aes-128-ctr -K "$(printf %032x "${2:-1}")" -iv "$(printf %032x 0)" \
		-in <(head -c "$1" /dev/zero)
}

need_shared() {
	[ ! -e "$shared/$1" ] || return 0
	[ "${CI:-}" != true ] || die "../shared/$1 is missing"
	echo "../shared/$1 is absent"
	exit "$skipped_status"
}

# run_test NAME: prints a line that starts with PASS, SKIPPED or FAIL.
run_test() {
	local work status started=$SECONDS
	work=$(mktemp -d)
	(
		set -eEu -o pipefail
		trap 'echo "${BASH_SOURCE[0]##*/}:$LINENO: failed: $BASH_COMMAND" >&2' ERR
		cd "$work"
		"$1"
	) >"$work.log" 2>&1
	status=$?
	if declare -F after_test >/dev/null && ! after_test >>"$work.log" 2>&1; then
		status=1
	fi
	if [ "$status" = 0 ]; then
		echo "PASS ${1#test_} ($((SECONDS - started)) s)"
	elif [ "$status" = "$skipped_status" ]; then
		echo "SKIPPED ${1#test_}: $(cat "$work.log")"
	else
		echo "FAIL ${1#test_}$(echo && tail -n 30 "$work.log" | sed 's/^/    /')"
	fi
	rm -rf "$work" "$work.log"
}

# run_tests AT_ONCE. Define after_test to clean up after each test, whatever
# became of it.
run_tests() {
	local names name running=0 results passed skipped
	mapfile -t names < <(compgen -A function test_ | grep -E -- "${ONLY:-.}")
	results=$(mktemp)
	{
		for name in "${names[@]}"; do
			if (($1 == 1)); then
				run_test "$name"
				continue
			fi
			((running++ < $1)) || wait -n
			run_test "$name" &
		done
		wait
	} | tee "$results"
	passed=$(grep -c ^PASS "$results")
	skipped=$(grep -c ^SKIPPED "$results")
	rm "$results"
	echo "$passed passed, $((${#names[@]} - passed - skipped)) failed, $skipped skipped"
	((passed && passed + skipped == ${#names[@]}))
}
