/* SPDX-License-Identifier: GPL-2.0 */
/* Fills Basic Groups with records, entities and separators (9.2). */
#ifndef CAPSTAN_DDS_BUILDER_H
#define CAPSTAN_DDS_BUILDER_H

#include "format/dds/index.h"

/**
 * struct dds_builder - the group that is being filled
 * @emit: takes each group when it is closed, and may change it
 * @git: as it stands, without the Skip entry
 * @used: bytes of data
 * @has_start: a separator or the start of a record is in it
 * @data: the group
 */
struct dds_builder {
	int (*emit)(struct dds_builder *b);
	struct dds_git git;
	size_t used;
	bool has_start;
	struct dds_group_data data;
};

/* Start the group that follows @before, of which @has_start is as above. */
void dds_builder_follow(struct dds_builder *b, const struct dds_git *before,
			bool has_start);

/* Take over the first @entries of @group, after which the counts are @at. */
void dds_builder_resume(struct dds_builder *b, const u8 *group, u32 entries,
			const struct place *at);

/* A record, or with @records other than 0 an entity of so many. */
int dds_build_record(struct dds_builder *b, const u8 *data, size_t length,
		     u32 records);
int dds_build_separator(struct dds_builder *b, enum object_kind kind);

/* Complete the index of the group so far, in place. Filling may go on. */
void dds_builder_seal(struct dds_builder *b);

/* Close and emit the group, unless it is empty. */
int dds_builder_close(struct dds_builder *b);

/* Whether a separator or the start of a record is among the first @entries. */
bool dds_has_start(const u8 *group, u32 entries);

#endif
