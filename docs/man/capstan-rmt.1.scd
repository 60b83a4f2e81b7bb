capstan-rmt(1)

# NAME

capstan-rmt - serve a tape image or captures as a remote tape

# SYNOPSIS

*tar --rsh-command=/usr/bin/capstan-rmt -tf localhost:*_source_++
*tar --rmt-command=/usr/bin/capstan-rmt -tf* _host_*:*_source_

# DESCRIPTION

*capstan-rmt* speaks the *rmt*(8) protocol on standard input and output, and
needs no root and no kernel module. The tape is any source of *capstan*(1), and
behaves as in *cst*(4). A name with wildcards stands for several captures.
Writing to a name in .tap, .aws or .het that does not exist makes that image.

In place of *rsh* it ignores its arguments, the host's name among them, and
serves this machine's files.

GNU tar 1.34 starts no remote shell for a user other than root unless it is run
under *fakeroot*(1).

# ENVIRONMENT

*CAPSTAN_NO_REWIND*
	If 1, the position lasts from one command to the next, as on _/dev/nst0_.
	Otherwise each command starts at the beginning of the tape, *and writing
	there replaces all of it*. If something else has changed the image in
	between, I/O fails until the tape is repositioned.

# FILES

_$XDG_STATE_HOME/capstan_, _~/.local/state/capstan_ or _/var/tmp/capstan-UID_
	Positions. They may be deleted, which rewinds the tapes.

# SEE ALSO

*capstan*(1), *cpio*(1), *mt-gnu*(1), *tar*(1), *restore*(8)
