# shellcheck shell=bash disable=SC2016,SC2154
# The commands of the manual are its lines that are indented by four spaces.

# commands_of PAGE
commands_of() {
	sed -n '/^```/,/^```/d; s/^    \([^ ].*\)/\1/p' "$project/$1"
}

# follows: runs the commands on standard input in one shell, as a reader would.
follows() {
	local commands
	commands=$(cat)
	[ -n "$commands" ] || die "there are no commands"
	bash -exo pipefail -c "sudo() { \"\$@\"; }; $commands"
}
