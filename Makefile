# SPDX-License-Identifier: GPL-2.0
#
# make            the tools, and the module if there are kernel headers
# make demo       a backup and a restore in a QEMU guest
# make test       the unit, command-line and guest tests
# make lint       formatting and static checks
# make install    honours PREFIX and DESTDIR; so does uninstall
#
# KERNEL=RELEASE chooses the kernel. PACKAGES=no keeps demo, test and lint from
# installing the Debian packages that they lack.

PREFIX ?= /usr/local
UDEV_RULES ?= /etc/udev/rules.d
CFLAGS ?= -O2 -g

# The running kernel if its headers are here, else the newest that has them.
headers_of = $(firstword $(wildcard /lib/modules/$(1)/build/Makefile /usr/src/linux-headers-$(1)/Makefile))
newest_kernel = $(shell ls -d /usr/src/linux-headers-*/Module.symvers 2>/dev/null | \
	sed 's|.*/linux-headers-\(.*\)/.*|\1|' | sort -V | tail -n 1)
running_kernel := $(shell uname -r)
KERNEL ?= $(if $(call headers_of,$(running_kernel)),$(running_kernel),$(newest_kernel))
KERNEL := $(KERNEL)
KERNEL_DIR := $(dir $(call headers_of,$(KERNEL)))

# Tests use a second build, under build/sanitized.
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
LANGUAGE := -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Iinclude -Ilib -Itests
WARNINGS := -Wall -Wextra -Werror -Wshadow -Wmissing-prototypes -Wformat=2 \
	-Wno-unused-parameter -Wno-missing-field-initializers
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP
LIBS := -lisal -lz -lbz2 -lm
CAPTURE_LIBS := -lsndfile -lzip
CLI_LIBS := $(CAPTURE_LIBS) -ljansson -lmagic -lpng -ludev

