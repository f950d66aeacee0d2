// SPDX-License-Identifier: GPL-2.0-only
/*
 * The network registers. They are the host's, not an axis's, and changing the
 * host's address is left to a program of the administrator's.
 */

#include <arpa/inet.h>
#include <err.h>
#include <ifaddrs.h>
#include <modbus.h>
#include <netpacket/packet.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clock.h"
#include "host.h"

#define ADDRESS		0
#define MASK		4
#define GATEWAY		8

/* Asking the kernel takes far longer than a request, and a PLC may read these every scan. */
#define CACHE_NS	(1 * SECONDS)
/* Values that were written and not stored do not hide the real ones for good. */
#define PROPOSAL_NS	(60 * SECONDS)

static const char *hook;
static pid_t hook_pid;

static struct interface cached, proposed;
static struct in6_addr cached_for;
static uint64_t cached_until_ns, proposed_until_ns;

static bool is_ip(const struct ifaddrs *entry)
{
	return entry->ifa_addr && entry->ifa_netmask &&
	       (entry->ifa_addr->sa_family == AF_INET || entry->ifa_addr->sa_family == AF_INET6);
}

static bool has_address(const struct ifaddrs *entry, const struct in6_addr *address)
{
	struct in6_addr own = address_of((const union socket_address *)entry->ifa_addr);

	return IN6_ARE_ADDR_EQUAL(&own, address);
}

/* An IPv4 alias is listed as "eth0:1". */
static bool is_on(const struct ifaddrs *entry, const char *name)
{
	size_t length = strcspn(entry->ifa_name, ":");

	return entry->ifa_addr && length == strlen(name) && !strncmp(entry->ifa_name, name, length);
}

static void read_addresses(struct interface *interface, const struct in6_addr *reached)
{
	struct ifaddrs *list, *entry;
	bool has_v4 = false;

	if (getifaddrs(&list))
		return;

	/* The only addresses that can be reached without being listed are loopback's. */
	snprintf(interface->name, sizeof(interface->name), "lo");
	for (entry = list; entry; entry = entry->ifa_next)
		if (is_ip(entry) && has_address(entry, reached))
			snprintf(interface->name, sizeof(interface->name), "%.*s",
				 (int)strcspn(entry->ifa_name, ":"), entry->ifa_name);

	for (entry = list; entry; entry = entry->ifa_next) {
		if (!is_on(entry, interface->name))
			continue;
		if (entry->ifa_addr->sa_family == AF_PACKET) {
			memcpy(interface->mac, ((struct sockaddr_ll *)entry->ifa_addr)->sll_addr,
			       MAC_OCTETS);
		} else if (is_ip(entry) && entry->ifa_addr->sa_family == AF_INET &&
			   (!has_v4 || has_address(entry, reached))) {
			memcpy(interface->network + ADDRESS,
			       &((struct sockaddr_in *)entry->ifa_addr)->sin_addr, 4);
			memcpy(interface->network + MASK,
			       &((struct sockaddr_in *)entry->ifa_netmask)->sin_addr, 4);
			has_v4 = true;
		}
	}
	freeifaddrs(list);
}

static void read_gateway(struct interface *interface)
{
	char line[256], name[IF_NAMESIZE], destination[9], gateway[9], mask[9];
	FILE *routes = fopen("/proc/net/route", "re");

	while (routes && fgets(line, sizeof(line), routes)) {
		uint32_t address;

		if (sscanf(line, "%15s %8s %8s %*s %*s %*s %*s %8s", name, destination, gateway,
			   mask) != 4 ||
		    strcmp(name, interface->name) != 0 || strcmp(mask, "00000000") != 0)
			continue;
		address = strtoul(gateway, NULL, 16);
		memcpy(interface->network + GATEWAY, &address, 4);
		break;
	}
	if (routes)
		fclose(routes);
}

/* As the registers show it: with the values that have been written, if any. */
struct interface host_interface(const struct peer *peer)
{
	uint64_t now = now_ns();

	if (now >= cached_until_ns || !IN6_ARE_ADDR_EQUAL(&cached_for, &peer->reached)) {
		cached = (struct interface){ 0 };
		read_addresses(&cached, &peer->reached);
		read_gateway(&cached);
		cached_for = peer->reached;
		cached_until_ns = now + CACHE_NS;
	}
	return now < proposed_until_ns && !strcmp(proposed.name, cached.name) ? proposed : cached;
}

void host_propose(const struct interface *interface)
{
	proposed = *interface;
	proposed_until_ns = now_ns() + PROPOSAL_NS;
}

static uint32_t field(const struct interface *interface, int offset)
{
	uint32_t value;

	memcpy(&value, interface->network + offset, sizeof(value));
	return ntohl(value);
}

const char *host_check_store(const struct interface *interface, int *exception)
{
	uint32_t address = field(interface, ADDRESS), gateway = field(interface, GATEWAY);
	uint32_t host_bits = ~field(interface, MASK);

	*exception = MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
	if (!hook)
		return "the address can only be stored with --network-hook";
	*exception = MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY;
	if (hook_pid)
		return "the network hook is still running";

	*exception = MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
	if (host_bits & (host_bits + 1) || host_bits == UINT32_MAX)
		return "the subnet mask is not a run of ones";
	if (!(address >> 24) || address >= INADDR_UNSPEC_GROUP)
		return "that address is not a host's";
	if (gateway && (gateway ^ address) & ~host_bits)
		return "the gateway is outside the subnet";
	return NULL;
}

/* Starts the hook and does not wait for it. It gets arguments, never a shell command. */
int host_store(const struct interface *interface)
{
	char texts[3][INET_ADDRSTRLEN];
	const char *argv[6] = { hook, interface->name, texts[0], texts[1], texts[2] };
	posix_spawnattr_t attributes;
	sigset_t none, all;
	int error;

	for (size_t i = 0; i < 3; i++)
		inet_ntop(AF_INET, interface->network + 4 * i, texts[i], sizeof(texts[i]));

	sigemptyset(&none);
	sigfillset(&all);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setsigdefault(&attributes, &all);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
	error = posix_spawn(&hook_pid, hook, NULL, &attributes, (char *const *)argv, environ);
	posix_spawnattr_destroy(&attributes);

	warnx("%s %s %s %s %s: %s", hook, argv[1], argv[2], argv[3], argv[4],
	      error ? strerror(error) : "started");
	if (error)
		hook_pid = 0;
	return error ? -1 : 0;
}

void host_reap_hook(void)
{
	int status;

	if (!hook_pid || waitpid(hook_pid, &status, WNOHANG) != hook_pid)
		return;

	warnx("%s: %s", hook, status ? "failed" : "done");
	hook_pid = 0;
	cached_until_ns = 0;
	proposed_until_ns = 0;
}

void host_set_hook(const char *program)
{
	hook = program;
}
