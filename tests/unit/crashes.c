// SPDX-License-Identifier: GPL-2.0
/*
 * Writers that are killed, lose their power or lose their disk, at seeded
 * points.
 */
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/disk.h"
#include "support/formats.h"
#include "support/sparse.h"

#define OLD	 1
#define NEW	 2
#define APPENDED 3

#define OLD_BYTES     900000
#define FILES	      4
#define POINTS_A_TAPE 5

static const char *const layouts[] = { "simh", "aws", "het" };

#define KINDS (int)(ARRAY_SIZE(test_formats) + ARRAY_SIZE(layouts))

static struct {
	const struct test_format *format; /* NULL for a logical image */
	const char *layout;
	size_t size;
	u64 old_records; /* a filemark follows them */
	u64 kept;	 /* objects before the write */
	u64 records[FILES];
} plan;

/* Files that the writer has been told are safe; shared with it. */
static u32 *acknowledged;

static void mount(struct drive *drive)
{
	if (plan.format)
		mount_test_drive(plan.format, drive, open_transport());
	else
		ck_ok(drive_open_file(drive, &(struct source){
						     cart_path(), FILE_WRITE,
						     .format = plan.layout }));
}

/* DLT 1 pads the shortest records here to four times their size. */
static u32 length_of(const struct test_format *format)
{
	return format->length_mm * (strcmp(format->name, "dlt1") ? 1 : 2);
}

/* An append, an overwrite from the start, or one from within. */
static void prepare(int kind, u64 *random)
{
	u64 way = next_random(random) % 3;
	struct drive drive;

	if (kind < (int)ARRAY_SIZE(test_formats)) {
		plan.format = &test_formats[kind];
		make_test_cart(plan.format,
			       (struct blank_order){
				       .length_mm = length_of(plan.format),
				       .flaws_per_mb = 10,
				       .seed = *random });
	} else {
		plan.layout = layouts[kind - ARRAY_SIZE(test_formats)];
	}
	mount(&drive);
	plan.size = drive.volume->traits->fixed_size ?:
			    1000 + next_random(random) % 3000;
	plan.old_records = OLD_BYTES / plan.size;
	plan.kept = way ? plan.old_records + 1 : 0;
	if (way == 2 && (!plan.format || plan.format->overwrites))
		plan.kept = 1 + next_random(random) % plan.old_records;
	for (int n = 0; n < FILES; n++)
		plan.records[n] = 1 + next_random(random) %
					      (n % 2 ? 20000 : 600000) /
					      plan.size;
	write_records(&drive, plan.old_records, plan.size, OLD);
	write_filemark(&drive);
	ck_ok(drive_finish(&drive));
	drive_unload(&drive);
}

static int write_files(void)
{
	struct drive drive;
	u8 data[4096];
	int ret;

	mount(&drive);
	ret = drive_locate(&drive, plan.kept);
	for (*acknowledged = 0; !ret && *acknowledged < FILES;
	     *acknowledged += !ret) {
		for (u64 n = 0; n < plan.records[*acknowledged] && !ret; n++) {
			fill_random(data, plan.size, NEW, drive.at.address);
			ret = drive_write(&drive, data, plan.size);
		}
		if (!ret)
			ret = drive_write_mark(&drive, OBJECT_FILEMARK);
		if (!ret)
			ret = drive_flush(&drive, true);
	}
	ret = ret ?: drive_finish(&drive);
	drive_unload(&drive);
	return ret;
}

