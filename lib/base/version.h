/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The Makefile reads the version here, and checks debian/changelog against it.
 */
#ifndef CAPSTAN_BASE_VERSION_H
#define CAPSTAN_BASE_VERSION_H

#define CAPSTAN_VERSION "0.1.0"

#endif
