// SPDX-License-Identifier: GPL-2.0-only
/* What can follow a command. */

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "parameters.h"

#define DIGITS		"0123456789"
#define LETTERS		"ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define SEPARATORS	" ;"
#define COMMA		"a decimal comma or a comma between thousands; write 1234.5"

static const char *skip(const char *text, const char *set)
{
	return text + strspn(text, set);
}

/* Digits alone. Returns -1 if there are none, or too many to mean anything. */
static long take_whole(const char **text)
{
	const char *start = *text;

	*text = skip(start, DIGITS);
	return *text == start || *text - start > 9 ? -1 : strtol(start, NULL, 10);
}

/* strtod() by itself would also take hex, exponents and "INF". */
static const char *take_decimal(const char **text, double *value)
{
	const char *digits = *text + (**text == '+' || **text == '-'), *end = skip(digits, DIGITS);
	char number[32] = "";

	if (*end == '.')
		end = skip(end + 1, DIGITS);
	if (*end == ',')
		return COMMA;
	if (!isdigit(digits[*digits == '.']))
		return "a number or a variable from V00 to V37 is expected";
	if (end - *text >= (long)sizeof(number))
		return "the number has too many digits";

	*value = strtod(memcpy(number, *text, end - *text), NULL);
	*text = skip(end, " ");
	return NULL;
}

static const char *parse_position(const char *text, const struct unit *unit, int32_t *value)
{
	double amount = 0;
	const char *problem = take_decimal(&text, &amount);

	if (problem)
		return problem;
	if (!*text || !strcmp(text, unit->name))
		amount *= TURN / unit->per_turn;
	else if (!strcmp(text, "REV"))
		amount *= TURN;
	else if (strcmp(text, "INC") != 0)
		return "a position is in the program's UNIT, in REV or in INC";

	if (fabs(amount) > MAX_POSITION)
		return "a position is within 16384 turns of 0";
	*value = (int32_t)lround(amount);
	return NULL;
}

const char *parse_quantity(const char *text, enum quantity quantity, const struct unit *unit,
			   int32_t *value)
{
	static const struct {
		char unit[UNIT_SIZE];
		long least;
		const char *expected;
	} kinds[] = {
		[QUANTITY_RAMP] = { "RPM/S", 1, "a ramp is a whole number from 1 to 65535 rpm/s" },
		[QUANTITY_SPEED] = { "RPM", 1, "a speed is a whole number from 1 to 65535 rpm" },
		[QUANTITY_TIME] = { "MS", 0, "a time is a whole number from 0 to 65535 ms" },
	};
	long number;

	if (quantity == QUANTITY_POSITION)
		return parse_position(text, unit, value);

	number = take_whole(&text);
	if (*text == ',')
		return COMMA;
	text = skip(text, " ");
	if (number < kinds[quantity].least || number > UINT16_MAX ||
	    (*text && strcmp(text, kinds[quantity].unit) != 0))
		return kinds[quantity].expected;
	*value = (int32_t)number;
	return NULL;
}

/* "16 MM": so much is one turn. */
const char *parse_unit(const char *text, struct unit *unit)
{
	static const char expected[] = "it takes the travel of one turn, as in UNIT 16 mm";
	struct unit new = { };
	const char *problem;

	if (!isdigit(*text) && *text != '.')
		return expected;
	problem = take_decimal(&text, &new.per_turn);
	if (problem)
		return problem;
	if (!*text || *skip(text, LETTERS) || strlen(text) >= UNIT_SIZE)
		return "a unit's name has 1 to 8 letters from A to Z";
	if (new.per_turn < 0.000001 || new.per_turn > 1e9)
		return "a turn is from 0.000001 to 1000000000 units";
	if ((!strcmp(text, "REV") && new.per_turn != 1) ||
	    (!strcmp(text, "INC") && new.per_turn != TURN))
		return "REV is always one turn, and INC 1/4096 of one";

	memcpy(new.name, text, strlen(text));
	*unit = new;
	return NULL;
}

const char *parse_profile(const char *text, int32_t *number)
{
	*number = (int32_t)take_whole(&text);
	return *text || *number < 0 || *number >= PROFILES ? "profiles are numbered from 0 to 31" :
							     NULL;
}

const char *parse_label(const char *text, char label[LABEL_SIZE])
{
	size_t length = strlen(text);

	if (!isupper(*text) || *skip(text, LETTERS DIGITS "_") || length >= LABEL_SIZE)
		return "a label is a letter and up to 11 more letters, digits or _";
	memcpy(label, text, length + 1);
	return NULL;
}

int parse_variable(const char *text)
{
	if (strlen(text) != 3 || text[0] != 'V' || text[1] < '0' || text[1] > '3' ||
	    text[2] < '0' || text[2] > '7')
		return -1;
	return (text[1] - '0') * BLOCK_WORDS + text[2] - '0';
}

/* Takes @prefix, if it is there, and a number up to @last. Returns its bit, or 0. */
static unsigned int take_line(const char **text, const char *prefix, long last)
{
	long number;

	if (!strncmp(*text, prefix, strlen(prefix)))
		*text += strlen(prefix);
	number = take_whole(text);
	return number >= 1 && number <= last ? LINE(number) : 0;
}

const char *parse_outputs(const char *text, struct step *step)
{
	unsigned int fixed = LINE(OUT_POSITION_OK) | LINE(OUT_DRIVE_OK) |
			     (step->op == OP_SETOUT ? LINE(OUT_HOMING_ENDED) : 0);

	do {
		unsigned int line = take_line(&text, "OUT", OUTPUTS);

		if (!line || !strchr(SEPARATORS, *text))
			return "it takes outputs from 1 to 14, with ; or spaces between them";
		step->lines |= line;
		text = skip(text, SEPARATORS);
	} while (*text);

	return step->lines & fixed ? "outputs 12 to 14 are fixed; a program can only clear 13" :
				     NULL;
}

/* "IN3=0; IN5=1", or "3 0 5 1". */
const char *parse_inputs(const char *text, struct step *step)
{
	do {
		unsigned int line = take_line(&text, "IN", INPUTS);
		long level;

		text = skip(text, " ");
		text = skip(text + (*text == '='), " ");
		level = take_whole(&text);
		if (!line || level < 0 || level > 1 || !strchr(SEPARATORS, *text))
			return "it takes inputs from 1 to 16 and their levels, as in IN3=0; IN5=1";
		if (step->lines & line)
			return "an input is named twice";
		step->lines |= line;
		step->value |= level ? (int32_t)line : 0;
		text = skip(text, SEPARATORS);
	} while (*text);
	return NULL;
}

const char *parse_home(const char *text, struct step *step)
{
	static const char expected[] =
		"it takes a direction and an input from 1 to 16, as in +5 or -5Z";
	int sign = *text == '-' ? -1 : 1;

	if (*text != '+' && *text != '-')
		return expected;
	text = skip(text + 1, " ");
	step->lines = take_line(&text, "IN", INPUTS);
	step->value = sign * ffs(step->lines);
	text = skip(text, " ");
	step->index = *text == 'Z';
	return step->lines && !text[step->index] ? NULL : expected;
}
