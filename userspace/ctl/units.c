// SPDX-License-Identifier: GPL-2.0-only
/* Numbers with units, to and from steps; and cia402ctl unit. */

#include <ctype.h>
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "units.h"

#define DIGITS		"0123456789"
#define MAX_SECONDS	86400
#define MAX_DECIMALS	6

static const char *const suffixes[] = { "", "/s", "/s2" };

/* The built-in units, and how many of each make a turn. Steps are as many as the axis says. */
static const struct {
	const char *name;
	double a_turn;
} units[] = {
	{ "", 0 }, { "step", 0 }, { "steps", 0 },
	{ "turn", 1 }, { "turns", 1 }, { "rev", 1 }, { "deg", 360 },
};

/* Plain decimals only: strtod() would also take hex, "inf" and exponents. */
static double take_number(const char *text, const char **rest)
{
	const char *digits = text + (*text == '-' || *text == '+');
	size_t whole = strspn(digits, DIGITS);
	size_t decimals = digits[whole] == '.' ? strspn(digits + whole + 1, DIGITS) : 0;
	char copy[QUANTITY_SIZE];

	*rest = digits + whole + (decimals ? decimals + 1 : 0);
	if (**rest == ',')
		errx(EXIT_USAGE, "%s: write decimals with a point, and no commas", text);
	if (!(whole + decimals) || *rest - text >= (int)sizeof(copy))
		errx(EXIT_USAGE, "%s: not a decimal number", text);
	snprintf(copy, sizeof(copy), "%.*s", (int)(*rest - text), text);
	return strtod(copy, NULL);
}

/* Returns false if no unit is set. The name came from a user, and is kept to letters. */
static bool user_unit(const struct snapshot *s, char name[UNIT_NAME_SIZE])
{
	int length = 0;

	for (uint32_t packed = s->user_unit_name; packed; packed >>= 8)
		name[length++] = (char)(isalpha(packed & 0xff) ? packed & 0xff : '?');
	name[length] = '\0';
	return length;
}

/* The user's unit, or else turns: its name, and how many steps it has. */
static double preferred_unit(const struct snapshot *s, char name[UNIT_NAME_SIZE + 1])
{
	double turn = (double)s->steps_per_revolution;

	if (user_unit(s, name))
		return turn * (double)s->user_unit_turns / (double)s->user_unit_amount;
	snprintf(name, UNIT_NAME_SIZE + 1, "turns");
	return turn;
}

/* 0 for a name that is no unit. */
static double steps_in(const struct snapshot *s, const char *name)
{
	char own[UNIT_NAME_SIZE + 1];
	double steps = preferred_unit(s, own);

	if (!strcasecmp(name, own))
		return steps;
	for (size_t i = 0; i < COUNT(units); i++)
		if (!strcasecmp(name, units[i].name))
			return units[i].a_turn ? (double)s->steps_per_revolution / units[i].a_turn :
						 1;
	return 0;
}

/* The same for a unit with its time. */
static double steps_for(const struct snapshot *s, enum quantity kind, const char *unit)
{
	const char *time = unit + strcspn(unit, "/");
	char name[QUANTITY_SIZE];

	snprintf(name, sizeof(name), "%.*s", (int)(time - unit), unit);
	if (kind != QUANTITY_POSITION && !strcasecmp(name, "rpm"))
		return strcasecmp(time, suffixes[kind - 1]) ? 0 :
							      (double)s->steps_per_revolution / 60;
	if (*unit && strcasecmp(time, suffixes[kind]) != 0 &&
	    (kind != QUANTITY_ACCELERATION || strcasecmp(time, "/s^2") != 0))
		return 0;
	return steps_in(s, name);
}

int64_t parse_quantity(const struct snapshot *s, enum quantity kind, const char *number,
		       const char *unit)
{
	const char *rest, *per = suffixes[kind];
	double value = take_number(number, &rest), steps;
	char own[UNIT_NAME_SIZE];

	if (unit && *rest)
		errx(EXIT_USAGE, "%s %s: two units", number, unit);
	unit = unit ?: rest + strspn(rest, " ");
	steps = steps_for(s, kind, unit);
	if (!steps && user_unit(s, own))
		errx(EXIT_USAGE, "%s: the unit is not steps%s, turns%s, deg%s or %s%s", unit, per,
		     per, per, own, per);
	if (!steps)
		errx(EXIT_USAGE,
		     "%s: the unit is not steps%s, turns%s or deg%s; see cia402ctl unit", unit, per,
		     per, per);

	/* Whoever writes 1.5 has turns or millimetres in mind. */
	if (!*unit && strchr(number, '.'))
		errx(EXIT_USAGE, "%s: steps are whole; give a unit", number);
	if (fabs(value * steps) > INT32_MAX)
		errx(EXIT_USAGE, "%s: more than %d steps", number, INT32_MAX);
	return llround(value * steps);
}

