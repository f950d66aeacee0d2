// SPDX-License-Identifier: GPL-2.0-only
/*
 * Clients on this machine. Any user can connect from any of its addresses, which
 * would get round the permissions of the device. But the kernel knows whose socket it is.
 */

#include <arpa/inet.h>
#include <grp.h>
#include <ifaddrs.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "local.h"

#define GROUP		"cia402"
#define END_SIZE	40

/* The columns of /proc/net/tcp. */
enum { COLUMN_LOCAL = 1, COLUMN_REMOTE, COLUMN_UID = 7, COLUMN_INODE = 9, COLUMNS };

/* In doubt, it is. */
static bool is_ours(const struct in6_addr *address)
{
	bool found = IN6_IS_ADDR_V4MAPPED(address) && address->s6_addr[12] == IN_LOOPBACKNET;
	struct ifaddrs *list;

	if (found || getifaddrs(&list))
		return true;
	for (const struct ifaddrs *entry = list; entry; entry = entry->ifa_next) {
		const union socket_address *own = (const union socket_address *)entry->ifa_addr;

		if (own && (own->any.sa_family == AF_INET || own->any.sa_family == AF_INET6)) {
			struct in6_addr mapped = address_of(own);

			found |= IN6_ARE_ADDR_EQUAL(&mapped, address);
		}
	}
	freeifaddrs(list);
	return found;
}

/* As the kernel prints it. */
static void format_end(const union socket_address *end, bool v6, char text[END_SIZE])
{
	struct in6_addr address = address_of(end);

	for (int word = v6 ? 0 : 3; word < 4; word++)
		text += sprintf(text, "%08X", address.s6_addr32[word]);
	sprintf(text, ":%04X", ntohs(end->v4.sin_port));
}

/* Returns the user id, or -1. A socket that has been closed has no inode, and shows user 0. */
static long find_owner(const union socket_address *from, const union socket_address *to, bool v6)
{
	FILE *table = fopen(v6 ? "/proc/net/tcp6" : "/proc/net/tcp", "re");
	char line[512], local[END_SIZE], remote[END_SIZE];
	long owner = -1;

	if (!table)
		return -1;
	format_end(from, v6, local);
	format_end(to, v6, remote);

	while (owner < 0 && fgets(line, sizeof(line), table)) {
		char *columns[COLUMNS], *rest = line;
		int count = 0;

		while (count < COLUMNS && (columns[count] = strtok_r(rest, " ", &rest)))
			count++;
		if (count == COLUMNS && !strcmp(columns[COLUMN_LOCAL], local) &&
		    !strcmp(columns[COLUMN_REMOTE], remote) && *columns[COLUMN_INODE] != '0')
			owner = strtol(columns[COLUMN_UID], NULL, 10);
	}
	fclose(table);
	return owner;
}

static bool is_trusted(uid_t uid)
{
	const struct passwd *user;
	const struct group *group;

	if (!uid || uid == geteuid())
		return true;

	user = getpwuid(uid);
	group = user ? getgrnam(GROUP) : NULL;
	if (!group)
		return false;
	for (char **member = group->gr_mem; *member; member++)
		if (!strcmp(*member, user->pw_name))
			return true;
	return user->pw_gid == group->gr_gid;
}

bool is_local_stranger(const union socket_address *from, const union socket_address *to)
{
	struct in6_addr address = address_of(from);
	long owner;

	if (!is_ours(&address))
		return false;

	/* An IPv6 socket can connect to an IPv4 address too. */
	owner = from->any.sa_family == AF_INET ? find_owner(from, to, false) : -1;
	if (owner < 0)
		owner = find_owner(from, to, true);
	return owner < 0 || !is_trusted(owner);
}
