// SPDX-License-Identifier: GPL-2.0-only
/* From a file to a program, with all that can be checked without an axis. */

#include <ctype.h>
#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "parameters.h"

#define MAX_ERRORS	20

enum takes { NOTHING, QUANTITY, OUTPUT_LIST, INPUT_LIST, LABEL, PROFILE, SWITCH };

static const struct command {
	const char *name;
	enum op op;
	enum takes takes;
	enum quantity quantity;
} commands[] = {
	{ "SETACCEL", OP_SETACCEL, QUANTITY, QUANTITY_RAMP },
	{ "SETDECEL", OP_SETDECEL, QUANTITY, QUANTITY_RAMP },
	{ "STOPDECEL", OP_STOPDECEL, QUANTITY, QUANTITY_RAMP },
	{ "SETMAXSPD", OP_SETMAXSPD, QUANTITY, QUANTITY_SPEED },
	{ "MOVETOPOS", OP_MOVETOPOS, QUANTITY, QUANTITY_POSITION },
	{ "MOVEREL", OP_MOVEREL, QUANTITY, QUANTITY_POSITION },
	{ "WAITPOS", OP_WAITPOS, QUANTITY, QUANTITY_POSITION },
	{ "CHKPOS", OP_CHKPOS, QUANTITY, QUANTITY_POSITION },
	{ "CHKPOSREL", OP_CHKPOSREL, QUANTITY, QUANTITY_POSITION },
	{ "WAITDELAY", OP_WAITDELAY, QUANTITY, QUANTITY_TIME },
	{ "SETOUT", OP_SETOUT, OUTPUT_LIST, QUANTITY_NONE },
	{ "CLROUT", OP_CLROUT, OUTPUT_LIST, QUANTITY_NONE },
	{ "CLRROUT", OP_CLROUT, OUTPUT_LIST, QUANTITY_NONE },
	{ "WAITINP", OP_WAITINP, INPUT_LIST, QUANTITY_NONE },
	{ "TESTINP", OP_TESTINP, INPUT_LIST, QUANTITY_NONE },
	{ "IFPOSLTJMP", OP_IFPOSLTJMP, LABEL, QUANTITY_NONE },
	{ "IFTRUEJUMP", OP_IFTRUEJUMP, LABEL, QUANTITY_NONE },
	{ "IFFALSJUMP", OP_IFFALSJUMP, LABEL, QUANTITY_NONE },
	{ "JUMP", OP_JUMP, LABEL, QUANTITY_NONE },
	{ "JUMPPROF", OP_JUMPPROF, PROFILE, QUANTITY_NONE },
	{ "HOME", OP_HOME, SWITCH, QUANTITY_NONE },
	{ "STOPMOVE", OP_STOPMOVE, NOTHING, QUANTITY_NONE },
	{ "AUTOSTART", OP_AUTOSTART, NOTHING, QUANTITY_NONE },
	{ "END", OP_END, NOTHING, QUANTITY_NONE },
	{ 0 }
};

struct parser {
	struct program *p;
	struct text_file *file;
	unsigned int errors;
	int profile;		/* the one being read, or -1 */
	unsigned int label_count;
	struct {
		char name[LABEL_SIZE];
		unsigned int step;
	} labels[MAX_STEPS];
	struct {
		const char *text;	/* of its initial value, in the file */
		unsigned int line;
		enum quantity quantity;	/* as the commands use it */
	} variables[VARIABLES];
};

static const char *op_name(enum op op)
{
	const struct command *command = commands;

	while (command->op != op)
		command++;
	return command->name;
}

int step_refuse(const struct program *p, const struct step *step, const char *format, ...)
{
	char cause[200];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	warnx("%s:%u: %s: %s", p->path, step->line, op_name(step->op), cause);
	return -1;
}

/* @cause may be NULL, for no error. */
static void refuse(struct parser *r, const char *subject, const char *cause)
{
	if (cause && r->errors++ < MAX_ERRORS)
		text_file_refuse(r->file, subject, cause);
}

