// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl: options, and the choice of command. */

#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"

static const struct {
	const char *name;
	int (*run)(const char *device, int argc, char **argv);
} commands[] = {
	{ "get", command_get },
	{ "set", command_set },
	{ "status", command_status },
	{ "export", command_export },
	{ "import", command_import },
	{ "persist", command_persist },
	{ "save", command_save },
	{ "defaults", command_defaults },
	{ "eds", command_eds },
};

static void usage(FILE *out)
{
	fputs("Usage: cia402ctl [-d AXIS] COMMAND\n"
	      "\n"
	      "  get OBJECT...        print each value, in decimal, from one snapshot\n"
	      "  set OBJECT=VALUE...  write all of them or none; control words go last\n"
	      "  status               show the state of the axis in words\n"
	      "  export [FILE]        write the settings as text\n"
	      "  import FILE          replace the settings by those of a file\n"
	      "  persist [FILE]       restore the settings, then stay to save them when asked\n"
	      "  save                 have persist save them now\n"
	      "  defaults             reset the settings, and the stored ones too\n"
	      "  eds [FILE]           describe the dictionary as a CiA 306 data sheet\n"
	      "\n"
	      "  -d, --device AXIS    a number, a name in /dev or a path (default 0)\n"
	      "  -h, --help\n"
	      "  -V, --version\n"
	      "\n"
	      "OBJECT is a name from /sys/class/cia402/cia402-0/od, or in hex 6040 or 3321:01.\n"
	      "VALUE is decimal or 0x hex.\n", out);
}

struct cia402 *open_axis(const char *device, unsigned int flags)
{
	struct cia402 *axis = cia402_open(device, flags);

	if (axis)
		return axis;
	if (errno == ENOENT)
		errx(EXIT_FAILURE, "no axis %s: is cia402.ko loaded, and a board described?",
		     device);
	if (errno == ENOTTY)
		errx(EXIT_FAILURE, "%s is not a cia402 axis", device);
	err(EXIT_FAILURE, "cannot open axis %s", device);
}

static int run(const char *device, int argc, char **argv)
{
	for (size_t i = 0; i < sizeof(commands) / sizeof(*commands); i++)
		if (!strcmp(argv[0], commands[i].name))
			return commands[i].run(device, argc - 1, argv + 1);
	errx(EXIT_USAGE, "unknown command '%s'; see cia402ctl --help", argv[0]);
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "device", required_argument, NULL, 'd' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 }
	};
	const char *device = "0";
	int option, status;

	while ((option = getopt_long(argc, argv, "d:hV", options, NULL)) != -1) {
		switch (option) {
		case 'd':
			device = optarg;
			break;
		case 'h':
			usage(stdout);
			return EXIT_SUCCESS;
		case 'V':
			puts("cia402ctl " VERSION);
			return EXIT_SUCCESS;
		default:
			usage(stderr);
			return EXIT_USAGE;
		}
	}
	if (optind == argc) {
		usage(stderr);
		return EXIT_USAGE;
	}

	/* A file size limit is then an error to report, like a full disk. */
	signal(SIGXFSZ, SIG_IGN);
	status = run(device, argc - optind, argv + optind);
	if (fflush(stdout))
		err(EXIT_FAILURE, "cannot write the output");
	return status;
}
