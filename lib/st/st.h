/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What Linux's st driver makes of a drive: the meaning of open, close, read,
 * write and the ioctls of <linux/mtio.h>. Results are what the system call
 * would give, with errors negative; error_text() then says why, if there is
 * more to say than the errno does.
 */
#ifndef CAPSTAN_ST_ST_H
#define CAPSTAN_ST_ST_H

#include <linux/mtio.h>

#include <capstan/abi.h>

#include "drive/drive.h"

/* In st's own order, which its logic depends on. */
enum st_eof {
	ST_NO_EOF,
	ST_FILEMARK, /* just past one */
	ST_EARLY_WARNING,
	ST_EOD_1, /* each of these two gives one read of 0 */
	ST_EOD_2,
	ST_EOD,
};

enum st_last {
	ST_IDLE,
	ST_READING,
	ST_WRITING
};

/* What st believes about one partition. -1 is unknown. */
struct st_position {
	int file;
	int block;
	enum st_eof eof;
	bool at_setmark;
};

/**
 * struct st - one tape unit. Only @drive is for the owner to touch.
 * @drive: its volume is NULL while there is no cartridge
 * @unloaded: the cartridge is there but off line
 * @door_locked: by MTLOCK
 * @auto_locked: until close
 * @options: the MT_ST_* booleans
 * @buffering: the drive's buffer mode; 0 is none
 * @block_size: 0 for variable
 * @default_block_size: for a new tape; this and the next two are -1 for none
 * @default_compression: for a new tape
 * @default_buffering: for a new tape
 * @positions: for each partition
 * @wanted_partition: where the next operation takes place
 * @position_lost: as after a bus reset
 * @recovered_seen: the count of recovered errors at the last MTIOCGET
 * @is_open: the fields from here on belong to the open file
 * @ready: there was a tape at open or MTLOAD
 * @writable: opened for writing
 * @rewinding: rewind at close
 * @last: the last kind of transfer; ST_WRITING owes a filemark
 * @partial: bytes of the next fixed block that have been handed over
 * @deferred: a write failed after it had been acknowledged
 * @write_failed: written data is missing, so no more may follow it
 * @ahead_from: where the read-ahead on offer starts
 * @ahead_records: how many records it has
 */
struct st {
	struct drive drive;
	bool unloaded;
	bool door_locked;
	bool auto_locked;
	u32 options;
	u32 buffering;
	u32 block_size;
	int default_block_size;
	int default_compression;
	int default_buffering;
	struct st_position positions[DRIVE_MAX_PARTITIONS];
	u32 wanted_partition;
	bool position_lost;
	u64 recovered_seen;

	bool is_open;
	bool ready;
	bool writable;
	bool rewinding;
	enum st_last last;
	size_t partial;
	bool deferred;
	bool write_failed;
	struct place ahead_from;
	u32 ahead_records;
};

/* An empty unit with st's default options. */
void st_init(struct st *st);

/* Call once a cartridge is in st->drive. */
void st_inserted(struct st *st);

/*
 * Finish with the cartridge and unload st->drive. With @force, even if in use.
 */
int st_eject(struct st *st, bool force);

/* Refuse I/O until the tape is repositioned. */
void st_lose_position(struct st *st);

/* What a drive would still know of its tape between two programs. */
struct st_memory {
	u64 addresses[DRIVE_MAX_PARTITIONS];
	struct st_position positions[DRIVE_MAX_PARTITIONS];
	u32 partition;
	u32 wanted_partition;
	u32 options;
	u32 block_size;
	bool compressing;
	bool position_lost;
};

/* Both are for a closed unit with a tape; st_recall() for one just inserted. */
void st_remember(const struct st *st, struct st_memory *memory);
int st_recall(struct st *st, const struct st_memory *memory);

#define ST_OPEN_WRITABLE  (1U << 0)
#define ST_OPEN_REWINDING (1U << 1)
#define ST_OPEN_NONBLOCK  (1U << 2)

/* Waiting for a tape, after -ENOMEDIUM, is up to the caller. */
int st_open(struct st *st, unsigned int flags);

/* Take over a file that was opened by a predecessor, whose buffers are gone. */
void st_adopt(struct st *st, unsigned int flags);

int st_close(struct st *st);

/**
 * struct st_io - a read or a write, or one piece of it
 * @data: the bytes
 * @size: how many fit, or are there
 * @count: bytes that the call still wants; it may exceed @size
 * @continued: this is not the call's first piece
 * @credited: a write that has been acknowledged already
 * @more: set on return if the call should go on with another piece
 */
struct st_io {
	u8 *data;
	size_t size;
	size_t count;
	bool continued;
	bool credited;
	bool more;
};

ssize_t st_read(struct st *st, struct st_io *io);
ssize_t st_write(struct st *st, struct st_io *io);

/*
 * Writes that cannot reach the early warning, and so may be acknowledged first.
 */
struct st_credit {
	u64 bytes;
	u64 calls;
};

struct st_credit st_write_credit(struct st *st);

/* No call is waiting. Returns true if the drive has more use for the time. */
bool st_idle(struct st *st);

/*
 * Whether writes, or the filemark that they are owed, are not on the tape yet.
 */
bool st_has_buffered(const struct st *st);

/* The largest read or write that is sure to be legal. */
u32 st_largest_call(const struct st *st);

/* Where records go that are read ahead, and their lengths if they vary. */
struct st_ahead {
	u8 *data;
	size_t size;
	u32 *lengths;
	u32 most_lengths;
};

/*
 * After a read: fetch good records that later reads would return, and say how
 * many. Before any other call, st_consumed() must say how many were used.
 */
u32 st_read_ahead(struct st *st, const struct st_ahead *ahead);
void st_consumed(struct st *st, u32 records);

/* MTIOCTOP, MTIOCGET and MTIOCPOS. @admin is CAP_SYS_ADMIN. */
int st_operate(struct st *st, int op, int count, bool admin);
int st_get_status(struct st *st, struct capstan_status *status);
s64 st_get_position(struct st *st);

/* As st_get_status(), but it cannot fail and changes nothing. */
void st_describe(const struct st *st, struct capstan_status *status);

#endif
