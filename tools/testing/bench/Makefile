# SPDX-License-Identifier: GPL-2.0-only
# The benchmarks' programs, one a C file.

OUT := ../../../build/bench/bin
PKG_CONFIG ?= pkg-config

OWN_FLAGS = -std=gnu11 -O2 -g -Wall -Wextra -D_GNU_SOURCE -I../../../include/uapi \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags libmodbus))

all: $(patsubst %.c,$(OUT)/%,$(wildcard *.c))

$(OUT)/plain-server: LDLIBS += $(shell $(PKG_CONFIG) --libs libmodbus)
$(OUT)/%: %.c common.h
	@mkdir -p $(@D)
	$(CC) $(OWN_FLAGS) $(CFLAGS) -o $@ $< $(LDLIBS)

tidy:
	clang-tidy --quiet *.c -- -fno-caret-diagnostics $(OWN_FLAGS)

.PHONY: all tidy
