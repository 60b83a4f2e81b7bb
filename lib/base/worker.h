/* SPDX-License-Identifier: GPL-2.0 */
/* A second thread, for one job at a time. It starts with the first job. */
#ifndef CAPSTAN_BASE_WORKER_H
#define CAPSTAN_BASE_WORKER_H

#include <pthread.h>
#include <semaphore.h>

#include "base/types.h"

/* Starts as zeros. */
struct worker {
	bool started;
	bool busy;
	pthread_t thread;
	sem_t given;
	sem_t done;
	int (*job)(void *context);
	void *context;
	int result;
};

/* The worker must be idle. Where there can be no thread, this does the job. */
void worker_give(struct worker *w, int (*job)(void *context), void *context);

/*
 * Returns the job's result, once. The job's error_text() stays in its thread.
 */
int worker_wait(struct worker *w);

void worker_stop(struct worker *w);

#endif
