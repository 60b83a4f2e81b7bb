/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a back end implements and calls. A back end is a tape transport: it
 * moves cells between the rings and a head, and knows nothing of their meaning.
 */
#ifndef CAPSTAN_BACKEND_H
#define CAPSTAN_BACKEND_H

#include <linux/device.h>
#include <linux/types.h>

#include <capstan/abi.h>

struct capstan_backend;
struct capstan_drive;

/**
 * struct capstan_slot - a ring buffer lent to the back end
 * @bus: its address for the back end's DMA device
 * @cpu: its address for a back end without a DMA engine
 * @cells: in a write slot, how many to record
 * @blank: in a write slot, record no transitions and ignore the buffer
 */
struct capstan_slot {
	dma_addr_t bus;
	u8 *cpu;
	u32 cells;
	bool blank;
};

/**
 * struct capstan_backend_ops - the head and the motor
 * @owner: pinned while the raw node is open
 * @select: step the head to a track
 * @seek: wind the tape, and return on arrival; sleep killably
 * @start: start a run. Slots follow through @kick.
 * @kick: a ring has new slots. They may be completed before or after returning.
 * @stop: end the run, which may have halted already. No slot is touched after.
 * @erase: clear a stretch, and return when it is done
 * @flush: make recorded and erased cells durable
 * @sense: give the track and the position
 *
 * Calls come one at a time, may sleep, and have had their arguments checked
 * against the cartridge. Each @start that succeeds is followed by one @stop.
 */
struct capstan_backend_ops {
	struct module *owner;
	int (*select)(struct capstan_backend *backend, u32 track);
	int (*seek)(struct capstan_backend *backend, u64 position);
	int (*start)(struct capstan_backend *backend,
		     const struct capstan_run *run);
	void (*kick)(struct capstan_backend *backend);
	void (*stop)(struct capstan_backend *backend);
	int (*erase)(struct capstan_backend *backend,
		     const struct capstan_erase *erase);
	int (*flush)(struct capstan_backend *backend);
	void (*sense)(struct capstan_backend *backend, u32 *track,
		      u64 *position);
};

/**
 * struct capstan_backend - embedded in the back end's own state
 * @ops: set by the back end
 * @dev: the device that does DMA; set by the back end
 * @paced: the tape does not wait for the rings; set by the back end
 * @name: for udev's links; the back end may set it
 * @drive: set by capstan_register()
 */
struct capstan_backend {
	const struct capstan_backend_ops *ops;
	struct device *dev;
	bool paced;
	char name[CAPSTAN_NAME_BYTES];
	struct capstan_drive *drive;
};

/* Make an empty drive and its nodes. Returns the drive's number. */
int capstan_register(struct capstan_backend *backend);

/* Remove the drive, even if in use. No operation is called afterwards. */
void capstan_unregister(struct capstan_backend *backend);

/**
 * struct capstan_change - a new cartridge
 * @cartridge: what it is
 * @logical: the file of a logical image, which must last until the next change
 * @protected: whether it refuses writing
 * @exchange: if set, called when the old cartridge is no longer in use
 */
struct capstan_change {
	const struct capstan_cartridge *cartridge;
	struct file *logical;
	bool protected;
	void (*exchange)(struct capstan_backend *backend);
};

/* Change the cartridge, if the daemon lets go of the old one. */
int capstan_change_cartridge(struct capstan_backend *backend,
			     const struct capstan_change *change);

/* Let the daemon finish with the tape before capstan_unregister(). */
int capstan_prepare_removal(struct capstan_backend *backend, bool force);

/*
 * The rest may be called from any context. Slots complete in order. A get
 * returns the oldest incomplete slot, the same one until it is completed.
 */
bool capstan_get_write_slot(struct capstan_backend *backend,
			    struct capstan_slot *slot);
void capstan_complete_write(struct capstan_backend *backend);
bool capstan_get_read_slot(struct capstan_backend *backend,
			   struct capstan_slot *slot);
void capstan_complete_read(struct capstan_backend *backend, u32 cells,
			   bool blank);

/*
 * Close the write ring to new slots, ahead of halting with CAPSTAN_UNDERRUN.
 * Fails if a slot has arrived after all.
 */
bool capstan_begin_underrun(struct capstan_backend *backend);

/* The tape has stopped by itself. @error is a negative errno, or 0. */
void capstan_halt(struct capstan_backend *backend, u32 state, int error);

#endif
