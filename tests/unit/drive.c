// SPDX-License-Identifier: GPL-2.0
/* Every format, through the drive layer, against a plain model of a tape. */
#include <stdlib.h>

#include "support/fixture.h"
#include "support/formats.h"
#include "support/rig.h"

#define MOST_OBJECTS 6000

struct model {
	const struct test_format *format;
	struct drive drive;
	u64 random;
	u64 at;
	u64 count;
	struct {
		enum object_kind kind;
		size_t length;
		u64 seed;
	} objects[MOST_OBJECTS];
};

static u64 pick(struct model *m, u64 limit)
{
	return next_random(&m->random) % limit;
}

static size_t pick_length(struct model *m)
{
	static const size_t common[] = { 1, 512, 512, 512, 1024, 4096, 10240 };

	if (m->drive.volume->traits->fixed_size)
		return m->drive.volume->traits->fixed_size;
	return pick(m, 3) ? common[pick(m, ARRAY_SIZE(common))] :
			    1 + pick(m, pick(m, 8) ? 3000 : 70000);
}

static u64 cost(const struct model *m, size_t length)
{
	return m->drive.volume->traits->fixed_size ?: length + 4096;
}

static void write_some(struct model *m, enum object_kind kind, u64 count)
{
	size_t length = kind == OBJECT_RECORD ? pick_length(m) : 0;
	u64 bytes = 0;

	if (!m->format->overwrites && m->at && m->at < m->count) {
		/* QIC-525 may cancel a final mark; its own tests cover that. */
		if (m->at + 1 < m->count)
			ck_quiet(drive_write_mark(&m->drive, OBJECT_FILEMARK) ==
				 -EPERM);
		return;
	}
	m->drive.fixed_blocks = pick(m, 2);
	for (u64 i = 0; i < m->at; i++)
		bytes += cost(m, m->objects[i].length);
	while (count-- && m->at < MOST_OBJECTS && bytes < 2000000) {
		m->objects[m->at].kind = kind;
		m->objects[m->at].length = length;
		m->objects[m->at].seed = m->random;
		if (kind == OBJECT_RECORD)
			write_records(&m->drive, 1, length, m->random);
		else
			ck_ok(drive_write_mark(&m->drive, kind));
		m->count = ++m->at;
		bytes += cost(m, length);
	}
}

static void read_some(struct model *m, u64 count)
{
	for (; count && m->at < m->count; count--, m->at++) {
		if (m->objects[m->at].kind == OBJECT_RECORD)
			expect_records(&m->drive, 1, m->objects[m->at].length,
				       m->objects[m->at].seed);
		else
			expect_object(&m->drive, m->objects[m->at].kind);
	}
	if (count)
		ck_quiet(!expect_object(&m->drive, OBJECT_END).cut_short);
}

/* Over @count objects of @kind; records stop at any mark. */
static void space(struct model *m, enum object_kind kind, s64 count)
{
	int stop = kind == OBJECT_RECORD ?
			   drive_space_records(&m->drive, count) :
			   drive_space_marks(&m->drive, kind, count);
	int expected = DRIVE_ARRIVED;

	for (s64 left = llabs(count); left && !expected;) {
		enum object_kind passed;

		if (m->at == (count > 0 ? m->count : 0)) {
			expected = count > 0 ? DRIVE_AT_END :
					       DRIVE_AT_BEGINNING;
			break;
		}
		passed = m->objects[count > 0 ? m->at++ : --m->at].kind;
		left -= passed == kind;
		if (kind == OBJECT_RECORD && passed != kind)
			expected = passed == OBJECT_FILEMARK ?
					   DRIVE_AT_FILEMARK :
					   DRIVE_AT_SETMARK;
	}
	if (stop != expected)
		ck_abort_msg("spacing gave %d, not %d: %s", stop, expected,
			     error_text());
}

static void locate(struct model *m, u64 address)
{
	ck_quiet(drive_locate(&m->drive, address) ==
		 (address > m->count ? DRIVE_AT_END : DRIVE_ARRIVED));
	m->at = min(address, m->count);
}

static void reload(struct model *m)
{
	ck_ok(drive_flush(&m->drive, true));
	drive_unload(&m->drive);
	mount_test_drive(m->format, &m->drive, open_transport());
	m->at = 0;
	locate(m, pick(m, m->count + 1));
}

static void step(struct model *m)
{
	enum object_kind mark = m->drive.volume->traits->setmarks &&
						!pick(m, 3) ?
					OBJECT_SETMARK :
					OBJECT_FILEMARK;
	u64 choice = pick(m, 100);

	if (choice < 25)
		write_some(m, OBJECT_RECORD, 1 + pick(m, pick(m, 4) ? 5 : 150));
	else if (choice < 35)
		write_some(m, mark, 1 + pick(m, 2));
	else if (choice < 55)
		read_some(m, 1 + pick(m, 40));
	else if (choice < 65)
		space(m, OBJECT_RECORD, (s64)pick(m, 61) - 30);
	else if (choice < 75)
		space(m, mark, (s64)pick(m, 7) - 3);
	else if (choice < 82)
		locate(m, pick(m, m->count + 3));
	else if (choice < 94)
		locate(m, NO_LIMIT);
	else if (choice < 96)
		ck_ok(drive_flush(&m->drive, pick(m, 2)));
	else
		reload(m);
}

