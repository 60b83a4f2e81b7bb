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

# Define after_test to clean up after each test, whatever became of it.
run_tests() {
	local passed=0 failed=0 skipped=0 name work status started

	for name in $(compgen -A function test_ | grep -E -- "${ONLY:-.}"); do
		work=$(mktemp -d)
		started=$SECONDS
		(
			set -eEu -o pipefail
			trap 'echo "${BASH_SOURCE[0]##*/}:$LINENO: failed: $BASH_COMMAND" >&2' ERR
			cd "$work"
			"$name"
		) >"$work.log" 2>&1
		status=$?
		if declare -F after_test >/dev/null && ! after_test >>"$work.log" 2>&1; then
			status=1
		fi
		if [ "$status" = 0 ]; then
			echo "PASS ${name#test_} ($((SECONDS - started)) s)"
			passed=$((passed + 1))
		elif [ "$status" = "$skipped_status" ]; then
			echo "SKIPPED ${name#test_}: $(cat "$work.log")"
			skipped=$((skipped + 1))
		else
			echo "FAIL ${name#test_}"
			tail -n 30 "$work.log" | sed 's/^/    /'
			failed=$((failed + 1))
		fi
		rm -rf "$work" "$work.log"
	done
	echo "$passed passed, $failed failed, $skipped skipped"
	[ "$failed" = 0 ] && [ "$passed" != 0 ]
}