static void strike(enum disaster disaster, u64 call, u64 seed)
{
	int status;
	pid_t writer = disaster <= DISASTER_POWER_CUT ? fork() : 0;

	if (writer) {
		ck_assert(waitpid(writer, &status, 0) == writer &&
			  WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
		return;
	}
	disk_arm(disaster, call, seed);
	status = write_files();
	disk_disarm();
	if (disaster <= DISASTER_POWER_CUT)
		_exit(1);
	/* There may have been only syncs to come, which need no space. */
	if (!status && disaster == DISASTER_FULL_DISK)
		return;
	ck_assert_int_eq(status, -EIO);
	ck_assert_msg(strstr(error_text(), disaster == DISASTER_FULL_DISK ?
						   "disk failed: No space" :
						   "disk failed: Input"),
		      "%s", error_text());
}

/* A loss may have been no object, or several. */
static bool is_of(const struct object *object, u64 seed, u64 address, u64 slack)
{
	u8 expected[4096];

	for (u64 n = excess(address, slack);
	     object->length == plan.size && n <= address + slack; n++) {
		fill_random(expected, plan.size, seed, n);
		if (!memcmp(object->data, expected, plan.size))
			return true;
	}
	return false;
}

static bool is_new_mark(u64 address)
{
	u64 at = plan.kept;

	for (int n = 0; n < FILES && at <= address; n++)
		at += plan.records[n] + 1;
	return at == address + 1;
}

/* The old recording may go on only as long as nothing new has been seen. */
static void check_tail(struct drive *drive)
{
	bool renewed = *acknowledged;
	const struct object *object;
	u64 slack = 0;

	for (;; drive_pass(drive)) {
		u64 at = drive->at.address;

		ck_ok(drive_peek(drive, &object));
		if (object->kind == OBJECT_END)
			return;
		if (object->kind == OBJECT_LOST)
			slack = 2000;
		else if (object->kind != OBJECT_RECORD)
			ck_assert(slack || is_new_mark(at) ||
				  (!renewed && at == plan.old_records));
		else if (is_of(object, NEW, at, 0) ||
			 (renewed && is_of(object, NEW, at, slack)))
			renewed = true;
		else if (renewed || !(is_of(object, OLD, at, 0) ||
				      is_of(object, OLD, at, slack) ||
				      is_of(object, NEW, at, slack)))
			ck_abort_msg("record %llu is not of the new recording",
				     at);
	}
}

static void check_and_append(void)
{
	struct drive drive;
	u64 end = 0;

	for (int load = 0; load < 2; load++) {
		mount(&drive);
		expect_records(&drive, min(plan.kept, plan.old_records),
			       plan.size, OLD);
		if (plan.kept > plan.old_records)
			expect_object(&drive, OBJECT_FILEMARK);
		for (u32 n = 0; n < *acknowledged; n++) {
			expect_records(&drive, plan.records[n], plan.size, NEW);
			expect_object(&drive, OBJECT_FILEMARK);
		}
		if (load) {
			ck_ok(drive_locate(&drive, end));
			expect_records(&drive, 20, plan.size, APPENDED);
			expect_object(&drive, OBJECT_FILEMARK);
			ck_assert(!expect_object(&drive, OBJECT_END).cut_short);
		} else {
			check_tail(&drive);
			end = drive.at.address;
			write_records(&drive, 20, plan.size, APPENDED);
			write_filemark(&drive);
		}
		drive_unload(&drive);
	}
}

static void strike_a_tape(int number)
{
	enum disaster disaster = number / KINDS % DISASTERS;
	int before = memfd_create("before", 0),
	    tape = open(cart_path(), O_RDWR);
	u64 random = capstan_mix(number), calls;

	acknowledged = mmap(NULL, sizeof(*acknowledged), PROT_READ | PROT_WRITE,
			    MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	prepare(number % KINDS, &random);
	ck_quiet(copy_sparse(tape, before));
	disk_arm(DISASTER_KILL, UINT64_MAX, 0);
	ck_ok(write_files());
	calls = disk_disarm();
	for (int point = 0; point < POINTS_A_TAPE; point++) {
		ck_quiet(copy_sparse(before, tape));
		/*
		 * The start, where old and new meet, gets more than its share.
		 */
		strike(disaster,
		       next_random(&random) % (point ? calls : calls / 4),
		       random);
		check_and_append();
	}
}

START_TEST(promises_hold_and_the_tape_can_be_appended_to)
{
	strike_a_tape(_i);
}
END_TEST

static const int awkward_tapes[] = {
	/* A frame's first block lies before the last of the frame before. */
	234,
	420,
	970,
	3347,
	5799,
	/* The data ends in a loss, with no end to its host block. */
	674,
	849,
	/* A flaw makes two pieces of a track's last control block. */
	584,
	/* A search finds the rewrite of an Entity's first block. */
	1810,
	4308,
	6002,
};

START_TEST(an_append_is_whole_after_an_awkward_end)
{
	strike_a_tape(awkward_tapes[_i]);
}
END_TEST

TESTS("crashes")
{
	tcase_add_loop_test(tests,
			    promises_hold_and_the_tape_can_be_appended_to, 0,
			    rounds(1, 1000 / POINTS_A_TAPE) * DISASTERS *
				    KINDS);
	tcase_add_loop_test(tests, an_append_is_whole_after_an_awkward_end, 0,
			    ARRAY_SIZE(awkward_tapes));
}
