// SPDX-License-Identifier: GPL-2.0-only
/* cia402-modbusd: Modbus TCP in front of /dev/cia402-N. This file is its command line. */

#include <err.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "host.h"
#include "server.h"

#define EXIT_USAGE	2
#define MAX_AXES	64
#define MAX_CLIENTS	900
/* Standard streams, epoll and signal descriptors, a new connection and a look at the network. */
#define SPARE_FILES	10

static void usage(FILE *out)
{
	fputs("Usage: cia402-modbusd [OPTION...] [AXIS...]\n"
	      "\n"
	      "Serve the registers of an R.T.A. CSD MT over Modbus TCP. AXIS is a number, a name in\n"
	      "/dev or a path (default 0). One axis answers every unit id. With several, the first\n"
	      "is unit 1 (and 0 and 255), the second unit 2, and so on.\n"
	      "\n"
	      "  -l, --listen ADDRESS        listen here (default 127.0.0.1)\n"
	      "  -p, --port PORT             default 502\n"
	      "  -a, --allow NETWORK         only these, and the controllers, may connect\n"
	      "  -C, --controller NETWORK    only these may write and feed the watchdog\n"
	      "  -c, --max-clients N         default 64\n"
	      "      --network-hook PROGRAM  run it to store an address written to 1130-1141\n"
	      "  -h, --help\n"
	      "  -V, --version\n"
	      "\n"
	      "NETWORK is an address or ADDRESS/BITS. -l, -a and -C may be repeated.\n"
	      "Modbus has no authentication: whoever can connect can move the motor.\n", out);
}

static unsigned int parse_count(const char *option, const char *text, unsigned int max)
{
	int64_t value;

	if (cia402_parse_value(text, &value) || value < 1 || value > max)
		errx(EXIT_USAGE, "%s takes a number from 1 to %u, not '%s'", option, max, text);
	return value;
}

static void add_network(const char *option, const char *text, struct network_list *list)
{
	const char *problem = network_list_add(list, text);

	if (problem)
		errx(EXIT_USAGE, "%s %s: %s", option, text, problem);
}

static void parse_options(struct server_config *config, int argc, char **argv)
{
	static const struct option options[] = {
		{ "listen", required_argument, NULL, 'l' },
		{ "port", required_argument, NULL, 'p' },
		{ "allow", required_argument, NULL, 'a' },
		{ "controller", required_argument, NULL, 'C' },
		{ "network-hook", required_argument, NULL, 'n' },
		{ "max-clients", required_argument, NULL, 'c' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 }
	};
	int option;

	while ((option = getopt_long(argc, argv, "l:p:a:C:c:hV", options, NULL)) != -1) {
		switch (option) {
		case 'l':
			if (config->address_count == MAX_LISTENERS)
				errx(EXIT_USAGE, "at most %d --listen addresses", MAX_LISTENERS);
			config->addresses[config->address_count++] = optarg;
			break;
		case 'p':
			snprintf(config->port, sizeof(config->port), "%u",
				 parse_count("--port", optarg, UINT16_MAX));
			break;
		case 'a':
			add_network("--allow", optarg, &config->rules.allowed);
			break;
		case 'C':
			add_network("--controller", optarg, &config->rules.controllers);
			break;
		case 'n':
			host_set_hook(optarg);
			break;
		case 'c':
			config->max_clients = parse_count("--max-clients", optarg, MAX_CLIENTS);
			break;
		case 'h':
			usage(stdout);
			exit(EXIT_SUCCESS);
		case 'V':
			puts("cia402-modbusd " VERSION);
			exit(EXIT_SUCCESS);
		default:
			usage(stderr);
			exit(EXIT_USAGE);
		}
	}
	if (!config->address_count)
		config->addresses[config->address_count++] = "127.0.0.1";
}

/* Without a descriptor for it, a waiting connection would keep the loop spinning. */
static void check_file_limit(const struct server_config *config, unsigned int axis_count)
{
	unsigned int needed =
		config->max_clients + config->address_count + axis_count + SPARE_FILES;
	struct rlimit limit;

	if (!getrlimit(RLIMIT_NOFILE, &limit) && limit.rlim_cur < needed)
		errx(EXIT_FAILURE, "%u clients need %u open files; raise the limit (ulimit -n)",
		     config->max_clients, needed);
}

int main(int argc, char **argv)
{
	struct server_config config = { .port = "502", .max_clients = 64 };
	char first_axis[] = "0", *default_names[] = { first_axis };
	struct axes axes;

	parse_options(&config, argc, argv);
	if (argc - optind > MAX_AXES)
		errx(EXIT_USAGE, "at most %d axes", MAX_AXES);

	if (optind < argc)
		axes_init(&axes, argv + optind, argc - optind);
	else
		axes_init(&axes, default_names, 1);
	check_file_limit(&config, axes.count);

	server_run(&config, &axes);
	axes_release(&axes);
	return EXIT_SUCCESS;
}
