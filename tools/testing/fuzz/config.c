// SPDX-License-Identifier: GPL-2.0-only
/* The bridge's configuration file. Nothing is listened on, and no hook is run. */

#include "fuzz.h"
#include "options.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct options o = { .server = { .port = 1, .max_clients = 1 } };
	struct text_file *file = as_file(data, size);
	const struct network_list *controllers = &o.server.rules.controllers;

	if (!file || options_read(&o, file))
		return 0;

	assert(o.server.port && o.server.port <= UINT16_MAX && o.server.max_clients);
	assert(o.axis_count <= MAX_AXES && o.server.address_count <= MAX_LISTENERS);
	for (unsigned int i = 0; i < controllers->count; i++) {
		struct peer peer = { .address = controllers->networks[i].address };

		assert(rules_admit(&o.server.rules, &peer) && peer.commands);
	}
	return 0;
}
