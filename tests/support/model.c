// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "support/model.h"

#define MOST_OBJECTS 6000

struct model {
	void (*mount)(struct drive *drive);
	bool overwrites;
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

	if (!m->overwrites && m->at && m->at < m->count) {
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
	m->mount(&m->drive);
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

void follow_model(void (*mount)(struct drive *drive), bool overwrites, u64 seed)
{
	struct model *m = calloc(1, sizeof(*m));

	m->mount = mount;
	m->overwrites = overwrites;
	m->random = capstan_mix(seed);
	mount(&m->drive);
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
