// SPDX-License-Identifier: GPL-2.0
/*
 * A back end on QEMU's "edu" PCI device, to show that the channel suits a DMA
 * engine. No cell reaches or leaves a ring but by bus address, and slots
 * complete in the interrupt handler.
 *
 * The device holds only 4 KiB, so the tape is in this module's memory. Each
 * piece takes two transfers of 100 ms: into the device, and out again.
 */
#include <linux/interrupt.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/vmalloc.h>

#include <capstan/medium.h>

#include "backend.h"

#define IRQ_STATUS	0x24
#define IRQ_ACKNOWLEDGE 0x64
#define DMA_SOURCE	0x80
#define DMA_DESTINATION 0x88
#define DMA_COUNT	0x90
#define DMA_COMMAND	0x98

#define DMA_START     BIT(0)
#define DMA_TO_HOST   BIT(1)
#define DMA_INTERRUPT BIT(2)

#define DEVICE_BUFFER 0x40000
#define PIECE_BYTES   4000

/**
 * struct edu - one drive
 * @backend: its registration
 * @registers: the device's
 * @head: the host's end of each piece, by the tape
 * @head_bus: its bus address
 * @tape: the tracks, as in a cartridge image
 * @idle: is woken when the engine stops
 * @lock: guards all below against the interrupt
 * @track: the selected track
 * @position: of the write head
 * @returned: how far cells have gone into the read ring
 * @limit: how far they are to go
 * @running: the run has not ended
 * @writing: it is a write
 * @stopping: it takes no more write slots
 * @transfers: left of the piece under way; 0 while the engine is idle
 * @to_tape: the slot is a write slot
 * @slot: the slot under way
 * @done: its bytes before that piece
 */
struct edu {
	struct capstan_backend backend;
	void __iomem *registers;
	u8 *head;
	dma_addr_t head_bus;
	u8 *tape;
	wait_queue_head_t idle;
	spinlock_t lock;
	u32 track;
	u64 position;
	u64 returned;
	u64 limit;
	bool running;
	bool writing;
	bool stopping;
	int transfers;
	bool to_tape;
	struct capstan_slot slot;
	size_t done;
};

/* A board would learn these from its drive. */
static struct capstan_cartridge cartridge = { .geometry.channels = 1 };
module_param_string(format, cartridge.format, sizeof(cartridge.format), 0);
module_param_named(length_mm, cartridge.geometry.length_mm, uint, 0);
module_param_named(tracks, cartridge.geometry.tracks, uint, 0);
module_param_named(track_cells, cartridge.geometry.track_cells, ullong, 0);
module_param_named(load_point, cartridge.geometry.load_point, ullong, 0);
module_param_named(early_warning, cartridge.geometry.early_warning, ullong, 0);
module_param_named(reverse_tracks, cartridge.geometry.reverse_tracks, ullong,
		   0);
module_param_named(head_gap, cartridge.geometry.head_gap, uint, 0);
module_param_named(cell_rate, cartridge.geometry.cell_rate, uint, 0);

static const struct capstan_geometry *const g = &cartridge.geometry;

static struct edu *to_edu(struct capstan_backend *backend)
{
	return container_of(backend, struct edu, backend);
}

static u8 *tape_at(const struct edu *e, u32 track, u64 position)
{
	return e->tape + capstan_offset(g, track, position);
}

static size_t piece_bytes(const struct edu *e)
{
	return min_t(size_t, e->slot.cells / 8 - e->done, PIECE_BYTES);
}

static void start_transfer(struct edu *e)
{
	bool inwards = e->transfers == 2;
	dma_addr_t host = inwards == e->to_tape ? e->slot.bus + e->done :
						  e->head_bus;

	writel(inwards ? host : DEVICE_BUFFER, e->registers + DMA_SOURCE);
	writel(inwards ? DEVICE_BUFFER : host, e->registers + DMA_DESTINATION);
	writel(piece_bytes(e), e->registers + DMA_COUNT);
	writel(DMA_START | DMA_INTERRUPT | (inwards ? 0 : DMA_TO_HOST),
	       e->registers + DMA_COMMAND);
}

