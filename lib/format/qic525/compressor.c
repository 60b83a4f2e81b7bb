// SPDX-License-Identifier: GPL-2.0
#include "coding/lzs.h"
#include "format/qic525/compressor.h"

/* The length field has the group's size, since a record's may not fit. */
static int put_group(struct qic525_compressor *c, const u8 *data, size_t size,
		     u32 quantity, u8 flags)
{
	u8 *stream = c->group + GROUP_HEADER_BYTES;
	size_t length = lzs_compress(data, size, stream, size - 1);

	c->group[GROUP_FLAGS] = flags | GROUP_HEADER_BYTES |
				(length ? 0 : GROUP_UNCOMPRESSED);
	c->group[GROUP_ALGORITHM] = length ? GROUP_LZS : 0;
	put_be(c->group + GROUP_BLOCK_LENGTH, 2, size / quantity);
	put_be(c->group + GROUP_QUANTITY, 2, quantity);
	put_be(c->group + GROUP_ADDRESS, 4, c->first.address);
	if (!length)
		memcpy(stream, data, size);
	return qic525_pack_host_block(c->packer, c->group,
				      GROUP_HEADER_BYTES + (length ?: size),
				      flags & GROUP_BEGINS ? &c->first : NULL,
				      false);
}

int qic525_compressor_drain(struct qic525_compressor *c)
{
	size_t size = c->gathered;

	c->gathered = 0;
	return size ? put_group(c, c->data, size, size / c->block_length,
				GROUP_BEGINS | GROUP_ENDS) :
		      0;
}

/* Only fixed blocks may share a group (9.9.3, 9.9.4). */
int qic525_compress(struct qic525_compressor *c, const struct object *record,
		    const struct place *at)
{
	size_t length = record->length;
	bool gather = record->fixed && length <= GROUP_MAX_DATA;
	int ret = 0;

	if (!gather || length != c->block_length ||
	    c->gathered + length > GROUP_MAX_DATA)
		ret = qic525_compressor_drain(c);
	if (!c->gathered)
		c->first = *at;
	if (gather) {
		memcpy(c->data + c->gathered, record->data, length);
		c->gathered += length;
		c->block_length = length;
		return ret;
	}
	for (size_t done = 0; done < length && !ret; done += GROUP_MAX_DATA) {
		size_t size = min(length - done, GROUP_MAX_DATA);

		ret = put_group(c, record->data + done, size, 1,
				(done ? 0 : GROUP_BEGINS) |
					(done + size < length ? 0 :
								GROUP_ENDS));
	}
	return ret;
}
