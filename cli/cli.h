/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands of capstan share. */
#ifndef CAPSTAN_CLI_CLI_H
#define CAPSTAN_CLI_CLI_H

#include "base/error.h"
#include "drive/source.h"

#define EXIT_INTACT 0
#define EXIT_LOSS   1 /* or a failure of I/O */
#define EXIT_USAGE  2 /* or an input that is not recognised */

#define MAX_OPTIONS 16

struct option_spec {
	const char *name;
	const char *value; /* its name in the help; NULL for a flag */
	const char *help;
};

/* One use of a command, with its options parsed. */
struct call {
	const struct command *command;
	const char *values[MAX_OPTIONS];
	char **operands;
	int operand_count;
};

#define ANY_NUMBER INT32_MAX

struct command {
	const char *name;
	const char *operands;
	int least_operands;
	int most_operands;
	const char *summary;
	const char *details;
	struct option_spec options[MAX_OPTIONS];
	void (*more_help)(void);
	int (*run)(const struct call *call);
};

extern const struct command new_command, protect_command, write_command,
	copy_command, map_command, signal_command, read_command, ls_command,
	verify_command, damage_command, cells_command, attach_command,
	load_command, detach_command, status_command, drives_command;

/* call.c. These exit on a wrong call, and after printing help. */
struct call call_parse(const struct command *command, int argc, char **argv);
_Noreturn void call_reject(const struct call *call, const char *format, ...)
	__printf(2, 3);
const char *call_text(const struct call *call, const char *option);
u64 call_integer(const struct call *call, const char *option, u64 fallback,
		 u64 most);
double call_decimal(const struct call *call, const char *option, double most);
double call_decimal_from(const struct call *call, const char *option,
			 double least, double most);
double call_rate(const struct call *call, const char *option);

static inline bool call_has(const struct call *call, const char *option)
{
	return call_text(call, option);
}

/* message.c. All goes to standard error. */
void say(const char *format, ...) __printf(1, 2);

/*
 * Report the library's @error about @subject. Returns the exit status for it.
 */
int complain(const char *subject, int error);

/* Shown on a terminal only, and cleared by any message. */
void progress_show(const char *verb, u64 file, u64 bytes);
void progress_clear(void);

static inline const char *plural(u64 count)
{
	return count == 1 ? "" : "s";
}

#endif
