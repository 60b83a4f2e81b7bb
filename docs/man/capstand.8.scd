capstand(8)

# NAME

capstand, capstan@.service - the electronics of one tape drive

# SYNOPSIS

*capstand --drive* _N_ [*--background*] [*--log* _target_]++
*systemctl enable --now capstan@*_name_

# DESCRIPTION

*capstand* serves _/dev/cstN_ and _/dev/ncstN_ until the drive is detached.
*capstan attach* starts it. Run it yourself to take over a drive whose daemon has
died; I/O then fails until the tape is repositioned. Before it reads the tape it
gives up root, and all system calls but those on the files that it has open.

*capstan@*_name_*.service* attaches a drive at boot, restarts its daemon if that
dies, and detaches it when stopped. Its tape is
_/dev/tape/by-id/capstan-name-nst_.

# OPTIONS

*--drive* _N_
	The drive's number.

*--background*
	Return once the drive is ready.

*--log* _target_
	A file, *-* for standard error, or *system* for syslog and the journal. The
	default is *system* in the background, and else *-*.

# FILES

_/etc/capstan/name.conf_
	Sets *SOURCE*, and perhaps *OPTIONS*, for *capstan attach*. Both are split
	at spaces outside quotes.

```
SOURCE=/srv/tapes/monday.tap
OPTIONS=--writable
```

# SEE ALSO

*capstan*(1), *cst*(4)
