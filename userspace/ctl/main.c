// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl: options, and the choice of command. */

#include <ctype.h>
#include <err.h>
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"

#define FIRST_OPTION	256
#define MANY		CIA402_MAX_ENTRIES

#define JSON		(1U << OPTION_JSON)
#define FOR		(1U << OPTION_FOR)
#define RAMPS		(1U << OPTION_SPEED | 1U << OPTION_ACCELERATION)
#define SCOPE		(1U << OPTION_TRIGGER | 1U << OPTION_BEFORE | 1U << OPTION_CSV | \
			 1U << OPTION_SVG)

static const struct command {
	const char *name;
	const char *arguments;
	int (*run)(const struct call *call);
	int least;
	int most;
	unsigned int options;
	const char *help;
} commands[] = {
	{ "status", "", command_status, 0, 0, JSON, "the state in words, and why nothing moves" },
	{ "watch", "", command_watch, 0, 0, JSON | FOR, "the same, kept up to date" },
	{ "doctor", "", command_doctor, 0, 0, JSON | FOR | 1U << OPTION_YES,
	  "check the installation and the wiring" },
	{ "enable", "", command_enable, 0, 0, JSON, "give the motor current" },
	{ "disable", "", command_disable, 0, 0, JSON, "ramp to rest, and take the current" },
	{ "move", "to|by POSITION", command_move, 2, 3, JSON | RAMPS, "one move" },
	{ "jog", "SPEED", command_jog, 1, 2, JSON | FOR | 1U << OPTION_ACCELERATION,
	  "run until Ctrl-C" },
	{ "home", "[METHOD]", command_home, 0, 1, JSON | RAMPS, "find the home point" },
	{ "stop", "", command_stop, 0, 0, JSON, "ramp to rest, whoever began the motion" },
	{ "reset", "", command_reset, 0, 0, JSON, "leave Fault" },
	{ "alarms", "[clear]", command_alarms, 0, 1, JSON, "the last ten errors" },
	{ "scope", "", command_scope, 0, 0, JSON | FOR | SCOPE, "record each tick, and plot it" },
	{ "unit", "[NAME AMOUNT [TURNS]]", command_unit, 0, 3, JSON,
	  "show or set a unit: 'mm 8' is 8 mm a turn" },
	{ "get", "OBJECT...", command_get, 1, MANY, JSON, "print each value, from one snapshot" },
	{ "set", "OBJECT=VALUE...", command_set, 1, MANY, 0,
	  "write all of them or none; control words go last" },
	{ "describe", "[OBJECT|REGISTER]", command_describe, 0, 1, JSON,
	  "explain one, or list them all" },
	{ "save", "", command_save, 0, 0, 0, "have persist save the settings now" },
	{ "defaults", "", command_defaults, 0, 0, 0, "reset the settings, the stored ones too" },
	{ "export", "[FILE]", command_export, 0, 1, 0, "write the settings as text" },
	{ "import", "FILE", command_import, 1, 1, 0, "replace the settings by those of a file" },
	{ "persist", "[FILE]", command_persist, 0, 1, 0,
	  "restore the settings, then stay to save them" },
	{ "eds", "[FILE]", command_eds, 0, 1, 0, "write a CiA 306 data sheet" },
};

/* The first ones are in the order of enum option_id. */
static const struct option options[] = {
	{ "json", no_argument, NULL, FIRST_OPTION + OPTION_JSON },
	{ "yes", no_argument, NULL, FIRST_OPTION + OPTION_YES },
	{ "speed", required_argument, NULL, FIRST_OPTION + OPTION_SPEED },
	{ "acceleration", required_argument, NULL, FIRST_OPTION + OPTION_ACCELERATION },
	{ "for", required_argument, NULL, FIRST_OPTION + OPTION_FOR },
	{ "trigger", required_argument, NULL, FIRST_OPTION + OPTION_TRIGGER },
	{ "before", required_argument, NULL, FIRST_OPTION + OPTION_BEFORE },
	{ "csv", required_argument, NULL, FIRST_OPTION + OPTION_CSV },
	{ "svg", required_argument, NULL, FIRST_OPTION + OPTION_SVG },
	{ "device", required_argument, NULL, 'd' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ 0 }
};

