/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CAPSTAN_DRIVE_H
#define CAPSTAN_DRIVE_H

#include <linux/cdev.h>
#include <linux/fs.h>

#include "channel.h"
#include "queue.h"
#include "stats.h"

#define CAPSTAN_MAX_DRIVES 64

enum capstan_node_kind {
	CAPSTAN_NODE_RAW,
	CAPSTAN_NODE_REWINDING,
	CAPSTAN_NODE_NON_REWINDING,
	CAPSTAN_NODES,
};

struct capstan_node {
	struct device dev;
	struct cdev cdev;
	struct capstan_drive *drive;
};

/* Bits of capstan_drive.in_use. */
#define CAPSTAN_RAW_OPEN  0
#define CAPSTAN_TAPE_OPEN 1

/**
 * struct capstan_drive - one drive, until its last file and mapping are gone
 * @ref: one for each node, which its open files pin
 * @number: N in the nodes' names
 * @name: the back end's for it
 * @owner: the back end's module
 * @in_use: which nodes are open
 * @turn: held by whoever sends requests
 * @open_flags: CAPSTAN_REQ_* of the open tape node
 * @close_owed: the daemon has seen its OPEN but no CLOSE
 * @loads: counts cartridges, for an open() that waits for one
 * @stats: of calls on the tape nodes
 * @node: the device files
 * @channel: the head and motor
 * @queue: requests for the daemon
 */
struct capstan_drive {
	struct kref ref;
	int number;
	char name[CAPSTAN_NAME_BYTES];
	struct module *owner;
	unsigned long in_use;
	struct mutex turn;
	u32 open_flags;
	bool close_owed;
	atomic_t loads;
	struct capstan_stats stats;
	struct capstan_node node[CAPSTAN_NODES];
	struct capstan_channel channel;
	struct capstan_queue queue;
};

static inline struct capstan_node *capstan_node_of(struct inode *inode)
{
	return container_of(inode->i_cdev, struct capstan_node, cdev);
}

extern const struct file_operations capstan_raw_fops;
extern const struct file_operations capstan_tape_fops;
extern const struct attribute_group *capstan_drive_groups[];
extern const struct attribute_group *capstan_tape_groups[];

int capstan_retire(struct capstan_drive *drive);

int capstan_drives_init(void);
void capstan_drives_exit(void);

#endif