static const struct command *find_command(const char *name)
{
	const struct command *command = commands;

	while (command->name && strcmp(command->name, name) != 0)
		command++;
	return command->name ? command : NULL;
}

static int find_label(const struct parser *r, const char *name)
{
	for (unsigned int i = 0; i < r->label_count; i++)
		if (!strcmp(r->labels[i].name, name))
			return (int)r->labels[i].step;
	return -1;
}

static const char *add_label(struct parser *r, const char *name)
{
	const char *problem;

	if (r->label_count == MAX_STEPS)
		return "a program has at most 4096 labels";
	if (find_command(name))
		return "a label cannot be the name of a command";
	if (find_label(r, name) >= 0)
		return "there is another label of this name";

	problem = parse_label(name, r->labels[r->label_count].name);
	if (!problem)
		r->labels[r->label_count++].step = r->p->count;
	return problem;
}

static const char *use_variable(struct parser *r, const struct step *step)
{
	enum quantity *used = &r->variables[step->variable].quantity;

	if (*used && *used != step->quantity)
		return "another command uses this variable for another kind of value";
	if (step->quantity == QUANTITY_POSITION && step->variable % BLOCK_WORDS == BLOCK_WORDS - 1)
		return "a position takes two variables of one block, so it cannot be in the last";
	*used = step->quantity;
	return NULL;
}

static const char *parse_parameter(struct parser *r, enum takes takes, const char *text,
				   struct step *step)
{
	switch (takes) {
	case QUANTITY:
		step->variable = parse_variable(text);
		if (step->variable >= 0)
			return use_variable(r, step);
		return parse_quantity(text, step->quantity, &r->p->unit, &step->value);
	case OUTPUT_LIST:
		return parse_outputs(text, step);
	case INPUT_LIST:
		return parse_inputs(text, step);
	case LABEL:
		return parse_label(text, step->label);
	case PROFILE:
		return parse_profile(text, &step->value);
	case SWITCH:
		return parse_home(text, step);
	default:
		return *text ? "it takes no parameter" : NULL;
	}
}

static const char *add_step(struct parser *r, const struct command *command, const char *text)
{
	struct program *p = r->p;
	struct step *step;

	if (p->count == MAX_STEPS)
		return "a program has at most 4096 commands";
	if (r->profile < 0) {
		r->profile = 0;
		p->profiles[0] = 0;
	}
	if (command->op == OP_JUMP && isdigit(*text))
		command = find_command("JUMPPROF");

	step = &p->steps[p->count++];
	*step = (struct step){ .op = command->op, .line = r->file->line,
			       .quantity = command->quantity, .variable = -1 };
	if (step->op == OP_AUTOSTART && p->profiles[0] != step - p->steps)
		return "it can only be the first command of profile 0";
	return parse_parameter(r, command->takes, text, step);
}

static const char *end_profile(const struct parser *r)
{
	const struct program *p = r->p;

	if (r->label_count && r->labels[r->label_count - 1].step == p->count)
		return "the last label before this has no command";
	if (r->profile >= 0 &&
	    (p->profiles[r->profile] == (int)p->count || p->steps[p->count - 1].op != OP_END))
		return "the profile before this has to end with END";
	return NULL;
}

static const char *begin_profile(struct parser *r, const char *text)
{
	const char *unfinished = end_profile(r);
	int32_t number;
	const char *problem = parse_profile(text, &number);

	if (problem)
		return problem;
	if (r->p->profiles[number] >= 0)
		return "there is another profile of this number";
	r->profile = number;
	r->p->profiles[number] = (int)r->p->count;
	return unfinished;
}

/* "V00 = 110 MM". What the value means is known only once the commands have been read. */
static const char *note_variable(struct parser *r, char *text)
{
	char *name = strsep(&text, "=");
	int number = parse_variable(trim(name));

	if (number < 0 || !text)
		return "it takes one of V00 to V37 and its value, as in VARIABLE V00 = 110 mm";
	if (r->variables[number].text)
		return "this variable has a value already";
	r->variables[number].text = trim(text);
	r->variables[number].line = r->file->line;
	return NULL;
}