static void start_piece(struct edu *e)
{
	if (!e->to_tape)
		memcpy(e->head, tape_at(e, e->track, e->returned) + e->done,
		       piece_bytes(e));
	e->transfers = 2;
	start_transfer(e);
}

static void end_run(struct edu *e, u32 state)
{
	e->running = false;
	capstan_halt(&e->backend, state, 0);
}

static void complete_slot(struct edu *e, bool blank)
{
	if (e->to_tape) {
		e->position += e->slot.cells;
		e->limit = max(e->limit, e->position - min_t(u64, e->position,
							     g->head_gap));
		capstan_complete_write(&e->backend);
	} else {
		e->returned += e->slot.cells;
		e->position = max(e->position, e->returned);
		capstan_complete_read(&e->backend, e->slot.cells, blank);
	}
}

/* Both return whether they have begun or completed a slot. */
static bool take_read_slot(struct edu *e)
{
	if (!capstan_get_read_slot(&e->backend, &e->slot))
		return false;
	e->slot.cells = min_t(u64, e->limit - e->returned, PIECE_BYTES * 8);
	if (memchr_inv(tape_at(e, e->track, e->returned), 0, e->slot.cells / 8))
		start_piece(e);
	else
		complete_slot(e, true);
	return true;
}

static bool take_write_slot(struct edu *e)
{
	if (!e->writing || e->stopping ||
	    !capstan_get_write_slot(&e->backend, &e->slot))
		return false;
	if (e->slot.cells > g->track_cells - e->position) {
		end_run(e, CAPSTAN_END_OF_TAPE);
	} else if (e->slot.blank) {
		memset(tape_at(e, e->track, e->position), 0, e->slot.cells / 8);
		complete_slot(e, true);
	} else {
		start_piece(e);
	}
	return true;
}

/* This tape waits for the rings, so it neither underruns nor overruns. */
static void advance(struct edu *e)
{
	while (e->running && !e->transfers) {
		if (e->stopping)
			e->limit = e->writing ? e->position : e->returned;
		e->to_tape = e->returned >= e->limit;
		e->done = 0;
		if (e->to_tape && !e->writing)
			end_run(e, CAPSTAN_STOPPED);
		else if (!(e->to_tape ? take_write_slot(e) : take_read_slot(e)))
			break;
	}
}

static void end_piece(struct edu *e)
{
	if (e->to_tape)
		memcpy(tape_at(e, e->track, e->position) + e->done, e->head,
		       piece_bytes(e));
	e->done += piece_bytes(e);
	if (piece_bytes(e))
		start_piece(e);
	else
		complete_slot(e, false);
}

static irqreturn_t edu_interrupt(int irq, void *data)
{
	struct edu *e = data;
	u32 status = readl(e->registers + IRQ_STATUS);

	if (!status)
		return IRQ_NONE;
	writel(status, e->registers + IRQ_ACKNOWLEDGE);
	spin_lock(&e->lock);
	if (--e->transfers)
		start_transfer(e);
	else
		end_piece(e);
	advance(e);
	spin_unlock(&e->lock);
	wake_up(&e->idle);
	return IRQ_HANDLED;
}

static void edu_kick(struct capstan_backend *backend)
{
	struct edu *e = to_edu(backend);

	spin_lock_irq(&e->lock);
	advance(e);
	spin_unlock_irq(&e->lock);
}

/* The engine moves whole bytes, and so does the daemon. */
static int edu_start(struct capstan_backend *backend,
		     const struct capstan_run *run)
{
	struct edu *e = to_edu(backend);
	u64 cells = min(run->cells, g->track_cells - e->position);

	if ((e->position | cells) & 7)
		return -EINVAL;
	spin_lock_irq(&e->lock);
	e->returned = e->position;
	e->limit = e->position + cells;
	e->writing = run->flags & CAPSTAN_RUN_WRITE;
	e->stopping = false;
	e->running = true;
	spin_unlock_irq(&e->lock);
	return 0;
}

static void edu_stop(struct capstan_backend *backend)
{
	struct edu *e = to_edu(backend);

	spin_lock_irq(&e->lock);
	e->stopping = true;
	advance(e);
	wait_event_lock_irq(e->idle, !e->transfers, e->lock);
	e->running = false;
	spin_unlock_irq(&e->lock);
}

