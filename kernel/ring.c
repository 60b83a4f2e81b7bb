// SPDX-License-Identifier: GPL-2.0
/* The DMA memory of one ring. */
#include <linux/dma-mapping.h>

#include "ring.h"

int capstan_ring_alloc(struct capstan_ring *ring, struct device *dev)
{
	ring->cpu = dma_alloc_coherent(dev, CAPSTAN_RING_BYTES, &ring->bus,
				       GFP_KERNEL);
	return ring->cpu ? 0 : -ENOMEM;
}

void capstan_ring_free(struct capstan_ring *ring, struct device *dev)
{
	if (ring->cpu)
		dma_free_coherent(dev, CAPSTAN_RING_BYTES, ring->cpu,
				  ring->bus);
}

int capstan_ring_mmap(struct capstan_ring *ring, struct device *dev,
		      struct vm_area_struct *vma)
{
	return dma_mmap_coherent(dev, vma, ring->cpu, ring->bus,
				 CAPSTAN_RING_BYTES);
}

void capstan_ring_slot(const struct capstan_ring *ring, u32 index,
		       struct capstan_slot *slot)
{
	size_t n = index % CAPSTAN_RING_SLOTS;

	slot->bus = ring->bus + n * CAPSTAN_SLOT_BYTES;
	slot->cpu = ring->cpu + n * CAPSTAN_SLOT_BYTES;
	slot->cells = ring->desc[n].cells;
	slot->blank = ring->desc[n].flags & CAPSTAN_DESC_BLANK;
}
