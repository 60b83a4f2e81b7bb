// SPDX-License-Identifier: GPL-2.0
/*
 * rogue ROUNDS: be the daemon of drive 0, and answer with nonsense. A caller
 * checks that it gets only what its calls can give.
 */
#include <fcntl.h>
#include <linux/mtio.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <capstan/medium.h>

#include "base/bytes.h"

#define PAGE	     4096
#define LARGEST_CALL 70000
#define CANARY	     0xa5
#define LAST_ERRNO   511

#define require(condition)                                             \
	do {                                                           \
		if (!(condition)) {                                    \
			fprintf(stderr, "not true: %s\n", #condition); \
			exit(EXIT_FAILURE);                            \
		}                                                      \
	} while (0)

static u64 state;
static int raw;

static u64 pick(u64 limit)
{
	return capstan_mix(++state) % limit;
}

/* Mostly what might be accepted, and else the edges. */
static u64 nonsense(void)
{
	static const u64 edges[] = { 0,
				     CAPSTAN_SLOT_BYTES * 8,
				     CAPSTAN_DATA_BYTES,
				     0xffff,
				     1ULL << 31,
				     1ULL << 32,
				     1ULL << 63 };

	switch (pick(6)) {
	case 0:
		return pick(UINT64_MAX);
	case 1:
		return edges[pick(ARRAY_SIZE(edges))] + pick(3) - 1;
	case 2:
		return pick(20000) * 8;
	case 3:
		return pick(20);
	default:
		return 0;
	}
}

static void scribble(u32 *words, size_t size, int count)
{
	while (count--)
		words[pick(size / 4)] = nonsense();
}

/* Each area starts clean, and no mapping of it reaches any further. */
static void *map(off_t area, size_t size, int protection)
{
	size_t whole = round_up(size, PAGE);
	u8 *memory = mmap(NULL, whole, protection, MAP_SHARED, raw, area);

	require(memory != MAP_FAILED && span_of(memory, whole, 0) == whole);
	require(mmap(NULL, whole + PAGE, protection, MAP_SHARED, raw, area) ==
		MAP_FAILED);
	require(mmap(NULL, PAGE, protection, MAP_SHARED, raw,
		     area + (off_t)whole) == MAP_FAILED);
	require(mremap(memory, whole, whole + PAGE, MREMAP_MAYMOVE) ==
		MAP_FAILED);
	require((protection & PROT_WRITE) ||
		mprotect(memory, whole, PROT_WRITE));
	return memory;
}

static void check_result(long result, size_t most)
{
	require(result <= (long)most && (result >= 0 || errno <= LAST_ERRNO));
}

static _Noreturn void call_for_ever(void)
{
	static u8 data[LARGEST_CALL + 1];

	close(raw);
	for (state = 1ULL << 40;;) {
		int fd = open("/dev/ncst0", O_RDWR | O_NONBLOCK);

		for (int n = 0; fd >= 0 && n < 50; n++) {
			size_t count = pick(2) ? 512 * pick(4) :
						 pick(LARGEST_CALL);

			data[count] = CANARY;
			check_result(pick(2) ? read(fd, data, count) :
					       write(fd, data, count),
				     count);
			require(data[count] == CANARY);
			if (!pick(8))
				check_result(ioctl(fd, MTIOCGET,
						   &(struct mtget){}),
					     0);
		}
		check_result(close(fd), 0);
	}
}

static void abuse_channel(struct capstan_channel_page *page)
{
	static const unsigned long commands[] = {
		CAPSTAN_IOC_CARTRIDGE,	CAPSTAN_IOC_SENSE,
		CAPSTAN_IOC_SELECT,	CAPSTAN_IOC_SEEK,
		CAPSTAN_IOC_RUN,	CAPSTAN_IOC_RUN,
		CAPSTAN_IOC_DOORBELL,	CAPSTAN_IOC_STOP,
		CAPSTAN_IOC_ERASE,	CAPSTAN_IOC_FLUSH,
		CAPSTAN_IOC_OPEN_IMAGE, CAPSTAN_IOC_SERVE,
		CAPSTAN_IOC_REPLY,	CAPSTAN_IOC_PUBLISH,
		CAPSTAN_IOC_PATIENCE,
	};
	unsigned long command = commands[pick(ARRAY_SIZE(commands))];
	struct capstan_doorbell bell = { page->write_tail + pick(3),
					 page->read_head };
	u32 argument[64] = { [2] = command == CAPSTAN_IOC_RUN && pick(2) };

	scribble(argument, _IOC_SIZE(command) ?: 4, (int)pick(3));
	ioctl(raw, pick(50) ? command : command ^ 1UL << (16 + pick(16)),
	      pick(50) ? argument : NULL);
	for (size_t n = 0; n < CAPSTAN_RING_SLOTS; n++)
		page->write[n] = (struct capstan_desc){
			8 + 8 * pick(CAPSTAN_SLOT_BYTES / 2), pick(2)
		};
	scribble((u32 *)page, sizeof(*page), (int)pick(4));
	ioctl(raw, CAPSTAN_IOC_DOORBELL, &bell);
}

static bool answer(const struct capstan_requests *requests)
{
	u32 number = requests->head - 1 - !pick(8);
	struct capstan_reply reply = {
		.result = requests->queue[number % CAPSTAN_QUEUE_DEPTH].count,
		.request = number,
		.flags = pick(4),
		.credit_bytes = nonsense(),
		.credit_calls = nonsense(),
		.ahead_records = nonsense(),
		.largest_call = UINT32_MAX,
		.status.block_size = pick(2) ? 512 * pick(2) : nonsense(),
	};

	if (!pick(4))
		reply.result = pick(2) ? (s64)nonsense() : -(s64)pick(5000);
	/* That would have open() wait two minutes for a tape. */
	if (reply.result == -ENOMEDIUM)
		reply.result = 0;
	return !ioctl(raw, CAPSTAN_IOC_REPLY, &reply);
}

int main(int argc, char **argv)
{
	const int both = PROT_READ | PROT_WRITE;
	const struct capstan_requests *requests;
	struct capstan_channel_page *page;
	struct capstan_replies *replies;
	u32 *write_ring;
	pid_t caller;
	int status;

	raw = open("/dev/capstan0", O_RDWR);
	require(argc == 2 && raw >= 0);
	page = map(CAPSTAN_MAP_CHANNEL, sizeof(*page), both);
	write_ring = map(CAPSTAN_MAP_WRITE_RING, CAPSTAN_RING_BYTES, both);
	map(CAPSTAN_MAP_READ_RING, CAPSTAN_RING_BYTES, PROT_READ);
	requests = map(CAPSTAN_MAP_REQUESTS, sizeof(*requests), PROT_READ);
	replies = map(CAPSTAN_MAP_REPLIES, sizeof(*replies), both);
	require(ioctl(raw, CAPSTAN_IOC_SERVE) >= 0);
	caller = fork();
	if (!caller)
		call_for_ever();
	for (long left = strtol(argv[1], NULL, 10);
	     left > 0 && !waitpid(caller, NULL, WNOHANG);) {
		scribble(write_ring, CAPSTAN_RING_BYTES, 8);
		scribble(replies->lengths, 64, 4);
		abuse_channel(page);
		left -= answer(requests);
	}
	require(!kill(caller, SIGKILL) &&
		waitpid(caller, &status, 0) == caller && WIFSIGNALED(status));
	return EXIT_SUCCESS;
}
