/* SPDX-License-Identifier: GPL-2.0 */
/* Chooses between vector routines and their plain twins. */
#ifndef CAPSTAN_CODING_CPU_H
#define CAPSTAN_CODING_CPU_H

#include <stdbool.h>

/*
 * Set at start-up, unless CAPSTAN_PLAIN is in the environment. Tests clear it.
 */
extern bool cpu_has_avx2;

#ifdef __x86_64__
#define HAVE_AVX2 1
#define __avx2	  __attribute__((target("avx2,bmi2,pclmul")))
#else
#define HAVE_AVX2 0
#endif

#endif
