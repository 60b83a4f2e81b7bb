// SPDX-License-Identifier: GPL-2.0
/* The back end's side of the channel: taking and completing slots. */
#include <linux/export.h>

#include "drive.h"

bool capstan_get_write_slot(struct capstan_backend *backend,
			    struct capstan_slot *slot)
{
	struct capstan_channel *ch = &backend->drive->channel;
	unsigned long flags;
	bool found;

	spin_lock_irqsave(&ch->lock, flags);
	found = ch->state == CAPSTAN_RUNNING && capstan_ring_used(&ch->write);
	if (found)
		capstan_ring_slot(&ch->write, ch->write.tail, slot);
	spin_unlock_irqrestore(&ch->lock, flags);
	return found;
}
EXPORT_SYMBOL_GPL(capstan_get_write_slot);

void capstan_complete_write(struct capstan_backend *backend)
{
	struct capstan_channel *ch = &backend->drive->channel;
	unsigned long flags;

	spin_lock_irqsave(&ch->lock, flags);
	/* The daemon may refill the slot as soon as it sees the index. */
	smp_store_release(&ch->page->write_tail, ++ch->write.tail);
	spin_unlock_irqrestore(&ch->lock, flags);
	wake_up_interruptible_poll(&ch->wait, EPOLLOUT);
}
EXPORT_SYMBOL_GPL(capstan_complete_write);

bool capstan_get_read_slot(struct capstan_backend *backend,
			   struct capstan_slot *slot)
{
	struct capstan_channel *ch = &backend->drive->channel;
	unsigned long flags;
	bool found;

	spin_lock_irqsave(&ch->lock, flags);
	found = ch->state == CAPSTAN_RUNNING &&
		capstan_ring_used(&ch->read) < CAPSTAN_RING_SLOTS;
	if (found)
		capstan_ring_slot(&ch->read, ch->read.head, slot);
	spin_unlock_irqrestore(&ch->lock, flags);
	return found;
}
EXPORT_SYMBOL_GPL(capstan_get_read_slot);

void capstan_complete_read(struct capstan_backend *backend, u32 cells,
			   bool blank)
{
	struct capstan_channel *ch = &backend->drive->channel;
	struct capstan_desc *desc;
	unsigned long flags;

	spin_lock_irqsave(&ch->lock, flags);
	desc = &ch->page->read[ch->read.head % CAPSTAN_RING_SLOTS];
	desc->cells = cells;
	desc->flags = blank ? CAPSTAN_DESC_BLANK : 0;
	/* The daemon must see the cells and the descriptor before the index. */
	smp_store_release(&ch->page->read_head, ++ch->read.head);
	spin_unlock_irqrestore(&ch->lock, flags);
	wake_up_interruptible_poll(&ch->wait, EPOLLIN);
}
EXPORT_SYMBOL_GPL(capstan_complete_read);

bool capstan_begin_underrun(struct capstan_backend *backend)
{
	struct capstan_channel *ch = &backend->drive->channel;
	unsigned long flags;
	bool dry;

	spin_lock_irqsave(&ch->lock, flags);
	dry = !capstan_ring_used(&ch->write);
	if (dry)
		ch->accepting = false;
	spin_unlock_irqrestore(&ch->lock, flags);
	return dry;
}
EXPORT_SYMBOL_GPL(capstan_begin_underrun);

void capstan_halt(struct capstan_backend *backend, u32 state, int error)
{
	capstan_channel_halt(&backend->drive->channel, state, error);
}
EXPORT_SYMBOL_GPL(capstan_halt);
