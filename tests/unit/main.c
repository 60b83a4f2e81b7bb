// SPDX-License-Identifier: GPL-2.0
/* Runs every file's tests. CK_RUN_CASE=NAME picks one file's. */
#include <stdlib.h>
#include <string.h>

#include "support/fixture.h"

#define SECONDS_FOR_A_TEST 90

static struct {
	const char *name;
	void (*add)(TCase *tests);
} cases[64];
static size_t case_count;

void register_tests(const char *name, void (*add)(TCase *tests))
{
	if (case_count == ARRAY_SIZE(cases))
		abort();
	cases[case_count].name = name;
	cases[case_count++].add = add;
}

/* With "--list", it only names the cases. */
int main(int argc, char **argv)
{
	Suite *suite = suite_create("library");
	SRunner *runner;
	int failed;

	for (size_t i = 0; i < case_count; i++) {
		TCase *tests = tcase_create(cases[i].name);

		tcase_set_timeout(tests, SECONDS_FOR_A_TEST);
		cases[i].add(tests);
		suite_add_tcase(suite, tests);
	}
	runner = srunner_create(suite);
	if (argc > 1 && !strcmp(argv[1], "--list")) {
		for (size_t i = 0; i < case_count; i++)
			puts(cases[i].name);
		srunner_free(runner);
		return EXIT_SUCCESS;
	}
	srunner_run_all(runner, CK_ENV);
	failed = srunner_ntests_failed(runner) || !srunner_ntests_run(runner);
	srunner_free(runner);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
