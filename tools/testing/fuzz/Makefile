# SPDX-License-Identifier: GPL-2.0-only
# The fuzzers. `run` builds and runs them.

TOP := ../../..
SRC := $(TOP)/userspace
OUT := $(TOP)/build/fuzz

OWN_FLAGS = -std=gnu11 -g -O1 -Wall -Wextra -Werror -Wno-unused-parameter \
	-Wno-missing-field-initializers -D_GNU_SOURCE -DVERSION='"0"' -I$(TOP)/include/uapi \
	-I$(SRC)/lib -I$(SRC)/common \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags libmodbus jansson))
SANITIZERS := -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
FUZZERS := modbus parameters config program serial

# Each fuzzer's part of userspace.
modbus_DIR := modbusd
config_DIR := modbusd
parameters_DIR := ctl
program_DIR := profile
serial_DIR := profile

objects = $(patsubst $(SRC)/%.c,$(OUT)/%.o,$(filter-out %/main.c,$(wildcard $(SRC)/$(1)/*.c)))

all: $(addprefix $(OUT)/fuzz-,$(FUZZERS))

$(OUT)/%.o: $(SRC)/%.c
	@mkdir -p $(@D)
	clang $(OWN_FLAGS) $(SANITIZERS) -MMD -MP -c -o $@ $<

$(OUT)/%.o: %.c
	@mkdir -p $(@D)
	clang $(OWN_FLAGS) $(SANITIZERS) -I$(SRC)/$($*_DIR) -MMD -MP -c -o $@ $<

$(OUT)/fuzz-modbus $(OUT)/fuzz-config: $(call objects,modbusd)
$(OUT)/fuzz-program $(OUT)/fuzz-serial: $(call objects,profile)
$(OUT)/fuzz-parameters: $(OUT)/ctl/parse.o
$(OUT)/fuzz-%: $(OUT)/%.o $(OUT)/fake_axis.o $(call objects,lib) $(call objects,common)
	clang $(SANITIZERS) -Wl,--wrap=ioctl,--wrap=epoll_ctl -o $@ $^ -lmodbus -lm

tidy:
	$(foreach name,$(FUZZERS) fake_axis,clang-tidy --quiet $(name).c \
		--checks=-bugprone-reserved-identifier,-cert-dcl37-c,-cert-dcl51-cpp -- \
		-fno-caret-diagnostics $(OWN_FLAGS) -I$(SRC)/$($(name)_DIR) &&) true

-include $(wildcard $(OUT)/*.d $(OUT)/*/*.d)

.SECONDARY:
.PHONY: all tidy