lib_sources := $(wildcard lib/*/*.c lib/format/*/*.c)
cli_sources := $(wildcard cli/*.c)
daemon_sources := $(wildcard daemon/*.c)
unit_sources := $(wildcard tests/unit/*.c tests/support/*.c)
module_sources := $(wildcard kernel/*.[ch] kernel/Kbuild include/capstan/*.h)

plain = $(patsubst %.c,build/objects/%.o,$(1))
sanitized = $(patsubst %.c,build/sanitized/%.o,$(1))
install_packages = $(if $(filter no,$(PACKAGES)),@:,@scripts/packages $(1))
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))
MAKEFLAGS += --no-print-directory
export GUEST_KERNEL = $(KERNEL)

.PHONY: all tools module demo test lint install uninstall clean
.PHONY: run-demo test-programs test-unit test-cli test-guest run-lint
.DELETE_ON_ERROR:

all: tools $(if $(KERNEL),module)
ifeq ($(KERNEL),)
	@echo "No kernel headers, so no module: 'scripts/packages build' installs them."
endif

tools: build/capstan build/capstand

.PHONY: libraries
libraries:
	@pkg-config --exists libisal zlib jansson libmagic libudev sndfile libzip libpng || \
		{ echo "Libraries are missing: 'scripts/packages build' installs them." >&2; exit 1; }

build/objects/%.o: %.c | libraries
	@mkdir -p $(@D)
	@echo "  CC      $<"
	@$(COMPILE) -c -o $@ $<

build/sanitized/%.o: %.c
	@mkdir -p $(@D)
	@echo "  CC      $< (sanitized)"
	@$(COMPILE) $(SANITIZE) -c -o $@ $<

build/libcapstan.a: $(call plain,$(lib_sources))
	@rm -f $@
	@$(AR) rcsP $@ $^

define link
	@echo "  LD      $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(1) $(LIBS)
endef

build/capstan: $(call plain,$(cli_sources)) build/libcapstan.a
	$(call link,$(CLI_LIBS))

build/capstand: $(call plain,$(daemon_sources)) build/libcapstan.a
	$(call link)

build/sanitized/capstan: $(call sanitized,$(cli_sources) $(lib_sources))
	$(call link,$(SANITIZE) $(CLI_LIBS))

build/sanitized/unit-tests: $(call sanitized,$(unit_sources) $(lib_sources))
	$(call link,$(SANITIZE) $(CAPTURE_LIBS) $$(pkg-config --libs check) -lfec)

# Kbuild writes beside its sources, so each kernel gets a tree of links to them.
MODULE_TREE = build/module/$(KERNEL)
module:
	@test -n "$(KERNEL_DIR)" || { echo "No headers for kernel '$(KERNEL)'." >&2; exit 1; }
	@mkdir -p $(MODULE_TREE)/kernel
	@ln -sfn ../../../include $(MODULE_TREE)/include
	@ln -sf $(addprefix ../../../../,$(filter kernel/%,$(module_sources))) $(MODULE_TREE)/kernel
	@$(MAKE) -C $(KERNEL_DIR) M=$(CURDIR)/$(MODULE_TREE)/kernel KCFLAGS=-Werror $(KBUILD_FLAGS) modules
	@cp $(MODULE_TREE)/kernel/capstan.ko build/capstan.ko

# Programs that run in the guest. One is 32-bit, to try the compat ioctls.
guest_programs := build/guest/probe build/guest/probe32 build/guest/channel
guest_programs += $(if $(wildcard ../shared/st/tapeprobe.c),build/guest/tapeprobe)
guest_programs += build/guest/bacula
probe_sources := tests/guest/probe.c tests/support/script.c

build/guest/probe build/guest/probe32: $(probe_sources) tests/support/script.h
	@mkdir -p $(@D)
	@echo "  CC      $@"
	@$(CC) $(LANGUAGE) $(WARNINGS) $(CFLAGS) $(if $(filter %32,$@),-m32) -static -o $@ $(probe_sources)

build/guest/tapeprobe: ../shared/st/tapeprobe.c
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) -static -o $@ $<

# Only unpacked: installing Bacula would start its daemon on this host.
build/guest/bacula:
	@echo "  UNPACK  bacula-sd"
	@rm -rf $@.new && mkdir -p $@.new
	@cd $@.new && apt-get -qq download bacula-sd bacula-common liblzo2-2 libwrap0 libnsl2 2>apt.log || \
		{ cat apt.log >&2; exit 1; }
	@for package in $@.new/*.deb; do dpkg-deb -x $$package $@.new; done
	@mv $@.new $@

build/guest/channel: $(call plain,tests/guest/channel.c) build/libcapstan.a
	@mkdir -p $(@D)
	$(call link,$$(pkg-config --libs check))

demo:
	$(call install_packages,build guest)
	@$(MAKE) $(JOBS) run-demo

run-demo: tools module
	@scripts/guest scripts/demo

test:
	$(call install_packages,build guest test)
	@$(MAKE) $(JOBS) test-programs
	@$(MAKE) -j1 test-unit test-cli test-guest

test-programs: tools module build/sanitized/unit-tests build/sanitized/capstan $(guest_programs)

test-unit: build/sanitized/unit-tests
	@echo $${CK_RUN_CASE:-$$($< --list)} | tr ' ' '\n' | xargs -P $$(nproc) -I {} env CK_RUN_CASE={} $<

test-cli: build/sanitized/capstan
	@tests/cli/run

test-guest: tools module $(guest_programs)
	@tests/guest/run

lint:
	$(call install_packages,build test lint)
	@$(MAKE) run-lint

c_files = $(shell find include kernel lib daemon cli tests -name '*.[ch]')
run-lint:
	@echo "  clang-format"
	@clang-format --dry-run --Werror $(c_files)
	shellcheck -x $$(grep -rlE '^(#!/bin/bash|# shellcheck shell)' .ci scripts tests)
	@echo "  clang-tidy"
	@mkdir -p build
	@printf '%s\n' $(filter-out kernel/% %.h,$(c_files)) | \
		xargs -P $$(nproc) -I {} clang-tidy --quiet {} -- $(LANGUAGE) >build/tidy.log 2>&1 || \
		{ grep -v "warnings generated" build/tidy.log; exit 1; }
	$(MAKE) module KBUILD_FLAGS='W=1 C=2 CF=-Wsparse-error'

MODULE_DIR = $(DESTDIR)/lib/modules/$(KERNEL)/extra
install: all
	install -D -t $(DESTDIR)$(PREFIX)/bin build/capstan build/capstand
	install -D -m 644 -t $(DESTDIR)$(UDEV_RULES) udev/60-capstan.rules
ifneq ($(KERNEL),)
	install -D -m 644 -t $(MODULE_DIR) build/capstan.ko
	$(if $(DESTDIR),,depmod $(KERNEL))
endif

uninstall:
	rm -f $(addprefix $(DESTDIR)$(PREFIX)/bin/,capstan capstand) $(DESTDIR)$(UDEV_RULES)/60-capstan.rules
ifneq ($(KERNEL),)
	rm -f $(MODULE_DIR)/capstan.ko
	$(if $(DESTDIR),,depmod $(KERNEL))
endif

clean:
	rm -rf build

-include $(shell find build/objects build/sanitized -name '*.d' 2>/dev/null)