static void __attribute__((noreturn)) usage(FILE *out, int status)
{
	fputs("Usage: cia402ctl [-d AXIS] [OPTION...] COMMAND\n\n", out);
	for (const struct command *c = commands; c < commands + COUNT(commands); c++)
		fprintf(out, "  %s %-*s %s\n", c->name, 26 - (int)strlen(c->name), c->arguments,
			c->help);
	fputs("\n"
	      "  -d, --device AXIS           a number, a label or a path (default 0)\n"
	      "      --json                  print the result for a script\n"
	      "      --speed SPEED           for this move or homing\n"
	      "      --acceleration RATE     for this move, jog or homing\n"
	      "      --for SECONDS           how long to jog, watch, record or measure\n"
	      "      --trigger WHEN          scope: move, fault, CHANNEL>VALUE or CHANNEL<VALUE\n"
	      "      --before SECONDS        scope: how much of that time is before the trigger\n"
	      "      --csv FILE, --svg FILE  scope: write these instead of drawing here\n"
	      "      --yes                   doctor: make the test move without asking\n"
	      "  -h, --help\n"
	      "  -V, --version\n"
	      "\n"
	      "A POSITION is in steps, or has a unit: 2.5turns, 90deg, 10mm. A SPEED or a RATE is\n"
	      "that with /s or /s2, or in rpm or rpm/s. An OBJECT is a name, or in hex 6040 or\n"
	      "3321:01. A VALUE is decimal or 0x hex. Ctrl-C stops a motion.\n", out);
	exit(status);
}

static bool is_negative_number(const char *word)
{
	return word[0] == '-' && (isdigit((unsigned char)word[1]) || word[1] == '.');
}

/* Leaves the words that are no options in @call, the command's name first. */
static void parse(struct call *call, int argc, char **argv)
{
	while (optind < argc) {
		int option;

		if (is_negative_number(argv[optind])) {
			call->argv[call->argc++] = argv[optind++];
			continue;
		}

		option = getopt_long(argc, argv, "-d:hV", options, NULL);
		if (option < 0)
			break;
		if (option == 1) {
			call->argv[call->argc++] = optarg;
		} else if (option >= FIRST_OPTION) {
			call->options[option - FIRST_OPTION] = optarg ?: "";
		} else if (option == 'd') {
			call->device = optarg;
		} else if (option == 'V') {
			puts("cia402ctl " VERSION);
			exit(EXIT_SUCCESS);
		} else {
			usage(option == 'h' ? stdout : stderr, option == 'h' ? 0 : EXIT_USAGE);
		}
	}
	while (optind < argc)
		call->argv[call->argc++] = argv[optind++];
}

static int run(struct call call)
{
	const struct command *c = commands;

	if (!call.argc--)
		usage(stderr, EXIT_USAGE);
	while (strcmp(c->name, *call.argv) != 0)
		if (++c == commands + COUNT(commands))
			errx(EXIT_USAGE, "unknown command '%s'; see cia402ctl --help", *call.argv);
	call.argv++;

	if (call.argc > MANY)
		errx(EXIT_USAGE, "at most %d objects at a time", MANY);
	if (call.argc < c->least || call.argc > c->most)
		errx(EXIT_USAGE, "usage: cia402ctl [-d AXIS] %s %s", c->name, c->arguments);
	for (int i = 0; i < OPTION_COUNT; i++)
		if (call.options[i] && !(c->options >> i & 1))
			errx(EXIT_USAGE, "%s does not take --%s", c->name, options[i].name);
	return c->run(&call);
}

int main(int argc, char **argv)
{
	struct call call = { .device = "0", .argv = calloc(argc + 1, sizeof(*call.argv)) };
	int status;

	if (!call.argv)
		err(EXIT_FAILURE, "cannot start");
	parse(&call, argc, argv);

	/* A file size limit is then an error to report, like a full disk. */
	signal(SIGXFSZ, SIG_IGN);
	status = run(call);
	if (fflush(stdout))
		err(EXIT_FAILURE, "cannot write the output");
	free(call.argv);
	return status;
}