int64_t parse_seconds(const struct call *call, enum option_id option, int64_t otherwise)
{
	const char *text = call->options[option], *rest;
	double seconds;

	if (!text)
		return otherwise;
	seconds = take_number(text, &rest);
	if (!strcmp(rest, "ms"))
		seconds /= 1000;
	else if (*rest && strcmp(rest, "s") != 0)
		errx(EXIT_USAGE, "%s: a time is in s or ms", text);
	if (seconds < 0 || seconds > MAX_SECONDS)
		errx(EXIT_USAGE, "%s: a time is from 0 to %d s", text, MAX_SECONDS);
	return llround(seconds * 1000);
}

char *format_quantity(const struct snapshot *s, enum quantity kind, int64_t steps,
		      char text[QUANTITY_SIZE])
{
	char name[UNIT_NAME_SIZE + 1];
	double size = preferred_unit(s, name);

	snprintf(text, QUANTITY_SIZE, "%lld steps%s = %.3f %s%s", (long long)steps, suffixes[kind],
		 (double)steps / size, name, suffixes[kind]);
	return text;
}

static uint32_t pack_name(const char *name)
{
	size_t length = strlen(name);
	uint32_t packed = 0;

	for (size_t i = 0; i < length; i++) {
		if (length >= UNIT_NAME_SIZE || !isalpha((unsigned char)name[i]))
			errx(EXIT_USAGE, "%s: a unit's name is one to four letters", name);
		packed |= (uint32_t)name[i] << 8 * i;
	}
	if (!length || !strcasecmp(name, "rpm") || !strncasecmp(name, "step", 4))
		errx(EXIT_USAGE, "'%s' cannot be the name of a unit", name);
	return packed;
}

static double take_amount(const char *text)
{
	const char *rest;
	double value = take_number(text, &rest);

	if (*rest || value <= 0)
		errx(EXIT_USAGE, "%s: not a number above 0", text);
	return value;
}

static bool is_whole(double value)
{
	return fabs(value - round(value)) < value / 1e12;
}

static void set_unit(struct cia402 *axis, const struct call *call)
{
	double amount, turns;

	if (call->argc == 1 && !strcmp(call->argv[0], "none")) {
		write_objects(axis, (struct write[]){ { .name = "user_unit_name" }, { 0 } });
		return;
	}
	if (call->argc == 1)
		errx(EXIT_USAGE,
		     "usage: cia402ctl unit NAME AMOUNT [TURNS], or cia402ctl unit none");

	amount = take_amount(call->argv[1]);
	turns = call->argc > 2 ? take_amount(call->argv[2]) : 1;
	for (int i = 0; i < MAX_DECIMALS && !(is_whole(amount) && is_whole(turns)); i++) {
		amount *= 10;
		turns *= 10;
	}
	if (!is_whole(amount) || !is_whole(turns) || fmax(amount, turns) > UINT32_MAX)
		errx(EXIT_USAGE, "a unit has at most %d decimals, and nine digits in all",
		     MAX_DECIMALS);

	write_objects(axis, (struct write[]){
		{ .name = "user_unit_name", .value = pack_name(call->argv[0]) },
		{ .name = "user_unit_amount", .value = llround(amount) },
		{ .name = "user_unit_turns", .value = llround(turns) }, { 0 } });
}

int command_unit(const struct call *call)
{
	struct cia402 *axis = open_axis(call->device, call->argc ? 0 : CIA402_OPEN_READ_ONLY);
	char name[UNIT_NAME_SIZE + 1];
	struct snapshot s;
	double steps;

	if (call->argc)
		set_unit(axis, call);
	take_snapshot(axis, &s);
	steps = preferred_unit(&s, name);

	if (call->options[OPTION_JSON])
		print_json(json_pack("{s:s, s:f}", "unit", name, "steps", steps));
	else if (s.user_unit_name)
		printf("1 %s = %.9g steps\n", name, steps);
	else
		printf("no unit is set; 1 turn = %.9g steps\n", steps);
	cia402_close(axis);
	return EXIT_SUCCESS;
}
