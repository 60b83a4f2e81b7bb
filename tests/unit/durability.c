// SPDX-License-Identifier: GPL-2.0
/*
 * Power cuts. At a seeded moment, each sector that has changed since the last
 * sync is left in its old state or its new one.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/fixture.h"
#include "support/formats.h"
#include "support/rig.h"

#define OLD	   1
#define NEW	   2
#define APPENDED   3
#define OLD_BYTES  2000000
#define FILE_BYTES 150000
#define FILES	   8

#define PAGE 4096

/* A copy of the image, as sparse as the image is. */
struct snapshot {
	u8 *bytes;
	bool *used; /* for each page */
};

static struct {
	u64 random;
	u64 changes_left;
	size_t size;
	struct snapshot synced;
	struct snapshot crashed;
	u64 acknowledged;
	u64 promised; /* acknowledged at the cut */
} power;

static void release(struct snapshot *s)
{
	if (s->bytes)
		munmap(s->bytes, power.size);
	free(s->used);
}

static void take(struct snapshot *s)
{
	int fd = open(cart_path(), O_RDONLY);

	release(s);
	power.size = lseek(fd, 0, SEEK_END);
	s->bytes = mmap(NULL, power.size, PROT_READ | PROT_WRITE,
			MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	s->used = calloc(power.size / PAGE, sizeof(bool));
	for (off_t from = 0, to = 0; (from = lseek(fd, to, SEEK_DATA)) >= 0;) {
		to = lseek(fd, from, SEEK_HOLE);
		ck_quiet(pread(fd, s->bytes + from, to - from, from) ==
			 to - from);
		memset(s->used + from / PAGE, true, (to - from) / PAGE);
	}
	close(fd);
}

static void on_change(struct rig *rig, bool flushing)
{
	if (power.crashed.bytes)
		return;
	if (flushing) {
		take(&power.synced);
	} else if (!power.changes_left--) {
		/* Push out what is buffered, without counting it as synced. */
		ck_ok(rig->inner->ops->flush(rig->inner));
		take(&power.crashed);
		power.promised = power.acknowledged;
	}
}

static void restore_crashed_image(void)
{
	size_t unit = 512UL << next_random(&power.random) % 12;
	int fd = open(cart_path(), O_WRONLY);

	ck_assert_ptr_nonnull(power.crashed.bytes);
	ck_quiet(!ftruncate(fd, 0) && !ftruncate(fd, power.size));
	for (size_t at = 0; at < power.size; at += 512) {
		const struct snapshot *s =
			capstan_mix(power.random + at / unit) % 3 ?
				&power.crashed :
				&power.synced;

		if (s->used[at / PAGE])
			ck_quiet(pwrite(fd, s->bytes + at, 512, at) == 512);
	}
	close(fd);
	release(&power.crashed);
	release(&power.synced);
}

static bool has_seed(const struct object *object, u64 address, u64 seed)
{
	u8 expected[4096];

	fill_random(expected, min(object->length, sizeof(expected)), seed,
		    address);
	return object->length <= sizeof(expected) &&
	       !memcmp(object->data, expected, object->length);
}

/* Beyond the promise there may be losses, but nothing of the old recording. */
static void check_tail(struct drive *drive)
{
	const struct object *object;
	bool lost = false;

	for (;; drive_pass(drive)) {
		ck_ok(drive_peek(drive, &object));
		if (object->kind == OBJECT_END)
			return;
		lost |= object->kind == OBJECT_LOST;
		if (object->kind != OBJECT_RECORD)
			continue;
		/* A lost block may have been no object, or several. */
		for (u64 address = excess(drive->at.address, lost * 300ULL);
		     !has_seed(object, address, NEW); address++)
			if (address >= drive->at.address + lost * 300ULL)
				ck_abort_msg(
					"record %llu is not of the new recording",
					drive->at.address);
	}
}

START_TEST(power_cut_keeps_the_promise)
{
	const struct test_format *format =
		&test_formats[_i % ARRAY_SIZE(test_formats)];
	struct drive drive;
	struct place end;
	struct rig *rig;
	size_t size;
	u64 records, kept;

	power.random = capstan_mix(_i);
	make_test_cart(format,
		       (struct blank_order){ .flaws_per_mb = 10, .seed = _i });
	open_drive(&drive);
	size = drive.volume->traits->fixed_size ?: 4096;
	records = FILE_BYTES / size;
	write_records(&drive, OLD_BYTES / size, size, OLD);
	write_filemark(&drive);
	drive_unload(&drive);

	rig = open_rig();
	mount_test_drive(format, &drive, &rig->transport);
	kept = format->overwrites ? next_random(&power.random) % 2 *
					    (next_random(&power.random) % 100) :
				    0;
	ck_ok(drive_locate(&drive, kept));
	/*
	 * Until its first sync, the old recording is being overwritten on
	 * purpose.
	 */
	write_records(&drive, records, size, NEW);
	power.changes_left = next_random(&power.random) %
			     (rig->commits * (FILES - 2));
	if (_i / ARRAY_SIZE(test_formats) % 4 == 0)
		power.changes_left %= rig->commits / 4 + 2;
	write_filemark(&drive);
	take(&power.synced);
	rig->on_change = on_change;
	for (int file = 1; file < FILES; file++) {
		power.acknowledged = file;
		write_records(&drive, records, size, NEW);
		write_filemark(&drive);
	}
	drive_unload(&drive);
	restore_crashed_image();

	open_drive(&drive);
	expect_records(&drive, kept, size, OLD);
	for (u64 file = 0; file < power.promised; file++) {
		expect_records(&drive, records, size, NEW);
		expect_object(&drive, OBJECT_FILEMARK);
	}
	check_tail(&drive);
	end = drive.at;
	write_records(&drive, 20, size, APPENDED);
	write_filemark(&drive);
	drive_unload(&drive);

	open_drive(&drive);
	ck_ok(drive_locate(&drive, end.address));
	expect_records(&drive, 20, size, APPENDED);
	expect_object(&drive, OBJECT_FILEMARK);
	ck_assert(!expect_object(&drive, OBJECT_END).cut_short);
	drive_unload(&drive);
}
END_TEST

/*
 * Whether the old data goes on or not, all before the overwrite must be there.
 */
START_TEST(power_cut_in_an_overwrite_keeps_what_precedes_it)
{
	const struct test_format *format =
		&test_formats[ARRAY_SIZE(test_formats) - 1 - _i % 4];
	u64 kept = 1 + capstan_mix(_i) % 70;
	struct drive drive;
	struct rig *rig;

	ck_assert(format->overwrites);
	power.random = capstan_mix(_i);
	make_test_cart(format, (struct blank_order){});
	mount_test_drive(format, &drive, open_transport());
	write_records(&drive, 80, 4096, OLD);
	write_filemark(&drive);
	drive_unload(&drive);

	take(&power.synced);
	power.changes_left = _i / 4 * 2;
	rig = open_rig();
	rig->on_change = on_change;
	mount_test_drive(format, &drive, &rig->transport);
	ck_ok(drive_locate(&drive, kept));
	write_records(&drive, 80, 4096, NEW);
	write_filemark(&drive);
	drive_unload(&drive);
	restore_crashed_image();

	/* The second time, the undo area has been settled by a write. */
	for (int load = 0; load < 2; load++) {
		mount_test_drive(format, &drive, open_transport());
		expect_records(&drive, kept, 4096, OLD);
		if (load) {
			expect_records(&drive, 3, 4096, APPENDED);
			ck_assert(!expect_object(&drive, OBJECT_END).cut_short);
		}
		write_records(&drive, 3, 4096, APPENDED);
		ck_ok(drive_flush(&drive, true));
		drive_unload(&drive);
	}
}
END_TEST

START_TEST(failing_disk_is_an_error_and_not_the_end_of_the_tape)
{
	struct drive drive;
	struct rig *rig;
	size_t size;
	u8 data[4096] = {};
	int ret = 0;

	make_test_cart(&test_formats[_i], (struct blank_order){});
	rig = open_rig();
	mount_test_drive(&test_formats[_i], &drive, &rig->transport);
	size = drive.volume->traits->fixed_size ?: sizeof(data);
	write_records(&drive, 50, size, NEW);
	write_filemark(&drive);
	rig->fail_from = rig->commits + 30;
	while (!ret)
		ret = drive_write(&drive, data, size);
	ck_assert_int_eq(ret, -EIO);
	ck_assert_msg(strstr(error_text(), "No space left"), "%s",
		      error_text());

	rig->fail_from = 0;
	write_filemark(&drive);
	ck_ok(drive_rewind(&drive, false));
	expect_records(&drive, 50, size, NEW);
	ck_ok(drive_space_marks(&drive, OBJECT_FILEMARK, 2));
	expect_object(&drive, OBJECT_END);
	drive_unload(&drive);
}
END_TEST

TESTS("durability")
{
	tcase_add_loop_test(tests, power_cut_keeps_the_promise, 0,
			    8 * ARRAY_SIZE(test_formats));
	tcase_add_loop_test(tests,
			    power_cut_in_an_overwrite_keeps_what_precedes_it, 0,
			    96);
	tcase_add_loop_test(
		tests, failing_disk_is_an_error_and_not_the_end_of_the_tape, 0,
		ARRAY_SIZE(test_formats));
}
