/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PROFILE_PARAMETERS_H
#define PROFILE_PARAMETERS_H

#include "program.h"

/* Each takes trimmed text in upper case, and returns NULL or what is wrong with it. */
const char *parse_quantity(const char *text, enum quantity quantity, const struct unit *unit,
			   int32_t *value);
const char *parse_unit(const char *text, struct unit *unit);
const char *parse_profile(const char *text, int32_t *number);
const char *parse_label(const char *text, char label[LABEL_SIZE]);
const char *parse_outputs(const char *text, struct step *step);
const char *parse_inputs(const char *text, struct step *step);
const char *parse_home(const char *text, struct step *step);

/* From 0 for V00 to 31 for V37, or -1. */
int parse_variable(const char *text);

#endif
