# SPDX-License-Identifier: GPL-2.0-only
# The tests that are written in C. KERNEL_SOURCE provides kselftest_harness.h.

TOP := ../../../..
OUT := $(TOP)/build/selftests

OWN_FLAGS = -std=gnu11 -O2 -g -Wall -Wextra -D_GNU_SOURCE -I$(TOP)/include/uapi \
	-isystem $(KERNEL_SOURCE)/tools/testing/selftests

all: $(OUT)/ioctl $(OUT)/ioctl32

$(OUT)/ioctl32: OWN_FLAGS += -m32 -idirafter /usr/include/x86_64-linux-gnu
$(OUT)/ioctl $(OUT)/ioctl32: ioctl.c $(TOP)/include/uapi/linux/cia402.h
	@mkdir -p $(@D)
	$(CC) $(OWN_FLAGS) $(CFLAGS) -o $@ $<

# The harness's ASSERT macros end in an empty loop, which one check takes for a mistake.
tidy:
	clang-tidy --quiet --checks=-bugprone-suspicious-semicolon ioctl.c -- -fno-caret-diagnostics $(OWN_FLAGS)

.PHONY: all tidy
