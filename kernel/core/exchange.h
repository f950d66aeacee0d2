/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_EXCHANGE_H
#define CIA402_EXCHANGE_H

#include <linux/cia402.h>

struct cia402_drive;

int cia402_exchange_receive(struct cia402_drive *d, struct cia402_exchange *x);
void cia402_exchange_transmit(const struct cia402_drive *d, struct cia402_exchange *x);

#endif
