/* SPDX-License-Identifier: GPL-2.0 */
/* Turns records and marks into groups, starting at any object boundary. */
#ifndef CAPSTAN_DDS_WRITER_H
#define CAPSTAN_DDS_WRITER_H

#include "format/dds/builder.h"
#include "format/dds/reader.h"
#include "format/dds/recorder.h"
#include "transport/undo.h"

/* Records of one length share an entity, up to these limits. */
#define DDS_ENTITY_BYTES	131072
#define DDS_ENTITY_MOST_RECORDS 4096

/* A point, and the groups. */
#define DDS_UNDO_HEADER 24
#define DDS_UNDO_BYTES	(DDS_UNDO_HEADER + DDS_SAVED_GROUPS * DDS_GROUP_BYTES)

/**
 * struct dds_writer - a write in progress
 * @undo: keeps the groups that an overwrite records again; both partitions' one
 * @saved: the same in memory, for the reader
 * @saving: groups go to @saved and not to the tape
 * @unsafe: groups still to be recorded before @saved can be dropped
 * @groups_written: for the System Log
 * @record_length: of each record in @gathered
 * @gathered: records that wait to be compressed
 * @entity: the result
 * @builder: fills groups
 * @recorder: takes each when it is full
 */
struct dds_writer {
	struct undo *undo;
	struct dds_saved saved;
	bool saving;
	u32 unsafe;
	u32 groups_written;
	size_t record_length;
	struct assembly gathered;
	struct assembly entity;
	struct dds_builder builder;
	struct dds_recorder recorder;
};

/*
 * At mount: take what a crash has left in the undo area, if it is this
 * partition's.
 */
int dds_writer_recover(struct dds_writer *w);

/* With the recorder at the Vendor Group's place: record that. */
int dds_writer_begin_empty(struct dds_writer *w);

/*
 * Start behind the object that @reader has just given, which ends no entity
 * early, and put @kept records of @length there again. With @after_group, the
 * reader's group stays whole.
 */
int dds_writer_begin(struct dds_writer *w, const struct dds_reader *reader,
		     bool after_group, const struct assembly *kept,
		     size_t length);

/* -ENOSPC, with nothing changed, if it does not fit. */
int dds_writer_put(struct dds_writer *w, const struct object *object,
		   bool compress);

/* Close the group, and record @ambles and the start of the EOD Area. */
int dds_writer_finish(struct dds_writer *w, u32 ambles);

/* Bytes that fit before the early warning. */
u64 dds_writer_room(const struct dds_writer *w);

int dds_writer_drop_saved(struct dds_writer *w);
void dds_writer_free(struct dds_writer *w);

#endif
