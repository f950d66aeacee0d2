// SPDX-License-Identifier: GPL-2.0-only
/* cia402-profile: its command line. */

#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "run.h"

#define EXIT_USAGE	2

static const char usage[] =
	"Usage: cia402-profile check [-d AXIS] FILE\n"
	"       cia402-profile run [-d AXIS] [OPTION...] FILE\n"
	"\n"
	"Check a motion program, or run it on an axis until Ctrl-C.\n"
	"\n"
	"  -d, --device AXIS     a number, a label or a path (default 0); check then also\n"
	"                        tests that the program fits that axis\n"
	"      --profile N       start this profile at once, from 0 to 31\n"
	"      --once            leave when a profile has ended and its last move is done\n"
	"      --override N      scale speeds and ramps, from 1 to 100 percent\n"
	"      --serial DEVICE   serve the blocks 32 to 39 on this line, at 9600 baud\n"
	"      --address N       answer to this address, from 0 to 63\n"
	"  -h, --help\n"
	"  -V, --version\n";

static struct text_file file;
static struct program program;
static struct machine machine = { .program = &program, .first_profile = -1, .override = 100 };
static struct serial serial;
static const char *device;
static bool once, addressed;

static int number(const char *option, int least, int most)
{
	int64_t value;

	if (cia402_parse_value(optarg, &value) || value < least || value > most)
		errx(EXIT_USAGE, "--%s takes a whole number from %d to %d", option, least, most);
	return (int)value;
}

static void take_option(int option)
{
	switch (option) {
	case 'd':
		device = optarg;
		break;
	case 'p':
		machine.first_profile = number("profile", 0, PROFILES - 1);
		break;
	case '1':
		once = true;
		break;
	case 'o':
		machine.override = number("override", 1, 100);
		break;
	case 's':
		serial.path = optarg;
		break;
	case 'a':
		serial.address = number("address", 0, MAX_ADDRESS);
		addressed = true;
		break;
	case 'h':
		fputs(usage, stdout);
		exit(EXIT_SUCCESS);
	case 'V':
		puts("cia402-profile " VERSION);
		exit(EXIT_SUCCESS);
	default:
		errx(EXIT_USAGE, "try --help");
	}
}

static void read_options(int argc, char **argv)
{
	static const struct option options[] = {
		{ "device", required_argument, NULL, 'd' },
		{ "profile", required_argument, NULL, 'p' },
		{ "once", no_argument, NULL, '1' },
		{ "override", required_argument, NULL, 'o' },
		{ "serial", required_argument, NULL, 's' },
		{ "address", required_argument, NULL, 'a' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 }
	};
	int option;

	while ((option = getopt_long(argc, argv, "d:hV", options, NULL)) >= 0)
		take_option(option);
	if (!serial.path == addressed)
		errx(EXIT_USAGE, "--serial and --address go together");
}

static void load(const char *path)
{
	if (text_file_read(&file, path, "program")) {
		if (errno == ENOENT)
			warn("%s", path);
		exit(EXIT_FAILURE);
	}
	if (program_parse(&program, &file))
		exit(EXIT_FAILURE);
	if (machine.first_profile >= 0 && program.profiles[machine.first_profile] < 0)
		errx(EXIT_FAILURE, "%s has no profile %d", path, machine.first_profile);
}

int main(int argc, char **argv)
{
	unsigned int profiles = 0;
	bool runs;

	read_options(argc, argv);
	runs = argc - optind == 2 && !strcmp(argv[optind], "run");
	if (!runs && (argc - optind != 2 || strcmp(argv[optind], "check") != 0)) {
		fputs(usage, stderr);
		return EXIT_USAGE;
	}

	load(argv[optind + 1]);
	if (runs || device) {
		axis_open(&machine.axis, device ?: "0", runs ? 0 : CIA402_OPEN_READ_ONLY);
		if (check_against_axis(&program, &machine.axis))
			return EXIT_FAILURE;
	}
	if (runs)
		return run_program(&machine, &serial, once);

	for (int i = 0; i < PROFILES; i++)
		profiles += program.profiles[i] >= 0;
	printf("%s: %u command%s in %u profile%s\n", program.path, program.count,
	       program.count == 1 ? "" : "s", profiles, profiles == 1 ? "" : "s");
	return EXIT_SUCCESS;
}