START_TEST(random_commands_agree_with_the_model)
{
	struct model *m = calloc(1, sizeof(*m));

	m->format = &test_formats[_i % ARRAY_SIZE(test_formats)];
	m->random = capstan_mix(_i);
	make_test_cart(m->format,
		       (struct blank_order){ .flaws_per_mb = 20,
					     .passing_errors_per_mb = 10,
					     .seed = _i });
	mount_test_drive(m->format, &m->drive, open_transport());
	for (int i = 0; i < 1000; i++) {
		struct place expected = {};

		step(m);
		while (expected.address < m->at)
			place_pass(&expected,
				   m->objects[expected.address].kind);
		if (memcmp(&m->drive.at, &expected, sizeof(expected)) != 0)
			ck_abort_msg("step %d ended at %llu, not %llu", i,
				     m->drive.at.address, m->at);
	}
	drive_unload(&m->drive);
	free(m);
}
END_TEST

static size_t record_size(const struct drive *drive)
{
	return drive->volume->traits->fixed_size ?: 4096;
}

START_TEST(retry_cures_passing_errors)
{
	struct drive drive;

	/* DDS corrects all but the densest without a retry. */
	make_test_cart(&test_formats[_i],
		       (struct blank_order){
			       .passing_errors_per_mb =
				       strcmp(test_formats[_i].name, "dds") ?
					       1000 :
					       30000 });
	mount_test_drive(&test_formats[_i], &drive, open_transport());
	write_records(&drive, 500, record_size(&drive), 1);
	write_filemark(&drive);
	ck_assert_uint_eq(drive_counts(&drive).rewrites, 0);
	ck_ok(drive_rewind(&drive, false));
	expect_records(&drive, 500, record_size(&drive), 1);
	expect_object(&drive, OBJECT_FILEMARK);
	ck_assert_uint_gt(drive_counts(&drive).retries, 0);
	ck_assert_uint_gt(drive_counts(&drive).recovered, 0);
	ck_assert_uint_eq(drive_counts(&drive).lost, 0);
	drive_unload(&drive);
}
END_TEST

START_TEST(long_flaw_fails_the_write_and_keeps_what_came_before)
{
	struct drive drive;
	struct place safe = {};
	u8 data[4096];
	int ret = 0;

	make_test_cart(&test_formats[_i],
		       (struct blank_order){
			       .length_mm = 8 * test_formats[_i].length_mm,
			       .long_flaws = 3,
			       .seed = 4 });
	mount_test_drive(&test_formats[_i], &drive, open_transport());
	while (!ret) {
		fill_random(data, record_size(&drive), 1, drive.at.address);
		ret = drive_write(&drive, data, record_size(&drive));
		if (!ret && drive.at.address % 64 == 0)
			ret = drive_flush(&drive, true);
		if (!ret && drive.at.address % 64 == 0)
			safe = drive.at;
	}
	ck_assert_int_eq(ret, -EIO);
	ck_assert_msg(strstr(error_text(), "rewrites"), "%s", error_text());
	drive_unload(&drive);

	mount_test_drive(&test_formats[_i], &drive, open_transport());
	ck_assert_uint_gt(safe.address, 0);
	expect_records(&drive, safe.address, record_size(&drive), 1);
	drive_unload(&drive);
}
END_TEST

START_TEST(searching_does_not_read_the_tape_twice)
{
	struct drive drive;
	struct rig *rig;
	u64 records, whole;

	make_test_cart(&test_formats[_i],
		       (struct blank_order){
			       .length_mm = 10 * test_formats[_i].length_mm });
	mount_test_drive(&test_formats[_i], &drive, open_transport());
	records = 30000000 / record_size(&drive);
	write_records(&drive, records, record_size(&drive), 1);
	write_filemark(&drive);
	drive_unload(&drive);

	rig = open_rig();
	mount_drive(&drive, &rig->transport);
	expect_records(&drive, records, record_size(&drive), 1);
	whole = rig->cells_read;
	for (u64 i = 1; i <= 5; i++) {
		ck_ok(drive_locate(&drive, i * 7919 % records));
		expect_records(&drive, 1, record_size(&drive), 1);
		ck_ok(drive_space_marks(&drive, OBJECT_FILEMARK, 1));
	}
	ck_assert_uint_lt(rig->cells_read - whole, whole / 5);
	drive_unload(&drive);
}
END_TEST

TESTS("drive")
{
	tcase_add_loop_test(tests, random_commands_agree_with_the_model, 0,
			    4 * ARRAY_SIZE(test_formats));
	tcase_add_loop_test(tests, retry_cures_passing_errors, 0,
			    ARRAY_SIZE(test_formats));
	tcase_add_loop_test(
		tests, long_flaw_fails_the_write_and_keeps_what_came_before, 0,
		ARRAY_SIZE(test_formats));
	tcase_add_loop_test(tests, searching_does_not_read_the_tape_twice, 0,
			    ARRAY_SIZE(test_formats));
}
