// SPDX-License-Identifier: GPL-2.0
#include "format/dds/index.h"

#define GIT	 (DDS_GROUP_BYTES - DDS_GIT_BYTES)
#define GIT_HERE 16

struct dds_entry dds_get_entry(const u8 *group, u32 n)
{
	const u8 *bytes = group + dds_index_start(n + 1);

	return (struct dds_entry){ bytes[0] & ~(DDS_ENTITY | DDS_AFTER_WARNING),
				   bytes[0] & DDS_ENTITY,
				   bytes[0] & DDS_AFTER_WARNING,
				   get_be(bytes + 1, 3) };
}

void dds_put_entry(u8 *group, u32 n, struct dds_entry entry)
{
	u32 flag = entry.flag | (entry.entity ? DDS_ENTITY : 0) |
		   (entry.after_warning ? DDS_AFTER_WARNING : 0);

	put_be(group + dds_index_start(n + 1), DDS_ENTRY_BYTES,
	       flag << 24 | entry.count);
}

struct dds_git dds_get_git(const u8 *group)
{
	const u8 *bytes = group + GIT;
	struct dds_git git = {
		.group = get_be(bytes, 2),
		.entries = get_be(bytes + 2, 2),
		.after = { get_be(bytes + 4, 4), get_be(bytes + 8, 4),
			   get_be(bytes + 14, 2) },
	};

	for (int kind = 0; kind < 3; kind++) {
		git.here[kind] = get_be(bytes + GIT_HERE + 4 * kind, 2);
		git.previous[kind] = get_be(bytes + GIT_HERE + 4 * kind + 2, 2);
	}
	return git;
}

void dds_put_git(u8 *group, const struct dds_git *git)
{
	u8 *bytes = memset(group + GIT, 0, DDS_GIT_BYTES);

	put_be(bytes, 2, git->group);
	put_be(bytes + 2, 2, git->entries);
	put_be(bytes + 4, 4, git->after.address);
	put_be(bytes + 8, 4, git->after.filemarks);
	put_be(bytes + 14, 2, git->after.setmarks);
	for (int kind = 0; kind < 3; kind++) {
		put_be(bytes + GIT_HERE + 4 * kind, 2, git->here[kind]);
		put_be(bytes + GIT_HERE + 4 * kind + 2, 2, git->previous[kind]);
	}
}

/* @before is the flag of the entry before, or DDS_SKIP at a group's start. */
static bool may_follow(u32 before, struct dds_entry entry)
{
	bool idle = before != DDS_START_PART && before != DDS_MIDDLE_PART &&
		    before != DDS_LAST_PART;

	switch (entry.flag) {
	case DDS_SKIP:
		return true;
	case DDS_SEPARATOR:
		return idle && entry.count <= 1;
	case DDS_ENTIRE:
	case DDS_START_PART:
		return idle;
	case DDS_MIDDLE_PART:
	case DDS_LAST_PART:
		return before == DDS_SKIP;
	case DDS_TOTAL_COUNT:
		return before == DDS_SKIP || before == DDS_LAST_PART;
	default:
		return false;
	}
}

bool dds_index_valid(const u8 *group, const struct dds_git *git)
{
	u32 before = DDS_SKIP;
	u64 used = 0;

	if (!git->entries || git->entries > GIT / DDS_ENTRY_BYTES)
		return false;
	for (u32 n = 0; n < git->entries; n++) {
		struct dds_entry entry = dds_get_entry(group, n);

		if (!may_follow(before, entry) ||
		    (entry.flag == DDS_SKIP) != (n + 1 == git->entries))
			return false;
		used += dds_entry_has_data(entry) ? entry.count : 0;
		before = entry.flag;
	}
	return used <= dds_index_start(git->entries) &&
	       used + dds_get_entry(group, git->entries - 1).count ==
		       DDS_GROUP_BYTES;
}

struct place dds_place_before(const struct dds_git *git)
{
	return (struct place){ excess(git->after.address, git->here[0]),
			       excess(git->after.filemarks, git->here[1]),
			       excess(git->after.setmarks, git->here[2]) };
}
