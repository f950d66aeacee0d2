# SPDX-License-Identifier: GPL-2.0-only

KDIR ?= /lib/modules/$(shell uname -r)/build
PORT ?= 5020
LISTEN ?= 127.0.0.1

VM := tools/testing/vm
MAKEFLAGS += --no-print-directory

all: modules userspace

help:
	@echo 'make           build the modules for the running kernel (KDIR=) and the programs'
	@echo 'make install   install them (DESTDIR=, PREFIX=, LIBDIR=)'
	@echo 'make run       move a virtual motor over Modbus, in QEMU (PORT=)'
	@echo 'make serve     keep that drive up for a PLC until Ctrl-C (PORT=, LISTEN=)'
	@echo 'make test      run KUnit and the kselftests, in guests (TESTS= picks suites)'
	@echo 'make lint      run the static checks'
	@echo 'make bench     measure the driver and its baselines, and update the benchmark page'
	@echo 'make docs      write the object and register pages from their tables'
	@echo 'make clean     remove what was built here; the kernels in the cache stay'

modules: have-headers
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

have-headers:
	@test -e $(KDIR)/Makefile || { echo "No kernel headers in $(KDIR): install them or set" \
		"KDIR=. To try the drive without them, use 'make run'." >&2; exit 1; }

userspace:
	$(MAKE) -C userspace

install: install-modules install-userspace

install-modules: modules
	$(MAKE) -C $(KDIR) M=$(CURDIR) INSTALL_MOD_PATH=$(DESTDIR) modules_install
	$(if $(DESTDIR),,depmod -A)

install-userspace: userspace
	$(MAKE) -C userspace install DESTDIR=$(if $(DESTDIR),$(abspath $(DESTDIR)))
	$(if $(DESTDIR),,-ldconfig)

run:
	@$(VM)/demo $(PORT)

serve:
	@$(VM)/serve $(LISTEN) $(PORT)

test:
	@tools/testing/run-tests $(TESTS)

lint:
	@tools/testing/lint

bench:
	@tools/testing/bench/run

docs:
	tools/make-reference.py

clean:
	rm -rf build
	if test -e $(KDIR)/Makefile; then $(MAKE) -C $(KDIR) M=$(CURDIR) clean; fi

.PHONY: all help modules have-headers userspace install install-modules install-userspace \
	run serve test lint bench docs clean
