cst(4)

# NAME

cst, ncst - Capstan's tape devices

# DESCRIPTION

_/dev/cstN_ and _/dev/ncstN_ take the calls of *st*(4); the first rewinds when it
is closed. *capstan attach* makes them. They belong to group *tape*, and are
linked as _/dev/tape/by-id/capstan-NAME_ and _capstan-NAME-nst_.

A record that cannot be read gives *EIO*, and the next read goes on behind it. A
filemark written without the immediate flag, and a *close*(2) that succeeds,
promise that all before them is on stable storage. A full or failing host disk
gives *EIO*, never *ENOSPC*. The daemon's log has the cause of each failure.

There are no modes and no SCSI ioctls, and a record has at most 4 MiB.

# FILES

_/sys/class/capstan/capstanN_
	The drive's position and error counts.

_/sys/class/capstan/ncstN/stats_
	Counters under the names that *st* uses.

_/sys/module/capstan/parameters/timeout_
	Seconds that a silent daemon may keep a caller waiting.

# SEE ALSO

*capstan*(1), *mt*(1), *st*(4), *capstand*(8)
