# SPDX-License-Identifier: GPL-2.0-only
# The library and the programs. Run from the top-level Makefile.

OUT := ../build/userspace
VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' ../dkms.conf)
SONAME := libcia402.so.0

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
PKG_CONFIG ?= pkg-config

CFLAGS ?= -O2 -g
OWN_FLAGS = -std=gnu11 -Wall -Wextra -D_GNU_SOURCE -DVERSION='"$(VERSION)"' -I../include/uapi -Ilib \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags libmodbus))

objects = $(patsubst %.c,$(OUT)/%.o,$(wildcard $(1)/*.c))
PROGRAMS := $(OUT)/bin/cia402ctl $(OUT)/bin/cia402-modbusd
EXAMPLES := $(patsubst %.c,$(OUT)/%,$(wildcard examples/*.c))

all: $(PROGRAMS) $(EXAMPLES) $(OUT)/$(SONAME)

$(OUT)/%.o: %.c Makefile ../dkms.conf | have-libmodbus
	@mkdir -p $(@D)
	$(CC) $(OWN_FLAGS) $(CPPFLAGS) $(CFLAGS) -fPIC -MMD -MP -c -o $@ $<

$(OUT)/$(SONAME): $(call objects,lib)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) -o $@ $^

# The programs carry their own copy of the library, so they run straight from the build tree.
$(OUT)/bin/cia402ctl: $(call objects,ctl)
$(OUT)/bin/cia402-modbusd: $(call objects,modbusd)
$(OUT)/bin/cia402-modbusd: LDLIBS += $(shell $(PKG_CONFIG) --libs libmodbus)
$(EXAMPLES): %: %.o
$(EXAMPLES): LDLIBS += -lm
$(PROGRAMS) $(EXAMPLES): $(call objects,lib)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

have-libmodbus:
	@$(PKG_CONFIG) --exists libmodbus || \
		{ echo "libmodbus is missing: apt-get install libmodbus-dev pkg-config" >&2; exit 1; }

install: all
	install -D -m 755 -t $(DESTDIR)$(PREFIX)/bin $(PROGRAMS)
	install -D -m 644 -t $(DESTDIR)$(LIBDIR) $(OUT)/$(SONAME)
	ln -sf $(SONAME) $(DESTDIR)$(LIBDIR)/libcia402.so
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/include lib/libcia402.h
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/include/linux ../include/uapi/linux/cia402.h
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/share/cia402/presets ../presets/*.params

tidy:
	printf '%s\n' */*.c | xargs -P "$$(nproc)" -I{} clang-tidy --quiet {} -- -fno-caret-diagnostics $(OWN_FLAGS)

-include $(wildcard $(OUT)/*/*.d)

.PHONY: all have-libmodbus install tidy
