// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <linux/major.h>
#include <scsi/sg_pt.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/error.h"
#include "scsi/generic.h"

/* The adapter's verdicts, which Linux has in no header for user space. */
#define DID_NO_CONNECT 0x01
#define DID_TIME_OUT   0x03
#define DID_BAD_TARGET 0x04

struct generic {
	struct scsi_link link;
	int fd;
	struct sg_pt_base *request;
};

static struct generic *to_generic(struct scsi_link *link)
{
	return container_of(link, struct generic, link);
}

/* Opening and closing any other device may do something, such as rewind. */
int scsi_generic_open(const char *path)
{
	struct stat node;
	int fd;

	if (stat(path, &node) || !S_ISCHR(node.st_mode) ||
	    major(node.st_rdev) != SCSI_GENERIC_MAJOR)
		return fail(
			-EMEDIUMTYPE,
			"not a tape image, nor a SCSI drive's /dev/sgN; 'capstan drives' lists those");
	fd = open(path, O_RDWR | O_EXCL | O_NONBLOCK | O_CLOEXEC);
	if (fd >= 0)
		return fd;
	if (errno == EBUSY)
		return fail(-EBUSY, "in use by a drive or another program");
	return fail(errno == EACCES ? -EACCES : -EIO, "%s%s", strerror(errno),
		    errno == EACCES ? "; it takes root, or group tape" : "");
}

static int system_failed(int error)
{
	if (error == ENODEV || error == ENXIO)
		return fail(-ENODEV, "the drive has been unplugged");
	if (error == ENOMEM || error == EINVAL)
		return fail(-E2BIG,
			    "the adapter cannot carry so large a record");
	return fail(-ECONNRESET, "the command did not get through: %s",
		    strerror(error));
}

static int adapter_failed(int verdict)
{
	if (verdict == DID_NO_CONNECT || verdict == DID_BAD_TARGET)
		return system_failed(ENODEV);
	if (verdict == DID_TIME_OUT)
		return fail(-ETIMEDOUT, "the drive did not answer in time");
	return fail(-ECONNRESET,
		    "the bus failed or was reset (host status %#04x)", verdict);
}

static int generic_send(struct scsi_link *link, struct scsi_command *c)
{
	struct sg_pt_base *request = to_generic(link)->request;
	int ret;

	clear_scsi_pt_obj(request);
	set_scsi_pt_cdb(request, c->cdb, c->cdb[0] < 0x20 ? 6 : 10);
	set_scsi_pt_sense(request, c->sense, sizeof(c->sense));
	if (c->in)
		set_scsi_pt_data_in(request, c->in, (int)c->length);
	if (c->out)
		set_scsi_pt_data_out(request, c->out, (int)c->length);
	ret = do_scsi_pt(request, to_generic(link)->fd, (int)c->seconds, 0);
	if (ret < 0)
		return system_failed(-ret);
	if (ret)
		return adapter_failed(ret == SCSI_PT_DO_TIMEOUT ? DID_TIME_OUT :
								  0);
	if (get_scsi_pt_result_category(request) ==
		    SCSI_PT_RESULT_TRANSPORT_ERR &&
	    get_scsi_pt_status_response(request) == SCSI_GOOD)
		return adapter_failed(get_scsi_pt_transport_err(request) &
				      0xff);
	c->status = get_scsi_pt_status_response(request);
	c->missing = min((u32)get_scsi_pt_resid(request), c->length);
	c->sense_length = get_scsi_pt_sense_len(request);
	return 0;
}

/* A drive that is loading a tape gives no signal when it is done. */
static void generic_pause(struct scsi_link *link)
{
	sleep(1);
}

static void generic_close(struct scsi_link *link)
{
	destruct_scsi_pt_obj(to_generic(link)->request);
	close(to_generic(link)->fd);
	free(to_generic(link));
}

int scsi_generic_link(int fd, struct scsi_link **link)
{
	struct generic *g = malloc(sizeof(*g));
	struct sg_pt_base *request = g ? construct_scsi_pt_obj_with_fd(fd, 0) :
					 NULL;

	if (!request) {
		free(g);
		close(fd);
		return fail_no_memory();
	}
	*g = (struct generic){ { generic_send, generic_pause, generic_close },
			       fd,
			       request };
	*link = &g->link;
	return 0;
}
