// SPDX-License-Identifier: GPL-2.0
/* <capstan/capstan.h>, as a program outside the project sees it. */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include <capstan/capstan.h>

#include "base/printable.h"
#include "support/fixture.h"

static struct capstan_tape *open_tape(unsigned int flags)
{
	struct capstan_tape *tape;

	ck_ok(capstan_open((const char *[]){ cart_path() }, 1, flags, &tape));
	return tape;
}

static void expect(struct capstan_tape *tape, int object, const char *text)
{
	const void *data;
	size_t length;

	ck_assert_int_eq(capstan_read(tape, &data, &length), object);
	ck_assert_uint_eq(length, strlen(text));
	ck_assert(!length || !memcmp(data, text, length));
}

START_TEST(files_are_written_found_and_read)
{
	struct capstan_tape *tape;

	ck_ok(capstan_create(cart_path(), "qic525"));
	ck_assert_int_eq(capstan_create(cart_path(), "dds"), -EEXIST);
	tape = open_tape(CAPSTAN_OPEN_WRITE);
	ck_ok(capstan_write(tape, "one", 3));
	ck_ok(capstan_write_filemark(tape));
	ck_ok(capstan_close(tape));
	tape = open_tape(CAPSTAN_OPEN_WRITE);
	ck_ok(capstan_seek_end(tape));
	ck_ok(capstan_write(tape, "two", 3));
	ck_ok(capstan_seek_file(tape, 1));
	ck_assert_int_eq(capstan_write(tape, "no", 2), -EPERM);
	ck_ok(capstan_close(tape));

	tape = open_tape(0);
	ck_assert_str_eq(capstan_format(tape), "qic525");
	ck_assert_uint_eq(capstan_block_size(tape), 0);
	expect(tape, CAPSTAN_RECORD, "one");
	expect(tape, CAPSTAN_FILEMARK, "");
	expect(tape, CAPSTAN_RECORD, "two");
	expect(tape, CAPSTAN_END_OF_DATA, "");
	ck_assert_int_eq(capstan_seek_file(tape, 2), -ERANGE);
	ck_assert_int_eq(capstan_write_filemark(tape), -EPERM);
	ck_assert_str_eq(capstan_error(), "the tape is write-protected");
	ck_ok(capstan_close(tape));
}
END_TEST

START_TEST(bad_and_missing_data_is_told)
{
	static const char image[] = "\2\0\0\x80no\2\0\0\x80\4\0\0\0cu";
	int fd = open(cart_path(), O_WRONLY);
	struct capstan_tape *tape;

	ck_assert_int_eq(capstan_open((const char *[]){ cart_path() }, 1, 2,
				      &tape),
			 -EINVAL);
	ck_assert_int_eq(write(fd, image, sizeof(image)), sizeof(image));
	tape = open_tape(0);
	expect(tape, CAPSTAN_BAD_RECORD, "no");
	expect(tape, CAPSTAN_UNFINISHED, "");
	ck_ok(capstan_close(tape));
}
END_TEST

START_TEST(only_printable_text_is_kept)
{
	/* A right-to-left override is among the things to be removed. */
	char text[] = /* NOLINTNEXTLINE(misc-misleading-bidirectional) */
		"a\033[2J\n\x7f \xc3\xa9\xe2\x82\xac \xc2\x9b \xe2\x80\xae \xc0\xaf \xed\xa0\x80 \xff\xe2\x82";

	text_make_printable(text);
	ck_assert_str_eq(text,
			 "a?[2J?? \xc3\xa9\xe2\x82\xac ?? ??? ?? ??? ???");
}
END_TEST

TESTS("api")
{
	tcase_add_test(tests, files_are_written_found_and_read);
	tcase_add_test(tests, bad_and_missing_data_is_told);
	tcase_add_test(tests, only_printable_text_is_kept);
}
