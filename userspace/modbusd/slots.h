/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_SLOTS_H
#define MODBUSD_SLOTS_H

#include "client.h"

struct client *slot_for(struct client *clients, unsigned int count, const struct peer *newcomer);

#endif
