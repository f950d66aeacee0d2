/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_LOCAL_H
#define MODBUSD_LOCAL_H

#include "peer.h"

/* Whether the connection @from, @to is that of a user of this machine who may not command. */
bool is_local_stranger(const union socket_address *from, const union socket_address *to);

#endif
