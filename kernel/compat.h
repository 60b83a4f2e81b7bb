/* SPDX-License-Identifier: GPL-2.0 */
/* Differences between the kernels that the module builds for. */
#ifndef CAPSTAN_COMPAT_H
#define CAPSTAN_COMPAT_H

#include <linux/mm.h>

/* Linux 6.3 brought these two, and that mask with them. */
#ifndef VM_LOCKED_MASK
#define vm_flags_set(vma, bits)	  ((vma)->vm_flags |= (bits))
#define vm_flags_clear(vma, bits) ((vma)->vm_flags &= ~(bits))
#endif

#endif
