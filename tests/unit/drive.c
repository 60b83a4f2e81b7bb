// SPDX-License-Identifier: GPL-2.0
/* Every format, through the drive layer, against a plain model of a tape. */
#include <stdlib.h>

#include "support/fixture.h"
#include "support/formats.h"
#include "support/model.h"
#include "support/rig.h"

static const struct test_format *modelled;

static void mount_modelled(struct drive *drive)
{
	mount_test_drive(modelled, drive, open_transport());
}

START_TEST(random_commands_agree_with_the_model)
{
	modelled = &test_formats[_i % ARRAY_SIZE(test_formats)];
	make_test_cart(modelled,
		       (struct blank_order){ .flaws_per_mb = 20,
					     .passing_errors_per_mb = 10,
					     .seed = _i });
	follow_model(mount_modelled, modelled->overwrites, _i);
}
END_TEST

static const char *const layouts[] = { "simh", "aws", "het" };
static const char *layout;

static void mount_layout(struct drive *drive)
{
	ck_ok(drive_open_file(drive, &(struct source){ cart_path(), FILE_WRITE,
						       .format = layout }));
}

START_TEST(logical_images_agree_with_the_model)
{
	layout = layouts[_i % ARRAY_SIZE(layouts)];
	follow_model(mount_layout, true, _i);
}
END_TEST

START_TEST(long_image_is_searched_through_a_thinned_index)
{
	struct drive drive;

	layout = "simh";
	mount_layout(&drive);
	for (int file = 0; file < 2500; file++) {
		for (int n = 0; n < 999; n++)
			ck_quiet(!drive_write(&drive, &drive.at.address, 8));
		ck_ok(drive_write_mark(&drive, OBJECT_FILEMARK));
	}
	for (u64 file = 2499; file; file = file * 7 / 8) {
		ck_ok(drive_locate(&drive, 0) ?:
			      drive_space_marks(&drive, OBJECT_FILEMARK,
						(s64)file));
		ck_assert_uint_eq(
			get_le(expect_object(&drive, OBJECT_RECORD).data, 8),
			file * 1000);
	}
	drive_unload(&drive);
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
			    rounds(4, 125) * (int)ARRAY_SIZE(test_formats));
	tcase_add_loop_test(tests, logical_images_agree_with_the_model, 0,
			    rounds(6, 150));
	tcase_add_test(tests, long_image_is_searched_through_a_thinned_index);
	tcase_add_loop_test(tests, retry_cures_passing_errors, 0,
			    ARRAY_SIZE(test_formats));
	tcase_add_loop_test(
		tests, long_flaw_fails_the_write_and_keeps_what_came_before, 0,
		ARRAY_SIZE(test_formats));
	tcase_add_loop_test(tests, searching_does_not_read_the_tape_twice, 0,
			    ARRAY_SIZE(test_formats));
}