static int edu_select(struct capstan_backend *backend, u32 track)
{
	struct edu *e = to_edu(backend);

	if (capstan_is_reverse(g, track) != capstan_is_reverse(g, e->track))
		e->position = g->track_cells - e->position;
	e->track = track;
	return 0;
}

static int edu_seek(struct capstan_backend *backend, u64 position)
{
	to_edu(backend)->position = position;
	return 0;
}

static int edu_erase(struct capstan_backend *backend,
		     const struct capstan_erase *erase)
{
	for (u32 track = 0; track < g->tracks; track++)
		if ((track == erase->track) == !erase->flags)
			memset(tape_at(to_edu(backend), track,
				       capstan_beside(g, erase, track)),
			       0, erase->cells / 8);
	return 0;
}

/* A cell is on this tape, such as it is, once its slot is complete. */
static int edu_flush(struct capstan_backend *backend)
{
	return 0;
}

static void edu_sense(struct capstan_backend *backend, u32 *track,
		      u64 *position)
{
	struct edu *e = to_edu(backend);

	spin_lock_irq(&e->lock);
	*track = e->track;
	*position = e->position;
	spin_unlock_irq(&e->lock);
}

static const struct capstan_backend_ops edu_ops = {
	.owner = THIS_MODULE,
	.select = edu_select,
	.seek = edu_seek,
	.start = edu_start,
	.kick = edu_kick,
	.stop = edu_stop,
	.erase = edu_erase,
	.flush = edu_flush,
	.sense = edu_sense,
};

static void free_tape(void *tape)
{
	vfree(tape);
}

static int claim_resources(struct edu *e, struct pci_dev *pci)
{
	struct device *dev = &pci->dev;
	int ret = pcim_enable_device(pci) ?:
			  dma_set_mask_and_coherent(dev, DMA_BIT_MASK(32));

	if (ret)
		return ret;
	pci_set_master(pci);
	e->registers = pcim_iomap(pci, 0, 0);
	e->head = dmam_alloc_coherent(dev, PIECE_BYTES, &e->head_bus,
				      GFP_KERNEL);
	e->tape = vzalloc(capstan_offset(g, g->tracks, 0));
	ret = devm_add_action_or_reset(dev, free_tape, e->tape);
	if (ret || !e->registers || !e->head || !e->tape)
		return ret ?: -ENOMEM;
	return devm_request_irq(dev, pci->irq, edu_interrupt, IRQF_SHARED,
				KBUILD_MODNAME, e);
}

static int edu_probe(struct pci_dev *pci, const struct pci_device_id *id)
{
	struct edu *e = devm_kzalloc(&pci->dev, sizeof(*e), GFP_KERNEL);
	int ret;

	if (!e)
		return -ENOMEM;
	if (!capstan_geometry_valid(g))
		return -EINVAL;
	e->backend = (struct capstan_backend){ .ops = &edu_ops,
					       .dev = &pci->dev,
					       .name = "edu" };
	spin_lock_init(&e->lock);
	init_waitqueue_head(&e->idle);
	pci_set_drvdata(pci, e);
	ret = claim_resources(e, pci) ?: capstan_register(&e->backend);
	if (ret < 0)
		return ret;
	ret = capstan_change_cartridge(&e->backend,
				       &(struct capstan_change){
					       .cartridge = &cartridge });
	if (ret)
		capstan_unregister(&e->backend);
	return ret;
}

/* The daemon pins this module, so there is none by now. */
static void edu_remove(struct pci_dev *pci)
{
	struct edu *e = pci_get_drvdata(pci);

	capstan_unregister(&e->backend);
}

static const struct pci_device_id edu_ids[] = { { PCI_DEVICE(0x1234, 0x11e8) },
						{} };

static struct pci_driver edu_driver = {
	.name = KBUILD_MODNAME,
	.id_table = edu_ids,
	.probe = edu_probe,
	.remove = edu_remove,
	.driver.suppress_bind_attrs = true,
};
module_pci_driver(edu_driver);

MODULE_DESCRIPTION("A Capstan back end on QEMU's edu device, for tests");
MODULE_LICENSE("GPL");
