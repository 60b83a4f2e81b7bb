// SPDX-License-Identifier: GPL-2.0
/* Parses a command's arguments, and prints its help. */
#include <ctype.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/printable.h"
#include "cli.h"

#define HELP_OPTION  'h'
#define FIRST_OPTION 256

static int count_options(const struct command *command)
{
	int count = 0;

	while (count < MAX_OPTIONS && command->options[count].name)
		count++;
	return count;
}

static void print_help(const struct command *command)
{
	int count = count_options(command);

	printf("Usage: capstan %s%s%s%s\n%s.\n", command->name,
	       count ? " [OPTION]..." : "", *command->operands ? " " : "",
	       command->operands, command->summary);
	if (command->details)
		printf("\n%s\n", command->details);
	if (count)
		putchar('\n');
	for (int i = 0; i < count; i++) {
		const struct option_spec *option = &command->options[i];
		char synopsis[48];

		snprintf(synopsis, sizeof(synopsis), "--%s %s", option->name,
			 option->value ?: "");
		printf("  %-20s %s\n", synopsis, option->help);
	}
	if (command->more_help)
		command->more_help();
}

_Noreturn void call_reject(const struct call *call, const char *format, ...)
{
	const char *name = call->command->name;
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	text_make_printable(text);
	fprintf(stderr, "capstan %s: %s\nTry 'capstan %s --help'.\n", name,
		text, name);
	exit(EXIT_USAGE);
}

struct call call_parse(const struct command *command, int argc, char **argv)
{
	struct option options[MAX_OPTIONS + 2] = { { "help", no_argument, NULL,
						     HELP_OPTION } };
	struct call call = { .command = command };
	int found;

	for (int i = 0; i < count_options(command); i++)
		options[i + 1] = (struct option){ command->options[i].name,
						  command->options[i].value ?
							  required_argument :
							  no_argument,
						  NULL, FIRST_OPTION + i };

	opterr = 0;
	while ((found = getopt_long(argc, argv, ":h", options, NULL)) != -1) {
		if (found == HELP_OPTION) {
			print_help(command);
			exit(EXIT_INTACT);
		}
		if (found == ':')
			call_reject(&call, "%s needs a value",
				    argv[optind - 1]);
		if (found == '?' && optopt && optopt < FIRST_OPTION)
			call_reject(&call, "there is no option -%c", optopt);
		if (found < FIRST_OPTION)
			call_reject(&call, "there is no option %s",
				    argv[optind - 1]);
		call.values[found - FIRST_OPTION] = optarg ?: "";
	}

	call.operands = argv + optind;
	call.operand_count = argc - optind;
	if (call.operand_count < command->least_operands)
		call_reject(&call, "it needs %s", command->operands);
	if (call.operand_count > command->most_operands)
		call_reject(&call, "'%s' is one operand too many",
			    call.operands[command->most_operands]);
	return call;
}

const char *call_text(const struct call *call, const char *option)
{
	for (int i = 0; i < count_options(call->command); i++)
		if (!strcmp(call->command->options[i].name, option))
			return call->values[i];
	return NULL;
}

u64 call_integer(const struct call *call, const char *option, u64 fallback,
		 u64 most)
{
	const char *text = call_text(call, option);
	char *end;
	u64 value;

	if (!text)
		return fallback;
	errno = 0;
	value = strtoull(text, &end, 10);
	if (!isdigit((u8)*text) || *end || errno || value > most)
		call_reject(
			call,
			"--%s takes a whole number from 0 to %llu, not '%s'",
			option, most, text);
	return value;
}

/* These three give 0 if the option is absent. */
double call_decimal_from(const struct call *call, const char *option,
			 double least, double most)
{
	const char *text = call_text(call, option);
	double value;
	char *end;

	if (!text)
		return 0;
	value = strtod(text, &end);
	if (end == text || *end || text[strspn(text, "-0123456789.")] ||
	    value < least || value > most)
		call_reject(
			call,
			"--%s takes a number from %.0f to %.0f, with a point for decimals, not '%s'",
			option, least, most, text);
	return value;
}

double call_decimal(const struct call *call, const char *option, double most)
{
	return call_decimal_from(call, option, 0, most);
}

double call_rate(const struct call *call, const char *option)
{
	static const char prefixes[] = "kMG";
	const char *text = call_text(call, option);
	const char *prefix;
	double value;
	char *end;

	if (!text)
		return 0;
	value = strtod(text, &end);
	end += *end == ' ';
	prefix = *end ? strchr(prefixes, *end) : NULL;
	for (const char *p = prefixes; prefix && p <= prefix; p++)
		value *= 1000;
	end += !!prefix;
	if (!isdigit((u8)*text) || (*end && strcasecmp(end, "Hz") != 0) ||
	    value < 1 || value > 1e12)
		call_reject(
			call,
			"--%s takes a rate such as 75264000, 75.264e6 or 75.264M, not '%s'",
			option, text);
	return value;
}