static const char *parse_statement(struct parser *r, const char *word, char *text)
{
	const struct command *command = find_command(word);

	if (command)
		return add_step(r, command, text);
	if (!strcmp(word, "PROFILE"))
		return begin_profile(r, text);
	if (!strcmp(word, "VARIABLE"))
		return note_variable(r, text);
	if (strcmp(word, "UNIT") != 0)
		return "no such command; a label needs a colon after it";
	if (r->p->count || r->p->unit.name[0])
		return "it comes once, before the first command";
	return parse_unit(text, &r->p->unit);
}

static void parse_line(struct parser *r, char *line)
{
	char *word;

	for (char *c = line; *c; c++)
		*c = (char)toupper(*c);
	if (strchr(line, ':')) {
		word = trim(strsep(&line, ":"));
		refuse(r, word, add_label(r, word));
		line = trim(line);
	}

	word = line;
	line += strcspn(line, " ");
	if (*line)
		*line++ = '\0';
	if (*word)
		refuse(r, word, parse_statement(r, word, trim(line)));
}

static const char *set_variable(struct parser *r, int number)
{
	enum quantity quantity = r->variables[number].quantity;
	uint16_t *words = &r->p->variables[number];
	const char *problem;
	int32_t value = 0;

	if (number && r->variables[number - 1].quantity == QUANTITY_POSITION)
		return "this is the second word of the position in the variable before it";
	if (!quantity)
		return "no command uses this variable";

	problem = parse_quantity(r->variables[number].text, quantity, &r->p->unit, &value);
	if (quantity == QUANTITY_POSITION)
		position_to_words(value, words);
	else
		*words = value;
	return problem;
}

static const char *link_step(struct parser *r, struct step *step)
{
	struct program *p = r->p;

	if (step->op == OP_SETOUT || step->op == OP_CLROUT)
		p->outputs |= step->lines;
	if (step->variable >= 0 && !r->variables[step->variable].text)
		return "its variable needs a first value, from a VARIABLE line";
	if (step->op == OP_WAITPOS && step_value(step, p->variables) < 0)
		return "it takes the distance that is left, which is not negative";
	if (step->op == OP_JUMPPROF && p->profiles[step->value] < 0)
		return "the program has no such profile";
	if (*step->label)
		step->value = find_label(r, step->label);
	return *step->label && step->value < 0 ? "the program has no such label" : NULL;
}

static void link_program(struct parser *r)
{
	for (int number = 0; number < VARIABLES; number++) {
		r->file->line = r->variables[number].line;
		if (r->variables[number].text)
			refuse(r, "VARIABLE", set_variable(r, number));
	}
	for (struct step *step = r->p->steps; step < r->p->steps + r->p->count; step++) {
		r->file->line = step->line;
		refuse(r, op_name(step->op), link_step(r, step));
	}
}

int program_parse(struct program *p, struct text_file *file)
{
	struct parser *r = calloc(1, sizeof(*r));
	unsigned int errors;
	char *line;

	if (!r)
		err(EXIT_FAILURE, "%s", file->path);
	memset(p, 0, sizeof(*p));
	memset(p->profiles, -1, sizeof(p->profiles));
	p->path = file->path;
	p->unit.per_turn = 1;
	r->p = p;
	r->file = file;
	r->profile = -1;

	while (r->errors <= MAX_ERRORS && (line = text_file_line(file)))
		parse_line(r, line);
	file->line += !file->line;
	if (!r->errors)
		refuse(r, "end of the file", p->count ? end_profile(r) : "there are no commands");
	if (!r->errors)
		link_program(r);

	errors = r->errors;
	free(r);
	if (errors > MAX_ERRORS)
		warnx("%s: there are more errors", p->path);
	return errors ? -1 : 0;
}
