// SPDX-License-Identifier: GPL-2.0
/*
 * The raw node, held to what <capstan/abi.h> says, with no daemon and no
 * format.
 */
#include <check.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <capstan/medium.h>

#include "base/bytes.h"

#define GAP 64

/* Two tracks, the second reverse, of two channels. */
static const struct capstan_geometry geometry = {
	.track_cells = 8000000,
	.load_point = 1000,
	.early_warning = 7000000,
	.reverse_tracks = 2,
	.tracks = 2,
	.channels = 2,
	.head_gap = GAP,
	.cell_rate = 2000000,
	.undo_cells = 4096,
};

static struct capstan_drive_id id;
static struct capstan_channel_page *page;
static int control, raw, image;
static u8 *write_ring;
static const u8 *read_ring;

#define succeeds(fd, command, ...)                                          \
	ck_assert_msg(!ioctl(fd, CAPSTAN_IOC_##command, __VA_ARGS__), "%s", \
		      strerror(errno))
#define refuses(error, fd, command, ...)                                 \
	ck_assert_int_eq(ioctl(fd, CAPSTAN_IOC_##command, __VA_ARGS__) ? \
				 errno :                                 \
				 0,                                      \
			 error)

static struct capstan_load load_request(int fd)
{
	return (struct capstan_load){ id.drive, fd,
				      .cartridge = { geometry, "test" } };
}

static void create_drive(u32 flags)
{
	struct capstan_create create = { .flags = flags };
	struct capstan_load load;
	char path[32];

	control = open("/dev/capstan-control", O_RDWR);
	image = memfd_create("tape", 0);
	ck_assert(!ftruncate(image,
			     capstan_offset(&geometry, geometry.tracks, 0)));
	succeeds(control, CREATE, &create);
	id.drive = create.drive;
	snprintf(path, sizeof(path), "/dev/capstan%u", id.drive);
	raw = open(path, O_RDWR);
	ck_assert(open(path, O_RDWR) < 0 && errno == EBUSY);
	refuses(ENOMEDIUM, raw, SELECT, &(u32){ 0 });
	load = load_request(image);
	succeeds(control, LOAD, &load);

	page = mmap(NULL, sizeof(*page), PROT_READ | PROT_WRITE, MAP_SHARED,
		    raw, CAPSTAN_MAP_CHANNEL);
	write_ring = mmap(NULL, CAPSTAN_RING_BYTES, PROT_WRITE, MAP_SHARED, raw,
			  CAPSTAN_MAP_WRITE_RING);
	read_ring = mmap(NULL, CAPSTAN_RING_BYTES, PROT_READ, MAP_SHARED, raw,
			 CAPSTAN_MAP_READ_RING);
	ck_assert(page != MAP_FAILED && write_ring != MAP_FAILED &&
		  read_ring != MAP_FAILED);
}

static void run_from(u64 position, struct capstan_run run)
{
	succeeds(raw, STOP, 0);
	succeeds(raw, SEEK, &position);
	succeeds(raw, RUN, &run);
}

/* 128 cells: channel 0 counts up from 0x10, and channel 1 from 0x80. */
static void write_ramp(u64 position, u32 run_out)
{
	run_from(position, (struct capstan_run){ .flags = CAPSTAN_RUN_WRITE,
						 .run_out = run_out });
	for (int i = 0; i < 32; i++)
		write_ring[i] = (i % 2 ? 0x80 : 0x10) + i / 2;
	page->write[0] = (struct capstan_desc){ 128 };
	succeeds(raw, DOORBELL, &(struct capstan_doorbell){ 1, 0 });
}

static void await_halt(void)
{
	while (__atomic_load_n(&page->state, __ATOMIC_ACQUIRE) ==
	       CAPSTAN_RUNNING)
		usleep(10000);
}

static u32 sense(void)
{
	struct capstan_sensors sensors;

	succeeds(raw, SENSE, &sensors);
	return sensors.flags & ~CAPSTAN_SENSE_PRESENT;
}

START_TEST(read_head_returns_the_cells_a_gap_later)
{
	create_drive(0);
	write_ramp(8000, 0);
	ck_assert_int_eq(poll(&(struct pollfd){ raw, POLLIN }, 1, 0), 1);
	ck_assert(page->write_tail == 1 && page->read_head == 1);
	ck_assert_uint_eq(page->read[0].cells, 128 - GAP);
	ck_assert_mem_eq(read_ring, write_ring, 16);

	page->write[1] = (struct capstan_desc){ 8, CAPSTAN_DESC_BLANK };
	succeeds(raw, DOORBELL, &(struct capstan_doorbell){ 2, 1 });
	succeeds(raw, STOP, 0);
	ck_assert(page->read[1].cells == 8 && page->read[2].cells == GAP);
	ck_assert_mem_eq(read_ring + 2L * CAPSTAN_SLOT_BYTES + 12,
			 "\x1f\x8f\0\0", 4);
}
END_TEST

START_TEST(read_starts_at_any_cell_and_blanks_are_lengths)
{
	create_drive(0);
	write_ramp(8000, 0);
	run_from(8004, (struct capstan_run){ .cells = 16 });
	ck_assert(page->state == CAPSTAN_STOPPED && page->read[0].cells == 16);
	ck_assert_mem_eq(read_ring, "\x01\x08\x11\x18", 4);

	run_from(100000, (struct capstan_run){ .cells = UINT64_MAX });
	ck_assert(page->read_head == 1 &&
		  page->read[0].flags == CAPSTAN_DESC_BLANK);
	ck_assert_uint_eq(page->read[0].cells, geometry.track_cells - 100000);
}
END_TEST

START_TEST(sensors_follow_the_tape_in_both_directions)
{
	create_drive(0);
	ck_assert_uint_eq(sense(), CAPSTAN_SENSE_LOAD_POINT);
	succeeds(raw, SEEK, &(u64){ 1001 });
	ck_assert_uint_eq(sense(), 0);
	succeeds(raw, SEEK, &(u64){ 7000000 });
	ck_assert_uint_eq(sense(), CAPSTAN_SENSE_EARLY_WARNING);
	succeeds(raw, SELECT, &(u32){ 1 });
	ck_assert_uint_eq(sense(), CAPSTAN_SENSE_EARLY_WARNING);
	succeeds(raw, SEEK, &(u64){ 0 });
	ck_assert_uint_eq(sense(), CAPSTAN_SENSE_EARLY_WARNING |
					   CAPSTAN_SENSE_END_OF_TAPE);
}
END_TEST

START_TEST(erase_bar_clears_only_beside_the_track)
{
	create_drive(0);
	write_ramp(8000, 0);
	succeeds(raw, STOP, 0);
	succeeds(raw, ERASE,
		 &(struct capstan_erase){ geometry.track_cells - 8016, 8, 1,
					  CAPSTAN_ERASE_BESIDE });
	succeeds(raw, FLUSH, 0);
	run_from(8000, (struct capstan_run){ .cells = 24 });
	ck_assert_mem_eq(read_ring, "\x10\x80\0\0\x12\x82", 6);
}
END_TEST

START_TEST(paced_tape_underruns_and_overruns)
{
	create_drive(CAPSTAN_CREATE_PACED);
	write_ramp(0, 80);
	await_halt();
	ck_assert_uint_eq(page->state, CAPSTAN_UNDERRUN);
	ck_assert_uint_eq(page->read[1].cells, GAP + 80);
	ck_assert_uint_eq(
		span_of(read_ring + CAPSTAN_SLOT_BYTES + 16, 20, 0xff), 20);
	page->write[1] = page->write[0];
	refuses(EPIPE, raw, DOORBELL, &(struct capstan_doorbell){ 2, 0 });

	run_from(0, (struct capstan_run){ .cells = UINT64_MAX });
	await_halt();
	ck_assert(page->state == CAPSTAN_OVERRUN &&
		  page->read_head == CAPSTAN_RING_SLOTS);
}
END_TEST

START_TEST(end_of_tape_and_disk_faults_are_told_apart)
{
	create_drive(0);
	write_ramp(geometry.track_cells - 120, 0);
	ck_assert(page->state == CAPSTAN_END_OF_TAPE && !page->write_tail);

	ck_assert(!ftruncate(image, 4096));
	run_from(0, (struct capstan_run){ .cells = 8 });
	ck_assert(page->state == CAPSTAN_FAULT && page->error == ENODATA);
}
END_TEST

START_TEST(wrong_arguments_are_refused)
{
	struct capstan_load load;

	create_drive(0);
	refuses(EINVAL, raw, SELECT, &(u32){ 2 });
	refuses(EINVAL, raw, SEEK, &(u64){ geometry.track_cells + 1 });
	refuses(EINVAL, raw, ERASE,
		&(struct capstan_erase){ 8, UINT64_MAX - 7 });
	refuses(EINVAL, raw, RUN, &(struct capstan_run){ .flags = 2 });
	refuses(EINVAL, raw, REPLY, &(struct capstan_reply){});
	write_ramp(0, 0);
	refuses(EBUSY, raw, SEEK, &(u64){ 0 });
	refuses(EINVAL, raw, DOORBELL, &(struct capstan_doorbell){ 1, 2 });
	refuses(EINVAL, raw, DOORBELL, &(struct capstan_doorbell){ 18, 0 });
	page->write[1] = (struct capstan_desc){ CAPSTAN_SLOT_BYTES * 4 + 8 };
	refuses(EINVAL, raw, DOORBELL, &(struct capstan_doorbell){ 2, 0 });
	ck_assert(mmap(NULL, 4096, PROT_WRITE, MAP_SHARED, raw,
		       CAPSTAN_MAP_READ_RING) == MAP_FAILED);
	ck_assert(mmap(NULL, 4096, PROT_READ, MAP_PRIVATE, raw,
		       CAPSTAN_MAP_CHANNEL) == MAP_FAILED);
	ck_assert(mprotect((void *)read_ring, 4096, PROT_WRITE));

	refuses(EINVAL, control, CREATE,
		&(struct capstan_create){ .name = "../x" });
	load = load_request(control);
	refuses(EBADF, control, LOAD, &load);
	load = load_request(image);
	load.offset = 1;
	refuses(EINVAL, control, LOAD, &load);
}
END_TEST

START_TEST(descriptor_that_only_reads_protects_the_tape)
{
	struct capstan_load load;
	char path[32];

	create_drive(0);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", image);
	load = load_request(open(path, O_RDONLY));
	succeeds(control, LOAD, &load);
	ck_assert(sense() & CAPSTAN_SENSE_PROTECTED);
	refuses(EROFS, raw, RUN,
		&(struct capstan_run){ .flags = CAPSTAN_RUN_WRITE });
	refuses(EROFS, raw, ERASE, &(struct capstan_erase){ 0, 8 });
}
END_TEST

static void remove_drive(void)
{
	struct pollfd node = { raw, POLLPRI };

	succeeds(control, REMOVE, &id);
	ck_assert(poll(&node, 1, 0) == 1 && (node.revents & POLLHUP));
	refuses(ENODEV, raw, STOP, 0);
	/* The rings stay for as long as they are mapped. */
	write_ring[0] = read_ring[0];
}

int main(void)
{
	Suite *suite = suite_create("channel");
	TCase *tests = tcase_create("channel");
	SRunner *runner = srunner_create(suite);

	tcase_set_timeout(tests, 60);
	tcase_add_checked_fixture(tests, NULL, remove_drive);
	tcase_add_test(tests, read_head_returns_the_cells_a_gap_later);
	tcase_add_test(tests, read_starts_at_any_cell_and_blanks_are_lengths);
	tcase_add_test(tests, sensors_follow_the_tape_in_both_directions);
	tcase_add_test(tests, erase_bar_clears_only_beside_the_track);
	tcase_add_test(tests, paced_tape_underruns_and_overruns);
	tcase_add_test(tests, end_of_tape_and_disk_faults_are_told_apart);
	tcase_add_test(tests, wrong_arguments_are_refused);
	tcase_add_test(tests, descriptor_that_only_reads_protects_the_tape);
	suite_add_tcase(suite, tests);
	srunner_run_all(runner, CK_NORMAL);
	return srunner_ntests_failed(runner) ? EXIT_FAILURE : EXIT_SUCCESS;
}
