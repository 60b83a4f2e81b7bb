# SPDX-License-Identifier: GPL-2.0
# The targets of docs/testing.md.

export GUEST_KERNEL = $(KERNEL)

.PHONY: demo run-demo lint run-lint
.PHONY: test test-programs test-unit test-cli test-guest test-packages

# Tests use a second build, under build/sanitized.
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
CHECK = $$(pkg-config --libs check)
wrap = $(addprefix -Xlinker --wrap=,$(1))
UNIT_LIBS = $(CHECK) -lfec $(call wrap,pwrite64 fallocate64 ftruncate64 fdatasync)
sanitized = $(patsubst %.c,build/sanitized/%.o,$(1))
unit_sources := $(wildcard tests/unit/*.c tests/support/*.c)
sanitized_programs := build/sanitized/capstan build/sanitized/capstan-rmt

build/sanitized/%.o: %.c | libraries
	@mkdir -p $(@D)
	@echo "  CC      $< (sanitized)"
	@$(COMPILE) $(SANITIZE) -c -o $@ $<

build/sanitized/capstan: $(call sanitized,$(cli_sources) $(lib_sources))
	$(call link,$(SANITIZE) $(CLI_LIBS))

build/sanitized/capstan-rmt: $(call sanitized,$(rmt_sources) $(lib_sources))
	$(call link,$(SANITIZE))

build/sanitized/unit-tests: $(call sanitized,$(unit_sources) $(lib_sources))
	$(call link,$(SANITIZE) $(UNIT_LIBS))

# The soak's, which is fast instead.
build/unit-tests: $(call plain,$(unit_sources)) build/internal.a
	$(call link,$(UNIT_LIBS))

# Programs that run in the guest. One is 32-bit, to try the compat ioctls.
guest_programs := $(addprefix build/guest/,probe probe32 channel confined unpacked)
guest_programs += $(if $(wildcard ../shared/st/tapeprobe.c),build/guest/tapeprobe)
probe_sources := tests/guest/probe.c tests/support/script.c

build/guest/probe build/guest/probe32: $(probe_sources) tests/support/script.h
	@mkdir -p $(@D)
	@echo "  CC      $@"
	@$(CC) $(LANGUAGE) $(WARNINGS) $(CFLAGS) $(if $(filter %32,$@),-m32) -static -o $@ $(probe_sources)

build/guest/tapeprobe: ../shared/st/tapeprobe.c
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) -static -o $@ $<

build/guest/channel: $(call plain,tests/guest/channel.c) build/internal.a
	$(call link,$(CHECK))

build/guest/confined: $(call plain,tests/guest/confined.c daemon/confine.c) build/internal.a
	$(call link,$(DAEMON_LIBS))

# Only unpacked: installing these would start their daemons on this host.
unpacked_packages := bacula-sd bacula-common liblzo2-2 libwrap0 libnsl2 \
	tgt libaio1 libibverbs1 librdmacm1 libnl-3-200 libnl-route-3-200 \
	open-iscsi libisns0 libopeniscsiusr openssh-server
build/guest/unpacked: tests/tests.mk
	@echo "  UNPACK  Bacula, tgt, Open-iSCSI and sshd"
	@rm -rf $@ $@.new && mkdir -p $@.new
	@cd $@.new && apt-get -qq download $(unpacked_packages) 2>apt.log || { cat apt.log >&2; exit 1; }
	@for package in $@.new/*.deb; do dpkg-deb -x $$package $@.new; done
	@mv $@.new $@ && touch $@

demo:
	$(call install_packages,build guest)
	@$(MAKE) $(JOBS) run-demo

run-demo: tools module
	@scripts/guest scripts/demo

test:
	$(call install_packages,build guest test)
	@$(MAKE) $(JOBS) test-programs
	@$(MAKE) -j1 test-unit test-cli test-guest

test-programs: all manual build/sanitized/unit-tests $(sanitized_programs) $(guest_programs)

test-unit: build/sanitized/unit-tests
	@echo $${CK_RUN_CASE:-$$($< --list)} | tr ' ' '\n' | xargs -P $$(nproc) -I {} env CK_RUN_CASE={} $<

test-cli: $(sanitized_programs) all manual
	@tests/cli/run

test-guest: tools module $(guest_programs)
	@tests/guest/run

test-packages: deb
	$(call install_packages,guest test installing)
	lintian --fail-on error,warning,info --display-info build/deb/*.changes
	@GUEST_SECONDS=3000 scripts/guest env ONLY="$(ONLY)" tests/packages/inside

lint:
	$(call install_packages,build test lint)
	@$(MAKE) run-lint

c_files = $(shell find include kernel lib daemon cli examples tests -name '*.[ch]')
run-lint:
	@echo "  clang-format"
	@clang-format --dry-run --Werror $(c_files)
	@echo "  shellcheck"
	@shellcheck -x $$(grep -rlE '^(#!/bin/bash|# shellcheck shell)' .ci packaging scripts tests)
	@echo "  clang-tidy"
	@mkdir -p build
	@printf '%s\n' $(filter-out kernel/% tests/edu/% %.h,$(c_files)) | \
		xargs -P $$(nproc) -I {} clang-tidy --quiet {} -- $(LANGUAGE) >build/tidy.log 2>&1 || \
		{ grep -v "warnings generated" build/tidy.log; exit 1; }
	$(MAKE) module KBUILD_FLAGS='W=1 C=2 CF=-Wsparse-error'
