// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "coding/cpu.h"
#include "coding/gf.h"

#if HAVE_AVX2
#include <immintrin.h>
#endif

struct gf gf_11d, gf_187;

static void build_field(struct gf *gf, unsigned int polynomial)
{
	unsigned int element = 1;

	for (int i = 0; i < 255; i++) {
		gf->exp[i] = gf->exp[i + 255] = element;
		gf->log[element] = i;
		element = element << 1 ^ (element & 0x80 ? polynomial : 0);
	}
	for (int c = 1; c < 256; c++) {
		for (int n = 1; n < 16; n++) {
			gf->nibbles[c][n] = gf->exp[gf->log[c] + gf->log[n]];
			gf->nibbles[c][16 + n] =
				gf->exp[gf->log[c] + gf->log[n << 4]];
		}
	}
}

__attribute__((constructor(101))) static void build_fields(void)
{
	build_field(&gf_11d, 0x11d);
	build_field(&gf_187, 0x187);
}

static void combine_plain(const struct gf *gf, u8 *sum, u8 *const *rows,
			  const u8 *factors, size_t count, size_t size)
{
	memset(sum, 0, size);
	for (size_t n = 0; n < count; n++)
		for (size_t i = 0; i < size; i++)
			sum[i] ^= gf_mul(gf, factors[n], rows[n][i]);
}

#if HAVE_AVX2
static inline __avx2 __m256i multiply(const u8 *nibbles, const u8 *row)
{
	__m256i low = _mm256_broadcastsi128_si256(
		_mm_loadu_si128((const void *)nibbles));
	__m256i high = _mm256_broadcastsi128_si256(
		_mm_loadu_si128((const void *)(nibbles + 16)));
	__m256i bytes = _mm256_loadu_si256((const void *)row);
	__m256i mask = _mm256_set1_epi8(15);

	return _mm256_shuffle_epi8(low, bytes & mask) ^
	       _mm256_shuffle_epi8(high, _mm256_srli_epi64(bytes, 4) & mask);
}

/* The last step overlaps the one before, so @size must be 64 or more. */
static __avx2 void combine_avx2(const struct gf *gf, u8 *sum, u8 *const *rows,
				const u8 *factors, size_t count, size_t size)
{
	for (size_t next = 0; next < size; next += 64) {
		size_t i = min(next, size - 64);
		__m256i first = _mm256_setzero_si256();
		__m256i second = first;

		for (size_t n = 0; n < count; n++) {
			first ^= multiply(gf->nibbles[factors[n]], rows[n] + i);
			second ^= multiply(gf->nibbles[factors[n]],
					   rows[n] + i + 32);
		}
		_mm256_storeu_si256((void *)(sum + i), first);
		_mm256_storeu_si256((void *)(sum + i + 32), second);
	}
}
#endif

void gf_combine(const struct gf *gf, u8 *sum, u8 *const *rows,
		const u8 *factors, size_t count, size_t size)
{
#if HAVE_AVX2
	if (cpu_has_avx2 && size >= 64) {
		combine_avx2(gf, sum, rows, factors, count, size);
		return;
	}
#endif
	combine_plain(gf, sum, rows, factors, count, size);
}
